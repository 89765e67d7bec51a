"""The members' dates, and the formulas that turn them into years.

The time from a date to the transfer is the whole years between anniversaries, and then the days since the
last anniversary as a share of the days between that one and the next.
"""

from typing import NamedTuple

from xlpension._sheets import styles
from xlpension._sheets.sheet_data import DAY_ZERO
from xlpension._sheets.styles import Style
from xlpension._sheets.tables import Column, numeric
from xlpension._top_ups.inputs.members import Roster
from xlpension._top_ups.working import cell_in
from xlpension._top_ups.working.pension_steps import retirement_age


class _DateColumn(NamedTuple):
    """The heading of a date, and the key and heading of the years from that date to the transfer."""

    heading: str
    years_key: str
    years_heading: str


_DATE_COLUMNS = {
    "date_of_birth": _DateColumn("Date of birth", "age", "Age at the transfer"),
    "date_joined": _DateColumn("Date joined", "served", "Service at the transfer"),
}
# A member file may give a number of years in place of each date.
_DATE_REPLACED_BY = {"age": "date_of_birth", "service_to_date": "date_joined"}


def whole_years(first: str, last: str) -> str:
    """The formula for the years completed between two dates."""
    years = f"YEAR({last})-YEAR({first})"
    return f"{years}-IF(EDATE({first},12*({years}))>{last},1,0)"


def exact_years(first: str, last: str, whole: str) -> str:
    """The formula for the exact years between two dates, of which `whole` are completed."""
    last_anniversary = f"EDATE({first},12*{whole})"
    next_anniversary = f"EDATE({first},12*({whole}+1))"
    return f"{whole}+({last}-{last_anniversary})/({next_anniversary}-{last_anniversary})"


def date_columns(roster: Roster, look: Style) -> tuple[list[Column], dict[str, str]]:
    """The columns of dates, ages and service to date, and the formulas that follow from them.

    Columns that were read from the member file have the style `look`. The formulas are those for
    years_to_retirement and service, by field, where the file gives what each is worked out from.
    """
    columns = []
    for field, dated in roster.dates.items():
        heading, key, years_heading = _DATE_COLUMNS[field]
        note = "" if field in roster.headings else "derived"
        whole_key = f"whole_{key}"
        columns += [
            Column(field, heading, note, look.number(styles.DATE), dated.days - DAY_ZERO, width=12),
            numeric(whole_key, years_heading, "whole years", "0").of(
                dated.whole_years, whole_years(cell_in(field), "transfer_date")
            ),
            numeric(key, years_heading, "exact", "0.0000").of(
                dated.years, exact_years(cell_in(field), "transfer_date", cell_in(whole_key))
            ),
        ]
    for field, years in roster.spans.items():
        _, key, years_heading = _DATE_COLUMNS[_DATE_REPLACED_BY[field]]
        columns.append(Column(key, years_heading, "as given", look.number(styles.YEARS), years))

    keys = {column.key for column in columns}
    formulas = {}
    if "age" in keys:
        formulas["years_to_retirement"] = f"MAX({retirement_age(roster.members)}-{{age}},0)"
    if "served" in keys:
        formulas["service"] = "{served}+{years_to_retirement}+lead_years"
    return columns, formulas
