"""The sheet of options. It has those at their defaults too, since a later release may change a default."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from xlpension._base.errors import InputError
from xlpension._base.quantity import Quantity, show_value
from xlpension._offers.stored_sheet import StoredSheet
from xlpension._sheets.styles import format_of
from xlpension._top_ups.model.assumptions import BEHAVIOURS, DEFINITIONS, Assumptions
from xlpension._top_ups.model.behaviour import Moves

BASIS = "Basis"
_HEADINGS = ("name", "value", "label", "origin", "remark")


def options_sheet(assumptions: Assumptions, origins: Mapping[str, str]) -> StoredSheet:
    rows = [
        (name, getattr(assumptions, name), definition.label, origins[name], _remark(assumptions, name))
        for name, definition in DEFINITIONS.items()
    ]
    about = "Every assumption, with its value and where that came from. A revision uses the same."
    formats = {
        name: format_of(definition)
        for name, definition in DEFINITIONS.items()
        if isinstance(definition, Quantity)
    }
    return replace(StoredSheet.of_rows(BASIS, _HEADINGS, rows, about), row_formats=formats)


def values_from(sheet: StoredSheet) -> dict[str, Any]:
    """Each stored option's value. An option that is newer than the offer is not among them."""
    values = dict(zip(sheet.columns["name"], sheet.columns["value"], strict=True))
    if unknown := [name for name in values if name not in DEFINITIONS]:
        raise InputError(
            f"The offer's sheet {BASIS} has assumptions that this release does not know: "
            f"{', '.join(unknown)}. Revise it with the release of xlpension that made it, or a later one."
        )
    return values


def origins_from(sheet: StoredSheet) -> dict[str, str]:
    stored = dict(zip(sheet.columns["name"], sheet.columns["origin"], strict=True))
    return {name: stored.get(name, "default, as the option is newer than the offer") for name in DEFINITIONS}


def _remark(assumptions: Assumptions, name: str) -> str | None:
    """Why the option had no effect, or may have had none, or else the word that its blank stands for."""
    if switch := assumptions.unused().get(name):
        shown = show_value(DEFINITIONS[switch], getattr(assumptions, switch), if_blank="blank")
        return f"It has no effect while {switch} is {shown}."
    if getattr(assumptions, name) is None:
        word = show_value(DEFINITIONS[name], None, if_blank="")
        return f"A blank stands for: {word}." if word else None
    behaviour = BEHAVIOURS[name]
    if behaviour.caveat and behaviour.caveat.applies(assumptions):
        return f"It {behaviour.caveat.warning}."
    if behaviour.moves is Moves.SIMULATION:
        return "It moves a top-up only at a confidence."
    return None
