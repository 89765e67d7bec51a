"""Results as CSV."""

import csv
import io
import re
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import BinaryIO

from xlpension._base.progress import advance

# The last four are their full-width forms.
_FORMULA_STARTS = frozenset("=+-@\uff1d\uff0b\uff0d\uff20")
# A spreadsheet that expects semicolons or tabs ignores our quotes, and starts a cell after any of these.
_CELL_START = re.compile(r"(?<=[;\t\r\n])")
_ROWS_A_STEP = 20_000


def write_columns(columns: Mapping[str, Iterable[str]], count: int, stream: BinaryIO) -> None:
    text = io.TextIOWrapper(stream, encoding="utf-8", newline="")
    try:
        writer, rows = csv.writer(text), zip(*columns.values(), strict=True)
        writer.writerow(columns)
        while some := list(islice(rows, _ROWS_A_STEP)):
            writer.writerows(some)
            advance(len(some) / count)
    finally:
        text.detach()


def as_text(text: str) -> str:
    """An apostrophe stops a spreadsheet from running the text as a formula."""
    if _FORMULA_STARTS.isdisjoint(text):
        return text
    first, *others = _CELL_START.split(text)
    return (
        "'" * _starts_formula(text) + first + "".join("'" * _starts_formula(each) + each for each in others)
    )


def _starts_formula(text: str) -> bool:
    return "".join(filter(str.isprintable, text)).lstrip(' "')[:1] in _FORMULA_STARTS
