"""The Results and Top-ups sheets: the level and its cost, a chart, and each member's top-up."""

from collections.abc import Sequence

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Formula, Sheet
from xlpension._sheets.charts import Axis, Series, add_scatter
from xlpension._sheets.factors import Factor, add_results
from xlpension._sheets.page import or_no_answer, start_page
from xlpension._sheets.self_check import withheld
from xlpension._sheets.styles import BODY, COUNT, MONEY, PERCENT, YEARS, fixed
from xlpension._sheets.tables import Column, TablePage, numeric, strong
from xlpension._top_ups.model.sharing import Sharing
from xlpension._top_ups.studies.trend import shares_of_transfer
from xlpension._top_ups.templates.basis import NOTICE
from xlpension._top_ups.templates.member_list import add_filter_and_alarm, read
from xlpension._top_ups.templates.schedule.checks import STATUS
from xlpension._top_ups.templates.schedule.members import MADE_UP, MADE_UP_COUNT, for_each_member, padded
from xlpension._top_ups.templates.schedule.working import ID_COLUMN

_CHART_ROWS = 20


def write(book: Book, sharing: Sharing, chart_data: TablePage) -> None:
    """Add the Results sheet. `chart_data` is the sheet of working that has the chart's two columns."""
    sheet = book.add_page("Results", [30, 22, 46])
    introduction = (
        "A member's level is their provident fund at retirement as a share of the pension and gratuity that "
        "they give up, both after tax. It is reached only if the assumptions hold."
    )
    start_page(sheet, "Member top-ups", introduction, STATUS)
    sheet.paragraph(_sentence(sharing), styles.DECISION, lines=4)
    sheet.paragraph(NOTICE, styles.NOTICE, lines=2)
    sheet.skip()
    shares = shares_of_transfer(sharing.comparison.members.transfer_value, sharing.top_up)
    add_results(sheet, _key_figures(sharing, shares), withheld("{}"))
    sheet.skip()
    _add_chart(sheet, chart_data, float(shares.max()))


def _key_figures(sharing: Sharing, shares: Floats) -> list[Factor]:
    """`shares` has each top-up as a share of the member's transfer value. The highest is called the peak."""
    peak = int(np.argmax(shares))
    peak_years = float(sharing.comparison.members.years_to_retirement[peak])
    return [
        Factor("", "Level", PERCENT)
        .of(sharing.level, "level")
        .means("The target, or the most that the budget pays for"),
        Factor("total_top_up", "Cost of the top-ups", MONEY)
        .of(sharing.total, "ROUND(SUM(all_top_up),2)")
        .means("Paid in at the transfer"),
        Factor("", "Cost at the target", MONEY).of(sharing.total, "cost_at_target"),
        Factor("", "Budget", MONEY)
        .of("None set", 'IF(budget="","None set",budget)')
        .means("From Assumptions"),
        Factor("left_over", "Left over", MONEY).of("n/a", 'IF(budget="","n/a",ROUND(budget-total_top_up,2))'),
        Factor("member_count", "Members", COUNT).of(MADE_UP_COUNT, "COUNT(all_fault)"),
        Factor("members_helped", "Members helped", COUNT)
        .of(sharing.helped, 'IF(total_top_up>0,COUNTIF(all_top_up,">0"),0)')
        .means("The rest are at or above the level already"),
        Factor("largest_top_up", "Largest top-up", MONEY).of(sharing.largest, "MAX(all_top_up)"),
        Factor("peak_share", "Highest share of transfer value", PERCENT).of(
            shares[peak], "MAX(schedule_share)"
        ),
        Factor("peak_years", "That member's years to go", YEARS).of(
            peak_years, "IF(peak_share=0,0,INDEX(schedule_years,MATCH(peak_share,schedule_share,0)))"
        ),
    ]


def _add_chart(sheet: Sheet, chart_data: TablePage, peak_share: float) -> None:
    finding = Formula(
        'IFERROR("The highest top-up is "&FIXED(peak_share*100,0)&"% of transfer value","No answer")',
        f"The highest top-up is {fixed(peak_share * 100, 0)}% of transfer value",
    )
    points = Series("Members", chart_data.source("chart_years"), chart_data.source("chart_share"), "points")
    years_axis = Axis("Years to retirement (each point is a member)", "0", low=0)
    share_axis = Axis("Top-up as % of transfer value", "0%", low=0)
    sheet.paragraph(finding, styles.FINDING)
    add_scatter(sheet, "Top-ups by years to retirement", [points], years_axis, share_axis, _CHART_ROWS)


def write_top_ups(book: Book, sharing: Sharing, workings: Sequence[TablePage]) -> None:
    table = _top_ups_table(sharing)
    sheet = table.write(book, STATUS, workings)
    add_filter_and_alarm(sheet, table)


def _top_ups_table(sharing: Sharing) -> TablePage:
    comparison = sharing.comparison
    shares = shares_of_transfer(comparison.members.transfer_value, sharing.top_up)
    figures = [
        # Under its usual heading, xlpension allocate would take this sheet for a second list of members.
        numeric("shown_years", "Years to go", "to retirement", YEARS, "schedule_years").of(
            comparison.members.years_to_retirement, "{years_to_retirement}"
        ),
        numeric("shown_transfer", "Transfer value", "", MONEY).of(
            comparison.members.transfer_value, "{transfer_value}"
        ),
        strong(numeric("shown_top_up", "Top-up", "at the transfer", MONEY, "schedule_top_up")).of(
            sharing.top_up, "{top_up}"
        ),
        numeric("share", "Top-up as % of transfer value", "", PERCENT, "schedule_share").of(
            shares, 'IF({transfer_value}>0,{top_up}/{transfer_value},"n/a")'
        ),
        numeric("shown_before", "Level before", "", PERCENT, "schedule_level_before").of(
            comparison.level_with(0.0), "{level_before}"
        ),
        numeric("shown_after", "Level after", "", PERCENT, "schedule_level_after").of(
            comparison.level_with(sharing.top_up), "{level_after}"
        ),
    ]
    columns = [
        ID_COLUMN,
        Column("name", "Name", "", BODY, padded(MADE_UP["name"]), read("name"), width=26),
        Column("group", "Group", "", BODY, padded(MADE_UP["group"]), read("group")),
        *map(for_each_member, figures),
        Column("problem", "To mend", "", BODY, name="schedule_problem", width=62).of(
            padded([]), 'IF(N({fault})>0,"Row "&{row}&". "&INDEX(cures,{fault}),"")'
        ),
    ]
    introduction = "What each member is paid. To sort them, sort the Members sheet. The total is on Results."
    return TablePage("Top-ups", "Each member's top-up", introduction, columns)


def _sentence(sharing: Sharing) -> Formula:
    """The result in one sentence."""
    made_up = "The members are made up. "
    bring_every_fund = " members bring every fund to at least "
    of_the_pension = "% of the pension given up, after tax."
    formula = (
        f'IF(made_up_count>0,"{made_up}","")&"Top-ups of "&FIXED(total_top_up,2)&" in total for "'
        '&FIXED(members_helped,0)&" of the "&FIXED(member_count,0)'
        f'&"{bring_every_fund}"&FIXED(level*100,2)&"{of_the_pension}"'
    )
    as_shipped = (
        f"{made_up}Top-ups of {fixed(sharing.total, 2)} in total for {sharing.helped} of the "
        f"{MADE_UP_COUNT}{bring_every_fund}{fixed(sharing.level * 100, 2)}{of_the_pension}"
    )
    return or_no_answer(formula, as_shipped)
