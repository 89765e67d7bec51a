"""How well funded the transfer values were, by this model."""

from collections.abc import Callable

from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.charts import Axis, Series, add_scatter
from xlpension._sheets.record_page import as_run_page
from xlpension._sheets.styles import BODY, DECISION, HEADING, MONEY, NOTE, PERCENT, STRONG, TOTAL, fixed
from xlpension._sheets.tables import TablePage, numeric
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.tax_in_retirement import buys_annuity
from xlpension._top_ups.report.curves import YEARS_AXIS, Curves
from xlpension._top_ups.report.member_sheets import holding_format
from xlpension._top_ups.report.studies import layout
from xlpension._top_ups.report.studies.layout import percent
from xlpension._top_ups.studies.funding import Funding


class FundingPage(layout.StudyPage):
    by_member: TablePage

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.funding = run.studies.funding
        self.grid = run.studies.funding_grid
        holding_heading = "Frozen value" if run.assumptions.freezes else "Transferred"
        columns = [
            numeric("transfer", holding_heading, "T", holding_format(run)).of(run.holding),
            numeric("in_full", "Top-up to 100%", "u", MONEY).of(run.studies.top_ups_in_full),
            numeric("funded", "Funding level", "T / (T + u)", PERCENT).of(self.funding.by_member),
        ]
        self.by_member = layout.by_member(run, "Funding by member", "Each member's funding level", columns)

    def write(self, book: Book, status: Formula, curves: Curves) -> None:
        holding = self.run.words.holding
        about = (
            f"The funding level is T / (T + u): the {holding} as a share of what it takes to break even. "
            "Nobody counts as over 100%. It is not the level that the old fund's own valuation would give."
        )
        sheet = as_run_page(book, "Funding", [30, 22, 22, 22], f"What the {holding}s cover", about, status)
        overall = self.funding.overall
        finding = f"The {holding}s cover {percent(overall)} of what members need to break even."
        sheet.paragraph(finding, DECISION, lines=2)
        sheet.skip()
        holdings = round(float(self.run.holding.sum()), 2)
        sheet.add(Cell(f"{holding.capitalize()}s"), layout.total(self.by_member, "transfer", holdings))
        sheet.add(Cell("Top-ups to 100%"), layout.total(self.by_member, "in_full", self.funding.cost))
        sheet.add(Cell("Funding level", TOTAL), Cell(overall, TOTAL.number(PERCENT)))
        self._add_chart(sheet)
        self._add_grid(
            sheet, "The funding level on other assumptions", lambda funding: funding.overall, PERCENT
        )
        self._add_grid(sheet, "The top-ups to 100% on the same", lambda funding: funding.cost, MONEY)
        sheet.paragraph(self._note_on_the_grids(), NOTE)

    def _add_chart(self, sheet: Sheet) -> None:
        levels = self.funding.by_member
        points = Series("Members", self.by_member.source("years"), self.by_member.source("funded"), "points")
        title = f"Members are from {fixed(levels.min() * 100, 0)}% to {fixed(levels.max() * 100, 0)}% funded"
        sheet.skip()
        add_scatter(sheet, title, [points], YEARS_AXIS, Axis("Funding level", "0%", 0, 1), layout.CHART_ROWS)

    def _add_grid(
        self, sheet: Sheet, heading: str, figure_of: Callable[[Funding], float], shown: str
    ) -> None:
        sheet.section(heading)
        across = Cell("Member's own return less pension increases (b-a)", HEADING.right(), span=3)
        sheet.add(Cell(None, HEADING), across)
        gaps = (Cell(cell.return_gap, HEADING.number(PERCENT)) for cell in self.grid[0])
        sheet.add(Cell("Tax on the pension (α)", HEADING.right()), *gaps)
        for row in self.grid:
            figures = (Cell(figure_of(cell.funding), BODY.number(shown)) for cell in row)
            sheet.add(Cell(row[0].pension_tax_rate, STRONG.number(PERCENT)), *figures)

    def _note_on_the_grids(self) -> str:
        assumptions = self.run.assumptions
        sentences = ["In these two tables every member pays the same tax on the pension."]
        sentences += self.run.tax.one_rate_notes
        if buys_annuity(assumptions):
            sentences.append("The return in the annuity moves with the member's own.")
        if not assumptions.takes_transfer_values:
            sentences.append(f"The {self.run.words.holding}s are worked out again in each cell.")
        return " ".join(sentences)
