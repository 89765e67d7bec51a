"""From the cells of a series to a life table, with its ages and rates checked."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from xlpension._actuarial.life_table import NEARLY_ALL_DEAD, OLDEST, LifeTable
from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings, InputError
from xlpension._base.quantity import LARGEST_AMOUNT, Quantity
from xlpension._inputs.cells import is_blank, quote
from xlpension._inputs.tables import read_column
from xlpension._inputs.tables.life_tables.labels import written_age
from xlpension._inputs.tables.life_tables.series import Series

QX = Quantity("qx", "qx", "", "number", 0, 1).means("The chance of dying within a year.")
_AGE = Quantity("age", "Age", "", "whole", 0, OLDEST).means("A whole age.")
_ANY_NUMBER = Quantity("qx", "qx", "", "number", -LARGEST_AMOUNT, LARGEST_AMOUNT)
_OLD = 90
_JUMP = 4
_EARLY_AGES = 10
_SURELY_PX = 0.8


def read_tables(series: Sequence[Series], findings: Findings) -> list[LifeTable]:
    found = Findings()
    ages = [_ages(each, found) for each in series]
    rates = [read_column(each.grid, each.rows, each.column.at, _ANY_NUMBER, found, True) for each in series]
    if found.problems:
        # Two sexes may share their ages.
        raise InputError(*dict.fromkeys(found.problems))
    if np.isnan(np.concatenate(rates)).all():
        raise InputError(f"{series[0].grid.title}: the life table has no rates. Give a qx for each age.")
    return [checked_table(ages[at], rates[at], _place(each), findings) for at, each in enumerate(series)]


def _place(series: Series) -> Callable[[int], str]:
    return lambda at: series.grid.place(series.rows[at], series.column.at)


def _ages(series: Series, findings: Findings) -> Floats:
    grid, column = series.grid, series.age_column
    # Of two tables side by side, one may end sooner.
    empty = {
        row
        for row in series.rows
        if is_blank(grid.cell(row, column)) and is_blank(grid.cell(row, series.column.at))
    }
    written = {row: age for row in series.rows if (age := written_age(grid.cell(row, column)))}
    written = {row: age for row, age in written.items() if not age.is_group and age.first <= OLDEST}
    plain = [row for row in series.rows if row not in written and row not in empty]
    ages = dict(zip(plain, read_column(grid, plain, column, _AGE, findings), strict=True))
    ages |= {row: age.first for row, age in written.items()}
    for row in (row for row, age in written.items() if age.is_open):
        fault = f"{grid.place(row, column)}: {quote(grid.cell(row, column))} stands for all the later ages"
        if ages[row] < max(ages.values()):
            findings.problems.append(f"{fault}, yet there are more. Correct it.")
        elif ages[row] < NEARLY_ALL_DEAD:
            findings.problems.append(
                f"{fault}, and too many live that long to leave them out. Give a qx for each age to "
                f"{NEARLY_ALL_DEAD}, or delete this row to use the table for younger ages only."
            )
    return np.array([ages.get(row, np.nan) for row in series.rows], dtype=np.float64)


def checked_table(ages: Floats, rates: Floats, place: Callable[[int], str], findings: Findings) -> LifeTable:
    """A blank rate is NaN. Blanks before the first rate and after the last are no part of the table."""
    kept = [at for at in np.argsort(ages, kind="stable").tolist() if not np.isnan(rates[at])]
    if not kept:
        raise InputError(f"{place(0)}: there are no rates. Give a qx for each age.")
    _refuse_survival(ages[kept], rates[kept], place(kept[0]))
    _refuse_other_units(rates, kept, place)
    gaps = [
        f"{place(later)}: age {ages[later]:g} is there twice. Give one rate for each age, in a column for "
        "each sex."
        if ages[later] == ages[earlier]
        else f"{place(later)}: there is a gap in the ages, with no rate between {ages[earlier]:g} and "
        f"{ages[later]:g}. Give one for every age."
        for earlier, later in pairwise(kept)
        if ages[later] - ages[earlier] != 1
    ]
    if gaps:
        raise InputError(*gaps[:3])
    while rates[kept[-1]] == 0 and ages[kept[-1]] > _OLD and rates[kept].any():
        # Some tables are padded with zeros, which would let the very old live on.
        kept.pop()
    qx, first = rates[kept], int(ages[kept[0]])
    table = LifeTable.of(first, qx)
    if table.last_age < _OLD and ((qx[table.qx.size :] % 1) > 0).any():
        raise InputError(
            f"{place(kept[table.qx.size - 1])}: a qx of 1 leaves nobody alive, yet other rates follow. "
            "Correct it."
        )
    if table.qx.size > qx.size:
        findings.notes.append(
            f"{place(kept[-1])} is the last rate. Everyone left is taken to die in the next year."
        )
    inner, sides = qx[1:-1], np.array([qx[:-2], qx[2:]])
    jumps = ((inner > _JUMP * sides.max(axis=0)) | (inner * _JUMP < sides.min(axis=0))) & (
        ages[kept[1:-1]] > 25
    )
    findings.warnings.extend(
        f"{place(kept[at + 1])}: {inner[at]:g} is far from the rates on either side. Is it mistyped?"
        for at in np.flatnonzero(jumps).tolist()
    )
    return table


def _refuse_survival(ages: Floats, rates: Floats, place: str) -> None:
    """No table has most people dying within a year at its first ages, unless those are very old."""
    is_percent = _SURELY_PX * 100 < rates.max() <= 100
    shares = rates / 100 if is_percent else rates
    early = shares[(ages <= _OLD) & (shares < 1)][:_EARLY_AGES]
    if rates.max() > 1 and not is_percent:
        return
    if early.size and np.median(early) > (0.5 if shares[-1] < shares[0] else _SURELY_PX):
        raise InputError(
            f"{place}: the rates start at {rates[0]:g}, so they look like chances of survival, px. Give the "
            "chances of death, qx, which are 1 - px."
        )


def _refuse_other_units(rates: Floats, kept: Sequence[int], place: Callable[[int], str]) -> None:
    if not (bad := [at for at in kept if not QX.allows(rates[at])]):
        return
    cure = "Correct it."
    if rates[kept[0]] == rates[kept].max() > max(rates[kept[-1]], 1):
        cure = "These look like numbers living, lx. Give the rates of death."
    elif 1 < rates[bad[0]] <= 1000:
        cure = "It looks like a rate per thousand. If so, divide every rate by 1,000."
    raise InputError(f"{place(bad[0])}: qx is {rates[bad[0]]:g}, and must be from 0 to 1. {cure}")
