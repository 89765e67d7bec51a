import pytest

from tests.page.payroll import PAYROLL, ZA
from tests.page.visit import Visit


@pytest.fixture
def visit(tmp_path):
    return Visit(tmp_path / "page")


@pytest.fixture
def with_payroll(visit):
    """The tutorial's payroll on its basis, with one query open."""
    visit.load("members", PAYROLL)
    visit.set(**ZA)
    return visit
