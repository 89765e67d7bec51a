"""Figures that are possible but more often a slip, one member on two rows, and columns that nothing reads."""

import re

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.quantity import Quantity
from xlpension._inputs.cells import key, quote
from xlpension._inputs.cells.numbers import is_nil, possible_numbers
from xlpension._inputs.cells.texts import Texts, cells_where
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.duplicates import Duplicates, share_alike
from xlpension._inputs.lists.wording import NAME_WORDINGS, heading_key
from xlpension._top_ups.inputs.member_headings import SERVICE_FIELDS
from xlpension._top_ups.inputs.member_retirement import Terms
from xlpension._top_ups.model.assumptions import DEFINITIONS, TAX_RATES, Assumptions
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.members import MEMBER_QUANTITIES, Members, own_or

_FAR_FROM_MEDIAN = 20
_PART_OF_A_YEAR = 0.6
_AS_READ = "It was read as it stands."
# The service that a basis's scheme asks before it pays by its formula.
_QUALIFYING_YEARS = {"za-2027": 10, "gepf-2027": 10}
# Fewer matches than this are expected by chance in the whole file.
_RARE = 0.05
_TOO_MANY_FOR_DATES = 20_000
_MOVES_A_PENSION = re.compile(
    "(added|bought|purchased?|buyback|bonus|extra|additional|transferredin|nonpensionable|unpaid)(service|years|leave)"
    "|service(bought|purchased|break)|breaks?inservice|leavewithoutpay|lwop|divorce|pensiondebit|pensionsharing"
    "|^retirementyear|topup(already)?paid|(previous|earlier|prior)topup|earlier(lumpsum|withdrawal)|savings(pot)?withdraw"
)
_PENSIONABLE = re.compile("^rfi$|(?<!non)pensionable.*(sal|pay|earn)|(sal|pay|earn).*(?<!non)pensionable")
_ASSUMED = {
    key(name): each
    for each in DEFINITIONS.values()
    if isinstance(each, Quantity) and each.name not in (*TAX_RATES, "other_income", "paths", "seed")
    for name in (each.name, each.label)
}


def doubt_figures(reader: ColumnReader, members: Members, served: Floats) -> None:
    is_active = np.isnan(members.left)
    salary = np.where(is_active, members.salary, np.nan)
    from_median = salary / np.median(np.nan_to_num(salary[is_active], nan=np.inf) if is_active.any() else 1)
    has_none = members.transfer_value == 0
    reader.query(
        "service",
        members.service < members.years_to_retirement,
        "service",
        "service is less than the years to retirement. It should be service at retirement, not to date",
        _AS_READ,
        "If the column is service to date, head it 'Service to date'.",
    )
    for field, applies, doubt in (
        (
            "salary",
            (from_median > _FAR_FROM_MEDIAN) | ((from_median > 0) & (from_median < 1 / _FAR_FROM_MEDIAN)),
            f"the salary is over {_FAR_FROM_MEDIAN} times the median, or under 1/{_FAR_FROM_MEDIAN} of it",
        ),
        (
            "transfer_value",
            members.transfer_value > salary * members.service,
            "the transfer value is more than a year's salary for each year of service. Is the salary yearly?",
        ),
        (
            "transfer_value",
            has_none & (served >= 1),
            "the transfer value is 0, after a year's service or more",
        ),
    ):
        reader.query("amounts", applies, field, doubt, _AS_READ)
    reader.warn({"the transfer value is 0": has_none & (served < 1)})


def doubt_short_service(reader: ColumnReader, members: Members, basis: str, assumptions: Assumptions) -> None:
    if (needed := _QUALIFYING_YEARS.get(basis)) and not assumptions.qualifying_years:
        service, stops = Career.of(members, assumptions).service, assumptions.leaving_after is not None
        when = "counted" if stops or assumptions.service_counted == "past" else "at retirement"
        reader.query(
            "short_service",
            (service < needed - 1e-9) & np.isnan(members.left),
            reader.table.first_of(SERVICE_FIELDS),
            f"the member has under {needed} years of service {when}, and the fund of {basis} pays by "
            f"its formula only from {needed}",
            "The formula was used all the same.",
            "Check what the scheme would pay, and set qualifying_years and short_service_rate.",
            lambda at: f"Service {when} is {service[at]:.2f} years.",
        )


def doubt_people(
    reader: ColumnReader, ids: Texts, names: Texts | None, members: Members, terms: Terms
) -> None:
    """A name alone, or a birthday alone, is shared by many people."""
    duplicates, table = Duplicates(reader), reader.table
    duplicates.by_id(ids)
    duplicates.by_number("national_id")
    parts = [names] if names is not None else []
    is_surname = names is not None and heading_key(table.heading(table.columns["name"])) == "surname"
    if names is None or is_surname:
        parts += [Texts.of_cells(reader.cells_to_check(column)) for column in table.unused(*NAME_WORDINGS)]
    born, joined = (terms.dates.get(field) for field in ("date_of_birth", "date_joined"))
    dates = [each.days for each in (born, joined) if each]
    if parts and born:
        duplicates.by_figures("member_id", "the name and date of birth are the same", [born.days], parts)
    elif parts:
        ages = [own_or(terms.age, terms.years_to_retirement)]
        # A surname says too little beside an age alone.
        ages += [terms.service] * (len(parts) == 1 and is_surname)
        duplicates.by_figures("member_id", "the name and age are the same", ages, parts)
    if born and joined and len(ids) <= _TOO_MANY_FOR_DATES:
        pairs = len(ids) * (len(ids) - 1) / 2
        births, joinings, both = map(share_alike, (*dates, born.days * 1e6 + joined.days))
        if pairs * (births - both) * (joinings - both) < _RARE:
            duplicates.by_figures("member_id", "the dates of birth and of joining are the same", dates)
    if born:
        has_values = "transfer_value" in table.columns
        figures = [
            *dates,
            own_or(members.accrued_pension, 0.0) + members.salary,
            *[members.transfer_value] * has_values,
        ]
        amounts = ", salary and transfer value" if has_values else " and amounts"
        duplicates.by_figures("member_id", f"the dates{amounts} are the same", figures)


def doubt_other_columns(reader: ColumnReader, salary: Floats, assumptions: Assumptions) -> None:
    """Those whose heading and cells suggest that the member's pension is not the one valued."""
    table, salary = reader.table, np.where(salary > 0, salary, np.nan)
    for column in table.unused():
        heading, words = quote(table.heading(column)), heading_key(table.headings[column])
        if quantity := _ASSUMED.get(words):
            assumed = getattr(assumptions, quantity.name)
            figures = possible_numbers(
                reader.cells_to_check(column), Quantity("", "", "", quantity.unit, -np.inf, np.inf)
            )
            readings = (figures, figures / 100, 1 / np.where(figures == 0, np.nan, figures))
            is_same = np.any([np.isclose(each, assumed or 0, rtol=0.005) for each in readings], axis=0)
            applies, doubt = (
                ~is_same & ~np.isnan(figures),
                f"{heading} differs from the assumption {quantity.name}",
            )
            cure = f"Set {quantity.name}, in a run for each value."
        elif _PENSIONABLE.search(words):
            figures = possible_numbers(reader.cells_to_check(column), MEMBER_QUANTITIES["salary"])
            applies = np.all(
                [np.abs(figures * periods / salary - 1) > 0.005 for periods in (1, 12, 26, 52)], axis=0
            )
            doubt = f"{heading} differs from the salary"
            cure = "To use it, move its figures into the salary column, or add --column salary=HEADING."
        elif _MOVES_A_PENSION.search(words):
            applies = ~cells_where(reader.cells_to_check(column), is_nil)
            doubt, cure = (
                f"{heading} may change the pension",
                "Allow for it in the service or the transfer value.",
            )
        else:
            continue
        reader.query("other_columns", applies, column, doubt, "The column was not used.", cure)


def doubt_headings(reader: ColumnReader, salary: Floats, assumptions: Assumptions) -> None:
    """A figure as at another year, and a tax year's pay so far, which a payroll also calls pensionable."""
    table, transfer = reader.table, assumptions.transfer_day
    for field in (
        each for each in table.columns if each in ("salary", "transfer_value", "age", "service_to_date")
    ):
        heading = table.heading(table.columns[field])
        years = [int(each) for each in re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", heading)]
        if transfer and years and abs(max(years) - transfer.year) > 1:
            doubt, assumed = (
                f"{quote(heading)} is not for the time of the transfer",
                "It was taken as if it were.",
            )
            table.query_heading(table.columns[field], "headings", doubt, assumed, "Bring it up to date.")
    if "salary" in table.columns and not re.search(
        "sal|annu|year", key(table.heading(table.columns["salary"]))
    ):
        for rival in (
            each.column for each in table.matches["salary"] if "annu" in key(table.heading(each.column))
        ):
            yearly = possible_numbers(reader.cells_to_check(rival), MEMBER_QUANTITIES["salary"])
            doubt = (
                f"it is under {_PART_OF_A_YEAR:.0%} of {quote(table.heading(rival))}. Is it for part of a "
                "year?"
            )
            reader.query(
                "amounts", salary < _PART_OF_A_YEAR * yearly, "salary", doubt, "It was taken as a year's."
            )
