"""A kind of list, and one that has been found in a file."""

import dataclasses
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from xlpension._base.errors import Findings
from xlpension._base.quantity import Quantity
from xlpension._inputs.cells import Grid, RowNumbers, is_blank, key, listing, quote
from xlpension._inputs.cells.texts import distinct_cells
from xlpension._inputs.lists.ledger import Fault, Ledger, Query
from xlpension._inputs.lists.wording import ELSEWHERE, Fit, Wording


@dataclass(frozen=True)
class Schema:
    """A kind of table, with a row for each `noun`. Its first field is the id.

    A heading is listed in `aliases`, or known by its `wordings`. A `short_alias` can mean other things, so it
    counts only where no fuller one is there. An unused heading that matches one of `lookalikes` may be meant
    for that field. `labels` change no result. A totals row would add up the fields in `summed`.

    A required field has the first of its `stand_ins` if it is not there, or has one of `unsure_headings` in a
    file that needs another stand-in. Failing that, `hint` may say why. `check_columns`, and stand-ins that
    are not needed, are read only as a check. A field in `contents` that is a check column, or has a
    heading that is not listed, gives figures only if its first cells pass that test.

    A field in `as_spelt` matches only its own name. A required one need not be there if its `waiver` is.
    """

    noun: str
    aliases: Mapping[str, Sequence[str]]
    required: Sequence[str]
    numbers: Mapping[str, Quantity]
    summed: Sequence[str]
    short_aliases: Mapping[str, Sequence[str]]
    wordings: Mapping[str, Sequence[Wording]] = dataclasses.field(default_factory=dict)
    labels: Sequence[str] = ()
    stand_ins: Mapping[str, Sequence[str]] = dataclasses.field(default_factory=dict)
    check_columns: Sequence[str] = ()
    contents: Mapping[str, Callable[[Sequence[object]], bool]] = dataclasses.field(default_factory=dict)
    unsure_headings: Collection[str] = ()
    hint: Callable[[str, Sequence[str]], str | None] = lambda _, __: None
    lookalikes: Mapping[str, str] = dataclasses.field(default_factory=dict)
    as_spelt: Collection[str] = ()
    waivers: Mapping[str, str] = dataclasses.field(default_factory=dict)

    @property
    def id_field(self) -> str:
        return self.required[0]

    @property
    def standing_in(self) -> set[str]:
        return {field for fields in self.stand_ins.values() for field in fields}


@dataclass(frozen=True)
class Match:
    column: int
    fit: Fit
    is_listed: bool
    is_short: bool = False

    @property
    def rank(self) -> tuple[int, ...]:
        """Only a heading that says just what is wanted displaces a listed one."""
        return self.fit is Fit.EXACT, self.is_listed, not self.is_short, self.fit


@dataclass(frozen=True)
class Table:
    """`columns` are those that give the figures. `matches` holds every field's candidates, the best first."""

    schema: Schema
    grid: Grid
    heading_rows: tuple[int, ...]
    headings: Sequence[object]
    matches: Mapping[str, Sequence[Match]]
    chosen: Collection[str]
    columns: dict[str, int] = dataclasses.field(default_factory=dict)
    ledger: Ledger = dataclasses.field(default_factory=Ledger)

    @property
    def heading_row(self) -> int:
        return self.heading_rows[-1]

    @property
    def rows_beneath(self) -> RowNumbers:
        return np.arange(self.heading_row + 1, len(self.grid.rows))

    def heading(self, column: int) -> str:
        return str(self.headings[column]).strip()

    def first_of(self, fields: Sequence[str]) -> str | None:
        """The first of these that a column gives."""
        return next((each for each in fields if each in self.columns), None)

    def column_of(self, field: str) -> int | None:
        """A clue has one too."""
        best = self.matches[field][0].column if field in self.matches else None
        return self.columns.get(field, best)

    def unused(self, *wordings: Wording) -> list[int]:
        """The columns that no field could be, or those of them with such a heading."""
        matched = {each.column for matches in self.matches.values() for each in matches}
        return [
            column
            for column, cell in enumerate(self.headings)
            if not (is_blank(cell) or column in matched)
            and (not wordings or any(each.matches(cell) for each in wordings))
        ]

    def mentioning(self, pattern: str) -> list[int]:
        """The unused columns whose headings hold it among any other words. They only raise queries."""
        keys = {column: key(self.headings[column]) for column in self.unused()}
        return [at for at, each in keys.items() if re.search(pattern, each) and not ELSEWHERE.search(each)]

    def values(self, column: int, rows: RowNumbers) -> str:
        """The different ones, for a message."""
        different, _ = distinct_cells(self.grid.column(column, rows))
        return listing([quote(each) for each in different])

    def place(self, row: int, field: str) -> str:
        return self.grid.place(row, self.column_of(field), field)

    def refuse(self, findings: Findings, row: int, text: str, field: str = "") -> None:
        findings.problems.append(problem := f"{self.place(row, field)}: {text}")
        self.ledger.faults[problem] = Fault(row, self.column_of(field), text)
        self.ledger.refused.add(row)

    def query_heading(self, column: int, kind: str, doubt: str, assumed: str, cure: str = "") -> None:
        self.ledger.queries.append(Query(kind, doubt, assumed, cure, column, asked_at=self.heading_row))
