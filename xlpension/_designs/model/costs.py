"""What each design costs, as a level share of the pay above the offset."""

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._designs.model.assumptions import Scheme
from xlpension._designs.model.study import DESIGNS, STATISTICS, Outcomes, spread

COST_STATISTICS = (*STATISTICS, "guarantee called", "charges", "surplus")
# A market-linked fund costs exactly what is paid in, and floating-point error must not say otherwise.
_PLACES = 12


def costs(outcomes: Outcomes) -> Floats:
    """In each scenario, the share that would have grown to the price of each design's pension."""
    return outcomes.funded * outcomes.annuity / outcomes.saved


def cost_statistics(scheme: Scheme, outcomes: Outcomes) -> dict[str, Floats]:
    """Each of COST_STATISTICS, for each design.

    The charges and the surplus pool the scenarios' money, so a rich scenario counts for more than a poor one.
    """
    each, paid = costs(outcomes), scheme.contribution_rate
    saved, designs = outcomes.saved.mean(axis=1), np.array(DESIGNS)
    uncharged = np.where(designs == "life staged", saved, saved[DESIGNS.index("balanced")])
    figures = (
        *spread(each).T,
        np.mean(np.round(each - paid, _PLACES) > 0, axis=1),
        (designs == "guaranteed") * outcomes.guarantee_calls / outcomes.annuity.size,
        paid * (1 - saved / uncharged),
        np.mean((paid - each) * outcomes.saved, axis=1) / uncharged,
    )
    # Adding 0 turns -0 into 0.
    return dict(zip(COST_STATISTICS, np.round(figures, _PLACES) + 0.0, strict=True))
