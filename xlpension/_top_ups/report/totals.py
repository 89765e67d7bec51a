"""The page of totals by years to retirement and by group."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import start_page
from xlpension._sheets.self_check import withheld
from xlpension._sheets.styles import BODY, BODY_WRAPPED, COUNT, HEADING, MONEY, PERCENT, TOTAL, Style
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report.member_sheets import holding_format

_BAND_YEARS = 5
# The columns that are summed: members, members helped, transfer values and top-ups.
_SUMMED_COLUMNS = "CDEF"
# What one member adds to each of those columns, in a formula.
_SUMMED_FOR_EACH_MEMBER = ("1", "(all_top_up>0)", "all_transfer_value", "all_top_up")


@dataclass(frozen=True)
class Subtotal:
    """The totals of some members. `label` is a group's name, or the years at which a band starts."""

    label: str | int
    members: int
    helped: int
    transfer: float
    top_up: float


def by_band(run: Run) -> list[Subtotal]:
    """A subtotal for each band of years to retirement, up to the last that has a member."""
    starts = run.members.years_to_retirement // _BAND_YEARS * _BAND_YEARS
    return [
        _subtotal(run, start, np.flatnonzero(starts == start).tolist())
        for start in range(0, int(starts.max()) + 1, _BAND_YEARS)
    ]


def by_group(run: Run) -> list[Subtotal]:
    rows = defaultdict(list)
    for row, group in enumerate(run.roster.group_labels):
        rows[group].append(row)
    return [
        _subtotal(run, group, rows[group]) for group in sorted(rows, key=lambda name: (name.lower(), name))
    ]


def _subtotal(run: Run, label: str | int, rows: list[int]) -> Subtotal:
    top_up = run.top_up[rows]
    helped = int(np.count_nonzero(top_up))
    return Subtotal(label, len(rows), helped, math.fsum(run.holding[rows]), math.fsum(top_up))


def write(
    book: Book, status: Formula, bands: Sequence[Subtotal], groups: Sequence[Subtotal], run: Run
) -> None:
    money_width = max(17, len(f"{sum(band.transfer + band.top_up for band in bands) * 10:,.2f}"))
    sheet = book.add_sheet("Totals", [8, 10, 11, 11, money_width, money_width, 11, 10])
    introduction = "Who receives the top-ups. Amounts are at the date of the transfer."
    start_page(sheet, "Where the money goes", introduction, status)
    sheet.section("By years to retirement")
    _add_table(sheet, [Cell(text, HEADING.right()) for text in ("From", "To under")], bands, "band", run)
    sheet.section("By group")
    _add_table(sheet, [Cell("Group", HEADING, span=2)], groups, "group", run)


def _add_table(
    sheet: Sheet, label_headings: Sequence[Cell], subtotals: Sequence[Subtotal], prefix: str, run: Run
) -> None:
    """`prefix` starts the defined names of the table's totals, which the checks read."""
    holding = run.words.holding
    headings = (
        "Members",
        "Members helped",
        f"{holding.capitalize()}s",
        "Top-ups",
        f"As % of {holding}s",
        "Share of the cost",
    )
    sheet.add(*label_headings, *(Cell(heading, HEADING.right()) for heading in headings))
    whole = Subtotal(
        "All members",
        members=sum(subtotal.members for subtotal in subtotals),
        helped=sum(subtotal.helped for subtotal in subtotals),
        transfer=sum(subtotal.transfer for subtotal in subtotals),
        top_up=sum(subtotal.top_up for subtotal in subtotals),
    )
    first = sheet.next_row
    for subtotal in subtotals:
        row = sheet.next_row
        if isinstance(subtotal.label, str):
            labels = [Cell(subtotal.label, BODY_WRAPPED, span=2)]
            # SUMIFS would take * and ? in a group's name as wildcards, and ignore its case.
            belongs = f"EXACT(all_group,$A{row})"
        else:
            labels = [Cell(subtotal.label + edge, BODY.number(COUNT)) for edge in (0, _BAND_YEARS)]
            belongs = f"(all_years_to_retirement>=$A{row})*(all_years_to_retirement<$B{row})"
        sums = [withheld(f"SUMPRODUCT({belongs}*{factor})") for factor in _SUMMED_FOR_EACH_MEMBER]
        sheet.add(*labels, *_figures(run, row, sums, subtotal, whole, BODY))
    row = sheet.next_row
    sums = [f"SUM({letter}{first}:{letter}{row - 1})" for letter in _SUMMED_COLUMNS]
    sheet.add(Cell(whole.label, TOTAL, span=2), *_figures(run, row, sums, whole, whole, TOTAL))
    sheet.name(f"{prefix}_members", sheet.reference(3, row))
    sheet.name(f"{prefix}_top_up", sheet.reference(6, row))


def _figures(
    run: Run, row: int, sums: Sequence[str], part: Subtotal, whole: Subtotal, style: Style
) -> list[Cell]:
    """A row's four sums, whose formulas are `sums`, and then its top-ups as two shares."""
    members, helped, transfer, top_up = sums

    def share_of(divisor: str, amount: float) -> Cell:
        share = Formula(f'IF({divisor}>0,F{row}/{divisor},"n/a")', part.top_up / amount if amount else "n/a")
        return Cell(share, style.number(PERCENT))

    return [
        Cell(Formula(members, part.members), style.number(COUNT)),
        Cell(Formula(helped, part.helped), style.number(COUNT)),
        Cell(Formula(transfer, part.transfer), style.number(holding_format(run))),
        Cell(Formula(top_up, part.top_up), style.number(MONEY)),
        share_of(f"E{row}", part.transfer),
        share_of("total_top_up", whole.top_up),
    ]
