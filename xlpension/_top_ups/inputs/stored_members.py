"""The members' data as an offer stores it, and what has changed in a corrected file.

The headings are a saved format. A fact that a later release adds is blank for the members of an older offer.
"""

import math
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from xlpension._inputs.cells import quote
from xlpension._inputs.lists.table import DATE_FIELDS
from xlpension._offers.stored_sheet import Stored, StoredSheet
from xlpension._sheets.styles import UNIT_FORMATS
from xlpension._top_ups.inputs.member_facts import FIGURES, as_date
from xlpension._top_ups.inputs.member_headings import MEMBERS
from xlpension._top_ups.inputs.members import Roster
from xlpension._top_ups.model.members import anyone_has

SHEET = "Members"
# A change in one of these moves no figure.
LABELS = ("name", "group")
_SEXES = {0: "F", 1: "M"}
# A figure's last digits may differ between a text file and a workbook.
_SAME_FIGURE = 1e-13


def members_sheet(roster: Roster) -> StoredSheet:
    """Each fact that any member has."""
    facts = roster.facts
    columns: dict[str, Sequence[Any]] = {"member_id": list(roster.ids)}
    for heading, texts in zip(LABELS, (roster.names, roster.groups), strict=True):
        if texts is not None:
            columns[heading] = [text or None for text in texts]
    if facts.is_deferred.any():
        columns["status"] = [
            "deferred" if is_deferred else None for is_deferred in facts.is_deferred.tolist()
        ]
    for fact in FIGURES:
        figures = getattr(facts, fact)
        if anyone_has(figures):
            columns[fact] = [_as_stored(fact, figure) for figure in figures.tolist()]
    formats = {name: UNIT_FORMATS[quantity.unit] for name, quantity in MEMBERS.numbers.items()}
    about = "The data behind each top-up, after any answers to queries. A salary is a year's actual pay."
    return StoredSheet(SHEET, columns, about, formats)


def _as_stored(fact: str, figure: float) -> Stored:
    if math.isnan(figure):
        return None
    if fact == "sex":
        return _SEXES[int(figure)]
    return as_date(figure) if fact in DATE_FIELDS else figure


def differences(before: Mapping[str, Stored], after: Mapping[str, Stored]) -> dict[str, str]:
    """For each heading under which one member's two rows differ, the change in words."""
    changes = {}
    for heading in before.keys() | after.keys():
        old, new = before.get(heading), after.get(heading)
        if old != new and not _are_the_same_figure(old, new):
            changes[heading] = f"{heading} from {_in_words(old)} to {_in_words(new)}"
    return dict(sorted(changes.items()))


def _are_the_same_figure(old: Stored, new: Stored) -> bool:
    return isinstance(old, float) and isinstance(new, float) and math.isclose(old, new, rel_tol=_SAME_FIGURE)


def _in_words(value: Stored) -> str:
    if value is None:
        return "blank"
    if isinstance(value, date):
        return value.isoformat()
    return quote(value) if isinstance(value, str) else f"{value:,.13g}"
