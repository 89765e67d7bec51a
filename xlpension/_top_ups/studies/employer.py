"""The employer's side: what the old scheme costs, beside the fund and the compensation."""

from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._top_ups.model.anniversaries import YEARS_TOLERANCE
from xlpension._top_ups.model.extra import YearsOfPay, all_of_pay, at_interest, expected_worth, extra_career
from xlpension._top_ups.model.liability import FROZEN, liabilities, whole_career
from xlpension._top_ups.model.sharing import Sharing, total

OLD_SCHEME = ("projected_liability", "future_service")
CONVERSION = ("past_service", "fund_contributions", "lump_sums", "extra_contributions")


@dataclass(frozen=True)
class EmployerCost:
    """Each figure is a value at the transfer, allowing for any exits. `totals` has the same names."""

    by_member: dict[str, Floats]
    totals: dict[str, float]


@dataclass(frozen=True)
class YearOfCash:
    """Year 0 has the lump sums. `expected` is the `cash` after any exits."""

    year: int
    members: int
    cash: float
    expected: float

    def in_todays_money(self, inflation: float) -> float:
        """The `cash`, as if it were paid in the middle of its year."""
        return float(self.cash / (1 + inflation) ** max(self.year - 0.5, 0))


def employer_cost(sharing: Sharing) -> EmployerCost:
    figures: dict[str, Floats] = {}
    for rows in sharing.blocks:
        for name, each in _figures(sharing, rows).items():
            figures.setdefault(name, np.empty(sharing.top_up.size))[rows] = each
    return EmployerCost(figures, {name: round(float(each.sum()), 2) + 0.0 for name, each in figures.items()})


def _figures(sharing: Sharing, rows: slice) -> dict[str, Floats]:
    comparison, paid = sharing.comparison, sharing.split[rows]
    career, assumptions = (
        whole_career(comparison.members[rows], comparison.assumptions),
        comparison.assumptions,
    )
    values, valued = liabilities(career), at_interest(career, assumptions.valuation_discount)
    next_pay = expected_worth(all_of_pay(valued, 1.0))
    extra = extra_next_year = extra_at_fund_return = np.zeros_like(next_pay)
    if paid.extra_rate.any():
        first_year = all_of_pay(
            valued, 1.0 if assumptions.pay_years is None else min(assumptions.pay_years, 1)
        )
        extra, extra_next_year, extra_at_fund_return = (
            paid.extra_rate * expected_worth(each)
            for each in (extra_career(valued), first_year, extra_career(career))
        )
    figures = {
        "projected_liability": values["projected"],
        "traditional_liability": values["traditional"],
        "projected_next_year": values["projected_in_a_year"] - values["projected"],
        "traditional_next_year": values["traditional_in_a_year"] - values["traditional"],
        "future_service": values["all_service"] - values["projected"],
        "past_service": values[FROZEN] if assumptions.freezes else comparison.conversion.transfer_value[rows],
        "fund_contributions": assumptions.contribution_rate * expected_worth(all_of_pay(valued, None)),
        "lump_sums": paid.lump_sum,
        "extra_contributions": extra,
        "pay_next_year": next_pay,
        "fund_next_year": assumptions.contribution_rate * next_pay,
        "extra_next_year": extra_next_year,
        "expected_top_up": paid.lump_sum + extra_at_fund_return
        if assumptions.exits
        else sharing.top_up[rows],
    }
    old, new = (np.sum([figures[name] for name in side], axis=0) for side in (OLD_SCHEME, CONVERSION))
    return figures | {"saving": old - new}


def yearly_cash(sharing: Sharing) -> list[YearOfCash]:
    """In the money of each year, up to the last in which anything is paid."""
    paid, lump_sums = sharing.split, total(sharing.split.lump_sum)
    years = [YearOfCash(0, int(np.count_nonzero(paid.lump_sum)), lump_sums, lump_sums)]
    if not paid.extra_rate.any():
        return years
    career = extra_career(at_interest(sharing.comparison.pension.career, 0.0))
    cash = expected = YearsOfPay(career, False).by_year(paid.extra_rate)
    if career.assumptions.exits:
        expected = YearsOfPay(career, True).by_year(paid.extra_rate)
    ending = np.bincount(np.ceil(career.ends[paid.extra_rate > 0] - YEARS_TOLERANCE).astype(np.intp))
    for year in range(1, ending.size):
        years.append(
            YearOfCash(year, int(ending[year:].sum()), round(cash[year - 1], 2), round(expected[year - 1], 2))
        )
    return years
