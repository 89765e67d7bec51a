"""The board pack: its figures, its words in each kind of run, and what it must never show."""

import re

import numpy as np
import pytest
from click.testing import CliRunner
from pypdf import PdfReader

from tests import cases
from tests.pdf import reading
from tests.sheets.reading import stored, texts
from tests.top_ups import plain
from tests.top_ups.plain_life import fund, seeded_shocks
from tests.top_ups.two_members import ON
from xlpension import InputError, allocate
from xlpension._cli import commands
from xlpension._inputs.lists.queries import KINDS
from xlpension._top_ups.report.pack import basis

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FIGURES = [member[1:] for member in cases.MEMBERS]
HEADINGS = [
    "The decision",
    "What other budgets buy",
    "Winners and losers",
    "The ways to pay",
    "The employer's cost",
    "Take-up, if members may choose",
    "What moves the cost",
    "The members' risk",
    "The rules",
    "The data and its open queries",
    "The basis and its limits",
]


def staff(count=40):
    """Made-up members, aged 24 and up by a year each, of whom two are executives."""
    return {
        "member_id": [f"ZQ{number:03}" for number in range(count)],
        "name": [f"Made-up Xylo{number}" for number in range(count)],
        "salary": [4_321_000 if number < 2 else 300_000 + 7_013 * number for number in range(count)],
        "transfer_value": [(80_000 + 31_000 * number) for number in range(count)],
        "date_of_birth": [f"{2003 - number * 34 // count}-01-15" for number in range(count)],
        "date_joined": [f"{2025 - number * 24 // count}-02-{1 + number % 28:02}" for number in range(count)],
        "sex": ["FM"[number % 2] for number in range(count)],
        "group": [
            "Executive" if number < 2 else ("Plant", "Office", "Depot")[number % 3] for number in range(count)
        ],
    }


def packed(folder, members, **options):
    allocate(members, **options).write_pack(folder / "pack.pdf")
    pages = reading.pages(folder / "pack.pdf")
    footers = [re.search(r"Page (\d+) of (\d+)", page).groups() for page in pages]
    assert footers == [(str(number), str(len(pages))) for number in range(1, len(pages) + 1)]
    return pages


def three_digits(amount):
    return f"{amount / 1e6:.3g} million" if amount >= 1e6 else f"{float(f'{amount:.3g}'):,.0f}"


def test_its_figures_are_the_plain_calculations(tmp_path):
    first, budgets, winners, *others = packed(tmp_path, cases.columns(), budget=600_000)
    level = plain.affordable_level(FIGURES, 600_000)
    before, after = (
        np.mean([plain.level(*member, top_up) for member, top_up in zip(FIGURES, paid, strict=True)])
        for paid in ([0] * 8, cases.WITH_600_000)
    )
    bad = []
    for (salary, transfer, service, years, *taxes), paid in zip(FIGURES, cases.WITH_600_000, strict=True):
        worst = np.sort(fund(transfer + paid, salary, years + 1, 0.13, 0.18, 0.175, seeded_shocks(31)))[499]
        as_top_up = (worst - fund(transfer, salary, years + 1, 0.13, 0.18, 0.175)) / 1.18 ** (years + 1)
        bad.append(plain.level(salary, transfer, service, years, *taxes, as_top_up))
    for said in (
        f"worth 600,000. Every member is then projected to have at least {int(level * 1000) / 10}% of the",
        f"The target of 100% would cost {three_digits(sum(cases.AT_100))}.",
        "7 of 8 members get a top-up, worth 85,700 on average.",
        f"{np.mean(bad):.0%} of the pension given up is what members average in a bad market",
        f"With it, the same level would cost {three_digits(plain.cost(FIGURES, level, payout_years=24))}.",
        "“Longer lives: 24 years of pension, not 21”",
        f"Top-ups lift members from {before:.0%} to {after:.0%} on average",
    ):
        assert said in first
    assert f"{three_digits(sum(cases.AT_90))} 90% 7 +{three_digits(sum(cases.AT_90) - 600_000)}" in budgets
    assert f"All ages 8 7 600,000 {after:.0%} 7" in winners
    low = plain.cost(FIGURES, level, personal_return=0.14, fund_return=0.17)
    assert f"Low investment growth 17% {three_digits(low)}" in " ".join(others)


def test_it_is_short_and_has_a_title_headings_and_no_small_type_at_its_fullest(tmp_path):
    members = staff(120) | {"group": [f"{'Made-up department ' * 6}{number % 15}" for number in range(120)]}
    settings = ON | {
        "pay_as": "age bands",
        "band_count": 20,
        "minimum_top_up": 900,
        "employer_name": "Made-up " * 12,
    }
    pages, path = packed(tmp_path, members, assumptions=settings, confidence=0.75), tmp_path / "pack.pdf"
    assert len(pages) <= 12
    assert pages[1].startswith("What other budgets buy")
    assert [heading for heading in reading.headings(path) if heading in HEADINGS] == HEADINGS
    assert PdfReader(path).metadata.title == "Top-ups for the pension transfer"
    assert reading.smallest_type(path) >= 8
    assert "not for the age bands" in pages[1]


def test_with_nobody_helped_the_board_is_asked_to_approve_nothing(tmp_path):
    first, *others = packed(tmp_path, staff(), assumptions=ON, target=0.2)
    assert "is to have no top-ups. Every member is projected to have at least 20%" in first
    assert [word for word in ("approve", "lift") if word in first] == []
    assert "No top-up is paid in this run." in " ".join(others)


def test_a_freeze_is_never_called_a_transfer(tmp_path):
    members = {name: column for name, column in staff().items() if name != "transfer_value"}
    said = " ".join(packed(tmp_path, members, assumptions=ON | {"conversion": "freeze"}))
    assert "of the pension without the freeze" in said
    assert re.findall("[Tt]ransfer(?! date)|given up", said) == []


def test_extra_contributions_are_in_todays_money(tmp_path):
    members, settings = staff(), ON | {"pay_as": "contributions", "pay_years": 2}
    result = allocate(members, assumptions=settings, target=1.2)
    monthly = float(np.sum(result.extra_rate * members["salary"]))
    assert result.yearly_cash()[2].members == 40
    said = " ".join(packed(tmp_path, members, assumptions=settings, target=1.2))
    total = monthly * (1.055 / 1.04**0.5 + 1.055**2 / 1.04**1.5)
    assert f"The employer pays R {three_digits(total)} over 2 years" in said


def test_every_kind_of_query_has_words_for_the_board():
    assert basis.QUERIES.keys() == {*KINDS, "salary_is", "salary_period", "tables"}


def test_the_pack_and_the_workbook_name_one_run_whatever_file_it_came_in(tmp_path):
    flags = ["--budget", "600000", "-o", tmp_path / "r.xlsx", "--pack", tmp_path / "p.pdf"]
    done = CliRunner().invoke(commands, ["allocate", *map(str, [cases.save_csv(tmp_path / "m.csv"), *flags])])
    assert f"Wrote {tmp_path / 'p.pdf'}" in done.stdout
    name = re.search(r"Run (\w{4}-\w{4})", reading.text(tmp_path / "p.pdf"))[1]
    assert name in texts(stored(tmp_path / "r.xlsx")["Summary"])

    def named(members=None, **changes):
        return allocate(members or cases.columns(), **{"budget": 600_000} | changes)._run.name

    assert named(cases.save_xlsx(tmp_path / "m.xlsx")) == named() == name
    others = {
        named(budget=600_001),
        named(assumptions={"fund_volatility": 0.2}),
        named(cases.columns() | {"salary": [9e4] * 8}),
    }
    assert len(others | {name}) == 4


def test_a_pack_that_cannot_be_written_leaves_no_other_output(tmp_path):
    members = cases.save_csv(tmp_path / "m.csv")
    for pack, cure in (("p.xlsx", "End its name with .pdf"), ("gone/p.pdf", "its folder does not exist")):
        flags = ["-o", str(tmp_path / "r.xlsx"), "--pack", str(tmp_path / pack)]
        done = CliRunner().invoke(commands, ["allocate", str(members), *flags])
        assert (done.exit_code, cure in done.stderr, list(tmp_path.iterdir())) == (2, True, [members])
    with pytest.raises(InputError, match="the board pack is a PDF"):
        allocate(members).write_pack(tmp_path / "p.docx")


def test_a_letter_of_a_group_that_the_font_lacks_gets_a_warning(tmp_path):
    result = allocate(staff() | {"group": ["東", "Plant"] * 20}, assumptions=ON)
    with pytest.warns(UserWarning, match="The font lacks 東 .* in the board pack"):
        result.write_pack(tmp_path / "pack.pdf")
