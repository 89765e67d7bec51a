"""How the top-ups are paid, and the employer's cash in each year."""

import math
from typing import Any

import numpy as np

from xlpension._base.plurals import counted
from xlpension._base.quantity import short_percent
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.charts import Axis, Source, add_columns
from xlpension._sheets.record_page import as_run_page
from xlpension._sheets.styles import BODY, COUNT, DECISION, MONEY, NOTE, PROJECTED, TOTAL
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.cents import limits
from xlpension._top_ups.model.sharing import total
from xlpension._top_ups.model.words import for_how_long
from xlpension._top_ups.report.curves import Curves
from xlpension._top_ups.report.studies import layout
from xlpension._top_ups.studies.employer import yearly_cash


class WaysToPayPage:
    def __init__(self, run: Run) -> None:
        self.run, self.years = run, yearly_cash(run.sharing)
        self.cash, self.lump_sums = round(math.fsum(each.cash for each in self.years), 2), self.years[0].cash
        (floor, cap), top_up = limits(run.assumptions), run.sharing.top_up
        self.at_floor, self.at_cap = (top_up == floor) & (floor > 0), top_up == cap

    @property
    def finding(self) -> str:
        run, last = self.run, self.years[-1].year
        if last:
            at_once = f"{layout.money(run, self.lump_sums)} at the transfer, and " * bool(self.lump_sums)
            later = f"{layout.money(run, self.cash - self.lump_sums)} as extra contributions"
            return (
                f"The employer pays {at_once}{later} over {counted(last, 'year')}, if nobody "
                f"leaves{self._sooner}."
            )
        held = [
            f"{counted(int(who.sum()))} at the {limit}"
            for who, limit in ((self.at_floor, "floor"), (self.at_cap, "cap"))
            if who.any()
        ]
        paid = f"The employer pays {layout.money(run, self.lump_sums)} at the transfer"
        return paid + (f", with {' and '.join(held)}." if held else ".")

    @property
    def _sooner(self) -> str:
        return " sooner than the run assumes" * (self.run.assumptions.leaving_after is not None)

    def write(self, book: Book, status: Formula, _: Curves) -> None:
        assumptions, width = (
            self.run.assumptions,
            layout.money_width(max(self.cash, self.run.sharing.total_shortfall)),
        )
        about = "The Schedule sheet has each member's figures."
        if assumptions.pays_over_time:
            about = (
                f"Extra contributions are a share of pay, paid monthly {for_how_long(assumptions)}. They "
                f"stop if the member leaves. {about}"
            )
        widths = [30, 10, *[width + 1] * (3 if assumptions.exits else 2)]
        sheet = as_run_page(book, "Ways to pay", widths, "How the top-ups are paid", about, status)
        sheet.paragraph(self.finding, DECISION)
        rows = self._parts()
        sheet.skip()
        first = sheet.headings("Part", "Members", "Worth at the transfer") + 1
        for at, (label, who, worth) in enumerate(rows):
            style = BODY if at else TOTAL
            sheet.add(
                Cell(label, style),
                Cell(int(np.count_nonzero(who)), style.number(COUNT)),
                Cell(worth, style.number(MONEY)),
            )
        if len(self.years) > 1:
            self._add_years(sheet)
            return
        labels, worths = (
            Source(sheet.reference(at + 1, first, sheet.next_row - 1), [each[at] for each in rows])
            for at in (0, 2)
        )
        title = f"The shortfall to the target is {layout.money(self.run, self.run.sharing.total_shortfall)}"
        sheet.skip()
        add_columns(
            sheet,
            title,
            labels,
            {"Worth": worths},
            ("", Axis("Worth at the transfer", COUNT, 0)),
            layout.CHART_ROWS,
        )

    def _parts(self) -> list[tuple[Any, ...]]:
        """Each one's label, its members and its worth."""
        sharing, assumptions, top_up = self.run.sharing, self.run.assumptions, self.run.sharing.top_up
        paid, rows = sharing.split, [("All top-ups", top_up > 0, sharing.total)]
        if assumptions.pays_over_time:
            rows.append(
                ("Paid as extra contributions", paid.extra_rate > 0, round(sharing.total - self.lump_sums, 2))
            )
            rows.append(("Paid as lump sums", paid.lump_sum > 0, self.lump_sums))
        if assumptions.minimum_top_up:
            rows.append(("Top-ups at the floor", self.at_floor, total(top_up[self.at_floor])))
        if assumptions.maximum_top_up is not None:
            rows.append(("Top-ups at the cap", self.at_cap, total(top_up[self.at_cap])))
        return [*rows, ("Shortfall to the target", sharing.shortfall > 0, sharing.total_shortfall)]

    def _add_years(self, sheet: Sheet) -> None:
        columns = {f"If nobody leaves{self._sooner}": [each.cash for each in self.years]}
        if self.run.assumptions.exits:
            columns["Expected, after exits"] = [each.expected for each in self.years]
        names = [str(each.year) if each.year else "Now" for each in self.years]
        peak = max(self.years[1:], key=lambda each: each.cash)
        # The chart comes first, and reads the rows that follow it. Lump sums would dwarf the rest.
        first = sheet.next_row + layout.CHART_ROWS + 4
        last = first + len(names) - 1
        heights = {
            label: Source(sheet.reference(at, first + 1, last), each[1:])
            for at, (label, each) in enumerate(columns.items(), 3)
        }
        prices = self.run.assumptions.price_rise
        columns[f"{next(iter(columns))}, in today's money"] = [
            each.in_todays_money(prices) for each in self.years
        ]
        sheet.skip()
        add_columns(
            sheet,
            f"Extra contributions are highest in year {peak.year}, at {layout.money(self.run, peak.cash)}",
            Source(sheet.reference(1, first + 1, last), names[1:]),
            heights,
            ("Year after the transfer", Axis("Cash, in that year's money", COUNT, 0)),
            layout.CHART_ROWS,
        )
        sheet.section("The employer's cash for the top-ups")
        sheet.headings("Year after the transfer", "Members", *columns)
        for name, year, *amounts in zip(names, self.years, *columns.values(), strict=True):
            sheet.add(
                Cell(name),
                Cell(year.members, BODY.number(COUNT)),
                *(Cell(each, BODY.number(PROJECTED if year.year else MONEY)) for each in amounts),
            )
        sums = (
            Formula(f"SUM({sheet.reference(at, first, last)})", math.fsum(each))
            for at, each in enumerate(columns.values(), 3)
        )
        sheet.figures("All years", [None, *sums], PROJECTED, TOTAL)
        sheet.paragraph(
            "Now is the lump sums. No amount is discounted for the fund's return, so no sum is a worth. "
            f"The last column takes off a rise in prices of {short_percent(prices)} a year, to the middle "
            "of each year.",
            NOTE,
        )
