"""Who would gain and lose if the money were shared another way."""

from dataclasses import replace

from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.charts import Axis, Series, add_scatter
from xlpension._sheets.record_page import as_run_page
from xlpension._sheets.styles import BODY, CHANGE, COUNT, DECISION, MONEY, NOTE, PERCENT, TOTAL
from xlpension._sheets.tables import TablePage, numeric
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report.curves import YEARS_AXIS, Curves
from xlpension._top_ups.report.studies import layout
from xlpension._top_ups.report.studies.layout import percent
from xlpension._top_ups.studies.other_ways import way_label


class OtherWaysPage(layout.StudyPage):
    is_of_fair_share = True
    by_member: TablePage

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.ways = run.studies.other_ways
        self.others = [name for name in self.ways if name != "fair"]
        self.labels = {name: way_label(name, run.words.holding) for name in self.ways}
        self.lowest_levels = {name: float(way.level.min()) for name, way in self.ways.items()}
        columns = []
        for name, way in self.ways.items():
            label = self.labels[name]
            columns.append(numeric(name, label, "top-up", MONEY).of(way.top_up))
            columns.append(numeric(f"{name}_level", label, "level reached", PERCENT).of(way.level))
            if name in self.others:
                columns.append(numeric(f"{name}_gain", label, "gain or loss", CHANGE).of(way.gain))
        self.by_member = layout.by_member(run, "Other ways by member", "Who gains and who loses", columns)

    def write(self, book: Book, status: Formula, curves: Curves) -> None:
        about = (
            "Gains and losses are against the fair share, at the transfer. Levels are after tax, however the "
            "money was shared. The sheet 'Other ways by member' has each member's."
        )
        money = layout.money_width(max(way.cost for way in self.ways.values()))
        change = layout.money_width(max(float(abs(way.gain).max()) for way in self.ways.values())) - 2
        widths = [16, money, 9, 9, 10.5, 10.5, change, change]
        sheet = as_run_page(book, "Other ways", widths, "Other ways to share the money", about, status)
        fair = percent(self.lowest_levels["fair"])
        others = "; ".join(
            f"{self.labels[name].lower()}, {percent(self.lowest_levels[name])}" for name in self.others
        )
        sheet.paragraph(f"With the fair share, the lowest level is {fair}. With {others}.", DECISION)
        self._add_table(sheet)
        if self.run.has_limits:
            limits = "the floor and cap" if self.run.minimum is None else "the legal minimums and any limits"
            sheet.paragraph(f"Only the fair share and the model that ignores tax keep to {limits}.", NOTE)
        if "offered" in self.ways:
            sheet.paragraph("The offers are taken as they stand, whatever they add up to.", NOTE)
        self._add_charts(sheet)

    def _add_table(self, sheet: Sheet) -> None:
        sheet.skip()
        headings = ("Lowest level", "Highest level", "Members who gain", "Members who lose")
        sheet.headings("Way to share", "Cost", *headings, "Largest gain", "Largest loss")
        for name, way in self.ways.items():
            style = TOTAL if name == "fair" else BODY
            # Adding 0.0 turns -0.0 into 0.0.
            largest_gain = float(way.gain.max(initial=0)) + 0.0
            largest_loss = float((-way.gain).max(initial=0)) + 0.0
            sheet.add(
                Cell(self.labels[name], replace(style, wrap=True)),
                layout.total(self.by_member, name, way.cost, style),
                Cell(self.lowest_levels[name], style.number(PERCENT)),
                Cell(float(way.level.max()), style.number(PERCENT)),
                Cell(way.gainers, style.number(COUNT)),
                Cell(way.losers, style.number(COUNT)),
                Cell(largest_gain, style.number(MONEY)),
                Cell(largest_loss, style.number(MONEY)),
            )

    def _add_charts(self, sheet: Sheet) -> None:
        """Each other way is drawn beside the fair one. All the axes start at the same multiple of 10%."""
        years = self.by_member.source("years")
        axis = Axis("Level reached", "0%", low=int(min(self.lowest_levels.values()) * 10) / 10)
        fair = Series(self.labels["fair"], years, self.by_member.source("fair_level"), "points")
        for ink, name in enumerate(self.others, 1):
            way = self.ways[name]
            other = Series(self.labels[name], years, self.by_member.source(f"{name}_level"), "points", ink)
            title = f"{self.labels[name]}: {way.gainers:,} gain and {way.losers:,} lose"
            sheet.skip()
            add_scatter(sheet, title, [fair, other], YEARS_AXIS, axis, layout.CHART_ROWS)
