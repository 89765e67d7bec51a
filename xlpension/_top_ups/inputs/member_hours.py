"""Who works part time, and what share of a full-timer's salary they are paid."""

import re
from dataclasses import replace

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._inputs.cells import Marks, key, quote, says_nothing
from xlpension._inputs.cells.numbers import possible_numbers, yes_or_no
from xlpension._inputs.cells.rules import Rule
from xlpension._inputs.cells.texts import cells_matching, cells_where, distinct_cells
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.table import Table
from xlpension._inputs.lists.wording import Wording
from xlpension._top_ups.inputs.member_headings import FTE

FULL_TIME = "full time"
_PART_TIME = re.compile(r"\bpart[\W_]?time", re.IGNORECASE)
_PT, _FT = (re.compile(rf"^\W*{letter}\W?t\W*$", re.IGNORECASE) for letter in "pf")
_PART_TIME_FLAG = Wording("parttime|parttimer|pt", "is flag ind indicator yn status")
_FULL_TIME_FLAG = Wording("fulltime|ft", "is flag ind indicator yn status")
_FULL_OR_PART = Wording("full|fulltime|ft part|parttime|pt", "or time status flag ind indicator")
_HOURS = Wording(
    "hours|hrs",
    "weekly per week contracted contractual contract normal standard std typical scheduled work working",
)
_SHORT_HOURS = 0.8
_SAMPLE = 100


def share_of_full_time(reader: ColumnReader, salary_is: str | None) -> Floats | float:
    if salary_is == "actual":
        return 1
    table, column = reader.table, reader.table.column_of("fte")
    shares, is_unread = reader.nothing, np.zeros(len(reader.rows), bool)
    if column is not None:
        different, which = distinct_cells(reader.cells_to_check(column))
        read = possible_numbers(different, replace(FTE, unit="number", high=100 * FTE.high))
        # A column may count full time as 100, or as 1.
        read /= np.where(
            read > FTE.high,
            100 if np.nanmax(read, initial=0) >= 100 or _says_percent(table, column) else np.nan,
            1,
        )
        read[[yes_or_no(each) is True or key(each) in ("fulltime", "ft") for each in different]] = 1
        shares, is_unread = (
            read[which],
            (np.isnan(read) & ~cells_where(different, says_nothing))[which],
        )
    signs = {at: marks & np.isnan(shares) & ~is_unread for at, marks in _part_timers(reader).items()}
    if salary_is != FULL_TIME:
        cure = (
            f"Set salary_is=actual if it is what they are paid, or salary_is={FULL_TIME} to multiply it by "
            "their fte."
        )
        if column is not None:
            signs = {column: (np.abs(shares - 1) > 0) | is_unread, **signs}
        asked = np.zeros(len(reader.rows), bool)
        for at, marks in signs.items():
            doubt = (
                f"by {quote(table.heading(at))} the member is not full time, and the salary may be a "
                "full-timer's"
            )
            reader.query("salary_is", marks & ~asked, at, doubt, "It was taken as actual pay.", cure)
            asked |= marks
        return 1
    fault = f"salary_is is {FULL_TIME}, so this member needs an fte, such as 0.5 or 50%."
    reader.enforce(Rule("fte", np.any([is_unread, *signs.values()], axis=0), lambda _: fault))
    if column is None:
        reader.findings.warnings.append(
            f"salary_is is {FULL_TIME}, but there is no fte column, so it has no effect."
        )
        return 1
    table.columns["fte"] = column
    reader.warn({"fte is blank, so the member was taken as full time": np.isnan(shares) & ~is_unread})
    reader.findings.notes.append(
        f"{np.count_nonzero(np.abs(shares - 1) > 0):,} of the salaries were multiplied by "
        f"{quote(table.heading(column))}."
    )
    return np.nan_to_num(shares, nan=1.0)


def _says_percent(table: Table, column: int) -> bool:
    return bool(re.search("%|per ?cent|pct", table.heading(column), re.IGNORECASE))


def _part_timers(reader: ColumnReader) -> dict[int, Marks]:
    """Those whom a column other than the fte shows to work part time."""
    table, found = reader.table, {}
    beside = [
        each.column for field in ("status", "pay_frequency", "group") for each in table.matches.get(field, ())
    ]
    for column in (*table.unused(), *beside):
        heading, cells = table.headings[column], table.grid.column(column, reader.rows)
        if _HOURS.matches(heading):
            hours = possible_numbers(cells, replace(FTE, unit="number", high=np.inf))
            found[column] = hours < _SHORT_HOURS * np.nanquantile(np.nan_to_num(hours), 0.75)
        elif any(
            flags := [each.matches(heading) for each in (_PART_TIME_FLAG, _FULL_TIME_FLAG, _FULL_OR_PART)]
        ):
            different, which = distinct_cells(cells)
            answer = True if flags[0] else False if flags[1] else "neither"
            is_part = [yes_or_no(each) == answer or key(each).startswith("p") for each in different]
            found[column] = np.array(is_part, bool)[which]
        else:
            found[column] = cells_matching(cells, _PART_TIME, (b"part",))
            # Alone, PT may be Portugal or a physiotherapist.
            if any(_FT.search(str(each)) for each in cells[:_SAMPLE]):
                found[column] |= cells_matching(cells, _PT, (b"p",))
    return {column: marks for column, marks in found.items() if marks.any()}
