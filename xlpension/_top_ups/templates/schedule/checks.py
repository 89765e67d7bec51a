"""The Checks sheet, which counts each kind of fault and holds the status line that every page shows.

A refusal stops every figure, through the cell named refusals. A warning does not. The status line shows the
first of either that is found. The sheet also finds each field's column on the Members sheet.
"""

from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import start_page
from xlpension._sheets.self_check import unless_failed
from xlpension._sheets.self_check.rows import ROW_FAILURES
from xlpension._sheets.self_check.worked_example import EXAMPLE_FAILURES
from xlpension._sheets.styles import BODY, BODY_WRAPPED, COUNT, HEADING
from xlpension._sheets.template.faults import first_that_applies
from xlpension._sheets.template.function_cells import AGREEMENT
from xlpension._sheets.template.input_cells import Input
from xlpension._top_ups.examples import fixed_term
from xlpension._top_ups.inputs.member_headings import REQUIRED_FIELDS
from xlpension._top_ups.model.members import OPTIONAL
from xlpension._top_ups.model.sharing import BUDGET, TARGET
from xlpension._top_ups.templates import member_list
from xlpension._top_ups.templates.basis import bad_assumptions
from xlpension._top_ups.templates.faults import Check
from xlpension._top_ups.templates.schedule.data import CURES
from xlpension._top_ups.templates.schedule.members import CAPACITY, MADE_UP_COUNT, QUANTITIES

STATUS = Formula("status", AGREEMENT.value)
OBJECTIVE = (Input(TARGET, "target", 1.0), Input(BUDGET, "budget", None, if_blank="there is no limit"))
_REFUSALS = (
    Check(
        "Assumptions that are blank or out of range",
        bad_assumptions(OBJECTIVE),
        '"an assumption needs mending. See the Check column of the Assumptions sheet."',
    ),
    Check(
        "Needed headings that are missing or repeated",
        "+".join(f"({field}_column=0)" for field in REQUIRED_FIELDS),
        f'"row 1 of the Members sheet needs each of these once: {", ".join(REQUIRED_FIELDS)}."',
    ),
    Check("Options that the formulas leave out", "options_found", "option_warning"),
    Check(
        f"Cells filled past the last of the {CAPACITY:,} rows",
        member_list.cells_past_capacity(CAPACITY),
        f'"this workbook holds {CAPACITY:,} members. For more, run xlpension allocate on it."',
    ),
    Check(
        "No gratuity and no pension",
        "IF(SUM(gratuity_rate,accrual_rate)=0,1,0)",
        '"there is no pension to compare with. Set gratuity_rate or accrual_rate."',
    ),
)
_WARNINGS = (
    Check("Sheets of rules that the formulas leave out", "SUM(sheets_found)", "sheet_warning"),
    member_list.FAULTY_MEMBERS,
    Check("No members", "IF(member_count=0,1,0)", '"there are no members on the Members sheet."'),
    member_list.made_up_members_left("member_count"),
    Check(
        "Members left off the level, beyond rounding",
        "COUNTIF(all_on_level,0)",
        '"a top-up does not reach the level. Has a formula been changed?"',
    ),
    Check(
        "Headings that are not used here",
        f'COLUMNS(member_cells)-COUNTBLANK({member_list.HEADING_CELLS})-COUNTIF(columns_found,">0")',
        '"a column on the Members sheet is not used here, though xlpension allocate may read it. The Checks '
        'sheet lists the headings that are used."',
    ),
)


def write(book: Book) -> None:
    sheet = book.add_page("Checks", [42, 12, 10, 21, 28])
    introduction = "Every count should be 0. The first warning here is shown at the top of each sheet."
    start_page(sheet, "Checks", introduction, STATUS)
    first = sheet.headings("What is looked for", "Found", Cell("Warning", HEADING, span=3)) + 1
    for check in (*_REFUSALS, *_WARNINGS):
        _add_check(sheet, check)
    last = sheet.next_row - 1
    sheet.alarm(f"B{first}:B{last}", f'$C{first}<>""')

    last_refusal = first + len(_REFUSALS) - 1
    refusals = Formula(f"SUM(B{first}:B{last_refusal},{EXAMPLE_FAILURES},{ROW_FAILURES})", 0)
    sheet.add(Cell("Faults that stop every figure"), Cell(refusals, BODY.number(COUNT), name="refusals"))
    made_up = Formula(member_list.MADE_UP_MEMBERS, MADE_UP_COUNT)
    sheet.add(Cell("Made-up members"), Cell(made_up, BODY.number(COUNT), name="made_up_count"))
    warnings = [(f'C{row}<>""', f"C{row}") for row in range(first, last + 1)]
    status = unless_failed(Formula(first_that_applies(warnings, AGREEMENT.text), STATUS.value))
    sheet.add(Cell("Status"), Cell(status, BODY_WRAPPED, span=4, name="status"), lines=2)
    _add_columns(sheet)
    member_list.add_cures(sheet, CURES)


def _add_check(sheet: Sheet, check: Check) -> None:
    """A row with the count, and with the warning if that is not 0 or is an error."""
    is_clear = f"IFERROR(B{sheet.next_row}=0,FALSE)"
    warning = f'IF({is_clear},"",IFERROR("Warning: "&{check.words},"Warning: see the Checks sheet."))'
    sheet.add(
        Cell(check.label),
        Cell(Formula(check.counted_by, 0), BODY.number(COUNT)),
        Cell(Formula(warning, ""), BODY_WRAPPED, span=3),
        lines=3,
    )


def _add_columns(sheet: Sheet) -> None:
    """A row for each field, with its column on the Members sheet and the limits of its values."""
    sheet.section("Columns of the Members sheet")
    first = sheet.headings("Heading", "Found in", "Lowest", "Highest", Cell("Needed?", HEADING)) + 1
    for shipped_column, field in enumerate(fixed_term.FIELDS, 1):
        column = Formula(member_list.column_headed(f"A{sheet.next_row}"), shipped_column)
        sheet.add(
            Cell(field),
            Cell(column, member_list.COLUMN_NUMBER, name=f"{field}_column"),
            *_limit_cells(field),
            Cell("Yes" if field in REQUIRED_FIELDS else "No"),
        )
    sheet.name("columns_found", sheet.reference(2, first, sheet.next_row - 1))


def _limit_cells(field: str) -> tuple[Cell, Cell]:
    """The lowest and highest values of a field, which are blank for one that holds text."""
    if field not in QUANTITIES:
        return Cell(None), Cell(None)
    quantity = QUANTITIES[field]
    style = BODY.number("0%" if quantity in OPTIONAL else COUNT)
    return Cell(quantity.low, style, name=f"{field}_low"), Cell(quantity.high, style, name=f"{field}_high")
