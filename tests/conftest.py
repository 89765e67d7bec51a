import gc
import os
import shutil
import subprocess
import warnings
from functools import partial
from pathlib import Path

import pytest
from hypothesis import settings

from tests.excel import com
from tests.set_up.vba_host import Excel
from tests.sheets.results import EVERY_SHEET, with_results
from tests.windows import wine
from xlpension._base.saving import save
from xlpension._set_up.macro_files import write_add_in, write_macro_workbook
from xlpension._top_ups.templates import decision

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")
# A workbook is millions of objects. At Python's own settings a tenth of the run goes on searching them.
gc.set_threshold(100_000, 20, 20)

# `python -m pytest -m quick` runs the tests under these paths: those of the models and of the readers.
QUICK = (
    "actuarial",
    "airtime",
    "designs/test_costs.py",
    "designs/test_model.py",
    "inputs",
    "life",
    "offers/test_elections.py",
    "settlement/test_payment_file.py",
    "success/test_history.py",
    "success/test_inputs.py",
    "success/test_model.py",
    "top_ups/inputs",
    "top_ups/model",
)
# These build very large files, or many kinds of workbook.
NOT_QUICK = ("inputs/test_limits.py", "inputs/test_workbook_formats.py")
USUAL_PLACES = (
    "/Applications/LibreOffice.app/Contents/MacOS/soffice",
    r"C:\Program Files\LibreOffice\program\soffice.exe",
)
# LibreOffice spends most of a new version's start on testing its graphics. Its CSV follows the locale.
PROFILE = """<?xml version="1.0"?><oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/Product"><prop oor:name="ooSetupLastVersion"><value>999.0</value></prop>
</item><item oor:path="/org.openoffice.Setup/L10N">
<prop oor:name="ooSetupSystemLocale"><value>en-US</value></prop></item></oor:items>"""


def pytest_addoption(parser):
    parser.addoption(
        "--wine", action="store_true", help="Use Windows Python. Only .ci/windows can give this."
    )


def pytest_configure(config):
    if config.getoption("markexpr") == "quick":
        settings.register_profile("quick", settings.get_profile("seeded"), max_examples=20)
        settings.load_profile("quick")


def pytest_ignore_collect(collection_path, config):
    return (collection_path == Path(wine.__file__).parent and not config.getoption("--wine")) or None


def is_quick(test):
    path = test.path.relative_to(Path(__file__).parent).as_posix()
    return path.startswith(QUICK) and path not in NOT_QUICK and "libreoffice" not in test.fixturenames


# The marks must be in place before pytest selects by them.
@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for test in filter(is_quick, items):
        test.add_marker(pytest.mark.quick)
    # The Windows run has tests/windows, and each test that otherwise uses the stand-in for Windows.
    if config.getoption("--wine"):
        items[:] = [
            test for test in items if test.path.parent.name == "windows" or "windows" in test.fixturenames
        ]
    # The slow files go first, so that one worker is not left alone with them at the end.
    slow = {test.path for test in items if "libreoffice" in test.fixturenames}
    items.sort(key=lambda test: test.path not in slow)


def pytest_sessionfinish(session):
    skipped = session.config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped")
    if skipped and os.environ.get("XLPENSION_NO_SKIPS"):
        print("\nXLPENSION_NO_SKIPS is set, so a skipped test fails the run.")
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(scope="session")
def libreoffice(tmp_path_factory):
    """Opens workbooks in LibreOffice, saves them as .xlsx or another `kind`, and gives the new paths."""
    program = next(filter(None, map(shutil.which, ("soffice", "libreoffice", *USUAL_PLACES))), None)
    if program is None:
        pytest.skip("LibreOffice is not installed, so workbooks cannot be recalculated.")
    profile = tmp_path_factory.mktemp("profile")
    (profile / "user").mkdir()
    (profile / "user" / "registrymodifications.xcu").write_text(PROFILE)

    def resave(*paths, read_as=None, kind="xlsx"):
        folder = tmp_path_factory.mktemp("resaved")
        options = [
            f"-env:UserInstallation={profile.as_uri()}",
            "--headless",
            "--convert-to",
            kind,
            "--outdir",
        ]
        if read_as:
            options.insert(0, f"--infilter={read_as}")
        subprocess.run([program, *options, folder, *paths], check=True, capture_output=True, timeout=900)
        return [folder / Path(path).with_suffix(f".{kind.partition(':')[0]}").name for path in paths]

    return resave


@pytest.fixture(scope="session")
def recalculate(libreoffice):
    """Has LibreOffice work out bare copies, and gives each as `stored` would. It is quicker than resaving."""

    def recalculate(*paths):
        folder = libreoffice(*paths, kind=EVERY_SHEET)[0].parent
        return [with_results(path, folder) for path in paths]

    return recalculate


@pytest.fixture(scope="session")
def macro_file(tmp_path_factory, pytestconfig):
    """Under Wine, the file that the manual's steps put at that place. Otherwise a new one."""

    def find_or_write(place, write):
        if pytestconfig.getoption("--wine"):
            return wine.in_profile(place)
        path = tmp_path_factory.mktemp("macros") / Path(place).name
        save([(path, write)], [])
        return path

    return find_or_write


@pytest.fixture(scope="session")
def add_in(macro_file):
    return macro_file("AppData/Roaming/Microsoft/Excel/XLSTART/xlpension.xlam", write_add_in)


@pytest.fixture(scope="session")
def macro_workbook(macro_file):
    write = partial(write_macro_workbook, decision.TEMPLATE.title, decision.TEMPLATE.fill)
    return macro_file("Documents/Pensions/member-decision.xlsm", write)


@pytest.fixture(scope="session")
def windows(tmp_path_factory, pytestconfig, add_in):
    """Windows with xlwings' server running, or the stand-in for both."""
    if not pytestconfig.getoption("--wine"):
        yield com.StandInWindows()
        return

    def start():
        real = wine.Wine(tmp_path_factory.mktemp("working-folder"))
        Excel(add_in, real).vba.run("XLPy")
        # Under Wine 8 a process's first range object now and then gets no answer. No later one has hung.
        real.call_udf("xlpension.udfs", "AFTERTAX_ANNUITY", [com.Range([[1]]), 0, 0, 0, 1])
        return real

    try:
        real = start()
    except TimeoutError as error:
        warnings.warn(f"{error} It was started once more.", stacklevel=1)
        real = start()
    with real:
        yield real


@pytest.fixture(scope="session")
def call(windows):
    """Calls a worksheet function. An answer over COM must also be the one that Linux gives."""

    def call(name, *arguments, as_range_objects=False):
        if not as_range_objects:
            arguments = [each.value if isinstance(each, com.Range) else each for each in arguments]
        request = ("xlpension.udfs", name, com.with_omitted(name, arguments))
        answer = windows.call_udf(*request)
        if isinstance(windows, wine.Wine):
            assert answer == com.to_the_last_digits(com.StandInWindows().call_udf(*request))
        return answer

    return call


@pytest.fixture
def excel(add_in, windows, tmp_path, monkeypatch):
    """An Excel with the add-in. Whatever happens, no copy of the salaries is left, and its alerts are on."""
    temporary, usual = tmp_path / "temp", windows.environ("TEMP")
    temporary.mkdir()
    monkeypatch.setenv("APPDATA", str(tmp_path / "roaming"))
    windows.set_environ("TEMP", windows.path(temporary))
    yield (excel := Excel(add_in, windows))
    windows.set_environ("TEMP", usual)
    assert not list(temporary.glob("*"))
    assert excel.application.display_alerts
