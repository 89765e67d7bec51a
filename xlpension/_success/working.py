"""The simulation's certain parts as formulas, which the report and the template share."""

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._sheets.book import Formula
from xlpension._sheets.factors import Factor
from xlpension._sheets.styles import BODY, MONEY, PERCENT
from xlpension._sheets.tables import Column
from xlpension._success.model import career
from xlpension._success.model.assumptions import Assumptions


# fmt: off
def target_factors(basis: Assumptions) -> list[Factor]:
    rate = basis.annuity_interest / basis.payments_per_year
    first_year = float(np.mean((1 + rate) ** -np.arange(1.0, basis.payments_per_year + 1)))
    ratio = (1 + basis.pension_increase) / (1 + rate) ** basis.payments_per_year
    return [
        Factor("pension_salary", "Salary for the pension",
               Formula('IF(salary_basis="average",SUM(all_salary)/career_years,'
                       "starting_salary*(1+salary_growth)^career_years)", career.pension_salary(basis)),
               "The mean of the salaries on the Years sheet, or the salary after the last year's rise.",
               MONEY),
        Factor("period_rate", "Interest between payments",
               Formula("annuity_interest/payments_per_year", rate),
               "The nominal rate, shared equally over the year.", "0.000000%"),
        Factor("first_year_value", "Value of the first year",
               Formula("PV(period_rate,payments_per_year,-1)/payments_per_year", first_year),
               "A pension of 1 a year, paid in parts in arrears."),
        Factor("year_ratio", "Each year against the last",
               Formula("(1+pension_increase)/(1+period_rate)^payments_per_year", ratio),
               "The increase, less a year's interest."),
        Factor("annuity", "Annuity",
               Formula("first_year_value*IF(ABS(1-year_ratio)<near,payout_years*year_ratio^((payout_years-1)/2),"
                       "(1-year_ratio^payout_years)/(1-year_ratio))", career.annuity(basis)),
               "The price of a pension that starts at 1 a year."),
        Factor("target_fund", "Target",
               Formula("replacement_rate*pension_salary*annuity", career.target(basis)),
               "The price of the promised pension. A fund succeeds if it has at least this.", MONEY),
        Factor("near", "Nearness", 1e-6, "A ratio closer than this to 1 is treated as 1."),
    ]


def year_columns(basis: Assumptions, rows: int) -> list[Column]:
    """Years past retirement, up to `rows`, hold 0."""
    def filled(values: Floats) -> list[float]:
        return [*values.tolist(), *[0.0] * (rows - len(values))]

    per_rate, fixed = career.payments(basis)
    money = BODY.number(MONEY)
    return [
        Column("year", "Year", "t", BODY.number("0"), list(map(float, range(1, rows + 1))), width=7),
        Column("salary", "Salary", "W0 (1+s)^(t-1)", money, filled(career.salaries(basis)),
               "IF({year}<=career_years,starting_salary*(1+salary_growth)^({year}-1),0)", "all_salary"),
        Column("rise", "Rise in the rate", "over year 1's", BODY.number(PERCENT), filled(career.rises(basis)),
               "IF({year}<=career_years,contribution_rise*MIN({year}-1,contribution_rise_years),0)",
               "all_rise"),
        Column("per_rate", "Salary after the fee", "times year 1's rate", money, filled(per_rate),
               "{salary}*(1-contribution_fee)", "all_per_rate"),
        Column("fixed", "Rises and opening balance", "at any rate", money, filled(fixed),
               "{per_rate}*{rise}+IF({year}=1,opening_balance,0)", "all_fixed"),
    ]
# fmt: on
