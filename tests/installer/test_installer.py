"""xlpension-setup.exe, from its first run to its removal. Each test finds Windows as the last one left it."""

import json
import os
import re
import shutil
import subprocess
import time
from pathlib import Path

import pytest
from click.testing import CliRunner

from scripts.release.parts import read_pins
from scripts.release.windows_parts import PINS
from tests import cases
from tests.excel import com
from tests.installer import computer
from tests.installer.computer import ADD_IN, MENU, PROFILE, PROGRAM, PYTHON, WORKBOOKS
from tests.pdf import reading as pdf
from tests.set_up.vba_host import Excel, macros
from tests.sheets.reading import stored
from tests.windows import wine
from xlpension import __version__
from xlpension._cli import commands
from xlpension._set_up.catalogue import TEMPLATES
from xlpension._set_up.macro_files import read_binding

IN_USE, BAD_FOLDER, FILES_FAILED, STEP_FAILED = 10, 11, 12, 13
SHIPPED = sorted((cases.ROOT / "workbooks").glob("*.xlsx"))
STRAY = "import os; os._exit(99)"
OTHER_PYTHON = r"C:\Other Python"
OTHER_SETTINGS = {
    "DEBUG UDFS": "True",
    "INTERPRETER_WIN": rf"{OTHER_PYTHON}\python.exe",
    "PYTHONPATH": OTHER_PYTHON,
    "CONDA PATH": OTHER_PYTHON,
    "CONDA ENV": "base",
}


@pytest.fixture(scope="module", autouse=True)
def before():
    """The files of a user whose Documents is redirected, and who has traces of another Python and xlwings."""
    wine.native(computer.DOCUMENTS).mkdir(parents=True)
    folders = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Explorer\User Shell Folders"
    computer.set_in_registry(folders, "Personal", computer.DOCUMENTS)
    computer.set_in_registry(r"HKCU\Software\Python\PythonCore\3.11\PythonPath\other", "", OTHER_PYTHON)
    own_packages = rf"{PROFILE}\AppData\Roaming\Python\Python311\site-packages"
    for folder in (OTHER_PYTHON, own_packages):
        for name in ("numpy.py", "xlwings.py", "xlpension.py", "usercustomize.py", "stray.pth"):
            computer.save(wine.native(folder) / name, STRAY)
    for name in ("python.bat", "xlpension.bat"):
        computer.save(wine.native(OTHER_PYTHON) / name, "exit 99")
    computer.save(ADD_IN.with_name("xlwings.xlam"), "xlwings' own add-in")
    settings = "".join(f'"{name}","{value}"\n' for name, value in OTHER_SETTINGS.items())
    computer.save(wine.native(rf"{PROFILE}\.xlwings\xlwings.conf"), settings)
    with pytest.MonkeyPatch.context() as patch:
        for name in ("PYTHONPATH", "PYTHONHOME", "WINEPATH"):
            patch.setenv(name, OTHER_PYTHON)
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
        yield computer.users_files()


def ucrit_through_the_dll(macro_file, folder):
    # pyOpenVBA's interpreter cannot read a file, so this gives what the user's xlwings.conf holds.
    answers = "".join(
        f'If UCase(sName) = "{name}" Then sValue = "{value}": GetConfigFromFile = True\n'
        for name, value in OTHER_SETTINGS.items()
    )
    reading = re.compile(r"(^Function GetConfigFromFile\(.*?\n).*?(^End Function)", re.DOTALL | re.MULTILINE)
    bridge = reading.sub(lambda found: found[1] + answers + found[2], macros(macro_file)["xlwings"])
    with computer.ExcelsProcess(folder) as windows:
        return Excel(macro_file, windows, xlwings=bridge).enter(1, 1, "UCRIT", *cases.MEMBERS[0][1:])


def wait_until_released():
    """xlwings' server ends a moment after the process that started it."""
    deadline = time.monotonic() + 60
    while "python.exe" in wine.printed(wine.run("tasklist")) and time.monotonic() < deadline:
        time.sleep(0.5)


@pytest.mark.parametrize(
    ("folder", "reason"),
    [(r"Q:\xlpension", "cannot be used"), ("relative", "cannot be used"), (r"C:\東京", "cannot spell")],
)
def test_a_folder_that_will_not_do_is_refused(before, folder, reason):
    status, log = computer.install(f"/D={folder}")
    assert (status, reason in log, folder in log) == (BAD_FOLDER, True, True)
    assert (computer.users_files(), computer.entry_in_installed_apps()) == (before, {})


def test_it_installs_with_no_python_and_changes_no_file_that_was_there(before):
    assert not list(wine.native("C:\\").rglob("python*.exe"))
    assert computer.install() == (0, f"Installed in {computer.USUAL_FOLDER}. \n")
    after = computer.users_files()
    assert before.items() <= after.items()
    added = after.keys() - before.keys()
    assert {path for path in added if not {PROGRAM, WORKBOOKS, MENU} & set(path.parents)} == {ADD_IN}
    entry = computer.entry_in_installed_apps()
    assert (entry["DisplayName"], entry["DisplayVersion"]) == ("xlpension", __version__)


def test_it_asks_for_no_administrator():
    assert b'level="asInvoker"' in Path(os.environ["XLPENSION_INSTALLER"]).read_bytes()[:500_000]


def test_the_workbooks_are_in_documents_and_the_start_menu_leads_to_them():
    macro_editions = [f"{template.stem}.xlsm" for template in TEMPLATES]
    assert sorted(path.name for path in WORKBOOKS.iterdir()) == sorted(
        [path.name for path in SHIPPED] + macro_editions
    )
    assert all((WORKBOOKS / path.name).read_bytes() == path.read_bytes() for path in SHIPPED)
    folder = rf'"{computer.DOCUMENTS}\xlpension workbooks"'
    assert folder.encode("utf-16-le") in (MENU / "xlpension workbooks.lnk").read_bytes()


def test_each_part_has_its_licence_and_nothing_needs_a_paid_one():
    for name in ("xlpension", *(part.name for part in read_pins(PINS))):
        files = [path for path in (PROGRAM / "licences" / name).rglob("*") if path.is_file()]
        texts = [path.read_bytes().lower() for path in files]
        assert any(b"copyright" in text or b"license" in text for text in texts), name
    xlwings = PROGRAM / "python/Lib/site-packages/xlwings"
    assert (xlwings / "udfs.py").exists()
    assert [path for path in xlwings.rglob("*.py") if b"PolyForm" in path.read_bytes()] == []


def test_every_library_that_a_program_file_needs_is_installed_or_is_part_of_windows():
    binaries = [path for path in (PROGRAM / "python").rglob("*") if path.suffix in (".dll", ".exe", ".pyd")]
    headers = subprocess.run(["x86_64-w64-mingw32-objdump", "-p", *binaries], capture_output=True, check=True)
    needed = {name.decode().lower() for name in re.findall(rb"DLL Name: (\S+)", headers.stdout)}
    # Wine has copies of the Visual C++ runtime, and Windows may not.
    system = {path.name for path in wine.native(r"C:\windows\system32").iterdir()}
    system = {
        name for name in system if not name.startswith(("concrt", "mfc", "msvcp", "vcomp", "vcruntime"))
    }
    missing = needed - system - {path.name.lower() for path in binaries}
    assert "vcruntime140.dll" in needed
    assert [name for name in missing if not name.startswith("api-ms-win-")] == []


def test_python_looks_only_in_its_own_folder_and_every_module_of_ours_loads():
    code = (
        "import importlib, json, pkgutil, sys, win32com, xlpension;"
        "modules = pkgutil.walk_packages(xlpension.__path__, 'xlpension.');"
        "[importlib.import_module(module.name) for module in modules];"
        "print(json.dumps([*sys.path, win32com.__gen_path__]))"
    )
    finished = wine.run(PYTHON, "-c", code)
    assert finished.returncode == 0, wine.printed(finished)
    assert all(wine.native(place).is_relative_to(PROGRAM) for place in json.loads(finished.stdout))
    assert __version__ in wine.printed(wine.run(PYTHON, "-m", "xlpension", "--version"))


def test_the_start_menus_check_finds_nothing_wrong_and_waits_to_be_read():
    shown = computer.choose_from_start_menu("Check*", "")
    assert "has every function, and starts this Python" in shown
    assert re.search("No problem was found.*Press any key", shown, re.DOTALL), shown


def test_the_start_menus_prompt_makes_the_readmes_pack_and_report_with_linuxs_figures(tmp_path, monkeypatch):
    (line,) = re.findall("-m (xlpension allocate .*)", (cases.ROOT / "README.md").read_text(encoding="utf-8"))
    line = line.replace("workbooks/", "")
    assert "96.29%" in computer.choose_from_start_menu("xlpension command prompt", line)
    monkeypatch.chdir(shutil.copytree(cases.ROOT / "workbooks", tmp_path / "linux"))
    assert CliRunner().invoke(commands, line.split()[1:]).exit_code == 0

    def packs_words(folder):
        return re.sub(r"\d+ \w+ 20\d\d", "", pdf.text(folder / "board-pack.pdf"))

    def reports_figures(folder):
        return {
            (sheet.title, place): cell.value
            for sheet in stored(folder / "board-report.xlsx")
            for place, cell in sheet._cells.items()
            if isinstance(cell.value, int | float)
        }

    assert packs_words(WORKBOOKS) == packs_words(Path())
    figures = reports_figures(Path())
    assert len(figures) > 10_000
    assert reports_figures(WORKBOOKS) == com.to_the_last_digits(figures)


def test_the_prompt_passes_percentages_on_and_has_xlwings_command_too():
    options = "--target 90% --set inflation=9% --csv -"
    typed = f"xlpension allocate made-up-members-1995.xlsx {options}"
    on_linux = CliRunner().invoke(commands, ["allocate", str(cases.EXAMPLE), *options.split()])
    assert on_linux.stdout_bytes.count(b"\r\n") == 251
    assert on_linux.stdout_bytes.decode("cp1252") in computer.choose_from_start_menu("*prompt", typed)
    assert "addin" in computer.choose_from_start_menu("*prompt", "xlwings --help")


@pytest.mark.parametrize(
    "macro_file", [ADD_IN, WORKBOOKS / "member-decision.xlsm"], ids=["add-in", "template"]
)
def test_a_worksheet_function_answers_through_xlwings_dll(macro_file, tmp_path):
    assert ucrit_through_the_dll(macro_file, tmp_path) == [[pytest.approx(cases.AT_100[0], abs=0.005)]]


def test_while_excel_or_python_holds_a_file_nothing_is_changed_or_closed(tmp_path):
    files = computer.users_files()
    with computer.ExcelsProcess(tmp_path) as windows:
        windows.environ("PATH")
        refusals = [(computer.install(), "python"), (computer.uninstall(), "python")]
        windows.hold(wine.path(ADD_IN), True)
        refusals.append((computer.install(), ADD_IN.name))
        assert windows.environ("PYTHONHOME") == OTHER_PYTHON
    for (status, log), held in refusals:
        assert (status, log.startswith("Close Excel"), held in log) == (IN_USE, True, True)
    assert computer.users_files() == files


def test_it_does_not_move_from_the_folder_that_macro_workbooks_name():
    status, log = computer.install(r"/D=C:\Elsewhere")
    assert (status, f"is installed in {computer.USUAL_FOLDER}" in log) == (BAD_FOLDER, True)


def test_an_upgrade_drops_the_earlier_program_and_keeps_the_users_files(tmp_path):
    # This makes it an earlier version, which had a module and a DLL that this one lacks.
    stale = [r"python\Lib\site-packages\dropped\module.py", r"python\xlwings64-0.1.dll"]
    listing = PROGRAM / "xlpension-files.txt"
    lines = [*listing.read_text().splitlines(), *stale, "python\\Lib\\site-packages\\dropped\\"]
    listing.write_text("\n".join(sorted(lines, key=str.lower, reverse=True)) + "\n", newline="\r\n")
    for name in (*stale, r"python\Lib\site-packages\dropped\__pycache__\module.cpython-311.pyc"):
        computer.save(PROGRAM / name.replace("\\", "/"), "earlier")
    computer.save(PROGRAM / "python/Lib/site-packages/xlpension/udfs.py", STRAY)
    computer.set_in_registry(computer.ENTRY, "DisplayVersion", "0.0.1")
    own = [WORKBOOKS / "conversion.xlsx", PROGRAM / "payroll.csv", PROGRAM / "python/Lib/notes.txt"]
    for path in own:
        computer.save(path, "the user's")

    status, log = computer.install()
    assert (status, "conversion (new).xlsx" in log) == (0, True)
    assert [*PROGRAM.rglob("dropped"), *PROGRAM.rglob("xlwings64-0.1.dll")] == []
    assert [path.read_text() for path in own] == ["the user's"] * 3
    new_template = (cases.ROOT / "workbooks/conversion.xlsx").read_bytes()
    assert (WORKBOOKS / "conversion (new).xlsx").read_bytes() == new_template
    assert computer.entry_in_installed_apps()["DisplayVersion"] == __version__
    assert ucrit_through_the_dll(ADD_IN, tmp_path) == [[pytest.approx(cases.AT_100[0], abs=0.005)]]


def test_uninstalling_leaves_the_users_files_and_nothing_else(before):
    wait_until_released()
    assert computer.uninstall()[0] == 0
    after = computer.users_files()
    assert before.items() <= after.items()
    assert after.keys() - before.keys() == {
        *(WORKBOOKS / name for name in ("conversion.xlsx", "board-pack.pdf", "board-report.xlsx")),
        PROGRAM / "payroll.csv",
        PROGRAM / "python/Lib/notes.txt",
    }
    assert {path.name for path in PROGRAM.rglob("*") if path.is_dir()} == {"python", "Lib"}
    assert (MENU.exists(), computer.entry_in_installed_apps()) == (False, {})


def test_in_a_folder_of_the_users_it_overwrites_nothing_and_a_failed_step_is_told():
    chosen = r"C:\Régime de retraite\R&D (2027)"
    folder = wine.native(chosen)
    computer.save(folder / "licences/software.txt", "the user's")
    in_the_way = computer.save(folder / "python/python.exe", "the user's")
    status, log = computer.install(f"/D={chosen}")
    assert (status, "python.exe is not xlpension's" in log, in_the_way.read_text()) == (
        BAD_FOLDER,
        True,
        "the user's",
    )
    shutil.rmtree(in_the_way.parent)
    untouched = computer.contents(folder)

    computer.save(ADD_IN, "someone else's")
    status, log = computer.install(f"/D={chosen}")
    assert (status, ADD_IN.read_text()) == (STEP_FAILED, "someone else's")
    assert rf"{PROFILE}\AppData\Roaming\Microsoft\Excel\XLSTART\xlpension.xlam: this is damaged" in log
    assert "unfinished" in computer.entry_in_installed_apps()["DisplayName"]

    # A path that the code page can spell is used as it is.
    python = rf"{chosen}\python\python.exe"
    wine.run(
        rf"{chosen}\commands\xlpension.exe", "excel", "install", "--folder", r"C:\Add-ins"
    ).check_returncode()
    assert read_binding(wine.native(r"C:\Add-ins\xlpension.xlam")).python == python

    assert computer.uninstall(chosen)[0] == 0
    assert (computer.contents(folder), ADD_IN.read_text()) == (untouched, "someone else's")
