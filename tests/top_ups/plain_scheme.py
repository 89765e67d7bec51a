"""A real scheme, a year and a payment at a time, written from the rules. It shares no code with the package.

Times are in years from the transfer. Year j is the span from j - 1 to j.
"""

import calendar
import math
from collections import namedtuple
from copy import copy
from datetime import date

import numpy as np
from scipy.optimize import brentq

from tests.life.plain import SA_MEN, SA_WOMEN, SULT
from tests.top_ups.plain import power_quotient
from tests.top_ups.plain_life import UK, ZA, by_bands, seeded_shocks

STANDARD = {
    "pension_increase": 0.09,
    "personal_return": 0.15,
    "salary_growth": 0.13,
    "fund_return": 0.18,
    "contribution_rate": 0.175,
    "gratuity_rate": 0.0672,
    "accrual_rate": 1 / 55,
    "averaging_years": 1,
    "retirement_age": 60,
    "glide_years": 10,
    "service_counted": "all",
    "conversion": "transfer",
    "transfer_basis": "given",
    "pension_term": "fixed",
    "payout_years": 21,
    "instalments": 1,
    "spouse_age_gap": 3,
    "married_share": 1,
    "mortality": "sult",
    "mortality_scale": 1,
    "tax_rules": "rates",
    "pension_tax_rate": 0.3,
    "lump_sum_tax_rate": 0.35,
    "cash_share": 1,
    "fund_volatility": 0.1,
    "paths": 10_000,
    "on_withdrawal": "deferred pension",
    "on_ill_health": "unreduced pension",
    "on_death": "reserve",
    "on_retirement": "early pension",
    **dict.fromkeys(("service_cap", "salary_cap", "leaving_after", "cash_limit"), math.inf),
    **dict.fromkeys(("flat_pension", "benefit_offset", "qualifying_years", "short_service_rate"), 0),
    **dict.fromkeys(("normal_retirement_age", "early_reduction", "commutation_factor", "fund_fee"), 0),
    **dict.fromkeys(("spouse_share", "guarantee_years", "age_rating", "mortality_improvement"), 0),
    **dict.fromkeys(("band_indexation", "band_freeze_years", "other_income", "cover_cost"), 0),
}
_TODAY = STANDARD | {"early_reduction": 0.04, "pension_term": "life", "spouse_share": 0.5}
BASES = {
    "standard": STANDARD,
    "za-2027": _TODAY
    | {
        "pension_increase": 0.04,
        "personal_return": 0.08,
        "salary_growth": 0.055,
        "fund_return": 0.095,
        "contribution_rate": 0.2,
        "flat_pension": 360,
        "averaging_years": 2,
        "normal_retirement_age": 60,
        "fund_fee": 0.0075,
        "mortality": "south-africa",
        "age_rating": -3,
        "tax_rules": "za-2027",
        "cash_share": 1 / 3,
        "band_indexation": 0.04,
    },
    "uk-2027": _TODAY
    | {
        "pension_increase": 0.025,
        "personal_return": 0.045,
        "salary_growth": 0.035,
        "fund_return": 0.06,
        "contribution_rate": 0.15,
        "gratuity_rate": 0,
        "accrual_rate": 1 / 60,
        "retirement_age": 65,
        "normal_retirement_age": 65,
        "fund_fee": 0.005,
        "tax_rules": "uk-2027",
        "cash_share": 0.25,
        "cash_limit": 268_275,
        "band_indexation": 0.02,
        "band_freeze_years": 4,
    },
}
TAXES = {"za-2027": ZA, "uk-2027": UK}
LIVES = {"sult": {"F": SULT, "M": SULT}, "south-africa": {"F": SA_WOMEN, "M": SA_MEN}}
LONGEST = 140

# `pensions` are pairs of a first year's amount and its yearly increase.
Benefit = namedtuple("Benefit", "gratuity pensions")
Period = namedtuple("Period", "start end accrual gratuity career kept increase")


def given(value, otherwise):
    return otherwise if value is None else value


def anniversary(day, year):
    return date(year, day.month, min(day.day, calendar.monthrange(year, day.month)[1]))


def span(first, last):
    """Whole years by anniversaries, and the share of the next one's days."""
    if last < first:
        return -span(last, first)
    year = last.year - (anniversary(first, last.year) > last)
    passed, coming = anniversary(first, year), anniversary(first, year + 1)
    return year - first.year + (last - passed).days / (coming - passed).days


def overlap(*spans):
    return max(min(end for _, end in spans) - max(start for start, _ in spans), 0)


class Member:
    """`row` is a member's cells by heading. The other arguments are as `allocate` takes them."""

    def __init__(self, row, assumptions, benefits=None, salary_scale=None, improvement=None):
        self.row = row = {name: value for name, value in row.items() if value is not None}
        own = {name: row[name] for name in ("retirement_age", "other_income") if name in row}
        self.rules = rules = BASES[assumptions["basis"]] | assumptions | own
        self.transfer_date = date.fromisoformat(rules["transfer_date"])
        rules.setdefault("inflation", rules["pension_increase"])
        rules.setdefault("revaluation_rate", rules["inflation"])
        rules.setdefault("annuity_return", rules["personal_return"])
        rules.setdefault("transfer_return", rules["personal_return"])
        rules.setdefault("final_return", rules["fund_return"])
        rules.setdefault("mortality_year", self.transfer_date.year)
        self.taxes = TAXES.get(rules["tax_rules"])
        self.scales = dict(salary_scale[1:]) if salary_scale else None

        # With no sex, each rate of death is the mean of the two.
        self.sex = row.get("sex", "FM")
        self.born = date.fromisoformat(row["date_of_birth"])
        self.age = span(self.born, self.transfer_date)
        self.joined = self.time_of(row["date_joined"])
        self.late = self.age > rules["retirement_age"]
        self.years = 0 if self.late else rules["retirement_age"] - self.age
        self.retires_at = math.floor(12 * self.age) / 12 if self.late else rules["retirement_age"]
        self.deferred = row.get("status") == "deferred"
        self.leaves = 0 if self.deferred else min(rules["leaving_after"], self.years)
        self.ends = 0 if rules["service_counted"] == "past" else self.leaves
        self.whole_rate = row.get("own_contribution_rate", rules["contribution_rate"])
        self.invested = self.whole_rate - rules["cover_cost"]
        self.paid_out = row.get("benefit_paid_out", 0)

        self.periods = list(self.read_periods(benefits[1:] if benefits else [[None] * 6]))
        self.payments = list(self.list_payments(improvement))
        self.weights = self.discounted(rules["personal_return"])
        self.price = self.before_tax([(1, rules["pension_increase"])], rules["annuity_return"])

        self.benefit = self.earned(self.leaves, self.ends)
        self.db_value = self.as_a_fund() if self.takes_interest else self.after_tax(self.benefit, 0)
        self.frozen = self.earned(0, 0) if rules["conversion"] == "freeze" else Benefit(0, [])
        self.transfer_value = self.transferred()

    def time_of(self, day):
        return span(self.transfer_date, date.fromisoformat(day))

    # Pay, and the benefit that it earns.

    def scale(self, time):
        if not self.scales:
            return 1

        def at(age):
            whole, part = divmod(age, 1)
            return self.scales[whole] ** (1 - part) * self.scales[whole + 1] ** part

        return at(self.age + time) / at(self.age)

    def pay(self, time):
        return self.row.get("salary", 0) * (1 + self.rules["salary_growth"]) ** time * self.scale(time)

    def benefit_pay(self, time):
        prices = (1 + self.rules["inflation"]) ** time
        capped = min(self.pay(time), self.rules["salary_cap"] * prices)
        return max(capped - self.rules["benefit_offset"] * prices, 0)

    def revalued(self, amount, since):
        return amount * (1 + self.rules["revaluation_rate"]) ** (self.years - since)

    def read_periods(self, rows):
        rules = self.rules
        edges = [-math.inf, *(self.time_of(row[0]) for row in rows[1:]), math.inf]
        for at, (_, accrual, gratuity, salary, normal, increase) in enumerate(rows):
            early = max(given(normal, rules["normal_retirement_age"]) - self.retires_at, 0)
            yield Period(
                start=edges[at],
                end=edges[at + 1],
                accrual=given(accrual, rules["accrual_rate"]),
                gratuity=given(gratuity, rules["gratuity_rate"]),
                career=salary == "career average",
                kept=1 - rules["early_reduction"] * early,
                increase=given(increase, rules["pension_increase"]),
            )

    def qualifies(self, ends):
        return self.deferred or ends - self.joined >= self.rules["qualifying_years"]

    def earned(self, leaves, ends):
        """At retirement, if pay rises until `leaves` and service counts until `ends`."""
        rules, qualifies = self.rules, self.qualifies(ends)
        counted = (self.joined, min(ends, self.joined + rules["service_cap"]))
        last = [self.benefit_pay(leaves - back) for back in range(rules["averaging_years"])]
        final = self.revalued(sum(last) / len(last), leaves)
        past = [each.accrual * overlap(each[:2], counted, (-math.inf, 0)) for each in self.periods]
        accrued = self.row.get("accrued_pension")
        gratuity, pensions = 0, [(rules["flat_pension"], rules["pension_increase"])]
        for period, share in zip(self.periods, past, strict=True):
            lump_rate = period.gratuity if qualifies else rules["short_service_rate"]
            pension = 0 if accrued is None else self.revalued(accrued, 0) * share / sum(past)
            for year in range(math.floor(self.joined) + 1, math.ceil(ends) + 1):
                paid_at = min(year, leaves)
                salary = self.revalued(self.benefit_pay(paid_at), paid_at) if period.career else final
                base = salary * overlap((year - 1, year), period[:2], counted)
                gratuity += lump_rate * base * period.kept
                if accrued is None or year > 0:
                    pension += period.accrual * base
            pensions.append((pension * period.kept, period.increase))
        return Benefit(gratuity, pensions if qualifies else [])

    def transferred(self):
        """As it would be with nothing paid out."""
        rules = self.rules
        if rules["conversion"] == "freeze":
            return 0
        if rules["transfer_basis"] == "given":
            return self.row["transfer_value"] + self.paid_out
        benefit = self.earned(self.leaves if rules["transfer_basis"] == "projected" else 0, 0)
        return self.value(benefit, rules["transfer_return"])

    def value(self, benefit, interest, time=0):
        """What a benefit is worth at that time, before tax and commutation."""
        at_retirement = benefit.gratuity + self.before_tax(benefit.pensions, interest)
        return at_retirement / (1 + interest) ** (self.years - time)

    @property
    def takes_interest(self):
        leaves_early = not self.deferred and self.leaves < self.years
        return leaves_early and self.rules["on_withdrawal"] == "actuarial interest"

    def as_a_fund(self):
        """What a leaver's actuarial interest is worth at retirement, after tax."""
        held = self.value(self.earned(self.years, self.ends), self.rules["transfer_return"], self.leaves)
        leaver = copy(self)
        leaver.transfer_value = held
        for year in range(1, math.ceil(self.years) + 1):
            held *= (1 + self.net_return(year)) ** overlap((year - 1, year), (self.leaves, self.years))
        return leaver.after_tax(Benefit(0, []), held)

    # Who is paid, and when.

    def improved(self, table):
        """What a rate of death at an age is multiplied by, in a calendar year."""
        rows = table[1:] if table else [[0, self.rules["mortality_improvement"]]]
        falls = {(row[0], row[1] if len(row) == 3 else 0): row[-1] for row in rows}
        (_, earliest), (oldest, latest), base = min(falls), max(falls), self.rules["mortality_year"]

        def factor(age, year):
            age, product = min(age, oldest), 1
            for each in range(min(base, year) + 1, max(base, year) + 1):
                product *= 1 - falls[age, earliest if each < earliest else min(each, latest)]
            return product if year >= base else 1 / product

        return factor if any(falls.values()) else lambda *_: 1

    def survival(self, sex, age, born, factor):
        """The chance of living so many years from `age`. Deaths are even over each year of age."""
        rules, first, living = self.rules, math.floor(age), [1]
        while living[-1] > 0:
            reached = first + len(living) - 1
            rates = [LIVES[rules["mortality"]][each].get(reached + rules["age_rating"], 1) for each in sex]
            rate = sum(rates) / len(rates)
            if rate < 1:
                rate *= rules["mortality_scale"]
            if rate < 1:
                rate *= factor(reached, born + reached)
            living.append(living[-1] * max(1 - rate, 0))

        def left(time):
            whole, part = divmod(age - first + time, 1)
            whole = int(whole)
            return living[whole] * (1 - part) + living[whole + 1] * part if whole + 1 < len(living) else 0

        start = left(0)
        return lambda time: left(time) / start

    @property
    def spouse_older_by(self):
        return self.rules["spouse_age_gap"] * {"F": 1, "M": -1, "FM": 0}[self.sex]

    def list_payments(self, improvement, has_died=False):
        """Each instalment's year and time, and the chances that it goes to the member and to a spouse."""
        rules, parts = self.rules, self.rules["instalments"]
        if rules["pension_term"] == "fixed":
            yield from ((at // parts, at / parts, 1, 0) for at in range(rules["payout_years"] * parts))
            return
        factor, sex, older = self.improved(improvement), self.sex, self.spouse_older_by
        spouse_born = math.floor(self.born.year + span(date(self.born.year, 1, 1), self.born) - older)
        member = self.survival(sex, self.retires_at, self.born.year, factor)
        spouse = self.survival(
            {"F": "M", "M": "F"}.get(sex, sex), self.retires_at + older, spouse_born, factor
        )
        for at in range(LONGEST * parts):
            year, time = at // parts, at / parts
            alive = 0 if has_died else 1 if year < rules["guarantee_years"] else member(time)
            widowed = rules["married_share"] * (1 - alive) * spouse(time)
            if alive + widowed == 0:
                return
            yield year, time, alive, widowed

    def discounted(self, interest):
        """For each year, what 1 paid over it to the member is worth at retirement, and 1 to a spouse."""
        weights = {}
        for year, time, alive, widowed in self.payments:
            worth = (1 + interest) ** -time / self.rules["instalments"]
            member, spouse = weights.get(year, (0, 0))
            weights[year] = (member + alive * worth, spouse + widowed * worth)
        return weights

    def before_tax(self, pensions, interest):
        return sum(
            first * (1 + increase) ** year * (member + self.rules["spouse_share"] * spouse)
            for year, (member, spouse) in self.discounted(interest).items()
            for first, increase in pensions
        )

    # Tax.

    def index(self, year):
        rises = max(math.floor(self.years) + year - self.rules["band_freeze_years"], 0)
        return (1 + self.rules["band_indexation"]) ** rises

    def income_tax(self, amount, year, age):
        """What `amount` adds to a person's tax in that year of payment."""
        if not self.taxes or "pension_tax_rate" in self.row:
            return amount * self.row.get("pension_tax_rate", self.rules["pension_tax_rate"])
        tax, index, other = self.taxes["income"], self.index(year), self.rules["other_income"]
        return index * (tax(other + amount / index, age) - (tax(other, age) if other else 0))

    def lump_sum_tax(self, amount, first_income):
        if "lump_sum_tax_rate" in self.row:
            return amount * self.row["lump_sum_tax_rate"]
        index = self.index(0)
        excess = max(amount - self.taxes["allowance"] * index, 0)
        return (
            index * by_bands(amount / index, self.taxes["lump"])
            + self.income_tax(first_income + excess, 0, self.retires_at)
            - self.income_tax(first_income, 0, self.retires_at)
        )

    def papers_tax(self, fund):
        service, haas = self.ends - self.joined, sum(self.pay(self.leaves - back) for back in range(5)) / 5
        allowance = min(max(120_000, 4_500 * service), min(service, 50) / 10 * min(haas, 60_000))
        rate = self.row.get("lump_sum_tax_rate", self.rules["lump_sum_tax_rate"])
        return rate * max(fund - self.transfer_value - allowance, 0)

    def room(self, taken):
        """The cash that the limit leaves."""
        return max(self.rules["cash_limit"] * self.index(0) - taken, 0) if self.taxes else math.inf

    def commuted(self, benefit):
        """The cash, and the share of the pension that is left."""
        factor, pension = self.rules["commutation_factor"], sum(first for first, _ in benefit.pensions)
        if not factor or not pension:
            return 0, 1
        share = self.rules.get("commutation_share", "maximum")
        share = 1 / (1 + 0.15 * factor) if share == "maximum" else share
        cash = min(share * pension * factor, self.room(benefit.gratuity))
        return cash, 1 - cash / factor / pension

    def after_tax(self, benefit, fund):
        """What a benefit and a fund are worth together at retirement."""
        rules = self.rules
        cash, left = self.commuted(benefit)
        cash += benefit.gratuity
        if self.taxes:
            from_fund = min(rules["cash_share"] * fund, self.room(cash))
            cash, annuity = cash + from_fund, (fund - from_fund) / self.price
            first_income = left * sum(first for first, _ in benefit.pensions) + annuity
            total = cash - self.lump_sum_tax(cash, first_income)
        else:
            total, annuity = cash + fund - (self.papers_tax(fund) if fund else 0), 0
        for year, (member, spouse) in self.weights.items():
            pension = sum(first * (1 + increase) ** year for first, increase in benefit.pensions)
            bought, age = annuity * (1 + rules["pension_increase"]) ** year, self.retires_at + year
            paid = left * pension + bought
            total += member * (paid - self.income_tax(paid, year, age))
            if spouse:
                paid = rules["spouse_share"] * (pension + bought)
                total += spouse * (paid - self.income_tax(paid, year, age + self.spouse_older_by))
        return total

    # The fund, and the top-up.

    def net_return(self, year):
        rules = self.rules
        moved = min(max((rules["glide_years"] - (self.years - year)) / rules["glide_years"], 0), 1)
        gross = rules["fund_return"] + (rules["final_return"] - rules["fund_return"]) * moved
        return (1 + gross) * (1 - rules["fund_fee"]) - 1

    def fund(self, shocks):
        """The fund at retirement with no top-up, and what each 1 of top-up adds to it."""
        held, growth, c = self.transfer_value, 1, self.rules["salary_growth"]
        for year in range(1, math.ceil(self.years) + 1):
            d = self.net_return(year)
            length, paid_for = (overlap((year - 1, year), (0, end)) for end in (self.years, self.ends))
            salary = self.row.get("salary", 0) * (1 + c) ** year * self.scale(min(year, self.ends))
            share = power_quotient(d, c, paid_for)
            paid = self.invested * salary * (1 + 11 * d / 24) * share
            earned = (1 + d) ** length * np.exp(shocks[year - 1] * math.sqrt(length))
            held, growth = held * earned + paid * (1 + d) ** (length - paid_for), growth * earned
        return held, growth

    def fund_needed(self, level):
        def gap(fund):
            return self.after_tax(self.frozen, fund) - level * self.db_value

        return 0 if gap(0) >= 0 else brentq(gap, 0, 10 * level * self.db_value, xtol=1e-6)

    def top_up(self, level=1):
        held, growth = self.fund(np.zeros(math.ceil(self.years)))
        return max(self.fund_needed(level) - held, 0) / growth

    def top_ups_by_path(self, level=1):
        """The least top-up that succeeds in each simulated market, from the lowest."""
        paths = self.rules["paths"]
        held, growth = self.fund(seeded_shocks(int(self.years) + 1, paths, self.rules["fund_volatility"]))
        return np.sort(np.maximum(self.fund_needed(level) - held, 0) / growth * np.ones(paths))
