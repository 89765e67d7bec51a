"""A fund that converts today, a year at a time. It shares no code with the package."""

import math

import numpy as np
from scipy.optimize import brentq

from tests.excel.com import Range
from tests.life.plain import SA_MEN, SA_WOMEN, SULT, survival
from tests.top_ups import plain

ZA_BANDS = [
    (0, 0.18),
    (245_100, 0.26),
    (383_100, 0.31),
    (530_200, 0.36),
    (695_800, 0.39),
    (887_000, 0.41),
    (1_878_600, 0.45),
]


def by_bands(income, bands):
    tops = [floor for floor, _ in bands[1:]] + [math.inf]
    return sum(
        rate * max(min(income, top) - floor, 0) for (floor, rate), top in zip(bands, tops, strict=True)
    )


def za_income(income, age):
    return max(by_bands(income, ZA_BANDS) - 17_820 - 9_765 * (age >= 65) - 3_249 * (age >= 75), 0)


def uk_income(income, _):
    allowance = max(12_570 - max(income - 100_000, 0) / 2, 0)
    return by_bands(max(income - allowance, 0), [(0, 0.2), (37_700, 0.4), (125_140, 0.45)])


def _younger(table):
    return {age + 3: rate for age, rate in table.items()}


ZA = {
    "a": 0.04,
    "b": 0.08,
    "c": 0.055,
    "d": 1.095 * 0.9925 - 1,
    "i": 0.2,
    "gratuity": 0.0672,
    "accrual": 1 / 55,
    "flat": 360,
    "averaged": 2,
    "cap": 99,
    "normal": 60,
    "cash": 1 / 3,
    "limit": math.inf,
    "index": 0.04,
    "frozen": 0,
    "income": za_income,
    "lump": [(0, 0), (550_000, 0.18), (770_000, 0.27), (1_155_000, 0.36)],
    "allowance": math.inf,
    "price": None,
    "F": _younger(SA_WOMEN),
    "M": _younger(SA_MEN),
}
UK = ZA | {
    "a": 0.025,
    "b": 0.045,
    "c": 0.035,
    "d": 1.06 * 0.995 - 1,
    "i": 0.15,
    "gratuity": 0,
    "accrual": 1 / 60,
    "flat": 0,
    "averaged": 1,
    "normal": 65,
    "cash": 0.25,
    "limit": 268_275,
    "index": 0.02,
    "frozen": 4,
    "income": uk_income,
    "lump": [(0, 0)],
    "allowance": 268_275,
    "F": SULT,
    "M": SULT,
}


class Member:
    def __init__(self, rules, salary, transfer, service, years, sex, age):
        self.rules, self.salary, self.transfer, self.years = rules, salary, transfer, years
        other, other_age = ("M", age + 3) if sex == "F" else ("F", age - 3)
        self.payments = []
        for year in range(80):
            alive = survival(rules[sex], age, year)
            self.payments.append((year, age + year, 1, alive))
            self.payments.append(
                (year, other_age + year, 0.5, (1 - alive) * survival(rules[other], other_age, year))
            )
        salaries = [salary * (1 + rules["c"]) ** (years - back) for back in range(rules["averaged"])]
        earned = min(service, rules["cap"]) * np.mean(salaries) * (1 - 0.04 * max(rules["normal"] - age, 0))
        self.first_pension = rules["accrual"] * earned + rules["flat"]
        self.db_value = self.lump_sum(rules["gratuity"] * earned) + self.pension(self.first_pension)
        today = self.first_pension / self.index(0)
        excess = max(rules["gratuity"] * earned / self.index(0) - rules["allowance"], 0)
        self.db_value -= self.index(0) * (rules["income"](today + excess, age) - rules["income"](today, age))

    def index(self, year):
        return (1 + self.rules["index"]) ** max(math.floor(self.years) + year - self.rules["frozen"], 0)

    def lump_sum(self, amount):
        return amount - by_bands(
            amount, [(floor * self.index(0), rate) for floor, rate in self.rules["lump"]]
        )

    def pension(self, first):
        total = 0
        for year, age, share, chance in self.payments:
            paid = first * share * (1 + self.rules["a"]) ** year
            tax = self.index(year) * self.rules["income"](paid / self.index(year), age)
            total += chance * (paid - tax) / (1 + self.rules["b"]) ** year
        return total

    def after_tax(self, fund):
        ratio = (1 + self.rules["a"]) / (1 + (self.rules["price"] or self.rules["b"]))
        price = sum(chance * share * ratio**year for year, _, share, chance in self.payments)
        cash = min(self.rules["cash"] * fund, self.rules["limit"] * self.index(0))
        return self.lump_sum(cash) + self.pension((fund - cash) / price)

    def fund(self, top_up, shocks=None):
        return fund(
            self.transfer + top_up, self.salary, self.years, *(self.rules[each] for each in "cdi"), shocks
        )

    def fund_needed(self, level=1):
        return brentq(lambda each: self.after_tax(each) - level * self.db_value, 0, 1e10, xtol=1e-6)

    def top_up(self, level=1):
        return max(self.fund_needed(level) - self.fund(0), 0) / (1 + self.rules["d"]) ** self.years


def fund(held, salary, years, c, d, i, shocks=None):
    """`shocks` has each year's log return, less its median, for any number of paths."""
    whole, part = int(years), years % 1
    shocks = np.zeros(whole + 1) if shocks is None else shocks
    for year in range(whole):
        held = held * (1 + d) * np.exp(shocks[year]) + i * salary * (1 + c) ** (year + 1) * (1 + 11 * d / 24)
    last = (
        i
        * salary
        * (1 + c) ** (whole + 1)
        * (1 + 11 * d / 24)
        * ((1 + d) ** part - (1 + c) ** part)
        / (d - c)
    )
    return held * (1 + d) ** part * np.exp(shocks[whole] * math.sqrt(part)) + last


def seeded_shocks(years, paths=10_000, volatility=0.1):
    halves = np.array(
        [np.random.default_rng([2027, year]).standard_normal(paths // 2) for year in range(years)]
    )
    return volatility * np.hstack([halves, -halves])


def _on_the_papers_basis(confidence, tax=(0.3, 0.35), level=1, paths=10_000):
    """The top-up for this confidence, and the chance with one of 200,000."""
    salary, transfer, _, years = MEMBER
    needed = fund(transfer + plain.top_up(*MEMBER, *tax, level), salary, years + 1, 0.13, 0.18, 0.175)
    without, with_one = (
        fund(transfer + each, salary, years + 1, 0.13, 0.18, 0.175, seeded_shocks(10, paths))
        for each in (0, 1e6)
    )
    top_ups = np.sort(1e6 * (needed - without) / (with_one - without))
    return top_ups[round(confidence * paths) - 1], np.mean(top_ups <= 200_000)


MEMBER, _OPTIONS = (85_920, 384_300, 37, 8), (0.2, 0.1, 0.9, Range([["paths", 500.0]]))
_USUAL, _OTHER = _on_the_papers_basis(0.9), _on_the_papers_basis(0.9, (0.2, 0.1), 0.9, 500)
CALLS = {
    "UCRIT_AT_CONFIDENCE": ((*MEMBER, 0.9), _USUAL[0], _OPTIONS, _OTHER[0]),
    "TOP_UP_CHANCE": ((*MEMBER[:2], 200_000, *MEMBER[2:]), _USUAL[1], _OPTIONS, _OTHER[1]),
}
