import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import cases
from tests.top_ups import plain
from xlpension import InputError, db_value, provident_value, ucrit


# Nevin and Swart's section 3.4: b - a, α, the printed percentage, and the model's as checked independently.
@pytest.mark.parametrize(
    ("spread", "tax", "printed", "checked"),
    [
        (0.04, 0.30, 52.3, 52.24),
        (0.04, 0.36, 38.5, 38.48),
        (0.06, 0.30, 30.4, 30.30),
        (0.06, 0.36, 18.5, 18.42),
        (0.08, 0.30, 13.0, 12.90),
        (0.08, 0.36, 3.8, 4.02),
    ],
)
def test_member_about_to_retire(spread, tax, printed, checked):
    percentage = (
        ucrit(85_920, 520_000, 34, 0, tax, 0.36, assumptions={"personal_return": 0.09 + spread}) / 5200
    )
    assert percentage == pytest.approx(checked, abs=0.005)
    assert percentage == pytest.approx(printed, abs=0.25)


# Section 3.1.2 prints 54%, 22% and 95%. Its low basis as printed gives 79%.
@pytest.mark.parametrize(
    ("assumptions", "checked", "tolerance"),
    [
        ("standard", 54.0, 0.05),
        ("high", 21.9, 0.05),
        ({"basis": "low", "fund_return": 0.16}, 94.9, 0.05),
        ("low", 79, 0.5),
    ],
)
def test_member_eight_years_from_retirement(assumptions, checked, tolerance):
    top_up = ucrit(85_920, 384_300, 37, 8, 0.30, 0.36, assumptions=assumptions)
    assert top_up / 3843 == pytest.approx(checked, abs=tolerance)


# The table in section 3.1.3.
@pytest.mark.parametrize(
    ("basis", "rates"),
    [
        ("LL", (0.07, 0.13, 0.11, 0.16)),
        ("HL", (0.07, 0.15, 0.11, 0.18)),
        ("LH", (0.07, 0.13, 0.13, 0.16)),
        ("HH", (0.07, 0.15, 0.13, 0.18)),
    ],
)
def test_lower_inflation_bases(basis, rates):
    changes = dict(zip(plain.STANDARD, rates, strict=False))
    member = cases.MEMBERS[3][1:]
    assert ucrit(*member, assumptions=basis) == pytest.approx(plain.top_up(*member, **changes), abs=1e-5)


def test_reference_members():
    salary, transfer, service, years, alpha, beta = list(cases.columns().values())[1:]
    assert db_value(salary, service, years, alpha) == pytest.approx(cases.DB_VALUE, abs=0.005)
    assert provident_value(salary, transfer, 0, service, years, beta) == pytest.approx(
        cases.FUND_VALUE, abs=0.005
    )
    assert ucrit(salary, transfer, service, years, alpha, beta) == pytest.approx(cases.AT_100, abs=0.005)


# With no growth and no contributions, a top-up of a million is taxed at 50% above the allowance.
@pytest.mark.parametrize(
    ("service", "haas", "allowance"),
    [
        pytest.param(22, 90_000, 120_000, id="the minimum"),
        pytest.param(40, 90_000, 180_000, id="4,500 a year"),
        pytest.param(10, 90_000, 60_000, id="E on short service"),
        pytest.param(30, 20_000, 60_000, id="E on a small salary"),
        pytest.param(60, 40_000, 200_000, id="E counts 50 years at most"),
    ],
)
def test_each_limb_of_the_tax_free_rule(service, haas, allowance):
    still = {"fund_return": 0, "contribution_rate": 0}
    value = provident_value(50_000, 1000, 1_000_000, service, 3, 0.5, still, haas=haas)
    assert value == pytest.approx(1000 + allowance + (1_000_000 - allowance) / 2)


def test_a_fund_that_shrinks_pays_no_tax():
    value = provident_value(50_000, 100_000, 0, 30, 1, 0.5, {"fund_return": -0.1, "contribution_rate": 0})
    assert value == pytest.approx(81_000)


RATES = st.sampled_from([0.0, 0.05, 0.13]) | st.floats(-0.03, 0.2)


@given(
    member=st.tuples(
        st.floats(5e3, 5e5),
        st.floats(0, 2e6),
        st.floats(1, 60),
        st.integers(0, 35),
        st.floats(0, 0.6),
        st.floats(0, 0.6),
    ),
    target=st.floats(0.3, 1.3),
    haas=st.none() | st.floats(1e3, 1e5),
    changes=st.fixed_dictionaries(
        dict.fromkeys(("pension_increase", "personal_return", "salary_growth", "fund_return"), RATES)
        | {
            "payout_years": st.integers(1, 35),
            "lead_years": st.integers(0, 2),
            "contribution_rate": st.floats(0, 0.3),
            "gratuity_rate": st.floats(0, 0.1),
            "accrual_rate": st.floats(0.005, 0.025),
        }
    ),
)
def test_agrees_with_a_year_by_year_loop_and_root_finder(member, target, haas, changes):
    expected = plain.top_up(*member, target, haas, **changes)
    assert ucrit(*member, target, changes, haas=haas) == pytest.approx(expected, rel=1e-11, abs=1e-4)


@pytest.mark.parametrize("gap", [0, 1e-16, 1e-13, -1e-10, 1e-7, 0.05])
@pytest.mark.parametrize("years", [0, 0.25, 7.5, 30])
def test_fund_is_accurate_near_equal_rates_and_for_fractional_years(gap, years):
    rate = 0.13 + gap
    first_year = 0.175 * 1.13 * 80_000 * (1 + 11 * rate / 24)
    expected = 300_000 * (1 + rate) ** (years + 1) + first_year * plain.power_quotient(rate, 0.13, years + 1)
    value = provident_value(80_000, 300_000, 0, 35, years, 0, {"fund_return": rate})
    assert value == pytest.approx(expected, rel=1e-13)


def test_numbers_give_a_float_and_arrays_keep_their_shape():
    assert type(ucrit(85_920, 520_000, 34, 0)) is float
    grid = ucrit([[85_920], [85_920]], 520_000, 34, 0, 0.3, 0.36, [1, 0.9])
    np.testing.assert_allclose(grid, [[cases.AT_100[0], cases.AT_90[0]]] * 2, atol=0.005)


@pytest.mark.parametrize("blank", [None, np.nan, ""])
def test_a_blank_tax_rate_means_the_assumption(blank):
    expected = [plain.db_value(50_000, 30, 5, tax) for tax in (0.3, 0.0)]
    assert db_value(50_000, 30, 5, [blank, 0]) == pytest.approx(expected)


def test_every_bad_argument_is_named():
    with pytest.raises(InputError) as refusal:
        ucrit(np.array([1.0, -5.0]), np.array([np.nan, 1]), [30, True], "soon", 36, target=90)
    places = [problem.partition(":")[0] for problem in refusal.value.problems]
    assert places == [
        "target",
        "salary[1]",
        "transfer_value[0]",
        "service[1]",
        "years_to_retirement",
        "pension_tax_rate",
    ]


def test_unequal_columns_are_refused():
    with pytest.raises(InputError, match=r"differ in shape: salary \(2,\), service \(3,\)"):
        db_value([1, 2], [30, 30, 30], 5)
