"""The command, its report and the template."""

import json
import os
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from click.testing import CliRunner

from tests import cases
from tests.sheets.editing import bare_copy
from tests.sheets.filling import AGREED, PLAIN_ONLY, SUCCESS, cells_that_differ, filled, values_of
from tests.sheets.formula_engine import Engine
from tests.sheets.reading import column, named, statuses, stored, texts
from tests.success import plain
from xlpension import simulate
from xlpension._cli import commands

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CHANGED = {
    "career_years": 33,
    "opening_balance": 9000,
    "fund_fee": 0.01,
    "contribution_fee": 0.03,
    "contribution_rise": 0.005,
    "contribution_rise_years": 4,
    "contribution_rate": 0.08,
    "salary_basis": "average",
    "pension_increase": 0.02,
}
TERMS = {"opening": 9000, "fee": 0.01, "load": 0.03, "rise": 0.005, "rises": 4}
TARGET = 0.7 * sum(24_000 * 1.04**t for t in range(33)) / 33 * plain.annuity(increase=0.02)


def funds(mixes, rate=0.08):
    return plain.fund(rate, plain.seeded_returns(mixes, 1000), **TERMS)


def run(*arguments):
    return CliRunner().invoke(
        commands, ["simulate", "--set", "paths=1000", *arguments], catch_exceptions=False
    )


def test_the_command_writes_a_report_or_only_json(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run("--json", *(f"--set={name}={value}" for name, value in CHANGED.items()))
    summary = json.loads(result.stdout)
    assert summary["success"] == np.mean(funds(plain.weights("lifecycle", 33)) >= TARGET)
    assert summary["target"] == pytest.approx(TARGET)
    assert "Bond volatility" in result.stderr
    assert run("--set", "strategy=bold").exit_code == 2
    assert not list(tmp_path.iterdir())
    assert "Wrote simulation-report.xlsx" in run().stdout
    assert "Bond volatility" in texts(stored("simulation-report.xlsx")["Summary"])


def test_a_later_replacement_rate_or_accrual_rate_wins(tmp_path):
    for saved, flag, rate in (
        ("accrual_rate", "replacement_rate=50%", 0.5),
        ("replacement_rate", "accrual_rate=1%", 0.4),
    ):
        (tmp_path / "a.toml").write_text(f"{saved} = 0.02")
        summary = json.loads(run("--json", "--assumptions", str(tmp_path / "a.toml"), "--set", flag).stdout)
        assert summary["target"] == pytest.approx(plain.target(rate))


@pytest.mark.skipif(sys.platform == "win32", reason="It needs a pseudo-terminal.")
def test_a_terminal_gets_a_progress_bar():
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "xlpension", "simulate", "--json", "--set", "paths=20000"]
    subprocess.run(command, stdout=subprocess.PIPE, stderr=theirs, check=True, cwd=cases.ROOT)
    os.close(theirs)
    shown = os.read(ours, 10_000).decode()
    os.close(ours)
    assert "50%" in shown.partition("100%")[0].partition("Simulating")[2]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.xlsx"
    simulate(CHANGED | {"paths": 1000, "strategy": "moderate"}).write_report(path)
    return path


def rows_under(sheet, title):
    rows = list(sheet.values)
    start = next(number for number, row in enumerate(rows) if str(row[0]).startswith(title))
    return {row[0]: row[1:] for row in rows[start + 1 : start + 8][::-1]}


def test_the_report_holds_the_papers_tables_for_these_inputs(report):
    book, mixes = stored(report), plain.weights("moderate", 33)
    rates = (0.05, 0.08, 0.1, 0.15, 0.2, 0.25, 0.3)
    by_rate = [funds(mixes, rate) for rate in rates]
    final = 0.7 * 24_000 * 1.04**33 * plain.annuity(increase=0.02)
    for page, title, target in (
        ("Success", "Table 4", final),
        ("Success", "Table 5", TARGET),
        ("Balances", "Table 7", TARGET),
    ):
        assert rows_under(book[page], title)["Strategy" if page == "Success" else "Chance"] == rates
        assert rows_under(book[page], title)["Moderate"] == tuple(
            np.mean(funds >= target) for funds in by_rate
        )
    assert rows_under(book["Balances"], "Moderate")["Median"] == pytest.approx(
        [np.median(funds) for funds in by_rate]
    )
    for title, rate in (("Table 8", 0.08), ("Table 9", 0.13)):
        short = np.sort(TARGET - funds(mixes, rate))
        expected = [*short[[899, 949, 989]], *(short[start:].mean() for start in (899, 949, 989))]
        assert rows_under(book["Shortfall"], title)["Moderate"] == pytest.approx(expected)
    assert list(book["Percentiles"].values)[-1][1:6] == pytest.approx(
        np.percentile(by_rate[1], [5, 25, 50, 75, 95])
    )
    charts = b"".join(map(zipfile.ZipFile(report).read, ("xl/charts/chart1.xml", "xl/charts/chart2.xml")))
    assert b"scatterChart" in charts
    assert b"areaChart" in charts


def test_the_reports_formulas_recalculate_and_its_checks_can_fail(report, recalculate, tmp_path):
    bare_copy(report, tmp_path / "same.xlsx", charts=True)
    bare_copy(report, tmp_path / "changed.xlsx", {"fund_fee": 0.03})
    same, changed = recalculate(tmp_path / "same.xlsx", tmp_path / "changed.xlsx")
    assert cells_that_differ(report, values_of(same)) == {}
    assert statuses(same) == {"Every check on the Basis sheet passes."}
    assert named(changed, "checks_failed").value == 1


def test_the_exact_moments_allow_for_the_floor_and_an_assets_name_stays_text(tmp_path):
    assets = [["Asset", "Return", "Volatility"], ["=1+Wild", 0.05, 0.9]]
    result = simulate({"career_years": 2}, assets=assets, glide_path=[[1]])
    result.write_report(tmp_path / "r.xlsx")
    *_, heading, _, _, last = stored(tmp_path / "r.xlsx")["Years"].values
    simulated = result.summary()["strategies"]["own"]["rates"][1]
    assert last[-2:] == pytest.approx((simulated["mean"], simulated["standard_deviation"]), rel=0.01)
    assert "=1+Wild" in heading


def test_the_template_as_shipped_and_as_changed_in_libreoffice(recalculate, tmp_path):
    filled(SUCCESS, tmp_path / "same.xlsx", charts=True)
    filled(SUCCESS, tmp_path / "changed.xlsx", **CHANGED, strategy="moderate")
    same, changed = recalculate(tmp_path / "same.xlsx", tmp_path / "changed.xlsx")
    assert cells_that_differ(SUCCESS, values_of(same)) == {}
    expected = funds(plain.weights("moderate", 33))
    assert column(changed, "all_fund") == pytest.approx(expected)
    assert named(changed, "chance").value == np.mean(expected >= TARGET)
    assert changed["Answer"]["A3"].value == PLAIN_ONLY
    assert simulate(tmp_path / "changed.xlsx").summary()["target"] == pytest.approx(TARGET)


def test_the_template_agrees_with_the_functions_and_refuses_bad_input(tmp_path):
    book = filled(SUCCESS, tmp_path / "own.xlsx", **CHANGED, strategy="own")
    engine = Engine(tmp_path / "own.xlsx", book)
    assert engine["chance"] == np.mean(funds(np.tile([0.6, 0.2, 0.2], (33, 1))) >= TARGET)
    assert engine.value("Answer", 3, 1) == AGREED
    for cell, value, words in (
        (named(book, "contribution_rate"), 0.99, "would pass 100%"),
        (book["Glide path"]["B9"], 0.5, "add to 100%"),
        (named(book, "stock_corporate_correlation"), 0.9, "correlations"),
        (named(book, "career_years"), 51, "an input needs mending"),
    ):
        engine.change(cell.parent.title, cell.row, cell.column, value)
        engine.cells.evaluate_cell("Answer", named(book, "chance").row, 2)
        assert words in engine["fault"]
        assert engine["chance"] == "#N/A"
