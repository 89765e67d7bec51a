"""Today's schemes, tax and dates, and top-ups with a confidence."""

from datetime import date

import numpy as np
import pytest

from tests import cases
from tests.life.plain import annuity
from tests.top_ups import plain, plain_life
from tests.top_ups.plain_life import UK, ZA, Member
from xlpension import InputError, allocate, db_value, provident_value, ucrit, udfs
from xlpension._top_ups.model import market_paths

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ON = {"basis": "za-2027", "transfer_date": "2027-03-01"}
DATED = {
    "Employee No": ["1", "2", "3", "4"],
    "Annual Salary": [300_000, 900_000, 450_000, 200_000],
    "transfer_value": [500_000, 3e6, 2e6, 10_000],
    "Gender": ["F", "M", "Female", "m"],
    "DOB": [date(1982, 3, 1), "31/08/1975", date(1964, 12, 1), "2000-02-29"],
    "Date joined": ["01-Mar-12", date(2000, 9, 1), date(1997, 3, 1), date(2027, 3, 1)],
}
# Counted by hand: 182 of 365 days since 31 August, 90 since 1 December, and 1 of 366 since 28 February.
AGES = (45, 51 + 182 / 365, 62 + 90 / 365, 27 + 1 / 366)
SERVED = (15, 26 + 181 / 365, 30, 0)


def dated_members(rules=ZA, retirement=60):
    figures = zip(DATED["Annual Salary"], DATED["transfer_value"], AGES, SERVED, "FMFM", strict=True)
    return [
        Member(
            rules,
            salary,
            transfer,
            served + (years := max(retirement - age, 0)),
            years,
            sex,
            max(retirement, int(age * 12) / 12),
        )
        for salary, transfer, age, served, sex in figures
    ]


@pytest.mark.parametrize(
    ("basis", "rules", "age", "salaries", "bands"),
    [
        (
            "za-2027",
            ZA,
            60,
            (1e5, 3e5, 5e5, 7e5, 1e6, 1.25e6, 2e6, 4e6),
            [floor for floor, _ in plain_life.ZA_BANDS],
        ),
        ("uk-2027", UK, 65, (15e3, 50e3, 12e4, 18e4, 5e5), [0, 12_570, 50_270, 100_000, 125_140]),
    ],
)
def test_members_in_every_band_agree_with_a_year_by_year_calculation(basis, rules, age, salaries, bands):
    figures = [
        (salary, 2 * salary, 33.5, (0, 2.75, 6.1)[at % 3], "FM"[at % 2]) for at, salary in enumerate(salaries)
    ]
    members = [Member(rules, *each, age) for each in figures]
    assert set(np.searchsorted(bands, [each.first_pension / each.index(0) for each in members])) == set(
        range(1, len(bands) + 1)
    )
    headings = ["member_id", "salary", "transfer_value", "service", "years_to_retirement", "sex"]
    result = allocate(
        cases.columns([headings, *([at, *each] for at, each in enumerate(figures))]),
        assumptions=basis,
        target=0.95,
    )
    assert result.db_value == pytest.approx([each.db_value for each in members], abs=1e-3)
    assert result.top_up == pytest.approx([each.top_up(0.95) for each in members], abs=0.00501)
    assert result.top_up.all()


@pytest.mark.parametrize(
    ("changes", "rules", "retirement"),
    [
        ({}, {}, 60),
        ({"retirement_age": 55, "service_cap": 25, "averaging_years": 5}, {"cap": 25, "averaged": 5}, 55),
        (
            {"cash_share": 0, "annuity_return": "6%", "normal_retirement_age": 65},
            {"cash": 0, "price": 0.06, "normal": 65},
            60,
        ),
        (
            {"cash_share": 1, "cash_limit": 2e6, "band_freeze_years": 9},
            {"cash": 1, "limit": 2e6, "frozen": 9},
            60,
        ),
        ({"cash_share": 1, "band_indexation": 0}, {"cash": 1, "index": 0}, 60),
    ],
)
def test_dates_and_any_schemes_rules(changes, rules, retirement):
    expected = [each.top_up() for each in dated_members(ZA | rules, retirement)]
    with pytest.warns(UserWarning, match="position 2: past the retirement age"):
        assert allocate(DATED, assumptions=ON | changes).top_up == pytest.approx(expected, abs=0.00501)


def test_dates_on_the_papers_basis_need_no_lead_year_and_beat_service_to_date():
    members = DATED | {"Years of service": [1] * 4}
    found = allocate(members, assumptions={"transfer_date": date(2027, 3, 1)}).top_up[0]
    assert found == pytest.approx(plain.top_up(300_000, 500_000, 30, 14, 0.3, 0.35), abs=0.005)


def test_each_addition_works_alone_with_the_papers_tax():
    member, final = (85_920, 34, 0), 85_920 * 1.13
    for_life = 34 * final * (0.0672 + 0.7 / 55 * annuity(plain_life.SULT, 60, 0.15, 75, escalation=0.09))
    assert db_value(*member, assumptions={"pension_term": "life"}) == pytest.approx(for_life)
    assert db_value(*member, assumptions={"service_cap": 17}) == pytest.approx(
        plain.db_value(85_920, 17, 0, 0.3)
    )
    with_fee = provident_value(85_920, 5e5, 0, 34, 5, assumptions={"fund_fee": 0.01})
    assert with_fee == pytest.approx(
        plain.provident_value(85_920, 5e5, 0, 34, 5, 0.35, fund_return=1.18 * 0.99 - 1)
    )


def test_tables_with_one_band_and_own_rates_are_flat_tax():
    flat = [["Kind", "From", "Rate"], ["income", 0, "30%"], ["Lump sum", 0, 0]]
    basis = {"tax_rules": "own", "payout_years": 17.5, "pension_increase": 0.1}
    columns = cases.columns([row[:5] for row in cases.table()])
    expected = db_value(
        columns["salary"],
        columns["service"],
        columns["years_to_retirement"],
        0.3,
        {"payout_years": 17.5, "pension_increase": 0.1},
    )
    assert allocate(columns, assumptions=basis, tax_table=flat).db_value == pytest.approx(expected)
    untaxed = Member(
        ZA | {"income": lambda income, _: 0.2 * income, "lump": [(0, 0.1)]}, 5e5, 1e6, 30, 4, "F", 60
    )
    assert ucrit(
        5e5, 1e6, 30, 4, 0.2, 0.1, assumptions={"basis": "za-2027", "male_share": 0}
    ) == pytest.approx(untaxed.top_up())


def test_another_countrys_tables_and_a_life_table_on_sheets(tmp_path):
    rows = [
        ["Kind", "From", "Rate", "Amount"],
        ["income", 0, 0.1],
        ["income", 2e5, 0.5],
        ["lump sum", 0, 0],
        ["lump sum", 1e6, 0.2],
        ["rebate", 70, None, 9000],
    ]
    members = [list(DATED), *zip(*DATED.values(), strict=True)]
    sheets = {"Tax table": rows, "Mortality": [["Age", "qx"], *map(list, plain_life.SULT.items())]}
    path = cases.save_xlsx(
        tmp_path / "m.xlsx", Members=members, Assumptions=[*ON.items(), ("age_rating", 0)], **sheets
    )
    rules = {"lump": [(0, 0), (1e6, 0.2)], "F": plain_life.SULT, "M": plain_life.SULT}
    rules["income"] = lambda income, age: max(
        plain_life.by_bands(income, [(0, 0.1), (2e5, 0.5)]) - 9000 * (age >= 70), 0
    )
    assert allocate(path).top_up == pytest.approx(
        [each.top_up() for each in dated_members(ZA | rules)], abs=0.00501
    )


def test_a_fault_in_ones_own_tables_is_listed_with_the_members_and_nothing_else():
    rows = [["Kind", "From", "Rate"], ["income", 0, "tbc"], ["lump sum", 0, 0]]
    members = DATED | {"Annual Salary": ["soon", *DATED["Annual Salary"][1:]]}
    with pytest.raises(InputError) as refusal:
        allocate(members, assumptions=ON | {"tax_rules": "own"}, tax_table=rows)
    table, member = refusal.value.problems
    assert ("'tbc'" in table, "'soon'" in member) == (True, True)


def test_a_fault_in_ones_own_tables_hides_none_in_the_column_of_sexes():
    rows = [["Kind", "From", "Rate"], ["income", 0, "tbc"], ["lump sum", 0, 0]]
    with pytest.raises(InputError, match="'Mr' is not F or M"):
        allocate(DATED | {"Gender": ["Mr", "M", "F", "M"]}, assumptions=ON, tax_table=rows)


def test_a_basis_as_a_range_gives_what_its_name_does():
    assert udfs.UCRIT(5e5, 1e6, 30, 4, None, None, 1, udfs.BASIS_TABLE("uk-2027")) == ucrit(
        5e5, 1e6, 30, 4, assumptions="uk-2027"
    )
    assert "has no effect while pension_term is life" in udfs.DB_VALUE(
        1, 1, 1, None, {"basis": "za-2027", "payout_years": 9}
    )


def edited(column, value):
    return DATED | {column: [value, *DATED[column][1:]]}


@pytest.mark.parametrize(
    ("members", "given", "message"),
    [
        (DATED, {"assumptions": "za-2027"}, "dates need a transfer date"),
        (
            edited("Date joined", date(1980, 1, 1)),
            {},
            "position 0.*1980-01-01 is before the birth on 1982-03-01",
        ),
        (edited("Date joined", date(2028, 1, 1)), {}, "after the transfer"),
        (edited("DOB", date(2020, 1, 1)), {}, "gives an age of 7"),
        (edited("DOB", None), {}, "there is no date"),
        (edited("Gender", "Mr"), {}, "not F or M"),
        (
            DATED,
            {"assumptions": ON | {"transfer_date": "01/03/2027"}},
            "could have the day or the month first",
        ),
        (DATED, {"assumptions": ON | {"currency": '"&A1'}}, "not a currency"),
        (
            DATED,
            {"assumptions": ON | {"retirement_age": 40, "early_reduction": 0.05}},
            "takes the whole pension",
        ),
        (DATED, {"tax_table": [[0, 0.1], [9, 0.2], [5, 0.3]]}, "row 3, column A: the bands are out of order"),
        (DATED, {"tax_table": [[0, 0.1]]}, "kinds income and lump sum"),
        (DATED, {"mortality": [[age, 0.01] for age in range(20, 70)]}, "to the end of life"),
        (DATED, {"confidence": 90}, "Write 90% or 0.9"),
        (DATED, {"confidence": 1}, "confidence: .*(out of range|Write)"),
        (DATED, {"confidence": -0.1}, "confidence: .*out of range"),
    ],
)
def test_refusals(members, given, message):
    with pytest.raises(InputError, match=message):
        allocate(members, **{"assumptions": ON} | given)


@pytest.mark.parametrize("volatility", [0, 1e-12])
def test_zero_volatility_gives_the_plain_top_up(volatility):
    result = allocate(DATED, assumptions=ON | {"fund_volatility": volatility}, confidence=0.9)
    assert result.top_up == pytest.approx([each.top_up() for each in dated_members()], abs=0.00501)
    assert result.chance.tolist() == [1] * 4


def test_on_fresh_paths_the_top_ups_succeed_as_often_as_promised():
    shocks = 0.1 * np.random.default_rng(99).standard_normal((34, 100_000))
    for confidence in (0.9, None):
        result = allocate(DATED, assumptions=ON, confidence=confidence)
        fresh = [
            np.mean(each.fund(paid + 0.005, shocks) >= each.fund_needed())
            for each, paid in zip(dated_members(), result.top_up, strict=True)
        ]
        assert fresh == pytest.approx(
            [*[confidence or 0.5] * 2, 1, confidence or 0.5], abs=0.01 if confidence else 0.1
        )
        assert result.chance == pytest.approx(fresh, abs=0.012)


def test_ruling_paths_out_changes_no_quantile_and_no_chance(monkeypatch):
    draw = np.random.default_rng(8)
    salary, years = draw.uniform(5e4, 2e5, 900), draw.uniform(0, 3, 900) * draw.integers(0, 2, 900)
    members = (salary[:, None], (salary * draw.uniform(0, 8, 900))[:, None])

    def results():
        top_ups = udfs.UCRIT_AT_CONFIDENCE(*members, 35, years[:, None], 0.75, None, None, 1, {"paths": 2000})
        return top_ups, udfs.TOP_UP_CHANCE(*members, 1e5, 35, years[:, None], None, None, 1, {"paths": 2000})

    monkeypatch.setattr(market_paths, "_FEW_PAIRS", 500)
    pruned = results()
    monkeypatch.setattr(market_paths, "_FEW_PAIRS", 10**9)
    assert pruned == results()


@pytest.mark.parametrize("budget", [0, 3_000_000])
def test_a_budget_buys_the_highest_level_at_that_confidence(budget):
    result = allocate(DATED, assumptions=ON, confidence=0.9, budget=budget)
    assert budget - 0.05 <= result.total_top_up <= budget
    assert allocate(DATED, assumptions=ON, confidence=0.9, target=result.level + 1e-6).total_top_up > budget
    assert result.chance.min() >= 0.9
    costs = result.confidence_costs()
    assert costs[0.5].cost <= costs[0.75].cost <= costs[0.9].cost == result.total_top_up
