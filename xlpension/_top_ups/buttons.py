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
from xlpension._top_ups.job import Request, run_job
from xlpension._top_ups.job.audit import Audit
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report import report_outputs
from xlpension._top_ups.report.queries import query_output

# A VBA message box cuts its text at about 1,024 characters.
_LONGEST_MESSAGE = 1000


@xlwings.func
def check_members(snapshot: str, name: str, _report: str) -> list[str]:
    audit = Audit(Sources())
    try:
        with _reading(snapshot, name, audit) as (run, _):
            ledger, count = run.roster.table.ledger, len(run.roster.ids)
    except InputError as error:
        return _refused("", audit, error)
    counts = [f"{label}: {text}." for label, text in ledger.lines().items()]
    opening = " ".join([f"No {'faults' if counts else 'problems'} were found in {count:,} members.", *counts])
    return _answer(opening, run.record.remarks, audit)


@xlwings.func
def make_report(snapshot: str, name: str, report: str) -> list[str]:
    (path, moved), audit, run = onedrive.local_place(report), Audit(Sources()), None
    try:
        with _reading(snapshot, name, audit) as (run, copy):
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
        # After a run, the fault is in the report's name and not in the members.
        return (
            [f"No report was written. {error}", ""]
            if run
            else _refused("No report was written. ", audit, error)
        )
    except OutputError as error:
        return [str(error), ""]
    count = len(run.record.warnings)
    warned = f"\nThe input gave {count:,} warning{'s' * (count != 1)}: see the Data sheet." if count else ""
    message = f"{moved}\n\n{run}\n\nThe members as read are kept in {kept.name}.{warned}"
    return [message.lstrip(), str(path)]


@contextmanager
def _reading(snapshot: str, name: str, audit: Audit) -> Iterator[tuple[Run, Path]]:
    """Messages name the user's workbook, and the copy, which holds salaries, is always deleted."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.move(snapshot, Path(folder, name)))
        with copy.open("rb") as stream:
            start = stream.read(SIGNATURE_BYTES)
        # Excel's copy of a text file holds its numbers as shown, which may be rounded.
        if not is_workbook(start):
            raise InputError(f"{name}: save it as an Excel Workbook (.xlsx), and try again.")
        yield run_job(Request(copy), audit.sources, audit), copy


def _refused(opening: str, audit: Audit, error: InputError) -> list[str]:
    audit.problems = error.problems
    return _answer(f"{opening}{len(error.problems):,} to mend:", error.problems, audit)


def _answer(opening: str, lines: Sequence[str], audit: Audit) -> list[str]:
    """The query workbook opens after the message."""
    handle, path = tempfile.mkstemp(".xlsx", "xlpension-queries-")
    with os.fdopen(handle, "wb") as stream:
        query_output(audit, Path(path))[1](stream)
    message = "\n\n".join([opening, *lines])
    return [
        message if len(message) <= _LONGEST_MESSAGE else f"{opening}\n\nThe list opens next, as a workbook.",
        path,
    ]
