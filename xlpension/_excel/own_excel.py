"""Have a new, hidden Excel calculate one workbook, and then end that Excel and no other.

xlwings' App.quit, App.kill and `with App()` are never used, since each also kills every Excel in which it
finds no workbook's window. Each workbook gets its own Excel, so that one which fails spoils no other's check.
"""

import tempfile
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from openpyxl.utils import get_column_letter

from xlpension._excel.bridge import xlwings
from xlpension._excel.process import ExcelProcess, running_processes

# Without this limit, we would wait for ever on a hidden Excel that is asking a question, such as to sign in.
PATIENCE_SECONDS = 600
SECONDS_TO_QUIT = 15
# These name the arguments that are passed by position to Excel's Open and Close.
_NO_LINK_UPDATES = 0
_READ_ONLY = True
_WITHOUT_SAVING = False

Rows = Sequence[Sequence[object]]


class ExcelFailedError(Exception):
    """Excel could not do the calculation.

    `step` says what failed, and holds nothing personal. `detail` is Excel's or Windows' own message, which
    may name a folder.
    """

    def __init__(self, step: str, cause: Exception | None = None) -> None:
        code = getattr(cause, "hresult", None)
        self.step = f"{step} (error {code & 0xFFFFFFFF:#x})" if isinstance(code, int) else step
        self.detail = str(cause or "")
        super().__init__(f"{self.step}. {self.detail}".rstrip())


class TakenOverError(Exception):
    """Windows has given the hidden Excel a workbook that the user opened."""


@dataclass(frozen=True)
class Calculated:
    """What Excel worked out.

    `sheets` has each sheet's cells from A1. A cell is a float, text, a bool, None, or an int for an error.
    """

    excel_version: str
    sheets: Mapping[str, Rows]


def calculate(workbook: bytes, suffix: str, sizes: Mapping[str, tuple[int, int]]) -> Calculated:
    """Calculate a workbook's bytes in full, as a file with this `suffix`, and read its sheets.

    `sizes` has the rows and columns to read from each sheet. Give it only a workbook of our own, since Excel
    runs any macro in a file that a program opens.
    """
    # Excel's Python process can hold the folder for a moment after Excel has gone.
    with tempfile.TemporaryDirectory(prefix="xlpension-check-", ignore_cleanup_errors=True) as folder:
        # The folder's random name tells our workbook from any of the user's.
        path = Path(folder, Path(folder).name + suffix)
        path.write_bytes(workbook)
        excel, process = _start()
        watchdog = threading.Timer(PATIENCE_SECONDS, process.end_unless_shown)
        watchdog.daemon = True
        watchdog.start()
        try:
            return _calculate(excel, path, sizes)
        finally:
            try:
                is_the_users = _leave(excel, path.name)
            except Exception:  # An Excel that has crashed or hung can raise almost anything.
                is_the_users = False
            watchdog.cancel()
            # Excel stays until its last object is let go.
            del excel
            if not is_the_users:
                with suppress(Exception):
                    process.end_unless_shown(SECONDS_TO_QUIT)


def _start() -> tuple[Any, ExcelProcess]:
    """Start a hidden Excel, and give its Application object and its process.

    xlwings has wrapped that object so that a call waits while Excel is busy.
    """
    try:
        earlier = running_processes()
        app = xlwings.App(visible=False, add_book=False)
        if app.pid not in earlier:
            return app.api, ExcelProcess(app.pid)
    except Exception as error:
        raise ExcelFailedError("it would not start", error) from None
    raise ExcelFailedError("Windows offered only an Excel that was already open, which was left alone")


def _calculate(excel: Any, path: Path, sizes: Mapping[str, tuple[int, int]]) -> Calculated:  # noqa: ANN401
    # `step` always has the words for a failure of what is being tried.
    step = "it could not open the workbook"
    try:
        # Alerts are off only for this, since without them a user's workbook could be closed unsaved.
        excel.DisplayAlerts = False
        try:
            book = excel.Workbooks.Open(str(path), _NO_LINK_UPDATES, _READ_ONLY)
        finally:
            excel.DisplayAlerts = True
        # A full calculation takes in every open workbook, and would run the functions in a user's macros.
        if _holds_a_users_workbook(excel, path.name):
            raise TakenOverError
        step = "it stopped while calculating, or took too long"
        excel.CalculateFull()
        sheets = {title: _read(book.Worksheets.Item(title), *size) for title, size in sizes.items()}
        return Calculated(f"{excel.Version}, build {int(excel.Build)}, for {excel.OperatingSystem}", sheets)
    except TakenOverError:
        raise
    except Exception as error:
        raise ExcelFailedError(step, error) from None


def _read(sheet: Any, rows: int, columns: int) -> Rows:  # noqa: ANN401
    # Value2 gives a date as its number, and does not round a currency. It gives a single cell bare.
    values = sheet.Range(f"A1:{get_column_letter(columns)}{rows}").Value2
    return values if isinstance(values, tuple) else [[values]]


def _leave(excel: Any, our_name: str) -> bool:  # noqa: ANN401
    """Close our workbook and quit Excel, unless the user has a workbook there. Give whether they have."""
    if our_name in _workbook_names(excel):
        excel.Workbooks.Item(our_name).Close(_WITHOUT_SAVING)
    if _holds_a_users_workbook(excel, our_name):
        excel.Visible = True
        excel.UserControl = True
        return True
    excel.Quit()
    return False


def _holds_a_users_workbook(excel: Any, our_name: str) -> bool:  # noqa: ANN401
    # A file in Protected View is not among the workbooks.
    return bool(_workbook_names(excel) - {our_name}) or excel.ProtectedViewWindows.Count > 0


def _workbook_names(excel: Any) -> set[str]:  # noqa: ANN401
    return {excel.Workbooks.Item(position).Name for position in range(1, excel.Workbooks.Count + 1)}
