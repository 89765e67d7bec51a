"""The Functions sheet, which works out the level and the top-ups again in Python and compares the two.

A function is called once, as an array formula over whole columns, and not once for each member.
"""

from collections.abc import Sequence
from dataclasses import replace

from xlpension._sheets.book import Book, Cell
from xlpension._sheets.styles import BODY, COUNT, MONEY, PERCENT, STRONG
from xlpension._sheets.tables import FIRST_ROW, Column, TablePage, numeric
from xlpension._sheets.template.function_cells import agreement, call, probe, when_on
from xlpension._top_ups.model.sharing import Sharing
from xlpension._top_ups.templates.options import ANY_FOUND
from xlpension._top_ups.templates.schedule.checks import STATUS
from xlpension._top_ups.templates.schedule.members import QUANTITIES, padded
from xlpension._top_ups.templates.schedule.working import ID_COLUMN
from xlpension._top_ups.working.steps import UNROUNDED

_MEMBERS = ",".join(f"all_{field}" for field in QUANTITIES)
_WIDTH = 21
_LEVEL = f'IF(budget="",target,MIN(target,AFFORDABLE_LEVEL(budget,{_MEMBERS},assumptions)))'


def write(book: Book, sharing: Sharing, workings: Sequence[TablePage]) -> None:
    table = _table(sharing)
    sheet = table.add_sheet(book, STATUS)
    differences = call('COUNTIF(all_agreement,"DIFFERS")+IF(ABS(level-function_level)<near,0,1)')
    sheet.add(
        Cell("Answered?"),
        probe(unless=ANY_FOUND),
        Cell("Level by function", BODY.right()),
        Cell(call(_LEVEL), STRONG.number(PERCENT), name="function_level"),
        Cell("Results that differ", BODY.right()),
        Cell(differences, STRONG.number(COUNT), name="differences"),
    )
    table.write_rows(sheet, workings)
    sheet.alarm(f"F{FIRST_ROW}:F{sheet.next_row - 1}", f'$F{FIRST_ROW}="DIFFERS"')


def _table(sharing: Sharing) -> TablePage:
    # No function has run in the workbook as it ships, so their columns are stored blank.
    blank = padded([])
    pension_arguments = ",".join(
        f"all_{field}" for field in QUANTITIES if field not in ("transfer_value", "lump_sum_tax_rate")
    )
    top_ups_agree = agreement("{function_top_up}", "{top_up}", "half_cent+slack")
    pensions_agree = agreement("{function_pension}", "{db_value}", "MAX(half_cent,{db_value}*sum_slack)")
    function_pension = numeric("function_pension", "Pension given up", "DB_VALUE", MONEY, width=_WIDTH).of(
        blank, when_on(f"DB_VALUE({pension_arguments},assumptions)")
    )
    function_top_up = numeric(
        "function_top_up", "Top-up before rounding", "UCRIT", UNROUNDED, "function_top_ups", width=_WIDTH
    ).of(blank, when_on(f"UCRIT({_MEMBERS},function_level,assumptions)"))
    columns = [
        ID_COLUMN,
        numeric("plain_pension", "Pension given up", "plain formulas", MONEY, width=_WIDTH).of(
            padded(sharing.comparison.pension.db_value.tolist()), "{db_value}"
        ),
        replace(function_pension, is_array=True),
        numeric("plain_top_up", "Top-up", "plain formulas", MONEY, width=_WIDTH).of(
            padded(sharing.top_up.tolist()), "{top_up}"
        ),
        replace(function_top_up, is_array=True),
        Column("agrees", "Agree?", "", STRONG.right(), name="all_agreement", width=_WIDTH).of(
            blank, when_on(f'IF({{fault}}="","",IF({top_ups_agree}="OK",{pensions_agree},"DIFFERS"))')
        ),
    ]
    introduction = (
        "The results again, from Python, by AFFORDABLE_LEVEL, DB_VALUE and UCRIT. They are blank until the "
        "functions have answered. If a cell shows an error, ERROR_REASON(that cell) says why."
    )
    return TablePage("Functions", "The same through the functions", introduction, columns)
