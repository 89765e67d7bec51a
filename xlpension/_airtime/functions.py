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
    table = UNADJUSTED.table(mortality)
    # Where the pension's price is not given, it is worked out on the life table.
    unpriced = np.isnan(pension_annuity)
    enforce(*age_rules(age, benefit_age, table, for_life=unpriced))
    monthly_for_life = Annuity(table, payments_per_year=MONTHS)
    price = pension_annuity.copy()
    price[unpriced] = monthly_for_life.value(benefit_age[unpriced], interest[unpriced])
    contributions = published.contributions_value(table, age, benefit_age, interest)
    return published.liability(yearly_saving, contributions, price)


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
    funding = EntryAge(
        entry_age, retirement_age, accrual_denominator, salary_growth, interest, pension_annuity, timing
    )
    return funding.contribution_rate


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
    funding = EntryAge(
        entry_age, retirement_age, accrual_denominator, salary_growth, interest, pension_annuity, timing
    )
    return funding.liability(salary, age)


@worksheet_function(0.0001, 30)
def CONTINUOUS_ACCUMULATION(force: takes.Force, periods: takes.Periods) -> Floats:
    """Equation (3): 1 paid continuously in each period, with interest to the end."""
    return continuous_accumulation(force, periods)


@worksheet_function(0.0001, 30)
def CONTINUOUS_ANNUITY(force: takes.Force, periods: takes.Periods) -> Floats:
    """Equation (4): the present value of 1 paid continuously in each period."""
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
    return _savings(assumptions.values, age, benefit_age, daily_airtime, saving_share).fund


@worksheet_function(50, 0.1, 30, 60)
def AIRTIME_PENSION(
    daily_airtime: takes.DailyAirtime,
    saving_share: takes.SavingShare,
    age: takes.WholeAge,
    benefit_age: takes.BenefitAge,
    assumptions: takes.Basis = MADE_UP,
    mortality: life_tables.TableOverAssumed = None,
) -> Floats:
    """The first monthly pension for life that saving a share of airtime buys, in today's money."""
    table = _table_for(age, benefit_age, assumptions.values, mortality)
    return _savings(assumptions.values, age, benefit_age, daily_airtime, saving_share, table).pension_today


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
    table = _table_for(age, benefit_age, assumptions.values, mortality)
    # The share that is needed does not depend on the share that is saved at present.
    no_saving = np.zeros_like(age)
    savings = _savings(assumptions.values, age, benefit_age, daily_airtime, no_saving, table, monthly_pension)
    return savings.share_needed


def _table_for(age: Floats, benefit_age: Floats, basis: Assumptions, given: Mortality | None) -> LifeTable:
    """The life table in force, after refusing any ages that it does not cover."""
    table = basis.table(table_in_force(basis, given))
    enforce(*age_rules(age, benefit_age, table))
    return table


def _savings(
    basis: Assumptions,
    age: Floats,
    benefit_age: Floats,
    daily_airtime: Floats,
    saving_share: Floats,
    table: LifeTable | None = None,
    target_pension: Floats | None = None,
) -> Savings:
    """The savings of one subscriber for each row of the arguments. The fund alone needs no life table."""
    zeros = np.zeros_like(age)
    subscribers = Subscribers(
        age=age,
        benefit_age=benefit_age,
        daily_airtime=daily_airtime,
        saving_share=saving_share,
        opening_balance=zeros + basis.opening_balance,
        target_pension=zeros if target_pension is None else target_pension,
        past_airtime=zeros,
        table_number=zeros.astype(np.intp),
    )
    return Savings(subscribers, basis, [] if table is None else [table])
