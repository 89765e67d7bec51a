"""What the designs cost, how often the guarantee is called on, and what stays with the provider."""

import numpy as np
import pytest

from tests.designs import plain
from tests.sheets.reading import stored
from xlpension import designs, udfs

# Equities are wild enough here for some scenarios to call on the guarantee.
PATHS = (
    np.random.default_rng(5).normal(plain.calm(12), (0.002, 0.001, 0.02, 0.2, 0.005), (16, 144, 5)).tolist()
)
ROWS = [
    ["Scenario", "Month", "Inflation", "Cash", "Bond", "Equity", "Long yield"],
    *([number, month, *rates] for number, path in enumerate(PATHS) for month, rates in enumerate(path, 1)),
]
COSTS = np.array([plain.costs(path) for path in PATHS]).T
CALLS = sum(map(plain.calls_on_guarantee, PATHS))


@pytest.fixture(scope="module")
def study():
    return designs([60_000], assumptions={"entry_age": 48}, scenarios=ROWS)


def figure(study, name):
    return [costs[name] for costs in study.summary()["costs"].values()]


def test_each_scenarios_cost_and_their_statistics(study):
    assert np.array(list(study.costs().values())) == pytest.approx(COSTS)
    medians = [row["median_cost"] for row in study.summary()["results"]]
    assert medians == figure(study, "median") == pytest.approx(np.median(COSTS, axis=1))
    assert figure(study, "upper") == pytest.approx(np.percentile(COSTS, 95, axis=1))
    assert figure(study, "shortfall_chance") == pytest.approx((COSTS > 0.1000001).mean(axis=1))


def test_what_is_paid_in_goes_to_the_pension_the_charges_or_the_surplus(study):
    pensions = np.mean(
        [np.multiply(plain.outcome(path)[:6], plain.annuity(path[-1][4])) for path in PATHS], 0
    )
    assets = 0.1 * np.mean([plain.savings(path) for path in PATHS], axis=0)
    uncharged = assets[[2, 2, 2, 2, 2, 5]]
    assert figure(study, "charges") == pytest.approx(0.1 * (uncharged - assets) / uncharged)
    assert figure(study, "surplus") == pytest.approx(0.1 * (assets - pensions) / uncharged)
    assert f"leaves the provider {1 - pensions[3] / pensions[2]:.1%} of the balanced fund" in str(study)


def test_every_output_has_the_cost_and_the_calls_on_the_guarantee(study, tmp_path):
    share, medians = CALLS / len(PATHS), np.median(COSTS, axis=1)
    assert 0 < share < 1
    assert study.summary()["guarantee_called"] == share
    assert figure(study, "guarantee_called") == [0, 0, 0, 0, share, 0]
    assert f"called on in {CALLS} of 16 scenarios" in str(study)
    assert [line.split()[-1] for line in str(study).splitlines()[2:8]] == [f"{cost:.1%}" for cost in medians]
    cells = udfs.DESIGN_COST(
        [["final salary", "guaranteed"]], [["median"], ["guarantee called"]], [["entry_age", 48]], None, ROWS
    )
    assert np.array(cells) == pytest.approx(np.array([medians[[0, 4]], [0, share]]))
    study.write_report(tmp_path / "r.xlsx")
    rows = {label: others for label, *others in stored(tmp_path / "r.xlsx")["Summary"].values}
    assert rows["Median cost"] == pytest.approx(medians)
    assert rows["The share of scenarios that call on the guarantee"][4] == share


def test_a_balanced_fund_that_is_paid_a_promises_cost_gives_the_same_pension():
    promised = designs(assumptions=plain.CALM)
    paid = {"contribution_rate": promised.costs()["final salary"][0]}
    funded = designs(assumptions=plain.CALM | paid)
    assert funded.ratios(1e5)["balanced"] == pytest.approx(promised.ratios(1e5)["final salary"])


def test_a_promise_has_a_cost_when_nothing_is_paid_in():
    study = designs(assumptions=plain.CALM | {"contribution_rate": 0, "accrual_limit": 0})
    cost = 35 * 0.0075 * plain.annuity(0.075) / plain.savings(plain.calm())[0]
    assert figure(study, "median")[::2] == pytest.approx([cost, 0, 0])
    assert figure(study, "surplus")[::2] == pytest.approx([-cost, 0, 0])
    assert "Smoothing leaves" not in str(study)
