"""Where a job's input comes from: layers of settings, files, the sheets beside them, or Python."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Self

from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import Grid, key
from xlpension._inputs.cells.python_columns import Columns, grid_from_columns
from xlpension._inputs.files import InputFile, read_file, read_grids
from xlpension._inputs.lists import HeadingMatcher
from xlpension._inputs.settings import GivenAssumptions, Layer, assumptions_sheet, python_layer, sheet_layer
from xlpension._inputs.settings.models import Model, Values
from xlpension._inputs.settings.settled import Settled, settle
from xlpension._inputs.tables import GivenTable, TableKind, filled_rows, python_grid

GivenList = str | os.PathLike[str] | Columns


class Sources:
    """Holds a job's layers and findings, finds its tables, and lists the files opened for the record."""

    def __init__(self, layers: Sequence[Layer] = (), findings: Findings | None = None) -> None:
        self.files = [("Assumptions file", layer.file) for layer in layers if layer.file]
        self.findings = findings or Findings()
        self.layers = list(layers)

    @classmethod
    def from_python(cls, assumptions: GivenAssumptions, findings: Findings | None = None) -> Self:
        findings = findings or Findings()
        with findings.gathering():
            return cls([python_layer(assumptions, findings)], findings)
        return cls([], findings)

    def settle(self, model: Model[Values]) -> Settled[Values]:
        return settle(model, self.layers, self.findings)

    def find(self, kind: TableKind, given: GivenTable) -> Grid | None:
        """The table given, or else the sheet of that name beside the assumptions."""
        if given is None:
            beside = (self._beside(layer.sheets, kind) for layer in reversed(self.layers))
            return next(filter(None, beside), None)
        if not isinstance(given, str | os.PathLike):
            return python_grid(given, kind.argument)
        file, content = self.open(kind.sheet, Path(given))
        return sheet_of(kind, file, content, self.findings)

    def put_beneath(self, sheets: Sequence[Grid]) -> None:
        """A list's own workbook is the lowest layer, for its assumptions and its tables."""
        own = assumptions_sheet(sheets, self.findings)
        self.layers.insert(0, replace(sheet_layer(own, self.findings) if own else Layer([]), sheets=sheets))

    def open_list(
        self, given: GivenList, argument: str, label: str, matcher: HeadingMatcher, code_page: str | None
    ) -> Sequence[Grid]:
        """The sheets among which a list is to be found. `argument` names it in Python."""
        if not isinstance(given, str | os.PathLike):
            return [grid_from_columns(given, argument)]
        file, content = self.open(label, Path(given))
        return read_grids(content, file.name, matcher.score, self.findings, code_page)

    def open(self, label: str, path: Path) -> tuple[InputFile, bytes]:
        file, content = read_file(path)
        self.files.append((f"{label} file", file))
        return file, content

    def _beside(self, sheets: Sequence[Grid], kind: TableKind) -> Grid | None:
        found, stem = _named(sheets, kind), key(kind.sheet).removesuffix("s")
        self.findings.warnings.extend(
            f"{grid.title} was not read. Only a sheet named {kind.sheet} is."
            for grid in sheets
            if grid is not found
            and (kind.is_misnamed(grid) if kind.is_misnamed else key(grid.sheet).startswith(stem))
        )
        return found


def sheet_of(kind: TableKind, file: InputFile, content: bytes, findings: Findings) -> Grid:
    sheets = read_grids(content, file.name, kind.score, findings)
    sheets = [grid for grid in sheets if filled_rows(grid)] or sheets[:1]
    sheet = sheets[0] if len(sheets) == 1 else _named(sheets, kind)
    if sheet is None:
        raise InputError(f"{file.name}: no sheet is named {kind.sheet}. Give that name to the one to use.")
    return sheet


def _named(sheets: Sequence[Grid], kind: TableKind) -> Grid | None:
    return next((grid for grid in sheets if key(grid.sheet) == key(kind.sheet)), None)
