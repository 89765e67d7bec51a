"""Which parts the installer needs, and how they are downloaded for Windows on another system."""

from collections.abc import Sequence
from pathlib import Path

from scripts.release.parts import Part
from scripts.release.tools import download_wheels_for, run

SOURCES = Path(__file__).with_name("windows")
PINS = SOURCES / "parts.sha256"
PYTHON_VERSION = "3.11"
# The files to take from each package that Python stands on. Python's other packages are for TLS, SQLite and
# Tk, which xlpension does not use, and for the Universal C Runtime, which is part of Windows 10.
LIBRARIES = {
    "bzip2": ["libbz2.dll"],
    "libexpat": ["libexpat.dll"],
    "libffi": ["ffi-8.dll"],
    "liblzma": ["liblzma.dll"],
    "libzlib": ["zlib.dll"],
    "vc14_runtime": ["vcruntime140.dll", "vcruntime140_1.dll"],
}


def download(parts: Sequence[Part], folder: Path) -> None:
    """Download exactly these parts, to somewhere under the folder."""
    wheels = [part.request for part in parts if part.is_wheel]
    if wheels:
        download_wheels(folder, "--no-deps", *wheels)
    packages = [part.request for part in parts if not part.is_wheel]
    if packages:
        ask_conda_forge(folder, "--download-only", "--no-deps", *packages)


def download_wheels(folder: Path, *requests: str) -> None:
    download_wheels_for("win_amd64", PYTHON_VERSION, folder, *requests)


def ask_conda_forge(folder: Path, *requests: str) -> str:
    """Run micromamba for Windows, and return what it printed. Whatever it downloads goes under `folder`."""
    places = ("--root-prefix", folder, "--prefix", folder / "unused")
    source = ("--platform", "win-64", "--override-channels", "--channel", "conda-forge")
    return run(
        "env", f"CONDA_PKGS_DIRS={folder}/pkgs", "micromamba", "create", "--yes", *places, *source, *requests
    )
