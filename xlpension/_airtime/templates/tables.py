"""The life tables to choose from, and the one chosen."""

import numpy as np
from openpyxl.utils import get_column_letter

from xlpension._actuarial.life_table import MAKEHAM, NEARLY_ALL_DEAD, OLDEST, LifeTable
from xlpension._actuarial.mortality_assumptions import TABLE_NAMES
from xlpension._airtime.model.assumptions import Assumptions
from xlpension._airtime.working import commutation_columns
from xlpension._inputs.tables.life_tables import QX, named_mortality, shipped_sources
from xlpension._sheets.book import Book, Cell
from xlpension._sheets.factors import Factor
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import BODY, INPUT
from xlpension._sheets.survival import QX_FORMAT, padded_rates
from xlpension._sheets.tables import FIRST_ROW, HEADING_ROW, Column, TablePage, as_run, numeric
from xlpension._sheets.template.faults import STATUS

# Every table fits these ages, however it is rated.
_AGES = np.arange(OLDEST + 1.0)
# The Mortality sheet has a row for this many ages, from 0.
_OWN_AGES = 130


def write_own_table(book: Book) -> None:
    """The Mortality sheet, with blank cells for the user's own rates."""
    sheet = book.add_sheet("Mortality", [14, 22, 44])
    about = "Used when mortality is own. Give qx as a decimal, for every age from your first to at least 99."
    start_page(sheet, "Your own life table", about, STATUS)
    heading = sheet.figure_headings("Age", "qx")
    sheet.freeze(heading, heading)
    for age in range(_OWN_AGES):
        sheet.add(Cell(age, BODY.number("0")), Cell(None, INPUT.number(QX_FORMAT)))
    last = sheet.next_row - 1
    sheet.validate(QX, 2, heading + 1, last)
    sheet.name("own_ages", sheet.reference(1, heading + 1, last))
    sheet.name("own_qx", sheet.reference(2, heading + 1, last))
    sheet.name("own_table", f"Mortality!$A${heading}:$B${last}")


def factors() -> list[Factor]:
    """The named cells that define the standard table, check the user's own, and find the one chosen."""
    makeham_constants = [
        Factor(f"makeham_{letter.lower()}", f"Makeham's {letter}", "0.0000000")
        .of(value)
        .means("For the Standard Ultimate Life Table.")
        for letter, value in zip("ABc", MAKEHAM, strict=True)
    ]
    return [
        *makeham_constants,
        Factor("sult_end", "Its last age", "0")
        .of(named_mortality("sult").male.last_age)
        .means("All who are left die then."),
        Factor("own_first", "Your table's first age", "0")
        .of(0, 'SUMIF(own_qx,">=0",own_ages)/MAX(COUNT(own_qx),1)-MAX(COUNT(own_qx)-1,0)/2')
        .means("Its mean age, less half its length. That is right if there is no gap."),
        Factor("own_last", "Its last age", "0")
        .of(-1, "own_first+COUNT(own_qx)-1")
        .means("This too is right if there is no gap."),
        Factor("own_faults", "Its faults", "0")
        .of(
            1,
            'COUNTA(own_qx)-COUNTIFS(own_qx,">=0",own_ages,">="&own_first,own_ages,"<="&own_last)'
            f"+(MAX(own_qx)>1)+AND(own_last<{NEARLY_ALL_DEAD},MAX(own_qx)<1)",
        )
        .means("Text, gaps, rates outside 0 to 1, or an early end."),
        Factor("first_age", "First age of the table chosen", "0").of(0, 'IF(mortality="own",own_first,0)'),
        Factor("table_column", "Its column on the Rates sheet", "0").of(1, "MATCH(mortality,table_names,0)"),
    ]


def _rates_column(name: str) -> Column:
    """A shipped table's rates. One sex's are stored values, and the others are formulas."""
    rates = padded_rates(named_mortality(name).blended(Assumptions.male_share), _AGES.size)
    column = numeric(name, name, "qx", QX_FORMAT, width=19)
    if name == "sult":
        makeham = "1-EXP(-makeham_a-makeham_b*makeham_c^{age}*(makeham_c-1)/LN(makeham_c))"
        return column.of(rates, f"IF({{age}}<sult_end,{makeham},1)")
    if name.endswith(("-female", "-male")):
        return as_run(column.of(rates))
    return column.of(rates, f"{{{name}-female}}+male_share*({{{name}-male}}-{{{name}-female}})")


def _rates() -> TablePage:
    """The Rates sheet, with a column for each life table that can be chosen."""
    columns = [numeric("age", "Age", "", "0", width=7).of(_AGES)]
    columns += [_rates_column(name) for name in TABLE_NAMES]
    own = "IF({age}<own_first,0,IF({age}>own_last,1,INDEX(own_qx,{age}+1)))"
    columns.append(numeric("own", "own", "qx", QX_FORMAT, width=13).of([1.0] * _AGES.size, own))
    return TablePage("Rates", "The life tables", shipped_sources(), columns)


def life_table(basis: Assumptions) -> TablePage:
    """The Life table sheet: the chosen rates, scaled and rated, with their commutation columns."""
    chosen = padded_rates(named_mortality(basis.mortality).male, _AGES.size)
    # MEDIAN keeps the rated age within the rows of the Rates sheet.
    rate = "INDEX(all_rates,MEDIAN(1,{age}+age_rating+1,ROWS(all_rates)),N(table_column))"
    qx = numeric("qx", "qx", "scaled and rated", QX_FORMAT, "all_qx").of(
        chosen, f"IF({rate}<1,MIN(1,{rate}*mortality_scale),1)"
    )
    about = "The table chosen on the Assumptions sheet, at the rate of interest there."
    columns = commutation_columns(basis, [LifeTable(first_age=0, qx=chosen)], qx)
    return TablePage("Life table", "Commutation columns", about, columns)


def write_rates(book: Book) -> None:
    table = _rates()
    sheet = table.write(book, STATUS)
    last_column = get_column_letter(len(table.columns))
    sheet.name("table_names", f"Rates!$B${HEADING_ROW}:${last_column}${HEADING_ROW}")
    sheet.name("all_rates", f"Rates!$B${FIRST_ROW}:${last_column}${sheet.next_row - 1}")
