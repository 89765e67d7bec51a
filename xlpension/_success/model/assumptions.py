"""The one definition of the simulation's assumptions. The defaults are the paper's, stated or inferred."""

from dataclasses import dataclass

from xlpension._base.assumptions import SEEDS, amount, choice, definitions, number, rate, whole
from xlpension._base.quantity import AMOUNT, GROWTH, LARGEST_AMOUNT

STRATEGIES = ("aggressive", "moderate", "conservative", "lifecycle")
OWN = "own"
MOST_PATHS = 10_000_000
VOLATILITY = (0.0, 0.9)
CORRELATION = (-1.0, 1.0)


@dataclass(frozen=True)
class Assumptions:
    """The career, the promised pension and the markets. Rates are yearly, and amounts are before tax."""

    strategy: str = choice("lifecycle", "Strategy", (*STRATEGIES, OWN)).means(
        "The strategy that the headline figures are for. Giving your own glide path makes own the default."
    )
    contribution_rate: float = rate(0.10, "Contribution rate", (0.0, 1.0), "c").means(
        "Share of salary paid into the fund in the first year, by member and employer together."
    )
    contribution_rise: float = rate(0.0, "Rise in the contribution rate", (0.0, 0.2)).means(
        "Points added to the contribution rate each year: 1% takes 10% to 11%, then 12%."
    )
    contribution_rise_years: int = whole(80, "Number of rises", (0, 80)).means(
        "The contribution rate stops rising after this many rises, or at retirement."
    )
    career_years: int = whole(40, "Years to retirement", (1, 80), "x").means(
        "Years for which contributions are paid."
    )
    starting_salary: float = amount(24_000.0, "Starting salary", (1.0, LARGEST_AMOUNT), "W0").means(
        "Yearly salary in the first year."
    )
    salary_growth: float = rate(0.04, "Salary growth", GROWTH, "s").means(
        "Yearly rise in salary, inflation included."
    )
    opening_balance: float = amount(0.0, "Opening balance", AMOUNT, "B0").means(
        "What the fund holds at the start."
    )
    fund_fee: float = rate(0.0, "Fee on the fund", (0.0, 0.1)).means(
        "Share of the fund taken at the end of each year."
    )
    contribution_fee: float = rate(0.0, "Fee on contributions", (0.0, 0.45)).means(
        "Share taken from each contribution."
    )
    replacement_rate: float = rate(0.70, "Replacement rate", (0.01, 2.0)).means(
        "The promised pension, as a share of salary."
    )
    accrual_rate: float | None = rate(None, "Accrual rate", (0.0005, 0.2)).means(
        "In place of the replacement rate: the share of salary promised for each of the career's years."
    )
    salary_basis: str = choice("final", "Salary for the pension", ("final", "average")).means(
        "Choose final for the salary after the last year's rise, or average for the plain mean of all years."
    )
    annuity_interest: float = rate(0.05, "Interest in the annuity", GROWTH).means(
        "Nominal yearly rate that prices the pension: with monthly payments, a twelfth of it each month."
    )
    payout_years: int = whole(20, "Years of pension", (1, 100)).means("How long the pension is paid.")
    payments_per_year: int = whole(12, "Payments a year", (1, 52)).means(
        "The pension is paid in this many parts, each in arrears."
    )
    pension_increase: float = rate(0.0, "Pension increases", GROWTH).means(
        "Rise in the pension on each anniversary of retirement."
    )
    required_chance: float = rate(0.90, "Chance wanted", (0.01, 0.999)).means(
        "The contribution rate that gives this chance of success is found."
    )
    return_model: str = choice("normal", "Model of returns", ("normal", "lognormal", "history")).means(
        "How yearly returns are drawn. If you give a history, the default is to resample it."
    )
    block_years: int = whole(5, "Years in a block", (1, 80)).means(
        "A history is resampled in runs of this many years in a row."
    )
    stock_return: float = rate(0.0865, "Stocks: mean return", GROWTH).means(
        "Arithmetic mean of the yearly return."
    )
    stock_volatility: float = rate(0.1557, "Stocks: volatility", VOLATILITY).means(
        "Standard deviation of the yearly return."
    )
    corporate_bond_return: float = rate(0.0656, "Corporate bonds: mean return", GROWTH).means(
        "Arithmetic mean of the yearly return."
    )
    corporate_bond_volatility: float = rate(0.0277, "Corporate bonds: volatility", VOLATILITY).means(
        "Standard deviation of the yearly return. The paper's is very low."
    )
    government_bond_return: float = rate(0.0574, "Government bonds: mean return", GROWTH).means(
        "Arithmetic mean of the yearly return."
    )
    government_bond_volatility: float = rate(0.0282, "Government bonds: volatility", VOLATILITY).means(
        "Standard deviation of the yearly return. The paper's is very low."
    )
    stock_corporate_correlation: float = number(-0.04211, "Stocks with corporate bonds", CORRELATION).means(
        "Correlation of the yearly returns."
    )
    stock_government_correlation: float = number(
        -0.040536, "Stocks with government bonds", CORRELATION
    ).means("Correlation of the yearly returns.")
    corporate_government_correlation: float = number(
        0.967888, "Corporate with government bonds", CORRELATION
    ).means("Correlation of the yearly returns.")
    paths: int = whole(100_000, "Paths", (1, MOST_PATHS)).means("How many careers are simulated.")
    seed: int = whole(2019, "Seed", SEEDS).means("The same seed gives the same random numbers.")


DEFINITIONS = definitions(Assumptions)
# A table of assets, or a history, takes the place of these.
ASSET_ASSUMPTIONS = tuple(
    name for name in DEFINITIONS if name.startswith(("stock", "corporate", "government"))
)
CORRELATION_ASSUMPTIONS = tuple(name for name in ASSET_ASSUMPTIONS if name.endswith("_correlation"))
