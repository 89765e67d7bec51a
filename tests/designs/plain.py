"""One scenario of the six designs, from the manual's rules. It shares no code with the package."""

from functools import cache

from tests.life.plain import SA_WOMEN, survival

CALM = dict.fromkeys(("short_volatility", "level_volatility", "equity_volatility", "inflation_volatility"), 0)
CALM |= {"paths": 2, "short_yield": 0.075}
FEES = [(1 - fee) ** (1 / 12) for fee in (0.0011, 0.0008, 0.0005)]


@cache
def _payments(age):
    return [
        survival(SA_WOMEN, age, month / 12) * 1.05 ** (month // 12) / 12 for month in range((101 - age) * 12)
    ]


def annuity(interest, age=60):
    return sum(paid / (1 + interest) ** (month / 12) for month, paid in enumerate(_payments(age)))


def calm(years=35):
    """Each month's inflation, cash, bond and equity returns, and long yield."""
    inflation, interest, equity = (growth ** (1 / 12) - 1 for growth in (1.045, 1.075, 1.075 * 1.047))
    return [(inflation, interest, interest, equity, 0.075)] * (12 * years)


def _salaries(months):
    salaries = [1.0]
    for start in range(0, len(months) - 12, 12):
        prices = 1.0
        for month in months[start : start + 12]:
            prices *= 1 + month[0]
        salaries.append(salaries[-1] * (prices + 0.015))
    return salaries


def _portfolios(months):
    """Each month's growth of the balanced and the life-staged portfolio."""
    held, balanced, staged = [70.0, 20.0, 10.0], [], []
    for month, (_, cash, bond, equity, _) in enumerate(months):
        growths = [(1 + rate) * kept for rate, kept in zip((equity, bond, cash), FEES, strict=True)]
        before, held = sum(held), [amount * growth for amount, growth in zip(held, growths, strict=True)]
        total = sum(held)
        held[0], held[1] = (
            min(max(held[0], 0.65 * total), 0.75 * total),
            min(max(held[1], 0.15 * total), 0.25 * total),
        )
        held[2] = total - held[0] - held[1]
        moved = max(0, month + 1 - (len(months) - 84)) / 84
        balanced.append(total / before)
        staged.append((1 - moved) * balanced[-1] + moved * (2 * growths[1] + growths[2]) / 3)
    return balanced, staged


def _smoothed(paid, growths, months, charge, guaranteed):
    account = assets = capital = bonuses = 0.0
    for amount, growth, month in zip(paid, growths, months, strict=True):
        account, capital = account + amount, capital + amount
        assets = (assets + amount) * growth * (1 - charge) ** (1 / 12)
        expected = account * (1 + month[0]) * (1.05 * (1 - charge)) ** (1 / 12)
        credited = expected * (assets / expected) ** (1 / 36)
        bonuses += max(credited - account, 0)
        account = max(credited, 0.7 * capital + 0.5 * bonuses) if guaranteed else credited
        assets += account - credited
    return account, 0.7 * capital + 0.5 * bonuses


def _defined_benefit(salaries, funds, months, contribution, revalued):
    years, rates = len(salaries), []

    def earned(now):
        if revalued:
            return sum(rate * salaries[year] * 1.06 ** (now - year) for year, rate in enumerate(rates))
        return sum(rates) * salaries[now]

    for year in range(years):
        rate = rates[-1] if rates else 0.0075
        if year and (year % 5 == 0 or year >= years - 5):
            interest, left = months[12 * year - 1][4], years - year
            price = 1.06 ** (left - 1) * annuity(interest) / (1 + interest) ** left
            fund, liability = funds[12 * year - 1], earned(year) * price
            future = sum(
                contribution * salaries[year] / 12 * 1.06 ** (m // 12) / (1 + interest) ** (m / 12)
                for m in range(12 * left)
            )
            cost_of_rate = left * salaries[year] * price
            if fund / liability > 1.3:
                rate = max(rate, min(((fund + future) / 1.3 - liability) / cost_of_rate, rate * 1.05, 0.009))
            elif fund / liability < 0.8:
                rate = min(rate, max(((fund + future) / 0.8 - liability) / cost_of_rate, rate * 0.95, 0.006))
        rates.append(rate)
    return earned(years - 1)


def outcome(months, contribution=0.1):
    """K for each design, and then for the guarantee's floor."""
    salaries, (balanced, staged) = _salaries(months), _portfolios(months)
    paid = [contribution * salaries[month // 12] / 12 for month in range(len(months))]
    funds, staged_fund = [0.0], 0.0
    for amount, growth, staged_growth in zip(paid, balanced, staged, strict=True):
        funds.append((funds[-1] + amount) * growth)
        staged_fund = (staged_fund + amount) * staged_growth
    smoothed, _ = _smoothed(paid, balanced, months, 0.002, False)
    guaranteed, floor = _smoothed(paid, balanced, months, 0.0075, True)
    pensions = [
        _defined_benefit(salaries, funds[1:], months, contribution, revalued) for revalued in (False, True)
    ]
    pensions += [
        fund / annuity(months[-1][4]) for fund in (funds[-1], smoothed, guaranteed, staged_fund, floor)
    ]
    return [pension / salaries[-1] for pension in pensions]


def savings(months):
    """What all the pay grows to in each design's portfolio, over the final salary."""
    salaries, (balanced, staged) = _salaries(months), _portfolios(months)
    found = []
    for growths, charge in zip([balanced] * 5 + [staged], (0, 0, 0, 0.002, 0.0075, 0), strict=True):
        total, factor = 0.0, 1.0
        for month in reversed(range(len(months))):
            factor *= growths[month] * (1 - charge) ** (1 / 12)
            total += salaries[month // 12] / 12 * factor
        found.append(total / salaries[-1])
    return found


def costs(months, contribution=0.1):
    pairs = zip(outcome(months, contribution), savings(months), strict=False)
    return [k * annuity(months[-1][4]) / saved for k, saved in pairs]


def calls_on_guarantee(months):
    """Until the first call, the account is the one that has no floor."""
    paid = [_salaries(months)[year] for year in range(len(months) // 12) for _ in range(12)]
    arguments = (paid, _portfolios(months)[0], months, 0.0075)
    return _smoothed(*arguments, True)[0] != _smoothed(*arguments, False)[0]


def ratio(k, salary):
    return (12_120 + max(salary - 12_000, 0) * k) / salary
