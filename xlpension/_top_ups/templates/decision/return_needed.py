"""The Return sheet: the fund return at which the offer just breaks even, found by halving.

Each row has a return that is too low, in column A, and one that is enough, in B. It tries the return halfway
between them, in C, and works out the fund before tax, in D, and after tax, in E. The next row keeps the half
in which the answer lies.
"""

from xlpension._sheets.book import Book, Cell, Formula
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import BODY, MONEY, TOTAL
from xlpension._top_ups.model.fund import project_fund
from xlpension._top_ups.studies.break_even import RETURN
from xlpension._top_ups.templates.decision import member

_HALVINGS = 40
_FIRST_ROW = 6
_LAST_ROW = _FIRST_ROW + _HALVINGS
_RATE_FORMAT = "0.00000000%"
# These are the Steps sheet's formulas for the fund, with the row's own return in place of fund_return.
_ACCUMULATION = (
    "IF(ABS(C{row}-salary_growth)<near,growth_years*(1+AVERAGE(C{row},salary_growth))^(growth_years-1),"
    "((1+C{row})^growth_years-(1+salary_growth)^growth_years)/(C{row}-salary_growth))"
)
_BEFORE_TAX = (
    "(transfer_value+offered_top_up)*(1+C{row})^growth_years"
    f"+salary*contribution_rate*(1+salary_growth)*(1+part_year*C{{row}})*{_ACCUMULATION}"
)
_AFTER_TAX = "D{row}-lump_sum_tax*MAX(D{row}-tax_free_limit,0)"


def write(book: Book, status: Formula) -> None:
    sheet = book.add_page("Return", [18, 18, 18, 22, 22])
    introduction = (
        "Each row tries the return halfway between one that is too low and one that is enough. There is no "
        f"answer unless one lies {RETURN.valid_range}."
    )
    start_page(sheet, "The return at which the offer breaks even", introduction, status)
    rows, lowest_enough = _halving_rows()
    # If one of the two returns has never moved, the answer lies beyond it.
    is_out_of_range = f"OR(A{_LAST_ROW}=A{_FIRST_ROW},B{_LAST_ROW}=B{_FIRST_ROW})"
    answer = Formula(f'IF({is_out_of_range},"None",B{_LAST_ROW})', lowest_enough)
    sheet.add(Cell("Found", TOTAL), Cell(answer, TOTAL.number(_RATE_FORMAT), name="return_found"))
    sheet.figure_headings("Too low", "Enough", "Halfway", "Fund with the offer", "After tax")
    for cells in rows:
        sheet.add(*cells)


def _halving_rows() -> tuple[list[list[Cell]], float]:
    """The rows with Python's values, and the return that the last of them knows to be enough."""
    comparison = member.comparison()
    aim = comparison.pension.db_value.item()
    too_low = Formula(f"{RETURN.low}", RETURN.low)
    enough = Formula(f"{RETURN.high}", RETURN.high)
    rows = []
    for row in range(_FIRST_ROW, _LAST_ROW + 1):
        low = float(too_low.value)
        high = float(enough.value)
        halfway = (low + high) / 2
        fund = project_fund(comparison.conversion, halfway)
        before_tax = fund.before_tax(member.OFFER).item()
        after_tax = fund.after_tax(member.OFFER).item()
        rows.append(
            [
                Cell(too_low, BODY.number(_RATE_FORMAT)),
                Cell(enough, BODY.number(_RATE_FORMAT)),
                Cell(Formula(f"(A{row}+B{row})/2", halfway), BODY.number(_RATE_FORMAT)),
                Cell(Formula(_BEFORE_TAX.format(row=row), before_tax), BODY.number(MONEY)),
                Cell(Formula(_AFTER_TAX.format(row=row), after_tax), BODY.number(MONEY)),
            ]
        )
        is_enough = after_tax >= aim
        too_low = Formula(f"IF(E{row}>=aim_after_tax,A{row},C{row})", low if is_enough else halfway)
        enough = Formula(f"IF(E{row}>=aim_after_tax,C{row},B{row})", halfway if is_enough else high)
    return rows, high
