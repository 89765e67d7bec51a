"""The checks that a set of assumptions must pass, whatever the members are."""

from itertools import chain

from xlpension._base.errors import Findings
from xlpension._inputs.settings import Setting
from xlpension._inputs.settings.settled import Settled
from xlpension._top_ups.inputs.basis import review_rates
from xlpension._top_ups.inputs.cash import too_much_cash
from xlpension._top_ups.inputs.scheme import contradictions, missing_bands, undated
from xlpension._top_ups.model.assumptions import DEFINITIONS, Assumptions


def would_be_refused(assumptions: Assumptions) -> bool:
    """Whether a job would refuse these assumptions, which were put together and not read from anywhere."""
    settled = Settled(assumptions, {"basis": Setting("basis", "", "", "")}, {"basis": 0})
    findings = Findings()
    review_rates(assumptions, dict.fromkeys(DEFINITIONS, ""), findings)
    faults = chain(
        findings.problems,
        too_much_cash(settled, assumptions),
        contradictions(settled, assumptions),
        undated(settled, assumptions),
        missing_bands(settled, assumptions, is_job=True),
    )
    return any(faults)
