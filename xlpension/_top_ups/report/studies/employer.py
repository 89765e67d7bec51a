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
from xlpension._top_ups.model.words import on_expenses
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

_COLUMNS_IF_MEMBERS_PAY = {
    "members_pay_old": ("Members pay", "old scheme"),
    "members_pay_new": ("Members pay", "new fund"),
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
        if run.assumptions.compares_member_rates:
            headings = headings | _COLUMNS_IF_MEMBERS_PAY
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
        return f"The conversion costs {self._less_or_more('saving')} than keeping the old scheme"

    def _less_or_more(self, name: str) -> str:
        saving = self.totals[name]
        return f"{layout.money(self.run, abs(saving))} {'less' if saving >= 0 else 'more'}"

    @property
    def finding(self) -> str:
        rate = short_percent(self.run.assumptions.valuation_discount)
        text = f"{self._verdict}, with the top-ups and all future service, valued at {rate}."
        if self.run.assumptions.compares_member_rates:
            text += f" Without what members pay, it costs the employer {self._less_or_more('own_saving')}."
        liability = layout.money(self.run, self.totals["projected_liability"])
        return f"{text} The old scheme's liability by projected unit is {liability}."

    def write(self, book: Book, status: Formula, curves: Curves) -> None:
        old_cost = self.totals["projected_liability"] + self.totals["future_service"]
        money = layout.money_width(max(old_cost, old_cost - self.totals["saving"]))
        about = (
            "Values at the transfer, discounted at "
            f"{short_percent(self.run.assumptions.valuation_discount)}, for present members. Benefits are "
            "before tax and commutation. Both sides include what members pay themselves. "
            f"{on_expenses(self.run.assumptions)}"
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
        if self.run.assumptions.compares_member_rates:
            self._add_own_cost(sheet, old_total, new_total)
        sheet.skip()
        labels = Source(f"Employer!$B${heading_row}:$C${heading_row}", sides)
        axes = ("", Axis("Value at the transfer", COUNT, 0))
        add_columns(sheet, self._verdict, labels, heights, axes, layout.CHART_ROWS - 2, stacked=True)

    def _add_own_cost(self, sheet: Sheet, old_total: float, new_total: float) -> None:
        """Take the members' own contributions off the totals, which are in the row above."""
        members_old = self.sums["members_pay_old"]
        members_new = self.sums["members_pay_new"]
        row = sheet.add(
            Cell("Of that, members pay"),
            self._total("members_pay_old"),
            self._total("members_pay_new"),
            _change(sheet.next_row, members_old, members_new, BODY),
        )
        old = old_total - members_old
        new = new_total - members_new
        sheet.add(
            Cell("The employer's own cost", TOTAL),
            Cell(Formula(f"B{row - 1}-B{row}", old), TOTAL.number(PROJECTED)),
            Cell(Formula(f"C{row - 1}-C{row}", new), TOTAL.number(PROJECTED)),
            _change(sheet.next_row, old, new, TOTAL),
        )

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
        if self.run.paid_out is not None:
            yield "The past service of both sides is after any money already paid out."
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
