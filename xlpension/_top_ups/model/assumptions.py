"""The one definition of the top-up model's assumptions. The defaults are the paper's standard set."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from xlpension._actuarial.life_table import LifeTable, Mortality
from xlpension._actuarial.mortality_assumptions import MortalityAssumptions
from xlpension._actuarial.tax import TaxSystem
from xlpension._base.arrays import Floats
from xlpension._base.assumptions import (
    SEEDS,
    amount,
    choice,
    date_order,
    definitions,
    rate,
    typed,
    whole,
    years,
)
from xlpension._base.quantity import AMOUNT, GROWTH, Quantity

FLAT_RATES = "rates"
_TAX = (0.0, 0.99)


@dataclass(frozen=True)
class Scheme:
    """What the defined-benefit scheme promises."""

    gratuity_rate: float = rate(0.0672, "Gratuity rate", (0.0, 0.5)).means(
        "Lump sum for each year of service, as a share of final salary. Only tax tables tax it."
    )
    accrual_rate: float = rate(1 / 55, "Accrual rate", (0.0, 0.2)).means(
        "Yearly pension for each year of service, as a share of final salary."
    )
    pension_increase: float = rate(0.09, "Pension increases", GROWTH, "a").means(
        "Yearly rise in the defined-benefit pension once it is being paid."
    )
    flat_pension: float = amount(0.0, "Flat addition", AMOUNT).means(
        "Added to the first year's pension. It does not grow before then."
    )
    averaging_years: int = whole(1, "Years averaged", (1, 40)).means(
        "Benefits are on the mean of the last so many salaries."
    )
    service_cap: float | None = years(None, "Cap on service", (1.0, 80.0)).means(
        "The most service that earns benefits."
    )
    retirement_age: float = years(60.0, "Retirement age", (40.0, 80.0)).means(
        "The age at which members are taken to retire, unless they have their own."
    )
    normal_retirement_age: float | None = years(None, "Normal retirement age", (40.0, 80.0)).means(
        "Benefits taken before this age are reduced."
    )
    early_reduction: float = rate(0.0, "Reduction for each year early", (0.0, 0.2)).means(
        "Of the gratuity and the accrued pension."
    )


@dataclass(frozen=True)
class ProvidentFund:
    contribution_rate: float = rate(0.175, "Contribution rate", (0.0, 0.9), "i").means(
        "Share of salary paid into the provident fund, by member and employer together."
    )
    fund_fee: float = rate(0.0, "Fee on the fund", (0.0, 0.1)).means(
        "Share of the provident fund taken each year."
    )


@dataclass(frozen=True)
class Transfer:
    lead_years: float = years(1.0, "Lead years", (0.0, 10.0)).means(
        "Time from the transfer to the date from which years to retirement are counted."
    )
    currency: str | None = typed("Currency", "sign").means("Shown beside the amounts. Nothing is converted.")
    transfer_date: str | None = typed("Transfer date", "date").means("Needed where the members have dates.")
    date_order: str = date_order()


@dataclass(frozen=True)
class Lives:
    """How long a pension is paid, and to whom. MortalityAssumptions chooses the table."""

    payout_years: float = years(21.0, "Years of pension", (1.0, 100.0), "L").means(
        "How long the pension is paid."
    )
    pension_term: str = choice("fixed", "Term of the pension", ("fixed", "life")).means(
        "For payout_years, or for life on the life table."
    )
    spouse_share: float = rate(0.0, "Spouse's share", (0.0, 1.0)).means(
        "Of a pension for life. Everyone is taken to have a spouse."
    )
    spouse_age_gap: float = years(3.0, "Husband's extra age", (-20.0, 20.0)).means(
        "Spouses are of the other sex, and men so much older."
    )


@dataclass(frozen=True)
class Tax:
    tax_rules: str = choice(FLAT_RATES, "Tax rules", (FLAT_RATES, "za-2027", "uk-2027", "own")).means(
        "rates is the paper's two average rates and allowance. The others are progressive tables."
    )
    pension_tax_rate: float = rate(0.30, "Tax on the pension", _TAX, "α").means(
        "Average tax on the pension, for a member with no rate of their own."
    )
    lump_sum_tax_rate: float = rate(0.35, "Tax on the lump sum", _TAX, "β").means(
        "Average tax on the taxable part of the fund, for a member with no rate of their own."
    )
    tax_free_minimum: float = amount(120_000.0, "Tax-free minimum", AMOUNT).means(
        "The tax-free allowance is this or the amount for service, whichever is more, up to E."
    )
    tax_free_per_year: float = amount(4_500.0, "Tax-free amount a year", AMOUNT).means(
        "Tax-free allowance for each year of service."
    )
    tax_free_salary_share: float = rate(0.10, "Salary share in E", (0.0, 1.0)).means(
        "E, the ceiling on the allowance, is this share of HAAS for each year of service."
    )
    tax_free_salary_cap: float = amount(60_000.0, "Salary cap in E", AMOUNT).means(
        "The most HAAS (highest five-year average salary) that counts towards E."
    )
    tax_free_service_cap: float = years(50.0, "Service cap in E", (0.0, 100.0)).means(
        "The most service that counts towards E."
    )
    cash_share: float = rate(1.0, "Share taken in cash", (0.0, 1.0)).means(
        "Under tax tables. The rest of the fund buys an annuity."
    )
    cash_limit: float | None = amount(None, "Most taken in cash", AMOUNT).means(
        "Under tax tables. It rises with the bands. If blank, any allowance that the tax rules have."
    )
    annuity_return: float | None = rate(None, "Return in the annuity", GROWTH).means(
        "It prices that annuity. If blank, the member's own return."
    )
    band_indexation: float = rate(0.0, "Rise in the tax bands", GROWTH).means(
        "Yearly, for the tables' bands and rebates."
    )
    band_freeze_years: int = whole(0, "Rises in the bands missed", (0, 50)).means(
        "On so many anniversaries of the transfer they stay put."
    )


@dataclass(frozen=True)
class Economy:
    personal_return: float = rate(0.15, "Member's own return", GROWTH, "b").means(
        "Yearly return, after tax, that a retired member earns. It discounts the pension."
    )
    salary_growth: float = rate(0.13, "Salary growth", GROWTH, "c").means(
        "Yearly rise in salary up to retirement."
    )
    fund_return: float = rate(0.18, "Fund return", GROWTH, "d").means("Yearly return of the provident fund.")
    fund_volatility: float = rate(0.10, "Volatility of the fund", (0.0, 0.5)).means(
        "Standard deviation of the log of 1 + a year's return."
    )
    paths: int = whole(10_000, "Paths", (100, 1_000_000)).means("How many markets are simulated.")
    seed: int = whole(2027, "Seed", SEEDS).means("The same seed gives the same markets.")


@dataclass(frozen=True)
class Assumptions(MortalityAssumptions, Economy, Tax, Lives, Transfer, ProvidentFund, Scheme):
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
        values = {name: getattr(self, name) for name in DEFINITIONS}
        return {
            name: value
            for name, value in values.items()
            if name in PAPER_DEFINITIONS or value != getattr(Assumptions, name)
        }

    def unused(self) -> set[str]:
        """The assumptions that the choice of term and of tax rules leaves with no effect."""
        return {
            *(("payout_years",) if self.pension_term == "life" else FOR_LIFE),
            *(_FOR_RATES if self.has_tables else FOR_TABLES),
        }


GROWTH_RATES = ("pension_increase", "personal_return", "salary_growth", "fund_return")
TAX_RATES = ("pension_tax_rate", "lump_sum_tax_rate")
_FOR_RATES = (*TAX_RATES, *(name for name in definitions(Tax) if name.startswith("tax_free")))
_PAPERS_TERMS = ("payout_years", "contribution_rate", "gratuity_rate", "accrual_rate", "lead_years")
_DECLARED = definitions(Assumptions)
# At its default, any other leaves the paper's model as it is.
PAPER_DEFINITIONS: Mapping[str, Quantity] = {
    name: _DECLARED[name] for name in (*GROWTH_RATES, *_PAPERS_TERMS, *_FOR_RATES)
}
# Outputs list the paper's first, and users' formulas may count on BASIS_TABLE's order.
DEFINITIONS: Mapping[str, Any] = {**PAPER_DEFINITIONS, **_DECLARED}
RISK = ("fund_volatility", "paths", "seed")
FOR_LIFE = ("spouse_share", "spouse_age_gap", *definitions(MortalityAssumptions))
FOR_TABLES = ("cash_share", "cash_limit", "annuity_return", "band_indexation", "band_freeze_years")
