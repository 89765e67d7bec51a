"""Find the blocks of a sheet that are life tables: each has a title, headings and rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile, zip_longest

import numpy as np

from xlpension._base.errors import InputError
from xlpension._inputs.cells import Grid, is_blank
from xlpension._inputs.cells.numbers import looks_numeric
from xlpension._inputs.tables import filled_cells, filled_rows
from xlpension._inputs.tables.life_tables.headings import (
    Cells,
    Column,
    age_columns,
    has_figures,
    heading_score,
    labelled_columns,
)

SPACES = " "
_HEADING_ROWS = 3
_STARTS_WITH_A_NUMBER = re.compile(r"\s*\d")


@dataclass(frozen=True)
class Block:
    """`title` has every filled cell above the last row of headings. `ages` are the columns of ages."""

    grid: Grid
    title: Cells
    headings: Cells
    ages: Sequence[int]
    columns: Sequence[Column]
    rows: Sequence[int]

    @property
    def rates(self) -> list[Column]:
        return [each for each in self.columns if each.is_rate]

    def cells(self, column: int) -> Sequence[object]:
        return self.grid.column(column, np.array(self.rows, dtype=np.intp))


def find_blocks(grid: Grid) -> list[Block]:
    """Those with rates, or else the first with ages, so that a refusal can say what it has instead."""
    rows = filled_rows(grid)
    tried = []
    for start in (at for at, row in enumerate(rows) if age_columns(grid.rows[row])):
        if _block(grid, rows[: start + _HEADING_ROWS], start).rates:
            return list(_blocks_from(grid, rows, start))
        tried.append(start)
    if rows and {len(grid.rows[row]) for row in rows} == {2} and has_figures(grid.rows[rows[0]][:1]):
        return [Block(grid, (), (), [0], [Column(1, "", "qx", None, None)], rows)]
    if not tried and grid.delimiter != SPACES and (split := _split_at_spaces(grid, rows)):
        return find_blocks(split)
    return [_block(grid, rows, start) for start in tried[:1]]


def _blocks_from(grid: Grid, rows: list[int], start: int) -> Iterator[Block]:
    """The headings may come again further down, under another title."""
    while True:
        block = _block(grid, rows, start)
        ages = zip(block.rows, block.cells(block.ages[0]), strict=True)
        again = next((row for row, cell in ages if not str(cell).isdigit() and age_columns([cell])), None)
        if again is None:
            yield block
            return
        block = _block(grid, rows[: rows.index(again)], start)
        yield block
        rows = rows[rows.index(block.rows[-1] if block.rows else again) + bool(block.rows) :]
        start = rows.index(again)


def _block(grid: Grid, rows: list[int], start: int) -> Block:
    """`rows[start]` has the heading of the ages."""
    near = (grid.rows[row] for row in rows[start + 1 : start + _HEADING_ROWS])
    own = [grid.rows[rows[start]], *takewhile(lambda cells: not has_figures(cells), near)]
    above = [grid.rows[row] for row in rows[:start]]
    body = rows[start + len(own) :]
    while body and not has_figures(grid.rows[body[-1]]):
        body.pop()
    ages = next(filter(None, map(age_columns, reversed(own))))
    if above and len(own) == 1 and filled_cells(own[0]) == 1:
        # pandas puts Age on a row of its own, beneath the other headings.
        own.insert(0, above.pop())
    headings = [
        next((cell for cell in reversed(stack) if not is_blank(cell)), None) for stack in zip_longest(*own)
    ]
    upper = [*above, *own[:-1]]
    columns = labelled_columns([*upper[-_HEADING_ROWS:], headings])
    title = [cell for cells in upper for cell in cells if not is_blank(cell)]
    return Block(grid, title, headings, ages, [each for each in columns if each.at not in ages], body)


def _split_at_spaces(grid: Grid, rows: Sequence[int]) -> Grid | None:
    """Text that is lined up with spaces, as a file or pasted into one column."""
    lines = [
        (grid.delimiter or SPACES).join(str(cell) for cell in cells if not is_blank(cell))
        for cells in grid.rows
    ]
    split: list[Cells] = [[line] for line in lines]
    width = 0
    for row in rows:
        words = lines[row].split()
        if not _STARTS_WITH_A_NUMBER.match(lines[row]):
            if (
                heading_score(words) > 2
                and not any(map(looks_numeric, words))
                and _is_over_figures(lines, row)
            ):
                split[row], width = words, len(words)
        elif width and len(words) != width:
            raise InputError(
                f"{grid.place(row)}: there are {len(words)} values under {width} headings, with only spaces "
                "to part them. Fetch the file again, or save it as CSV."
            )
        elif width:
            split[row] = words
    return replace(grid, rows=split, delimiter=SPACES) if width else None


def _is_over_figures(lines: Sequence[str], row: int) -> bool:
    """Tells headings from a sentence that speaks of age and qx."""
    below = next(filter(str.strip, lines[row + 1 :]), "")
    return sum(map(looks_numeric, below.split())) > len(below.split()) / 2
