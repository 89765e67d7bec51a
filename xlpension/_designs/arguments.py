"""The arguments of the worksheet functions: how each is read from cells, its help, and what a blank means."""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from xlpension._actuarial.life_annuity import AGE
from xlpension._actuarial.life_table import Mortality
from xlpension._base.arrays import Floats
from xlpension._base.examples import DESIGNS_LIFE_TABLE
from xlpension._base.quantity import AMOUNT, GROWTH, Choice, Quantity
from xlpension._designs.inputs import MODEL
from xlpension._designs.inputs.salaries import SALARY
from xlpension._designs.model import fixed_rates
from xlpension._designs.model.assumptions import DEFINITIONS, Assumptions
from xlpension._designs.model.costs import COST_STATISTICS
from xlpension._designs.model.outcomes import DESIGNS, STATISTICS
from xlpension._excel.kinds import BLANK_IS_ZERO, Cells, PerRow, a_table, assumptions_of, one_value, typed_in
from xlpension._excel.life_tables import TABLE_HELP, a_life_table
from xlpension._inputs.cells import Grid
from xlpension._inputs.settings.settled import Settled
from xlpension._inputs.tables.life_tables import named_mortality

PAPER = Settled(Assumptions())
DEFAULT_TABLE = named_mortality(DESIGNS_LIFE_TABLE)
# An argument that is read row by row has an array for its default.
MEDIAN = np.array("median")
PRICES = np.array("prices")
ONE = np.array(1.0)
ENTRY_AGE = np.array(fixed_rates.ENTRY_AGE)
RETIREMENT_AGE = np.array(fixed_rates.RETIREMENT_AGE)
REAL_RETURN = np.array(fixed_rates.REAL_RETURN)
REAL_GROWTH = np.array(fixed_rates.REAL_SALARY_GROWTH)
ANNUITY_INTEREST = np.array(fixed_rates.ANNUITY_INTEREST)
STATE_RETURN = np.array(fixed_rates.STATE_REAL_RETURN)
STATE_INFLATION = np.array(fixed_rates.STATE_INFLATION)


def _optional(definition: Quantity | Choice, default: NDArray[Any]) -> PerRow:
    """An argument that may be left blank, whose help shows the default."""
    return typed_in(definition, definition.show(default.item()))


def _rate(name: str, help: str) -> Quantity:
    return Quantity(name, "", "", "rate", *GROWTH).means(help)


_STATISTIC = Choice("statistic", "", STATISTICS).means(
    "median, mean, standard deviation, lower or upper (the 90% interval), or shortfall chance."
)
_FIGURE = Choice("figure", "", COST_STATISTICS).means(
    "median, mean, standard deviation, lower, upper, shortfall chance (that it costs more than is paid in), "
    "guarantee called (a chance), or the provider's charges or surplus."
)
_INDEXATION = Choice("indexation", "", tuple(fixed_rates.INDEXATIONS)).means(
    "none, prices, salaries (2% over prices) or economy (4% over prices)."
)
_ON_DEATH = Choice("on_death", "", ("returned", "kept")).means(
    "returned if a member's reserve is paid out on death, or kept if it stays in the fund."
)

Salary = Annotated[Floats, PerRow(SALARY)]
Design = Annotated[Cells, PerRow(Choice("design", "", DESIGNS).means(f"One of {', '.join(DESIGNS)}."))]
Statistic = Annotated[Cells, _optional(_STATISTIC, MEDIAN)]
Figure = Annotated[Cells, _optional(_FIGURE, MEDIAN)]
_BASIS_HELP = (
    "Two columns of names and values. If blank, the paper's scheme, in our calibration of its markets."
)
Basis = Annotated[Settled[Assumptions], assumptions_of(MODEL, _BASIS_HELP)]
Curve = Annotated[
    Grid | None,
    a_table("curve", "Two columns: terms in years, and zero-coupon yields. If blank, the assumed curve."),
]
Scenarios = Annotated[
    Grid | None,
    a_table("scenarios", "Your provider's monthly scenarios, under headings. If blank, we generate them."),
]
Table = Annotated[
    Mortality,
    a_life_table(
        "mortality", f"{TABLE_HELP} If blank, {DESIGNS_LIFE_TABLE}. Two sexes are blended with 40% men."
    ),
]
ContributionRate = Annotated[
    Floats, PerRow(DEFINITIONS["contribution_rate"].means("Share of salary paid in."))
]
AccrualRate = Annotated[
    Floats, PerRow(DEFINITIONS["accrual_rate"].means("Share of final salary for each year."))
]
EntryAge = Annotated[Floats, _optional(replace(AGE, name="entry_age").means("Age on joining."), ENTRY_AGE)]
RetirementAge = Annotated[
    Floats, _optional(replace(AGE, name="retirement_age").means("Age at retirement."), RETIREMENT_AGE)
]
RealReturn = Annotated[
    Floats, _optional(_rate("real_return", "Yearly return over inflation, after any margin."), REAL_RETURN)
]
RealGrowth = Annotated[
    Floats, _optional(_rate("real_salary_growth", "Yearly rise in salary, over inflation."), REAL_GROWTH)
]
AnnuityInterest = Annotated[
    Floats,
    _optional(
        _rate("annuity_interest", "Yearly interest in the annuity, net of pension increases."),
        ANNUITY_INTEREST,
    ),
]
OnDeath = Annotated[str, one_value(_ON_DEATH, "returned")]
SalaryGrowth = Annotated[Floats, PerRow(_rate("salary_growth", "Yearly rise in salary."))]
Years = Annotated[
    Floats, PerRow(Quantity("years", "", "", "whole", 0, 100).means("The number of rises before retirement."))
]
Averaged = Annotated[
    Floats,
    _optional(
        Quantity("averaged_years", "", "", "whole", 1, 101).means("How many last salaries are averaged."), ONE
    ),
]
Deflator = Annotated[
    Floats,
    typed_in(_rate("inflation", "Turns the result into today's money."), "no inflation is taken out"),
]
Revaluation = Annotated[
    Floats, _optional(_rate("revaluation", "Yearly rise given to each past salary."), BLANK_IS_ZERO)
]
MonthlyPension = Annotated[
    Floats, PerRow(Quantity("monthly_pension", "", "", "amount", *AMOUNT).means("The first monthly payment."))
]
Indexation = Annotated[Cells, _optional(_INDEXATION, PRICES)]
StateReturn = Annotated[
    Floats,
    _optional(_rate("real_return", "For a state pension: over inflation, after expenses."), STATE_RETURN),
]
StateInflation = Annotated[
    Floats, _optional(_rate("inflation", "For a state pension: the rise in prices."), STATE_INFLATION)
]
