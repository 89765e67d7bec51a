"""The copy of the open workbook that Excel saves for a button, so that unsaved changes count."""

import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from xlpension._base.errors import InputError, OutputError
from xlpension._base.file_errors import explained
from xlpension._base.saving import Output, check_report_name
from xlpension._base.text_direction import with_controls_spelt_out
from xlpension._excel.windows import LONGEST_MESSAGE
from xlpension._inputs.cells import Grid
from xlpension._inputs.files import read_file
from xlpension._inputs.files.workbooks import SIGNATURE_BYTES, is_workbook, read_workbook


def answer_from(snapshot: str, name: str, if_refused: str, act: Callable[[Path], list[str]]) -> list[str]:
    """A button's answer, which `act` gives from a copy that has the open workbook's `name`.

    If `act` raises a refusal, that is the message, and `if_refused` opens it.
    """
    try:
        with _copy_named(snapshot, name) as copy:
            message, *paths = act(copy)
    except InputError as error:
        message, paths = f"{if_refused} {error}".lstrip(), [""]
    except OutputError as error:
        message, paths = str(error), [""]
    return [with_controls_spelt_out(message)[:LONGEST_MESSAGE], *paths]


@contextmanager
def _copy_named(snapshot: str, name: str) -> Iterator[Path]:
    """The snapshot under the workbook's own name, which messages then use.

    It holds salaries, so it is always deleted afterwards.
    """
    with ExitStack() as tidying:
        tidying.callback(Path(snapshot).unlink, missing_ok=True)
        with explained(f"A temporary copy of {name}"):
            folder = tidying.enter_context(tempfile.TemporaryDirectory())
            copy = Path(shutil.move(snapshot, Path(folder, name)))
            with copy.open("rb") as stream:
                start = stream.read(SIGNATURE_BYTES)
        # Excel's copy of a text file holds its numbers as shown, which may be rounded.
        if not is_workbook(start):
            raise InputError(f"{name}: save it as an Excel Workbook (.xlsx), and try again.")
        yield copy


def sheets_in(copy: Path) -> list[Grid]:
    file, content = read_file(copy)
    return list(read_workbook(content, file.name))


def kept_beside(report: Path, copy: Path) -> Path:
    """Where to keep the very bytes that were read, since a report gives its input's SHA-256."""
    check_report_name(report)
    return report.with_name(f"{report.stem}-input{copy.suffix or '.xlsx'}")


def copy_output(source: Path, path: Path) -> Output:
    return path, lambda stream: stream.writelines([source.read_bytes()])
