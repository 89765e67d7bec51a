"""The steps from sound members to their top-ups, with every reason to refuse a fund as a whole.

`allocate` takes them once, and `compare` takes them again at each step between two files. Each raises
InputError to refuse. The refusals of one member are in `inputs/member_refusals.py`.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from xlpension._base.errors import Findings, InputError
from xlpension._base.quantity import LARGEST_AMOUNT
from xlpension._inputs.cells import Marks
from xlpension._top_ups.inputs.ways_to_pay import (
    outside_the_bands,
    too_young_for_a_pension,
    too_young_for_a_spouses_pension,
)
from xlpension._top_ups.job.objective import Objective
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.bands import in_bands
from xlpension._top_ups.model.comparison import Comparison, compare
from xlpension._top_ups.model.members import Members
from xlpension._top_ups.model.options import AGE_BANDS
from xlpension._top_ups.model.sharing import Sharing, refuse_unpaid_floors, refuse_unpaid_minimums, share


@dataclass(frozen=True)
class Places:
    """How a refusal says where the budget was given, and which rows some members are on."""

    of_budget: str
    of_members: Callable[[Marks], str]


def check_fund(
    members: Members,
    assumptions: Assumptions,
    scenarios: Iterable[Assumptions],
    objective: Objective,
    places: Places,
    findings: Findings,
) -> None:
    """Make the refusals that need nothing to be valued."""
    findings.problems.extend(outside_the_bands(members, assumptions, places.of_members))
    findings.problems.extend(too_young_for_a_pension(members, assumptions))
    findings.problems.extend(too_young_for_a_spouses_pension(members, assumptions))
    for case in (assumptions, *scenarios):
        refuse_unpaid_floors(case, len(members.salary), objective.budget, places.of_budget)
    findings.raise_problems()


def value_benefits(members: Members, assumptions: Assumptions, objective: Objective) -> Comparison:
    """Each member's old pension beside their new fund, at the objective's confidence."""
    comparison = compare(members, assumptions)
    # This cost is at the assumed return, so that nothing is simulated for a run that is to be refused.
    _refuse_too_much(comparison.cost(objective.target))
    return replace(comparison, confidence=objective.confidence)


def share_out(comparison: Comparison, objective: Objective, places: Places) -> Sharing:
    """Each member's top-up, in the way that the assumptions pay it."""
    refuse_unpaid_minimums(comparison, objective.budget, places.of_budget)
    sharing = share(comparison, objective.target, objective.budget)
    if comparison.assumptions.pay_as == AGE_BANDS:
        sharing = in_bands(sharing, places.of_budget)
    _refuse_too_much(sharing.total)
    return sharing


def _refuse_too_much(cost: float) -> None:
    # Written this way round, the test also refuses a cost of NaN.
    if not cost <= LARGEST_AMOUNT:
        raise InputError(
            f"The top-ups at the target come to over {LARGEST_AMOUNT:,.0f}, too much to hold to the cent. "
            "Check the salaries and the growth rates."
        )
