"""functions.xlsx: the headline functions as named LAMBDAs, which need nothing installed."""

from typing import Any, BinaryIO

from xlpension._airtime import lambdas as airtime
from xlpension._base.quantity import Choice
from xlpension._inputs.settings import IF_BLANK
from xlpension._inputs.settings.models import DEFAULT_BASIS, NAMES
from xlpension._life import lambdas as life
from xlpension._set_up import lambda_check, lambda_help
from xlpension._sheets import lambda_lives, life_catalogue, styles
from xlpension._sheets.book import Book, Cell, Formula, write_book
from xlpension._sheets.lambda_settings import GIVEN, KNOWN_NAMES, SHEET, SHEET_STEP
from xlpension._sheets.lambdas import Library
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
_HEADING_ROW = 4
_CATALOGUES = life_catalogue.RANGES | tables.TAX_RANGES
_PART = "A part of an XP function. Leave it alone."


def write(stream: BinaryIO) -> None:
    write_book("xlpension's functions, with nothing installed", _fill, stream)


def library() -> Library:
    found = Library({SHEET_STEP: SHEET} | {name: f"XP_{name}" for name in _CATALOGUES})
    found.add(GIVEN)
    lambda_lives.add_rates(found)
    for job in (top_ups, success, airtime, life):
        job.add(found)
    return found


def _fill(book: Book) -> None:
    functions = library()
    lambdas = functions.lambdas
    lambda_help.write(book, lambdas)
    _write_assumptions(book)
    # Neither is an Excel Table, since Excel will not copy a group of sheets that has one.
    life_catalogue.write_catalogue(book)
    tables.write_tax_catalogue(book)
    for name, cells in _CATALOGUES.items():
        book.name(f"XP_{name}", cells)
    for settings in (SETTINGS, success.SETTINGS):
        settings.table().write(book, "")
        book.name(settings.range_name, settings.cells())
    names = Column("name", "Name", "", BODY, sorted(NAMES.values()), name=KNOWN_NAMES, width=80)
    about = "Those of every job's assumptions. A function passes over another job's, and refuses any other."
    TablePage("Names", "The names that are known", about, [names]).write(book, "")
    success.write_draws(book)
    lambda_check.write(book, functions)
    for name, each in lambdas.items():
        book.name(name, each.stored, lambda_help.summary(name) if name.startswith("XP.") else _PART)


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
    basis = Choice("basis", "Basis", tuple(SETTINGS.bases)).means("The top-ups' assumptions to start from.")
    rows: list[tuple[Any, Any, str]] = [(basis, DEFAULT_BASIS, basis.help)]
    of_top_ups = dict.fromkeys((*FOLLOWED, *CHOSEN, *PAPER_DEFINITIONS))
    for name in of_top_ups:
        each, cell = (
            SETTINGS.model.definitions[name],
            SETTINGS.cell(name, SETTINGS.column_of(f"$B${_HEADING_ROW + 1}")),
        )
        usual, meaning = SETTINGS.default(DEFAULT_BASIS, name), each.help
        if name in CHOSEN:
            meaning = MEANINGS.get(name, meaning)
        if name == "accrual_rate":
            meaning += " If you type one, XP.MC_SUCCESS takes it in place of replacement_rate."
        if name in success.FOLLOWED:
            meaning += (
                f" In XP.MC_SUCCESS, a blank is {each.show(success.SETTINGS.default(DEFAULT_BASIS, name))}."
            )
        rows.append((each, Formula(f'IF({cell}="","",{cell})', "" if usual is None else usual), meaning))
    for name in (name for name in success.FOLLOWED if name not in of_top_ups):
        each = success.SETTINGS.model.definitions[name]
        rows.append((each, success.SETTINGS.default(DEFAULT_BASIS, name), f"For XP.MC_SUCCESS. {each.help}"))
    for each, usual, meaning in rows:
        shown = styles.format_of(each)
        cells = (
            Cell(None, INPUT.number(shown)),
            Cell(usual, AS_RUN.number(shown)),
            Cell(meaning, BODY_WRAPPED),
        )
        sheet.validate(each, 2, sheet.add(Cell(each.name), *cells))
    book.name(SHEET, f"Assumptions!$A${_HEADING_ROW}:$B${sheet.next_row - 1}")
