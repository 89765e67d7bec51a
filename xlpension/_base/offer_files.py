"""Know an offer's workbook at a glance, so that no command saves anything over one."""

import re
import zipfile
from collections.abc import Collection
from pathlib import Path

OFFER, SEAL = "Offer", "Seal"
_LIST_OF_SHEETS = "xl/workbook.xml"
_SHEET_NAME = re.compile(r'<(?:\w+:)?sheet\b[^>]*\bname="([^"]*)"')
# No list of sheets is nearly so long.
_MOST_BYTES = 1 << 20


def are_an_offers_sheets(names: Collection[str]) -> bool:
    return OFFER in names and SEAL in names


def is_an_offer(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with zipfile.ZipFile(path) as archive, archive.open(_LIST_OF_SHEETS) as part:
            sheets = _SHEET_NAME.findall(part.read(_MOST_BYTES).decode(errors="replace"))
    except Exception:
        # zipfile has many kinds of error, and any of them shows that this is no workbook.
        return False
    return are_an_offers_sheets(sheets)
