"""The member's template, worked out from nothing by LibreOffice and by formualizer."""

import pytest

from tests import cases
from tests.sheets.filling import (
    AGREED,
    DECISION,
    PLAIN_ONLY,
    cells_that_differ,
    filled,
    outside_the_function_cells,
    values_of,
)
from tests.sheets.formula_engine import Engine
from tests.sheets.reading import named
from tests.top_ups import plain
from xlpension import udfs
from xlpension._top_ups.inputs import MODEL
from xlpension._top_ups.model.assumptions import PAPER_DEFINITIONS

FIELDS = [
    "salary",
    "transfer_value",
    "service",
    "years_to_retirement",
    "own_pension_tax_rate",
    "own_lump_sum_tax_rate",
]
# A member, the top-up offered and changed assumptions.
MEMBERS = {
    "retiring now": (cases.MEMBERS[0][1:], 0, {}),
    "offered just enough": (cases.MEMBERS[3][1:], cases.AT_100[3], {}),
    "offered a cent less": (cases.MEMBERS[3][1:], cases.AT_100[3] - 0.01, {}),
    "needs nothing": (cases.MEMBERS[7][1:], 0, {}),
    "assumed tax": ([40_000, 30_000, 12, 5, None, None], 10_000, {}),
    "equal rates": (cases.MEMBERS[4][1:], 5e5, {"fund_return": 0.13, "personal_return": 0.09}),
    "the longest term": ([50_000, 0, 80, 70, 0, 0], 0, {"lead_years": 10, "fund_return": 0.1}),
    "no time at all": (cases.MEMBERS[0][1:], 0, {"lead_years": 0, "payout_years": 15}),
}
PART_YEARS = {"years_to_retirement": 7.4, "lead_years": 0.25}
BAD = {
    "blank salary": {"salary": None},
    "text": {"service": "37 years"},
    "a percentage as a number": {"own_lump_sum_tax_rate": 36},
    "an error": {"offered_top_up": "=NA()"},
    "blank assumption": {"fund_return": None},
    "no pension": {"gratuity_rate": 0, "accrual_rate": 0},
}
# What is added, and what the warning says of it.
OPTIONS = {
    "a row below": (
        {"below": [("Conversion ", "freeze")]},
        "row 22 of the Assumptions sheet sets Conversion,",
    ),
    "a row inserted": ({"inserted": [("basis", "gepf-2027")]}, "row 11 of the Assumptions sheet sets basis,"),
}
HARMLESS = {
    "inserted": [("currency", "R"), ("Date order", "day first")],
    "below": [
        ("seed", 1),
        ("daily_airtime", 5),
        ("conversion", "transfer"),
        ("salary_cap", None),
        ("Notes",),
    ],
    "sheets": ["Notes"],
}
INPUTS = {
    "a sheet": {"sheets": ["salary_SCALE"]},
    **{case: added for case, (added, _) in OPTIONS.items()},
    "as shipped": {"charts": True},
    "part years": PART_YEARS,
    **BAD,
    **{
        case: dict(zip(FIELDS, member, strict=True)) | {"offered_top_up": offer} | basis
        for case, (member, offer, basis) in MEMBERS.items()
    },
}
# It shares a workbook, since each takes LibreOffice a second.
INPUTS["offered just enough"] |= HARMLESS


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("decisions")
    paths = {case: folder / f"{case}.xlsx" for case in INPUTS}
    return {case: (path, filled(DECISION, path, **INPUTS[case])) for case, path in paths.items()}


@pytest.fixture(scope="module")
def recalculated(saved, recalculate):
    return dict(zip(saved, recalculate(*(path for path, _ in saved.values())), strict=True))


def test_the_stored_values_are_what_libreoffice_finds(recalculated):
    book = recalculated["as shipped"]
    differing = cells_that_differ(DECISION, values_of(book))
    assert differing == {}
    assert book["Decision"]["A3"].value == PLAIN_ONLY
    assert named(book, "top_up_needed").value == cases.AT_100[3]


def test_the_stored_values_are_what_the_functions_give(saved):
    engine = Engine(*saved["as shipped"])
    differing = cells_that_differ(DECISION, engine.value)
    assert outside_the_function_cells(DECISION, differing) == {}
    working = {found: differing.get(("Functions", f"B{cell[1:]}")) for (_, cell), found in differing.items()}
    assert working["Pension given up"] == pytest.approx(cases.DB_VALUE[3], abs=0.005)


@pytest.mark.parametrize("case", MEMBERS)
def test_plain_formulas_agree_with_a_yearly_loop(recalculated, case):
    book, (member, offer, basis) = recalculated[case], MEMBERS[case]
    salary, transfer, service, years, pension_tax, lump_sum_tax = member
    if pension_tax is None:
        pension_tax, lump_sum_tax = 0.3, 0.35
    needed = plain.top_up(salary, transfer, service, years, pension_tax, lump_sum_tax, **basis)
    fund = plain.provident_value(salary, transfer, offer, service, years, lump_sum_tax, **basis)
    assert named(book, "break_even_top_up").value == pytest.approx(needed, abs=1e-4, rel=1e-11)
    assert named(book, "offer_after_tax").value == pytest.approx(fund, rel=1e-11)
    rate = named(book, "return_needed").value
    assert (rate == "None") == (case == "no time at all")
    if rate != "None":
        figures = (salary, transfer, service, years, pension_tax, lump_sum_tax, offer)
        assert plain.level(*figures, **basis | {"fund_return": rate}) == pytest.approx(1)
    assert named(book, "verdict").value.startswith("Transfer." if offer >= round(needed, 2) else "Stay.")
    assert book["Decision"]["A3"].value == PLAIN_ONLY


def test_each_year_is_the_untaxed_fund_of_someone_who_retires_then(recalculated):
    salary, transfer, service = cases.MEMBERS[3][1:4]
    rows = list(recalculated["as shipped"]["Years"].values)[7:16]
    expected = [plain.provident_value(salary, transfer, 120_000, service, year, 0) for year in range(9)]
    assert [row[5] for row in rows] == pytest.approx(expected)


def test_the_last_year_may_be_a_part_of_one(recalculated):
    book = recalculated["part years"]
    assert [row[1] for row in list(book["Years"].values)[13:16]] == pytest.approx([1, 0.65, 0])
    assert named(book, "years_check").value == "OK"


@pytest.mark.parametrize("case", [*MEMBERS, "part years"])
def test_the_functions_agree(saved, case):
    engine = Engine(*saved[case])
    assert (engine["differences"], engine.value("Decision", 3, 1)) == (0, AGREED)


def test_a_wrong_function_is_caught(saved):
    engine = Engine(*saved["as shipped"], UCRIT=lambda *member: udfs.UCRIT(*member) + 0.01)
    assert engine["differences"] == 1
    assert engine.value("Decision", 3, 1).startswith("Warning: the worksheet functions and the plain")


@pytest.mark.parametrize("case", BAD)
def test_bad_input_gives_a_warning_and_no_answer(recalculated, case):
    book = recalculated[case]
    assert book["Decision"]["A3"].value.startswith("Warning")
    assert named(book, "verdict").value.startswith("No answer")


@pytest.mark.parametrize("case", OPTIONS)
def test_an_option_is_named_and_no_answer_is_given(saved, recalculated, case):
    book = recalculated[case]
    (status,) = {sheet["A3"].value for sheet in book.worksheets[1:]} - {None}
    assert status.startswith(f"Warning: {OPTIONS[case][1]}")
    assert "Board report or xlpension allocate" in status
    assert named(book, "verdict").value.startswith("No answer")
    assert named(book, "top_up_needed").value == "#N/A"
    engine = Engine(*saved[case])
    assert (engine["functions_on"], engine.value("Decision", 3, 1)) == ("No", status)


def test_a_sheet_of_rules_is_named_on_every_page(recalculated):
    (status,) = {sheet["A3"].value for sheet in recalculated["a sheet"].worksheets[1:]} - {None}
    assert status.startswith("Warning: there is a sheet named Salary scale, which these formulas leave out.")


def test_rows_that_change_no_figure_stop_nothing(recalculated):
    book = recalculated["offered just enough"]
    assert book["Decision"]["A3"].value == PLAIN_ONLY
    assert (named(book, "top_up_needed").value, named(book, "kept_from_1995").value) == (cases.AT_100[3], 16)


def test_every_option_is_refused_but_those_that_change_no_figure(saved):
    engine = Engine(*saved["as shipped"])
    names = [*MODEL.definitions, "basis", "convresion", "*", None]
    faults = {}
    for batch in (names[start : start + 50] for start in range(0, len(names), 50)):
        for row, name in enumerate(batch, 22):
            engine.change("Assumptions", row, 1, name or "")
            engine.change("Assumptions", row, 2, 0.123)
        engine.cells.evaluate_all()
        faults |= zip(batch, engine["row_faults"][17:], strict=False)
    passed = {
        "currency",
        "transfer_date",
        "date_order",
        "accept_queries",
        "strict",
        "fund_volatility",
        "paths",
        "seed",
    }
    passed |= {"valuation_rate", "on_withdrawal", "on_ill_health", "on_death", "on_retirement"}
    passed |= {"member_rate_old", "member_rate_new", "death_cover_old", "death_cover_new", "top_up_from"}
    passed |= {"employer_name", "employer_logo", "statement_text"}
    passed |= {"prepared_by", "reviewed_by", "data_date", "draft"}
    passed |= {"reply_by", "no_reply", "voluntary_offer"}
    assert faults == dict.fromkeys(names, 1) | dict.fromkeys(passed, 0) | dict.fromkeys(PAPER_DEFINITIONS, 2)


@pytest.mark.parametrize(
    ("place", "value", "warning"),
    [
        ((6, 1), "seed", "row 6 of the Assumptions sheet is not the one for seed"),
        ((30, 2), "=NA()", "row 30 of the Assumptions sheet sets a value with no name"),
        ((900, 2), "freeze", "the Assumptions sheet has a value above its headings or far below"),
    ],
)
def test_a_value_out_of_place_is_refused(saved, place, value, warning):
    engine = Engine(*saved["as shipped"])
    engine.change("Assumptions", *place, value)
    engine.cells.evaluate_all()
    assert engine.value("Decision", 3, 1).startswith(f"Warning: {warning}")
    assert engine["top_up_needed"] == "#N/A"
