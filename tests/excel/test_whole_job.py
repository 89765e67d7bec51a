"""TOP_UP_TABLE, TOP_UP_SUMMARY and TOP_UP_STUDY, on ranges as COM carries them."""

import csv
import io
from datetime import datetime
from decimal import Decimal

import numpy as np
import pytest

import xlpension
from tests import cases
from tests.excel import own_tables as own
from tests.excel.com import DIV_0, NA, Range
from tests.top_ups import plain, plain_life, two_members
from tests.top_ups.two_members import ON, ROWS
from xlpension import udfs
from xlpension._base.errors import Findings
from xlpension._inputs.cells import Grid
from xlpension._inputs.lists.matcher import HeadingMatcher
from xlpension._runs.result_columns import Figures, column_cells, write_csv
from xlpension._top_ups.functions import range_runs
from xlpension._top_ups.inputs.member_headings import MEMBERS
from xlpension._top_ups.inputs.member_results import without_results
from xlpension._top_ups.inputs.table_kinds import named_sheets

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SETTINGS = [list(setting) for setting in ON.items()]
FIGURES = [row[1:] for row in cases.MEMBERS]


def top_ups(table):
    assert isinstance(table, list), table
    return cases.columns(table)["top_up"]


def said(summary, name):
    """Each whole, though a long one takes several rows."""
    texts = []
    for label, value in summary:
        if label == name:
            texts.append(value)
        elif label == f"{name} (continued)":
            texts[-1] += f" {value}"
    return texts


def test_a_range_is_read_as_a_sheet_is(call):
    rows = [
        ["Made-up members", *[None] * 6],
        [*ROWS[0], None],
        [123.0, Decimal(600_000), 2e6, datetime(1975, 3, 1), datetime(2002, 3, 1), "F", None],
        [None] * 7,
        ["00123x", "R 420 000", 5e5, 31_837.0, "1 March 2015", "male", None],
        *[[None] * 7] * 3,
    ]
    settings = [
        ["Notes", "Name", "Value"],
        ["Ours", "basis", "za-2027"],
        [None, "transfer_date", datetime(2027, 3, 1)],
    ]
    table = call("TOP_UP_TABLE", Range(rows), Range(settings))
    assert cases.columns(table)["member_id"] == ["123", "00123x"]
    assert top_ups(table) == [2_474_161.10, 689_664.12]
    summary = call("TOP_UP_SUMMARY", Range(rows), Range(settings))
    assert summary[:3] == [["members", 2], ["level", 1], ["total_top_up", 3_163_825.22]]
    # A range does not say whether its workbook counts from 1904.
    assert ["four years early" in warning for warning in said(summary, "warning")] == [True, False]


def test_the_assumptions_may_be_a_basis_or_hold_the_terms(call):
    members = Range(cases.table())
    assert top_ups(call("TOP_UP_TABLE", members, as_range_objects=True)) == cases.AT_100
    assert top_ups(call("TOP_UP_TABLE", members, Range([["target", "90%"]]))) == cases.AT_90
    assert (
        top_ups(call("TOP_UP_TABLE", members, Range([["budget", 6e5], ["target", None]])))
        == cases.WITH_600_000
    )
    high = [plain.top_up(*member, personal_return=0.16, fund_return=0.2) for member in FIGURES]
    assert top_ups(call("TOP_UP_TABLE", members, "high")) == pytest.approx(high, abs=0.005)


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ((own.LIVES,), lambda: two_members.top_ups(own.WITH_LIVES)),
        ((own.EXITS, own.TAXES), lambda: two_members.top_ups(own.WITH_TAXES)),
        ((own.SCALE, None, own.PERIODS), lambda: own.plain_top_ups(own.PERIODS, own.SCALE)),
        ((own.IMPROVEMENT,), lambda: own.plain_top_ups(mortality_improvement=0.01)),
    ],
    ids=["mortality", "tax", "scale and benefits", "improvement"],
)
def test_each_table_gives_the_plain_top_ups(tables, expected):
    assert top_ups(udfs.TOP_UP_TABLE(ROWS, SETTINGS, *tables)) == pytest.approx(expected(), abs=0.0051)


def test_seven_tables_in_any_order_give_the_workbooks_csv_and_json(call, tmp_path):
    tables = {
        "Exits": own.EXITS,
        "Improvement": own.IMPROVEMENT,
        "Bands": own.BANDS,
        "Mortality": own.LIVES,
        "Benefits": own.PERIODS,
        "Tax table": own.TAXES,
        "Salary scale": own.SCALE,
    }
    settings = [*SETTINGS, ["pay_as", "age bands"], ["confidence", 0.8], ["transfer_basis", "accrued"]]
    result = xlpension.allocate(
        cases.save_xlsx(tmp_path / "m.xlsx", Members=ROWS, Assumptions=settings, **tables)
    )
    result.write_csv(tmp_path / "m.csv")
    headings, *rows = csv.reader((tmp_path / "m.csv").read_text().splitlines())
    padded = [Range([[*row, None] for row in [*table, [None] * len(table[0])]]) for table in tables.values()]
    table = call("TOP_UP_TABLE", Range(ROWS), Range(settings), *padded)
    assert table == [
        headings,
        *([cell if cell[0].isalpha() else float(cell) for cell in row] for row in rows),
    ]
    summary, json = dict(call("TOP_UP_SUMMARY", Range(ROWS), Range(settings), *padded)), result.summary()
    assert summary["total_top_up"] == json["total_top_up"]
    assert summary["bands.2.cost"] == json["bands"][1]["cost"]
    assert summary["employer.saving"] == json["employer"]["saving"]
    assert {name.partition(".")[0] for name in summary} >= {name for name in json if json[name] != []}
    # Every heading that results can have is known, so that none is taken for a member's.
    grid = Grid("m.xlsx", table, "Results")
    assert not any(map(any, without_results(grid, HeadingMatcher(MEMBERS, {})).rows))


def test_cells_round_as_the_csv_does():
    values = np.array(
        [0.005, 1.005, 2.675, 0.125, -1.115, 1e15 + 0.25, np.nan, *np.arange(2000) / 200 + 0.005]
    )
    write_csv({"a": Figures(values, 2)}, stream := io.BytesIO())
    lines = stream.getvalue().decode().splitlines()[1:]
    assert lines[:2] == ["0.01", "1.00"]
    assert column_cells(Figures(values, 2)) == [line and float(line) for line in lines]


@pytest.mark.parametrize(
    ("headings", "kind"),
    [
        ("tax_rules, Kind, From, Rate, Amount", "Tax table"),
        ("From, Rate", "Tax table"),
        ("Age, sult, kenya-female, kenya-male, uk-female, uk-male, own-female, own-male", "Mortality"),
        ("Age, lx, dx, qx", "Mortality"),
        ("Age, lx, wx, ix, dx, rx", "Exits"),
        ("From, To, Accrual rate, Salary", "Benefits"),
        ("From age, Rate", "Bands"),
        ("Age, Rate, Own rate", "Bands"),
        ("Age, Improvement", "Improvement"),
        ("Age, 2027, 2028", "Improvement"),
        ("Age, Scale, Notes", "Salary scale"),
    ],
)
def test_a_table_is_known_by_its_headings(headings, kind):
    rows = [["Made up"], headings.split(", "), [1] * len(headings.split(", "))]
    assert [grid.sheet for grid in named_sheets([Grid("table1", rows)], Findings())] == [kind]


def test_headings_that_suit_several_tables_are_settled_by_a_title_or_by_the_other_tables():
    rates = [["Age", "Rate"], *([age, 0.01] for age in range(20, 131))]
    assert "suit the tables Mortality and Improvement and Bands" in udfs.TOP_UP_TABLE(ROWS, SETTINGS, rates)
    titled = udfs.TOP_UP_TABLE(ROWS, SETTINGS, [["Improvement", None], *rates])
    assert top_ups(titled) == pytest.approx(own.plain_top_ups(mortality_improvement=0.01), abs=0.0051)
    by_the_others = udfs.TOP_UP_TABLE(ROWS, SETTINGS, rates, own.LIVES, own.BANDS[:1])
    assert by_the_others == udfs.TOP_UP_TABLE(ROWS, SETTINGS, own.IMPROVEMENT, own.LIVES) != titled


def test_improvement_in_percent_is_not_taken_for_a_life_table():
    rates = [own.IMPROVEMENT[0], *([age, 0.8, 0.9] for age in range(20, 131))]
    assert "suit the tables Mortality and Improvement." in udfs.TOP_UP_TABLE(ROWS, SETTINGS, rates)


def test_a_table_with_only_headings_or_with_no_effect_is_passed_over_and_said():
    empty = [
        table[:1] for table in (own.TAXES, own.PERIODS, own.BANDS, own.EXITS, own.SCALE, own.IMPROVEMENT)
    ]
    assert top_ups(udfs.TOP_UP_TABLE(cases.table(), None, own.LIVES, *empty)) == cases.AT_100
    summary = udfs.TOP_UP_SUMMARY(cases.table(), None, own.LIVES, *empty)
    assert sum("has no rows" in note for note in said(summary, "note")) == 6
    (warning,) = said(summary, "warning")
    assert warning.startswith("table1 range (Mortality) changes no top-up, since pension_term is fixed")


def with_cell(row, column, cell):
    rows = cases.table()
    rows[row][column] = cell
    return Range(rows)


@pytest.mark.parametrize(
    ("arguments", "start"),
    [
        ([with_cell(3, 1, "lots")], "#VALUE! members range, row 4, column 2 (salary): 'lots'"),
        ([with_cell(8, 2, NA)], "#N/A members range, row 9, column 3 (transfer_value): the cell shows"),
        ([with_cell(1, 5, DIV_0)], "#DIV/0! members range, row 2, column 6"),
        ([with_cell(2, 0, "x" * 256)], "#VALUE! members range, row 3, column 1 (member_id): a formula can"),
        (
            [with_cell(0, 1, "Money")],
            "#VALUE! members range, row 1: there is no salary column. Add one, or head",
        ),
        ([Range(cases.table()[:1])], "#VALUE! members range: there are no members"),
        ([Range([[None]])], "#VALUE! members range: it is empty"),
        (["members.csv"], "#VALUE! members: 'members.csv' is one cell"),
        ([NA], "#N/A members: the cell shows"),
        ([Range(ROWS), NA], "#N/A assumptions range"),
        ([Range(ROWS), "za-2072"], "#VALUE! assumptions range, row 1, column 2 (basis): 'za-2072' is not a"),
        ([Range(ROWS), Range.column(["za-2027", 0.9])], "#VALUE! assumptions: give a basis's name"),
        ([Range(ROWS), Range(SETTINGS), Range([[1, 2], [3, 4]])], "#VALUE! table1 range: it starts with '1'"),
        ([Range(ROWS), Range([["za-2027", None], SETTINGS[1]])], "#VALUE! assumptions range, row 1: a basis"),
        ([Range(ROWS), Range(SETTINGS), NA], "#N/A table1 range: the cell shows"),
        ([Range(ROWS), Range(SETTINGS), *[Range(own.SCALE)] * 2], "#VALUE! table2 range: it holds the table"),
    ],
    ids=lambda value: value[:45] if isinstance(value, str) else "",
)
def test_a_fault_is_an_error_that_names_its_place(call, arguments, start):
    assert call("TOP_UP_TABLE", *arguments).startswith(start)


def test_the_summary_and_the_studies_are_refused_with_the_table():
    rows = with_cell(3, 1, "lots").rows
    assert udfs.TOP_UP_SUMMARY(rows) == udfs.TOP_UP_STUDY("winners", rows) == udfs.TOP_UP_TABLE(rows)


def test_the_summary_names_every_row_that_is_left_out_or_queried():
    statuses = ["Resigned"] * 12 + ["Z9"] * 12
    rows = [
        [*cases.HEADINGS, "Status"],
        *([f"Member {number:012}", *FIGURES[number % 8], status] for number, status in enumerate(statuses)),
    ]
    summary = udfs.TOP_UP_SUMMARY(rows)
    assert dict(summary).items() >= {"members": 12, "left_out": 12, "queries": 1}.items()
    assert said(summary, "row left out")[-1] == "row 13 (Member 000000000011): Leavers, by 'Status'."
    assert said(summary, "row queried")[-1] == "row 25 (Member 000000000023): the status is not understood."
    assert len(said(summary, "row left out")) == len(said(summary, "row queried")) == 12
    # Excel fails a whole array for one longer text.
    assert max(len(str(value)) for _, value in summary) <= 255 < len(leavers := said(summary, "warning")[0])
    assert leavers.endswith("To take every row, set include_leavers=yes.")
    assert udfs.TOP_UP_SUMMARY(rows, [["strict", True]]).startswith("#VALUE! Query on members range")


def test_formulas_on_the_same_cells_share_one_run(monkeypatch):
    runs, run_job = [], range_runs.run_job
    range_runs._runs.clear()
    monkeypatch.setattr(
        range_runs, "run_job", lambda *arguments: runs.append(arguments) or run_job(*arguments)
    )
    udfs.TOP_UP_TABLE(cases.table(), [["target", 1]])[1][3] = "spoilt"
    udfs.TOP_UP_SUMMARY(cases.table(), [["target", 1]])
    udfs.TOP_UP_STUDY("targets", cases.table(), [["target", 1]])
    assert (top_ups(udfs.TOP_UP_TABLE(cases.table(), [["target", 1]])), len(runs)) == (cases.AT_100, 1)
    for _ in range(2):
        assert udfs.TOP_UP_TABLE(cases.table(), [["target", True]]).startswith("#VALUE! assumptions range")
    assert len(runs) == 2
    for budget in range(9):
        udfs.TOP_UP_TABLE(cases.table(), [["budget", budget]])
    assert len(range_runs._runs) == 4


@pytest.mark.parametrize(
    ("study", "function"),
    [
        ("sensitivity", udfs.SENSITIVITY_TABLE),
        ("scenarios", udfs.SCENARIO_TABLE),
        ("Tax methods", udfs.TAX_METHOD_TABLE),
        ("sharing", udfs.SHARING_TABLE),
        ("targets", lambda *columns, **_: udfs.TARGET_TABLE(*columns)),
        ("funding grid", lambda *columns, **_: udfs.FUNDING_GRID(*columns[:4], columns[5])),
    ],
)
def test_a_study_of_a_range_is_that_of_its_columns(study, function):
    columns = [[[figure] for figure in column] for column in zip(*FIGURES, strict=True)]
    table = udfs.TOP_UP_STUDY(study, cases.table(), [["budget", 6e5]])
    assert isinstance(table, list)
    assert table == function(*columns, budget=6e5)


def test_the_other_studies(call):
    def study(name, members=ROWS, settings=SETTINGS, *tables):
        return call("TOP_UP_STUDY", name, *map(Range, (members, settings, *tables)))

    fair = two_members.top_ups()
    assert study("funding")[2] == ["E1", pytest.approx(2e6 / (2e6 + fair[0]))]
    assert dict(study("employer"))["lump_sums"] == pytest.approx(sum(fair), abs=0.01)
    assert study("winners")[1][:4] == ["All members", "Staying", 2, pytest.approx(1)]
    one = [cases.HEADINGS[:5], ["A", *plain_life.MEMBER]]
    at_90 = plain_life.CALLS["UCRIT_AT_CONFIDENCE"][1]
    assert study("confidence", one, [[None]])[-1] == [0.9, pytest.approx(at_90, abs=0.01)]
    own_column = [["Name", "Value", "Long lives"], ["payout_years", 21, 30]]
    long_lives = study("scenarios", cases.table(), own_column)[-1]
    assert (long_lives[0], long_lives[-1]) == (
        "Long lives",
        pytest.approx(plain.cost(FIGURES, payout_years=30)),
    )

    banded = ROWS, [*SETTINGS, ["pay_as", "age bands"]], own.BANDS
    first_year = pytest.approx((0.3 * 600_000 + 0.1 * 420_000) * 1.055)
    assert study("yearly cash", *banded)[2] == [1, 2, first_year, first_year]
    headings, as_run, *_ = study("schedules", *banded)
    assert (
        dict(zip(headings, as_run, strict=True)).items() >= {"Rate from 20": 0.1, "Rate from 45": 0.3}.items()
    )
    assert "not the age bands" in study("scenarios", *banded)[0][0]
    assert study("everything").startswith("#VALUE! study: 'everything' is not known. Use sensitivity,")
