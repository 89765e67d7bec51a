"""The first page, with its two charts, and the tables that they are drawn from."""

from typing import NamedTuple

import numpy as np

from xlpension._base.plurals import counted
from xlpension._base.quantity import short_percent
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.charts import Axis, Band, Series, add_fan, add_scatter
from xlpension._sheets.record_page import as_run_page
from xlpension._sheets.self_check import add_verdict
from xlpension._sheets.styles import BODY, DECISION, NOTICE, PERCENT, PROJECTED, ROUGH_PERCENT, TOTAL, fixed
from xlpension._sheets.tables import TablePage, numeric
from xlpension._success.job import Run, describe_contributions, describe_promise
from xlpension._success.model.paths import MOST_PATHS_BY_YEAR, PERCENTILES
from xlpension._success.report.tables import OVER_SALARY

_CHART_ROWS = 17
# The chart of chances stops once every strategy has this chance, but always shows rates up to 10%.
_NEARLY_SURE = 0.97
_FEWEST_CURVE_ROWS = 21


class _FanBand(NamedTuple):
    """A shaded band of the fan chart, between two of the PERCENTILES."""

    low: float
    high: float
    legend: str
    colour: str

    @property
    def key(self) -> str:
        return f"band_above_{_percentile_key(self.low)}"


# The bands are stacked from the lowest, so the outer one is drawn in two parts.
_FAN_BANDS = (
    _FanBand(0.05, 0.25, "5th to 95th percentile", "D5E0EF"),
    _FanBand(0.25, 0.75, "25th to 75th", "9DB7D9"),
    _FanBand(0.75, 0.95, "5th to 95th percentile", "D5E0EF"),
)


def _ordinal(share: float) -> str:
    return f"{share * 100:.0f}th"


def _percentile_key(share: float) -> str:
    """The key of a percentile's column in the fan chart's table."""
    return f"p{share * 100:.0f}"


def write_summary(book: Book, run: Run, status: Formula, curves: TablePage, fan: TablePage) -> None:
    """The Summary sheet. Its charts are drawn from the tables `curves` and `fan`."""
    basis = run.basis
    about = f"From {basis.paths:,} simulated careers. Amounts are in the money of the day, before tax."
    sheet = as_run_page(book, "Summary", [16] * 6, "Will the fund match the pension?", about, status)
    sheet.paragraph(
        f"Paying {describe_contributions(basis)} into the {basis.strategy} strategy has a chance of "
        f"{run.study.chance(basis.strategy):.1%} of buying {describe_promise(basis)}, which costs "
        f"{fixed(run.study.target, 0)}.",
        DECISION,
        lines=3,
    )
    # The page has room for one warning, which is the last.
    warnings = run.record.warnings
    sheet.paragraph(" ".join([run.record.notice, *warnings[-1:]]), NOTICE)
    if len(warnings) > 1:
        sheet.paragraph(f"The Basis sheet has {counted(len(warnings) - 1, 'more warning')}.", NOTICE)
    add_verdict(sheet)
    sheet.skip()
    _add_strategies(sheet, run)
    sheet.skip()
    _add_curve_chart(sheet, run, curves)
    sheet.skip()
    _add_fan_chart(sheet, run, fan)


def _add_strategies(sheet: Sheet, run: Run) -> None:
    study = run.study
    wanted = short_percent(run.basis.required_chance)
    sheet.headings("Strategy", "Chance", "Standard error", "Median fund", "Mean fund", f"Rate for {wanted}")
    for strategy in study.results:
        style = TOTAL if strategy == run.basis.strategy else BODY
        rate = study.required_contribution(strategy)
        sheet.add(
            Cell(strategy.capitalize(), style),
            Cell(study.chance(strategy), style.number(ROUGH_PERCENT)),
            Cell(study.chance_error(strategy), style.number(PERCENT)),
            Cell(study.statistics(strategy).median, style.number(PROJECTED)),
            Cell(study.statistics(strategy).mean, style.number(PROJECTED)),
            Cell(OVER_SALARY if rate is None else rate, style.number(PERCENT)),
        )


def _add_curve_chart(sheet: Sheet, run: Run, curves: TablePage) -> None:
    series = [
        Series(strategy.capitalize(), curves.source("rate"), curves.source(strategy), "line", ink)
        for ink, strategy in enumerate(run.study.results)
    ]
    x_axis = Axis("Contribution rate in the first year", "0%", 0)
    y_axis = Axis("Chance of success", "0%", 0, 1)
    add_scatter(sheet, _cheapest_strategy_title(run), series, x_axis, y_axis, _CHART_ROWS)


def _cheapest_strategy_title(run: Run) -> str:
    wanted = short_percent(run.basis.required_chance)
    rates = {strategy: run.study.required_contribution(strategy) for strategy in run.study.results}
    payable = {strategy: rate for strategy, rate in rates.items() if rate is not None}
    if not payable:
        return f"No contribution rate gives a chance of {wanted}"
    cheapest = min(payable, key=lambda strategy: payable[strategy])
    return f"A chance of {wanted} costs least with the {cheapest} strategy: {payable[cheapest]:.1%} of salary"


def _add_fan_chart(sheet: Sheet, run: Run, fan: TablePage) -> None:
    # An unshaded band lifts the others to the lowest percentile.
    bands = [Band("5th percentile", fan.source(_percentile_key(0.05)), fill=None)]
    bands += [Band(band.legend, fan.source(band.key), band.colour) for band in _FAN_BANDS]
    lines = {"Median": fan.source(_percentile_key(0.5)), "Target": fan.source("target")}
    at_retirement = dict(zip(PERCENTILES, run.study.percentiles[-1], strict=True))
    title = (
        f"Nine in ten {run.basis.strategy} funds end between {fixed(at_retirement[0.05], 0)} and "
        f"{fixed(at_retirement[0.95], 0)}"
    )
    add_fan(sheet, title, fan.source("year"), bands, lines, Axis("Fund", PROJECTED, 0), _CHART_ROWS)


def curve_table(run: Run) -> TablePage:
    """The Curves sheet: each strategy's chance at each contribution rate."""
    study = run.study
    lowest_chances = np.min([result.curve for result in study.results.values()], axis=0)
    rows = max(np.count_nonzero(lowest_chances < _NEARLY_SURE) + 1, _FEWEST_CURVE_ROWS)
    rates = numeric("rate", "Contribution rate", "first year", ROUGH_PERCENT, width=18)
    columns = [rates.of(study.curve_rates[:rows])]
    for strategy, result in study.results.items():
        chances = numeric(strategy, strategy.capitalize(), "chance", PERCENT, width=18)
        columns.append(chances.of(result.curve[:rows]))
    return TablePage("Curves", "The chance at each contribution rate", "As run.", columns)


def fan_table(run: Run) -> TablePage:
    """The Percentiles sheet: the fund's percentiles in each year, and the heights of the chart's bands."""
    basis = run.basis
    target = run.study.target
    percentiles = run.study.percentiles
    width = max(13, len(fixed(max(percentiles.max(), target), 0)) + 3)
    years = [float(year) for year in range(len(percentiles))]
    funds = dict(zip(PERCENTILES, percentiles.T, strict=True))

    columns = [numeric("year", "Year", "at its end", "0", width=10).of(years)]
    for share in PERCENTILES:
        column = numeric(_percentile_key(share), _ordinal(share), "percentile", PROJECTED, width=width)
        columns.append(column.of(funds[share]))
    columns.append(
        numeric("target", "Target", "at retirement", PROJECTED, width=width).of([target] * len(years))
    )
    for band in _FAN_BANDS:
        heading = f"{_ordinal(band.low)} to {_ordinal(band.high)}"
        heights = (funds[band.high] - funds[band.low]).tolist()
        formula = f"{{{_percentile_key(band.high)}}}-{{{_percentile_key(band.low)}}}"
        columns.append(
            numeric(band.key, heading, "for the chart", PROJECTED, width=width).of(heights, formula)
        )

    paths = f"the first {MOST_PATHS_BY_YEAR:,} paths" if basis.paths > MOST_PATHS_BY_YEAR else "every path"
    about = f"As run, on {paths}: the {basis.strategy} strategy, paying {describe_contributions(basis)}."
    return TablePage("Percentiles", "The fund, year by year", about, columns)
