"""The report on the steps between two runs."""

import hashlib
import re
import warnings
import zipfile

import pytest

import xlpension
from tests import cases
from tests.sheets.editing import bare_copy
from tests.sheets.reading import formula_cells, named, stored, texts
from tests.sheets.test_every_workbook import drawn_cells, errors_in  # noqa: F401
from tests.top_ups.runs import DATED, IN_YEARS, ZA, edited, only, saved

ODD = IN_YEARS | {"member_id": ["=1+1", *cases.IDS[1:]], "name": ["@SUM(1)", *"bcdefgh"]}
STAYERS = only(ODD, slice(1, None))
BUDGET = {"budget": 600_000}
PAIRS = {
    "target": ((IN_YEARS,), (only(IN_YEARS, slice(1, None)), {"target": 0.9})),
    "budget": ((IN_YEARS, BUDGET), (edited(IN_YEARS, salary=95_000), BUDGET | {"fund_return": 0.19})),
    "same": ((IN_YEARS,), (IN_YEARS,)),
    "basis": ((DATED, ZA), (DATED, ZA | {"basis": "uk-closure-2027", "budget": 1e6})),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("comparisons")
    for name, (old, new) in PAIRS.items():
        paths = saved(folder / f"{name}-old.xlsx", *old), saved(folder / f"{name}-new.xlsx", *new)
        with warnings.catch_warnings(action="ignore"):
            xlpension.compare(*paths).write_report(folder / f"{name}.xlsx")
    return folder


def chart_titles(path):
    with zipfile.ZipFile(path) as package:
        charts = [package.read(part).decode() for part in package.namelist() if "charts/chart" in part]
    return [re.search("<a:t>(.*?)</a:t>", chart)[1] for chart in charts]


def test_microsofts_validator_finds_no_error(errors_in, folder):  # noqa: F811
    assert errors_in(folder / "basis.xlsx") == []


def test_the_waterfall_floats_each_step_from_where_the_last_ended(folder):
    old, fewer, new = sum(cases.AT_100), sum(cases.AT_100[1:]), sum(cases.AT_90[1:])
    bars = [row[1:5] for row in stored(folder / "target.xlsx")["Chart data"].values][-4:]
    assert bars == [
        pytest.approx(figures)
        for figures in (
            (None, old, None, None),
            (fewer, None, None, old - fewer),
            (new, None, None, fewer - new),
            (None, new, None, None),
        )
    ]
    assert len([cell for cell in drawn_cells(folder / "target.xlsx") if cell.value is not None]) == 6
    assert chart_titles(folder / "target.xlsx") == [
        f"The total top-up fell by {old - new:,.2f}, from {old:,.2f} to {new:,.2f}. The largest step in it "
        "is from target level."
    ]


def test_a_budget_puts_the_level_first(folder):
    sheet = stored(folder / "budget.xlsx")["Steps"]
    headings = next(row for row in sheet.values if row[0] == "Cause, and what changed")
    assert (headings[1], sheet["A4"].value[:9]) == ("Step in the level", "The level")
    assert [title[:9] for title in chart_titles(folder / "budget.xlsx")] == ["The level"]
    assert [title[:9] for title in chart_titles(folder / "basis.xlsx")] == ["The level", "The total"]


def test_the_same_files_have_no_chart_and_no_movers(folder):
    book = stored(folder / "same.xlsx")
    assert ([sheet.title for sheet in book], chart_titles(folder / "same.xlsx")) == (["Steps", "Record"], [])
    assert "so there are no steps" in texts(book["Steps"])


def test_both_files_are_on_record_with_their_warnings(folder):
    book = stored(folder / "basis.xlsx")
    for name in ("basis-old.xlsx", "basis-new.xlsx"):
        digest = hashlib.sha256((folder / name).read_bytes()).hexdigest()
        assert f"{name} Its SHA-256 {digest}" in texts(book["Record"])
    assert "Warning Old run: basis-old.xlsx" in texts(book["Record"])
    assert "Warning: The old run's currency is R" in texts(book["Steps"])


def test_movers_have_what_changed_and_their_text_stays_text(tmp_path):
    xlpension.compare(ODD, edited(STAYERS, salary=110_000)).write_report(path := tmp_path / "steps.xlsx")
    leaver, raised = list(stored(path)["Members"].values)[3:]
    top_up = cases.AT_100[0]
    assert leaver[:6] == ("=1+1", "@SUM(1)", top_up, None, -top_up, "Leaver: not in the new run")
    assert raised[5:] == ("salary 107,876 to 110,000", f"{raised[3] - cases.AT_100[1]:+,.2f} from salary")
    assert not [cell for cell in formula_cells(path) if "1+1" in cell.formula]


def test_the_check_is_a_formula_that_a_cent_can_fail(folder, recalculate, tmp_path):
    path = folder / "target.xlsx"
    sheet = stored(path)["Steps"]
    row = next(
        number for number, cells in enumerate(sheet.values, 1) if str(cells[0]).startswith("1. Leavers")
    )
    changes = [{}, {f"Steps!B{row}": 0.01 - cases.AT_100[0]}, {f"Steps!D{row}": 0.001}]
    books = recalculate(
        *(bare_copy(path, tmp_path / f"{number}.xlsx", change) for number, change in enumerate(changes))
    )
    assert [named(book, "steps_check").value for book in books] == ["OK", "FAILS", "FAILS"]
    assert [book["Steps"]["A3"].value[:7] for book in books] == ["The ste", "Warning", "Warning"]
    for cell in formula_cells(path):
        assert books[0]["Steps"][cell.coordinate].value == pytest.approx(sheet[cell.coordinate].value)
