"""Years to retirement and service, with a query wherever two columns tell different stories of them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._inputs.cells import Marks, key, quote, says_nothing
from xlpension._inputs.cells.numbers import possible_numbers
from xlpension._inputs.cells.rules import Rule
from xlpension._inputs.cells.texts import distinct_cells
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.leavers import REHIRED
from xlpension._inputs.lists.rivals import choose_column
from xlpension._inputs.lists.wording import Fit, Wording, heading_key
from xlpension._top_ups.inputs.identity_numbers import Identities
from xlpension._top_ups.inputs.member_dates import Dated, read_births, read_joinings, transfer_day
from xlpension._top_ups.inputs.member_headings import AGE
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.members import MEMBER_QUANTITIES, RETIREMENT_AGE, own_or
from xlpension._top_ups.model.retirement import age_matters
from xlpension._top_ups.model.terms import years_until

# Whole years, as at the last year end, can be this far from the exact figure at the transfer.
_YEARS_APART = 2
_RETIREMENT_DATE = Wording("retirement|retire|nrd date|dt|nrd", "normal expected planned")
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
            "age "
            "last birthday is on average half a year less than that. For exact top-ups, give dates of birth."
        )
    has_years = "years_to_retirement" in table.columns
    years = reader.numbers("years_to_retirement") if has_years else np.maximum(retires_at - age, 0)
    _check_ages(reader, age, years, own_age, assumptions)
    _check_service(reader, years, assumptions)
    joined = read_joinings(reader, born, assumptions) if "date_joined" in table.columns else None
    served = joined.years if joined else reader.numbers("service_to_date")
    if "service" in table.columns:
        service = reader.numbers("service")
    else:
        service = served + years + assumptions.lead_years
        _check_served(reader, "date_joined" if joined else "service_to_date", age, served, service)
    dates = {field: each for field, each in (("date_of_birth", born), ("date_joined", joined)) if each}
    return Terms(dates, age, served, own_age, years, service)


def own_age_rules(own_age: Floats, bases: Iterable[Assumptions]) -> list[Rule]:
    """For the run and for each of its scenarios."""
    if np.isnan(own_age).all():
        return []
    cuts = (each.early_reduction * ((each.normal_retirement_age or 0) - own_age) for each in bases)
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
    is_given = ~np.isnan(ages) & (ages != 0)
    reader.enforce(
        Rule(
            field,
            (is_given & ~RETIREMENT_AGE.allows(ages))[which],
            lambda at: f"{ages[which[at]]:g} is out of range. {RETIREMENT_AGE.cure}",
        )
    )
    is_unread = ~is_given & ~np.array(list(map(says_nothing, different)), bool)
    doubt, assumed = "the retirement age is not an age", "The scheme's was used."
    reader.query("retirement", is_unread[which], field, doubt, assumed, "Enter one, or clear it.")
    return np.where(RETIREMENT_AGE.allows(ages), ages, np.nan)[which]


def _check_ages(
    reader: ColumnReader, age: Floats, years: Floats, own_age: Floats, assumptions: Assumptions
) -> None:
    table, transfer = reader.table, transfer_day(assumptions)
    retires_at, order = own_or(own_age, assumptions.retirement_age), assumptions.date_order
    stated = (
        {} if "age" in table.columns or "age" not in table.matches else {"age": reader.clue_numbers("age")}
    )
    if "years_to_retirement" in table.columns:
        if transfer and "date_of_birth" in table.matches:
            days, _ = reader.clue_days(table.column_of("date_of_birth"), order, transfer)
            stated["date_of_birth"] = years_until(days, transfer)[1]
        for field, other in stated.items():
            to_go = np.maximum(retires_at - other, 0)
            differs = (np.abs(to_go - years) > _YEARS_APART) & (~np.isnan(own_age) | age_matters(assumptions))
            reader.query(
                "retirement",
                differs,
                "years_to_retirement",
                f"the years to retirement do not fit the {field} and the retirement age",
                "The years were used, and the pension valued at the retirement age.",
                "Give each member's own in a retirement_age column.",
                _years_seen("Those give", to_go),
            )
    elif stated:
        doubt, seen = "the age does not fit the date of birth", _years_seen("The date gives", age)
        differs = np.abs(np.floor(age) - stated["age"]) > _YEARS_APART
        reader.query("dates", differs, "age", doubt, "The date was used.", "Correct one of them.", seen)
    for column in table.unused(_RETIREMENT_DATE) if transfer else ():
        assert transfer
        days, _ = reader.clue_days(column, order, transfer + _LATEST_RETIREMENT)
        until = -years_until(days, transfer)[1]
        expected = own_or(retires_at - age, years + assumptions.lead_years)
        reader.query(
            "retirement",
            (np.abs(until - expected) > 1.01) & ((until < 0) | (expected > 0) | (until > _YEARS_APART)),
            column,
            f"{quote(table.heading(column))} is over a year from the retirement that was valued",
            "The date was not used.",
            "Give a retirement_age column, or a status for those who have retired.",
        )
    heading = key(table.heading(table.columns["retirement_age"])) if "retirement_age" in table.columns else ""
    if assumptions.early_reduction and heading.startswith(("normal", "nra", "npa")):
        reader.query(
            "retirement",
            own_age < (assumptions.normal_retirement_age or 0),
            "retirement_age",
            "the member's normal retirement age is below the scheme's of "
            f"{assumptions.normal_retirement_age:g}",
            "The pension was reduced as an early one.",
            "If it is not reduced, set normal_retirement_age for these members, in a run of their own.",
        )


def _check_service(reader: ColumnReader, years: Floats, assumptions: Assumptions) -> None:
    """Set a column of service beside the dates of joining, which take its place if it is service to date."""
    table, transfer = reader.table, transfer_day(assumptions)
    to_come, column = years + assumptions.lead_years, table.column_of("date_joined")
    served = reader.nothing
    if "service_to_date" in table.matches:
        served = reader.clue_numbers("service_to_date")
    if (
        transfer
        and column is not None
        and (table.matches.keys() & {"service", "service_to_date"} or table.unused(REHIRED))
    ):
        days, _ = reader.clue_days(column, assumptions.date_order, transfer)
        stated, served = served, years_until(days, transfer)[1]
        if "date_joined" in table.columns:
            _query_service(reader, "service_to_date", np.abs(stated - served) > _YEARS_APART, served)
        for each in table.unused(REHIRED):
            is_later = reader.clue_days(each, assumptions.date_order, transfer)[0] > days
            doubt = f"{quote(table.heading(each))} suggests a break in service"
            reader.query(
                "service",
                is_later,
                each,
                doubt,
                "No break was allowed for.",
                "Give the date from which service counts.",
            )
    if "service" not in table.matches:
        return
    service, is_vague = reader.clue_numbers("service"), table.matches["service"][0].fit < Fit.PLAIN
    from_to_date, from_final = np.abs(service - served), np.abs(service - served - to_come)
    is_to_date = (from_to_date <= _YEARS_APART) & (from_to_date < from_final)
    can_tell = (to_come > 1) & ~np.isnan(from_final)
    heading = quote(table.heading(table.matches["service"][0].column))
    if "service" in table.columns and is_vague and 2 * (is_to_date & can_tell).sum() > can_tell.sum():
        del table.columns["service"]
        instead = "date_joined" if transfer and column is not None else "service_to_date"
        choose_column(table, instead, reader.findings)
        reader.findings.notes.append(
            f"{heading} is service to date, as {instead} shows, so {instead} was used."
        )
    if "service" not in table.columns:
        _query_service(reader, "service", np.minimum(from_to_date, from_final) > _YEARS_APART, served)
    elif not np.isnan(served).all():
        _query_service(reader, "service", from_final > _YEARS_APART, served)
    elif is_vague and _may_be_to_date(reader, service, years, assumptions):
        table.query_heading(
            table.columns["service"],
            "service",
            f"{heading} was read as service at retirement, not service to date",
            "",
            "If it is to date, head it 'Service to date'.",
        )


def _may_be_to_date(reader: ColumnReader, service: Floats, years: Floats, assumptions: Assumptions) -> bool:
    """With no transfer date, service to date still takes everyone from their joining to the same day."""
    table, column = reader.table, reader.table.column_of("date_joined")
    if heading_key(table.heading(table.columns["service"])) != "service":
        return True
    ends = reader.clue_days(column, assumptions.date_order, date.today())[0] / 365.25 + service
    is_known = ~np.isnan(ends + years)
    return bool(is_known.any() and np.ptp(ends[is_known]) <= _YEARS_APART < np.ptp(years[is_known]))


def _query_service(reader: ColumnReader, field: str, differs: Marks, served: Floats) -> None:
    is_used = field in reader.table.columns
    reader.query(
        "service",
        differs,
        field,
        "the service does not fit the time since joining",
        "This figure was used, as service at retirement." if is_used else "The time since joining was used.",
        "Correct one of them." if is_used else "To use this column, add --column service_to_date=HEADING.",
        _years_seen("The time since joining is", served),
    )


def _check_served(reader: ColumnReader, field: str, age: Floats, served: Floats, service: Floats) -> None:
    most = MEMBER_QUANTITIES["service"].high
    reader.enforce(
        Rule(field, service == 0, lambda _: "it gives no service. Check it."),
        Rule(
            field,
            (service > most) & ~(served > age),
            lambda at: f"it gives {service[at]:.1f} years of service, and the most is {most:g}. Check it.",
        ),
    )
    if field == "service_to_date":
        reader.enforce(Rule(field, served > age, lambda _: "it is more than the member's age. Check both."))
    reader.query(
        "dates",
        (age >= served) & (age - served < AGE.low),
        field,
        f"the member joined under the age of {AGE.low}",
        "It was read as it stands.",
    )


def _years_seen(opening: str, years: Floats) -> Callable[[int], str]:
    return lambda at: f"{opening} {years[at]:.1f} years."
