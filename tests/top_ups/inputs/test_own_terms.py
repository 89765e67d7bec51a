"""How members' own terms are read, what is refused, and what the run warns of. The members are made up."""

import pytest

from tests import cases
from tests.top_ups.runs import ZA, edited
from xlpension import InputError, allocate

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
HEADINGS = ["member_id", "salary", "transfer_value", "date_of_birth", "date_joined", "sex"]
ROWS = [
    ["E1", 600_000, 2_000_000, "1975-03-01", "2002-03-01", "F"],
    ["E2", 420_000, 700_000, "1987-03-01", "2015-03-01", "M"],
    ["E3", 300_000, 60_000, "2001-03-01", "2024-03-01", "F"],
]
MEMBERS = cases.columns([HEADINGS, *ROWS])
OWN_TAXES = [["Kind", "From", "Rate"], ["income", 0, "30%"], ["lump sum", 0, "10%"]]


def run(members=MEMBERS, settings=None, **others):
    return allocate(members, assumptions=ZA | (settings or {}), **others)


def warnings_of(*arguments, **others):
    return " ".join(run(*arguments, **others).summary()["warnings"])


def with_column(tmp_path, heading, cells):
    rows = [[*row, cell] for row, cell in zip([HEADINGS, *ROWS], [heading, *cells], strict=True)]
    return cases.save_xlsx(tmp_path / "members.xlsx", Members=rows)


@pytest.mark.parametrize(
    ("heading", "cell", "fault"),
    [
        ("own_contribution_rate", 15, "Write 15% or 0.15"),
        ("own_contribution_rate", "-2%", "out of range"),
        ("own_contribution_rate", "3%", "under the cover_cost of 3.6%"),
        ("benefit_paid_out", -300_000, "0 or more"),
        ("benefit_paid_out", "yes", "not a number"),
        ("benefit_paid_out", "?", "not a number"),
        ("minimum_value", "see note", "not a number"),
        ("minimum_value", "#N/A", "#N/A"),
    ],
)
def test_a_bad_value_is_refused_at_its_cell(tmp_path, heading, cell, fault):
    with pytest.raises(InputError) as refusal:
        run(with_column(tmp_path, heading, [None, cell, None]), {"cover_cost": "3.6%"})
    (problem,) = refusal.value.problems
    assert f"row 3, column G ({heading})" in problem
    assert fault in problem


@pytest.mark.parametrize("heading", ["benefit_paid_out", "minimum_value"])
@pytest.mark.parametrize("nil", ["-", " R   -   ", "nil", "None", "n/a"])
def test_a_ledgers_way_to_show_no_amount_is_a_blank(tmp_path, heading, nil):
    clean = run(MEMBERS | {heading: [None, 1_900_000, None]}).top_up
    assert clean[1] != run().top_up[1]
    assert list(run(with_column(tmp_path, heading, [nil, 1_900_000, nil])).top_up) == list(clean)


def test_a_rate_must_hold_the_members_own_part_unless_nothing_more_is_paid():
    members = edited(MEMBERS, 0, own_contribution_rate=0.05)
    with pytest.raises(InputError, match=r"under the member_rate_new of 7\.5%"):
        run(members, {"member_rate_new": 0.075})
    retiring_now = edited(members, 0, date_of_birth="1966-03-01")
    assert run(retiring_now, {"member_rate_new": 0.075}).top_up[0] > 0


@pytest.mark.parametrize("name", ["cover_cost", "member_rate_new"])
def test_a_part_of_the_contributions_cannot_be_more_than_the_whole(name):
    with pytest.raises(InputError, match=f"{name} is 12%, which is more than the whole contribution_rate"):
        run(settings={name: 0.12, "contribution_rate": 0.1})


@pytest.mark.parametrize("heading", ["minimum_value", "Minimum individual reserve", "MINIMUM_VALUE"])
def test_the_headings_of_a_minimum(tmp_path, heading):
    assert run(with_column(tmp_path, heading, [None, None, 1_000_000])).top_up[2] == 1_000_000 - 60_000


@pytest.mark.parametrize(
    "heading", ["Contribution rate", "EE contribution rate", "Deductions", "Benefit paid"]
)
def test_a_payrolls_like_heading_is_neither_used_nor_queried(tmp_path, heading):
    result = run(with_column(tmp_path, heading, [0.2] * 3), strict=True)
    assert result.total_top_up == run().total_top_up


@pytest.mark.parametrize("field", ["own_contribution_rate", "benefit_paid_out", "minimum_value"])
def test_a_name_with_spaces_is_queried_and_can_be_mapped(tmp_path, field):
    heading = field.replace("_", " ").capitalize()
    cells = [0.15] * 3 if field == "own_contribution_rate" else [None, None, 200_000]
    path = with_column(tmp_path, heading, cells)
    assert f"--column {field}=HEADING" in warnings_of(path)
    assert run(path).total_top_up == run().total_top_up
    assert run(path, columns={field: heading}).total_top_up == run(MEMBERS | {field: cells}).total_top_up
    assert run(MEMBERS | {field: cells}).total_top_up != run().total_top_up


def test_a_column_of_other_rates_points_to_the_members_own():
    assert "head it own_contribution_rate" in warnings_of(MEMBERS | {"Contribution rate": [0.15] * 3})


def test_a_divorce_order_is_queried_until_the_money_is_given():
    members = MEMBERS | {"Divorce order": ["Yes", None, None]}
    assert "a column headed benefit_paid_out" in warnings_of(members)
    assert run(edited(members, 0, benefit_paid_out=300_000)).summary()["queries"] == 0


def test_a_transfer_value_is_judged_with_the_money_paid_out_of_it():
    members = edited(MEMBERS, 0, transfer_value=0)
    assert run(members).summary()["queries"] == 1
    assert run(edited(members, 0, benefit_paid_out=2_000_000)).summary()["queries"] == 0


def test_more_paid_out_than_a_value_that_is_worked_out_leaves_nothing():
    members = edited(MEMBERS, 2, benefit_paid_out=5_000_000)
    assert run(members, {"transfer_basis": "accrued"}).transfer_value[2] == 0
    assert "more than the whole transfer value" in warnings_of(members, {"transfer_basis": "accrued"})


@pytest.mark.parametrize(
    ("members", "settings", "warning"),
    [
        (edited(MEMBERS, 0, minimum_value=9e6), {}, "minimum_value has no effect"),
        (MEMBERS, {"minimum_basis": "accrued"}, "minimum_basis has no effect"),
        (MEMBERS, {"basis": "za-private-2027"}, "minimum_basis of za-private-2027 has no effect"),
    ],
)
def test_a_minimum_under_a_freeze_only_warns(members, settings, warning):
    frozen = settings | {"conversion": "freeze"}
    assert warning in warnings_of(members, frozen)
    assert run(members, frozen).total_top_up == run(MEMBERS, frozen | {"minimum_basis": "none"}).total_top_up


@pytest.mark.parametrize(
    ("name", "partner"),
    [
        ("member_rate_old", "member_rate_new"),
        ("death_cover_old", "death_cover_new"),
        ("death_cover_new", "death_cover_old"),
    ],
)
def test_one_side_of_a_comparison_asks_for_the_other(name, partner):
    assert f"Set {partner} too" in warnings_of(settings={name: 0.05})


def test_tax_on_the_top_ups_is_a_warning_that_a_strict_run_passes():
    summary = run(strict=True).summary()
    assert summary["queries"] == 0
    # E3's small top-up stays within 27.5% of her pay.
    assert "they take 2 members over the yearly tax limit" in " ".join(summary["warnings"])
    assert "own_terms" not in summary
    assert "tax limit" not in warnings_of(budget=0)
    assert "surplus is taxed has not been confirmed" in warnings_of(settings={"top_up_from": "surplus"})


@pytest.mark.parametrize(
    ("settings", "tables", "cure"),
    [({"tax_rules": "rates"}, None, "Choose tax rules"), ({"tax_rules": "own"}, OWN_TAXES, "Add a row")],
)
def test_a_cap_at_the_tax_limit_needs_a_limit(settings, tables, cure):
    capped = settings | {"pay_as": "contributions", "extra_rate_cap": "Tax Limit"}
    with pytest.raises(InputError, match=f"no limit on contributions. {cure}"):
        run(settings=capped, tax_table=tables)
    assert "top_up_from has no effect" in warnings_of(
        settings=settings | {"top_up_from": "employer"}, tax_table=tables
    )


@pytest.mark.parametrize(
    ("limit_rows", "limit"), [([], 430_000), ([["contribution limit", 200_000]], 200_000)]
)
def test_own_tax_tables_keep_the_countrys_limit_unless_they_have_one(limit_rows, limit):
    only_the_first = cases.columns([HEADINGS, ROWS[0]])
    result = run(only_the_first, {"top_up_from": "employer"}, tax_table=OWN_TAXES + limit_rows)
    excess = 0.2 * 600_000 * 1.055 + result.total_top_up - limit
    figures = result.summary()["own_terms"]
    assert figures["over_limit"]["total"] == pytest.approx(excess, abs=0.01)
    assert figures["tax_on_top_up"]["total"] == pytest.approx(0.3 * excess, abs=0.01)


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ([["contribution limit", None, "30%"]], "yearly amount under From"),
        ([["contribution limit", 1], ["contribution limit", 2]], "a second contribution limit"),
    ],
)
def test_a_bad_contribution_limit_is_refused(rows, fault):
    with pytest.raises(InputError, match=fault):
        run(tax_table=OWN_TAXES + rows)


def test_a_budget_that_other_assumptions_would_leave_under_the_minimums_buys_no_level():
    settings = {"minimum_basis": "accrued"}
    needed = run(settings=settings).summary()["own_terms"]["to_minimum"]["total"]
    scenarios = run(settings=settings, budget=needed).scenarios()
    assert (scenarios["low"].affordable_level, scenarios["low"].misses_minimums) == (0, True)
    assert scenarios["standard"].affordable_level > 0
