"""The workbook for payroll: the reconciliation, each query or refusal, and the rows left out."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from itertools import chain, islice
from pathlib import Path

import numpy as np
from openpyxl.utils import get_column_letter

from xlpension._base.arrays import Floats
from xlpension._base.errors import InputError, OutputError
from xlpension._base.plurals import counted
from xlpension._base.progress import advance
from xlpension._base.saving import Output, check_report_name, save
from xlpension._inputs.cells import is_blank, quote
from xlpension._inputs.lists.ledger import Query
from xlpension._inputs.lists.queries import cure_for
from xlpension._inputs.sources import Sources
from xlpension._pdf.figures import in_words
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Sheet, write_book
from xlpension._sheets.styles import BODY, BODY_WRAPPED, HEADING, MONEY
from xlpension._sheets.tables import MOST_TABLE_ROWS
from xlpension._top_ups.inputs.members import Roster
from xlpension._top_ups.job import Request, run_job
from xlpension._top_ups.job.audit import Audit
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report.reconciliation import Payroll, add_reconciliation

_HEADINGS = (
    "Kind",
    "Member",
    "Name",
    "Cell",
    "What was seen",
    "What was assumed",
    "Top-up at stake",
    "Answer",
)
_ANSWER = replace(styles.TEXT_INPUT, wrap=True)
_OVER_AMOUNTS = ("Top-up at stake", "Salary")
_ROWS_A_STEP = 1000


@dataclass(frozen=True)
class _Line:
    """A row of the Queries sheet. `stake` is the top-up that the answer could change."""

    kind: str
    member: str
    name: str
    cell: str
    seen: str
    assumed: str
    stake: float | None = None


def query_output(audit: Audit, path: Path) -> Output:
    return path, partial(write_book, "Queries on the member file", partial(_fill, audit), is_report=True)


def run_with_queries(request: Request, sources: Sources, path: Path | None) -> Run:
    """Run the job. If it is refused, save the query workbook at `path` before raising the refusal.

    If it is not, the caller saves that workbook with the other outputs.
    """
    if path is None:
        return run_job(request, sources)
    check_report_name(path)
    audit = Audit(sources)
    try:
        return run_job(request, sources, audit)
    except InputError as refusal:
        audit.problems = problems = refusal.problems
    # An input that could not be opened is not among the files read, and must not be overwritten either.
    given = [
        Path(source)
        for source in (request.members, *vars(request.tables).values())
        if isinstance(source, str | os.PathLike)
    ]
    try:
        save([query_output(audit, path)], [*given, *(file.path for _, file in sources.files)])
    except (InputError, OutputError) as error:
        raise InputError(*problems, str(error)) from None
    refused = InputError(*problems)
    refused.add_note(f"Only {path} was written.")
    raise refused


def _fill(audit: Audit, book: Book) -> None:
    roster = audit.roster
    stakes = audit.stakes()
    refusals = [problem for problem in audit.problems if problem not in audit.sources.findings.queries]
    query_count = roster.table.ledger.query_count if roster else 0
    left_out = roster.table.ledger.left_out if roster else 0
    _add_first_sheet(book, audit, _outcome(audit, len(refusals), query_count))

    lines: Iterator[_Line] = (_refusal(roster, problem) for problem in refusals)
    if roster:
        lines = chain(lines, _queries(roster, stakes))
    line_count = len(refusals) + query_count
    all_rows = line_count + left_out
    _add_lines(book, _about_the_lines(stakes, refusals), lines, line_count, all_rows)
    if roster and left_out:
        _add_left_out(book, roster, all_rows)


def _add_first_sheet(book: Book, audit: Audit, outcome: str) -> None:
    roster = audit.roster
    findings = audit.sources.findings
    sheet = book.add_sheet("Reconciliation", [40, 12, 22, 22])
    source = f" from {roster.table.grid.title}" if roster else ""
    sheet.add(Cell("Queries on the member file", styles.TITLE))
    sheet.paragraph(f"Prepared on {in_words(date.today())}{source}.", styles.NOTE)
    sheet.paragraph(outcome, styles.DECISION, lines=2)
    if roster and roster.table.columns:
        sheet.skip()
        add_reconciliation(sheet, roster, is_paid=not audit.problems)
    on_other_sheets = {*findings.queries, *findings.left_out}
    other_warnings = [warning for warning in findings.warnings if warning not in on_other_sheets]
    for title, remarks in (("Other warnings", other_warnings), ("Notes", findings.notes)):
        if remarks:
            sheet.section(title)
        for remark in remarks:
            sheet.paragraph(remark, BODY_WRAPPED)


def _outcome(audit: Audit, refusal_count: int, query_count: int) -> str:
    queries = f"{query_count:,} {'query' if query_count == 1 else 'queries'}"
    if refusal_count:
        listed = f"{counted(refusal_count, 'fault')} to mend"
        if query_count:
            listed += f", and {queries}"
        return f"The run was refused, and nobody is paid. The Queries sheet has {listed}."
    if audit.problems:
        return f"The run is strict, so nobody is paid while a query stands. The Queries sheet has {queries}."
    if query_count:
        return f"The run went on, with {queries} to answer on the Queries sheet."
    return "No query stands."


def _about_the_lines(stakes: Floats | None, refusals: Sequence[str]) -> str:
    if stakes is None:
        at_stake = "No top-up could be worked out."
    elif refusals:
        at_stake = (
            "The top-up at stake is the member's whole top-up at the target, with no budget or confidence."
        )
    else:
        at_stake = (
            "The top-up at stake is the member's whole top-up in this run, or the sum for a query on many."
        )
    return f"Refusals come first, and then the queries with the most at stake. {at_stake}"


def _start_list(
    book: Book, name: str, about: str, headings: Sequence[str], widths: Sequence[float], count: int
) -> Sheet:
    """Add a sheet with its headings and a filter, for a list of `count` rows."""
    sheet = book.add_sheet(name, widths, landscape=True)
    sheet.add(Cell(name, styles.TITLE))
    if count > MOST_TABLE_ROWS:
        about += f" A sheet holds only the first {MOST_TABLE_ROWS:,} of the {count:,}."
    sheet.paragraph(about if count else "There are none.", styles.NOTE)
    row = sheet.add(
        *(Cell(heading, HEADING.right() if heading in _OVER_AMOUNTS else HEADING) for heading in headings)
    )
    sheet.freeze(row, row)
    if count:
        last_row = row + min(count, MOST_TABLE_ROWS)
        sheet.worksheet.auto_filter.ref = f"A{row}:{get_column_letter(len(widths))}{last_row}"
    return sheet


def _add_lines(book: Book, about: str, lines: Iterator[_Line], count: int, all_rows: int) -> None:
    """`all_rows` counts the rows of both lists, for the progress bar."""
    sheet = _start_list(book, "Queries", about, _HEADINGS, [9, 12, 15, 10, 30, 29, 17, 17], count)
    for number, line in enumerate(islice(lines, MOST_TABLE_ROWS), 1):
        texts = (line.kind, line.member, line.name, line.cell, line.seen, line.assumed)
        sheet.add(
            *(Cell(text, BODY_WRAPPED) for text in texts),
            Cell(line.stake, BODY.number(MONEY)),
            Cell(None, _ANSWER),
        )
        if number % _ROWS_A_STEP == 0:
            advance(_ROWS_A_STEP / all_rows)


def _add_left_out(book: Book, roster: Roster, all_rows: int) -> None:
    table = roster.table
    payroll = Payroll(roster)
    about = "No top-up was worked out for these rows."
    headings = ("Kind", "Member", "Name", "Cell", "What was seen", "Salary")
    sheet = _start_list(book, "Left out", about, headings, [32, 14, 24, 11, 40, 18], table.ledger.left_out)
    rows = ((omission, row) for omission in table.ledger.omissions for row in omission.rows.tolist())
    for number, (omission, row) in enumerate(islice(rows, MOST_TABLE_ROWS), 1):
        texts = (
            omission.kind,
            _text_in(roster, row, "member_id"),
            _text_in(roster, row, "name"),
            table.grid.address(row, omission.column),
            _what_the_cell_holds(roster, row, omission.column),
        )
        sheet.add(*(Cell(text, BODY_WRAPPED) for text in texts), Cell(payroll.of(row), BODY.number(MONEY)))
        if number % _ROWS_A_STEP == 0:
            advance(_ROWS_A_STEP / all_rows)


def _refusal(roster: Roster | None, problem: str) -> _Line:
    line = _Line("Refusal", member="", name="", cell="", seen=problem, assumed="Nothing. It must be mended.")
    if not roster or problem not in roster.table.ledger.faults:
        return line
    table = roster.table
    fault = table.ledger.faults[problem]
    line = replace(line, cell=table.grid.address(fault.row, fault.column), seen=_capital(fault.text))
    if fault.row <= table.heading_row:
        return line
    if fault.column is not None:
        line = replace(line, seen=f"{table.heading(fault.column)}: {fault.text}")
    return replace(
        line, member=_text_in(roster, fault.row, "member_id"), name=_text_in(roster, fault.row, "name")
    )


def _queries(roster: Roster, stakes: Floats | None) -> Iterator[_Line]:
    """The lines with the most at stake come first, and those with no top-up to set against them last."""
    queries = roster.table.ledger.queries
    stake_by_row = np.full(len(roster.table.grid.rows), np.nan)
    if stakes is not None:
        stake_by_row[roster.rows] = stakes

    def stakes_of(query: Query) -> Floats:
        """An amount for each of the query's lines. One that is asked once for many members has their sum."""
        amounts = stake_by_row[roster.rows if query.rows is None else query.rows]
        if query.asked_at is None:
            return amounts
        return np.array([np.nan if stakes is None else np.nansum(amounts)])

    # All the queries' lines are numbered in one sequence, so that only their amounts need sorting.
    amounts = np.concatenate([np.empty(0), *map(stakes_of, queries)])
    first_lines = np.cumsum([0, *(len(query.asked_rows) for query in queries)])
    for line in np.argsort(-amounts, kind="stable").tolist():
        query_number = int(first_lines.searchsorted(line, "right")) - 1
        stake = None if np.isnan(amounts[line]) else round(float(amounts[line]), 2)
        yield _query(roster, queries[query_number], line - first_lines[query_number], stake)


def _query(roster: Roster, query: Query, position: int, stake: float | None) -> _Line:
    """The line for the row at that `position` among those that the query asks about."""
    grid = roster.table.grid
    row = int(query.asked_rows[position])
    cell = grid.address(row, query.column)
    assumed = f"{query.assumed} {cure_for(query)}".strip()
    if query.asked_at is not None:
        members = "All" if query.rows is None else "Several"
        return _Line("Query", members, "", cell, _capital(query.sentence), assumed, stake)
    sentences = [_capital(query.sentence), _what_the_cell_holds(roster, row, query.column)]
    if query.partners is not None:
        other_row = int(query.partners[position])
        other_id = _text_in(roster, other_row, "member_id")
        sentences.append(f"The other is {quote(other_id)}, in {grid.row_name(other_row)}.")
    if query.seen:
        sentences.append(query.seen(row))
    seen = " ".join(sentence for sentence in sentences if sentence)
    return _Line(
        "Query", _text_in(roster, row, "member_id"), _text_in(roster, row, "name"), cell, seen, assumed, stake
    )


def _text_in(roster: Roster, row: int, field: str) -> str:
    """A field's cell in that row, as the file has it. It is empty if the file has no such column."""
    table = roster.table
    if field not in table.columns:
        return ""
    cell = table.grid.cell(row, table.columns[field])
    return "" if is_blank(cell) else str(cell).strip()


def _what_the_cell_holds(roster: Roster, row: int, column: int | None) -> str:
    if column is None:
        return ""
    cell = roster.table.grid.cell(row, column)
    return f"{roster.table.heading(column)} is {'blank' if is_blank(cell) else quote(cell)}."


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
