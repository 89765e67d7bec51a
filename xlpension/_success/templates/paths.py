"""The template's simulation itself: the Years, Paths, Growth and Draws sheets.

It runs on the random numbers that MC_SUCCESS draws for 1,000 paths, so that the two agree exactly.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from openpyxl.utils import get_column_letter

from xlpension._base.arrays import Floats
from xlpension._base.batches import batches
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import AS_RUN, BODY, COUNT, FACTOR, HEADING, PERCENT, PROJECTED, TOTAL
from xlpension._sheets.tables import FIRST_ROW, Column, TablePage, numeric
from xlpension._sheets.template.faults import STATUS
from xlpension._success.model import career
from xlpension._success.model.markets import Assets, NormalMarket
from xlpension._success.model.outcome import Outcome
from xlpension._success.model.paths import Simulator
from xlpension._success.model.strategies import paper_weights
from xlpension._success.templates.inputs import BASIS, MOST_YEARS
from xlpension._success.working import year_columns

_ASSETS = Assets.of_basis(BASIS)
# Growth and Draws have the path in column A, and then a column for each year.
_LAST_YEAR_COLUMN = get_column_letter(1 + MOST_YEARS)
_HEADING_ROW = 4
# Under its headings, Growth repeats these columns of the Years sheet as rows, each in this number format.
# Draws leaves as many rows blank, so that a path has the same row on both sheets.
_REPEATED_ROWS = {"mean": FACTOR, "deviation": FACTOR, "per_rate": COUNT, "fixed": COUNT}
_MEAN_ROW = _HEADING_ROW + 1
_DEVIATION_ROW = _HEADING_ROW + 2
_FIRST_PATH_ROW = _HEADING_ROW + len(_REPEATED_ROWS) + 1
DRAWS = f"Draws!$B${_FIRST_PATH_ROW}:${_LAST_YEAR_COLUMN}${_FIRST_PATH_ROW + BASIS.paths - 1}"
# This is the portfolio's variance, where an asset's risk is its weight times its volatility.
_VARIANCE = (
    "SUMSQ({stock_risk},{corporate_risk},{government_risk})"
    "+2*({stock_risk}*{corporate_risk}*stock_corporate_correlation"
    "+{stock_risk}*{government_risk}*stock_government_correlation"
    "+{corporate_risk}*{government_risk}*corporate_government_correlation)"
)


@dataclass(frozen=True)
class Simulated:
    """Python's results for the template as it is shipped.

    `weights` is by year and asset, and the standard normal `draws` are by year and path.
    """

    weights: Floats
    draws: Floats
    outcome: Outcome

    def first(self, paths: int) -> "Simulated":
        """The same simulation, cut down to its first so many paths."""
        outcome = replace(self.outcome, per_rate=self.outcome.per_rate[:paths])
        return Simulated(self.weights, self.draws[:, :paths], outcome)


def simulate() -> Simulated:
    weights = paper_weights(BASIS.strategy, BASIS.career_years)
    (outcome,) = Simulator(BASIS, NormalMarket(_ASSETS)).outcomes([weights])
    # The paths fit in one batch, whose numbers are drawn again here for the longest career that is allowed.
    ((_, draw),) = batches(BASIS.paths, BASIS.seed)
    return Simulated(weights, draw.standard_normal((MOST_YEARS, BASIS.paths)), outcome)


def write(book: Book, simulated: Simulated) -> None:
    years = years_table(simulated.weights)
    years.write(book, STATUS)
    _paths_table(simulated.outcome).write(book, STATUS)
    _write_growth(book, simulated.draws, {column.key: column for column in years.columns})
    write_draws(book, simulated, STATUS)


def write_draws(book: Book, simulated: Simulated, status: Formula | str) -> Sheet:
    about = f"Standard normal numbers from xlpension's seed {BASIS.seed}. Leave them alone."
    sheet = _wide_sheet(book, "Draws", "The random numbers", about, [], status)
    sheet.skip(len(_REPEATED_ROWS))
    for path, draws in enumerate(simulated.draws.T.tolist(), 1):
        sheet.figures(Cell(path, BODY.number("0")), draws, "0.0000", AS_RUN)
    return sheet


def years_table(weights: Floats) -> TablePage:
    """The Years sheet: each year's payments, its weights, and the moments of its growth."""
    years_past_retirement = np.zeros((MOST_YEARS - len(weights), len(_ASSETS.names)))
    weights = np.vstack([weights, years_past_retirement])
    stocks, corporate_bonds, government_bonds = weights.T
    stock_risk, corporate_risk, government_risk = (weights * _ASSETS.volatilities).T
    growth = _ASSETS.portfolio(weights)
    columns = [
        *year_columns(BASIS, MOST_YEARS),
        numeric("stock", "Stocks", "weight", PERCENT, width=10).of(
            stocks,
            'IF({year}>career_years,0,IF(strategy="own",INDEX(own_stocks,{year}),IF(strategy="aggressive",1,'
            'IF(strategy="moderate",IF(career_years-{year}<switching_years,moderate_late,moderate_early),'
            'IF(strategy="lifecycle",MIN(1,(career_years-{year})/switching_years),0)))))',
        ),
        numeric("corporate", "Corporate bonds", "weight", PERCENT, width=11).of(
            corporate_bonds,
            'IF({year}>career_years,0,IF(strategy="own",INDEX(own_corporate,{year}),'
            'IF(strategy="moderate",1-{stock},0)))',
        ),
        numeric("government", "Government bonds", "weight", PERCENT, width=13).of(
            government_bonds, "IF({year}>career_years,0,1-{stock}-{corporate})"
        ),
        numeric("stock_risk", "Risk from stocks", "weight × volatility", PERCENT).of(
            stock_risk, "{stock}*stock_volatility"
        ),
        numeric("corporate_risk", "Risk from corporate bonds", "weight × volatility", PERCENT).of(
            corporate_risk, "{corporate}*corporate_bond_volatility"
        ),
        numeric("government_risk", "Risk from government bonds", "weight × volatility", PERCENT).of(
            government_risk, "{government}*government_bond_volatility"
        ),
        numeric("kept", "Kept after the fee", "", PERCENT, width=10).of(
            [1.0] * MOST_YEARS, "IF({year}>career_years,1,1-fund_fee)"
        ),
        numeric("mean", "Mean growth", "1 + r, after the fee", FACTOR, "all_mean").of(
            growth.mean,
            "(1+{stock}*stock_return+{corporate}*corporate_bond_return+{government}*government_bond_return)"
            "*{kept}",
        ),
        numeric("deviation", "Its standard deviation", "after the fee", FACTOR, "all_deviation").of(
            growth.standard_deviation, f"SQRT(MAX(0,{_VARIANCE}))*{{kept}}"
        ),
    ]
    return TablePage(
        "Years", "The career, year by year", "Nothing is paid or earned past retirement.", columns
    )


def _paths_table(outcome: Outcome) -> TablePage:
    """The Paths sheet: each path's fund at retirement, its shortfall, and the rate that it needs."""
    target = career.target(BASIS)
    funds = outcome.balances(BASIS.contribution_rate)
    growth = "INDEX(all_growth,{path},0)"
    columns = [
        numeric("path", "Path", "", "0", width=8).of(list(map(float, range(1, funds.size + 1)))),
        numeric("per_rate", "Fund for a rate of 100%", "A", PROJECTED).of(
            outcome.per_rate, f"SUMPRODUCT({growth},paid_per_rate)"
        ),
        numeric("fixed", "Fund from rises and opening balance", "F", PROJECTED, width=20).of(
            [0.0] * funds.size, f"SUMPRODUCT({growth},paid_fixed)"
        ),
        numeric("fund", "Fund", "c A + F", PROJECTED, "all_fund").of(
            funds, "contribution_rate*{per_rate}+{fixed}"
        ),
        numeric("shortfall", "Shortfall", "target - fund", PROJECTED, "all_shortfall").of(
            target - funds, "target_fund-{fund}"
        ),
        numeric("needed", "Rate needed", "(target - F) / A", PERCENT, "all_needed", width=16).of(
            outcome.rates_needed(target),
            "IF({fixed}>=target_fund,0,IF({per_rate}>0,(target_fund-{fixed})/{per_rate},never))",
        ),
    ]
    about = (
        "The fund is linear in the contribution rate, so each path has one rate at which it just succeeds."
    )
    return TablePage("Paths", "The fund at retirement", about, columns)


def _write_growth(book: Book, draws: Floats, years: dict[str, Column]) -> None:
    """The Growth sheet, given the columns of the Years sheet by their keys.

    Each cell is its own year's growth times the cell to its right, and a last column of 1s ends the chain.
    """
    about = (
        "What 1 paid in at the start of each year is worth at retirement. A year cannot lose more than all."
    )
    sheet = _wide_sheet(book, "Growth", "Growth to retirement", about, ["End"])
    _add_repeated_rows(sheet, years)
    means = np.array(years["mean"].values)[:, None]
    deviations = np.array(years["deviation"].values)[:, None]
    yearly_growth = np.maximum(means + deviations * draws, 0)
    growth_to_retirement = np.cumprod(yearly_growth[::-1], axis=0)[::-1]
    letters = [get_column_letter(column) for column in range(2, MOST_YEARS + 3)]
    # The row is left to be filled in, since it is all that differs from path to path.
    texts = [
        f"MAX(0,{letter}${_MEAN_ROW}+{letter}${_DEVIATION_ROW}*Draws!{letter}{{row}})*{next_letter}{{row}}"
        for letter, next_letter in pairwise(letters)
    ]
    for path, values in enumerate(growth_to_retirement.T.tolist(), 1):
        row = sheet.next_row
        cells = [Formula(text.format(row=row), value) for text, value in zip(texts, values, strict=True)]
        sheet.figures(Cell(path, BODY.number("0")), [*cells, 1], "0.0000")
    sheet.name("all_growth", f"Growth!$B${_FIRST_PATH_ROW}:${_LAST_YEAR_COLUMN}${sheet.next_row - 1}")


def _add_repeated_rows(sheet: Sheet, years: dict[str, Column]) -> None:
    """Repeat four columns of the Years sheet as rows, so that they line up with each path's years."""
    for key, number_format in _REPEATED_ROWS.items():
        column = years[key]
        letter = get_column_letter(list(years).index(key) + 1)
        links = [
            Formula(f"Years!{letter}{row}", 0.0 if value is None else value)
            for row, value in enumerate(column.values, FIRST_ROW)
        ]
        row = sheet.figures(column.heading, links, number_format, TOTAL)
        if key in ("per_rate", "fixed"):
            sheet.name(f"paid_{key}", f"Growth!$B${row}:${_LAST_YEAR_COLUMN}${row}")


def _wide_sheet(
    book: Book,
    name: str,
    title: str,
    about: str,
    last_headings: Iterable[str],
    status: Formula | str = STATUS,
) -> Sheet:
    """Start a sheet that has a row for each path and a column for each year, and then any others."""
    headings: list[Cell | str] = [
        *(Cell(year, HEADING.number('"Year "0')) for year in range(1, MOST_YEARS + 1)),
        *last_headings,
    ]
    sheet = book.add_sheet(name, [25, *[12] * len(headings)], landscape=True)
    sheet.freeze(_HEADING_ROW, _HEADING_ROW)
    start_page(sheet, title, about, status)
    sheet.headings("Path", *headings)
    return sheet
