"""The arguments of survival and life annuities, and their checks, for cells and for Python alike."""

import numpy as np

from xlpension._actuarial.life_annuity import Annuity, life_expectancy
from xlpension._actuarial.life_table import OLDEST, LifeTable
from xlpension._base.arrays import Floats
from xlpension._base.errors import InputError
from xlpension._base.quantity import GROWTH, Quantity
from xlpension._inputs.cells.rules import Rule, enforce, in_table, reached

YEARS = Quantity("years", "Years", "t", "years", 0, OLDEST).means("How long the life is to survive.")
TERM = Quantity("term", "Term", "n", "years", 0, OLDEST).means("The most years for which it is paid.")
DEFERRED = Quantity("deferred", "Deferment", "", "years", 0, OLDEST).means("Years until it starts.")
ESCALATION = Quantity("escalation", "Escalation", "", "rate", *GROWTH).means(
    "Rise on each anniversary of its start."
)
GUARANTEE = Quantity("guarantee", "Guarantee", "", "whole", 0, 50).means(
    "Years from its start that are paid in any case."
)
SPOUSE_SHARE = Quantity("spouse_share", "Spouse's share", "", "rate", 0, 1).means(
    "What a surviving spouse goes on to get."
)
SPOUSE_AGE = Quantity("spouse_age", "Spouse's age", "y", "years", 0, OLDEST).means(
    "The spouse's exact age now."
)
PAYMENTS = Quantity("payments_per_year", "Payments a year", "m", "whole", 1, 52).means("12 is monthly.")
FIRST_AGE = Quantity("first_age", "First age", "", "whole", 0, OLDEST).means(
    "The age at which lx is 100,000."
)


def checked_survival(table: LifeTable, age: Floats, years: Floats) -> Floats:
    """The survival probability, after refusing any ages that the life table does not cover."""
    enforce(in_table("age", age, table), reached("years", age + years, table))
    return table.survival(age, years)


def checked_expectancy(table: LifeTable, age: Floats, curtate: bool) -> Floats:
    """The expectation of life, which needs a life table that covers every age from this one."""
    enforce(in_table("age", age, table), reached("age", age + np.inf, table))
    return life_expectancy(table, age, curtate)


def checked_annuity(
    annuity: Annuity,
    age: Floats,
    interest: Floats,
    *,
    term: Floats,
    deferred: Floats,
    escalation: Floats,
    guarantee: Floats,
    spouse_share: Floats,
    spouse_age: Floats,
) -> Floats:
    """The annuity's value, after refusing any ages that the life tables do not cover.

    A spouse's age that was not given is NaN, and the term of an annuity for life is infinite.
    """
    has_spouse = spouse_share > 0
    rules = [in_table("age", age, annuity.table)]
    if not annuity.table.is_whole_life:
        rules.append(reached("age", age + deferred + term, annuity.table))
    if has_spouse.any():
        lacks_age = has_spouse & np.isnan(spouse_age)
        rules += [
            Rule("spouse_age", lacks_age, lambda _: "a spouse's share needs it. Give it."),
            in_table("spouse_age", spouse_age, annuity.table_for_spouse, has_spouse),
            reached("spouse_age", spouse_age + deferred + term, annuity.table_for_spouse, has_spouse),
        ]
    enforce(*rules)
    # Where there is no spouse the age is not used, and one value for all keeps the distinct cases few.
    spouse_age = np.where(has_spouse, spouse_age, 0.0) if has_spouse.any() else np.zeros(())
    return annuity.value(
        age,
        interest,
        term=term,
        deferred=deferred,
        escalation=escalation,
        guarantee=guarantee,
        spouse_share=spouse_share,
        spouse_age=spouse_age,
    )


def from_first_age(table: LifeTable, first_age: int | None) -> LifeTable:
    """The part of a life table that commutation columns are to cover. It must run to the end of life."""
    age = np.array(table.first_age if first_age is None else first_age, dtype=np.float64)
    for rule in (in_table("first_age", age, table), reached("mortality", age + np.inf, table)):
        if rule.broken:
            raise InputError(f"{rule.field}: {rule.fault(0)}")
    return table.from_age(int(age))
