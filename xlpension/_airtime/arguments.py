"""The arguments of the worksheet functions."""

from dataclasses import replace
from typing import Annotated

from xlpension._actuarial.life_annuity import AGE, TIMING
from xlpension._airtime.inputs import MODEL
from xlpension._airtime.model.assumptions import DEFINITIONS, Assumptions
from xlpension._base.arrays import Floats
from xlpension._base.quantity import AMOUNT, GROWTH, Quantity
from xlpension._excel.kinds import PerRow, assumptions_of, one_value, typed_in
from xlpension._inputs.settings.settled import Settled

# What the functions assume when they are given no assumptions.
MADE_UP = Settled(Assumptions())


def _amount(name: str, help: str) -> PerRow:
    return PerRow(Quantity(name, "", "", "amount", *AMOUNT).means(help))


_PENSION_ANNUITY = Quantity("pension_annuity", "", "", "number", 0, 200).means(
    "The price at retirement of 1 a year of pension."
)
_DENOMINATOR = Quantity("accrual_denominator", "", "A", "number", 5, 2000).means(
    "60 for a pension of sixtieths."
)


WholeAge = Annotated[
    Floats, PerRow(DEFINITIONS["age"].means("Age now. It is whole, except in equation (2)."))
]
ExactAge = Annotated[Floats, PerRow(AGE.means("Age now. It is whole, except in equation (2)."))]
BenefitAge = Annotated[Floats, typed_in(DEFINITIONS["benefit_age"])]
EntryAge = Annotated[Floats, PerRow(replace(AGE, name="entry_age").means("Age on joining, E."))]
RetirementAge = Annotated[Floats, PerRow(replace(AGE, name="retirement_age").means("Age at retirement, R."))]
Denominator = Annotated[Floats, typed_in(_DENOMINATOR)]
SalaryGrowth = Annotated[
    Floats,
    typed_in(Quantity("salary_growth", "", "e", "rate", *GROWTH).means("Yearly rise in salary.")),
]
PensionAnnuity = Annotated[Floats, typed_in(_PENSION_ANNUITY)]
OwnPensionAnnuity = Annotated[Floats, typed_in(_PENSION_ANNUITY, "a level life annuity, monthly in advance")]
EarningsTiming = Annotated[str, one_value(TIMING.means(f"Of each year's earnings: {TIMING.help}"), "arrears")]
Salary = Annotated[Floats, _amount("salary", "Yearly salary now.")]
Force = Annotated[
    Floats,
    PerRow(Quantity("force", "", "", "rate", -0.7, 0.7).means("Force of interest for each unit of time.")),
]
Periods = Annotated[
    Floats, PerRow(Quantity("periods", "", "t", "number", 0, 100_000).means("How many such units of time."))
]
DailySaving = Annotated[Floats, _amount("daily_saving", "What is saved each day, C.")]
YearlySaving = Annotated[Floats, _amount("yearly_saving", "What is saved in a year, CCY.")]
MonthlyPension = Annotated[Floats, _amount("monthly_pension", "The pension wanted, in today's money.")]
DailyAirtime = Annotated[Floats, PerRow(DEFINITIONS["daily_airtime"])]
SavingShare = Annotated[Floats, typed_in(DEFINITIONS["saving_share"])]
_BASIS_HELP = (
    "Two columns of names and values. If blank, made-up rates: a return of 8%, interest of 5%, and growth "
    "and inflation of 4%."
)
Basis = Annotated[Settled[Assumptions], assumptions_of(MODEL, _BASIS_HELP)]
