"""Read a member table into checked arrays, listing every problem by its place."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlpension._arrays import Floats
from xlpension._conversion.assumptions import TAX_RATES
from xlpension._conversion.members import MEMBER_QUANTITIES, OFFERED, Members
from xlpension._errors import Findings
from xlpension._inputs.columns import ColumnReader
from xlpension._inputs.headings import Table
from xlpension._inputs.member_headings import review_headings

_FAR_FROM_MEDIAN = 20


@dataclass(frozen=True)
class Roster:
    """Members in the input's order. `names` and `groups` are None where the input has no such column.

    `offered` is NaN for a member with no offer.
    """

    ids: tuple[str, ...]
    names: tuple[str, ...] | None
    groups: tuple[str, ...] | None
    members: Members
    sheet: str | None
    headings: Mapping[str, str]
    offered: Floats


def read_roster(table: Table, findings: Findings) -> Roster:
    """The table's members. They are fit to use only if `findings` has no problems afterwards."""
    review_headings(table, findings)
    reader = ColumnReader(table, findings)
    members = Members(**{field: reader.numbers(field) for field in MEMBER_QUANTITIES})
    ids = reader.texts("member_id") or ()
    reader.refuse_repeats(ids)
    headings = {field: table.heading(column) for field, column in table.columns.items()}
    names, groups = reader.texts("name"), reader.texts("group")
    offers = reader.numbers(OFFERED.name)
    roster = Roster(ids, names, groups, members, table.grid.sheet, headings, offers)
    reader.finish()
    if not findings.problems:
        reader.warn(_doubts(table, members, offers))
    return roster


def _doubts(table: Table, members: Members, offers: Floats) -> dict[str, NDArray[np.bool_]]:
    """Values that are possible, but more often a slip."""
    from_median = members.salary / np.median(members.salary)
    doubts = {
        "service is less than the years to retirement. It should be service at retirement, not to date": (
            members.service < members.years_to_retirement
        ),
        f"the salary is over {_FAR_FROM_MEDIAN} times the median, or under 1/{_FAR_FROM_MEDIAN} of it": (
            (from_median > _FAR_FROM_MEDIAN) | (from_median < 1 / _FAR_FROM_MEDIAN)
        ),
        "the transfer value is more than a year's salary for each year of service. Is the salary yearly?": (
            members.transfer_value > members.salary * members.service
        ),
        "the transfer value is 0": members.transfer_value == 0,
    }
    if not np.isnan(offers).all():
        doubts[f"{OFFERED.name} is blank, so the offer was taken as 0"] = np.isnan(offers)
    for field in TAX_RATES:
        if field in table.columns:
            doubts[f"{field} is blank, so the assumed rate was used"] = np.isnan(getattr(members, field))
    return doubts
