"""Service at retirement, which a payroll's Service seldom is."""

from collections.abc import Callable
from datetime import date

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._inputs.cells import Marks, quote
from xlpension._inputs.cells.rules import Rule
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.leavers import REHIRED
from xlpension._inputs.lists.rivals import choose_column
from xlpension._inputs.lists.wording import Fit, heading_key
from xlpension._top_ups.inputs.member_dates import Dated, read_joinings
from xlpension._top_ups.inputs.member_headings import AGE
from xlpension._top_ups.model.anniversaries import years_until
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.members import MEMBER_QUANTITIES

# Whole years, as at the last year end, can be this far from the exact figure at the transfer.
YEARS_APART = 2
_MANY = 0.25
_ABOUT_JOINING = (
    "^(?!re|.*(grade|post|position|job|depart|dept|role|team|end|last|left))"
    ".*(join|admi[st]|servicedate|pension.*date)"
)
_TO_USE_SERVICE = "To use this column, delete the dates of joining, or add --column service_to_date=HEADING."


def read_service(
    reader: ColumnReader, born: Dated | None, age: Floats, years: Floats, assumptions: Assumptions
) -> tuple[Dated | None, Floats, Floats]:
    """The dates of joining and the service to date, where they give it, and the service at retirement."""
    table = reader.table
    if "service" in table.matches:
        _judge_service_column(reader, age, years, assumptions)
    if "service" in table.columns:
        return None, reader.nothing, reader.numbers("service")
    joined = read_joinings(reader, born, assumptions) if "date_joined" in table.columns else None
    served = joined.years if joined else reader.numbers("service_to_date")
    if joined:
        differs = np.abs(reader.numbers_to_check("service_to_date") - served) > YEARS_APART
        _query_service(reader, "service_to_date", differs, served)
        for column in table.mentioning(REHIRED):
            is_later = reader.days_to_check(column, assumptions.date_order, date.today())[0] > joined.days
            doubt = f"{quote(table.heading(column))} suggests a break in service"
            cure = "Give the date from which service counts."
            reader.query("service", is_later, column, doubt, "No break was allowed for.", cure)
        for column in table.mentioning(_ABOUT_JOINING):
            days, other = reader.days_to_check(column, assumptions.date_order, date.today())
            differs = (np.abs(days - joined.days) > 0) & (other != joined.days)
            doubt = f"{quote(table.heading(column))} may be when service counts from, and differs"
            cure = (
                "To use it, move its dates into the column of joining, or add --column date_joined=HEADING."
            )
            reader.query("service", differs, column, doubt, "The column was not used.", cure)
    service = served + years + assumptions.lead_years
    _check_served(reader, "date_joined" if joined else "service_to_date", age, served, service)
    return joined, served, service


def _judge_service_column(reader: ColumnReader, age: Floats, years: Floats, assumptions: Assumptions) -> None:
    """Where the rest of the file shows it to be service to date, it is no longer read as at retirement."""
    table, match = reader.table, reader.table.matches["service"][0]
    instead, served = "service_to_date", reader.numbers_to_check("service_to_date")
    if (transfer := assumptions.transfer_day) and "date_joined" in table.matches:
        days, _ = reader.days_to_check(table.column_of("date_joined"), assumptions.date_order, transfer)
        instead, served = "date_joined", years_until(days, transfer)[1]
    service, to_come = reader.numbers_to_check("service"), years + assumptions.lead_years
    from_to_date, from_final = np.abs(service - served), np.abs(service - served - to_come)
    is_to_date = (from_to_date <= YEARS_APART) & (from_to_date < from_final)
    can_tell, heading = (to_come > 1) & ~np.isnan(from_final), quote(table.heading(match.column))
    is_vague = "service" in table.columns and match.fit < Fit.PLAIN
    if is_vague and 2 * (is_to_date & can_tell).sum() > can_tell.sum():
        del table.columns["service"]
        choose_column(table, instead, reader.findings)
        reader.findings.notes.append(
            f"{heading} is service to date, as {instead} shows, so {instead} was used."
        )
    if "service" not in table.columns:
        _query_service(reader, "service", np.minimum(from_to_date, from_final) > YEARS_APART, served)
    elif not np.isnan(served).all():
        _query_service(reader, "service", from_final > YEARS_APART, served)
    elif is_vague and _cannot_be_at_retirement(reader, service, age, years):
        table.columns["service_to_date"] = table.columns.pop("service")
        reader.findings.warnings.append(
            f"{table.place(table.heading_row, 'service_to_date')}: {heading} was read as service to date, "
            "since for many it is less than the years to retirement."
        )
    elif is_vague and _may_be_to_date(reader, service, years, assumptions):
        doubt = f"{heading} was read as service at retirement, not service to date"
        table.query_heading(
            match.column, "service", doubt, "", "If it is to date, head it 'Service to date'."
        )


def _cannot_be_at_retirement(reader: ColumnReader, service: Floats, age: Floats, years: Floats) -> bool:
    """The field's own name is taken at its word."""
    is_own_name = heading_key(reader.table.heading(reader.table.columns["service"])) == "service"
    could_be_to_date = not (np.isnan(age).all() or (age - service < AGE.low).any())
    return not is_own_name and could_be_to_date and bool(np.mean(service < years) >= _MANY)


def _may_be_to_date(reader: ColumnReader, service: Floats, years: Floats, assumptions: Assumptions) -> bool:
    """With no transfer date, service to date still takes everyone from their joining to the same day."""
    table, column = reader.table, reader.table.column_of("date_joined")
    if heading_key(table.heading(table.columns["service"])) != "service":
        return True
    ends = reader.days_to_check(column, assumptions.date_order, date.today())[0] / 365.25 + service
    is_known = ~np.isnan(ends + years)
    return bool(is_known.any() and np.ptp(ends[is_known]) <= YEARS_APART < np.ptp(years[is_known]))


def _query_service(reader: ColumnReader, field: str, differs: Marks, served: Floats) -> None:
    is_used = field in reader.table.columns
    reader.query(
        "service",
        differs,
        field,
        "the service does not fit the time since joining",
        "This figure was used, as service at retirement." if is_used else "The time since joining was used.",
        "Correct one of them." if is_used else _TO_USE_SERVICE,
        years_seen("The time since joining is", served),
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


def years_seen(opening: str, years: Floats) -> Callable[[int], str]:
    return lambda at: f"{opening} {years[at]:.1f} years."
