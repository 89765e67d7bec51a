"""What each design costs, as a level share of the pay above the offset."""

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._designs.model.assumptions import Scheme
from xlpension._designs.model.outcomes import DESIGNS, STATISTICS, Outcomes, spread

COST_STATISTICS = (*STATISTICS, "guarantee called", "charges", "surplus")
# A market-linked fund costs exactly what is paid in, and floating-point error must not say otherwise.
_DECIMAL_PLACES = 12


def costs(outcomes: Outcomes) -> Floats:
    """The share of pay that would have grown to the price of the pension: K × annuity / accumulated pay.

    There is a row for each design and a column for each scenario.
    """
    return outcomes.pension_ratios * outcomes.annuity_prices / outcomes.accumulated_pay


def cost_statistics(scheme: Scheme, outcomes: Outcomes) -> dict[str, Floats]:
    """Each of COST_STATISTICS by name, with a figure for each design.

    With c the contribution rate, P the accumulated pay and U the same before any capital charge:

        shortfall chance = the share of scenarios in which cost > c
        charges          = c × (1 - mean(P) / mean(U))
        surplus          = mean((c - cost) × P) / mean(U)

    The charges and the surplus pool the scenarios' money, so a rich scenario counts for more than a poor one.
    """
    scenario_costs = costs(outcomes)
    paid_in = scheme.contribution_rate
    designs = np.array(DESIGNS)
    mean_accumulated = outcomes.accumulated_pay.mean(axis=1)
    # Every design but life staging invests in the balanced portfolio, which bears no charge of its own.
    before_charges = np.where(
        designs == "life staged", mean_accumulated, mean_accumulated[DESIGNS.index("balanced")]
    )
    shortfall_chance = np.mean(np.round(scenario_costs - paid_in, _DECIMAL_PLACES) > 0, axis=1)
    guarantee_called = np.where(designs == "guaranteed", outcomes.guarantee_call_rate, 0.0)
    charges = paid_in * (1 - mean_accumulated / before_charges)
    surplus = np.mean((paid_in - scenario_costs) * outcomes.accumulated_pay, axis=1) / before_charges
    figures = (*spread(scenario_costs).T, shortfall_chance, guarantee_called, charges, surplus)
    # Adding 0 turns -0 into 0.
    return dict(zip(COST_STATISTICS, np.round(figures, _DECIMAL_PLACES) + 0.0, strict=True))
