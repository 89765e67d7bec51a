"""How a template counts one kind of fault, and words its warning."""

from typing import NamedTuple


class Check(NamedTuple):
    """One kind of fault: its label, the formula that counts it, and the formula for the words of its warning.

    The words follow "Warning: " or "since", so they start in lower case.
    """

    label: str
    counted_by: str
    words: str
