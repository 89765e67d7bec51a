"""How much of a report is live, and how many members its working shows."""

import math
from dataclasses import replace

from xlpension._sheets.styles import AS_RUN, INPUT, Style
from xlpension._sheets.tables import TablePage
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.working.cost_lines import has_cost_lines

# With some 40 formulas for each member, a spreadsheet is slow to open past this.
MOST_WITH_FORMULAS = 20_000
_SAMPLE = 1000


def has_formulas(run: Run) -> bool:
    return len(run.roster.ids) <= MOST_WITH_FORMULAS


def sampled(run: Run, table: TablePage) -> TablePage:
    """With the members that the working and the charts show."""
    if has_formulas(run):
        return table
    rows = slice(None, None, math.ceil(len(run.roster.ids) / _SAMPLE))
    columns = [replace(each, values=each.values[rows]) for each in table.columns]
    introduction = f"{table.introduction} This is a sample of {len(columns[0].values):,} members."
    return replace(table, columns=columns, introduction=introduction)


def is_live(run: Run) -> bool:
    """Whether every top-up follows from the inputs by formulas alone."""
    return has_formulas(run) and has_cost_lines(run.sharing.comparison) and not run.assumptions.lives


def input_style(run: Run) -> Style:
    return INPUT if is_live(run) else AS_RUN
