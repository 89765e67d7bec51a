"""The built .xlsm and .xlam, as other programs read them."""

import re
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest
import xlwings
from openpyxl import load_workbook

from tests import cases
from tests.set_up.vba_host import macros
from tests.sheets.reading import named, stored
from xlpension import udfs
from xlpension._set_up.catalogue import FUNCTIONS

# The reserved words of VBA that someone might take for an argument's name.
_KEYWORDS = (
    "case currency date end error fix input len loop me mod name new next option rate step string to type"
)
both_files = pytest.mark.parametrize("file", ["add_in", "macro_workbook"])


@both_files
def test_oletools_finds_our_wrappers_and_the_installed_xlwings(file, request):
    found = macros(request.getfixturevalue(file))
    theirs = macros(Path(xlwings.__file__).with_name("quickstart_standalone.xlsm"))
    assert set(re.findall(r"^Public Function (\w+)", found["xlwings_udfs"], re.M)) == set(udfs.__all__)
    lines = zip(found["xlwings"].splitlines(), theirs["xlwings"].splitlines(), strict=True)
    changed = [ours.split()[0] for ours, original in lines if ours != original]
    assert changed == ["PYTHON_WIN", "PYTHON_WIN", "tail", "For"]
    assert f"xlwings64-{xlwings.__version__}.dll" in found["xlwings"]
    assert ("xlpension_ribbon" in found) == (file == "add_in")


@both_files
def test_no_public_name_is_declared_twice(file, request):
    """VBA would refuse to compile a call to one."""
    standard = [source for name, source in macros(request.getfixturevalue(file)).items() if name[:2] == "xl"]
    declared = r"^\s*(?:Public )?(?:Function|Sub) (\w+)"
    names = [name for source in standard for name in set(re.findall(declared, source.lower(), re.M | re.I))]
    assert "xlpy" in names
    assert len(names) == len(set(names))


def test_our_vba_is_within_the_languages_limits(add_in):
    ours = "".join(source for name, source in macros(add_in).items() if name.startswith("xlpension"))
    assert ours.isascii()
    assert max(map(len, ours.splitlines())) <= 1023
    assert not re.search(r"(.* _\r\n){25}", ours)
    for function in FUNCTIONS:
        # The function wizard refuses a longer text.
        assert all(
            0 < len(text) <= 255 for text in (function.help, *(kind.help for kind in function.kinds.values()))
        )
        assert len(",".join(function.kinds)) < 255
        assert not function.kinds.keys() & {function.name.lower(), *_KEYWORDS.split()}


def test_the_workbook_is_bound_to_this_python(macro_workbook):
    settings = dict(load_workbook(macro_workbook)["xlwings.conf"].values)
    assert (settings["Interpreter_Win"], settings["UDF Modules"]) == (sys.executable, "xlpension.udfs")
    assert b"sheet.macroEnabled.main" in zipfile.ZipFile(macro_workbook).read("[Content_Types].xml")


def test_each_ribbon_button_has_its_macro(add_in):
    package = zipfile.ZipFile(add_in)
    links = ElementTree.fromstring(package.read("_rels/.rels"))
    (ribbon,) = (link.get("Target") for link in links if link.get("Type").endswith("ui/extensibility"))
    elements = ElementTree.fromstring(package.read(ribbon)).iter()
    actions = {element.get("onAction") for element in elements} - {None}
    assert (
        actions == set(re.findall(r"Public Sub (\w+)\(control", macros(add_in)["xlpension_ribbon"])) != set()
    )
    assert b"addin.macroEnabled.main" in package.read("[Content_Types].xml")


def test_libreoffice_opens_both(add_in, macro_workbook, libreoffice):
    # LibreOffice does not recognise any .xlam by itself.
    opened = libreoffice(add_in, macro_workbook, read_as="Calc MS Excel 2007 VBA XML")
    opened_add_in, opened_workbook = map(stored, opened)
    assert opened_add_in["xlwings.conf"]["B1"].value == sys.executable
    assert named(opened_workbook, "top_up_needed").value == cases.AT_100[3]
