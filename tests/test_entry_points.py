"""What starting xlpension loads, and what it leaves alone."""

import json
import subprocess
import sys

import pytest

from tests import cases


def test_as_a_module_help_loads_no_scipy_xlwings_or_report():
    command = [sys.executable, "-X", "importtime", "-m", "xlpension", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=cases.ROOT)
    assert "allocate" in done.stdout
    assert "numpy" in done.stderr
    assert "scipy" not in done.stderr
    assert "xlwings" not in done.stderr
    assert "xlpension._sheets" not in done.stderr


def test_no_module_in_the_working_folder_is_imported(tmp_path):
    cases.save_strays(tmp_path, "click", "numpy", "csv")
    cases.save_csv(tmp_path / "members.csv")
    command = [sys.executable, "-m", "xlpension", "allocate", "members.csv", "--json"]
    assert json.loads(subprocess.check_output(command, cwd=tmp_path))["members"] == 8
    assert not list(tmp_path.glob("*.imported"))


@pytest.mark.parametrize("start", [("-m", "mine"), ("-c", "import mine")])
def test_another_program_that_imports_us_keeps_its_own_modules(tmp_path, start):
    cases.save_strays(tmp_path, "helper")
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/__init__.py").write_text("import xlpension, helper")
    (tmp_path / "mine/__main__.py").touch()
    subprocess.run([sys.executable, *start, "xlpension"], cwd=tmp_path, check=True)
    assert (tmp_path / "helper.imported").exists()


def test_the_command_line_starts_without_loading_xlwings():
    code = "import sys, xlpension._cli; print({'xlwings', 'pyopenvba', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
