"""The parts of the simulation that need no random numbers, as formulas for the report and the template."""

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._sheets.factors import Factor
from xlpension._sheets.styles import PERCENT, PROJECTED
from xlpension._sheets.tables import Column, numeric
from xlpension._success.model import career
from xlpension._success.model.assumptions import Assumptions


def target_factors(basis: Assumptions) -> list[Factor]:
    """The steps from the assumptions to the price of the promised pension, each as a named cell."""
    period_rate = basis.annuity_interest / basis.payments_per_year
    first_year = float(np.mean((1 + period_rate) ** -np.arange(1.0, basis.payments_per_year + 1)))
    year_ratio = (1 + basis.pension_increase) / (1 + period_rate) ** basis.payments_per_year
    return [
        Factor("pension_salary", "Salary for the pension", PROJECTED)
        .of(
            career.pension_salary(basis),
            'IF(salary_basis="average",SUM(all_salary)/career_years,'
            "starting_salary*(1+salary_growth)^career_years)",
        )
        .means("The mean of the salaries on the Years sheet, or the salary after the last year's rise."),
        Factor("period_rate", "Interest between payments", "0.000000%")
        .of(period_rate, "annuity_interest/payments_per_year")
        .means("The nominal rate, shared equally over the year."),
        Factor("first_year_value", "Value of the first year")
        .of(first_year, "PV(period_rate,payments_per_year,-1)/payments_per_year")
        .means("A pension of 1 a year, paid in parts in arrears."),
        Factor("year_ratio", "Each year against the last")
        .of(year_ratio, "(1+pension_increase)/(1+period_rate)^payments_per_year")
        .means("The increase, less a year's interest."),
        Factor("annuity", "Annuity")
        .of(
            career.annuity(basis),
            "first_year_value*IF(ABS(1-year_ratio)<near,payout_years*year_ratio^((payout_years-1)/2),"
            "(1-year_ratio^payout_years)/(1-year_ratio))",
        )
        .means("The price of a pension that starts at 1 a year."),
        Factor("target_fund", "Target", PROJECTED)
        .of(career.target(basis), "replacement_rate*pension_salary*annuity")
        .means("The price of the promised pension. A fund succeeds if it has at least this."),
        Factor("near", "Nearness").of(1e-6).means("A ratio closer than this to 1 is treated as 1."),
    ]


def year_columns(basis: Assumptions, rows: int) -> list[Column]:
    """Each year's salary and payments, for so many `rows`. Any years past retirement hold 0."""

    def padded(values: Floats) -> list[float]:
        return [*values.tolist(), *[0.0] * (rows - len(values))]

    payments = career.payments(basis)
    return [
        numeric("year", "Year", "t", "0", width=7).of(list(map(float, range(1, rows + 1)))),
        numeric("salary", "Salary", "W0 (1+s)^(t-1)", PROJECTED, "all_salary").of(
            padded(career.salaries(basis)),
            "IF({year}<=career_years,starting_salary*(1+salary_growth)^({year}-1),0)",
        ),
        numeric("rise", "Rise in the rate", "over year 1's", PERCENT, "all_rise").of(
            padded(career.rate_rises(basis)),
            "IF({year}<=career_years,contribution_rise*MIN({year}-1,contribution_rise_years),0)",
        ),
        numeric("per_rate", "Salary after the fee", "times year 1's rate", PROJECTED, "all_per_rate").of(
            padded(payments.per_rate), "{salary}*(1-contribution_fee)"
        ),
        numeric("fixed", "Rises and opening balance", "at any rate", PROJECTED, "all_fixed").of(
            padded(payments.fixed), "{per_rate}*{rise}+IF({year}=1,opening_balance,0)"
        ),
    ]
