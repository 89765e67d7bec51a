"""Keep an earlier run's results, from Calculate or TOP_UP_TABLE, from being read as members."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from xlpension._inputs.cells import Grid, is_blank
from xlpension._inputs.lists.heading_rows import ROWS_SEARCHED, find_headings
from xlpension._inputs.lists.matcher import HeadingMatcher

# The results always have the headings _ALWAYS. Any of the others stand before or after those, in this order.
_BEFORE = ("member_id", "name", "group")
_ALWAYS = ("db_value", "provident_value_without_top_up", "top_up", "level_before", "level_after")
_AFTER = (
    "chance",
    "years_to_retirement",
    "past_retirement",
    "service",
    "transfer_value",
    "extra_rate",
    "lump_sum",
    "shortfall",
    "legal_minimum",
    "to_minimum",
    "over_limit",
    "tax_on_top_up",
    "take_home_change",
    "level_from_own_money",
    "death_benefit_old",
    "death_benefit_new",
)


def without_results(grid: Grid, matcher: HeadingMatcher) -> Grid:
    """The sheet with the results blanked out, unless the user has made a list of members out of them."""
    if grid.sheet is None:
        return grid
    blocks = list(_results_in(grid))
    if not blocks:
        return grid
    rows = list(grid.rows)
    for top, columns in blocks:
        for row in range(top, len(rows)):
            # The results have no gap, and may end above something else.
            if all(is_blank(grid.cell(row, column)) for column in columns):
                break
            rows[row] = [None if column in columns else cell for column, cell in enumerate(rows[row])]
    blanked = replace(grid, rows=rows)
    needs_the_results = _is_a_list(grid, matcher) and not _is_a_list(blanked, matcher)
    return grid if needs_the_results else blanked


def _results_in(grid: Grid) -> Iterator[tuple[int, range]]:
    """For each block of results, the row of its headings and its columns."""
    for row, cells in enumerate(grid.rows[:ROWS_SEARCHED]):
        for start, cell in enumerate(cells):
            end = start + len(_ALWAYS)
            if cell == _ALWAYS[0] and tuple(cells[start:end]) == _ALWAYS:
                before = _count_in_order(cells[:start][::-1], _BEFORE[::-1])
                after = _count_in_order(cells[end:], _AFTER)
                yield row, range(start - before, end + after)


def _count_in_order(cells: Sequence[object], headings: Sequence[str]) -> int:
    """How many of the first cells are some of these headings, in their order."""
    count = 0
    for heading in headings:
        if count < len(cells) and cells[count] == heading:
            count += 1
    return count


def _is_a_list(grid: Grid, matcher: HeadingMatcher) -> bool:
    """Whether the sheet has a heading for every column that a member file needs."""
    headings = find_headings(grid, matcher.score, matcher.is_known)
    return headings is not None and headings.score == len(matcher.schema.required)
