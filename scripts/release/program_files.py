"""Lay out the folder that the installer unpacks: a Python of its own, xlpension and the licences."""

import io
import shutil
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path

from scripts.release.parts import LICENCE_FILE, Part
from scripts.release.tools import ReleaseError, run
from scripts.release.windows_parts import LIBRARIES, PYTHON_VERSION, SOURCES

_PYTHON_DLL = f"python{PYTHON_VERSION.replace('.', '')}"
# What is deleted from the parts, under the reason for it. The patterns start from the folder of python.exe.
# Each must match something, so that a part whose layout changes is noticed.
_LEFT_OUT = {
    "xlwings PRO, which needs a paid licence": [
        "Lib/site-packages/xlwings/pro",
        "Lib/site-packages/xlwings/xlwingslib.*",
        "Lib/site-packages/xlwings-*.dist-info/**/LICENSE_PRO.txt",
    ],
    "under the LGPL, and unused": [
        "Lib/site-packages/adodbapi",
        "Lib/site-packages/pywin32-*.dist-info/licenses/adodbapi",
    ],
    "in need of a library that is not installed": [
        "DLLs/_hashlib.pyd",
        "DLLs/_sqlite3.pyd",
        "DLLs/_ssl.pyd",
        "DLLs/_tkinter.pyd",
        "Lib/site-packages/pythonwin",
        "Lib/site-packages/win32comext/mapi",
    ],
    "of no use to xlpension": [
        "DLLs/*test*.pyd",
        "Lib/**/__pycache__",
        "Lib/ctypes/test",
        "Lib/distutils",
        "Lib/ensurepip",
        "Lib/idlelib",
        "Lib/lib2to3",
        "Lib/test",
        "Lib/tkinter",
        "Lib/unittest/test",
        "Lib/venv",
        "Lib/site-packages/*.chm",
        "Lib/site-packages/*.pth",
        "Lib/site-packages/distlib",
        "Lib/site-packages/isapi",
        "Lib/site-packages/numpy/**/tests",
        "Lib/site-packages/scipy/**/tests",
        "Lib/site-packages/win32/*.exe",
        "Lib/site-packages/win32/Demos",
        "Lib/site-packages/win32*/test",
    ],
}
# Given this list, Python ignores PYTHONPATH, PYTHONHOME, the registry and the user's own site-packages.
_SEARCH_PATH = [
    "DLLs",
    "Lib",
    r"Lib\site-packages",
    r"Lib\site-packages\win32",
    r"Lib\site-packages\win32\lib",
]

# The Python code that each installed command runs.
_COMMANDS = {
    # This does what `python start.py xlpension ...` does. start.py says why it is needed.
    "xlpension": (
        "import os, runpy, sys; sys.argv.insert(1, 'xlpension'); "
        "runpy.run_path(os.path.join(sys.prefix, 'start.py'))"
    ),
    # For Import Functions, in the manual. The bridge removes xlwings' exit hook, which can end an Excel.
    "xlwings": "import xlpension._excel.bridge, xlwings.cli; xlwings.cli.main()",
}


def lay_out(parts: Mapping[Part, Path], folder: Path) -> None:
    """Unpack each part's file into `folder`, which gets the folders python, commands and licences."""
    python = folder / "python"
    licences = folder / "licences"
    python.mkdir(parents=True)
    for part, archive in parts.items():
        if part.is_wheel:
            _unpack_wheel(archive, python)
        else:
            _unpack_package(part, archive, python, licences / part.name)
    _add_commands(folder / "commands", python)
    _trim(python)
    _keep_to_itself(python)
    for part in parts:
        if part.is_wheel:
            _copy_wheels_licences(part, python, licences / part.name)
        if not (licences / part.name).is_dir():
            raise ReleaseError(f"No licence was found in {part.file}, so it cannot be passed on.")
    _add_own_files(folder, sorted(parts, key=lambda part: part.name))


def _unpack_wheel(wheel: Path, python: Path) -> None:
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(python / "Lib" / "site-packages")
    for extras in python.glob("Lib/site-packages/*.data"):
        # These are xlwings' DLLs, which Excel looks for beside python.exe. A wheel's scripts are not wanted.
        if (extras / "data").is_dir():
            shutil.copytree(extras / "data", python, dirs_exist_ok=True)
        shutil.rmtree(extras)


def _unpack_package(part: Part, archive: Path, python: Path, licences: Path) -> None:
    """Take from a conda package its licences, and either Python itself or the DLLs that Python needs."""
    with tempfile.TemporaryDirectory() as scratch:
        package = Path(scratch, "package")
        run("micromamba", "package", "extract", archive, package)
        if part.name == "python":
            for name in ("DLLs", "Lib"):
                shutil.copytree(package / name, python / name, dirs_exist_ok=True)
            for name in ("python.exe", "python3.dll", f"{_PYTHON_DLL}.dll"):
                shutil.copy(package / name, python)
        else:
            for name in LIBRARIES[part.name]:
                shutil.copy(package / "Library" / "bin" / name, python)
        if (package / "info" / "licenses").is_dir():
            shutil.copytree(package / "info" / "licenses", licences)


def _add_commands(commands: Path, python: Path) -> None:
    """Write an .exe for each of our commands, and copy the .cmd scripts beside them.

    An .exe is made as pip makes one: distlib's launcher, the Python to start, and a zip of the code to run.
    A batch file would put its arguments through cmd.exe again, and under Wine that drops the sign from 90%.
    """
    commands.mkdir()
    launcher = (python / "Lib/site-packages/distlib/t64.exe").read_bytes()
    for name, code in _COMMANDS.items():
        zipped = io.BytesIO()
        with zipfile.ZipFile(zipped, "w") as archive:
            archive.writestr(zipfile.ZipInfo("__main__.py"), code)
        python_to_start = rb"#!<launcher_dir>\..\python\python.exe" + b"\n"
        (commands / f"{name}.exe").write_bytes(launcher + python_to_start + zipped.getvalue())
    for script in SOURCES.glob("*.cmd"):
        _write_for_windows(commands / script.name, script.read_text(encoding="ascii"))


def _trim(python: Path) -> None:
    """Delete everything that _LEFT_OUT lists."""
    for reason, patterns in _LEFT_OUT.items():
        for pattern in patterns:
            matches = list(python.glob(pattern))
            if not matches:
                raise ReleaseError(
                    f"{pattern} is left out as {reason}, but no part has it now. Has it moved?"
                )
            for path in matches:
                if path.is_dir():
                    shutil.rmtree(path)
                else:
                    path.unlink(missing_ok=True)


def _keep_to_itself(python: Path) -> None:
    """Keep this Python from using the modules, DLLs or notes of any other on the user's computer."""
    _write_for_windows(python / f"{_PYTHON_DLL}._pth", "\n".join(_SEARCH_PATH) + "\n")
    # Windows looks here before System32, where another Python's pywin32 may have put its own.
    for dll in python.glob("Lib/site-packages/pywin32_system32/*.dll"):
        shutil.move(dll, python)
    shutil.rmtree(python / "Lib/site-packages/pywin32_system32")
    # Without this folder, pywin32 shares its notes on Excel with every other Python, in the TEMP folder.
    (python / "Lib/site-packages/win32com/gen_py").mkdir()


def _copy_wheels_licences(part: Part, python: Path, licences: Path) -> None:
    (dist_info,) = python.glob(f"Lib/site-packages/{part.name}-{part.version}.dist-info")
    for path in dist_info.rglob("*"):
        name = path.relative_to(dist_info).as_posix()
        if path.is_file() and LICENCE_FILE.search(name):
            copy = licences / name.removeprefix("licenses/")
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, copy)


def _add_own_files(folder: Path, parts: list[Part]) -> None:
    """Add start.py, and the note on the licences, which ends with a list of the parts."""
    shutil.copy(SOURCES / "start.py", folder / "python")
    listed = "".join(f"{part.sha256}  {part.file}\n" for part in parts)
    notes = (SOURCES / "licences.txt").read_text(encoding="ascii")
    _write_for_windows(folder / "licences" / "README.txt", f"{notes}\n{listed}")


def _write_for_windows(path: Path, text: str) -> None:
    path.write_text(text, encoding="ascii", newline="\r\n")
