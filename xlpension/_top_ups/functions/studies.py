"""The worksheet functions for the paper's studies. A table has a row of headings, and a bad row fails it."""

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._excel.declarations import worksheet_function
from xlpension._excel.kinds import Table
from xlpension._top_ups import arguments as takes
from xlpension._top_ups.arguments import (
    ASSUMED,
    BLENDED,
    DEFAULT_TAX_TABLE,
    IN_FULL,
    NO_OFFER,
    STANDARD,
    compare_rows,
    refuse_no_members,
)
from xlpension._top_ups.functions import study_tables
from xlpension._top_ups.inputs import BASES
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.sharing import Sharing, share
from xlpension._top_ups.studies import tax_methods
from xlpension._top_ups.studies.break_even import NO_RETURN, break_even_return
from xlpension._top_ups.studies.cases import rerun
from xlpension._top_ups.studies.funding import funding
from xlpension._top_ups.studies.scenarios import paper_scenarios

_EXAMPLE = (85_920, 384_300, 37, 8, 0.3, 0.36)


@worksheet_function(85_920, 384_300, 120_000, 37, 8, 0.3, 0.36, no_result=NO_RETURN)
def BREAK_EVEN_RETURN(
    salary: takes.Salary,
    transfer_value: takes.TransferValue,
    top_up: takes.TopUp,
    service: takes.Service,
    years_to_retirement: takes.YearsToRetirement,
    pension_tax_rate: takes.PensionTaxRate = ASSUMED,
    lump_sum_tax_rate: takes.LumpSumTaxRate = ASSUMED,
    target: takes.Target = IN_FULL,
    assumptions: takes.BasisAndTables = STANDARD,
    sex: takes.Sex = BLENDED,
) -> Floats:
    """The fund return at which this top-up just reaches the target."""
    member = (salary, transfer_value, service, years_to_retirement, pension_tax_rate, lump_sum_tax_rate)
    comparison = compare_rows(assumptions, *member, sex=sex)
    return break_even_return(comparison, comparison.split(top_up), target)


@worksheet_function(85_920, 520_000, 34, 0, 0.3, 0.36)
def FUNDING_LEVEL(
    salary: takes.Salary,
    transfer_value: takes.TransferValue,
    service: takes.Service,
    years_to_retirement: takes.YearsToRetirement,
    pension_tax_rate: takes.PensionTaxRate = ASSUMED,
    lump_sum_tax_rate: takes.LumpSumTaxRate = ASSUMED,
    assumptions: takes.BasisAndTables = STANDARD,
    sex: takes.Sex = BLENDED,
) -> Floats:
    """The transfer value as a share of what the member needs to break even: T / (T + u)."""
    member = (salary, transfer_value, service, years_to_retirement, pension_tax_rate, lump_sum_tax_rate)
    return funding(compare_rows(assumptions, *member, sex=sex)).by_member


@worksheet_function(85_920, 37, 8)
def FUTURE_PENSION_TAX(
    salary: takes.Salary,
    service: takes.Service,
    years_to_retirement: takes.YearsToRetirement,
    assumptions: takes.Basis = STANDARD,
    tax_table: takes.Bands = DEFAULT_TAX_TABLE,
) -> Floats:
    """Midway between the average tax rates on the first year's pension and on the last's, in fixed bands."""
    transfer_value = np.zeros_like(salary)  # It has no bearing on the pension.
    member = (salary, transfer_value, service, years_to_retirement, ASSUMED, ASSUMED)
    return tax_methods.future_pension_tax(compare_rows(assumptions, *member), tax_table)


@worksheet_function(85_920, 8)
def FUTURE_LUMP_SUM_TAX(
    salary: takes.Salary,
    years_to_retirement: takes.YearsToRetirement,
    assumptions: takes.Basis = STANDARD,
    tax_table: takes.Bands = DEFAULT_TAX_TABLE,
) -> Floats:
    """The average tax rate on the final salary, in fixed bands."""
    # Neither of these has any bearing on the final salary.
    transfer_value = np.zeros_like(salary)
    service = np.ones_like(salary)
    member = (salary, transfer_value, service, years_to_retirement, ASSUMED, ASSUMED)
    return tax_methods.future_lump_sum_tax(compare_rows(assumptions, *member), tax_table)


@worksheet_function(*_EXAMPLE, row_by_row=False)
def SENSITIVITY_TABLE(
    salary: takes.Salary,
    transfer_value: takes.TransferValue,
    service: takes.Service,
    years_to_retirement: takes.YearsToRetirement,
    pension_tax_rate: takes.PensionTaxRate = ASSUMED,
    lump_sum_tax_rate: takes.LumpSumTaxRate = ASSUMED,
    target: takes.OneTarget = 1.0,
    budget: takes.OptionalBudget = None,
    assumptions: takes.BasisAndTables = STANDARD,
    sex: takes.Sex = BLENDED,
) -> Table:
    """The total cost with each rate a tenth lower and a tenth higher, and the affordable level if
    there is a budget. The rate that matters most is first."""
    member = (salary, transfer_value, service, years_to_retirement, pension_tax_rate, lump_sum_tax_rate)
    sharing = _share(target, budget, assumptions, *member, sex=sex)
    return study_tables.of_sensitivity(sharing)


@worksheet_function(*_EXAMPLE, row_by_row=False)
def SCENARIO_TABLE(
    salary: takes.Salary,
    transfer_value: takes.TransferValue,
    service: takes.Service,
    years_to_retirement: takes.YearsToRetirement,
    pension_tax_rate: takes.PensionTaxRate = ASSUMED,
    lump_sum_tax_rate: takes.LumpSumTaxRate = ASSUMED,
    target: takes.OneTarget = 1.0,
    budget: takes.OptionalBudget = None,
    assumptions: takes.BasisAndTables = STANDARD,
    sex: takes.Sex = BLENDED,
) -> Table:
    """The total cost in the paper's seven growth scenarios, as steps from the assumptions given, and the
    affordable level if there is a budget."""
    member = (salary, transfer_value, service, years_to_retirement, pension_tax_rate, lump_sum_tax_rate)
    sharing = _share(target, budget, assumptions, *member, sex=sex)
    scenarios = paper_scenarios(assumptions, BASES)
    cases = {name: rerun(sharing, assumptions=scenario) for name, scenario in scenarios.items()}
    return study_tables.of_scenarios(cases)


@worksheet_function(*_EXAMPLE, row_by_row=False)
def TAX_METHOD_TABLE(
    salary: takes.Salary,
    transfer_value: takes.TransferValue,
    service: takes.Service,
    years_to_retirement: takes.YearsToRetirement,
    pension_tax_rate: takes.PensionTaxRate = ASSUMED,
    lump_sum_tax_rate: takes.LumpSumTaxRate = ASSUMED,
    target: takes.OneTarget = 1.0,
    budget: takes.OptionalBudget = None,
    assumptions: takes.BasisAndTables = STANDARD,
    tax_table: takes.Bands = DEFAULT_TAX_TABLE,
    sex: takes.Sex = BLENDED,
) -> Table:
    """The total cost with members' own tax rates, constant rates, future rates and no tax, and the affordable
    level if there is a budget."""
    member = (salary, transfer_value, service, years_to_retirement, pension_tax_rate, lump_sum_tax_rate)
    sharing = _share(target, budget, assumptions, *member, sex=sex)
    return study_tables.of_tax_methods(sharing, tax_table)


@worksheet_function(*_EXAMPLE, row_by_row=False)
def SHARING_TABLE(
    salary: takes.Salary,
    transfer_value: takes.TransferValue,
    service: takes.Service,
    years_to_retirement: takes.YearsToRetirement,
    pension_tax_rate: takes.PensionTaxRate = ASSUMED,
    lump_sum_tax_rate: takes.LumpSumTaxRate = ASSUMED,
    target: takes.OneTarget = 1.0,
    budget: takes.OptionalBudget = None,
    assumptions: takes.BasisAndTables = STANDARD,
    offered_top_up: takes.Offered = NO_OFFER,
    sex: takes.Sex = BLENDED,
) -> Table:
    """The fair top-ups beside an equal percentage, a model that ignores tax and any offers: the cost, the
    lowest level, and how many members gain and lose."""
    member = (salary, transfer_value, service, years_to_retirement, pension_tax_rate, lump_sum_tax_rate)
    sharing = _share(target, budget, assumptions, *member, sex=sex)
    return study_tables.of_other_ways(sharing, offered_top_up)


@worksheet_function(85_920, 520_000, 34, 0, 0.36, row_by_row=False)
def FUNDING_GRID(
    salary: takes.Salary,
    transfer_value: takes.TransferValue,
    service: takes.Service,
    years_to_retirement: takes.YearsToRetirement,
    lump_sum_tax_rate: takes.LumpSumTaxRate = ASSUMED,
    assumptions: takes.BasisAndTables = STANDARD,
    sex: takes.Sex = BLENDED,
) -> Table:
    """The overall T / (T + u), with a row for each tax on the pension and a column for each excess of the
    member's own return over pension increases."""
    refuse_no_members(salary)
    member = (salary, transfer_value, service, years_to_retirement, ASSUMED, lump_sum_tax_rate)
    return study_tables.of_funding_grid(compare_rows(assumptions, *member, sex=sex))


@worksheet_function(*_EXAMPLE, row_by_row=False)
def TARGET_TABLE(
    salary: takes.Salary,
    transfer_value: takes.TransferValue,
    service: takes.Service,
    years_to_retirement: takes.YearsToRetirement,
    pension_tax_rate: takes.PensionTaxRate = ASSUMED,
    lump_sum_tax_rate: takes.LumpSumTaxRate = ASSUMED,
    assumptions: takes.BasisAndTables = STANDARD,
    sex: takes.Sex = BLENDED,
) -> Table:
    """The total cost of each level from 70% to 100%, and the saving against 100%."""
    refuse_no_members(salary)
    member = (salary, transfer_value, service, years_to_retirement, pension_tax_rate, lump_sum_tax_rate)
    return study_tables.of_targets(compare_rows(assumptions, *member, sex=sex))


def _share(
    target: float,
    budget: float | None,
    assumptions: Assumptions,
    salary: Floats,
    *others: Floats,
    sex: Floats,
) -> Sharing:
    """The fair top-ups of a formula's rows, whose columns are as for `compare_rows`."""
    refuse_no_members(salary)
    return share(compare_rows(assumptions, salary, *others, sex=sex), target, budget)
