"""What was read: the reconciliation, the columns matched, the rows left out, and every query and warning."""

from xlpension._sheets.book import Book, Cell, Formula
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import BODY_WRAPPED, HEADING
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report.reconciliation import add_reconciliation


def write(book: Book, run: Run, status: Formula) -> None:
    table = run.roster.table
    sheet = book.add_sheet("Data", [38, 14, 22, 22])
    start_page(
        sheet, "What was read", f"As run: {run.member_count:,} members, from {table.grid.title}.", status
    )
    sheet.section("Reconciliation")
    add_reconciliation(sheet, run.roster, is_paid=True)
    sheet.section("Columns matched")
    sheet.add(Cell("Field", HEADING), Cell("Where", HEADING), Cell("Heading in the input", HEADING, span=2))
    for field, column in table.columns.items():
        where = table.grid.column_name(column)
        sheet.add(Cell(field), Cell(where, BODY_WRAPPED), Cell(table.heading(column), BODY_WRAPPED, span=2))
    remarks = {
        "Rows left out": run.record.left_out,
        "Open queries": run.record.queries,
        "Warnings": run.record.other_warnings,
        "Notes": run.record.notes,
    }
    for title, lines in remarks.items():
        sheet.section(title)
        for line in lines:
            sheet.paragraph(line, BODY_WRAPPED)
        if not lines:
            sheet.paragraph("None.", BODY_WRAPPED)
