"""The Options sheet, which finds what xlpension allocate would read from a template and its formulas ignore.

The fixed-term templates follow only the paper's assumptions, but a user can add a row for any option, or a
sheet of scheme rules. The workbook and the command would then disagree. So this sheet lists the names that
are allowed, and judges each row of the Assumptions sheet against that list. Whatever is not known to be
harmless is refused, so a later option or a misspelt one is caught too.
"""

from collections.abc import Sequence

from xlpension._base.countries import DEFAULT_BASIS
from xlpension._inputs.cells import key
from xlpension._inputs.settings.models import NAMES
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import start_page
from xlpension._sheets.sheet_data import Value
from xlpension._sheets.styles import BODY, BODY_WRAPPED, HEADING, NOTE, TOTAL
from xlpension._sheets.template.faults import first_that_applies
from xlpension._sheets.template.input_cells import Input
from xlpension._top_ups.inputs import MODEL
from xlpension._top_ups.inputs.letterhead import LETTERHEAD
from xlpension._top_ups.inputs.offer_terms import OFFER_TERMS
from xlpension._top_ups.inputs.own_tables import SCHEME_TABLES
from xlpension._top_ups.model.assumptions import DEFINITIONS, Assumptions, options_that_move
from xlpension._top_ups.model.behaviour import Moves
from xlpension._top_ups.templates.faults import Check

# While this is true, a template does not call the worksheet functions. They are not given all that is looked
# for here, so they would show the paper's figures just as the formulas would.
ANY_FOUND = "options_found<>0"
DESCRIPTION = "Looks for anything added that the formulas would leave out."
# The settings that may have any value. The transfer date matters only with columns of dates, and the
# simulation only with a confidence. Each of those is caught itself.
CHANGE_NO_FIGURE = (
    *options_that_move(Moves.NO_FIGURE),
    "transfer_date",
    "accept_queries",
    "strict",
    *LETTERHEAD,
    *OFFER_TERMS,
    *options_that_move(Moves.SIMULATION, Moves.BESIDE_TOP_UPS),
)
# The sheets of scheme rules, which the command uses if they are there. Tax tables and life tables are left
# out, since they are used only once a row turns them on.
_RULE_SHEETS = [table.layout.sheet for table in SCHEME_TABLES]
# The row of the Assumptions sheet's headings, and how many rows are searched from there.
_HEADING_ROW = 5
_ROWS_SEARCHED = 100
# In the list of allowed names, this marks one that may have any value.
_ANY_VALUE = "any"
# The faults that a row of the Assumptions sheet can have. A sound row has 0.
_SETS_AN_OPTION = 1
_OUT_OF_PLACE = 2
_WHOLE = BODY.number("0")
_BLANK_IF_0 = BODY.number("0;;")
_INTRODUCTION = (
    "The formulas in this workbook follow the paper's model alone, but xlpension allocate and the ribbon "
    "read further options from it. If a row sets such an option, no figure is shown. A sheet of scheme rules "
    "gets a warning."
)


def write(book: Book, status: Formula, cure: str, inputs: Sequence[Input]) -> None:
    """Add the sheet, which defines the names options_found, option_warning and sheet_warning.

    `inputs` are the rows that the template's Assumptions sheet comes with. `cure` ends each warning.
    """
    sheet = book.add_sheet("Options", [32, 26, 14, 14, 24])
    start_page(sheet, "Options that the formulas leave out", _INTRODUCTION, status)
    ending = f", which these formulas leave out. {cure}"
    _add_findings(sheet, _checks(ending))
    _add_rule_sheets(sheet, ending)
    _add_allowed_names(sheet, [typed.name for typed in inputs])
    _add_judged_rows(sheet, inputs)
    _name_searched_cells(sheet)


def _checks(ending: str) -> list[Check]:
    option = _first_name_with(_SETS_AN_OPTION)
    return [
        Check(
            "Rows that set an option",
            f"COUNTIF(row_faults,{_SETS_AN_OPTION})",
            f'{_first_row_with(_SETS_AN_OPTION)}&" of the Assumptions sheet sets "'
            f'&IF({option}="","a value with no name",{option})&"{ending}"',
        ),
        Check(
            "Rows repeated or renamed",
            f"COUNTIF(row_faults,{_OUT_OF_PLACE})",
            f'{_first_row_with(_OUT_OF_PLACE)}&" of the Assumptions sheet is not the one for "'
            f'&{_first_name_with(_OUT_OF_PLACE)}&". Give it once, in its own row."',
        ),
        Check(
            "Values outside the rows searched",
            "COUNTA(value_column)-COUNT(row_faults)",
            '"the Assumptions sheet has a value above its headings or far below its list. Move it up or '
            'down to the list, or delete it."',
        ),
    ]


def _first_row_with(fault: int) -> str:
    """The formula for words such as "row 22", for the first row that has this fault."""
    return f'"row "&INDEX(row_numbers,MATCH({fault},row_faults,0))'


def _first_name_with(fault: int) -> str:
    return f"TRIM(INDEX(listed_names,MATCH({fault},row_faults,0)))"


def _add_findings(sheet: Sheet, checks: Sequence[Check]) -> None:
    """A row for each check, and then their total and the first warning. An error counts as a fault."""
    first = sheet.headings("What is looked for", "Found", Cell("Warning", HEADING, span=3)) + 1
    for row, check in enumerate(checks, first):
        count = Formula(f"IFERROR({check.counted_by},1)", 0)
        warning = Formula(f'IF(B{row}=0,"",IFERROR({check.words},"see the Options sheet."))', "")
        sheet.add(Cell(check.label), Cell(count, _WHOLE), Cell(warning, BODY_WRAPPED, span=3), lines=3)
    last = sheet.next_row - 1
    sheet.alarm(f"B{first}:B{last}", f"$B{first}<>0")
    first_warning = first_that_applies([(f"B{row}<>0", f"C{row}") for row in range(first, last + 1)], '""')
    sheet.add(
        Cell("In all, and the first warning", TOTAL),
        Cell(Formula(f"SUM(B{first}:B{last})", 0), TOTAL.number("0"), name="options_found"),
        Cell(Formula(first_warning, ""), BODY_WRAPPED, span=3, name="option_warning"),
        lines=3,
    )


def _add_rule_sheets(sheet: Sheet, ending: str) -> None:
    """A row for each sheet of scheme rules, which says whether the workbook has one."""
    sheet.section("Sheets")
    sheet.paragraph(
        "A sheet is found by its name, in any case, with a space, a hyphen, an underscore or nothing between "
        "the words. A name with any other space or mark in it is missed here, though allocate reads it.",
        NOTE,
    )
    first = sheet.headings("Sheet", "1 if it is there") + 1
    for title in _RULE_SHEETS:
        # Only INDIRECT can name a sheet that is not there. It is volatile, so it feeds only the status line:
        # the results and the worksheet functions would otherwise run again on any edit in any workbook.
        spellings = dict.fromkeys(title.replace(" ", gap) for gap in (" ", "-", "_", ""))
        tests = ",".join(f"""ISREF(INDIRECT("'{spelling}'!A1"))""" for spelling in spellings)
        sheet.add(Cell(title), Cell(Formula(f"IF(OR({tests}),1,0)", 0), _WHOLE))
    _name_columns(sheet, first, sheets_sought=1, sheets_found=2)
    first_title = "INDEX(sheets_sought,MATCH(1,sheets_found,0))"
    warning = Formula(f'IF(SUM(sheets_found)=0,"","there is a sheet named "&{first_title}&"{ending}")', "")
    sheet.add(Cell("Warning"), Cell(warning, BODY_WRAPPED, span=4, name="sheet_warning"), lines=3)


def _allowed_values(input_names: Sequence[str]) -> dict[str, Value]:
    """The names that a row may have, each with the value at which it changes nothing.

    The template's own inputs come first. An option whose default is blank is left out, so any value for it
    is refused.
    """
    allowed: dict[str, Value] = dict.fromkeys(input_names, _ANY_VALUE)
    defaults = {name: getattr(Assumptions, name) for name in DEFINITIONS} | {"basis": DEFAULT_BASIS}
    for name, default in defaults.items():
        if default is not None:
            allowed.setdefault(name, default)
    of_other_jobs = sorted({*NAMES.values()} - {*MODEL.definitions, "basis"})
    return allowed | dict.fromkeys((*CHANGE_NO_FIGURE, *of_other_jobs), _ANY_VALUE)


def _add_allowed_names(sheet: Sheet, input_names: Sequence[str]) -> None:
    """A row for each allowed name. One of the template's own inputs also has the row that it must be on."""
    sheet.section("The rows that the Assumptions sheet may have")
    headings = Cell("Name", HEADING), Cell("As matched", HEADING), *_figure_headings("Value", "Its own row")
    first = sheet.add(*headings) + 1
    for shipped_row, (name, value) in enumerate(_allowed_values(input_names).items(), _HEADING_ROW + 1):
        own_row = Formula(f"ROW({name})", shipped_row) if name in input_names else 0
        sheet.add(Cell(name), Cell(key(name)), Cell(value, BODY.right()), Cell(own_row, _BLANK_IF_0))
    _name_columns(sheet, first, allowed_names=2, allowed_values=3, allowed_rows=4)


def _add_judged_rows(sheet: Sheet, inputs: Sequence[Input]) -> None:
    """A row for each that is searched on the Assumptions sheet, starting with its headings."""
    sheet.section("The rows of the Assumptions sheet")
    sheet.paragraph(
        f"Place above is where the name stands in the list above. Fault {_SETS_AN_OPTION} means that the row "
        f"sets an option, and fault {_OUT_OF_PLACE} that a name is repeated or is in another's row.",
        NOTE,
    )
    first = sheet.add(Cell("Name", HEADING), *_figure_headings("Row", "Place above", "Fault")) + 1
    # The name and value in each row, as the template ships.
    shipped = [("Name", "Value"), *((typed.name, typed.value) for typed in inputs)]
    for offset in range(_ROWS_SEARCHED):
        row = sheet.next_row
        is_shipped = offset < len(shipped)
        shipped_name, shipped_value = shipped[offset] if is_shipped else ("", None)
        name = _as_key(f"INDEX(listed_names,{offset + 1})")
        place = Formula(f"IFERROR(MATCH(A{row},allowed_names,0),0)", offset if is_shipped else 0)
        sheet.add(
            Cell(Formula(f'IFERROR({name},"")', key(shipped_name))),
            Cell(Formula(f"ROW(list_heading)+{offset}", _HEADING_ROW + offset), _WHOLE),
            Cell(place, _BLANK_IF_0),
            Cell(Formula(_fault(offset, row), "" if shipped_value is None else 0), _WHOLE),
        )
    _name_columns(sheet, first, row_numbers=2, row_faults=4)


def _fault(offset: int, row: int) -> str:
    """The formula for the fault of the row that is `offset` below the Assumptions sheet's headings.

    It stands on `row`, where column B has that row's number and C has its place in the allowed names.
    """
    value = f"INDEX(listed_values,{offset + 1})"
    allowed_value = f"INDEX(allowed_values,C{row})"
    own_row = f"INDEX(allowed_rows,C{row})"
    is_harmless = f'IF({allowed_value}="{_ANY_VALUE}",TRUE,{allowed_value}={value})'
    cases = [
        (f'IFERROR({value}="",FALSE)', "0"),
        # The name is not allowed at all.
        (f"C{row}=0", f"{_SETS_AN_OPTION}"),
        # The name is one of the template's own inputs, which must be on its own row.
        (f"{own_row}>0", f"IF({own_row}=B{row},0,{_OUT_OF_PLACE})"),
        # A harmless row is a fault only if it has been typed over one of those inputs.
        (is_harmless, f"{_OUT_OF_PLACE}*COUNTIF(allowed_rows,B{row})"),
    ]
    is_heading_row = offset == 0
    judged = "0" if is_heading_row else first_that_applies(cases, f"{_SETS_AN_OPTION}")
    fault = f'IF(ISBLANK({value}),"",IFERROR({judged},{_SETS_AN_OPTION}))'
    # Deleting rows shortens the range, so it may no longer reach this far.
    return f'IF({offset}<ROWS(listed_values),{fault},"")'


def _name_searched_cells(sheet: Sheet) -> None:
    """The ranges start at the headings, since the status line above them would make a circular reference."""
    last = _HEADING_ROW + _ROWS_SEARCHED - 1
    sheet.name("list_heading", f"Assumptions!$A${_HEADING_ROW}")
    sheet.name("listed_names", f"Assumptions!$A${_HEADING_ROW}:$A${last}")
    sheet.name("listed_values", f"Assumptions!$B${_HEADING_ROW}:$B${last}")
    sheet.name("value_column", "Assumptions!$B:$B")


def _as_key(cell: str) -> str:
    """The formula that tidies a name as `key` does.

    It removes only the usual marks and MATCH's wildcards, so a name with any other mark matches nothing.
    """
    for mark in " _-*?":
        cell = f'SUBSTITUTE({cell},"{mark}","")'
    return f"LOWER({cell})"


def _figure_headings(*headings: str) -> list[Cell]:
    return [Cell(heading, HEADING.right()) for heading in headings]


def _name_columns(sheet: Sheet, first: int, **columns: int) -> None:
    """Give each name to its column, from the row `first` to the last that has been added."""
    for name, column in columns.items():
        sheet.name(name, sheet.reference(column, first, sheet.next_row - 1))
