"""The simulation's tables and assumptions, as users give them."""

import numpy as np
import pandas as pd
import pytest

from tests import cases
from tests.excel.com import NA, Range
from tests.success import plain
from xlpension import InputError, simulate, ucrit
from xlpension.udfs import MC_SUCCESS, UCRIT

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FEW = {"paths": 1000}
NAMES = ["Stocks", "Corporate bonds", "Government bonds"]
MODERATE = plain.weights("moderate").tolist()
ASSETS = [
    ["Asset", "Return", "Volatility", *NAMES],
    *(
        [*asset, *row]
        for *asset, row in zip(NAMES, plain.MEANS, plain.VOLATILITIES, plain.CORRELATIONS, strict=True)
    ),
]
HISTORY = [
    ["Year", "Equities"],
    *([year, rate] for year, rate in enumerate((0.3, -0.2, 0.1, 0.05, -0.1, 0.25), 1990)),
]


def chance(strategy):
    return np.mean(plain.fund(0.1, plain.seeded_returns(plain.weights(strategy), 1000)) >= plain.target())


def edited(table, row, column, value):
    copy = [list(cells) for cells in table]
    copy[row][column] = value
    return copy


@pytest.mark.parametrize(
    "table",
    [
        MODERATE,
        [[year, *mix] for year, mix in enumerate(MODERATE, 1)],
        [["corporate bond", "Equities"], *([bonds, stocks] for stocks, bonds, _ in MODERATE)],
        [
            ["Our path"],
            [],
            ["Year", *NAMES, "Total", "Notes"],
            [1, "80%", "20%", None, 1, "agreed"],
            [31, "40 %", "0,6", "", 1],
            [45, 1],
        ],
    ],
    ids=["bare", "with years", "headed", "steps"],
)
def test_a_glide_path_in_any_layout(table, tmp_path):
    assert simulate(FEW, glide_path=table).success == chance("moderate")
    assert simulate(
        FEW, glide_path=cases.save_csv(tmp_path / "g.csv", table, delimiter=";")
    ).success == chance("moderate")
    width = max(map(len, table))
    assert MC_SUCCESS(0.1, [[*row, *[None] * (width - len(row))] for row in table], None, FEW) == chance(
        "moderate"
    )


def test_tables_on_sheets_beside_the_assumptions_and_as_data_frames(tmp_path):
    path = [["Year", *NAMES[:2]], [1, 0.8, 0.2], [31, 0.4, 0.6]]
    half = [
        [cell if column < 3 + row or not row else None for column, cell in enumerate(cells)]
        for row, cells in enumerate(ASSETS)
    ]
    book = cases.save_xlsx(
        tmp_path / "a.xlsx", Assumptions=[["paths", "1,000"]], Assets=half, **{"Glide path": path}
    )
    assert simulate(book).success == chance("moderate")
    frames = {
        name: pd.DataFrame(rows[1:], columns=rows[0])
        for name, rows in (("assets", half), ("glide_path", path))
    }
    assert simulate(FEW, **frames).success == chance("moderate")


def test_a_history_may_run_backwards_and_keeps_only_the_strategies_that_it_can():
    basis = FEW | {"strategy": "aggressive"}
    forwards = simulate(basis, history=HISTORY).summary()
    assert list(forwards["strategies"]) == ["aggressive"]
    assert forwards["assumptions"]["return_model"] == "history"
    assert simulate(basis, history=[HISTORY[0], *HISTORY[:0:-1]]).summary() == forwards


@pytest.mark.parametrize(
    ("basis", "tables", "message"),
    [
        (
            {},
            {"glide_path": edited(MODERATE, 4, 0, 0.7)},
            "row 5: the weights do not add to 1. .* add to 0.9",
        ),
        ({}, {"glide_path": [[80, 20, 0]]}, "column A: 80 looks like a percentage"),
        ({}, {"glide_path": [[1.2, -0.2, 0]]}, "out of range"),
        ({}, {"glide_path": MODERATE[1:]}, "39 rows of weights, and career_years is 40"),
        ({}, {"glide_path": [[0.5, 0.5]]}, "give 3 in this order: Stocks"),
        ({}, {"glide_path": [["Stocks", "Gold"], [0.5, 0.5]]}, "'Gold' is not an asset"),
        ({}, {"glide_path": [["Age", "Stocks"], [25, 1]]}, "'Age' is not an asset"),
        ({}, {"glide_path": [["Year", "Stocks"], [5, 1]]}, "years must start at 1"),
        ({}, {"assets": edited(ASSETS, 1, 4, 0.5)}, "not symmetric"),
        ({}, {"assets": edited(ASSETS, 2, 4, 0.9)}, "with itself is 1"),
        (
            {},
            {"assets": edited(edited(ASSETS, 1, 4, None), 2, 3, None)},
            "row 3, column D: there is no correlation",
        ),
        ({}, {"assets": edited(edited(ASSETS, 1, 4, 0.9), 2, 3, 0.9)}, "not positive semi-definite"),
        ({}, {"assets": edited(ASSETS, 1, 2, 15.57)}, "Write 15.57%"),
        ({}, {"assets": [row[:3] for row in ASSETS]}, "column of correlations"),
        ({}, {"assets": edited(ASSETS, 2, 0, "stocks")}, "is there twice"),
        ({}, {"history": HISTORY}, "lifecycle needs an asset named Government bonds"),
        ({}, {"history": edited(HISTORY, 6, 0, 1997)}, "row 7, column A: 1997 follows 1994"),
        ({}, {"history": edited(HISTORY, 2, 1, None)}, "row 3, column B: there is no value"),
        (
            {},
            {"history": [HISTORY[0], *([year, 1 + rate] for year, rate in HISTORY[1:])]},
            "not as 5 or 1.05",
        ),
        ({}, {"history": HISTORY[:3]}, "at least 5 years"),
        ({"block_years": 7}, {"history": HISTORY}, "longer than the history's 6 years"),
        ({"stock_return": 0.1}, {"assets": ASSETS}, "in one way only"),
        (
            {"stock_corporate_correlation": 0.9},
            {},
            "stock_corporate_correlation.*correlation matrix is not valid",
        ),
        ({"return_model": "history"}, {}, "no history"),
        (
            {"strategy": "bold"},
            {},
            "'bold' is not known. Use aggressive, moderate, conservative, lifecycle or own",
        ),
        ({"strategy": "own"}, {}, "needs a glide path"),
        ({"paths": 10_000_001}, {}, "from 1 to 10,000,000"),
        ({"career_years": 12.5}, {}, "not a whole number"),
        ({"accrual_rate": 0.02, "replacement_rate": 0.7}, {}, "promises 80.00%"),
        ({"contribution_rise": 0.05}, {}, "would pass 100%"),
        ({"salary_groth": 0.05}, {}, "Did you mean salary_growth"),
    ],
)
def test_refusals(basis, tables, message):
    with pytest.raises(InputError, match=message):
        simulate(FEW | basis, **tables)


def test_correlations_that_lognormal_returns_cannot_have():
    assets = [["Asset", "Return", "Volatility", "A", "B"], ["A", 0, 0.5, 1, -1], ["B", 0, 0.5, -1, 1]]
    assert "not valid for lognormal" in MC_SUCCESS(
        0.1, [[0.5, 0.5]], None, {"return_model": "lognormal"}, assets
    )


def test_one_list_serves_every_model_but_a_wholly_foreign_one_is_refused():
    both = FEW | {"fund_return": 0.18}
    with pytest.warns(UserWarning, match="the simulation does not use fund_return"):
        assert simulate(both).success == MC_SUCCESS(0.1, "lifecycle", None, both) == chance("lifecycle")
    with pytest.warns(UserWarning, match="top-up model does not use stock_return"):
        assert ucrit(85_920, 520_000, 34, 0, assumptions={"stock_return": 0.1}) == UCRIT(
            85_920, 520_000, 34, 0
        )
    for foreign in ({"fund_return": 0.12}, "high"):
        assert MC_SUCCESS(0.1, "lifecycle", None, foreign).startswith("#VALUE! assumptions")


def test_columns_and_grids_through_xlwings(call):
    few, names = Range([["paths", 1000.0]]), ["aggressive", None, "Life cycle", "bold"]
    rates = Range.column([0.1, None, NA])
    good, blank, error = call("MC_SUCCESS", rates, Range([names]), 0.7, few)
    assert good[:3] == [chance("aggressive"), "", chance("lifecycle")]
    assert good[3].startswith("#VALUE! strategy, column 4 of its range: 'bold' is not known. Use aggressive,")
    assert blank == [""] * 4
    assert [cell[:4] for cell in error] == ["#N/A", "", "#N/A", "#N/A"]
    by_row = call("MC_SUCCESS", Range.column([0.1, 0.1]), Range.column(["moderate", "aggressive"]), 0.7, few)
    assert by_row == [[chance("moderate")], [chance("aggressive")]]
    assert (
        call("MC_SUCCESS", Range.column([0.1] * 2), Range(MODERATE), 0.7, few, Range(ASSETS))
        == [[chance("moderate")]] * 2
    )
    assert call("MC_SUCCESS", 0.1, Range(edited(MODERATE, 3, 1, NA))).startswith("#N/A strategy, row 4")
    assert "differ in size" in call("MC_SUCCESS", rates, Range.column(names))
