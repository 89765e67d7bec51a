"""The places that a user chose in Excel's dialogs, which give a web address on OneDrive or SharePoint."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

from xlpension._base.errors import InputError
from xlpension._base.saving import Folder, Output, save
from xlpension._excel import windows

# For each kind of OneDrive, this has the variable that names its folder, and how its addresses start.
_OWN_DRIVES = {
    "OneDriveConsumer": r"https://d\.docs\.live\.net/[^/]+",
    "OneDriveCommercial": r"https://[^/]+-my\.sharepoint\.[^/]+/personal/[^/]+/Documents",
}


def reports_folder() -> Path:
    """The folder for a file that has no other place on this computer."""
    return Path.home() / "xlpension reports"


def local_place(chosen: str, what_is: str = "report is") -> tuple[Path, str]:
    """The path on this computer for the file that the user has `chosen`, and a sentence on where it is.

    The sentence is empty unless they chose a web address. `what_is` goes in it, as in "The report is in ...".
    """
    if not chosen.lower().startswith(("https://", "http://")):
        return Path(chosen), ""
    address = unquote(chosen).replace("\\", "/")
    for start, folder in _drives():
        match = re.fullmatch(f"{start}/+(?P<inside>.+)", address, re.IGNORECASE)
        if match is None:
            continue
        path = Path(folder, match["inside"])
        # Path.is_dir may raise an error for a name that is too long.
        with suppress(OSError):
            if path.parent.is_dir():
                return path, f"The {what_is} in {path.parent}, which OneDrive syncs."
    _, _, file_name = address.rpartition("/")
    path = reports_folder() / file_name
    return (
        path,
        f"The folder that you chose is not synced to this computer, so the {what_is} in {path.parent}.",
    )


def local_folder(chosen: str, what_is: str) -> tuple[Path, str]:
    """As `local_place`, for a folder."""
    file_inside, web_note = local_place(f"{chosen.rstrip('/')}/file", what_is)
    return file_inside.parent, web_note


def local_input(chosen: str) -> Path:
    """The path on this computer of a file that is to be read."""
    path, web_note = local_place(chosen)
    if web_note and not os.path.lexists(path):
        raise InputError(f"{path.name} is not synced to this computer. Save a copy here, and choose that.")
    return path


def save_new(outputs: Sequence[Output], web_note: str) -> list[str]:
    """Save without overwriting. A folder that stands in for the one chosen may have to be made."""
    first_path, _ = outputs[0]
    return save(outputs, [], overwrite=False, folder=Folder(first_path.parent) if web_note else None)


def _drives() -> Iterator[tuple[str, str]]:
    """For each synced folder, a pattern for the start of its addresses, and its path on this computer.

    Longer addresses come first, so that a synced part of a library is tried before the whole library.
    """
    synced = windows.synced_folders()
    for start in sorted(synced, key=len, reverse=True):
        yield re.escape(unquote(start).rstrip("/")), synced[start]
    for variable, start in _OWN_DRIVES.items():
        if folder := os.environ.get(variable):
            yield start, folder
