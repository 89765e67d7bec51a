"""Checks that set one value of a row against another, for files, cells and arrays alike."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlpension._actuarial.life_table import LifeTable
from xlpension._base.arrays import Floats
from xlpension._base.errors import InputError


@dataclass(frozen=True)
class Rule:
    """One check of a field, already applied to every row.

    `broken` marks the rows that fail. `fault` gives the message for one of them, from its position in the
    flattened array.
    """

    field: str
    broken: NDArray[np.bool_]
    fault: Callable[[int], str]

    def faults(self) -> dict[int, str]:
        """The message for each row that fails, by its position."""
        return {position: self.fault(position) for position in np.flatnonzero(self.broken).tolist()}


class BadRows(InputError):
    """Some rows break a rule.

    `faults` holds the field and the message of each bad row's first fault, by the row's position, so that a
    worksheet function can still answer for the other rows.
    """

    def __init__(self, faults: Mapping[int, tuple[str, str]], is_array: bool) -> None:
        problems = []
        for position, (field, fault) in sorted(faults.items()):
            place = f"{field}[{position}]" if is_array else field
            problems.append(f"{place}: {fault}")
        super().__init__(*problems)
        self.faults = faults


def enforce(*rules: Rule) -> None:
    """Raise BadRows if any row breaks a rule. A row that breaks several is told of the first."""
    faults = {}
    # The rules are taken last to first, so that an earlier one's fault replaces a later one's.
    for rule in reversed(rules):
        for position, fault in rule.faults().items():
            faults[position] = (rule.field, fault)
    if faults:
        raise BadRows(faults, is_array=any(rule.broken.ndim for rule in rules))


def above(field: str, later: Floats, other: str, earlier: Floats, or_equal: bool = False) -> Rule:
    """The rule that `field`, whose values are `later`, is above `other`, whose values are `earlier`."""
    words = "is below" if or_equal else "is not above"

    def fault(position: int) -> str:
        return f"{later.flat[position]:g} {words} the {other} of {earlier.flat[position]:g}. Check both."

    return Rule(field, later < earlier if or_equal else later <= earlier, fault)


def in_table(field: str, age: Floats, table: LifeTable, applies: NDArray[np.bool_] | bool = True) -> Rule:
    """The rule that the life table has a rate for `age`, in the rows to which it `applies`."""
    outside = ((age < table.first_age) | (age >= table.last_age + 1)) & applies
    ages = np.broadcast_to(age, outside.shape)

    def fault(position: int) -> str:
        return (
            f"{ages.flat[position]:g} is outside the life table, which has ages {table.first_age} to "
            f"{table.last_age}. Check it, or use another table."
        )

    return Rule(field, outside, fault)


def reached(field: str, age: Floats, table: LifeTable, applies: NDArray[np.bool_] | bool = True) -> Rule:
    """The rule that the life table can say who lives to `age`, in the rows to which it `applies`.

    A table that runs to the end of life always can. One that stops short cannot for any later age.
    """
    return Rule(
        field,
        (age > table.last_age + 1) & applies & (not table.is_whole_life),
        lambda _: (
            f"this needs ages past {table.last_age}, where the life table stops. Give the later ages, or "
            "end the table with a qx of 1."
        ),
    )
