"""The old scheme's cost to the employer, beside that of the fund and the top-ups."""

import math
from collections.abc import Iterator

from xlpension._base.quantity import short_percent
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.charts import Axis, Source, add_columns
from xlpension._sheets.record_page import as_run_page
from xlpension._sheets.styles import (
    BODY,
    COUNT,
    DECISION,
    MONEY,
    NOTE,
    PERCENT,
    PROJECTED,
    PROJECTED_CHANGE,
    TOTAL,
    Style,
)
from xlpension._sheets.tables import TablePage, numeric
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.assumptions import FOR_EXITS
from xlpension._top_ups.model.exits import CAUSES
from xlpension._top_ups.model.options import NOTHING
from xlpension._top_ups.report.curves import Curves
from xlpension._top_ups.report.member_sheets import holding_format
from xlpension._top_ups.report.studies import layout

# Each figure's heading and subheading on the sheet by member.
_COLUMNS = {
    "projected_liability": ("Liability", "projected unit"),
    "traditional_liability": ("Liability", "traditional unit"),
    "projected_next_year": ("Next year's cost", "projected unit"),
    "traditional_next_year": ("Next year's cost", "traditional unit"),
    "future_service": ("Future service", "old scheme"),
    "past_service": ("Past service", "conversion"),
    "fund_contributions": ("Contributions", "all years"),
    "lump_sums": ("Top-up", "lump sum"),
    "pay_next_year": ("Pay", "next year"),
    "fund_next_year": ("Contributions", "next year"),
}
_COLUMNS_IF_OVER_TIME = {
    "extra_contributions": ("Extra contributions", "all years"),
    "extra_next_year": ("Extra contributions", "next year"),
    "expected_top_up": ("Top-up", "after exits"),
}


class EmployerPage(layout.StudyPage):
    topic = layout.ON_THE_DECISION
    by_member: TablePage

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        cost = run.studies.employer_cost
        self.totals = cost.totals
        # The totals are rounded to the cent. These are not, so they equal what the sheet's SUMs give.
        self.sums = {name: math.fsum(amounts.tolist()) for name, amounts in cost.by_member.items()}
        headings = _COLUMNS | _COLUMNS_IF_OVER_TIME if run.paying.is_over_time else _COLUMNS
        self._formats = dict.fromkeys(headings, PROJECTED)
        self._formats |= {"lump_sums": MONEY, "past_service": holding_format(run)}
        columns = [
            numeric(name, heading, subheading, self._formats[name]).of(cost.by_member[name])
            for name, (heading, subheading) in headings.items()
        ]
        self.by_member = layout.by_member(
            run, "Employer by member", "The employer's cost for each member", columns
        )

    @property
    def _verdict(self) -> str:
        saving = self.totals["saving"]
        amount = layout.money(self.run, abs(saving))
        return (
            f"The conversion costs {amount} {'less' if saving >= 0 else 'more'} than keeping the old scheme"
        )

    @property
    def finding(self) -> str:
        rate = short_percent(self.run.assumptions.valuation_discount)
        return (
            f"{self._verdict}, with the top-ups and all future service, valued at {rate}. The old scheme's "
            f"liability by projected unit is {layout.money(self.run, self.totals['projected_liability'])}."
        )

    def write(self, book: Book, status: Formula, curves: Curves) -> None:
        old_cost = self.totals["projected_liability"] + self.totals["future_service"]
        money = layout.money_width(max(old_cost, old_cost - self.totals["saving"]))
        about = (
            "Values at the transfer, discounted at "
            f"{short_percent(self.run.assumptions.valuation_discount)}, for present members. Benefits are "
            "before tax and commutation. Both sides include what members pay themselves, and leave out "
            "expenses and insured benefits."
        )
        sheet = as_run_page(book, "Employer", [40, money, money, money], "The employer's side", about, status)
        sheet.paragraph(self.finding, DECISION)
        self._add_all_years(sheet)
        sheet.section("The old scheme's liability for past service")
        sheet.headings("Method", "Liability")
        sheet.add(Cell("Projected unit"), self._total("projected_liability"))
        sheet.add(Cell("Traditional unit"), self._total("traditional_liability"))
        self._add_next_year(sheet)
        if self.run.assumptions.exits and self.run.paying.is_over_time:
            sheet.section("The top-ups, valued at the fund's return as the budget is")
            sheet.figures("As run", [self.run.total], MONEY)
            sheet.add(Cell("Expected, as extra contributions stop on exits"), self._total("expected_top_up"))
        sheet.skip()
        for note in self._notes():
            sheet.paragraph(note, NOTE)

    def _total(self, *names: str) -> Cell:
        """The sum of these columns of the sheet by member, in the last one's number format."""
        text = "+".join(f"SUM({self.by_member.source(name).reference})" for name in names)
        value = math.fsum(self.sums[name] for name in names)
        return Cell(Formula(text, value), BODY.number(self._formats[names[-1]]))

    def _parts_of_all_years(self) -> dict[str, tuple[Cell, Cell]]:
        """Each part of the cost, under the old scheme and under the conversion."""
        total = self._total
        kept = "frozen benefits" if self.run.assumptions.freezes else "transfer values"
        top_ups = ["lump_sums", "extra_contributions"] if self.run.paying.is_over_time else ["lump_sums"]
        return {
            f"Past service: the liability, or {kept}": (total("projected_liability"), total("past_service")),
            "Future service: benefits, or contributions": (
                total("future_service"),
                total("fund_contributions"),
            ),
            "Top-ups": (Cell(0.0, BODY.number(PROJECTED)), total(*top_ups)),
        }

    def _add_all_years(self, sheet: Sheet) -> None:
        sheet.skip()
        sides = ["The old scheme", "The conversion"]
        heading_row = sheet.headings("All years", *sides, "Change")
        heights = {}
        old_total = new_total = 0.0
        for label, (old_cell, new_cell) in self._parts_of_all_years().items():
            old = float(old_cell.shown or 0)
            new = float(new_cell.shown or 0)
            row = sheet.add(Cell(label), old_cell, new_cell, _change(sheet.next_row, old, new, BODY))
            legend, _, _ = label.partition(":")
            heights[legend] = Source(f"Employer!$B${row}:$C${row}", [old, new])
            old_total += old
            new_total += new
        first = heading_row + 1
        last = sheet.next_row - 1
        sheet.add(
            Cell("In all", TOTAL),
            Cell(Formula(f"SUM(B{first}:B{last})", old_total), TOTAL.number(PROJECTED)),
            Cell(Formula(f"SUM(C{first}:C{last})", new_total), TOTAL.number(PROJECTED)),
            _change(sheet.next_row, old_total, new_total, TOTAL),
        )
        sheet.skip()
        labels = Source(f"Employer!$B${heading_row}:$C${heading_row}", sides)
        axes = ("", Axis("Value at the transfer", COUNT, 0))
        add_columns(sheet, self._verdict, labels, heights, axes, layout.CHART_ROWS - 2, stacked=True)

    def _add_next_year(self, sheet: Sheet) -> None:
        rows = {
            "Pay": "pay_next_year",
            "The old scheme, by projected unit": "projected_next_year",
            "The old scheme, by traditional unit": "traditional_next_year",
            "The fund's contributions": "fund_next_year",
        }
        if self.run.paying.is_over_time:
            rows["Extra contributions"] = "extra_next_year"
        sheet.section("Next year's cost")
        pay_row = sheet.headings("Next year", "Value", "Share of pay") + 1
        pay = self.sums["pay_next_year"]
        for label, name in rows.items():
            text = f'IF(B{pay_row}>0,B{sheet.next_row}/B{pay_row},"n/a")'
            share = Formula(text, self.sums[name] / pay if pay else "n/a")
            sheet.add(Cell(label), self._total(name), Cell(share, BODY.number(PERCENT)))

    def _notes(self) -> Iterator[str]:
        assumptions = self.run.assumptions
        yield (
            "Projected unit is past service on pay at leaving. Traditional unit is the same on pay so far, "
            f"revalued at {short_percent(assumptions.revaluation)} a year, as a leaver's would be. The "
            "comparison of all years uses projected unit."
        )
        yield self._note_on_exits()
        if self.run.paying.is_over_time:
            yield (
                "In the comparison, extra contributions are valued like every other cost. The budget "
                "values them at the fund's return, with no exits, so its total differs."
            )
        if assumptions.service_counted == "past":
            yield (
                "The top-ups count past service alone. This page counts future service and contributions too."
            )

    def _note_on_exits(self) -> str:
        assumptions = self.run.assumptions
        if not assumptions.exits:
            when = "before retirement" if assumptions.leaving_after is None else "sooner than the run assumes"
            return f"Nobody dies or leaves {when}. To allow for that, give an Exits table."
        paid = "; ".join(
            f"{cause}, {getattr(assumptions, name)}" for cause, name in zip(CAUSES, FOR_EXITS, strict=True)
        )
        deaths = "allows for its deaths" if assumptions.on_death == NOTHING else "allows for no deaths"
        return (
            f"Exits are from {assumptions.exits.source}, and change no top-up. What each is paid: {paid}. A "
            f"deferred pension {deaths} before retirement."
        )


def _change(row: int, old: float, new: float, style: Style) -> Cell:
    return Cell(Formula(f"C{row}-B{row}", new - old), style.number(PROJECTED_CHANGE))
