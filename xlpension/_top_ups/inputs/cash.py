"""Hold the cash from the fund, and the gratuity, to what the tax rules allow as a lump sum."""

import math
from collections.abc import Iterator

from xlpension._base.quantity import short_percent
from xlpension._inputs.settings.settled import Settled
from xlpension._top_ups.model.assumptions import Assumptions

# A share that is typed as 1/9 may be a float's last digit over its limit.
_HAIR = 1e-12


def implied_cash_limit(assumptions: Assumptions) -> float | None:
    """The tax rules' allowance, where it stands in for a blank cash_limit."""
    if assumptions.taxes and assumptions.cash_share and assumptions.cash_limit is None:
        return assumptions.taxes.allowance
    return None


def too_much_cash(settled: Settled[Assumptions], assumptions: Assumptions) -> Iterator[str]:
    """A problem for each assumption that would have more than the rules allow taxed as a lump sum."""
    if not (assumptions.taxes and (rule := assumptions.taxes.cash_rule)):
        return
    rules, share, allowance = settled.values.tax_rules, short_percent(rule.share), assumptions.taxes.allowance
    other_rules = "For other rules, give your own tax tables and set tax_rules to own."
    if assumptions.cash_share > rule.share + _HAIR:
        yield (
            f"{_place(settled, 'cash_share')}: cash_share is {short_percent(assumptions.cash_share)}, but "
            f"under the tax rules {rules} only {share} of a fund is free of tax. The rest would be taxed as "
            f"income, which is not modelled. Set cash_share to {share} or less. {other_rules}"
        )
    if allowance and assumptions.cash_share and (assumptions.cash_limit or 0) > allowance:
        yield (
            f"{_place(settled, 'cash_limit')}: cash_limit is {assumptions.cash_limit:,.15g}, but under the "
            f"tax rules {rules} only {allowance:,.15g} is free of tax. The rest would be taxed as income, "
            f"which is not modelled. Set cash_limit to {allowance:,.15g} or less. {other_rules}"
        )
    most = assumptions.accrual_rate * rule.pension_multiple * rule.share / (1 - rule.share)
    if assumptions.gratuity_rate > most + _HAIR:
        yield (
            f"{_place(settled, 'gratuity_rate', 'accrual_rate')}: gratuity_rate is "
            f"{short_percent(assumptions.gratuity_rate)}, but under the tax rules {rules} a lump sum may be "
            f"only {share} of the benefits, with the pension counted {rule.pension_multiple:g} times. At "
            f"this accrual_rate, set it to {math.floor((most + _HAIR) * 1e4) / 100:g}% or less. {other_rules}"
        )


def _place(settled: Settled[Assumptions], *names: str) -> str:
    """The last setting to have a part in the fault, so that a scenario's is found in its own column."""
    given = [name for name in (*names, "tax_rules", "basis") if name in settled.given]
    return settled.place(max(given, key=settled.depths.__getitem__))
