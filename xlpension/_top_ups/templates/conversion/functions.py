"""The whole job again through TOP_UP_TABLE and TOP_UP_SUMMARY, wherever those answer."""

from openpyxl.utils import get_column_letter

from xlpension._sheets.book import Book, Cell
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import BODY, COUNT, HEADING, STRONG
from xlpension._sheets.template.function_cells import call, probe
from xlpension._top_ups.templates.conversion.checks import STATUS
from xlpension._top_ups.templates.conversion.example import Example
from xlpension._top_ups.templates.conversion.lists import SCHEME_TABLES
from xlpension._top_ups.working.life_formulas import ROWS_PRINTED

_MEMBERS = "INDEX(member_cells,1,1):INDEX(member_cells,MAX(last_member_row,2),COLUMNS(member_cells))"
_ARGUMENTS = ",".join(
    (_MEMBERS, "assumptions", "tax_catalogue", "life_catalogue", *(each.given for each in SCHEME_TABLES))
)
_SUMMARY_ROWS, _TABLE_COLUMNS, _TABLE_STARTS = 400, 18, 4
_COLUMNS_PRINTED = 11
_ABOUT = (
    f"The results from Python: the first {_SUMMARY_ROWS} lines of the summary, with its warnings, and beside "
    "it each member's. They are blank until the functions have answered. Only the first page prints."
)


def from_summary(name: str) -> str:
    return f'VLOOKUP("{name}",function_summary,2,FALSE)'


def write(book: Book, example: Example) -> None:
    sheet = book.add_sheet("Functions", [34, 40, 3, *[17] * _TABLE_COLUMNS], landscape=True)
    start_page(sheet, "The same through the functions", _ABOUT, STATUS)
    sheet.add(Cell("Have the functions answered?"), probe())
    differences = Cell(call("COUNTIF(all_agreement,0)"), STRONG.number(COUNT), name="differences")
    sheet.add(Cell("Top-ups that differ from the formulas'"), differences)
    reason = call('IF(ISERROR(INDEX(function_summary,1,1)),ERROR_REASON(INDEX(function_summary,1,1)),"")')
    sheet.add(Cell("Why they give an error, if they do"), Cell(reason, BODY, name="function_fault"))
    sheet.skip()
    sheet.add(
        Cell("TOP_UP_SUMMARY", HEADING, span=2), None, Cell("TOP_UP_TABLE", HEADING, span=_TABLE_COLUMNS)
    )
    top, shapes = (
        sheet.next_row,
        {"summary": (_SUMMARY_ROWS, 2), "table": (example.capacity + 1, _TABLE_COLUMNS)},
    )
    summary, table = (
        Cell(call(f"TOP_UP_{name.upper()}({_ARGUMENTS})", shape)) for name, shape in shapes.items()
    )
    sheet.add(summary, None, None, table)
    for (name, (rows, columns)), left in zip(shapes.items(), (1, _TABLE_STARTS), strict=True):
        first, last = get_column_letter(left), get_column_letter(left + columns - 1)
        sheet.name(f"function_{name}", f"Functions!${first}${top}:${last}${top + rows - 1}")
        sheet.hide_spare(f"{first}{top}:{last}{top + rows - 1}")
    sheet.name("function_headings", f"Functions!${first}${top}:${last}${top}")
    sheet.print_only(ROWS_PRINTED, _COLUMNS_PRINTED)
