"""Put the add-in where Excel loads it on starting, and take it out again."""

import os
from pathlib import Path

from xlpension._base.errors import InputError, OutputError
from xlpension._base.saving import make_folder, remove, save
from xlpension._set_up.macro_files import read_binding, write_add_in


def add_in_path(folder: Path | None) -> Path | None:
    """None on a system with no start-up folder for Excel for Windows."""
    if folder is None and (roaming := os.environ.get("APPDATA")):
        folder = Path(roaming, "Microsoft", "Excel", "XLSTART")
    return folder and folder / "xlpension.xlam"


def install(folder: Path | None) -> Path:
    path = add_in_path(folder)
    if path is None:
        raise OutputError(
            "The add-in needs Excel for Windows, so nothing was installed. Here, use the .xlsx templates "
            "that xlpension new FOLDER writes, and xlpension allocate for the report."
        )
    _refuse_another_file(path)
    make_folder(path.parent)
    save([(path, write_add_in)], [])
    return path


def uninstall(folder: Path | None) -> Path | None:
    """The file that was removed, if there was one."""
    path = add_in_path(folder)
    if path is None or not path.exists():
        return None
    _refuse_another_file(path)
    remove(path)
    return path


def _refuse_another_file(path: Path) -> None:
    if path.exists() and read_binding(path) is None:
        raise InputError(f"{path}: this is damaged or is not xlpension's add-in. Move it away yourself.")
