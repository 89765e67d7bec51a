"""What each change between two runs is called."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from xlpension._base.plurals import counted
from xlpension._base.quantity import Definition, Quantity
from xlpension._inputs.cells import Marks
from xlpension._top_ups.inputs.member_headings import MEMBERS
from xlpension._top_ups.job.movement.member_data import DATES, IS_DEFERRED, PAY_MULTIPLE
from xlpension._top_ups.model.assumptions import DEFINITIONS

LATE = "later joiners"
_TABLES = {"taxes": "tax", "life_tables": "life"}
_WORDS = {"sex": ("female", "male"), IS_DEFERRED: ("active", "deferred")}


@dataclass(frozen=True)
class Cause:
    """`name` is as a user would type it, and `label` as a trustee would read it."""

    name: str
    label: str
    detail: str


def of_members(name: str, rows: Marks) -> Cause:
    if name in DEFINITIONS:
        name = f"own {name}"
    label = MEMBERS.numbers[name].label if name in MEMBERS.numbers else name.replace("_", " ").capitalize()
    late = ", who could not be valued at the start" * (name == LATE)
    return Cause(name, label, counted(int(rows.sum())) + late)


def of_a_setting(definition: Definition, was: object, now: object) -> Cause:
    return Cause(
        definition.name, definition.label, " to ".join(_shown(definition, each) for each in (was, now))
    )


def of_a_table(name: str, was_there: bool, is_there: bool) -> Cause:
    name = f"{_TABLES.get(name, name)} table"
    detail = "its figures changed" if was_there and is_there else "added" if is_there else "taken away"
    return Cause(name, name.replace("_", " ").capitalize(), detail)


def of_a_cell(name: str, was: float, now: float) -> str:
    """One member's own change."""
    label = "salary multiplied by" if name == PAY_MULTIPLE else name.replace("_", " ")
    return f"{label} {_figure(name, was)} to {_figure(name, now)}"


def _shown(definition: Definition, value: Any) -> str:  # noqa: ANN401
    if value is None:
        return (isinstance(definition, Quantity) and definition.word) or "none"
    return definition.show(value)


def _figure(name: str, value: float) -> str:
    if np.isnan(value):
        return "none"
    if name in DATES:
        return date.fromordinal(int(value)).isoformat()
    if name in _WORDS:
        return _WORDS[name][int(value)]
    return MEMBERS.numbers[name].show(round(value, 6)) if name in MEMBERS.numbers else f"{value:,.6g}"
