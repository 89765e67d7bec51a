"""The cost under other sets of growth rates."""

from dataclasses import replace

from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.paper import LANDSCAPE_WIDTH
from xlpension._sheets.record_page import as_run_page
from xlpension._sheets.styles import BODY, DECISION, MONEY, PERCENT, TOTAL, fixed
from xlpension._sheets.tables import TablePage, numeric
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.assumptions import DEFINITIONS, GROWTH_RATES
from xlpension._top_ups.model.tax_in_retirement import buys_annuity
from xlpension._top_ups.report.curves import Curves
from xlpension._top_ups.report.studies import layout
from xlpension._top_ups.studies.scenarios import DESCRIPTIONS, GROWTH_SCENARIOS
from xlpension._top_ups.studies.sensitivity import rate_of
from xlpension._top_ups.studies.trend import shares_of_transfer


class ScenariosPage(layout.StudyPage):
    is_of_fair_share = True
    by_member: TablePage

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.cases = run.studies.scenarios
        self.rates = _rates_that_move(run)
        # Columns are keyed by number, since a scenario's own name could be another key, such as years.
        self.keys = {name: f"case{number}" for number, name in enumerate(self.cases)}
        amounts = []
        shares = []
        for name, case in self.cases.items():
            amounts.append(numeric(self.keys[name], name, "top-up", MONEY).of(case.top_up))
            share = numeric(f"{self.keys[name]}_share", name, f"% of {run.words.holding}", PERCENT)
            shares.append(share.of(shares_of_transfer(run.holding, case.top_up)))
        self.by_member = layout.by_member(
            run, "Scenarios by member", "Top-ups in each scenario", amounts + shares
        )

    @property
    def finding(self) -> str:
        low = self.cases["low"]
        high = self.cases["high"]
        text = (
            f"The same level would cost {fixed(high.cost, 0)} with high investment growth and "
            f"{fixed(low.cost, 0)} with low."
        )
        if low.misses_minimums or high.misses_minimums:
            text += (
                f" The budget would buy {layout.bought(high)} with high, and {layout.bought(low)} with low."
            )
        elif low.affordable_level is not None:
            text += f" The budget would buy {layout.bought(high)} or {layout.bought(low)}."
        costs = [case.cost for case in self.cases.values()]
        return f"{text} Over all {len(costs)} scenarios the cost runs {layout.span(costs)}."

    def write(self, book: Book, status: Formula, curves: Curves) -> None:
        figures = [*[10.5] * len(self.rates), *layout.outcome_widths(self.run, list(self.cases.values()))]
        widths = [min(max(LANDSCAPE_WIDTH - sum(figures), 14), 42), *figures]
        sheet = as_run_page(book, "Scenarios", widths, "If growth turns out otherwise", self._about(), status)
        sheet.paragraph(self.finding, DECISION)
        self._add_table(sheet)
        lower_inflation = [name for name in DESCRIPTIONS if name not in GROWTH_SCENARIOS]
        self._draw(sheet, curves, "low to high growth", ["standard", "low", "high"])
        self._draw(sheet, curves, "lower inflation", lower_inflation)
        if users_scenarios := [name for name in self.cases if name not in DESCRIPTIONS]:
            self._draw(sheet, curves, "your scenarios", ["standard", *users_scenarios])

    def _about(self) -> str:
        assumptions = self.run.assumptions
        about = "Each of the paper's scenarios is as far from this run's rates as it is from the paper's own."
        if "annuity_return" in self.rates:
            about += " The return in the annuity moves with the member's own."
        if "band_indexation" in self.rates and assumptions.band_indexation:
            about += " With less inflation, the rise in the tax bands falls as far as pension increases do."
        if "final_return" in self.rates:
            about += " The last year's return moves with the fund's."
        if assumptions.transfer_basis != "given":
            about += " Transfer values are worked out again in each, and the cost is of the top-ups alone."
        table = assumptions.benefits
        if table and any(period.pension_increase is not None for period in table.periods):
            about += " A period's own pension increase stays as it is."
        return about

    def _add_table(self, sheet: Sheet) -> None:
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

    def _description(self, name: str) -> str:
        """A user's own scenario is described by those of its changes that have no column."""
        if name in DESCRIPTIONS:
            return f"{name}: {DESCRIPTIONS[name]}"
        changes = []
        for field, definition in DEFINITIONS.items():
            value = getattr(self.run.scenarios[name], field)
            is_changed = value is not None and value != getattr(self.run.assumptions, field)
            if is_changed and field not in self.rates:
                changes.append(f"{field} {definition.show(value)}")
        return f"{name}, with {', '.join(changes)}" if changes else name

    def _draw(self, sheet: Sheet, curves: Curves, subject: str, names: list[str]) -> None:
        costs = [self.cases[name].cost for name in names]
        title = f"With {subject}, the cost runs {layout.span(costs)}"
        years = self.by_member.source("years")
        points = {name: (years, self.by_member.source(f"{self.keys[name]}_share")) for name in names}
        trends = {name: self.cases[name].trend for name in names}
        sheet.skip()
        curves.draw(sheet, title, trends, layout.CHART_ROWS + 1, points)


def _rates_that_move(run: Run) -> list[str]:
    """The assumptions that have a column: the paper's four rates, and those in use that follow them."""
    assumptions = run.assumptions
    names = list(GROWTH_RATES)
    if buys_annuity(assumptions):
        names.append("annuity_return")
    names += run.tax.scenario_rates
    if assumptions.final_return is not None:
        names.append("final_return")
    if assumptions.inflation is not None:
        names.append("inflation")
    return names
