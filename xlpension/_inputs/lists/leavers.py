"""Leave out those whom a status or a date shows to have left, and query those who may have."""

import re
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats
from xlpension._inputs.cells import Marks, key, listing, quote, says_nothing
from xlpension._inputs.cells.dates import possible_days
from xlpension._inputs.cells.texts import Texts, cells_where, distinct_cells
from xlpension._inputs.languages import ENGLISH, in_any_language
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.free_text import cells_that_say
from xlpension._inputs.lists.ledger import Omission
from xlpension._inputs.lists.statuses import (
    STATUS_WORDINGS,
    TWO_DIGIT_YEARS_AHEAD,
    Says,
    latest_days_named,
    plain_word,
    read_statuses,
    status_readings,
    what_they_say,
)
from xlpension._inputs.lists.unclear_words import ON_THE_CODES_SHEET, query_unclear_words
from xlpension._inputs.lists.wording import Fit, Wordings, heading_pattern, heading_says, main_languages

WORDINGS = {"status": STATUS_WORDINGS, "date_left": Wordings("date_left")}
# What is written for someone who has not left, such as "00/00/0000" or "-".
_NO_DATE = re.compile(r"[0\W]*")
# Systems write 1900 or 1970 for a date that has not come, or never will.
NEVER_BEFORE = date(1970, 1, 2).toordinal()
# A year that means the same, because it is after 2199 or before 1900, as in "31/12/9999" or "0001-01-01".
_IMPOSSIBLE_YEAR = re.compile(r"\b(2[2-9]|[3-9]\d)\d\d|\b1[0-8]\d\d\b|\b0001\b")
_REASON = Wordings("reason_left")
_REMARKS = Wordings("remarks")
_WIDEST_ID = 64
_IDS_NAMED = 10
_A_YEAR = 366
_LONG_AGO = 25 * _A_YEAR
_OR_ALL = "or set include_leavers=yes to take every row."


@dataclass(frozen=True)
class _Statuses:
    """What each status column says of each row, and the rows in which any says "left" or "stays"."""

    by_column: dict[int, NDArray[np.int8]]
    say_left: Marks
    say_stays: Marks


def leave_out_leavers(reader: ColumnReader, day: date | None, order: str, kept: Marks | None = None) -> Marks:
    """Take the leavers out of the reader's rows, and give the marks of those that were taken out.

    `day` is when a person must still be there. With none, a date of leaving only raises a query. `order` is
    the order of day and month. The rows that are marked as `kept` stay even if they have left.

    A date that shows that someone has left is enough. A status is enough unless another status says that they
    stay, or their date of leaving is within the year after `day`.
    """
    if kept is None:
        kept = np.zeros(len(reader.rows), bool)
    if not len(reader.rows):
        return kept
    status_columns, date_columns = columns_about_leaving(reader, day, order)
    statuses = _read_status_columns(reader, status_columns, kept, day, order)

    left_by_column = {column: says == Says.LEFT for column, says in statuses.by_column.items()}
    is_leaver = np.zeros(len(reader.rows), bool)
    leaves_soon = np.zeros(len(reader.rows), bool)
    last_joined = _last_joined(reader, order, day) if date_columns else reader.all_nan
    for column, fit in date_columns.items():
        left_by_date, leaves_soon_by_date = _judge_dates(
            reader, column, fit, day, order, last_joined, statuses.say_stays, statuses.say_left | kept
        )
        left_by_column[column] = left_by_date & ~kept
        is_leaver |= left_by_column[column]
        leaves_soon |= leaves_soon_by_date
    is_leaver |= statuses.say_left & ~statuses.say_stays & ~leaves_soon

    _query_statuses(reader, statuses, is_leaver, leaves_soon)
    _query_remarks(reader, may_be_queried=~is_leaver & ~leaves_soon & ~kept)
    _record_leavers(reader, left_by_column, is_leaver)
    _query_ids_shared_with_leavers(reader, is_leaver)
    reader.keep(~is_leaver)
    return is_leaver


def columns_about_leaving(
    reader: ColumnReader, day: date | None, order: str
) -> tuple[list[int], dict[int, Fit]]:
    """The columns of statuses, and the columns of dates of leaving with how surely each is one."""
    table = reader.table
    status_columns = [match.column for match in table.matches.get("status", ())]
    date_columns = {match.column: match.fit for match in table.matches.get("date_left", ())}
    # A column headed Terminated may hold either, so its cells decide.
    for column in set(status_columns) & date_columns.keys():
        days, _ = reader.days_to_check(column, order, day or date.today())
        if np.isnan(days).all():
            del date_columns[column]
        else:
            status_columns.remove(column)
    for column in table.mentioning(heading_pattern("leaving")):
        days, _ = possible_days(table.grid.column(column, reader.rows), date.today())
        if not np.isnan(days).all():
            date_columns[column] = Fit.LOOSE
    return status_columns, date_columns


def _read_status_columns(
    reader: ColumnReader, columns: list[int], kept: Marks, day: date | None, order: str
) -> _Statuses:
    """What the status columns say. They are taken to say nothing of the rows that are `kept`."""
    by_column = {}
    say_left = np.zeros(len(reader.rows), bool)
    say_stays = np.zeros(len(reader.rows), bool)
    for column in columns:
        says = _read_status_column(reader, column, day, order)
        says[kept] = Says.NOTHING
        by_column[column] = says
        say_left |= says == Says.LEFT
        say_stays |= says == Says.STAYS
    return _Statuses(by_column, say_left, say_stays)


def _read_status_column(reader: ColumnReader, column: int, day: date | None, order: str) -> NDArray[np.int8]:
    table = reader.table
    different, which = distinct_cells(reader.cells_to_check(column))
    readings = status_readings(different, table.headings[column], table.headings)
    query_unclear_words(table, column, different, readings, plain_word)
    says = what_they_say(readings)
    if day is not None:
        # A status such as "Term 31/05/2028" may be for someone who has yet to leave.
        is_to_come = (says == Says.LEFT) & (latest_days_named(different, day, order) >= day.toordinal())
        if is_to_come.any():
            says[is_to_come] = Says.NOTHING
            reason = (
                f"the status says that the {table.schema.noun} leaves, but its date may not be before {day}"
            )
            cure = "Write Active or Terminated."
            reader.query("status", is_to_come[which], column, reason, _taken(reader), cure, quotes=True)
    return says[which]


def _last_joined(reader: ColumnReader, order: str, day: date | None) -> Floats:
    """Each person's latest date of joining or rejoining, as an ordinal, or NaN if there is none."""
    table = reader.table
    columns = [match.column for match in table.matches.get("date_joined", ())] + table.mentioning(
        heading_pattern("rehired")
    )
    latest = reader.all_nan
    for column in columns:
        earlier_reading = np.minimum(*reader.days_to_check(column, order, day or date.today()))
        latest = np.fmax(latest, earlier_reading)
    return latest


def _judge_dates(
    reader: ColumnReader,
    column: int,
    fit: Fit,
    day: date | None,
    order: str,
    last_joined: Floats,
    status_stays: Marks,
    is_known_leaver: Marks,
) -> tuple[Marks, Marks]:
    """Who has left by this column of dates, and who will within a year after `day`.

    Dates that leave it uncertain are queried, except for those who are known to be leavers already.
    """
    noun = reader.table.schema.noun
    heading = quote(reader.table.heading(column))
    readings = reader.days_to_check(column, order, (day or date.today()) + TWO_DIGIT_YEARS_AHEAD)
    # These differ where the day and the month could be either way round.
    earliest = np.minimum(*readings)
    latest = np.maximum(*readings)
    is_from_earlier_spell = last_joined > latest
    has_date = (earliest >= NEVER_BEFORE) & ~is_from_earlier_spell
    cut_off = day.toordinal() if day else np.inf
    leaves_later = has_date & (earliest >= cut_off)

    has_left = np.zeros(len(reader.rows), bool)
    leaves_soon = np.zeros(len(reader.rows), bool)
    # A loose heading may be about something else, so its dates can only raise queries.
    if day is not None and fit > Fit.LOOSE:
        # Active beside a date long past is more likely someone who came back. 12/31/99 may stand for never.
        is_recent = latest >= cut_off - np.where(status_stays, _A_YEAR, _LONG_AGO)
        has_left = has_date & (latest < cut_off) & is_recent
        leaves_soon = leaves_later & (latest < cut_off + _A_YEAR)

    is_uncertain = has_date & ~has_left & ~leaves_later & ~is_known_leaver
    if day is None:
        is_uncertain &= earliest < date.today().toordinal() + _A_YEAR
        reason = f"{heading} has a date, and there is no transfer date to compare it with"
        cure = "Set transfer_date."
    else:
        reason = f"{heading} may be before {day}, but does not show for certain that the {noun} has left"
        cure = f"Give a status or a date_left, written as in 2026-03-14, {_OR_ALL}"
    reader.query("status", is_uncertain, column, reason, _taken(reader), cure)

    is_contradicted = has_left & status_stays & ~is_known_leaver
    reason = f"{heading} is before {day}, but the status is not a leaver's"
    reader.query("status", is_contradicted, column, reason, "Each was left out.", "Correct either.")

    has_no_date = cells_where(reader.cells_to_check(column), means_no_date)
    is_unreadable = np.isnan(earliest) & ~has_no_date & ~is_known_leaver
    reason = f"{heading} is not a date"
    reader.query("status", is_unreadable, column, reason, _taken(reader), "Enter a date, or clear it.")

    warning = f"{heading} is within a year after {day}, so they were taken as {noun}s"
    reader.warn({warning: leaves_soon & ~is_known_leaver})
    return has_left, leaves_soon


def _query_statuses(reader: ColumnReader, statuses: _Statuses, is_leaver: Marks, leaves_soon: Marks) -> None:
    """Query those who stay in the list although a status is not understood, or says that they have left."""
    taken = _taken(reader)
    noun = reader.table.schema.noun
    for column, says in statuses.by_column.items():
        is_unknown = (says == Says.UNKNOWN) & ~is_leaver
        cure = reader.table.schema.or_by_answer("Write Active or Terminated", ON_THE_CODES_SHEET)
        cure += " To take every row, set include_leavers=yes."
        reader.query("status", is_unknown, column, "the status is not understood", taken, cure, quotes=True)

        is_overruled = (says == Says.LEFT) & ~is_leaver
        cure = f"Correct either, {_OR_ALL}"
        reason = f"the status says that the {noun} has left, but the date of leaving has not come"
        reader.query("status", is_overruled & leaves_soon, column, reason, taken, cure)
        reason = f"one status column says that the {noun} has left, but another says not"
        reader.query("status", is_overruled & ~leaves_soon, column, reason, taken, cure)


def _query_remarks(reader: ColumnReader, may_be_queried: Marks) -> None:
    """Query those of whom the group column, or a column that nothing reads, suggests that they have left."""
    table = reader.table
    group_columns = [match.column for match in table.matches.get("group", ())]
    category_columns = table.mentioning(heading_pattern("categories")) + group_columns
    remark_columns = [
        column
        for column in table.unused_about_members()
        if not heading_says("no_remarks", table.headings[column])
    ]
    for column in sorted({*remark_columns, *category_columns}):
        cells = table.grid.column(column, reader.rows)
        if _REASON.matches(table.headings[column]):
            suggests_left = ~cells_where(cells, _is_empty) & (read_statuses("", cells) >= Says.UNKNOWN)
        elif column in category_columns:
            suggests_left = read_statuses("", cells) == Says.LEFT
        else:
            # To search every column in every language would be slow, and a place's name may be such a word.
            in_use = {
                ENGLISH,
                *main_languages(table.headings),
                *_REMARKS.languages_of(table.headings[column]),
            }
            suggests_left = cells_that_say(cells, "statuses", "in_remarks", in_use)
        reader.query(
            "status",
            suggests_left & may_be_queried,
            column,
            f"{quote(table.heading(column))} suggests that the {table.schema.noun} has left",
            _taken(reader),
            f"Give them a leaver's status, {_OR_ALL}",
            quotes=True,
        )


def _record_leavers(reader: ColumnReader, left_by_column: dict[int, Marks], is_leaver: Marks) -> None:
    """Put each leaver in the ledger and in a warning, under the first column that shows them to have left."""
    table = reader.table
    is_unrecorded = is_leaver.copy()
    for column, has_left in left_by_column.items():
        rows = reader.rows[has_left & is_unrecorded]
        if not len(rows):
            continue
        is_unrecorded &= ~has_left
        heading = quote(table.heading(column))
        table.ledger.omissions.append(Omission(f"Leavers, by {heading}", rows, column))
        id_column = table.columns.get(table.schema.id_field, column)
        first_ids = [quote(cell) for cell in table.grid.column(id_column, rows[:_IDS_NAMED])]
        leavers = "a leaver" if len(rows) == 1 else f"{len(rows):,} leavers"
        reader.findings.leave_out(
            f"{table.grid.title}, {table.grid.name_rows(rows)}: left out as {leavers} "
            f"({listing(first_ids, len(rows))}), since {heading} is {table.values(column, rows)}. "
            "To take every row, set include_leavers=yes."
        )
    if is_leaver.all():
        reader.findings.problems.append(
            f"{table.grid.title}: every row is a leaver's. Check the file, or set include_leavers=yes."
        )


def _query_ids_shared_with_leavers(reader: ColumnReader, is_leaver: Marks) -> None:
    """Query a row whose id is a leaver's too. The leaver's row may be an earlier spell, or the later news."""
    column = reader.table.columns.get(reader.table.schema.id_field)
    if column is None or not is_leaver.any():
        return
    firsts = Texts.of_cells(reader.cells_to_check(column)).stripped().first_equal(_WIDEST_ID)
    reader.query(
        "duplicates",
        np.isin(firsts, firsts[is_leaver]) & ~is_leaver,
        column,
        "the same id is on a leaver's row too",
        "This row was taken.",
        "Delete the row that is out of date.",
    )


def _taken(reader: ColumnReader) -> str:
    """What a query says was assumed of those who may have left."""
    return f"Each was taken as a {reader.table.schema.noun}."


def _is_empty(cell: object) -> bool:
    if says_nothing(cell) or _NO_DATE.fullmatch(str(cell)):
        return True
    return key(cell) in in_any_language("statuses", "no_date")


def means_no_date(cell: object) -> bool:
    """Whether a cell in a column of dates of leaving is what systems write for someone who has not left."""
    return _is_empty(cell) or bool(_IMPOSSIBLE_YEAR.search(str(cell)))
