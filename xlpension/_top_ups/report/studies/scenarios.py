"""The cost under other sets of growth rates."""

from dataclasses import replace

from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.paper import LANDSCAPE_WIDTH
from xlpension._sheets.record_page import as_run_page
from xlpension._sheets.styles import BODY, DECISION, MONEY, PERCENT, TOTAL, fixed
from xlpension._sheets.tables import numeric
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.assumptions import DEFINITIONS, GROWTH_RATES
from xlpension._top_ups.model.tax_in_retirement import buys_annuity
from xlpension._top_ups.report.curves import Curves
from xlpension._top_ups.report.studies import layout
from xlpension._top_ups.report.studies.layout import percent
from xlpension._top_ups.studies.scenarios import DESCRIPTIONS, GROWTH_SCENARIOS
from xlpension._top_ups.studies.sensitivity import rate_of
from xlpension._top_ups.studies.trend import shares_of_transfer


class ScenariosPage:
    def __init__(self, run: Run) -> None:
        self.run, self.cases = run, run.scenario_cases()
        self.rates = [*GROWTH_RATES, *["annuity_return"] * buys_annuity(run.assumptions)]
        self.rates += ["band_indexation"] * run.assumptions.has_tax_tables
        self.rates += [
            name for name in ("final_return", "inflation") if getattr(run.assumptions, name) is not None
        ]
        # A scenario's own name could be another column's key, such as years.
        self.keys = {name: f"case{number}" for number, name in enumerate(self.cases)}
        amounts = [
            numeric(self.keys[name], name, "top-up", MONEY).of(case.top_up)
            for name, case in self.cases.items()
        ]
        shares = [
            numeric(f"{self.keys[name]}_share", name, f"% of {run.words.holding}", PERCENT).of(
                shares_of_transfer(run.holding, case.top_up)
            )
            for name, case in self.cases.items()
        ]
        self.by_member = layout.by_member(
            run, "Scenarios by member", "Top-ups in each scenario", amounts + shares
        )

    @property
    def finding(self) -> str:
        low, high, costs = self.cases["low"], self.cases["high"], [case.cost for case in self.cases.values()]
        words = (
            f"The same level would cost {fixed(high.cost, 0)} with high investment growth and "
            f"{fixed(low.cost, 0)} with low."
        )
        if low.affordable_level is not None:
            words += (
                f" The budget would buy {percent(high.affordable_level)} or {percent(low.affordable_level)}."
            )
        return f"{words} Over all {len(costs)} scenarios the cost runs {layout.span(costs)}."

    def write(self, book: Book, status: Formula, curves: Curves) -> None:
        figures = [*[10.5] * len(self.rates), *layout.outcome_widths(self.run, list(self.cases.values()))]
        widths = [min(max(LANDSCAPE_WIDTH - sum(figures), 14), 42), *figures]
        about = "Each of the paper's scenarios is as far from this run's rates as it is from the paper's own."
        if "annuity_return" in self.rates:
            about += " The return in the annuity moves with the member's own."
        if "band_indexation" in self.rates and self.run.assumptions.band_indexation:
            about += " With less inflation, the rise in the tax bands falls as far as pension increases do."
        if "final_return" in self.rates:
            about += " The last year's return moves with the fund's."
        if self.run.assumptions.transfer_basis != "given":
            about += " Transfer values are worked out again in each, and the cost is of the top-ups alone."
        if (table := self.run.assumptions.benefits) and any(
            each.pension_increase is not None for each in table.periods
        ):
            about += " A period's own pension increase stays as it is."
        sheet = as_run_page(book, "Scenarios", widths, "If growth turns out otherwise", about, status)
        sheet.paragraph(self.finding, DECISION)
        sheet.skip()
        labels = (DEFINITIONS[name].label for name in self.rates)
        sheet.headings("Scenario", *labels, *layout.outcome_headings(self.run))
        for name, case in self.cases.items():
            style = TOTAL if name == "standard" else BODY
            scenario = self.run.scenarios[name]
            sheet.add(
                Cell(self._description(name), replace(style, wrap=True)),
                *(Cell(rate_of(scenario, rate), style.number(PERCENT)) for rate in self.rates),
                *layout.outcome_cells(self.run, self.by_member, self.keys[name], case, style),
            )
        lower_inflation = [name for name in DESCRIPTIONS if name not in GROWTH_SCENARIOS]
        self._draw(sheet, curves, "low to high growth", ["standard", "low", "high"])
        self._draw(sheet, curves, "lower inflation", lower_inflation)
        if own := [name for name in self.cases if name not in DESCRIPTIONS]:
            self._draw(sheet, curves, "your scenarios", ["standard", *own])

    def _description(self, name: str) -> str:
        if name in DESCRIPTIONS:
            return f"{name}: {DESCRIPTIONS[name]}"
        changed = [
            f"{field} {each.show(value)}"
            for field, each in DEFINITIONS.items()
            if field not in self.rates
            and (value := getattr(self.run.scenarios[name], field))
            not in (None, getattr(self.run.assumptions, field))
        ]
        return f"{name}, with {', '.join(changed)}" if changed else name

    def _draw(self, sheet: Sheet, curves: Curves, subject: str, names: list[str]) -> None:
        costs = [self.cases[name].cost for name in names]
        title = f"With {subject}, the cost runs {layout.span(costs)}"
        years = self.by_member.source("years")
        points = {name: (years, self.by_member.source(f"{self.keys[name]}_share")) for name in names}
        sheet.skip()
        curves.draw(
            sheet, title, {name: self.cases[name].trend for name in names}, layout.CHART_ROWS + 1, points
        )
