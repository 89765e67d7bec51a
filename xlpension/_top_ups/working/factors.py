"""The named cells that every member's formulas share."""

from xlpension._actuarial.interest import geometric_sum
from xlpension._sheets.factors import Factor
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.career import mean_share
from xlpension._top_ups.model.fund import HAAS_YEARS, PART_YEAR_INVESTED

HALF_CENT = 0.005
# Float error in a fund of millions, which is no shortfall.
SLACK = 1e-5
# Here the quotient's float error and its limit's own error are both about one part in 10^10.
_NEAR = 1e-6


def earned(assumptions: Assumptions) -> str:
    """The name of the cell with the fund's return."""
    return "net_return" if assumptions.fund_fee else "fund_return"


def has_annuity_formula(assumptions: Assumptions) -> bool:
    return assumptions.pension_term == "fixed" and assumptions.instalments == 1


def factors(assumptions: Assumptions, may_change: bool = False) -> list[Factor]:
    """With `may_change`, they allow for a fee and for averaging that are not there now."""
    increase, own_return = assumptions.pension_increase, assumptions.personal_return
    salary_growth, fund_return = assumptions.salary_growth, assumptions.net_return
    rate = "net_return" if may_change else earned(assumptions)
    is_averaged = assumptions.averaging_years > 1 and "averaging_years" not in assumptions.unused()
    unneeded = {
        "net_return": rate != "net_return",
        "averaging": not (may_change or is_averaged),
        "haas_share": assumptions.has_tax_tables,
        **dict.fromkeys(("annuity_ratio", "annuity_factor"), not has_annuity_formula(assumptions)),
    }
    last_salaries = ",".join(f"(1+salary_growth)^-{back}" for back in range(1, HAAS_YEARS))
    every = [
        Factor("net_return", "Return after the fee")
        .of(fund_return, "(1+fund_return)*(1-fund_fee)-1")
        .means("This is d in the working."),
        Factor("averaging", "Averaged salary")
        .of(
            mean_share(salary_growth, assumptions.averaging_years),
            "PV(salary_growth,averaging_years,-1,0,1)/averaging_years",
        )
        .means("The mean of the last years' salaries, as a share of the final one."),
        Factor("annuity_ratio", "Annuity ratio")
        .of((1 + increase) / (1 + own_return), "(1+pension_increase)/(1+personal_return)")
        .means("x = (1+a) / (1+b)"),
        Factor("annuity_factor", "Annuity factor")
        .of(
            float(geometric_sum(increase, own_return, assumptions.payout_years)),
            "IF(ABS(1-annuity_ratio)<near,payout_years*annuity_ratio^((payout_years-1)/2),"
            "(1-annuity_ratio^payout_years)/(1-annuity_ratio))",
        )
        .means("(1 - x^L) / (1 - x), or its limit where a and b are equal."),
        Factor("part_year", "Part of a year invested")
        .of(PART_YEAR_INVESTED, "11/24")
        .means("Monthly contributions earn for 11, 10, ... 0 months in the year that they are paid."),
        Factor("contribution_factor", "Contribution factor")
        .of(
            assumptions.contribution_rate * (1 + salary_growth) * (1 + PART_YEAR_INVESTED * fund_return),
            f"contribution_rate*(1+salary_growth)*(1+part_year*{rate})",
        )
        .means("The first year's contributions with their interest, as a share of salary."),
        Factor("haas_share", "HAAS share")
        .of(mean_share(salary_growth, HAAS_YEARS), f"AVERAGE(1,{last_salaries})")
        .means("The mean of the last five salaries, as a share of the final one."),
        Factor("rates_are_equal", "Are c and d equal?", "0")
        .of(int(abs(fund_return - salary_growth) < _NEAR), f"IF(ABS({rate}-salary_growth)<near,1,0)")
        .means("1 if so. Contributions then grow by the limit N (1 + mean rate)^(N-1)."),
        Factor("mean_rate", "Mean of c and d")
        .of((salary_growth + fund_return) / 2, f"AVERAGE(salary_growth,{rate})")
        .means("Used only in that limit."),
        Factor("near", "Nearness").of(_NEAR).means("Rates closer than this are treated as equal."),
        Factor("half_cent", "Half a cent").of(HALF_CENT).means("What rounding may move a top-up by."),
        Factor("slack", "Slack")
        .of(SLACK)
        .means("What the checks allow for floating-point error in a top-up."),
        Factor("sum_slack", "Slack in a sum", "0E+00")
        .of(1e-12)
        .means("The same for a control total, as a share of it."),
    ]
    return [factor for factor in every if not unneeded.get(factor.name)]
