"""What the ribbon's buttons do.

Each gets a copy of the open workbook, that workbook's name and the report's path. It answers with a message
and the path of a workbook for Excel to open, or "".
"""

import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import xlwings

from xlpension._base.errors import InputError, OutputError
from xlpension._base.saving import Output, check_report_name, make_folder, save
from xlpension._excel import onedrive
from xlpension._inputs.files.workbooks import SIGNATURE_BYTES, is_workbook
from xlpension._inputs.sources import Sources
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell
from xlpension._top_ups.job import Request, run_job
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report import report_outputs

# A VBA message box cuts its text at about 1,024 characters.
_LONGEST_MESSAGE = 1000


@xlwings.func
def check_members(snapshot: str, name: str, _report: str) -> list[str]:
    try:
        with _reading(snapshot, name) as (run, _):
            return _answer(f"No problems were found in {len(run.roster.ids):,} members.", run.record.remarks)
    except InputError as error:
        return _answer(f"{len(error.problems):,} to mend:", error.problems)


@xlwings.func
def make_report(snapshot: str, name: str, report: str) -> list[str]:
    path, moved = onedrive.local_place(report)
    try:
        with _reading(snapshot, name) as (run, copy):
            check_report_name(path)
            # The report gives the input's SHA-256, so the very bytes that were read are kept beside it.
            kept = path.with_name(f"{path.stem}-input{copy.suffix or '.xlsx'}")
            run = run.with_member_file_named(kept.name)
            outputs: list[Output] = [
                *report_outputs(run, path),
                (kept, lambda stream: stream.writelines([copy.read_bytes()])),
            ]
            if moved:
                make_folder(path.parent)
            save(outputs, [], overwrite=False)
    except InputError as error:
        return _answer(f"No report was written. {len(error.problems):,} to mend:", error.problems)
    except OutputError as error:
        return [str(error), ""]
    count = len(run.record.warnings)
    warned = f"\nThe input gave {count:,} warning{'s' * (count != 1)}: see the Data sheet." if count else ""
    message = f"{moved}\n\n{run}\n\nThe members as read are kept in {kept.name}.{warned}"
    return [message.lstrip(), str(path)]


@contextmanager
def _reading(snapshot: str, name: str) -> Iterator[tuple[Run, Path]]:
    """Messages name the user's workbook, and the copy, which holds salaries, is always deleted."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.move(snapshot, Path(folder, name)))
        with copy.open("rb") as stream:
            start = stream.read(SIGNATURE_BYTES)
        # Excel's copy of a text file holds its numbers as shown, which may be rounded.
        if not is_workbook(start):
            raise InputError(f"{name}: save it as an Excel Workbook (.xlsx), and try again.")
        yield run_job(Request(copy), Sources()), copy


def _answer(opening: str, lines: Sequence[str]) -> list[str]:
    message = "\n\n".join([opening, *lines])
    if len(message) <= _LONGEST_MESSAGE:
        return [message, ""]
    handle, path = tempfile.mkstemp(".xlsx", "xlpension-findings-")
    with os.fdopen(handle, "wb") as stream, Book("Findings") as book:
        sheet = book.add_sheet("Findings", [140], landscape=True)
        sheet.add(Cell(opening, styles.SECTION))
        for line in lines:
            sheet.add(Cell(line, styles.BODY_WRAPPED))
        book.save(stream)
    return [f"{opening}\n\nThe list opens next, as a workbook.", path]
