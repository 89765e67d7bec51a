"""The kinds of member, and what 1 paid in each year of retirement is worth to each.

Members are of one kind if they retire at the same age, on the same life table and under the same tax bands.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from openpyxl.utils import get_column_letter

from xlpension._base.arrays import Floats, Positions
from xlpension._sheets.styles import FACTOR
from xlpension._sheets.survival import alive
from xlpension._sheets.tables import FIRST_ROW, Column, TablePage, expanded, numeric
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.career import valuation_age
from xlpension._top_ups.model.payments import Life, payments, spouse_age
from xlpension._top_ups.model.sharing import Comparison
from xlpension._top_ups.model.tax_lines import annuity_price, band_index
from xlpension._top_ups.working.life_formulas.taxes import OWN_CELLS
from xlpension._top_ups.working.life_formulas.years import (
    AGES,
    MOST_YEARS,
    life_table,
    male_shares,
    rate_columns,
)

HORIZON = "horizon"
# A whole number, so that every spreadsheet matches it exactly.
KEY = "ROUND({valued_at}*10^8,0)*1000+{table}*100+{waited}"
SPOUSE_AGE = "{valued_at}-spouse_age_gap*(2*CHOOSE({table},0,1,male_share)-1)"
PRICE = "SUMPRODUCT({rises},{own_worth})+spouse_share*SUMPRODUCT({rises},{spouse_worth})"
PAYEES = ("own", "spouse")
_AGE = "0.0000"
_SPOUSE_TABLES = (2, 1, 4)
_MISSED = "({waited}+retirement_years-band_freeze_years)"
_TO_COME = f"(1+personal_return)^-retirement_years*(1+band_indexation)^(({_MISSED}>0)*{_MISSED})"
_ON_THE_SHEET = f"INDEX(lives,{{}},TABLE):INDEX(lives,{{}}+{MOST_YEARS - 1},TABLE)"


def weight_formulas(lives: str) -> dict[str, str]:
    """Each gives a row for each of `retirement_years`. So does `lives`, from the row {} of the TABLE."""
    own, spouse = (
        alive(
            lives.replace("TABLE", f"{{{table}}}"),
            f"{{{who}_row}}",
            f"{{{who}_part}}+TRANSPOSE(instalment_times)",
        )
        for who, table in (("own", "table"), ("spouse", "spouse_table"))
    )
    return {
        "own": f"{_TO_COME}*IF(retirement_years<guarantee_years,SUM(instalment_worth),"
        f"MMULT({own},instalment_worth)/{{own_lives}})",
        "spouse": f"IF({{spouse_lives}}=0,0*retirement_years,{_TO_COME}*(retirement_years>=guarantee_years)"
        f"*married_share*MMULT((1-{own}/{{own_lives}})*{spouse},instalment_worth)/{{spouse_lives}})",
    }


@dataclass(frozen=True)
class Kinds:
    """`traits` are each member's age at retirement, table and rises missed. `first` has one of each kind."""

    assumptions: Assumptions
    traits: tuple[Floats, Floats, Floats]
    keys: Floats
    first: Positions
    of_members: Positions

    @classmethod
    def of(cls, comparison: Comparison) -> Self:
        members, assumptions, years = (
            comparison.members,
            comparison.assumptions,
            comparison.pension.career.years,
        )
        age, table, waited = np.broadcast_arrays(
            valuation_age(members, assumptions),
            np.where(np.isnan(members.male), 3, members.male + 1),
            np.minimum(np.floor(years), assumptions.band_freeze_years),
        )
        keys = np.round(age * 1e8) * 1000 + table * 100 + waited
        _, first, of_members = np.unique(keys, return_index=True, return_inverse=True)
        return cls(assumptions, (age, table, waited), keys, first, of_members)

    @cached_property
    def lives(self) -> list[Life]:
        age, table, _ = (each[self.first].tolist() for each in self.traits)
        shares = male_shares(self.assumptions)
        return [Life(each, shares[int(at) - 1], 0, 0) for each, at in zip(age, table, strict=True)]

    @cached_property
    def spouse_ages(self) -> Floats:
        return np.array([spouse_age(self.assumptions, each.age, each.male_share) for each in self.lives])

    @cached_property
    def lx(self) -> Floats:
        """A row for each table."""
        columns = life_table(self.assumptions, rate_columns(self.assumptions)).columns
        return np.array([each.values for each in columns[-4:]])

    @property
    def horizon(self) -> int:
        """The years until the youngest life has outlived every table."""
        youngest = min(self.traits[0].min(), self.spouse_ages.min())
        return max(
            int(np.count_nonzero(self.lx.sum(axis=0)) - youngest // 1), self.assumptions.guarantee_years
        )


def kind_steps(kinds: Kinds) -> list[Column]:
    """From a kind's {valued_at}, {table} and {waited}."""
    age, table, _ = (each[kinds.first] for each in kinds.traits)
    spouse_table = np.take(_SPOUSE_TABLES, table.astype(np.intp) - 1).astype(np.float64)
    columns = [
        numeric("spouse_age", "Spouse's age", "", _AGE).of(kinds.spouse_ages, SPOUSE_AGE),
        numeric("spouse_table", "Spouse's table", "", "0").of(
            spouse_table, f"CHOOSE({{table}},{','.join(map(str, _SPOUSE_TABLES))})"
        ),
    ]
    for who, whose, key, ages, table_key, tables in (
        ("own", "Member's", "valued_at", age, "table", table),
        ("spouse", "Spouse's", "spouse_age", kinds.spouse_ages, "spouse_table", spouse_table),
    ):
        lives = [
            np.interp(x, np.arange(AGES), kinds.lx[int(at) - 1]) for x, at in zip(ages, tables, strict=True)
        ]
        living = alive(f"INDEX(lives,{{}},{{{table_key}}})", f"{{{who}_row}}", f"{{{who}_part}}")
        columns += [
            numeric(f"{who}_row", f"{whose} row", "whole age + 1", "0", f"kind_{who}_rows").of(
                ages // 1 + 1, f"INT({{{key}}})+1"
            ),
            numeric(f"{who}_part", f"{whose} part year", "", _AGE).of(ages % 1, f"{{{key}}}+1-{{{who}_row}}"),
            numeric(f"{who}_lives", f"{whose} lx", "at retirement", "#,##0.0000").of(
                np.array(lives), f"IF({{{key}}}+age_rating<first_age,NA(),{living})"
            ),
        ]
    return columns


def _columns(kinds: Kinds) -> list[Column]:
    age, table, waited = (each[kinds.first] for each in kinds.traits)
    prices = np.array([annuity_price(kinds.assumptions, each) for each in kinds.lives])
    return [
        numeric("key", "Key", "age, table, rises", "0", "kind_keys", width=18).of(
            kinds.keys[kinds.first], "SMALL(all_key,N({counted_above})+1)"
        ),
        numeric("counted", "Members", "to this kind", "#,##0", "kind_counts").of(
            np.cumsum(np.bincount(kinds.of_members)).astype(np.float64),
            "N({counted_above})+SUMPRODUCT(--(all_key={key}))",
        ),
        numeric("valued_at", "Age at retirement", "", _AGE).of(
            age, "INDEX(all_valued_at,MATCH({key},all_key,0))"
        ),
        numeric("table", "Table", "", "0").of(table, "INT({key}/100)-10*INT({key}/1000)"),
        numeric("waited", "Rises missed", "before retirement", "0").of(waited, "{key}-100*INT({key}/100)"),
        *kind_steps(kinds),
        numeric("price", "Annuity factor", "for 1 a year", FACTOR, "kind_prices").of(
            prices, expanded(PRICE, OWN_CELLS)
        ),
    ]


def kinds_table(kinds: Kinds, most: int) -> TablePage:
    is_spare = 'OR({key_above}="",N({counted_above})=COUNT(all_key))'
    columns = [
        replace(
            each,
            values=[*each.cells, *[""] * (most - kinds.first.size)],
            formula=f"""IF({is_spare if each.key == "key" else '{key}=""'},"",{each.formula})""",
        )
        for each in _columns(kinds)
    ]
    about = (
        "Members are of one kind if they retire at the same age, on the same table of the Lives sheet and "
        f"under the same tax bands. There is room for {most:,}. Only the first page prints."
    )
    number = numeric("kind", "Kind", "", "0", width=7).of(np.arange(1.0, most + 1))
    return TablePage("Kinds", "The kinds of member", about, [number, *columns], True)


def weights_tables(kinds: Kinds, most: int) -> list[TablePage]:
    assumptions, years = kinds.assumptions, np.arange(float(MOST_YEARS))
    weights = np.zeros((2, kinds.first.size, MOST_YEARS))
    for at, (life, waited) in enumerate(zip(kinds.lives, kinds.traits[2][kinds.first], strict=True)):
        own = payments(assumptions, life).weights(assumptions.personal_return)[:, :MOST_YEARS]
        weights[:, at, : own.shape[1]] = own * band_index(assumptions, waited + years[: own.shape[1]])
    keys = ["kind", *(each.key for each in _columns(kinds))]
    about = (
        "The chance of being paid, times the discount, over the year's instalments, times the rise in the "
        "tax bands since retirement. Only the first page prints."
    )
    tables = []
    for formula, name, of_kinds in zip(
        weight_formulas(_ON_THE_SHEET).values(), ("Member", "Spouse"), weights, strict=True
    ):
        columns = [numeric("year", "Year", "", "0", width=7).of(years)]
        for kind in range(most):
            cells = {
                key: f"Kinds!${get_column_letter(at)}${FIRST_ROW + kind}" for at, key in enumerate(keys, 1)
            }
            spare: list[str | None] = ["", *[None] * (MOST_YEARS - 1)]
            column = numeric(f"kind_{kind + 1}", f"Kind {kind + 1}", "", FACTOR, width=11).of(
                of_kinds[kind] if kind < len(of_kinds) else spare,
                expanded(f'IF({{key}}="","",{formula})', cells),
            )
            columns.append(replace(column, is_array=True))
        title = f"What 1 paid to the {name.lower()} in each year is worth"
        tables.append(TablePage(f"{name} years", title, about, columns))
    return tables
