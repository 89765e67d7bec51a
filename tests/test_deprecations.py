"""A deprecated call in our own code fails the tests, whatever filter stands around it."""

import subprocess
import sys
import warnings
from contextlib import nullcontext

import pytest
from numpy.exceptions import VisibleDeprecationWarning

from tests import cases


def call_a_deprecated_function_from(module, kind=DeprecationWarning):
    def deprecated():
        warnings.warn("It is going away.", kind, stacklevel=2)

    exec("deprecated()", {"__name__": module, "deprecated": deprecated})


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", [DeprecationWarning, FutureWarning, VisibleDeprecationWarning])
@pytest.mark.parametrize("around", [nullcontext, lambda: warnings.catch_warnings(action="ignore")])
def test_a_deprecation_in_the_package_is_an_error(kind, around):
    with around(), pytest.raises(kind):
        call_a_deprecated_function_from("xlpension._top_ups.model.anniversaries", kind)


def test_it_is_an_error_while_another_warning_is_expected():
    with pytest.warns(UserWarning, match="A doubt"):  # noqa: PT031
        warnings.warn("A doubt.", stacklevel=1)
        with pytest.raises(DeprecationWarning):
            call_a_deprecated_function_from("xlpension")


def test_a_deprecation_within_a_library_is_only_a_warning():
    with pytest.warns(DeprecationWarning, match="going away"):
        call_a_deprecated_function_from("openpyxl.reader")


@pytest.mark.parametrize("importer", ["conftest.py", "test_nothing.py"])
def test_a_deprecation_on_import_stops_the_run(importer, tmp_path):
    (tmp_path / "test_nothing.py").write_text("def test_nothing(): pass\n")
    with (tmp_path / importer).open("a") as file:
        file.write("import warnings\n")
        file.write("warnings.warn_explicit('Going.', DeprecationWarning, 'a.py', 1, 'xlpension.a')\n")
    settings = ["-c", cases.ROOT / "pyproject.toml", "--confcutdir", tmp_path, "-p", "no:cacheprovider"]
    command = [sys.executable, "-m", "pytest", *settings, "-n0", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode != 0
    assert "E   DeprecationWarning: Going." in done.stdout + done.stderr
