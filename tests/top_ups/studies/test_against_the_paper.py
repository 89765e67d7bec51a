"""What Nevin and Swart's section 3 and appendix say, on their members and on made-up ones like them."""

import itertools

import numpy as np
import pytest

from tests import cases
from tests.sheets.reading import stored, texts
from tests.top_ups import plain
from xlpension import aftertax_annuity, allocate

PUBLISHED = cases.columns(cases.table()[:7])
# Section 3.2.
FUTURE_PENSION_TAX = [0.36, 0.39, 0.42, 0.42, 0.43, 0.44]
FUTURE_LUMP_SUM_TAX = [0.35, 0.39, 0.41, 0.41, 0.43, 0.44]


def members_at(*terms):
    rows = [[f"n{n}", 85_920, 0.1834 * 85_920 * (36 - n) * 0.983**n, 37, n, 0.3, 0.36] for n in terms]
    return cases.columns([cases.HEADINGS, *rows])


@pytest.fixture(scope="module")
def curves():
    members = members_at(*range(31))
    return {
        name: case.top_up / members["transfer_value"] for name, case in allocate(members).scenarios().items()
    }


def test_the_standard_curve_peaks_near_8_and_ends_just_past_25(curves):
    assert np.argmax(curves["standard"]) in (7, 8, 9)
    assert curves["standard"][25] > 0 == curves["standard"][27:].sum()


def test_the_high_curve_is_gone_by_15(curves):
    assert 3 <= np.argmax(curves["high"]) <= 8
    assert curves["high"][9:].max() < 0.2
    assert curves["high"][13] > 0 == curves["high"][15:].sum()


def test_the_low_curve_keeps_rising_and_every_curve_starts_upwards(curves):
    assert (np.diff(curves["low"]) > 0).all()
    assert [name for name, curve in curves.items() if curve[1] <= curve[0]] == []


@pytest.mark.parametrize(
    ("years", "first"),
    [(0, "personal_return"), (3, "personal_return"), (7, "fund_return"), (20, "fund_return")],
)
def test_b_matters_most_near_retirement_and_d_later(years, first):
    assert allocate(members_at(years)).sensitivity()[0].name == first


def test_the_whole_ranking_well_past_six_years():
    ranked = " ".join(move.name for move in allocate(members_at(12)).sensitivity())
    assert (
        ranked
        == "fund_return salary_growth personal_return lump_sum_tax_rate pension_increase pension_tax_rate"
    )


def test_the_twelve_future_tax_rates():
    methods = allocate(PUBLISHED).tax_methods()
    assert methods["future"].pension_tax_rate == pytest.approx(FUTURE_PENSION_TAX, abs=0.012)
    assert methods["future"].lump_sum_tax_rate == pytest.approx(FUTURE_LUMP_SUM_TAX, abs=0.012)
    assert (methods["future"].top_up < methods["own"].top_up).all()


def test_the_funding_levels_of_section_3_4():
    _, *rows = allocate(cases.columns(cases.table()[:2])).funding_grid()
    assert [(row[0].pension_tax_rate, [cell.return_gap for cell in row]) for row in rows] == [
        (0.30, [0.04, 0.06, 0.08]),
        (0.36, [0.04, 0.06, 0.08]),
    ]
    levels = [cell.funding.overall for row in rows for cell in row]
    assert levels == pytest.approx([0.66, 0.77, 0.88, 0.72, 0.84, 0.96], abs=0.006)


def test_a_target_of_90_percent_saves_47_percent_on_the_published_members():
    savings = {target.level: target.saving_share for target in allocate(PUBLISHED).target_levels()}
    assert savings[0.9] == pytest.approx(0.47, abs=0.005)


def test_the_annuity_factor_depends_on_b_less_a_alone_to_within_4_3_percent():
    widest = 0
    for gap in np.linspace(0.03, 0.08, 11):
        returns = np.linspace(0.12, 0.17, 11)
        for first, second in itertools.permutations(aftertax_annuity(1, 0, returns - gap, returns, 21), 2):
            difference = abs(first - second) / first
            assert difference < 0.53 * gap < 0.043
            widest = max(widest, difference)
    assert widest > 0.02


def test_the_workbook_sets_the_printed_figures_beside_ours():
    book = stored(cases.ROOT / "workbooks" / "nevin-swart-figures.xlsx")
    assert [len(book[f"Figure {number}"]._charts) for number in range(1, 7)] == [1, 1, 1, 1, 0, 1]
    assert "never published" in texts(book["Figure 5"])
    rows = {row[0]: row[1:3] for name in ("Figure 2", "Figure 4", "Section 3.4") for row in book[name].values}
    low = plain.top_up(*cases.MEMBERS[3][1:], personal_return=0.14, fund_return=0.17) / 384_300
    assert rows["Top-up at n = 8: low"] == (0.95, pytest.approx(low))
    assert rows["Top-up: α = 30%, b-a = 6%"] == (0.304, pytest.approx(cases.AT_100[0] / 520_000))
    assert [rows[f"Future α at n = {n}"][0] for n in PUBLISHED["years_to_retirement"]] == FUTURE_PENSION_TAX
    assert [rows[f"Future β at n = {n}"][0] for n in PUBLISHED["years_to_retirement"]] == FUTURE_LUMP_SUM_TAX
