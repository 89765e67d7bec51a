"""The one definition of the top-up model's assumptions. The defaults are the paper's standard set."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from xlpension._actuarial.life_table import LifeTable, Mortality
from xlpension._actuarial.mortality_assumptions import MortalityAssumptions
from xlpension._actuarial.tax import TaxSystem
from xlpension._base.arrays import Floats
from xlpension._base.quantity import (
    AMOUNT,
    GROWTH,
    SEEDS,
    Quantity,
    assumption,
    choice,
    date_order,
    definitions,
    typed,
)

FLAT_RATES = "rates"
_TAX = (0.0, 0.99)


# fmt: off
@dataclass(frozen=True)
class PaperAssumptions:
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


@dataclass(frozen=True)
class _Additions:
    """At its default, each leaves the paper's model as it is."""

    flat_pension: float = assumption(
        0.0, "Flat addition", "", "amount", AMOUNT,
                                     "Added to the first year's pension. It does not grow before then.")
    averaging_years: int = assumption(
        1, "Years averaged", "", "whole", (1, 40), "Benefits are on the mean of the last so many salaries.")
    service_cap: float | None = assumption(
        None, "Cap on service", "", "years", (1.0, 80.0), "The most service that earns benefits.")
    retirement_age: float = assumption(
        60.0, "Retirement age", "", "years", (40.0, 80.0), "The age at which members are taken to retire.")
    normal_retirement_age: float | None = assumption(
        None, "Normal retirement age", "", "years", (40.0, 80.0),
                                                     "Benefits taken before this age are reduced.")
    early_reduction: float = assumption(
        0.0, "Reduction for each year early", "", "rate", (0.0, 0.2),
                                        "Of the gratuity and the accrued pension.")
    fund_fee: float = assumption(
        0.0, "Fee on the fund", "", "rate", (0.0, 0.1), "Share of the provident fund taken each year.")
    currency: str | None = typed("Currency", "sign", "Shown beside the amounts. Nothing is converted.")
    transfer_date: str | None = typed("Transfer date", "date", "Needed where the members have dates.")
    date_order: str = date_order()
    pension_term: str = choice(
        "fixed", "Term of the pension", ("fixed", "life"), "For payout_years, or for life on the life table.")
    spouse_share: float = assumption(
        0.0, "Spouse's share", "", "rate", (0.0, 1.0),
                                     "Of a pension for life. Everyone is taken to have a spouse.")
    spouse_age_gap: float = assumption(
        3.0, "Husband's extra age", "", "years", (-20.0, 20.0),
                                       "Spouses are of the other sex, and men so much older.")
    tax_rules: str = choice(
        FLAT_RATES, "Tax rules", (FLAT_RATES, "za-2027", "uk-2027", "own"),
        "rates is the paper's two average rates and allowance. The others are progressive tables.")
    cash_share: float = assumption(
        1.0, "Share taken in cash", "", "rate", (0.0, 1.0),
                                   "Under tax tables. The rest of the fund buys an annuity.")
    cash_limit: float | None = assumption(
        None, "Most taken in cash", "", "amount", AMOUNT, "Under tax tables. It rises with the bands.")
    annuity_return: float | None = assumption(
        None, "Return in the annuity", "", "rate", GROWTH,
                                              "It prices that annuity. If blank, the member's own return.")
    band_indexation: float = assumption(
        0.0, "Rise in the tax bands", "", "rate", GROWTH, "Yearly, for the tables' bands and rebates.")
    band_freeze_years: int = assumption(
        0, "Rises in the bands missed", "", "whole", (0, 50),
                                        "On so many anniversaries of the transfer they stay put.")
    fund_volatility: float = assumption(
        0.10, "Volatility of the fund", "", "rate", (0.0, 0.5),
                                        "Standard deviation of the log of 1 + a year's return.")
    paths: int = assumption(
        10_000, "Paths", "", "whole", (100, 1_000_000), "How many markets are simulated.")
    seed: int = assumption(
        2027, "Seed", "", "whole", SEEDS, "The same seed gives the same markets.")
# fmt: on


@dataclass(frozen=True)
class Assumptions(MortalityAssumptions, _Additions, PaperAssumptions):
    """`taxes` and `lives` are the tables that `tax_rules` and `mortality` name, where they are used."""

    taxes: TaxSystem | None = None
    lives: Mortality | None = None

    @property
    def tax(self) -> TaxSystem:
        assert self.taxes
        return self.taxes

    def life_table(self, male_share: float) -> LifeTable:
        assert self.lives
        return self.table(self.lives, male_share)

    @property
    def has_tables(self) -> bool:
        return self.tax_rules != FLAT_RATES

    @property
    def net_return(self) -> float:
        return float(self.after_fee(self.fund_return))

    @property
    def pricing_return(self) -> float:
        return self.personal_return if self.annuity_return is None else self.annuity_return

    @property
    def sign(self) -> str:
        """What stands before an amount."""
        return f"{self.currency} " if self.currency and self.currency[-1].isalpha() else self.currency or ""

    def after_fee(self, rate: Floats | float) -> Floats | float:
        return rate - self.fund_fee * (1 + rate)

    def values(self) -> dict[str, Any]:
        """The paper's assumptions, and each of the others that is not at its default."""
        values = {name: getattr(self, name) for name in ALL_DEFINITIONS}
        return {
            name: value
            for name, value in values.items()
            if name in DEFINITIONS or value != getattr(Assumptions, name)
        }

    def unused(self) -> set[str]:
        """The assumptions that the choice of term and of tax rules leaves with no effect."""
        return {
            *(("payout_years",) if self.pension_term == "life" else FOR_LIFE),
            *(_FOR_RATES if self.has_tables else FOR_TABLES),
        }


DEFINITIONS: Mapping[str, Quantity] = definitions(PaperAssumptions)
ALL_DEFINITIONS = definitions(Assumptions)
GROWTH_RATES = ("pension_increase", "personal_return", "salary_growth", "fund_return")
TAX_RATES = ("pension_tax_rate", "lump_sum_tax_rate")
RISK = ("fund_volatility", "paths", "seed")
FOR_LIFE = ("spouse_share", "spouse_age_gap", *definitions(MortalityAssumptions))
FOR_TABLES = ("cash_share", "cash_limit", "annuity_return", "band_indexation", "band_freeze_years")
_FOR_RATES = (*TAX_RATES, *(name for name in DEFINITIONS if name.startswith("tax_free")))
