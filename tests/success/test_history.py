"""Histories of returns, as publishers lay them out."""

import json

import pytest
from click.testing import CliRunner

from tests import cases
from xlpension import InputError, simulate
from xlpension._cli import commands
from xlpension.udfs import MC_SUCCESS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
BASIS = {"paths": 10, "strategy": "aggressive", "career_years": 2, "salary_growth": 0}
RETURNS = (0.3, -0.2, 0.1, 0.05, -0.1, 0.25)
# With 10% in every year, two payments of 2,400 come to this on every path.
FUND = 2400 * 1.1 + 2400 * 1.1**2
SHEET = [
    ["Made-up returns"],
    [None, "Yearly returns", None, "Value of 100"],
    ["Year", "Index (with dividends)", "Bills", "Shares", "Bills"],
    *([2000 + year, 0.1, 0.02, 110 * 1.1**year, 102 * 1.02**year] for year in range(6)),
    [],
    ["Averages"],
    ["2000-2005", 0.1, 0.02],
]
STOCKS = {"Stocks": "index with dividends"}


def history(odd, scale=1):
    return [
        ["Year", "Stocks"],
        *([year, rate * scale] for year, rate in enumerate(RETURNS, 1990)),
        [1996, odd],
    ]


def mean_fund(summary):
    rates = summary["strategies"]["aggressive"]["rates"]
    return next(row["mean"] for row in rates if row["contribution_rate"] == 0.1)


def run(*arguments):
    settings = [f"--set={name}={value}" for name, value in BASIS.items()]
    return CliRunner().invoke(commands, ["simulate", "--json", *settings, *map(str, arguments)])


@pytest.fixture
def book(tmp_path):
    return cases.save_xlsx(tmp_path / "r.xlsx", Assumptions=[["seed", 1]], **{"By year": SHEET})


@pytest.mark.parametrize(
    "code", [-99.99, "-99,99", "-99.99%", -0.9999, -0.99989998, -999, "-999%", -99, -99.9, -9999, 999.99]
)
def test_a_missing_value_code_is_refused_with_no_advice_to_make_it_a_percentage(code):
    with pytest.raises(InputError, match=r"row 8, column B: .* is a missing-value code") as refusal:
        simulate(BASIS, history=history(code))
    assert "percentage" not in str(refusal.value)
    assert "missing-value code" in MC_SUCCESS(0.1, "aggressive", None, None, None, history(code))


def test_among_plain_percentages_only_the_code_is_called_one():
    with pytest.raises(InputError, match="missing-value code") as refusal:
        simulate(BASIS, history=history(-99.99, 100))
    assert len(refusal.value.problems) == 1
    with pytest.raises(InputError, match=r"Write -9\.99%"):
        simulate(BASIS, history=history(-9.99, 100))


@pytest.mark.parametrize("loss", [-0.9, -0.0999, -0.985, -1, 0.99])
def test_a_true_return_is_no_code(loss):
    assert simulate(BASIS, history=history(loss)).summary()["assumptions"]["return_model"] == "history"


def test_the_sheet_and_columns_are_chosen_in_python(book):
    for columns in (STOCKS, {"equities": "B", "Government bonds": "C"}):
        chosen = simulate(BASIS, history=book, sheet="by year", columns=columns)
        assert mean_fund(chosen.summary()) == pytest.approx(FUND)


def test_each_refusal_on_the_command_line_tells_the_next_step(book):
    assert "choose with --sheet from 'Assumptions', 'By year'" in run("--history", book).stderr
    refusal = run("--history", book, "--sheet", "By year").stderr
    assert "column D ('Shares'), column E ('Bills') look like running values" in refusal
    assert '--column "Stocks=HEADING"' in refusal
    for flag in ("--history", "--assumptions"):
        done = run(flag, book, "--sheet", "By year", "--column", "Stocks=Index (with dividends)")
        assert mean_fund(json.loads(done.stdout)) == pytest.approx(FUND)
        assert "sheet 'By year': read Stocks from column B, row 4 to row 9" in done.stderr


def test_years_under_another_heading(tmp_path):
    rows = [["Jahr", "Aktien", "Wert"], *([2000 + year, "0,1", 500] for year in range(6))]
    path = cases.save_csv(tmp_path / "r.csv", rows, delimiter=";")
    chosen = simulate(BASIS, history=path, columns={"year": "Jahr", "Stocks": "Aktien"})
    assert mean_fund(chosen.summary()) == pytest.approx(FUND)


def test_in_cells_the_refusal_says_what_range_to_give():
    cells = [[*row, *[None] * (5 - len(row))] for row in SHEET]
    assert "linked to spare cells" in MC_SUCCESS(0.1, "aggressive", None, None, None, cells)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (
            {"history": SHEET, "columns": {"Stocks": "Gold"}},
            "no heading reads 'Gold'. The headings are 'Year'",
        ),
        ({"history": SHEET, "columns": {"Stocks": "Bills"}}, "Choose by its letter instead: C or E"),
        ({"history": SHEET, "columns": {"Stocks": "Shares"}}, "running values"),
        ({"history": SHEET, "columns": {"Stocks": "B", "Gold": "B"}}, "column B is chosen twice"),
        ({"history": SHEET, "columns": {"Stocks": "B", "Shares": "C"}}, "a name of its own"),
        ({"history": SHEET, "columns": ["B"]}, "give each asset's name with its heading"),
        ({"history": SHEET, "sheet": "Mine"}, "It is not a workbook"),
        ({"history": [*history(0.1), ["1997*", 0.1]]}, "row 9, column A: '1997.' is not a number"),
        ({"history": [*history(0.1), [None, 0.1]]}, "row 9, column A: there is no value"),
        ({"columns": STOCKS}, "columns= is for a history of returns"),
        ({"sheet": "Mine"}, "sheet= is for a history of returns"),
    ],
)
def test_bad_choices(given, message):
    with pytest.raises(InputError, match=message):
        simulate(BASIS, **given)
