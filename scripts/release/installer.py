"""Build xlpension-setup.exe. windows/installer.nsi is what it does on the user's computer."""

import shutil
import tempfile
from pathlib import Path

from scripts.release import program_files, windows_parts
from scripts.release.parts import Part, read_pins, verified
from scripts.release.tools import ROOT, ReleaseError, build_own_wheel, require, run

NAME = "xlpension-setup.exe"
_MOST_BYTES = 130_000_000


def build(output: Path) -> Path:
    """Build the installer from the pinned parts and this checkout, and return its path in `output`."""
    require("makensis", "micromamba")
    pinned_parts = verified(read_pins(windows_parts.PINS), windows_parts.download)
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        wheel = build_own_wheel(scratch)
        own_part = Part.of(wheel)
        program_files.lay_out(pinned_parts | {own_part: wheel}, scratch / "program")
        _list_files(scratch / "program", scratch / "files.txt")
        _compile_installer(scratch, own_part.version)
        size = (scratch / NAME).stat().st_size
        if size > _MOST_BYTES:
            raise ReleaseError(f"{NAME} came to {size:,} bytes, and may have {_MOST_BYTES:,}.")
        output.mkdir(parents=True, exist_ok=True)
        return Path(shutil.move(scratch / NAME, output / NAME))


def _compile_installer(scratch: Path, version: str) -> None:
    """Run makensis, which packs the program folder and files.txt in `scratch` into the installer there."""
    unpacked_bytes = sum(path.stat().st_size for path in (scratch / "program").rglob("*") if path.is_file())
    constants = {
        "VERSION": version,
        "NAME": NAME,
        "BUILD": scratch,
        "WORKBOOKS": ROOT / "workbooks",
        "KILOBYTES": unpacked_bytes // 1024,
    }
    definitions = [f"-D{name}={value}" for name, value in constants.items()]
    run("makensis", "-V2", "-WX", *definitions, windows_parts.SOURCES / "installer.nsi")


def _list_files(folder: Path, listing: Path) -> None:
    """Write the list of what an upgrade and the uninstaller remove.

    A folder ends with a backslash, and follows its contents. An upgrade reads the earlier release's list
    beside its own, so this order must never change.
    """
    lines = []
    for path in folder.rglob("*"):
        name = str(path.relative_to(folder)).replace("/", "\\")
        lines.append(f"{name}\\" if path.is_dir() else name)
    lines.sort(key=str.lower, reverse=True)
    listing.write_text("".join(f"{line}\n" for line in lines), encoding="ascii", newline="\r\n")
