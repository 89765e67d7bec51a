"""Run the tests under the page's own Pyodide and wheels, in Node. Any arguments go to pytest.

There, NumPy's default integer has 32 bits, and there are no threads. tests/pyodide/plugin.py says which tests
are left out, and why.
"""

import subprocess
import sys
import tempfile
import zipfile
from importlib.metadata import version
from pathlib import Path

from scripts.release import page_parts
from scripts.release.tools import ROOT, ReleaseError, require

# The tests import these, though the page has none of them. Each is taken in the version that is installed.
_FOR_THE_TESTS = ("click", "hypothesis", "pypdf", "pytest", "xlwings")
# These run if no path is named: the models behind the page, and as much of the readers as CI has time for.
_DEFAULT_PATHS = (
    "tests/actuarial",
    "tests/base",
    "tests/inputs",
    "tests/offers/test_elections.py",
    "tests/settlement/test_overpayments.py",
    "tests/settlement/test_payment_file.py",
    "tests/settlement/test_sequences.py",
    "tests/top_ups/inputs/test_member_files.py",
    "tests/top_ups/model",
)
_OPTIONS = (
    f"--override-ini=testpaths={' '.join(_DEFAULT_PATHS)}",
    "-p",
    "tests.pyodide.plugin",
    # The record of failures is left to the usual runs, which may be going on in the same checkout.
    "-p",
    "no:cacheprovider",
    # Pyodide cannot redirect a file descriptor, which pytest's usual capture and its fault handler both need.
    "--capture=sys",
    "-p",
    "no:faulthandler",
)
_START = """
import { loadPyodide } from "./pyodide.mjs";

// Node would otherwise print the line that failed, which is all of Pyodide.
process.on("uncaughtException", (error) => { console.error(error); process.exit(1); });
const [packages, checkout, ...options] = process.argv.slice(2);
const pyodide = await loadPyodide({ env: { PYTHONPATH: "/packages" } });
pyodide.mountNodeFS("/packages", packages);
pyodide.mountNodeFS("/checkout", checkout);
pyodide.FS.chdir("/checkout");
pyodide.pyimport("importlib").invalidate_caches();
process.exitCode = Number(pyodide.pyimport("pytest").main(pyodide.toPy(options)));
"""


def lay_out(folder: Path) -> None:
    """Put Pyodide in the folder, and unpack every wheel into its subfolder `packages`."""
    parts = page_parts.pinned()
    for name, content in parts.runtime.items():
        (folder / name).write_bytes(content)
    page_parts.download_wheels(folder / "wheels", *(f"{name}=={version(name)}" for name in _FOR_THE_TESTS))
    for wheel in (*(folder / "wheels").iterdir(), *parts.wheels):
        with zipfile.ZipFile(wheel) as archive:
            archive.extractall(folder / "packages")


def main() -> int:
    """Return pytest's exit status, which is not 0 if a test failed or none was found."""
    require("node")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        lay_out(folder)
        (folder / "start.mjs").write_text(_START, encoding="utf-8")
        command = ["node", folder / "start.mjs", folder / "packages", ROOT, *_OPTIONS, *sys.argv[1:]]
        return subprocess.run(command, check=False).returncode


if __name__ == "__main__":
    try:
        sys.exit(main())
    except ReleaseError as error:
        sys.exit(str(error))
