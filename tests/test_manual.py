"""The manual's links lead somewhere, its tables are current, and its examples do what it says."""

import math
import re
import shutil

import pytest

from scripts import walkthrough
from scripts.generated_blocks import DOCS, with_blocks_filled
from scripts.refresh import WORKBOOKS
from tests.cases import ROOT

README = ROOT / "README.md"
METHOD = DOCS / "method.md"
PAGES = [README, *sorted(DOCS.rglob("*.md"))]
STALE = "Run python -m scripts.refresh, and read what it changes."
LINK = re.compile(r"\]\((?P<path>[\w./-]*)#?(?P<anchor>[\w-]*)\)")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def text_of(page):
    return page.read_text(encoding="utf-8")


def anchors_of(page):
    """The anchors that GitHub gives to a page's headings."""
    prose = walkthrough.CODE_BLOCK.sub("", text_of(page))
    headings = re.findall("^#+ (.*)", prose, re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_generated_blocks_are_current(page):
    assert with_blocks_filled(text_of(page)) == text_of(page), STALE


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for link in LINK.finditer(text_of(page)):
        target = page.parent / link["path"] if link["path"] else page
        assert target.exists(), link[0]
        if link["anchor"]:
            assert link["anchor"] in anchors_of(target), link[0]


def test_the_readme_links_to_every_page():
    linked = {ROOT / link["path"] for link in LINK.finditer(text_of(README))}
    assert set(DOCS.rglob("*.md")) <= linked


@pytest.mark.parametrize("page", [README, DOCS / "reference" / "python.md"], ids=name_of)
def test_python_examples_print_what_they_say(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(WORKBOOKS, tmp_path / "workbooks")
    monkeypatch.chdir(tmp_path)
    code = "".join(re.findall("```python\n(.*?)```", text_of(page), re.DOTALL))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*  # (.*)", code) != []


@pytest.mark.parametrize("page", walkthrough.PAGES, ids=name_of)
def test_commands_succeed_and_print_what_the_page_shows(page):
    assert walkthrough.with_printed_output(page) == text_of(page), STALE


@pytest.mark.parametrize("page", walkthrough.PAGES, ids=name_of)
def test_commands_can_be_typed_in_windows_command_prompt(page):
    """It has no comments, single quotes or continued lines, and a pair of percent signs names a variable."""
    for block in walkthrough.CODE_BLOCK.finditer(text_of(page)):
        if block["label"] == "sh":
            for line in block["text"].splitlines():
                assert re.fullmatch(r'[\w ".,=/%-]+', line), line
                assert line.count("%") <= 1, line


def test_the_figures_in_the_tutorials_prose_are_those_that_it_prints():
    text = text_of(walkthrough.TUTORIAL)
    printed = "".join(block["text"] for block in walkthrough.CODE_BLOCK.finditer(text))
    prose = walkthrough.CODE_BLOCK.sub("", text)
    figures = re.findall(r"\d[\d,]*\.\d\d%?", prose)
    assert figures
    assert [figure for figure in figures if figure not in printed] == []


def number(text):
    return float(text.replace(",", ""))


def on_a_calculator(working):
    """The value of a sum as the page prints it, such as `50,000 × 1.035^10`."""
    expression = working.replace(",", "").replace("×", "*").replace("^", "**")
    assert re.fullmatch(r"[\d.+*/() -]+", expression), working
    return eval(expression)


def worked_steps():
    """The method's rows of working, as the sum and the result that the page prints for each step's name."""
    rows = re.findall(r"^\| ([^|]+) \| `([^`]+)` \| \**([\d,.]+)\** \|$", text_of(METHOD), re.MULTILINE)
    return {name: (working, result) for name, working, result in rows}


def test_each_step_of_the_method_can_be_checked_on_a_calculator():
    steps = worked_steps()
    assert len(steps) == text_of(METHOD).count(" | `") > 0
    for name, (working, result) in steps.items():
        decimals = len(result.partition(".")[2])
        assert round(on_a_calculator(working), decimals) == number(result), name


def survival_from_65(years):
    """By Makeham's law, with the constants of the Standard Ultimate Life Table."""
    return math.exp(-0.00022 * years - 2.7e-6 * 1.124**65 * (1.124**years - 1) / math.log(1.124))


def annuity_factor():
    return sum(survival_from_65(year) / 1.05**year for year in range(130 - 65))


def test_the_methods_annuity_factor_is_the_sum_that_it_shows():
    text = text_of(METHOD)
    years_shown = (0, 1, 2, 10, 20, 30)
    for year in years_shown:
        alive = survival_from_65(year)
        discount = 1 / 1.05**year
        assert f"| {year} | {65 + year} | {alive:.5f} | {discount:.5f} | {alive * discount:.5f} |" in text
    assert f"**{annuity_factor():.5f}**" in text


def test_the_methods_member_is_paid_the_top_up_that_it_works_out():
    pension = 50_000 * 1.035**10 * 30 / 60
    allowance = 12_570 * 1.02**10
    given_up = (pension - 0.20 * (pension - allowance)) * annuity_factor()
    fund_needed = (given_up - 0.20 * allowance * annuity_factor()) / 0.85
    net_return = 1.08 * 0.995 - 1
    fund = 100_000.0
    for year in range(1, 11):
        contributions = 0.15 * 50_000 * 1.035**year * (1 + net_return * 11 / 24)
        fund = fund * (1 + net_return) + contributions
    top_up = (fund_needed - fund) / (1 + net_return) ** 10

    # Another test checks that the command prints what the page shows.
    assert re.search(f"Total top-up +£{top_up:,.2f}\n", text_of(METHOD))
    _, on_the_page = worked_steps()["Top-up"]
    assert number(on_the_page) == pytest.approx(top_up, abs=1)
