"""The one definition of the simulation's assumptions. The defaults are the paper's, stated or inferred."""

from dataclasses import dataclass

from xlpension._base.quantity import AMOUNT, GROWTH, LARGEST_AMOUNT, SEEDS, assumption, choice, definitions

STRATEGIES = ("aggressive", "moderate", "conservative", "lifecycle")
OWN = "own"
MOST_PATHS = 10_000_000
VOLATILITY = (0.0, 0.9)
CORRELATION = (-1.0, 1.0)


# fmt: off
@dataclass(frozen=True)
class Assumptions:
    strategy: str = choice(
        "lifecycle", "Strategy", (*STRATEGIES, OWN),
        "The strategy that the headline figures are for. own is your glide path, and the default with one.")
    contribution_rate: float = assumption(
        0.10, "Contribution rate", "c", "rate", (0.0, 1.0),
        "Share of salary paid into the fund in the first year, by member and employer together.")
    contribution_rise: float = assumption(
        0.0, "Rise in the contribution rate", "", "rate", (0.0, 0.2),
        "Points added to the contribution rate each year: 1% takes 10% to 11%, then 12%.")
    contribution_rise_years: int = assumption(
        80, "Number of rises", "", "whole", (0, 80),
        "The contribution rate stops rising after this many rises, or at retirement.")
    career_years: int = assumption(
        40, "Years to retirement", "x", "whole", (1, 80),
        "Years for which contributions are paid.")
    starting_salary: float = assumption(
        24_000.0, "Starting salary", "W0", "amount", (1.0, LARGEST_AMOUNT),
        "Yearly salary in the first year.")
    salary_growth: float = assumption(
        0.04, "Salary growth", "s", "rate", GROWTH,
        "Yearly rise in salary, inflation included.")
    opening_balance: float = assumption(
        0.0, "Opening balance", "B0", "amount", AMOUNT,
        "What the fund holds at the start.")
    fund_fee: float = assumption(
        0.0, "Fee on the fund", "", "rate", (0.0, 0.1),
        "Share of the fund taken at the end of each year.")
    contribution_fee: float = assumption(
        0.0, "Fee on contributions", "", "rate", (0.0, 0.45),
        "Share taken from each contribution.")
    replacement_rate: float = assumption(
        0.70, "Replacement rate", "", "rate", (0.01, 2.0),
        "The promised pension, as a share of salary.")
    accrual_rate: float | None = assumption(
        None, "Accrual rate", "", "rate", (0.0005, 0.2),
        "In place of the replacement rate: the share of salary promised for each of the career's years.")
    salary_basis: str = choice(
        "final", "Salary for the pension", ("final", "average"),
        "final is the salary after the last year's rise. average is the plain mean of the years' salaries.")
    annuity_interest: float = assumption(
        0.05, "Interest in the annuity", "", "rate", GROWTH,
        "Nominal yearly rate that prices the pension: with monthly payments, a twelfth of it each month.")
    payout_years: int = assumption(
        20, "Years of pension", "", "whole", (1, 100),
        "How long the pension is paid.")
    payments_per_year: int = assumption(
        12, "Payments a year", "", "whole", (1, 52),
        "The pension is paid in this many parts, each in arrears.")
    pension_increase: float = assumption(
        0.0, "Pension increases", "", "rate", GROWTH,
        "Rise in the pension on each anniversary of retirement.")
    required_chance: float = assumption(
        0.90, "Chance wanted", "", "rate", (0.01, 0.999),
        "The contribution rate that gives this chance of success is found.")
    return_model: str = choice(
        "normal", "Model of returns", ("normal", "lognormal", "history"),
        "How yearly returns are drawn. history resamples your own, and is the default with one.")
    block_years: int = assumption(
        5, "Years in a block", "", "whole", (1, 80),
        "A history is resampled in runs of this many years in a row.")
    stock_return: float = assumption(
        0.0865, "Stocks: mean return", "", "rate", GROWTH,
        "Arithmetic mean of the yearly return.")
    stock_volatility: float = assumption(
        0.1557, "Stocks: volatility", "", "rate", VOLATILITY,
        "Standard deviation of the yearly return.")
    corporate_bond_return: float = assumption(
        0.0656, "Corporate bonds: mean return", "", "rate", GROWTH,
        "Arithmetic mean of the yearly return.")
    corporate_bond_volatility: float = assumption(
        0.0277, "Corporate bonds: volatility", "", "rate", VOLATILITY,
        "Standard deviation of the yearly return. The paper's is very low.")
    government_bond_return: float = assumption(
        0.0574, "Government bonds: mean return", "", "rate", GROWTH,
        "Arithmetic mean of the yearly return.")
    government_bond_volatility: float = assumption(
        0.0282, "Government bonds: volatility", "", "rate", VOLATILITY,
        "Standard deviation of the yearly return. The paper's is very low.")
    stock_corporate_correlation: float = assumption(
        -0.04211, "Stocks with corporate bonds", "", "number", CORRELATION,
        "Correlation of the yearly returns.")
    stock_government_correlation: float = assumption(
        -0.040536, "Stocks with government bonds", "", "number", CORRELATION,
        "Correlation of the yearly returns.")
    corporate_government_correlation: float = assumption(
        0.967888, "Corporate with government bonds", "", "number", CORRELATION,
        "Correlation of the yearly returns.")
    paths: int = assumption(
        100_000, "Paths", "", "whole", (1, MOST_PATHS),
        "How many careers are simulated.")
    seed: int = assumption(
        2019, "Seed", "", "whole", SEEDS,
        "The same seed gives the same random numbers.")
# fmt: on


DEFINITIONS = definitions(Assumptions)
# What a table of assets, or a history, takes the place of.
ASSET_ASSUMPTIONS = tuple(
    name for name in DEFINITIONS if name.startswith(("stock", "corporate", "government"))
)
