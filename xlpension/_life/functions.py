"""The worksheet functions for life tables and life annuities."""

import numpy as np

from xlpension._actuarial.commutation import commutation
from xlpension._actuarial.life_annuity import Annuity
from xlpension._actuarial.mortality_assumptions import MortalityAssumptions
from xlpension._arrays import Floats
from xlpension._excel import life_arguments as takes
from xlpension._excel.functions import worksheet_function
from xlpension._excel.kinds import Table
from xlpension._excel.life_arguments import FOR_LIFE, NONE, NOT_GIVEN, SULT
from xlpension._inputs.life_arguments import (
    checked_annuity,
    checked_expectancy,
    checked_survival,
    from_first_age,
)

UNADJUSTED = MortalityAssumptions()


@worksheet_function(65, 0.05)
def LIFE_ANNUITY(
    age: takes.Age,
    interest: takes.Interest,
    mortality: takes.Table = SULT,
    term: takes.Term = FOR_LIFE,
    deferred: takes.Deferred = NONE,
    escalation: takes.Escalation = NONE,
    guarantee: takes.Guarantee = NONE,
    payments_per_year: takes.Payments = 1,
    timing: takes.Timing = "advance",
    spouse_share: takes.SpouseShare = NONE,
    spouse_age: takes.SpouseAge = NOT_GIVEN,
    spouse_mortality: takes.SpouseTable = None,
) -> Floats:
    """The present value of a life annuity that starts at 1 a year."""
    spouse = UNADJUSTED.table(spouse_mortality) if spouse_mortality else None
    annuity = Annuity(UNADJUSTED.table(mortality), timing, payments_per_year, spouse)
    rising = {"term": term, "deferred": deferred, "escalation": escalation, "guarantee": guarantee}
    return checked_annuity(annuity, age, interest, **rising, spouse_share=spouse_share, spouse_age=spouse_age)


@worksheet_function(40, 25)
def SURVIVAL(age: takes.Age, years: takes.Years, mortality: takes.Table = SULT) -> Floats:
    """The chance of living so many more years."""
    return checked_survival(UNADJUSTED.table(mortality), age, years)


@worksheet_function(60, "kenya-female")
def LIFE_EXPECTANCY(age: takes.Age, mortality: takes.Table = SULT, kind: takes.Kind = "complete") -> Floats:
    """The mean number of years still to be lived."""
    return checked_expectancy(UNADJUSTED.table(mortality), age, kind == "curtate")


@worksheet_function(0.05, "sult", 20, row_by_row=False)
def COMMUTATION_TABLE(
    interest: takes.OneInterest, mortality: takes.Table = SULT, first_age: takes.FirstAge = None
) -> Table:
    """A table of age, qx, lx, dx, Dx, Nx, Sx, Cx, Mx, Rx, and the mid-year Dbarx and Nbarx."""
    columns = commutation(from_first_age(UNADJUSTED.table(mortality), first_age), interest)
    return [list(columns), *np.column_stack(list(columns.values())).tolist()]


@worksheet_function("kenya", 0.4, row_by_row=False)
def LIFE_TABLE(
    mortality: takes.Table = SULT,
    male_share: takes.MaleShare = UNADJUSTED.male_share,
    mortality_scale: takes.MortalityScale = UNADJUSTED.mortality_scale,
    age_rating: takes.AgeRating = UNADJUSTED.age_rating,
) -> Table:
    """A life table blended, scaled and rated, as two columns of age and qx that any function accepts."""
    adjusted = MortalityAssumptions(
        male_share=male_share, mortality_scale=mortality_scale, age_rating=age_rating
    )
    table = adjusted.table(mortality)
    return [["age", "qx"], *np.column_stack([table.ages, table.qx]).tolist()]
