"""The hidden copy of an offer's sheets, which no spreadsheet rounds, sorts or reformats.

The copy is JSON, which is compressed with zlib, spelt in Base64 and cut into numbered parts. zlib's checksum
shows whether it is whole. It is what an offer is read from, once the sheets are found to agree with it.
Anyone could write such a copy, so it is no signature.
"""

import base64
import json
import zlib
from collections.abc import Sequence
from datetime import date
from typing import Any

from xlpension._base.errors import InputError
from xlpension._inputs.cells import Grid
from xlpension._inputs.files import limits
from xlpension._offers.layout import FORMAT
from xlpension._offers.stored_sheet import StoredSheet

FORMAT_LABEL = "xlpension offer format"
# A cell holds 32,767 letters, but some programs are slow to show that many.
_LETTERS_IN_A_PART = 8000
# A part starts with this, so that no program takes it for a number or a formula.
_START_OF_A_PART = "x"


def seal_rows(sheets: Sequence[StoredSheet]) -> list[tuple[str | int, str | int]]:
    """The rows of the sheet Seal: the format's version, and then each part with its number."""
    columns_by_sheet = {sheet.name: dict(sheet.columns) for sheet in sheets}
    text = json.dumps(columns_by_sheet, default=_for_json, allow_nan=False, separators=(",", ":"))
    letters = base64.b64encode(zlib.compress(text.encode(), 3)).decode()
    starts = range(0, len(letters), _LETTERS_IN_A_PART)
    parts = [_START_OF_A_PART + letters[start : start + _LETTERS_IN_A_PART] for start in starts]
    return [(FORMAT_LABEL, FORMAT), *enumerate(parts, 1)]


def is_a_seal(grid: Grid) -> bool:
    return any(cells and cells[0] == FORMAT_LABEL for cells in grid.rows)


def sealed_sheets(grid: Grid) -> list[StoredSheet]:
    """The sheets as they were written, or an InputError if this release cannot be sure of them."""
    cells = {grid.cell(row, 0): grid.cell(row, 1) for row in range(len(grid.rows))}
    version = cells[FORMAT_LABEL]
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"{grid.file}: this offer is in format {version}, and this release of xlpension reads up to "
            f"format {FORMAT}. Install a later release."
        )
    numbers = sorted(number for number in cells if isinstance(number, int))
    letters = "".join(str(cells[number]).removeprefix(_START_OF_A_PART) for number in numbers)
    text = _unpacked(letters)
    if text is None or version != FORMAT:
        raise InputError(
            f"{grid.title}: this hidden sheet has been changed, so the offer cannot be checked. Use a copy "
            "of the offer from before that. You can give this workbook as the elections."
        )
    columns_by_sheet = json.loads(text, object_hook=_from_json)
    return [StoredSheet(name, columns) for name, columns in columns_by_sheet.items()]


def _unpacked(letters: str) -> bytes | None:
    """The JSON, or None if the letters are not whole."""
    unpacker = zlib.decompressobj()
    try:
        text = unpacker.decompress(base64.b64decode(letters, validate=True), limits.MOST_UNPACKED_BYTES)
    except (ValueError, zlib.error):
        return None
    return text if unpacker.eof else None


def _for_json(value: object) -> object:
    if isinstance(value, date):
        return {"date": value.isoformat()}
    if isinstance(value, Sequence):
        return list(value)
    raise TypeError(f"An offer cannot store {value!r}.")


def _from_json(pairs: dict[str, Any]) -> object:
    return date.fromisoformat(pairs["date"]) if isinstance(pairs.get("date"), str) else pairs
