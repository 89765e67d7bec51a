"""Leave out those whom a status or a date shows to have left, and query those who may have."""

import re
from datetime import date, timedelta

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._inputs.cells import Marks, listing, quote, says_nothing
from xlpension._inputs.cells.dates import possible_days
from xlpension._inputs.cells.texts import Texts, cells_matching, cells_where, first_alike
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
REHIRED = "^(?!.*elig).*(rehire|reengage|rejoin|reinstate|reemploy|(last|latest|recent)(hire|start))"
_ABOUT_LEAVING = (
    "^(?!.*(probation|annual|sick|matern)).*(leaving|leaver|left|terminat|exit|resign|dismiss|death)"
)
_NO_DATE = re.compile(r"[0\W]*|active|current|present|ongoing|(n/?a\W*)?still ?employed", re.IGNORECASE)
# Systems write 1900 or 1970 for a date that has not come, or never will.
_NEVER_BEFORE = date(1970, 1, 2).toordinal()
_FAR_FUTURE = re.compile(r"\b(2[2-9]|[3-9]\d)\d\d|\b1[0-8]\d\d\b|\b0001\b")
_IN_REMARKS = re.compile(
    r"(?<!not )\b(terminated|resigned|resignation|deceased|died|passed away|dismissed|retrenched|redundancy"
    r"|retired|leaver|left (the|in|on|company|service|\d+)|opted out|churned)\b",
    re.IGNORECASE,
)
_STEMS = b"terminat resign deceas died passed dismis retrench redund retired leaver left opted churn".split()
_REASON = Wording("reason termination|term|leaving|exit|separation|withdrawal", "for code description")
_HOLDS_KINDS = "status|type|categor|class|action|state$"
_TWO_DIGIT_YEARS_AHEAD = timedelta(40 * 365)
_WIDEST_ID = 64
_A_YEAR = 366
_LONG_AGO = 25 * _A_YEAR
_OR_ALL = "or set include_leavers=yes to take every row."


def leave_out_leavers(reader: ColumnReader, day: date | None, order: str, kept: Marks | None = None) -> Marks:
    """`day` is when they must still be there. With none, a date of leaving is only a query.

    The rows `kept` stay although they have left. The result marks those that were left out.
    """
    kept = np.zeros(len(reader.rows), bool) if kept is None else kept
    if not len(reader.rows):
        return kept
    table, noun = reader.table, reader.table.schema.noun
    dated = {each.column: each.fit for each in table.matches.get("date_left", ())}
    statuses = [each.column for each in table.matches.get("status", ())]
    for column in set(statuses) & dated.keys():
        # A column headed Terminated may hold either.
        has_dates = not np.isnan(reader.days_to_check(column, order, day or date.today())[0]).all()
        (statuses.remove if has_dates else dated.pop)(column)
    for column in table.mentioning(_ABOUT_LEAVING):
        cells = table.grid.column(column, reader.rows)
        if not np.isnan(possible_days(cells, date.today())[0]).all():
            dated[column] = Fit.LOOSE
    says = {
        column: read_statuses(table.headings[column], reader.cells_to_check(column)) for column in statuses
    }
    for each in says.values():
        each[kept] = Says.NOTHING
    said = np.max([np.zeros(len(reader.rows), np.int8), *says.values()], axis=0)
    stays = np.any([np.zeros(len(said), bool), *(each == Says.STAYS for each in says.values())], axis=0)
    gone = {column: each == Says.LEFT for column, each in says.items()}
    still_here = np.zeros(len(said), bool)
    joined = _last_joined(reader, order, day) if dated else reader.nothing
    for column, fit in dated.items():
        gone[column], later = _by_date(
            reader, column, fit, day, order, joined, stays, (said == Says.LEFT) | kept
        )
        gone[column] &= ~kept
        still_here |= later
    is_gone = np.any(
        [gone[column] for column in dated] + [(said == Says.LEFT) & ~still_here & ~stays], axis=0
    )
    taken = f"Each was taken as a {noun}."
    for column, each in says.items():
        is_unknown, rewrite = (each == Says.UNKNOWN) & ~is_gone, "Write Active or Terminated"
        doubt = "the status is not understood"
        reader.query("status", is_unknown, column, doubt, taken, f"{rewrite}, {_OR_ALL}", quotes=True)
        for applies, but in (
            (still_here, "the date of leaving has not come"),
            (~still_here, "another says not"),
        ):
            doubt, applies = (
                f"the status says that the {noun} has left, but {but}",
                applies & gone[column] & ~is_gone,
            )
            reader.query("status", applies, column, doubt, taken, f"Correct either, {_OR_ALL}")
    for column, is_remarked in _remarks(reader).items():
        doubt, applies = (
            f"{quote(table.heading(column))} suggests that the {noun} has left",
            is_remarked & ~is_gone & ~still_here & ~kept,
        )
        reader.query(
            "status", applies, column, doubt, taken, f"Give them a leaver's status, {_OR_ALL}", quotes=True
        )
    _leave_out(reader, gone, is_gone)
    return np.asarray(is_gone)


def _leave_out(reader: ColumnReader, gone: dict[int, Marks], is_gone: Marks) -> None:
    table, untold = reader.table, is_gone.copy()
    for shown_by, marks in gone.items():
        if (these := marks & untold).any():
            untold &= ~these
            rows, heading = reader.rows[these], quote(table.heading(shown_by))
            table.ledger.omissions.append(Omission(f"Leavers, by {heading}", rows, shown_by))
            ids = table.grid.column(table.columns.get(table.schema.id_field, shown_by), rows[:10])
            reader.findings.leave_out(
                f"{table.grid.title}, {table.grid.name_rows(rows)}: left out as "
                f"{'a leaver' if len(rows) == 1 else f'{len(rows):,} leavers'} "
                f"({listing(list(map(quote, ids)), len(rows))}), since {heading} is "
                f"{table.values(shown_by, rows)}. To take every row, set include_leavers=yes."
            )
    if is_gone.all():
        reader.findings.problems.append(
            f"{table.grid.title}: every row is a leaver's. Check the file, or set include_leavers=yes."
        )
    if is_gone.any() and (column := table.columns.get(table.schema.id_field)) is not None:
        _query_other_rows(reader, column, is_gone)
    reader.keep(~is_gone)


def _query_other_rows(reader: ColumnReader, column: int, is_gone: Marks) -> None:
    """The leaver's row may be from an earlier spell, or the later news."""
    ids = Texts.of_cells(reader.cells_to_check(column)).stripped()
    firsts = first_alike(ids.matrix(_WIDEST_ID).view(np.uint64).T)
    is_twice = np.isin(firsts, firsts[is_gone]) & ~is_gone
    doubt, cure = "the same id is on a leaver's row too", "Delete the row that is out of date."
    reader.query("duplicates", is_twice, column, doubt, "This row was taken.", cure)


def _by_date(
    reader: ColumnReader,
    column: int,
    fit: Fit,
    day: date | None,
    order: str,
    joined: Floats,
    stays: Marks,
    has_left: Marks,
) -> tuple[Marks, Marks]:
    """Who has gone by this column, and who goes only later."""
    noun, heading = reader.table.schema.noun, quote(reader.table.heading(column))
    readings = reader.days_to_check(column, order, (day or date.today()) + _TWO_DIGIT_YEARS_AHEAD)
    early, late = np.minimum(*readings), np.maximum(*readings)
    is_dated = (early >= _NEVER_BEFORE) & ~(joined > late)
    cut = day.toordinal() if day else np.inf
    before, later = is_dated & (late < cut), is_dated & (early >= cut)
    # Active beside a date long past is more likely someone who came back. 12/31/99 may stand for never.
    gone = (
        before & (late >= cut - np.where(stays, _A_YEAR, _LONG_AGO)) & (day is not None and fit > Fit.LOOSE)
    )
    unsure, taken = is_dated & ~gone & ~later & ~has_left, f"Each was taken as a {noun}."
    if day is None:
        doubt, cure = (
            f"{heading} has a date, and there is no transfer date to compare it with",
            "Set transfer_date.",
        )
        unsure &= early < date.today().toordinal() + _A_YEAR
    else:
        doubt = f"{heading} may be before {day}, but does not show for certain that the {noun} has left"
        cure = "Give a status or a date_left, written as in 2026-03-14, " + _OR_ALL
    reader.query("status", unsure, column, doubt, taken, cure)
    doubt = f"{heading} is before {day}, but the status is not a leaver's"
    reader.query("status", gone & stays & ~has_left, column, doubt, "Each was left out.", "Correct either.")
    is_empty = cells_where(
        reader.cells_to_check(column), lambda cell: _is_empty(cell) or _FAR_FUTURE.search(str(cell))
    )
    is_unread = np.isnan(early) & ~is_empty & ~has_left
    reader.query("status", is_unread, column, f"{heading} is not a date", taken, "Enter a date, or clear it.")
    if fit > Fit.LOOSE:
        soon = later & ~has_left & (late < cut + _A_YEAR)
        reader.warn({f"{heading} is within a year after {day}, so they were taken as {noun}s": soon})
    return gone, later & (late < cut + _A_YEAR) & (fit > Fit.LOOSE)


def _last_joined(reader: ColumnReader, order: str, day: date | None) -> Floats:
    """A date of leaving before this is from an earlier spell."""
    table = reader.table
    columns = [each.column for each in table.matches.get("date_joined", ())] + table.mentioning(REHIRED)
    days = (np.minimum(*reader.days_to_check(column, order, day or date.today())) for column in columns)
    return np.asarray(np.fmax.reduce([reader.nothing, *days]))


def _remarks(reader: ColumnReader) -> dict[int, Marks]:
    """In columns that nothing else reads, and in the group."""
    table, found = reader.table, {}
    kinds = table.mentioning(_HOLDS_KINDS) + [each.column for each in table.matches.get("group", ())]
    for column in {*table.mentioning("^(?!.*(name|mail|hand))"), *kinds}:
        cells = table.grid.column(column, reader.rows)
        if _REASON.matches(table.headings[column]):
            found[column] = ~cells_where(cells, _is_empty) & (read_statuses("", cells) >= Says.UNKNOWN)
        elif column in kinds:
            found[column] = read_statuses("", cells) == Says.LEFT
        else:
            found[column] = cells_matching(cells, _IN_REMARKS, _STEMS)
    return {column: found[column] for column in sorted(found) if found[column].any()}


def _is_empty(cell: object) -> bool:
    return says_nothing(cell) or bool(_NO_DATE.fullmatch(str(cell)))
