import pytest

from tests.top_ups.inputs.payroll import Payroll


@pytest.fixture(params=["m.csv", "m.xlsx"])
def payroll(request, tmp_path):
    return Payroll(tmp_path / request.param)
