"""The workbook for payroll: the reconciliation, each query or refusal, the columns, and the rows left out."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import partial
from itertools import chain, islice
from pathlib import Path

from xlpension._base.errors import InputError, OutputError
from xlpension._base.plurals import counted
from xlpension._base.progress import advance
from xlpension._base.saving import Output, check_report_name, save
from xlpension._base.text_direction import Verbatim
from xlpension._inputs.lists.column_uses import column_uses
from xlpension._inputs.sources import Sources
from xlpension._pdf.figures import in_words
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, write_book
from xlpension._sheets.styles import BODY, BODY_WRAPPED, MONEY
from xlpension._sheets.tables import MOST_TABLE_ROWS
from xlpension._top_ups.inputs.answers import filled_workbook as names
from xlpension._top_ups.inputs.answers.filled_workbook import BLANK, EACH_MEMBER, LEAVE_OUT, QUERIES, RIGHT
from xlpension._top_ups.inputs.answers.subjects import what_the_cell_holds
from xlpension._top_ups.inputs.members import Roster
from xlpension._top_ups.job import Request, run_job
from xlpension._top_ups.job.audit import Audit
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report.queries.columns import add_codes, add_columns, add_fields
from xlpension._top_ups.report.queries.layout import SALARY, STAKE, TO_FILL_IN, add_headings, start_list
from xlpension._top_ups.report.queries.lines import (
    Line,
    Lines,
    earlier_answer,
    refusal_with_no_cell,
)
from xlpension._top_ups.report.reconciliation import Payroll, add_reconciliation

_ON_A_ROW = ("Kind", names.MEMBER, names.NAME, names.CELL, names.SEEN)
_HEADINGS = (*_ON_A_ROW, "What was assumed", STAKE, names.ANSWER)
_WIDTHS = (11, 12, 14, 9, 32, 29, 16, 16)
HOW_TO_ANSWER = (
    f"Under {names.ANSWER}, write '{RIGHT}' to accept what was assumed, '{LEAVE_OUT}' to pay that member "
    f"nothing, or the corrected value of the cell that the line names. '{BLANK}' clears that cell."
)
_ABOUT_EACH_MEMBER = (
    f"Where a line of the sheet {QUERIES} is about several members, each has a line here. An answer here "
    f"overrides the answer there, for that member. {HOW_TO_ANSWER}"
)
_HOW_TO_RETURN = (
    "Fill in the yellow cells on the other sheets, and save this workbook. Then run again with --answers, or "
    "press Use answers on the ribbon. The member file is never changed."
)
_ROWS_A_STEP = 1000


def query_output(audit: Audit, path: Path) -> Output:
    return path, partial(write_book, "Queries on the member file", partial(_fill, audit), is_report=True)


def run_with_queries(
    request: Request, sources: Sources, path: Path | None, other_inputs: Sequence[object]
) -> Run:
    """Run the job. If it is refused, save the query workbook at `path` before raising the refusal.

    If it is not, the caller saves that workbook with the other outputs. `other_inputs` are what the user
    gave besides the request, such as the assumptions' files.
    """
    if path is None:
        return run_job(request, sources)
    check_report_name(path)
    audit = Audit(sources)
    try:
        return run_job(request, sources, audit)
    except InputError as refusal:
        audit.problems = problems = refusal.problems
    # An input that could not be read is not among the files read, and must not be overwritten either.
    given = [request.members, request.answers, request.tables.tax_table, *request.tables.scheme.values()]
    mortality = request.tables.mortality
    given += mortality.values() if isinstance(mortality, Mapping) else [mortality]
    inputs = [*_paths_among([*given, audit.logo, *other_inputs]), *(file.path for _, file in sources.files)]
    try:
        save([query_output(audit, path)], inputs)
    except (InputError, OutputError) as error:
        raise InputError(*problems, str(error)) from None
    refused = InputError(*problems)
    refused.add_note(f"Only {path} was written.")
    raise refused


def _paths_among(given: Iterable[object]) -> Iterator[Path]:
    """Every file that these may name. A life table's name may go on to choose in it, as in FILE#2019."""
    for source in given:
        if isinstance(source, str | os.PathLike):
            parts = os.fspath(source).split("#")
            yield from (Path("#".join(parts[: count + 1])) for count in range(len(parts)))


def _fill(audit: Audit, book: Book) -> None:
    roster = audit.roster
    stakes = audit.stakes()
    refusals = audit.refusals
    query_count = roster.table.ledger.query_count if roster else 0
    left_out = roster.table.ledger.left_out if roster else 0
    _add_first_sheet(book, audit, _outcome(audit, len(refusals), query_count))

    open_lines: Iterable[Line] = map(refusal_with_no_cell, refusals)
    member_count = 0
    lines = Lines(roster, stakes) if roster else None
    if lines:
        open_lines = chain(map(lines.refusal, refusals), lines.queries())
        member_count = lines.count_each_member(refusals)
    outcomes = audit.answering.outcomes
    answered = (earlier_answer(outcome, roster, is_refused=bool(refusals)) for outcome in outcomes)
    line_count = len(refusals) + query_count + len(outcomes)
    all_rows = line_count + member_count + left_out
    about = _about_the_lines(stakes is not None, refusals, bool(outcomes), bool(member_count))
    _add_lines(book, QUERIES, about, chain(open_lines, answered), line_count, all_rows)
    if lines and member_count:
        _add_lines(book, EACH_MEMBER, _ABOUT_EACH_MEMBER, lines.each_member(refusals), member_count, all_rows)
    add_columns(book, audit)
    add_codes(book, audit)
    if roster and lines and left_out:
        _add_left_out(book, roster, lines, all_rows)
    add_fields(book)


def _add_first_sheet(book: Book, audit: Audit, outcome: str) -> None:
    roster = audit.roster
    findings = audit.sources.findings
    sheet = book.add_sheet("Reconciliation", [40, 12, 22, 22])
    source = f" from {roster.table.grid.title}" if roster else ""
    sheet.add(Cell("Queries on the member file", styles.TITLE))
    sheet.paragraph(f"Prepared on {in_words(date.today())}{source}.", styles.NOTE)
    sheet.paragraph(outcome, styles.DECISION, lines=2)
    unconfirmed = sum(use.is_unconfirmed for use in column_uses(roster.table)) if roster else 0
    if unconfirmed:
        sheet.paragraph(
            f"The run passed over {counted(unconfirmed, 'column')} that nobody has confirmed. See the sheet "
            f"{names.COLUMNS}."
        )
    sheet.paragraph(_HOW_TO_RETURN)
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
    queries = counted(query_count, "query")
    if refusal_count:
        listed = f"{counted(refusal_count, 'fault')} to mend"
        if query_count:
            listed += f", and {queries}"
        return f"The run was refused, and nobody is paid. The Queries sheet has {listed}."
    if audit.problems:
        return (
            "The run is strict or is for an offer, so nobody is paid while a query stands. The Queries sheet "
            f"has {queries}."
        )
    if query_count:
        return f"The run went on, with {queries} to answer on the Queries sheet."
    return "No query stands."


def _about_the_lines(has_stakes: bool, refusals: Sequence[str], has_answers: bool, has_many: bool) -> str:
    sentences = [HOW_TO_ANSWER]
    if has_many:
        sentences.append(
            f"On a line for several members, it holds for them all: see also the sheet {EACH_MEMBER}."
        )
    sentences.append("Refusals come first, and then the queries with the most at stake.")
    if has_answers:
        sentences.append("Earlier answers come last, and hold until you clear them.")
    if not has_stakes:
        sentences.append("No top-up could be worked out.")
    elif refusals:
        sentences.append(
            "The top-up at stake is the member's whole top-up at the target, with no budget or confidence."
        )
    else:
        sentences.append(
            "The top-up at stake is the member's whole top-up in this run, or the sum for a query on many."
        )
    return " ".join(sentences)


def _add_lines(book: Book, name: str, about: str, lines: Iterable[Line], count: int, all_rows: int) -> None:
    """`all_rows` counts the rows of all the lists, for the progress bar."""
    sheet = start_list(book, name, about, _WIDTHS, count)
    rows = add_headings(sheet, _HEADINGS, count, hidden=names.REFERENCE)
    for number, line in enumerate(islice(lines, MOST_TABLE_ROWS), 1):
        texts = (line.kind, Verbatim(line.member), line.name, line.cell, line.seen, line.assumed)
        answer = Verbatim(line.answer) if isinstance(line.answer, str) else line.answer
        sheet.add(
            *(Cell(text, BODY_WRAPPED) for text in texts),
            Cell(line.stake, BODY.number(MONEY)),
            Cell(answer, TO_FILL_IN if line.subject or line.answer else BODY),
            Cell(Verbatim(line.subject.reference) if line.subject else None),
        )
        if number % _ROWS_A_STEP == 0:
            advance(_ROWS_A_STEP / all_rows)
    if rows:
        sheet.drop_down((RIGHT, LEAVE_OUT), len(_WIDTHS), rows[0], rows[-1], takes_others=True)


def _add_left_out(book: Book, roster: Roster, lines: Lines, all_rows: int) -> None:
    table = roster.table
    payroll = Payroll(roster)
    count = table.ledger.left_out
    sheet = start_list(
        book, "Left out", "No top-up was worked out for these rows.", [32, 14, 24, 11, 40, 18], count
    )
    add_headings(sheet, (*_ON_A_ROW, SALARY), count)
    rows = ((omission, row) for omission in table.ledger.omissions for row in omission.rows.tolist())
    for number, (omission, row) in enumerate(islice(rows, MOST_TABLE_ROWS), 1):
        column = omission.column
        seen = "" if column is None else what_the_cell_holds(table, row, column)
        texts = (omission.kind, *lines.member_and_name(row), table.grid.address(row, column), seen)
        sheet.add(*(Cell(text, BODY_WRAPPED) for text in texts), Cell(payroll.of(row), BODY.number(MONEY)))
        if number % _ROWS_A_STEP == 0:
            advance(_ROWS_A_STEP / all_rows)
