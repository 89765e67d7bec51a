"""Warn where a formula on conversion.xlsx's Assumptions sheet has been typed over.

The workbook's own figures follow such a cell, while xlpension reads only the column Value.
"""

from collections.abc import Mapping, Sequence

from xlpension._base.countries import DEFAULT_BASIS
from xlpension._base.errors import Findings, InputError
from xlpension._base.quantity import Typed, show_value
from xlpension._inputs.cells import Unreadable, is_blank, key, listing, quote
from xlpension._inputs.cells.amended import as_shown
from xlpension._inputs.cells.numbers import read_value
from xlpension._inputs.settings import IF_BLANK, IN_FORCE, Layer, Setting
from xlpension._inputs.settings.typed_over import SuspectCell
from xlpension._top_ups.inputs import BASES, MODEL
from xlpension._top_ups.inputs.basis import Basis
from xlpension._top_ups.inputs.forms import value_if_blank
from xlpension._top_ups.model.assumptions import DEFINITIONS

# The workbook's own formulas change these: lead_years is always 0, and a date loses its time of day.
_ADJUSTED = ("lead_years", "transfer_date")
# If more cells than this show just what the run used, as when a column is pasted over, they share a warning.
_MOST_WARNED_SINGLY = 3


def warn_of_typed_cells(
    layers: Sequence[Layer], basis: Basis, job_settings: Mapping[str, Setting], findings: Findings
) -> None:
    """`basis` and `job_settings` are those of the run, after anything that overrides the sheets."""
    cells = [cell for layer in layers for cell in layer.suspect_cells if _is_ours(cell.name)]
    used = {cell.name: _used(cell.name, basis, job_settings) for cell in cells}
    typed = [cell for cell in dict.fromkeys(cells) if _is_typed_over(cell, used[cell.name], basis.name)]
    harmless = [cell for cell in typed if _shown(cell.name, cell.content) == used[cell.name]]
    if len(harmless) > _MOST_WARNED_SINGLY:
        typed = [cell for cell in typed if cell not in harmless]
        first, *others = harmless
        findings.warnings.append(
            f"{first.place}: the formula under {IN_FORCE} has been typed over, as have those of "
            f"{listing([cell.name for cell in others])}. They show what this run used, but will not follow "
            "a change. Restore the formulas, or take a new copy of the workbook."
        )
    findings.warnings.extend(_warning(cell, used[cell.name]) for cell in typed)


def _is_ours(name: str) -> bool:
    return name == "basis" or name in MODEL.definitions


def _is_typed_over(cell: SuspectCell, used: str, basis: str) -> bool:
    if cell.is_in_force:
        return not (cell.has_formula and cell.name in _ADJUSTED)
    # A cell under If blank may never have had a formula. It then shows the basis's value, or explains it.
    if cell.name == "basis":
        return key(cell.content) != key(DEFAULT_BASIS) and key(cell.content) in map(key, BASES)
    definition = MODEL.definitions[cell.name]
    if isinstance(definition, Typed) and definition.kind != "date":
        return False
    try:
        shown = _in_words(cell.name, read_value(cell.content, definition, cell.place))
    except InputError:
        return False
    return shown not in (used, _in_words(cell.name, value_if_blank(basis, cell.name)))


def _warning(cell: SuspectCell, used: str) -> str:
    heading = IN_FORCE if cell.is_in_force else IF_BLANK
    if is_blank(cell.content):
        change = "has been cleared"
    elif isinstance(cell.content, Unreadable):
        change = "has been typed over"
    else:
        change = f"has been typed over with {_shown(cell.name, cell.content)}"
    return (
        f"{cell.place}: the formula under {heading} {change}. The workbook's own figures follow that "
        f"cell, but this run does not, and took {cell.name} as {used}. Type the value that you want under "
        f"Value, in {cell.value_address}. Then restore the formula, or take a new copy of the workbook."
    )


def _used(name: str, basis: Basis, job_settings: Mapping[str, Setting]) -> str:
    if name == "basis":
        return basis.name
    if name in DEFINITIONS:
        return _in_words(name, getattr(basis.assumptions, name))
    if name in job_settings:
        return _shown(name, job_settings[name].value)
    return _in_words(name, value_if_blank(basis.name, name))


def _shown(name: str, cell: object) -> str:
    """A cell in the same words as the value that it gives, or else in quotes if it gives none."""
    if is_blank(cell):
        return _in_words(name, None)
    if name == "basis":
        return next((basis for basis in BASES if key(basis) == key(cell)), quote(cell))
    try:
        return _in_words(name, read_value(cell, MODEL.definitions[name], name))
    except InputError:
        return quote(as_shown(cell))


def _in_words(name: str, value: object) -> str:
    definition = MODEL.definitions[name]
    is_users_text = isinstance(definition, Typed) and definition.kind != "date" and value is not None
    return quote(value) if is_users_text else show_value(definition, value, "blank")
