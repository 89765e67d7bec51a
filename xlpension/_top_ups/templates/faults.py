"""How a template counts what is wrong, and picks the one warning that its status line shows."""

from collections.abc import Sequence
from typing import NamedTuple


class Check(NamedTuple):
    """One kind of fault: its label, the formula that counts it, and the formula for the words of its warning.

    The words follow "Warning: " or "since", so they start in lower case.
    """

    label: str
    counted_by: str
    words: str


def first_that_applies(cases: Sequence[tuple[str, str]], otherwise: str) -> str:
    """Nested IFs that give the result of the first (test, result) whose test is true, or else `otherwise`."""
    formula = otherwise
    for test, result in reversed(cases):
        formula = f"IF({test},{result},{formula})"
    return formula
