"""How well funded the transfer values were, by this model."""

from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.charts import Axis, Series, add_scatter
from xlpension._sheets.record_page import as_run_page
from xlpension._sheets.styles import BODY, DECISION, HEADING, MONEY, NOTE, PERCENT, STRONG, TOTAL, fixed
from xlpension._sheets.tables import numeric
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.tax_in_retirement import buys_annuity
from xlpension._top_ups.report.curves import YEARS_AXIS, Curves
from xlpension._top_ups.report.member_sheets import holding_format
from xlpension._top_ups.report.studies import layout
from xlpension._top_ups.report.studies.layout import percent
from xlpension._top_ups.studies.funding import funding, funding_grid


class FundingPage:
    def __init__(self, run: Run) -> None:
        comparison = run.sharing.comparison
        self.funding, self.grid = funding(comparison), funding_grid(comparison)
        self.transfers, self.holding = float(run.holding.sum()), run.words.holding
        self.note = "In these two tables every member pays the same tax on the pension."
        if comparison.assumptions.has_tax_tables:
            self.note += " That takes the place of the income tax table, so no cell is the run itself."
        if buys_annuity(comparison.assumptions):
            self.note += " The return in the annuity moves with the member's own."
        if (frozen := comparison.assumptions.freezes) or comparison.assumptions.transfer_basis != "given":
            self.note += f" The {self.holding}s are worked out again in each cell."
        columns = [
            numeric("transfer", "Frozen value" if frozen else "Transferred", "T", holding_format(run)).of(
                run.holding
            ),
            numeric("in_full", "Top-up to 100%", "u", MONEY).of(comparison.cents_needed(1.0) / 100),
            numeric("funded", "Funding level", "T / (T + u)", PERCENT).of(self.funding.by_member),
        ]
        self.by_member = layout.by_member(run, "Funding by member", "Each member's funding level", columns)

    def write(self, book: Book, status: Formula, _: Curves) -> None:
        about = (
            f"The funding level is T / (T + u): the {self.holding} as a share of what it takes to break "
            "even. Nobody counts as over 100%. It is not the level that the old fund's own valuation would "
            "give."
        )
        sheet = as_run_page(
            book, "Funding", [30, 22, 22, 22], f"What the {self.holding}s cover", about, status
        )
        overall = self.funding.overall
        sheet.paragraph(
            f"The {self.holding}s cover {percent(overall)} of what members need to break even.",
            DECISION,
            lines=2,
        )
        sheet.skip()
        sheet.add(
            Cell(f"{self.holding.capitalize()}s"),
            layout.total(self.by_member, "transfer", round(self.transfers, 2)),
        )
        sheet.add(Cell("Top-ups to 100%"), layout.total(self.by_member, "in_full", self.funding.cost))
        sheet.add(Cell("Funding level", TOTAL), Cell(overall, TOTAL.number(PERCENT)))
        sheet.skip()
        levels = self.funding.by_member
        points = Series("Members", self.by_member.source("years"), self.by_member.source("funded"), "points")
        title = f"Members are from {fixed(levels.min() * 100, 0)}% to {fixed(levels.max() * 100, 0)}% funded"
        add_scatter(sheet, title, [points], YEARS_AXIS, Axis("Funding level", "0%", 0, 1), layout.CHART_ROWS)
        self._add_grid(sheet, "The funding level on other assumptions", "overall", PERCENT)
        self._add_grid(sheet, "The top-ups to 100% on the same", "cost", MONEY)
        sheet.paragraph(self.note, NOTE)

    def _add_grid(self, sheet: Sheet, heading: str, figure: str, shown: str) -> None:
        sheet.section(heading)
        across = Cell("Member's own return less pension increases (b-a)", HEADING.right(), span=3)
        sheet.add(Cell(None, HEADING), across)
        gaps = (Cell(cell.return_gap, HEADING.number(PERCENT)) for cell in self.grid[0])
        sheet.add(Cell("Tax on the pension (α)", HEADING.right()), *gaps)
        for row in self.grid:
            figures = (Cell(getattr(cell.funding, figure), BODY.number(shown)) for cell in row)
            sheet.add(Cell(row[0].pension_tax_rate, STRONG.number(PERCENT)), *figures)
