"""From the top-up that a member needs to what is paid, and how, as formulas.

The amount starts as {exact}, the top-up before rounding. With age bands it is instead the band's rate times
the value of the member's pay, with any lump sum for a legal minimum. It is then held between the floor and
the cap, raised to any legal minimum, and rounded to the cent. A top-up that is paid over time is split into
an extra rate of contribution and a lump sum.
"""

from collections.abc import Iterator

import numpy as np

from xlpension._sheets.styles import FINE_PERCENT, MONEY, PROJECTED
from xlpension._sheets.tables import Column, numeric, strong
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.bands import Banded
from xlpension._top_ups.model.comparison import Comparison
from xlpension._top_ups.model.extra import extra_career, rate_within_tax_limit, worth_of_contributions
from xlpension._top_ups.model.members import anyone_has
from xlpension._top_ups.model.sharing import Sharing
from xlpension._top_ups.working.pension_steps import from_python, own_or_assumed


def to_the_cent(amount: str) -> str:
    """Rounding to six places first keeps floating-point error from deciding which way half a cent goes."""
    return f"ROUND(ROUND({amount},6),2)"


def top_up_step(sharing: Sharing, formula: str, note: str = "u, to the cent") -> Column:
    """The column of top-ups as they are paid, which the totals and the checks read as all_top_up."""
    return strong(numeric("top_up", "Top-up", note, MONEY, "all_top_up")).of(sharing.top_up, formula)


def paying_steps(sharing: Sharing) -> Iterator[Column]:
    comparison = sharing.comparison
    assumptions = comparison.assumptions
    career = comparison.pension.career
    yield from _minimum_steps(comparison)
    if assumptions.pays_over_time:
        worth = worth_of_contributions(extra_career(career))
        yield from_python("pay_worth", "100% of pay, as one sum", "while it is paid", PROJECTED).of(worth)
    if assumptions.keeps_to_tax_limit:
        yield from_python("rate_cap", "Cap on the extra rate", "by the tax limit", FINE_PERCENT).of(
            rate_within_tax_limit(career)
        )
    amount = "{exact}"
    if isinstance(sharing, Banded):
        yield from _band_steps(sharing)
        amount = _band_rate(assumptions) + "*{pay_worth}"
        if comparison.has_minimums:
            amount += "+{to_minimum}"
    amount = _within_limits(assumptions, amount)
    if comparison.has_minimums:
        amount = f"MAX({amount},{{to_minimum}})"
    note = "u, within the limits" if comparison.has_limits else "u, to the cent"
    yield top_up_step(sharing, to_the_cent(amount), note)
    if assumptions.pays_over_time:
        yield from _split_steps(sharing)
    if assumptions.has_way_to_pay:
        yield from _shortfall_steps(sharing)


def _minimum_steps(comparison: Comparison) -> Iterator[Column]:
    """Any legal minimum, and the lump sum that brings the transfer value up to it."""
    conversion = comparison.conversion
    if conversion.minimum is None:
        return
    minimums = []
    if anyone_has(comparison.members.minimum_value):
        minimums.append(own_or_assumed("minimum_value", "0"))
    if comparison.assumptions.has_accrued_minimum:
        yield from_python("accrued", "Accrued value", "less any paid out", MONEY).of(conversion.accrued_left)
        minimums.append("{accrued}")
    yield numeric("minimum", "Legal minimum", "in force", MONEY, "all_minimum").of(
        conversion.minimum, f"MAX({','.join(minimums)})"
    )
    lacking = f"{to_the_cent('{minimum}')}-{to_the_cent('{transfer_value}')}"
    yield numeric("to_minimum", "Lump sum it needs", "less the transfer value", MONEY, "all_to_minimum").of(
        np.asarray(comparison.to_minimum), f"MAX(ROUND({lacking},2),0)"
    )


def _band_rate(assumptions: Assumptions) -> str:
    """The formula for the band's rate, within the member's own tax limit if the run keeps to that."""
    return "MIN({band_rate},{rate_cap})" if assumptions.keeps_to_tax_limit else "{band_rate}"


def _within_limits(assumptions: Assumptions, amount: str) -> str:
    if assumptions.minimum_top_up:
        amount = f"MAX({amount},minimum_top_up)"
    if assumptions.maximum_top_up is not None:
        amount = f"MIN({amount},maximum_top_up)"
    return amount


def _band_steps(sharing: Banded) -> Iterator[Column]:
    """The member's age, and the extra rate of contribution of the band that it falls in."""
    yield from_python("age_then", "Age at the transfer", "in whole years", "0", "all_ages").of(
        sharing.pricing.ages
    )
    yield numeric("band_rate", "The band's rate", "from the Age bands sheet", FINE_PERCENT).of(
        sharing.schedule.rates[sharing.band_of], "LOOKUP({age_then},band_ages,band_rates)"
    )


def _split_steps(sharing: Sharing) -> Iterator[Column]:
    """The extra rate of contribution, within any cap, and the lump sum that pays the rest of the top-up."""
    assumptions = sharing.comparison.assumptions
    paid_over_time = "{extra_rate}*{pay_worth}"

    def over_pay(amount: str) -> str:
        """The rate that pays this amount, after any lump sum for a legal minimum."""
        if sharing.comparison.has_minimums:
            amount = f"MAX({amount}-{{to_minimum}},0)"
        return amount + "/{pay_worth}"

    if isinstance(sharing, Banded):
        rate = _band_rate(assumptions)
        if assumptions.maximum_top_up is not None:
            rate = f"MIN({rate},{over_pay('ROUND(maximum_top_up,2)')})"
        lump_sum = f"ROUND({{top_up}}-{to_the_cent(paid_over_time)},2)"
    else:
        rate = over_pay("{top_up}")
        if assumptions.extra_rate_cap is not None:
            cap = "{rate_cap}" if assumptions.keeps_to_tax_limit else "extra_rate_cap"
            rate = f"MIN({rate},{cap})"
        lump_sum = to_the_cent(f"{{top_up}}-{paid_over_time}")
    yield numeric("extra_rate", "Extra rate", "of pay", FINE_PERCENT).of(
        sharing.split.extra_rate, f"IF({{pay_worth}}>0,{rate},0)"
    )
    yield numeric("lump_sum", "Lump sum", "the rest of u", MONEY, "all_lump_sum").of(
        sharing.split.lump_sum, lump_sum
    )


def _shortfall_steps(sharing: Sharing) -> Iterator[Column]:
    """How far what is paid falls short of the top-up that would reach the target."""
    if sharing.level == sharing.target:
        in_full = to_the_cent("{exact}")
    else:
        # {exact} is for the lower level that the budget pays for, so the target needs a column of its own.
        yield from_python("in_full", "Top-up to the target", "as above", MONEY).of(sharing.needed)
        in_full = "{in_full}"
    yield numeric("shortfall", "Shortfall", "to the target", MONEY, "all_shortfall").of(
        sharing.shortfall, f"MAX(ROUND({in_full}-{{top_up}},2),0)"
    )
