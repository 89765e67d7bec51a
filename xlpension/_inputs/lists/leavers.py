"""Leave out those whom a status or a date shows to have left, and query those who may have."""

import re
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats
from xlpension._inputs.cells import Marks, listing, quote, says_nothing
from xlpension._inputs.cells.dates import possible_days
from xlpension._inputs.cells.texts import Texts, cells_matching, cells_where
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.ledger import Omission
from xlpension._inputs.lists.statuses import STATUS_WORDINGS, Says, read_statuses
from xlpension._inputs.lists.wording import Fit, Wording

_OF_WHAT = "employment service fund scheme membership company account actual effective eff last"
WORDINGS = {
    "status": STATUS_WORDINGS,
    "date_left": (
        Wording(
            "date|dt|on "
            "leaving|left|leaver|termination|terminated|term|exit|separation|separated|resignation|"
            "resigned|death|died|deceased|discharge|cessation|ceased|dismissal|dismissed|retrenchment|"
            "redundancy|retired|optedout|closed|closure|churn|cancellation|cancelled|deactivation|"
            "deactivated|disconnection",
            _OF_WHAT,
        ),
        Wording("left|terminated|termination|resigned|died|deceased|dol|dod|austrittsdatum", _OF_WHAT),
        Wording("end employment|service|membership", "date dt"),
        Wording("last day|date working|employment|service"),
        # These may be of a contract, a holiday, a savings pot or a timesheet.
        Wording("end|leave|withdrawal date|dt", "contract job assignment", Fit.LOOSE),
        Wording("last day|date work|worked", "", Fit.LOOSE),
    ),
}
# The key of a heading such as "Rehire Date" or "Latest Start", but not that of "Eligible for Rehire".
REHIRED = "^(?!.*elig).*(rehire|reengage|rejoin|reinstate|reemploy|(last|latest|recent)(hire|start))"
# The key of a heading such as "Exit Interview", but not that of "Annual Leave Left".
_ABOUT_LEAVING = (
    "^(?!.*(probation|annual|sick|matern)).*(leaving|leaver|left|terminat|exit|resign|dismiss|death)"
)
# What is written for someone who has not left, such as "00/00/0000", "-" or "Still employed".
_NO_DATE = re.compile(r"[0\W]*|active|current|present|ongoing|(n/?a\W*)?still ?employed", re.IGNORECASE)
# Systems write 1900 or 1970 for a date that has not come, or never will.
_NEVER_BEFORE = date(1970, 1, 2).toordinal()
# A year that means the same, because it is after 2199 or before 1900, as in "31/12/9999" or "0001-01-01".
_IMPOSSIBLE_YEAR = re.compile(r"\b(2[2-9]|[3-9]\d)\d\d|\b1[0-8]\d\d\b|\b0001\b")
# Words in free text such as "Resigned in May" or "Left the company", but not "Not retired".
_IN_REMARKS = re.compile(
    r"(?<!not )\b(terminated|resigned|resignation|deceased|died|passed away|dismissed|retrenched|redundancy"
    r"|retired|leaver|left (the|in|on|company|service|\d+)|opted out|churned)\b",
    re.IGNORECASE,
)
# Every remark that _IN_REMARKS matches holds one of these.
_STEMS = b"terminat resign deceas died passed dismis retrench redund retired leaver left opted churn".split()
_REASON = Wording("reason termination|term|leaving|exit|separation|withdrawal", "for code description")
# The key of a heading over categories, such as "Member Type", whose cells are read as statuses are.
_HOLDS_CATEGORIES = "status|type|categor|class|action|state$"
# The key of any heading but those such as "Surname", "Email" or "Handedness", under which Left is no remark.
_MAY_HOLD_REMARKS = "^(?!.*(name|mail|hand))"
_TWO_DIGIT_YEARS_AHEAD = timedelta(40 * 365)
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
    status_columns, date_columns = _columns_about_leaving(reader, day, order)
    statuses = _read_status_columns(reader, status_columns, kept)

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


def _columns_about_leaving(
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
    for column in table.mentioning(_ABOUT_LEAVING):
        days, _ = possible_days(table.grid.column(column, reader.rows), date.today())
        if not np.isnan(days).all():
            date_columns[column] = Fit.LOOSE
    return status_columns, date_columns


def _read_status_columns(reader: ColumnReader, columns: list[int], kept: Marks) -> _Statuses:
    """What the status columns say. They are taken to say nothing of the rows that are `kept`."""
    by_column = {}
    say_left = np.zeros(len(reader.rows), bool)
    say_stays = np.zeros(len(reader.rows), bool)
    for column in columns:
        says = read_statuses(reader.table.headings[column], reader.cells_to_check(column))
        says[kept] = Says.NOTHING
        by_column[column] = says
        say_left |= says == Says.LEFT
        say_stays |= says == Says.STAYS
    return _Statuses(by_column, say_left, say_stays)


def _last_joined(reader: ColumnReader, order: str, day: date | None) -> Floats:
    """Each person's latest date of joining or rejoining, as an ordinal, or NaN if there is none."""
    table = reader.table
    columns = [match.column for match in table.matches.get("date_joined", ())] + table.mentioning(REHIRED)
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
    readings = reader.days_to_check(column, order, (day or date.today()) + _TWO_DIGIT_YEARS_AHEAD)
    # These differ where the day and the month could be either way round.
    earliest = np.minimum(*readings)
    latest = np.maximum(*readings)
    is_from_earlier_spell = last_joined > latest
    has_date = (earliest >= _NEVER_BEFORE) & ~is_from_earlier_spell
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

    means_no_date = cells_where(reader.cells_to_check(column), _means_no_date)
    is_unreadable = np.isnan(earliest) & ~means_no_date & ~is_known_leaver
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
        cure = f"Write Active or Terminated, {_OR_ALL}"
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
    category_columns = table.mentioning(_HOLDS_CATEGORIES) + group_columns
    for column in sorted({*table.mentioning(_MAY_HOLD_REMARKS), *category_columns}):
        cells = table.grid.column(column, reader.rows)
        if _REASON.matches(table.headings[column]):
            suggests_left = ~cells_where(cells, _is_empty) & (read_statuses("", cells) >= Says.UNKNOWN)
        elif column in category_columns:
            suggests_left = read_statuses("", cells) == Says.LEFT
        else:
            suggests_left = cells_matching(cells, _IN_REMARKS, _STEMS)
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
    return says_nothing(cell) or bool(_NO_DATE.fullmatch(str(cell)))


def _means_no_date(cell: object) -> bool:
    return _is_empty(cell) or bool(_IMPOSSIBLE_YEAR.search(str(cell)))
