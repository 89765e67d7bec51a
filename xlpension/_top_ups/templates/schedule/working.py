"""The four sheets of working that have a row for each member, with spare rows for more.

Data reads the Members sheet, and Pension and Fund are the steps of the fixed-term formulas. Sharing works out
each top-up from the member's cost lines. The search for a budget's level adds up those same lines, so the
top-ups come to exactly the cost that it found.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._sheets.styles import BODY, PERCENT, YEARS
from xlpension._sheets.tables import Column, TablePage, numeric
from xlpension._top_ups.model.sharing import Sharing
from xlpension._top_ups.studies.trend import shares_of_transfer
from xlpension._top_ups.templates.member_list import without_zeros
from xlpension._top_ups.templates.schedule import data
from xlpension._top_ups.templates.schedule.members import CAPACITY, MADE_UP, for_each_member, padded
from xlpension._top_ups.working import steps
from xlpension._top_ups.working.cost_lines import rounded_top_up
from xlpension._top_ups.working.paying_steps import top_up_step
from xlpension._top_ups.working.pension_steps import pension_steps

ID_COLUMN = Column("shown_id", "Member ID", "", BODY, padded(MADE_UP["member_id"]), "{member_id}", width=17)
_AT_RETIREMENT = "Amounts are in the money of each member's retirement date."


class Workings(NamedTuple):
    """The four sheets, in the order of their tabs."""

    data: TablePage
    pension: TablePage
    fund: TablePage
    sharing: TablePage


def tables(sharing: Sharing) -> Workings:
    comparison = sharing.comparison
    pension = [ID_COLUMN, *map(for_each_member, pension_steps(comparison))]
    # No column of Fund is named. all_level_before is the Sharing sheet's copy, which has 0 in spare rows.
    unnamed = [replace(column, name=None) for column in steps.fund_steps(comparison)]
    fund = [ID_COLUMN, *map(for_each_member, unnamed)]
    return Workings(
        data.table(),
        TablePage("Pension", "Working 2: the pension given up", _AT_RETIREMENT, pension),
        TablePage("Fund", "Working 3: the fund without a top-up", _AT_RETIREMENT, fund),
        _sharing_table(sharing),
    )


def _sharing_table(sharing: Sharing) -> TablePage:
    comparison = sharing.comparison
    cost_lines = [
        numeric("from", "Cost curve: starts at", "level before", PERCENT, "all_level_before").of(
            comparison.level_with(0.0), "{level_before}"
        ),
        *steps.cost_line_steps(comparison),
    ]
    outcome = [
        top_up_step(sharing, rounded_top_up("level", "{from}", "{slope}", "{taxed_from}", "{tax_slope}")),
        *steps.outcome_steps(comparison, sharing.top_up),
        steps.on_level_step(sharing.top_up),
    ]
    columns = [
        ID_COLUMN,
        # The total cost does arithmetic on the whole of each of these columns, so a spare row holds 0.
        *(without_zeros(for_each_member(column, spare=0.0)) for column in cost_lines),
        *map(for_each_member, outcome),
        *_chart_columns(sharing),
    ]
    introduction = (
        "A top-up rises in a straight line with the level, from the member's level before, and more steeply "
        "from the level at which tax starts. It is then put back in, to show the level that it reaches."
    )
    return TablePage("Sharing", "Working 4: the top-up", introduction, columns)


def _chart_columns(sharing: Sharing) -> list[Column]:
    """The points of the chart on the Results sheet.

    Text would spoil a scatter chart's axis, so a row with no point of its own draws the highest one again.
    """
    members = sharing.comparison.members
    shares = shares_of_transfer(members.transfer_value, sharing.top_up)
    peak = int(np.argmax(shares))
    has_point = "IF({usable}=1,{transfer_value}>0,FALSE)"
    note = "spare rows repeat the peak"

    def with_peak_repeated(values: Floats) -> Floats:
        return np.pad(values, (0, CAPACITY - len(values)), constant_values=values[peak])

    return [
        numeric("chart_years", "Chart: years", note, YEARS).of(
            with_peak_repeated(members.years_to_retirement),
            f"IF({has_point},{{years_to_retirement}},peak_years)",
        ),
        numeric("chart_share", "Chart: top-up", note, PERCENT).of(
            with_peak_repeated(shares), f"IF({has_point},{{top_up}}/{{transfer_value}},peak_share)"
        ),
    ]
