"""Write an offer's workbook. Every list has its headings in the first row, so that it sorts as it is."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import islice
from typing import BinaryIO

from openpyxl.utils import get_column_letter

from xlpension._base.offer_files import SEAL, TITLE_OF_AN_OFFER
from xlpension._base.plurals import counted
from xlpension._base.progress import advance
from xlpension._base.text_direction import Verbatim
from xlpension._offers.layout import ELECTIONS, PAYMENT, START, sheets_of
from xlpension._offers.offer import ACCEPT, DECLINE, LEFT, MOVE, Change, Offer, Terms
from xlpension._offers.payment_terms import NAME, PAYMENT_TERMS, VALUE
from xlpension._offers.seal import seal_rows
from xlpension._offers.stored_sheet import Stored, StoredSheet
from xlpension._pdf.figures import in_words
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Sheet, write_book
from xlpension._sheets.sheet_data import DAY_ZERO
from xlpension._sheets.styles import BODY, BODY_WRAPPED, HEADING, Style

_ROWS_A_STEP = 1000
_ROWS_MEASURED = 1000
_WIDEST_COLUMN = 56
_TEXT = replace(BODY, number_format="@")
_ABOUT_ELECTIONS = f"Fill in each member's reply: {ACCEPT}, {DECLINE}, or {LEFT} for a leaver or a death."
_ABOUT_PAYMENT = "The day of payment and its terms, for the ribbon's Settle button."
_STEPS = (
    "1. Send each member their statement and option form.",
    f"2. Record the replies on the sheet {ELECTIONS}, and save this workbook. Delete nobody's row.",
    "3. If a member's data proves wrong, correct the member file and revise this offer. Nobody else's amount "
    "will move.",
    "4. Settle the offer, which writes the payment file. Keep that file, and give it to every later "
    "settlement, so that nobody is paid twice.",
)
_NO_SIGNATURE = (
    "You may sort, filter and save this workbook. If an amount is changed, or a row is added or removed, "
    "xlpension names the change and refuses to pay. That catches accidents. It is not a signature, and does "
    "not prove who made the offer, or stop someone who sets out to forge one."
)


def write_offer(offer: Offer, elections: Mapping[str, str], stream: BinaryIO) -> None:
    """`elections` are the replies so far, by id."""
    write_book(TITLE_OF_AN_OFFER + offer.name, partial(_fill, offer, elections), stream, is_report=True)


def _fill(offer: Offer, elections: Mapping[str, str], book: Book) -> None:
    sheets = sheets_of(offer)
    amounts, *others = sheets
    replies = _elections_sheet(offer, elections)
    all_rows = sum(len(sheet.keys) for sheet in (*sheets, replies))
    contents = {amounts.name: amounts.about, ELECTIONS: _ABOUT_ELECTIONS, PAYMENT: _ABOUT_PAYMENT}
    _add_start(book, offer, contents | {sheet.name: sheet.about for sheet in others})
    _add_list(book, amounts, all_rows)
    to_fill_in = _add_list(book, replies, all_rows, {"election": styles.TEXT_INPUT})
    election_column = list(replies.columns).index("election") + 1
    to_fill_in.drop_down(
        (ACCEPT, DECLINE, LEFT), election_column, 2, offer.member_count + 1, takes_others=True
    )
    _add_payment(book)
    for sheet in others:
        _add_list(book, sheet, all_rows)
    with book.for_the_screen():
        _add_seal(book, sheets)


def _add_start(book: Book, offer: Offer, contents: Mapping[str, str]) -> None:
    sheet = book.add_page(START, [16, 76])
    sheet.add(Cell(f"Offer {offer.name}", styles.TITLE))
    employer = f" for {offer.terms.employer}" if offer.terms.employer else ""
    sheet.paragraph(f"Made on {in_words(date.today())}{employer}. It holds every member's pay.", styles.NOTE)
    sheet.paragraph(_headline(offer), styles.DECISION)
    if offer.revision:
        sheet.paragraph(_on_the_revision(offer), styles.NOTICE)
    sheet.section("What to do")
    for step in _STEPS:
        sheet.paragraph(step)
    sheet.section("The amounts are fixed")
    sheet.paragraph(_NO_SIGNATURE)
    sheet.section("The sheets")
    for name, about in contents.items():
        sheet.add(Cell(name, styles.STRONG), Cell(about, BODY_WRAPPED))
    sheet.add(
        Cell(SEAL, styles.STRONG),
        Cell("A packed copy of the sheets that may not change, members' pay included.", BODY_WRAPPED),
    )


def _headline(offer: Offer) -> str:
    terms = offer.terms
    valued = f", as at {in_words(terms.transfer_date)}" if terms.transfer_date else ""
    replies = (
        f"Replies are due by {in_words(terms.reply_by)}." if terms.reply_by else "No date for replies is set."
    )
    outcome = "accepted" if terms.no_reply == MOVE else "declined"
    return (
        f"The top-ups offered to {counted(offer.member_count)} come to {terms.money(offer.total)}{valued}. "
        f"{replies} The option forms say that a member who does not reply counts as having {outcome}."
    )


def _on_the_revision(offer: Offer) -> str:
    changes = counted(len(offer.latest_changes), "change")
    total_before = offer.terms.money(offer.total - offer.effect_of_revision)
    return (
        f"This is revision {offer.revision}, and replaces {offer.earlier_names[-1]}, whose total was "
        f"{total_before}. It makes {changes}. Record replies here from now on, and settle only this workbook."
    )


def _elections_sheet(offer: Offer, elections: Mapping[str, str]) -> StoredSheet:
    ids = offer.amounts.ids
    notes = {
        member_id: " ".join(_notes_on(change, offer.terms))
        for member_id, change in offer.changes_since_replies.items()
    }
    columns = {
        "member_id": ids,
        "name": offer.amounts.names,
        "election": [elections.get(member_id) for member_id in ids],
        "note": [notes.get(member_id) for member_id in ids],
    }
    return StoredSheet(ELECTIONS, columns)


def _notes_on(change: Change, terms: Terms) -> Iterator[str]:
    if change.moves_top_up:
        yield f"The amount has changed since the reply, when it was {terms.money(change.before)}."
    if change.moves_transfer_value:
        before = terms.money(change.transfer_value_before)
        yield f"The transfer value has changed since the reply, when it was {before}."


def _add_payment(book: Book) -> None:
    sheet = book.add_page(PAYMENT, [20, 12, 18, 42])
    sheet.add(Cell(PAYMENT, styles.TITLE))
    sheet.paragraph(
        "Fill in the yellow cells, and press Settle on the ribbon. The settle command reads them too, unless "
        "its own flags say otherwise.",
        styles.NOTE,
    )
    sheet.headings("Term", Cell(NAME, HEADING), VALUE, Cell("Meaning", HEADING))
    for name, term in PAYMENT_TERMS.items():
        to_fill_in = Cell(None, styles.INPUT.number(styles.format_of(term)))
        row = sheet.add(Cell(term.label), Cell(name), to_fill_in, Cell(term.help, BODY_WRAPPED))
        sheet.validate(term, 3, row)


def _add_seal(book: Book, sheets: Sequence[StoredSheet]) -> None:
    sheet = book.add_sheet(SEAL, [24, 60])
    for label, content in seal_rows(sheets):
        sheet.add(Cell(label), Cell(content))


def _add_list(
    book: Book, stored: StoredSheet, all_rows: int, text_styles: Mapping[str, Style] | None = None
) -> Sheet:
    """`all_rows` counts the rows of all the lists, for the progress bar."""
    columns = [
        _ColumnLook(heading, values, stored.formats.get(heading), (text_styles or {}).get(heading))
        for heading, values in stored.columns.items()
    ]
    sheet = book.add_sheet(stored.name, [column.width for column in columns])
    sheet.add(*(column.heading for column in columns))
    sheet.freeze(1, 1)
    for number, values in enumerate(zip(*stored.columns.values(), strict=True), 1):
        cells = map(_ColumnLook.cell, columns, values)
        if row_format := stored.row_formats.get(values[0]):
            name, value, *others = cells
            sheet.add(name, replace(value, style=BODY.number(row_format)), *others)
        else:
            sheet.add(*cells)
        if number % _ROWS_A_STEP == 0:
            advance(_ROWS_A_STEP / all_rows)
    if stored.keys:
        sheet.worksheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(stored.keys) + 1}"
    return sheet


class _ColumnLook:
    """A column's width and styles, which follow from its first values. It may mix text, numbers and dates."""

    def __init__(
        self, heading: str, values: Sequence[Stored], number_format: str | None, text_style: Style | None
    ) -> None:
        first_values = list(islice((value for value in values if value not in (None, "")), _ROWS_MEASURED))
        has_figures = any(not isinstance(value, str) for value in first_values)
        self._has_only_dates = all(isinstance(value, date) for value in first_values)
        longest = max((len(_roughly_as_shown(value, number_format)) for value in first_values), default=8)
        # A heading needs room for its filter's button too.
        self.width = min(max(longest + 2, len(heading) + 4), _WIDEST_COLUMN)
        self.heading = Cell(heading, HEADING.right() if has_figures else HEADING)
        text = BODY_WRAPPED if longest + 2 > _WIDEST_COLUMN else _TEXT
        self._text_style = text_style or (text.right() if has_figures else text)
        self._number_style = BODY.number(number_format or "General")

    def cell(self, value: Stored) -> Cell:
        if value is None:
            return Cell(None, self._text_style)
        if isinstance(value, str):
            return Cell(Verbatim(value), self._text_style)
        if isinstance(value, date) and self._has_only_dates:
            return Cell(value.toordinal() - DAY_ZERO, BODY.number(styles.DATE))
        if isinstance(value, date):
            # A number that was moved into a date's cell would be read as a time of day.
            return Cell(value.isoformat(), self._text_style)
        return Cell(value, self._number_style)


def _roughly_as_shown(value: Stored, number_format: str | None) -> str:
    """A number is given room to be a hundred times as large, since only the first few are measured."""
    if isinstance(value, int | float):
        return f"{value * 100:,.{10 if '%' in number_format else 2}f}" if number_format else f"{value:.11g}"
    return str(value)
