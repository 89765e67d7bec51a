"""Where an output may be written.

Path.resolve, exists and is_file treat a loop of links or too long a name differently in each version of
Python, so they are not used here.
"""

import os
import stat
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from xlpension._base.errors import InputError, OutputError
from xlpension._base.file_errors import explained
from xlpension._base.offer_files import is_an_offer


def real_path(path: Path) -> Path:
    """The path from the root, with every link followed as far as it leads."""
    with explained(path):
        return Path(os.path.realpath(path))


def status_of(path: Path) -> os.stat_result | None:
    """The status of what the path leads to, or None if nothing is there. Any other fault is raised."""
    try:
        return path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None


def refuse_existing(paths: Sequence[Path]) -> None:
    problems = [
        f"{path}: this exists already. Move it, or choose another name."
        for path in paths
        if os.path.lexists(path) or os.path.lexists(real_path(path))
    ]
    if problems:
        raise InputError(*problems)


def refuse_shared_names(paths: Sequence[Path], folder: Path | None) -> None:
    """Refuse two paths that lead to one file, and one that leads to a `folder` that is an output too."""
    needed_as_folders = {real_path(folder), *real_path(folder).parents} if folder else set()
    path_by_place: dict[Path, Path] = {}
    for path in paths:
        place = real_path(path)
        if place in needed_as_folders:
            raise InputError(
                f"{path}: two outputs have this name, since the folder {folder} needs it. Give each its own."
            )
        if first := path_by_place.get(place):
            other_spelling = "" if first == path else f", which is also given as {path}"
            raise InputError(f"{first}: two outputs have this name{other_spelling}. Give each its own.")
        path_by_place[place] = path


def check_destinations(paths: Sequence[Path], inputs: Sequence[Path]) -> None:
    """Refuse a path that cannot take a file, or that leads to one of the `inputs` or to an open file."""
    input_statuses = []
    for source in inputs:
        # An input that cannot be reached is in no danger.
        with suppress(OSError, ValueError):
            input_statuses.append(real_path(source).stat())
    for path in paths:
        with explained(path):
            _check_destination(path, input_statuses)


def _check_destination(path: Path, input_statuses: Sequence[os.stat_result]) -> None:
    place = real_path(path)
    # The system finds nothing at gone/../members.csv, though that is where the file would be put.
    status = status_of(path) or status_of(place)
    if status is None:
        folder_status = status_of(place.parent)
        if folder_status is None or not stat.S_ISDIR(folder_status.st_mode):
            raise InputError(f"{path}: its folder does not exist. Make it, or choose another.")
        return
    if not stat.S_ISREG(status.st_mode):
        raise InputError(f"{path}: this is a folder or a device. Name a file.")
    if any(os.path.samestat(status, source) for source in input_statuses):
        raise InputError(f"{path}: this is an input, which is never overwritten. Choose another name.")
    if is_an_offer(place):
        raise InputError(f"{path}: this is an offer, which is never overwritten. Choose another name.")
    refuse_if_open(path)


def refuse_if_open(path: Path) -> None:
    # Windows locks an open workbook. Elsewhere the only sign is the marker that the program leaves beside it.
    real_path(path).open("r+b").close()
    for marker in (f"~${path.name}", f".~lock.{path.name}#"):
        if os.path.lexists(path.with_name(marker)):
            raise OutputError(
                f"{path} is open in Excel or another program. Close it and try again, or choose another "
                f"name. If it is not open, delete the leftover file {marker} beside it."
            )
