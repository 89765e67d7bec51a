"""Every function, given cells as COM carries them."""

from datetime import datetime
from decimal import Decimal

import pytest
from scipy.optimize import brentq

from tests import cases
from tests.airtime import calls as airtime
from tests.designs import calls as designs
from tests.excel.com import DIV_0, NA, OMITTED, SPILL, Range
from tests.life import calls as life
from tests.success import calls as success
from tests.top_ups import plain, plain_life
from xlpension import udfs
from xlpension._excel.kinds import Whole
from xlpension._set_up.catalogue import FUNCTIONS

_, SALARY, TRANSFER, SERVICE, YEARS, PENSION_TAX, LUMP_SUM_TAX = cases.MEMBERS[3]
MEMBER = (SALARY, TRANSFER, SERVICE, YEARS, PENSION_TAX, LUMP_SUM_TAX)
COLUMNS = [[float(cell) for cell in column] for column in list(zip(*cases.MEMBERS, strict=True))[1:]]
FUND = (SALARY, TRANSFER, 100_000, SERVICE, YEARS)
HIGH = {"personal_return": 0.16, "fund_return": 0.2}
JOB = (0.2, 0.1, 1.2, 100_000, "high")
BANDS = [[0.0, 0.1], [100_000.0, 0.4]]
OF_1997 = [
    (0, 0.17),
    (15e3, 0.19),
    (20e3, 0.21),
    (30e3, 0.3),
    (40e3, 0.41),
    (60e3, 0.43),
    (80e3, 0.44),
    (1e5, 0.45),
]
# The row and column of the figure that is checked in each table.
IN_TABLE = {
    "MEMBER_WORKING": (-1, 1),
    "BASIS_TABLE": (3, 1),
    "FUNDING_GRID": (2, 2),
    "SENSITIVITY_TABLE": (1, -1),
    "SCENARIO_TABLE": (3, -1),
    "TAX_METHOD_TABLE": (3, -1),
    "SHARING_TABLE": (-1, 1),
    "TARGET_TABLE": (-1, 1),
    "MC_PERCENTILES": (-1, 3),
    "COMMUTATION_TABLE": (2, 4),
    "LIFE_TABLE": (41, 1),
    "DESIGN_TABLE": (3, 3),
    "DESIGN_OUTCOMES": (1, 0),
    "MARKET_TABLE": (1, 1),
}
# These are in test_whole_job.py.
OF_A_RANGE = ("TOP_UP_TABLE", "TOP_UP_SUMMARY", "TOP_UP_STUDY")
ROW_BY_ROW = [function.name for function in FUNCTIONS if function.row_by_row]


def annuity(payment, tax, rise, discount, years):
    return sum(payment * (1 - tax) * ((1 + rise) / (1 + discount)) ** year for year in range(years))


def level(*rates, **basis):
    return plain.level(*MEMBER[:4], *rates, 100_000, **basis)


def return_needed(target, *rates, **basis):
    return brentq(lambda rate: level(*rates, **basis | {"fund_return": rate}) - target, 0, 1, xtol=1e-14)


def funded(*rates, **basis):
    return TRANSFER / (TRANSFER + round(top_up(*rates, **basis), 2))


def future(bands):
    return plain.future_rates(SALARY, SERVICE, YEARS, bands)


def top_up(*rates, **basis):
    return plain.top_up(*MEMBER[:4], *rates, **basis)


# The needed arguments and the plain result, then optional ones and the result with them.
CALLS = {
    "AFTERTAX_ANNUITY": ((1000, 0.3, 0.09, 0.15, 21), annuity(1000, 0.3, 0.09, 0.15, 21), (), None),
    "DB_VALUE": (
        (SALARY, SERVICE, YEARS),
        plain.db_value(SALARY, SERVICE, YEARS, 0.3),
        (0.2, "high"),
        plain.db_value(SALARY, SERVICE, YEARS, 0.2, **HIGH),
    ),
    "PROVIDENT_VALUE": (
        FUND,
        plain.provident_value(*FUND, 0.35),
        (0.1, "high"),
        plain.provident_value(*FUND, 0.1, **HIGH),
    ),
    "UCRIT": (MEMBER[:4], top_up(0.3, 0.35), (0.2, 0.1, 1.2, "high"), top_up(0.2, 0.1, 1.2, **HIGH)),
    "LEVEL_REACHED": (FUND, level(0.3, 0.35), (0.2, 0.1, "high"), level(0.2, 0.1, **HIGH)),
    "AFFORDABLE_LEVEL": (
        (100_000, *MEMBER[:4]),
        level(0.3, 0.35),
        (0.2, 0.1, "high"),
        level(0.2, 0.1, **HIGH),
    ),
    "MEMBER_WORKING": (MEMBER[:4], top_up(0.3, 0.35), (0.2, 0.1, 1.2, "high"), top_up(0.2, 0.1, 1.2, **HIGH)),
    "BASIS_TABLE": ((), 0.18, ("high",), 0.2),
    "BREAK_EVEN_RETURN": (
        FUND,
        return_needed(1, 0.3, 0.35),
        (0.2, 0.1, 1.2, "high"),
        return_needed(1.2, 0.2, 0.1, **HIGH),
    ),
    "FUNDING_LEVEL": (MEMBER[:4], funded(0.3, 0.35), (0.1, 0.4, "high"), funded(0.1, 0.4, **HIGH)),
    "FUNDING_GRID": (MEMBER[:4], funded(0.3, 0.35), (0.4, "high"), funded(0.3, 0.4, **HIGH)),
    "FUTURE_PENSION_TAX": (
        (SALARY, SERVICE, YEARS),
        future(OF_1997)[0],
        ("high", Range(BANDS)),
        future(BANDS)[0],
    ),
    "FUTURE_LUMP_SUM_TAX": ((SALARY, YEARS), future(OF_1997)[1], ("high", Range(BANDS)), future(BANDS)[1]),
    "SENSITIVITY_TABLE": (
        MEMBER[:4],
        top_up(0.3, 0.35, fund_return=0.198),
        JOB,
        level(0.2, 0.1, **HIGH | {"fund_return": 0.22}),
    ),
    "SCENARIO_TABLE": (
        MEMBER[:4],
        top_up(0.3, 0.35, **HIGH),
        JOB,
        level(0.2, 0.1, personal_return=0.17, fund_return=0.22),
    ),
    "TAX_METHOD_TABLE": (
        MEMBER[:4],
        top_up(*future(OF_1997)),
        (*JOB, Range(BANDS)),
        level(*future(BANDS), **HIGH),
    ),
    "SHARING_TABLE": (MEMBER[:4], top_up(0.3, 0.35), (*JOB, 777), 777),
    "TARGET_TABLE": (MEMBER[:4], top_up(0.3, 0.35), (0.1, 0.4, "high"), top_up(0.1, 0.4, **HIGH)),
}
CALLS |= success.CALLS | airtime.CALLS | life.CALLS | designs.CALLS | plain_life.CALLS
every_function = pytest.mark.parametrize("name", CALLS)
ARGUMENTS = {function.name: list(function.kinds) for function in FUNCTIONS}


def figure(name, result):
    for index in IN_TABLE.get(name, ()):
        result = result[index]
    return result


def close_to(name, expected):
    """The studies' tables hold whole cents."""
    return pytest.approx(expected, rel=1e-8, abs=0.005 * (name.endswith("_TABLE") and expected > 2))


def cell(value):
    return Range([[float(value) if type(value) is int and value > -2e9 else value]])


def in_full(name):
    needed, result, optional, with_optional = CALLS[name]
    return [*needed, *optional], close_to(name, with_optional or result)


def test_every_function_is_tested():
    assert set(ARGUMENTS) == set(udfs.__all__) == {*CALLS, "ERROR_REASON", *OF_A_RANGE}


@every_function
@pytest.mark.parametrize("absent", [OMITTED, cell(None), cell(""), cell(" "), ""], ids=repr)
def test_an_omitted_or_blank_option_means_the_default(call, name, absent):
    needed, expected, optional, _ = CALLS[name]
    # The default scenarios have no plain calculation, so a blank is held to the call without it.
    expected = figure(name, getattr(udfs, name)(*needed)) if expected is None else expected
    assert figure(name, call(name, *needed, *[absent] * len(optional))) == close_to(name, expected)


@every_function
@pytest.mark.parametrize(
    "written",
    [float, cell, lambda x: cell(Decimal(str(x))), lambda x: cell(f" {x} "), lambda x: Decimal(str(x))],
    ids=["typed", "cell", "currency cell", "text", "Decimal"],
)
def test_numbers_in_any_form(call, name, written):
    arguments, expected = in_full(name)
    given = [argument if isinstance(argument, str | Range) else written(argument) for argument in arguments]
    assert figure(name, call(name, *given)) == expected


@every_function
@pytest.mark.parametrize(
    ("bad", "shown", "reason"),
    [
        (cell(NA), "#N/A", "shows the error #N/A"),
        (NA, "#N/A", "shows the error #N/A"),
        (cell(DIV_0), "#DIV/0!", "shows the error #DIV/0!"),
        (cell(SPILL), "#VALUE!", "shows an error"),
        (cell("soon"), "#VALUE!", "'soon'"),
        (cell(datetime(2026, 3, 1)), "#VALUE!", "2026"),
        (cell(True), "#VALUE!", "True"),
        (cell(-70), "#VALUE!", "-70"),
    ],
    ids=["#N/A cell", "NA()", "#DIV/0!", "#SPILL!", "text", "date", "TRUE", "out of range"],
)
def test_a_bad_cell_in_any_argument_gives_an_error_that_names_it(call, name, bad, shown, reason):
    arguments, _ = in_full(name)
    for position, argument in enumerate(ARGUMENTS[name][: len(arguments)]):
        is_table = isinstance(arguments[position], Range) and isinstance(bad, Range)
        given = Range([[arguments[position].rows[0][0], *bad.rows[0]]]) if is_table else bad
        result = call(name, *arguments[:position], given, *arguments[position + 1 :])
        assert result.startswith(f"{shown} {argument}")
        assert reason.lower() in result.lower()


@every_function
def test_range_objects_as_earlier_macro_files_and_import_functions_pass_them(call, name):
    arguments, expected = in_full(name)
    given = [argument if isinstance(argument, Range) else cell(argument) for argument in arguments]
    assert figure(name, call(name, *given, as_range_objects=True)) == expected


def test_each_kind_of_cell_in_a_range_object(call):
    payments = Range.column([Decimal("12.3456"), None, datetime(1961, 3, 1), DIV_0, True, "7"])
    results = [result for (result,) in call("AFTERTAX_ANNUITY", payments, 0, 0, 0, 1, as_range_objects=True)]
    assert results[:2] + results[5:] == [pytest.approx(12.3456), "", pytest.approx(7)]
    assert [result.split()[0] for result in results[2:5]] == ["#VALUE!", "#DIV/0!", "#VALUE!"]


@pytest.mark.parametrize("name", [name for name in CALLS if len(CALLS[name][0]) > 1])
def test_a_needed_cell_is_never_taken_as_zero(call, name):
    needed = CALLS[name][0]
    for position, argument in enumerate(ARGUMENTS[name][: len(needed)]):
        assert call(name, *needed[:position], cell(None), *needed[position + 1 :]).startswith(
            f"#VALUE! {argument}"
        )


def test_the_result_has_the_shape_of_the_ranges(call):
    expected = [pytest.approx(top_up, abs=0.005) for top_up in cases.AT_100]
    assert call("UCRIT", *map(Range.column, COLUMNS)) == [[top_up] for top_up in expected]
    assert call("UCRIT", *(Range([column]) for column in COLUMNS)) == expected
    blocks = (Range([column[:4], column[4:]]) for column in COLUMNS)
    assert call("UCRIT", *blocks) == [expected[:4], expected[4:]]
    typed_array = (tuple((value,) for value in column) for column in COLUMNS)
    assert call("UCRIT", *typed_array, 0.9) == [[pytest.approx(top_up, abs=0.005)] for top_up in cases.AT_90]


@pytest.mark.parametrize("name", ROW_BY_ROW)
def test_blank_and_bad_rows_leave_the_others_alone(call, name):
    arguments, expected = in_full(name)
    kinds = next(function.kinds for function in FUNCTIONS if function.name == name).values()
    first, *others = (
        argument
        if position and (isinstance(kind, Whole) or isinstance(argument, str))
        else [argument, None, argument, argument, argument]
        for position, (argument, kind) in enumerate(zip(arguments, kinds, strict=False))
    )
    first[2:4] = ["none", NA]
    ranges = [
        Range.column(argument) if isinstance(argument, list) else argument for argument in (first, *others)
    ]
    good, blank, text, error, last = (row for (row,) in call(name, *ranges))
    assert (good, blank, last) == (expected, "", expected)
    assert text.startswith(f"#VALUE! {ARGUMENTS[name][0]}, row 3")
    assert error.startswith("#N/A ")


@pytest.mark.parametrize(
    ("odd", "start"),
    [(True, "#VALUE! transfer_value, row 3"), (False, "#VALUE! transfer_value, row 3"), (SPILL, "#VALUE!")],
)
def test_what_only_packs_as_a_number_is_found_in_a_column_of_numbers(odd, start):
    ranges = [[[value] for value in column] for column in COLUMNS]
    ranges[1][2] = [odd]
    results = [result for (result,) in udfs.UCRIT(*ranges)]
    assert results.pop(2).startswith(start)
    assert results == pytest.approx([*cases.AT_100[:2], *cases.AT_100[3:]], abs=0.005)


def test_a_long_column_is_right_in_every_block():
    results = udfs.UCRIT(*([[value] for value in column[:7] * 4000] for column in COLUMNS))
    assert [round(result, 2) for (result,) in results] == cases.AT_100[:7] * 4000


def test_a_formula_filled_down_past_the_members_gives_blanks(call):
    assert call("UCRIT", *[cell(None)] * 4, 0.3, 0.36, 0.9, "high") == ""
    assert call("MEMBER_WORKING", *[cell(None)] * 4) == ""


@pytest.mark.parametrize(
    "other", [Range.column(COLUMNS[1][:-1]), Range([COLUMNS[1]])], ids=["short", "a row"]
)
def test_ranges_of_unequal_size_are_refused(call, other):
    ranges = [Range.column(COLUMNS[0]), other, *map(Range.column, COLUMNS[2:])]
    assert call("UCRIT", *ranges).startswith("#VALUE! The ranges differ in size: salary is 8 by 1")
    assert call("AFFORDABLE_LEVEL", 1e5, *ranges).startswith("#VALUE! The ranges differ")


def test_a_budget_skips_blank_rows_and_fails_on_a_bad_one(call):
    ranges = [Range.column([*column, None]) for column in COLUMNS]
    paid = call("UCRIT", *ranges, call("AFFORDABLE_LEVEL", 600_000, *ranges))
    assert [round(top_up, 2) for (top_up,) in paid[:-1]] == cases.WITH_600_000
    ranges[2].rows[4] = [None]
    assert call("AFFORDABLE_LEVEL", 600_000, *ranges).startswith("#VALUE! service, row 5")
    assert call("AFFORDABLE_LEVEL", 600_000, *[Range.column([None] * 3)] * 4).startswith("#VALUE! salary")


def test_assumptions_from_a_range(call):
    pairs = [["Name", "Value"], ["basis", "high"], [None, None], ["Fund return", "17%"]]
    expected = top_up(0.3, 0.36, personal_return=0.16, fund_return=0.17)
    assert call("UCRIT", *MEMBER, OMITTED, Range(pairs)) == pytest.approx(expected)
    assert call("UCRIT", *MEMBER, 1, Range(call("BASIS_TABLE", Range(pairs)))) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("pairs", "start"),
    [
        ([["fund_return", NA]], "#N/A assumptions, row 1"),
        ([["fund_return", None]], "#VALUE! assumptions, row 1"),
        (
            [["fund_retrun", 0.1]],
            "#VALUE! assumptions, row 1: 'fund_retrun' is not an assumption. Did you mean",
        ),
        ([["target", 0.9]], "#VALUE! assumptions, row 1: here the target is not an assumption"),
        ([[0.1], [0.2]], "#VALUE! assumptions: give a basis's name, or two columns"),
    ],
)
def test_bad_assumptions_are_refused(call, pairs, start):
    assert call("UCRIT", *MEMBER, 1, Range(pairs)).startswith(start)


def test_the_working_is_one_members(call):
    working = {step: value for step, value, _ in call("MEMBER_WORKING", *MEMBER)}
    assert working["Pension given up"] == pytest.approx(cases.DB_VALUE[3], abs=0.005)
    assert working["Fund after tax"] == pytest.approx(cases.FUND_VALUE[3], abs=0.005)
    assert "Give one member's cells" in call("MEMBER_WORKING", *map(Range.column, COLUMNS))


def test_the_reason_for_an_error_that_came_as_text(call):
    assert "36%" in call("ERROR_REASON", cell(call("UCRIT", *MEMBER[:5], 36)))
    for other in (
        cell(None),
        cell(5),
        cell("text"),
        cell(datetime(2026, 3, 1)),
        Decimal(1),
        OMITTED,
        cell(NA),
    ):
        assert call("ERROR_REASON", other) == ""


def test_python_can_call_them_as_xlwings_would():
    assert udfs.UCRIT(*MEMBER) == pytest.approx(cases.AT_100[3], abs=0.005)
    column = udfs.UCRIT(*([[value] for value in column] for column in COLUMNS), target=0.9)
    assert column == [[pytest.approx(top_up, abs=0.005)] for top_up in cases.AT_90]


def test_a_row_with_no_break_even_return_says_so(call):
    good, (none,) = call(
        "BREAK_EVEN_RETURN", SALARY, TRANSFER, Range.column([100_000.0, 1e12]), SERVICE, YEARS
    )
    assert good == [pytest.approx(return_needed(1, 0.3, 0.35))]
    assert none.startswith("#NUM! No fund return from -50% to 90%")


@pytest.mark.parametrize(
    "name",
    [
        "SENSITIVITY_TABLE",
        "SCENARIO_TABLE",
        "TAX_METHOD_TABLE",
        "SHARING_TABLE",
        "TARGET_TABLE",
        "FUNDING_GRID",
    ],
)
def test_a_study_skips_blank_rows_and_fails_on_a_bad_one(call, name):
    ranges = [Range.column([None, *column]) for column in COLUMNS[:4]]
    assert call(name, *ranges) == call(name, *map(Range.column, COLUMNS[:4]))
    ranges[1].rows[4] = [NA]
    assert call(name, *ranges).startswith("#N/A transfer_value, row 5")
    assert call(name, *[Range.column([None] * 2)] * 4).startswith("#VALUE! salary: every row is blank")
