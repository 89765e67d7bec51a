"""Open a user's file as grids of cells, judging its kind by its content and not its name."""

import hashlib
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from xlpension._base.errors import Findings, InputError
from xlpension._base.progress import stage
from xlpension._inputs.cells import Grid
from xlpension._inputs.files import limits
from xlpension._inputs.files.code_pages import decode
from xlpension._inputs.files.text_file import RowScore, read_delimited
from xlpension._inputs.files.workbooks import is_workbook, read_workbook

_CHUNK = 1 << 24


@dataclass(frozen=True)
class InputFile:
    """A file's identity. The hash is of the very bytes that were read."""

    path: Path
    name: str
    sha256: str


def read_file(path: Path) -> tuple[InputFile, bytes]:
    """The file's identity and its bytes, or an InputError that says why it cannot be read."""
    try:
        content = _content(path)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check its name and folder.") from None
    except OSError as error:
        # Path.is_dir would raise again for a name that is too long.
        is_folder = os.path.isdir(path)  # noqa: PTH112
        cause = "it is a folder" if is_folder else error.strerror
        cure = "Name a file that you can open."
        # Windows gives this error for a file that another program holds, too.
        if isinstance(error, PermissionError) and not is_folder:
            cure = "If it is open in another program, close it. Otherwise name a file that you can open."
        raise InputError(f"{path}: this cannot be read ({cause}). {cure}") from None
    return InputFile(path.resolve(), path.name, hashlib.sha256(content).hexdigest()), content


def _content(path: Path) -> bytes:
    limits.refuse_over(limits.MOST_BYTES, path.stat().st_size, "bytes", str(path))
    with path.open("rb") as stream:
        # A file is read in one piece. A pipe gives its size as 0, so it is read and counted in chunks.
        size = path.stat().st_size
        chunks = [stream.read(size if size > 0 else _CHUNK)]
        while chunk := stream.read(_CHUNK):
            chunks.append(chunk)
            limits.refuse_over(limits.MOST_BYTES, sum(map(len, chunks)), "bytes", str(path))
    return b"".join(chunks)


def read_grids(
    content: bytes, file: str, score: RowScore, findings: Findings, code_page: str | None = None
) -> Sequence[Grid]:
    """One grid for each sheet. `score` rates a row as a heading, which settles a text file's delimiter."""
    with stage("Reading"):
        if is_workbook(content):
            return read_workbook(content, file)
        return [read_delimited(decode(content, file, findings, code_page), file, score)]
