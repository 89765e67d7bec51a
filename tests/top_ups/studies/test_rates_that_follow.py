"""The annuity's return and the rise in the tax bands, in the studies."""

import pytest

from tests import cases
from tests.top_ups.plain_life import ZA
from tests.top_ups.two_members import FIRST, ON, PAIR, ROWS, top_ups
from xlpension import allocate, udfs

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LOWER_RETURNS = {"b": 0.06, "d": 1.075 * 0.9925 - 1}


def to_the_cent(rules):
    return pytest.approx(top_ups(ZA | rules), abs=0.00501)


def test_an_annuity_return_equal_to_the_members_own_changes_no_scenario(tmp_path):
    def costs(*more):
        settings = [["Name", "Value", "Slump"], *ON.items(), ["personal_return", 0.08, 0.05], *more]
        result = allocate(cases.save_xlsx(tmp_path / "m.xlsx", Members=ROWS, Assumptions=settings))
        return {
            **{name: case.cost for name, case in result.scenarios().items()},
            **{
                move.name: (move.down.cost, move.up.cost)
                for move in result.sensitivity()
                if move.name != "personal_return"
            },
            "grid": [cell.funding.cost for row in result.funding_grid() for cell in row],
        }

    stated = costs(["annuity_return", 0.08])
    assert stated == costs()
    assert round(stated["low"]) == 4_694_950
    assert costs(["annuity_return", 0.08, 0.08])["Slump"] == pytest.approx(
        sum(top_ups(ZA | {"b": 0.05, "price": 0.08})), abs=0.011
    )


def test_the_annuitys_return_has_its_own_row_in_the_sensitivity():
    moves = {move.name: move for move in allocate(PAIR, assumptions=ON).sensitivity()}
    assert moves["personal_return"].down.top_up == to_the_cent({"b": 0.072, "price": 0.072})
    moves = {
        move.name: move for move in allocate(PAIR, assumptions=ON | {"annuity_return": 0.08}).sensitivity()
    }
    assert moves["personal_return"].down.top_up == to_the_cent({"b": 0.072, "price": 0.08})
    assert moves["annuity_return"].up.top_up == to_the_cent({"price": 0.088})
    all_cash = allocate(PAIR, assumptions=ON | {"cash_share": 1}).sensitivity()
    assert "annuity_return" not in [move.name for move in all_cash]


@pytest.mark.parametrize(
    ("changes", "name", "rules"),
    [
        ({}, "HH", {"index": 0.02}),
        ({"annuity_return": 0.07}, "LL", {"index": 0.02, "c": 0.035, "price": 0.05} | LOWER_RETURNS),
        ({"band_indexation": 0}, "LH", {"index": 0} | LOWER_RETURNS),
    ],
)
def test_with_less_inflation_all_that_follows_prices_moves(changes, name, rules):
    expected = top_ups(ZA | {"a": 0.02} | rules)
    found = allocate(PAIR, assumptions=ON | changes).scenarios()[name]
    assert found.top_up == pytest.approx(expected, abs=0.00501)
    table = udfs.SCENARIO_TABLE(*FIRST, None, None, 1, None, ON | changes | {"male_share": 0})
    assert {row[0]: row[-1] for row in table}[name] == pytest.approx(expected[0], abs=0.00501)
