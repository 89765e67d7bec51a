"""The employer's side, on the Standard Service Table, the SOA's ALTAM sample questions and the plain loop."""

import math
import random

import numpy as np
import pytest
from scipy.integrate import quad

from tests.top_ups import plain_paying
from tests.top_ups.model.test_real_schemes import PAIRS, ZA, mix, run
from tests.top_ups.plain_paying import SERVICE_HEADINGS, makeham, service_table
from tests.top_ups.plain_scheme import Member
from xlpension import allocate, life_table

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TABLE = service_table()
NOTHING_PAID = dict.fromkeys(("on_withdrawal", "on_ill_health", "on_death", "on_retirement"), "nothing")
OF_THE_QUESTIONS = NOTHING_PAID | {
    "gratuity_rate": 0,
    "pension_increase": 0,
    "salary_growth": 0,
    "valuation_rate": 0.05,
    "retirement_age": 65,
    "payout_years": 1,
}
FIGURES = ("projected_liability", "projected_next_year", "traditional_liability", "traditional_next_year")


def valued(member, settings, exits, **tables):
    columns = {name: [value] for name, value in ({"member_id": "A", "transfer_value": 0} | member).items()}
    totals = (
        allocate(columns, assumptions=OF_THE_QUESTIONS | settings, exits=exits, **tables)
        .employer_cost()
        .totals
    )
    return np.array([totals[name] for name in FIGURES])


def paid_monthly(member, settings, exits, **tables):
    """As the questions value it: the yearly annuity less 11/24, which is so much of one payment."""
    for_life = valued(member, settings | {"pension_term": "life"}, exits, **tables)
    return for_life - 11 / 24 * valued(member, settings | {"spouse_share": 0}, exits, **tables)


def at_one_age(member, settings, cause, age):
    """What those who leave for that cause at that age add, where 1 a year is worth 1."""
    rows = [["Age", "Timing", "In service", "Withdrawals", "Disabilities"]]
    for row in TABLE[1:]:
        chosen = row[SERVICE_HEADINGS.index(cause)] * (row[0] == age)
        rows.append([*row[:3], sum(row[3:]) - chosen, chosen])
    return valued(member, settings | {"on_ill_health": "unreduced pension"}, rows) - valued(
        member, settings, rows
    )


def test_the_table_made_from_the_forces_has_the_published_figures():
    rows = {(age, timing): figures for age, timing, *figures in TABLE[1:]}
    found = [
        rows[55, "year"][0],
        *rows[57, "year"][:2],
        rows[60, "exact"][4],
        *rows[63, "year"][3:],
        rows[65, "exact"][0],
    ]
    assert found == pytest.approx([104_687.7, 99_960.2, 1976.0, 27_925.6, 213.9, 4515.2, 38_488.3], abs=0.05)


def test_question_40_a_final_average_pension_by_both_methods():
    rows = [row for row in TABLE if row[0] not in range(61, 66)]
    # In the year from 60, those who retire or are disabled are paid from 61, like those who stay.
    rows[-1] = [*rows[-1][:4], 0, rows[-1][5], 0]
    settings = {"accrual_rate": 0.016, "salary_growth": 0.03, "averaging_years": 3, "retirement_age": 61}
    member = {"age": 55, "service_to_date": 25, "salary": 50_000}
    found = paid_monthly(member, settings | {"on_retirement": "unreduced pension"}, rows)
    assert found == pytest.approx([220_351, 8815, 186_248, 13_262], abs=2)


def test_question_42_a_career_average_with_retirements_at_mid_year():
    member = {"age": 63, "service_to_date": 30, "salary": 160_000, "accrued_pension": 0.02 * 2_500_000}
    settings = {"accrual_rate": 0.02}
    found = 13.086 * valued(member, settings, TABLE)
    found += sum(
        factor * at_one_age(member, settings, "Retirements", age)
        for age, factor in ((63, 13.514), (64, 13.231))
    )
    assert found[2:] == pytest.approx([595_132.40, 36_085.99], abs=2)


def test_question_43_a_salary_scale_with_and_without_a_partner():
    deaths = [
        ["Age", "Death"],
        *([age, -math.expm1(-quad(makeham, age, age + 1)[0])] for age in range(40, 65)),
    ]
    scale = [
        ["Age", "Scale"],
        *([age, 1.03 ** min(age - 40, 15) * 1.025 ** max(age - 55, 0)] for age in range(30, 66)),
    ]
    member, settings = {"age": 40, "service_to_date": 20, "salary": 110_000}, {"accrual_rate": 0.02}
    alone, with_partner = (
        paid_monthly(member, settings | changes, deaths, salary_scale=scale)[0]
        for changes in ({}, {"spouse_share": 0.5, "spouse_age_gap": 0})
    )
    assert [alone, 0.9 * with_partner + 0.1 * 1.05 * alone] == pytest.approx([322_989.50, 345_329.04], abs=2)


def test_question_46_withdrawals_at_mid_year():
    member, factors = (
        {"age": 57, "service_to_date": 35, "salary": 100_000},
        {57: 10.04722, 58: 10.5804, 59: 11.1456},
    )
    found = sum(
        factor * at_one_age(member, {"accrual_rate": 0.018}, "Withdrawals", age)
        for age, factor in factors.items()
    )
    assert found[2] == pytest.approx(35_888.33, abs=2)


def test_question_47_is_continuous_so_contributions_at_each_months_end_come_to_a_little_less():
    settings = {"salary_growth": math.expm1(0.02), "fund_return": math.expm1(0.06)}
    last_year = 50_000 * -math.expm1(-0.02) / 0.02
    member = {
        "member_id": ["A"],
        "age": [35],
        "service_to_date": [1],
        "salary": [last_year],
        "transfer_value": [0],
    }
    fund = allocate(member, assumptions=settings, bands=[[18, 0.12]]).total_top_up * math.exp(0.06 * 25)
    assert math.exp(-0.06 / 24) < fund / 424_945.17 < 1
    price = life_table("sult").annuity(60, 0.05, guarantee=10, payments_per_year=12)
    assert 424_945.17 / price / (last_year * math.exp(0.02 * 25)) == pytest.approx(0.3563, abs=1e-4)


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5, 9, 14, 15, 16, 18])
def test_a_mix_of_options_and_exits_agrees_with_the_loop(seed):
    rows, settings, tables, _ = mix(seed)
    tables, draw = (
        {name: table for name, table in tables.items() if name != "improvement"},
        random.Random(seed),
    )
    kinds = ("nothing", "deferred pension", "early pension", "unreduced pension")
    settings = (
        settings
        | {name: draw.choice(kinds) for name in NOTHING_PAID}
        | {"on_death": "reserve", "valuation_rate": 0.07}
    )
    result = run(rows, settings, exits=TABLE, **tables)
    assert result.top_up.tolist() == run(rows, settings, **tables).top_up.tolist()
    found = result.employer_cost().by_member
    # The loop is slow for the youngest.
    for position, row in list(enumerate(rows))[1:]:
        expected = plain_paying.old_scheme(
            Member(row, settings | {"service_counted": "all"}, **tables), TABLE, tables
        )
        assert [found[name][position] for name in (*FIGURES, "future_service")] == pytest.approx(
            expected, abs=0.01
        )


@pytest.mark.parametrize("conversion", ["transfer", "freeze"])
def test_with_no_exits_the_liabilities_are_the_transfer_values_and_the_saving_adds_up(conversion):
    settings = ZA | {"conversion": conversion, "pay_as": "contributions", "extra_rate_cap": 0.2}
    result = run(PAIRS["za"], settings)
    cost = result.employer_cost().by_member
    for position, row in enumerate(PAIRS["za"]):
        projected, accrued = (
            Member(row, ZA | {"transfer_basis": basis}).transfer_value for basis in ("projected", "accrued")
        )
        member, rate = Member(row, ZA), result.extra_rate[position]
        whole = (
            member.benefit.gratuity + member.before_tax(member.benefit.pensions, 0.08)
        ) / 1.08**member.years
        pay = [
            row["salary"] * (1.055 / 1.08) ** year * (1 + 0.08 * 11 / 24)
            for year in range(1, round(member.years) + 1)
        ]
        kept = accrued if conversion == "freeze" else row["transfer_value"]
        expected = {
            "projected_liability": projected,
            "traditional_liability": accrued,
            "fund_next_year": 0.2 * pay[0],
            "extra_next_year": rate * pay[0],
            "saving": whole - kept - (0.2 + rate) * sum(pay) - result.lump_sum[position],
        }
        assert {name: cost[name][position] for name in expected} == pytest.approx(expected)


def test_extra_contributions_stop_on_exits():
    row = PAIRS["za"][0] | {"date_of_birth": "1974-09-01"}
    exits = [
        ["Age", "Timing", "Withdrawal"],
        *([age, None, 0.1] for age in range(50, 60)),
        [54, "exact", 0.5],
    ]
    settings = ZA | {"pay_as": "contributions", "pay_years": 3}
    result, age = run([row], settings, exits=exits), Member(row, ZA).age

    def in_service(time):
        whole, part = divmod(time, 1)
        return 0.9**whole * (1 - 0.1 * part) * (0.5 if time >= 54 else 1)

    shares = [
        quad(in_service, age + year, age + year + 1, points=[53, 54, 55])[0] / in_service(age)
        for year in range(3)
    ]
    cash = result.extra_rate[0] * 600_000 * 1.055 ** np.arange(1, 4) * shares
    assert [year.expected for year in result.yearly_cash()[1:]] == pytest.approx(cash, abs=0.01)
    earned = 1.095 * 0.9925
    worth = np.sum(cash / earned ** np.arange(1, 4)) * (1 + (earned - 1) * 11 / 24)
    assert result.summary()["employer"]["expected_top_up"] == pytest.approx(worth, abs=0.01)


def test_a_death_in_service_gives_the_spouse_their_share_at_once():
    member = {"age": 50, "service_to_date": 20, "salary": 100_000, "sex": "M"}
    settings = {"pension_term": "life", "spouse_share": 0.5, "married_share": 0.8, "accrual_rate": 0.02}
    exits = [["Age", "Timing", "Death"], [52, "exact", 1]]
    found = valued(member, settings | {"on_death": "spouse's pension", "gratuity_rate": 0.05}, exits)[0]
    # The Standard Ultimate Life Table's annuity at 49 and 5% is printed as 17.1960.
    assert found == pytest.approx(0.5 * 0.8 * 40_000 * 17.1960 / 1.05**2, abs=1)


def test_a_leavers_pension_allows_for_deaths_only_if_a_death_is_paid_nothing():
    member, settings = (
        {"age": 62, "service_to_date": 20, "salary": 100_000},
        {"accrual_rate": 0.02, "on_withdrawal": "deferred pension"},
    )
    exits = [
        ["Age", "Timing", "Withdrawal", "Death"],
        [62, "exact", 1, 0],
        *([age, None, 0, 0.1] for age in (62, 63, 64)),
    ]
    found = [valued(member, settings | {"on_death": benefit}, exits)[0] for benefit in ("reserve", "nothing")]
    assert found == pytest.approx([40_000 / 1.05**3, 40_000 * 0.9**3 / 1.05**3], abs=0.01)
