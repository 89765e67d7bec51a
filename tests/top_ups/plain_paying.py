"""Extra contributions and the employer's side, a year and an exit at a time, on the plain loop's members."""

import math
from copy import copy

import numpy as np
from scipy.integrate import quad

from tests.top_ups.plain_life import seeded_shocks


def all_of_pay(member, shocks=None):
    """What 100% of pay comes to at retirement, while extra contributions are paid, and what 1 does."""
    payer = copy(member)
    payer.invested, payer.transfer_value = 1, 0
    payer.ends = min(member.ends, member.rules.get("pay_years", math.inf))
    return payer.fund(np.zeros(math.ceil(member.years)) if shocks is None else shocks)


def pay_worth(member):
    paid_in, growth = all_of_pay(member)
    return paid_in / growth


def fund_with(member, extra_rate, lump_sum, shocks=None):
    held, growth = member.fund(np.zeros(math.ceil(member.years)) if shocks is None else shocks)
    return held + lump_sum * growth + extra_rate * all_of_pay(member, shocks)[0]


def level_with(member, extra_rate, lump_sum):
    reached = member.after_tax(member.frozen, fund_with(member, extra_rate, lump_sum))
    return reached / member.db_value if member.db_value else 1


def successes(member, extra_rate, lump_sum, level):
    """In each simulated market. A cent is no shortfall."""
    paths = member.rules["paths"]
    shocks = seeded_shocks(int(member.years) + 1, paths, member.rules["fund_volatility"])
    return fund_with(member, extra_rate, lump_sum + 0.01, shocks) * np.ones(paths) >= member.fund_needed(
        level
    )


# The Standard Service Table of Dickson, Hardy and Waters, from its forces.

SERVICE_HEADINGS = ["Age", "Timing", "In service", "Withdrawals", "Disabilities", "Deaths", "Retirements"]


def makeham(age):
    return 0.00022 + 2.7e-6 * 1.124**age


def service_table():
    rows, living = [SERVICE_HEADINGS], 1e6
    for age in range(20, 65):
        if age == 60:
            rows.append([60, "exact", living, 0, 0, 0, 0.3 * living])
            living *= 0.7
        withdrawal, retirement = (
            0.1 if age < 35 else 0.05 if age < 45 else 0.02 * (age < 60),
            0.1 * (age >= 60),
        )

        def left(time, age=age, others=withdrawal + retirement + 0.001):
            return math.exp(-others * time - quad(makeham, age, age + time)[0])

        served, deaths = (
            quad(left, 0, 1)[0],
            quad(lambda time, age=age: left(time) * makeham(age + time), 0, 1)[0],
        )
        shares = withdrawal * served, 0.001 * served, deaths, retirement * served
        rows.append([age, "year", living, *(living * each for each in shares)])
        living *= left(1)
    return [*rows, [65, "exact", living, 0, 0, 0, living]]


def ways_out(member, table):
    """Each one's time, the place of its cause in the table, and its chance. The last has no cause."""
    rates = {(age, timing): [each / living for each in counts] for age, timing, living, *counts in table[1:]}
    staying = 1
    for age in range(math.floor(member.age), math.ceil(member.age + member.leaves - 1e-9)):
        start, end = max(age - member.age, 0), min(age + 1 - member.age, member.leaves)
        if age >= member.age:
            exact = [staying * each for each in rates.get((age, "exact"), [])]
            yield from ((start, cause, chance) for cause, chance in enumerate(exact))
            staying -= sum(exact)
        yearly = rates.get((age, "year"), [])
        at_birthday = staying / (1 - sum(yearly) * (member.age + start - age))
        within = [at_birthday * each * (end - start) for each in yearly]
        yield from (((start + end) / 2, cause, chance) for cause, chance in enumerate(within))
        staying -= sum(within)
    yield member.leaves, None, staying


def retiring(member, time, paid, tables):
    """The same member, if their pension starts then."""
    early = copy(member)
    early.rules, early.years = dict(member.rules), time
    early.retires_at = math.floor(12 * (member.age + time) + 1e-9) / 12
    if paid != "early pension":
        early.rules["early_reduction"] = 0
    benefits = tables.get("benefits")
    periods = early.read_periods(benefits[1:] if benefits else [[None] * 6])
    early.periods = [each._replace(kept=max(each.kept, 0)) for each in periods]
    early.payments = list(early.list_payments(tables.get("improvement"), paid == "spouse's pension"))
    return early


def valuation_rate(member):
    return member.rules.get("valuation_rate", member.rules["transfer_return"])


def exit_values(member, time, paid, tables):
    """At the transfer, what an exit then is paid by each of the five measures in `old_scheme`."""
    if paid == "nothing":
        return np.zeros(5)
    at_once = paid in ("early pension", "unreduced pension", "spouse's pension")
    who = retiring(member, time, paid, tables) if at_once else copy(member)
    who.qualifies = lambda _: member.qualifies(time)
    interest, year, values = valuation_rate(member), min(time, 1), []
    projected = member.years if paid == "actuarial interest" else time
    for pay, service in ((projected, 0), (projected, year), (0, 0), (year, year), (projected, time)):
        benefit = who.earned(pay, service)
        if paid == "actuarial interest":
            values.append(who.value(benefit, who.rules["transfer_return"], time) / (1 + interest) ** time)
        else:
            values.append(
                who.value(benefit._replace(gratuity=0) if paid == "spouse's pension" else benefit, interest)
            )
    return np.array(values)


def old_scheme(member, table, tables):
    """The liability and next year's cost by projected and by traditional unit, and all future service."""
    rules, values = member.rules, np.zeros(5)
    benefits = [rules[name] for name in ("on_withdrawal", "on_ill_health", "on_death", "on_retirement")]
    at_the_end = "actuarial interest" if member.takes_interest else "deferred pension"
    for time, cause, chance in ways_out(member, table):
        if chance:
            values += chance * exit_values(
                member, time, at_the_end if cause is None else benefits[cause], tables
            )
    return values[0], values[1] - values[0], values[2], values[3] - values[2], values[4] - values[0]
