"""Read a member table into checked arrays, listing every problem by its place."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings
from xlpension._inputs.cells import Marks, RowNumbers, blanks, quote
from xlpension._inputs.cells.rules import Rule
from xlpension._inputs.cells.texts import Texts
from xlpension._inputs.lists.appearance import check_currencies, query_hidden_rows
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.table import Table
from xlpension._top_ups.inputs.basis import Basis
from xlpension._top_ups.inputs.identity_numbers import Identities
from xlpension._top_ups.inputs.member_dates import Dated, read_identity_numbers
from xlpension._top_ups.inputs.member_deferred import doubt_accrued, keep_members, read_accrued, read_leaving
from xlpension._top_ups.inputs.member_doubts import (
    doubt_figures,
    doubt_headings,
    doubt_other_columns,
    doubt_people,
    doubt_short_service,
)
from xlpension._top_ups.inputs.member_headings import AGE_FIELDS, review_headings
from xlpension._top_ups.inputs.member_pay import MemberRules, yearly_pay
from xlpension._top_ups.inputs.member_reach import rules_of_reach
from xlpension._top_ups.inputs.member_retirement import Terms, own_age_rules, read_terms
from xlpension._top_ups.model.assumptions import GROWTH_RATES, TAX_RATES, Assumptions
from xlpension._top_ups.model.members import OFFERED, OPTIONAL, Members, own_or
from xlpension._top_ups.studies.scenarios import FOLLOWS


@dataclass(frozen=True)
class Roster:
    """Members in the input's order. `names` and `groups` are None where the input has no such column.

    `rows` are theirs in the `table`, and `salary_as_read` is before any conversion to a year's actual pay.
    `offered` is NaN for a member with no offer. `past_retirement` is None without ages or dates of birth.
    `spans` holds the age and the service to date, where they are given as years. `male` is read even where
    it moves no figure.
    """

    table: Table
    rows: RowNumbers
    ids: Texts
    names: Texts | None
    groups: Texts | None
    members: Members
    salary_as_read: Floats
    offered: Floats
    dates: Mapping[str, Dated]
    spans: Mapping[str, Floats]
    past_retirement: Marks | None
    male: Floats

    def warn(self, applies: Marks, doubt: str, findings: Findings) -> None:
        if applies.any():
            grid = self.table.grid
            findings.warnings.append(f"{grid.title}, {grid.name_rows(self.rows[applies])}: {doubt}.")

    @property
    def group_labels(self) -> list[str]:
        return [group or "(no group)" for group in self.groups or [""] * len(self.ids)]

    @property
    def sex_labels(self) -> list[str]:
        return [{0: "Female", 1: "Male"}.get(each, "(not given)") for each in self.male.tolist()]

    @property
    def headings(self) -> dict[str, str]:
        return {field: self.table.heading(column) for field, column in self.table.columns.items()}


def read_roster(
    table: Table, basis: Basis, scenarios: Collection[Assumptions], rules: MemberRules, findings: Findings
) -> Roster:
    """The table's members. They are fit to use only if `findings` has no problems afterwards."""
    review_headings(table, findings)
    reader, assumptions = ColumnReader(table, findings), basis.assumptions
    is_deferred = keep_members(reader, assumptions, rules.include_leavers == "yes")
    accrued = read_accrued(reader, is_deferred)
    identities = read_identity_numbers(reader, assumptions)
    terms = read_terms(reader, identities, assumptions)
    served = own_or(terms.served, terms.service - terms.years_to_retirement - assumptions.lead_years)
    salary, transfer_value = reader.numbers("salary", is_deferred), reader.numbers("transfer_value")
    if "salary" not in table.columns and "accrued_pension" in table.columns:
        fault = "only a deferred member needs no salary. Add a salary column, or give the status Deferred."
        reader.enforce(Rule("accrued_pension", ~is_deferred, lambda _: fault))
    pay = yearly_pay(reader, salary, transfer_value, served, rules)
    retires_at = own_or(terms.retirement_age, assumptions.retirement_age)
    members = Members(
        np.where(is_deferred, np.nan_to_num(pay), pay) if is_deferred.any() else pay,
        transfer_value,
        terms.service,
        terms.years_to_retirement,
        **{each.name: reader.numbers(each.name) for each in OPTIONAL},
        male=_male_shares(reader, identities) if assumptions.life_tables else reader.nothing,
        age_at_retirement=np.maximum(terms.age, retires_at),
        retirement_age=terms.retirement_age,
        accrued_pension=accrued,
        other_income=reader.numbers("other_income"),
        left=read_leaving(reader, is_deferred, assumptions),
    )
    ids, names, groups = (reader.texts(field) for field in ("member_id", "name", "group"))
    roster = Roster(
        table,
        reader.rows,
        Texts.of([""] * len(reader.rows)) if ids is None else ids,
        names,
        groups,
        members,
        salary,
        reader.numbers(OFFERED.name),
        terms.dates,
        {
            field: each
            for field, each in (("age", terms.age), ("service_to_date", terms.served))
            if field in table.columns
        },
        None if table.columns.keys().isdisjoint(AGE_FIELDS) else terms.age > retires_at,
        members.male if assumptions.life_tables else reader.male_shares_to_check("sex"),
    )
    reader.enforce(*own_age_rules(terms.retirement_age, (assumptions, *scenarios)))
    _enforce_reach(reader, members, (assumptions, *scenarios))
    if len(reader.rows):
        _doubt(reader, roster, terms, served, basis)
    reader.finish()
    reader.note_other_columns()
    return roster


def _enforce_reach(reader: ColumnReader, members: Members, bases: Collection[Assumptions]) -> None:
    """Each member's first fault is enough. Most scenarios differ only in rates, which reach everyone."""
    is_told = np.zeros(len(reader.rows), bool)
    no_rates: dict[str, Any] = dict.fromkeys((*GROWTH_RATES, *FOLLOWS), 0.0)
    alike = (replace(each, **no_rates) for each in bases)
    for assumptions in dict.fromkeys(alike):
        for rule in rules_of_reach(reader.table, members, assumptions):
            reader.enforce(replace(rule, broken=rule.broken & ~is_told))
            is_told |= rule.broken


def _male_shares(reader: ColumnReader, identities: Identities | None) -> Floats:
    given = reader.male_shares("sex")
    if identities is None:
        return given
    doubt = "the identity number gives the other sex"
    reader.query("identity", np.abs(given - identities.male) == 1, "sex", doubt, "The sex given was used.")
    is_blank = blanks(reader.cells("sex")) if "sex" in reader.table.columns else True
    if (count := np.count_nonzero(is_blank & ~np.isnan(identities.male))) and (
        column := reader.table.column_of("national_id")
    ) is not None:
        reader.findings.notes.append(
            f"The sex of {count:,} of the members is from {quote(reader.table.heading(column))}."
        )
    return np.where(is_blank, identities.male, given)


def _doubt(reader: ColumnReader, roster: Roster, terms: Terms, served: Floats, basis: Basis) -> None:
    """Queries are raised in a file that is refused too, so that payroll is asked everything at once."""
    members, assumptions = roster.members, basis.assumptions
    check_currencies(reader, assumptions.currency if assumptions.has_tax_tables else None)
    query_hidden_rows(reader)
    doubt_people(reader, roster.ids, roster.names, members, terms)
    doubt_figures(reader, members, served)
    doubt_short_service(reader, members, basis.name, assumptions)
    doubt_accrued(reader, members, assumptions)
    doubt_headings(reader, roster.salary_as_read, assumptions)
    doubt_other_columns(reader, members.salary, assumptions)
    doubts, has_own = {}, ~np.isnan(members.retirement_age)
    if (late := roster.past_retirement) is not None:
        now = "and so treated as retiring now"
        doubts[f"past the retirement age of {assumptions.retirement_age:g}, {now}"] = late & ~has_own
        doubts[f"past their own retirement age, {now}"] = late & has_own
    if assumptions.life_tables:
        doubts["no sex is given as F or M, so the life tables were blended"] = np.isnan(members.male)
    for field in (name for name in TAX_RATES if name in reader.table.columns):
        is_blank = np.isnan(getattr(members, field))
        if assumptions.has_tax_tables:
            doubts[f"the member's own {field} was used, and not the tax table"] = ~is_blank
        else:
            doubts[f"{field} is blank, so the assumed rate was used"] = is_blank
    if not np.isnan(roster.offered).all():
        doubts[f"{OFFERED.name} is blank, so the offer was taken as 0"] = np.isnan(roster.offered)
    if not assumptions.has_tax_tables:
        doubts["other_income was not used, since tax_rules is rates"] = members.other_income > 0
    _remark_on_transfer_values(reader, assumptions)
    if not (reader.findings.problems or reader.table.ledger.refused):
        reader.warn(doubts)


def _remark_on_transfer_values(reader: ColumnReader, assumptions: Assumptions) -> None:
    table = reader.table
    if "transfer_value" in table.matches and not assumptions.takes_transfer_values:
        why = "a freeze transfers nothing" if assumptions.freezes else "transfer values were worked out"
        reader.findings.warnings.append(
            f"{table.place(table.heading_row, 'transfer_value')}: the column moves no top-up, since {why}."
        )
