"""The simulation against the paper, exact results and plain loops."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

from tests.success import paper, plain
from xlpension._success.model import paths
from xlpension.udfs import (
    MC_CONTRIBUTION,
    MC_ETL,
    MC_PERCENTILES,
    MC_STANDARD_ERROR,
    MC_STATISTIC,
    MC_SUCCESS,
    MC_TARGET,
    MC_VAR,
)

RATES, STRATEGIES = [[rate] for rate in paper.RATES], list(paper.TABLE_4)
FEW = {"paths": 2000}
HISTORY = [
    ["Year", "Stocks", "Cash"],
    *([2000 + year, rate, 0.01 * year] for year, rate in enumerate((0.3, -0.2, 0.1, 0.05, -0.4))),
]


@pytest.mark.parametrize(("salary", "printed"), [("final", paper.TABLE_4), ("average", paper.TABLE_5)])
def test_every_cell_is_within_three_and_a_half_points_of_the_paper(salary, printed):
    ours = MC_SUCCESS(RATES, [STRATEGIES], None, {"salary_basis": salary})
    assert np.transpose(ours) * 100 == pytest.approx(np.array(list(printed.values())), abs=3.5)


def test_figures_that_were_checked_apart_on_a_million_paths():
    assert MC_SUCCESS(0.1, [STRATEGIES])[0] == pytest.approx([0.506, 0.459, 0, 0.443], abs=0.005)
    assert MC_STATISTIC(0.15, [STRATEGIES], "mean")[0] == pytest.approx(
        [1.919e6, 1.615e6, 0.989e6, 1.663e6], rel=0.007
    )
    assert MC_TARGET() / (0.7 * 24_000 * 1.04**40) == pytest.approx(12.627, abs=0.0005)
    assert max(MC_STANDARD_ERROR(0.1, [STRATEGIES])[0]) < 0.002


def test_the_shortfalls_are_near_the_papers_table_8():
    levels = [[0.9], [0.95], [0.99]]
    ours = np.vstack([MC_VAR(0.1, [STRATEGIES], levels), MC_ETL(0.1, [STRATEGIES], levels)])
    assert pytest.approx(np.array(list(paper.TABLE_8.values())), rel=0.06) == ours.T


@pytest.mark.parametrize("model", ["normal", "lognormal"])
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_mean_and_variance_are_their_exact_values(model, strategy):
    mixes = plain.weights(strategy)
    mean, deviation = plain.exact_moments(
        0.1, mixes @ plain.MEANS, [mix @ plain.COVARIANCES @ mix for mix in mixes]
    )
    found = MC_STATISTIC(
        0.1, strategy, ["mean", "standard deviation", "coefficient_of_variation"], {"return_model": model}
    )
    assert found[0] == pytest.approx(mean, abs=3 * deviation / 100_000**0.5)
    assert found[1:] == pytest.approx([deviation, deviation / mean], rel=0.02)


def test_one_number_a_year_gives_what_drawing_every_asset_would():
    draws = np.random.default_rng(5).multivariate_normal(plain.MEANS, plain.COVARIANCES, (40, 40_000))
    funds = plain.fund(0.12, [year @ mix for year, mix in zip(draws, plain.weights("moderate"), strict=True)])
    assert MC_SUCCESS(0.12, "moderate") == pytest.approx(np.mean(funds >= plain.target()), abs=0.009)


@pytest.mark.parametrize("model", ["normal", "lognormal"])
@pytest.mark.parametrize(
    ("strategy", "years"), [("moderate", 40), ("lifecycle", 7), ("lifecycle", 55), ("aggressive", 1)]
)
def test_zero_volatility_gives_the_certain_answer(model, strategy, years):
    basis = plain.CALM | {"paths": 3, "return_model": model, "career_years": years, "opening_balance": 9000}
    basis |= {
        "fund_fee": 0.01,
        "contribution_fee": 0.03,
        "contribution_rise": 0.005,
        "contribution_rise_years": 4,
    }
    terms = {"opening": 9000, "fee": 0.01, "load": 0.03, "rise": 0.005, "rises": 4}
    returns = plain.weights(strategy, years) @ plain.MEANS
    fund, price = plain.fund(0.1, returns, **terms), 24_000 * 1.04**years * plain.annuity()
    names = ["minimum", "maximum", "mean", "median", "standard deviation"]
    assert MC_STATISTIC(0.1, strategy, names, basis) == pytest.approx([fund] * 4 + [0], abs=1e-6)
    just_reached = fund / price
    assert MC_SUCCESS(0.1, strategy, [just_reached * (1 - 1e-9), just_reached * (1 + 1e-9)], basis) == [1, 0]
    assert MC_CONTRIBUTION(0.9, strategy, just_reached, basis) == pytest.approx(0.1)
    assert MC_VAR(0.1, strategy, 0.95, 0.7, basis) == pytest.approx(0.7 * price - fund)
    by_year = [[year, *[plain.fund(0.1, returns[:year], **terms)] * 5] for year in range(years + 1)]
    assert MC_PERCENTILES(0.1, strategy, basis)[1:] == pytest.approx(np.array(by_year))


@pytest.mark.parametrize(
    ("basis", "expected"),
    [
        ({"annuity_interest": 0}, 0.7 * 24_000 * 1.04**40 * 20),
        ({"accrual_rate": "1/60", "career_years": 30}, 0.5 * 24_000 * 1.04**30 * plain.annuity()),
        ({"accrual_rate": 0.0175, "replacement_rate": 0.7}, plain.target()),
        ({"salary_basis": "Average"}, 0.7 * sum(24_000 * 1.04**t for t in range(40)) / 40 * plain.annuity()),
        (
            {"pension_increase": 0.05, "payments_per_year": 1, "payout_years": 25},
            0.7 * 24_000 * 1.04**40 * plain.annuity(0.05, 25, 1, 0.05),
        ),
        ({"pension_increase": 0.02}, 0.7 * 24_000 * 1.04**40 * plain.annuity(increase=0.02)),
    ],
)
def test_the_target(basis, expected):
    assert MC_TARGET(None, basis) == pytest.approx(expected)


def test_success_never_falls_as_contributions_rise_in_one_call_or_many():
    rates = np.linspace(0, 0.4, 81).tolist()
    together = MC_SUCCESS(rates, "lifecycle", None, FEW)
    assert together == sorted(together) == [MC_SUCCESS(rate, "lifecycle", None, FEW) for rate in rates]
    assert together[0] == 0 < together[40] < together[-1]
    assert MC_SUCCESS(rates, "lifecycle", None, FEW | {"seed": 1}) != together


@pytest.mark.parametrize("chance", [0.07, 0.5, 0.9, 0.999])
def test_the_contribution_for_a_chance_is_the_least_that_gives_it(chance):
    basis = FEW | {"opening_balance": 5000, "contribution_rise": 0.001}
    rate = MC_CONTRIBUTION(chance, "moderate", None, basis)
    below, reached = MC_SUCCESS([math.nextafter(rate, 0), rate], "moderate", None, basis)
    assert below < chance <= reached


def test_a_chance_that_needs_nothing_or_more_than_the_salary():
    assert MC_CONTRIBUTION(0.9, "conservative", None, FEW | {"opening_balance": 1e6}) == 0
    assert MC_CONTRIBUTION(0.9, "conservative", None, FEW | {"career_years": 5}).startswith(
        "#NUM! The contribution"
    )
    assert MC_SUCCESS(0.7, "conservative", None, FEW | {"contribution_rise": 0.01}).startswith("#NUM!")


def test_a_return_below_minus_100_percent_leaves_nothing_and_not_a_debt():
    wild = {"stock_volatility": 0.9, "career_years": 2, "salary_growth": 0}
    assert MC_STATISTIC(0.1, "aggressive", "minimum", wild) == 0
    growth = stats.norm(1.0865, 0.9).expect(lambda x: x, lb=0)
    assert MC_STATISTIC(0.1, "aggressive", "mean", wild) == pytest.approx(
        2400 * (growth + growth**2), rel=0.01
    )
    assert MC_VAR(0.1, "aggressive", 0.99, None, wild) == MC_TARGET(None, wild)


def test_lognormal_returns_have_the_lognormal_quantiles():
    spread = math.sqrt(math.log(1 + (0.4 / 1.0865) ** 2))
    growth = stats.lognorm(spread, scale=1.0865 * math.exp(-(spread**2) / 2))
    basis = {"return_model": "lognormal", "stock_volatility": 0.4, "career_years": 1}
    heading, _, (_, *found) = MC_PERCENTILES(0.1, "aggressive", basis)
    assert found == pytest.approx(2400 * growth.ppf(heading[1:]), rel=0.007)


@pytest.mark.parametrize("model", ["normal", "lognormal"])
def test_any_number_of_assets_with_one_riskless_and_two_the_same(model):
    names, means, volatilities = "ABCDE", [0.09, 0.09, 0.05, 0.07, 0.02], [0.2, 0.2, 0.1, 0.15, 0]
    matrix = np.eye(5)
    matrix[:2, :2], matrix[2, 3], matrix[3, 2] = 1, -0.6, -0.6
    assets = [["Asset", "Return", "Volatility", *names]]
    assets += [
        [*asset, *row] for *asset, row in zip(names, means, volatilities, matrix.tolist(), strict=True)
    ]
    mix = np.array([0.2, 0.1, 0.3, 0.3, 0.1])
    variance = mix @ (matrix * np.outer(volatilities, volatilities)) @ mix
    basis = {"return_model": model, "paths": 30_000}
    found = MC_STATISTIC(0.1, [mix.tolist()], ["mean", "standard deviation"], basis, assets)
    assert found == pytest.approx(plain.exact_moments(0.1, [mix @ means] * 40, [variance] * 40), rel=0.015)


@pytest.mark.parametrize("block", [1, 2, 3])
def test_a_history_is_resampled_in_blocks_that_wrap_round(block):
    returns = [(stocks + cash) / 2 for _, stocks, cash in HISTORY[1:]]
    funds = [
        plain.fund(0.1, [returns[(start + step) % 5] for start in starts for step in range(block)][:4])
        for starts in itertools.product(range(5), repeat=math.ceil(4 / block))
    ]
    basis, names = (
        {"career_years": 4, "block_years": block},
        ["minimum", "maximum", "mean", "standard deviation"],
    )
    found = MC_STATISTIC(0.1, [[0.5, 0.5]], names, basis, None, HISTORY)
    assert found[:2] == pytest.approx([min(funds), max(funds)])
    assert found[2:] == pytest.approx([np.mean(funds), np.std(funds)], rel=0.01)


def test_a_history_can_give_a_normal_model_its_moments():
    returns = [(stocks + cash) / 2 for _, stocks, cash in HISTORY[1:]]
    found = MC_STATISTIC(
        0.1, [[0.5, 0.5]], ["mean", "standard deviation"], {"return_model": "normal"}, None, HISTORY
    )
    expected = plain.exact_moments(0.1, [np.mean(returns)] * 40, [np.var(returns, ddof=1)] * 40)
    assert found == pytest.approx(expected, rel=0.02)


def test_results_do_not_depend_on_how_many_strategies_fit_in_memory(monkeypatch):
    together = MC_SUCCESS(RATES, [STRATEGIES], None, {"paths": 12_345})
    monkeypatch.setattr(paths, "_MOST_NUMBERS_HELD", 40_000)
    assert MC_SUCCESS(RATES, [STRATEGIES], None, {"paths": 12_345}) == together
