"""Name and value pairs as users give them: on a sheet, in a file, as flags or from Python."""

import os
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import Grid, has_nothing_of_its_own, headed, is_blank, key, quote
from xlpension._inputs.files import InputFile, read_file, read_grids
from xlpension._inputs.files.code_pages import decode
from xlpension._inputs.files.workbooks import is_workbook
from xlpension._inputs.settings.models import JOB_SETTING_NAMES, NAME_HEADINGS, NAMES, TEXT_NAMES
from xlpension._inputs.settings.scenario_columns import scenario_columns
from xlpension._inputs.settings.typed_over import SuspectCell, TemplateColumns, suspect_cells

IF_BLANK, IN_FORCE = "If blank", "In force"
_VALUE_HEADINGS = ("value", "base", "basecase", "central", "standard")
# Any other file that is not a workbook is read as TOML.
_SHEET_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".csv", ".tsv")
_NO_HEADING_ROW = -1
# A name that is this like one of ours, from 0 to 1, is taken for a misspelling of it.
_LIKENESS_OF_A_SLIP = 0.85
# These are names of ours, but anyone's sheet of assumptions may have such a row.
_ON_ANYONES_SHEET = ("preparedby", "reviewedby", "datadate", "draft")

GivenAssumptions = str | os.PathLike[str] | Mapping[str, object] | Iterable[Sequence[object]] | None


@dataclass(frozen=True)
class Setting:
    """A name and a value as the user gave them, neither yet checked.

    `place` starts a message about it, as in "--set fund_return". `origin` is what a list of assumptions shows
    as its source.
    """

    name: str
    value: object
    place: str
    origin: str


@dataclass(frozen=True)
class Layer:
    """The settings from one source. A later layer overrides an earlier one.

    `scenarios` holds the settings of each further column of its sheet, by the column's name. `sheets` are
    those of the workbook that it came from, which may hold the job's tables too. `suspect_cells` are a
    template's formulas that may have been typed over.
    """

    settings: Sequence[Setting]
    file: InputFile | None = None
    scenarios: Mapping[str, Sequence[Setting]] = field(default_factory=dict)
    sheets: Sequence[Grid] = ()
    suspect_cells: Sequence[SuspectCell] = ()


def flag_layer(basis: str | None, pairs: Iterable[tuple[str, str]]) -> Layer:
    """The settings of the flags --basis and --set."""
    settings = [Setting(name, value, f"--set {name}", "flag: --set") for name, value in pairs]
    if basis is not None:
        settings.insert(0, Setting("basis", basis, "--basis", "flag: --basis"))
    return Layer(settings)


def argument_place(name: str, from_flags: bool) -> str:
    """How a message names one of a job's own arguments: as its flag, or as its keyword in Python."""
    return f"--{name.replace('_', '-')}" if from_flags else name


def argument_settings(arguments: Mapping[str, object], from_flags: bool) -> dict[str, Setting]:
    """Those of a job's own arguments that were given, each with its place and origin.

    One that is given as a Setting has those already.
    """
    settings = {}
    for name, value in arguments.items():
        if isinstance(value, Setting):
            settings[name] = value
        elif value is not None:
            place = argument_place(name, from_flags)
            settings[name] = Setting(name, value, place, f"flag: {place}" if from_flags else "Python")
    return settings


def python_layer(given: GivenAssumptions, findings: Findings) -> Layer:
    """The settings of a Python argument: a basis's name, a file's path, or names with values."""
    if given is None:
        return Layer([])
    if isinstance(given, os.PathLike) or (isinstance(given, str) and Path(given).suffix):
        return file_layer(Path(given), findings)
    if isinstance(given, str):
        given = {"basis": given}
    try:
        pairs = given.items() if hasattr(given, "items") else given
        return Layer([Setting(str(name), value, f"assumptions[{name!r}]", "Python") for name, value in pairs])
    except (TypeError, ValueError):
        raise InputError("assumptions: give a basis's name, a file's path, or names with values.") from None


def file_layer(path: Path, findings: Findings) -> Layer:
    """The settings in a workbook, a CSV file or a TOML file."""
    file, content = read_file(path)
    if is_workbook(content) or path.suffix.lower() in _SHEET_SUFFIXES:
        grids = read_grids(content, file.name, _split_score, findings)
        sheet = grids[0] if len(grids) == 1 else _named_assumptions(grids, findings)
        if sheet is None:
            raise InputError(f"{file.name}: no sheet is named Assumptions. Give that name to the one to use.")
        layer = replace(sheet_layer(sheet, findings), sheets=grids)
    else:
        layer = Layer(_toml_settings(decode(content, file.name, findings), file.name))
    if not layer.settings:
        raise InputError(f"{file.name}: it holds no assumptions. Add some, such as fund_return = 0.17.")
    return replace(layer, file=file)


def assumptions_sheet(grids: Sequence[Grid], findings: Findings) -> Grid | None:
    """The sheet of assumptions in a list's own workbook. Someone else's is passed over, with a warning."""
    sheet = _named_assumptions(grids, findings)
    # A range that was given as the assumptions comes from no file, and is surely meant for us.
    is_in_the_workbook = len({grid.file for grid in grids}) == 1
    if sheet and is_in_the_workbook and _is_someone_elses(sheet):
        findings.warnings.append(
            f"{sheet.title} was not read, since none of its names is an assumption of xlpension's. To use "
            "its figures, give them such names, as in fund_return."
        )
        return None
    return sheet


def _is_someone_elses(sheet: Grid) -> bool:
    """Whether it has names, of which none is ours or nearly spells one of ours."""
    its_findings = Findings()
    names = [key(setting.name) for setting in sheet_layer(sheet, its_findings).settings]
    names = [name for name in names if name not in _ON_ANYONES_SHEET]
    only_ours = NAMES.keys() - _ON_ANYONES_SHEET
    if any(get_close_matches(name, only_ours, n=1, cutoff=_LIKENESS_OF_A_SLIP) for name in names):
        return False
    return bool(names or its_findings.problems)


def _named_assumptions(grids: Sequence[Grid], findings: Findings) -> Grid | None:
    """The first sheet named Assumptions. Any other with that word in its name gets a warning."""
    sheet = None
    for grid in grids:
        if key(grid.sheet) == "assumptions" and sheet is None:
            sheet = grid
        elif "assumption" in key(grid.sheet):
            findings.warnings.append(f"{grid.title} was not read. Only a sheet named Assumptions is.")
    return sheet


class _Layout(NamedTuple):
    """Where a sheet's settings are. `heading_row` is the last row of titles and headings above them."""

    heading_row: int
    name_column: int
    value_column: int


def sheet_layer(grid: Grid, findings: Findings) -> Layer:
    """The pairs under the headings Name and Value, or else in the first two columns in use.

    A template has a column headed If blank, which shows what a blank value means. It may also have section
    headings and notes, to the left of the names. Further columns of values are the user's scenarios.
    """
    layout = _layout(grid)
    assumption_by_row = {}
    for row in range(len(grid.rows)):
        if name := NAMES.get(key(grid.cell(row, layout.name_column))):
            assumption_by_row[row] = name

    # A template has the columns If blank and In force, which hold values but are no scenarios.
    if_blank_columns = headed(_headings(grid, layout), IF_BLANK)
    in_force_columns = headed(_headings(grid, layout), IN_FORCE) if if_blank_columns else []
    other_columns = [layout.name_column, layout.value_column, *if_blank_columns, *in_force_columns]
    scenario_by_column = scenario_columns(
        grid, layout.heading_row, assumption_by_row, other_columns, findings
    )
    scenarios = {
        scenario: _scenario_settings(grid, layout, assumption_by_row, column, scenario)
        for column, scenario in scenario_by_column.items()
    }

    settings = []
    for row in range(len(grid.rows)):
        assumption = assumption_by_row.get(row)
        is_title = assumption is None and row <= layout.heading_row
        is_left_blank = assumption and if_blank_columns and is_blank(grid.cell(row, layout.value_column))
        is_a_note = if_blank_columns and _is_empty_from(grid.rows[row], layout.name_column)
        if is_title or is_left_blank or is_a_note:
            continue
        if setting := _row_setting(grid, layout, row, assumption, scenario_by_column, findings):
            settings.append(setting)
    suspects: list[SuspectCell] = []
    if in_force_columns:
        columns = TemplateColumns(layout.value_column, if_blank_columns[0], in_force_columns[0])
        suspects += suspect_cells(grid, assumption_by_row, columns)
    return Layer(settings, scenarios=scenarios, suspect_cells=suspects)


def _headings(grid: Grid, layout: _Layout) -> Sequence[object]:
    return () if layout.heading_row == _NO_HEADING_ROW else grid.rows[layout.heading_row]


def _is_empty_from(cells: Sequence[object], column: int) -> bool:
    return all(map(has_nothing_of_its_own, cells[column:]))


def _scenario_settings(
    grid: Grid, layout: _Layout, assumption_by_row: Mapping[int, str], column: int, scenario: str
) -> list[Setting]:
    settings = []
    for row, name in assumption_by_row.items():
        cell = grid.cell(row, column)
        if is_blank(cell):
            continue
        # A scenario often starts as a copy of the whole column, target and budget included.
        if name in JOB_SETTING_NAMES and cell == grid.cell(row, layout.value_column):
            continue
        settings.append(Setting(name, cell, grid.place(row, column, name), f"scenario {quote(scenario)}"))
    return settings


def _row_setting(
    grid: Grid,
    layout: _Layout,
    row: int,
    assumption: str | None,
    scenario_by_column: Mapping[int, str],
    findings: Findings,
) -> Setting | None:
    """The row's name and value, or None if it has no such pair.

    `assumption` is the one that the row names, if any. A name that is not known still makes a setting, so
    that the model can suggest the right one.
    """
    name = grid.cell(row, layout.name_column)
    value = grid.cell(row, layout.value_column)
    if assumption is None and is_blank(value):
        if not all(map(is_blank, grid.rows[row])):
            findings.warnings.append(f"{grid.place(row)} is not a name with a value, and was left out.")
        return None
    if is_blank(name):
        fault = f"the value {quote(value)} has no name. Name it or delete it."
        findings.problems.append(f"{grid.place(row, layout.name_column)}: {fault}")
        return None
    if _is_split(grid, layout, row, scenario_by_column):
        fault = "a comma has split the value in two. Use a decimal point."
        findings.problems.append(f"{grid.place(row, layout.value_column)}: {fault}")
        return None
    if assumption is None:
        place = grid.place(row, layout.name_column)
    else:
        place = grid.place(row, layout.value_column, assumption)
    if assumption in TEXT_NAMES and grid.delimiter == "," and _overflows(grid, layout, row):
        findings.warnings.append(
            f"{place}: it was read only as far as a comma. To keep the rest, put it all in quotes."
        )
    return Setting(str(name), value, place, f"file: {grid.title}")


def _is_split(grid: Grid, layout: _Layout, row: int, scenario_by_column: Mapping[int, str]) -> bool:
    """Whether a decimal comma has pushed part of the row's value into the next column."""
    if grid.delimiter != ",":
        return False
    next_column = layout.value_column + 1
    # A scenario's column is meant to hold digits, so there the only sign is a cell too many.
    if next_column in scenario_by_column:
        return _overflows(grid, layout, row)
    return str(grid.cell(row, next_column)).strip(" %").isdigit()


def _overflows(grid: Grid, layout: _Layout, row: int) -> bool:
    """Whether the row has anything past the last heading or, if there are none, past its value."""
    width = layout.value_column + 1 if layout.heading_row == _NO_HEADING_ROW else len(_headings(grid, layout))
    return not all(map(is_blank, grid.rows[row][width:]))


def _layout(grid: Grid) -> _Layout:
    """The layout that the headings show, or else that of the first row which looks like a setting."""
    for row, cells in enumerate(grid.rows):
        keys = [key(cell) for cell in cells]
        name_columns = [column for column, heading in enumerate(keys) if heading in NAME_HEADINGS]
        value_columns = [keys.index(heading) for heading in _VALUE_HEADINGS if heading in keys]
        if name_columns and value_columns:
            return _Layout(row, name_columns[0], value_columns[0])
    for row, cells in enumerate(grid.rows):
        filled = [column for column, cell in enumerate(cells) if not is_blank(cell)]
        if len(filled) > 1:
            return _Layout(row - 1, name_column=filled[0], value_column=filled[1])
        if any(key(cell) in NAMES or "=" in str(cell) for cell in cells):
            return _Layout(row - 1, name_column=filled[0], value_column=filled[0] + 1)
    return _Layout(_NO_HEADING_ROW, name_column=0, value_column=1)


def _split_score(cells: Sequence[object]) -> int:
    """1 for a row that has split into an assumption's name and more, which shows the delimiter, or else 0."""
    return int(len(cells) > 1 and any(key(cell) in NAMES for cell in cells))


def _toml_settings(text: str, file: str) -> list[Setting]:
    try:
        # TOML refuses an old Mac's line ends, and the non-breaking spaces that come with pasted text.
        pairs = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n").replace("\u00a0", " "))
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{file}: this is not valid TOML: {error}. "
            'Write one pair on each line, such as fund_return = 0.17 or fund_return = "17%".'
        ) from None
    tables = [name for name, value in pairs.items() if isinstance(value, dict)]
    if tables:
        raise InputError(f"{file}: assumptions are one flat list. Take out the line [{tables[0]}].")
    return [Setting(name, value, f"{file}, {name}", f"file: {file}") for name, value in pairs.items()]
