import numpy as np
import pytest

from tests.top_ups import plain
from xlpension import aftertax_annuity


def test_checked_value():
    assert aftertax_annuity(1000, 0.30, 0.09, 0.15, 21) == pytest.approx(9062.085005, abs=5e-7)


@pytest.mark.parametrize(
    ("rise", "discount"), [(0.09, 0.15), (0.15, 0.09), (0, 0), (0.1, 0.1), (-0.02, 0.03)]
)
@pytest.mark.parametrize("years", [0, 1, 21, 60])
def test_equals_the_sum_of_its_payments(rise, discount, years):
    payments = [1000 * 0.7 * (1 + rise) ** year / (1 + discount) ** year for year in range(years)]
    assert aftertax_annuity(1000, 0.3, rise, discount, years) == pytest.approx(sum(payments), rel=1e-13)


@pytest.mark.parametrize("gap", [0, 1e-16, -1e-15, 1e-12, -1e-9, 1e-6, 0.06])
@pytest.mark.parametrize("years", [0.5, 21, 21.75])
def test_keeps_full_precision_near_equal_rates_and_for_fractional_years(gap, years):
    discount = 0.09 + gap
    expected = plain.power_quotient(0.09, discount, years) / (1 + discount) ** (years - 1)
    assert aftertax_annuity(1, 0, 0.09, discount, years) == pytest.approx(expected, rel=1e-13)


def test_broadcasts():
    values = aftertax_annuity([[100], [200]], 0.5, 0.1, 0.1, [1, 2, 3])
    np.testing.assert_allclose(values, [[50, 100, 150], [100, 200, 300]])
