"""Check the arguments of the array functions and bring them to one shape."""

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings, InputError
from xlpension._base.quantity import Quantity
from xlpension._inputs.cells.numbers import column_habit, column_numbers

Index = tuple[int, ...]


def read_array(quantity: Quantity, given: object, optional: bool) -> tuple[Floats, dict[Index, str]]:
    """The numbers, with NaN for a blank or bad cell, and the fault of each bad one."""
    # np.asarray would read True as 1 in a list of numbers, so a list's cells are told apart by type.
    is_numeric = getattr(getattr(given, "dtype", None), "kind", "O") in "iuf"
    cells = np.asarray(given, dtype=None if is_numeric else object)
    if is_numeric and np.all(quantity.allows(cells)):
        return cells.astype(np.float64), {}
    flat = cells.ravel().tolist()
    numbers, faults = column_numbers(flat, quantity, lambda: column_habit(flat), optional)
    places = (tuple(map(int, np.unravel_index(at, cells.shape))) for at in faults)
    return numbers.reshape(cells.shape), dict(zip(places, faults.values(), strict=True))


class Arguments:
    """Reads arguments one by one, then refuses them all together."""

    def __init__(self) -> None:
        self.findings = Findings()
        self._arrays: dict[str, Floats] = {}

    def add(self, quantity: Quantity, given: object, optional: bool = False) -> None:
        """A blank in an optional argument becomes NaN."""
        self._arrays[quantity.name], faults = read_array(quantity, given, optional)
        self.findings.problems.extend(
            f"{quantity.name}{list(index) if index else ''}: {fault}" for index, fault in faults.items()
        )

    def checked(self, spread: bool = True) -> dict[str, Floats]:
        """Without `spread`, each keeps its own shape, so that one number for all costs nothing."""
        self.findings.raise_problems()
        try:
            alike = np.broadcast_arrays(*self._arrays.values())
        except ValueError:
            shapes = ", ".join(f"{name} {array.shape}" for name, array in self._arrays.items() if array.ndim)
            raise InputError(
                f"The arguments differ in shape: {shapes}. Give each one value a member, or one for all."
            ) from None
        return dict(zip(self._arrays, alike, strict=True)) if spread else self._arrays
