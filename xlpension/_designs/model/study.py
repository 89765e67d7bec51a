"""Runs every design through every scenario.

`payments` is always what a pension that starts at 1 a year is expected to pay in each month from retirement.
"""

from collections.abc import Iterable

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._designs.model import accounts, career
from xlpension._designs.model.assumptions import Assumptions, Scheme
from xlpension._designs.model.curve import MONTHS
from xlpension._designs.model.defined_benefit import Valuation, promise, service_at_reviews
from xlpension._designs.model.outcomes import DESIGNS, Outcomes
from xlpension._designs.model.scenarios import SERIES, PricedScenarios, Scenarios


def priced_at_long_yield(scenarios: Scenarios, payments: Floats) -> PricedScenarios:
    """A provider's scenarios, which have no yield curve, with the pension priced at their last long yield."""
    return PricedScenarios(scenarios, career.price_at_one_yield(payments, scenarios.long_yield[-1]))


def study(basis: Assumptions, payments: Floats, batches: Iterable[PricedScenarios]) -> Outcomes:
    """The outcomes of all the batches of scenarios. Only their outcomes are kept, to save memory."""
    return Outcomes.joined([_project(basis, payments, batch) for batch in batches])


def _project(basis: Assumptions, payments: Floats, batch: PricedScenarios) -> Outcomes:
    """The outcomes of one batch. A defined-contribution pension is the account over the annuity's price."""
    scenarios, annuity_prices = batch
    salaries = career.salaries(basis, scenarios)
    contributions = basis.contribution_rate * salaries / MONTHS

    balanced_growth = accounts.balanced_growth(basis, scenarios)
    balanced_funds = accounts.market_linked_funds(contributions, balanced_growth)
    staged_growth = accounts.life_staged_growth(basis, scenarios, balanced_growth)
    staged_funds = accounts.market_linked_funds(contributions, staged_growth)
    smoothed = accounts.smoothed_account(
        basis, contributions, balanced_growth, scenarios.inflation, has_guarantee=False
    )
    guaranteed = accounts.smoothed_account(
        basis, contributions, balanced_growth, scenarios.inflation, has_guarantee=True
    )

    valuations = _valuations(basis, payments, scenarios, balanced_funds)
    final_salary = promise(basis, salaries, valuations, revalues_at_fixed_rate=False)
    career_average = promise(basis, salaries, valuations, revalues_at_fixed_rate=basis.revaluation == "fixed")

    pensions = {
        "final salary": final_salary.pension,
        "career average": career_average.pension,
        "balanced": balanced_funds[-1] / annuity_prices,
        "smoothed": smoothed.balance / annuity_prices,
        "guaranteed": guaranteed.balance / annuity_prices,
        "life staged": staged_funds[-1] / annuity_prices,
    }
    yearly_rates = np.array([scenarios.yearly_growth(series) - 1 for series in SERIES])
    return Outcomes(
        pension_ratios=np.array([pensions[design] for design in DESIGNS]) / salaries[-1],
        accumulated_pay=_accumulated_pay(basis, salaries, balanced_growth, staged_growth),
        last_accrual_rates=np.array([final_salary.accrual_rates[-1], career_average.accrual_rates[-1]]),
        guarantee_payments=guaranteed.guarantee_payments,
        annuity_prices=annuity_prices,
        mean_rates=yearly_rates.mean(axis=1),
        mean_squared_rates=(yearly_rates**2).mean(axis=1),
    )


def _valuations(
    basis: Assumptions, payments: Floats, scenarios: Scenarios, year_end_funds: Floats
) -> dict[int, Valuation]:
    """The fund and the long yield at the end of the year before each review, by the years served."""
    valuations = {}
    for service in service_at_reviews(basis):
        long_yield = scenarios.long_yield[service * MONTHS - 1]
        annuity_price = career.price_at_one_yield(payments, long_yield)
        valuations[service] = Valuation(year_end_funds[service - 1], long_yield, annuity_price)
    return valuations


def _accumulated_pay(
    scheme: Scheme, salaries: Floats, balanced_growth: Floats, staged_growth: Floats
) -> Floats:
    """What all the pay would grow to in each design's portfolio, after its charge, over the final salary.

    It is worked out from the pay and not from the contributions, since a promised pension has a cost even if
    nothing is paid in.
    """
    monthly_pay = salaries / salaries[-1] / MONTHS

    def at_retirement(growth: Floats, charge: float = 0.0) -> Floats:
        """The pay with this growth, less a yearly charge."""
        return np.asarray(
            accounts.market_linked_funds(monthly_pay, accounts.after_charge(growth, charge))[-1]
        )

    balanced = at_retirement(balanced_growth)
    accumulated = {
        "final salary": balanced,
        "career average": balanced,
        "balanced": balanced,
        "smoothed": at_retirement(balanced_growth, scheme.smoothing_charge),
        "guaranteed": at_retirement(balanced_growth, scheme.guarantee_charge),
        "life staged": at_retirement(staged_growth),
    }
    return np.array([accumulated[design] for design in DESIGNS])
