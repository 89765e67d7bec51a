"""The Self-check data sheet of functions.xlsx: made-up inputs, and tables that no user's edit reaches."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from openpyxl.utils import get_column_letter, quote_sheetname

from xlpension._base.countries import LIFE_TABLES
from xlpension._base.examples import CHECKED_LIFE_TABLE, EXAMPLE_BASIS, TWO_PERIODS
from xlpension._inputs.tables.life_tables import named_mortality
from xlpension._inputs.tables.tax_tables import named_taxes
from xlpension._sheets import styles
from xlpension._sheets.book import Cell, Sheet
from xlpension._sheets.lambda_settings import SHEET_STEP
from xlpension._sheets.sheet_data import DAY_ZERO, Value
from xlpension._top_ups.templates.conversion.tables import tax_rows

SHEET = "Self-check data"

Rows = list[list[Value | None]]


def day_number(year: int, month: int, day: int) -> int:
    """The number that Excel holds for this date."""
    return date(year, month, day).toordinal() - DAY_ZERO


_MEMBERS: Mapping[str, Sequence[Value | None]] = {
    "member_id": ("member 1", "member 2", "member 3"),
    "sex": ("F", "M", "X"),
    "date_of_birth": (day_number(1975, 8, 17), day_number(1988, 2, 29), day_number(1969, 11, 30)),
    "date_joined": (day_number(2002, 5, 1), day_number(2015, 1, 31), day_number(1994, 7, 15)),
    "salary": (640_000, 310_000, 1_450_000),
    "transfer_value": (2_100_000, 280_000, 5_900_000),
}
_FIXED_TERM_MEMBERS: Mapping[str, Sequence[Value | None]] = {
    "salary_in_1995": (85_000, 31_000, 142_000),
    "transfer_value_in_1995": (210_000, 12_000, 640_000),
    "pension_tax_rate": (0.3, None, 0.41),
    "lump_sum_tax_rate": (0.36, 0.2, None),
}
_CAREERS: Mapping[str, Sequence[Value | None]] = {
    "service": (33, 31.5, 35),
    "years_to_retirement": (8, 20.5, 2),
    "top_up": (50_000, 0, 400_000),
    "target": (1, 0.95, 1.1),
}
_ANNUITIES: Mapping[str, Sequence[Value | None]] = {
    "age": (65, 58, 30),
    "benefit_age": (70, 63, 60),
    "interest": (0.05, 0.08, 0.03),
    "escalation": (0, 0.04, 0.03),
    "term": (21, 30, 12),
    "deferred": (None, 2.5, 25.25),
}
_PAYMENTS: Mapping[str, Sequence[Value | None]] = {
    "guarantee": (None, 5, None),
    "payments_per_year": (1, 12, None),
    "timing": ("advance", "arrears", "continuous"),
    "spouse_share": (None, 0.6, 0.5),
    "spouse_age": (None, 61.7, 28),
}
_SAVERS: Mapping[str, Sequence[Value | None]] = {
    "contribution_rate": (0.1, 0.15, 0.2),
    "strategy": ("aggressive", "moderate", "lifecycle"),
}
_SETTINGS: Mapping[str, Mapping[str, Value]] = {
    "fixed_term_settings": {"basis": "low", "tax_free_minimum": 40_000, "career_years": 38},
    "two_period_settings": {
        "basis": TWO_PERIODS,
        "transfer_date": day_number(2027, 3, 1),
        "guarantee_years": 5,
    },
}


@dataclass(frozen=True)
class Block:
    """A block of cells on the sheet, and what they hold. `top` and `left` count from 1."""

    top: int
    left: int
    rows: Rows

    @property
    def width(self) -> int:
        return len(self.rows[0])

    @property
    def address(self) -> str:
        right = self.left + self.width - 1
        bottom = self.top + len(self.rows) - 1
        corners = f"${get_column_letter(self.left)}${self.top}:${get_column_letter(right)}${bottom}"
        return f"{quote_sheetname(SHEET)}!{corners}"

    def columns(self, first: int, count: int = 1) -> "Block":
        """So many of the block's columns. `first` counts from 0."""
        return Block(self.top, self.left + first, [row[first : first + count] for row in self.rows])

    def first_rows(self, count: int) -> "Block":
        return Block(self.top, self.left, self.rows[:count])

    def without_headings(self) -> "Block":
        return Block(self.top + 1, self.left, self.rows[1:])

    def by_heading(self) -> dict[str, "Block"]:
        """The cells beneath each heading in the block's first row."""
        return {
            str(heading): self.columns(position).without_headings()
            for position, heading in enumerate(self.rows[0])
        }


def write_inputs(sheet: Sheet) -> dict[str, Block]:
    """Write the made-up inputs, and return their cells.

    The result has each column under its heading, each list of assumptions under its name, and the whole
    table of members, with its headings, under "members".
    """
    sheet.section("Made-up members, annuities and savers")
    members = _add_columns(sheet, _MEMBERS)
    blocks = {"members": members, **members.by_heading()}
    for columns in (_FIXED_TERM_MEMBERS, _CAREERS, _ANNUITIES, _PAYMENTS, _SAVERS):
        blocks |= _add_columns(sheet, columns).by_heading()
    sheet.section("Two lists of assumptions")
    for name, settings in _SETTINGS.items():
        blocks[name] = _add_block(sheet, ["Name", "Value"], [list(pair) for pair in settings.items()])
    return blocks


def write_tables(sheet: Sheet, assumptions: Block) -> dict[str, Block]:
    """Write a fixed stand-in for each range that the user may edit, and return them by the LAMBDAs' names."""
    sheet.section(f"The tax table {EXAMPLE_BASIS}, as it ships")
    bands: Rows = [[EXAMPLE_BASIS, *row] for row in tax_rows(named_taxes(EXAMPLE_BASIS))]
    taxes = _add_block(sheet, ["tax_rules", "Kind", "From", "Rate", "Amount"], bands)
    sheet.section(f"The life tables {CHECKED_LIFE_TABLE}, as they ship")
    sheet.paragraph(LIFE_TABLES[CHECKED_LIFE_TABLE].credit, styles.NOTE)
    mortality = named_mortality(CHECKED_LIFE_TABLE)
    rates = zip(mortality.female.qx.tolist(), mortality.male.qx.tolist(), strict=True)
    headings = ["Age", f"{CHECKED_LIFE_TABLE}-female", f"{CHECKED_LIFE_TABLE}-male"]
    life_tables = _add_block(sheet, headings, [[age, *pair] for age, pair in enumerate(rates)])
    tax_columns = ("listed_rules", "listed_kinds", "listed_floors", "listed_rates", "listed_amounts")
    return {
        SHEET_STEP: assumptions,
        "life_catalogue": life_tables,
        "listed_tables": life_tables.first_rows(1),
        "listed_ages": life_tables.columns(0),
        **{name: taxes.columns(position) for position, name in enumerate(tax_columns)},
    }


def _add_columns(sheet: Sheet, columns: Mapping[str, Sequence[Value | None]]) -> Block:
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    return _add_block(sheet, list(columns), rows)


def _add_block(sheet: Sheet, headings: list[str], rows: Rows) -> Block:
    """Write these rows under their headings. The result includes the headings."""
    top = sheet.figure_headings(*headings)
    for row in rows:
        cells = []
        for heading, value in zip(headings, row, strict=True):
            is_date = heading.startswith("date") or (heading == "Value" and row[0] == "transfer_date")
            cells.append(Cell(value, styles.AS_RUN.number(styles.DATE if is_date else "General")))
        sheet.add(*cells)
    sheet.gap()
    return Block(top, 1, [list(headings), *rows])
