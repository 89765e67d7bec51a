"""functions.xlsx: the headline functions as named LAMBDAs, which need nothing installed."""

from typing import BinaryIO, NamedTuple

from xlpension._actuarial.mortality_assumptions import ADJUSTMENTS
from xlpension._airtime import lambdas as airtime
from xlpension._base.countries import DEFAULT_BASIS
from xlpension._base.quantity import Choice, Definition
from xlpension._inputs.settings import IF_BLANK
from xlpension._inputs.settings.models import NAMES
from xlpension._life import lambdas as life
from xlpension._set_up import lambda_check, lambda_help
from xlpension._sheets import lambda_life_tables, life_catalogue, styles
from xlpension._sheets.book import Book, Cell, Formula, write_book
from xlpension._sheets.lambda_settings import GIVEN, KNOWN_NAMES, SHEET, SHEET_STEP
from xlpension._sheets.lambdas import Library
from xlpension._sheets.sheet_data import Value
from xlpension._sheets.styles import AS_RUN, BODY, BODY_WRAPPED, HEADING, INPUT, NOTE, TITLE
from xlpension._sheets.tables import Column, TablePage
from xlpension._success import lambdas as success
from xlpension._top_ups import lambdas as top_ups
from xlpension._top_ups.lambdas.steps import SETTINGS
from xlpension._top_ups.model.assumptions import PAPER_DEFINITIONS
from xlpension._top_ups.templates.conversion import tables
from xlpension._top_ups.templates.conversion.assumptions import MEANINGS
from xlpension._top_ups.working.life_formulas.scope import CHOSEN, FOLLOWED

NAME = "functions.xlsx"
# The row of the Assumptions sheet's headings. The basis is on the row below.
_HEADING_ROW = 4
# The ranges of life tables and tax tables that the user may edit, by the LAMBDAs' names for them.
_CATALOGUES = life_catalogue.RANGES | tables.TAX_RANGES
_COMMENT_ON_A_PART = "A part of an XP function. Leave it alone."


def write(stream: BinaryIO) -> None:
    write_book("xlpension's functions, with nothing installed", _fill, stream)


def library() -> Library:
    """Every job's LAMBDAs, and the parts that they share."""
    editable_ranges = {SHEET_STEP: SHEET} | {name: f"XP_{name}" for name in _CATALOGUES}
    functions = Library(editable_ranges)
    functions.add(GIVEN)
    lambda_life_tables.add_rates(functions)
    for job in (top_ups, success, airtime, life):
        job.add(functions)
    return functions


def _fill(book: Book) -> None:
    functions = library()
    lambda_help.write(book, functions.lambdas)
    _write_assumptions(book)
    _write_catalogues(book)
    _write_limits_and_names(book)
    success.write_draws(book)
    lambda_check.write(book, functions)
    for name, function in functions.lambdas.items():
        comment = lambda_help.summary(name) if name.startswith("XP.") else _COMMENT_ON_A_PART
        book.name(name, function.stored, comment)


def _write_catalogues(book: Book) -> None:
    """The sheets of life tables and tax tables."""
    # Neither is an Excel Table, since Excel will not copy a group of sheets that has one.
    life_catalogue.write_catalogue(book)
    tables.write_tax_catalogue(book)
    for name, cells in _CATALOGUES.items():
        book.name(f"XP_{name}", cells)


def _write_limits_and_names(book: Book) -> None:
    """The sheets on which the LAMBDAs look up an assumption's limits and default, and check its name."""
    for settings in (SETTINGS, success.SETTINGS):
        settings.table().write(book, "")
        book.name(settings.range_name, settings.cells())
    names = Column("name", "Name", "", BODY, sorted(NAMES.values()), name=KNOWN_NAMES, width=80)
    about = "These are every job's assumptions. A function ignores another job's, and refuses any other name."
    TablePage("Names", "The names that are known", about, [names]).write(book, "")


class _AssumptionRow(NamedTuple):
    """A row of the Assumptions sheet. `if_blank` shows what holds when the user types nothing."""

    definition: Definition
    if_blank: Formula | Value | None
    meaning: str


def _write_assumptions(book: Book) -> None:
    sheet = book.add_sheet("Assumptions", [34, 17, 17, 70], landscape=True)
    sheet.add(Cell("Assumptions", TITLE))
    about = (
        "A function reads this sheet unless it is given assumptions of its own. Type in the yellow cells, "
        "and leave a value blank to keep the basis's. A name that the top-ups and the simulation share "
        "sets both."
    )
    sheet.paragraph(about, NOTE)
    sheet.skip()
    sheet.freeze(_HEADING_ROW, sheet.headings("Name", "Value", IF_BLANK, Cell("Meaning", HEADING)))
    for definition, if_blank, meaning in _assumption_rows():
        shown = styles.format_of(definition)
        row = sheet.add(
            Cell(definition.name),
            Cell(None, INPUT.number(shown)),
            Cell(if_blank, AS_RUN.number(shown)),
            Cell(meaning, BODY_WRAPPED),
        )
        sheet.validate(definition, 2, row)
    book.name(SHEET, f"Assumptions!$A${_HEADING_ROW}:$B${sheet.next_row - 1}")


def _assumption_rows() -> list[_AssumptionRow]:
    """The basis, then the top-ups' assumptions, and then those that only the simulation has."""
    basis = Choice("basis", "Basis", tuple(SETTINGS.bases)).means("The top-ups' assumptions to start from.")
    # A dict keeps the names in order, and drops any that is repeated.
    top_up_names = dict.fromkeys((*FOLLOWED, *CHOSEN, *PAPER_DEFINITIONS))
    return [
        _AssumptionRow(basis, DEFAULT_BASIS, basis.help),
        *(_top_up_row(name) for name in top_up_names),
        *(_simulation_row(name) for name in success.FOLLOWED if name not in top_up_names),
    ]


def _top_up_row(name: str) -> _AssumptionRow:
    """A top-up assumption, whose default is a formula that follows the basis that is chosen."""
    definition = SETTINGS.model.definitions[name]
    default_cell = SETTINGS.cell(name, SETTINGS.column_of(f"$B${_HEADING_ROW + 1}"))
    default = SETTINGS.default(DEFAULT_BASIS, name)
    if_blank = Formula(f'IF({default_cell}="","",{default_cell})', "" if default is None else default)
    meaning = definition.help
    if name in CHOSEN:
        meaning = MEANINGS.get(name, meaning)
    if name in ADJUSTMENTS:
        meaning += " The basis's own applies only to the basis's life table."
    if name == "accrual_rate":
        meaning += " If you type one, XP.MC_SUCCESS takes it in place of replacement_rate."
    if name in success.FOLLOWED:
        simulations_default = definition.show(success.SETTINGS.default(DEFAULT_BASIS, name))
        meaning += f" In XP.MC_SUCCESS, a blank is {simulations_default}."
    return _AssumptionRow(definition, if_blank, meaning)


def _simulation_row(name: str) -> _AssumptionRow:
    definition = success.SETTINGS.model.definitions[name]
    default = success.SETTINGS.default(DEFAULT_BASIS, name)
    return _AssumptionRow(definition, default, f"For XP.MC_SUCCESS. {definition.help}")
