"""The one definition of the top-up model's assumptions. The defaults are the paper's standard set."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any

from xlpension._actuarial.improvement import Improvement
from xlpension._actuarial.life_table import LifeTable, Mortality
from xlpension._actuarial.mortality_assumptions import OWN_TABLE, MortalityAssumptions
from xlpension._actuarial.tax import TaxSystem
from xlpension._base.arrays import Floats
from xlpension._base.assumptions import (
    SEEDS,
    amount,
    choice,
    date_order,
    definitions,
    number,
    rate,
    typed,
    whole,
    years,
)
from xlpension._base.quantity import AMOUNT, GROWTH, Quantity
from xlpension._top_ups.model.exits import Exits
from xlpension._top_ups.model.scheme_tables import FINAL, AgeBands, Benefits, Period, SalaryScale

FLAT_RATES = "rates"
ONE_PERIOD = "one period"
IMPROVEMENT = (-0.1, 0.1)
LUMP_SUM, CONTRIBUTIONS, AGE_BANDS = "lump sum", "contributions", "age bands"
NEVER_FALL = "never fall"
NOTHING, DEFERRED, EARLY, UNREDUCED = "nothing", "deferred pension", "early pension", "unreduced pension"
RESERVE, TO_SPOUSE = "reserve", "spouse's pension"
_TO_MEMBER = (NOTHING, DEFERRED, EARLY, UNREDUCED)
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
    benefit_rules: str = choice(
        ONE_PERIOD, "Periods of service", (ONE_PERIOD, "gepf-2027", "uk-closure-2027", OWN_TABLE)
    ).means("The table of periods. own is your Benefits table, and the default with one.")
    commutation_factor: float | None = number(None, "Commutation factor", (1.0, 60.0)).means(
        "The cash for each 1 a year of pension given up. If blank, none is."
    )
    commutation_share: float | None = (
        rate(None, "Share commuted", (0.0, 1.0))
        .or_word("maximum")
        .means("The share of the pension given up for cash. maximum is 1 / (1 + 0.15 × the factor).")
    )


@dataclass(frozen=True)
class PayAndService:
    """Which pay and which years earn benefits."""

    benefit_offset: float = amount(0.0, "Offset from pay", AMOUNT).means(
        "Taken off the pay that earns benefits, after any cap. It rises with inflation."
    )
    salary_cap: float | None = amount(None, "Cap on pay", (1.0, AMOUNT[1])).means(
        "The most pay that earns benefits. It rises with inflation."
    )
    leaving_after: float | None = years(None, "Years until leaving", (0.0, 80.0)).means(
        "Service, pay rises and contributions stop so long after the transfer. If blank, at retirement."
    )
    revaluation_rate: float | None = rate(None, "Revaluation", GROWTH).means(
        "Yearly rise, until retirement, in a leaver's benefit and a career average. If blank, inflation."
    )
    service_counted: str = choice("all", "Service counted", ("all", "past")).means(
        "past counts no service or contribution after the transfer, but still projects pay."
    )
    qualifying_years: float = years(0.0, "Qualifying service", (0.0, 80.0)).means(
        "With less service, a member gets only a lump sum at short_service_rate."
    )
    short_service_rate: float = rate(0.0, "Rate for short service", (0.0, 0.9)).means(
        "That lump sum for each year of service, as a share of salary."
    )


@dataclass(frozen=True)
class ProvidentFund:
    contribution_rate: float = rate(0.175, "Contribution rate", (0.0, 0.9), "i").means(
        "Share of salary paid into the provident fund, by member and employer together."
    )
    fund_fee: float = rate(0.0, "Fee on the fund", (0.0, 0.1)).means(
        "Share of the provident fund taken each year."
    )
    final_return: float | None = rate(None, "Fund return in the last year", GROWTH).means(
        "The fund's return moves to this in equal steps, before its fee. If blank, it does not move."
    )
    glide_years: int = whole(10, "Years of steps", (1, 50)).means(
        "The years before retirement over which it moves."
    )


@dataclass(frozen=True)
class Transfer:
    lead_years: float = years(1.0, "Lead years", (0.0, 10.0)).means(
        "Time from the transfer to the date from which years to retirement are counted."
    )
    currency: str | None = typed("Currency", "sign").means("Shown beside the amounts. Nothing is converted.")
    transfer_date: str | None = typed("Transfer date", "date").means("Needed where the members have dates.")
    date_order: str = date_order()
    conversion: str = choice("transfer", "Conversion", ("transfer", "freeze")).means(
        "Under freeze, members keep the benefit earned so far, and nothing is transferred."
    )
    transfer_basis: str = choice("given", "Transfer values", ("given", "accrued", "projected")).means(
        "As given, or worked out for past service: as a leaver's, or on projected pay."
    )
    transfer_return: float | None = rate(None, "Return in transfer values", GROWTH).means(
        "It discounts those that are worked out. If blank, the member's own return."
    )


@dataclass(frozen=True)
class PensionPayment:
    """How long a pension is paid, and to whom. MortalityAssumptions chooses the table."""

    payout_years: float = years(21.0, "Years of pension", (1.0, 100.0), "L").means(
        "How long the pension is paid."
    )
    pension_term: str = choice("fixed", "Term of the pension", ("fixed", "life")).means(
        "For payout_years, or for life on the life table."
    )
    spouse_share: float = rate(0.0, "Spouse's share", (0.0, 1.0)).means(
        "Of a pension for life. A spouse who outlives the member gets it."
    )
    spouse_age_gap: float = years(3.0, "Husband's extra age", (-20.0, 20.0)).means(
        "Spouses are of the other sex, and men so much older."
    )
    married_share: float = rate(1.0, "Share married", (0.0, 1.0)).means(
        "The chance that there is a spouse at retirement."
    )
    instalments: int = whole(1, "Payments a year", (1, 52)).means(
        "A year's pension, after its tax, is paid in so many equal parts in advance. 12 is monthly."
    )
    guarantee_years: int = whole(0, "Years guaranteed", (0, 50)).means(
        "A pension for life is paid for so long whoever lives. A spouse's starts no sooner."
    )
    mortality_improvement: float = rate(0.0, "Mortality improvement", IMPROVEMENT).means(
        "Yearly fall in every rate of death."
    )
    mortality_year: int | None = whole(None, "Year of the life table", (1900, 2199)).means(
        "Improvement counts from it. If blank, the transfer's year."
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
    other_income: float = amount(0.0, "Other income", AMOUNT).means(
        "Each person's, a year, in today's money. It rises with the bands, and a pension is taxed on top."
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
    inflation: float | None = rate(None, "Inflation", GROWTH).means(
        "Yearly rise in prices, which turns an amount into today's money. If blank, pension_increase."
    )
    fund_volatility: float = rate(0.10, "Volatility of the fund", (0.0, 0.5)).means(
        "Standard deviation of the log of 1 + a year's return."
    )
    paths: int = whole(10_000, "Paths", (100, 1_000_000)).means("How many markets are simulated.")
    seed: int = whole(2027, "Seed", SEEDS).means("The same seed gives the same markets.")


@dataclass(frozen=True)
class WaysToPay:
    minimum_top_up: float = amount(0.0, "Floor on a top-up", AMOUNT).means(
        "Every member gets at least this, even one who needs nothing."
    )
    maximum_top_up: float | None = amount(None, "Cap on a top-up", AMOUNT).means(
        "No member gets more than this."
    )
    pay_as: str = choice(LUMP_SUM, "Top-ups are paid as", (LUMP_SUM, CONTRIBUTIONS, AGE_BANDS)).means(
        "One sum at the transfer, each member's own share of pay, or one share for each band of age."
    )
    pay_years: float | None = (
        years(None, "Years of extra contributions", (0.0, 80.0))
        .or_word("to retirement")
        .means("How long that share is paid. It stops sooner if the member retires or leaves.")
    )
    extra_rate_cap: float | None = rate(None, "Cap on the extra rate", (0.0, 2.0)).means(
        "The most that share may be. Under contributions, the rest is a lump sum."
    )
    rate_step: float = rate(0.001, "Step in the rates", (0.0001, 0.05)).means(
        "A band's rate, where it is chosen, is a multiple of this."
    )
    rates_with_age: str = choice("may fall", "Rates with age", ("may fall", NEVER_FALL)).means(
        "Whether an older band may have a lower rate."
    )
    band_count: int | None = whole(None, "Number of bands", (1, 20)).means(
        "The ages of up to so many bands are chosen too. If blank, they are those of the Bands table."
    )


@dataclass(frozen=True)
class Employer:
    """How the employer's side is valued. None of these moves a top-up."""

    valuation_rate: float | None = rate(None, "Valuation rate", GROWTH).means(
        "It discounts the employer's costs. If blank, as for transfer values."
    )
    on_withdrawal: str = choice(DEFERRED, "Paid on withdrawal", _TO_MEMBER).means(
        "For those who withdraw, by the Exits table."
    )
    on_ill_health: str = choice(UNREDUCED, "Paid on ill health", _TO_MEMBER).means(
        "For those who leave in ill health."
    )
    on_death: str = choice(RESERVE, "Paid on death", (NOTHING, RESERVE, TO_SPOUSE)).means(
        "For those who die in service. The reserve is the value of a deferred pension."
    )
    on_retirement: str = choice(EARLY, "Paid on early retirement", _TO_MEMBER).means(
        "For those who retire before their retirement age."
    )


@dataclass(frozen=True)
class Assumptions(
    Employer,
    WaysToPay,
    MortalityAssumptions,
    Economy,
    Tax,
    PensionPayment,
    Transfer,
    ProvidentFund,
    PayAndService,
    Scheme,
):
    """`tax_rules`, `mortality` and `benefit_rules` name the tables `taxes`, `lives` and `benefits`."""

    taxes: TaxSystem | None = None
    life_tables: Mortality | None = None
    benefits: Benefits | None = None
    salary_scale: SalaryScale | None = None
    improvement: Improvement | None = None
    bands: AgeBands | None = None
    exits: Exits | None = None

    @property
    def tax(self) -> TaxSystem:
        assert self.taxes
        return self.taxes

    def life_table(self, male_share: float) -> LifeTable:
        assert self.life_tables
        return self.table(self.life_tables, male_share)

    @property
    def has_tax_tables(self) -> bool:
        return self.tax_rules != FLAT_RATES

    @property
    def net_return(self) -> float:
        return float(self.after_fee(self.fund_return))

    @property
    def pricing_return(self) -> float:
        return self.personal_return if self.annuity_return is None else self.annuity_return

    @property
    def price_rise(self) -> float:
        return self.pension_increase if self.inflation is None else self.inflation

    @property
    def revaluation(self) -> float:
        return self.price_rise if self.revaluation_rate is None else self.revaluation_rate

    @property
    def transfer_discount(self) -> float:
        return self.personal_return if self.transfer_return is None or self.freezes else self.transfer_return

    @property
    def valuation_discount(self) -> float:
        return self.transfer_discount if self.valuation_rate is None else self.valuation_rate

    @property
    def has_limits(self) -> bool:
        return bool(self.minimum_top_up) or self.maximum_top_up is not None

    @property
    def pays_over_time(self) -> bool:
        return self.pay_as != LUMP_SUM

    @property
    def has_way_to_pay(self) -> bool:
        """Whether a top-up may be other than the member's own fair lump sum."""
        return self.has_limits or self.pays_over_time

    @property
    def revalues(self) -> bool:
        """Whether any benefit is revalued, accrued pensions apart."""
        leaves = self.leaving_after is not None or self.freezes or self.transfer_basis == "accrued"
        return leaves or any(each.salary != FINAL for each in self.periods)

    @property
    def freezes(self) -> bool:
        return self.conversion == "freeze"

    @property
    def takes_transfer_values(self) -> bool:
        return self.transfer_basis == "given" and not self.freezes

    @property
    def improves(self) -> bool:
        return self.life_tables is not None and bool(self.improvement or self.mortality_improvement)

    @property
    def share_commuted(self) -> float:
        """Before any limit on cash. The maximum makes the cash a quarter of itself and 20 times the rest."""
        if self.commutation_factor is None:
            return 0.0
        return (
            1 / (1 + 0.15 * self.commutation_factor)
            if self.commutation_share is None
            else self.commutation_share
        )

    @cached_property
    def periods(self) -> tuple[Period, ...]:
        """With each blank filled from the assumptions."""
        return tuple(
            replace(each, **{name: getattr(self, name) for name in BY_PERIOD if getattr(each, name) is None})
            for each in (self.benefits.periods if self.benefits else [Period()])
        )

    @property
    def has_gratuity(self) -> bool:
        return any(each.gratuity_rate for each in self.periods)

    @property
    def has_final_salary(self) -> bool:
        return any(each.salary == FINAL for each in self.periods)

    @property
    def transfer_day(self) -> date | None:
        return date.fromisoformat(self.transfer_date) if self.transfer_date else None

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

    def unused(self) -> dict[str, str]:
        """Each assumption that has no effect, and the one that switches it off."""
        by_period = {
            name: "benefit_rules"
            for name in BY_PERIOD[:-1]
            if self.benefits and all(getattr(each, name) is not None for each in self.benefits.periods)
        }
        switches = (
            ("benefit_rules", ["averaging_years"], not self.has_final_salary),
            ("commutation_factor", ["commutation_share"], self.commutation_factor is None),
            ("qualifying_years", ["short_service_rate"], not self.qualifying_years),
            ("final_return", ["glide_years"], self.final_return is None),
            ("transfer_basis", ["transfer_return"], self.transfer_basis == "given"),
            ("spouse_share", ["married_share"], not self.spouse_share),
            ("mortality_improvement", ["mortality_year"], not self.improves),
            ("pension_term", ["payout_years"], self.pension_term == "life"),
            ("pension_term", [*FOR_LIFE, *NEED_LIVES], self.pension_term != "life"),
            ("pay_as", ["pay_years", "extra_rate_cap"], not self.pays_over_time),
            ("pay_as", FOR_BANDS, self.pay_as != AGE_BANDS),
            ("tax_rules", _FOR_RATES if self.has_tax_tables else [*FOR_TABLES, "other_income"], True),
        )
        return by_period | {name: switch for switch, names, is_off in switches if is_off for name in names}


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
BY_PERIOD = ("accrual_rate", "gratuity_rate", "normal_retirement_age", "pension_increase")
FOR_LIFE = ("spouse_share", "spouse_age_gap", *definitions(MortalityAssumptions))
NEED_LIVES = ("married_share", "guarantee_years", "mortality_improvement")
FOR_TABLES = ("cash_share", "cash_limit", "annuity_return", "band_indexation", "band_freeze_years")
FOR_BANDS = ("rate_step", "rates_with_age", "band_count")
# In the order of an Exits table's causes.
FOR_EXITS = ("on_withdrawal", "on_ill_health", "on_death", "on_retirement")
