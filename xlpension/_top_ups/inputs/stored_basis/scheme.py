"""The sheets of the scheme's periods of service, its salary scale, its age bands and its rates of leaving."""

import math
from typing import Any

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._offers.stored_sheet import LINE, StoredSheet
from xlpension._sheets.styles import DATE, FACTOR, FINE_PERCENT
from xlpension._top_ups.inputs.stored_basis.columns import (
    END_READ_FROM,
    READ_FROM,
    SOURCE,
    array_of,
    column_of,
    first_text,
    in_first_row,
)
from xlpension._top_ups.model.exits import AGES, CAUSES, Exits
from xlpension._top_ups.model.scheme_tables import AgeBands, Benefits, Period, SalaryScale

BENEFITS = "Benefits"
SALARY_SCALE = "Salary scale"
BANDS = "Bands"
EXITS = "Exits"
# The heading of each cause's rates of leaving: over the year of age, and on the birthday that opens it.
_WITHIN_YEAR = {
    "withdrawal": "withdrawal",
    "ill health": "ill_health",
    "death": "death",
    "retirement": "retirement",
}
_ON_BIRTHDAY = {cause: f"{heading}_on_birthday" for cause, heading in _WITHIN_YEAR.items()}


def benefits_sheet(benefits: Benefits) -> StoredSheet:
    periods = benefits.periods
    columns: dict[str, list[Any]] = {
        LINE: list(range(1, len(periods) + 1)),
        "from": [period.start for period in periods],
        "accrual_rate": [period.accrual_rate for period in periods],
        "gratuity_rate": [period.gratuity_rate for period in periods],
        "salary": [period.salary for period in periods],
        "normal_retirement_age": [period.normal_retirement_age for period in periods],
        "pension_increase": [period.pension_increase for period in periods],
        READ_FROM: list(benefits.places),
        SOURCE: in_first_row(benefits.source, len(periods)),
    }
    about = "The old scheme's periods of service. A blank figure is the assumption of that name."
    rates = ("accrual_rate", "gratuity_rate", "pension_increase")
    return StoredSheet(BENEFITS, columns, about, {"from": DATE, **dict.fromkeys(rates, FINE_PERCENT)})


def benefits_from(sheet: StoredSheet) -> Benefits:
    periods = tuple(
        Period(
            start=row["from"],
            accrual_rate=row["accrual_rate"],
            gratuity_rate=row["gratuity_rate"],
            salary=row["salary"],
            normal_retirement_age=row["normal_retirement_age"],
            pension_increase=row["pension_increase"],
        )
        for row in sheet.rows()
    )
    return Benefits(periods, tuple(sheet.columns[READ_FROM]), first_text(sheet, SOURCE))


def salary_scale_sheet(scale: SalaryScale) -> StoredSheet:
    columns: dict[str, list[Any]] = {
        "age": list(range(scale.first_age, scale.last_age + 1)),
        "scale": column_of(scale.scale),
        SOURCE: in_first_row(scale.source, scale.scale.size),
    }
    about = (
        "The level of pay at each age, apart from salary growth. Only the ratios between the figures count."
    )
    return StoredSheet(SALARY_SCALE, columns, about, {"scale": FACTOR})


def salary_scale_from(sheet: StoredSheet) -> SalaryScale:
    return SalaryScale(sheet.columns["age"][0], array_of(sheet.columns["scale"]), first_text(sheet, SOURCE))


def bands_sheet(bands: AgeBands) -> StoredSheet:
    """The last band's `under_age` is blank if it has no end."""
    first_ages = column_of(bands.ages)
    count = len(first_ages)
    columns: dict[str, list[Any]] = {
        "from_age": first_ages,
        "under_age": [*first_ages[1:], None if math.isinf(bands.end) else bands.end],
        "rate": column_of(bands.rates),
        "own_rate": [None] * count if bands.own_rates is None else column_of(bands.own_rates),
        READ_FROM: in_first_row(bands.first_place, count),
        END_READ_FROM: in_first_row(bands.end_place, count),
        SOURCE: in_first_row(bands.source, count),
    }
    about = (
        "The age bands as they were given. A blank rate was left to be chosen, and an own rate is not paid."
    )
    return StoredSheet(BANDS, columns, about, {"rate": FINE_PERCENT, "own_rate": FINE_PERCENT})


def bands_from(sheet: StoredSheet) -> AgeBands:
    own_rates = array_of(sheet.columns["own_rate"])
    end = sheet.columns["under_age"][-1]
    return AgeBands(
        ages=array_of(sheet.columns["from_age"]),
        rates=array_of(sheet.columns["rate"]),
        own_rates=None if np.isnan(own_rates).all() else own_rates,
        end=math.inf if end is None else end,
        first_place=first_text(sheet, READ_FROM),
        end_place=first_text(sheet, END_READ_FROM),
        source=first_text(sheet, SOURCE),
    )


def exits_sheet(exits: Exits) -> StoredSheet:
    """Nobody leaves at an age outside the table, so those ages have no rows."""
    ages = list(range(exits.first_age, exits.last_age + 1))
    rates = {}
    for headings, by_cause in ((_WITHIN_YEAR, exits.within_year), (_ON_BIRTHDAY, exits.on_birthday)):
        for cause, by_age in zip(CAUSES, by_cause, strict=True):
            rates[headings[cause]] = column_of(by_age[ages])
    columns: dict[str, list[Any]] = {"age": ages, **rates, SOURCE: in_first_row(exits.source, len(ages))}
    about = "The rates of leaving at each age, for the employer's costs. No top-up rests on them."
    return StoredSheet(EXITS, columns, about, dict.fromkeys(rates, FINE_PERCENT))


def exits_from(sheet: StoredSheet) -> Exits:
    ages = list(sheet.columns["age"])

    def rates_under(headings: dict[str, str]) -> Floats:
        rates = np.zeros((len(CAUSES), AGES))
        rates[:, ages] = [sheet.columns[headings[cause]] for cause in CAUSES]
        return rates

    return Exits(
        on_birthday=rates_under(_ON_BIRTHDAY),
        within_year=rates_under(_WITHIN_YEAR),
        first_age=ages[0],
        last_age=ages[-1],
        source=first_text(sheet, SOURCE),
    )
