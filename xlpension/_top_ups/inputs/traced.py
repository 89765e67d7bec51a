"""The members whom the user asks the report to follow year by year."""

import re
from collections.abc import Container, Iterable

from xlpension._base.errors import Findings
from xlpension._inputs.cells import quote
from xlpension._inputs.cells.texts import Texts
from xlpension._inputs.settings import Setting

# Each traced member has a sheet of some 400 rows.
_MOST_TRACED = 100


def read_traced(setting: Setting | None, ids: Texts, findings: Findings) -> list[int]:
    """The places, among the members, of those whom the setting names."""
    if setting is None:
        return []
    place_of = {member_id: place for place, member_id in enumerate(ids)}
    wanted = _ids_in(setting.value, place_of)
    findings.problems.extend(
        f"{setting.place}: no member who is valued has the id {quote(member_id)}. Give it as it is in the "
        "member file, as text if it starts with 0."
        for member_id in wanted
        if member_id not in place_of
    )
    if len(wanted) > _MOST_TRACED:
        findings.problems.append(
            f"{setting.place}: a report traces {_MOST_TRACED} members at most. Name fewer."
        )
    return [place_of[member_id] for member_id in wanted if member_id in place_of]


def _ids_in(given: object, known_ids: Container[str]) -> list[str]:
    """Each id once, from one value or many. Text that is not one member's id is taken as a list of ids."""
    values = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    ids = []
    for value in values:
        text = f"{value:.15g}" if isinstance(value, float) else str(value).strip()
        parts = [text] if text in known_ids else re.split("[,;\n]", text)
        ids += [part.strip() for part in parts if part.strip()]
    return list(dict.fromkeys(ids))
