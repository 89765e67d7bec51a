"""What the schedule checks, and the status line that every page shows."""

from collections.abc import Sequence

from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import start_page
from xlpension._sheets.self_check import unless_failed
from xlpension._sheets.self_check.rows import ROW_FAILURES
from xlpension._sheets.self_check.worked_example import EXAMPLE_FAILURES
from xlpension._sheets.styles import BODY, BODY_WRAPPED, COUNT, HEADING
from xlpension._sheets.template.function_cells import AGREEMENT
from xlpension._sheets.template.input_cells import Input
from xlpension._top_ups.examples import fixed_term
from xlpension._top_ups.inputs.member_headings import REQUIRED_FIELDS
from xlpension._top_ups.model.members import OPTIONAL
from xlpension._top_ups.model.sharing import BUDGET, TARGET
from xlpension._top_ups.templates.basis import bad_assumptions
from xlpension._top_ups.templates.schedule import members
from xlpension._top_ups.templates.schedule.data import CURES
from xlpension._top_ups.templates.schedule.members import CAPACITY, QUANTITIES

STATUS = Formula("status", AGREEMENT.value)
TERMS = (Input(TARGET, "target", 1.0), Input(BUDGET, "budget", None, "there is no limit"))
_HEADINGS = "INDEX(member_cells,1,0)"
_REQUIRED_MISSING = "+".join(f"({field}_column=0)" for field in REQUIRED_FIELDS)
_PAST_THE_END = (
    f"INDEX(member_cells,{CAPACITY + 2},1):INDEX(member_cells,ROWS(member_cells),COLUMNS(member_cells))"
)
_FIRST_FAULT = "MATCH(MAX(all_fault),all_fault,0)+1"
_MADE_UP = 'IF(name_column=0,0,COUNTIF(INDEX(member_cells,0,N(name_column)),"Made-up member*"))'
# What is counted, its formula, and the warning. While any of these is found, no figure is given.
_REFUSALS = (
    (
        "Assumptions that are blank or out of range",
        bad_assumptions(TERMS),
        '"an assumption needs mending. See the Check column of the Assumptions sheet."',
    ),
    (
        "Needed headings that are missing or repeated",
        _REQUIRED_MISSING,
        f'"row 1 of the Members sheet needs each of these once: {", ".join(REQUIRED_FIELDS)}."',
    ),
    ("Options that the formulas leave out", "options_found", "option_warning"),
    (
        f"Cells filled past the last of the {CAPACITY:,} rows",
        f"COUNTA({_PAST_THE_END})",
        f'"this workbook holds {CAPACITY:,} members. For more, run xlpension allocate on it."',
    ),
    (
        "No gratuity and no pension",
        "IF(SUM(gratuity_rate,accrual_rate)=0,1,0)",
        '"there is no pension to compare with. Set gratuity_rate or accrual_rate."',
    ),
)
_WARNINGS = (
    ("Sheets of rules that the formulas leave out", "SUM(sheets_found)", "sheet_warning"),
    (
        "Members with a fault",
        'COUNTIF(all_fault,">0")',
        f'"row "&({_FIRST_FAULT})&" of the Members sheet has a fault. "&INDEX(cures,MAX(all_fault))'
        '&" The Top-ups sheet lists them all."',
    ),
    ("No members", "IF(member_count=0,1,0)", '"there are no members on the Members sheet."'),
    (
        "Made-up members among others",
        "IF(made_up_count<member_count,made_up_count,0)",
        '"made-up members are left among yours. Delete them from the Members sheet."',
    ),
    (
        "Members left off the level, beyond rounding",
        "COUNTIF(all_on_level,0)",
        '"a top-up does not reach the level. Has a formula been changed?"',
    ),
    (
        "Headings that are not used here",
        f'COLUMNS(member_cells)-COUNTBLANK({_HEADINGS})-COUNTIF(columns_found,">0")',
        '"a column on the Members sheet is not used here, though xlpension allocate may read it. The Checks '
        'sheet lists the headings that are used."',
    ),
)


def write(book: Book) -> None:
    sheet = book.add_page("Checks", [42, 12, 10, 21, 28])
    introduction = "Every count should be 0. The first warning here is shown at the top of each sheet."
    start_page(sheet, "Checks", introduction, STATUS)
    sheet.add(
        Cell("What is looked for", HEADING), Cell("Found", HEADING.right()), Cell("Warning", HEADING, span=3)
    )
    first = sheet.next_row
    for label, count, warning in (*_REFUSALS, *_WARNINGS):
        row = sheet.next_row
        shown = Formula(
            f'IF(IFERROR(B{row}=0,FALSE),"",IFERROR("Warning: "&{warning},"Warning: see Checks."))', ""
        )
        sheet.add(
            Cell(label),
            Cell(Formula(count, 0), BODY.number(COUNT)),
            Cell(shown, BODY_WRAPPED, span=3),
            lines=3,
        )
    last = sheet.next_row - 1
    sheet.alarm(f"B{first}:B{last}", f'$C{first}<>""')
    refusals = Formula(f"SUM(B{first}:B{first + len(_REFUSALS) - 1},{EXAMPLE_FAILURES},{ROW_FAILURES})", 0)
    status = AGREEMENT.text
    for row in range(last, first - 1, -1):
        status = f'IF(C{row}<>"",C{row},{status})'
    sheet.add(Cell("Faults that stop every figure"), Cell(refusals, BODY.number(COUNT), name="refusals"))
    made_up = Formula(_MADE_UP, members.COUNT)
    sheet.add(Cell("Made-up members"), Cell(made_up, BODY.number(COUNT), name="made_up_count"))
    shown = unless_failed(Formula(status, STATUS.value))
    sheet.add(Cell("Status"), Cell(shown, BODY_WRAPPED, span=4, name="status"), lines=2)
    _add_columns(sheet)
    add_cures(sheet, CURES)


def add_cures(sheet: Sheet, cures: Sequence[str]) -> None:
    sheet.section("Faults that a row can have")
    first = sheet.next_row
    for number, text in enumerate(cures, 1):
        sheet.add(Cell(text, span=3), Cell(number, BODY.number("0")))
    sheet.name("cures", sheet.reference(1, first, sheet.next_row - 1))


def _add_columns(sheet: Sheet) -> None:
    sheet.section("Columns of the Members sheet")
    figures = (Cell(each, HEADING.right()) for each in ("Found in", "Lowest", "Highest"))
    sheet.add(Cell("Heading", HEADING), *figures, Cell("Needed?", HEADING))
    first = sheet.next_row
    for at, field in enumerate(fixed_term.FIELDS, 1):
        heading = f"A{sheet.next_row}"
        found = Formula(f"IF(COUNTIF({_HEADINGS},{heading})=1,MATCH({heading},{_HEADINGS},0),0)", at)
        limits = [Cell(None), Cell(None)]
        if quantity := QUANTITIES.get(field):
            style = BODY.number("0%" if quantity in OPTIONAL else COUNT)
            limits = [
                Cell(quantity.low, style, name=f"{field}_low"),
                Cell(quantity.high, style, name=f"{field}_high"),
            ]
        sheet.add(
            Cell(field),
            Cell(found, BODY.number('"column "0;;"none"'), name=f"{field}_column"),
            *limits,
            Cell("Yes" if field in REQUIRED_FIELDS else "No"),
        )
    sheet.name("columns_found", sheet.reference(2, first, sheet.next_row - 1))
