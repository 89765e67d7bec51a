"""The arguments of the worksheet functions for life tables and for funding."""

from dataclasses import replace
from functools import partial
from typing import Annotated

import numpy as np

from xlpension._actuarial.life_table import Mortality
from xlpension._actuarial.mortality_assumptions import OWN_TABLE, TABLE_NAMES, MortalityAssumptions
from xlpension._arrays import Floats
from xlpension._errors import Findings, InputError
from xlpension._excel.kinds import PerRow, Whole, as_cells, as_grid, one_value, read_assumptions
from xlpension._funding.assumptions import DEFINITIONS, AirtimeAssumptions
from xlpension._inputs import life_arguments as life
from xlpension._inputs.life_tables import named_mortality, read_mortality
from xlpension._inputs.names import AIRTIME
from xlpension._inputs.numbers import read_value
from xlpension._inputs.settled import Settled, settle
from xlpension._quantity import AMOUNT, GROWTH, Choice, Quantity

SULT = named_mortality("sult")
MADE_UP = Settled(AirtimeAssumptions())
NONE, FOR_LIFE, NOT_GIVEN = np.array(0.0), np.array(np.inf), np.array(np.nan)
_TABLES = Choice("mortality", "Life table", TABLE_NAMES, "")
TABLE_HELP = f"A range of age and qx, or one of {', '.join(TABLE_NAMES)}."


def a_life_table(name: str, help: str) -> Whole:
    def read(given: object) -> Mortality:
        if (cells := as_cells(given)).size == 1:
            return named_mortality(read_value(cells.item(), _TABLES, name))
        return read_mortality(as_grid(given, name), Findings())

    return Whole(help, read)


def table_in_force(basis: MortalityAssumptions, given: Mortality | None) -> Mortality:
    if given is None and basis.mortality == OWN_TABLE:
        raise InputError("mortality: the assumptions say own. Give that table's range here.")
    return given or named_mortality(basis.mortality)


def _optional(quantity: Quantity, if_blank: str) -> PerRow:
    return PerRow(quantity, if_blank, is_data=False)


def _amount(name: str, help: str) -> PerRow:
    return PerRow(Quantity(name, "", "", "amount", *AMOUNT, help))


_PENSION_ANNUITY = Quantity(
    "pension_annuity", "", "", "number", 0, 200, "The price at retirement of 1 a year of pension."
)
_DENOMINATOR = Quantity("accrual_denominator", "", "A", "number", 5, 2000, "60 for a pension of sixtieths.")
_KINDS = Choice("kind", "", ("complete", "curtate"), "complete, or curtate for whole years only.")

Age = Annotated[Floats, PerRow(life.AGE)]
Years = Annotated[Floats, PerRow(life.YEARS)]
Interest = Annotated[Floats, PerRow(life.INTEREST)]
OneInterest = Annotated[float, one_value(life.INTEREST)]
Term = Annotated[Floats, _optional(life.TERM, "it is for life")]
Deferred = Annotated[Floats, _optional(life.DEFERRED, "0")]
Escalation = Annotated[Floats, _optional(life.ESCALATION, "0")]
Guarantee = Annotated[Floats, _optional(life.GUARANTEE, "0")]
SpouseShare = Annotated[Floats, _optional(life.SPOUSE_SHARE, "0")]
SpouseAge = Annotated[Floats, _optional(life.SPOUSE_AGE, "")]
Payments = Annotated[int, one_value(life.PAYMENTS, "1")]
Timing = Annotated[str, one_value(life.TIMING, "advance")]
Kind = Annotated[str, one_value(_KINDS, "complete")]
FirstAge = Annotated[int | None, one_value(life.FIRST_AGE, "the table's first")]
MaleShare = Annotated[float, one_value(DEFINITIONS["male_share"], "50%")]
MortalityScale = Annotated[float, one_value(DEFINITIONS["mortality_scale"], "100%")]
AgeRating = Annotated[int, one_value(DEFINITIONS["age_rating"], "0")]
Table = Annotated[Mortality, a_life_table("mortality", f"{TABLE_HELP} If blank, sult.")]
SpouseTable = Annotated[
    Mortality | None, a_life_table("spouse_mortality", "The spouse's. If blank, the member's.")
]

WholeAge = Annotated[
    Floats, PerRow(replace(DEFINITIONS["age"], help="Age now. It is whole, except in equation (2)."))
]
ExactAge = Annotated[Floats, PerRow(replace(life.AGE, help="Age now. It is whole, except in equation (2)."))]
BenefitAge = Annotated[Floats, PerRow(DEFINITIONS["benefit_age"], is_data=False)]
EntryAge = Annotated[Floats, PerRow(replace(life.AGE, name="entry_age", help="Age on joining, E."))]
RetirementAge = Annotated[
    Floats, PerRow(replace(life.AGE, name="retirement_age", help="Age at retirement, R."))
]
Denominator = Annotated[Floats, PerRow(_DENOMINATOR, is_data=False)]
SalaryGrowth = Annotated[
    Floats,
    PerRow(Quantity("salary_growth", "", "e", "rate", *GROWTH, "Yearly rise in salary."), is_data=False),
]
PensionAnnuity = Annotated[Floats, PerRow(_PENSION_ANNUITY, is_data=False)]
OwnPensionAnnuity = Annotated[Floats, _optional(_PENSION_ANNUITY, "a level life annuity, monthly in advance")]
EarningsTiming = Annotated[
    str, one_value(replace(life.TIMING, help=f"Of each year's earnings: {life.TIMING.help}"), "arrears")
]
Salary = Annotated[Floats, _amount("salary", "Yearly salary now.")]
Force = Annotated[
    Floats, PerRow(Quantity("force", "", "", "rate", -0.7, 0.7, "Force of interest for each unit of time."))
]
Periods = Annotated[
    Floats, PerRow(Quantity("periods", "", "t", "number", 0, 100_000, "How many such units of time."))
]
DailySaving = Annotated[Floats, _amount("daily_saving", "What is saved each day, C.")]
YearlySaving = Annotated[Floats, _amount("yearly_saving", "What is saved in a year, CCY.")]
MonthlyPension = Annotated[Floats, _amount("monthly_pension", "The pension wanted, in today's money.")]
DailyAirtime = Annotated[Floats, PerRow(DEFINITIONS["daily_airtime"])]
SavingShare = Annotated[Floats, PerRow(DEFINITIONS["saving_share"], is_data=False)]
Basis = Annotated[
    Settled[AirtimeAssumptions],
    Whole(
        "Two columns of names and values. If blank, made-up rates: a return of 8%, interest of 5%, and "
        "growth and inflation of 4%.",
        partial(read_assumptions, model=AIRTIME, settle=partial(settle, AirtimeAssumptions, AIRTIME)),
    ),
]
TableOverAssumed = Annotated[
    Mortality | None, a_life_table("mortality", f"{TABLE_HELP} If blank, as assumed.")
]
