"""Each member's own terms, written from the rules, on the plain loop's members."""

import math
from collections import namedtuple
from copy import copy

from scipy.optimize import brentq

from tests.top_ups import plain_paying
from tests.top_ups.plain import power_quotient
from tests.top_ups.plain_scheme import overlap

Payment = namedtuple("Payment", "top_up extra_rate lump_sum")
NO_EXITS = [plain_paying.SERVICE_HEADINGS]


# Money paid out, and the minimum.


def is_frozen(member):
    return member.rules["conversion"] == "freeze"


def real_transfer_value(member):
    return max(member.transfer_value - member.paid_out, 0)


def accrued_value(member):
    return member.value(member.earned(0, 0), member.rules["transfer_return"])


def to_minimum(member):
    if is_frozen(member):
        return 0
    minimum = member.row.get("minimum_value", 0)
    if member.rules.get("minimum_basis") == "accrued":
        minimum = max(minimum, accrued_value(member) - member.paid_out)
    return max(round(minimum, 2) - round(real_transfer_value(member), 2), 0)


def within_limits(member, amount):
    floor, cap = member.rules.get("minimum_top_up", 0), member.rules.get("maximum_top_up", math.inf)
    return max(min(max(amount, floor), cap), to_minimum(member))


# Tax in the first year.


def first_years_pay(member, until):
    time, rise = min(until, 1), member.rules["salary_growth"]
    return member.row.get("salary", 0) * (1 + rise) * power_quotient(rise, 0, time) * member.scale(time)


def pay_for_extras(member):
    return first_years_pay(member, min(member.ends, member.rules.get("pay_years", math.inf)))


def first_year(member, added):
    """What goes into the fund less the limit, and the pay that is left after the member's own part."""
    pay = first_years_pay(member, member.leaves)
    paid_in, own_part = member.whole_rate * pay + added, member.rules.get("member_rate_new", 0) * pay
    limits = {"za-2027": min(430_000, 0.275 * (pay + paid_in - own_part)), "uk-2027": 60_000}
    return paid_in - limits[member.rules["tax_rules"]], pay - own_part


def income_tax(member, income):
    return member.taxes["income"](income, member.age) if member.taxes else 0


def excess_and_tax(member, payment):
    """Both are the figure with the top-up, less the figure without it."""
    figures = []
    for added in (payment.lump_sum + payment.extra_rate * pay_for_extras(member), 0):
        over, income = first_year(member, added)
        figures.append((max(over, 0), income_tax(member, income + max(over, 0))))
    return [with_it - without for with_it, without in zip(*figures, strict=True)]


def rate_cap(member):
    cap = member.rules.get("extra_rate_cap", math.inf)
    if cap != "tax limit":
        return cap
    pay = pay_for_extras(member)
    if not pay or first_year(member, 0)[0] >= 0:
        return 0
    return brentq(lambda rate: first_year(member, rate * pay)[0], 0, 1e6 / pay, xtol=1e-15)


# How a top-up is paid.


def split(member, top_up, highest_rate):
    worth = plain_paying.pay_worth(member)
    rate = min(max(top_up - to_minimum(member), 0) / worth, highest_rate) if worth else 0
    return Payment(top_up, rate, top_up - rate * worth)


def fair_payment(member, need):
    top_up = round(float(within_limits(member, need)), 2)
    return split(member, top_up, rate_cap(member) if member.rules.get("pay_as") == "contributions" else 0)


def band_payment(member, band_rate):
    rate = min(band_rate, rate_cap(member))
    top_up = within_limits(member, to_minimum(member) + rate * plain_paying.pay_worth(member))
    return split(member, top_up, rate)


# What the member sees.


def take_home_change(member):
    if not member.leaves:
        return 0
    old, new = (member.pay(1) * (1 - member.rules[name]) for name in ("member_rate_old", "member_rate_new"))
    return (new - income_tax(member, new)) - (old - income_tax(member, old))


def level_from_own_money(member, payment):
    """No less than nothing can be invested."""
    as_before, rise = copy(member), max(member.rules["member_rate_new"] - member.rules["member_rate_old"], 0)
    as_before.invested = max(member.invested - rise, 0)
    now, before = (
        plain_paying.level_with(who, payment.extra_rate, payment.lump_sum) for who in (member, as_before)
    )
    return now - before


def death_benefits(member, payment, tables):
    """In the old scheme and in the new one, for a death at the transfer."""
    if not member.leaves:
        return 0, 0
    rules, salary, accrued = member.rules, member.row["salary"], accrued_value(member)
    from_scheme = plain_paying.exit_values(member, 0, rules["on_death"], tables)[2]
    from_scheme *= max(1 - member.paid_out / accrued, 0) if accrued else 1
    kept = from_scheme if is_frozen(member) else real_transfer_value(member)
    return rules["death_cover_old"] * salary + from_scheme, rules[
        "death_cover_new"
    ] * salary + kept + payment.lump_sum


# The employer's side.


def pay_value(member, until):
    """What all pay until then is worth at the valuation rate, if nobody leaves."""
    interest, rise, total = plain_paying.valuation_rate(member), member.rules["salary_growth"], 0
    for year in range(1, math.ceil(until) + 1):
        length = overlap((year - 1, year), (0, until))
        salary = member.row["salary"] * (1 + rise) ** year * member.scale(min(year, until))
        paid = salary * (1 + 11 * interest / 24) * power_quotient(interest, rise, length)
        total += paid / (1 + interest) ** (year - 1 + length)
    return total


def old_scheme(member, exits, tables):
    """The old scheme's figures, after what was paid out."""
    projected, projected_next, traditional, traditional_next, future = plain_paying.old_scheme(
        member, exits, tables
    )
    return {
        "projected_liability": max(projected - member.paid_out, 0),
        "traditional_liability": max(traditional - member.paid_out, 0),
        "projected_next_year": projected_next,
        "traditional_next_year": traditional_next,
        "future_service": future,
    }


def employer_cost(member, payment, tables):
    """With no Exits table."""
    rules, figures = member.rules, old_scheme(member, NO_EXITS, tables)
    pay = pay_value(member, member.leaves)
    frozen = max(member.value(member.frozen, plain_paying.valuation_rate(member)) - member.paid_out, 0)
    extra_pay = pay_value(member, min(member.leaves, rules.get("pay_years", math.inf)))
    conversion = {
        "past_service": frozen if is_frozen(member) else real_transfer_value(member),
        "fund_contributions": member.whole_rate * pay,
        "lump_sums": payment.lump_sum,
        "extra_contributions": payment.extra_rate * extra_pay,
    }
    saving = figures["projected_liability"] + figures["future_service"] - sum(conversion.values())
    figures |= conversion | {"saving": saving}
    if "member_rate_old" in rules and "member_rate_new" in rules:
        old, new = rules["member_rate_old"] * pay, rules["member_rate_new"] * pay
        figures |= {"members_pay_old": old, "members_pay_new": new, "own_saving": saving + new - old}
    return figures
