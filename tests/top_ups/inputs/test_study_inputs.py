"""The user's own scenarios, tax table and offers."""

import numpy as np
import pytest

from tests import cases
from tests.top_ups import plain
from xlpension import InputError, allocate
from xlpension._inputs.tables.tax_tables import default_tax_table

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
FIGURES = [member[1:] for member in cases.MEMBERS]
SCENARIOS = [
    ["Our basis"],
    ["Name", "Unit", "Value", "Slump", "Notes", "low", "Paper's high"],
    ["basis", None, "standard", None, "as agreed", None, "high"],
    ["target", "rate", 0.9, 0.9],
    ["salary_growth", "rate", 0.12, "10%", "since 2020", 0.14],
    ["payout_years", "years", 19, 25],
]
BANDS = [(0, 0), (50_000, 0.205), (200_000, 0.5)]


def with_sheets(tmp_path, **sheets):
    return cases.save_xlsx(tmp_path / "m.xlsx", Members=cases.table(), **sheets)


def own_scenarios(result):
    return {name: case.cost for name, case in list(result.scenarios().items())[7:]}


def test_extra_columns_are_scenarios_over_the_runs_assumptions(tmp_path):
    base = {"salary_growth": 0.12, "payout_years": 19, "lead_years": 2}
    changes = {
        "Slump": {"salary_growth": 0.1, "payout_years": 25},
        "low (yours)": {"salary_growth": 0.14},
        "Paper's high": {"personal_return": 0.16, "fund_return": 0.2},
    }
    with pytest.warns(UserWarning, match="high is only the starting point"):
        result = allocate(with_sheets(tmp_path, Assumptions=SCENARIOS), assumptions={"lead_years": 2})
    assert result.total_top_up == pytest.approx(plain.cost(FIGURES, 0.9, **base))
    assert own_scenarios(result) == pytest.approx(
        {name: plain.cost(FIGURES, 0.9, **base | each) for name, each in changes.items()}
    )


def test_scenarios_in_a_csv_with_a_base_column(tmp_path):
    path = cases.save_csv(tmp_path / "a.csv", [["Assumption", "Base", "Long"], ["payout_years", 21, 30]])
    result = allocate(cases.columns(), assumptions=path)
    assert own_scenarios(result) == pytest.approx({"Long": plain.cost(FIGURES, payout_years=30)})
    cases.save_csv(path, [["Name", "Value", "Long"], ["payout_years", 21, 5, 30]])
    with pytest.raises(InputError, match="a comma has split"):
        allocate(cases.columns(), assumptions=path)


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        ([["Name", "Value", "Bad"], ["fund_return", 0.18, 17]], r"row 2, column C \(fund_return\).*17%"),
        ([["Name", "Value", "Bad"], ["fund_return", 0.18, "#N/A"]], "row 2, column C.*shows the error"),
        ([["Name", "Value", "A", "a"], ["fund_return", 0.18, 0.1, 0.2]], "two scenarios are named"),
        ([["Name", "Value", "More"], ["budget", 5, 6]], "the budget is not an assumption"),
        ([["Assumption", "Low", "High"], ["fund_return", 0.1, 0.2]], "head the column to use Value"),
    ],
)
def test_a_bad_scenario_is_refused(tmp_path, rows, problem):
    with pytest.raises(InputError, match=problem):
        allocate(with_sheets(tmp_path, Assumptions=rows))


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ([["fund_return", 0.18, 0.15]], "column C was not read"),
        ([["Name", "Value", "Slump"], ["fund_return", 0.18, "fifteen"]], "'Slump' holds words"),
    ],
)
def test_a_column_that_is_not_read_gets_a_warning(tmp_path, rows, warning):
    with pytest.warns(UserWarning, match=warning):
        assert own_scenarios(allocate(with_sheets(tmp_path, Assumptions=rows))) == {}


def test_the_shipped_table_gives_the_reported_tax_at_100_000():
    assert default_tax_table().tax(np.array([0, 100_000.0])) == pytest.approx([0, 34_200])


def test_a_tax_table_from_a_sheet_a_file_or_python(tmp_path):
    sheet = [["Income tax"], ["Rate (%)", "Income from"], *(band[::-1] for band in BANDS)]
    typed = [["From", "Rate"], ["0", "0%"], ["R 50 000", "20,5%"], [], ["200.000,00", "50 %"]]
    results = [
        allocate(with_sheets(tmp_path, **{"Tax table": sheet})),
        allocate(with_sheets(tmp_path, **{"Tax table": [(0, 0.9)]}), tax_table=dict(BANDS)),
        allocate(cases.columns(), tax_table=cases.save_csv(tmp_path / "t.csv", typed, delimiter=";")),
        allocate(cases.columns(), tax_table=cases.save_xlsx(tmp_path / "t.xlsx", Any=BANDS)),
    ]
    expected = [
        plain.future_rates(salary, service, years, BANDS)[1] for salary, _, service, years, *_ in FIGURES
    ]
    for result in results:
        assert result.tax_methods()["future"].lump_sum_tax_rate == pytest.approx(expected)
        assert result.top_up.tolist() == cases.AT_100


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        ([(0, 0.1), (500, 0.2), (400, 0.3)], "row 3, column A: the bands are out of order"),
        ([(15_000, 0.17), (20_000, 0.19)], "the first band must start at 0"),
        ([("Up to", "Rate"), (15_000, 0.17)], "needs the headings From and Rate"),
        ([("From (monthly)", "Rate"), (0, 0.17)], "needs the headings From and Rate"),
        ([("From", "Rate"), (0, 17)], "row 2, column B.*17%"),
        ([("From", "Rate"), (0, None)], "row 2, column B"),
        ([("From", "Rate"), (0, 0.1), (15, 0, 0.2)], "row 3: a comma has split"),
        ([("From", "Rate")], "the first band must start at 0"),
    ],
)
def test_a_bad_tax_table_is_refused(tmp_path, rows, problem):
    with pytest.raises(InputError, match=problem):
        allocate(cases.columns(), tax_table=cases.save_csv(tmp_path / "t.csv", rows))


def test_a_tax_table_on_a_sheet_of_another_name_gets_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="Only a sheet named Tax table"):
        allocate(with_sheets(tmp_path, Tax=[("From", "Rate"), *BANDS]))


def test_offers_change_no_top_up_and_a_blank_one_is_nothing():
    with pytest.warns(UserWarning, match="position 1: offered_top_up is blank"):
        result = allocate(cases.columns() | {"Top-up offered": ["R 1 000,50", None, *[0] * 6]})
    assert (result.top_up.tolist(), result.other_ways()["offered"].cost) == (cases.AT_100, 1000.5)
    assert "offered" not in allocate(cases.columns() | {"offered_top_up": [None] * 8}).other_ways()
    with pytest.raises(InputError, match="offered_top_up"):
        allocate(cases.columns() | {"offered_top_up": [-1] * 8})
