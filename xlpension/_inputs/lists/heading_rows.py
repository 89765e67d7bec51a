"""Find a table's headings, which may take two rows, as where one is merged over several."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import islice, zip_longest

from xlpension._inputs.cells import Grid, is_blank, says_nothing
from xlpension._inputs.cells.numbers import looks_numeric
from xlpension._inputs.languages import ENGLISH
from xlpension._inputs.lists.wording import main_languages

ROWS_SEARCHED = 100
# One known heading may be a title, or a code such as S in a row of data. So it takes this many to be sure.
SURE_SCORE = 2
# A column holds figures if any of this many rows beneath its heading does.
_ROWS_BENEATH = 3
# A date as text, loosely: "1965-03-14", "14/03/65 00:00" or "14 Mar 1965".
_TEXT_DATE = re.compile(r"\s*\d{1,4}([-/. ])\w{1,9}\1\d{1,4}\b")

Cells = Sequence[object]


@dataclass(frozen=True)
class Headings:
    """One or two rows, read as a heading for each column.

    `score` counts the required fields among the headings, and `known` the headings that are any field's.
    """

    rows: tuple[int, ...]
    cells: Cells
    score: int
    known: int

    @property
    def merit(self) -> tuple[int, int]:
        return self.score, self.known


def find_headings(
    grid: Grid, score: Callable[[Cells], int], is_known: Callable[[object], bool], has_figures: bool = True
) -> Headings | None:
    """The first row that looks most like headings, or two rows together if they say more than it does.

    Unless the list `has_figures`, a stray figure beneath a row is no sign that it holds the headings.
    """

    def rated(cells: Cells, *rows: int) -> Headings:
        return Headings(rows, cells, score(cells), known=sum(map(is_known, cells)))

    filled_rows = (row for row, cells in enumerate(grid.rows) if not all(map(is_blank, cells)))
    searched = list(islice(filled_rows, ROWS_SEARCHED))
    if not searched:
        return None
    best = _best_row([rated(grid.rows[row], row) for row in searched], has_figures)
    rows_of_words = [row for row in searched if not any(map(_is_figure, grid.rows[row]))]
    for upper in rows_of_words:
        lower = upper + 1
        if lower not in rows_of_words:
            continue
        pair = rated(_stacked(grid.rows[upper], grid.rows[lower], is_known), upper, lower)
        # Units beneath the headings name no more fields, but must not be read as data. So they win a tie.
        may_be_units = best.rows == (upper,) and best.known > 0
        if pair.merit > best.merit or (may_be_units and pair.merit == best.merit):
            best = pair
    return best


def _best_row(rows: Sequence[Headings], has_figures: bool) -> Headings:
    """The first with most of the required headings. Where that leaves a doubt, the one over the figures.

    So the headings are found, and can be shown to the user, even if none of them is known.
    """
    figures = [{column for column, cell in enumerate(row.cells) if _is_data(cell)} for row in rows]
    words_over_figures = []
    for position, row in enumerate(rows):
        figures_beneath = set[int]().union(*figures[position + 1 : position + 1 + _ROWS_BENEATH])
        filled = {column for column, cell in enumerate(row.cells) if not says_nothing(cell)}
        words = filled - figures[position]
        words_over_figures.append(len(words & figures_beneath))
    most = max(words_over_figures)

    def merit(position: int) -> tuple[int, bool, int, bool]:
        score = rows[position].score
        is_over_the_figures = 2 * words_over_figures[position] > most
        is_data = bool(figures[position]) and words_over_figures[position] < SURE_SCORE
        is_sure = score >= SURE_SCORE and not is_data
        if is_sure and not has_figures:
            is_over_the_figures = True
        # The headings may be given twice, in two languages.
        is_english = is_sure and ENGLISH in main_languages(rows[position].cells)
        return score if is_sure else 0, is_over_the_figures and not is_data, score, is_english

    return rows[max(range(len(rows)), key=merit)]


def bands(cells: Cells) -> list[object]:
    """What stands over each column, if each heading reaches across the blanks to its right.

    So ["Pay", None, "Tax", None] gives ["Pay", "Pay", "Tax", "Tax"].
    """
    spread = list(cells)
    for column in range(1, len(spread)):
        if is_blank(spread[column]):
            spread[column] = spread[column - 1]
    return spread


def _stacked(upper: Cells, lower: Cells, is_known: Callable[[object], bool]) -> list[object]:
    """One heading for each column from two rows: "Annual" over "salary" gives "Annual salary"."""
    padded_upper = [cell for cell, _ in zip_longest(upper, lower)]
    headings: list[object] = []
    for upper_cell, band, lower_cell in zip_longest(padded_upper, bands(padded_upper), lower):
        if is_blank(lower_cell) or lower_cell == upper_cell:
            headings.append(upper_cell)
        elif not isinstance(band, str) or not isinstance(lower_cell, str):
            headings.append(lower_cell)
        else:
            as_written = f"{band} {lower_cell}"
            readings = (as_written, f"{lower_cell} {band}", lower_cell)
            headings.append(next(filter(is_known, readings), as_written))
    return headings


def _is_figure(cell: object) -> bool:
    return isinstance(cell, date) or looks_numeric(cell)


def is_date(cell: object) -> bool:
    """Whether the cell is a date, or text in the shape of one."""
    return isinstance(cell, date) or (isinstance(cell, str) and bool(_TEXT_DATE.match(cell)))


def _is_data(cell: object) -> bool:
    return is_date(cell) or looks_numeric(cell)
