import multiprocessing
import os
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest
from hypothesis import settings

from tests.excel import com

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")

USUAL_PLACES = (
    "/Applications/LibreOffice.app/Contents/MacOS/soffice",
    r"C:\Program Files\LibreOffice\program\soffice.exe",
)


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
    profile = tmp_path_factory.mktemp("profile").as_uri()

    def resave(*paths, read_as=None, kind="xlsx"):
        folder = tmp_path_factory.mktemp("resaved")
        options = [f"-env:UserInstallation={profile}", "--headless", "--convert-to", kind, "--outdir"]
        if read_as:
            options.insert(0, f"--infilter={read_as}")
        subprocess.run([program, *options, folder, *paths], check=True, capture_output=True, timeout=300)
        return [folder / Path(path).with_suffix(f".{kind}").name for path in paths]

    return resave


@pytest.fixture(scope="session")
def on_windows():
    """Runs a function of tests/excel/com.py in the process where xlwings believes that it is on Windows."""
    if sys.platform == "win32":
        pytest.skip("The stand-ins cannot replace a real pywin32. On Windows, run xlpension excel check.")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), com.pretend_windows) as process:
        yield lambda function, *arguments: process.submit(function, *arguments).result(timeout=120)


@pytest.fixture(scope="session")
def call(on_windows):
    return lambda name, *arguments: on_windows(com.call_udf, "xlpension.udfs", name, arguments)
