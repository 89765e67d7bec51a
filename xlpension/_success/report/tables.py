"""The paper's Tables 4 to 9, for this run's inputs."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import fields

from xlpension._base.arrays import Floats
from xlpension._base.quantity import short_percent
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.record_page import as_run_page
from xlpension._sheets.styles import BODY_WRAPPED, HEADING, PERCENT, PROJECTED, ROUGH_PERCENT, fixed
from xlpension._success.job import Run
from xlpension._success.model.outcome import Statistics, standard_error
from xlpension._success.model.strategies import DESCRIPTIONS
from xlpension._success.model.study import CONFIDENCES, SALARY_BASES, Study

OVER_SALARY = "Over 100%"
_RATE_FORMAT = "0.0#%"
# The paper's numbers for its first table of chances and its first table of shortfalls.
_FIRST_SUCCESS_TABLE = 4
_FIRST_SHORTFALL_TABLE = 8


def write_success(book: Book, run: Run, status: Formula) -> None:
    """The Success sheet: Tables 4 and 5, and the rate that each chance needs."""
    study = run.study
    # The standard error is largest at a chance of one half.
    largest_error = float(standard_error(0.5, run.basis.paths))
    about = (
        "Columns are contribution rates in the first year. All figures use the same random numbers, and no "
        f"chance has a standard error over {largest_error * 100:.2f} points."
    )
    sheet = as_run_page(
        book, "Success", _widths(study, len(study.rates)), "The chance of success", about, status
    )
    for number, salary in enumerate(SALARY_BASES, _FIRST_SUCCESS_TABLE):
        promise = f"{short_percent(run.basis.replacement_rate)} of {salary} salary"
        sheet.section(
            f"Table {number}. The chance of {promise}, which costs {fixed(study.targets[salary], 0)}"
        )
        chances = (result.success[salary].tolist() for result in study.results.values())
        _add_strategy_table(sheet, study, study.rates, chances, ROUGH_PERCENT)
    sheet.section(f"The contribution rate that gives each chance, on {run.basis.salary_basis} salary")
    rates = [_rates_or_words(result.contributions) for result in study.results.values()]
    _add_strategy_table(sheet, study, study.chances, rates, PERCENT)
    sheet.section("The strategies")
    for name in study.results:
        sheet.add(Cell(name.capitalize()), Cell(DESCRIPTIONS[name], BODY_WRAPPED, span=len(study.rates)))


def write_balances(book: Book, run: Run, status: Formula) -> None:
    """The Balances sheet: Tables 6 and 7."""
    study = run.study
    about = "Columns are contribution rates in the first year."
    sheet = as_run_page(
        book, "Balances", _widths(study, len(study.rates)), "The fund at retirement", about, status
    )
    sheet.section("Table 6. How the fund is spread")
    for name, result in study.results.items():
        _add_rate_headings(sheet, name.capitalize(), study.rates)
        for field in fields(Statistics):
            number_format = ROUGH_PERCENT if field.name == "coefficient_of_variation" else PROJECTED
            values = [getattr(statistics, field.name) for statistics in result.statistics]
            sheet.figures(field.name.replace("_", " ").capitalize(), values, number_format)
    sheet.section(f"Table 7. The chance on {run.basis.salary_basis} salary, and the mean fund")
    chances = (result.success[run.basis.salary_basis].tolist() for result in study.results.values())
    _add_strategy_table(sheet, study, study.rates, chances, ROUGH_PERCENT, "Chance")
    means = ([statistics.mean for statistics in result.statistics] for result in study.results.values())
    _add_strategy_table(sheet, study, study.rates, means, PROJECTED, "Mean fund")


def write_shortfall(book: Book, run: Run, status: Formula) -> None:
    """The Shortfall sheet: Tables 8 and 9."""
    study = run.study
    about = (
        f"The shortfall is the target of {fixed(study.target, 0)} less the fund, so a surplus is negative. "
        "VaR is the shortfall not exceeded at each confidence. ETL is the mean of those at least that large."
    )
    headings = [f"{measure} {confidence:.0%}" for measure in ("VaR", "ETL") for confidence in CONFIDENCES]
    widths = _widths(study, len(headings))
    sheet = as_run_page(book, "Shortfall", widths, "How far short the fund can fall", about, status)
    for position, rate in enumerate(study.risk_rates):
        sheet.section(
            f"Table {_FIRST_SHORTFALL_TABLE + position}. At a contribution rate of {short_percent(rate)}"
        )
        sheet.headings("Strategy", *headings)
        for name, result in study.results.items():
            risk = result.tail_risk[position]
            figures = [*risk.value_at_risk.tolist(), *risk.expected_tail_loss.tolist()]
            sheet.figures(name.capitalize(), figures, PROJECTED)


def _rates_or_words(rates: Floats) -> list[float | str]:
    return [OVER_SALARY if math.isnan(rate) else rate for rate in rates.tolist()]


def _widths(study: Study, figure_columns: int) -> list[float]:
    """The widths of a column of labels, and of so many columns that can hold the study's largest amount."""
    funds_at_highest_rate = [result.statistics[-1].maximum for result in study.results.values()]
    largest = max(*study.targets.values(), *funds_at_highest_rate)
    figure_width = max(12, len(fixed(largest, 0)) + 1)
    return [22, *[figure_width] * figure_columns]


def _add_rate_headings(sheet: Sheet, corner: str, rates: Sequence[float]) -> None:
    sheet.headings(corner, *(Cell(rate, HEADING.number(_RATE_FORMAT)) for rate in rates))


def _add_strategy_table(
    sheet: Sheet,
    study: Study,
    rates: Sequence[float],
    rows: Iterable[Sequence[float | str]],
    number_format: str,
    corner: str = "Strategy",
) -> None:
    """Add a table with one of the `rows` for each strategy, under headings that are percentages."""
    _add_rate_headings(sheet, corner, rates)
    for name, row in zip(study.results, rows, strict=True):
        sheet.figures(name.capitalize(), row, number_format)
