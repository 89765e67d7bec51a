"""Made-up tables of a user's own, and the plain top-ups of the two members under them."""

from tests.life.plain import SULT
from tests.top_ups.plain_life import ZA, ZA_BANDS, by_bands
from tests.top_ups.plain_scheme import Member
from tests.top_ups.two_members import ON, ROWS

PERIODS = [["From", "Accrual rate"], [None, 1 / 50], ["2010-03-01", 1 / 70]]
SCALE = [["Age", "Scale"], *([age, 1.01**age] for age in range(20, 66))]
IMPROVEMENT = [["Age", "Female", "Male"], *([age, 0.01, 0.01] for age in range(20, 131))]
LIVES = [["Age", "Female", "Male"], *([age, rate, rate] for age, rate in SULT.items())]
TAXES = [
    ["Kind", "From", "Rate"],
    *(["income", *band] for band in ZA_BANDS),
    ["lump sum", 0, 0.1],
]
BANDS = [["From age", "Rate"], [20, 0.1], [45, 0.3]]
EXITS = [["Age", "Withdrawal"], *([age, 0.05] for age in range(20, 61))]
# The rules of the plain calculation that LIVES and TAXES stand for.
WITH_LIVES = ZA | {"F": SULT, "M": SULT}
WITH_TAXES = ZA | {"income": lambda income, _: by_bands(income, ZA_BANDS), "lump": [(0, 0.1)]}


def plain_top_ups(benefits=None, salary_scale=None, **settings):
    periods = benefits and [[*row, None, None, None, None] for row in benefits]
    rows = (dict(zip(ROWS[0], cells, strict=True)) for cells in ROWS[1:])
    return [Member(row, ON | settings, periods, salary_scale).top_up() for row in rows]
