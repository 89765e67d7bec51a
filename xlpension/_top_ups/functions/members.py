"""The worksheet functions for members' benefits and top-ups.

A function's docstring is its help in Excel, and its decorator holds the arguments of an example.
"""

import numpy as np

from xlpension._actuarial.interest import aftertax_annuity
from xlpension._base.arrays import Floats
from xlpension._base.errors import InputError
from xlpension._excel.declarations import worksheet_function
from xlpension._top_ups import arguments as takes
from xlpension._top_ups.arguments import (
    ASSUMED,
    BLENDED,
    IN_FULL,
    STANDARD,
    as_members,
    compare_rows,
    refuse_no_members,
)
from xlpension._top_ups.model.comparison import compare, exact_top_ups
from xlpension._top_ups.model.sharing import TARGET, share
from xlpension._top_ups.working.steps import steps_to_the_top_up


@worksheet_function(1000, 0.3, 0.09, 0.15, 21)
def AFTERTAX_ANNUITY(
    first_payment: takes.FirstPayment,
    tax_rate: takes.TaxRate,
    escalation: takes.Escalation,
    discount_rate: takes.DiscountRate,
    years: takes.Years,
) -> Floats:
    """The value after tax of a rising yearly pension, on the day of its first payment: equation (1)."""
    return aftertax_annuity(first_payment, tax_rate, escalation, discount_rate, years)


@worksheet_function(85_920, 34, 0)
def DB_VALUE(
    salary: takes.Salary,
    service: takes.Service,
    years_to_retirement: takes.YearsToRetirement,
    pension_tax_rate: takes.PensionTaxRate = ASSUMED,
    assumptions: takes.BasisAndTables = STANDARD,
    sex: takes.Sex = BLENDED,
) -> Floats:
    """The defined-benefit gratuity and pension after tax, as one sum at retirement: expression (2)."""
    transfer_value = np.zeros_like(salary)  # It has no bearing on the pension.
    member = (salary, transfer_value, service, years_to_retirement, pension_tax_rate, ASSUMED)
    return compare_rows(assumptions, *member, sex=sex).pension.db_value


@worksheet_function(85_920, 520_000, 0, 34, 0, 0.36)
def PROVIDENT_VALUE(
    salary: takes.Salary,
    transfer_value: takes.TransferValue,
    top_up: takes.TopUp,
    service: takes.Service,
    years_to_retirement: takes.YearsToRetirement,
    lump_sum_tax_rate: takes.LumpSumTaxRate = ASSUMED,
    assumptions: takes.BasisAndTables = STANDARD,
    sex: takes.Sex = BLENDED,
) -> Floats:
    """The provident fund after tax at retirement, with the top-up paid in: expression (3)."""
    member = (salary, transfer_value, service, years_to_retirement, ASSUMED, lump_sum_tax_rate)
    return compare_rows(assumptions, *member, sex=sex).fund.after_tax(top_up)


@worksheet_function(85_920, 520_000, 34, 0, 0.3, 0.36)
def UCRIT(
    salary: takes.Salary,
    transfer_value: takes.TransferValue,
    service: takes.Service,
    years_to_retirement: takes.YearsToRetirement,
    pension_tax_rate: takes.PensionTaxRate = ASSUMED,
    lump_sum_tax_rate: takes.LumpSumTaxRate = ASSUMED,
    target: takes.Target = IN_FULL,
    assumptions: takes.BasisAndTables = STANDARD,
    sex: takes.Sex = BLENDED,
) -> Floats:
    """The top-up that brings the fund to the target share of the pension given up, or 0 if none is needed.
    It is not rounded."""
    member = (salary, transfer_value, service, years_to_retirement, pension_tax_rate, lump_sum_tax_rate)
    return exact_top_ups(as_members(assumptions, *member, sex=sex), assumptions, target)


@worksheet_function(85_920, 384_300, 37, 8, 0.9, 0.3, 0.36)
def UCRIT_AT_CONFIDENCE(
    salary: takes.Salary,
    transfer_value: takes.TransferValue,
    service: takes.Service,
    years_to_retirement: takes.YearsToRetirement,
    confidence: takes.Confidence,
    pension_tax_rate: takes.PensionTaxRate = ASSUMED,
    lump_sum_tax_rate: takes.LumpSumTaxRate = ASSUMED,
    target: takes.Target = IN_FULL,
    assumptions: takes.BasisAndTables = STANDARD,
    sex: takes.Sex = BLENDED,
) -> Floats:
    """The top-up that reaches the target in this share of simulated markets. It is not rounded."""
    member = (salary, transfer_value, service, years_to_retirement, pension_tax_rate, lump_sum_tax_rate)
    members = as_members(assumptions, *member, sex=sex)
    top_ups = np.empty_like(salary)
    # The model takes one confidence at a time.
    for one_confidence in np.unique(confidence).tolist():
        rows = confidence == one_confidence
        top_ups[rows] = compare(members[rows], assumptions, one_confidence).exact_top_up(target[rows])
    return top_ups


@worksheet_function(85_920, 384_300, 207_000, 37, 8, 0.3, 0.36)
def TOP_UP_CHANCE(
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
    """The share of simulated markets in which the fund with this top-up reaches the target."""
    member = (salary, transfer_value, service, years_to_retirement, pension_tax_rate, lump_sum_tax_rate)
    comparison = compare_rows(assumptions, *member, sex=sex)
    return comparison.chance(target, comparison.split(top_up))


@worksheet_function(100_000, 85_920, 520_000, 34, 0, 0.3, 0.36, row_by_row=False)
def AFFORDABLE_LEVEL(
    budget: takes.Budget,
    salary: takes.Salary,
    transfer_value: takes.TransferValue,
    service: takes.Service,
    years_to_retirement: takes.YearsToRetirement,
    pension_tax_rate: takes.PensionTaxRate = ASSUMED,
    lump_sum_tax_rate: takes.LumpSumTaxRate = ASSUMED,
    assumptions: takes.BasisAndTables = STANDARD,
    sex: takes.Sex = BLENDED,
) -> float:
    """The highest common target, up to 200%, at which all the members' top-ups, in whole cents, fit the
    budget."""
    refuse_no_members(salary)
    member = (salary, transfer_value, service, years_to_retirement, pension_tax_rate, lump_sum_tax_rate)
    comparison = compare_rows(assumptions, *member, sex=sex)
    return float(share(comparison, TARGET.high, budget).level)


@worksheet_function(85_920, 520_000, 100_000, 34, 0, 0.3, 0.36)
def LEVEL_REACHED(
    salary: takes.Salary,
    transfer_value: takes.TransferValue,
    top_up: takes.TopUp,
    service: takes.Service,
    years_to_retirement: takes.YearsToRetirement,
    pension_tax_rate: takes.PensionTaxRate = ASSUMED,
    lump_sum_tax_rate: takes.LumpSumTaxRate = ASSUMED,
    assumptions: takes.BasisAndTables = STANDARD,
    sex: takes.Sex = BLENDED,
) -> Floats:
    """The fund with this top-up, as a share of the pension given up, both after tax."""
    member = (salary, transfer_value, service, years_to_retirement, pension_tax_rate, lump_sum_tax_rate)
    return compare_rows(assumptions, *member, sex=sex).level_with(top_up)


@worksheet_function(85_920, 384_300, 37, 8, 0.3, 0.36, row_by_row=False)
def MEMBER_WORKING(
    salary: takes.Salary,
    transfer_value: takes.TransferValue,
    service: takes.Service,
    years_to_retirement: takes.YearsToRetirement,
    pension_tax_rate: takes.PensionTaxRate = ASSUMED,
    lump_sum_tax_rate: takes.LumpSumTaxRate = ASSUMED,
    target: takes.Target = IN_FULL,
    assumptions: takes.BasisAndTables = STANDARD,
    sex: takes.Sex = BLENDED,
) -> list[list[object]] | str:
    """One member's working as a table of step, value and formula. The last row is UCRIT."""
    if not salary.size:
        return ""
    if salary.size > 1:
        raise InputError(f"The ranges hold {salary.size:,} members. Give one member's cells.")
    member = (salary, transfer_value, service, years_to_retirement, pension_tax_rate, lump_sum_tax_rate)
    working = steps_to_the_top_up(compare_rows(assumptions, *member, sex=sex), target)
    return [[step.heading, step.values[0], step.subheading] for step in working]


@worksheet_function("high", row_by_row=False)
def BASIS_TABLE(assumptions: takes.BasisToList = STANDARD) -> list[list[object]]:
    """A basis as two columns of names and values that any function accepts: the paper's 16, and any others
    that it sets."""
    return [[name, value] for name, value in assumptions.values().items()]
