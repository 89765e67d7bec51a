"""How an offer's member file was read, and the bands that it pays, which a revision takes over.

The headings are a saved format.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from openpyxl.utils import get_column_letter

from xlpension._inputs.lists.column_choices import ColumnAnswer
from xlpension._inputs.lists.column_uses import ColumnUse
from xlpension._offers.stored_sheet import Stored, StoredSheet
from xlpension._sheets.styles import FINE_PERCENT
from xlpension._top_ups.model.band_pricing import Schedule
from xlpension._top_ups.model.scheme_tables import AgeBands

SETTINGS, COLUMNS, BANDS_PAID = "Settings", "Columns", "Bands paid"
# Its row names the query workbook, if that changed what was read from the member file.
_ANSWERS = "answers"


def settings_sheet(
    values: Mapping[str, Stored], overridden: Mapping[str, str], answers_file: str | None
) -> StoredSheet:
    """`overridden` has what the member workbook said of a setting, if the run was given something else."""
    rows = [(name, value or None, overridden.get(name)) for name, value in values.items()]
    rows.append((_ANSWERS, answers_file, None))
    about = "The settings that a revision keeps, and any in the member workbook that they overrode."
    return StoredSheet.of_rows(SETTINGS, ("name", "value", "overrode"), rows, about)


def settings_from(sheet: StoredSheet) -> dict[str, Stored]:
    return {row["name"]: row["value"] for row in sheet.rows() if row["name"] != _ANSWERS}


def overridden_from(sheet: StoredSheet) -> dict[str, str]:
    return {row["name"]: row["overrode"] for row in sheet.rows() if row["overrode"] is not None}


def answers_file_from(sheet: StoredSheet) -> str | None:
    return next((row["value"] for row in sheet.rows() if row["name"] == _ANSWERS), None)


def columns_sheet(uses: Sequence[ColumnUse]) -> StoredSheet:
    rows = [(get_column_letter(use.column + 1), use.heading, use.taken_for, use.choice) for use in uses]
    about = "What each column of the member file was taken for, and what anyone chose for it."
    return StoredSheet.of_rows(COLUMNS, ("column", "heading", "taken_for", "chosen_as"), rows, about)


def column_choices_from(sheet: StoredSheet, place: str) -> list[ColumnAnswer]:
    """Only a choice that goes by its heading can follow the column into another file."""
    headings = sheet.columns["heading"]
    return [
        ColumnAnswer(row["heading"], row["column"], row["chosen_as"], place)
        for row in sheet.rows()
        if row["chosen_as"] and headings.count(row["heading"]) == 1
    ]


def bands_sheet(schedule: Schedule) -> StoredSheet:
    columns = {"from_age": schedule.ages.tolist(), "rate": schedule.rates.tolist()}
    about = "The extra rate of contribution for each band of age, whether it was given or chosen."
    return StoredSheet(BANDS_PAID, columns, about, {"rate": FINE_PERCENT})


def schedule_from(sheet: StoredSheet) -> Schedule:
    return Schedule(np.array(sheet.columns["from_age"], float), np.array(sheet.columns["rate"], float))


def bands_for_all_ages(schedule: Schedule, source: str) -> AgeBands:
    """The schedule as a table of given rates. Its first and last bands take in anyone who is beyond them."""
    ages = np.append(0.0, schedule.ages[1:])
    return AgeBands(ages, schedule.rates, None, np.inf, source, source, source)
