"""Life tables: those that ship, and the user's own from cells or a file."""

import csv
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from importlib.resources import files
from itertools import pairwise
from pathlib import Path
from typing import TypeVar

import numpy as np

from xlpension._actuarial.life_table import OLDEST, LifeTable, Mortality, standard_ultimate
from xlpension._actuarial.mortality_assumptions import OWN_TABLE, TABLE_NAMES, MortalityAssumptions
from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings, InputError
from xlpension._base.quantity import LARGEST_AMOUNT, Quantity
from xlpension._inputs.cells import Grid, is_blank, key, quote
from xlpension._inputs.cells.numbers import looks_numeric
from xlpension._inputs.lists import heading_key
from xlpension._inputs.settings import Setting
from xlpension._inputs.settings.settled import Settled
from xlpension._inputs.sources import Sources, sheet_of
from xlpension._inputs.tables import GivenTable, TableKind, filled_rows, python_grid, read_column, rows_under
from xlpension._inputs.tables.xtbml import is_xml, read_xtbml

GivenMortality = GivenTable | Mapping[str, GivenTable]
SULT_SOURCE = (
    "The Standard Ultimate Life Table, from Makeham's law with A = 0.00022, B = 2.7e-6 and c = 1.124."
)
UN_CREDIT = "United Nations, Population Division, World Population Prospects 2024, CC BY 3.0 IGO."
SEXES = ("female", "male")
QX = Quantity("qx", "qx", "", "number", 0, 1).means("The chance of dying within a year.")
_AGE = Quantity("age", "Age", "", "whole", 0, OLDEST).means("A whole age.")
_ANY_NUMBER = Quantity("qx", "qx", "", "number", -LARGEST_AMOUNT, LARGEST_AMOUNT)
_HEADINGS = {
    "age": re.compile("age|x|agex|attainedage"),
    "qx": re.compile("qx?|mortality(rate)?|rate|probabilityofdeath|unisex"),
    "female": re.compile("(qx?)?(f|females?|women)(qx?)?"),
    "male": re.compile("(qx?)?(m|males?|men)(qx?)?"),
}
_Basis = TypeVar("_Basis", bound=MortalityAssumptions)
_OLD = 90
_JUMP = 4


def _columns(cells: Sequence[object]) -> dict[str, list[int]]:
    found = {
        name: [at for at, cell in enumerate(cells) if each.fullmatch(heading_key(cell))]
        for name, each in _HEADINGS.items()
    }
    return {name: columns for name, columns in found.items() if columns}


MORTALITY = TableKind(
    "mortality",
    "Mortality",
    lambda cells: len(_columns(cells)) or all(map(looks_numeric, cells)) * (len(cells) == 2),
)


@cache
def named_mortality(name: str) -> Mortality:
    if name == "sult":
        return Mortality(table := standard_ultimate(), table, SULT_SOURCE)
    _, *lines = (
        files("xlpension").joinpath("_data/un-life-tables.csv").read_text(encoding="utf-8").splitlines()
    )
    rates = {
        heading: np.array(column, dtype=float) for heading, *column in zip(*csv.reader(lines), strict=True)
    }
    source = f"{name.replace('-', ' ').title()}, 2023. {UN_CREDIT}"
    if name in rates:
        return Mortality(table := LifeTable.of(0, rates[name]), table, source)
    female, male = (LifeTable.of(0, rates[f"{name}-{sex}"]) for sex in SEXES)
    return Mortality(female, male, source)


def table_name(given: object) -> str | None:
    return next((name for name in TABLE_NAMES if key(name) == key(given)), None)


def settle_mortality(
    given: GivenMortality, settled: Settled[_Basis], sources: Sources
) -> tuple[Settled[_Basis], Mortality]:
    """The table given, or else the one that the assumptions name, or else one on a sheet beside them."""
    name, is_named = settled.values.mortality, "mortality" in settled.given
    if given is not None:
        name, mortality = table_name(given) or OWN_TABLE, given_mortality(given, sources)
    elif (name == OWN_TABLE or not is_named) and (grid := sources.find(MORTALITY, None)):
        name, mortality = OWN_TABLE, read_mortality(grid, sources.findings)
    elif name == OWN_TABLE:
        raise InputError(
            f"{settled.place('mortality')}: own needs a table. Give a file, or a sheet named Mortality."
        )
    else:
        return settled, named_mortality(name)
    setting = Setting("mortality", name, "mortality", "given as a table")
    values, settings = replace(settled.values, mortality=name), {**settled.given, "mortality": setting}
    return replace(settled, values=values, given=settings), mortality


def given_mortality(given: GivenMortality, sources: Sources) -> Mortality:
    if isinstance(given, Mapping) and set(given) == set(SEXES):
        female, male = (given_mortality(given[sex], sources) for sex in SEXES)
        return _pair(female.female, male.male, f"Women: {female.source} Men: {male.source}", "mortality")
    if name := table_name(given):
        return named_mortality(name)
    if not isinstance(given, str | os.PathLike):
        return read_mortality(
            python_grid(given or [] if isinstance(given, Sequence | None) else given, "mortality"),
            sources.findings,
        )
    path, part = re.fullmatch(r"(.*?)(?:#(\d{1,3}))?", os.fspath(given), re.DOTALL).groups()  # type: ignore[union-attr]
    if not Path(path).suffix and not Path(path).exists():
        raise InputError(
            f"mortality: {quote(path)} is not a table or a file. The tables are {', '.join(TABLE_NAMES)}."
        )
    file, content = sources.open(MORTALITY.sheet, Path(path))
    if not is_xml(content):
        return read_mortality(sheet_of(MORTALITY, file, content, sources.findings), sources.findings)
    title, ages, rates = read_xtbml(content, file.name, int(part) if part else None, sources.findings)
    table = checked_table(ages, rates, lambda at: f"{file.name}, age {ages[at]:g}", sources.findings)
    return Mortality(table, table, f"{title}, from {file.name}.")


def read_mortality(grid: Grid, findings: Findings) -> Mortality:
    """Ages with qx, or with Female and Male. Two bare columns need no headings."""
    rows, found = filled_rows(grid), Findings()
    heading = next((row for row in rows if "age" in (at := _columns(grid.rows[row])) and len(at) > 1), None)
    if heading is not None:
        columns, rows = _columns(grid.rows[heading]), rows_under(grid, heading, found)
    elif rows and {len(grid.rows[row]) for row in rows} == {2} and looks_numeric(grid.cell(rows[0], 0)):
        columns = {"age": [0], "qx": [1]}
    else:
        columns = {}
    rated = [at for name in ("qx", *SEXES) for at in columns.get(name, [])]
    if len(columns.get("age", [])) != 1 or not (
        len(rated) == 1 or (len(rated) == 2 and columns.keys() >= {*SEXES})
    ):
        raise InputError(
            f"{grid.title}: a life table needs a column headed Age, and either one headed qx or two headed "
            "Female and Male."
        )
    ages = read_column(grid, rows, columns["age"][0], _AGE, found)
    rates = [read_column(grid, rows, at, _ANY_NUMBER, found, optional=True) for at in rated]
    found.raise_problems()
    if all(is_blank(grid.cell(row, at)) for row in rows for at in rated):
        raise InputError(f"{grid.title}: the life table has no rates. Give a qx for each age.")
    tables = [
        checked_table(ages, each, lambda at, column=column: grid.place(rows[at], column), findings)  # type: ignore[misc]
        for column, each in zip(rated, rates, strict=True)
    ]
    return _pair(tables[0], tables[-1], f"Your own, from {grid.title}.", grid.title)


def _pair(female: LifeTable, male: LifeTable, source: str, place: str) -> Mortality:
    if max(female.first_age, male.first_age) > min(female.last_age, male.last_age):
        raise InputError(f"{place}: the two sexes' tables have no age in common. Give both the same ages.")
    return Mortality(female, male, source)


def checked_table(ages: Floats, rates: Floats, place: Callable[[int], str], findings: Findings) -> LifeTable:
    """A blank rate is NaN. Blanks before the first rate and after the last are no part of the table."""
    kept = [at for at in np.argsort(ages, kind="stable").tolist() if not np.isnan(rates[at])]
    if not kept:
        raise InputError(f"{place(0)}: there are no rates. Give a qx for each age.")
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


def _refuse_other_units(rates: Floats, kept: Sequence[int], place: Callable[[int], str]) -> None:
    if not (bad := [at for at in kept if not QX.allows(rates[at])]):
        return
    cure = "Correct it."
    if rates[kept[0]] == rates[kept].max() > max(rates[kept[-1]], 1):
        cure = "These look like numbers living, lx. Give the rates of death."
    elif 1 < rates[bad[0]] <= 1000:
        cure = "It looks like a rate per thousand. If so, divide every rate by 1,000."
    raise InputError(f"{place(bad[0])}: qx is {rates[bad[0]]:g}, and must be from 0 to 1. {cure}")
