"""Choose among the columns that could be one field, by their headings and then by what they hold."""

from datetime import date

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings
from xlpension._inputs.cells import key, quote
from xlpension._inputs.cells.dates import possible_days
from xlpension._inputs.cells.numbers import possible_numbers
from xlpension._inputs.lists.table import Match, Table
from xlpension._inputs.lists.wording import Fit

# Pay for a quarter or less, beside a year's.
_ONE_PERIOD = 3.5


def choose_column(table: Table, field: str, findings: Findings) -> None:
    """It joins the table's columns, unless two are as good and differ."""
    best, *others = table.matches[field]
    if field in table.schema.labels:
        # A label changes no result, so the plainest heading may win.
        equals = (each.column for each in table.matches[field] if each.rank == best.rank)
        table.columns[field] = min(equals, key=lambda at: key(table.headings[at]) != field)
        return
    for rival in (each for each in others if each.fit > Fit.FAINT or each.rank == best.rank):
        if (winner := _settle(table, field, best, rival, findings)) is None:
            return
        best = winner
    twin = next((other for other, at in table.columns.items() if at == best.column), None)
    if twin and {twin, field} <= set(table.chosen) and field not in table.schema.stand_ins.get(twin, ()):
        findings.problems.append(
            f"{table.grid.place(table.heading_row, best.column)}: it was chosen for both {twin} and {field}. "
            "Give each a column of its own."
        )
    table.columns[field] = best.column


def _settle(table: Table, field: str, best: Match, rival: Match, findings: Findings) -> Match | None:
    cure, is_tie = f"rename one, or choose with --column {field}=HEADING.", best.rank == rival.rank
    ours, theirs = (_figures(table, field, each.column) for each in (best, rival))
    in_both = ~np.isnan(ours + theirs)
    differs, is_fuller = (ours != theirs)[in_both].any(), np.isnan(theirs).sum() < np.isnan(ours).sum()
    if is_tie and field not in table.schema.check_columns and (differs or not in_both.any()):
        both = f"{_named(table, best)} and {_named(table, rival)}"
        table.refuse(findings, table.heading_row, f"{both} could each be {field}: {cure}")
        return None
    winner, doubt = best, ""
    if not differs:
        winner = rival if is_fuller else best
        if is_fuller and not is_tie and in_both.any():
            doubt = f"{_named(table, best)} says the same, but is not filled in for everyone"
    elif field in table.schema.summed and np.median((theirs - _ONE_PERIOD * ours)[in_both]) > 0:
        winner, doubt = (
            rival,
            f"{_named(table, best)} is so much smaller that it may be for a month or a week",
        )
    elif rival.fit >= best.fit:
        doubt = f"{_named(table, rival)} could be {field} too, and differs"
    taken = f"{quote(table.heading(winner.column))} was read as {field}"
    if doubt:
        table.query_heading(winner.column, "headings", doubt, f"{taken}.", f"To be sure, {cure}")
    else:
        passed_over = quote(table.heading((rival if winner is best else best).column))
        findings.notes.append(f"{taken}, and not {passed_over}. Otherwise {cure}")
    return winner


def _figures(table: Table, field: str, column: int) -> Floats:
    """Numbers or dates. Anything else, such as an id, gives only NaN."""
    if field == table.schema.id_field:
        return np.full(len(table.rows_beneath), np.nan)
    cells = table.grid.column(column, table.rows_beneath)
    if field in table.schema.numbers:
        return possible_numbers(cells, table.schema.numbers[field])
    return possible_days(cells, date.today(), from_1904=table.grid.dates_from_1904)[0]


def _named(table: Table, match: Match) -> str:
    return f"{table.grid.column_name(match.column)} {quote(table.headings[match.column])}"
