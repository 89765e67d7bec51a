"""The Mortality sheet, on which every life table can be edited, and the formulas that read the one chosen."""

from itertools import zip_longest

import numpy as np
from openpyxl.utils import get_column_letter

from xlpension._actuarial.life_table import NEARLY_ALL_DEAD, OLDEST, LifeTable
from xlpension._inputs.tables.life_tables import QX, named_mortality, shipped_sources
from xlpension._inputs.tables.life_tables.catalogue import HEADINGS, OWN, SHIPPED
from xlpension._sheets.book import Book, Cell, Sheet
from xlpension._sheets.factors import Factor
from xlpension._sheets.styles import BODY, INPUT, NOTE, TITLE
from xlpension._sheets.survival import QX_FORMAT, padded_rates
from xlpension._sheets.tables import Column, numeric

HEADING_ROW = 4
_LAST_ROW = HEADING_ROW + OLDEST + 1
_LAST_COLUMN = get_column_letter(len(HEADINGS))
# The formulas read the sheet by these names: all of it, its row of headings, and its column of ages.
RANGES = {
    "life_catalogue": f"Mortality!$A${HEADING_ROW}:${_LAST_COLUMN}${_LAST_ROW}",
    "listed_tables": f"Mortality!$A${HEADING_ROW}:${_LAST_COLUMN}${HEADING_ROW}",
    "listed_ages": f"Mortality!$A${HEADING_ROW}:$A${_LAST_ROW}",
}
_ABOUT = (
    "Each rate is qx, as a decimal, before any age rating or scale. The mortality assumption chooses the "
    f"table, which you may edit here. To use your own, fill in {' and '.join(OWN)} to age {NEARLY_ALL_DEAD} "
    f"or more, and choose own. {shipped_sources()}"
)


def write_catalogue(book: Book) -> Sheet:
    """Add the Mortality sheet, with a column for each shipped table and empty ones for the user's own."""
    sheet = book.add_sheet("Mortality", [7, *[19] * (len(HEADINGS) - 1)], landscape=True)
    sheet.add(Cell("The life tables", TITLE))
    sheet.paragraph(_ABOUT, NOTE)
    sheet.skip()
    sheet.freeze(HEADING_ROW, sheet.figure_headings(*HEADINGS))
    # Each of these names is of a single table, which is the same for both sexes, so either sex will do.
    shipped = [named_mortality(name).male.qx.tolist() for name in SHIPPED]
    empty = [()] * len(OWN)
    for age, rates in enumerate(zip_longest(*shipped, *empty)):
        sheet.figures(Cell(age, BODY.number("0")), rates, QX_FORMAT, INPUT)
    for column in range(2, len(HEADINGS) + 1):
        sheet.validate(QX, column, HEADING_ROW + 1, _LAST_ROW)
    return sheet


def chosen_columns(sex: str, table: LifeTable, count: int) -> list[Column]:
    """Two columns of the chosen table's qx for one sex, for `count` ages. `table` gives Python's results.

    The first has the rates as listed, with -1 where there is none. The second fills those gaps, with 0 before
    the table starts and 1 after it ends. Their sheet needs a column with the key `age`, which starts at 0.
    """
    rates = padded_rates(table, count)
    row = "MATCH({age},listed_ages,0)"
    cell = f"INDEX(life_catalogue,{row},{sex}_column)"
    given = f"{{{sex}_given}}"
    heading = sex.capitalize()
    as_listed = numeric(f"{sex}_given", heading, "as listed", f"{QX_FORMAT};;0", f"{sex}_listed", width=13)
    at_every_age = numeric(f"{sex}_rate", heading, "qx at every age", QX_FORMAT, f"{sex}_rates", width=14)
    return [
        as_listed.of(
            np.where(np.isin(np.arange(count), table.ages), rates, -1),
            f'IF(ISNA({row}),-1,IF({cell}="",-1,IF(AND(ISNUMBER({cell}),{cell}>=0,{cell}<=1),{cell},NA())))',
        ),
        at_every_age.of(
            rates, f"IF({sex}_is_sound=0,NA(),IF({given}>=0,{given},IF({{age}}<{sex}_first,0,1)))"
        ),
    ]


def chosen_factors(sex: str, name: str, table: LifeTable) -> list[Factor]:
    """Factors for one sex's chosen table: its column, its first and last age, and whether it is sound.

    The cell `mortality` chooses the table. `name` and `table` are the choice that Python's results are for.
    """
    rates = f"{sex}_listed"
    whose = f"{sex.capitalize()} table"
    tests = (
        # The first age is counted back from the last, so a gap would leave a rate before it.
        f"SUMPRODUCT(({rates}>=0)*(table_ages<{sex}_first))=0",
        # Death is not certain before the last age.
        f"SUMPRODUCT(({rates}=1)*(table_ages<{sex}_last))=0",
        # The rates start low, end above 0, and go on until all or nearly all have died.
        f"INDEX({rates},{sex}_first+1)<0.5",
        f"INDEX({rates},{sex}_last+1)>0",
        f"OR({sex}_last>={NEARLY_ALL_DEAD},MAX({rates})=1)",
        # The column holds nothing but its heading and these rates.
        f"COUNTA(INDEX(life_catalogue,0,{sex}_column))={sex}_last-{sex}_first+2",
    )
    return [
        Factor(f"{sex}_column", f"{whose}: its column", "0")
        .of(
            HEADINGS.index(f"{name}-{sex}") + 1,
            f'IFERROR(MATCH(mortality&"-{sex}",listed_tables,0),MATCH(mortality,listed_tables,0))',
        )
        .means("Which column of the Mortality sheet holds it."),
        Factor(f"{sex}_last", f"{whose}: its last age", "0").of(
            table.last_age, f"SUMPRODUCT(MAX(({rates}>=0)*table_ages))"
        ),
        Factor(f"{sex}_first", f"{whose}: its first age", "0").of(
            table.first_age, f"{sex}_last+1-SUMPRODUCT(--({rates}>=0))"
        ),
        Factor(f"{sex}_is_sound", f"{whose}: 1 if sound", "0")
        .of(1, f"IF(IFERROR(AND({','.join(tests)}),FALSE),1,0)")
        .means("Its rates are from 0 to 1, start low, leave no gap, and go on until all have died."),
    ]
