"""Read a member table into checked arrays, listing every problem by its place."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings
from xlpension._inputs.cells.rules import Rule, in_table
from xlpension._inputs.lists import Table
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._top_ups.inputs.member_dates import Dated, read_dates
from xlpension._top_ups.inputs.member_headings import review_headings
from xlpension._top_ups.model.assumptions import TAX_RATES, Assumptions
from xlpension._top_ups.model.members import MEMBER_QUANTITIES, OFFERED, Members, own_or

_FAR_FROM_MEDIAN = 20


@dataclass(frozen=True)
class Roster:
    """Members in the input's order. `names` and `groups` are None where the input has no such column.

    `offered` is NaN for a member with no offer. `past_retirement` is None without dates of birth.
    """

    ids: tuple[str, ...]
    names: tuple[str, ...] | None
    groups: tuple[str, ...] | None
    members: Members
    sheet: str | None
    source: str
    headings: Mapping[str, str]
    places: Mapping[str, str]
    offered: Floats
    dates: Mapping[str, Dated]
    past_retirement: NDArray[np.bool_] | None


def read_roster(table: Table, assumptions: Assumptions, findings: Findings) -> Roster:
    """The table's members. They are fit to use only if `findings` has no problems afterwards."""
    review_headings(table, findings)
    reader = ColumnReader(table, findings)
    dates = read_dates(reader, assumptions)
    members = _members(reader, dates, assumptions)
    retires_at = own_or(members.retirement_age, assumptions.retirement_age)
    late = members.age_at_retirement > retires_at if "date_of_birth" in dates else None
    ids = reader.texts("member_id") or ()
    reader.refuse_repeats(ids)
    headings = {field: table.heading(column) for field, column in table.columns.items()}
    places = {field: table.grid.column_name(column) for field, column in table.columns.items()}
    names, groups = reader.texts("name"), reader.texts("group")
    offers = reader.numbers(OFFERED.name)
    roster = Roster(
        ids, names, groups, members, table.grid.sheet, table.grid.title, headings, places, offers, dates, late
    )
    reader.finish()
    if not findings.problems:
        reader.warn(_doubts(members, offers) | _doubts_on_the_basis(table, roster, assumptions))
    return roster


def _members(reader: ColumnReader, dates: Mapping[str, Dated], assumptions: Assumptions) -> Members:
    figures = {field: reader.numbers(field) for field in MEMBER_QUANTITIES}
    figures["retirement_age"] = reader.numbers("retirement_age")
    if born := dates.get("date_of_birth"):
        retires_at = own_or(figures["retirement_age"], assumptions.retirement_age)
        figures["years_to_retirement"] = np.maximum(retires_at - born.years, 0)
        figures["age_at_retirement"] = np.maximum(born.years, retires_at)
    if joined := dates.get("date_joined"):
        figures["service"] = joined.years + figures["years_to_retirement"] + assumptions.lead_years
        reader.enforce(
            Rule("date_joined", figures["service"] == 0, lambda _: "it gives no service. Check it.")
        )
    if assumptions.lives:
        figures["male"] = reader.male_shares("sex")
        if born:
            reader.enforce(
                *(
                    in_table(
                        "date_of_birth",
                        figures["age_at_retirement"],
                        assumptions.life_table(share),
                        figures["male"] != 1 - share,
                    )
                    for share in (0, 1)
                )
            )
    return Members(**figures)


def _doubts_on_the_basis(
    table: Table, roster: Roster, assumptions: Assumptions
) -> dict[str, NDArray[np.bool_]]:
    members, doubts = roster.members, {}
    if roster.past_retirement is not None:
        doubts[
            f"past the retirement age of {assumptions.retirement_age:g}, and so treated as retiring now"
        ] = roster.past_retirement
    if assumptions.lives:
        doubts["no sex is given, so the life tables were blended"] = np.isnan(members.male)
    for field in (name for name in TAX_RATES if name in table.columns):
        is_blank = np.isnan(getattr(members, field))
        if assumptions.has_tables:
            doubts[f"the member's own {field} was used, and not the tax table"] = ~is_blank
        else:
            doubts[f"{field} is blank, so the assumed rate was used"] = is_blank
    return doubts


def _doubts(members: Members, offers: Floats) -> dict[str, NDArray[np.bool_]]:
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
    return doubts
