"""The assumptions and tables come back from an offer's sheets exactly, in this release and in later ones."""

import json
import math
from dataclasses import fields, is_dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tests.top_ups.conversions import CASES, DAY, EVERY_CHANGE, columns_for
from xlpension import InputError, allocate
from xlpension._actuarial.improvement import Improvement
from xlpension._actuarial.life_table import LifeTable, Mortality
from xlpension._actuarial.tax import CashRule, ContributionLimit, TaxSystem, TaxTable
from xlpension._offers.stored_sheet import StoredSheet
from xlpension._top_ups.inputs import BASES
from xlpension._top_ups.inputs.stored_basis import (
    assumptions_from,
    basis_sheets,
    differing_tables,
    origins_from,
)
from xlpension._top_ups.job.objective import Objective
from xlpension._top_ups.job.steps import Places, share_out, value_benefits
from xlpension._top_ups.model.assumptions import DEFINITIONS, Assumptions
from xlpension._top_ups.model.exits import AGES, Exits
from xlpension._top_ups.model.options import Tables
from xlpension._top_ups.model.scheme_tables import AgeBands, Benefits, Period, SalaryScale

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
EXAMPLES = sorted(Path(__file__).parents[3].glob("workbooks/made-up-members-*.xlsx"))
DATED = {"transfer_date": str(DAY), "paths": 200}
ORIGINS = {name: f"the origin of {name}" for name in DEFINITIONS}


def rates_of_leaving(at_63, at_64):
    rates = np.zeros((4, AGES))
    rates[:, 63], rates[:, 64] = at_63, at_64
    return rates


# No field of these is at its default, so one that is not stored cannot come back.
EVERY_TABLE = Assumptions(
    taxes=TaxSystem(
        TaxTable((0.0, 1000.0), (0.1, 0.3), "The act"),
        TaxTable((0.0,), (0.2,), "Its schedule"),
        rebates=((0, 50.0), (65, 25.5)),
        cash_rule=CashRule(0.25, 20),
        allowance=9000.0,
        left_out="Tapers.",
        contribution_limit=ContributionLimit(600.0, "Its rules", 0.275, "Carry forward."),
    ),
    life_tables=Mortality(LifeTable(98, np.array([0.3, 0.4, 1])), LifeTable(97, np.array([0.5, 1])), "Lives"),
    benefits=Benefits(
        (Period(date(2024, 9, 1), 1 / 60, 0.07, "career average", 65.0, 0.02),), ("A2",), "Rules"
    ),
    salary_scale=SalaryScale(30, np.array([1, 1.1]), "Pay"),
    improvement=Improvement(60, 2030, np.array([[0.01, 0.02]]), np.array([[0.03, 0.04]]), "Trend"),
    bands=AgeBands(
        np.array([18.0, 50]), np.array([0.05, np.nan]), np.array([0.04, 0.06]), 66.0, "A2", "B3", "Ages"
    ),
    exits=Exits(
        rates_of_leaving(0, [0, 0, 0, 0.5]), rates_of_leaving([0.1, 0.2, 0.3, 0.4], 0), 63, 64, "Leavers"
    ),
)
# The same tables as the first offers stored them. Offers like this exist, so never edit it.
FIRST_FORMAT = {
    "Basis": ["name value origin", ["fund_return", 0.18, "default"]],
    "Tax": [
        "line kind from_amount from_age rate amount pension_multiple source not_modelled",
        [1, "income", 0.0, None, 0.1, None, None, "The act", "Tapers."],
        [2, "income", 1000.0, None, 0.3, None, None, None, None],
        [3, "lump sum", 0.0, None, 0.2, None, None, "Its schedule", None],
        [4, "rebate", None, 0, None, 50.0, None, None, None],
        [5, "rebate", None, 65, None, 25.5, None, None, None],
        [6, "lump sum allowance", None, None, None, 9000.0, None, None, None],
        [7, "most cash", None, None, 0.25, None, 20, None, None],
        [8, "contribution limit", None, None, 0.275, 600.0, None, "Its rules", "Carry forward."],
    ],
    "Life table": [
        "age female_qx male_qx source",
        [97, None, 0.5, "Lives"],
        [98, 0.3, 1.0, None],
        [99, 0.4, None, None],
        [100, 1.0, None, None],
    ],
    "Benefits": [
        "line from accrual_rate gratuity_rate salary normal_retirement_age pension_increase read_from source",
        [1, date(2024, 9, 1), 1 / 60, 0.07, "career average", 65.0, 0.02, "A2", "Rules"],
    ],
    "Salary scale": ["age scale source", [30, 1.0, "Pay"], [31, 1.1, None]],
    "Improvement": [
        "line sex age 2030 2031 source",
        [1, "female", 60, 0.01, 0.02, "Trend"],
        [2, "male", 60, 0.03, 0.04, None],
    ],
    "Bands": [
        "from_age under_age rate own_rate read_from end_read_from source",
        [18.0, 50.0, 0.05, 0.04, "A2", "B3", "Ages"],
        [50.0, 66.0, None, 0.06, None, None, None],
    ],
    "Exits": [
        "age withdrawal ill_health death retirement withdrawal_on_birthday ill_health_on_birthday "
        "death_on_birthday retirement_on_birthday source",
        [63, 0.1, 0.2, 0.3, 0.4, 0.0, 0.0, 0.0, 0.0, "Leavers"],
        [64, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.5, None],
    ],
}
FIRST_OPTIONS = """
pension_increase personal_return salary_growth fund_return payout_years contribution_rate gratuity_rate
accrual_rate lead_years pension_tax_rate lump_sum_tax_rate tax_free_minimum tax_free_per_year
tax_free_salary_share tax_free_salary_cap tax_free_service_cap flat_pension averaging_years service_cap
retirement_age normal_retirement_age early_reduction benefit_rules commutation_factor commutation_share
benefit_offset salary_cap leaving_after revaluation_rate service_counted qualifying_years short_service_rate
fund_fee final_return glide_years currency transfer_date date_order conversion transfer_basis
transfer_return pension_term spouse_share spouse_age_gap married_share instalments guarantee_years
mortality_improvement mortality_year tax_rules cash_share cash_limit annuity_return band_indexation
band_freeze_years other_income inflation fund_volatility paths seed mortality male_share mortality_scale
age_rating minimum_top_up maximum_top_up pay_as pay_years extra_rate_cap rate_step rates_with_age band_count
band_search valuation_rate on_withdrawal on_ill_health on_death on_retirement cover_cost member_rate_old
member_rate_new death_cover_old death_cover_new minimum_basis top_up_from
"""
OWN_TABLES = {
    "tax_table": [
        ["Kind", "From", "Rate", "Amount"],
        ["income", 0, 0.18, None],
        ["income", 250_000, 1 / 3, None],
        ["lump sum", 0, 0.1, None],
        ["rebate", 65, None, 9_444],
        ["contribution limit", 350_000, None, None],
    ],
    "mortality": [["Age", "qx"], *([age, 0.0003 * 1.07**age / 1.3] for age in range(15, 111))],
    "benefits": [["From", "Accrual rate", "Salary"], [None, 1 / 57, None], ["2015-04-01", None, "care"]],
    "salary_scale": [["Age", "Scale"], *([age, 1.013**age] for age in range(18, 76))],
    "improvement": [["Age", "Female", "Male"], *([age, 1 / 90, 1 / 70] for age in range(20, 100))],
    "bands": [["From age", "Rate"], [18, 0.05], [45, None]],
    "exits": [["Age", "Withdrawal", "Death"], *([age, 1 / 30, 0.002] for age in range(20, 60))],
}
OTHER_OPTIONS = {
    "conversion": "freeze",
    "pay_as": "contributions",
    "pay_years": 7.5,
    "extra_rate_cap": "tax limit",
    "maximum_top_up": 400_000.01,
    "commutation_factor": 14,
    "final_return": 0.06,
    "leaving_after": 9,
    "mortality": "sult",
    "currency": "kr",
}


def exactly(value):
    """In a form that is equal only if every type, shape and bit is the same."""
    if is_dataclass(value):
        return {field.name: exactly(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, np.ndarray):
        return value.dtype, value.shape, value.tobytes()
    if isinstance(value, tuple):
        return tuple(map(exactly, value))
    return type(value), repr(value)


def stored_and_read(assumptions):
    """Each sheet must keep the promises of a StoredSheet, and its values go through text as in a file."""
    sheets = [StoredSheet("Members", {"member_id": ["E1"]})]
    for sheet in basis_sheets(assumptions, ORIGINS):
        assert len(set(sheet.keys)) == len(sheet.keys)
        assert sheet.about
        assert sheet.formats.keys() <= sheet.columns.keys()
        rows = [[through_text(cell) for cell in row.values()] for row in sheet.rows()]
        sheets.append(StoredSheet.of_rows(sheet.name, list(sheet.columns), rows))
    assert origins_from(sheets) == ORIGINS
    return assumptions_from(sheets)


def through_text(cell):
    assert type(cell) in (str, int, float, date, type(None))
    return cell if isinstance(cell, date) else json.loads(json.dumps(cell, allow_nan=False))


def check_round_trip(allocation):
    run = allocation._run
    read = stored_and_read(run.assumptions)
    assert exactly(read) == exactly(run.assumptions)
    objective = Objective(target=run.target, budget=run.budget, confidence=run.confidence)
    again = share_out(value_benefits(run.members, read, objective), objective, Places("", str))
    assert again.top_up.tolist() == allocation.top_up.tolist()


def first_format():
    return [
        StoredSheet.of_rows(name, headings.split(), rows) for name, (headings, *rows) in FIRST_FORMAT.items()
    ]


def fields_at_their_default(table):
    for field in fields(table):
        value = getattr(table, field.name)
        if exactly(value) == exactly(field.default):
            yield f"{type(table).__name__}.{field.name}"
        for part in value if isinstance(value, tuple) else [value]:
            if is_dataclass(part):
                yield from fields_at_their_default(part)


def test_every_field_of_every_table_is_stored():
    """If this fails for a new table or a new field, give it a value in EVERY_TABLE, and store it."""
    tables = Tables(**{field.name: getattr(EVERY_TABLE, field.name) for field in fields(Tables)})
    assert list(fields_at_their_default(tables)) == []
    assert exactly(stored_and_read(EVERY_TABLE)) == exactly(EVERY_TABLE)


def test_the_first_format_is_still_read():
    assert exactly(assumptions_from(first_format())) == exactly(EVERY_TABLE)


def test_every_option_that_an_offer_may_hold_is_still_known():
    assert set(FIRST_OPTIONS.split()) <= DEFINITIONS.keys()


def test_an_option_that_is_newer_than_the_offer_takes_its_default():
    assert assumptions_from(first_format()).payout_years == 21
    origins = origins_from(first_format())
    assert origins["fund_return"] == "default"
    assert origins["payout_years"] == "default, as the option is newer than the offer"


def test_an_option_that_is_newer_than_this_release_is_refused():
    sheet = StoredSheet("Basis", {"name": ["fund_return", "uplift"], "value": [0.1, 0.2]})
    with pytest.raises(InputError, match=r"does not know: uplift\. Revise it with the release"):
        assumptions_from([sheet])


def test_every_option_is_listed_and_those_with_no_effect_say_so():
    (sheet,) = basis_sheets(Assumptions(service_counted="past", pay_as="contributions"), ORIGINS)
    rows = {row["name"]: row for row in sheet.rows()}
    assert list(rows) == list(DEFINITIONS)
    assert list(rows["fund_return"].values())[1:] == [0.18, "Fund return", "the origin of fund_return", None]
    assert sheet.row_formats["fund_return"].endswith("%")
    assert rows["spouse_share"]["remark"] == "It has no effect while pension_term is fixed."
    assert rows["glide_years"]["remark"] == "It has no effect while final_return is blank."
    assert "no effect on the top-ups while service_counted is past" in rows["contribution_rate"]["remark"]
    assert "only at a confidence" in rows["seed"]["remark"]
    assert rows["pay_years"]["remark"] == "A blank stands for: to retirement."


def test_tables_with_every_blank_come_back():
    blanks = Assumptions(
        taxes=TaxSystem(TaxTable((0.0,), (0.0,), ""), allowance=0.0),
        benefits=Benefits((Period(),), ("A2",), ""),
        improvement=Improvement.level(0.01),
        bands=AgeBands(np.array([0.0]), np.array([np.nan]), None, math.inf, "", "", ""),
    )
    assert exactly(stored_and_read(blanks)) == exactly(blanks)


def test_a_unisex_life_table_is_still_one_table():
    table = LifeTable(99, np.array([0.5, 1]))
    read = stored_and_read(Assumptions(life_tables=Mortality(table, table, "Both"))).life_tables
    assert read.female is read.male


@pytest.mark.parametrize("basis", BASES)
def test_every_shipped_basis_gives_the_same_cents(basis):
    check_round_trip(allocate(columns_for(basis), assumptions={"basis": basis, **DATED}, confidence=0.8))


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_every_example_gives_the_same_cents(example):
    check_round_trip(allocate(example))


def test_own_tables_of_every_kind_give_the_same_cents():
    allocation = allocate(columns_for(), assumptions={"basis": "za-2027", **DATED}, **OWN_TABLES)
    assert len(basis_sheets(allocation._run.assumptions, ORIGINS)) == 1 + len(fields(Tables))
    check_round_trip(allocation)


@settings(max_examples=20)
@given(
    case=st.sampled_from(list(CASES.values())),
    options=st.lists(st.sampled_from([*EVERY_CHANGE.items(), *OTHER_OPTIONS.items()]), max_size=12),
    tables=st.lists(st.sampled_from(list(OWN_TABLES.items())), max_size=3),
    confidence=st.sampled_from([None, 0.75]),
)
def test_any_mix_of_options_and_tables_gives_the_same_cents(case, options, tables, confidence):
    assumptions = case | DATED | dict(options)
    members = columns_for(case["basis"])
    try:
        allocation = allocate(members, assumptions=assumptions, confidence=confidence, **dict(tables))
    except InputError:
        assume(False)
    check_round_trip(allocation)


def with_table_changed(name, **changes):
    return replace(EVERY_TABLE, **{name: replace(getattr(EVERY_TABLE, name), **changes)})


@pytest.mark.parametrize(
    ("name", "figures", "description"),
    [
        ("taxes", {"allowance": 9000.01}, {"left_out": "", "lump_sum": TaxTable((0,), (0.2,), "Moved")}),
        ("life_tables", {"male": LifeTable(96, np.array([0.5, 1]))}, {"source": "Moved"}),
        ("benefits", {"periods": (Period(),)}, {"source": "Moved", "places": ("C9",)}),
        ("salary_scale", {"scale": np.array([1, np.nextafter(1.1, 2)])}, {"source": "Moved"}),
        ("improvement", {"first_year": 2031}, {"source": "Moved"}),
        ("bands", {"end": math.inf}, {"source": "Moved", "first_place": "C9", "end_place": "D9"}),
        ("exits", {"on_birthday": rates_of_leaving(0, 0)}, {"source": "Moved"}),
    ],
)
def test_a_table_differs_by_its_figures_and_not_by_where_they_came_from(name, figures, description):
    assert differing_tables(EVERY_TABLE, with_table_changed(name, **figures)) == [name]
    assert differing_tables(replace(EVERY_TABLE, **{name: None}), EVERY_TABLE) == [name]
    assert differing_tables(EVERY_TABLE, with_table_changed(name, **description)) == []
