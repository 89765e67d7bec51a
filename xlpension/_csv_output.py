"""Results as CSV."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import BinaryIO

_FORMULA_STARTS = ("=", "+", "-", "@")


def write_columns(columns: Mapping[str, Iterable[str]], stream: BinaryIO) -> None:
    text = io.TextIOWrapper(stream, encoding="utf-8", newline="")
    try:
        writer = csv.writer(text)
        writer.writerow(columns)
        writer.writerows(zip(*columns.values(), strict=True))
    finally:
        text.detach()


def as_text(text: str) -> str:
    """A leading apostrophe stops a spreadsheet from running the text as a formula."""
    visible = "".join(filter(str.isprintable, text)).lstrip()
    return "'" + text if visible.startswith(_FORMULA_STARTS) else text
