"""The named cells that every member's formulas share, because they depend on the assumptions alone."""

from collections.abc import Iterator

from xlpension._actuarial.interest import geometric_sum
from xlpension._sheets.factors import Factor
from xlpension._top_ups.model.accumulation import PART_YEAR_INVESTED
from xlpension._top_ups.model.allowance import HAAS_YEARS
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.career import mean_share

HALF_CENT = 0.005
# The floating-point error in a fund of millions, which the checks do not count as a shortfall.
SLACK = 1e-5
# A geometric sum is a quotient, which is replaced by its limit where two rates are closer than this. At this
# distance the quotient's floating-point error and the limit's own error are both about one part in 10^10.
_NEAR = 1e-6


def fund_return_name(assumptions: Assumptions) -> str:
    """The name of the cell with d, the return that the fund earns after any fee."""
    return "net_return" if assumptions.fund_fee else "fund_return"


def has_annuity_formula(assumptions: Assumptions) -> bool:
    """Whether the paper's closed form gives the annuity factor, which is then the same for every member."""
    return assumptions.pension_term == "fixed" and assumptions.instalments == 1


def factors(assumptions: Assumptions, may_change: bool = False) -> list[Factor]:
    """The shared cells that the formulas need on these assumptions.

    With `may_change`, the cells for a fee and for averaging are there even if the assumptions have neither,
    so that a user can type them in later.
    """
    return_name = "net_return" if may_change else fund_return_name(assumptions)
    is_averaged = assumptions.averaging_years > 1 and "averaging_years" not in assumptions.unused()
    shared = []
    if return_name == "net_return":
        shared.append(_net_return(assumptions))
    if may_change or is_averaged:
        shared.append(_averaging(assumptions))
    if has_annuity_formula(assumptions):
        shared.extend(_annuity_factors(assumptions))
    shared.extend(_contribution_factors(assumptions, return_name))
    if not assumptions.has_tax_tables:
        shared.append(_haas_share(assumptions))
    shared.extend(_equal_rate_factors(assumptions, return_name))
    shared.extend(_tolerances())
    return shared


def _net_return(assumptions: Assumptions) -> Factor:
    return (
        Factor("net_return", "Return after the fee")
        .of(assumptions.net_return, "(1+fund_return)*(1-fund_fee)-1")
        .means("This is d in the working.")
    )


def _averaging(assumptions: Assumptions) -> Factor:
    """Each earlier salary is the next one / (1+c), so their sum is an annuity due at the rate c."""
    return (
        Factor("averaging", "Averaged salary")
        .of(
            mean_share(assumptions.salary_growth, assumptions.averaging_years),
            "PV(salary_growth,averaging_years,-1,0,1)/averaging_years",
        )
        .means("The mean of the last years' salaries, as a share of the final one.")
    )


def _annuity_factors(assumptions: Assumptions) -> Iterator[Factor]:
    """The value at retirement of L yearly payments in advance, which start at 1 and rise at the rate a."""
    increase = assumptions.pension_increase
    interest = assumptions.personal_return
    yield (
        Factor("annuity_ratio", "Annuity ratio")
        .of((1 + increase) / (1 + interest), "(1+pension_increase)/(1+personal_return)")
        .means("x = (1+a) / (1+b)")
    )
    yield (
        Factor("annuity_factor", "Annuity factor")
        .of(
            float(geometric_sum(increase, interest, assumptions.payout_years)),
            "IF(ABS(1-annuity_ratio)<near,payout_years*annuity_ratio^((payout_years-1)/2),"
            "(1-annuity_ratio^payout_years)/(1-annuity_ratio))",
        )
        .means("(1 - x^L) / (1 - x), or its limit where a and b are equal.")
    )


def _contribution_factors(assumptions: Assumptions, return_name: str) -> Iterator[Factor]:
    """The first year's contributions at the end of that year, as a share of salary: i (1+c) (1 + 11d/24)."""
    with_interest = 1 + PART_YEAR_INVESTED * assumptions.net_return
    yield (
        Factor("part_year", "Part of a year invested")
        .of(PART_YEAR_INVESTED, "11/24")
        .means("Monthly contributions earn for 11, 10, ... 0 months in the year that they are paid.")
    )
    yield (
        Factor("contribution_factor", "Contribution factor")
        .of(
            assumptions.contribution_rate * (1 + assumptions.salary_growth) * with_interest,
            f"contribution_rate*(1+salary_growth)*(1+part_year*{return_name})",
        )
        .means("The first year's contributions with their interest, as a share of salary.")
    )


def _haas_share(assumptions: Assumptions) -> Factor:
    """The highest average annual salary (HAAS), which limits the tax-free sum, as a share of final salary."""
    earlier_salaries = ",".join(f"(1+salary_growth)^-{years_back}" for years_back in range(1, HAAS_YEARS))
    return (
        Factor("haas_share", "HAAS share")
        .of(mean_share(assumptions.salary_growth, HAAS_YEARS), f"AVERAGE(1,{earlier_salaries})")
        .means("The mean of the last five salaries, as a share of the final one.")
    )


def _equal_rate_factors(assumptions: Assumptions, return_name: str) -> Iterator[Factor]:
    """The accumulation of contributions divides by d - c, so it needs its limit where the two are equal."""
    salary_growth = assumptions.salary_growth
    fund_return = assumptions.net_return
    yield (
        Factor("rates_are_equal", "Are c and d equal?", "0")
        .of(int(abs(fund_return - salary_growth) < _NEAR), f"IF(ABS({return_name}-salary_growth)<near,1,0)")
        .means("1 if so. Contributions then grow by the limit N (1 + mean rate)^(N-1).")
    )
    yield (
        Factor("mean_rate", "Mean of c and d")
        .of((salary_growth + fund_return) / 2, f"AVERAGE(salary_growth,{return_name})")
        .means("Used only if c and d are equal.")
    )


def _tolerances() -> Iterator[Factor]:
    yield Factor("near", "Nearness").of(_NEAR).means("Rates closer than this are treated as equal.")
    yield Factor("half_cent", "Half a cent").of(HALF_CENT).means("What rounding may move a top-up by.")
    yield (
        Factor("slack", "Slack")
        .of(SLACK)
        .means("What the checks allow for floating-point error in a top-up.")
    )
    yield (
        Factor("sum_slack", "Slack in a sum", "0E+00")
        .of(1e-12)
        .means("The share of a control total allowed for that error.")
    )
