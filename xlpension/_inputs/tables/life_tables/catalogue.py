"""A Mortality sheet with a column for each table that ships and two for the user's own, as in a template."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from xlpension._actuarial.life_table import LifeTable, Mortality
from xlpension._actuarial.mortality_assumptions import OWN_TABLE, TABLE_NAMES
from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import Grid, is_blank, key, quote
from xlpension._inputs.tables import filled_rows, is_as_shipped, read_column
from xlpension._inputs.tables.life_tables import QX, named_mortality
from xlpension._inputs.tables.life_tables.labels import SEXES
from xlpension._inputs.tables.life_tables.rates import TABLE_AGE, checked_table

# A table that has a column for each sex, headed NAME-female and NAME-male, has no column under its bare name.
SHIPPED = tuple(name for name in TABLE_NAMES if f"{name}-male" not in TABLE_NAMES)
OWN = tuple(f"{OWN_TABLE}-{sex}" for sex in SEXES)
HEADINGS = ("Age", *SHIPPED, *OWN)


@dataclass(frozen=True)
class Catalogue:
    """The sheet as the user left it.

    `filled` are the headings of the columns that have rates. `changed` has the life table in each of those
    that is the user's own, or is no longer as it ships.
    """

    title: str
    filled: Collection[str]
    changed: Mapping[str, LifeTable]

    @classmethod
    def of(cls, grid: Grid, findings: Findings) -> Self | None:
        """The catalogue on this sheet, or None if the sheet has any other layout."""
        heading_row = next(
            (row for row in filled_rows(grid) if key(OWN[0]) in map(key, grid.rows[row])), None
        )
        if heading_row is None:
            return None
        rows = filled_rows(grid, heading_row + 1)
        columns = _columns(grid, heading_row)
        cell_faults = Findings()
        ages = read_column(grid, rows, columns.pop("Age"), TABLE_AGE, cell_faults)
        rates = {
            name: read_column(grid, rows, column, QX, cell_faults, optional=True)
            for name, column in columns.items()
        }
        cell_faults.raise_problems()
        filled = {name: qx for name, qx in rates.items() if not np.isnan(qx).all()}
        changed = {}
        for name, qx in filled.items():
            if name in OWN or not _is_unchanged(name, ages, qx):
                places = [grid.place(row, columns[name]) for row in rows]
                changed[name] = checked_table(ages, qx, places.__getitem__, findings)
        return cls(grid.title, filled.keys(), changed)

    def mortality(self, name: str) -> Mortality | None:
        """The life table of this name if the user has changed or given it, or None if it is as it ships."""
        headings = [_heading_for(name, sex) for sex in SEXES]
        for heading in headings:
            if heading not in self.filled:
                raise InputError(
                    f"{self.title}: {heading} is blank. Fill it in, or choose another life table."
                )
        if self.changed.keys().isdisjoint(headings):
            return None
        female, male = (
            self.changed[heading] if heading in self.changed else _shipped(heading) for heading in headings
        )
        if name == OWN_TABLE:
            return Mortality(female, male, f"Your own, from {self.title}.")
        return Mortality(
            female, male, f"{named_mortality(name).source} Its rates were then changed, in {self.title}."
        )


def _heading_for(name: str, sex: str) -> str:
    """The column for one sex of a life table, which is the table's only column if it is unisex."""
    heading = f"{name}-{sex}"
    return heading if heading in HEADINGS else name


def _shipped(heading: str) -> LifeTable:
    # Under a column's heading both sexes have the same table, so either will do.
    return named_mortality(heading).male


def _is_unchanged(heading: str, ages: Floats, qx: Floats) -> bool:
    shipped = _shipped(heading)
    is_given = ~np.isnan(qx)
    return is_as_shipped([ages[is_given], qx[is_given]], [shipped.ages, shipped.qx])


def _columns(grid: Grid, heading_row: int) -> dict[str, int]:
    """The column under each of HEADINGS that is there. Any other heading is refused."""
    unseen = {key(heading): heading for heading in HEADINGS}
    columns = {}
    for column, cell in enumerate(grid.rows[heading_row]):
        if is_blank(cell):
            continue
        heading = unseen.pop(key(cell), None)
        if heading is None:
            raise InputError(
                f"{grid.place(heading_row, column)}: {quote(cell)} is repeated or not known. The headings "
                f"are {', '.join(HEADINGS)}."
            )
        columns[heading] = column
    if "Age" not in columns:
        raise InputError(f"{grid.place(heading_row)}: there is no heading Age. Put it over the ages.")
    return columns
