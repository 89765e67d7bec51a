"""Someone who sets an option expects it to count, so say so wherever it does not."""

from xlpension._base.errors import Findings
from xlpension._inputs.settings.settled import Settled
from xlpension._top_ups.model.assumptions import BEHAVIOURS, DEFINITIONS, Assumptions


def remark_on_unused_options(
    settled: Settled[Assumptions], assumptions: Assumptions, is_job: bool, findings: Findings
) -> None:
    """A whole job gets a warning. A cell or a formula cannot show one, so there the option is refused."""
    unused = assumptions.unused()
    if is_job:
        _warn_of_caveats(settled, assumptions, findings)
    elif not assumptions.revalues:
        # A job may find accrued pensions to revalue, and gives its own warning if it does not.
        unused["revaluation_rate"] = "leaving_after"
    for name in sorted(unused.keys() & settled.given.keys()):
        value = getattr(settled.values, name)
        essential = BEHAVIOURS[name].refused_without
        if value == settled.start(name) or (essential and _asks_for_nothing(name, value)):
            continue
        switch = unused[name]
        switch_value = getattr(assumptions, switch)
        shown = "blank" if switch_value is None else DEFINITIONS[switch].show(switch_value)
        is_refused = essential is not None and essential.switch == switch
        lacks = "meaning" if is_refused else "effect"
        message = (
            f"{settled.place(name)}: {name} has no {lacks} while {switch} is {shown}. Leave it out, or "
            f"change {switch}."
        )
        if is_job and not is_refused:
            findings.warnings.append(message)
        else:
            findings.problems.append(message)


def _asks_for_nothing(name: str, value: object) -> bool:
    """Whether the value only switches the option off, as a user may do to override a basis."""
    default = getattr(Assumptions, name)
    return value == default or (default is None and value == 0)


def _warn_of_caveats(settled: Settled[Assumptions], assumptions: Assumptions, findings: Findings) -> None:
    for name in DEFINITIONS:
        caveat = BEHAVIOURS[name].caveat
        was_changed = name in settled.given and getattr(assumptions, name) != settled.start(name)
        if caveat and was_changed and caveat.applies(assumptions):
            findings.warnings.append(f"{settled.place(name)}: {name} {caveat.warning}.")
