"""The worksheet functions for life tables and life annuities."""

import numpy as np

from xlpension._actuarial.commutation import commutation
from xlpension._actuarial.life_annuity import Annuity
from xlpension._actuarial.mortality_assumptions import MortalityAssumptions
from xlpension._base.arrays import Floats
from xlpension._base.examples import EXAMPLE_LIFE_TABLE
from xlpension._excel import life_tables
from xlpension._excel.declarations import worksheet_function
from xlpension._excel.kinds import BLANK_IS_ZERO, NOT_GIVEN, Table
from xlpension._excel.life_tables import SULT, UNADJUSTED
from xlpension._life import arguments as takes
from xlpension._life.arguments import FOR_LIFE
from xlpension._life.inputs import checked_annuity, checked_expectancy, checked_survival, from_first_age


@worksheet_function(65, 0.05)
def LIFE_ANNUITY(
    age: life_tables.Age,
    interest: life_tables.Interest,
    mortality: life_tables.Table = SULT,
    term: takes.Term = FOR_LIFE,
    deferred: takes.Deferred = BLANK_IS_ZERO,
    escalation: takes.Escalation = BLANK_IS_ZERO,
    guarantee: takes.Guarantee = BLANK_IS_ZERO,
    payments_per_year: takes.Payments = 1,
    timing: takes.Timing = "advance",
    spouse_share: takes.SpouseShare = BLANK_IS_ZERO,
    spouse_age: takes.SpouseAge = NOT_GIVEN,
    spouse_mortality: takes.SpouseTable = None,
) -> Floats:
    """The present value of a life annuity that starts at 1 a year."""
    spouse_table = UNADJUSTED.table(spouse_mortality) if spouse_mortality else None
    return checked_annuity(
        Annuity(UNADJUSTED.table(mortality), timing, payments_per_year, spouse_table),
        age,
        interest,
        term=term,
        deferred=deferred,
        escalation=escalation,
        guarantee=guarantee,
        spouse_share=spouse_share,
        spouse_age=spouse_age,
    )


@worksheet_function(40, 25)
def SURVIVAL(age: life_tables.Age, years: takes.Years, mortality: life_tables.Table = SULT) -> Floats:
    """The chance of living so many more years."""
    return checked_survival(UNADJUSTED.table(mortality), age, years)


@worksheet_function(60, f"{EXAMPLE_LIFE_TABLE}-female")
def LIFE_EXPECTANCY(
    age: life_tables.Age, mortality: life_tables.Table = SULT, kind: takes.Kind = "complete"
) -> Floats:
    """The mean number of years still to be lived."""
    return checked_expectancy(UNADJUSTED.table(mortality), age, curtate=kind == "curtate")


@worksheet_function(0.05, "sult", 20, row_by_row=False)
def COMMUTATION_TABLE(
    interest: takes.OneInterest, mortality: life_tables.Table = SULT, first_age: takes.FirstAge = None
) -> Table:
    """A table of age, qx, lx, dx, Dx, Nx, Sx, Cx, Mx, Rx, and the mid-year Dbarx and Nbarx."""
    columns = commutation(from_first_age(UNADJUSTED.table(mortality), first_age), interest)
    rows = np.column_stack(list(columns.values())).tolist()
    return [list(columns), *rows]


@worksheet_function(EXAMPLE_LIFE_TABLE, 0.4, row_by_row=False)
def LIFE_TABLE(
    mortality: life_tables.Table = SULT,
    male_share: takes.MaleShare = UNADJUSTED.male_share,
    mortality_scale: takes.MortalityScale = UNADJUSTED.mortality_scale,
    age_rating: takes.AgeRating = UNADJUSTED.age_rating,
) -> Table:
    """A life table blended, scaled and rated, as two columns of age and qx that any function accepts."""
    adjustments = MortalityAssumptions(
        male_share=male_share, mortality_scale=mortality_scale, age_rating=age_rating
    )
    table = adjustments.table(mortality)
    return [["age", "qx"], *np.column_stack([table.ages, table.qx]).tolist()]
