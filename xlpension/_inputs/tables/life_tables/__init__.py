"""Life tables: those that ship, and the user's own from cells or a file."""

import csv
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import TypeVar

import numpy as np

from xlpension._actuarial.life_table import LifeTable, Mortality, standard_ultimate
from xlpension._actuarial.mortality_assumptions import (
    OWN_TABLE,
    STANDARD_ULTIMATE,
    TABLE_NAMES,
    MortalityAssumptions,
    name_and_choice,
)
from xlpension._base.countries import COUNTRIES_FOLDER, LIFE_TABLES, PublishedLifeTable
from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import Grid, key, quote
from xlpension._inputs.files import read_grids
from xlpension._inputs.settings import Setting
from xlpension._inputs.settings.settled import Settled
from xlpension._inputs.sources import Sources
from xlpension._inputs.tables import GIVEN_AS_A_TABLE, GivenTable, TableKind, python_grid
from xlpension._inputs.tables.life_tables.choice import SHEET, chosen_series
from xlpension._inputs.tables.life_tables.headings import heading_score
from xlpension._inputs.tables.life_tables.labels import PEOPLE, SEXES, Period
from xlpension._inputs.tables.life_tables.rates import QX as QX
from xlpension._inputs.tables.life_tables.rates import checked_table, read_tables
from xlpension._inputs.tables.life_tables.wanted import Wanted, parts_in
from xlpension._inputs.tables.life_tables.xtbml import is_xml, read_xtbml

GivenMortality = GivenTable | Mapping[str, GivenTable]
SULT_SOURCE = (
    "The Standard Ultimate Life Table, from Makeham's law with A = 0.00022, B = 2.7e-6 and c = 1.124."
)
MORTALITY = TableKind("mortality", SHEET, heading_score)
_Basis = TypeVar("_Basis", bound=MortalityAssumptions)


@dataclass(frozen=True)
class _ReadTable:
    """A table, with the calendar years that it is for, if its file says."""

    mortality: Mortality
    period: Period | None = None


@cache
def named_mortality(name: str) -> Mortality:
    """One of the tables that ship. A name that ends in -female or -male has that sex's rates for both."""
    if name == STANDARD_ULTIMATE:
        table = standard_ultimate()
        return Mortality(table, table, SULT_SOURCE)
    if name in LIFE_TABLES:
        published = LIFE_TABLES[name]
        source = f"{published.country}, {published.period}. {published.credit}"
        return Mortality(_published_table(published, "female"), _published_table(published, "male"), source)
    country_table, _, sex = name.rpartition("-")
    published = LIFE_TABLES[country_table]
    table = _published_table(published, sex)
    return Mortality(
        table, table, f"{published.country} {sex.title()}, {published.period}. {published.credit}"
    )


def _published_table(published: PublishedLifeTable, sex: str) -> LifeTable:
    rows = csv.DictReader(COUNTRIES_FOLDER.joinpath(published.rates_file).read_text("utf-8").splitlines())
    return LifeTable.of(0, np.array([row[sex] for row in rows], dtype=float))


def shipped_sources() -> str:
    """Where all the tables that ship came from, in a few sentences."""
    countries_by_source: dict[tuple[str, str], list[str]] = {}
    for published in LIFE_TABLES.values():
        countries_by_source.setdefault((published.period, published.credit), []).append(published.country)
    sentences = [SULT_SOURCE]
    for (period, credit), countries in countries_by_source.items():
        sentences.append(f"{' and '.join(countries)}, {period}: {credit}")
    return " ".join(sentences)


def table_name(given: object) -> str | None:
    """The name of the shipped table that the user means, if they gave a name."""
    return next((name for name in TABLE_NAMES if key(name) == key(given)), None)


def settle_mortality(
    given: GivenMortality, settled: Settled[_Basis], sources: Sources
) -> tuple[Settled[_Basis], Mortality]:
    """The table given, or else the one that the assumptions name, or else one on a sheet beside them."""
    name = settled.values.mortality
    may_use_sheet = given is None and (name == OWN_TABLE or "mortality" not in settled.given)
    sheet = sources.find(MORTALITY, None) if may_use_sheet else None
    if given is not None:
        name = table_name(given) or OWN_TABLE
        mortality = given_mortality(given, sources)
    elif sheet:
        name = OWN_TABLE
        mortality = sheet_mortality(sheet, settled, sources.findings)
    elif name == OWN_TABLE:
        raise InputError(
            f"{settled.place('mortality')}: own needs a table. Give a file, or a sheet named Mortality."
        )
    else:
        return settled, named_mortality(name)
    setting = Setting("mortality", name, "mortality", GIVEN_AS_A_TABLE)
    values = replace(settled.values, mortality=name)
    return replace(settled, values=values, given={**settled.given, "mortality": setting}), mortality


def given_mortality(given: GivenMortality, sources: Sources) -> Mortality:
    """From a name, a file or rows, or from a mapping with one of those for "female" and one for "male"."""
    if not (isinstance(given, Mapping) and set(given) == set(SEXES)):
        return _given_table(given, None, sources).mortality
    women, men = (_given_table(given[sex], sex, sources) for sex in SEXES)
    # One file may serve for both sexes, and its notes are then given once.
    sources.findings.notes[:] = dict.fromkeys(sources.findings.notes)
    if women.period and men.period and women.period != men.period:
        sources.findings.warnings.append(
            f"mortality: the women's table is for {women.period}, and the men's for {men.period}."
        )
    source = f"Women: {women.mortality.source} Men: {men.mortality.source}"
    return _pair(women.mortality.female, men.mortality.male, source, "mortality")


def range_mortality(grid: Grid) -> Mortality:
    """From a worksheet function's range. A cell cannot show a note or a warning."""
    return _from_grids([grid], Wanted(can_warn=False), Findings()).mortality


def sheet_mortality(sheet: Grid, settled: Settled[_Basis], findings: Findings) -> Mortality:
    """From a sheet beside the assumptions, which may choose among its tables, as with own#Pensioners."""
    return _from_grids([sheet], Wanted(assumed_choice(settled), is_assumed=True), findings).mortality


def assumed_choice(settled: Settled[_Basis]) -> tuple[str, ...]:
    """What follows the # in the assumption `mortality`."""
    setting = settled.given.get("mortality")
    return parts_in(name_and_choice(setting.value)[1]) if setting else ()


def _given_table(given: GivenTable, sex: str | None, sources: Sources) -> _ReadTable:
    findings = sources.findings
    if name := table_name(given):
        return _ReadTable(named_mortality(name))
    if not isinstance(given, str | os.PathLike):
        grid = python_grid([] if given is None else given, "mortality")
        return _from_grids([grid], Wanted(sex=sex), findings)
    path, parts = _path_and_parts(os.fspath(given))
    file, content = sources.open(MORTALITY.sheet, path)
    if not is_xml(content):
        grids = read_grids(content, file.name, MORTALITY.score, findings)
        return _from_grids(grids, Wanted(parts, sex, os.fspath(path)), findings)
    title, sex_of_table, ages, rates = read_xtbml(content, file.name, _table_number(parts), findings)
    table = checked_table(ages, rates, lambda position: f"{file.name}, age {ages[position]:g}", findings)
    _check_sex(sex_of_table, sex, file.name, findings)
    return _ReadTable(Mortality(table, table, f"{title}, from {file.name}."))


def _table_number(parts: Sequence[str]) -> int | None:
    """Which of an XTbML file's tables is wanted. They count from 1, so its reader refuses the 0 for text."""
    if not parts:
        return None
    return int(parts[0]) if len(parts) == 1 and parts[0].isdecimal() else 0


def _path_and_parts(text: str) -> tuple[Path, tuple[str, ...]]:
    """Split FILE#PART#PART, at the last # that ends a file's name. That name may have a # of its own."""
    # Path.exists would raise for a name that is too long.
    exists, is_file = os.path.exists, os.path.isfile
    ends = [len(text), *(end for end in reversed(range(len(text))) if text[end] == "#")]
    path = next((text[:end] for end in ends if is_file(text[:end])), None)
    if path is None:
        # The file is missing, and the message should name it without the choice.
        path = next((text[:end] for end in reversed(ends) if Path(text[:end]).suffix), text)
    if not Path(path).suffix and not exists(path):
        raise InputError(
            f"mortality: {quote(path)} is not a table or a file. The tables are {', '.join(TABLE_NAMES)}."
        )
    return Path(path), parts_in(text.removeprefix(path))


def _from_grids(grids: Sequence[Grid], wanted: Wanted, findings: Findings) -> _ReadTable:
    series = chosen_series(grids, wanted, findings)
    first = series[0]
    tables = read_tables(series, findings)
    if len(series) == 1:
        _check_sex(first.sex, wanted.sex, first.grid.title, findings)
    title = first.grid.title if first.grid is series[-1].grid else first.grid.file
    source = f"Your own, from {title}."
    if len(grids) > 1 or wanted.parts or not all(column.is_plain for column in series):
        how_read = f"Read from {first.grid.file}: {'; '.join(column.trace for column in series)}."
        findings.notes.append(how_read)
        source += f" {how_read}"
    return _ReadTable(_pair(tables[0], tables[-1], source, title), first.period)


def _check_sex(sex_of_table: str | None, wanted: str | None, place: str, findings: Findings) -> None:
    """Refuse one sex's table given for the other sex, and warn where it is used for both."""
    if sex_of_table is None or sex_of_table not in SEXES or sex_of_table == wanted:
        return
    if wanted:
        raise InputError(
            f"{place}: this table is for {PEOPLE[sex_of_table]}, but was given as {wanted}. Give the "
            f"{PEOPLE[wanted]}'s table there."
        )
    findings.warnings.append(
        f"{place} is a table for {PEOPLE[sex_of_table]} only, and is used for both sexes. If the lives are "
        "of both, give a female table and a male one."
    )


def _pair(female: LifeTable, male: LifeTable, source: str, place: str) -> Mortality:
    if max(female.first_age, male.first_age) > min(female.last_age, male.last_age):
        raise InputError(f"{place}: the two sexes' tables have no age in common. Give both the same ages.")
    return Mortality(female, male, source)
