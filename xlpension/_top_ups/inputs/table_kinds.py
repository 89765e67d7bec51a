"""Tell which of the user's own tables a range holds, where it has no sheet's name to say so."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from xlpension._actuarial.mortality_assumptions import OWN_TABLE
from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import Grid, Unreadable, is_blank, key, listing, quote
from xlpension._inputs.lists.heading_rows import ROWS_SEARCHED
from xlpension._inputs.tables import figures, filled_cells, filled_rows
from xlpension._inputs.tables.life_tables import MORTALITY
from xlpension._inputs.tables.life_tables.catalogue import OWN
from xlpension._inputs.tables.tax_tables import RULES, TAX_TABLE
from xlpension._top_ups.inputs.own_tables import SCHEME_TABLES
from xlpension._top_ups.inputs.scheme_tables import improvement
from xlpension._top_ups.model.assumptions import DEFINITIONS, TABLES, Assumptions

Cells = Sequence[object]
# A kind of table goes by the name of the sheet that would hold it.
_TAXES = TAX_TABLE.sheet
_LIFE_TABLE = MORTALITY.sheet
_IMPROVEMENT = improvement.LAYOUT.sheet
FOR_A_WHOLE_FUND = tuple(table.layout.sheet for table in SCHEME_TABLES if table.is_for_a_whole_fund)
# The field of the assumptions that each kind goes into.
_FIELDS = {_TAXES: "taxes", _LIFE_TABLE: "life_tables"} | {
    table.layout.sheet: table.name for table in SCHEME_TABLES
}
# A range with such a heading is a catalogue: it holds several tables, among which the assumptions choose.
_HEADING_OF_A_CATALOGUE = {_TAXES: key(RULES.name), _LIFE_TABLE: key(OWN[0])}
_TITLES = {key(kind): kind for kind in _FIELDS} | {
    "mortalityimprovement": _IMPROVEMENT,
    "lifetable": _LIFE_TABLE,
}


def _known_to_a_tax_table(cells: Cells) -> int:
    return filled_cells(cells) if TAX_TABLE.score(cells) else 0


def _known_to_a_life_table(cells: Cells) -> int:
    if _HEADING_OF_A_CATALOGUE[_LIFE_TABLE] in map(key, cells):
        return len(cells)
    # The score is 2 for the ages, and 1 for each other heading.
    score = MORTALITY.score(cells)
    return score - 1 if score > 2 else 0


# For each kind: how many of a row's cells are its headings, or 0 unless the row has all that it needs.
_HEADINGS_KNOWN: dict[str, Callable[[Cells], int]] = {
    _TAXES: _known_to_a_tax_table,
    _LIFE_TABLE: _known_to_a_life_table,
    **{table.layout.sheet: table.layout.headings_known for table in SCHEME_TABLES},
}


def named_sheets(ranges: Sequence[Grid], findings: Findings) -> list[Grid]:
    """Each range as the sheet that it stands for. One with only headings is noted, and left out."""
    possible_kinds: list[tuple[Grid, list[str]]] = []
    for grid in ranges:
        with findings.gathering():
            possible_kinds.append((grid, _kinds(grid)))
    named: dict[str, Grid] = {}
    # The sure ones go first, since a kind that is taken settles the others.
    for grid, kinds in sorted(possible_kinds, key=lambda grid_and_kinds: len(grid_and_kinds[1])):
        free = [kind for kind in kinds if kind not in named]
        if not free:
            findings.problems.append(
                f"{grid.title}: it holds the table {kinds[0]}, and so does {named[kinds[0]].file}. Keep one."
            )
        elif len(free) == 1:
            named[free[0]] = replace(grid, sheet=free[0])
        elif _has_rows(grid):
            findings.problems.append(
                f"{grid.title}: its headings suit the tables {' and '.join(free)}. Type the name of the one "
                "that it is in a row above the headings, and take that row into the range."
            )
        else:
            findings.notes.append(_note_of_no_rows(grid))
    sheets = []
    for grid in named.values():
        if _has_rows(grid):
            findings.notes.append(f"{grid.file} was taken for the table {grid.sheet}.")
            sheets.append(grid)
        else:
            findings.notes.append(_note_of_no_rows(grid))
    return sheets


def tables_passed_over(sheets: Sequence[Grid], used: Assumptions) -> Iterator[tuple[Grid, str]]:
    """Each table that an option passes over, with a message.

    A workbook's Tax table or Mortality sheet may lie unused without a word, but an argument may not.
    """
    for grid in sheets:
        table = TABLES[_FIELDS[grid.sheet or ""]]
        if table.chosen_by is None:
            continue
        unmet = [need.switch for need in table.needs if not need.is_met(used)]
        is_chosen = getattr(used, table.chosen_by) == OWN_TABLE or is_catalogue(grid)
        if unmet or not is_chosen:
            option = unmet[0] if unmet else table.chosen_by
            cure = "life" if option == "pension_term" else OWN_TABLE
            reason = f"{option} is {getattr(used, option)}"
            yield grid, f"{grid.title} changes no top-up, since {reason}. To use it, set {option} to {cure}."


def is_catalogue(grid: Grid) -> bool:
    """Whether it is a template's sheet of several tax tables or several life tables."""
    heading = _HEADING_OF_A_CATALOGUE.get(grid.sheet or "")
    return any(key(cell) == heading for cells in grid.rows[:ROWS_SEARCHED] for cell in cells)


def _kinds(grid: Grid) -> list[str]:
    """The kind that a title names, or else those that know the most of the range's headings."""
    heading, scores = _headings(grid)
    top_rows = filled_rows(grid)[:ROWS_SEARCHED]
    above_headings = [grid.rows[row] for row in top_rows if heading is None or row < heading]
    titled = _kind_in_a_title(above_headings)
    # The readers of tax tables and life tables know more layouts, and themselves refuse any other.
    if titled and (titled in scores or titled in (_TAXES, _LIFE_TABLE)):
        return [titled]
    if titled or not scores:
        raise InputError(f"{grid.title}: {_why_not_known(above_headings[0], is_titled=bool(titled))}")
    kinds = [kind for kind, score in scores.items() if score == max(scores.values())]
    if set(kinds) == {_LIFE_TABLE, _IMPROVEMENT} and _has_rows(grid):
        return _life_table_or_improvement(grid)
    return kinds


def _kind_in_a_title(rows: Sequence[Cells]) -> str | None:
    """A title is a row with one cell filled."""
    for cells in rows:
        filled = [cell for cell in cells if not is_blank(cell)]
        if len(filled) == 1 and key(filled[0]) in _TITLES:
            return _TITLES[key(filled[0])]
    return None


def _why_not_known(first_row: Cells, is_titled: bool) -> str:
    filled = [cell for cell in first_row if not is_blank(cell)]
    for cell in filled:
        if isinstance(cell, Unreadable):
            return cell.reason
    *others, last = (
        "Kind, From and Rate for tax",
        "Age and qx for mortality",
        *(table.usual_headings for table in SCHEME_TABLES),
    )
    which = "that" if is_titled else "any"
    return (
        f"it starts with {listing(list(map(quote, filled)))}, and lacks {which} table's headings. Take them "
        f"into the range: {'; '.join(others)}; or {last}."
    )


def _headings(grid: Grid) -> tuple[int | None, dict[str, int]]:
    """The first row that could head any table, and how many of its cells each such kind knows."""
    for row in filled_rows(grid)[:ROWS_SEARCHED]:
        scores = {kind: count_known(grid.rows[row]) for kind, count_known in _HEADINGS_KNOWN.items()}
        if any(scores.values()):
            return row, {kind: score for kind, score in scores.items() if score}
    return None, {}


def _life_table_or_improvement(grid: Grid) -> list[str]:
    """Age, Female and Male head both. Only a life table's rates climb past any rate of improvement."""
    numbers = figures([cell for cells in grid.rows for cell in cells])
    is_high = numbers[(numbers > 0) & (numbers < 1)] > DEFINITIONS["mortality_improvement"].high
    if not is_high.any():
        return [_IMPROVEMENT]
    if is_high[-1] and not is_high[0]:
        return [_LIFE_TABLE]
    return [_LIFE_TABLE, _IMPROVEMENT]


def _has_rows(grid: Grid) -> bool:
    heading, _ = _headings(grid)
    return heading is None or bool(filled_rows(grid, heading + 1))


def _note_of_no_rows(grid: Grid) -> str:
    return f"{grid.title} was not read. It has no rows under its headings."
