"""Check the arguments of the array functions and bring them to one shape."""

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings, InputError
from xlpension._base.quantity import Quantity
from xlpension._inputs.cells.numbers import column_habit, column_numbers

Index = tuple[int, ...]


def read_array(quantity: Quantity, given: object, optional: bool) -> tuple[Floats, dict[Index, str]]:
    """The numbers, with NaN for a blank or bad cell, and the fault of each bad one."""
    # NumPy's kinds i, u and f are signed integers, unsigned integers and floats.
    is_numeric = getattr(getattr(given, "dtype", None), "kind", "O") in "iuf"
    # np.asarray would read True as 1 in a list of numbers, so a list's cells keep their own types.
    cells = np.asarray(given, dtype=None if is_numeric else object)
    if is_numeric and np.all(quantity.allows(cells)):
        return cells.astype(np.float64), {}
    flat = cells.ravel().tolist()
    numbers, faults = column_numbers(flat, quantity, lambda: column_habit(flat), optional)
    indices = (tuple(map(int, np.unravel_index(position, cells.shape))) for position in faults)
    return numbers.reshape(cells.shape), dict(zip(indices, faults.values(), strict=True))


class Arguments:
    """Reads arguments one by one, then refuses them all together."""

    def __init__(self) -> None:
        self.findings = Findings()
        self._arrays: dict[str, Floats] = {}

    def add(self, quantity: Quantity, given: object, optional: bool = False) -> None:
        """Read one argument, and keep its faults for later. A blank in an `optional` one becomes NaN."""
        numbers, faults = read_array(quantity, given, optional)
        self._arrays[quantity.name] = numbers
        for index, fault in faults.items():
            place = f"{quantity.name}{list(index)}" if index else quantity.name
            self.findings.problems.append(f"{place}: {fault}")

    def checked(self, spread: bool = True) -> dict[str, Floats]:
        """The arguments by name, broadcast to one shape, or an InputError with all their faults.

        Without `spread`, each keeps its own shape, so that one number for all members costs nothing.
        """
        self.findings.raise_problems()
        try:
            broadcast = np.broadcast_arrays(*self._arrays.values())
        except ValueError:
            shapes = ", ".join(f"{name} {array.shape}" for name, array in self._arrays.items() if array.ndim)
            raise InputError(
                f"The arguments differ in shape: {shapes}. Each needs a value for every member, or one "
                "value for all."
            ) from None
        return dict(zip(self._arrays, broadcast, strict=True)) if spread else self._arrays
