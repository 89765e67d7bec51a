"""Hold the cash from the fund, the gratuity and commutation to what the tax rules allow as a lump sum."""

import math
from collections.abc import Iterator

from xlpension._actuarial.tax import CashRule
from xlpension._base.quantity import RATE_TOLERANCE, short_percent
from xlpension._inputs.settings.settled import Settled
from xlpension._top_ups.model.assumptions import Assumptions

_FOR_OTHER_RULES = "For other rules, give your own tax tables and set tax_rules to own."


def implied_cash_limit(assumptions: Assumptions) -> float | None:
    """The tax rules' allowance, where it stands in for a blank cash_limit."""
    if assumptions.taxes and _takes_cash(assumptions) and assumptions.cash_limit is None:
        return assumptions.taxes.allowance
    return None


def too_much_cash(settled: Settled[Assumptions], assumptions: Assumptions) -> Iterator[str]:
    """A problem for each assumption that would have more than the rules allow taxed as a lump sum."""
    if not assumptions.taxes:
        return
    rule = assumptions.taxes.cash_rule
    yield from _too_much_from_the_fund(settled, assumptions, rule)
    if rule:
        yield from _too_much_from_the_scheme(settled, assumptions, rule)


def _too_much_from_the_fund(
    settled: Settled[Assumptions], assumptions: Assumptions, rule: CashRule | None
) -> Iterator[str]:
    tax_rules = settled.values.tax_rules
    if rule and assumptions.cash_share > rule.share + RATE_TOLERANCE:
        share = short_percent(rule.share)
        yield (
            f"{_place(settled, 'cash_share')}: cash_share is {short_percent(assumptions.cash_share)}, but "
            f"under the tax rules {tax_rules} only {share} of a fund is free of tax. The rest would be taxed "
            f"as income, which is not modelled. Set cash_share to {share} or less. {_FOR_OTHER_RULES}"
        )
    allowance = assumptions.tax.allowance
    if allowance and _takes_cash(assumptions) and (assumptions.cash_limit or 0) > allowance:
        yield (
            f"{_place(settled, 'cash_limit')}: cash_limit is {assumptions.cash_limit:,.15g}, but under the "
            f"tax rules {tax_rules} only {allowance:,.15g} is free of tax. The rest would be taxed as "
            f"income, which is not modelled. Set cash_limit to {allowance:,.15g} or less. {_FOR_OTHER_RULES}"
        )


def _too_much_from_the_scheme(
    settled: Settled[Assumptions], assumptions: Assumptions, rule: CashRule
) -> Iterator[str]:
    the_rule = (
        f"under the tax rules {settled.values.tax_rules} a lump sum may be only {short_percent(rule.share)} "
        f"of the benefits, with the pension counted {rule.pension_multiple:g} times"
    )
    for position, period in enumerate(assumptions.periods):
        gratuity_rate = period.gratuity_rate or 0
        most_gratuity = (period.accrual_rate or 0) * rule.most_cash_for_1_a_year
        if gratuity_rate > most_gratuity + RATE_TOLERANCE:
            if assumptions.benefits:
                place = assumptions.benefits.places[position]
            else:
                place = _place(settled, "gratuity_rate", "accrual_rate")
            yield (
                f"{place}: gratuity_rate is {short_percent(gratuity_rate)}, but {the_rule}. At this "
                f"accrual_rate, set it to {_rounded_down(most_gratuity)} or less. {_FOR_OTHER_RULES}"
            )
    most_commuted = _most_commuted(assumptions, rule, gratuity=0)
    if assumptions.share_commuted > most_commuted + RATE_TOLERANCE:
        yield (
            f"{_place(settled, 'commutation_share', 'commutation_factor')}: commutation_share is "
            f"{short_percent(assumptions.share_commuted)}, but {the_rule}. At this commutation_factor, set "
            f"it to {_rounded_down(most_commuted)} or less, or to maximum. {_FOR_OTHER_RULES}"
        )


def commutation_warnings(settled: Settled[Assumptions], assumptions: Assumptions) -> Iterator[str]:
    """The share commuted makes no room for a gratuity, so the two together may be over the limit."""
    rule = assumptions.taxes.cash_rule if assumptions.taxes else None
    if not (rule and assumptions.share_commuted):
        return
    gratuity = max(
        (period.gratuity_rate or 0) / (period.accrual_rate or math.inf) for period in assumptions.periods
    )
    most_commuted = _most_commuted(assumptions, rule, gratuity)
    if gratuity and assumptions.share_commuted > most_commuted + RATE_TOLERANCE:
        yield (
            f"{_place(settled, 'commutation_share', 'commutation_factor')}: the gratuity and the cash from "
            f"commutation can together be over {short_percent(rule.share)} of the benefits, and were taxed "
            "as a lump sum all the same. To keep within that, set commutation_share to "
            f"{_rounded_down(most_commuted)}."
        )


def _takes_cash(assumptions: Assumptions) -> bool:
    return bool(assumptions.cash_share or assumptions.share_commuted)


def _most_commuted(assumptions: Assumptions, rule: CashRule, gratuity: float) -> float:
    """The largest share that may be commuted, beside a gratuity of so many times the pension.

    It is the share s at which gratuity + s × factor = (1 - s) × the most cash for 1 a year of pension.
    """
    most_cash = rule.most_cash_for_1_a_year
    return max(most_cash - gratuity, 0) / (most_cash + (assumptions.commutation_factor or 0))


def _rounded_down(rate: float) -> str:
    """A limit as a percentage that is itself within the limit."""
    return f"{math.floor((rate + RATE_TOLERANCE) * 1e4) / 100:g}%"


def _place(settled: Settled[Assumptions], *names: str) -> str:
    """The last setting to have a part in the fault, so that a scenario's is found in its own column."""
    given = [name for name in (*names, "tax_rules", "basis") if name in settled.given]
    return settled.place(max(given, key=lambda name: settled.depths[name]))
