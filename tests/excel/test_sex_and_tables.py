"""The optional last arguments of UCRIT and its kin."""

from inspect import signature

import pytest

from tests.excel import own_tables as own
from tests.excel.com import NA, OMITTED, Range
from tests.top_ups import two_members
from tests.top_ups.two_members import FIRST, ON
from xlpension import udfs

BOTH = [[[first], [second]] for first, second in zip(FIRST, (420_000, 500_000, 32, 20), strict=True)]
SEXES = [["F"], ["M"]]
KIN = [name for name in udfs.__all__ if "sex" in signature(getattr(udfs, name)).parameters]


def ucrit(*tables, on=ON):
    result = udfs.UCRIT(*BOTH, None, None, None, on, SEXES, *tables)
    return result if isinstance(result, str) else [cell for (cell,) in result]


def test_the_sex_is_read_row_by_row_and_a_blank_blends(call):
    sexes = Range.column(["F", " female", None, "X", "Q", NA, True])
    woman, again, blank, other, *bad = (
        cell for (cell,) in call("UCRIT", *FIRST, *[OMITTED] * 3, "za-2027", sexes)
    )
    assert round(woman, 2) == round(again, 2) == 2_474_161.10
    assert round(blank) == round(other) == 2_355_184
    assert [error.partition(" of its")[0] for error in bad] == [
        "#VALUE! sex, row 5",
        "#N/A sex, row 6",
        "#VALUE! sex, row 7",
    ]


def test_a_macro_file_from_before_passes_fewer_arguments(windows):
    answer = windows.call_udf("xlpension.udfs", "UCRIT", [*FIRST, *[OMITTED] * 3, "za-2027"])
    assert round(answer) == 2_355_184


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ((), two_members.top_ups),
        ((own.LIVES,), lambda: two_members.top_ups(own.WITH_LIVES)),
        ((None, [[None]], own.TAXES), lambda: two_members.top_ups(own.WITH_TAXES)),
        ((own.SCALE, own.PERIODS, own.BANDS[:1]), lambda: own.plain_top_ups(own.PERIODS, own.SCALE)),
        ((own.IMPROVEMENT,), lambda: own.plain_top_ups(mortality_improvement=0.01)),
    ],
    ids=["none", "mortality", "tax", "scale and benefits", "improvement"],
)
def test_each_table_gives_the_plain_top_ups(tables, expected):
    assert ucrit(*tables) == pytest.approx(expected(), abs=0.001)


@pytest.mark.parametrize("name", KIN)
def test_the_sex_and_a_table_move_every_function(name):
    values = {"budget": 1e6, "top_up": 2e6, "confidence": 0.8, "assumptions": ON}
    values |= dict(zip(("salary", "transfer_value", "service", "years_to_retirement"), FIRST, strict=True))
    function = getattr(udfs, name)
    given = {
        parameter: values[parameter] for parameter in signature(function).parameters if parameter in values
    }
    results = [function(**given, **more) for more in ({}, {"sex": "F"}, {"sex": "F", "table5": own.LIVES})]
    assert not any(isinstance(cell, str) for cell in results)
    assert results[0] != results[1] != results[2]
    assert len(KIN) == 16


@pytest.mark.parametrize(
    ("table", "settings", "reason"),
    [
        (own.LIVES, {"mortality": "kenya"}, "table1 range (Mortality) changes no top-up, since mortality is"),
        (own.LIVES, {"basis": "standard"}, "table1 range (Mortality) changes no top-up, since pension_term"),
        (own.TAXES, {"basis": "standard"}, "table1 range (Tax table) changes no top-up, since tax_rules"),
        (own.PERIODS, {"benefit_rules": "one period"}, "table1 range (Benefits) changes no top-up"),
        (own.IMPROVEMENT, {"basis": "standard"}, "table1 range (Improvement): mortality improvement has no"),
        (own.EXITS, {}, "table1 range (Exits): this table is for a whole fund"),
        ([*own.SCALE, [66, 3]], {}, "table1 range (Salary scale), row 48, column 2: the scale moves by"),
        ([["Salary scale"], *own.SCALE[1:]], {}, "table1 range: it starts with 'Salary scale', and lacks"),
        ([["Benefits"], *own.SCALE], {}, "table1 range: it starts with 'Benefits', and lacks that"),
    ],
)
def test_a_table_that_would_be_passed_over_or_is_in_doubt_is_refused(table, settings, reason):
    assert ucrit(table, on=ON | settings).startswith(f"#VALUE! {reason}")


def test_a_sex_that_would_be_passed_over_is_refused():
    assert udfs.UCRIT(*FIRST, sex="F").startswith("#VALUE! sex: it has no effect while pension_term is fixed")


@pytest.mark.parametrize(
    "function",
    [udfs.UCRIT, lambda *member, **more: udfs.UCRIT_AT_CONFIDENCE(*member, [[0.9], [0.5]], **more)],
)
def test_a_member_whom_a_table_does_not_reach_fails_alone(function):
    (first,), (second,) = function(*BOTH, assumptions=ON, table1=[own.SCALE[0], *own.SCALE[26:]])
    assert first > 0
    assert second.startswith("#VALUE! years_to_retirement, row 2 of its range: this member's pay is needed")
