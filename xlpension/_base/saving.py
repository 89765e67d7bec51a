"""Write files whole or not at all, and never over an input."""

import os
import secrets
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from xlpension._base.errors import InputError, OutputError
from xlpension._base.progress import advance, part, stage

# An output is a file's path, with the function that writes its bytes to an open stream.
Writer = Callable[[BinaryIO], None]
Output = tuple[Path, Writer]
_FEW_OUTPUTS = 4


def check_report_name(path: Path) -> None:
    """Refuse a name that does not end in .xlsx."""
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: a report is an Excel workbook. End its name with .xlsx.")


def make_folder(folder: Path) -> None:
    """Make the folder and any above it, unless it exists already."""
    if folder.is_file():
        raise InputError(f"{folder}: this is a file. Name a folder.")
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)


def remove(path: Path) -> None:
    """Delete the file, unless a program has it open."""
    with _explained(path):
        _refuse_if_open(path)
        path.unlink()


def save(outputs: Sequence[Output], inputs: Sequence[Path], overwrite: bool = True) -> None:
    """Draft every output beside its destination, and put them in place only once all are complete.

    A destination that is one of the `inputs` is refused. Without `overwrite`, so is any that exists.
    """
    paths = [path for path, _ in outputs]
    if not overwrite:
        _refuse_existing(paths)
    _check_destinations(paths, inputs)
    drafts: dict[Path, Path] = {}
    try:
        with stage("Writing"):
            for path, write in outputs:
                drafts[path] = path.resolve().with_name(f".xlpension-{secrets.token_hex(6)}.tmp")
                with _share_of_the_bar(len(outputs)):
                    _draft(path, drafts[path], write)
        for path, draft in drafts.items():
            with _explained(path):
                draft.replace(path.resolve())
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


@contextmanager
def _share_of_the_bar(output_count: int) -> Iterator[None]:
    """A few large outputs move the progress bar themselves. Many small ones move it once each, when done."""
    if output_count <= _FEW_OUTPUTS:
        with part(1 / output_count):
            yield
    else:
        with part(0):
            yield
        advance(1 / output_count)


def _draft(path: Path, draft: Path, write: Writer) -> None:
    with _explained(path), draft.open("xb") as stream:
        # A report that was kept private stays so, since it holds salaries.
        with suppress(OSError):
            shutil.copymode(path, draft)
        write(stream)
        stream.flush()
        os.fsync(stream.fileno())


def _refuse_existing(paths: Sequence[Path]) -> None:
    problems = [
        f"{path}: this exists already. Move it, or choose another name."
        for path in paths
        if os.path.lexists(path)
    ]
    if problems:
        raise InputError(*problems)


def _check_destinations(paths: Sequence[Path], inputs: Sequence[Path]) -> None:
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError(f"{paths[0]}: two outputs have this name. Give each its own.")
    for path in paths:
        with _explained(path):
            if not path.resolve().parent.is_dir():
                raise InputError(f"{path}: its folder does not exist. Make it, or choose another.")
            if not path.exists():
                continue
            if not path.is_file():
                raise InputError(f"{path}: this is a folder or a device. Name a file.")
            if any(source.exists() and path.samefile(source) for source in inputs):
                raise InputError(
                    f"{path}: this is an input, which is never overwritten. Choose another name."
                )
            _refuse_if_open(path)


def _refuse_if_open(path: Path) -> None:
    # Windows locks an open workbook. Elsewhere the only sign is the marker that the program leaves beside it.
    path.open("r+b").close()
    for marker in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.with_name(marker).exists():
            raise OutputError(
                f"{path} is open in Excel or another program. Close it and try again, or choose another "
                f"name. If it is not open, delete the leftover file {marker} beside it."
            )


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    """Turn the system's errors about `path` into an OutputError that says what to do."""
    try:
        yield
    except OutputError:
        raise
    except PermissionError as error:
        raise OutputError(
            f"{path} cannot be written. If it is open in Excel, close it and try again. "
            "Otherwise it or its folder is read-only: choose another name or folder."
        ) from error
    except OSError as error:
        raise OutputError(
            f"{path} could not be written ({error.strerror or error}). Mend that, or choose another folder."
        ) from error
