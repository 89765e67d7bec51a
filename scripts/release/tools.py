"""The checkout, and the outside programs that a build runs."""

import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
_HOW_TO_GET = {
    "makensis": "On Debian or Ubuntu, run: sudo apt-get install nsis",
    "micromamba": "Install it as mamba.readthedocs.io says, and put it on the PATH.",
    "node": "On Debian or Ubuntu, run: sudo apt-get install nodejs",
    "npm": "On Debian or Ubuntu, run: sudo apt-get install npm",
}


class ReleaseError(Exception):
    """The build cannot go on. The message gives the cure."""


def require(*programs: str) -> None:
    """Stop the build unless these programs are on the PATH, saying how to get any that is not."""
    missing = [program for program in programs if shutil.which(program) is None]
    if missing:
        lines = [f"This needs {program}, which was not found. {_HOW_TO_GET[program]}" for program in missing]
        raise ReleaseError("\n".join(lines))


def run(*command: str | Path) -> str:
    """Run a program and return what it printed. If it fails, the build stops."""
    finished = subprocess.run(command, capture_output=True, text=True, check=False)
    if finished.returncode != 0:
        raise ReleaseError(f"This failed: {' '.join(map(str, command))}\n{finished.stdout}{finished.stderr}")
    return finished.stdout


def pip(*arguments: str | Path) -> None:
    run(sys.executable, "-m", "pip", *arguments)


def download_wheels_for(platform: str, python_version: str, folder: Path, *requests: str) -> None:
    """Download wheels for another system than this one."""
    system = ("--platform", platform, "--python-version", python_version, "--only-binary=:all:")
    pip("download", "--dest", folder, *system, *requests)


def build_own_wheel(folder: Path) -> Path:
    pip("wheel", "--no-deps", "--wheel-dir", folder, ROOT)
    (wheel,) = folder.glob("xlpension-*.whl")
    return wheel
