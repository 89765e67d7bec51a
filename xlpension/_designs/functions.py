"""The worksheet functions for the six designs, and the paper's fixed-rate tools."""

from functools import lru_cache

import numpy as np

from xlpension._actuarial.life_table import Mortality
from xlpension._actuarial.mortality_assumptions import OWN_TABLE
from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings, InputError
from xlpension._designs import arguments as takes
from xlpension._designs.arguments import PAPER
from xlpension._designs.inputs import Basis, prepare
from xlpension._designs.model import fixed_rates
from xlpension._designs.model.assumptions import Assumptions
from xlpension._designs.model.costs import cost_statistics
from xlpension._designs.model.outcomes import DESIGNS, STATISTICS, Outcomes
from xlpension._excel import life_tables
from xlpension._excel.declarations import worksheet_function
from xlpension._excel.kinds import BLANK_IS_ZERO, Table
from xlpension._excel.life_tables import table_in_force
from xlpension._inputs.cells import Grid
from xlpension._inputs.cells.rules import Rule, above, enforce, in_table, reached
from xlpension._inputs.settings.settled import Settled


def _outcomes(
    assumptions: Basis, curve: Grid | None, scenarios: Grid | None, mortality: Mortality | None
) -> Outcomes:
    if not (curve or scenarios or mortality):
        return _on_assumptions_alone(assumptions.values)
    life_table = table_in_force(assumptions.values, mortality)
    return prepare(assumptions, life_table, curve, scenarios, Findings()).run()


@lru_cache(maxsize=4)
def _on_assumptions_alone(basis: Assumptions) -> Outcomes:
    """The outcomes are cached, since many cells of a sheet often share their assumptions."""
    return prepare(Settled(basis), table_in_force(basis, None), None, None, Findings()).run()


@worksheet_function(150_000, "balanced", crosses=True)
def DESIGN_NRR(
    salary: takes.Salary,
    design: takes.Design,
    statistic: takes.Statistic = takes.MEDIAN,
    assumptions: takes.Basis = PAPER,
    curve: takes.Curve = None,
    scenarios: takes.Scenarios = None,
    mortality: life_tables.TableOverAssumed = None,
) -> Floats:
    """A statistic of the net replacement ratio: the first pension, with the grant, over final salary."""
    outcomes = _outcomes(assumptions, curve, scenarios, mortality)
    by_salary = {amount: outcomes.statistics(assumptions.values, amount) for amount in set(salary.tolist())}
    results = []
    for amount, design_name, statistic_name in zip(salary.tolist(), design, statistic, strict=True):
        results.append(by_salary[amount][DESIGNS.index(design_name), STATISTICS.index(statistic_name)])
    return np.array(results)


@worksheet_function("final salary", crosses=True)
def DESIGN_COST(
    design: takes.Design,
    figure: takes.Figure = takes.MEDIAN,
    assumptions: takes.Basis = PAPER,
    curve: takes.Curve = None,
    scenarios: takes.Scenarios = None,
    mortality: life_tables.TableOverAssumed = None,
) -> Floats:
    """A design's cost: the level share of the pay above the offset that would have paid for its pension."""
    figures = cost_statistics(assumptions.values, _outcomes(assumptions, curve, scenarios, mortality))
    rows = zip(design, figure, strict=True)
    return np.array([figures[figure_name][DESIGNS.index(design_name)] for design_name, figure_name in rows])


@worksheet_function(150_000, row_by_row=False)
def DESIGN_TABLE(
    salary: takes.Salary,
    assumptions: takes.Basis = PAPER,
    curve: takes.Curve = None,
    scenarios: takes.Scenarios = None,
    mortality: life_tables.TableOverAssumed = None,
) -> Table:
    """A table of every statistic of the ratio, with a row for each salary and design."""
    if not salary.size:
        raise InputError("salary: every row is blank. Give at least one salary.")
    outcomes = _outcomes(assumptions, curve, scenarios, mortality)
    table: Table = [["salary", "design", *STATISTICS]]
    for amount in salary.tolist():
        rows = outcomes.statistics(assumptions.values, amount).tolist()
        table += [[amount, design, *row] for design, row in zip(DESIGNS, rows, strict=True)]
    return table


@worksheet_function("balanced", row_by_row=False)
def DESIGN_OUTCOMES(
    design: takes.Design,
    assumptions: takes.Basis = PAPER,
    curve: takes.Curve = None,
    scenarios: takes.Scenarios = None,
    mortality: life_tables.TableOverAssumed = None,
) -> Table:
    """K, the first pension over final salary above the offset: a row for each scenario, and a column for each
    design named."""
    if not design.size:
        raise InputError("design: every cell is blank. Name at least one design.")
    pension_ratios = _outcomes(assumptions, curve, scenarios, mortality).pension_ratios
    chosen = [DESIGNS.index(name) for name in design]
    return list(pension_ratios[chosen].T.tolist())


@worksheet_function("standard", row_by_row=False)
def MARKET_TABLE(
    assumptions: takes.Basis = PAPER, curve: takes.Curve = None, scenarios: takes.Scenarios = None
) -> Table:
    """A table of the scenarios' yearly inflation and returns: the mean, the mean over inflation, and the
    standard deviation."""
    # This function takes no life table, and the markets need none. Any will do if the assumptions say own.
    any_table = takes.DEFAULT_TABLE if assumptions.values.mortality == OWN_TABLE else None
    rates = _outcomes(assumptions, curve, scenarios, any_table).markets()
    table: Table = [["series", "mean", "over inflation", "standard deviation"]]
    for series, rate in rates.items():
        table.append([series, rate.mean, rate.mean - rates["inflation"].mean, rate.standard_deviation])
    return table


def _accrual_per_contribution(
    entry_age: Floats,
    retirement_age: Floats,
    real_return: Floats,
    real_salary_growth: Floats,
    annuity_interest: Floats,
    mortality: Mortality,
    on_death: str,
) -> Floats:
    """The accrual rate over the contribution rate, once the ages have been checked against the life table."""
    table = mortality.blended(fixed_rates.MALE_SHARE)
    enforce(
        above("retirement_age", retirement_age, "entry_age", entry_age),
        # Deaths before retirement matter only if the reserve is kept.
        in_table("entry_age", entry_age, table, on_death == "kept"),
        in_table("retirement_age", retirement_age, table),
        reached("retirement_age", retirement_age + np.inf, table),
    )
    return fixed_rates.accrual_per_contribution(
        table,
        entry_age,
        retirement_age,
        real_return,
        real_salary_growth,
        annuity_interest,
        returns_reserve=on_death == "returned",
    )


@worksheet_function(0.1)
def ACCRUAL_BOUGHT(
    contribution_rate: takes.ContributionRate,
    entry_age: takes.EntryAge = takes.ENTRY_AGE,
    retirement_age: takes.RetirementAge = takes.RETIREMENT_AGE,
    real_return: takes.RealReturn = takes.REAL_RETURN,
    real_salary_growth: takes.RealGrowth = takes.REAL_GROWTH,
    annuity_interest: takes.AnnuityInterest = takes.ANNUITY_INTEREST,
    mortality: takes.Table = takes.DEFAULT_TABLE,
    on_death: takes.OnDeath = "returned",
) -> Floats:
    """The final-salary accrual rate that a contribution rate pays for, by default on the paper's 5.2.9."""
    return contribution_rate * _accrual_per_contribution(
        entry_age, retirement_age, real_return, real_salary_growth, annuity_interest, mortality, on_death
    )


@worksheet_function(0.0075)
def CONTRIBUTION_NEEDED(
    accrual_rate: takes.AccrualRate,
    entry_age: takes.EntryAge = takes.ENTRY_AGE,
    retirement_age: takes.RetirementAge = takes.RETIREMENT_AGE,
    real_return: takes.RealReturn = takes.REAL_RETURN,
    real_salary_growth: takes.RealGrowth = takes.REAL_GROWTH,
    annuity_interest: takes.AnnuityInterest = takes.ANNUITY_INTEREST,
    mortality: takes.Table = takes.DEFAULT_TABLE,
    on_death: takes.OnDeath = "returned",
) -> Floats:
    """The contribution rate that pays for an accrual rate: the reverse of ACCRUAL_BOUGHT."""
    return accrual_rate / _accrual_per_contribution(
        entry_age, retirement_age, real_return, real_salary_growth, annuity_interest, mortality, on_death
    )


@worksheet_function(12_000, 0.075, 45)
def RETIREMENT_SALARY(
    salary: takes.Salary,
    salary_growth: takes.SalaryGrowth,
    years: takes.Years,
    averaged_years: takes.Averaged = takes.ONE,
    inflation: takes.Deflator = BLANK_IS_ZERO,
) -> Floats:
    """The salary at retirement, or the mean of the last few."""
    is_too_long = averaged_years > years + 1
    enforce(Rule("averaged_years", is_too_long, lambda _: "the career has fewer salaries. Lower it."))
    average = fixed_rates.averaged_salary(salary, salary_growth, years, averaged_years, revaluation=0.0)
    return average / (1 + inflation) ** years


@worksheet_function(12_000, 0.075, 45)
def CAREER_AVERAGE_SALARY(
    salary: takes.Salary,
    salary_growth: takes.SalaryGrowth,
    years: takes.Years,
    revaluation: takes.Revaluation = BLANK_IS_ZERO,
) -> Floats:
    """The mean of every salary from the first to that at retirement, each revalued to retirement."""
    return fixed_rates.averaged_salary(salary, salary_growth, years, count=years + 1, revaluation=revaluation)


@worksheet_function(1010, 60, "prices", crosses=True)
def STATE_PENSION_PRICE(
    monthly_pension: takes.MonthlyPension,
    age: life_tables.Age,
    indexation: takes.Indexation = takes.PRICES,
    real_return: takes.StateReturn = takes.STATE_RETURN,
    inflation: takes.StateInflation = takes.STATE_INFLATION,
    mortality: takes.Table = takes.DEFAULT_TABLE,
) -> Floats:
    """The price of a monthly pension for life from this age, under an indexation."""
    table = mortality.blended(fixed_rates.MALE_SHARE)
    enforce(in_table("age", age, table), reached("age", age + np.inf, table))
    real_rises = np.array([fixed_rates.INDEXATIONS[name] for name in indexation])
    return fixed_rates.state_pension_price(table, monthly_pension, age, real_rises, real_return, inflation)
