"""A short name for what a run was given, so that two of its outputs can be matched."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass

import numpy as np

from xlpension._inputs.cells.texts import Texts

# A figure's last digits may differ between computers, and between a text file and a workbook.
_DECIMALS = 9
# These fields say where a table came from, which moves no figure.
PROVENANCE = ("source", "places", "first_place", "end_place", "left_out")


def fingerprint(given: object) -> str:
    """A name such as 3F9A-12C4 for any nest of dataclasses, mappings, sequences, arrays, numbers and text.

    A dataclass counts by its fields' values in their order, so moving or adding a field changes the name.
    """
    digest = hashlib.sha256()
    for part in _parts(given):
        digest.update(part + b"\0")
    return digest.digest()[:4].hex("-", 2).upper()


def _parts(given: object) -> Iterator[bytes]:
    """The bytes of each array, number and text in `given`, in order."""
    if isinstance(given, Texts):
        yield "\0".join(given).encode(errors="replace")
    elif isinstance(given, np.ndarray | int | float):
        # NaN can have many patterns of bits, so it counts as -1. Adding 0.0 turns -0.0 into 0.0.
        yield (np.nan_to_num(np.asarray(given, np.float64).round(_DECIMALS), nan=-1) + 0.0).tobytes()
    elif is_dataclass(given):
        for field in fields(given):
            if field.name not in PROVENANCE:
                yield from _parts(getattr(given, field.name))
    elif isinstance(given, Mapping):
        yield from _parts(given.items())
    elif isinstance(given, Iterable) and not isinstance(given, str):
        for element in given:
            yield from _parts(element)
    else:
        yield str(given).encode(errors="replace")
