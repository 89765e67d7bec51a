"""Find a list of people or purchases in a file, and match its headings to fields."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import Grid, headed, key, listing, quote
from xlpension._inputs.lists.fields import match_columns, review_unused
from xlpension._inputs.lists.heading_rows import Headings, bands, find_headings
from xlpension._inputs.lists.table import Match, Schema, Table, is_any_listed
from xlpension._inputs.lists.wording import ELSEWHERE, Fit, fit_of, heading_key

# Another sheet with this many of the required headings gets a warning that it was not read.
_FIELDS_OF_A_NEAR_TABLE = 3


class _Meaning(NamedTuple):
    """A field that a heading could mean. The other three are as in `Match`."""

    field: str
    fit: Fit
    is_listed: bool
    is_short: bool = False


class HeadingMatcher:
    """Matches headings to a schema's fields. `chosen` holds the heading that the user named for a field."""

    def __init__(self, schema: Schema, chosen: Mapping[str, str]) -> None:
        unknown = [field for field in chosen if field not in schema.aliases]
        if unknown:
            raise InputError(
                *(
                    f"--column: {quote(name)} is not a field. Use one of {', '.join(schema.aliases)}."
                    for name in unknown
                )
            )
        self.schema = schema
        self.chosen = chosen
        self._field_by_alias: dict[str, str] = {}
        for field, aliases in schema.aliases.items():
            if field not in schema.as_spelt:
                self._field_by_alias |= {key(alias): field for alias in (field, *aliases)}
        self._field_by_short_alias: dict[str, str] = {}
        for field, aliases in schema.short_aliases.items():
            self._field_by_short_alias |= {alias.casefold(): field for alias in aliases}
        self._field_by_short_alias |= {field: field for field in schema.as_spelt}
        # The search for the row of headings asks about the same text many times.
        self._meanings = cache(self._find_meanings)

    def candidates(self, cells: Sequence[object]) -> dict[str, list[Match]]:
        """The columns that each field could be in, with the best first, if these cells are the headings."""
        matches_by_field: dict[str, list[Match]] = {}
        chosen_columns: set[int] = set()
        for field, heading in self.chosen.items():
            if columns := headed(cells, heading):
                matches_by_field[field] = [Match(column, Fit.EXACT, is_listed=True) for column in columns]
                chosen_columns.update(columns)
        for column, cell in enumerate(cells):
            if not isinstance(cell, str) or column in chosen_columns:
                continue
            for meaning in self._meanings(cell):
                if meaning.field not in self.chosen:
                    match = Match(column, meaning.fit, meaning.is_listed, meaning.is_short)
                    matches_by_field.setdefault(meaning.field, []).append(match)
        return {field: _ranked(matches) for field, matches in matches_by_field.items()}

    def is_known(self, heading: object) -> bool:
        """Whether the heading could be any field's."""
        return bool(self.candidates([heading]))

    def score(self, cells: Sequence[object], listed_only: bool = False) -> int:
        """How many of the required fields have a heading among the cells, or have a stand-in that has.

        With `listed_only`, a heading counts only if it is a listed alias, and is not a check column's.
        """
        matches_by_field = self.candidates(cells)
        present = set(matches_by_field)
        if listed_only:
            present = {field for field in present if is_any_listed(matches_by_field[field])}
            present.difference_update(self.schema.check_columns)
        stand_ins = self.schema.stand_ins
        return sum(
            field in present or not present.isdisjoint(stand_ins.get(field, ()))
            for field in self.schema.required
        )

    def _find_meanings(self, heading: str) -> list[_Meaning]:
        """The one field that lists this heading as an alias, or else every field whose wording it fits."""
        fits = {field: fit_of(heading, wordings) for field, wordings in self.schema.wordings.items()}
        if field := self._field_by_alias.get(heading_key(heading)):
            fit = fits.get(field)
            return [_Meaning(field, Fit.PLAIN if fit is None else fit, is_listed=True)]
        # Punctuation counts in a short heading: "N°" numbers the rows and is not n.
        if field := self._field_by_short_alias.get(heading.strip().casefold()):
            return [_Meaning(field, Fit.PLAIN, is_listed=True, is_short=True)]
        return [_Meaning(field, fit, is_listed=False) for field, fit in fits.items() if fit is not None]


def _ranked(matches: Sequence[Match]) -> list[Match]:
    """One field's matches, with the best first. Short headings are dropped if the best is a fuller one."""
    ranked = sorted(matches, key=lambda match: match.rank, reverse=True)
    if ranked[0].is_short:
        return ranked
    return [match for match in ranked if not match.is_short]


def find_table(grids: Sequence[Grid], matcher: HeadingMatcher, findings: Findings) -> Table:
    """The one list of the matcher's kind among `grids`. Faults in its headings are added to `findings`."""
    grid, headings = _best_sheet(grids, matcher, findings)
    matches_by_field = {}
    for field, matches in matcher.candidates(headings.cells).items():
        if field in matcher.schema.check_columns and field not in matcher.chosen:
            matches = [match for match in matches if not _is_about_another(grid, headings, match.column)]
        if matches:
            matches_by_field[field] = matches
    table = Table(matcher.schema, grid, headings.rows, headings.cells, matches_by_field, matcher.chosen)
    match_columns(table, matcher.chosen, findings)
    review_unused(table, findings)
    return table


class _HeadedSheet(NamedTuple):
    grid: Grid
    headings: Headings


def _best_sheet(grids: Sequence[Grid], matcher: HeadingMatcher, findings: Findings) -> _HeadedSheet:
    """The sheet that has most of the required headings. If two have them all, the user must choose."""
    required = matcher.schema.required
    noun = matcher.schema.noun

    def merit(sheet: _HeadedSheet) -> tuple[int, bool]:
        are_all_listed = matcher.score(sheet.headings.cells, listed_only=True) == len(required)
        return sheet.headings.score, are_all_listed

    sheets = []
    for grid in grids:
        if headings := find_headings(grid, matcher.score, matcher.is_known):
            sheets.append(_HeadedSheet(grid, headings))
    if not sheets:
        where = grids[0].title if len(grids) == 1 else grids[0].file
        raise InputError(
            f"{where}: it is empty. It needs a row of headings ({', '.join(required)}) "
            f"and a row for each {noun}."
        )
    sheets.sort(key=merit, reverse=True)
    best, *others = sheets
    equals = [sheet for sheet in sheets if merit(sheet) == merit(best)]
    if best.headings.score == len(required) and len(equals) > 1:
        names = listing([quote(sheet.grid.sheet) for sheet in equals])
        raise InputError(
            f"{best.grid.file}: more than one sheet holds {noun}s ({names}). "
            f"Choose one with --sheet, or put all the {noun}s on one."
        )
    findings.warnings.extend(
        f"{other.grid.title} may hold {noun}s too, and was not read."
        for other in others
        if other.headings.score >= _FIELDS_OF_A_NEAR_TABLE
    )
    return best


def _is_about_another(grid: Grid, headings: Headings, column: int) -> bool:
    """Whether the row above shows that a column is about someone or something else, as Spouse over Status."""
    row = headings.rows[-1]
    if row == 0:
        return False
    # What starts in the first column is a title, so that cell is left out.
    above = grid.rows[row - 1][1 : column + 1]
    if not above:
        return False
    return bool(ELSEWHERE.search(key(bands(above)[-1])))


def chosen_sheets(grids: Sequence[Grid], sheet: str | None, place: str) -> Sequence[Grid]:
    """The sheet that the user named at `place`, or else all but Assumptions, unless that is the only one."""
    if sheet is None:
        others = [grid for grid in grids if key(grid.sheet) != "assumptions"]
        return others if others else grids
    wanted = sheet.strip().casefold()
    chosen = [grid for grid in grids if grid.sheet and grid.sheet.strip().casefold() == wanted]
    if not chosen:
        sheets = listing([quote(grid.sheet) for grid in grids if grid.sheet])
        cure = f"Its sheets are {sheets}." if sheets else f"It is not a workbook: leave out {place}."
        raise InputError(f"{grids[0].file}: there is no sheet {quote(sheet)}. {cure}")
    return chosen
