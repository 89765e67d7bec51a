"""Real schemes' rules, held to a separate plain loop and to published values."""

import random
from datetime import date, timedelta
from functools import cache

import numpy as np
import pytest

from tests.top_ups.plain_scheme import BASES, Member
from xlpension import allocate
from xlpension._actuarial.improvement import Improvement
from xlpension._actuarial.life_table import LifeTable

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TRANSFER = date(2027, 3, 1)
ZA, UK, STANDARD = (
    {"basis": each, "transfer_date": str(TRANSFER)} for each in ("za-2027", "uk-2027", "standard")
)
# Top-ups are rounded, and the loop's are not.
HALF_CENT = 0.0051
PERIODS = ["From", "Accrual rate", "Gratuity rate", "Salary", "Normal retirement age", "Pension increase"]
AGES = range(15, 81)


def person(salary, transfer, born, joined, sex, **others):
    dates = {"date_of_birth": str(born), "date_joined": str(joined)}
    return {"salary": salary, "transfer_value": transfer, **dates, "sex": sex, **others}


def run(rows, assumptions, **others):
    names = dict.fromkeys(name for row in rows for name, value in row.items() if value is not None)
    columns = {name: [row.get(name) for row in rows] for name in names}
    ids = [f"M{at}" for at in range(len(rows))]
    return allocate({"member_id": ids} | columns, assumptions=assumptions, **others)


def assert_agrees(result, members, top_ups):
    assert result.db_value == pytest.approx([each.db_value for each in members], abs=0.005)
    assert result.transfer_value == pytest.approx([each.transfer_value for each in members], abs=0.005)
    assert result.top_up == pytest.approx(top_ups, abs=HALF_CENT)


PAIRS = {
    "za": [
        person(600_000, 2_000_000, "1975-03-01", "2002-03-01", "F"),
        person(420_000, 500_000, "1987-03-01", "2015-03-01", "M"),
    ],
    "uk": [
        person(48_000, 300_000, "1972-03-01", "1999-03-01", "F"),
        person(95_000, 250_000, "1986-03-01", "2008-03-01", "M"),
    ],
}
TABLES = {
    "benefits": [
        PERIODS,
        [None, 1 / 60, None, "final", 60, 0.03],
        ["2012-03-01", 1 / 50, None, "career average", 65, 0.025],
    ],
    "salary_scale": [["Age", "Scale"], *([age, 1.01**age] for age in AGES)],
}
# From a third calculation, made before the package's and the loop. After the basis and its settings or table
# come the pair's benefits, their top-ups, and their transfer values where those are not as given.
WORKED = """
za: 8717849.94 11443523.24 2474161.10 689664.12
uk: 731361.60 2255179.46 99868.83 262631.50
uk benefit_offset=12000 salary_cap=100000: 578134.21 1791722.08 0.00 54608.42
za leaving_after=0: 6294221.13 3615797.13 1632501.36 184407.51
za leaving_after=5 revaluation_rate=0.03: 7587951.77 4725790.28 1966795.35 8070.09
za service_counted=past: 6922062.34 4778028.54 2060487.39 418796.15
za qualifying_years=33 short_service_rate=0.25: 8717849.94 6707329.69 2474161.10 0.00
uk commutation_factor=12: 689675.38 2341427.49 71076.02 301373.93
uk commutation_factor=24: 817853.99 2518748.56 159609.42 386303.10
za commutation_factor=11 commutation_share=0.2: 8338629.77 11138664.53 2201370.05 610777.49
za instalments=12: 8384418.87 11002032.59 2264866.65 590368.76
za guarantee_years=10: 8846963.07 11703226.64 2562074.87 751553.24
za married_share=0.8: 8626249.92 11128581.00 2422233.84 623513.60
uk other_income=12000: 670231.99 2045467.09 94546.34 232701.14
za mortality_improvement=0.01: 9162249.27 12360807.27 2748831.45 893686.72
za conversion=freeze: 8717849.94 11443523.24 853837.56 488129.39 0.00 0.00
uk conversion=freeze commutation_factor=20: 787945.65 2485431.44 100884.47 301137.85 0.00 0.00
za transfer_basis=accrued: 8717849.94 11443523.24 745136.89 413901.32 3729024.22 775762.79
za transfer_basis=projected transfer_return=0.095:
    8717849.94 11443523.24 1118688.06 486276.86 3355473.04 703387.26
za final_return=0.075: 8717849.94 11443523.24 2978021.44 935449.84
uk benefits: 776697.17 2268147.68 131182.27 268452.34
za salary_scale: 9261774.57 13458466.83 2827954.87 1081626.58
"""


def setting(text):
    name, value = text.split("=")
    return name, value if value.isalpha() else float(value) if "." in value else int(value)


@pytest.mark.parametrize(
    "line", WORKED.replace("\n ", "").strip().splitlines(), ids=lambda line: line.split(":")[0]
)
def test_the_package_and_the_loop_give_each_options_worked_figures(line):
    (country, *options), figures = (each.split() for each in line.split(":"))
    rows, tables = PAIRS[country], {each: TABLES[each] for each in options if each in TABLES}
    settings = {"za": ZA, "uk": UK}[country] | dict(setting(each) for each in options if each not in TABLES)
    expected = [*map(float, figures), *(row["transfer_value"] for row in rows)][:6]
    loop = [Member(row, settings, **tables) for row in rows]
    by_loop = np.transpose([(each.db_value, each.top_up(), each.transfer_value) for each in loop])
    assert by_loop.ravel() == pytest.approx(expected, abs=HALF_CENT)
    result = run(rows, settings, **tables)
    assert [*result.db_value, *result.top_up, *result.transfer_value] == pytest.approx(expected, abs=0.0101)


MIXES = range(60)
# The values that a mix may draw. Amounts are in units of the basis's usual salary.
OPTIONS = {
    "inflation": (0.02, 0.06),
    "benefit_offset": (0.1, 0.7),
    "salary_cap": (0.9, 2.5),
    "flat_pension": (0.01, 0.04),
    "averaging_years": (3, 5),
    "service_cap": (12.5, 30),
    "retirement_age": (57.5, 63),
    "gratuity_rate": (0.0375, 0.08),
    "leaving_after": (0, 3.4, 9),
    "revaluation_rate": (0, 0.03, 0.07),
    "service_counted": ("past",),
    "qualifying_years": (10, 24.5),
    "short_service_rate": (0.05, 0.2),
    "commutation_factor": (9, 14.5, 24),
    "commutation_share": (0.1, 0.2, "maximum"),
    "instalments": (4, 12),
    "guarantee_years": (5, 10),
    "married_share": (0, 0.8),
    "spouse_age_gap": (-2, 0, 4.5),
    "mortality_scale": (0.8, 1.2),
    "mortality_improvement": (-0.005, 0.015),
    "mortality_year": (2015, 2045),
    "other_income": (0.1, 0.6),
    "cash_limit": (0.5, 4),
    "annuity_return": (0.035, 0.06),
    "conversion": ("freeze",),
    "transfer_basis": ("accrued", "projected"),
    "transfer_return": (0.07, 0.16),
    "final_return": (0.02, 0.075),
    "glide_years": (1, 4, 25),
}
AMOUNTS = {"benefit_offset", "salary_cap", "flat_pension", "other_income", "cash_limit"}
# These apply only with another option, so they are drawn more often.
NEEDS = {
    "short_service_rate": "qualifying_years",
    "commutation_share": "commutation_factor",
    "transfer_return": "transfer_basis",
    "glide_years": "final_return",
}
FOR_LIFE = {"guarantee_years", "married_share", "spouse_age_gap", "mortality_scale", "mortality_improvement"}
FOR_TABLES = {"other_income", "cash_limit", "annuity_return"}


def years_ago(draw, least, most):
    return TRANSFER - timedelta(days=round(365.25 * draw.uniform(least, most)))


def draw_tables(draw, for_life):
    tables = {}
    if draw.random() < 0.5:
        starts = [None, *sorted(str(years_ago(draw, -6, 25)) for _ in range(draw.randint(1, 3)))]
        cells = (
            (None, 1 / 80, 1 / 49),
            (None, 0, 0.05),
            (None, "final", "career average", "career average"),
            (None, 60, 66.5),
            (None, 0, 0.05),
        )
        tables["benefits"] = [PERIODS, *([start, *map(draw.choice, cells)] for start in starts)]
    if draw.random() < 0.4:
        scales = np.cumprod([draw.uniform(0.995, 1.03) for _ in AGES]).tolist()
        tables["salary_scale"] = [["Age", "Scale"], *map(list, zip(AGES, scales, strict=True))]
    if for_life and draw.random() < 0.35:
        ages, years = range(40, 91), range(2016, 2032)
        tables["improvement"] = (
            [["Age", "Rate"], *([age, draw.uniform(0, 0.02)] for age in ages)]
            if draw.random() < 0.5
            else [["Age", "Year", "Rate"], *([x, y, draw.uniform(-0.01, 0.03)] for x in ages for y in years)]
        )
        # The table must reach 99, and the life tables go on past it.
        last = [row[1:] for row in tables["improvement"] if row[0] == 90]
        tables["improvement"] += [[age, *rest] for age in range(91, 100) for rest in last]
    return tables


def draw_member(draw, age, usual, rules):
    salary, served = round(usual * draw.choice((0.5, 1, 1, 2, 6)) * draw.uniform(0.8, 1.2)), age - 21
    served *= draw.uniform(0.05, 1)
    born, joined = years_ago(draw, age, age + 1), years_ago(draw, served, served)
    row = person(salary, round(salary * served * draw.uniform(0, 0.15)), born, joined, draw.choice("FM"))
    sometimes = {
        "retirement_age": draw.choice((55, 61.25, 67)),
        "accrued_pension": round(salary * served / draw.uniform(45, 90)),
        "pension_tax_rate": 0.22,
        "lump_sum_tax_rate": 0.12,
    }
    if rules["tax_rules"] != "rates":
        sometimes["other_income"] = round(usual * draw.uniform(0, 1))
    row |= {name: value for name, value in sometimes.items() if draw.random() < 0.15}
    if draw.random() < 0.2:
        row |= {"status": "deferred", "accrued_pension": sometimes["accrued_pension"]}
        row["salary"] = draw.choice((None, salary))
    if rules["conversion"] == "freeze" or rules["transfer_basis"] != "given":
        row["transfer_value"] = None
    return {"status": "active"} | row


@cache
def mix(seed):
    """Members, assumptions and tables that no rule refuses, and the loop's view of each member."""
    draw = random.Random(seed)
    settings, usual = ((ZA, 450_000), (UK, 55_000), (STANDARD, 70_000))[seed % 3]
    if settings is STANDARD:
        # At the paper's 18%, few would need a top-up.
        settings = settings | {"fund_return": 0.145, "contribution_rate": 0.08}
        if draw.random() < 0.5:
            settings = settings | {"pension_term": "life", "spouse_share": 0.6, "mortality": "south-africa"}
        if draw.random() < 0.5:
            settings = settings | {"normal_retirement_age": 63, "early_reduction": 0.03}
    elif draw.random() < 0.2:
        settings = settings | {"pension_term": "fixed", "payout_years": 18}
    rules = BASES[settings["basis"]] | settings
    tables = draw_tables(draw, rules["pension_term"] == "life")
    chosen = {}
    for name, values in OPTIONS.items():
        idle = (
            (name in NEEDS and NEEDS[name] not in chosen)
            or (name in FOR_LIFE and rules["pension_term"] == "fixed")
            or (name in FOR_TABLES and rules["tax_rules"] == "rates")
            or (name == "transfer_basis" and "conversion" in chosen)
            or (name == "spouse_age_gap" and chosen.get("married_share") == 0)
            or (name == "mortality_improvement" and "improvement" in tables)
            or (
                name == "mortality_year" and not {"mortality_improvement", "improvement"} & {*chosen, *tables}
            )
        )
        if not idle and draw.random() < (0.7 if name in (*NEEDS, "mortality_year") else 0.3):
            value = draw.choice(values)
            chosen[name] = round(value * usual) if name in AMOUNTS else value
    ages = (draw.randint(24, 39), draw.randint(40, 52), draw.randint(53, 59), draw.randint(58, 69))
    rows = [draw_member(draw, age, usual, rules | chosen) for age in ages]
    career = any("career average" in row for row in tables.get("benefits", ()))
    leaver = {"leaving_after", "conversion"} & {*chosen} or chosen.get("transfer_basis") == "accrued"
    if not (career or leaver or any("accrued_pension" in row for row in rows)):
        chosen.pop("revaluation_rate", None)
    settings = settings | chosen | {"paths": 200}
    return rows, settings, tables, [Member(row, settings, **tables) for row in rows]


@pytest.mark.parametrize("seed", MIXES)
def test_a_mix_of_options_agrees_with_the_loop(seed):
    rows, settings, tables, members = mix(seed)
    target = (1, 1, 0.9, 1.15)[seed % 4]
    result = run(rows, settings, target=target, **tables)
    assert_agrees(result, members, [each.top_up(target) for each in members])


@pytest.mark.parametrize("seed", MIXES[::5])
def test_a_mix_at_a_confidence_agrees_with_the_loops_simulation(seed):
    rows, settings, tables, members = mix(seed)
    result = run(rows, settings, confidence=0.85, **tables)
    by_path = [each.top_ups_by_path() for each in members]
    top_ups = [each[169] for each in by_path]  # 170 of the 200 paths succeed.
    assert_agrees(result, members, top_ups)
    chances = [np.mean(each <= paid + HALF_CENT) for each, paid in zip(by_path, top_ups, strict=True)]
    assert result.chance == pytest.approx(chances)


# Mixes in which most members need a top-up.
@pytest.mark.parametrize("seed", [5, 7, 15, 16, 18, 50])
def test_a_budget_buys_a_mix_the_level_at_which_the_loop_spends_it(seed):
    rows, settings, tables, members = mix(seed)
    confidence = 0.85 if seed % 2 else None

    def top_ups(level):
        return [each.top_ups_by_path(level)[169] if confidence else each.top_up(level) for each in members]

    expected = top_ups(0.93)
    assert np.count_nonzero(expected) >= 3
    result = run(rows, settings, budget=round(sum(expected), 2), confidence=confidence, **tables)
    assert result.level == pytest.approx(0.93, abs=1e-6)
    # Each of the four roundings can move the level a little.
    assert result.top_up == pytest.approx(expected, abs=0.03)
    assert result.top_up == pytest.approx(top_ups(result.level), abs=HALF_CENT)


def test_the_mixes_cover_every_option_and_each_kind_of_member():
    mixes = [mix(seed) for seed in MIXES]
    for name, values in OPTIONS.items():
        drawn = [settings[name] for _, settings, _, _ in mixes if name in settings]
        assert len(drawn) >= 5, name
        assert len(set(drawn)) >= len(values), name
    headings = {tuple(table[0]) for _, _, tables, _ in mixes for table in tables.values()}
    assert headings == {tuple(PERIODS), ("Age", "Scale"), ("Age", "Rate"), ("Age", "Year", "Rate")}
    members = [each for *_, loop in mixes for each in loop]
    assert len({(each.rules["basis"], each.rules["pension_term"]) for each in members}) == 6
    paid = [each for each in members if each.top_up() > 0]
    assert len(paid) > len(members) / 2
    for column in (
        "retirement_age",
        "accrued_pension",
        "other_income",
        "pension_tax_rate",
        "lump_sum_tax_rate",
    ):
        assert any(column in each.row for each in paid), column
    kinds = {
        "retires late": lambda each: each.late,
        "deferred, with a salary": lambda each: each.deferred and each.benefit.gratuity,
        "deferred, with none": lambda each: "salary" not in each.row,
        "leaves within a year": lambda each: each.ends < each.years and each.ends % 1,
        "short service": lambda each: not each.qualifies(each.ends),
        "past the cap on service": lambda each: -each.joined > each.rules["service_cap"],
        "accrued over periods": lambda each: (
            "accrued_pension" in each.row and each.joined < each.periods[0].end < 0
        ),
        "frozen too soon to qualify": lambda each: (
            each.frozen.pensions == []
            and not each.transfer_value
            and each.qualifies(each.ends)
            and not each.qualifies(0)
        ),
        "frozen, at flat rates": lambda each: each.frozen.pensions and not each.taxes,
        "commutes up to the limit": lambda each: (
            0 < each.commuted(each.benefit)[0] == each.room(each.benefit.gratuity)
        ),
        "over the UK's allowance": lambda each: (
            each.taxes and each.benefit.gratuity > each.taxes["allowance"] * each.index(0)
        ),
    }
    assert [name for name, is_so in kinds.items() if not any(map(is_so, paid))] == []
    assert any(each.db_value == 0 for each in members)


PART_YEARS = [
    person(90_000, 100_000, "1984-07-19", "2009-11-02", "F"),
    person(160_000, 400_000, "1969-12-30", "1995-05-17", "M", accrued_pension=70_000),
    person(70_000, 200_000, "1960-10-08", "2001-01-15", "M"),
]
RULES = {"service_cap": 28.5, "leaving_after": 11.3, "retirement_age": 58, "commutation_factor": 15}


@pytest.mark.parametrize("commuting", [{}, {"commutation_factor": 18}])
def test_a_frozen_gratuity_and_the_funds_cash_share_the_uks_allowance(commuting):
    settings = UK | commuting | {"conversion": "freeze", "gratuity_rate": 0.05, "other_income": 9_000}
    rows = [person(salary, None, "1971-06-11", "1998-02-03", "M") for salary in (50_000, 125_000, 260_000)]
    members = [Member(row, settings) for row in rows]
    # The limit leaves room for all of the fund's cash, for some, and for none.
    room = [each.room(each.frozen.gratuity) / (each.fund_needed(1) / 4) for each in members]
    assert room[0] > 1 > room[1] > room[2] == 0
    assert_agrees(run(rows, settings), members, [each.top_up() for each in members])


def assert_same(first, second):
    assert all(first.top_up)
    assert second.db_value == pytest.approx(first.db_value, rel=1e-12)
    assert second.top_up == pytest.approx(first.top_up, abs=0.0101)


@pytest.mark.parametrize("basis", [ZA, UK, STANDARD], ids=lambda each: each["basis"])
def test_one_period_is_no_table(basis):
    settings = basis | RULES | {"normal_retirement_age": 62, "early_reduction": 0.03}
    stated = {"accrual_rate": 0.021, "gratuity_rate": 0.04, "normal_retirement_age": 64}
    without = run(PART_YEARS, settings | stated)
    assert_same(
        without, run(PART_YEARS, settings, benefits=[PERIODS, [None, 0.021, 0.04, "final", 64, None]])
    )
    assert_same(
        without, run(PART_YEARS, settings | stated, benefits=[PERIODS, [*[None] * 3, "final", None, None]])
    )


@pytest.mark.parametrize("salary", ["final", "career average"])
@pytest.mark.parametrize("start", ["2013-08-20", "2027-03-01", "2031-01-10"])
def test_two_like_periods_are_one(salary, start):
    terms = [0.021, 0.04, salary, 64, 0.03]
    one = [PERIODS, [None, *terms]]
    assert_same(*(run(PART_YEARS, ZA | RULES, benefits=each) for each in (one, [*one, [start, *terms]])))


# The bands rise by a step on each anniversary, and rebates on a birthday, so these have neither.
@pytest.mark.parametrize("basis", [UK | {"band_indexation": 0}, STANDARD], ids=lambda each: each["basis"])
@pytest.mark.parametrize(("name", "whole"), [("retirement_age", 62), ("leaving_after", 4)])
@pytest.mark.parametrize("confidence", [None, 0.85])
def test_nothing_jumps_at_a_whole_year(basis, name, whole, confidence):
    settings = basis | {"final_return": 0.03, "glide_years": 6, "averaging_years": 3, "paths": 200}
    # They are exactly 52 and 41. On the standard basis one year's return is the growth in salaries.
    rows = [person(60_000, 50_000, f"{year}-03-01", "2007-09-12", "F") for year in (1975, 1986)]
    results = [
        run(rows, settings | {name: whole + step}, confidence=confidence, **TABLES)
        for step in (-1e-7, 0, 1e-7, 0.5)
    ]
    before, at, after, later = (np.array([*each.db_value, *each.top_up]) for each in results)
    # A part year's shock goes by the square root of its length.
    near = pytest.approx(at, rel=5e-4 if confidence else 1e-6)
    assert before == near
    assert after == near
    assert later != near


def test_a_us_annuitants_improved_rate_is_as_published():
    """29 CFR 4044.53(c)(3): a man of 67 in 2024, on a table of 2012 and the scale MP-2021."""
    men = np.array([[0.52, 0.27, 0.09, -0.03, -0.10, -0.16, -0.16, -0.10, 0, 0.15, 0.33, 0.52]]) / 100
    scale = Improvement(67, 2013, female=np.zeros_like(men), male=men, source="MP-2021")
    rate, last = scale.for_cohort(LifeTable(67, np.array([0.01288, 1])), 1, 2024 - 67, 2012).qx
    assert (round(rate / 0.01288, 4), round(rate, 5), last) == (0.9867, 0.01271, 1)


def cash_and_pension(row, settings):
    """From one yearly payment, valued with no tax and with half of the pension taxed away."""
    rows = [row | {"pension_tax_rate": rate, "lump_sum_tax_rate": 0} for rate in (0, 0.5)]
    untaxed, halved = run(rows, settings | {"pension_term": "fixed", "payout_years": 1}).db_value
    return 2 * halved - untaxed, 2 * (untaxed - halved)


def test_the_uks_most_tax_free_cash_is_as_published():
    """support.planwithvoyant.com: a pension of 10,000 and a factor of 24."""
    twenty_sixtieths = person(30_000, 0, "1962-03-01", "2007-03-01", "F")
    found = cash_and_pension(twenty_sixtieths, UK | {"commutation_factor": 24})
    assert found == pytest.approx((52_173.91, 7_826.09), abs=0.005)


def test_a_us_notices_frozen_pension_and_final_pay():
    """26 CFR 54.4980F-1, A-11(b), example 4. Pay is 50,000 in the coming year, and 578 a month is frozen."""
    row = person(50_000 / 1.04, 0, "1978-03-01", "2017-03-01", "M")
    plan = STANDARD | {
        "accrual_rate": 0.015,
        "averaging_years": 3,
        "salary_growth": 0.04,
        "retirement_age": 65,
    }
    _, frozen = cash_and_pension(row, plan | {"leaving_after": 0, "revaluation_rate": 0})
    _, whole = cash_and_pension(row, plan)
    assert (frozen / 12, whole / 0.015 / 26) == pytest.approx((578.14, 86_628.22), abs=0.005)


def test_the_gepfs_benefit_for_service_before_and_after_september_2024():
    """Rule 14.2.1 on R600,000, with 20 vested years and 6 later ones."""
    row = person(600_000, 0, "1970-09-01", "2004-09-01", "F")
    settings = {"basis": "gepf-2027", "transfer_date": "2027-09-01", "salary_growth": 0, "instalments": 1}
    assert cash_and_pension(row, settings) == pytest.approx((1_085_400, 279_922.89), abs=0.005)


def test_the_gepfs_basis_is_south_africas_with_two_periods_monthly_pensions_and_a_guarantee():
    periods = [PERIODS, [None] * 6, ["2024-09-01", 1 / 58.65, 0.0775, None, None, None]]
    members = [Member(row, ZA | {"instalments": 12, "guarantee_years": 5}, periods) for row in PART_YEARS]
    result = run(PART_YEARS, ZA | {"basis": "gepf-2027"})
    assert_agrees(result, members, [each.top_up() for each in members])
