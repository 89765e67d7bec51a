"""Each member's own terms, held to a separate plain loop and to worked values."""

import csv
import math
import random
from collections import namedtuple
from functools import cache
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from tests.top_ups import plain_paying, plain_terms
from tests.top_ups.conversions import GEPF_PERIODS, GEPF_RULES
from tests.top_ups.model.test_real_schemes import HALF_CENT, PAIRS, UK, ZA, mix, person, run
from tests.top_ups.plain_scheme import BASES, Member
from xlpension import InputError, allocate

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
EXAMPLE = Path(__file__).parents[3] / "workbooks" / "made-up-members-gepf-2027.xlsx"
THREE = [*PAIRS["za"], person(300_000, 10_000, "2001-03-01", "2024-03-01", "F")]
# A figure that is worked out from a rounded top-up, or is rounded itself, may be out by both roundings.
CENT = 0.0101


def csv_columns(result, folder):
    result.write_csv(folder / "results.csv")
    with (folder / "results.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    return {
        name: [float(row[name]) for row in rows]
        for name in rows[0]
        if name not in ("member_id", "past_retirement")
    }


# From a third calculation, made before the package's and the loop.
@pytest.mark.parametrize(
    ("settings", "cells", "top_ups"),
    [
        ({}, {}, (2_474_161.10, 689_664.12, 63_564.83)),
        ({"cover_cost": 0.036}, {}, (2_631_731.11, 923_277.82, 300_426.02)),
        ({}, {"own_contribution_rate": 0.15}, (2_693_008.33, 1_014_127.59, 392_538.71)),
        ({}, {"benefit_paid_out": 300_000}, (2_174_161.10, 389_664.12, 0)),
        ({}, {"minimum_value": 1_500_000}, (2_474_161.10, 1_000_000, 1_490_000)),
        ({"minimum_basis": "accrued"}, {}, (2_474_161.10, 689_664.12, 74_202.76)),
        ({"minimum_basis": "accrued", "fund_return": 0.12}, {}, (1_729_024.22, 275_762.79, 74_202.76)),
    ],
)
def test_the_package_and_the_loop_give_each_terms_worked_top_ups(settings, cells, top_ups):
    rows = [row | cells for row in THREE]
    members = [Member(row, ZA | settings) for row in rows]
    by_loop = [plain_terms.within_limits(member, member.top_up()) for member in members]
    assert by_loop == pytest.approx(top_ups, abs=HALF_CENT)
    assert run(rows, ZA | settings).top_up == pytest.approx(top_ups, abs=HALF_CENT)


def test_the_package_and_the_loop_give_the_worked_excess_and_tax(tmp_path):
    settings = ZA | {"top_up_from": "employer", "member_rate_new": 0.075}
    worked = np.array([(2_170_761.10, 451_542.42, 11_467.31), (915_781.75, 161_506.95, 2_981.50)])
    members = [Member(row, settings) for row in THREE]
    by_loop = [
        plain_terms.excess_and_tax(member, plain_terms.fair_payment(member, member.top_up()))
        for member in members
    ]
    assert np.transpose(by_loop) == pytest.approx(worked, abs=CENT)
    columns = csv_columns(run(THREE, settings), tmp_path)
    assert np.array([columns["over_limit"], columns["tax_on_top_up"]]) == pytest.approx(worked, abs=CENT)


# Random mixes.

MIXES = range(48)
WAYS = ("lump sum", "contributions", "age bands", "contributions")
BAND_AGES = (18, 40, 53)
Case = namedtuple("Case", "rows settings tables members confidence band_rates")


def draw_settings(draw, rules, tables, way, usual):
    # The mixes' improvement tables start too late for a young member's spouse.
    can_pay_spouse = rules["pension_term"] == "life" and "improvement" not in tables
    # The loop values a frozen benefit at transfer_return, so only a transfer draws one.
    groups = [
        (0.6, {"cover_cost": draw.choice((0.02, 0.036, 0.075))}),
        (
            0.7,
            {"member_rate_old": draw.choice((0, 0.05, 0.07)), "member_rate_new": draw.choice((0.03, 0.075))},
        ),
        (0.7, {"death_cover_old": draw.choice((0, 4)), "death_cover_new": draw.choice((0, 2.5))}),
        (0.6, {"on_death": draw.choice(("nothing", "spouse's pension" if can_pay_spouse else "reserve"))}),
        (0.5, {"on_withdrawal": "actuarial interest"}),
        (0.5, {"minimum_basis": "accrued"}),
        (0.3 * (rules["conversion"] != "freeze"), {"transfer_return": draw.choice((0.055, 0.11))}),
        (0.5, {"valuation_rate": 0.07}),
        (0.3, {"minimum_top_up": round(0.4 * usual, 2)}),
        (0.3, {"maximum_top_up": round(2.5 * usual, 2)}),
    ]
    has_tables = rules["tax_rules"] != "rates"
    if has_tables:
        groups.append((0.85, {"top_up_from": "employer"}))
    if way != "lump sum":
        groups.append((0.4, {"pay_years": draw.choice((0.6, 3.5, 10))}))
        groups.append((0.75, {"extra_rate_cap": draw.choice((0.3, *["tax limit"] * 3 * has_tables))}))
    drawn = {
        name: value for chance, group in groups if draw.random() < chance for name, value in group.items()
    }
    return drawn | {"pay_as": way}


def draw_cells(draw, member, settings):
    """Amounts are near the member's accrued value, so that they fall on both sides of each rule."""
    accrued = plain_terms.accrued_value(member) + 1000
    least_rate = max(settings.get("cover_cost", 0), settings.get("member_rate_new", 0))
    cells = {
        "own_contribution_rate": draw.choice((least_rate, 0.11, 0.165, 0.32)),
        "benefit_paid_out": round(accrued * draw.choice((0.1, 0.3, 0.3, 1.6)) * draw.uniform(0.5, 1), 2),
        "minimum_value": round(accrued * draw.uniform(0.3, 1.8), 2),
    }
    return {name: value for name, value in cells.items() if draw.random() < 0.45}


@cache
def case(seed):
    """One of the mixes of scheme rules, with own terms and a way to pay."""
    rows, settings, tables, members = mix(seed)
    draw, way = random.Random(f"own terms {seed}"), WAYS[seed % 4]
    if way == "age bands" and settings.get("service_counted") == "past":
        way = "contributions"
    usual = {"za-2027": 450_000, "uk-2027": 55_000, "standard": 70_000}[settings["basis"]]
    settings = settings | draw_settings(draw, BASES[settings["basis"]] | settings, tables, way, usual)
    rows = [row | draw_cells(draw, member, settings) for row, member in zip(rows, members, strict=True)]
    band_rates = [draw.choice((0, 0.04, 0.12, 0.28)) for _ in BAND_AGES] if way == "age bands" else None
    members = [Member(row, settings, **tables) for row in rows]
    return Case(rows, settings, tables, members, draw.choice((None, None, 0.85)), band_rates)


def run_case(drawn, **others):
    if drawn.band_rates:
        others = {"bands": [["From age", "Rate"], *zip(BAND_AGES, drawn.band_rates, strict=True)]} | others
    return run(drawn.rows, drawn.settings, confidence=drawn.confidence, **drawn.tables, **others)


def need(member, confidence, level=1):
    # At 85%, 170 of the 200 paths succeed.
    return member.top_ups_by_path(level)[169] if confidence else member.top_up(level)


def payments(drawn, level=1):
    if drawn.band_rates:
        bands = [sum(member.age >= age for age in BAND_AGES) - 1 for member in drawn.members]
        return [
            plain_terms.band_payment(member, drawn.band_rates[band])
            for member, band in zip(drawn.members, bands, strict=True)
        ]
    return [
        plain_terms.fair_payment(member, need(member, drawn.confidence, level)) for member in drawn.members
    ]


def expected_columns(member, payment, tables):
    """A member's amounts in the CSV file, and their levels."""
    rules, amounts = member.rules, {"db_value": member.db_value}
    levels = {
        "level_before": plain_paying.level_with(member, 0, 0),
        "level_after": plain_paying.level_with(member, payment.extra_rate, payment.lump_sum),
    }
    if "top_up_from" in rules:
        amounts["over_limit"], amounts["tax_on_top_up"] = plain_terms.excess_and_tax(member, payment)
    if "member_rate_old" in rules:
        amounts["take_home_change"] = plain_terms.take_home_change(member)
        levels["level_from_own_money"] = plain_terms.level_from_own_money(member, payment)
    if "death_cover_old" in rules:
        amounts["death_benefit_old"], amounts["death_benefit_new"] = plain_terms.death_benefits(
            member, payment, tables
        )
    return amounts, levels


def at_position(columns, position, names):
    return {name: columns[name][position] for name in names}


def assert_paid(result, paid):
    assert result.top_up == pytest.approx([payment.top_up for payment in paid], abs=HALF_CENT)
    assert result.lump_sum == pytest.approx([payment.lump_sum for payment in paid], abs=CENT)
    assert result.extra_rate == pytest.approx([payment.extra_rate for payment in paid], rel=1e-6, abs=1e-7)


@pytest.mark.parametrize("seed", MIXES)
def test_a_mix_of_own_terms_agrees_with_the_loop(seed, tmp_path):
    drawn = case(seed)
    result, paid = run_case(drawn), payments(drawn)
    assert_paid(result, paid)
    real = [plain_terms.real_transfer_value(member) for member in drawn.members]
    assert result.transfer_value == pytest.approx(real, abs=HALF_CENT)
    columns, costs = csv_columns(result, tmp_path), result.employer_cost().by_member
    for position, (member, payment) in enumerate(zip(drawn.members, paid, strict=True)):
        amounts, levels = expected_columns(member, payment, drawn.tables)
        assert at_position(columns, position, amounts) == pytest.approx(amounts, abs=CENT)
        assert at_position(columns, position, levels) == pytest.approx(levels, abs=1e-6)
        figures = plain_terms.employer_cost(member, payment, drawn.tables)
        assert at_position(costs, position, figures) == pytest.approx(figures, abs=CENT)


def leaver(drawn, position, years):
    """They keep the transfer value of the run."""
    member = Member(
        drawn.rows[position], drawn.settings | {"leaving_after": years or math.inf}, **drawn.tables
    )
    member.transfer_value = drawn.members[position].transfer_value
    return member


@pytest.mark.parametrize("seed", MIXES[:20])
def test_a_mixs_levels_and_chances_agree_with_the_loop_staying_or_leaving(seed):
    drawn = case(seed)
    result, paid = run_case(drawn), payments(drawn)
    outcomes = result.winners_and_losers().outcomes
    assert list(outcomes) == [None, 1, 5, 10]
    for years, outcome in outcomes.items():
        for position, (_, rate, lump_sum) in enumerate(paid):
            member = leaver(drawn, position, years)
            assert outcome.level[position] == pytest.approx(
                plain_paying.level_with(member, rate, lump_sum), rel=1e-6
            )
            if drawn.confidence and not drawn.band_rates:
                assert outcome.chance[position] == pytest.approx(
                    plain_paying.successes(member, rate, lump_sum, 1).mean()
                )


def cents(amounts):
    return sum(round(100 * float(amount)) for amount in amounts)


def least_cents(members):
    return cents(plain_terms.within_limits(member, 0) for member in members)


def assert_highest_level_that_fits(result, budget, top_ups_at, step=1e-9):
    assert cents(result.top_up) <= cents([budget])
    assert result.top_up == pytest.approx(top_ups_at(result.level), abs=HALF_CENT)
    assert result.level == 1 or cents(top_ups_at(result.level + step)) > cents([budget])


@pytest.mark.parametrize("seed", [seed for seed in MIXES if WAYS[seed % 4] != "age bands"])
def test_a_budget_pays_a_mixs_minimums_and_then_buys_the_highest_level_that_fits(seed):
    drawn = case(seed)

    def top_ups_at(level):
        return [
            plain_terms.within_limits(member, need(member, drawn.confidence, level))
            for member in drawn.members
        ]

    least, most = least_cents(drawn.members), cents(top_ups_at(1))
    # With a confidence, the search stops within about a cent's worth of the level.
    step = 1 / max(most - least, 1) if drawn.confidence else 1e-9
    for budget in (least / 100, round(least + (most - least) * random.Random(seed).random()) / 100):
        if budget:
            assert_highest_level_that_fits(run_case(drawn, budget=budget), budget, top_ups_at, step)
    if least:
        with pytest.raises(InputError, match=f"{least / 100:,.2f}"):
            run_case(drawn, budget=(least - 1) / 100)


@pytest.mark.parametrize("seed", [2, 6, 10, 22])
def test_chosen_band_rates_are_paid_on_top_of_the_minimums_within_the_budget(seed):
    drawn = case(seed)
    least = least_cents(drawn.members)
    budget = (least + cents(need(member, drawn.confidence) for member in drawn.members) // 3 + 1) / 100
    blank = [["From age", "Rate"], *([age, None] for age in BAND_AGES)]
    result = run_case(drawn, budget=budget, bands=blank)
    chosen = [band["rate"] for band in result.summary()["bands"]]
    assert_paid(result, payments(drawn._replace(band_rates=chosen)))
    assert result.total_top_up <= budget
    if least:
        assert cents(run_case(drawn, budget=least / 100, bands=blank).top_up) == least
        with pytest.raises(InputError, match=f"{least / 100:,.2f}"):
            run_case(drawn, budget=(least - 1) / 100, bands=blank)


@pytest.mark.parametrize("seed", [1, 2, 4, 9])
def test_a_withdrawal_in_an_exits_table_is_paid_the_actuarial_interest(seed):
    drawn, exits = case(seed), plain_paying.service_table()
    settings = drawn.settings | {"on_withdrawal": "actuarial interest", "on_death": "reserve"}
    tables = {name: table for name, table in drawn.tables.items() if name != "improvement"}
    costs = run_case(drawn._replace(settings=settings, tables=tables), exits=exits).employer_cost().by_member
    # The loop is slow for the youngest.
    for position, row in list(enumerate(drawn.rows))[1:]:
        member = Member(row, settings, **tables)
        figures = plain_terms.old_scheme(member, exits, tables)
        assert at_position(costs, position, figures) == pytest.approx(figures, abs=CENT)


def test_the_mixes_cover_each_term_with_each_way_to_pay():
    seen = set()
    for drawn in map(case, MIXES):
        for member, payment in zip(drawn.members, payments(drawn), strict=True):
            rules, minimum = member.rules, plain_terms.to_minimum(member)
            kinds = {
                "a confidence": drawn.confidence and "own_contribution_rate" in member.row,
                "a minimum": minimum,
                "a minimum over the cap": minimum > rules.get("maximum_top_up", math.inf),
                "a minimum and an extra rate": minimum and payment.extra_rate,
                "paid out of a frozen benefit": member.paid_out and plain_terms.is_frozen(member),
                "paid out of a worked-out value": member.paid_out and rules["transfer_basis"] != "given",
                "held to the tax limit": rules.get("extra_rate_cap") == "tax limit"
                and 0 < payment.extra_rate == plain_terms.rate_cap(member),
                "an actuarial interest": member.takes_interest,
                "deferred": member.deferred,
                "part of a year to go": 0 < member.leaves < 1,
                "a salary scale": member.scales,
                "a glide path": rules["final_return"] != rules["fund_return"],
                rules["tax_rules"]: True,
                rules["on_death"]: "death_cover_old" in rules,
            }
            seen |= {(kind, rules["pay_as"]) for kind, is_so in kinds.items() if is_so and payment.top_up}
    with_every_way = (
        "a confidence",
        "a minimum",
        "a salary scale",
        "a glide path",
        "za-2027",
        "uk-2027",
        "rates",
    )
    assert {(kind, way) for kind in with_every_way for way in WAYS} - seen == set()
    assert {("a minimum and an extra rate", way) for way in WAYS[1:]} - seen == set()
    assert {*kinds, "reserve", "nothing", "spouse's pension"} - {kind for kind, _ in seen} == set()


# Cases that the mixes seldom or never reach.


@pytest.mark.parametrize("paying", [{}, {"pay_years": 4.5}, {"extra_rate_cap": "tax limit"}])
def test_at_a_confidence_each_member_invests_their_own_share_even_if_it_is_nothing(paying):
    settings = ZA | {"cover_cost": 0.036, "pay_as": "contributions", "paths": 200} | paying
    rows = [row | {"own_contribution_rate": rate} for row in THREE for rate in (0.036, 0.12, None)]
    members = [Member(row, settings) for row in rows]
    paid = [plain_terms.fair_payment(member, need(member, 0.85)) for member in members]
    assert (members[0].invested, paid[0].extra_rate > 0) == (0, True)
    result = run(rows, settings, confidence=0.85)
    assert_paid(result, paid)
    succeeds = [
        plain_paying.successes(member, rate, lump_sum, 1)
        for member, (_, rate, lump_sum) in zip(members, paid, strict=True)
    ]
    assert result.chance == pytest.approx(np.mean(succeeds, axis=1))


@pytest.mark.parametrize(("basis", "salaries"), [(ZA, (3e5, 9e5, 2e6, 3e6)), (UK, (4e4, 1.5e5, 3e5, 5e5))])
@pytest.mark.parametrize("paying", [{}, {"pay_years": 0.6}, {"member_rate_new": 0.075}])
def test_the_tax_limit_lowers_a_bands_rate_only_for_those_it_would_take_over(basis, salaries, paying):
    settings = basis | {"extra_rate_cap": "tax limit", "pay_as": "age bands"} | paying
    rows = [THREE[1] | {"salary": salary, "own_contribution_rate": 0.15} for salary in salaries]
    paid = [plain_terms.band_payment(Member(row, settings), 0.2) for row in rows]
    assert paid[0].extra_rate == pytest.approx(0.2)
    assert paid[-1].extra_rate == 0 < paid[-2].extra_rate < 0.2
    assert_paid(run(rows, settings, bands=[["From age", "Rate"], [18, 0.2]]), paid)


@pytest.mark.parametrize("share", [0, 0.001, 0.6])
def test_a_large_funds_budget_pays_the_minimums_and_then_buys_the_highest_level_that_fits(share):
    """A top-up falls in step with what is paid in, so three members of the loop stand for 21,000."""
    settings, draw = ZA | {"cover_cost": 0.036, "maximum_top_up": 2.5e6}, np.random.default_rng(5)
    members, kind = [Member(row, settings) for row in THREE], np.arange(21_000) % 3
    usual = np.array([3e6, 8e5, 1e5])[kind]
    transfer, paid_out, minimum = (usual * draw.uniform(0, [[1], [0.2], [1.2]], (3, kind.size))).round(2)
    own_rate = draw.uniform(0.04, 0.25, kind.size)
    worth, growth = np.transpose(
        [(plain_paying.pay_worth(member), plain_paying.all_of_pay(member)[1]) for member in members]
    )

    def top_ups_at(level):
        needed = np.array([member.fund_needed(level) for member in members]) / growth
        needs = needed[kind] - transfer - paid_out - (own_rate - 0.036) * worth[kind]
        return np.maximum(np.clip(needs, 0, 2.5e6), minimum - transfer)

    columns = {name: [THREE[at][name] for at in kind] for name in THREE[0]} | {
        "member_id": np.arange(kind.size),
        "transfer_value": transfer,
        "benefit_paid_out": paid_out,
        "minimum_value": minimum,
        "own_contribution_rate": own_rate,
    }
    least = cents(top_ups_at(0))
    budget = round(least + share * (cents(top_ups_at(1)) - least)) / 100
    assert_highest_level_that_fits(
        allocate(columns, assumptions=settings, budget=budget), budget, top_ups_at, 1e-10
    )


WITHDRAWALS = [
    ["Age", "Timing", "Withdrawal", "Death"],
    [54, "exact", 1, 0],
    *([age, None, 0, 0.1] for age in range(54, 60)),
]


def test_an_actuarial_interest_is_paid_whether_or_not_the_leaver_lives_to_retire():
    settings = ZA | {"on_withdrawal": "actuarial interest", "on_death": "nothing", "transfer_return": 0.06}
    member = Member(THREE[0], settings)
    costs = run(THREE[:1], settings | {"valuation_rate": 0.1}, exits=WITHDRAWALS).employer_cost().by_member
    # She is 52, so she leaves after two years, and would retire after eight.
    expected = member.value(member.earned(8, 0), 0.06, 2) / 1.1**2
    assert costs["projected_liability"] == pytest.approx([expected], abs=HALF_CENT)


def test_the_gepf_example_has_the_worked_totals_and_agrees_with_the_loop():
    result = allocate(EXAMPLE)
    leaving = result.winners_and_losers().outcomes[5]
    assert round(result.total_top_up, -5) == 131_200_000
    assert leaving.overall.mean_level == pytest.approx(1.06, abs=0.01)
    settings = ZA | {"transfer_date": "2027-02-01"} | GEPF_RULES
    with_cover = allocate(EXAMPLE, assumptions={"cover_cost": 0.036, "guarantee_years": 0})
    assert round(with_cover.total_top_up, -6) == 180_000_000
    cells = list(openpyxl.load_workbook(EXAMPLE)["Members"].values)[4:]
    for position in range(0, 250, 25):
        sex, born, joined, salary, transfer = cells[position][3:]
        row = person(salary, transfer, born.date(), joined.date(), sex)
        top_up = Member(row, settings, GEPF_PERIODS).top_up()
        assert result.top_up[position] == pytest.approx(top_up, abs=HALF_CENT)
        level = plain_paying.level_with(Member(row, settings | {"leaving_after": 5}, GEPF_PERIODS), 0, top_up)
        assert leaving.level[position] == pytest.approx(level, abs=1e-6)


# Terms that meet at an edge.

FROZEN_LEAVERS = ZA | {"conversion": "freeze", "on_withdrawal": "actuarial interest"}


@pytest.mark.parametrize(("leaving", "tables"), [({"leaving_after": 2}, {}), ({}, {"exits": WITHDRAWALS})])
def test_a_frozen_benefit_stays_a_deferred_pension_when_the_member_leaves(leaving, tables):
    settings = FROZEN_LEAVERS | {"valuation_rate": 0.1} | leaving
    member = Member(THREE[0], settings)
    costs = run(THREE[:1], settings, **tables).employer_cost().by_member
    assert costs["past_service"] == pytest.approx([member.value(member.frozen, 0.1)], abs=HALF_CENT)


def test_under_a_freeze_an_actuarial_interest_is_still_at_the_transfer_return():
    settings = FROZEN_LEAVERS | {"leaving_after": 2, "transfer_return": 0.06}
    assert run(THREE[:1], settings).db_value == pytest.approx(
        [Member(THREE[0], settings).db_value], abs=HALF_CENT
    )


@pytest.mark.parametrize("changes", [{"conversion": "freeze"}, {"transfer_basis": "accrued"}])
def test_all_that_was_paid_out_comes_off_the_liability(changes):
    row = THREE[1] | {"benefit_paid_out": 900_000}
    expected = plain_terms.old_scheme(Member(row, ZA | changes), plain_terms.NO_EXITS, {})[
        "projected_liability"
    ]
    costs = run([row], ZA | changes).employer_cost().by_member
    assert costs["projected_liability"] == pytest.approx([expected], abs=HALF_CENT)


def test_all_that_was_paid_out_comes_off_an_accrued_minimum():
    """Pay rises more slowly than a leaver's pension, so the projected value is under the accrued one."""
    settings = ZA | {"transfer_basis": "projected", "minimum_basis": "accrued", "salary_growth": 0.02}
    row = THREE[1] | {"benefit_paid_out": 700_000}
    member = Member(row, settings)
    assert run([row], settings).top_up == pytest.approx(
        [plain_terms.within_limits(member, member.top_up())], abs=HALF_CENT
    )


def test_a_member_who_takes_their_interest_at_the_transfer_costs_nothing_next_year():
    settings = ZA | {"on_withdrawal": "actuarial interest", "leaving_after": 0}
    assert run(THREE[:1], settings).employer_cost().totals["traditional_next_year"] == 0
