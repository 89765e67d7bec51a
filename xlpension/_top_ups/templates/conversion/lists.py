"""The sheets that the user pastes into: the members, and the scheme's own tables."""

from dataclasses import dataclass

from openpyxl.utils import get_column_letter

from xlpension._base.quantity import Choice, Definition, Typed
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell
from xlpension._sheets.styles import DATE, INPUT, MONEY, YEARS
from xlpension._top_ups.examples.member_sheet import MemberSheet
from xlpension._top_ups.inputs.scheme_tables import bands, exits, salary_scale
from xlpension._top_ups.inputs.scheme_tables.layout import AGE
from xlpension._top_ups.model import assumptions
from xlpension._top_ups.model.exits import CAUSES
from xlpension._top_ups.model.members import MEMBER_QUANTITIES, RETIREMENT_AGE
from xlpension._top_ups.model.scheme_tables import CAREER_AVERAGE, FINAL
from xlpension._top_ups.templates.conversion.example import FIELDS, Example
from xlpension._top_ups.working.life_formulas.steps import SEX

_MEMBERS = MemberSheet(
    *zip(
        FIELDS,
        ("@", "@", "@", "@", DATE, DATE, MONEY, MONEY, YEARS),
        (14, 24, 17, 8, 16, 15, 16, 18, 18),
        strict=True,
    )
)
_DATE = Typed("date", "Date", "date")
DEFINITIONS: dict[str, Definition] = {
    "sex": SEX,
    "date_of_birth": _DATE,
    "date_joined": _DATE,
    **{name: MEMBER_QUANTITIES[name] for name in ("salary", "transfer_value")},
    "retirement_age": RETIREMENT_AGE,
}
_HEADING_ROW, _BLANK_ROWS = 4, 8


@dataclass(frozen=True)
class SchemeTable:
    """`columns` is by heading. TOP_UP_TABLE is given the first `size` rows and columns of the sheet."""

    sheet: str
    about: str
    columns: dict[str, Definition]
    moves_top_ups: bool
    size: tuple[int, int] = (250, 12)

    @property
    def name(self) -> str:
        return f"{self.sheet.lower().replace(' ', '_')}_cells"

    @property
    def is_filled(self) -> str:
        """A formula, which is 0 while the sheet has only its title, its note and its headings."""
        return f"(COUNTA({self.name})<>{len(self.columns) + 2})+COUNT({self.name})"

    @property
    def given(self) -> str:
        return f"INDEX({self.name},1,1):INDEX({self.name},{self.size[0]},{self.size[1]})"


SCHEME_TABLES = (
    SchemeTable(
        "Benefits",
        "A row for each period of service, from the earliest. Leave the first From blank. Any other blank "
        "takes the assumption of that name. Type a fraction as a formula, such as =1/60.",
        {
            "From": _DATE,
            "Accrual rate": assumptions.DEFINITIONS["accrual_rate"],
            "Gratuity rate": assumptions.DEFINITIONS["gratuity_rate"],
            "Salary": Choice("salary", "Salary", (FINAL, CAREER_AVERAGE)),
            "Normal retirement age": assumptions.DEFINITIONS["normal_retirement_age"],
            "Pension increase": assumptions.DEFINITIONS["pension_increase"],
        },
        True,
    ),
    SchemeTable(
        "Salary scale",
        "A figure for every age. Pay follows their ratios, on top of salary growth.",
        {"Age": AGE, "Scale": salary_scale.SCALE},
        True,
    ),
    SchemeTable(
        "Improvement",
        "The yearly fall in the rate of death, for every age to 99 at least.",
        {"Age": AGE, **dict.fromkeys(("Female", "Male"), assumptions.DEFINITIONS["mortality_improvement"])},
        True,
        (250, 130),
    ),
    SchemeTable(
        "Bands",
        "Extra contributions by age, which count once pay_as is age bands. A blank rate is chosen for you.",
        {"From age": AGE, "Rate": bands.SHARE},
        False,
    ),
    SchemeTable(
        "Exits",
        "The share of those in service who leave at each age. It moves the employer's costs, and no top-up.",
        {"Age": AGE, **{cause.capitalize(): exits.RATE for cause in CAUSES}},
        False,
    ),
)


def write_members(book: Book, example: Example) -> None:
    sheet = book.add_sheet("Members", _MEMBERS.widths, landscape=True)
    sheet.freeze(1, 1)
    _MEMBERS.add_rows(sheet, example.rows)
    sheet.make_table("member_list", FIELDS, 1)
    for field, definition in DEFINITIONS.items():
        sheet.validate(definition, FIELDS.index(field) + 1, 2, example.capacity + 1)
    # Whole columns, so that no sorting or deleting of rows can break a formula.
    sheet.name("member_cells", "Members!$A:$AZ")
    sheet.name("member_sheet", "Members!$A:$ZZ")


def write_scheme_tables(book: Book) -> None:
    for table in SCHEME_TABLES:
        headings, definitions = list(table.columns), table.columns.values()
        sheet = book.add_sheet(table.sheet, [max(22.0, 80 / len(headings))] * len(headings))
        sheet.add(Cell(table.sheet, styles.TITLE))
        sheet.paragraph(table.about, styles.NOTE)
        sheet.skip()
        sheet.figure_headings(*headings)
        for _ in range(_BLANK_ROWS):
            sheet.add(*(Cell(None, INPUT.number(styles.format_of(each))) for each in definitions))
        sheet.make_table(table.name.replace("cells", "list"), headings, _HEADING_ROW)
        for column, each in enumerate(definitions, 1):
            sheet.validate(each, column, _HEADING_ROW + 1, table.size[0])
        sheet.name(table.name, f"'{table.sheet}'!$A:${get_column_letter(2 * table.size[1])}")
