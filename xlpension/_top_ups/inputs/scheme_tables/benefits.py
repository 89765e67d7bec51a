"""The Benefits table: a row for each period of service."""

import math
import re
from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from xlpension._base.errors import Findings
from xlpension._base.quantity import Choice
from xlpension._inputs.cells import Unreadable, is_blank, key, quote
from xlpension._inputs.cells.dates import SERIALS_WARNING, DateColumn, possible_days
from xlpension._inputs.cells.numbers import read_value
from xlpension._inputs.sources import Sources
from xlpension._inputs.tables import GivenTable, filled_cells
from xlpension._top_ups.inputs.scheme_tables.layout import Layout, Table
from xlpension._top_ups.model.assumptions import BY_PERIOD, DEFINITIONS
from xlpension._top_ups.model.scheme_tables import CAREER_AVERAGE, FINAL, Benefits, Period

LAYOUT = Layout(
    "Benefits",
    {
        "from": "(date|service|effective)?from|fromdate|start(date)?",
        "to": "(date|service|effective)?(to|until)|(to|until)date|end(date)?",
        "accrual_rate": "(pension)?accrual(rate)?",
        "gratuity_rate": "gratuity(rate)?|lumpsumrate",
        "salary": "salary(basis|type)?",
        "normal_retirement_age": "normal(retirement|pension)age|nra|npa",
        "pension_increase": "pensionincreases?(rate)?",
    },
    fits=lambda names: "from" in names and not names.isdisjoint(BY_PERIOD),
    is_near=lambda names: names >= {"from", "salary"} or not names.isdisjoint(BY_PERIOD),
    needs="From and at least one of Accrual rate, Gratuity rate, Normal retirement age or Pension increase",
    known="From, To, Accrual rate, Gratuity rate, Salary, Normal retirement age and Pension increase",
)
_SALARY = Choice("salary", "Salary", (FINAL, CAREER_AVERAGE))
_SALARIES = {"finalsalary": FINAL, "care": CAREER_AVERAGE, "careeraveragesalary": CAREER_AVERAGE}
# What a spreadsheet shows after making a date of a fraction: Jan-60, or 3-Aug.
_MONTH_AND_YEAR = re.compile(r"[^\W\d]{3,9}\.?[-/ ]\d{2,4}|\d\d?[-/ ][^\W\d]{3}")
# Under a heading with %, a plain number above this is more likely a percentage than a share.
_LIKELY_RATE = 0.2


def own_benefits(given: GivenTable, sources: Sources, date_order: str) -> Benefits | None:
    """The table given, or else that on a sheet beside the members or the assumptions."""
    table = LAYOUT.find(given, sources)
    if table is None:
        return None
    _keep_blank_first_period(table, sources.findings)
    starts = _starts(table, date_order, sources.findings)
    figures = {name: _figures(table, name) for name in BY_PERIOD}
    periods = []
    for position, (row, cell) in enumerate(zip(table.rows, table.cells("salary"), strict=True)):
        with table.findings.gathering():
            salary = FINAL
            if not is_blank(cell):
                salary = read_value(_SALARIES.get(key(cell), cell), _SALARY, table.place(row, "salary"))
            its_figures = {name: column[position] for name, column in figures.items()}
            periods.append(Period(starts[position], salary=salary, **its_figures))
    table.findings.raise_problems()
    places = tuple(table.grid.place(row) for row in table.rows)
    return Benefits(tuple(periods), places, f"Given for this run, in {table.grid.title}.")


def _keep_blank_first_period(table: Table, findings: Findings) -> None:
    """A first period that takes every assumption has no cell to fill, and so looks like a spacer."""
    grid = table.grid
    row = table.rows[0] - 1
    if row == table.heading or is_blank(table.cells("from")[0]) or grid.rows[row] == grid.rows[table.heading]:
        return
    # Columns from Python have no spacers, and a row that has a label is not one either.
    if grid.row_name(0) == "headings" or filled_cells(grid.rows[row]):
        table.rows.insert(0, row)
    else:
        findings.warnings.append(
            f"{grid.place(row)} is blank, so it was not read as a period. If it is one that takes every "
            "assumption, put final under Salary."
        )


def _figures(table: Table, name: str) -> list[float | None]:
    """One option's column, with None for each blank."""
    if name not in table.columns:
        return [None] * len(table.rows)
    cells = table.cells(name)
    quantity = DEFINITIONS[name]
    if name in ("accrual_rate", "gratuity_rate"):
        cells = _with_dates_refused(cells)
    numbers = table.numbers(name, quantity, cells, optional=True).tolist()
    if quantity.unit == "rate" and table.heading_has_percent(name):
        for row, cell, rate in zip(table.rows, cells, numbers, strict=True):
            if abs(rate) > _LIKELY_RATE and "%" not in str(cell):
                fault = (
                    f"{rate:g} could be {rate:g}% or {rate:.0%}. Enter {rate:g}%, or drop the heading's %."
                )
                table.fault(row, name, fault)
    return [None if math.isnan(number) else number for number in numbers]


def _with_dates_refused(cells: list[object]) -> list[object]:
    """A spreadsheet turns a typed fraction such as 1/60 into a date, which must not be read as a number."""
    days, _ = possible_days(cells, date.today())
    checked = []
    for cell, day in zip(cells, days, strict=True):
        if np.isfinite(day) or _MONTH_AND_YEAR.fullmatch(str(cell)):
            cell = Unreadable(
                f"{quote(cell)} is a date, which a spreadsheet makes of a fraction such as 1/60. "
                "Format the cell as a number, and enter the fraction as in =1/60."
            )
        checked.append(cell)
    return checked


def _starts(table: Table, date_order: str, findings: Findings) -> Sequence[date | None]:
    """Each period's first day. From and To are read as one column, so either can show the order of a date."""
    count = len(table.rows)
    cells = table.cells("from") + table.cells("to")
    places = [(row, name) for name in ("from", "to") for row in table.rows]
    latest = date.today() + timedelta(20 * 365)
    try:
        column = DateColumn(cells, date_order, latest, table.grid.dates_from_1904)
    except ValueError as fault:
        table.fault(table.heading, "from", fault)
        return [None] * count

    days: list[date | None] = [None] * len(cells)
    for position, ((row, name), cell) in enumerate(zip(places, cells, strict=True)):
        if not is_blank(cell):
            try:
                days[position] = column.read(cell)
            except ValueError as fault:
                table.fault(row, name, fault)
        elif name == "from" and position > 0:
            table.fault(
                row, name, "only the first From may be blank. Enter the date that this period starts."
            )

    heading = table.place(table.heading, "from")
    if column.has_serials and not table.grid.knows_day_zero:
        findings.warnings.append(f"{heading}: {SERIALS_WARNING}")
    ordinals = np.array([day.toordinal() if day else np.nan for day in days])
    if any(column.may_be_swapped(cells, ordinals)):
        findings.add_query(
            f"{heading}: only the dates with a day over 12 are text, so a spreadsheet may have swapped day "
            "and month in the others. They were read as they stand. Write them all as in 2012-03-01."
        )
    starts, ends = days[:count], days[count:]
    _check_order(table, starts, ends)
    return starts


def _check_order(table: Table, starts: Sequence[date | None], ends: Sequence[date | None]) -> None:
    """The periods must be in order, with no overlap and no gap."""
    for row, next_row, start, end, next_start in zip(
        table.rows, table.rows[1:], starts, ends, starts[1:], strict=False
    ):
        if start and start == next_start:
            fault = f"two periods start on {start}, so they overlap. Keep one row for each."
            table.fault(next_row, "from", fault)
        elif start and next_start and next_start < start:
            table.fault(next_row, "from", "the periods are out of order. List them from the earliest.")
        elif end and next_start and (next_start - end).days not in (0, 1):
            result = "they overlap" if end > next_start else "there is a gap"
            fault = (
                f"this period ends on {end} and the next starts on {next_start}, so {result}. End it on "
                f"{next_start - timedelta(1)}, or change the next From."
            )
            table.fault(row, "to", fault)
    if ends[-1]:
        fault = (
            "the last period must have no end, or there is a gap after it. Leave it blank. If nothing is "
            "earned later, add a period with rates of 0."
        )
        table.fault(table.rows[-1], "to", fault)
