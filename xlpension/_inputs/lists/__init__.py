"""Find a list of people or purchases in a file, and match its headings to fields."""

import dataclasses
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from xlpension._base.errors import Findings, InputError
from xlpension._base.quantity import Quantity
from xlpension._inputs.cells import Grid, Unreadable, is_blank, key, listing, quote
from xlpension._inputs.lists.heading_rows import Headings, find_headings

# Only brackets that leave the meaning alone: "(R'000)" and "(to date)" must not match.
_PLAIN_UNIT = re.compile(
    r"[(\[]\s*(?:[R$£€%sTknαβ]|rands?|ZAR|USD|GBP|EUR|KES|years|yrs|annual|yearly|p\.?a\.?)\s*[)\]]\s*$",
    re.IGNORECASE,
)
_FIELDS_OF_A_NEAR_TABLE = 3


@dataclass(frozen=True)
class Schema:
    """A kind of table, with a row for each `noun`. Its first field is the id.

    A `short_alias` can mean other things, so it counts only where no fuller heading is there. `labels` change
    no result. A totals row would add up the fields in `summed`. A required field that is not there may have
    one of `stand_ins`, which is otherwise not read, unless the file needs another and the field has one of
    `unsure_headings`. `hint` may say why a field was not found. An unused heading that matches one of
    `lookalikes` may be meant for that field.
    """

    noun: str
    aliases: Mapping[str, Sequence[str]]
    required: Sequence[str]
    numbers: Mapping[str, Quantity]
    summed: Sequence[str]
    short_aliases: Mapping[str, Sequence[str]]
    labels: Sequence[str] = ()
    stand_ins: Mapping[str, str] = dataclasses.field(default_factory=dict)
    unsure_headings: Collection[str] = ()
    hint: Callable[[str, Sequence[str]], str | None] = lambda _, __: None
    lookalikes: Mapping[str, str] = dataclasses.field(default_factory=dict)

    @property
    def id_field(self) -> str:
        return self.required[0]


@dataclass(frozen=True)
class Table:
    schema: Schema
    grid: Grid
    heading_rows: tuple[int, ...]
    headings: Sequence[object]
    columns: Mapping[str, int]

    @property
    def heading_row(self) -> int:
        return self.heading_rows[-1]

    def heading(self, column: int) -> str:
        return str(self.headings[column]).strip()

    def place(self, row: int, field: str) -> str:
        return self.grid.place(row, self.columns.get(field), field)


class HeadingMatcher:
    """Matches headings to fields. `chosen` holds the user's own choices, field by field."""

    def __init__(self, schema: Schema, chosen: Mapping[str, str]) -> None:
        unknown = [field for field in chosen if field not in schema.aliases]
        if unknown:
            raise InputError(
                *(
                    f"--column: {quote(name)} is not a field. Use one of {', '.join(schema.aliases)}."
                    for name in unknown
                )
            )
        self.schema, self.chosen = schema, chosen
        self._full = {
            key(alias): field for field, aliases in schema.aliases.items() for alias in (field, *aliases)
        }
        self._short = {
            alias.casefold(): field for field, aliases in schema.short_aliases.items() for alias in aliases
        }

    def candidates(self, cells: Sequence[object]) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for field, heading in self.chosen.items():
            exact = [at for at, cell in enumerate(cells) if str(cell).strip() == heading.strip()]
            loose = [at for at, cell in enumerate(cells) if key(heading) and key(cell) == key(heading)]
            if exact or loose:
                found[field] = exact or loose
        taken = {column for columns in found.values() for column in columns}
        # Punctuation counts in a short heading: "N°" numbers the rows and is not n.
        for aliases, simplified in (
            (self._full, heading_key),
            (self._short, lambda cell: str(cell).strip().casefold()),
        ):
            settled = {*found, *self.chosen}
            for column, heading in enumerate(map(simplified, cells)):
                if heading in aliases and aliases[heading] not in settled and column not in taken:
                    found.setdefault(aliases[heading], []).append(column)
        needs_stand_ins = not found.keys() >= self.schema.stand_ins.keys()
        for field, stand_in in self.schema.stand_ins.items():
            if field in found and stand_in in found:
                is_unsure = (
                    needs_stand_ins and heading_key(cells[found[field][0]]) in self.schema.unsure_headings
                )
                gives_way = field not in self.chosen and (stand_in in self.chosen or is_unsure)
                del found[field if gives_way else stand_in]
        return found

    def is_known(self, heading: object) -> bool:
        return bool(self.candidates([heading]))

    def score(self, cells: Sequence[object]) -> int:
        found = self.candidates(cells)
        return sum(
            field in found or self.schema.stand_ins.get(field) in found for field in self.schema.required
        )


def find_table(grids: Sequence[Grid], matcher: HeadingMatcher, findings: Findings) -> Table:
    """The one such table among `grids`. Faults in its headings are added to `findings`."""
    required, noun = matcher.schema.required, matcher.schema.noun
    found = ((find_headings(grid, matcher.score, matcher.is_known), grid) for grid in grids)
    ranked = sorted(
        ((headings, grid) for headings, grid in found if headings), key=lambda each: -each[0].score
    )
    if not ranked:
        where = grids[0].title if len(grids) == 1 else grids[0].file
        raise InputError(
            f"{where}: it is empty. It needs a row of headings ({', '.join(required)}) "
            f"and a row for each {noun}."
        )
    whole = [grid for headings, grid in ranked if headings.score == len(required)]
    if len(whole) > 1:
        sheets = listing([quote(grid.sheet) for grid in whole])
        raise InputError(
            f"{whole[0].file}: more than one sheet holds {noun}s ({sheets}). "
            f"Choose one with --sheet, or put all the {noun}s on one."
        )
    findings.warnings.extend(
        f"{other.title} may hold {noun}s too, and was not read."
        for headings, other in ranked[1:]
        if headings.score >= _FIELDS_OF_A_NEAR_TABLE
    )
    headings, grid = ranked[0]
    columns = _match_columns(grid, headings, matcher, findings)
    table = Table(matcher.schema, grid, headings.rows, headings.cells, columns)
    _review_unused(table, findings)
    return table


def heading_key(cell: object) -> str:
    return key(_PLAIN_UNIT.sub("", cell)) if isinstance(cell, str) else ""


def _match_columns(grid: Grid, top: Headings, matcher: HeadingMatcher, findings: Findings) -> dict[str, int]:
    row, cells, schema = top.rows[-1], top.cells, matcher.schema
    candidates = matcher.candidates(cells)
    headings = listing([quote(cell) for cell in cells if not is_blank(cell)])
    columns: dict[str, int] = {}
    for field in schema.aliases:
        found = candidates.get(field, [])
        if not found and field in matcher.chosen:
            findings.problems.append(
                f"{grid.place(row)}: no heading reads {quote(matcher.chosen[field])}, which was chosen "
                f"for {field}. The headings are {headings}."
            )
        elif not found and field in schema.required and schema.stand_ins.get(field) not in candidates:
            hint = schema.hint(field, [cell for cell in cells if isinstance(cell, str)])
            cure = hint or f"Add one, or name yours with --column {field}=HEADING."
            findings.problems.append(
                f"{grid.place(row)}: there is no {field} column. {cure} The headings are {headings}."
            )
        elif len(found) > 1 and field not in schema.labels:
            rivals = " and ".join(f"{grid.column_name(at)} {quote(cells[at])}" for at in found)
            findings.problems.append(
                f"{grid.place(row)}: {rivals} could each be {field}. "
                f"Rename one, or choose with --column {field}=HEADING."
            )
        elif found:
            # A label changes no result, so the plainest heading may win.
            column = min(found, key=lambda at: key(cells[at]) != field)
            twin = next((other for other, at in columns.items() if at == column), None)
            if twin and field not in schema.labels:
                findings.problems.append(
                    f"{grid.place(row, column)}: it was chosen for both {twin} and {field}. "
                    "Give each a column of its own."
                )
            columns[field] = column
    return columns


def _review_unused(table: Table, findings: Findings) -> None:
    row, schema = table.heading_row, table.schema
    unused = [
        (column, cell)
        for column, cell in enumerate(table.headings)
        if not is_blank(cell) and column not in table.columns.values()
    ]
    if unused:
        findings.notes.append(f"Columns not used: {listing([quote(cell) for _, cell in unused])}.")
    # A misspelt optional column would otherwise change every result unseen.
    optional = [
        name
        for name in schema.aliases
        if name not in (*schema.required, *schema.labels, *schema.stand_ins.values())
    ]
    absent = [name for name in optional if name not in table.columns]
    for column, cell in unused:
        if isinstance(cell, Unreadable):
            findings.problems.append(f"{table.grid.place(row, column)}: {cell.reason}")
        near = get_close_matches(key(cell), [key(name) for name in absent], n=1, cutoff=0.7)
        meant = [name for name in absent if key(name) in near] or [
            name
            for name in absent
            if name in schema.lookalikes and re.search(schema.lookalikes[name], key(cell))
        ]
        if meant:
            findings.warnings.append(
                f"{table.grid.place(row, column)}: {quote(cell)} was not used. If it is "
                f"{' or '.join(meant)}, rename it or add --column {meant[0]}=HEADING."
            )


def chosen_sheets(grids: Sequence[Grid], sheet: str | None, place: str) -> Sequence[Grid]:
    """The sheet that the user named at `place`, or else all but that of the assumptions."""
    if sheet is None:
        return [grid for grid in grids if key(grid.sheet) != "assumptions"] or grids
    chosen = [
        grid for grid in grids if grid.sheet and grid.sheet.strip().casefold() == sheet.strip().casefold()
    ]
    if not chosen:
        sheets = listing([quote(grid.sheet) for grid in grids if grid.sheet])
        cure = f"Its sheets are {sheets}." if sheets else f"It is not a workbook: leave out {place}."
        raise InputError(f"{grids[0].file}: there is no sheet {quote(sheet)}. {cure}")
    return chosen
