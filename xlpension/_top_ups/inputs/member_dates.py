"""Each member's age and service at the transfer, from whichever columns give them."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._inputs.cells import Marks, blanks, key, quote
from xlpension._inputs.cells.numbers import checked_number
from xlpension._inputs.cells.rules import Rule
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._top_ups.inputs.identity_numbers import Identities, are_identities, read_identities
from xlpension._top_ups.inputs.member_headings import AGE, YEAR
from xlpension._top_ups.model.anniversaries import years_until
from xlpension._top_ups.model.assumptions import Assumptions

SET_THE_DATE = "Add transfer_date to the assumptions, as in --set transfer_date=2027-03-01."
_A_YEAR_ALONE = re.compile("year|yr|yob")
# What systems write for a date that nobody entered.
_FILLERS = [
    date(*each).toordinal()
    for each in (
        (1899, 12, 30),
        (1899, 12, 31),
        (1900, 1, 1),
        (1901, 1, 1),
        (1904, 1, 1),
        (1969, 12, 31),
        (1970, 1, 1),
    )
]
_FEW = 3
_TIMES_THE_USUAL = 5


@dataclass(frozen=True)
class Dated:
    """Each member's date as an ordinal, and the years from it to the transfer."""

    days: Floats
    whole_years: Floats
    years: Floats


def read_identity_numbers(reader: ColumnReader, assumptions: Assumptions) -> Identities | None:
    """None unless the file has South African ones."""
    column = reader.table.column_of("national_id")
    if column is None or not are_identities((cells := reader.cells_to_check(column))[:1000]):
        return None
    found = read_identities(cells, assumptions.transfer_day or date.today())
    if "national_id" not in reader.table.columns:
        doubt = "the identity number fails its check digit"
        is_bad = found.has_the_form & np.isnan(found.born)
        reader.query("identity", is_bad, column, doubt, "The rest of the row was used.", "Correct it.")
        return found

    def fault(at: int) -> str:
        wrong = (
            "fails its check digit" if found.has_the_form[at] else "is not a South African identity number"
        )
        cure = "Enter its 13 digits as text, or add a date_of_birth column."
        return f"{'there is no number' if is_blank[at] else f'{quote(cells[at])} {wrong}'}. {cure}"

    is_blank = blanks(cells)
    reader.enforce(Rule("national_id", np.isnan(found.born), fault))
    reader.findings.notes.append(
        "Dates of birth are from the South African identity numbers in "
        f"{quote(reader.table.heading(column))}."
    )
    return found


def read_births(
    reader: ColumnReader, identities: Identities | None, assumptions: Assumptions
) -> Dated | None:
    columns = reader.table.columns
    if identities and "national_id" in columns:
        field, born = "national_id", _dated(reader, "national_id", assumptions, identities.born)
    elif "date_of_birth" in columns:
        field, born = "date_of_birth", _dated(reader, "date_of_birth", assumptions)
    else:
        return None
    if assumptions.transfer_date:
        ages = f"Ages must be from {AGE.low} to {AGE.high}: check the date."
        reader.enforce(
            Rule(
                field,
                (born.years < AGE.low) | (born.years > AGE.high),
                lambda at: f"{_shown(born.days[at])} gives an age of {born.years[at]:.1f}. {ages}",
            )
        )
    if identities and field == "date_of_birth" and not _holds_years(reader, field):
        reader.query(
            "identity",
            np.abs(identities.born - born.days) > 0,
            field,
            "the identity number gives another date of birth",
            "The date of birth was used.",
            "Correct one of them.",
            lambda at: f"The identity number gives {_shown(identities.born[at])}.",
        )
    return born


def read_joinings(reader: ColumnReader, born: Dated | None, assumptions: Assumptions) -> Dated:
    joined, transfer = _dated(reader, "date_joined", assumptions), assumptions.transfer_date

    def rule(is_broken: Marks, fault: Callable[[int], str]) -> Rule:
        return Rule("date_joined", is_broken, lambda at: f"{_shown(joined.days[at])} {fault(at)}")

    if transfer:
        reader.enforce(rule(joined.years < 0, lambda _: f"is after the transfer on {transfer}. Check it."))
    if transfer and born:
        reader.enforce(
            rule(
                joined.days < born.days,
                lambda at: f"is before the birth on {_shown(born.days[at])}. Check both.",
            )
        )
    return joined


def _dated(reader: ColumnReader, field: str, assumptions: Assumptions, days: Floats | None = None) -> Dated:
    table, transfer = reader.table, assumptions.transfer_day
    if transfer is None and not any(
        "dates need a transfer date" in each for each in reader.findings.problems
    ):
        table.refuse(reader.findings, table.heading_row, f"dates need a transfer date. {SET_THE_DATE}", field)
    latest = transfer or date.today()
    if days is None and _holds_years(reader, field):
        days = reader.figures(field, lambda cell: _middle_of_year(cell, latest))
        reader.findings.warnings.append(
            f"{table.place(table.heading_row, field)}: it has only years, so each date was taken as the "
            "middle of its year, 1 July, and may be half a year out. For exact top-ups, give the dates."
        )
    elif days is None:
        days = reader.days(field, assumptions.date_order, latest)
        _query_fillers(reader, field, days)
    return Dated(days, *years_until(days, latest))


def _holds_years(reader: ColumnReader, field: str) -> bool:
    heading = reader.table.heading(reader.table.columns[field])
    is_year = (re.fullmatch(r"\s*\d{4}(\.0)?\s*", str(cell)) for cell in reader.cells(field)[:_FEW])
    return bool(_A_YEAR_ALONE.search(key(heading))) and any(is_year)


def _middle_of_year(cell: object, latest: date) -> float:
    """Of the part that has passed, in the year of the transfer."""
    year = int(checked_number(cell, YEAR))
    start = date(year, 1, 1).toordinal()
    return (start + latest.toordinal()) // 2 if year == latest.year else date(year, 7, 1).toordinal()


def _query_fillers(reader: ColumnReader, field: str, days: Floats) -> None:
    """Many may join on one day, but few are born on one."""
    values, counts = np.unique(days[~np.isnan(days)], return_counts=True)
    if not counts.size:
        return
    is_most, is_filler = 2 * counts > counts.sum(), np.isin(values, _FILLERS) & (counts > 1)
    is_odd = is_filler & (is_most | (counts > _TIMES_THE_USUAL * np.median(counts)) | (np.median(counts) < 2))
    if field == "date_of_birth":
        is_odd |= (counts >= _FEW) & (is_most | (counts > _TIMES_THE_USUAL**2 * np.quantile(counts, 0.75)))
    for value, count in zip(values[is_odd], counts[is_odd], strict=True):
        doubt = (
            f"{count:,} of the {days.size:,} members have the date {_shown(value)}, which may stand for one "
            "not known"
        )
        reader.query(
            "dates", days == value, field, doubt, "It was read as it stands.", "Enter the true dates."
        )


def _shown(day: float) -> date:
    return date.fromordinal(int(day))
