"""The arguments of the top-up model's worksheet functions."""

from typing import Annotated

import numpy as np

from xlpension._actuarial.tax import TaxTable
from xlpension._arrays import Floats
from xlpension._conversion.assumptions import Assumptions
from xlpension._conversion.fund import TOP_UP
from xlpension._conversion.members import MEMBER_QUANTITIES, OFFERED, Members
from xlpension._conversion.pension import ANNUITY_QUANTITIES
from xlpension._conversion.sharing import BUDGET, CONFIDENCE, TARGET, Comparison, compare
from xlpension._errors import InputError
from xlpension._excel.kinds import PerRow, Whole, as_grid, one_value, read_assumptions
from xlpension._inputs.basis import settle_basis
from xlpension._inputs.named_bases import DEFAULT_BASIS
from xlpension._inputs.names import TOP_UP_MODEL
from xlpension._inputs.tax_table import default_tax_table, read_tax_table

# What a blank optional argument stands for.
ASSUMED = NO_OFFER = np.array(np.nan)
IN_FULL = np.array(1.0)
STANDARD = Assumptions()
TABLE_OF_1997 = default_tax_table()


def as_members(*member: Floats) -> Members:
    salary, transfer_value, service, years, pension_tax, lump_sum_tax = member
    return Members(salary, transfer_value, service, years, pension_tax, lump_sum_tax, haas=ASSUMED)


def compare_rows(assumptions: Assumptions, *member: Floats) -> Comparison:
    return compare(as_members(*member), assumptions)


def refuse_no_members(salary: Floats) -> None:
    if not salary.size:
        raise InputError("salary: every row is blank. Give at least one member.")


def _read_assumptions(given: object) -> Assumptions:
    return read_assumptions(given, TOP_UP_MODEL, settle_basis).assumptions


def _read_bands(given: object) -> TaxTable:
    return read_tax_table(as_grid(given, "tax_table"))


def _own_rate(name: str) -> PerRow:
    return PerRow(MEMBER_QUANTITIES[name], f"the assumption {name}", is_data=False)


FirstPayment = Annotated[Floats, PerRow(ANNUITY_QUANTITIES["first_payment"])]
TaxRate = Annotated[Floats, PerRow(ANNUITY_QUANTITIES["tax_rate"])]
Escalation = Annotated[Floats, PerRow(ANNUITY_QUANTITIES["escalation"])]
DiscountRate = Annotated[Floats, PerRow(ANNUITY_QUANTITIES["discount_rate"])]
Years = Annotated[Floats, PerRow(ANNUITY_QUANTITIES["years"])]
Salary = Annotated[Floats, PerRow(MEMBER_QUANTITIES["salary"])]
TransferValue = Annotated[Floats, PerRow(MEMBER_QUANTITIES["transfer_value"])]
Service = Annotated[Floats, PerRow(MEMBER_QUANTITIES["service"])]
YearsToRetirement = Annotated[Floats, PerRow(MEMBER_QUANTITIES["years_to_retirement"])]
PensionTaxRate = Annotated[Floats, _own_rate("pension_tax_rate")]
LumpSumTaxRate = Annotated[Floats, _own_rate("lump_sum_tax_rate")]
TopUp = Annotated[Floats, PerRow(TOP_UP, is_data=False)]
Target = Annotated[Floats, PerRow(TARGET, "100%", is_data=False)]
Budget = Annotated[float, one_value(BUDGET)]
Confidence = Annotated[Floats, PerRow(CONFIDENCE, is_data=False)]
OneTarget = Annotated[float, one_value(TARGET, "100%")]
OptionalBudget = Annotated[float | None, one_value(BUDGET, "there is no limit")]
Offered = Annotated[Floats, PerRow(OFFERED, "there is no offer", is_data=False)]
Bands = Annotated[
    TaxTable,
    Whole(
        "Two columns: the income at which each band starts, from 0, and its rate. If blank, South Africa's "
        "for 1996/97.",
        _read_bands,
    ),
]
Basis = Annotated[
    Assumptions,
    Whole(
        f"The name of a basis, or two columns of names and values. If blank, {DEFAULT_BASIS}: "
        "South Africa in 1995.",
        _read_assumptions,
    ),
]
AnyCell = Annotated[object, Whole("A cell that shows an error.", lambda given: np.ravel(given).item(0))]
