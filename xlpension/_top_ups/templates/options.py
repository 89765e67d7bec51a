"""Find what xlpension allocate would read from a template, and its formulas would not.

Whatever is not known to change no figure is refused, so a later option or a misspelt one is caught too.
"""

from collections.abc import Sequence
from dataclasses import fields

from xlpension._base.assumptions import definitions
from xlpension._inputs.cells import key
from xlpension._inputs.settings.models import DEFAULT_BASIS, NAMES
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import BODY, BODY_WRAPPED, HEADING, NOTE, TOTAL
from xlpension._sheets.template.input_cells import Input
from xlpension._top_ups.inputs import MODEL
from xlpension._top_ups.inputs.letterhead import LETTERHEAD
from xlpension._top_ups.model.assumptions import DEFINITIONS, RISK, Assumptions, Employer

# The functions are not given all that is looked for here, so they too would show the paper's figures.
ANY_FOUND = "options_found<>0"
DESCRIPTION = "Looks for anything added that the formulas would leave out."
# The row of the Assumptions sheet's headings, and how far the search goes from there.
_HEADING_ROW, _ROWS = 5, 100
_ANY = "any"
# RISK counts only with a confidence, and the dates only with columns, each of which is caught itself.
CHANGE_NO_FIGURE = (
    "currency",
    "transfer_date",
    "date_order",
    "accept_queries",
    "strict",
    *LETTERHEAD,
    *RISK,
    *definitions(Employer),
)
# Tax tables and life tables count only once a row turns them on. Any other table counts by being there.
_SHEETS = [
    each.name.replace("_", " ").capitalize()
    for each in fields(Assumptions)
    if each.name not in (*DEFINITIONS, "taxes", "life_tables")
]
_WHOLE, _UNLESS_0 = BODY.number("0"), BODY.number("0;;")
_INTRODUCTION = (
    "The formulas in this workbook are the paper's model alone. xlpension allocate and the ribbon read more "
    "from it. A row that sets such an option stops every figure, and a sheet of rules gets a warning."
)


def write(book: Book, status: Formula, cure: str, own: Sequence[Input]) -> None:
    """Defines `options_found`, `option_warning` and `sheet_warning`. `own` are the template's rows."""
    sheet = book.add_sheet("Options", [32, 26, 14, 14, 24])
    start_page(sheet, "Options that the formulas leave out", _INTRODUCTION, status)
    unused = f", which these formulas leave out. {cure}"
    name = "TRIM(INDEX(listed_names,MATCH({},row_faults,0)))"
    row = '"row "&INDEX(row_numbers,MATCH({},row_faults,0))&" of the Assumptions sheet'
    searches = [
        (
            "Rows that set an option",
            "COUNTIF(row_faults,1)",
            f'{row.format(1)} sets "&IF({name.format(1)}="","a value with no name",{name.format(1)})'
            f'&"{unused}"',
        ),
        (
            "Rows repeated or renamed",
            "COUNTIF(row_faults,2)",
            f'{row.format(2)} is not the one for "&{name.format(2)}&". Give it once, in its own row."',
        ),
        (
            "Values outside the rows searched",
            "COUNTA(value_column)-COUNT(row_faults)",
            '"the Assumptions sheet has a value above its headings or far below its list. Move it up or '
            'down to the list, or delete it."',
        ),
    ]
    _add_findings(sheet, searches)
    _add_sheets(sheet, unused)
    _add_allowed(sheet, [each.name for each in own])
    _add_rows(sheet, own)


def _add_findings(sheet: Sheet, searches: Sequence[tuple[str, str, str]]) -> None:
    first = sheet.headings("What is looked for", "Found", Cell("Warning", HEADING, span=3)) + 1
    for row, (label, count, words) in enumerate(searches, first):
        warning = Formula(f'IF(B{row}=0,"",IFERROR({words},"see the Options sheet."))', "")
        found = Formula(f"IFERROR({count},1)", 0)
        sheet.add(Cell(label), Cell(found, _WHOLE), Cell(warning, BODY_WRAPPED, span=3), lines=3)
    last = sheet.next_row - 1
    sheet.alarm(f"B{first}:B{last}", f"$B{first}<>0")
    earliest = "".join(f"IF(B{row}<>0,C{row}," for row in range(first, last + 1)) + '""' + ")" * len(searches)
    sheet.add(
        Cell("In all, and the first warning", TOTAL),
        Cell(Formula(f"SUM(B{first}:B{last})", 0), TOTAL.number("0"), name="options_found"),
        Cell(Formula(earliest, ""), BODY_WRAPPED, span=3, name="option_warning"),
        lines=3,
    )


def _add_sheets(sheet: Sheet, unused: str) -> None:
    sheet.section("Sheets")
    sheet.paragraph(
        "A sheet is found by its name, in any case, with a space, a hyphen, an underscore or nothing between "
        "the words. A name with any other space or mark in it is missed here, though allocate reads it.",
        NOTE,
    )
    first = sheet.headings("Sheet", "1 if it is there") + 1
    for title in _SHEETS:
        # Only INDIRECT can name a sheet that is not there. It is volatile, so it feeds only the status line:
        # the results and the worksheet functions would otherwise run again on any edit in any workbook.
        spellings = dict.fromkeys(title.replace(" ", gap) for gap in (" ", "-", "_", ""))
        tests = ",".join(f"""ISREF(INDIRECT("'{each}'!A1"))""" for each in spellings)
        sheet.add(Cell(title), Cell(Formula(f"IF(OR({tests}),1,0)", 0), _WHOLE))
    _name_columns(sheet, first, sheets_sought=1, sheets_found=2)
    named = "INDEX(sheets_sought,MATCH(1,sheets_found,0))"
    warning = Formula(f'IF(SUM(sheets_found)=0,"","there is a sheet named "&{named}&"{unused}")', "")
    sheet.add(Cell("Warning"), Cell(warning, BODY_WRAPPED, span=4, name="sheet_warning"), lines=3)


def _add_allowed(sheet: Sheet, own: Sequence[str]) -> None:
    """The names that a row may have, with the value at which each changes nothing."""
    defaults = {name: getattr(Assumptions, name) for name in DEFINITIONS} | {"basis": DEFAULT_BASIS}
    of_other_jobs = sorted({*NAMES.values()} - {*MODEL.definitions, "basis"})
    allowed = {name: value for name, value in defaults.items() if value is not None}
    allowed = dict.fromkeys(own) | allowed | dict.fromkeys((*own, *CHANGE_NO_FIGURE, *of_other_jobs), _ANY)
    sheet.section("The rows that the Assumptions sheet may have")
    first = sheet.add(Cell("Name", HEADING), Cell("As matched", HEADING), *_right("Value", "Its own row")) + 1
    for at, (name, value) in enumerate(allowed.items(), _HEADING_ROW + 1):
        place = Formula(f"ROW({name})", at) if name in own else 0
        sheet.add(Cell(name), Cell(key(name)), Cell(value, BODY.right()), Cell(place, _UNLESS_0))
    _name_columns(sheet, first, allowed_names=2, allowed_values=3, allowed_rows=4)


def _add_rows(sheet: Sheet, own: Sequence[Input]) -> None:
    sheet.section("The rows of the Assumptions sheet")
    sheet.paragraph("A fault of 1 is an option, and 2 is a name out of its own row.", NOTE)
    first = sheet.add(Cell("Name", HEADING), *_right("Row", "Place above", "Fault")) + 1
    names = ["Name", *(each.name for each in own), *[""] * _ROWS]
    filled = {0, *(at for at, each in enumerate(own, 1) if each.value is not None)}
    for at in range(_ROWS):
        row = sheet.next_row
        name, value = (f"INDEX(listed_{each},{at + 1})" for each in ("names", "values"))
        allows, place = (f"INDEX(allowed_{each},C{row})" for each in ("values", "rows"))
        judged = (
            f'IF(IFERROR({value}="",FALSE),0,IF(C{row}=0,1,IF({place}>0,IF({place}=B{row},0,2),'
            f'IF(IF({allows}="{_ANY}",TRUE,{allows}={value}),2*COUNTIF(allowed_rows,B{row}),1))))'
        )
        # The first row holds the headings, and deleting rows shortens the range.
        fault = f'IF(ISBLANK({value}),"",IFERROR({judged if at else 0},1))'
        found = Formula(f"IFERROR(MATCH(A{row},allowed_names,0),0)", at if at <= len(own) else 0)
        sheet.add(
            Cell(Formula(f'IFERROR({_as_key(name)},"")', key(names[at]))),
            Cell(Formula(f"ROW(list_heading)+{at}", _HEADING_ROW + at), _WHOLE),
            Cell(found, _UNLESS_0),
            Cell(Formula(f'IF({at}<ROWS(listed_values),{fault},"")', 0 if at in filled else ""), _WHOLE),
        )
    _name_columns(sheet, first, row_numbers=2, row_faults=4)
    # From the headings down, since the status line above them would make a circle.
    last = _HEADING_ROW + _ROWS - 1
    sheet.name("list_heading", f"Assumptions!$A${_HEADING_ROW}")
    sheet.name("listed_names", f"Assumptions!$A${_HEADING_ROW}:$A${last}")
    sheet.name("listed_values", f"Assumptions!$B${_HEADING_ROW}:$B${last}")
    sheet.name("value_column", "Assumptions!$B:$B")


def _as_key(cell: str) -> str:
    """As `key`, for the usual marks and MATCH's wildcards. A name with any other matches nothing."""
    for mark in " _-*?":
        cell = f'SUBSTITUTE({cell},"{mark}","")'
    return f"LOWER({cell})"


def _right(*headings: str) -> list[Cell]:
    return [Cell(each, HEADING.right()) for each in headings]


def _name_columns(sheet: Sheet, first: int, **columns: int) -> None:
    for name, column in columns.items():
        sheet.name(name, sheet.reference(column, first, sheet.next_row - 1))
