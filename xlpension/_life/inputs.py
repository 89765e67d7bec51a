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
    enforce(in_table("age", age, table), reached("years", age + years, table))
    return table.survival(age, years)


def checked_expectancy(table: LifeTable, age: Floats, curtate: bool) -> Floats:
    enforce(in_table("age", age, table), reached("age", age + np.inf, table))
    return life_expectancy(table, age, curtate)


def checked_annuity(annuity: Annuity, age: Floats, interest: Floats, **terms: Floats) -> Floats:
    """`terms` has every keyword of Annuity.value. A spouse's age that was not given is NaN."""
    spouse, married, spouse_age = (
        annuity.spouse_table or annuity.table,
        terms["spouse_share"] > 0,
        terms["spouse_age"],
    )
    rules = [in_table("age", age, annuity.table)]
    if not annuity.table.is_whole_life:
        rules.append(reached("age", age + terms["deferred"] + terms["term"], annuity.table))
    if married.any():
        rules += [
            Rule(
                "spouse_age", married & np.isnan(spouse_age), lambda _: "a spouse's share needs it. Give it."
            ),
            in_table("spouse_age", spouse_age, spouse, married),
            reached("spouse_age", spouse_age + terms["deferred"] + terms["term"], spouse, married),
        ]
    enforce(*rules)
    terms["spouse_age"] = np.where(married, spouse_age, 0.0) if married.any() else np.zeros(())
    return annuity.value(age, interest, **terms)


def from_first_age(table: LifeTable, first_age: int | None) -> LifeTable:
    """The part of a table that commutation columns are to cover."""
    first = np.array(table.first_age if first_age is None else first_age, dtype=np.float64)
    for rule in (in_table("first_age", first, table), reached("mortality", first + np.inf, table)):
        if rule.broken:
            raise InputError(f"{rule.field}: {rule.fault(0)}")
    return table.from_age(int(first))
