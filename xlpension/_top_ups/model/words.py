"""What the outputs call the two sides of a comparison, and a scheme's rules in words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from xlpension._base.plurals import counted
from xlpension._base.quantity import short_percent
from xlpension._top_ups.model.assumptions import AGE_BANDS, CONTRIBUTIONS, NEVER_FALL, Assumptions
from xlpension._top_ups.model.members import Members, anyone_has
from xlpension._top_ups.model.scheme_tables import FINAL


@dataclass(frozen=True)
class Words:
    """A level is the `fund` as a share of the `pension`. A top-up is set against the `holding`."""

    pension: str = "pension given up"
    fund: str = "fund"
    holding: str = "transfer value"


def words_for(assumptions: Assumptions) -> Words:
    if assumptions.freezes:
        return Words("pension without the freeze", "frozen benefit and fund", "frozen value")
    return Words()


def in_a_list(words: Sequence[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if words[1:] else words[0]


def for_how_long(assumptions: Assumptions) -> str:
    """Extra contributions are paid."""
    years = assumptions.pay_years
    return "until retirement" if years is None else f"for up to {years:g} year{'s' * (years != 1)}"


def how_often(assumptions: Assumptions) -> str:
    count = assumptions.instalments
    return {1: "yearly", 4: "quarterly", 12: "monthly", 52: "weekly"}.get(count, f"{count} times a year")


def rules_in_force(assumptions: Assumptions, members: Members) -> list[str]:
    """A phrase for each rule that goes beyond one rate for a whole career, paid yearly."""
    kinds = (
        _conversion(assumptions),
        _service(assumptions, members),
        _payment(assumptions, members),
        _top_ups(assumptions),
    )
    return [phrase for kind in kinds for phrase in kind]


def _amount(assumptions: Assumptions, amount: float) -> str:
    return f"{assumptions.sign}{amount:,.15g}"


def _conversion(rules: Assumptions) -> Iterator[str]:
    if rules.freezes:
        yield "the benefit earned so far is frozen and kept"
    if rules.transfer_basis != "given":
        pay = "projected pay" if rules.transfer_basis == "projected" else "today's pay"
        yield f"transfer values are worked out on {pay}, at {short_percent(rules.transfer_discount)}"
    if rules.final_return is not None:
        last = short_percent(rules.final_return)
        yield f"the fund's return moves to {last} over its last {counted(rules.glide_years, 'year')}"


def _service(rules: Assumptions, members: Members) -> Iterator[str]:
    if rules.benefits:
        count, averaged = len(rules.periods), sum(each.salary != FINAL for each in rules.periods)
        yield f"{counted(count, 'period')} of service" + f", {averaged} on career average" * bool(averaged)
    if rules.salary_scale:
        yield "pay follows a salary scale"
    if rules.salary_cap:
        yield f"pay earns benefits up to {_amount(rules, rules.salary_cap)}"
    if rules.benefit_offset:
        yield f"the first {_amount(rules, rules.benefit_offset)} of pay earns none"
    if rules.leaving_after is not None:
        yield f"members leave after {counted(rules.leaving_after, 'year')}, or retire if that is sooner"
    if rules.service_counted == "past":
        yield "only past service counts, with no contributions"
    if rules.qualifying_years:
        instead = short_percent(rules.short_service_rate)
        yield f"under {rules.qualifying_years:g} years' service earns only a lump sum, at {instead}"
    if accrued := np.count_nonzero(~np.isnan(members.accrued_pension)):
        deferred = np.count_nonzero(~np.isnan(members.left))
        yield f"accrued pensions for {accrued:,} of the members" + f", {deferred:,} deferred" * bool(deferred)
    if accrued or rules.revalues:
        yield f"revaluation at {short_percent(rules.revaluation)}"


def _payment(rules: Assumptions, members: Members) -> Iterator[str]:
    if rules.share_commuted:
        share = short_percent(rules.share_commuted)
        yield f"up to {share} of the pension is commuted, at {rules.commutation_factor:g} to 1"
    if rules.instalments > 1:
        yield f"pensions are paid {how_often(rules)}"
    if rules.life_tables and rules.guarantee_years:
        yield f"a guarantee of {counted(rules.guarantee_years, 'year')}"
    if rules.life_tables and rules.spouse_share and rules.married_share < 1:
        yield f"{short_percent(rules.married_share)} have a spouse"
    if rules.improves:
        rate = "a table" if rules.improvement else f"{short_percent(rules.mortality_improvement)} a year"
        yield f"mortality improves by {rate}" + f" from {rules.mortality_year}" * bool(rules.mortality_year)
    if rules.has_tax_tables and anyone_has(members.other_income):
        yield "pensions are taxed on top of each member's other income"
    elif rules.has_tax_tables and rules.other_income:
        yield f"pensions are taxed on top of other income of {_amount(rules, rules.other_income)}"


def _top_ups(rules: Assumptions) -> Iterator[str]:
    if rules.minimum_top_up:
        yield f"every top-up is at least {_amount(rules, rules.minimum_top_up)}"
    if rules.maximum_top_up is not None:
        yield f"no top-up is over {_amount(rules, rules.maximum_top_up)}"
    if rules.pays_over_time:
        whose = (
            "each member's own share of pay"
            if rules.pay_as == CONTRIBUTIONS
            else "a share of pay by age band"
        )
        cap = "" if rules.extra_rate_cap is None else f", of at most {short_percent(rules.extra_rate_cap)}"
        yield f"top-ups are paid as {whose}{cap}, {for_how_long(rules)}"
    if rules.pay_as == AGE_BANDS and rules.rates_with_age == NEVER_FALL:
        yield "the rates never fall with age"
