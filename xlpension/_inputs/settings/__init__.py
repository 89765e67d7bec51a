"""Name and value pairs as users give them: on a sheet, in a file, as flags or from Python."""

import os
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import Grid, headed, is_blank, key, quote
from xlpension._inputs.files import InputFile, read_file, read_grids
from xlpension._inputs.files.code_pages import decode
from xlpension._inputs.files.workbooks import is_workbook
from xlpension._inputs.settings.models import JOB_SETTING_NAMES, NAME_HEADINGS, NAMES, TEXT_NAMES
from xlpension._inputs.settings.scenario_columns import scenario_columns

IF_BLANK, IN_FORCE = "If blank", "In force"
_VALUE_HEADINGS = ("value", "base", "basecase", "central", "standard")

GivenAssumptions = str | os.PathLike[str] | Mapping[str, object] | Iterable[Sequence[object]] | None


@dataclass(frozen=True)
class Setting:
    name: str
    value: object
    place: str
    origin: str


@dataclass(frozen=True)
class Layer:
    """The settings from one source. A later layer overrides an earlier one.

    `sheets` are those of the workbook that it came from, which may hold the job's tables too.
    """

    settings: Sequence[Setting]
    file: InputFile | None = None
    scenarios: Mapping[str, Sequence[Setting]] = field(default_factory=dict)
    sheets: Sequence[Grid] = ()


def flag_layer(basis: str | None, pairs: Iterable[tuple[str, str]]) -> Layer:
    settings = [Setting(name, value, f"--set {name}", "flag: --set") for name, value in pairs]
    if basis is not None:
        settings.insert(0, Setting("basis", basis, "--basis", "flag: --basis"))
    return Layer(settings)


def python_layer(given: GivenAssumptions, findings: Findings) -> Layer:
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
    file, content = read_file(path)
    if not is_workbook(content) and path.suffix.lower() not in (".xlsx", ".xlsm", ".xls", ".csv", ".tsv"):
        layer = Layer(_toml_settings(decode(content, file.name, findings), file.name))
    else:
        grids = read_grids(content, file.name, _split_score, findings)
        sheet = grids[0] if len(grids) == 1 else assumptions_sheet(grids, findings)
        if sheet is None:
            raise InputError(f"{file.name}: no sheet is named Assumptions. Give that name to the one to use.")
        layer = replace(sheet_layer(sheet, findings), sheets=grids)
    if not layer.settings:
        raise InputError(f"{file.name}: it holds no assumptions. Add some, such as fund_return = 0.17.")
    return replace(layer, file=file)


def assumptions_sheet(grids: Sequence[Grid], findings: Findings) -> Grid | None:
    found = None
    for grid in grids:
        if key(grid.sheet) == "assumptions" and found is None:
            found = grid
        elif "assumption" in key(grid.sheet):
            findings.warnings.append(f"{grid.title} was not read. Only a sheet named Assumptions is.")
    return found


def sheet_layer(grid: Grid, findings: Findings) -> Layer:
    """The pairs under the headings Name and Value, or else in the first two columns in use.

    A value may be blank where a column headed If blank shows what that means.
    """
    heading_row, name_column, value_column = _layout(grid)
    names = {row: NAMES.get(key(grid.cell(row, name_column))) for row in range(len(grid.rows))}
    named_rows = {row: name for row, name in names.items() if name}
    shown = headed(grid.rows[heading_row], IF_BLANK) if heading_row >= 0 else []
    taken = (name_column, value_column, *shown, *(headed(grid.rows[heading_row], IN_FORCE) if shown else ()))
    columns = scenario_columns(grid, heading_row, named_rows, taken, findings)
    scenarios = {
        scenario: [
            Setting(name, cell, grid.place(row, column, name), f"scenario {quote(scenario)}")
            for row, name in named_rows.items()
            if not is_blank(cell := grid.cell(row, column))
            # A scenario often starts as a copy of the whole column, target and budget included.
            and not (name in JOB_SETTING_NAMES and cell == grid.cell(row, value_column))
        ]
        for column, scenario in columns.items()
    }
    settings = []
    for row, cells in enumerate(grid.rows):
        name, value = grid.cell(row, name_column), grid.cell(row, value_column)
        known = key(name) in NAMES
        if (row <= heading_row and not known) or (shown and known and is_blank(value)):
            continue
        if is_blank(value) and not known:
            if not all(map(is_blank, cells)):
                findings.warnings.append(f"{grid.place(row)} is not a name with a value, and was left out.")
        elif is_blank(name):
            findings.problems.append(
                f"{grid.place(row, name_column)}: the value {quote(value)} has no name. Name it or delete it."
            )
        elif _is_split(grid, row, heading_row, value_column + 1, is_scenario=value_column + 1 in columns):
            findings.problems.append(
                f"{grid.place(row, value_column)}: a comma has split the value in two. Use a decimal point."
            )
        else:
            place = grid.place(row, value_column, NAMES[key(name)]) if known else grid.place(row, name_column)
            settings.append(Setting(str(name), value, place, f"file: {grid.title}"))
            width = len(grid.rows[heading_row]) if heading_row >= 0 else value_column + 1
            if names[row] in TEXT_NAMES and grid.delimiter == "," and not all(map(is_blank, cells[width:])):
                findings.warnings.append(
                    f"{place}: it was read only as far as a comma. To keep the rest, put it all in quotes."
                )
    return Layer(settings, scenarios=scenarios)


def _is_split(grid: Grid, row: int, heading_row: int, next_column: int, is_scenario: bool) -> bool:
    """Whether a decimal comma has pushed part of a value into the next column."""
    if grid.delimiter != ",":
        return False
    if is_scenario:
        return not all(map(is_blank, grid.rows[row][len(grid.rows[heading_row]) :]))
    return str(grid.cell(row, next_column)).strip(" %").isdigit()


def _layout(grid: Grid) -> tuple[int, int, int]:
    """The last row of titles and headings, the column of names and the column of values."""
    for row, cells in enumerate(grid.rows):
        keys = [key(cell) for cell in cells]
        names = [column for column, heading in enumerate(keys) if heading in NAME_HEADINGS]
        values = [keys.index(heading) for heading in _VALUE_HEADINGS if heading in keys]
        if names and values:
            return row, names[0], values[0]
    for row, cells in enumerate(grid.rows):
        filled = [column for column, cell in enumerate(cells) if not is_blank(cell)]
        if len(filled) > 1 or any(key(cell) in NAMES or "=" in str(cell) for cell in cells):
            return row - 1, filled[0], filled[1] if len(filled) > 1 else filled[0] + 1
    return -1, 0, 1


def _split_score(cells: Sequence[object]) -> int:
    return int(len(cells) > 1 and any(key(cell) in NAMES for cell in cells))


def _toml_settings(text: str, file: str) -> list[Setting]:
    try:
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
