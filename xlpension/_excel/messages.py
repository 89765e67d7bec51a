"""The parts of a button's message, which must fit in Excel's message box."""

from collections.abc import Sequence

from xlpension._base.plurals import counted
from xlpension._base.text_direction import without_controls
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
