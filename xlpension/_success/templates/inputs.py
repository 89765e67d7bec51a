"""What the user types in, the checks on it, and the status that every page shows."""

from dataclasses import replace

import numpy as np

from xlpension._sheets.book import Book, Cell, Formula
from xlpension._sheets.factors import Factor
from xlpension._sheets.page import count_failures, start_page
from xlpension._sheets.styles import BODY, COUNT, INPUT, PERCENT
from xlpension._sheets.template import faults
from xlpension._sheets.template.faults import STATUS
from xlpension._sheets.template.input_cells import Input, write_assumptions_sheet
from xlpension._success.inputs.glide_path import WEIGHT, WEIGHT_SLACK
from xlpension._success.job import BOND_WARNING, DEFAULTS, LOW_BOND_VOLATILITY
from xlpension._success.model.assumptions import CORRELATION_ASSUMPTIONS, DEFINITIONS, Assumptions
from xlpension._success.model.markets import PAPER_ASSETS, Assets
from xlpension._success.model.strategies import MODERATE_EARLY_STOCKS, MODERATE_LATE_STOCKS, SWITCHING_YEARS
from xlpension._success.working import target_factors

MOST_YEARS = 50
BASIS = Assumptions(paths=1000)
# A cell cannot hold infinity, so this stands for the rate needed on a path where the fund is wiped out.
_UNPAYABLE_RATE = 99.0
# These name the columns of the Glide path sheet, in the order of PAPER_ASSETS.
GLIDE_PATH_RANGES = ("own_stocks", "own_corporate", "own_government")
_EXAMPLE_WEIGHTS = (0.6, 0.2, 0.2)
# The plain formulas know one model of returns, and one set of random numbers.
_LEFT_OUT = ("accrual_rate", "return_model", "block_years", "paths", "seed")
_DEFINITIONS = {**DEFINITIONS, "career_years": replace(DEFINITIONS["career_years"], high=MOST_YEARS)}
INPUTS = [
    Input(definition, name, getattr(BASIS, name))
    for name, definition in _DEFINITIONS.items()
    if name not in _LEFT_OUT
]
# Each formula is true when an input is at fault, and its text then shows under every title.
FAULTS = {
    "determinant<-slack": "the three correlations cannot all hold at once. Move them nearer to 0.",
    "bad_weights>0": "a year's weights on the Glide path sheet are not shares that add to 100%.",
    "last_rate>1+slack": "the contribution rate would pass 100% of salary. Lower it or its rises.",
}
_SOURCE = f"This workbook comes with assumptions that are {DEFAULTS}"
_HAS_LOW_VOLATILITY = "MIN(corporate_bond_volatility,government_bond_volatility)<low_volatility"
NOTICE = Formula(f'"{_SOURCE}"&IF({_HAS_LOW_VOLATILITY}," {BOND_WARNING}","")', f"{_SOURCE} {BOND_WARNING}")


def write_assumptions(book: Book) -> None:
    write_assumptions_sheet(book, STATUS, NOTICE, INPUTS)


def write_glide_path(book: Book) -> None:
    """The Glide path sheet: the year in column A, its three weights in B to D, and their check in E."""
    sheet = book.add_page("Glide path", [9, 20, 20, 20, 14])
    introduction = (
        "Used when the strategy is own. Each year's weights add to 100%. Years past retirement are ignored."
    )
    start_page(sheet, "Your own strategy", introduction, STATUS)
    heading_row = sheet.figure_headings("Year", *PAPER_ASSETS, "Check")
    for year in range(1, MOST_YEARS + 1):
        weights = f"B{sheet.next_row}:D{sheet.next_row}"
        valid = (
            f"AND(COUNT({weights})=COUNTA({weights}),MIN({weights})>=0,ABS(SUM({weights})-1)<=weight_slack)"
        )
        check = Formula(f'IF(IFERROR({valid},FALSE),"OK","Not 100%")', "OK")
        shares = (Cell(share, INPUT.number(PERCENT)) for share in _EXAMPLE_WEIGHTS)
        sheet.add(Cell(year, BODY.number("0")), *shares, Cell(check, BODY.right()))
    first_row = heading_row + 1
    last_row = sheet.next_row - 1
    for column, name in enumerate(GLIDE_PATH_RANGES, 2):
        sheet.validate(WEIGHT, column, first_row, last_row)
        sheet.name(name, sheet.reference(column, first_row, last_row))
    sheet.name("glide_path", f"'Glide path'!$A${heading_row}:$D${last_row}")
    sheet.name("weight_checks", sheet.reference(5, first_row, last_row))
    sheet.alarm(f"E{first_row}:E{last_row}", f'$E{first_row}<>"OK"')


def write_factors(book: Book) -> None:
    faults.write_factors(book, factors(), FAULTS)


def factors() -> list[Factor]:
    """The named cells of the Factors sheet: the target's working, the constants, and what FAULTS tests."""
    correlations = ",".join(CORRELATION_ASSUMPTIONS)
    return [
        *target_factors(BASIS),
        Factor("switching_years", "Years of switching", "0")
        .of(SWITCHING_YEARS)
        .means("The moderate and lifecycle strategies leave stocks in the last so many years."),
        Factor("moderate_early", "Moderate: stocks at first", PERCENT)
        .of(MODERATE_EARLY_STOCKS)
        .means("The rest is in corporate bonds."),
        Factor("moderate_late", "Moderate: stocks at the end", PERCENT)
        .of(MODERATE_LATE_STOCKS)
        .means("The rest is in corporate bonds."),
        Factor("never", "Rate for a lost fund", "0%")
        .of(_UNPAYABLE_RATE)
        .means("Stands for the rate needed where the fund is wiped out."),
        Factor("low_volatility", "Low bond volatility", PERCENT)
        .of(LOW_BOND_VOLATILITY)
        .means("Below this there is a warning."),
        Factor("weight_slack", "Slack in the weights", "0E+00")
        .of(WEIGHT_SLACK)
        .means("How far their sum may be from 100%."),
        Factor("bad_weights", "Years of weights to mend", COUNT)
        .of(0, f'IF(strategy="own",{count_failures("weight_checks")},0)')
        .means("On the Glide path sheet."),
        Factor("determinant", "Determinant of the correlations")
        .of(
            float(np.linalg.det(Assets.of_basis(BASIS).correlations)),
            f"1+2*PRODUCT({correlations})-SUMSQ({correlations})",
        )
        .means("Below 0, no returns could have them."),
        Factor("last_rate", "Last contribution rate", PERCENT)
        .of(BASIS.contribution_rate, "contribution_rate+MAX(all_rise)")
        .means("After every rise."),
    ]
