"""CSV and other delimited text, in the dialects that spreadsheets save."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice

from xlpension._base.errors import InputError
from xlpension._base.progress import advance
from xlpension._inputs.cells import Grid
from xlpension._inputs.cells.packed_rows import BLOCK, PackedRows
from xlpension._inputs.files import limits

_DELIMITERS = ",;\t|"
_ROWS_SAMPLED = 100
_CHUNK = 1 << 20
_LINE_END = re.compile(r"\r\n?|\n|\Z")
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table|meta|head|style)\b", re.IGNORECASE)

RowScore = Callable[[Sequence[object]], int]


def read_delimited(text: str, file: str, score: RowScore) -> Grid:
    """Split with the delimiter under which some early row does best on `score`."""
    if _MARKUP.match(text):
        raise InputError(
            f"{file}: this is a web page or XML, whatever its name. "
            "Open it in a spreadsheet and save it as Excel Workbook (.xlsx)."
        )
    limits.refuse_over(limits.MOST_ROWS, max(text.count("\n"), text.count("\r")), "rows", file)
    declared = re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE)
    if declared:
        delimiter, text = declared[1], text[declared.end() :]
    else:
        sample = text[:_CHUNK]
        delimiter = max(_DELIMITERS, key=lambda candidate: _best_score(sample, candidate, score))
    limits.refuse_over(limits.MOST_CELLS, text.count(delimiter), "cells", file)
    if '" ' in text:
        # Spaces between a closing quote and the delimiter are padding, which strict parsing would refuse.
        text = re.sub(rf'(?<=[^"\s{re.escape(delimiter)}]") +(?={re.escape(delimiter)}|\r|\n|$)', "", text)
    rows = PackedRows()
    block: list[list[str]] = []
    grid = Grid(file, rows, delimiter=delimiter)
    lines = chain.from_iterable(_pieces(text))
    try:
        for cells in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            if len(cells) > limits.MOST_COLUMNS:
                limits.refuse_over(
                    limits.MOST_COLUMNS, len(cells), "columns", grid.place(len(rows) + len(block))
                )
            block.append(cells)
            if len(block) == BLOCK:
                rows.add_block(block)
                block.clear()
                limits.refuse_over(limits.MOST_CELLS, rows.cells, "cells", file)
    except csv.Error as error:
        fault = "a value is very long, perhaps as " * ("field limit" in str(error))
        raise InputError(
            f'{grid.place(len(rows) + len(block))}: {fault}a quotation mark (") is not closed, or text '
            "follows it. Mend the quotes, or save the file again from a spreadsheet."
        ) from None
    rows.add_block(block)
    return grid


def _pieces(text: str) -> Iterator[io.StringIO]:
    """Whole lines at a time. One StringIO would hold four bytes for each letter of the file."""
    start = 0
    while start < len(text) and (end := _LINE_END.search(text, start + _CHUNK)):
        yield io.StringIO(text[start : end.end()], newline="")
        advance((end.end() - start) / len(text))
        start = end.end()


def _best_score(text: str, delimiter: str, score: RowScore) -> int:
    best = 0
    with suppress(csv.Error):
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
        for cells in islice(reader, _ROWS_SAMPLED):
            best = max(best, score(cells[: limits.MOST_COLUMNS]))
    return best
