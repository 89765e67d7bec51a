"""How an offer's member file was read, and the bands that it pays, which a revision takes over.

The headings are a saved format.
"""

from collections.abc import Sequence

import numpy as np
from openpyxl.utils import get_column_letter

from xlpension._inputs.lists.column_choices import ColumnAnswer
from xlpension._inputs.lists.column_uses import ColumnUse
from xlpension._inputs.lists.ledger import Ledger
from xlpension._offers.stored_sheet import StoredSheet
from xlpension._sheets.styles import FINE_PERCENT
from xlpension._top_ups.inputs.letterhead import Letterhead
from xlpension._top_ups.inputs.member_pay import MemberRules
from xlpension._top_ups.model.band_pricing import Schedule
from xlpension._top_ups.model.scheme_tables import AgeBands

SETTINGS, COLUMNS, BANDS_PAID = "Settings", "Columns", "Bands paid"
# Queries that were accepted are not among these, since nobody has looked at those of a corrected file.
_RULES_KEPT = ("include_leavers", "salary_period", "salary_is")


def settings_sheet(ledger: Ledger, letterhead: Letterhead) -> StoredSheet:
    rows = [(name, ledger.settings[name]) for name in _RULES_KEPT]
    rows.append(("statement_text", letterhead.paragraph or None))
    about = "The settings by which the member file was read, and the employer's words on the statements."
    return StoredSheet.of_rows(SETTINGS, ("name", "value"), rows, about)


def settings_from(sheet: StoredSheet) -> dict[str, object]:
    """Those that were set to something other than their default."""
    return {
        row["name"]: row["value"]
        for row in sheet.rows()
        if row["value"] != getattr(MemberRules, row["name"], None)
    }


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
