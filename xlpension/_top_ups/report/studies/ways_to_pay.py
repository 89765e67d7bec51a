"""How the top-ups are paid, and the employer's cash in each year."""

import math

import numpy as np

from xlpension._base.plurals import counted
from xlpension._base.quantity import short_percent
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.charts import Axis, Source, add_columns
from xlpension._sheets.record_page import as_run_page
from xlpension._sheets.styles import BODY, COUNT, DECISION, MONEY, NOTE, PROJECTED, TOTAL
from xlpension._top_ups.job.paying import WAYS_TO_PAY_SHEET, Part
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.cents import limits
from xlpension._top_ups.model.sharing import total
from xlpension._top_ups.model.words import for_how_long
from xlpension._top_ups.report.curves import Curves
from xlpension._top_ups.report.studies import layout

# A blank row above the chart, and below it a section's two rows and the headings, come before the first year.
_ROWS_AROUND_CHART = 4
_FIRST_CASH_COLUMN = 3


class WaysToPayPage(layout.StudyPage):
    topic = layout.ON_THE_DECISION

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.years = run.studies.yearly_cash
        at_the_transfer, *self.later_years = self.years
        self.lump_sums = at_the_transfer.cash
        self.all_cash = round(math.fsum(year.cash for year in self.years), 2)
        floor, cap = limits(run.assumptions)
        self.at_floor = (run.top_up == floor) & (floor > 0)
        self.at_cap = run.top_up == cap

    @classmethod
    def applies_to(cls, run: Run) -> bool:
        return WAYS_TO_PAY_SHEET in run.paying.sheets

    @property
    def finding(self) -> str:
        at_once = f"{layout.money(self.run, self.lump_sums)} at the transfer"
        if self.later_years:
            later = f"{layout.money(self.run, self.all_cash - self.lump_sums)} as extra contributions"
            paid = f"{at_once}, and {later}" if self.lump_sums else later
            years = counted(len(self.later_years), "year")
            return f"The employer pays {paid} over {years}, if {self._nobody_leaves}."
        at_limits = []
        if self.at_floor.any():
            at_limits.append(f"{counted(int(self.at_floor.sum()))} at the floor")
        if self.at_cap.any():
            at_limits.append(f"{counted(int(self.at_cap.sum()))} at the cap")
        if at_limits:
            return f"The employer pays {at_once}, with {' and '.join(at_limits)}."
        return f"The employer pays {at_once}."

    @property
    def _nobody_leaves(self) -> str:
        if self.run.assumptions.leaving_after is None:
            return "nobody leaves"
        return "nobody leaves sooner than the run assumes"

    def write(self, book: Book, status: Formula, curves: Curves) -> None:
        assumptions = self.run.assumptions
        about = "The Schedule sheet has each member's figures."
        if self.run.paying.is_over_time:
            about = (
                f"Extra contributions are a share of pay, paid monthly {for_how_long(assumptions)}. They "
                f"stop if the member leaves. {about}"
            )
        money = layout.money_width(max(self.all_cash, self.run.total_shortfall)) + 1
        widths = [30, 10, money, money, money] if assumptions.exits else [30, 10, money, money]
        sheet = as_run_page(book, WAYS_TO_PAY_SHEET, widths, "How the top-ups are paid", about, status)
        sheet.paragraph(self.finding, DECISION)
        parts = self._parts()
        sheet.skip()
        first = sheet.headings("Part", "Members", "Worth at the transfer") + 1
        for row, part in enumerate(parts, first):
            style = TOTAL if row == first else BODY
            sheet.add(
                Cell(part.label, style),
                Cell(int(np.count_nonzero(part.is_paid)), style.number(COUNT)),
                Cell(part.worth, style.number(MONEY)),
            )
        if self.later_years:
            self._add_years(sheet)
        else:
            self._add_chart_of_parts(sheet, parts, first)

    def _parts(self) -> list[Part]:
        """The rows of the first table, which starts with all the top-ups and ends with the shortfall."""
        run = self.run
        parts = [Part("All top-ups", run.top_up > 0, run.total), *run.paying.parts()]
        if run.assumptions.minimum_top_up:
            parts.append(Part("Top-ups at the floor", self.at_floor, total(run.top_up[self.at_floor])))
        if run.assumptions.maximum_top_up is not None:
            parts.append(Part("Top-ups at the cap", self.at_cap, total(run.top_up[self.at_cap])))
        return [*parts, Part("Shortfall to the target", run.shortfall > 0, run.total_shortfall)]

    def _add_chart_of_parts(self, sheet: Sheet, parts: list[Part], first: int) -> None:
        last = first + len(parts) - 1
        sheet.skip()
        add_columns(
            sheet,
            f"The shortfall to the target is {layout.money(self.run, self.run.total_shortfall)}",
            Source(sheet.reference(1, first, last), [part.label for part in parts]),
            {"Worth": Source(sheet.reference(3, first, last), [part.worth for part in parts])},
            ("", Axis("Worth at the transfer", COUNT, 0)),
            layout.CHART_ROWS,
        )

    def _add_years(self, sheet: Sheet) -> None:
        inflation = self.run.assumptions.price_rise
        if_nobody_leaves = f"If {self._nobody_leaves}"
        columns = {if_nobody_leaves: [year.cash for year in self.years]}
        if self.run.assumptions.exits:
            columns["Expected, after exits"] = [year.expected for year in self.years]
        labels = ["Now", *(str(year.year) for year in self.later_years)]
        # The chart comes first, and reads the rows that follow it.
        first = sheet.next_row + layout.CHART_ROWS + _ROWS_AROUND_CHART
        last = first + len(labels) - 1
        self._add_chart_of_years(sheet, labels, columns, first, last)

        columns[f"{if_nobody_leaves}, in today's money"] = [
            year.in_todays_money(inflation) for year in self.years
        ]
        sheet.section("The employer's cash for the top-ups")
        sheet.headings("Year after the transfer", "Members", *columns)
        for label, year, *amounts in zip(labels, self.years, *columns.values(), strict=True):
            # Only the lump sums of year 0 are known to the cent.
            shown = MONEY if year.year == 0 else PROJECTED
            figures = (Cell(amount, BODY.number(shown)) for amount in amounts)
            sheet.add(Cell(label), Cell(year.members, BODY.number(COUNT)), *figures)
        sums = (
            Formula(f"SUM({sheet.reference(column, first, last)})", math.fsum(amounts))
            for column, amounts in enumerate(columns.values(), _FIRST_CASH_COLUMN)
        )
        sheet.figures("All years", [None, *sums], PROJECTED, TOTAL)
        sheet.paragraph(
            "The row Now holds the lump sums. Nothing is discounted for the fund's return, so no total is a "
            f"present value. The last column takes off a rise in prices of {short_percent(inflation)} a "
            "year, to mid-year.",
            NOTE,
        )

    def _add_chart_of_years(
        self, sheet: Sheet, labels: list[str], columns: dict[str, list[float]], first: int, last: int
    ) -> None:
        """The chart leaves out the first row, since the lump sums would dwarf the rest."""
        heights = {
            heading: Source(sheet.reference(column, first + 1, last), amounts[1:])
            for column, (heading, amounts) in enumerate(columns.items(), _FIRST_CASH_COLUMN)
        }
        peak = max(self.later_years, key=lambda year: year.cash)
        sheet.skip()
        add_columns(
            sheet,
            f"Extra contributions are highest in year {peak.year}, at {layout.money(self.run, peak.cash)}",
            Source(sheet.reference(1, first + 1, last), labels[1:]),
            heights,
            ("Year after the transfer", Axis("Cash, in that year's money", COUNT, 0)),
            layout.CHART_ROWS,
        )
