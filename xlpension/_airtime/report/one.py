"""One subscriber's page, with the fund drawn age by age."""

from collections.abc import Sequence

import numpy as np

from xlpension._airtime.job import SCR_MEANING
from xlpension._airtime.model.fund import Savings
from xlpension._airtime.working import CellsOfOneSubscriber, add_steps_down, airtime_grown, only_value
from xlpension._sheets.book import Book, Formula, Sheet
from xlpension._sheets.charts import Axis, Series, add_scatter
from xlpension._sheets.factors import Factor, add_results
from xlpension._sheets.page import or_no_answer, start_page
from xlpension._sheets.self_check import add_verdict, withheld
from xlpension._sheets.styles import COUNT, DECISION, NOTE, NOTICE, PROJECTED, YEARS, fixed
from xlpension._sheets.tables import Column, TablePage, numeric

TITLE = "A pension from airtime"
# The steps that the Summary sheet repeats.
_HEADLINES = ("fund", "pension", "pension_today", "share_needed", "scr", "liability")
# The chart divides the years of saving into this many equal parts.
_CHART_INTERVALS = 20


def write_pages(
    book: Book,
    savings: Savings,
    steps: Sequence[Column],
    status: Formula,
    notice: str,
    guard: str = "{}",
    is_first_sheet: bool = False,
) -> TablePage:
    """Write the Summary and Steps sheets, for the report or the template.

    The result is the table that the chart reads, which the caller must write. `guard` wraps each step's
    formula.
    """
    growth = _growth(savings)
    summary = book.add_page("Summary", [32, 20, 40])
    start_page(summary, TITLE, "For a subscriber who lives to the benefit age. Tax is not modelled.", status)
    summary.paragraph(_answer(savings), DECISION, lines=3)
    summary.paragraph(notice, NOTICE)
    if is_first_sheet:
        add_verdict(summary)
    summary.skip()
    add_results(summary, _headlines(steps), withheld("{}"))
    summary.paragraph(
        f"{SCR_MEANING} The published liability is far more than the savings can pay for.", NOTE
    )
    summary.skip()
    _add_chart(summary, growth)

    steps_sheet = book.add_page("Steps", [32, 20, 30])
    start_page(steps_sheet, "Step by step", "Equation numbers are those of Odiwuor and Were.", status)
    add_steps_down(steps_sheet, steps, guard)
    return growth


def _answer(savings: Savings) -> Formula:
    """The sentence that says what the saving buys, as a formula that follows the inputs."""
    basis = savings.basis
    formula = (
        '"Saving "&FIXED(saving_share*100,1)&"% of "&FIXED(daily_airtime,2)&" a day from age "&age&" to "'
        '&benefit_age&" buys "&FIXED(pension_today,0)&" a month for life, in today\'s money."'
    )
    sentence = (
        f"Saving {fixed(basis.saving_share * 100, 1)}% of {fixed(basis.daily_airtime, 2)} a day from age "
        f"{basis.age} to {basis.benefit_age} buys {fixed(savings.pension_today[0], 0)} a month for life, in "
        "today's money."
    )
    return or_no_answer(withheld(formula), sentence)


def _headlines(steps: Sequence[Column]) -> list[Factor]:
    """The main results, each as a reference to its named cell on the Steps sheet."""
    steps_by_key = {step.key: step for step in steps}
    headlines = []
    for key in _HEADLINES:
        step = steps_by_key[key]
        note = "for the pension wanted" if key == "share_needed" else step.subheading
        headlines.append(
            Factor("", step.heading, step.style.number_format).of(only_value(step), key).means(note)
        )
    return headlines


def _add_chart(sheet: Sheet, growth: TablePage) -> None:
    years = growth.source("elapsed")
    series = [
        Series("Money of the day", years, growth.source("fund"), "line", ink=0),
        Series("Today's money", years, growth.source("fund_today"), "line", ink=1),
    ]
    axes = Axis("Years from now", "General", 0), Axis("Fund", COUNT, 0)
    add_scatter(sheet, "How the fund builds up", series, *axes, 18)


def _growth(savings: Savings) -> TablePage:
    """The chart's figures: the fund at equal intervals up to the benefit age."""
    shares = np.arange(_CHART_INTERVALS + 1) / _CHART_INTERVALS
    years = shares * savings.years[0]
    funds = savings.fund_after(years)
    funds_today = funds / (1 + savings.basis.inflation) ** years
    # {elapsed} is left for this table to fill in, and every other key becomes a named cell.
    cells = CellsOfOneSubscriber(elapsed="{elapsed}")
    fund_formula = f"balance*EXP(fund_force*{{elapsed}})+saving_share*{airtime_grown('{elapsed}')}"
    columns = [
        numeric("share", "Share of the way", "", "0%", width=18).of(shares),
        numeric("elapsed", "Years from now", "", YEARS, width=18).of(years, "{share}*years"),
        numeric("fund", "Fund", "money of the day", PROJECTED, width=20).of(
            funds, fund_formula.format_map(cells)
        ),
        numeric("fund_today", "Fund", "today's money", PROJECTED, width=20).of(
            funds_today, "{fund}/(1+inflation)^{elapsed}"
        ),
    ]
    return TablePage("Growth", "The fund along the way", "For the chart.", columns)
