"""The docstrings' examples, the shipped files and the package's layers stay as described."""

import ast
import doctest
import re
import zipfile
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from scripts import refresh
from tests.cases import EXAMPLE, ROOT
from tests.pdf import reading as pdf
from tests.sheets.reading import formulas, stored

STALE = "Run python -m scripts.refresh"
STORED_NUMBER = re.compile(rb"<v>(-?\d+(?:\.\d+)?(?:e[-+]\d+)?)</v>")


@pytest.mark.parametrize(
    "module",
    [
        "_top_ups.api",
        "_top_ups.api.compare",
        "_top_ups.api.formulas",
        "_life.api",
        "_airtime.api",
        "_success.api",
        "_designs.api",
    ],
)
def test_docstring_examples(module):
    failed, tried = doctest.testmod(import_module(f"xlpension.{module}"))
    assert failed == 0 < tried


def contents(path):
    """What a workbook holds, in two parts: everything that must match exactly, and the stored numbers."""
    book = stored(path)
    exact = {name: defined.value for name, defined in book.defined_names.items()}
    exact["number formats"] = book.number_formats
    numbers = []
    with zipfile.ZipFile(path) as package:
        exact["all parts"] = sorted(package.namelist())
        for sheet in book:
            _, cells = package.read(sheet.part).split(b"<sheetData>")
            # The pieces take turns: XML, a number, XML, and so on.
            pieces = STORED_NUMBER.split(cells.partition(b"</sheetData>")[0])
            exact["sheet", sheet.title] = pieces[::2]
            numbers += map(float, pieces[1::2])
    return exact, numbers


@pytest.mark.parametrize("name", refresh.WRITERS)
def test_shipped_workbooks_are_current(name, tmp_path):
    with (tmp_path / name).open("wb") as stream:
        refresh.WRITERS[name](stream)
    made, made_numbers = contents(tmp_path / name)
    shipped, shipped_numbers = contents(refresh.WORKBOOKS / name)
    # The last digits of a power or a fitted curve differ between machines.
    is_current = made == shipped and np.allclose(made_numbers, shipped_numbers, rtol=1e-10, atol=1e-9)
    assert is_current, STALE


def text_without_dates(document):
    return re.sub(r"\d+ \w+ 20\d\d", "", pdf.text(document))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_example_documents_are_current(tmp_path):
    for made in refresh.write_documents(tmp_path):
        shipped = refresh.DOCS / made.name
        assert text_without_dates(made) == text_without_dates(shipped), f"{STALE} --documents"


def test_the_example_is_made_up_and_follows_its_rule():
    title, _, _, _, *members = formulas(EXAMPLE)["Members"].values
    assert "Made-up" in title[0]
    assert len(members) == 250
    for _, name, _, salary, transfer, service, years, *_ in members:
        assert name.startswith("Made-up")
        assert transfer == round(0.1834 * salary * (service - years - 1) * 0.983**years) > 0


def modules_named(node):
    """The modules that a statement imports, if it is an import."""
    if isinstance(node, ast.ImportFrom):
        return [node.module]
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    return []


@pytest.mark.parametrize(
    "package",
    [
        "_actuarial",
        "_top_ups/model",
        "_top_ups/studies",
        "_success/model",
        "_airtime/model",
        "_designs/model",
    ],
)
def test_the_model_knows_nothing_of_files_or_excel(package):
    imported = set()
    for path in (ROOT / "xlpension" / package).glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            imported.update(name.removeprefix("xlpension.").partition(".")[0] for name in modules_named(node))
    assert "numpy" in imported
    assert not imported & {"openpyxl", "xlwings", "click", "pathlib", "_inputs", "_sheets", "_excel", "_runs"}


def test_the_formatter_is_never_switched_off():
    folders = ("xlpension", "tests", "scripts", "benchmarks")
    sources = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    switch = re.compile(r"#\s*(fmt|yapf):")
    assert Path(__file__) in sources
    assert [path for path in sources if switch.search(path.read_text(encoding="utf-8"))] == []
