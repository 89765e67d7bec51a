"""Progressive tax tables: those that ship, or the user's own."""

import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from importlib.resources import files

from numpy.typing import ArrayLike

from xlpension._actuarial.tax import CashRule, TaxSystem, TaxTable
from xlpension._base.errors import Findings, InputError
from xlpension._base.quantity import LARGEST_AMOUNT, Choice, Quantity
from xlpension._inputs.cells import Grid, key
from xlpension._inputs.cells.numbers import read_value
from xlpension._inputs.lists.wording import heading_key
from xlpension._inputs.sources import Sources
from xlpension._inputs.tables import (
    GivenTable,
    TableKind,
    filled_rows,
    headed_columns,
    is_as_shipped,
    read_column,
    rows_under,
)

FLOOR = Quantity("from", "From", "", "amount", 0, LARGEST_AMOUNT).means(
    "Yearly income at which a band starts."
)
RATE = Quantity("rate", "Rate", "", "rate", 0, 0.99).means("Tax on the income within a band.")
_AGE = Quantity("from", "From", "", "years", 0, 120).means("The age from which a rebate is given.")
REBATE = Quantity("amount", "Amount", "", "amount", 0, LARGEST_AMOUNT).means("Taken off each year's tax.")
KIND = Choice("kind", "Kind", ("income", "lump sum", "rebate")).means("What a row is for.")
RULES = Choice("tax_rules", "Tax rules", ("za-2027", "uk-2027", "own"))
_FLOOR_HEADINGS = {"from", "above", "over", "incomefrom", "floor", "threshold"}
_RATE_HEADINGS = {"rate", "taxrate", "marginalrate"}


@cache
def named_taxes(name: str) -> TaxSystem:
    text = files("xlpension").joinpath("_data/tax-tables.toml").read_text(encoding="utf-8")
    system = tomllib.loads(text)[name]
    income, *lump_sum = (
        TaxTable(tuple(map(float, each["floors"])), tuple(map(float, each["rates"])), each["source"])
        for each in (system, system.get("lump_sum"))
        if each
    )
    return TaxSystem(
        income,
        lump_sum[0] if lump_sum else None,
        tuple(map(tuple, system.get("rebates", ()))),
        CashRule(**system["cash_rule"]) if "cash_rule" in system else None,
        system.get("allowance"),
        system.get("left_out", ""),
    )


def default_tax_table() -> TaxTable:
    return named_taxes("za-1997").income


def find_taxes(given: GivenTable, sources: Sources) -> Grid | None:
    """The tables given, or else the sheet beside the members or the assumptions."""
    if isinstance(given, Mapping) and not any(
        isinstance(each, Iterable) and not isinstance(each, str) for each in given.values()
    ):
        given = list(given.items())
    return sources.find(TAX_TABLE, given)


def changed_taxes(grid: Grid) -> dict[str, TaxSystem | None] | None:
    """For a sheet that holds several sets under the heading tax_rules. None is a set that is as it ships."""
    heading = next((row for row in filled_rows(grid) if _columns(grid.rows[row])), None)
    if heading is None or not (found := headed_columns(grid.rows[heading], [{key(RULES.name)}])):
        return None
    findings, rows, sets = Findings(), dict[str, set[int]](), dict[str, TaxSystem | None]()
    for row in rows_under(grid, heading, findings):
        with findings.gathering():
            name = read_value(grid.cell(row, found[0]), RULES, grid.place(row, found[0]))
            rows.setdefault(name, {heading}).add(row)
    findings.raise_problems()
    for name, own in rows.items():
        try:
            sets[name] = _changed(
                name, replace(grid, rows=[each * (at in own) for at, each in enumerate(map(list, grid.rows))])
            )
        except InputError as error:
            findings.problems.extend(f"{each} These are the rows of {name}." for each in error.problems)
    findings.raise_problems()
    return sets


def _changed(name: str, grid: Grid) -> TaxSystem | None:
    if not (taxes := _read(grid)).lump_sum:
        raise InputError(f"{grid.title}: there is no band of the kind lump sum. Add one from 0.")
    if name == RULES.options[-1]:
        return taxes
    if is_as_shipped(_figures(taxes), _figures(shipped := named_taxes(name))):
        return None
    return replace(taxes, allowance=shipped.allowance, left_out=shipped.left_out)


def _figures(taxes: TaxSystem) -> list[ArrayLike]:
    return [
        taxes.rebates,
        *((each.thresholds, each.rates) for each in (taxes.income, taxes.lump_sum) if each),
    ]


def read_taxes(grid: Grid) -> TaxSystem:
    if changed_taxes(grid) is not None:
        raise InputError(f"{grid.title}: here, give one set of bands, without the column {RULES.name}.")
    return _read(grid)


def _read(grid: Grid) -> TaxSystem:
    """The rows under the headings From and Rate, sorted by any Kind column. Two bare columns need none."""
    rows, findings = filled_rows(grid), Findings()
    heading, columns = next(((row, at) for row in rows if (at := _columns(grid.rows[row]))), (None, (0, 1)))
    if heading is None and not _is_bare([grid.rows[row] for row in rows]):
        raise InputError(
            f"{grid.title}: a tax table needs the headings From and Rate, and a row for each band. "
            "From is the yearly income at which the band starts."
        )
    keys = [] if heading is None else [heading_key(cell) for cell in grid.rows[heading]]
    by_kind: dict[str, list[int]] = {kind: [] for kind in KIND.options}
    for row in rows if heading is None else rows_under(grid, heading, findings):
        with findings.gathering():
            kind = grid.cell(row, keys.index("kind")) if "kind" in keys else "income"
            by_kind[read_value(kind, KIND, grid.place(row))].append(row)
    amounts = (columns[0], keys.index("amount") if "amount" in keys else columns[1])
    ages, rebates = (
        read_column(grid, by_kind["rebate"], *each, findings).tolist()
        for each in zip(amounts, (_AGE, REBATE), strict=True)
    )
    with findings.gathering():
        income = _bands(grid, by_kind["income"], columns)
    with findings.gathering():
        lump_sum = _bands(grid, by_kind["lump sum"], columns) if by_kind["lump sum"] else None
    findings.raise_problems()
    return TaxSystem(income, lump_sum, tuple(zip(ages, rebates, strict=True)))


def _bands(grid: Grid, rows: Sequence[int], columns: tuple[int, int]) -> TaxTable:
    findings = Findings()
    floors, rates = (
        read_column(grid, rows, *each, findings).tolist() for each in zip(columns, (FLOOR, RATE), strict=True)
    )
    findings.raise_problems()
    for row, floor, previous in zip(rows[1:], floors[1:], floors, strict=False):
        if floor <= previous:
            raise InputError(
                f"{grid.place(row, columns[0])}: the bands are out of order. List them from 0 up."
            )
    if floors[:1] != [0]:
        raise InputError(f"{grid.title}: the first band must start at 0. If it is free of tax, give it 0%.")
    return TaxTable(tuple(floors), tuple(rates), f"Given for this run, in {grid.title}.")


def _is_bare(rows: Sequence[Sequence[object]]) -> bool:
    return {len(cells) for cells in rows} == {2} and not key(rows[0][0]).isalpha()


def _columns(cells: Sequence[object]) -> tuple[int, int] | None:
    found = headed_columns(cells, (_FLOOR_HEADINGS, _RATE_HEADINGS))
    return (found[0], found[1]) if len(found) == 2 else None


TAX_TABLE = TableKind(
    "tax_table",
    "Tax table",
    lambda cells: int(_columns(cells) is not None),
    is_misnamed=lambda grid: "tax" in key(grid.sheet) and any(map(_columns, grid.rows)),
)
