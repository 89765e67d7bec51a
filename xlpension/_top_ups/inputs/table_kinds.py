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
from xlpension._top_ups.inputs.scheme_tables import bands, benefits, exits, improvement, salary_scale
from xlpension._top_ups.model.assumptions import DEFINITIONS, Assumptions

Cells = Sequence[object]
TAXES, LIVES, IMPROVEMENT = TAX_TABLE.sheet, MORTALITY.sheet, improvement.LAYOUT.sheet
FOR_A_WHOLE_FUND = (bands.LAYOUT.sheet, exits.LAYOUT.sheet)
_LAYOUTS = [each.LAYOUT for each in (benefits, salary_scale, improvement, bands, exits)]
# A table with such a heading holds several, among which the assumptions choose.
_OF_A_CATALOGUE = {TAXES: key(RULES.name), LIVES: key(OWN[0])}
_USUAL_HEADINGS = (
    "Kind, From and Rate for tax; Age and qx for mortality; From and Accrual rate for benefits; Age and "
    "Scale for pay; Age and Improvement; From age and Rate for bands; or Age and Withdrawal for exits"
)


def _known_to_a_life_table(cells: Cells) -> int:
    if _OF_A_CATALOGUE[LIVES] in map(key, cells):
        return len(cells)
    # The score is 2 for the ages, and 1 for each other heading.
    return score - 1 if (score := MORTALITY.score(cells)) > 2 else 0


# How many of a row's cells are that table's headings, or 0 unless it has all that it needs.
_KNOWN: dict[str, Callable[[Cells], int]] = {
    TAXES: lambda cells: TAX_TABLE.score(cells) and filled_cells(cells),
    LIVES: _known_to_a_life_table,
    **{each.sheet: each.headings_known for each in _LAYOUTS},
}
_TITLES = {key(name): name for name in _KNOWN} | {"mortalityimprovement": IMPROVEMENT, "lifetable": LIVES}


def named_sheets(ranges: Sequence[Grid], findings: Findings) -> list[Grid]:
    """Each under the name of the sheet that it stands for. One with only headings is noted, and left out."""
    choices: list[tuple[Grid, list[str]]] = []
    for grid in ranges:
        with findings.gathering():
            choices.append((grid, _kinds(grid)))
    named: dict[str, Grid] = {}
    # The sure ones go first, since a kind that is taken settles the others.
    for grid, kinds in sorted(choices, key=lambda each: len(each[1])):
        free = [each for each in kinds if each not in named] or kinds[:1]
        if len(free) == 1 and free[0] in named:
            findings.problems.append(
                f"{grid.title}: it holds the table {free[0]}, and so does {named[free[0]].file}. Keep one."
            )
        elif len(free) == 1:
            named[free[0]] = replace(grid, sheet=free[0])
        elif _has_rows(grid):
            findings.problems.append(
                f"{grid.title}: its headings suit the tables {' and '.join(free)}. Type the name of the one "
                "that it is in a row above the headings, and take that row into the range."
            )
        else:
            findings.notes.append(_has_no_rows(grid))
    findings.notes.extend(
        f"{grid.file} was taken for the table {grid.sheet}." if _has_rows(grid) else _has_no_rows(grid)
        for grid in named.values()
    )
    return [grid for grid in named.values() if _has_rows(grid)]


def idle_tables(sheets: Sequence[Grid], used: Assumptions) -> Iterator[tuple[Grid, str]]:
    """A workbook's Tax table or Mortality may lie unused without a word, but an argument may not."""
    for grid in sheets:
        if grid.sheet == TAXES:
            switch, is_on, choice = "tax_rules", used.has_tax_tables, "tax_rules"
        elif grid.sheet == LIVES:
            switch, is_on, choice = "pension_term", used.pension_term == "life", "mortality"
        elif grid.sheet == benefits.LAYOUT.sheet:
            switch, is_on, choice = "", True, "benefit_rules"
        else:
            continue
        if not is_on or (getattr(used, choice) != OWN_TABLE and not is_catalogue(grid)):
            name = choice if is_on else switch
            cure = f"To use it, set {name} to {OWN_TABLE if name == choice else 'life'}."
            yield grid, f"{grid.title} changes no top-up, since {name} is {getattr(used, name)}. {cure}"


def is_catalogue(grid: Grid) -> bool:
    mark = _OF_A_CATALOGUE.get(grid.sheet or "")
    return any(key(cell) == mark for cells in grid.rows[:ROWS_SEARCHED] for cell in cells)


def _kinds(grid: Grid) -> list[str]:
    """The one that a title names, or else those that know the most of its headings."""
    heading, scores = _headings(grid)
    above = [grid.rows[row] for row in filled_rows(grid)[:ROWS_SEARCHED] if heading is None or row < heading]
    titles = (key(cell) for cells in above if filled_cells(cells) == 1 for cell in cells)
    title = next((_TITLES[each] for each in titles if each in _TITLES), None)
    # These two readers know more layouts, and themselves refuse any other.
    if title and (title in scores or title in (TAXES, LIVES)):
        return [title]
    if title or not scores:
        first = [cell for cell in above[0] if not is_blank(cell)]
        if error := next((cell for cell in first if isinstance(cell, Unreadable)), None):
            raise InputError(f"{grid.title}: {error.reason}")
        raise InputError(
            f"{grid.title}: it starts with {listing(list(map(quote, first)))}, and lacks "
            f"{'that' if title else 'any'} table's headings. Take them into the range: {_USUAL_HEADINGS}."
        )
    kinds = [name for name, score in scores.items() if score == max(scores.values())]
    if set(kinds) == {LIVES, IMPROVEMENT} and _has_rows(grid):
        return _lives_or_improvement(grid)
    return kinds


def _headings(grid: Grid) -> tuple[int | None, dict[str, int]]:
    """The first row that could head any table, and how many of its cells each such table knows."""
    for row in filled_rows(grid)[:ROWS_SEARCHED]:
        if scores := {name: score for name, known in _KNOWN.items() if (score := known(grid.rows[row]))}:
            return row, scores
    return None, {}


def _lives_or_improvement(grid: Grid) -> list[str]:
    """Age, Female and Male head both. Only a life table's rates climb past any rate of improvement."""
    numbers = figures([cell for cells in grid.rows for cell in cells])
    is_high = numbers[(numbers > 0) & (numbers < 1)] > DEFINITIONS["mortality_improvement"].high
    if not is_high.any():
        return [IMPROVEMENT]
    return [LIVES] if is_high[-1] and not is_high[0] else [LIVES, IMPROVEMENT]


def _has_rows(grid: Grid) -> bool:
    heading, _ = _headings(grid)
    return heading is None or bool(filled_rows(grid, heading + 1))


def _has_no_rows(grid: Grid) -> str:
    return f"{grid.title} was not read. It has no rows under its headings."
