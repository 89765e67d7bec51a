"""When each member retires, with a query wherever two columns disagree about it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._inputs.cells import key, quote, says_nothing
from xlpension._inputs.cells.numbers import possible_numbers
from xlpension._inputs.cells.rules import Rule
from xlpension._inputs.cells.texts import cells_where, distinct_cells
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.rivals import choose_column
from xlpension._inputs.lists.wording import Wording
from xlpension._top_ups.inputs.identity_numbers import Identities
from xlpension._top_ups.inputs.member_dates import Dated, read_births
from xlpension._top_ups.inputs.member_service import YEARS_APART, read_service, years_seen
from xlpension._top_ups.model.anniversaries import years_until
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.career import age_matters
from xlpension._top_ups.model.members import RETIREMENT_AGE, anyone_has, own_or

_RETIREMENT_DATE = Wording("retirement|retire|nrd date|dt|nrd", "normal expected planned target")
_FILLERS = (0, 99, 999)
_ANY_NUMBER = replace(RETIREMENT_AGE, low=-np.inf, high=np.inf)
_LATEST_RETIREMENT = timedelta(60 * 365)


@dataclass(frozen=True)
class Terms:
    """`age` and `served` are at the transfer, and NaN where the file does not give them."""

    dates: Mapping[str, Dated]
    age: Floats
    served: Floats
    retirement_age: Floats
    years_to_retirement: Floats
    service: Floats


def read_terms(reader: ColumnReader, identities: Identities | None, assumptions: Assumptions) -> Terms:
    table, own_age = reader.table, _own_retirement_ages(reader)
    retires_at, born = (
        own_or(own_age, assumptions.retirement_age),
        read_births(reader, identities, assumptions),
    )
    age = born.years if born else reader.numbers("age")
    if "age" in table.columns:
        reader.findings.warnings.append(
            f"{table.place(table.heading_row, 'age')}: each was taken as the exact age at the transfer. An "
            "age last birthday is on average half a year less than that. For exact top-ups, give dates of "
            "birth."
        )
    has_years = "years_to_retirement" in table.columns
    years = reader.numbers("years_to_retirement") if has_years else np.maximum(retires_at - age, 0)
    _check_ages(reader, age, years, own_age, assumptions)
    joined, served, service = read_service(reader, born, age, years, assumptions)
    dates = {field: each for field, each in (("date_of_birth", born), ("date_joined", joined)) if each}
    return Terms(dates, age, served, own_age, years, service)


def own_age_rules(own_age: Floats, bases: Iterable[Assumptions]) -> list[Rule]:
    """For the run and for each of its scenarios."""
    if not anyone_has(own_age):
        return []
    terms = {
        (each.early_reduction, period.normal_retirement_age) for each in bases for period in each.periods
    }
    cuts = (reduction * ((normal or 0) - own_age) for reduction, normal in terms)
    fault = "is so early that early_reduction takes the whole pension. Check both."
    is_all_cut = np.any([cut >= 1 for cut in cuts], axis=0)
    return [Rule("retirement_age", is_all_cut, lambda at: f"{own_age[at]:g} {fault}")]


def _own_retirement_ages(reader: ColumnReader) -> Floats:
    table, field = reader.table, RETIREMENT_AGE.name
    if field not in table.matches:
        return reader.nothing
    choose_column(table, field, reader.findings)
    different, which = distinct_cells(reader.cells(field))
    ages = possible_numbers(different, _ANY_NUMBER)
    is_given = ~np.isnan(ages) & ~np.isin(ages, _FILLERS)
    reader.enforce(
        Rule(
            field,
            (is_given & ~RETIREMENT_AGE.allows(ages))[which],
            lambda at: f"{ages[which[at]]:g} is out of range. {RETIREMENT_AGE.cure}",
        )
    )
    is_unread = ~is_given & ~cells_where(different, says_nothing)
    doubt, assumed = "the retirement age is not an age", "The scheme's was used."
    reader.query("retirement", is_unread[which], field, doubt, assumed, "Enter one, or clear it.")
    return np.where(RETIREMENT_AGE.allows(ages), ages, np.nan)[which]


def _check_ages(
    reader: ColumnReader, age: Floats, years: Floats, own_age: Floats, assumptions: Assumptions
) -> None:
    table, transfer = reader.table, assumptions.transfer_day
    retires_at, order = own_or(own_age, assumptions.retirement_age), assumptions.date_order
    stated = (
        {}
        if "age" in table.columns or "age" not in table.matches
        else {"age": reader.numbers_to_check("age")}
    )
    if "years_to_retirement" in table.columns:
        if transfer and "date_of_birth" in table.matches:
            days, _ = reader.days_to_check(table.column_of("date_of_birth"), order, transfer)
            stated["date_of_birth"] = years_until(days, transfer)[1]
        for field, other in stated.items():
            to_go = np.maximum(retires_at - other, 0)
            differs = (np.abs(to_go - years) > YEARS_APART) & (~np.isnan(own_age) | age_matters(assumptions))
            reader.query(
                "retirement",
                differs,
                "years_to_retirement",
                f"the years to retirement do not fit the {field} and the retirement age",
                "The years were used, and the pension valued at the retirement age.",
                "Give each member's own in a retirement_age column.",
                years_seen("Those give", to_go),
            )
    elif stated:
        doubt, seen = "the age does not fit the date of birth", years_seen("The date gives", age)
        differs = np.abs(np.floor(age) - stated["age"]) > YEARS_APART
        reader.query("dates", differs, "age", doubt, "The date was used.", "Correct one of them.", seen)
    for column in table.unused(_RETIREMENT_DATE) if transfer else ():
        assert transfer
        days, _ = reader.days_to_check(column, order, transfer + _LATEST_RETIREMENT)
        until = -years_until(days, transfer)[1]
        expected = own_or(retires_at - age, years + assumptions.lead_years)
        reader.query(
            "retirement",
            (np.abs(until - expected) > 1.01) & ((until < 0) | (expected > 0) | (until > YEARS_APART)),
            column,
            f"{quote(table.heading(column))} is over a year from the retirement that was valued",
            "The date was not used.",
            "Give a retirement_age column, or a status for those who have retired.",
        )
    heading = key(table.heading(table.columns["retirement_age"])) if "retirement_age" in table.columns else ""
    normal = assumptions.normal_retirement_age
    if assumptions.early_reduction and normal and heading.startswith(("normal", "nra", "npa")):
        reader.query(
            "retirement",
            own_age < normal,
            "retirement_age",
            f"the member's normal retirement age is below the scheme's of {normal:g}",
            "The pension was reduced as an early one.",
            "If it is not reduced, set normal_retirement_age for these members, in a run of their own.",
        )
