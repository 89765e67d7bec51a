"""Reference members, and ways to put them in files.

Members 1 to 6 are Nevin and Swart's published data points (section 3.2) with inferred transfer values.
Members 7 and 8 are made up. The results come from a separate year-by-year loop and root finder.
"""

import csv
from pathlib import Path

from openpyxl import Workbook

ROOT = Path(__file__).parent.parent
EXAMPLE = ROOT / "workbooks" / "made-up-members-1995.xlsx"
LIFE_EXAMPLE = ROOT / "workbooks" / "made-up-members-2027.xlsx"

HEADINGS = [
    "member_id",
    "salary",
    "transfer_value",
    "service",
    "years_to_retirement",
    "pension_tax_rate",
    "lump_sum_tax_rate",
]
MEMBERS = [
    ["0001", 85920, 520000, 34, 0, 0.30, 0.36],
    ["0002", 107876, 650000, 37, 2, 0.33, 0.38],
    ["0003", 127181, 849400, 44, 4, 0.35, 0.39],
    ["0004", 85920, 384300, 37, 8, 0.30, 0.36],
    ["0005", 92523, 303900, 35, 12, 0.32, 0.37],
    ["0006", 92523, 245100, 36, 16, 0.32, 0.37],
    ["0007", 40000, 30000, 12, 5, 0.20, 0.25],
    ["0008", 70000, 55000, 36, 28, 0.28, 0.33],
]
IDS = tuple(member[0] for member in MEMBERS)
DB_VALUE = [765727.83, 1295265.25, 2270267.48, 2215260.41, 3604590.57, 6045109.50, 255333.63, 20645417.73]
FUND_VALUE = [631992.41, 1029719.73, 1741762.32, 1626183.84, 2740812.02, 4892707.32, 165563.97, 21994691.39]
AT_100 = [157537.98, 260676.14, 378712.26, 207517.01, 159439.44, 109715.86, 44338.01, 0]
AT_90 = [56143.94, 133524.78, 216031.14, 129478.90, 92904.58, 52162.65, 31726.86, 0]
WITH_600_000 = [37407.87, 110029.15, 185970.16, 115058.65, 80609.95, 41527.70, 29396.52, 0]


def on_the_input(warnings):
    """The warnings without the one on tax, which nearly every top-up on a country's basis is given."""
    return [warning for warning in warnings if "over the yearly tax limit" not in str(warning)]


def table():
    """A fresh copy of the headings and members, for a test to alter."""
    return [list(row) for row in (HEADINGS, *MEMBERS)]


def columns(rows=None):
    return {heading: list(values) for heading, *values in zip(*(rows or table()), strict=True)}


def save_csv(path, rows=None, encoding="utf-8", **dialect):
    with path.open("w", newline="", encoding=encoding) as stream:
        csv.writer(stream, **dialect).writerows(table() if rows is None else rows)
    return path


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def save_xlsx(path, **sheets):
    workbook(**(sheets or {"Members": table()})).save(path)
    return path


def save_strays(folder, *modules):
    """Files named like real modules. Each that is imported leaves NAME.imported beside it."""
    for name in modules:
        (folder / f"{name}.py").write_text('open(__file__[:-2] + "imported", "w").close()')
