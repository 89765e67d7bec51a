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
    """`fault` words it for one of the rows that are `broken`, counted flat."""

    field: str
    broken: NDArray[np.bool_]
    fault: Callable[[int], str]

    def faults(self) -> dict[int, str]:
        return {at: self.fault(at) for at in np.flatnonzero(self.broken).tolist()}


class BadRows(InputError):
    """`faults` holds the first fault of each bad row, so that a worksheet can still answer the others."""

    def __init__(self, faults: Mapping[int, tuple[str, str]], is_array: bool) -> None:
        super().__init__(
            *(f"{field}{f'[{at}]' * is_array}: {fault}" for at, (field, fault) in sorted(faults.items()))
        )
        self.faults = faults


def enforce(*rules: Rule) -> None:
    faults = {at: (rule.field, fault) for rule in reversed(rules) for at, fault in rule.faults().items()}
    if faults:
        raise BadRows(faults, any(rule.broken.ndim for rule in rules))


def above(field: str, later: Floats, other: str, earlier: Floats, or_equal: bool = False) -> Rule:
    words = "is below" if or_equal else "is not above"
    return Rule(
        field,
        later < earlier if or_equal else later <= earlier,
        lambda at: f"{later.flat[at]:g} {words} the {other} of {earlier.flat[at]:g}. Check both.",
    )


def in_table(field: str, age: Floats, table: LifeTable, applies: NDArray[np.bool_] | bool = True) -> Rule:
    outside = ((age < table.first_age) | (age >= table.last_age + 1)) & applies
    cure = f"which has ages {table.first_age} to {table.last_age}. Check it, or use another table."
    ages = np.broadcast_to(age, outside.shape)
    return Rule(field, outside, lambda at: f"{ages.flat[at]:g} is outside the life table, {cure}")


def reached(field: str, age: Floats, table: LifeTable, applies: NDArray[np.bool_] | bool = True) -> Rule:
    """A table that stops short of the end of life cannot say who lives to a later `age`."""
    return Rule(
        field,
        (age > table.last_age + 1) & applies & (not table.is_whole_life),
        lambda _: (
            f"this needs ages past {table.last_age}, where the life table stops. Give the later ages, or "
            "end the table with a qx of 1."
        ),
    )
