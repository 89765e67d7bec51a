"""The cost under each way of estimating tax."""

from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.record_page import as_run_page
from xlpension._sheets.styles import BODY, DECISION, MONEY, NOTE, PERCENT, TOTAL, fixed
from xlpension._sheets.tables import TablePage, numeric
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report.curves import Curves
from xlpension._top_ups.report.studies import layout

_FUTURE = (
    "Future rates follow the paper. The lump sum is taxed at the average rate on the final salary, and the "
    "pension midway between the average rates on its first and last years. The bands never rise and there is "
    "no other income, so these rates tend to be too high."
)


class TaxPage(layout.StudyPage):
    is_of_fair_share = True
    by_member: TablePage

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.cases = run.studies.tax_methods
        self.labels = run.tax.study_labels()
        columns = [
            numeric(method, self.labels[method], "top-up", MONEY).of(case.top_up)
            for method, case in self.cases.items()
        ]
        if future := self.cases.get("future"):
            on_pension = numeric("future_pension", "Future tax on the pension", "α", PERCENT)
            on_lump_sum = numeric("future_lump_sum", "Future tax on the lump sum", "β", PERCENT)
            columns += [on_pension.of(future.pension_tax_rate), on_lump_sum.of(future.lump_sum_tax_rate)]
        self.by_member = layout.by_member(run, "Tax by member", "Top-ups under each tax method", columns)

    def write(self, book: Book, status: Formula, curves: Curves) -> None:
        widths = [30, 11, 11, *layout.outcome_widths(self.run, list(self.cases.values()))]
        about = "Both benefits are compared after tax, so the rates that are assumed move the cost."
        sheet = as_run_page(book, "Tax", widths, "How tax is estimated", about, status)
        sheet.paragraph(self._verdict(), DECISION)
        self._add_methods(sheet)
        sheet.skip()
        trends = {self.labels[method]: case.trend for method, case in self.cases.items()}
        curves.draw(sheet, "Top-ups under each tax method", trends, layout.CHART_ROWS + 3)
        if "future" in self.cases:
            self._add_table_of_future_rates(sheet)

    def _verdict(self) -> str:
        taxed_costs = [case.cost for method, case in self.cases.items() if method != "none"]
        untaxed = self.cases["none"]
        largest_change = fixed(float(abs(untaxed.top_up - self.run.fair.top_up).max()), 0)
        return (
            f"The ways of estimating tax cost {layout.span(taxed_costs)}. Leaving tax out would give "
            f"{fixed(untaxed.cost, 0)}, and change a member's top-up by as much as {largest_change}."
        )

    def _add_methods(self, sheet: Sheet) -> None:
        has_pension = self.run.pension.before_tax > 0
        sheet.skip()
        means = ("Mean tax on the pension", f"Mean tax on {self.run.tax.taxed_cash_noun}")
        sheet.headings("Method", *means, *layout.outcome_headings(self.run))
        for method, case in self.cases.items():
            style = TOTAL if method == "own" else BODY
            # The mean is among those who have a pension, unless nobody has one.
            on_pensions = case.pension_tax_rate[has_pension] if has_pension.any() else case.pension_tax_rate
            sheet.add(
                Cell(self.labels[method], style),
                Cell(float(on_pensions.mean()), style.number(PERCENT)),
                Cell(float(case.lump_sum_tax_rate.mean()), style.number(PERCENT)),
                *layout.outcome_cells(self.run, self.by_member, method, case, style),
            )

    def _add_table_of_future_rates(self, sheet: Sheet) -> None:
        assumptions = self.run.assumptions
        table = self.run.tax_table
        note = f"{table.source} {_FUTURE}"
        if assumptions.life_tables:
            note += f" Here a pension for life is taken to last {assumptions.payout_years:g} years."
        if any(period.pension_increase != assumptions.pension_increase for period in assumptions.periods):
            note += " For these rates, all of a pension is taken to rise by pension_increase."
        sheet.section("The tax table")
        sheet.paragraph(note, NOTE)
        sheet.figure_headings("Yearly income from", "Rate")
        for threshold, rate in zip(table.thresholds, table.rates, strict=True):
            sheet.add(Cell(threshold, BODY.number(MONEY)), Cell(rate, BODY.number(PERCENT)))
