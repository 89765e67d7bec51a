"""The designs' worksheet functions, for tests/excel/test_functions.py."""

from scipy.integrate import quad

from tests.designs import plain
from tests.excel.com import Range
from tests.life.plain import MEN, SA_MEN, SA_WOMEN, annuity, survival

CALM = Range([[name, float(value)] for name, value in plain.CALM.items()])
BALANCED = plain.outcome(plain.calm())[2]
BLEND = {age: 0.4 * SA_MEN[age] + 0.6 * SA_WOMEN[age] for age in SA_MEN}


def accrual(table, entry, retirement, real_return, growth, interest, shared):
    years = retirement - entry

    def grown(t):
        survivors = survival(table, entry, t) / survival(table, entry, years) if shared else 1
        return survivors * (1 + growth) ** t * (1 + real_return) ** (years - t)

    fund = sum(quad(grown, year, year + 1)[0] for year in range(years))
    return fund / (years * (1 + growth) ** years * annuity(table, retirement, interest, 45, parts=12))


USUAL, OTHER = (
    accrual(BLEND, 20, 65, 0.037, 0.015, 0.0287, False),
    accrual(MEN, 25, 60, 0.03, 0.01, 0.02, True),
)
OTHER_BASIS = (25, 60, 0.03, 0.01, 0.02, "kenya-male", "kept")
PAID = [1000 * 1.07**year for year in range(11)]
CALLS = {
    "DESIGN_NRR": ((50_000, "balanced"), None, ("upper", CALM), plain.ratio(BALANCED, 50_000)),
    "DESIGN_COST": (("final salary",), None, ("upper", CALM), plain.costs(plain.calm())[0]),
    "DESIGN_TABLE": ((50_000,), None, (CALM,), plain.ratio(BALANCED, 50_000)),
    "DESIGN_OUTCOMES": (("balanced",), None, (CALM,), BALANCED),
    "MARKET_TABLE": ((), None, (CALM,), 0.045),
    "ACCRUAL_BOUGHT": ((0.1,), 0.1 * USUAL, OTHER_BASIS, 0.1 * OTHER),
    "CONTRIBUTION_NEEDED": ((0.01,), 0.01 / USUAL, OTHER_BASIS, 0.01 / OTHER),
    "RETIREMENT_SALARY": ((1000, 0.07, 10), PAID[-1], (3, 0.05), sum(PAID[-3:]) / 3 / 1.05**10),
    "CAREER_AVERAGE_SALARY": (
        (1000, 0.07, 10),
        sum(PAID) / 11,
        (0.04,),
        sum(salary * 1.04 ** (10 - year) for year, salary in enumerate(PAID)) / 11,
    ),
    "STATE_PENSION_PRICE": (
        (1010, 60),
        12_120 * annuity(BLEND, 60, 1.045 * 1.0123 - 1, 45, escalation=0.045, parts=12),
        ("economy", 0.02, 0.03, "kenya-male"),
        12_120 * annuity(MEN, 60, 1.03 * 1.02 - 1, 45, escalation=1.03 * 1.04 - 1, parts=12),
    ),
}
