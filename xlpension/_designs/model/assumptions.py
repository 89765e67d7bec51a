"""The one definition of the designs' assumptions. The scheme is the paper's, and the calibration ours."""

from dataclasses import dataclass, fields

from xlpension._actuarial.mortality_assumptions import OWN_TABLE, TABLE_NAMES, MortalityAssumptions
from xlpension._base.assumptions import SEEDS, amount, choice, definitions, number, rate, whole, years
from xlpension._base.examples import DESIGNS_LIFE_TABLE
from xlpension._base.quantity import AMOUNT, GROWTH

MOST_SCENARIOS = 200_000
PAPER_SALARIES = (25_000.0, 50_000.0, 150_000.0, 250_000.0)
_SHARE = (0.0, 1.0)
_CHARGE = (0.0, 0.1)
_YIELD = (-0.05, 0.5)
_SPEED = (0.02, 3.0)
_CORRELATION = (-1.0, 1.0)


@dataclass(frozen=True)
class Scheme:
    """The member, and the rules of the six designs. Rates, fees and charges are yearly."""

    entry_age: int = whole(25, "Entry age", (15, 79)).means("The member works without a break from this age.")
    retirement_age: int = whole(60, "Retirement age", (16, 80)).means(
        "The whole fund then buys a pension, paid monthly in advance."
    )
    contribution_rate: float = rate(0.10, "Contribution rate", (0.0, 0.9)).means(
        "Share of the salary above the offset that is paid in. A design may cost more or less."
    )
    salary_offset: float = amount(12_000.0, "Salary offset", AMOUNT).means(
        "Yearly pay that earns no pension. It moves with salaries."
    )
    state_grant: float = amount(12_120.0, "State grant", AMOUNT).means(
        "Everyone's yearly state pension. It moves with salaries."
    )
    target_ratio: float = rate(0.40, "Target ratio", (0.01, 2.0)).means(
        "A net replacement ratio under this is a shortfall."
    )
    real_salary_growth: float = rate(0.015, "Real salary growth", (-0.1, 0.2)).means(
        "Salaries rise each year by its inflation plus this."
    )
    pension_increase: float = rate(0.05, "Pension increases", (-0.1, 0.3)).means(
        "Yearly rise in every design's pension."
    )
    accrual_rate: float = rate(0.0075, "Accrual rate", (0.0005, 0.2)).means(
        "The defined-benefit designs' rate, before any review."
    )
    revaluation: str = choice("fixed", "Revaluation", ("fixed", "salaries")).means(
        "The career average is revalued at long_term_salary_growth, or with pay, like final salary."
    )
    long_term_salary_growth: float = rate(0.06, "Long-term salary growth", GROWTH).means(
        "Used for fixed revaluation and in the solvency reviews."
    )
    review_years: int = whole(5, "Years between reviews", (1, 80)).means(
        "Reviews become yearly this many years before retirement."
    )
    solvency_floor: float = rate(0.80, "Solvency floor", (0.1, 2.0)).means(
        "Below this, a review may cut accrual."
    )
    solvency_ceiling: float = rate(1.30, "Solvency ceiling", (0.1, 5.0)).means(
        "Above this, a review may raise accrual."
    )
    accrual_step: float = rate(0.05, "Most change at a review", (0.0, 0.9)).means(
        "As a share of the accrual rate before the review."
    )
    accrual_limit: float = rate(0.20, "Most change overall", (0.0, 0.9)).means(
        "As a share of the first accrual rate."
    )
    equity_share: float = rate(0.70, "Balanced: equities", _SHARE).means(
        "The balanced portfolio's starting share in equities."
    )
    bond_share: float = rate(0.20, "Balanced: bonds", _SHARE).means("Starting share. The rest is in cash.")
    allocation_band: float = rate(0.05, "Allocation band", (0.0, 0.5)).means(
        "Equities and bonds are kept within this of their shares."
    )
    staging_years: int = whole(7, "Years of life staging", (1, 65)).means(
        "Life staging moves to bonds and cash over these last years."
    )
    staged_bond_share: float = rate(2 / 3, "Bonds at retirement", _SHARE).means(
        "Life staging puts the rest in cash."
    )
    equity_fee: float = rate(0.0011, "Fee on equities", _CHARGE).means("Yearly share of the equities held.")
    bond_fee: float = rate(0.0008, "Fee on bonds", _CHARGE).means("Yearly share of the bonds held.")
    cash_fee: float = rate(0.0005, "Fee on cash", _CHARGE).means("Yearly share of the cash held.")
    smoothing_charge: float = rate(0.002, "Charge for smoothing", _CHARGE).means(
        "Yearly capital charge on the smoothed design."
    )
    guarantee_charge: float = rate(0.0075, "Charge for the guarantee", _CHARGE).means(
        "The guaranteed design's whole yearly capital charge."
    )
    capital_guaranteed: float = rate(0.70, "Capital guaranteed", _SHARE).means(
        "Share of contributions that the account never falls below."
    )
    bonus_guaranteed: float = rate(0.50, "Bonuses guaranteed", _SHARE).means(
        "Share of each positive bonus that is added to that floor."
    )
    bonus_real_return: float = rate(0.05, "Expected real bonus", (-0.1, 0.2)).means(
        "In our bonus rule, the bonus over inflation, before the charge, when the assets equal the account."
    )
    smoothing_years: float = years(3.0, "Years of smoothing", (0.25, 20.0)).means(
        "In our bonus rule, bonuses close the gap between assets and account at a pace that takes this long."
    )


@dataclass(frozen=True)
class Markets:
    """What our generator needs to make scenarios. A provider's own scenarios replace all of these."""

    short_yield: float = rate(0.065, "Starting short rate", _YIELD).means(
        "The starting curve's forward rate at a term of 0."
    )
    long_yield: float = rate(0.075, "Starting long rate", _YIELD).means("Its forward rate in the far future.")
    curve_years: float = years(3.0, "Years to the long rate", (0.1, 50.0)).means(
        "The gap between those two rates shrinks by 63% in this time."
    )
    short_reversion: float = number(0.3, "Short rate: reversion", _SPEED, "a1").means(
        "Yearly speed at which the log short rate nears its level."
    )
    short_volatility: float = rate(0.15, "Short rate: volatility", (0.0, 0.6), "σ1").means(
        "Yearly volatility of the log short rate."
    )
    level_reversion: float = number(0.06, "Level: reversion", _SPEED, "a2").means(
        "Yearly speed at which that level nears its own mean."
    )
    level_volatility: float = rate(0.15, "Level: volatility", (0.0, 0.4), "σ2").means(
        "Yearly volatility of that level."
    )
    price_of_risk: float = number(0.18, "Price of interest risk", (-0.5, 0.5), "λ").means(
        "What bonds earn over cash, for each unit of their volatility from the level."
    )
    equity_premium: float = rate(0.047, "Equity premium", (-0.1, 0.2)).means(
        "Mean yearly growth of equities, over that of cash."
    )
    equity_volatility: float = rate(0.20, "Equity volatility", (0.0, 0.9)).means(
        "Yearly volatility of the log premium."
    )
    equity_rate_correlation: float = number(0.0, "Equities with interest", _CORRELATION).means(
        "Correlation with shocks to the level."
    )
    inflation: float = rate(0.045, "Inflation", (-0.1, 0.3)).means("The mean and the starting yearly rate.")
    inflation_reversion: float = number(0.3, "Inflation: reversion", _SPEED).means(
        "Yearly speed at which inflation nears its mean."
    )
    inflation_volatility: float = rate(0.015, "Inflation: volatility", (0.0, 0.1)).means(
        "Yearly volatility of that rate."
    )
    inflation_rate_correlation: float = number(0.4, "Inflation with interest", _CORRELATION).means(
        "Correlation with shocks to the level."
    )
    paths: int = whole(2500, "Scenarios", (2, MOST_SCENARIOS)).means("How many scenarios are generated.")
    seed: int = whole(2009, "Seed", SEEDS).means("The same seed gives the same scenarios.")


@dataclass(frozen=True)
class Assumptions(MortalityAssumptions, Markets, Scheme):
    """All the assumptions of a study of designs."""

    mortality: str = choice(f"{DESIGNS_LIFE_TABLE}-female", "Life table", (*TABLE_NAMES, OWN_TABLE)).means(
        "It prices the pension. Giving your own table makes own the default."
    )

    @property
    def years(self) -> int:
        """The length of the career in years: retirement_age - entry_age."""
        return self.retirement_age - self.entry_age


DEFINITIONS = definitions(Assumptions)
MARKET_ASSUMPTIONS = tuple(field.name for field in fields(Markets))
CURVE_ASSUMPTIONS = ("short_yield", "long_yield", "curve_years")
# These only turn K into a net replacement ratio and judge it, so a change in them needs no new scenarios.
RATIO_ASSUMPTIONS = ("salary_offset", "state_grant", "target_ratio")
