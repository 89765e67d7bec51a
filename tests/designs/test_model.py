"""The scenario generator and the six designs."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.designs import plain
from tests.life import plain as life
from xlpension import designs, udfs
from xlpension._designs.model import career, defined_benefit, study
from xlpension._designs.model.assumptions import Assumptions
from xlpension._designs.model.curve import SmoothCurve, TabledCurve
from xlpension._designs.model.par_bond import ParBond
from xlpension._designs.model.scenarios import ScenarioGenerator
from xlpension._inputs.tables.life_tables import named_mortality

BASIS = Assumptions()
PAYMENTS = career.pension_payments(BASIS, named_mortality("south-africa-female").female)
# It falls at first, as South Africa's did at the end of 2008. The figures are made up.
TERMS, YIELDS = (1, 5, 10, 30), (0.10, 0.078, 0.074, 0.07)


@pytest.fixture(scope="module")
def generator():
    return ScenarioGenerator(BASIS, TabledCurve(TERMS, YIELDS), 420, PAYMENTS)


def simulated(shift, x, y, months, paths=20_000):
    """The mean discount to each later month, from the manual's equations with antithetic shocks."""
    draw, paid, prices = np.random.default_rng(7), 0, []
    short, level = math.exp(-0.3 / 12), math.exp(-0.06 / 12)
    for month in range(months):
        paid = paid + np.exp(shift[month] + x) / 12
        shocks = draw.standard_normal((2, paths // 2))
        first, second = np.hstack([shocks, -shocks])
        x = short * x + (1 - short) * y + 0.15 * math.sqrt((1 - short**2) / 0.6) * first
        y = level * y + 0.15 * math.sqrt((1 - level**2) / 0.12) * second
        prices.append(np.mean(np.exp(-paid)))
    return np.array(prices)


def zero_price(grid, month, term):
    return grid.value(month, np.append(np.zeros(term), 1))


def test_the_grid_and_a_direct_simulation_both_give_the_starting_curve(generator):
    grid, direct = generator.grid, simulated(generator.grid.shift, 0, 0, 360)
    for term, rate in zip(TERMS, YIELDS, strict=True):
        assert grid.at_start(zero_price(grid, 0, 12 * term)) == pytest.approx((1 + rate) ** -term, rel=1e-9)
        assert direct[12 * term - 1] == pytest.approx((1 + rate) ** -term, rel=0.003)
    smooth = SmoothCurve(0.05, 0.08, 2).log_prices(np.array([0, 1e-6, 90, 91]))
    assert np.exp(-np.diff(smooth)[[0, 2]] / [1e-6, 1]) == pytest.approx([1.05, 1.08])


@pytest.mark.parametrize(("x", "y"), [(0.13, -0.21), (-1.1, -0.9), (0.9, 0.55)])
def test_later_prices_between_the_nodes_match_a_direct_simulation(generator, x, y):
    grid, factors = generator.grid, (np.array([x]), np.array([y]))
    direct = simulated(grid.shift[120:], x, y, 240)
    for term in (12, 240):
        assert grid.interpolate(zero_price(grid, 120, term), *factors) == pytest.approx(
            direct[term - 1], rel=0.004
        )
    coupon, aged_coupon, aged_annuity = np.ravel(ParBond(grid, 120).quote(120, *factors))
    assert coupon * direct.sum() / 12 + direct[-1] == pytest.approx(1, abs=0.002)
    aged_price = 0.08 * (1 + direct[:-1].sum()) / 12 + direct[-2]
    assert 1 + (0.08 - aged_coupon) * aged_annuity == pytest.approx(aged_price, rel=0.002)


def test_with_no_price_of_risk_the_rolled_bond_and_the_pension_are_fairly_priced():
    fair = ScenarioGenerator(replace(BASIS, price_of_risk=0), SmoothCurve(0.09, 0.07, 3), 120, PAYMENTS)
    scenarios, pension = fair.generate(np.random.default_rng(3), 20_000)
    discount = 1 / scenarios.cash.prod(axis=0)
    assert np.mean(scenarios.bond.prod(axis=0) * discount) == pytest.approx(1, abs=0.005)
    at_start = PAYMENTS @ np.exp(fair.curve.log_prices(10 + np.arange(PAYMENTS.size) / 12))
    assert np.mean(pension * discount) == pytest.approx(at_start, rel=0.008)
    assert (
        np.corrcoef(
            np.diff(np.log(scenarios.long_yield[4:6]), axis=0)[0],
            scenarios.inflation[6] - scenarios.inflation[5],
        )[0, 1]
        > 0.3
    )


def test_mean_inflation_and_real_returns_are_within_three_tenths_of_a_point():
    _, inflation, *returns = udfs.MARKET_TABLE()
    assert [inflation[1], *(row[2] for row in returns)] == pytest.approx([0.045, 0.02, 0.03, 0.07], abs=0.003)


@pytest.mark.parametrize("contribution", [0.1, 0.03, 0.062])
def test_zero_volatility_matches_a_plain_calculation_for_each_design(contribution):
    found = designs(assumptions=plain.CALM | {"contribution_rate": contribution})
    expected = plain.outcome(plain.calm(), contribution)[:6]
    for salary in (9000, 50_000):
        assert [ratios[0] for ratios in found.ratios(salary).values()] == pytest.approx(
            [plain.ratio(k, salary) for k in expected]
        )


@pytest.fixture(scope="module")
def wild():
    basis = replace(BASIS, equity_volatility=0.55)
    scenarios, _ = ScenarioGenerator(basis, SmoothCurve(0.065, 0.075, 3), 420, PAYMENTS).generate(
        np.random.default_rng(2), 400
    )
    return scenarios


def test_wild_scenarios_match_the_plain_calculation_and_never_breach_the_guarantee(wild):
    outcomes = study.study(BASIS, PAYMENTS, [study.priced_at_long_yield(wild, PAYMENTS)])
    series = np.array([wild.inflation - 1, wild.cash - 1, wild.bond - 1, wild.equity - 1, wild.long_yield])
    expected = np.array([plain.outcome(series[:, :, path].T.tolist()) for path in range(40)]).T
    assert outcomes.pension_ratios[:, :40] == pytest.approx(expected[:6])
    guaranteed, smoothed, floor = (
        outcomes.pension_ratios[4, :40],
        outcomes.pension_ratios[3, :40],
        expected[6],
    )
    assert (guaranteed >= floor * (1 - 1e-12)).all()
    assert (smoothed < floor).any()
    salaries = career.salaries(BASIS, wild)
    assert (
        outcomes.pension_ratios[4] * salaries[-1] * outcomes.annuity_prices
        >= 0.7 * 0.1 * salaries.sum(axis=0)
    ).all()


def test_the_accrual_limits_hold_on_every_path(wild, monkeypatch):
    promises = []

    def recorded(*arguments, **keywords):
        promises.append(defined_benefit.promise(*arguments, **keywords))
        return promises[-1]

    monkeypatch.setattr(study, "promise", recorded)
    study.study(BASIS, PAYMENTS, [study.priced_at_long_yield(wild, PAYMENTS)])
    assert len(promises) == 2
    for promise in promises:
        changes = promise.accrual_rates[1:] / promise.accrual_rates[:-1] - 1
        assert [changes.min(), changes.max()] == pytest.approx([-0.05, 0.05])
        assert [promise.accrual_rates.min(), promise.accrual_rates.max()] == pytest.approx([0.006, 0.009])
        assert (np.flatnonzero(changes.any(axis=1)) + 1).tolist() == [5, 10, 15, 20, 25, 30, 31, 32, 33, 34]


def rate_after_first_review(basis, fund, coming_salary=1.06**5):
    """Pay rises by 6% for five years, apart from the last rise, and the long yield is 7.5%."""
    salaries = 1.06 ** np.arange(35.0)[:, None]
    salaries[5] = coming_salary
    valuation = defined_benefit.Valuation(*np.array([[fund], [0.075], [plain.annuity(0.075)]]))
    promise = defined_benefit.promise(basis, salaries, {5: valuation}, revalues_at_fixed_rate=False)
    return promise.accrual_rates[5].item()


def test_a_surplus_never_cuts_accrual():
    # This is the manual's worked review, where solvency is 161% and the aim is 0.702%.
    assert rate_after_first_review(BASIS, 0.73533) == 0.0075
    assert rate_after_first_review(replace(BASIS, contribution_rate=0.2), 0.73533) == 0.0075 * 1.05


def test_a_deficit_never_raises_accrual():
    # Solvency is 44%, and yet the contributions to come would pay for a rate of over 1%.
    assert rate_after_first_review(BASIS, 0.2) == 0.0075
    assert rate_after_first_review(replace(BASIS, contribution_rate=0.02), 0.2) == 0.0075 * 0.95


def test_a_review_projects_from_the_coming_years_pay():
    # The fund covers 88% of the liability after a rise of 6%, and 77% of it after a rise to 1.52.
    basis = replace(BASIS, contribution_rate=0.02)
    assert rate_after_first_review(basis, 0.4) == 0.0075
    assert rate_after_first_review(basis, 0.4, coming_salary=1.52) == 0.0075 * 0.95


@pytest.mark.parametrize(
    ("years", "accrual_rate", "percents"),
    [
        (45, 0.0075, [30.1, 27.0]),
        (35, 0.0075, [23.4, 21.0]),
        (36, 0.0075, [24.1, 21.6]),
        (45, 0.006, [24.1, 21.6]),
    ],
)
def test_the_manuals_readings_of_the_papers_24_percent(years, accrual_rate, percents):
    accrual = {"entry_age": 65 - years, "retirement_age": 65, "accrual_rate": accrual_rate}
    flat = [["Scenario", "Month", "Inflation", "Cash", "Bond", "Equity", "Long yield"]]
    flat += [[name, month, *rates] for name in "AB" for month, rates in enumerate(plain.calm(years), 1)]
    result = designs(assumptions=accrual | {"state_grant": 0, "accrual_limit": 0}, scenarios=flat)
    ratios = [result.ratios(salary)["final salary"][0] for salary in (112_000, 60_000)]
    assert [round(100 * ratio, 1) for ratio in ratios] == percents


def test_the_statistics_and_the_papers_k():
    result = designs([30_000], assumptions={"target_ratio": 0.6})
    ratios, (_, _, balanced, *_) = np.sort(result.ratios(30_000)["balanced"]), result.summary()["results"]
    assert [balanced[name] for name in ("lower", "median", "upper")] == pytest.approx(
        ratios[[125, 1250, 2374]], rel=0.002
    )
    assert [balanced["mean"], balanced["standard_deviation"]] == pytest.approx(
        [ratios.mean(), ratios.std(ddof=1)]
    )
    assert balanced["shortfall_chance"] == np.searchsorted(ratios, 0.6) / 2500
    assert result.summary()["funded_ratio"]["balanced"]["median"] == pytest.approx(0.3615, abs=0.05)


def test_a_career_average_revalued_with_salaries_is_the_final_salary():
    ratios = designs(assumptions={"revaluation": "salaries", "paths": 50}).ratios(1e5)
    assert ratios["career average"] == pytest.approx(ratios["final salary"])


def test_the_papers_fixed_rate_figures():
    assert round(udfs.RETIREMENT_SALARY(12_000, 0.075, 45)) == 310_858
    assert round(udfs.RETIREMENT_SALARY(12_000, 0.075, 45, 1, 0.06)) == 22_584
    assert round(udfs.CAREER_AVERAGE_SALARY(12_000, 0.075, 45)) == 93_383
    assert round(udfs.CAREER_AVERAGE_SALARY(12_000, 0.075, 45, 0.075)) == 310_858
    assert "fewer salaries" in udfs.RETIREMENT_SALARY(12_000, 0.075, 1, 3)
    level = 12_120 * life.annuity(life.SA_WOMEN, 60, 1.045 * 1.0123 - 1, 45, parts=12)
    assert udfs.STATE_PENSION_PRICE(1010, 60, "none", None, None, "south-africa-female") == pytest.approx(
        level
    )
    assert "not above the entry_age" in udfs.ACCRUAL_BOUGHT(0.1, 66)
