"""Find what keeps the functions and the workbooks from working in Excel, and say how to mend it."""

import os
import sys
from collections.abc import Iterator, Sequence
from importlib import metadata
from pathlib import Path

from xlpension import udfs
from xlpension._excel import windows
from xlpension._excel.bridge import xlwings
from xlpension._excel.own_excel import ExcelFailedError, TakenOverError
from xlpension._set_up import cures, live_check, recalculation, vba
from xlpension._set_up.add_in import add_in_path
from xlpension._set_up.catalogue import FUNCTIONS
from xlpension._set_up.check_result import write_result
from xlpension._set_up.macro_files import SETTINGS_SHEET, Binding, read_binding
from xlpension._set_up.outcome import Outcome, count_problems, unfinished

_NEW_WORKBOOK = (
    "Press New workbook on the ribbon, or run xlpension new FOLDER, and copy your figures into the new .xlsm."
)
_NEW_ADD_IN = "Close Excel and run xlpension excel install, or xlpension's installer."
_SELF_CHECK = "To check a workbook in any spreadsheet, read the self-check on its first sheet."


def check_setup(files: Sequence[Path], folder: Path | None) -> Iterator[Outcome]:
    """Run every check, and yield each outcome as soon as it is known.

    `files` are macro workbooks to check too, and `folder` is the add-in's, if it is not the usual one. Where
    there is an Excel, the outcomes are also saved, and the last one says where.
    """
    outcomes = []
    for outcome in _outcomes(files, folder):
        outcomes.append(outcome)
        yield outcome
    if windows.is_windows() and windows.has_excel():
        yield write_result(outcomes)


def _outcomes(files: Sequence[Path], folder: Path | None) -> Iterator[Outcome]:
    yield _functions_in_python()
    bridge = list(_bridge()) if windows.is_windows() else []
    yield from bridge
    add_in = add_in_path(folder)
    if add_in and os.path.lexists(add_in):
        yield from _macro_file(add_in, is_add_in=True)
    elif add_in:
        yield Outcome("note", "The add-in is not installed. For the ribbon, run xlpension excel install.")
    for path in files:
        yield from _macro_file(path, is_add_in=False)
    if not windows.is_windows():
        yield Outcome(
            "not checked",
            "Excel, its macro settings and xlwings' link to it. The functions and the ribbon need Excel for "
            "Windows. The .xlsx templates and xlpension allocate do not.",
        )
        yield Outcome("not checked", f"The workbooks, since only Windows' Excel is started. {_SELF_CHECK}")
    elif not windows.has_excel():
        yield Outcome(
            "not checked",
            f"The functions and the workbooks, because desktop Excel is not installed. {_SELF_CHECK}",
        )
    else:
        yield _macro_settings()
        yield from _in_excel(link_is_sound=count_problems(bridge) == 0)


def _functions_in_python() -> Outcome:
    """Call each worksheet function on its example, without Excel, and report the first that fails."""
    for function in FUNCTIONS:
        if not function.example:
            continue
        try:
            reason = udfs.ERROR_REASON(getattr(udfs, function.name)(*function.example))
        except ImportError as error:
            reason = f"{error}."
        if reason:
            text = f"{function.name} fails in Python: {reason} {cures.INSTALL_AGAIN}"
            return Outcome("PROBLEM", text, private=[reason])
    return Outcome("ok", f"The functions answer in Python, at {sys.executable}.", private=[sys.executable])


def _has_pywin32() -> bool:
    return bool(getattr(xlwings, "has_pywin32", False))


def _bridge() -> Iterator[Outcome]:
    """Check what Excel's macros need to start this Python: pywin32, a path they can spell, and the DLLs."""
    if _has_pywin32():
        yield Outcome("ok", f"xlwings {xlwings.__version__} and pywin32 load.")
    else:
        yield Outcome("PROBLEM", f"pywin32 does not load. {cures.reinstall('pywin32')}")
    if not windows.fits_code_page(sys.executable):
        yield Outcome(
            "PROBLEM",
            f"Excel's macros cannot spell {sys.executable} in this computer's code page. Install xlpension, "
            "and any Python of your own, in a folder with a plain name, such as C:\\xlpension.",
            private=[sys.executable],
        )
    yield _dlls()


def _dlls() -> Outcome:
    # xlwings' VBA looks beside python.exe and one folder up, for the DLL that suits Excel's own bitness.
    python_folder = Path(sys.executable).parent
    names = [f"xlwings{bits}-{xlwings.__version__}.dll" for bits in (32, 64)]
    missing = [
        name
        for name in names
        if not (python_folder / name).exists() and not (python_folder.parent / name).exists()
    ]
    if not missing:
        return Outcome("ok", "xlwings' DLLs are where Excel looks for them.")
    other_folder = _where_xlwings_installed(missing)
    if other_folder:
        cure = f"Copy from {other_folder}, or install xlpension in a virtual environment."
    elif not windows.is_python_for_x64():
        cure = f"xlwings has none for this Python. {cures.USE_X64_PYTHON}"
    else:
        cure = cures.reinstall(f"xlwings=={xlwings.__version__}")
    text = f"Excel will not find {' or '.join(missing)} in {python_folder}. {cure}"
    return Outcome("PROBLEM", text, private=[python_folder, other_folder])


def _where_xlwings_installed(names: Sequence[str]) -> Path | None:
    """The folder in which xlwings' installation put a file with one of these names, if it is still there."""
    for file in metadata.files("xlwings") or []:
        path = Path(str(file.locate())).resolve()
        if path.name in names and path.exists():
            return path.parent
    return None


def _macro_file(path: Path, is_add_in: bool) -> Iterator[Outcome]:
    """Check the add-in or a macro workbook, by reading it. Each fault is a problem of its own."""
    subject = f"The add-in {path}" if is_add_in else f"The workbook {path}"
    rebuild = _NEW_ADD_IN if is_add_in else _NEW_WORKBOOK
    binding = read_binding(path)
    if binding is None:
        text = f"{subject} has none of xlpension's macros, or is damaged. {rebuild}"
        yield Outcome("PROBLEM", text, private=[path])
        return
    faults = []
    if Path(binding.python) != Path(sys.executable):
        which = "another Python" if Path(binding.python).is_file() else "a Python that is not there"
        # A workbook's sheet of settings can be edited, and an add-in's is out of sight.
        cure = rebuild if is_add_in else f"Type {sys.executable} in cell B1 of its sheet {SETTINGS_SHEET}."
        faults.append(f"starts {which}: {binding.python}. {cure}")
    faults += [f"{fault}. {rebuild}" for fault in _faults_of_macros(binding, is_add_in)]
    if windows.came_from_the_internet(path):
        faults.append("is marked as downloaded, so Excel blocks its macros. In its Properties, tick Unblock.")
    for fault in faults:
        yield Outcome("PROBLEM", f"{subject} {fault}", private=[path, binding.python, sys.executable])
    if not faults:
        yield Outcome("ok", f"{subject} has every function, and starts this Python.", private=[path])


def _faults_of_macros(binding: Binding, is_add_in: bool) -> Iterator[str]:
    """The faults that only a new file can mend. Each is worded to follow the file's name."""
    if binding.xlwings_version != xlwings.__version__:
        yield f"was built for xlwings {binding.xlwings_version}, not {xlwings.__version__}"
    if binding.edition < (vba.EDITION if is_add_in else vba.WORKBOOK_EDITION):
        yield f"has an earlier xlpension's macros, which {vba.EARLIER_FAULTS[binding.edition]}"
    missing_functions = sorted({function.name for function in FUNCTIONS} - binding.functions)
    if missing_functions:
        yield f"lacks {', '.join(missing_functions)}"
    if not binding.gives_real_errors:
        yield "shows errors as text, which SUM skips, since Import Functions was used"


def _macro_settings() -> Outcome:
    if windows.blocks_unsigned_macros():
        return Outcome(
            "PROBLEM",
            "Excel blocks unsigned macros outside its Trusted Locations. Keep your .xlsm files in one "
            "(File, Options, Trust Center), or ask whoever manages this computer. The .xlsx templates need "
            "no macros.",
        )
    return Outcome("ok", "Excel's Trust Center lets you enable macros.")


def _in_excel(link_is_sound: bool) -> Iterator[Outcome]:
    """Try the functions and the workbooks in a hidden Excel. Only the functions need the link to Python."""
    defenders_rule_is_on = windows.defender_enforces(cures.DEFENDER_RULE_ID)
    if defenders_rule_is_on:
        yield Outcome(
            "note",
            f"This computer has {cures.DEFENDER_RULE} switched on. Unless your IT department has made an "
            "exclusion, it stops the functions and the ribbon. The .xlsx workbooks do not need either.",
        )
    if not _has_pywin32():
        yield Outcome("not checked", "The functions and the workbooks, since only pywin32 can start Excel.")
        return
    try:
        excel = recalculation.probe_excel()
    except (ExcelFailedError, TakenOverError) as error:
        yield unfinished("The functions and the workbooks", error)
        return
    yield Outcome(
        "ok", f"A hidden Excel starts: version {excel.version}. It writes numbers as {excel.sample_number}."
    )
    if link_is_sound:
        yield live_check.check_functions(defenders_rule_is_on)
    else:
        yield Outcome("not checked", "The functions in Excel. Mend the problems above, and check again.")
    yield from recalculation.check_workbooks(excel)
