"""The paper's model done the slow way, sharing no code with the package: loops and a root finder."""

from decimal import Decimal, localcontext

from scipy.optimize import brentq

STANDARD = {
    "pension_increase": 0.09,
    "personal_return": 0.15,
    "salary_growth": 0.13,
    "fund_return": 0.18,
    "payout_years": 21,
    "contribution_rate": 0.175,
    "gratuity_rate": 0.0672,
    "accrual_rate": 1 / 55,
    "lead_years": 1,
}


def db_value(salary, service, years, tax, **changes):
    basis = STANDARD | changes
    for _ in range(years + basis["lead_years"]):
        salary *= 1 + basis["salary_growth"]
    value = basis["gratuity_rate"] * service * salary
    payment = basis["accrual_rate"] * service * salary
    for _ in range(basis["payout_years"]):
        value += payment * (1 - tax)
        payment *= (1 + basis["pension_increase"]) / (1 + basis["personal_return"])
    return value


def provident_value(salary, transfer, top_up, service, years, tax, haas=None, **changes):
    basis = STANDARD | changes
    rate, fund = basis["fund_return"], transfer + top_up
    for _ in range(years + basis["lead_years"]):
        salary *= 1 + basis["salary_growth"]
        monthly = basis["contribution_rate"] * salary / 12
        fund = fund * (1 + rate) + sum(monthly * (1 + rate * months / 12) for months in range(12))
    if haas is None:
        haas = sum(salary / (1 + basis["salary_growth"]) ** back for back in range(5)) / 5
    ceiling = min(service, 50) / 10 * min(haas, 60_000)
    tax_free = transfer + min(max(120_000, 4_500 * service), ceiling, fund - transfer)
    return fund - tax * (fund - tax_free)


def top_up(salary, transfer, service, years, pension_tax, lump_sum_tax, target=1, haas=None, **changes):
    aim = target * db_value(salary, service, years, pension_tax, **changes)

    def gap(amount):
        return provident_value(salary, transfer, amount, service, years, lump_sum_tax, haas, **changes) - aim

    return 0.0 if gap(0) >= 0 else brentq(gap, 0, 1e12, xtol=1e-7)


def power_quotient(first, second, power):
    """((1 + first)^power - (1 + second)^power) / (first - second), to 60 digits."""
    with localcontext(prec=60):
        first, second, power = Decimal(first), Decimal(second), Decimal(power)
        if first == second:
            return float(power * (1 + first) ** (power - 1))
        return float(((1 + first) ** power - (1 + second) ** power) / (first - second))


def income_tax(income, bands):
    """`bands` are pairs of floor and rate, from the lowest."""
    tax = 0
    for floor, rate in reversed(bands):
        if income > floor:
            tax, income = tax + (income - floor) * rate, floor
    return tax


def future_rates(salary, service, years, bands):
    """α and β on the standard basis, as in the paper's section 3.2."""
    final = salary * 1.13 ** (years + 1)
    first, last = (final * service / 55 * 1.09**year for year in (0, 20))
    return (income_tax(first, bands) / first + income_tax(last, bands) / last) / 2, income_tax(
        final, bands
    ) / final


def level(salary, transfer, service, years, pension_tax, lump_sum_tax, top_up, **changes):
    fund = provident_value(salary, transfer, top_up, service, years, lump_sum_tax, **changes)
    return fund / db_value(salary, service, years, pension_tax, **changes)


def cost(members, target=1, **changes):
    return sum(round(top_up(*member, target, **changes), 2) for member in members)


def affordable_level(members, budget, **changes):
    return brentq(lambda target: cost(members, target, **changes) - budget, 0.01, 3, xtol=1e-9)
