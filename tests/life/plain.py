"""Life contingencies a payment at a time. It shares no code with the package."""

import csv
import math

from scipy.integrate import quad

from tests.cases import ROOT


def _makeham(age):
    return 1 - math.exp(-quad(lambda x: 0.00022 + 2.7e-6 * 1.124**x, age, age + 1)[0])


def _shipped(file):
    """The women's rates and the men's."""
    with (ROOT / "xlpension" / "_data" / "countries" / file).open(encoding="utf-8") as lines:
        rows = list(csv.DictReader(lines))
    return [{int(row["age"]): float(row[sex]) for row in rows} for sex in ("female", "male")]


SULT = {age: _makeham(age) for age in range(130)}
WOMEN, MEN = _shipped("ke-2023.csv")
SA_WOMEN, SA_MEN = _shipped("za-2023.csv")
KENYA = {age: (WOMEN[age] + MEN[age]) / 2 for age in WOMEN}


def living(table, age):
    """Past its last age a table's rate is 1."""
    whole = math.floor(age)
    return math.prod(1 - table.get(earlier, 1) for earlier in range(min(table), whole)) * (
        1 - (age - whole) * table.get(whole, 1)
    )


def survival(table, age, years):
    return living(table, age + years) / living(table, age)


def annuity(
    table,
    age,
    interest,
    term=135,
    deferred=0,
    escalation=0,
    guarantee=0,
    parts=1,
    timing="advance",
    spouse=None,
):
    """`spouse` is a share, an age and a table."""

    def worth(time, year):
        started, alive = survival(table, age, deferred), survival(table, age, deferred + time)
        if year < guarantee:
            alive = started
        elif spouse:
            alive += spouse[0] * (started - alive) * survival(spouse[2], spouse[1], deferred + time)
        return alive * (1 + escalation) ** year / (1 + interest) ** (deferred + time)

    if timing == "continuous":
        bends = [-(age + deferred) % 1, -((spouse[1] if spouse else 0) + deferred) % 1]
        return sum(
            quad(worth, year, min(year + 1, term), (year,), points=[year + bend for bend in bends])[0]
            for year in range(math.ceil(term))
        )
    late = timing == "arrears"
    paid = [k for k in range(math.ceil(term * parts)) if (k + late) / parts <= term]
    return sum(worth((k + late) / parts, k // parts) for k in paid) / parts


def while_alive(table, age, benefit_age, interest):
    return sum(survival(table, age, t + 0.5) / (1 + interest) ** (t + 0.5) for t in range(benefit_age - age))


def scr(table, age, benefit_age, interest):
    return (
        while_alive(table, age, benefit_age, interest)
        / quad(lambda t: (1 + interest) ** -t, 0, benefit_age - age)[0]
    )


def fund(daily_saving, years, earned=0.08, growth=0.04, opening=0):
    paid = quad(lambda t: 365 * daily_saving * (1 + growth) ** t * (1 + earned) ** (years - t), 0, years)[0]
    return paid + opening * (1 + earned) ** years


def pension_today(table, fund, years, benefit_age, increase=0):
    return (
        fund
        / 12
        / annuity(table, benefit_age, 0.05, 135 - benefit_age, parts=12, escalation=increase)
        / 1.04**years
    )


def entry_age_reserve(rate, years, growth, interest, paid_at):
    """Looking back: contributions on a salary of 1 at entry, paid so far through each year, with interest."""
    return sum(
        rate * (1 + growth) ** (t + paid_at) * (1 + interest) ** (years - t - paid_at) for t in range(years)
    )


def entry_age_rate(paid_at=1):
    """Sixtieths from 25 to 65, with salary growth of 3%, interest of 5% and an annuity of 13."""
    return 40 / 60 * 1.03**40 * 13 / entry_age_reserve(1, 40, 0.03, 0.05, paid_at)
