"""Tell the columns of an Assumptions sheet that hold the user's scenarios from those that hold notes."""

import re
from collections.abc import Mapping, Sequence

from xlpension._base.errors import Findings
from xlpension._inputs.cells import Grid, Unreadable, is_blank, key, quote
from xlpension._inputs.settings.models import CHOICES

# The key of a heading over something other than values, such as "Notes", "Units" or "Maximum".
_DESCRIPTIVE = re.compile(
    "(symbol|meaning|description|label|check|unit|note|comment|remark|source|origin|reference|ref|date|year"
    "|default|min|minimum|max|maximum|range|no|number|row)s?"
)
# A number as text, loosely: "9.5%", "R 1 000", "USD 500" or "1/55".
_FIGURE = re.compile(r"\W*[A-Z]{0,3}\W*\d[\d\W]*")
_LONGEST_NAME = 40


def scenario_columns(
    grid: Grid,
    heading_row: int,
    assumption_by_row: Mapping[int, str],
    other_columns: Sequence[int],
    findings: Findings,
) -> dict[int, str]:
    """Each scenario's name, by its column.

    A scenario is a headed column in which at least half of the filled cells are values. `other_columns` are
    known to be something else. `heading_row` is negative if there are no headings.
    """
    scenarios: dict[int, str] = {}
    width = max((len(grid.rows[row]) for row in assumption_by_row), default=0)
    for column in range(width):
        heading = grid.cell(heading_row, column) if heading_row >= 0 else None
        if column in other_columns or _DESCRIPTIVE.fullmatch(key(heading)):
            continue
        cells = [(name, grid.cell(row, column)) for row, name in assumption_by_row.items()]
        are_values = [_is_value(name, cell) for name, cell in cells if not is_blank(cell)]
        if not are_values:
            continue
        holds_values = sum(are_values) >= len(are_values) / 2
        place = f"{grid.title}, {grid.column_name(column)}"
        scenario = _scenario_name(heading)
        if is_blank(heading):
            if holds_values and column > max(other_columns):
                findings.warnings.append(
                    f"{place} was not read. For a scenario, head the columns Name, Value and its name."
                )
        elif not holds_values:
            findings.warnings.append(
                f"{place}: {quote(heading)} holds words, so it was not read as a scenario. "
                "Give it numbers, or head it Notes."
            )
        elif key(scenario) in map(key, scenarios.values()):
            findings.problems.append(f"{place}: two scenarios are named {quote(scenario)}. Rename one.")
        else:
            scenarios[column] = scenario
    return scenarios


def _is_value(assumption: str, cell: object) -> bool:
    """Whether the cell looks like a value of this assumption, and not like a note on it."""
    if (assumption, key(cell)) in CHOICES:
        return True
    if assumption == "basis":
        return len(str(cell).split()) == 1
    return isinstance(cell, int | float | Unreadable) or bool(_FIGURE.fullmatch(str(cell)))


def _scenario_name(heading: object) -> str:
    """The heading on one line, with only characters that print, and cut short if it is long."""
    one_line = " ".join(str(heading).split())
    return "".join(filter(str.isprintable, one_line))[:_LONGEST_NAME]
