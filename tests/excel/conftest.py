import pytest

from xlpension._excel.macro_files import write_add_in, write_macro_workbook
from xlpension._templates import decision


@pytest.fixture(scope="session")
def add_in(tmp_path_factory):
    path = tmp_path_factory.mktemp("add-in") / "xlpension.xlam"
    with path.open("wb") as stream:
        write_add_in(stream)
    return path


@pytest.fixture(scope="session")
def macro_workbook(tmp_path_factory):
    path = tmp_path_factory.mktemp("macros") / "member-decision.xlsm"
    with path.open("wb") as stream:
        write_macro_workbook(decision.TITLE, decision.fill, stream)
    return path
