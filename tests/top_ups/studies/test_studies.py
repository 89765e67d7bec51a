"""Every study, against the year-by-year loop."""

import numpy as np
import pytest

from tests import cases
from tests.top_ups import plain
from xlpension import InputError, allocate, break_even_return

FIGURES = [member[1:] for member in cases.MEMBERS]
TRANSFERS = np.array([member[1] for member in FIGURES], float)
BANDS = [(0, 0), (50_000, 0.2), (200_000, 0.5)]
OWN_BASIS = {"pension_increase": 0.04, "personal_return": 0.07, "salary_growth": 0.05, "fund_return": 0.08}


def top_ups(members=FIGURES, target=1, **changes):
    return pytest.approx([plain.top_up(*member, target, **changes) for member in members], abs=0.00501)


def scaled(name, factor):
    """The members and the changed assumptions."""
    if name in plain.STANDARD:
        return FIGURES, {name: plain.STANDARD[name] * factor}
    position = cases.HEADINGS.index(name) - 1
    return [
        [*member[:position], member[position] * factor, *member[position + 1 :]] for member in FIGURES
    ], {}


def test_each_rate_is_moved_by_a_tenth_and_ranked_by_cost():
    moves, swings = allocate(cases.columns(), target=0.9).sensitivity(), []
    for move in moves:
        costs = []
        for case, factor in ((move.down, 0.9), (move.up, 1.1)):
            members, changes = scaled(move.name, factor)
            assert case.top_up == top_ups(members, 0.9, **changes)
            assert case.affordable_level is None
            costs.append(plain.cost(members, 0.9, **changes))
        swings.append(abs(costs[1] - costs[0]))
    assert len({move.name for move in moves}) == 6
    assert [move.swing for move in moves] == pytest.approx(sorted(swings, reverse=True), abs=0.02)


def test_with_a_budget_the_ranking_is_by_the_level_that_it_buys():
    moves, swings = allocate(cases.columns(), budget=600_000).sensitivity(), []
    for move in moves:
        sides = (scaled(move.name, factor) for factor in (0.9, 1.1))
        down, up = (plain.affordable_level(members, 600_000, **changes) for members, changes in sides)
        assert (move.down.affordable_level, move.up.affordable_level) == pytest.approx((down, up), abs=1e-7)
        swings.append(abs(up - down))
    assert swings == sorted(swings, reverse=True)


def test_assumed_tax_rates_move_too_and_stay_below_100_percent():
    members = cases.columns([row[:5] for row in cases.table()])
    moves = {
        move.name: move for move in allocate(members, assumptions={"lump_sum_tax_rate": 0.95}).sensitivity()
    }
    assert moves["pension_tax_rate"].up.top_up == top_ups([[*member[:4], 0.33, 0.95] for member in FIGURES])
    assert set(moves["lump_sum_tax_rate"].up.lump_sum_tax_rate) == {0.99}


@pytest.mark.parametrize(
    ("basis", "expected"),
    [
        # The tables of the paper's sections 3.1.2 and 3.1.3, as a, b, c and d in percent.
        (
            {},
            "low 9 14 13 17, standard 9 15 13 18, high 9 16 13 20, LL 7 13 11 16, HL 7 15 11 18, "
            "LH 7 13 13 16, HH 7 15 13 18",
        ),
        (
            OWN_BASIS | {"payout_years": 18},
            "low 4 6 5 7, standard 4 7 5 8, high 4 8 5 10, LL 2 5 3 6, HL 2 7 3 8, LH 2 5 5 6, HH 2 7 5 8",
        ),
    ],
)
def test_scenarios_move_the_basis_by_the_papers_steps(basis, expected):
    scenarios = allocate(cases.columns(), assumptions=basis).scenarios()
    for (name, case), row in zip(scenarios.items(), expected.split(", "), strict=True):
        rates = {field: int(rate) / 100 for field, rate in zip(OWN_BASIS, row.split()[1:], strict=True)}
        assert (name, case.top_up) == (row.split()[0], top_ups(**basis | rates))
        assert case.assumptions.items() >= rates.items()


def test_tax_methods():
    methods = allocate(cases.columns(), tax_table=BANDS, assumptions={"pension_tax_rate": 0.25}).tax_methods()
    rates = {
        "own": [member[4:] for member in FIGURES],
        "constant": [(0.25, 0.35)] * 8,
        "future": [
            plain.future_rates(salary, service, years, BANDS) for salary, _, service, years, *_ in FIGURES
        ],
        "none": [(0, 0)] * 8,
    }
    assert list(methods) == list(rates)
    for name, case in methods.items():
        assert case.top_up == top_ups(
            [[*member[:4], *pair] for member, pair in zip(FIGURES, rates[name], strict=True)]
        )


def test_future_tax_on_a_scheme_with_no_pension():
    future = allocate(cases.columns(), assumptions={"accrual_rate": 0}).tax_methods()["future"]
    assert set(future.pension_tax_rate) == {0.17}


def test_other_ways_share_the_same_money():
    offers = [50_000.0] * 8
    ways = allocate(cases.columns() | {"offered_top_up": offers}, budget=600_000).other_ways()
    untaxed = [[*member[:4], 0, 0] for member in FIGURES]
    expected = {
        "fair": cases.WITH_600_000,
        "equal_percentage": 600_000 * TRANSFERS / TRANSFERS.sum(),
        "ignoring_tax": [
            plain.top_up(*member, plain.affordable_level(untaxed, 600_000)) for member in untaxed
        ],
        "offered": offers,
    }
    assert [(name, way.cost) for name, way in ways.items()] == list(
        zip(expected, [6e5, 6e5, 6e5, 4e5], strict=True)
    )
    for name, way in ways.items():
        gains = np.subtract(expected[name], cases.WITH_600_000)
        assert way.top_up == pytest.approx(expected[name], abs=0.011)
        assert way.level == pytest.approx(
            [plain.level(*member, u) for member, u in zip(FIGURES, way.top_up, strict=True)]
        )
        assert way.gain == pytest.approx(gains, abs=0.011)
        assert (way.gainers, way.losers) == (sum(gains > 0), sum(gains < 0))
        assert name == "fair" or way.level.min() < ways["fair"].level.min()


def test_funding_is_at_100_percent_whatever_the_level():
    funding = allocate(cases.columns(), budget=600_000).funding()
    assert funding.by_member == pytest.approx(TRANSFERS / (TRANSFERS + cases.AT_100))
    assert funding.overall == pytest.approx(TRANSFERS.sum() / (TRANSFERS.sum() + sum(cases.AT_100)))


def test_the_grid_centres_on_the_basis_and_leaves_out_negative_tax():
    grid = allocate(cases.columns(), assumptions=OWN_BASIS | {"pension_tax_rate": 0.05}).funding_grid()
    assert [(cell.pension_tax_rate, cell.return_gap) for cell in (grid[0][0], grid[-1][-1])] == [
        (0.05, 0.01),
        (0.11, 0.05),
    ]
    members = [[*member[:4], 0.11, member[5]] for member in FIGURES]
    assert grid[-1][-1].funding.cost == pytest.approx(
        plain.cost(members, **OWN_BASIS | {"personal_return": 0.09})
    )


def test_target_levels():
    levels = allocate(cases.columns(), target=0.8).target_levels()
    assert [round(target.level * 100) for target in levels] == list(range(70, 101))
    for target in levels:
        cost = plain.cost(FIGURES, target.level)
        assert (target.cost, target.saving) == pytest.approx((cost, sum(cases.AT_100) - cost), abs=0.011)


@pytest.mark.parametrize(("offer", "target"), [(0, 1), (100_000, 1), (100_000, 0.9)])
def test_the_break_even_return_breaks_even(offer, target):
    salary, transfer, *others = np.transpose(FIGURES)
    rates = break_even_return(salary, transfer, offer, *others, target)
    levels = [
        plain.level(*member, offer, fund_return=rate) for member, rate in zip(FIGURES, rates, strict=True)
    ]
    assert levels == pytest.approx([target] * 8, rel=1e-10)


@pytest.mark.parametrize(("offer", "basis"), [(1e7, None), (0, {"lead_years": 0})], ids=["always", "never"])
def test_no_break_even_return_is_refused(offer, basis):
    with pytest.raises(InputError, match="top_up: No fund return from -50% to 90%"):
        break_even_return(85_920, 520_000, offer, 34, 0, assumptions=basis)


def trend_of(terms, **assumptions):
    rows = [[f"{number}", 85_920, 300_000, 37, n, 0.3, 0.36] for number, n in enumerate(terms)]
    result = allocate(cases.columns([cases.HEADINGS, *rows]), assumptions=assumptions)
    return result.scenarios()["standard"].trend, result.top_up / 300_000


@pytest.mark.parametrize(("count", "order"), [(2, 1), (4, 1), (5, 2), (8, 3), (9, 4), (12, 4)])
def test_the_trend_is_a_least_squares_fit_of_lower_order_for_few_members(count, order):
    terms = [*range(count), 0, 0]
    trend, shares = trend_of(terms)
    coefficients, *_ = np.linalg.lstsq(np.vander(terms, order + 1), shares, rcond=None)
    assert (trend.order, trend.years[0], trend.years[-1]) == (order, 0, count - 1)
    assert trend.share == pytest.approx(np.vander(trend.years, order + 1) @ coefficients)


def test_the_trend_of_one_term_is_its_mean():
    trend, shares = trend_of([5, 5])
    assert (trend.order, trend.years.tolist(), trend.share.tolist()) == (0, [5], [shares[0]])


def test_the_trend_shows_no_top_up_where_nobody_gets_one():
    trend, shares = trend_of(range(36), fund_return=0.2)
    assert shares[0] > 0 == shares[15:].sum()
    assert trend.share.min() == 0 == trend.share[trend.years > 22].max()
