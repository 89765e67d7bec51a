"""The worksheet functions for entry-age funding and for saving from airtime."""

import numpy as np

from xlpension._actuarial.interest import continuous_accumulation
from xlpension._actuarial.life_annuity import Annuity
from xlpension._actuarial.life_table import LifeTable, Mortality
from xlpension._airtime import arguments as takes
from xlpension._airtime.arguments import MADE_UP
from xlpension._airtime.inputs import age_rules
from xlpension._airtime.model import published
from xlpension._airtime.model.assumptions import Assumptions
from xlpension._airtime.model.entry_age import EntryAge
from xlpension._airtime.model.fund import MONTHS, Savings, Subscribers
from xlpension._airtime.model.published import DAYS_IN_A_MONTH, DAYS_IN_A_YEAR
from xlpension._base.arrays import Floats
from xlpension._excel import life_tables
from xlpension._excel.declarations import worksheet_function
from xlpension._excel.kinds import NOT_GIVEN
from xlpension._excel.life_tables import SULT, UNADJUSTED, table_in_force
from xlpension._inputs.cells.rules import above, enforce


@worksheet_function(30, 60, 0.05)
def SCR_MOBILE(
    age: takes.WholeAge,
    benefit_age: takes.BenefitAge,
    interest: life_tables.Interest,
    mortality: life_tables.Table = SULT,
) -> Floats:
    """Equation (7): contributions that stop at death, over contributions that are certain. It is near 1, and
    is not the share of airtime to save: that is AIRTIME_SHARE."""
    table = UNADJUSTED.table(mortality)
    enforce(*age_rules(age, benefit_age, table, for_life=False))
    return published.standard_contribution_rate(table, age, benefit_age, interest)


@worksheet_function(1825, 30, 60, 0.05)
def MOBILE_LIABILITY(
    yearly_saving: takes.YearlySaving,
    age: takes.WholeAge,
    benefit_age: takes.BenefitAge,
    interest: life_tables.Interest,
    mortality: life_tables.Table = SULT,
    pension_annuity: takes.OwnPensionAnnuity = NOT_GIVEN,
) -> Floats:
    """Equation (8), the liability as published. It is far more than the savings can pay for."""
    table, missing, annuity = UNADJUSTED.table(mortality), np.isnan(pension_annuity), pension_annuity.copy()
    enforce(*age_rules(age, benefit_age, table, for_life=missing))
    annuity[missing] = Annuity(table, payments_per_year=MONTHS).value(benefit_age[missing], interest[missing])
    return published.liability(
        yearly_saving, published.contributions_value(table, age, benefit_age, interest), annuity
    )


@worksheet_function(25, 65, 60, 0.03, 0.05, 13.55)
def ENTRY_AGE_RATE(
    entry_age: takes.EntryAge,
    retirement_age: takes.RetirementAge,
    accrual_denominator: takes.Denominator,
    salary_growth: takes.SalaryGrowth,
    interest: life_tables.Interest,
    pension_annuity: takes.PensionAnnuity,
    timing: takes.EarningsTiming = "arrears",
) -> Floats:
    """Equation (1): the level share of salary that pays for a new entrant's final-salary pension."""
    enforce(above("retirement_age", retirement_age, "entry_age", entry_age))
    terms = (accrual_denominator, salary_growth, interest, pension_annuity, timing)
    return EntryAge(entry_age, retirement_age, *terms).contribution_rate


@worksheet_function(50_000, 45, 25, 65, 60, 0.03, 0.05, 13.55)
def ENTRY_AGE_LIABILITY(
    salary: takes.Salary,
    age: takes.ExactAge,
    entry_age: takes.EntryAge,
    retirement_age: takes.RetirementAge,
    accrual_denominator: takes.Denominator,
    salary_growth: takes.SalaryGrowth,
    interest: life_tables.Interest,
    pension_annuity: takes.PensionAnnuity,
    timing: takes.EarningsTiming = "arrears",
) -> Floats:
    """Equation (2): the value of the whole pension, less that of the contributions still to come."""
    enforce(
        above("retirement_age", retirement_age, "entry_age", entry_age),
        above("age", age, "entry_age", entry_age, or_equal=True),
        above("retirement_age", retirement_age, "age", age, or_equal=True),
    )
    terms = (accrual_denominator, salary_growth, interest, pension_annuity, timing)
    return EntryAge(entry_age, retirement_age, *terms).liability(salary, age)


@worksheet_function(0.0001, 30)
def CONTINUOUS_ACCUMULATION(force: takes.Force, periods: takes.Periods) -> Floats:
    """Equation (3): 1 paid continuously in each period, with interest to the end."""
    return continuous_accumulation(force, periods)


@worksheet_function(0.0001, 30)
def CONTINUOUS_ANNUITY(force: takes.Force, periods: takes.Periods) -> Floats:
    """Equation (4): the same, valued at the start."""
    return continuous_accumulation(-force, periods)


@worksheet_function(5, 0.05)
def MONTHLY_SAVING(daily_saving: takes.DailySaving, interest: life_tables.Interest) -> Floats:
    """Equation (5), CCM: 30 days' saving, with interest to their end."""
    return published.accumulated(daily_saving, interest, DAYS_IN_A_MONTH)


@worksheet_function(5, 0.05)
def MONTHLY_SAVING_PV(daily_saving: takes.DailySaving, interest: life_tables.Interest) -> Floats:
    """Equation (6): the present value of 30 days' saving."""
    return published.present_value(daily_saving, interest, DAYS_IN_A_MONTH)


@worksheet_function(5, 0.05)
def YEARLY_SAVING(daily_saving: takes.DailySaving, interest: life_tables.Interest) -> Floats:
    """365 days' saving, with interest to their end."""
    return published.accumulated(daily_saving, interest, DAYS_IN_A_YEAR)


@worksheet_function(5, 0.05)
def YEARLY_SAVING_PV(daily_saving: takes.DailySaving, interest: life_tables.Interest) -> Floats:
    """The present value of 365 days' saving."""
    return published.present_value(daily_saving, interest, DAYS_IN_A_YEAR)


@worksheet_function(50, 0.1, 30, 60)
def AIRTIME_FUND(
    daily_airtime: takes.DailyAirtime,
    saving_share: takes.SavingShare,
    age: takes.WholeAge,
    benefit_age: takes.BenefitAge,
    assumptions: takes.Basis = MADE_UP,
) -> Floats:
    """The fund at the benefit age from saving a share of airtime, in the money of that day."""
    enforce(above("benefit_age", benefit_age, "age", age))
    return _savings(assumptions.values, [], age, benefit_age, daily_airtime, saving_share).fund


@worksheet_function(50, 0.1, 30, 60)
def AIRTIME_PENSION(
    daily_airtime: takes.DailyAirtime,
    saving_share: takes.SavingShare,
    age: takes.WholeAge,
    benefit_age: takes.BenefitAge,
    assumptions: takes.Basis = MADE_UP,
    mortality: life_tables.TableOverAssumed = None,
) -> Floats:
    """The first monthly pension for life that this fund buys, in today's money."""
    table = _table_for(age, benefit_age, assumptions.values, mortality)
    return _savings(assumptions.values, [table], age, benefit_age, daily_airtime, saving_share).pension_today


@worksheet_function(100, 50, 30, 60, no_result="With no airtime, no share of it buys a pension.")
def AIRTIME_SHARE(
    monthly_pension: takes.MonthlyPension,
    daily_airtime: takes.DailyAirtime,
    age: takes.WholeAge,
    benefit_age: takes.BenefitAge,
    assumptions: takes.Basis = MADE_UP,
    mortality: life_tables.TableOverAssumed = None,
) -> Floats:
    """The share of airtime to save for this pension. Over 100%, it costs more than all the airtime."""
    table, nothing = _table_for(age, benefit_age, assumptions.values, mortality), np.zeros_like(age)
    return _savings(
        assumptions.values, [table], age, benefit_age, daily_airtime, nothing, monthly_pension
    ).share_needed


def _table_for(age: Floats, benefit_age: Floats, basis: Assumptions, given: Mortality | None) -> LifeTable:
    table = basis.table(table_in_force(basis, given))
    enforce(*age_rules(age, benefit_age, table))
    return table


def _savings(
    basis: Assumptions,
    tables: list[LifeTable],
    age: Floats,
    benefit_age: Floats,
    airtime: Floats,
    share: Floats,
    wanted: Floats | None = None,
) -> Savings:
    none = np.zeros_like(age)
    opening, pension = none + basis.opening_balance, none if wanted is None else wanted
    return Savings(
        Subscribers(age, benefit_age, airtime, share, opening, pension, none, none.astype(np.intp)),
        basis,
        tables,
    )
