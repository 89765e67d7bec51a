"""Set each election against the rest of its row: a status, a date of leaving, a name and an offer's name."""

from collections.abc import Collection
from datetime import date, timedelta
from functools import partial

import numpy as np

from xlpension._base.arrays import Positions
from xlpension._inputs.cells import Marks, blanks, listing, quote
from xlpension._inputs.cells.dates import AS_SHOWN
from xlpension._inputs.cells.texts import cells_where, distinct_cells
from xlpension._inputs.keys import plain_words
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.free_text import cells_that_say
from xlpension._inputs.lists.leavers import NEVER_BEFORE, columns_about_leaving, means_no_date
from xlpension._inputs.lists.statuses import TWO_DIGIT_YEARS_AHEAD, Says, read_statuses, says_deferred
from xlpension._inputs.lists.wording import Fit, heading_says
from xlpension._offers.elections.answers import AnswerColumn, Answers
from xlpension._offers.elections.words import words_only
from xlpension._offers.member_ids import NOBODY, written_texts
from xlpension._offers.offer import ACCEPT, DECLINE, LEFT, NO_REPLY, Offer
from xlpension._offers.offer_names import NAME, is_of_the_same_offer

# A date of leaving that is further than this after the transfer may well be after the payment too.
_SOON = timedelta(366)


def with_leavers(reader: ColumnReader, answers: Answers, offer: Offer, taken: Collection[int]) -> Answers:
    """The answers, with LEFT for each blank whose row shows a leaver. Such a row that accepts is refused.

    `taken` are the columns that hold the elections.
    """
    table = reader.table
    for column, (has_left, may_have_left) in _signs_of_leaving(reader, offer, taken).items():
        heading = quote(table.heading(column))
        for position in np.flatnonzero(has_left & (answers == ACCEPT)).tolist():
            cell = table.grid.cell(int(reader.rows[position]), column)
            fault = (
                f"the member accepts, but {heading} is {quote(cell)}, which shows that they have left. "
                "Change the election to left or, if they are still to be paid, clear that cell."
            )
            reader.refuse(position, "", fault)
        is_taken_as_left = has_left & (answers == NO_REPLY)
        answers = np.where(is_taken_as_left, LEFT, answers)
        taken_as_left = f"there is no election, and {heading} shows a leaver, so it was taken as left"
        reader.warn({taken_as_left: is_taken_as_left})
        _warn_of_leaving(reader, column, may_have_left, answers)
    return answers


def _signs_of_leaving(
    reader: ColumnReader, offer: Offer, taken: Collection[int]
) -> dict[int, tuple[Marks, Marks]]:
    """By column, the rows that it shows to have left, and those of which it leaves that uncertain."""
    day = offer.terms.transfer_date or date.today()
    status_columns, date_columns = columns_about_leaving(reader, day, AS_SHOWN)
    signs = {}
    # A deferred member left long ago, and has an offer all the same.
    is_deferred = np.zeros(len(reader.rows), bool)
    for column in set(status_columns).difference(taken):
        cells = reader.cells_to_check(column)
        says = read_statuses(reader.table.headings[column], cells)
        says_so = cells_where(cells, partial(says_deferred, has_pensions=True))
        signs[column] = (says == Says.LEFT) & ~says_so, (says == Says.UNKNOWN) & ~says_so
        is_deferred |= says_so
    for column, fit in date_columns.items():
        earliest = np.minimum(*reader.days_to_check(column, AS_SHOWN, day + TWO_DIGIT_YEARS_AHEAD))
        says_nothing = cells_where(reader.cells_to_check(column), means_no_date) | (earliest < NEVER_BEFORE)
        is_filled = ~says_nothing & ~is_deferred
        has_left = is_filled & (earliest < (day + _SOON).toordinal()) & (fit > Fit.LOOSE)
        signs[column] = has_left, is_filled & ~has_left
    return signs


def _warn_of_leaving(reader: ColumnReader, column: int, may_have_left: Marks, answers: Answers) -> None:
    in_doubt = may_have_left & ((answers == ACCEPT) | (answers == NO_REPLY))
    if in_doubt.any():
        table = reader.table
        warning = (
            f"{quote(table.heading(column))} has {table.values(column, reader.rows[in_doubt])}, "
            "which may mean that the member has left. If so, change the election to left"
        )
        reader.warn({warning: in_doubt})


def review_unused(reader: ColumnReader, answers: Answers, taken: Collection[int]) -> None:
    """Note the columns that were not used. Warn of a leaver or an election that one of them seems to hold."""
    table = reader.table
    grid = table.grid
    read = {*taken, *table.checked, *(table.column_of(field) for field in ("member_id", "name", "offer"))}
    unused = []
    for column, heading in enumerate(table.headings):
        cells = grid.column(column, reader.rows)
        if column in read or blanks(cells).all():
            continue
        if column != table.column_of("note"):
            unused.append(quote(table.heading(column)))
        if not heading_says("another", heading) and not heading_says("no_remarks", heading):
            _warn_of_leaving(reader, column, cells_that_say(cells, "statuses", "in_remarks"), answers)
            _warn_of_stray_answers(reader, column, answers)
    if unused:
        reader.findings.notes.append(f"{grid.title}: these columns were not used: {listing(unused)}.")


def _warn_of_stray_answers(reader: ColumnReader, column: int, answers: Answers) -> None:
    """An election may have been typed into the next column."""
    table = reader.table
    unanswered = ColumnReader(table, reader.findings, reader.rows[answers == NO_REPLY])
    stray = AnswerColumn.read(unanswered, column, words_only(table.heading(column))).answers
    warning = (
        f"there is no election, but {quote(table.heading(column))} seems to hold one, which was not taken. "
        "If it is the member's election, move it to that column"
    )
    unanswered.warn({warning: (stray == ACCEPT) | (stray == DECLINE)})


def refuse_other_offers(reader: ColumnReader, offer: Offer) -> None:
    """Refuse a row that names an unrelated offer. A column so headed may hold amounts, which are no names."""
    if "offer" not in reader.table.columns:
        return
    different, which = distinct_cells(reader.cells("offer"))
    names = [found[0] if (found := NAME.search(str(cell))) else "" for cell in different]
    is_unrelated = np.array([bool(name) and not is_of_the_same_offer(name, offer) for name in names], bool)
    for position in np.flatnonzero(is_unrelated[which]).tolist():
        fault = (
            f"this is a reply to offer {quote(names[which[position]])}, and not to {offer.name}. Give the "
            "elections of this offer, or settle the other."
        )
        reader.refuse(position, "", fault)


def warn_of_other_names(reader: ColumnReader, members: Positions, offer: Offer) -> None:
    """Warn of a name that has no word of the member's. Sorting only some of the columns leaves such rows."""
    if "name" not in reader.table.columns:
        return
    own_names = [*offer.amounts.names, *offer.withdrawn.values()]
    names = written_texts(reader, "name")
    differs = [
        member != NOBODY and _are_different_names(name, own_names[member])
        for name, member in zip(names, members.tolist(), strict=True)
    ]
    warning = (
        "the name is not the one that the offer has for that id. Check that the election is that member's"
    )
    reader.warn({warning: np.array(differs, bool)})


def _are_different_names(name: str, other: str) -> bool:
    if name == other or not name or not other:
        return False
    return set(plain_words(name)).isdisjoint(plain_words(other))
