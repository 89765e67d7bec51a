"""The institution's template, worked out from nothing by LibreOffice and by formualizer."""

import random

import pytest

from tests import cases
from tests.sheets.filling import (
    AGREED,
    PLAIN_ONLY,
    SCHEDULE,
    cells_that_differ,
    filled,
    outside_the_function_cells,
    values_of,
)
from tests.sheets.formula_engine import Engine
from tests.sheets.reading import column, named, stored
from tests.top_ups import plain
from xlpension import allocate, udfs

BASIS = {"fund_return": 0.16, "salary_growth": 0.12, "payout_years": 19}
TERMS = {"target": 0.97, "budget": 45_678_901.23}


def two_thousand():
    """Made-up members, with twins, blank tax rates and a gap, and their columns in another order."""
    draw, members = random.Random(3), []
    for number in range(2000):
        years = draw.choice([draw.randrange(30), draw.uniform(0, 30)])
        salary, served = round(draw.uniform(2e4, 2e5), 2), draw.uniform(1, 20)
        figures = [salary, round(salary * served * draw.uniform(0.05, 0.25), 2), years + served, years]
        figures += [draw.choice([None, 0.2, 0.33]), draw.choice([None, 0, 0.38])]
        members.append([f"{number:05}", *(members[-1][1:] if number % 100 == 99 else figures)])
    rows = [cases.HEADINGS, *members[:500], [None] * 7, *members[500:]]
    return members, [row[::-1] for row in rows]


MEMBERS, PASTED = two_thousand()


def numbers(cells):
    return [cell for cell in cells if cell not in (None, "")]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("schedules")
    pasted = {"members": PASTED, "inserted": [("currency", "R")], "below": [("seed", 1)], **BASIS, **TERMS}
    inputs = {"as shipped": {"charts": True}, "pasted": pasted}
    paths = {case: folder / f"{case}.xlsx" for case in inputs}
    return {case: (path, filled(SCHEDULE, path, **inputs[case])) for case, path in paths.items()}


@pytest.fixture(scope="module")
def shared_engine(saved):
    return Engine(*saved["as shipped"])


def test_the_stored_values_are_what_libreoffice_finds(saved, recalculate):
    (book,) = recalculate(saved["as shipped"][0])
    differing = cells_that_differ(SCHEDULE, values_of(book))
    assert differing == {}
    assert book["Results"]["A3"].value == PLAIN_ONLY


def test_the_stored_values_are_what_the_functions_give(shared_engine):
    engine = shared_engine
    engine.cells.evaluate_all()
    assert outside_the_function_cells(SCHEDULE, cells_that_differ(SCHEDULE, engine.value)) == {}
    assert (engine["status"], numbers(engine["all_agreement"])) == (AGREED, ["OK"] * 30)


@pytest.mark.filterwarnings("error")
def test_allocate_reads_the_template_as_shipped():
    result, book = allocate(SCHEDULE), stored(SCHEDULE)
    assert result.top_up.tolist() == numbers(column(book, "schedule_top_up"))
    assert "1995" in result.summary()["basis_note"]


def test_two_thousand_pasted_members_get_the_cents_that_allocate_gives(saved, libreoffice):
    (resaved,) = libreoffice(saved["pasted"][0])
    book = stored(resaved)
    with pytest.warns(UserWarning, match="is blank, so the assumed rate"):
        result = allocate(resaved)
    top_ups, level = numbers(column(book, "schedule_top_up")), named(book, "level").value
    assert top_ups == result.top_up.tolist()
    assert level == pytest.approx(result.level, abs=1e-10)
    assert level < TERMS["target"]
    assert 0 <= named(book, "left_over").value == result.left_over < 0.02
    assert book["Results"]["A3"].value == PLAIN_ONLY

    whole_years = [
        (paid, member) for paid, member in zip(top_ups, MEMBERS, strict=True) if isinstance(member[4], int)
    ]
    assert len(whole_years) > 900
    for paid, (_, *figures, pension_tax, lump_sum_tax) in whole_years:
        rates = (pension_tax or 0.3, 0.35 if lump_sum_tax is None else lump_sum_tax)
        assert paid == pytest.approx(plain.top_up(*figures, *rates, level, **BASIS), abs=0.00501)


def test_the_functions_agree_on_two_thousand_members_with_a_budget(saved):
    engine = Engine(*saved["pasted"])
    assert numbers(engine["all_agreement"]) == ["OK"] * 2000
    assert (engine["status"], engine["function_level"] < TERMS["target"]) == (AGREED, True)


def test_a_wrong_function_is_caught(saved):
    def one_cent_out(*members):
        first, *others = udfs.UCRIT(*members)
        return [[first[0] + 0.011], *others]

    engine = Engine(*saved["as shipped"], UCRIT=one_cent_out)
    assert engine["differences"] == 1
    assert engine["status"].startswith("Warning: the worksheet functions and the plain formulas differ")


@pytest.fixture
def after(shared_engine):
    """Types into cells and recalculates. They are put back afterwards."""
    before = {}

    def type_in(sheet, address, value):
        cell = shared_engine.book[sheet][address]
        before[sheet, cell.row, cell.column] = cell.value
        shared_engine.change(sheet, cell.row, cell.column, value)
        shared_engine.cells.evaluate_all()
        return shared_engine

    yield type_in
    for place, value in before.items():
        shared_engine.change(*place, value)


@pytest.mark.parametrize(
    ("address", "value", "cure"),
    [
        ("A5", None, "member_id: Enter one"),
        ("A5", "00001", "member_id: An earlier row has this id"),
        ("D5", "R 63 002", "salary: Enter a number"),
        ("E5", None, "transfer_value: Enter a number"),
        ("G5", -1, "years_to_retirement: Enter a number"),
        ("I5", 31, "lump_sum_tax_rate: Enter a number that is from 0% to 99%"),
        ("H5", "=NA()", "A cell shows an error"),
    ],
)
def test_a_bad_row_fails_alone_and_the_total_with_it(after, address, value, cure):
    engine = after("Members", address, value)
    assert engine["status"].startswith(f"Warning: row 5 of the Members sheet has a fault. {cure}")
    assert [row for row, paid in enumerate(engine["schedule_top_up"]) if paid == "#N/A"] == [3]
    assert engine["schedule_problem"][3].startswith(f"Row 5. {cure}")
    assert engine["total_top_up"] == "#N/A"


@pytest.mark.parametrize(
    ("sheet", "address", "value", "warning", "stops"),
    [
        ("Assumptions", "B11", None, "an assumption needs mending", True),
        ("Assumptions", "B6", 90, "an assumption needs mending", True),
        ("Assumptions", "B7", "lots", "an assumption needs mending", True),
        ("Members", "D1", "Monthly pay", "row 1 of the Members sheet needs", True),
        ("Members", "J1", "salary", "row 1 of the Members sheet needs", True),
        ("Members", "A2502", "late", "this workbook holds 2,500 members", True),
        ("Members", "J1", "accrued_pension", "a column on the Members sheet is not used here", False),
        ("Assumptions", "A8", "fund_fee", "row 8 of the Assumptions sheet sets fund_fee,", True),
        ("Members", "B2", "One of ours", "made-up members are left among yours", False),
        ("Sharing", "F7", 1, "the self-check failed", True),
        ("Top-ups", "F7", 1, "the self-check failed", True),
    ],
)
def test_each_check_can_fail(after, sheet, address, value, warning, stops):
    engine = after(sheet, address, value)
    assert engine["status"].startswith(f"Warning: {warning}")
    assert isinstance(engine["total_top_up"], str) == stops


def test_a_top_up_that_is_typed_over_is_caught_on_the_users_own_inputs(after):
    after("Assumptions", "B6", 0.95)
    assert after("Sharing", "F7", 1)["status"].startswith("Warning: a top-up does not reach the level")
