"""What the ribbon's buttons do.

Each gets a copy of the open workbook, that workbook's name and the place that the user chose. It answers
with a message and the path of a workbook for Excel to open, or "". Any third item is the path of one whose
sheets Excel is to add to the open workbook.
"""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from xlpension._base.errors import InputError, OutputError
from xlpension._base.plurals import counted
from xlpension._base.saving import Output, check_report_name, make_folder, save
from xlpension._excel import onedrive
from xlpension._excel.bridge import xlwings
from xlpension._excel.windows import LONGEST_MESSAGE
from xlpension._inputs.files.workbooks import SIGNATURE_BYTES, is_workbook
from xlpension._inputs.sources import Sources
from xlpension._pdf.typesetter import require_typst
from xlpension._runs.record import Recorded
from xlpension._top_ups.job import Request, run_job
from xlpension._top_ups.job.audit import Audit
from xlpension._top_ups.job.movement import analyse_movement
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report import report_outputs
from xlpension._top_ups.report.calculated_sheets import free_names, write_calculated
from xlpension._top_ups.report.documents import Documents
from xlpension._top_ups.report.movement import movement_outputs
from xlpension._top_ups.report.pack import pack_file
from xlpension._top_ups.report.queries import query_output
from xlpension._top_ups.report.statements import statement_files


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
def calculate(snapshot: str, name: str, _place: str) -> list[str]:
    def write(run: Run, copy: Path) -> list[str]:
        # Excel will not copy a sheet into a workbook that has fewer rows.
        if copy.suffix.lower() == ".xls":
            raise InputError(f"{name}: save it as an Excel Workbook (.xlsx), open that, and try again.")
        sheets = (grid.sheet or "" for layer in run.audit.sources.layers for grid in layer.sheets)
        names, path = free_names(list(sheets)), Path(snapshot).with_suffix(".xlsx")
        save([(path, partial(write_calculated, run, names))], [], overwrite=False)
        added = f"The results are on the new sheets {names[0]} and {names[1]}."
        return [_with_summary(f"{added}{_warned(run, f'see {names[1]}')}", run), "", str(path)]

    return _after_a_run(snapshot, name, "Nothing was calculated.", write)


@xlwings.func
def make_report(snapshot: str, name: str, report: str) -> list[str]:
    path, moved = onedrive.local_place(report)

    def write(run: Run, copy: Path) -> list[str]:
        run = run.with_member_file_named((kept := _kept_beside(path, copy)).name)
        _save_new([*report_outputs(run, path), _copy_of(copy, kept)], moved)
        message = f"{moved}\n\n{run}\n\nThe members as read are kept in {kept.name}."
        return [message.lstrip() + _warned(run, "see the Data sheet"), str(path)]

    return _after_a_run(snapshot, name, "No report was written.", write)


@xlwings.func
def compare_runs(snapshot: str, name: str, places: str) -> list[str]:
    """`places` has the earlier workbook on one line, and the report on the next."""
    earlier, report = places.split("\n")
    (old, unsynced), (path, moved) = onedrive.local_place(earlier), onedrive.local_place(report)

    def write(run: Run, copy: Path) -> list[str]:
        if unsynced and not old.exists():
            raise InputError(f"{old.name} is not synced to this computer. Save a copy here, and choose that.")
        run = run.with_member_file_named((kept := _kept_beside(path, copy)).name)
        analysis = analyse_movement(run_job(Request(old), Sources()), run)
        _save_new([*movement_outputs(analysis, path), _copy_of(copy, kept)], moved)
        opening = f"{moved} The members as read are kept in {kept.name}.".lstrip()
        return [_with_summary(opening + _warned(analysis, "see the Record sheet"), analysis), str(path)]

    return _after_a_run(snapshot, name, "Nothing was compared.", write)


def _kept_beside(report: Path, copy: Path) -> Path:
    """A report gives the input's SHA-256, so the very bytes that were read are kept beside it."""
    check_report_name(report)
    return report.with_name(f"{report.stem}-input{copy.suffix or '.xlsx'}")


def _copy_of(copy: Path, kept: Path) -> Output:
    return kept, lambda stream: stream.writelines([copy.read_bytes()])


def _save_new(outputs: Sequence[Output], moved: str) -> None:
    if moved:
        make_folder(outputs[0][0].parent)
    save(outputs, [], overwrite=False)


@xlwings.func
def make_pack(snapshot: str, name: str, place: str) -> list[str]:
    path, moved = onedrive.local_place(place, "board pack is")

    def write(run: Run, _: Path) -> list[str]:
        _save_new((pack := pack_file(run, path)).outputs, moved)
        return _written(f"Wrote the board pack of run {run.name} as {path}. {moved}", pack, run)

    return _after_a_run(snapshot, name, "No board pack was written.", write, is_pdf=True)


@xlwings.func
def make_statements(snapshot: str, name: str, folder: str) -> list[str]:
    return _statements(snapshot, name, folder, "xlsx")


@xlwings.func
def make_pdf_statements(snapshot: str, name: str, folder: str) -> list[str]:
    return _statements(snapshot, name, folder, "pdf")


def _statements(snapshot: str, name: str, folder: str, kind: str) -> list[str]:
    inside, moved = onedrive.local_place(f"{folder.rstrip('/')}/statement", "statements are")

    def write(run: Run, _: Path) -> list[str]:
        statements = statement_files(run, inside.parent, kind)
        earlier = sum(path.exists() for path, _ in statements.outputs)
        save(statements.outputs, [])
        replaced = f", in place of {earlier:,} from before" if earlier else ""
        return _written(
            f"Wrote a statement for each member in {inside.parent}{replaced}. {moved}", statements, run
        )

    return _after_a_run(snapshot, name, "No statement was written.", write, is_pdf=kind == "pdf")


def _written(wrote: str, documents: Documents, run: Run) -> list[str]:
    warnings = "".join(f"\nWarning: {each}" for each in documents.warnings)
    return [_with_summary(wrote.rstrip() + _warned(run, "press Check members") + warnings, run), ""]


def _after_a_run(
    snapshot: str, name: str, nothing: str, write: Callable[[Run, Path], list[str]], is_pdf: bool = False
) -> list[str]:
    """`write` gets the run and the copy that was read. `nothing` opens the message if either is refused."""
    audit, run = Audit(Sources()), None
    try:
        if is_pdf:
            require_typst()
        with _reading(snapshot, name, audit) as (run, copy):
            return write(run, copy)
    except InputError as error:
        # After a run, the fault is not in the open workbook's members.
        return [f"{nothing} {error}"[:LONGEST_MESSAGE], ""] if run else _refused(f"{nothing} ", audit, error)
    except OutputError as error:
        # The copy holds salaries, and is still there if the refusal came before it was read.
        Path(snapshot).unlink(missing_ok=True)
        return [str(error), ""]


def _warned(run: Recorded, where: str) -> str:
    count = len(run.record.warnings)
    return f"\nThe input gave {counted(count, 'warning')}: {where}." if count else ""


def _with_summary(opening: str, run: Recorded) -> str:
    """As many of the summary's paragraphs as a message holds."""
    parts = [opening, *str(run).split("\n\n")]
    while len("\n\n".join(parts)) > LONGEST_MESSAGE and len(parts) > 1:
        parts.pop()
    return "\n\n".join(parts)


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
        message if len(message) <= LONGEST_MESSAGE else f"{opening}\n\nThe list opens next, as a workbook.",
        path,
    ]
