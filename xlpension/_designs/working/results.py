"""The designs' results, as formulas on each scenario's outcome.

The Results sheet is a run of tables with a row for each design. Table 0 has the statistics of K, and tables
1, 2, ... have those of the net replacement ratio at each salary. The summary and the charts point at them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from openpyxl.utils import absolute_coordinate, get_column_letter

from xlpension._base.arrays import Floats
from xlpension._designs.model.assumptions import Assumptions
from xlpension._designs.model.costs import cost_statistics
from xlpension._designs.model.outcomes import (
    DESIGNS,
    INTERVAL,
    MEDIAN,
    SHORTFALL_CHANCE,
    STANDARD_DEVIATION,
    STATISTICS,
    Outcomes,
    spread,
)
from xlpension._designs.working import cost_page
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.charts import Axis, Series, Source, add_scatter
from xlpension._sheets.page import or_no_answer, start_page
from xlpension._sheets.self_check import KnownAnswer, add_verdict, withheld
from xlpension._sheets.styles import BODY, COUNT, HEADING, PERCENT, ROUGH_PERCENT, fixed
from xlpension._sheets.tables import Column, as_run, numeric

K_MEANING = "K is the first pension over the final salary above the offset, without the grant."
# The defined name of each design's column of K on the Outcomes sheet.
K_RANGES = tuple(f"k_{design.replace(' ', '_')}" for design in DESIGNS)
_DESCRIPTIONS = {
    "final salary": "Defined benefit on final salary. Solvency reviews move its future accrual.",
    "career average": "The same on the revalued career average.",
    "balanced": "Defined contribution, with the balanced portfolio's own return.",
    "smoothed": "The same, credited by smoothed bonuses.",
    "guaranteed": "Smoothed, with part of the capital and of the bonuses guaranteed.",
    "life staged": "Balanced, moving to bonds and cash before retirement.",
}
_SPREAD_HEADINGS = ("Median", "Mean", "Standard deviation", "5th percentile", "95th percentile")
_CHANCE_HEADING = "Chance under target"
_CHART_ROWS = 20
_SUMMARY_CHART_ROWS = 15
_CHARTS_ON_A_PAGE = 2
_K_TABLE = 0
_FIRST_ROW_OF_K = 7
# Above a salary's table stand its salary, its shares and its headings, and a blank row comes before those.
_ROWS_ABOVE_TABLE = 3
_ROWS_FOR_A_TABLE = 1 + _ROWS_ABOVE_TABLE + len(DESIGNS)


def outcome_columns(outcomes: Outcomes) -> list[Column]:
    """The columns of the Outcomes sheet: the scenario's number, and then K for each design."""
    numbers = np.arange(1.0, outcomes.scenario_count + 1).tolist()
    columns = [numeric("scenario", "Scenario", "", "0", width=11).of(numbers)]
    for design, name, ratios in zip(DESIGNS, K_RANGES, outcomes.pension_ratios, strict=True):
        column = numeric(name, design.capitalize(), "K", PERCENT, name=name, width=15)
        columns.append(as_run(column).of(ratios))
    return columns


def result_cell(table: int, design: int, statistic: int) -> str:
    """A cell of the Results sheet, such as B7. The last two are positions in DESIGNS and STATISTICS."""
    # Column A holds the designs' names.
    return f"{get_column_letter(2 + statistic)}{_row(table, design)}"


def _row(table: int, design: int) -> int:
    return _FIRST_ROW_OF_K + table * _ROWS_FOR_A_TABLE + design


def _all_designs(table: int, statistic: int) -> str:
    """The range that holds one statistic for every design, such as Results!B7:B12."""
    return f"Results!{result_cell(table, 0, statistic)}:{result_cell(table, len(DESIGNS) - 1, statistic)}"


def _spread_formulas(cells: str) -> list[str]:
    """A formula for each of the statistics that `spread` gives."""
    lower, upper = INTERVAL
    return [
        f"MEDIAN({cells})",
        f"AVERAGE({cells})",
        f"STDEV({cells})",
        f"PERCENTILE({cells},{lower})",
        f"PERCENTILE({cells},{upper})",
    ]


@dataclass(frozen=True)
class Results:
    """Writes the Summary, Results and Risk and return sheets.

    In the template the user can change the salaries, so `are_live` is set and they are read from the range
    all_salaries. `guard` is wrapped round each formula that reads the Outcomes sheet, which takes the place
    of its {}.
    """

    basis: Assumptions
    outcomes: Outcomes
    salaries: Sequence[float]
    status: Formula
    are_live: bool = False
    guard: str = "{}"

    def write_summary(self, book: Book, notices: Sequence[str]) -> None:
        sheet = book.add_page("Summary", [19.5, *[12.75] * len(DESIGNS)])
        about = "The net replacement ratio is the first pension, with the state grant, over the final salary."
        start_page(sheet, "What each design gives, at what risk and cost", about, self.status)
        costs = cost_statistics(self.basis, self.outcomes)
        sheet.paragraph(self._finding(cost_page.finding(costs)), styles.DECISION, lines=3)
        for notice in notices:
            sheet.paragraph(notice, styles.NOTICE)
        if not self.are_live:
            add_verdict(sheet)
        self._add_statistic(sheet, "The median ratio", MEDIAN)
        cost_page.add_to_summary(sheet, costs, self.basis.contribution_rate)
        self._add_statistic(sheet, "The chance that the ratio is under the target", SHORTFALL_CHANCE)
        target = Formula("target_ratio", self.basis.target_ratio)
        sheet.figures("The target", [target], ROUGH_PERCENT, styles.TOTAL)
        sheet.section("The designs")
        for design, description in _DESCRIPTIONS.items():
            sheet.add(Cell(design.capitalize()), Cell(description, styles.BODY_WRAPPED, span=len(DESIGNS)))
        sheet.skip()
        spread_of_k = spread(self.outcomes.pension_ratios)
        self._add_chart(sheet, _K_TABLE, spread_of_k, "Before the grant and the offset", _SUMMARY_CHART_ROWS)

    def write_tables(self, book: Book) -> None:
        sheet = book.add_sheet("Results", [22.5, *[12.25] * len(STATISTICS)])
        about = (
            f"{K_MEANING} The ratio is grant / salary + (1 - offset / salary) K. The two percentiles are its "
            "90% interval."
        )
        start_page(sheet, "The net replacement ratio", about, self.status)
        sheet.section("K, for any salary")
        sheet.headings("Design", *_SPREAD_HEADINGS)
        spread_of_k = spread(self.outcomes.pension_ratios).tolist()
        for design, k_range, values in zip(DESIGNS, K_RANGES, spread_of_k, strict=True):
            texts = [self.guard.format(text) for text in _spread_formulas(k_range)]
            sheet.figures(design.capitalize(), map(Formula, texts, values), ROUGH_PERCENT)
        for table, salary in enumerate(self.salaries, 1):
            self._add_salary_table(sheet, table, salary)

    def write_charts(self, book: Book) -> None:
        # LibreOffice crops the printed page if this is one wide column.
        sheet = book.add_sheet("Risk and return", [48, 48])
        about = "Higher is a larger median pension, and further left a surer one. See also the Costs sheet."
        start_page(sheet, "Risk and return at each salary", about, self.status)
        for table, salary in enumerate(self.salaries, 1):
            subject = f"Salary number {table}" if self.are_live else f"At {fixed(salary, 0)}"
            self._add_chart(sheet, table, self.outcomes.statistics(self.basis, salary), subject, _CHART_ROWS)
            sheet.skip()
            if table % _CHARTS_ON_A_PAGE == 0 and table < len(self.salaries):
                sheet.new_page()

    def known_answers(self) -> list[KnownAnswer]:
        """For the self-check: each statistic at the last salary, added over the designs."""
        last_table = len(self.salaries)
        salary = self.salaries[-1]
        totals = self.outcomes.statistics(self.basis, salary).sum(axis=0).tolist()
        answers = []
        for statistic, heading in enumerate((*_SPREAD_HEADINGS, _CHANCE_HEADING)):
            label = f"{heading} at a salary of {fixed(salary, 0)}, added over the designs"
            total = Formula(f"SUM({_all_designs(last_table, statistic)})", totals[statistic])
            answers.append(KnownAnswer(label, total, PERCENT))
        return answers

    def _add_statistic(self, sheet: Sheet, title: str, statistic: int) -> None:
        """Add one statistic to the summary, with a row for each salary and a column for each design."""
        sheet.section(title)
        sheet.headings("Starting salary", *map(str.capitalize, DESIGNS))
        for table, salary in enumerate(self.salaries, 1):
            values = self.outcomes.statistics(self.basis, salary)[:, statistic].tolist()
            links = [
                Formula(withheld(f"Results!{result_cell(table, design, statistic)}"), value)
                for design, value in enumerate(values)
            ]
            salary_link = Formula(f"Results!B{_row(table, 0) - _ROWS_ABOVE_TABLE}", salary)
            sheet.figures(Cell(salary_link, BODY.number(COUNT)), links, ROUGH_PERCENT)

    def _add_salary_table(self, sheet: Sheet, table: int, salary: float) -> None:
        """Add the statistics of the ratio at one salary, worked out from those of K."""
        sheet.skip()
        salary_cell = Formula(f"INDEX(all_salaries,{table})", salary) if self.are_live else salary
        salary_row = sheet.figures("Starting salary", [salary_cell], COUNT, styles.TOTAL)
        grant_share = Formula(f"state_grant/B{salary_row}", self.basis.state_grant / salary)
        pensionable_share = Formula(
            f"MAX(1-salary_offset/B{salary_row},0)", max(1 - self.basis.salary_offset / salary, 0)
        )
        shares_row = sheet.add(
            Cell("Grant, as a share of it"),
            Cell(grant_share, BODY.number(PERCENT)),
            Cell("Share above the offset", span=2),
            Cell(pensionable_share, BODY.number(PERCENT)),
        )
        sheet.headings("Design", *_SPREAD_HEADINGS, Cell(_CHANCE_HEADING, HEADING.right()))
        for design, values in enumerate(self.outcomes.statistics(self.basis, salary).tolist()):
            texts = self._ratio_formulas(design, grant=f"$B${shares_row}", pensionable=f"$E${shares_row}")
            sheet.figures(DESIGNS[design].capitalize(), map(Formula, texts, values), ROUGH_PERCENT)

    def _ratio_formulas(self, design: int, grant: str, pensionable: str) -> list[str]:
        """A formula for each of the STATISTICS of grant + pensionable × K, given those two shares' cells."""
        texts = []
        for statistic in range(len(_SPREAD_HEADINGS)):
            scaled = f"{pensionable}*{result_cell(_K_TABLE, design, statistic)}"
            # The grant is certain, so it adds nothing to the standard deviation.
            texts.append(scaled if statistic == STANDARD_DEVIATION else f"{grant}+{scaled}")
        k_range = K_RANGES[design]
        shortfall_chance = f"SUMPRODUCT(--({grant}+{pensionable}*{k_range}<target_ratio))/ROWS({k_range})"
        return [*texts, self.guard.format(shortfall_chance)]

    def _add_chart(self, sheet: Sheet, table: int, statistics: Floats, subject: str, rows: int) -> None:
        """Plot each design's median against its standard deviation, from one table of the Results sheet."""

        def point(design: int, statistic: int) -> Source:
            cell = absolute_coordinate(result_cell(table, design, statistic))
            return Source(f"Results!{cell}", [float(statistics[design, statistic])])

        series = [
            Series(
                name.capitalize(), point(design, STANDARD_DEVIATION), point(design, MEDIAN), "marked", design
            )
            for design, name in enumerate(DESIGNS)
        ]
        # A finding in the title would go out of date when the template's inputs change.
        title = subject if self.are_live else f"{subject}, {_chart_finding(statistics)}"
        add_scatter(sheet, title, series, Axis("Standard deviation", "0%", 0), Axis("Median", "0%"), rows)

    def _finding(self, cost_finding: Formula) -> Formula:
        """The summary's opening sentences, on the range of the median pension and then on the cost."""
        opening = "The median pension runs from "
        middle = "% of the salary above the offset, before the grant. The highest is: "

        cells = _all_designs(_K_TABLE, MEDIAN)
        names = f"Results!A{_row(_K_TABLE, 0)}:A{_row(_K_TABLE, len(DESIGNS) - 1)}"
        best = f"LOWER(INDEX({names},MATCH(MAX({cells}),{cells},0)))"
        text = (
            f'"{opening}"&FIXED(MIN({cells})*100,1)&"% to "&FIXED(MAX({cells})*100,1)&"{middle}"&{best}&"."'
        )

        medians = spread(self.outcomes.pension_ratios)[:, MEDIAN]
        least = fixed(medians.min() * 100, 1)
        most = fixed(medians.max() * 100, 1)
        words = f"{opening}{least}% to {most}{middle}{DESIGNS[medians.argmax()]}."
        return or_no_answer(withheld(f'{text}&" "&{cost_finding.text}'), f"{words} {cost_finding.value}")


def _chart_finding(statistics: Floats) -> str:
    if (statistics == statistics[0]).all():
        return "every design gives the same"
    highest = DESIGNS[statistics[:, MEDIAN].argmax()]
    surest = DESIGNS[statistics[:, STANDARD_DEVIATION].argmin()]
    return f"{highest} has the highest median and {surest} the least risk"
