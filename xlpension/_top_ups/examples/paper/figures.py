"""One sheet for each of the paper's figures, and one for its section 3.4.

Each sheet draws top-ups, as shares of the transfer value, against n, the years to retirement. Under the chart
it sets the figures that the paper prints beside the model's. The symbols are those listed in `working`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlpension._inputs.tables.tax_tables import default_tax_table
from xlpension._sheets.book import Book, Cell, Sheet
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import BODY, MONEY, NOTE, PERCENT
from xlpension._sheets.tables import TablePage, numeric
from xlpension._top_ups.examples.paper.members import PUBLISHED, QUOTED, like_the_quoted, published
from xlpension._top_ups.inputs import BASES
from xlpension._top_ups.model.assumptions import DEFINITIONS, Assumptions
from xlpension._top_ups.model.comparison import compare
from xlpension._top_ups.model.members import Members
from xlpension._top_ups.model.sharing import Sharing, share
from xlpension._top_ups.report.curves import Curves
from xlpension._top_ups.studies.cases import Case, rerun
from xlpension._top_ups.studies.funding import funding_grid
from xlpension._top_ups.studies.scenarios import paper_scenarios
from xlpension._top_ups.studies.sensitivity import sensitivity
from xlpension._top_ups.studies.tax_methods import tax_methods
from xlpension._top_ups.studies.trend import shares_of_transfer

STATUS = "The figures come from xlpension's Python model, and do not recalculate."
_LOW_AS_QUOTED = "low, with d = 16%"
_CHART_ROWS = 23
# What section 3.4 prints for each α and b-a: the top-up as a share of T, and T / (T + u).
_PRINTED_GRID = {
    (0.30, 0.04): (0.523, 0.66),
    (0.36, 0.04): (0.385, 0.72),
    (0.30, 0.06): (0.304, 0.77),
    (0.36, 0.06): (0.185, 0.84),
    (0.30, 0.08): (0.130, 0.88),
    (0.36, 0.08): (0.038, 0.96),
}


class _Result(NamedTuple):
    """A result as the paper prints it and as the model gives it. A number is a share."""

    label: str
    printed: float | str
    ours: float | str


class Figures:
    """Writes the sheets. `cases` has the made-up members' top-ups in each scenario, and at a 90% target."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.curves = Curves()
        self.members = like_the_quoted()
        self.sharing = _top_ups(self.members)
        scenarios = paper_scenarios(Assumptions(), BASES)
        scenarios[_LOW_AS_QUOTED] = replace(scenarios["low"], fund_return=0.16)
        self.cases = {
            name: rerun(self.sharing, assumptions=assumptions) for name, assumptions in scenarios.items()
        }
        self.cases["90%"] = rerun(_top_ups(self.members, 0.9))
        self.shares = {
            name: shares_of_transfer(self.members.transfer_value, case.top_up)
            for name, case in self.cases.items()
        }
        self.points = self._points_table()

    def write(self) -> None:
        self._figure_1()
        self._figure_2()
        self._figure_3()
        self._figure_4()
        self._figure_5()
        self._figure_6()
        self._section_3_4()
        self.points.write(self.book, STATUS)
        self.curves.write(self.book, STATUS)

    def _figure_1(self) -> None:
        about = "Each rate is moved by a tenth, the way that raises the top-up. The paper draws b, c and d."
        sheet = self._page("Figure 1", "Figure 1: one rate at a time", about)
        cases = {"standard": self.cases["standard"]}
        for move in sensitivity(self.sharing):
            symbol = DEFINITIONS[move.name].symbol
            if move.up.cost > move.down.cost:
                cases[f"{symbol}+"] = move.up
            else:
                cases[f"{symbol}-"] = move.down
        self._draw(sheet, "The fund return, d, moves the curve most", cases)
        results = [_Result("The most sensitive at n = 0", "b", _ranking(0)[0])]
        for years in (7, 8, 12, 20):
            ranking = ", ".join(_ranking(years))
            results.append(_Result(f"The ranking at n = {years}", "d, c, b, β, a, α", ranking))
        _add_comparison(sheet, results, "The paper gives one ranking for every n above 6.")

    def _figure_2(self) -> None:
        about = "The paper lists d = 17% for low growth, but its 95% needs d = 16%. Both are drawn."
        sheet = self._page("Figure 2", "Figure 2: low, standard and high growth", about)
        quoted = {"standard": 0.54, "low": 0.95, "high": 0.22, _LOW_AS_QUOTED: 0.95}
        self._draw_scenarios(sheet, "Top-ups end sooner as growth rises", list(quoted))
        results = [self._quoted_top_up(name, printed) for name, printed in quoted.items()]
        for name, printed_end in (("standard", "after 25"), ("high", "15")):
            # The made-up members have n = 0, 1, 2 and so on, so a member's position is their n.
            shares = self.shares[name]
            results.append(_Result(f"The n of the highest top-up: {name}", "3 to 8", str(np.argmax(shares))))
            results.append(
                _Result(f"The first n with no top-up: {name}", printed_end, str(np.argmin(shares)))
            )
        keeps_rising = (np.diff(self.shares["low"]) > 0).all()
        results.append(_Result("Does the low curve keep rising?", "Yes", "Yes" if keeps_rising else "No"))
        _add_comparison(sheet, results)

    def _figure_3(self) -> None:
        about = "The first letter is investment returns and the second is salary growth: low or high."
        sheet = self._page("Figure 3", "Figure 3: lower inflation", about)
        names = ["LL", "HL", "LH", "HH"]
        self._draw_scenarios(sheet, "Low returns with high pay rises need the most", names)
        results = [self._quoted_top_up(name, "none") for name in names]
        note = "The paper prints no top-ups for these. It calls the curves like figure 2's."
        _add_comparison(sheet, results, note)

    def _figure_4(self) -> None:
        table = default_tax_table()
        sheet = self._page("Figure 4", "Figure 4: ways to estimate tax", f"Future rates use {table.source}")
        methods = tax_methods(_top_ups(published()), table)
        cases = {
            "Std tax": methods["own"],
            "Future tax": methods["future"],
            "Constant tax": methods["constant"],
        }
        self._draw(sheet, "Future tax rates lower the top-ups", cases)
        future = methods["future"]
        results = []
        for position, member in enumerate(PUBLISHED):
            years = member.years_to_retirement
            on_pension = float(future.pension_tax_rate[position])
            on_lump_sum = float(future.lump_sum_tax_rate[position])
            results.append(_Result(f"Future α at n = {years}", member.future_pension_tax_rate, on_pension))
            results.append(_Result(f"Future β at n = {years}", member.future_lump_sum_tax_rate, on_lump_sum))
        note = "The Std rates are the printed ones. The table behind them was not found."
        _add_comparison(sheet, results, note)

    def _figure_5(self) -> None:
        sheet = self._page(
            "Figure 5", "Figure 5: not redrawn", "It shows the top-ups that six universities paid."
        )
        sheet.paragraph(
            "Its data was never published. The board report's page 'Other ways' makes the same kind of "
            "comparison for your own members."
        )

    def _figure_6(self) -> None:
        about = "The saving depends on the members' ages, and the paper's own set was not published."
        sheet = self._page("Figure 6", "Figure 6: a target of 90%", about)
        cases = {"100%": self.cases["standard"], "90%": self.cases["90%"]}
        self._draw(sheet, "A target of 90% needs far less", cases)
        sets = {"the six published members": published(), "the made-up members": self.members}
        results = []
        for name, members in sets.items():
            saving = 1 - _top_ups(members, 0.9).total / _top_ups(members).total
            results.append(_Result(f"Saving, on {name}", 0.43, saving))
        _add_comparison(sheet, results)

    def _section_3_4(self) -> None:
        member = published(1)
        transfer = member.transfer_value.item()
        about = f"The member with n = 0, with an inferred transfer value of {transfer:,.0f}, and a = 9%."
        sheet = self._page("Section 3.4", "Section 3.4: someone retiring now", about)
        grid = funding_grid(compare(member, Assumptions()))
        ours = {(cell.pension_tax_rate, cell.return_gap): cell.funding for row in grid for cell in row}
        top_ups = []
        levels = []
        for (tax_rate, return_gap), (printed_top_up, printed_level) in _PRINTED_GRID.items():
            case = f"α = {tax_rate:.0%}, b-a = {return_gap:.0%}"
            funding = ours[tax_rate, return_gap]
            top_ups.append(_Result(f"Top-up: {case}", printed_top_up, funding.cost / transfer))
            levels.append(_Result(f"T / (T + u): {case}", printed_level, funding.overall))
        _add_comparison(sheet, top_ups + levels)

    def _quoted_top_up(self, scenario: str, printed: float | str) -> _Result:
        """The quoted member's top-up in a scenario, as a share of their inferred transfer value."""
        members = published()
        top_ups = compare(members, Assumptions(**self.cases[scenario].assumptions)).exact_top_up(1.0)
        share_of_transfer = shares_of_transfer(members.transfer_value, top_ups)[PUBLISHED.index(QUOTED)]
        label = f"Top-up at n = {QUOTED.years_to_retirement}: {scenario}"
        return _Result(label, printed, float(share_of_transfer))

    def _page(self, name: str, title: str, about: str) -> Sheet:
        sheet = self.book.add_page(name, [44, 18, 18, 16])
        start_page(sheet, title, about, STATUS)
        return sheet

    def _draw(self, sheet: Sheet, title: str, cases: Mapping[str, Case]) -> None:
        self.curves.draw(sheet, title, {name: case.trend for name, case in cases.items()}, _CHART_ROWS)

    def _draw_scenarios(self, sheet: Sheet, title: str, names: Sequence[str]) -> None:
        """Draw each scenario's curve, with the members' own points from the Points sheet."""
        points = {name: (self.points.source("years"), self.points.source(name)) for name in names}
        self.curves.draw(sheet, title, {name: self.cases[name].trend for name in names}, _CHART_ROWS, points)

    def _points_table(self) -> TablePage:
        columns = [
            numeric("years", "Years to retirement", "n", "0").of(self.members.years_to_retirement),
            numeric("transfer", "Transfer value", "T", MONEY).of(self.members.transfer_value),
            *(numeric(name, name, "u / T", PERCENT).of(shares) for name, shares in self.shares.items()),
        ]
        about = "Each is made up, with s = 85,920, k = 37, α = 30% and β = 36%."
        return TablePage("Points", "The made-up members' top-ups", about, columns)


def _top_ups(members: Members, target: float = 1.0) -> Sharing:
    """The members' top-ups on the paper's standard assumptions, with no budget."""
    return share(compare(members, Assumptions()), target, None)


def _ranking(years: int) -> list[str]:
    """The symbols of the rates, from that which moves the top-up most, for a member with n = `years`."""
    return [DEFINITIONS[move.name].symbol for move in sensitivity(_top_ups(like_the_quoted([years])))]


def _add_comparison(sheet: Sheet, results: Sequence[_Result], note: str = "") -> None:
    """Add a table of the results, with the difference in percentage points wherever both are numbers."""
    sheet.skip()
    sheet.headings("Result", "Printed", "Ours", "Difference")
    as_share = BODY.number("0.0%")
    as_points = BODY.number('+0.0" points";-0.0" points";0.0" points"')
    for label, printed, ours in results:
        difference = None
        if not isinstance(printed, str) and not isinstance(ours, str):
            difference = round((ours - printed) * 100, 1)
        sheet.add(Cell(label), Cell(printed, as_share), Cell(ours, as_share), Cell(difference, as_points))
    if note:
        sheet.paragraph(note, NOTE)
