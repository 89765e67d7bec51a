"""The sheets of the life table and of its improvement."""

from typing import Any

import numpy as np

from xlpension._actuarial.improvement import Improvement
from xlpension._actuarial.life_table import LifeTable, Mortality
from xlpension._base.arrays import Floats
from xlpension._offers.stored_sheet import LINE, StoredSheet
from xlpension._sheets.styles import FINE_PERCENT
from xlpension._sheets.survival import QX_FORMAT
from xlpension._top_ups.inputs.stored_basis.columns import SOURCE, array_of, first_text, in_first_row

LIFE_TABLE = "Life table"
IMPROVEMENT = "Improvement"
# The heading of a scale's rates if they are the same in every year. Otherwise each year is a heading.
_EVERY_YEAR = "every_year"


def life_table_sheet(tables: Mortality) -> StoredSheet:
    female, male = tables.female, tables.male
    ages = range(min(female.first_age, male.first_age), max(female.last_age, male.last_age) + 1)
    columns: dict[str, list[Any]] = {
        "age": list(ages),
        "female_qx": _rates_at(ages, female),
        "male_qx": _rates_at(ages, male),
        SOURCE: in_first_row(tables.source, len(ages)),
    }
    about = "The rates of death at each age, before any scale, age rating or improvement."
    return StoredSheet(LIFE_TABLE, columns, about, {"female_qx": QX_FORMAT, "male_qx": QX_FORMAT})


def _rates_at(ages: range, table: LifeTable) -> list[float | None]:
    """An age that only the other sex's table has is a blank."""
    by_age = dict(enumerate(table.qx.tolist(), table.first_age))
    return [by_age.get(age) for age in ages]


def life_tables_from(sheet: StoredSheet) -> Mortality:
    female = _life_table_under("female_qx", sheet)
    is_unisex = sheet.columns["female_qx"] == sheet.columns["male_qx"]
    male = female if is_unisex else _life_table_under("male_qx", sheet)
    return Mortality(female, male, first_text(sheet, SOURCE))


def _life_table_under(heading: str, sheet: StoredSheet) -> LifeTable:
    by_age = {row["age"]: row[heading] for row in sheet.rows() if row[heading] is not None}
    return LifeTable(min(by_age), array_of(list(by_age.values())))


def improvement_sheet(scale: Improvement) -> StoredSheet:
    """A row for each age of women, and then for each age of men, with a column for each year."""
    ages = list(range(scale.first_age, scale.last_age + 1))
    rates = np.vstack([scale.female, scale.male])
    row_count, year_count = rates.shape
    years = [_EVERY_YEAR]
    if scale.first_year is not None:
        years = [str(year) for year in range(scale.first_year, scale.first_year + year_count)]
    columns: dict[str, list[Any]] = {
        LINE: list(range(1, row_count + 1)),
        "sex": ["female"] * len(ages) + ["male"] * len(ages),
        "age": ages + ages,
        **dict(zip(years, rates.T.tolist(), strict=True)),
        SOURCE: in_first_row(scale.source, row_count),
    }
    about = "The yearly fall in each rate of death. An age or a year that is not shown has the nearest one's."
    return StoredSheet(IMPROVEMENT, columns, about, dict.fromkeys(years, FINE_PERCENT))


def improvement_from(sheet: StoredSheet) -> Improvement:
    years = [heading for heading in sheet.columns if heading.isdecimal()]

    def rates_of(sex: str) -> Floats:
        rows = [row for row in sheet.rows() if row["sex"] == sex]
        return np.array([[row[year] for year in years or [_EVERY_YEAR]] for row in rows], dtype=np.float64)

    return Improvement(
        first_age=sheet.columns["age"][0],
        first_year=int(years[0]) if years else None,
        female=rates_of("female"),
        male=rates_of("male"),
        source=first_text(sheet, SOURCE),
    )
