"""The Basis sheet's control totals, which show whether the members or the tables have been changed."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._sheets import styles
from xlpension._sheets.book import Cell, Formula, Sheet
from xlpension._sheets.page import count_failures
from xlpension._sheets.styles import BODY, BODY_WRAPPED
from xlpension._sheets.tables import FIRST_ROW
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.members import anyone_has
from xlpension._top_ups.report.basis.layout import add_count, add_headings
from xlpension._top_ups.report.extent import Extent
from xlpension._top_ups.report.member_sheets import is_worked_out, member_figures
from xlpension._top_ups.report.tax_tables import tax_figures
from xlpension._top_ups.working.life_formulas.years import rate_columns


class _ControlTotal(NamedTuple):
    """`formula` sums the workbook's cells, and `figures` are what it adds up as run."""

    label: str
    formula: str
    figures: Floats
    source: str


def add_control_totals(sheet: Sheet, extent: Extent, input_rows: range) -> None:
    """Add the table, and the count `inputs_changed`, which also covers the assumptions in `input_rows`."""
    heading = "Control totals of the member data"
    totals = list(_of_the_members(extent.run))
    if extent.is_live:
        totals += _weighted_by_row(extent.run)
    if extent.uses_life_formulas:
        heading += " and the tables"
        totals += _of_the_tables(extent.run)
    sheet.section(heading)
    add_headings(sheet, "Column", "", "", "Sum now", "As run", "Result", "Heading in the input")
    first = sheet.next_row
    for total in totals:
        _add_total(sheet, total)
    results = f"F{first}:F{sheet.next_row - 1}"
    sheet.alarm(results, f'$F{first}<>"Same"')
    values = f"D{input_rows[0]}:D{input_rows[-1]}"
    values_as_run = f"E{input_rows[0]}:E{input_rows[-1]}"
    changed = Formula(f"SUMPRODUCT(--({values}<>{values_as_run}))+{count_failures(results, 'Same')}", 0)
    add_count(sheet, "Assumptions and columns that have changed", changed, "inputs_changed")


def _add_total(sheet: Sheet, total: _ControlTotal) -> None:
    row = sheet.next_row
    as_run = math.fsum(total.figures)
    result = Formula(f'IF(ABS(D{row}-E{row})<=E{row}*sum_slack,"Same","CHANGED")', "Same")
    sheet.add(
        Cell(total.label, span=3),
        Cell(Formula(total.formula, as_run), BODY.number(styles.MONEY)),
        Cell(as_run, styles.AS_RUN.number(styles.MONEY)),
        Cell(result, styles.STRONG),
        Cell(total.source, BODY_WRAPPED),
    )


def _of_the_members(run: Run) -> Iterator[_ControlTotal]:
    for field, (quantity, figures) in member_figures(run).items():
        if is_worked_out(run, field):
            source = "(worked out)"
        else:
            source = run.roster.headings.get(field) or "(not in the input)"
        yield _ControlTotal(quantity.label, f"SUM(all_{field})", figures[~np.isnan(figures)], source)


def _weighted_by_row(run: Run) -> Iterator[_ControlTotal]:
    """A plain total misses a sort, a swap or a change of sex, which the self-check would take for a fault."""
    rows = FIRST_ROW + np.arange(run.member_count)

    def weighted(label: str, cells: str, figures: Floats) -> _ControlTotal:
        # Dividing by the last row's number keeps a weighted total no wider than its plain one.
        formula = f"SUMPRODUCT({cells},ROW(all_member_id))/{rows[-1]}"
        weighted_figures = figures * rows / rows[-1]
        return _ControlTotal(
            f"{label}, weighted by row", formula, weighted_figures, "(shows a sort or a swap)"
        )

    for field, (quantity, figures) in member_figures(run).items():
        if anyone_has(figures):
            yield weighted(quantity.label, f"all_{field}", np.nan_to_num(figures))
    if run.assumptions.life_tables:
        male = run.members.male
        yield weighted("Sex as 1 or 2", '(all_sex="F")+2*(all_sex="M")', (male == 0) + 2.0 * (male == 1))


def _of_the_tables(run: Run) -> Iterator[_ControlTotal]:
    for name, figures in tax_figures(run.assumptions.tax).items():
        yield _ControlTotal(name.replace("_", " ").capitalize(), f"SUM({name})", figures, "(on Tax tables)")
    for rates in rate_columns(run.assumptions):
        label = f"{rates.heading} rates of death"
        yield _ControlTotal(label, f"SUM({rates.name})", np.asarray(rates.values), "(on Lives)")
