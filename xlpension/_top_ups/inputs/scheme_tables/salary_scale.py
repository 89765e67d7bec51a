"""The Salary scale table: the level of pay at each age."""

from dataclasses import replace

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.quantity import LARGEST_AMOUNT, Quantity
from xlpension._inputs.cells.numbers import possible_numbers
from xlpension._inputs.sources import Sources
from xlpension._inputs.tables import GivenTable, figures
from xlpension._top_ups.inputs.scheme_tables.layout import AGE, AGE_HEADINGS, Layout, Table
from xlpension._top_ups.model.scheme_tables import SalaryScale

LAYOUT = Layout(
    "Salary scale",
    {"age": AGE_HEADINGS, "scale": "(salary|pay)?(scale|index)(sx)?|sx"},
    fits=lambda names: names == {"age", "scale"},
    # Pay grades have a Scale too.
    is_near=lambda names: "age" in names,
    needs="Age and Scale",
    known="Age and Scale",
    bare=("age", "scale"),
)
SCALE = Quantity("scale", "Scale", "", "number", 0, LARGEST_AMOUNT, low_allowed=False)
_UNDER_A_THOUSAND = replace(SCALE, high=999.9999)
_LARGEST_RISE = 0.25
# The ratio of pay at one age to that at the age before. An unusual one is queried, and a wilder one refused.
_LEAST_USUAL, _MOST_USUAL = 0.9, 1.5
_LEAST_POSSIBLE, _MOST_POSSIBLE = 1 / 3, 3


def own_salary_scale(given: GivenTable, sources: Sources) -> SalaryScale | None:
    """The table given, or else that on a sheet beside the members or the assumptions."""
    table = LAYOUT.find(given, sources)
    if table is None:
        return None
    ages = table.series("age", AGE)
    order = np.argsort(ages, kind="stable")
    rows = [table.rows[position] for position in order]
    for position in np.flatnonzero(np.diff(ages[order]) == 0):
        repeated = f"age {ages[order[position]]:g} is in {table.grid.row_name(rows[position])} too"
        table.fault(rows[position + 1], "age", f"{repeated}. Keep one of them.")
    if _are_rises(figures(table.cells("scale"))[order]):
        table.fault(
            rows[0],
            "scale",
            "these look like yearly rises, and a scale is the level of pay at each age. Start it at 100, "
            "and multiply each by 1 + the rise to get the next, as in 100, 102, 103.53.",
        )
        table.findings.raise_problems()
    scale = _scale(table)[order]
    table.findings.raise_problems()
    for row, step in zip(rows[1:], scale[1:] / scale[:-1], strict=True):
        message = (
            f"the scale moves by {step - 1:+.0%} in a year. Check that it is the level of pay, in one unit."
        )
        if not _LEAST_POSSIBLE <= step <= _MOST_POSSIBLE:
            table.fault(row, "scale", message)
        elif not _LEAST_USUAL <= step <= _MOST_USUAL:
            sources.findings.add_query(f"{table.place(row, 'scale')}: {message}")
    table.findings.raise_problems()
    return SalaryScale(int(ages.min()), scale, table.grid.title)


def _are_rises(by_age: Floats) -> bool:
    """Whether the figures look like yearly rises, and not like levels of pay.

    Rises are all small, as in 2%, 1.5%. Or they never go up and do not start from a base of 1 or 100, as in
    2, 1.5 or in 1.02, 1.015.
    """
    known = by_age[~np.isnan(by_age)]
    if known.any() and np.abs(known).max() <= _LARGEST_RISE:
        return True
    is_complete = known.size == by_age.size and known.size > 1
    return bool(is_complete and (np.diff(known) <= 0).all() and known[0] not in (1, 100))


def _scale(table: Table) -> Floats:
    """Text such as 1.035 is read as having decimals, since only ratios count.

    If that would put it a hundredfold from another figure, such as 990, its point may mark thousands.
    """
    small = possible_numbers(table.cells("scale"), _UNDER_A_THOUSAND)
    return small if small.max() < 100 * small.min() else table.numbers("scale", SCALE)
