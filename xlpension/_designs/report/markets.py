"""What the scenarios came to, and the generator's checks on itself."""

import math

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._designs.job import Run
from xlpension._designs.model.curve import MONTHS, Curve
from xlpension._designs.model.outcomes import Outcomes
from xlpension._designs.model.scenarios import SERIES, ScenarioGenerator
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.record_page import Check, as_run_page
from xlpension._sheets.styles import BODY, FACTOR, PERCENT

# The paper's 5.2.3 gives the mean inflation, and each asset's mean return over inflation.
PAPER_MEANS = {"inflation": 0.045, "cash": 0.02, "bond": 0.03, "equity": 0.07}
_CHECKED_TERMS = (1, 5, 10, 20, 35)
_SHOWN_TERMS = (1, 2, 5, 10, 20, 30, 50)
_CHECK_PATHS = 5000
# A simulated figure passes within so many standard errors, plus an allowance for the grid's own error.
_STANDARD_ERRORS = 4
_GRID_ERROR = 1e-3
_FIT_ERROR = 1e-6


def checks(run: Run) -> list[Check]:
    """The generator's checks, of which a user's own scenarios have none."""
    generator = run.projection.markets
    if not isinstance(generator, ScenarioGenerator):
        return []
    return [*_bond_price_checks(run, generator), *_mean_checks(run)]


def _bond_price_checks(run: Run, generator: ScenarioGenerator) -> list[Check]:
    """Check that both the grid and a direct simulation give back the starting curve's zero-coupon prices."""
    grid = generator.grid
    # This stream is not one that any batch of scenarios uses.
    draw = np.random.default_rng([run.basis.seed, 0, 1])
    simulated_prices, standard_errors = generator.simulated_prices(draw, _CHECK_PATHS)
    price_checks = []
    for term in sorted({min(term, run.basis.years) for term in _CHECKED_TERMS}):
        curve_price = math.exp(generator.curve.log_prices(np.array(float(term))))
        payments = np.append(np.zeros(term * MONTHS), 1)
        grid_price = grid.at_start(grid.value(0, payments))
        label = f"{term}-year bond: the grid's price is the starting curve's"
        price_checks.append(Check(label, grid_price, curve_price, _FIT_ERROR, FACTOR))

        allowed = _STANDARD_ERRORS * standard_errors[term - 1] + curve_price * _GRID_ERROR
        label = f"{term}-year bond: so is a direct simulation's"
        price_checks.append(Check(label, simulated_prices[term - 1], curve_price, allowed, FACTOR))
    return price_checks


def _mean_checks(run: Run) -> list[Check]:
    """Check that the scenarios' mean inflation and mean equity premium are those that were assumed."""

    def check(label: str, by_scenario: Floats, assumed: float) -> Check:
        allowed = _STANDARD_ERRORS * float(by_scenario.std()) / math.sqrt(by_scenario.size) + _GRID_ERROR
        return Check(label, float(by_scenario.mean()), assumed, allowed, PERCENT)

    means = dict(zip(SERIES, run.outcomes.mean_rates, strict=True))
    premiums = (1 + means["equity"]) / (1 + means["cash"]) - 1
    return [
        check("Mean inflation is as assumed", means["inflation"], run.basis.inflation),
        check("The mean equity premium is as assumed", premiums, run.basis.equity_premium),
    ]


def write(book: Book, run: Run, status: Formula) -> None:
    """The Markets sheet."""
    markets = run.projection.markets
    source = "our generator" if isinstance(markets, ScenarioGenerator) else "your file"
    count = run.outcomes.scenario_count
    about = f"From {count:,} scenarios of {source}. The checks on them are on the Basis sheet."
    sheet = as_run_page(book, "Markets", [36, *[15] * 4], "What the scenarios came to", about, status)
    _add_yearly_rates(sheet, run.outcomes)
    _add_retirement(sheet, run.outcomes)
    if isinstance(markets, ScenarioGenerator):
        _add_curve(sheet, markets.curve)


def _add_yearly_rates(sheet: Sheet, outcomes: Outcomes) -> None:
    sheet.section("Yearly rates, before fees")
    sheet.headings("Series", "Mean", "Standard deviation", "Over inflation", "The paper's aim")
    rates = outcomes.markets()
    for series, rate in rates.items():
        over_inflation = None if series == "inflation" else rate.mean - rates["inflation"].mean
        figures = [rate.mean, rate.standard_deviation, over_inflation, PAPER_MEANS[series]]
        sheet.figures(series.capitalize(), figures, PERCENT)


def _add_retirement(sheet: Sheet, outcomes: Outcomes) -> None:
    sheet.section("At retirement")
    sheet.headings("Figure", "Lowest", "Median", "Highest")
    final_salary_rates, career_average_rates = outcomes.last_accrual_rates
    for label, values, number_format in (
        ("Price of a pension of 1 a year", outcomes.annuity_prices, "0.00"),
        ("Last accrual rate: final salary", final_salary_rates, "0.000%"),
        ("Last accrual rate: career average", career_average_rates, "0.000%"),
    ):
        sheet.figures(label, np.quantile(values, [0, 0.5, 1]).tolist(), number_format)
    sheet.skip()
    sheet.figures("Scenarios that call on the guarantee", [outcomes.guarantee_call_rate], PERCENT)


def _add_curve(sheet: Sheet, curve: Curve) -> None:
    sheet.section("The starting curve")
    sheet.headings("Term in years", "Zero yield")
    for term in _SHOWN_TERMS:
        zero_yield = math.expm1(-curve.log_prices(np.array(float(term))) / term)
        sheet.figures(Cell(term, BODY), [zero_yield], PERCENT)
