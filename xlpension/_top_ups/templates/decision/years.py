"""The Years sheet: the fund rolled forward a year at a time, which also checks the paper's closed form.

Each year's fund is the last one, with its growth and that year's contributions. Beside it is the fund that
would be on course to break even, which differs by the gap at retirement, discounted at the fund's return.
There are rows for the longest time allowed, and those after retirement are years of length 0.
"""

from typing import NamedTuple

import numpy as np
from openpyxl.utils import get_column_letter

from xlpension._actuarial.interest import geometric_sum
from xlpension._base.arrays import Floats
from xlpension._sheets.book import Book, Cell, Formula
from xlpension._sheets.charts import Series, Source
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import PROJECTED, STRONG, YEARS, Style
from xlpension._top_ups.model.assumptions import DEFINITIONS
from xlpension._top_ups.model.members import MEMBER_QUANTITIES
from xlpension._top_ups.templates.basis import STANDARD
from xlpension._top_ups.templates.decision.member import FIGURES, OFFER
from xlpension._top_ups.templates.decision.working import Steps
from xlpension._top_ups.working.steps import accumulation

_MOST_YEARS = int(MEMBER_QUANTITIES["years_to_retirement"].high + DEFINITIONS["lead_years"].high)
_FIRST_ROW = 7
_LAST_ROW = _FIRST_ROW + _MOST_YEARS
_FUND_NEEDED = "F{row}+(fund_needed-fund_with_offer)/(1+fund_return)^(growth_years-A{row})"


class _YearColumn(NamedTuple):
    """A column, with its formula at the transfer, if it has one, and its formula in each later year.

    In the formulas, {row} is the number of their own row and {last} is that of the year before.
    """

    heading: str
    shown: str
    at_transfer: str | None
    later: str


# The columns from A to G, by key.
_COLUMNS = {
    "years": _YearColumn("Years from the transfer", YEARS, "0", "MIN(A{last}+1,growth_years)"),
    "length": _YearColumn("Length of the year", YEARS, None, "A{row}-A{last}"),
    "salary": _YearColumn("Salary", PROJECTED, "salary", "salary*(1+salary_growth)^A{row}"),
    "growth": _YearColumn(
        "Growth of the opening fund", PROJECTED, None, "F{last}*((1+fund_return)^B{row}-1)"
    ),
    "contributions": _YearColumn(
        "Contributions, with interest",
        PROJECTED,
        None,
        "C{last}*contribution_factor*" + accumulation("B{row}", "(1+fund_return)^B{row}"),
    ),
    "fund": _YearColumn(
        "Fund with the offer", PROJECTED, "transfer_value+offered_top_up", "F{last}+D{row}+E{row}"
    ),
    "needed": _YearColumn("Fund needed to break even", PROJECTED, _FUND_NEEDED, _FUND_NEEDED),
}


def write(book: Book, status: Formula, steps: Steps) -> None:
    sheet = book.add_sheet("Years", [12, 11, 18, 18, 18, 20, 20])
    sheet.freeze(_FIRST_ROW - 1, _FIRST_ROW - 1)
    introduction = (
        "Before tax, at the end of each year. The last year may be a part of one. Rows after retirement "
        "repeat the last figures, and are not shown."
    )
    start_page(sheet, "The fund, year by year", introduction, status)
    ends_right = f"ABS(F{_LAST_ROW}/fund_with_offer-1)<near"
    # With no money paid in at all, both figures are 0.
    check = Formula(f'IF(IFERROR({ends_right},F{_LAST_ROW}=fund_with_offer),"OK","FAILS")', "OK")
    label = "The last year ends on the figure that the Steps sheet gets in one formula"
    sheet.add(Cell(label, span=6), Cell(check, STRONG.right(), name="years_check"))
    sheet.skip()
    sheet.figure_headings(*(column.heading for column in _COLUMNS.values()))
    values = _values(steps)
    for year, row in enumerate(range(_FIRST_ROW, _LAST_ROW + 1)):
        cells = []
        for key, column in _COLUMNS.items():
            formula = column.at_transfer if year == 0 else column.later
            content = None
            if formula:
                content = Formula(formula.format(row=row, last=row - 1), float(values[key][year]))
            cells.append(Cell(content, Style().number(column.shown)))
        sheet.add(*cells)
    sheet.hide(f"A{_FIRST_ROW + 1}:G{_LAST_ROW}", f"$B{_FIRST_ROW + 1}=0")


def chart_lines(steps: Steps) -> list[Series]:
    """The fund with the offer and the fund needed, by year, for the chart on the Decision sheet."""
    values = _values(steps)

    def source(key: str) -> Source:
        letter = get_column_letter(list(_COLUMNS).index(key) + 1)
        return Source(f"Years!${letter}${_FIRST_ROW}:${letter}${_LAST_ROW}", values[key].tolist())

    return [
        Series(_COLUMNS["fund"].heading, source("years"), source("fund"), "line"),
        Series(_COLUMNS["needed"].heading, source("years"), source("needed"), "line", ink=1),
    ]


def _values(steps: Steps) -> dict[str, Floats]:
    """Python's values for each column.

    They come from the closed form at each date and not by rolling forward, so they check the formulas.
    """
    salary_growth = STANDARD.salary_growth
    fund_return = STANDARD.fund_return
    years = np.minimum(np.arange(_MOST_YEARS + 1.0), steps["years"].value)
    length = np.diff(years, prepend=0)
    accumulated = (1 + fund_return) ** years
    # This is the value of the contributions so far, at the end of the first year.
    paid_in = steps["first_contributions"].value * geometric_sum(salary_growth, fund_return, years)
    fund = accumulated * (FIGURES["transfer_value"] + OFFER + paid_in / (1 + fund_return))
    opening_fund = np.roll(fund, 1)
    growth = opening_fund * ((1 + fund_return) ** length - 1)
    gap_at_retirement = steps["needed"].value - steps["topped_up"].value
    return {
        "years": years,
        "length": length,
        "salary": FIGURES["salary"] * (1 + salary_growth) ** years,
        "growth": growth,
        "contributions": fund - opening_fund - growth,
        "fund": fund,
        "needed": fund + gap_at_retirement * accumulated / accumulated[-1],
    }
