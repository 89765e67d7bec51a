"""Find a list of people or purchases in a file, and match its headings to fields."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from functools import cache

from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import Grid, Unreadable, headed, is_blank, key, listing, quote
from xlpension._inputs.cells.numbers import looks_numeric
from xlpension._inputs.lists.heading_rows import Headings, bands, find_headings
from xlpension._inputs.lists.rivals import choose_column
from xlpension._inputs.lists.table import Match, Schema, Table
from xlpension._inputs.lists.wording import ELSEWHERE, Fit, fit_of, heading_key

_FIELDS_OF_A_NEAR_TABLE = 3
_ROWS_SAMPLED = 200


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
            key(alias): field
            for field, aliases in schema.aliases.items()
            for alias in (field, *aliases)
            if field not in schema.as_spelt
        }
        self._short = {
            alias.casefold(): field for field, aliases in schema.short_aliases.items() for alias in aliases
        } | {field: field for field in schema.as_spelt}
        self._fields_of = cache(self._fields)

    def candidates(self, cells: Sequence[object]) -> dict[str, list[Match]]:
        """The best of each field's comes first."""
        found: dict[str, list[Match]] = {}
        for field, heading in self.chosen.items():
            if columns := headed(cells, heading):
                found[field] = [Match(at, Fit.EXACT, is_listed=True) for at in columns]
        taken = {each.column for matches in found.values() for each in matches}
        for column, cell in enumerate(cells):
            if isinstance(cell, str) and column not in taken:
                for field, fit, is_listed, is_short in self._fields_of(cell):
                    if field not in self.chosen:
                        found.setdefault(field, []).append(Match(column, fit, is_listed, is_short))
        for matches in found.values():
            matches.sort(key=lambda each: each.rank, reverse=True)
            matches[1:] = [each for each in matches[1:] if matches[0].is_short or not each.is_short]
        return found

    def is_known(self, heading: object) -> bool:
        return bool(self.candidates([heading]))

    def score(self, cells: Sequence[object], listed_only: bool = False) -> int:
        found = {
            field
            for field, matches in self.candidates(cells).items()
            if not listed_only
            or (field not in self.schema.check_columns and any(each.is_listed for each in matches))
        }
        stand_ins = self.schema.stand_ins
        return sum(not found.isdisjoint((field, *stand_ins.get(field, ()))) for field in self.schema.required)

    def _fields(self, heading: str) -> list[tuple[str, Fit, bool, bool]]:
        fits = {field: fit_of(heading, wordings) for field, wordings in self.schema.wordings.items()}
        if field := self._full.get(heading_key(heading)):
            fit = fits.get(field)
            return [(field, Fit.PLAIN if fit is None else fit, True, False)]
        # Punctuation counts in a short heading: "N°" numbers the rows and is not n.
        if field := self._short.get(heading.strip().casefold()):
            return [(field, Fit.PLAIN, True, True)]
        return [(field, fit, False, False) for field, fit in fits.items() if fit is not None]


def find_table(grids: Sequence[Grid], matcher: HeadingMatcher, findings: Findings) -> Table:
    """The one such table among `grids`. Faults in its headings are added to `findings`."""
    required, noun = matcher.schema.required, matcher.schema.noun

    def merit(headings: Headings) -> tuple[int, bool]:
        return headings.score, matcher.score(headings.cells, listed_only=True) == len(required)

    found = ((find_headings(grid, matcher.score, matcher.is_known), grid) for grid in grids)
    ranked = sorted(
        ((headings, grid) for headings, grid in found if headings),
        key=lambda each: merit(each[0]),
        reverse=True,
    )
    if not ranked:
        where = grids[0].title if len(grids) == 1 else grids[0].file
        raise InputError(
            f"{where}: it is empty. It needs a row of headings ({', '.join(required)}) "
            f"and a row for each {noun}."
        )
    headings, grid = ranked[0]
    equals = [other for each, other in ranked if merit(each) == merit(headings)]
    if headings.score == len(required) and len(equals) > 1:
        sheets = listing([quote(each.sheet) for each in equals])
        raise InputError(
            f"{grid.file}: more than one sheet holds {noun}s ({sheets}). "
            f"Choose one with --sheet, or put all the {noun}s on one."
        )
    findings.warnings.extend(
        f"{other.title} may hold {noun}s too, and was not read."
        for each, other in ranked[1:]
        if each.score >= _FIELDS_OF_A_NEAR_TABLE
    )
    matches = matcher.candidates(headings.cells)
    for field in set(matcher.schema.check_columns) - set(matcher.chosen):
        own = [
            each for each in matches.pop(field, ()) if not _stands_under_another(grid, headings, each.column)
        ]
        matches |= {field: own} if own else {}
    table = Table(matcher.schema, grid, headings.rows, headings.cells, matches, matcher.chosen)
    _match_columns(table, matcher.chosen, findings)
    _review_unused(table, findings)
    return table


def _stands_under_another(grid: Grid, headings: Headings, column: int) -> bool:
    """As a Status does under Spouse. What starts in the first column is a title."""
    row = headings.rows[-1]
    above = [*grid.rows[row - 1][1 : column + 1]] if row else []
    return bool(above and ELSEWHERE.search(key(bands(above)[-1])))


def _match_columns(table: Table, chosen: Mapping[str, str], findings: Findings) -> None:
    row, schema = table.heading_row, table.schema
    headings = f"The headings are {listing([quote(cell) for cell in table.headings if not is_blank(cell)])}."
    sources = {field: _source(table, field) for field in schema.required}
    for field in schema.aliases:
        is_optional = field not in (*schema.required, *schema.standing_in, *schema.check_columns)
        if field in chosen and field not in table.matches:
            fault = f"no heading reads {quote(chosen[field])}, which was chosen for {field}."
            table.refuse(findings, row, f"{fault} {headings}")
        elif field in sources and not sources[field]:
            if schema.waivers.get(field) in table.matches:
                continue
            hint = schema.hint(field, [cell for cell in table.headings if isinstance(cell, str)])
            cure = hint or f"Add one, or head yours {field}, or name it with --column {field}=HEADING."
            table.refuse(findings, row, f"there is no {field} column. {cure} {headings}")
        elif field in sources.values() or (is_optional and _is_usable(table, field)):
            choose_column(table, field, findings)
    if (stand_in := sources[schema.id_field]) and stand_in != schema.id_field and stand_in in table.columns:
        table.columns[schema.id_field] = table.columns[stand_in]
        if list(sources.values()).count(stand_in) == 1:
            del table.columns[stand_in]


def _source(table: Table, field: str) -> str | None:
    """The required field itself, or what stands in for it."""
    schema, matches = table.schema, table.matches
    is_id = field == schema.id_field
    stand_ins = [
        each
        for each in schema.stand_ins.get(field, ())
        if each in matches and (is_id or _is_usable(table, each))
    ]
    stand_in = max(
        stand_ins, key=lambda each: (each in table.chosen, matches[each][0].fit > Fit.FAINT), default=None
    )
    if field not in matches or stand_in is None:
        return field if field in matches else stand_in
    if is_id or field in table.chosen or (stand_in in schema.check_columns and stand_in not in table.chosen):
        return field
    own, other = (any(each.is_listed for each in matches[name]) for name in (field, stand_in))
    needs_another = any(name not in matches for name in schema.stand_ins if name != schema.id_field)
    is_unsure = (
        needs_another and heading_key(table.headings[matches[field][0].column]) in schema.unsure_headings
    )
    first = table.grid.column(matches[field][0].column, table.rows_beneath[:_ROWS_SAMPLED])
    is_vague = (not own and (other or matches[field][0].fit < Fit.PLAIN)) or not any(
        map(looks_numeric, first)
    )
    return stand_in if stand_in in table.chosen or is_unsure or is_vague else field


def _is_usable(table: Table, field: str) -> bool:
    if field not in table.matches:
        return False
    best, schema = table.matches[field][0], table.schema
    if field not in schema.contents or (best.is_listed and field not in schema.check_columns):
        return True
    return schema.contents[field](table.grid.column(best.column, table.rows_beneath[:_ROWS_SAMPLED]))


def _review_unused(table: Table, findings: Findings) -> None:
    schema, unused = table.schema, table.unused()
    # A misspelt optional column would otherwise change every result unseen.
    skipped = (*schema.required, *schema.labels, *schema.standing_in, *schema.check_columns, *table.columns)
    absent = [name for name in schema.aliases if name not in skipped]
    for column in unused:
        if isinstance(cell := table.headings[column], Unreadable):
            findings.problems.append(f"{table.grid.place(table.heading_row, column)}: {cell.reason}")
        meant = [
            name
            for name, pattern in schema.lookalikes.items()
            if name not in table.matches and re.search(pattern, key(cell))
        ]
        near = [] if "date" in key(cell) else get_close_matches(key(cell), list(map(key, absent)), 1, 0.7)
        meant = [name for name in meant or absent if key(name) in near] or meant
        if meant:
            cure = f"If it is {' or '.join(meant)}, rename it or add --column {meant[0]}=HEADING."
            table.query_heading(column, "headings", f"{quote(cell)} was not used", "", cure)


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
