"""Accrued pensions, and deferred members, who have left but keep one, and so are valued."""

import re

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._inputs.cells import Marks, key
from xlpension._inputs.cells.numbers import is_nil
from xlpension._inputs.cells.rules import Rule
from xlpension._inputs.cells.texts import cells_where
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.leavers import leave_out_leavers
from xlpension._inputs.lists.wording import Fit
from xlpension._top_ups.model.anniversaries import years_until
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.benefit import qualifies
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.conversion import past_career
from xlpension._top_ups.model.members import ACCRUED_PENSION, Members, anyone_has

_DEFERRED = "deferred"
# Only a file with accrued pensions is taken to mean the same by these.
_ALSO_DEFERRED = "preserved|paidup|(terminated|deferred)vested|vested(terminated|deferred)"
_NO_LONGER = re.compile("deceased|dead|death|died|^dod$|retired|retiree|^pensioner|transfer(red)?out|refund")


def keep_members(reader: ColumnReader, assumptions: Assumptions, include_leavers: bool) -> Marks:
    """Leave out the leavers, and mark the deferred among the rows that remain."""
    has_pensions = ACCRUED_PENSION.name in reader.table.columns
    if include_leavers and not has_pensions:
        return np.zeros(len(reader.rows), bool)
    is_deferred = _marked(reader, f"{_DEFERRED}|{_ALSO_DEFERRED}" if has_pensions else _DEFERRED)
    if include_leavers:
        return is_deferred
    is_deferred &= ~_no_longer(reader) if is_deferred.any() else True
    return is_deferred[
        ~leave_out_leavers(reader, assumptions.transfer_day, assumptions.date_order, is_deferred)
    ]


def _marked(reader: ColumnReader, words: str) -> Marks:
    status = re.compile(f"({words})(member|pensioner|pension|benefit)?")
    marks = np.zeros(len(reader.rows), bool)
    for match in reader.table.matches.get("status", ()):
        if (
            these := cells_where(
                reader.cells_to_check(match.column), lambda cell: status.fullmatch(key(cell))
            )
        ).any():
            # It now gives a figure, and is no longer just a check.
            reader.table.columns.setdefault("status", match.column)
            marks |= these
    return marks


def _no_longer(reader: ColumnReader) -> Marks:
    """Those whom another column shows to have died, or to have taken their benefit."""
    table, marks = reader.table, np.zeros(len(reader.rows), bool)
    for match in (*table.matches.get("status", ()), *table.matches.get("date_left", ())):
        is_about_it = bool(_NO_LONGER.search(key(table.heading(match.column))))
        cells = reader.cells_to_check(match.column)
        marks |= ~cells_where(cells, is_nil) if is_about_it else cells_where(cells, _says_no_longer)
    return marks


def _says_no_longer(cell: object) -> bool:
    return bool(_NO_LONGER.search(key(cell)))


def read_accrued(reader: ColumnReader, is_deferred: Marks) -> Floats:
    table, field = reader.table, ACCRUED_PENSION.name
    accrued = reader.numbers(field)
    if not is_deferred.any():
        return accrued
    has_none = is_deferred & ~(accrued > 0) & ~np.isin(reader.rows, list(table.ledger.refused))
    where = "Enter" if field in table.columns else f"Add a column headed {field}, and enter"
    fault = (
        f"a deferred member needs a pension. {where} their yearly pension at the transfer. To leave them "
        "out, change their status to Left."
    )
    reader.enforce(Rule(field if field in table.columns else "status", has_none, lambda _: fault))
    return accrued


def read_leaving(reader: ColumnReader, is_deferred: Marks, assumptions: Assumptions) -> Floats:
    """When each deferred member's service ended: on their date of leaving, or else at the transfer."""
    if not is_deferred.any():
        return reader.nothing
    table, transfer, left = reader.table, assumptions.transfer_day, np.zeros(len(reader.rows))
    column = next((each.column for each in table.matches.get("date_left", ()) if each.fit > Fit.LOOSE), None)
    has_date = (
        np.zeros_like(is_deferred) if column is None else ~cells_where(reader.cells_to_check(column), is_nil)
    )
    doubt, cure = "the date of leaving cannot be placed", "Give a date_joined column, and a transfer_date."
    if transfer and column is not None and "date_joined" in table.columns:
        days, joined = (
            reader.days_to_check(each, assumptions.date_order, transfer)[0]
            for each in (column, table.columns["date_joined"])
        )
        is_sound = (days > joined) & (days <= transfer.toordinal())
        left = -years_until(np.where(is_sound, days, np.nan), transfer)[1]
        doubt, cure = "it is not a date between joining and the transfer", "Correct it, or clear it."
        is_unused, table.columns["date_left"] = has_date & ~is_sound, column
    else:
        is_unused = has_date
    counted = "was counted to the transfer"
    reader.query(
        "dates", is_deferred & is_unused, column, doubt, f"The deferred member's service {counted}.", cure
    )
    if len(assumptions.periods) > 1 or assumptions.has_gratuity or not assumptions.has_tax_tables:
        reader.warn({f"deferred with no date of leaving, so service {counted}": is_deferred & ~has_date})
    return np.where(is_deferred, np.nan_to_num(left), np.nan)


def doubt_accrued(reader: ColumnReader, members: Members, assumptions: Assumptions) -> None:
    """Where an accrued pension, or a deferred member's lack of a salary, takes away more than was meant."""
    if not anyone_has(accrued := members.accrued_pension):
        return
    career, field, is_active = Career.of(members, assumptions), ACCRUED_PENSION.name, np.isnan(members.left)
    for applies, doubt, cure in (
        (accrued > members.salary, "the accrued pension is more than the salary", ""),
        (
            (accrued == 0) & (career.starts <= -1),
            "the accrued pension is 0, after a year's service or more",
            "For the formula's pension, clear the cell.",
        ),
    ):
        reader.query("amounts", is_active & applies, field, doubt, "It was read as it stands.", cure)
    shortest = career if assumptions.takes_transfer_values else past_career(career)
    reader.query(
        "short_service",
        (accrued > 0) & (qualifies(shortest) == 0),
        field,
        "the member has an accrued pension, but less service than qualifying_years",
        "Where service falls short, that pension was not counted.",
        "If it is theirs to keep, give the date from which it was earned.",
    )
    doubts = {}
    if assumptions.has_final_salary:
        doubt = (
            "the accrued pension is revalued, and does not follow final salary. To keep that link, clear it"
        )
        doubts[doubt] = (accrued > 0) & (career.leaves > 0)
    if assumptions.has_gratuity:
        doubts["deferred with no salary, so no gratuity was valued"] = members.salary == 0
    reader.warn(doubts)
