"""Each member's result, and the chart of them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from openpyxl.utils import get_column_letter

from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.charts import Series
from xlpension._sheets.page import start_page
from xlpension._sheets.self_check import withheld
from xlpension._sheets.sheet_data import Value
from xlpension._sheets.styles import BODY, FINE_PERCENT, MONEY, PERCENT, PROJECTED, TOTAL, YEARS, fixed
from xlpension._sheets.tables import (
    FIRST_ROW,
    MOST_TABLE_ROWS,
    WIDEST_TEXT,
    Column,
    TablePage,
    numeric,
    strong,
)
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.members import anyone_has
from xlpension._top_ups.model.words import for_how_long
from xlpension._top_ups.report.member_sheets import holding_format, id_column
from xlpension._top_ups.studies.trend import shares_of_transfer
from xlpension._top_ups.working import pension_steps

# The self-check reads the schedule too, so the schedule waits only for its checks of the working.
WORKING_FAILURES = "working_failures"
# The formula for the total of each column that has one.
_TOTALS = {
    "shown_transfer": "SUM(all_transfer_value)",
    "shown_top_up": "SUM(schedule_top_up)",
    "shown_lump_sum": "SUM(all_lump_sum)",
    "shown_to_minimum": "SUM(all_to_minimum)",
    "shown_shortfall": "SUM(all_shortfall)",
}


@dataclass(frozen=True)
class ShareChart:
    """The Summary's chart of top-ups as shares of transfer values, and the `finding` that heads it."""

    finding: Formula
    points: Series


def schedule_columns(run: Run) -> list[Column]:
    return [*_who(run), *_amounts(run), *_how_paid(run), *_levels(run), *_circumstances(run)]


def results_table(run: Run) -> TablePage:
    columns = schedule_columns(run)
    introduction = (
        f"What each member is paid. A level is the member's {run.words.fund} at retirement as a share of the "
        f"{run.words.pension}, both after tax and at the assumed return. The working is on the Pension, Fund "
        "and Top-up sheets."
    )
    return TablePage(
        "Schedule", "Member schedule", introduction, [_narrowed(_guarded(column)) for column in columns]
    )


def _who(run: Run) -> Iterator[Column]:
    roster = run.roster
    yield id_column(run)
    if roster.names is not None:
        yield Column("shown_name", "Name", "", BODY, roster.names, '{name}&""')
    if roster.groups is not None:
        yield Column("shown_group", "Group", "", BODY, roster.group_labels, '{group}&""')


def _amounts(run: Run) -> Iterator[Column]:
    years = numeric("shown_years", "Years to retirement", "", YEARS, "schedule_years")
    yield years.of(run.members.years_to_retirement, "{years_to_retirement}")
    pension = numeric("shown_db_value", run.words.pension.capitalize(), "at retirement", PROJECTED)
    yield pension.of(run.db_value, "{db_value}")
    holding = numeric(
        "shown_transfer", run.words.holding.capitalize(), "at the transfer", holding_format(run)
    )
    yield holding.of(run.holding, "{transfer_value}")
    top_up = numeric("shown_top_up", "Top-up", run.paying.when_valued, MONEY, "schedule_top_up")
    yield strong(top_up).of(run.top_up, "{top_up}")


def _how_paid(run: Run) -> Iterator[Column]:
    if run.paying.is_over_time:
        rate = numeric("shown_rate", "Extra rate of pay", for_how_long(run.assumptions), FINE_PERCENT)
        yield strong(rate).of(run.split.extra_rate, "{extra_rate}")
        lump_sum = numeric("shown_lump_sum", "Lump sum", "at the transfer", MONEY)
        yield strong(lump_sum).of(run.split.lump_sum, "{lump_sum}")
    if run.minimum is not None:
        to_minimum = numeric("shown_to_minimum", "For the legal minimum", "of the lump sum", MONEY)
        yield to_minimum.of(run.to_minimum, "{to_minimum}")
    if run.assumptions.has_way_to_pay:
        yield numeric("shown_shortfall", "Shortfall", "to the target", MONEY).of(run.shortfall, "{shortfall}")


def _levels(run: Run) -> Iterator[Column]:
    share = numeric("share", f"Top-up as % of {run.words.holding}", "", PERCENT, "schedule_share")
    yield share.of(_shares(run), 'IF({transfer_value}>0,{top_up}/{transfer_value},"n/a")')
    yield numeric("shown_before", "Level before", "", PERCENT).of(run.levels_before(), "{level_before}")
    yield numeric("shown_after", "Level after", "", PERCENT).of(run.levels_after(), "{level_after}")


def _circumstances(run: Run) -> Iterator[Column]:
    """Each of these columns is there only if it says something of some member."""
    members = run.members
    past_retirement = run.roster.past_retirement
    if past_retirement is not None and past_retirement.any():
        flags = ["Retiring now" if is_past else "" for is_past in past_retirement.tolist()]
        formula = f'IF({{age}}>{pension_steps.retirement_age(members)},"Retiring now","")'
        yield Column("late", "Past retirement age", "", BODY, flags, formula)
    if anyone_has(members.left):
        flags = ["Deferred" if is_deferred else "" for is_deferred in members.is_deferred.tolist()]
        yield Column("deferred", "Deferred", "", BODY, flags, 'IF({status}="Deferred",{status},"")')
    if pension_steps.has_own_ages(members):
        ages = pension_steps.retirement_age_step(run.comparison).values
        yield numeric("shown_age", "Retirement age", "", YEARS).of(ages, "{retires_at}")


def _is_text(column: Column) -> bool:
    return column.style.align == "left"


def _guarded(column: Column) -> Column:
    """The column, with any figures giving #N/A while the self-check of the working fails."""
    if _is_text(column):
        return column
    return replace(column, formula=withheld(str(column.formula), WORKING_FAILURES))


def _narrowed(column: Column) -> Column:
    """The column at the least width that holds it, so that the usual schedule is one page wide."""
    shown = column.style.number_format
    if _is_text(column):
        longest = max(len(str(text)) for text in (*column.values, *column.heading.split()))
        style = replace(column.style, wrap=longest > WIDEST_TEXT)
        return replace(column, style=style, width=min(max(longest + 1, 10), WIDEST_TEXT))
    if shown in (MONEY, PROJECTED):
        # An amount has room for ten times its total.
        total = fixed(np.asarray(column.values).sum(), 2 if shown == MONEY else 0)
        return replace(column, width=max(len(total) + 1, 13))
    if shown == PERCENT:
        largest = max((value for value in column.cells if isinstance(value, float)), default=0.0)
        return replace(column, width=max(len(f"{largest:.2%}") + 1, 9))
    return replace(column, width=10.5)


def write(
    book: Book,
    status: Formula,
    table: TablePage,
    workings: Sequence[TablePage],
    schedule_file: str | None,
    prints_whole: bool,
) -> None:
    """`schedule_file` names the CSV that holds the schedule, if it has too many members for a sheet."""
    if schedule_file:
        about = (
            f"A sheet holds at most {MOST_TABLE_ROWS:,} members, so the schedule is in {schedule_file}, "
            "beside this report."
        )
        start_page(book.add_sheet(table.sheet, [100]), table.title, about, status)
        return
    if prints_whole:
        sheet = table.write(book, status, workings)
    else:
        sheet = table.write_to_print_in_part(book, status, workings)
    sheet.worksheet.auto_filter.ref = (
        f"A{FIRST_ROW - 1}:{get_column_letter(len(table.columns))}{sheet.next_row - 1}"
    )
    _add_total(sheet, table)


def _add_total(sheet: Sheet, table: TablePage) -> None:
    cells = [Cell("All members", TOTAL)]
    for column in table.columns[1:]:
        total = None
        if column.key in _TOTALS:
            total = Formula(_TOTALS[column.key], math.fsum(np.asarray(column.values)))
        cells.append(Cell(total, TOTAL.number(column.style.number_format)))
    # The gap keeps the total out of the filter, and so out of any sort.
    sheet.skip()
    sheet.add(*cells)


def share_chart(run: Run, workings: Sequence[TablePage]) -> ShareChart:
    members, *_, top_ups = workings
    points = Series("Members", members.source("years_to_retirement"), top_ups.source("chart_share"), "points")
    return ShareChart(_highest_share(run), points)


def _highest_share(run: Run) -> Formula:
    holding = run.words.holding
    nobody = f"No member with a {holding} needs a top-up"
    text = (
        f'IF(MAX(schedule_share)=0,"{nobody}","The highest top-up is "&FIXED(MAX(schedule_share)*100,0)'
        f'&"% of {holding}, "&FIXED(INDEX(schedule_years,MATCH(MAX(schedule_share),schedule_share,0)),1)'
        '&" years from retirement")'
    )
    shares = [0.0 if isinstance(share, str) else share for share in _shares(run)]
    member = int(np.argmax(shares))
    if not shares[member]:
        return Formula(text, nobody)
    share = fixed(shares[member] * 100, 0)
    years = fixed(run.members.years_to_retirement[member], 1)
    return Formula(text, f"The highest top-up is {share}% of {holding}, {years} years from retirement")


def _shares(run: Run) -> list[Value]:
    """Each top-up as a share of the transfer value, or "n/a" for a member who has none."""
    shares = shares_of_transfer(run.holding, run.top_up)
    return ["n/a" if math.isnan(share) else share for share in shares.tolist()]
