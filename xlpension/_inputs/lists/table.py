"""A kind of list, and one that has been found in a file."""

import dataclasses
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from xlpension._base.errors import Findings
from xlpension._base.quantity import Quantity
from xlpension._inputs.cells import Grid, RowNumbers, is_blank, key, listing, quote
from xlpension._inputs.cells.amended import AmendedGrid
from xlpension._inputs.cells.texts import distinct_cells
from xlpension._inputs.lists.column_choices import IGNORE
from xlpension._inputs.lists.ledger import Fault, Ledger, Query
from xlpension._inputs.lists.wording import Fit, Wording, Wordings, heading_says

DATE_FIELDS = ("date_of_birth", "date_joined", "date_left")


@dataclass(frozen=True)
class Schema:
    """A kind of list, with a row for each `noun`, such as "member".

    What its fields are:

    - `required` must each have a column. The first is the id.
    - `waivers` excuse a required field if the field that they name for it has a column.
    - `stand_ins` can take a required field's place, as a date of joining can for service. One is used if the
      field has no column, or only an uncertain one. One that is not needed is read as a check column.
    - `check_columns` give no figures, and are read only to check the others.
    - `labels`, such as a name, change no result.
    - `numbers` gives the quantity of each field that is a number.
    - `summed` are those that a totals row would add up.

    How a heading is known:

    - `aliases` lists every field, with the headings that surely mean it.
    - `short_aliases`, such as "ID", can mean other things, so they count only where no fuller one is there.
    - `wordings` know a heading that is not listed by its words.
    - `explainable` are fields whose heading may have any explanation after it, as that cannot change what
      the cells mean. A salary's or an age's could.
    - `as_spelt` are fields that match only their own name, with its punctuation, or a listed alias.
    - `unsure_headings` give way to a stand-in, in a file that needs a stand-in for another field too.
    - `contents` holds a test of a field's first cells. A check column, or one whose heading is not listed,
      gives figures only if it passes.

    What is said when one is not known:

    - `hint` is given a missing field and the headings, and may say why it is missing.
    - `lookalikes` holds a pattern for a field. An unused heading that matches it is queried.
    - `easily_mistaken` are fields whose names are close to common headings for other things, as
      own_contribution_rate is to "Contribution rate". A heading that nearly spells one is queried only if it
      matches the field's pattern in `lookalikes`.
    - `takes_answers` says that the list's job has a query workbook, which a cure may then point to.
    - `takes_choices` says that the user may name the list's columns, which a cure may then suggest.
    """

    noun: str
    aliases: Mapping[str, Sequence[str]]
    required: Sequence[str]
    numbers: Mapping[str, Quantity]
    summed: Sequence[str]
    short_aliases: Mapping[str, Sequence[str]]
    wordings: Mapping[str, Wordings] = dataclasses.field(default_factory=dict)
    labels: Sequence[str] = ()
    stand_ins: Mapping[str, Sequence[str]] = dataclasses.field(default_factory=dict)
    check_columns: Sequence[str] = ()
    contents: Mapping[str, Callable[[Sequence[object]], bool]] = dataclasses.field(default_factory=dict)
    unsure_headings: Collection[str] = ()
    hint: Callable[[str, Sequence[str]], str | None] = lambda _, __: None
    lookalikes: Mapping[str, str] = dataclasses.field(default_factory=dict)
    easily_mistaken: Collection[str] = ()
    explainable: Sequence[str] = ()
    as_spelt: Collection[str] = ()
    waivers: Mapping[str, str] = dataclasses.field(default_factory=dict)
    takes_answers: bool = False
    takes_choices: bool = True

    @property
    def id_field(self) -> str:
        return self.required[0]

    def or_by_answer(self, cure: str, other_cure: str) -> str:
        """A sentence with the `cure` and, if the job has a query workbook, the other cure that uses it."""
        return f"{cure}, or {other_cure}." if self.takes_answers else f"{cure}."

    @property
    def standing_in(self) -> set[str]:
        """Every field that can stand in for another."""
        return {field for fields in self.stand_ins.values() for field in fields}


@dataclass(frozen=True)
class Match:
    """A column that a field could be in. `is_listed` says that its heading is an alias, short or full."""

    column: int
    fit: Fit
    is_listed: bool
    is_short: bool = False

    @property
    def rank(self) -> tuple[int, ...]:
        """The higher is the better match. Only a heading that fits exactly comes before a listed one."""
        return self.fit is Fit.EXACT, self.is_listed, not self.is_short, self.fit


def is_any_listed(matches: Sequence[Match]) -> bool:
    return any(match.is_listed for match in matches)


@dataclass(frozen=True)
class Table:
    """A list that has been found in a grid.

    `matches` holds the columns that each field could be in, with the best first. `columns` holds the one
    column of each field that gives figures, and so has no check columns. `chosen` holds the columns that the
    user named for each field, or for IGNORE. `checked` are the columns that have been read as a check.
    """

    schema: Schema
    grid: Grid
    heading_rows: tuple[int, ...]
    headings: Sequence[object]
    matches: Mapping[str, Sequence[Match]]
    chosen: Mapping[str, Sequence[int]]
    columns: dict[str, int] = dataclasses.field(default_factory=dict)
    checked: set[int] = dataclasses.field(default_factory=set)
    ledger: Ledger = dataclasses.field(default_factory=Ledger)

    @property
    def heading_row(self) -> int:
        """The last row of the headings, which may take two."""
        return self.heading_rows[-1]

    @property
    def rows_beneath(self) -> RowNumbers:
        """Every row under the headings, whether it holds data or not."""
        return np.arange(self.heading_row + 1, len(self.grid.rows))

    @property
    def ignored(self) -> Sequence[int]:
        """The columns that the user said to pass over, which nothing may read or query."""
        return self.chosen.get(IGNORE, ())

    def heading(self, column: int) -> str:
        """The column's heading or, if it has none, its name, such as "column G"."""
        heading = self.headings[column] if column < len(self.headings) else None
        return self.grid.column_name(column) if is_blank(heading) else str(heading).strip()

    def fields_of(self, column: int) -> list[str]:
        """The fields that the column gives or, if it gives none, those that it could be."""
        if given := [field for field, taken in self.columns.items() if taken == column]:
            return given
        return [
            field
            for field, matches in self.matches.items()
            if any(match.column == column for match in matches)
        ]

    def first_of(self, fields: Sequence[str]) -> str | None:
        """The first of these fields that is in `columns`."""
        return next((field for field in fields if field in self.columns), None)

    def column_of(self, field: str) -> int | None:
        """The column that gives the field or, for a check column, its best match."""
        if field in self.columns:
            return self.columns[field]
        return self.matches[field][0].column if field in self.matches else None

    def unused(self, *wordings: Wording) -> list[int]:
        """The headed columns that no field could be in. With `wordings`, only those that fit one of them."""
        matched = {match.column for matches in self.matches.values() for match in matches}
        columns = [
            column
            for column, cell in enumerate(self.headings)
            if not is_blank(cell) and column not in matched and column not in self.ignored
        ]
        if not wordings:
            return columns
        return [
            column
            for column in columns
            if any(wording.matches(self.headings[column]) for wording in wordings)
        ]

    def unused_about_members(self) -> list[int]:
        """The unused columns, but for those whose headings name another matter, such as a spouse or tax."""
        return [column for column in self.unused() if not heading_says("another", key(self.headings[column]))]

    def mentioning(self, pattern: str) -> list[int]:
        """The unused columns in whose heading's `key` the pattern is found, unless they are about others.

        The heading may have any other words, so such a column is only good enough to raise a query.
        """
        columns = self.unused_about_members()
        return [column for column in columns if re.search(pattern, key(self.headings[column]))]

    def values(self, column: int, rows: RowNumbers) -> str:
        """The different values in these rows of a column, as a message lists them."""

        def listed(grid: Grid) -> str:
            different, _ = distinct_cells(grid.column(column, rows))
            return listing([quote(cell) for cell in different])

        as_read = listed(self.grid)
        in_the_file = listed(self.grid.original) if isinstance(self.grid, AmendedGrid) else as_read
        return as_read if as_read == in_the_file else f"{in_the_file}, which the answers make {as_read}"

    def place(self, row: int, field: str) -> str:
        return self.grid.place(row, self.column_of(field), field)

    def refuse(
        self, findings: Findings, row: int, text: str, field: str = "", rows: Sequence[int] = ()
    ) -> None:
        """Add a problem with a row, or with one `field` of it, to the findings and to the ledger.

        `rows` are all the rows that have this problem, if there are several.
        """
        problem = f"{self.place(row, field)}: {text}"
        findings.problems.append(problem)
        self.ledger.faults[problem] = Fault(row, self.column_of(field), text, rows)
        self.ledger.refused.update((row, *rows))

    def query_heading(self, column: int, kind: str, reason: str, assumed: str, cure: str = "") -> None:
        """Raise one query about a whole column. The arguments are as in `Query`."""
        self.ledger.queries.append(Query(kind, reason, assumed, cure, column, asked_at=self.heading_row))
