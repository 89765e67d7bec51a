"""What the study of designs reads and writes."""

import json

import numpy as np
import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from tests import cases
from tests.designs import plain
from tests.sheets.editing import bare_copy
from tests.sheets.filling import AGREED, DESIGNS, PLAIN_ONLY, cells_that_differ, filled, values_of
from tests.sheets.formula_engine import Engine
from tests.sheets.reading import statuses, stored
from xlpension import InputError, designs
from xlpension._cli import commands

SHORT = {"entry_age": 52}
PATHS = (
    (np.random.default_rng(4).normal(plain.calm(9), (0.002, 0.001, 0.02, 0.05, 0.005), (3, 108, 5)))
    .round(7)
    .tolist()
)
HEADINGS = ["Trial", "Month", "CPI", "Cash", "Bonds", "Equities", "Long yield"]
ROWS = [
    [name, month, *rates]
    for name, path in zip("ABC", PATHS, strict=True)
    for month, rates in enumerate(path, 1)
]


def run(*arguments):
    return CliRunner().invoke(commands, ["designs", *map(str, arguments)], catch_exceptions=False)


def test_a_month_above_the_headings_is_no_title(tmp_path):
    path = cases.save_csv(tmp_path / "s.csv", [ROWS[-1], HEADINGS, *ROWS[:-1]])
    with pytest.raises(InputError, match="row 1: this looks like a scenario"):
        designs(assumptions=SHORT, scenarios=path)


def test_a_providers_scenarios_in_any_order(tmp_path):
    path = cases.save_csv(
        tmp_path / "s.csv",
        [["Run of 30 June"], ["Trials", 3], HEADINGS, *sorted(ROWS, key=lambda row: -row[1])],
    )
    result = designs(assumptions=SHORT, scenarios=path)
    expected = np.array([plain.outcome(path[:96])[:6] for path in PATHS]).T
    assert np.array(list(result.ratios(60_000).values())) == pytest.approx(plain.ratio(expected, 60_000))
    result.write_report(tmp_path / "r.xlsx")
    assert "equity_volatility" not in stored(tmp_path / "r.xlsx").defined_names


def test_a_curve_of_your_own():
    basis = plain.CALM | {"short_yield": 0.065}
    found = designs(assumptions=basis, curve=[["Yield", "Term"], ["7.5%", 10], ["7,5 %", 0.5]]).ratios(1e5)[
        "life staged"
    ]
    assert found == pytest.approx([plain.ratio(plain.outcome(plain.calm())[5], 1e5)] * 2)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"scenarios": [HEADINGS, *ROWS[:5], *ROWS[7:]]}, "scenario 'A' has missing months: 6, 7"),
        ({"scenarios": [HEADINGS, *ROWS[:-1]]}, "unequal. 'C' has 107 months, and most have 108"),
        ({"scenarios": [HEADINGS, *ROWS, ROWS[3]]}, "has these months twice: 4"),
        ({"scenarios": [HEADINGS, *ROWS], "assumptions": {}}, "The career needs 420 months"),
        (
            {"scenarios": [HEADINGS, *([*row[:3], 0.07, *row[4:]] for row in ROWS)]},
            r"\(cash\).*not a yearly rate",
        ),
        ({"scenarios": [row[:-1] for row in (HEADINGS, *ROWS)]}, "no long_yield column"),
        ({"curve": [[5, 0.08], [10, 0.03]]}, "curve: the curve cannot be fitted 5.0 years out"),
        ({"curve": [[5, 0.08], [5, 0.07]]}, "there twice"),
        ({"curve": [[5, 8]]}, "Write 8%"),
        ({"assumptions": {"short_yield": -0.01}}, "short_yield.*cannot be fitted 0.0 years"),
        ({"assumptions": {"retirement_age": 24}}, "24 is not above the entry_age of 25"),
        ({"assumptions": {"equity_share": 0.9}}, "over 100%"),
        ({"assumptions": {"solvency_floor": 1.4}}, "above the ceiling"),
        ({"salaries": [0]}, "salary: .*out of range"),
    ],
)
def test_refusals(given, message):
    with pytest.raises(InputError, match=message):
        designs(**{"assumptions": SHORT} | given)


def test_one_seed_gives_the_same_bytes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = ["--set", "paths=30", "--set", "entry_age=52", "--salary", "R 80 000"]
    first, again, other = (run(*flags, "--json", "--set", f"seed={seed}").stdout_bytes for seed in (1, 1, 2))
    assert first == again != other
    assert {row["salary"] for row in json.loads(first)["results"]} == {80_000}
    assert not list(tmp_path.iterdir())
    assert "Wrote designs-report.xlsx" in run(*flags).stdout


def test_the_report_and_the_template_recalculate_in_libreoffice(recalculate, tmp_path):
    designs([9000, 70_000], assumptions={"paths": 60}).write_report(tmp_path / "written.xlsx")
    book = load_workbook(tmp_path / "written.xlsx")
    below_offset, _ = book["Risk and return"]._charts
    assert below_offset.title.tx.rich.p[0].r[0].t == "At 9,000, every design gives the same"
    bare_copy(tmp_path / "written.xlsx", tmp_path / "report.xlsx", charts=True)
    filled(DESIGNS, tmp_path / "shipped.xlsx", charts=True)
    filled(DESIGNS, tmp_path / "changed.xlsx", contribution_rate=0.12)
    report, shipped, changed = recalculate(
        *(tmp_path / f"{name}.xlsx" for name in ("report", "shipped", "changed"))
    )
    for written, found in ((tmp_path / "written.xlsx", report), (DESIGNS, shipped)):
        assert cells_that_differ(written, values_of(found)) == {}
    assert statuses(report) == {"Every check on the Basis sheet passes."}
    assert shipped["Summary"]["A3"].value == PLAIN_ONLY
    assert "need new scenarios" in changed["Summary"]["A3"].value
    assert changed["Results"]["B7"].value == "#N/A"
    assert {cell.value for row in changed["Costs"]["B6:G14"] for cell in row} == {"#N/A"}


def test_with_the_functions_the_template_makes_new_scenarios(tmp_path):
    book = filled(
        DESIGNS,
        tmp_path / "calm.xlsx",
        all_salaries=[40_000],
        **{name: value for name, value in plain.CALM.items() if name != "paths"},
    )
    engine, expected = (
        Engine(tmp_path / "calm.xlsx", book),
        [plain.ratio(k, 40_000) for k in plain.outcome(plain.calm())[:6]],
    )
    assert [engine.value("Results", 17 + design, 2) for design in range(6)] == pytest.approx(expected)
    assert engine.value("Summary", 3, 1) == AGREED
    row = next(cell.row for cell in book["Summary"]["A"] if cell.value == "Median cost")
    costs = [engine.value("Summary", row, 2 + design) for design in range(6)]
    assert costs == pytest.approx(plain.costs(plain.calm()))
    results = designs(assumptions=tmp_path / "calm.xlsx").summary()["results"]
    assert [result["median"] for result in results[:6]] == pytest.approx(expected)
