"""The airtime job's worksheet functions, for tests/excel/test_functions.py."""

import math

from scipy.integrate import quad

from tests.excel.com import Range
from tests.life import plain
from tests.life.plain import KENYA, SULT

RICHER = Range([["fund_return", 0.1]])
FUNDS = plain.fund(5, 30), plain.fund(5, 30, 0.1)
PENSIONS = plain.pension_today(SULT, FUNDS[0], 30, 60), plain.pension_today(KENYA, FUNDS[1], 30, 60)
SCHEME = (25, 65, 60, 0.03, 0.05, 13)


def saved(days, valued_on):
    return quad(lambda day: 5 * 1.05 ** ((valued_on - day) / 365), 0, days)[0]


def liability(table, annuity):
    certain = quad(lambda t: 1.05**-t, 0, 30)[0]
    return 1000 * (
        plain.while_alive(table, 30, 60, 0.05) * annuity - plain.scr(table, 30, 60, 0.05) * certain
    )


def reserve(paid_at):
    return 1000 / 1.03**20 * plain.entry_age_reserve(plain.entry_age_rate(paid_at), 20, 0.03, 0.05, paid_at)


CALLS = {
    "SCR_MOBILE": ((30, 60, 0.05), 0.9933672270, ("kenya",), plain.scr(KENYA, 30, 60, 0.05)),
    "MOBILE_LIABILITY": (
        (1000, 30, 60, 0.05),
        liability(SULT, plain.annuity(SULT, 60, 0.05, parts=12)),
        ("kenya", 11),
        liability(KENYA, 11),
    ),
    "ENTRY_AGE_RATE": (SCHEME, plain.entry_age_rate(), ("advance",), plain.entry_age_rate(0)),
    "ENTRY_AGE_LIABILITY": ((1000, 45, *SCHEME), reserve(1), ("advance",), reserve(0)),
    "CONTINUOUS_ACCUMULATION": ((0.01, 30), quad(lambda t: math.exp(0.01 * t), 0, 30)[0], (), None),
    "CONTINUOUS_ANNUITY": ((0.01, 30), quad(lambda t: math.exp(-0.01 * t), 0, 30)[0], (), None),
    "MONTHLY_SAVING": ((5, 0.05), saved(30, 30), (), None),
    "MONTHLY_SAVING_PV": ((5, 0.05), saved(30, 0), (), None),
    "YEARLY_SAVING": ((5, 0.05), saved(365, 365), (), None),
    "YEARLY_SAVING_PV": ((5, 0.05), saved(365, 0), (), None),
    "AIRTIME_FUND": ((50, 0.1, 30, 60), FUNDS[0], (RICHER,), FUNDS[1]),
    "AIRTIME_PENSION": ((50, 0.1, 30, 60), PENSIONS[0], (RICHER, "kenya"), PENSIONS[1]),
    "AIRTIME_SHARE": ((900, 50, 30, 60), 90 / PENSIONS[0], (RICHER, "kenya"), 90 / PENSIONS[1]),
}
