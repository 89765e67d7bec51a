from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import cases
from tests.top_ups import plain
from xlpension import InputError, allocate

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

MEMBER = st.tuples(
    st.integers(10_000, 300_000),
    st.integers(0, 1_000_000),
    st.integers(1, 45),
    st.integers(0, 35),
    st.floats(0, 0.45),
    st.floats(0, 0.45),
)
FUND = st.lists(MEMBER, min_size=1, max_size=12)
BUDGET = st.integers(0, 200_000_000).map(lambda cents: cents / 100)


def as_columns(members):
    return cases.columns([cases.HEADINGS, *([f"M{at}", *member] for at, member in enumerate(members))])


def paid(result):
    return sum(Decimal(str(amount)) for amount in result.top_up)


@pytest.mark.parametrize(
    ("terms", "expected"),
    [({}, cases.AT_100), ({"target": 0.9}, cases.AT_90), ({"budget": 600_000}, cases.WITH_600_000)],
)
def test_reference_members_to_the_cent(terms, expected):
    assert allocate(cases.columns(), **terms).top_up.tolist() == expected


@given(FUND, st.floats(0.2, 1.5))
def test_the_top_up_put_back_in_reaches_the_target(members, target):
    result = allocate(as_columns(members), target=target)
    for (salary, transfer, service, years, alpha, beta), top_up in zip(members, result.top_up, strict=True):
        aim = target * plain.db_value(salary, service, years, alpha)
        assert top_up >= 0
        assert plain.provident_value(salary, transfer, top_up + 0.00501, service, years, beta) >= aim
        if top_up:
            assert plain.provident_value(salary, transfer, top_up - 0.00501, service, years, beta) <= aim


@given(FUND, BUDGET)
def test_top_ups_are_whole_cents_within_the_budget_and_no_higher_level_fits(members, budget):
    result = allocate(as_columns(members), budget=budget)
    assert all(Decimal(str(amount)).as_tuple().exponent >= -2 for amount in result.top_up)
    assert paid(result) == Decimal(str(result.total_top_up)) <= Decimal(str(budget))
    assert paid(result) + Decimal(str(result.left_over)) == Decimal(str(budget))
    if result.level < 1:
        assert allocate(as_columns(members), target=result.level + 1e-6).total_top_up > budget


@given(FUND, BUDGET, st.sampled_from([0.01, 0.02, 0.05, 1, 999.99, 250_000]))
def test_more_budget_never_lowers_anyone(members, budget, extra):
    less, more = (allocate(as_columns(members), budget=amount) for amount in (budget, budget + extra))
    assert (more.top_up >= less.top_up).all()
    assert more.level >= less.level


@given(FUND, BUDGET, st.data())
def test_the_order_of_rows_does_not_matter(members, budget, data):
    order = data.draw(st.permutations(range(len(members))))
    first = allocate(as_columns(members), budget=budget)
    second = allocate(as_columns([members[at] for at in order]), budget=budget)
    assert second.top_up.tolist() == first.top_up[order].tolist()
    assert second.level == first.level


def test_equal_members_are_paid_equally_and_the_odd_cent_is_left_over():
    result = allocate(as_columns([cases.MEMBERS[0][1:]] * 3), budget=100)
    assert result.top_up.tolist() == [33.33] * 3
    assert result.left_over == 0.01


def test_no_budget_at_all_leaves_the_level_of_the_worst_off():
    result = allocate(cases.columns(), budget=0)
    assert not result.top_up.any()
    assert result.level == pytest.approx(cases.FUND_VALUE[6] / cases.DB_VALUE[6], abs=1e-7)


def test_a_generous_budget_stops_at_the_target():
    result = allocate(cases.columns(), target="90%", budget="1,000,000")
    assert (result.level, result.top_up.tolist()) == (0.9, cases.AT_90)
    assert result.left_over == round(1_000_000 - sum(cases.AT_90), 2)


@pytest.mark.parametrize(("budget", "total"), [(0.29, 0.29), (100.009, 100.00), (0.1 + 0.7, 0.80)])
def test_a_budget_is_taken_down_to_whole_cents(budget, total):
    assert allocate(cases.columns(), budget=budget).total_top_up == total


def test_levels_before_and_after():
    result = allocate(cases.columns(), target=0.9)
    before = np.divide(cases.FUND_VALUE, cases.DB_VALUE)
    np.testing.assert_allclose(result.level_before, before, atol=1e-7)
    np.testing.assert_allclose(result.level_after, np.maximum(before, 0.9), atol=1e-7)


def test_sums_too_large_for_cents_are_refused():
    with pytest.raises(InputError, match="too much to hold to the cent"):
        allocate(as_columns([(1e9, 0, 70, 70, 0, 0)]), assumptions={"salary_growth": 0.3, "fund_return": 0})


@pytest.mark.parametrize("basis", ["standard", "za-2027", "uk-2027"])
def test_a_large_fund_is_paid_as_its_members_are_in_a_small_one(basis):
    """So many take the short cuts in the search for the level, and in the tax tables."""
    draw, copies = np.random.default_rng(3), 300
    years, salary = draw.uniform(0, 30, 80), draw.lognormal(12, 1, 80)
    few = {"salary": salary, "transfer_value": salary, "service": years + 15, "years_to_retirement": years}
    many = {name: np.tile(column, copies) for name, column in few.items()}
    small, large = (
        allocate({"member_id": range(size), **columns}, budget=budget, assumptions=basis)
        for size, columns, budget in ((80, few, 5e6), (80 * copies, many, 5e6 * copies))
    )
    assert 0 < small.level < 1
    assert large.top_up.tolist() == small.top_up.tolist() * copies
