"""What was read: the columns matched, the rows left out, and every warning."""

from xlpension._sheets.book import Book, Cell, Formula
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import BODY_WRAPPED, HEADING
from xlpension._top_ups.job.results import Run


def write(book: Book, run: Run, status: Formula) -> None:
    sheet, roster = book.add_sheet("Data", [26, 14, 62]), run.roster
    start_page(sheet, "What was read", f"As run: {len(roster.ids):,} members, from {roster.source}.", status)
    sheet.section("Columns matched")
    sheet.add(*(Cell(each, HEADING) for each in ("Field", "Where", "Heading in the input")))
    for field, heading in roster.headings.items():
        sheet.add(Cell(field), Cell(roster.places[field], BODY_WRAPPED), Cell(heading, BODY_WRAPPED))
    doubts = [each for each in run.record.warnings if each not in run.record.left_out]
    for title, lines in (
        ("Rows left out", run.record.left_out),
        ("Warnings", doubts),
        ("Notes", run.record.notes),
    ):
        sheet.section(title)
        for line in lines or ["None."]:
            sheet.paragraph(line, BODY_WRAPPED)
