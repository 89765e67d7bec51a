"""Where Typst has no wheel, all but the PDFs install and work."""

import sys
import tomllib

import pytest
from click.testing import CliRunner
from packaging.requirements import Requirement

import xlpension
from tests import cases
from tests.excel.com import StandInWindows
from tests.set_up.vba_host import Excel
from xlpension._cli import commands

REFUSAL = "No PDF can be made here"
PROJECT = tomllib.loads((cases.ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
(TYPST,) = (Requirement(line) for line in PROJECT["dependencies"] if line.startswith("typst"))


@pytest.fixture(autouse=True)
def _no_typst(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "typst", None)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("system", "machine", "has_wheel"),
    [
        ("win32", "AMD64", True),
        ("darwin", "arm64", True),
        ("darwin", "x86_64", True),
        ("linux", "x86_64", True),
        ("linux", "aarch64", True),
        ("emscripten", "wasm32", True),
        ("win32", "ARM64", False),
        ("win32", "x86", False),
        ("linux", "i686", False),
        ("linux", "riscv64", False),
        ("freebsd14", "amd64", False),
    ],
)
def test_pip_asks_for_typst_only_where_it_has_a_wheel(system, machine, has_wheel):
    """The wheels are those of typst 0.15.2 on PyPI."""
    assert TYPST.marker.evaluate({"sys_platform": system, "platform_machine": machine}) == has_wheel


def allocate(*arguments):
    return CliRunner().invoke(commands, ["allocate", *map(str, arguments)], catch_exceptions=False)


@pytest.mark.parametrize("pdf", [("--pack", "a.pdf"), ("--statements", "all", "--statement-format", "PDF")])
def test_the_command_refuses_before_it_reads_or_writes_anything(pdf, tmp_path):
    result = allocate("not-there.csv", "-o", "report.xlsx", "--queries", "queries.xlsx", *pdf)
    assert (result.exit_code, list(tmp_path.iterdir())) == (1, [])
    assert REFUSAL in result.stderr
    assert Requirement(result.stderr.split('"')[1]).specifier == TYPST.specifier


def test_the_report_and_the_excel_statements_need_no_typst(tmp_path):
    result = allocate(cases.save_csv(tmp_path / "members.csv"), "-o", "report.xlsx", "--statements", "all")
    assert (result.exit_code, len(list(tmp_path.rglob("*.xlsx")))) == (0, 1 + len(cases.MEMBERS))


def test_python_refuses_and_makes_no_folder(tmp_path):
    result = xlpension.allocate(cases.columns())
    with pytest.raises(xlpension.OutputError, match=REFUSAL):
        result.write_pack("pack.pdf")
    with pytest.raises(xlpension.OutputError, match=REFUSAL):
        result.write_statements("all", format="pdf")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("button", ["XlpensionMakePack", "XlpensionMakePdfStatements"])
def test_a_button_refuses_before_it_reads_the_members_and_leaves_no_copy(button, add_in, tmp_path):
    computer, unreadable = StandInWindows(), tmp_path / "members.xlsx"
    computer.set_environ("TEMP", computer.path(tmp_path))
    # It starts as a workbook does, so only reading it would show that it is damaged.
    unreadable.write_bytes(b"PK\x03\x04 and no more")
    (message,) = Excel(add_in, computer).press(button, unreadable, tmp_path / "pack.pdf")
    assert message.startswith(REFUSAL)
    assert list(tmp_path.iterdir()) == [unreadable]
