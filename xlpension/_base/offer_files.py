"""Know an offer's workbook at a glance, so that no command saves anything over one."""

import re
import zipfile
from collections.abc import Collection
from pathlib import Path

OFFER, SEAL = "Offer", "Seal"
# The workbook's title is this, and then the offer's name.
TITLE_OF_AN_OFFER = "Offer "
_SHEET_NAME = re.compile(r'<(?:\w+:)?sheet\b[^>]*\bname="([^"]*)"')
_NAME_IN_THE_TITLE = re.compile(rf"title>{TITLE_OF_AN_OFFER}([\w-]+)<")
# Neither of the parts that are read is nearly so long.
_MOST_BYTES = 1 << 20


def are_an_offers_sheets(names: Collection[str]) -> bool:
    return OFFER in names and SEAL in names


def is_an_offer(path: Path) -> bool:
    return are_an_offers_sheets(_SHEET_NAME.findall(_part_of(path, "xl/workbook.xml")))


def name_of_offer_at(path: Path) -> str | None:
    """The name in the workbook's title, if it is an offer and still has that title."""
    name = _NAME_IN_THE_TITLE.search(_part_of(path, "docProps/core.xml"))
    return name[1] if name and is_an_offer(path) else None


def _part_of(workbook: Path, part: str) -> str:
    """The text of one part of an .xlsx file, or "" if there is no such part."""
    try:
        if not workbook.is_file():
            return ""
        with zipfile.ZipFile(workbook) as archive, archive.open(part) as stream:
            return stream.read(_MOST_BYTES).decode(errors="replace")
    except Exception:
        # zipfile has many kinds of error, and any of them shows that this is no workbook.
        return ""
