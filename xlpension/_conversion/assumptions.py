"""The one definition of the top-up model's assumptions. The defaults are the paper's standard set."""

from collections.abc import Mapping
from dataclasses import dataclass

from xlpension._quantity import AMOUNT, GROWTH, Quantity, assumption, definitions

_TAX = (0.0, 0.99)


# fmt: off
@dataclass(frozen=True)
class Assumptions:
    pension_increase: float = assumption(
        0.09, "Pension increases", "a", "rate", GROWTH,
        "Yearly rise in the defined-benefit pension once it is being paid.")
    personal_return: float = assumption(
        0.15, "Member's own return", "b", "rate", GROWTH,
        "Yearly return, after tax, that a retired member earns. It discounts the pension.")
    salary_growth: float = assumption(
        0.13, "Salary growth", "c", "rate", GROWTH,
        "Yearly rise in salary up to retirement.")
    fund_return: float = assumption(
        0.18, "Fund return", "d", "rate", GROWTH,
        "Yearly return of the provident fund.")
    payout_years: float = assumption(
        21.0, "Years of pension", "L", "years", (1.0, 100.0),
        "How long the pension is paid.")
    contribution_rate: float = assumption(
        0.175, "Contribution rate", "i", "rate", (0.0, 0.9),
        "Share of salary paid into the provident fund, by member and employer together.")
    gratuity_rate: float = assumption(
        0.0672, "Gratuity rate", "", "rate", (0.0, 0.5),
        "Tax-free lump sum for each year of service, as a share of final salary.")
    accrual_rate: float = assumption(
        1 / 55, "Accrual rate", "", "rate", (0.0, 0.2),
        "Yearly pension for each year of service, as a share of final salary.")
    lead_years: float = assumption(
        1.0, "Lead years", "", "years", (0.0, 10.0),
        "Time from the transfer to the date from which years to retirement are counted.")
    pension_tax_rate: float = assumption(
        0.30, "Tax on the pension", "α", "rate", _TAX,
        "Average tax on the pension, for a member with no rate of their own.")
    lump_sum_tax_rate: float = assumption(
        0.35, "Tax on the lump sum", "β", "rate", _TAX,
        "Average tax on the taxable part of the fund, for a member with no rate of their own.")
    tax_free_minimum: float = assumption(
        120_000.0, "Tax-free minimum", "", "amount", AMOUNT,
        "The tax-free allowance is this or the amount for service, whichever is more, up to E.")
    tax_free_per_year: float = assumption(
        4_500.0, "Tax-free amount a year", "", "amount", AMOUNT,
        "Tax-free allowance for each year of service.")
    tax_free_salary_share: float = assumption(
        0.10, "Salary share in E", "", "rate", (0.0, 1.0),
        "E, the ceiling on the allowance, is this share of HAAS for each year of service.")
    tax_free_salary_cap: float = assumption(
        60_000.0, "Salary cap in E", "", "amount", AMOUNT,
        "The most HAAS (highest five-year average salary) that counts towards E.")
    tax_free_service_cap: float = assumption(
        50.0, "Service cap in E", "", "years", (0.0, 100.0),
        "The most service that counts towards E.")
# fmt: on


DEFINITIONS: Mapping[str, Quantity] = definitions(Assumptions)
GROWTH_RATES = ("pension_increase", "personal_return", "salary_growth", "fund_return")
TAX_RATES = ("pension_tax_rate", "lump_sum_tax_rate")
