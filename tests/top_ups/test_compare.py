"""The steps between two runs, against the plain calculation and against `allocate` on half-way files."""

import json
from dataclasses import asdict
from datetime import date
from itertools import count, pairwise
from pathlib import Path

import pytest
from click.testing import CliRunner

import xlpension
from tests import cases
from tests.top_ups import plain
from tests.top_ups.conversions import EVERY_CHANGE
from tests.top_ups.plain_paying import service_table
from tests.top_ups.runs import DATED, IN_YEARS, JOINER, ZA, edited, only, saved, with_member, without
from xlpension._cli import commands
from xlpension._top_ups.inputs import OBJECTIVE_SETTINGS
from xlpension._top_ups.inputs.member_headings import MEMBERS
from xlpension._top_ups.job.movement import analyse_movement
from xlpension._top_ups.job.objective import Objective

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LATER = ZA | {"transfer_date": "2028-02-29"}
DEFERRED = edited(DATED, 1, status="Deferred", accrued_pension=170_000, date_left=date(2024, 2, 29))
SCALE = [["Age", "Scale"], *([age, 1.01**age] for age in range(15, 80))]
BANDS = [["From age", "Rate"], [18, None], [50, None]]


@pytest.fixture
def book(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    numbers = count(1)
    return lambda *contents: saved(Path(f"run{next(numbers)}.xlsx"), *contents)


@pytest.fixture
def check(book):
    """Each keyword is a cause, and the whole file after its step."""

    def check(old, **steps):
        paths = [book(*contents) for contents in (old, *steps.values())]
        runs, result = [xlpension.allocate(path) for path in paths], xlpension.compare(paths[0], paths[-1])
        assert (result.before, result.after) == (runs[0].total_top_up, runs[-1].total_top_up)
        assert [(step.cause, step.amount, step.level_change) for step in result.steps] == [
            (
                cause,
                round(now.total_top_up - was.total_top_up, 2),
                pytest.approx(now.level - was.level, abs=1e-9),
            )
            for cause, (was, now) in zip(steps, pairwise(runs), strict=True)
        ]
        return result

    return check


def idle(result):
    return [change["cause"] for change in result.summary()["no_effect"]]


def run(*arguments):
    return CliRunner().invoke(commands, ["compare", *map(str, arguments)], catch_exceptions=False)


def test_the_steps_are_those_of_the_plain_calculation(book):
    first, *stayers = (row[1:] for row in cases.MEMBERS)
    joiner, raised = [60_000, 100_000, 30, 10, 0.3, 0.35], [[120_000, *stayers[0][1:]], *stayers[1:]]
    costs = [
        plain.cost([first, *stayers]),
        plain.cost(stayers),
        plain.cost([*stayers, joiner]),
        plain.cost([*raised, joiner]),
        plain.cost([*raised, joiner], fund_return=0.17),
        plain.cost([*raised, joiner], 0.9, fund_return=0.17),
    ]
    # 1 is not the leaver 0001.
    rows = [cases.HEADINGS, ["1", *joiner], *cases.MEMBERS[1:]]
    new = book(edited(cases.columns(rows), 1, salary=120_000), {"fund_return": 0.17, "target": 0.9})
    result = xlpension.compare(book(IN_YEARS), new)
    assert [step.cause for step in result.steps] == ["leavers", "joiners", "salary", "fund_return", "target"]
    assert [step.amount for step in result.steps] == [round(now - was, 2) for was, now in pairwise(costs)]
    assert (result.before, result.after) == (round(costs[0], 2), round(costs[-1], 2))
    assert result.summary()["movers"][:2] == [
        {"member_id": "1", "before": None, "after": round(plain.top_up(*joiner, 0.9, fund_return=0.17), 2)},
        {"member_id": "0001", "before": cases.AT_100[0], "after": None},
    ]


def test_under_a_budget_the_steps_are_in_the_level(book):
    members, budget = [row[1:] for row in cases.MEMBERS], {"budget": 600_000}
    levels = [
        plain.affordable_level(members, 600_000),
        plain.affordable_level(members[1:], 600_000),
        plain.affordable_level(members[1:], 600_000, fund_return=0.17),
    ]
    new = book(only(IN_YEARS, slice(1, None)), budget | {"fund_return": 0.17})
    result = xlpension.compare(book(IN_YEARS, budget), new)
    changes = [now - was for was, now in pairwise(levels)]
    assert [step.level_change for step in result.steps] == pytest.approx(changes, abs=1e-7)
    assert str(result).startswith(f"The level fell by {-sum(changes) * 100:.2f} points, from 88.15% to")
    assert f"1. Leavers      {changes[0] * 100:+.2f} points" in str(result)


@pytest.mark.parametrize(
    "terms",
    [
        {},
        {"basis": "low", "budget": 9e6, "minimum_top_up": 1000, "maximum_top_up": 6e6},
        {"basis": "low", "confidence": 0.8, "paths": 100},
        {"conversion": "freeze", "pay_as": "contributions", "target": 0.9},
    ],
    ids=["target", "budget", "confidence", "freeze"],
)
def test_every_kind_of_step_in_order(check, terms):
    before, later = ZA | terms, LATER | terms
    stayers = only(DATED, slice(1, None))
    joined = with_member(stayers, **JOINER)
    paid = edited(joined, salary=900_000)
    redated = edited(paid, date_of_birth=date(1984, 3, 1))
    newest = with_member(redated, **JOINER | {"member_id": "J2", "date_joined": date(2027, 6, 1), "sex": "F"})
    steps = {
        "leavers": (stayers, before),
        "joiners": (joined, before),
        "salary": (paid, before),
        "date_of_birth": (redated, before),
        "transfer_date": (redated, later),
        "later joiners": (newest, later),
        "retirement_age": (newest, later := later | {"retirement_age": 62}),
        "salary_scale table": (newest, later, {"Salary scale": SCALE}),
        "target": (only(newest, slice(None, None, -1)), later | {"target": 0.5}, {"Salary scale": SCALE}),
    }
    assert idle(check((DATED, before), **steps)) == []


def test_each_own_term_is_a_step(check):
    own_rate = edited(DATED, 1, own_contribution_rate=0.15)
    paid_out = edited(own_rate, benefit_paid_out=300_000)
    minimum = edited(paid_out, 4, minimum_value=900_000)
    with_cover = ZA | {"cover_cost": 0.036}
    steps = {
        "own_contribution_rate": (own_rate, ZA),
        "benefit_paid_out": (paid_out, ZA),
        "minimum_value": (minimum, ZA),
        "cover_cost": (minimum, with_cover),
        "minimum_basis": (minimum, with_cover | {"minimum_basis": "accrued", "top_up_from": "employer"}),
    }
    assert idle(check((DATED, ZA), **steps)) == ["top_up_from"]


def test_age_bands_are_chosen_again_at_each_step(check):
    banded, sheets = ZA | {"pay_as": "age bands", "rate_step": 0.02}, {"Bands": BANDS}
    steps = {
        "fund_return": (DATED, ZA | {"fund_return": 0.09}),
        "pay_as, rate_step and bands table": (DATED, banded | {"fund_return": 0.09}, sheets),
        "budget": (DATED, banded | {"fund_return": 0.09, "budget": 2e6}, sheets),
    }
    check((DATED, ZA), **steps)


@pytest.mark.parametrize(
    "members",
    [
        DATED,
        DEFERRED,
        edited(DEFERRED, 1, date_left=None),
        edited(DEFERRED, 1, date_left=date(2027, 3, 1)),
        without(DATED, "date_joined") | {"service_to_date": [20, 10, 30, 40, 1, 5]},
    ],
    ids=["active", "deferred", "no date of leaving", "left on the day", "service to date"],
)
def test_what_follows_from_the_date_or_an_assumption_is_no_change_of_data(check, members):
    steps = {"transfer_date": (members, LATER), "retirement_age": (members, LATER | {"retirement_age": 63})}
    assert idle(check((members, ZA), **steps)) == []


PART_TIME = edited(DATED, fte=0.6)
FULL_TIME = ZA | {"salary_is": "full time"}
NO_TRANSFERS = without(DATED, "transfer_value")
WITH_YEARS = without(DATED, "date_of_birth", "retirement_age") | {"years_to_retirement": [7, 19, 0, 0, 2, 30]}
ONE_STEP = {
    "leavers": ((DATED, ZA), (edited(DATED, status="Resigned"), ZA)),
    "joiners": ((edited(DATED, date_left=date(2026, 1, 1)), ZA), (DATED, ZA)),
    "status": ((DATED, ZA), (edited(DEFERRED, 1, salary=None), ZA)),
    "date_left": ((DEFERRED, ZA), (edited(DEFERRED, 1, date_left=date(2022, 1, 1)), ZA)),
    "date_joined": ((DATED, ZA), (edited(DATED, date_joined=date(2000, 1, 1)), ZA)),
    "sex": ((DATED, ZA), (edited(DATED, sex="M"), ZA)),
    "fte": ((PART_TIME, FULL_TIME), (edited(DATED, fte=1 / 3), FULL_TIME)),
    "salary_is": ((PART_TIME, ZA), (PART_TIME, FULL_TIME)),
    "conversion": ((DATED, ZA), (NO_TRANSFERS, ZA | {"conversion": "freeze"})),
    "transfer_basis": ((NO_TRANSFERS, ZA | {"transfer_basis": "accrued"}), (DATED, ZA)),
    "conversion and transfer_basis": (
        (NO_TRANSFERS, ZA | {"transfer_basis": "projected"}),
        (NO_TRANSFERS, ZA | {"conversion": "freeze"}),
    ),
    "minimum_top_up and budget": (
        (IN_YEARS, {"budget": 300_000}),
        (IN_YEARS, {"budget": 900_000, "minimum_top_up": 50_000}),
    ),
    "pension_term, spouse_share and mortality": (
        (DATED, {"transfer_date": "2027-03-01"}),
        (
            DATED,
            {"transfer_date": "2027-03-01", "pension_term": "life", "spouse_share": 0.5, "mortality": "uk"},
        ),
    ),
    "mortality and age_rating": ((DATED, ZA), (DATED, ZA | {"mortality": "uk"})),
    "date_of_birth, years_to_retirement and lead_years": (
        (WITH_YEARS, {"transfer_date": "2027-03-01"}),
        (without(DATED, "retirement_age"), {"transfer_date": "2027-03-01"}),
    ),
    "date_joined and transfer_date": ((DATED, ZA), (edited(DATED, date_joined=date(2027, 9, 1)), LATER)),
    "leavers and joiners": ((IN_YEARS,), (IN_YEARS | {"member_id": list("12345678")},)),
}


@pytest.mark.parametrize("cause", ONE_STEP)
def test_one_step(check, cause):
    old, new = ONE_STEP[cause]
    assert idle(check(old, **{cause: new})) == []


def one_member(**cells):
    row = {"member_id": "A1", "salary": 100_000, "transfer_value": 50_000} | cells
    return {name: [cell] for name, cell in row.items()}


def aged(age, **cells):
    return one_member(**{"age": age, "service_to_date": 5} | cells)


def born(year, joined):
    return one_member(date_of_birth=date(year, 9, 1), date_joined=date(joined, 1, 1))


def scale_from(age):
    return {"Salary scale": [["Age", "Scale"], *([older, 1.01**older] for older in range(age, 80))]}


def life_table_from(age):
    return {"Mortality": [["Age", "qx"], *([older, 0.02] for older in range(age, 100)), [100, 1]]}


def bands(first_age, rate=None):
    return {"Bands": [["From age", "Rate"], [first_age, rate]]}


def periods_from(year):
    return {"Benefits": [["From", "Accrual rate"], [date(year, 1, 1), 0.02]]}


ON_THE_DAY = {"transfer_date": "2027-03-01"}
FOR_LIFE = {"pension_term": "life"}
REDUCED = {"normal_retirement_age": 60}
BANDED = {"pay_as": "age bands", "rate_step": 0.02}
ILL_HEALTH = {"Exits": [["Age", "Ill health"], *([age, 0.01] for age in range(18, 60))]}
VERY_RICH = one_member(salary=2e10, service=35, years_to_retirement=30)
# Both files of each pair are sound, but `allocate` would refuse the first of the two changes by itself.
# Joining before birth is not among them, since changes to the columns of dates are always taken together.
REFUSED_HALF_WAY = {
    "assumptions that contradict each other": (
        "minimum_top_up and maximum_top_up",
        (aged(40), {"maximum_top_up": 1000}),
        (aged(40), {"minimum_top_up": 5000, "maximum_top_up": 9000}),
    ),
    "too young": (
        "date_of_birth and transfer_date",
        (born(1990, joined=2027), ON_THE_DAY | {"fund_return": 0.1}),
        (born(2013, joined=2027), {"transfer_date": "2028-03-01", "fund_return": 0.1}),
    ),
    "joined after the transfer": (
        "date_joined and transfer_date",
        (born(1990, joined=2020), ON_THE_DAY),
        (born(1990, joined=2028), {"transfer_date": "2028-03-01"}),
    ),
    "no service": ("age and service_to_date", (aged(50, service_to_date=0),), (aged(65),)),
    "too much service": (
        "years_to_retirement and service_to_date",
        (one_member(years_to_retirement=2, service_to_date=45),),
        (one_member(years_to_retirement=40, service_to_date=2),),
    ),
    "more service than age": ("age and service_to_date", (aged(58, service_to_date=35),), (aged(30),)),
    "no pension left after retiring early": (
        "own retirement_age and early_reduction",
        (aged(40, retirement_age=58), REDUCED | {"early_reduction": 0.1}),
        (aged(40, retirement_age=45), REDUCED | {"early_reduction": 0.02}),
    ),
    "outside the life table": (
        "own retirement_age and life table",
        (aged(40, retirement_age=58), FOR_LIFE, life_table_from(55)),
        (aged(40, retirement_age=50), FOR_LIFE, life_table_from(45)),
    ),
    "outside the salary scale": (
        "age and salary_scale table",
        (aged(50), {}, scale_from(40)),
        (aged(30), {}, scale_from(20)),
    ),
    "service before the first period": (
        "date_joined and benefits table",
        (born(1970, joined=2010), ON_THE_DAY, periods_from(2005)),
        (born(1970, joined=2000), ON_THE_DAY, periods_from(1995)),
    ),
    "outside the age bands": (
        "age and bands table",
        (aged(50), BANDED, bands(40)),
        (aged(30), BANDED, bands(18)),
    ),
    "too young for a pension on leaving": (
        "age and life table",
        (aged(50), FOR_LIFE, ILL_HEALTH | life_table_from(45)),
        (aged(30), FOR_LIFE, ILL_HEALTH | life_table_from(20)),
    ),
    "a budget under the minimum top-ups": (
        "minimum_top_up and budget",
        (aged(40), {"budget": 1000}),
        (aged(40), {"budget": 9000, "minimum_top_up": 5000}),
    ),
    "a budget under the rates given": (
        "bands table and budget",
        (aged(50), BANDED | {"budget": 50_000}, bands(18, 0.01)),
        (aged(50), BANDED | {"budget": 500_000}, bands(18, 0.2)),
    ),
    "too costly at the target": (
        "salary_growth and fund_return",
        (VERY_RICH, {"budget": 1e9}),
        (VERY_RICH, {"budget": 1e9, "salary_growth": 0.6, "fund_return": 0.6}),
    ),
    "too costly at the confidence": (
        "fund_volatility and confidence",
        (VERY_RICH, {"paths": 100, "fund_volatility": 0.01, "confidence": 0.999}),
        (VERY_RICH, {"paths": 100, "fund_volatility": 0.5, "confidence": 0.3}),
    ),
    "dates with no transfer date": (
        "date_joined, service_to_date and transfer_date",
        (aged(40),),
        (one_member(age=40, date_joined=date(2010, 1, 1)), ON_THE_DAY),
    ),
}


@pytest.mark.parametrize("refusal", REFUSED_HALF_WAY)
def test_a_change_that_allocate_would_refuse_is_taken_with_the_one_that_mends_it(check, refusal):
    causes, old, new = REFUSED_HALF_WAY[refusal]
    assert idle(check(old, **{causes: new})) == []


def test_a_joiner_with_ages_waits_until_there_are_no_lead_years(check):
    in_years = one_member(years_to_retirement=20, service_to_date=5)
    joined = with_member(aged(45), member_id="J1", salary=9e4, transfer_value=0, age=50, service_to_date=9)
    steps = {"age, years_to_retirement and lead_years": (aged(45),), "later joiners": (joined,)}
    check((in_years,), **steps)


def test_a_joiner_with_no_transfer_value_waits_for_the_freeze(check):
    frozen = ZA | {"conversion": "freeze"}
    steps = {"conversion": (DATED, frozen), "later joiners": (with_member(NO_TRANSFERS, **JOINER), frozen)}
    check((DATED, ZA), **steps)


def test_one_who_became_deferred_after_the_old_date_waits_for_the_new_one(check):
    deferred = edited(DEFERRED, 1, date_left=date(2027, 9, 1))
    check((DATED, ZA), transfer_date=(DATED, LATER), status=(deferred, LATER))


def test_monthly_pay_is_compared_with_yearly_pay_as_a_years(check):
    monthly = DATED | {
        "salary": [salary / 12 for salary in DATED["salary"]],
        "pay_frequency": ["Monthly"] * 6,
    }
    result = check((monthly, ZA | {"salary_period": "as marked"}), salary=(edited(DATED, salary=7e5), ZA))
    assert (result.steps[0].detail, idle(result)) == ("1 member", [])


def test_each_assumption_has_its_own_step_or_is_listed(book):
    result = xlpension.compare(book(DATED, ZA), book(DATED, ZA | EVERY_CHANGE))
    assert sorted([*(step.cause for step in result.steps), *idle(result)]) == sorted(EVERY_CHANGE)


@pytest.mark.parametrize(("basis", "way"), [("standard", 1), ("standard", -1), ("uk-closure-2027", -1)])
def test_a_whole_new_basis_adds_up(book, basis, way):
    paths = [book(DATED, ZA), book(DATED, ZA | {"basis": basis})][::way]
    result, totals = xlpension.compare(*paths), [xlpension.allocate(path).total_top_up for path in paths]
    assert [result.before, result.after] == totals
    assert sum(round(step.amount * 100) for step in result.steps) == round((totals[1] - totals[0]) * 100)
    assert not any("member" in step.detail for step in result.steps)


AS_AGES = without(IN_YEARS, "service", "years_to_retirement") | {"age": [50] * 8, "service_to_date": [9] * 8}
NEW_FIGURES = {"pension_tax_rate": 0.1, "lump_sum_tax_rate": 0.1, "fte": 0.5, "retirement_age": 55, "age": 55}
NEW_FIGURES["own_contribution_rate"] = 0.1


@pytest.mark.parametrize("name", MEMBERS.numbers)
def test_no_column_of_figures_is_missed(name):
    old = AS_AGES if name in ("age", "service_to_date") else IN_YEARS
    new = edited(old, **{name: NEW_FIGURES.get(name, 20)})
    result = xlpension.compare(old, new, assumptions={"salary_is": "full time"})
    (cause,) = (*(step.cause for step in result.steps), *idle(result))
    assert cause in (name, f"own {name}", "salary_is" if name == "fte" else name)


def test_no_part_of_the_objective_is_missed():
    assert asdict(Objective.of(xlpension.allocate(IN_YEARS)._run.sharing)).keys() == OBJECTIVE_SETTINGS.keys()


def test_a_figure_that_cannot_be_worked_out_again_stops_the_comparison():
    old, new = (xlpension.allocate(DATED, assumptions=ZA)._run for _ in range(2))
    new.roster.members.service[0] += 1
    with pytest.raises(RuntimeError, match="service cannot be worked out again"):
        analyse_movement(old, new)


def test_the_same_members_in_another_order_give_no_steps(book):
    sheets, terms = {"Salary scale": SCALE, "Exits": service_table()}, ZA | {"budget": 2e6}
    turned = book(only(DATED, slice(None, None, -1)), terms | {"trace": "E1"}, sheets)
    result = xlpension.compare(book(DATED, terms, sheets), turned)
    assert (result.steps, idle(result)) == ([], [])
    assert str(result).startswith("The members and assumptions are the same, so there are no steps.")


def test_changes_with_no_effect_are_listed(book):
    ample = edited(IN_YEARS, 7, transfer_value=60_000, name="Made-up member")
    result = xlpension.compare(book(IN_YEARS), book(ample, {"valuation_rate": 0.1, "budget": 5e6}))
    assert (result.steps, idle(result)) == ([], ["transfer_value", "valuation_rate", "budget", "name"])
    assert "No member's top-up moved" in str(result)
    assert "transfer value, valuation rate, budget and name" in str(result)


def test_a_step_whose_gains_and_losses_cancel_is_still_a_step():
    twins = only(
        with_member(IN_YEARS, **dict(zip(cases.HEADINGS, cases.MEMBERS[0], strict=True))), slice(0, 9, 8)
    )
    twins["member_id"] = ["A", "B"]
    result = xlpension.compare(twins | {"salary": [9e4, 1e5]}, twins | {"salary": [1e5, 9e4]})
    assert [(step.cause, step.amount) for step in result.steps] == [("salary", 0)]


def test_two_currencies_and_no_common_id_are_warned_of(book):
    new = book(IN_YEARS | {"member_id": list("ABCDEFGH")}, {"currency": "£"})
    with pytest.warns(UserWarning, match="currency is R|No member's id is in both") as caught:
        result = xlpension.compare(book(IN_YEARS, {"currency": "R"}), new)
    assert [warning.filename for warning in caught] == [__file__] * 2
    assert str(result).startswith("Warning: The old run's currency is R and the new run's is £.")
    assert "£ " not in str(result)


def test_an_id_that_lost_its_zeros_is_warned_of():
    with pytest.warns(UserWarning, match="counts as a leaver and a joiner: '0001' with '1'\\. If"):
        result = xlpension.compare(IN_YEARS, edited(IN_YEARS, member_id="1"))
    assert [step.amount for step in result.steps] == [-cases.AT_100[0], cases.AT_100[0]]


def test_the_command_prints_a_summary_and_writes_beside_the_new_file(book):
    Path("later").mkdir()
    result = run(book(IN_YEARS), saved(Path("later/new.xlsx"), IN_YEARS, {"target": 0.9}))
    fall = sum(cases.AT_100) - sum(cases.AT_90)
    assert (result.exit_code, f"The total top-up fell by {fall:,.2f}" in result.stdout) == (0, True)
    assert Path("later/new-comparison.xlsx").exists()
    assert "Note: New run: The target of 90% is from new.xlsx" in result.stderr


def test_json_is_alone_on_standard_output_and_shared_assumptions_reach_both_files(book):
    old, new = cases.save_csv(Path("old.csv")), cases.save_csv(Path("new.csv"), cases.table()[:-2])
    summary = json.loads(run(old, new, "--json", "--set", "target=90%").stdout)
    assert (summary["before"], summary["after"]) == pytest.approx((sum(cases.AT_90), sum(cases.AT_90[:-2])))
    leavers = {"cause": "leavers", "amount": -cases.AT_90[-2], "level_change": 0, "detail": "2 members"}
    assert summary["steps"] == [leavers]
    assert not list(Path().glob("*.xlsx"))


def test_faults_in_both_files_are_told_together_with_their_file(book):
    old, new = book(edited(IN_YEARS, salary="lots")), book(IN_YEARS, {"accrual_rate": 0, "gratuity_rate": 0})
    result = run(old, new, "-o", "steps.txt")
    assert (result.exit_code, "3 problems to mend" in result.stderr) == (2, True)
    assert "Old run: run1.xlsx, sheet 'Members', row 2" in result.stderr
    assert "New run (run2.xlsx): gratuity_rate and accrual_rate are both 0" in result.stderr


@pytest.mark.parametrize("name", ["run1.xlsx", "run2.xlsx"])
def test_neither_input_is_overwritten(book, name):
    result = run(book(IN_YEARS), book(IN_YEARS), "-o", name)
    assert (result.exit_code, "this is an input" in result.stderr) == (2, True)
