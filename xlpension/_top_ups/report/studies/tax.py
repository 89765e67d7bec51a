"""The cost under each way of estimating tax."""

from xlpension._base.quantity import short_percent
from xlpension._sheets.book import Book, Cell, Formula
from xlpension._sheets.record_page import as_run_page
from xlpension._sheets.styles import BODY, DECISION, MONEY, NOTE, PERCENT, TOTAL, fixed
from xlpension._sheets.tables import numeric
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.assumptions import TAX_RATES
from xlpension._top_ups.model.members import anyone_has
from xlpension._top_ups.report.curves import Curves
from xlpension._top_ups.report.studies import layout
from xlpension._top_ups.studies.tax_methods import DESCRIPTIONS, tax_methods

_FUTURE = (
    "Future rates follow the paper. The lump sum is taxed at the average rate on the final salary, and the "
    "pension midway between the average rates on its first and last years. The bands never rise and there is "
    "no other income, so these rates tend to be too high."
)


class TaxPage:
    def __init__(self, run: Run) -> None:
        self.run, self.cases = run, tax_methods(run.sharing, run.tax_table)
        columns = [
            numeric(name, self._label(name), "top-up", MONEY).of(case.top_up)
            for name, case in self.cases.items()
        ]
        if future := self.cases.get("future"):
            columns += [
                numeric("future_pension", "Future tax on the pension", "α", PERCENT).of(
                    future.pension_tax_rate
                ),
                numeric("future_lump_sum", "Future tax on the lump sum", "β", PERCENT).of(
                    future.lump_sum_tax_rate
                ),
            ]
        self.by_member = layout.by_member(run, "Tax by member", "Top-ups under each tax method", columns)

    def _label(self, method: str) -> str:
        assumptions, members = self.run.assumptions, self.run.roster.members
        has_own = any(anyone_has(getattr(members, name)) for name in TAX_RATES)
        if method == "own" and assumptions.has_tax_tables:
            return "Tables and own rates, as run" if has_own else "The tax tables, as run"
        if method == "own" and not has_own:
            return "The assumed rates, as run"
        if method == "constant" and assumptions.has_tax_tables:
            return "Flat rates of " + " and ".join(
                short_percent(getattr(assumptions, name)) for name in TAX_RATES
            )
        return DESCRIPTIONS[method]

    def write(self, book: Book, status: Formula, curves: Curves) -> None:
        widths = [30, 11, 11, *layout.outcome_widths(self.run, list(self.cases.values()))]
        about = "Both benefits are compared after tax, so the rates that are assumed move the cost."
        sheet = as_run_page(book, "Tax", widths, "How tax is estimated", about, status)
        taxed = [case.cost for name, case in self.cases.items() if name != "none"]
        untaxed = self.cases["none"]
        most = float(abs(untaxed.top_up - self.run.sharing.top_up).max())
        sheet.paragraph(
            f"The ways of estimating tax cost {layout.span(taxed)}. Leaving tax out would give "
            f"{fixed(untaxed.cost, 0)}, and change a member's top-up by as much as {fixed(most, 0)}.",
            DECISION,
        )
        sheet.skip()
        has_pension = self.run.sharing.comparison.pension.before_tax > 0
        lump_sum = "the fund's cash" if self.run.assumptions.has_tax_tables else "the lump sum"
        means = ("Mean tax on the pension", f"Mean tax on {lump_sum}")
        sheet.headings("Method", *means, *layout.outcome_headings(self.run))
        for name, case in self.cases.items():
            style = TOTAL if name == "own" else BODY
            rates = (case.pension_tax_rate[has_pension | ~has_pension.any()], case.lump_sum_tax_rate)
            sheet.add(
                Cell(self._label(name), style),
                *(Cell(float(each.mean()), style.number(PERCENT)) for each in rates),
                *layout.outcome_cells(self.run, self.by_member, name, case, style),
            )
        sheet.skip()
        trends = {self._label(name): case.trend for name, case in self.cases.items()}
        curves.draw(sheet, "Top-ups under each tax method", trends, layout.CHART_ROWS + 3)
        if "future" not in self.cases:
            return
        table = self.run.tax_table
        sheet.section("The tax table")
        note = f"{table.source} {_FUTURE}"
        if self.run.assumptions.life_tables:
            note += f" Here a pension for life is taken to last {self.run.assumptions.payout_years:g} years."
        if any(
            each.pension_increase != self.run.assumptions.pension_increase
            for each in self.run.assumptions.periods
        ):
            note += " For these rates, all of a pension is taken to rise by pension_increase."
        sheet.paragraph(note, NOTE)
        sheet.figure_headings("Yearly income from", "Rate")
        for floor, rate in zip(table.thresholds, table.rates, strict=True):
            sheet.add(Cell(floor, BODY.number(MONEY)), Cell(rate, BODY.number(PERCENT)))
