"""functions.xlsx in two engines. tests/top_ups/test_every_entry_point.py has more of XP.TOP_UP_TABLE."""

import inspect
import re

import numpy as np
import pytest

from tests import cases
from tests.life import plain as life
from tests.sheets.editing import bare_copy
from tests.sheets.lambda_engines import ENGINES, ERROR, FUNCTIONS, Calls, worked_out
from tests.sheets.reading import formulas, stored, texts
from tests.success import plain as success
from tests.top_ups import plain, two_members
from tests.top_ups.conversions import DAY, rows_for
from tests.top_ups.plain_life import UK
from xlpension import udfs
from xlpension._sheets import self_check

OFFERED = (
    "AFTERTAX_ANNUITY",
    "DB_VALUE",
    "PROVIDENT_VALUE",
    "UCRIT",
    "TOP_UP_TABLE",
    "MC_SUCCESS",
    "SCR_MOBILE",
    "LIFE_ANNUITY",
)
MEMBER, E1 = cases.MEMBERS[3][1:5], two_members.FIRST
COLUMNS = [[[cell] for cell in column] for column in list(zip(*cases.MEMBERS, strict=True))[1:]]
HIGH = {"personal_return": 0.16, "fund_return": 0.2}
ZA, ON = "za-2027", [["basis", "za-2027"], ["transfer_date", DAY]]
WOMAN, MAN = two_members.pair()
OWN_TABLE = [[age, rate] for age, rate in life.SA_WOMEN.items() if age >= 20]
MIX = (0.5, 0.3, 0.2)


def chance(rate, mixes, replacement=0.7, **terms):
    funds = success.fund(rate, success.seeded_returns(mixes, 1000), **terms)
    return float(np.mean(funds >= success.target(replacement)))


def column(*cells):
    return [[cell] for cell in cells]


# Each call, and what a plain calculation gives.
GOOD = {
    "annuity": (
        ("AFTERTAX_ANNUITY", 1000, 0.3, 0.09, 0.15, 21),
        700 * sum((1.09 / 1.15) ** n for n in range(21)),
    ),
    "level annuity": (("AFTERTAX_ANNUITY", column(1, None, 2), 0.5, 0.1, 0.1, 10), column(5, "", 10)),
    "pension": (
        ("DB_VALUE", MEMBER[0], *MEMBER[2:], 0.2, "high"),
        plain.db_value(MEMBER[0], *MEMBER[2:], 0.2, **HIGH),
    ),
    "fund": (
        ("PROVIDENT_VALUE", *MEMBER[:2], 1e5, *MEMBER[2:]),
        plain.provident_value(*MEMBER[:2], 1e5, *MEMBER[2:], 0.35),
    ),
    "columns": (
        ("UCRIT", *COLUMNS, 0.9),
        column(*(plain.top_up(*member[1:], 0.9) for member in cases.MEMBERS)),
    ),
    "blank options": (
        ("UCRIT", *MEMBER, [[None]], None, [[None]], [[None]]),
        plain.top_up(*MEMBER, 0.3, 0.35),
    ),
    "a range of assumptions": (
        (
            "UCRIT",
            *MEMBER,
            None,
            None,
            1,
            [["Name", "Value"], ["basis", "high"], [None, None], ["fund_return", 0.17], ["career_years", 9]],
        ),
        plain.top_up(*MEMBER, 0.3, 0.35, personal_return=0.16, fund_return=0.17),
    ),
    "a bad row": (
        ("UCRIT", column(MEMBER[0], -1, "lots"), *MEMBER[1:]),
        column(plain.top_up(*MEMBER, 0.3, 0.35), ERROR, ERROR),
    ),
    "today": (("UCRIT", *E1, None, None, None, ZA, "F"), WOMAN.top_up()),
    "today's pension": (("DB_VALUE", 420_000, 32, 20, None, ZA, "male"), MAN.db_value),
    "today's fund": (("PROVIDENT_VALUE", *E1[:2], WOMAN.top_up(), *E1[2:], None, ZA, "F"), WOMAN.db_value),
    "in pounds": (
        ("UCRIT", 600_000, 2_000_000, 38, 13, None, None, None, "uk-2027", "F"),
        two_members.top_ups(UK, (65, 65))[0],
    ),
    "a grid of chances": (
        ("MC_SUCCESS", column(0.1, 0.15), [["aggressive", "moderate", "lifecycle"]]),
        [
            [chance(rate, success.weights(strategy)) for strategy in ("aggressive", "moderate", "lifecycle")]
            for rate in (0.1, 0.15)
        ],
    ),
    "own weights": (
        ("MC_SUCCESS", 0.12, [list(MIX)] * 40, 0.6, [["fund_fee", 0.005], ["opening_balance", 9000]]),
        chance(0.12, np.array([MIX] * 40), 0.6, fee=0.005, opening=9000),
    ),
    "an accrual rate": (
        ("MC_SUCCESS", 0.1, "moderate", None, [["accrual_rate", 0.015]]),
        chance(0.1, success.weights("moderate"), 0.6),
    ),
    "arrays of one": (
        ("UCRIT", *(f"={{{figure}}}" for figure in E1), '={""}', None, "={1}", f'={{"{ZA}"}}', '={"F"}'),
        WOMAN.top_up(),
    ),
    "a chance from arrays of one": (
        ("MC_SUCCESS", "={0.1}", '={"moderate"}', "={0.6}", '={""}'),
        chance(0.1, success.weights("moderate"), 0.6),
    ),
    "a career of one year": (
        ("MC_SUCCESS", 1, [list(MIX)], 0.08, [["career_years", 1]]),
        # The plain target is for a salary that has risen for 40 years.
        chance(1, np.array([MIX]), 0.08 / 1.04**39),
    ),
    "life from arrays of one": (
        ("LIFE_ANNUITY", "={65}", "={0.05}", '={"sult"}', *[None] * 3, "={0}", "={12}", *[None] * 3, '={""}'),
        life.annuity(life.SULT, 65, 0.05, parts=12),
    ),
    "life on a range with spare rows": (
        ("LIFE_ANNUITY", 65, 0.05, [*OWN_TABLE, [None, None], [None, None]]),
        life.annuity(life.SA_WOMEN, 65, 0.05),
    ),
    "scr": (("SCR_MOBILE", 30, 60, 0.05), life.scr(life.SULT, 30, 60, 0.05)),
    "scr on a range": (
        ("SCR_MOBILE", 25, 65, 0, [["age", "qx"], *OWN_TABLE]),
        life.scr(life.SA_WOMEN, 25, 65, 1e-12),
    ),
    "life": (("LIFE_ANNUITY", 65, 0.05), life.annuity(life.SULT, 65, 0.05)),
    "life, with all of it": (
        ("LIFE_ANNUITY", 58.4, 0.06, OWN_TABLE, 30.5, 2.3, 0.02, 5, 12, "arrears", 0.6, 61.7, "sult"),
        life.annuity(life.SA_WOMEN, 58.4, 0.06, 30.5, 2.3, 0.02, 5, 12, "arrears", (0.6, 61.7, life.SULT)),
    ),
    "life, continuous": (
        ("LIFE_ANNUITY", 70.25, 0.04, "south-africa-male", 12.6, None, None, None, None, "continuous"),
        life.annuity(life.SA_MEN, 70.25, 0.04, 12.6, timing="continuous"),
    ),
}
BAD = {
    "a blank salary": ("UCRIT", [[None]], *MEMBER[1:]),
    "a tax rate of 36": ("UCRIT", *MEMBER, 36),
    "TRUE": ("DB_VALUE", [[True]], 30, 5),
    "ranges of two sizes": ("UCRIT", column(1, 2, 3), column(1, 2), *MEMBER[2:]),
    "no such basis": ("UCRIT", *MEMBER, None, None, None, "Lowest"),
    "no such name": ("UCRIT", *MEMBER, None, None, None, [["fund_retrun", 0.1]]),
    "a name twice": ("UCRIT", *MEMBER, None, None, None, [["fund_return", 0.1]] * 2),
    "a rate of 9": ("DB_VALUE", 1, 30, 5, None, [["fund_return", 9]]),
    "an option beyond the paper": ("UCRIT", *MEMBER, None, None, None, [["fund_fee", 0.01]]),
    "a target among the assumptions": ("UCRIT", *MEMBER, None, None, None, [["target", 0.9]]),
    "a sex with no life table": ("UCRIT", *MEMBER, None, None, None, None, "F"),
    "a tax rate under tables": ("UCRIT", *E1, 0.3, None, None, ZA),
    "an option beyond today's": ("DB_VALUE", 1, 30, 5, None, "uk-closure-2027"),
    "a cost of cover": ("UCRIT", *E1, None, None, None, [["basis", "za-2027"], ["cover_cost", 0.036]]),
    "a basis with own terms": ("UCRIT", *E1, None, None, None, "za-private-2027"),
    "periods with no date": ("DB_VALUE", 1, 30, 5, None, "gepf-2027"),
    "a budget": ("TOP_UP_TABLE", rows_for()[:2], [*ON, ["budget", 1e5]]),
    "another column": ("TOP_UP_TABLE", [[*row, "status"] for row in rows_for()[:2]], ON),
    "the basis of 1995": ("TOP_UP_TABLE", rows_for()[:2], ON[1:]),
    "no such strategy": ("MC_SUCCESS", 0.1, "bold"),
    "own with no weights": ("MC_SUCCESS", 0.1, "own"),
    "weights that do not add up": ("MC_SUCCESS", 0.1, [[0.5, 0.3, 0.3]] * 40),
    "more paths": ("MC_SUCCESS", 0.1, "moderate", None, [["paths", 5000]]),
    "a career past the draws": ("MC_SUCCESS", 0.1, "moderate", None, [["career_years", 51]]),
    "a benefit age too soon": ("SCR_MOBILE", 60, 60, 0.05),
    "no such table": ("LIFE_ANNUITY", 65, 0.05, "mars"),
    "an age before the table": ("LIFE_ANNUITY", 19, 0.05, OWN_TABLE),
    "an age past the table": ("LIFE_ANNUITY", 120, 0.05, "kenya"),
    "a gap in the table": ("LIFE_ANNUITY", 65, 0.05, OWN_TABLE[:50] + OWN_TABLE[51:]),
    "a spouse with no age": ("LIFE_ANNUITY", 65, 0.05, *[None] * 7, 0.5),
}


@pytest.fixture(scope="module", params=ENGINES)
def engine(request):
    return request.param


@pytest.fixture(scope="module")
def results(engine, tmp_path_factory):
    calls = Calls()
    for label, (call, expected) in GOOD.items():
        calls.add(label, *call, size=np.shape(expected) or (1, 1))
    for label, call in BAD.items():
        calls.add(label, *call)
    rows = rows_for()[:3]
    calls.add("a blank row", "TOP_UP_TABLE", [*rows[:2], [None] * 7, rows[2]], ON, size=(3, 4))
    calls.add("one id twice", "TOP_UP_TABLE", [*rows[:2], rows[1], rows[2]], ON, size=(4, 4))
    calls.add("one member", "TOP_UP_TABLE", rows[:2], ON, size=(2, 4))
    return calls.results(engine, tmp_path_factory.mktemp("lambdas"))


@pytest.mark.parametrize("label", GOOD)
def test_each_gives_what_a_plain_calculation_does(results, label):
    def close(expected):
        if isinstance(expected, list):
            return list(map(close, expected))
        return expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-9)

    assert results[label] == close(GOOD[label][1])


@pytest.mark.parametrize("label", BAD)
def test_bad_input_gives_an_error(results, label):
    assert results[label] == ERROR


def test_a_blank_row_is_skipped_and_a_bad_member_gets_no_number(results):
    top_ups = [round(member.top_up(), 2) for member in (WOMAN, MAN)]
    assert [row[3] for row in results["a blank row"]] == ["top_up", *top_ups]
    assert [row[3] for row in results["one member"]] == ["top_up", top_ups[0]]
    _, *bad_rows, good_row = results["one id twice"]
    assert (bad_rows, good_row[3]) == ([[ERROR] * 4] * 2, top_ups[1])


def test_the_defaults_and_the_tables_are_those_on_the_sheets(engine, tmp_path):
    rows = {row[0]: number for number, row in enumerate(stored(FUNCTIONS)["Assumptions"].values, 1)}
    typed = {f"Assumptions!B{rows[name]}": value for name, value in (("basis", ZA), ("fund_fee", 0.02))}
    typed |= {f"Tax table!D{row}": 0.1 for row in range(12, 16)}
    calls = Calls()
    calls.add("top-up", "UCRIT", *E1, None, None, None, None, "F")
    calls.add("chance", "MC_SUCCESS", 0.2, "lifecycle")
    assert calls.results(engine, tmp_path, typed) == {
        "top-up": pytest.approx(
            two_members.top_ups(two_members.ZA | {"d": 1.095 * 0.98 - 1, "lump": [(0, 0.1)]})[0]
        ),
        "chance": chance(0.2, success.weights("lifecycle"), fee=0.02),
    }


def test_the_self_check_passes_and_each_example_gives_the_value_stored_beside_it(engine, tmp_path):
    value, book = worked_out(engine, bare_copy(FUNCTIONS, tmp_path / "bare.xlsx")), stored(FUNCTIONS)
    called = set()
    for title in ("Functions", "Examples"):
        for place, cell in book[title]._cells.items():
            called |= set(re.findall(r"XP\.(\w+)", cell.formula or ""))
            if isinstance(cell.value, float):
                assert value(book.sheetnames.index(title), *place) == pytest.approx(cell.value, rel=1e-9)
    assert called == {*OFFERED}
    assert value(0, 3, 1) == self_check.PASSED


@pytest.mark.parametrize("name", OFFERED)
def test_each_has_its_help_and_the_worksheet_functions_arguments(name):
    book = formulas(FUNCTIONS)
    declared = re.match(
        r"_xlfn\.LAMBDA\(((?:_xl(?:pm|op)\.\w+,)+)", book.defined_names[f"XP.{name}"].attr_text
    )
    ours = re.findall(r"_xl(pm|op)\.(\w+)", declared[1])
    theirs = list(inspect.signature(getattr(udfs, name)).parameters.values())[: len(ours)]
    assert ours == [
        ("pm" if parameter.default is parameter.empty else "op", parameter.name) for parameter in theirs
    ]
    assert f"XP.{name}({ours[0][1]}, " in texts(book["Functions"])
