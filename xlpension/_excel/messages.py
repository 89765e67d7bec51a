"""The parts of a button's message, which must fit in Excel's message box."""

import os
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from xlpension._base.errors import OutputError
from xlpension._base.file_errors import explained
from xlpension._base.plurals import counted
from xlpension._base.saving import Output, save
from xlpension._base.text_direction import with_controls_spelt_out, without_controls
from xlpension._excel.windows import LONGEST_MESSAGE
from xlpension._runs.record import Recorded


def line_on_warnings(run: Recorded, where: str) -> str:
    count = len(run.record.warnings)
    return f"\nThe input gave {counted(count, 'warning')}: {where}." if count else ""


def warning_lines(warnings: Sequence[str]) -> str:
    return "".join(f"\nWarning: {warning}" for warning in warnings)


def paragraphs_of(run: Recorded) -> list[str]:
    """Those of the run's summary."""
    return without_controls(str(run)).split("\n\n")


def with_what_fits(opening: str, paragraphs: Sequence[str]) -> str:
    """The opening, and the paragraphs up to the first for which a message has no room."""
    message = opening
    for paragraph in paragraphs:
        longer = f"{message}\n\n{paragraph}"
        if len(longer) > LONGEST_MESSAGE:
            break
        message = longer
    return message


def answer_with_list(
    opening: str, lines: Sequence[str], title: str, output_at: Callable[[Path], Output]
) -> list[str]:
    """A message with the lines, if they fit, and a temporary workbook of them, which opens after it."""
    message = with_controls_spelt_out("\n\n".join([opening, *lines]))
    try:
        path = _temporary_workbook(title, output_at)
    except OutputError as error:
        return [f"{error}\n\n{message}"[:LONGEST_MESSAGE], ""]
    if len(message) > LONGEST_MESSAGE:
        message = f"{with_controls_spelt_out(opening)}\n\nThe list opens next, as a workbook."
    return [message, str(path)]


def _temporary_workbook(title: str, output_at: Callable[[Path], Output]) -> Path:
    # mkstemp makes a file that only this user can read, and `save` keeps it so.
    with explained(title):
        handle, name = tempfile.mkstemp(".xlsx", "xlpension-queries-")
        os.close(handle)
    path = Path(name)
    try:
        save([output_at(path)], [])
    except BaseException:
        path.unlink()
        raise
    return path
