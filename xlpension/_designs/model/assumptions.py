"""The one definition of the designs' assumptions. The scheme is the paper's, and the calibration ours."""

from dataclasses import dataclass, fields

from xlpension._actuarial.mortality_assumptions import OWN_TABLE, TABLE_NAMES, MortalityAssumptions
from xlpension._base.quantity import AMOUNT, GROWTH, SEEDS, assumption, choice, definitions

MOST_SCENARIOS = 200_000
PAPER_SALARIES = (25_000.0, 50_000.0, 150_000.0, 250_000.0)
_SHARE = (0.0, 1.0)
_CHARGE = (0.0, 0.1)
_YIELD = (-0.05, 0.5)
_SPEED = (0.02, 3.0)
_CORRELATION = (-1.0, 1.0)


# fmt: off
@dataclass(frozen=True)
class Scheme:
    entry_age: int = assumption(
        25, "Entry age", "", "whole", (15, 79), "The member works without a break from this age.")
    retirement_age: int = assumption(
        60, "Retirement age", "", "whole", (16, 80),
                                     "The whole fund then buys a pension, paid monthly in advance.")
    contribution_rate: float = assumption(
        0.10, "Contribution rate", "", "rate", (0.0, 0.9),
                                          "Share of the salary above the offset, in every design.")
    salary_offset: float = assumption(
        12_000.0, "Salary offset", "", "amount", AMOUNT,
                                      "Yearly pay that earns no pension. It moves with salaries.")
    state_grant: float = assumption(
        12_120.0, "State grant", "", "amount", AMOUNT,
                                    "Everyone's yearly state pension. It moves with salaries.")
    target_ratio: float = assumption(
        0.40, "Target ratio", "", "rate", (0.01, 2.0), "A net replacement ratio under this is a shortfall.")
    real_salary_growth: float = assumption(
        0.015, "Real salary growth", "", "rate", (-0.1, 0.2),
                                           "Salaries rise each year by its inflation plus this.")
    pension_increase: float = assumption(
        0.05, "Pension increases", "", "rate", (-0.1, 0.3), "Yearly rise in every design's pension.")
    accrual_rate: float = assumption(
        0.0075, "Accrual rate", "", "rate", (0.0005, 0.2),
                                     "The defined-benefit designs' rate, before any review.")
    revaluation: str = choice(
        "fixed", "Revaluation", ("fixed", "salaries"),
        "Of the career average: at long_term_salary_growth, or as salaries turn out, which matches final "
        "salary.")
    long_term_salary_growth: float = assumption(
        0.06, "Long-term salary growth", "", "rate", GROWTH,
                                                "For fixed revaluation, and for the solvency reviews.")
    review_years: int = assumption(
        5, "Years between reviews", "", "whole", (1, 80),
                                   "Reviews are yearly for as many years before retirement.")
    solvency_floor: float = assumption(
        0.80, "Solvency floor", "", "rate", (0.1, 2.0), "Below this, future accrual is cut.")
    solvency_ceiling: float = assumption(
        1.30, "Solvency ceiling", "", "rate", (0.1, 5.0), "Above this, future accrual is raised.")
    accrual_step: float = assumption(
        0.05, "Most change at a review", "", "rate", (0.0, 0.9), "As a share of the accrual rate before it.")
    accrual_limit: float = assumption(
        0.20, "Most change overall", "", "rate", (0.0, 0.9), "As a share of the first accrual rate.")
    equity_share: float = assumption(
        0.70, "Balanced: equities", "", "rate", _SHARE, "The balanced portfolio starts here, and drifts.")
    bond_share: float = assumption(
        0.20, "Balanced: bonds", "", "rate", _SHARE, "The rest is cash.")
    allocation_band: float = assumption(
        0.05, "Allocation band", "", "rate", (0.0, 0.5),
                                        "Equities and bonds are kept within this of their shares.")
    staging_years: int = assumption(
        7, "Years of life staging", "", "whole", (1, 65),
                                    "The fund moves to bonds and cash over the last so many.")
    staged_bond_share: float = assumption(
        2 / 3, "Bonds at retirement", "", "rate", _SHARE, "In life staging. The rest is cash.")
    equity_fee: float = assumption(
        0.0011, "Fee on equities", "", "rate", _CHARGE, "Yearly.")
    bond_fee: float = assumption(
        0.0008, "Fee on bonds", "", "rate", _CHARGE, "Yearly.")
    cash_fee: float = assumption(
        0.0005, "Fee on cash", "", "rate", _CHARGE, "Yearly.")
    smoothing_charge: float = assumption(
        0.002, "Charge for smoothing", "", "rate", _CHARGE, "Yearly capital charge on the smoothed design.")
    guarantee_charge: float = assumption(
        0.0075, "Charge for the guarantee", "", "rate", _CHARGE,
                                         "The same for the guaranteed design, in all.")
    capital_guaranteed: float = assumption(
        0.70, "Capital guaranteed", "", "rate", _SHARE,
                                           "Share of contributions that the account never falls below.")
    bonus_guaranteed: float = assumption(
        0.50, "Bonuses guaranteed", "", "rate", _SHARE, "Share of each bonus that is added to that floor.")
    bonus_real_return: float = assumption(
        0.05, "Expected real bonus", "", "rate", (-0.1, 0.2),
        "Ours. The bonus over inflation, before the charge, when the assets equal the account.")
    smoothing_years: float = assumption(
        3.0, "Years of smoothing", "", "years", (0.25, 20.0),
        "Ours. Bonuses close the gap between assets and account at the pace that would take this long.")


@dataclass(frozen=True)
class Markets:
    short_yield: float = assumption(
        0.065, "Starting short rate", "", "rate", _YIELD, "The starting curve's forward rate today.")
    long_yield: float = assumption(
        0.075, "Starting long rate", "", "rate", _YIELD, "Its forward rate in the far future.")
    curve_years: float = assumption(
        3.0, "Years to the long rate", "", "years", (0.1, 50.0),
                                    "The gap between the two shrinks by 63% in this time.")
    short_reversion: float = assumption(
        0.3, "Short rate: reversion", "a1", "number", _SPEED,
                                        "Yearly speed at which the log short rate nears its level.")
    short_volatility: float = assumption(
        0.15, "Short rate: volatility", "σ1", "rate", (0.0, 0.6), "Of the log short rate.")
    level_reversion: float = assumption(
        0.06, "Level: reversion", "a2", "number", _SPEED,
                                        "Yearly speed at which that level nears its own mean.")
    level_volatility: float = assumption(
        0.15, "Level: volatility", "σ2", "rate", (0.0, 0.4), "Of the log of that level.")
    price_of_risk: float = assumption(
        0.18, "Price of interest risk", "λ", "number", (-0.5, 0.5),
        "What bonds earn over cash, for each unit of their volatility from the level.")
    equity_premium: float = assumption(
        0.047, "Equity premium", "", "rate", (-0.1, 0.2),
                                       "Mean yearly growth of equities, over that of cash.")
    equity_volatility: float = assumption(
        0.20, "Equity volatility", "", "rate", (0.0, 0.9), "Of the log of that premium.")
    equity_rate_correlation: float = assumption(
        0.0, "Equities with interest", "", "number", _CORRELATION, "Correlation with shocks to the level.")
    inflation: float = assumption(
        0.045, "Inflation", "", "rate", (-0.1, 0.3), "Its mean, and where it starts.")
    inflation_reversion: float = assumption(
        0.3, "Inflation: reversion", "", "number", _SPEED, "Yearly speed at which it nears its mean.")
    inflation_volatility: float = assumption(
        0.015, "Inflation: volatility", "", "rate", (0.0, 0.1), "Of the yearly rate.")
    inflation_rate_correlation: float = assumption(
        0.4, "Inflation with interest", "", "number", _CORRELATION, "Correlation with shocks to the level.")
    paths: int = assumption(
        2500, "Scenarios", "", "whole", (2, MOST_SCENARIOS), "How many are generated.")
    seed: int = assumption(
        2009, "Seed", "", "whole", SEEDS, "The same seed gives the same scenarios.")


@dataclass(frozen=True)
class Assumptions(MortalityAssumptions, Markets, Scheme):
    mortality: str = choice(
        "south-africa-female", "Life table", (*TABLE_NAMES, OWN_TABLE),
        "It prices the pension. own is your table, and the default with one.")
# fmt: on

    @property
    def years(self) -> int:
        return self.retirement_age - self.entry_age


DEFINITIONS = definitions(Assumptions)
MARKET_ASSUMPTIONS = tuple(each.name for each in fields(Markets))
CURVE_ASSUMPTIONS = ("short_yield", "long_yield", "curve_years")
# These apply to the outcomes afterwards, and change no scenario's.
AFTERWARDS = ("salary_offset", "state_grant", "target_ratio")
