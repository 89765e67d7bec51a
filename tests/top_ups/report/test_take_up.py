"""Take-up: who accepts, what it then costs, and what the pack may say of it."""

import re

import numpy as np
import pytest

from tests.pdf import reading
from tests.sheets.editing import bare_copy
from tests.sheets.reading import stored, texts
from tests.top_ups import plain_paying
from tests.top_ups.model.test_real_schemes import ZA, person, run
from tests.top_ups.plain_scheme import Member
from tests.top_ups.report.test_conclusions import NET_RETURN, documents, figures_in
from tests.top_ups.report.test_pack import three_digits

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SETTINGS = ZA | {"paths": 200}
FREEZE = {"conversion": "freeze"}
TITLE = "Take-up, if members may choose"


def fund(well_off, others):
    """Made-up members of many ages. The first `well_off` have transfer values of more than they need."""
    rows = []
    for number in range(well_off + others):
        age = 36 + number * 5 % 22
        salary = 300_000 + 17_000 * number
        years_of_pay = 14 if number < well_off else 1 + number % 3 / 2
        born, joined = f"{2027 - age}-03-01", f"{2027 - age + 24}-03-01"
        rows.append(person(salary, salary * years_of_pay, born, joined, "FM"[number % 2]))
    return rows


TWELVE = fund(6, 6)
DEFERRED = [row | {"status": "deferred", "accrued_pension": 40_000} for row in fund(0, 3)]


def plain_sides(row, settings, lump_sum, extra_rate, rate):
    """One member's costs if they decline and if they accept, by the labels of the table's rows."""
    member = Member(row, settings)
    years = range(1, round(member.leaves) + 1)
    pay = sum(row["salary"] * (1.055 / (1 + rate)) ** year * (1 + rate * 11 / 24) for year in years)
    past = member.value(member.earned(member.leaves, 0), rate)
    declining = {
        "Liability that remains": past - member.paid_out,
        "Old scheme's future service": member.value(member.benefit, rate) - past,
    }
    accepting = {"Top-ups": lump_sum + extra_rate * pay, "New fund's contributions": member.whole_rate * pay}
    if member.rules["conversion"] == "freeze":
        accepting["Liability that remains"] = member.value(member.frozen, rate) - member.paid_out
    else:
        accepting["Transfer values paid out"] = row["transfer_value"]
    return declining, accepting


def plain_column(rows, settings, result, lowest_level):
    """The table's column for the case in which the members with at least this level accept."""
    column = dict.fromkeys(("Members who accept", "Members who decline"), 0)
    for row, lump_sum, extra_rate in zip(rows, result.lump_sum, result.extra_rate, strict=True):
        member = Member(row, settings)
        accepts = plain_paying.level_with(member, extra_rate, lump_sum) >= lowest_level
        if not (member.deferred and member.rules["conversion"] == "freeze"):
            column["Members who accept" if accepts else "Members who decline"] += 1
        declining, accepting = plain_sides(row, settings, lump_sum, extra_rate, 0.08)
        chosen = accepting if accepts else declining
        figures = (
            dict.fromkeys([*declining, *accepting], 0) | chosen | {"The whole cost": sum(chosen.values())}
        )
        for label, rate in (("Saving", 0.08), ("Saving, at the fund's return", NET_RETURN)):
            old, new = (sum(side.values()) for side in plain_sides(row, settings, lump_sum, extra_rate, rate))
            figures[label] = old - new if accepts else 0
        for label, amount in figures.items():
            column[label] = column.get(label, 0) + amount
    return column


# The lowest level at which a member accepts, in each case. A cent is far less than this margin on 100%.
LOWEST_LEVELS = {
    "Nobody": np.inf,
    "Everyone": 0,
    "Only those who gain": 1 - 1e-7,
    "Only those above 100%": 1 + 1e-7,
}


def columns_in(sheet):
    rows = figures_in(sheet)
    return {
        heading: {label: figures[position] for label, figures in rows.items()}
        for position, heading in enumerate(rows["Who accepts"])
    }


def report_of(folder, result):
    result.write_report(folder / "report.xlsx")
    return stored(folder / "report.xlsx")


def pack_of(folder, rows, settings=None, **options):
    """The first page, and the one on take-up."""
    run(rows, SETTINGS | (settings or {}), **options).write_pack(folder / "pack.pdf")
    first, *others = reading.pages(folder / "pack.pdf")
    return first, next(page for page in others if TITLE in page)


def spoken(amount):
    return f"R {three_digits(amount)}"


# Each run's members, settings and options, and how many cases it has.
RUNS = {
    "a budget that binds": (TWELVE, {}, {"budget": 3_000_000}, 3),
    "the full target": (TWELVE, {}, {}, 4),
    "extra contributions under a cap": (
        TWELVE,
        {"pay_as": "contributions", "minimum_top_up": 10_000, "maximum_top_up": 2_000_000},
        {},
        4,
    ),
    "age bands": (TWELVE, {}, {"bands": {18: 0.3, 45: 0.1}}, 3),
    "a confidence": (TWELVE, {}, {"target": 0.85, "confidence": 0.75}, 3),
    "money paid out, and deferred members": (
        [row | {"benefit_paid_out": 30_000} for row in TWELVE] + DEFERRED,
        {},
        {"target": 0.9},
        3,
    ),
    "a freeze": ([*TWELVE, *DEFERRED], FREEZE | {"maximum_top_up": 700_000}, {}, 4),
}


@pytest.mark.parametrize("name", RUNS)
def test_each_case_agrees_with_the_plain_calculation(tmp_path, name):
    rows, settings, options, case_count = RUNS[name]
    result = run(rows, SETTINGS | settings, **options)
    book = report_of(tmp_path, result)
    columns = columns_in(book["Take-up"])
    assert list(columns) == list(LOWEST_LEVELS)[:case_count]
    # A run in which everyone chose alike would test little.
    assert any(column["Members who accept"] and column["Members who decline"] for column in columns.values())
    for heading, column in columns.items():
        expected = plain_column(rows, SETTINGS | settings, result, LOWEST_LEVELS[heading])
        assert {label: column[label] for label in expected} == pytest.approx(expected, abs=0.05)
    old, new, _ = figures_in(book["Employer"])["In all"]
    whole_costs = [columns[heading]["The whole cost"] for heading in ("Nobody", "Everyone")]
    assert whole_costs == pytest.approx([old, new], abs=0.01)


def test_the_sheets_formulas_give_its_stored_figures(tmp_path, recalculate):
    settings = FREEZE | {"pay_as": "contributions", "member_rate_old": 0.05, "member_rate_new": 0.08}
    result = run([*TWELVE, *DEFERRED], SETTINGS | settings | {"maximum_top_up": 700_000})
    as_stored = columns_in(report_of(tmp_path, result)["Take-up"])
    (recalculated,) = recalculate(bare_copy(tmp_path / "report.xlsx", tmp_path / "bare.xlsx"))
    for heading, column in columns_in(recalculated["Take-up"]).items():
        figures = {label: figure for label, figure in column.items() if isinstance(figure, int | float)}
        assert len(figures) == 12
        assert figures == pytest.approx({label: as_stored[heading][label] for label in figures}, abs=0.01)
    everyone = as_stored["Everyone"]
    assert everyone["Top-ups, as the first page values them"] == pytest.approx(result.total_top_up)
    own_saving = result.summary()["employer"]["own_saving"]
    assert everyone["Saving without what members pay"] == pytest.approx(own_saving, abs=0.01)


@pytest.mark.parametrize("scale", [1e-3, 1, 1e4])
@pytest.mark.parametrize("settings", [{}, FREEZE, {"pay_as": "contributions", "extra_rate_cap": 0.02}])
def test_rounding_never_splits_a_fund_that_is_all_at_100_percent(settings, scale):
    rows = [row | {"salary": row["salary"] * scale, "transfer_value": 0} for row in fund(0, 60)]
    result = run(rows, SETTINGS | settings | {"contribution_rate": 0.05})
    assert (result.level_after < 1).any()
    study = result._run.studies.take_up
    assert (study.declining("gainers"), study.breaking_even) == (0, 60)


def test_a_member_who_is_two_cents_short_does_not_gain():
    top_up = run(TWELVE, SETTINGS).top_up.max()
    study = run(TWELVE, SETTINGS | {"maximum_top_up": top_up - 0.02})._run.studies.take_up
    assert study.declining("gainers") == 1


def test_a_member_who_gives_up_nothing_is_ahead_with_any_fund():
    result = run(TWELVE, SETTINGS | {"benefit_offset": 480_000, "flat_pension": 0})
    assert (result.level_after[result.db_value == 0] == 1).sum() >= 3
    assert not result.top_up.any()
    study = result._run.studies.take_up
    assert (study.accepting("gainers"), study.breaking_even) == (12, 0)


def test_the_pack_never_gives_the_lower_top_ups_without_the_cost_that_stays(tmp_path):
    result = run(TWELVE, SETTINGS, budget=3_000_000)
    (first, *others), book = documents(tmp_path, result)
    page = next(page for page in others if TITLE in page)
    nobody, everyone, gainers = (
        plain_column(TWELVE, SETTINGS, result, level) for level in list(LOWEST_LEVELS.values())[:3]
    )
    who_gains = "If members may choose, only 6 of 12 gain at the assumed return."
    assert who_gains in texts(book["Summary"])
    assert (
        f"{who_gains} If the rest decline, no top-up is paid, but the old scheme keeps a liability of "
        f"{spoken(gainers['Liability that remains'])}."
    ) in first
    for label in ("Top-ups", "Liability that remains", "The whole cost"):
        assert " ".join([label, *(spoken(case[label]) for case in (nobody, everyone, gainers))]) in page
    more, like_for_like = (
        everyone[label] - gainers[label] for label in everyone if label.startswith("Saving")
    )
    assert (
        f"the whole cost is then {spoken(more)} more at the valuation rate of 8%, and "
        f"{spoken(like_for_like)} more at the fund's own return"
    ) in page
    for words in (page, texts(book["Take-up"])):
        assert "It is not a forecast" in words


@pytest.mark.parametrize(
    ("settings", "options", "said"),
    [
        ({}, {}, "none loses at the assumed return, but 6 only break even. If they decline, no top-up is"),
        ({}, {"target": 1.05}, "If members may choose, all gain at the assumed return. The basis"),
        (
            FREEZE | {"contribution_rate": 0.05},
            {"target": 0.9},
            "none gains at the assumed return. If all decline, no top-up is paid, but they go on to earn",
        ),
    ],
)
def test_page_one_is_true_in_each_kind_of_run(tmp_path, settings, options, said):
    first, page = pack_of(tmp_path, TWELVE, settings, **options)
    assert said in first
    assert "Withheld" not in page


def test_an_offer_that_is_not_voluntary_has_no_take_up(tmp_path):
    pages, book = documents(tmp_path, run(TWELVE, SETTINGS | {"voluntary_offer": "no"}))
    assert [name for name in book.sheetnames if name.startswith("Take-up")] == []
    assert re.findall("may choose|Take-up", " ".join([*pages, texts(book["Summary"])])) == []


@pytest.mark.parametrize("rows", [fund(4, 8), fund(8, 4)])
def test_the_pack_withholds_a_case_that_sets_fewer_than_five_members_apart(tmp_path, rows):
    first, page = pack_of(tmp_path, rows, target=0.95)
    assert "keeps a liability" not in first + page
    assert "Against everyone" not in page
    assert len(re.findall(r"R [\d.,]+(?: million)? Withheld", page)) == page.count("Withheld") == 8


def test_the_gainers_top_ups_are_withheld_if_all_but_one_get_the_floor(tmp_path):
    """The cap leaves all the others short, so the last member alone gains by more than the floor."""
    rows = [*TWELVE, TWELVE[-1] | {"salary": 50_000, "transfer_value": 50_000}]
    settings = {"minimum_top_up": 100_000, "maximum_top_up": 400_000}
    first, page = pack_of(tmp_path, rows, settings)
    assert "only 7 of 13 gain" in first
    assert "the top-ups cost" not in first + page
    assert re.search(
        r"Top-ups R 0 R [\d.]+ million Withheld Liability that remains R [\d.]+ million R 0 R \d", page
    )
    assert re.search(r"The whole cost (R [\d.]+ million ){2}Withheld", page)
