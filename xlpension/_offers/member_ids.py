"""Find an offer's members by their ids, which a spreadsheet may have changed on the way."""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property

import numpy as np

from xlpension._base.arrays import Positions
from xlpension._inputs.cells import Unreadable, blanks, key, listing, quote
from xlpension._inputs.cells.texts import Texts
from xlpension._inputs.files.limits import MOST_LISTED
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._offers.offer import Offer

# The position of a row that is no member's.
NOBODY = -1
# What a spreadsheet takes for a number, in small letters: "00123", "12.10" or "12e3".
_NUMBER = re.compile(r"[+-]?[0-9]{1,40}(?:\.[0-9]{0,40})?(?:e[0-9]{1,2})?")
# How a spreadsheet shows a number that is too long for it, as in "8.00101E+12".
_CUT_SHORT = re.compile(r"[0-9](?:[.,][0-9]{1,20})?[eE]\+[0-9]{1,2}")
# The apostrophes by which our CSV keeps text from being run as a formula.
_PROTECTION = re.compile(r"(?:^|(?<=[;\t\r\n]))'")
_SIGNIFICANT_DIGITS = re.compile("[1-9][0-9]*")
# A spreadsheet holds this many digits of a number, and puts zeros in place of any more.
_DIGITS_HELD = 15
_PADDED = re.compile(f"[0-9]{{{_DIGITS_HELD}}}0{{1,25}}")
# Any shorter text is one slip away from too many ids.
_SHORTEST_WITH_A_SLIP = 3


def written_texts(reader: ColumnReader, field: str) -> list[str]:
    """The field's cells as text, with "" for a blank. Unlike `reader.texts`, this refuses none."""
    cells = reader.cells(field)
    texts = zip(Texts.of_cells(cells).stripped(), blanks(cells).tolist(), strict=True)
    return ["" if is_blank else text for text, is_blank in texts]


def could_become(member_id: str, written: str) -> bool:
    """Whether a spreadsheet could have turned the id into what is `written`, even by losing some digits."""
    bare_id = _bare(member_id)
    if _NUMBER.fullmatch(bare_id) and (_CUT_SHORT.fullmatch(written) or _PADDED.fullmatch(written)):
        shown = Decimal(written.replace(",", "."))
        digits_shown = min(len(shown.as_tuple().digits), _DIGITS_HELD)
        last_place = Decimal(10) ** (shown.adjusted() + 1 - digits_shown)
        return abs(Decimal(bare_id) - shown) < last_place
    return bare_id == _bare(written)


class MemberIds:
    """Gives a member's position among an offer's `known_ids`."""

    def __init__(self, offer: Offer) -> None:
        self._offer = offer
        self._ids = offer.known_ids
        self.position_of = {member_id: position for position, member_id in enumerate(self._ids)}

    def knows(self, written: str) -> bool:
        """Whether the text could be some member's id."""
        return written in self.position_of or _bare(written) in self._by_bare_id

    def find(self, reader: ColumnReader, ids: Sequence[str]) -> Positions:
        """The member of each of the reader's rows, whose `ids` are given. A row with NOBODY is refused."""
        members = [self.position_of.get(written, NOBODY) for written in ids]
        for position in self._may_have_lost_zeros(reader, ids):
            members[position] = NOBODY
        cells = reader.cells("member_id")
        is_changed = np.zeros(len(ids), bool)
        refused = []
        for position in [position for position, member in enumerate(members) if member == NOBODY]:
            alike = self._by_bare_id.get(_bare(ids[position]), [])
            if len(alike) == 1:
                members[position] = alike[0]
                is_changed[position] = True
            else:
                refused.append(position)
        for position in refused:
            cell = cells[position]
            fault = self._fault(ids[position], suggests=len(refused) <= MOST_LISTED)
            reader.refuse(position, "member_id", cell.reason if isinstance(cell, Unreadable) else fault)
        if is_changed.any():
            first = int(is_changed.argmax())
            warning = (
                "the id is not written as in the offer, but fits only one member. For example, "
                f"{quote(ids[first])} was taken as {quote(self._ids[members[first]])}"
            )
            reader.warn({warning: is_changed})
        return np.array(members, np.intp)

    def _fault(self, written: str, suggests: bool) -> str:
        """Why the text is no one member's id, and the cure."""
        as_text = "Format the column as text, enter the ids as the offer has them, and save it as .xlsx."
        if not written:
            return "there is no id. Enter the member's id, or delete the row."
        if _CUT_SHORT.fullmatch(written):
            return f"{quote(written)} is a long id that a spreadsheet has cut short. {as_text}"
        if alike := self._by_bare_id.get(_bare(written)):
            ids = listing([quote(self._ids[member]) for member in alike])
            return f"{quote(written)} could be more than one member's id ({ids}). {as_text}"
        near_id = self._near_id(written) if suggests else None
        suggestion = f" The nearest id is {quote(near_id)}." if near_id else ""
        return (
            f"{quote(written)} is not a member of offer {self._offer.name}.{suggestion} Correct the id or "
            "delete the row, or revise the offer to add the member."
        )

    def _may_have_lost_zeros(self, reader: ColumnReader, ids: Sequence[str]) -> list[int]:
        """The rows whose id is one member's as it stands, but may be another's that became a number.

        Those are 123 and 00123. A text file has been through no such change if any id in it has its zeros.
        """
        if len(self._by_bare_id) == len(self._ids):
            return []
        numbers = {position: text for position, text in enumerate(ids) if _NUMBER.fullmatch(text.lower())}
        if reader.table.grid.delimiter is None:
            cells = reader.cells("member_id")
            numbers = {at: text for at, text in numbers.items() if not isinstance(cells[at], str)}
        elif any(text in self.position_of and text != _bare(text) for text in numbers.values()):
            return []
        return [at for at, text in numbers.items() if len(self._by_bare_id.get(_bare(text), ())) > 1]

    def _near_id(self, written: str) -> str | None:
        """An id that differs in its punctuation, or in all but its number, or else by one slip in typing."""
        for simplified, members_by_form in ((key, self._by_key), (_number_in, self._by_number)):
            members = members_by_form.get(simplified(written), [])
            if len(members) == 1:
                return self._ids[members[0]]
        if len(key(written)) < _SHORTEST_WITH_A_SLIP:
            return None
        near = (self._by_key[slip] for slip in _slips(key(written)) if slip in self._by_key)
        return next((self._ids[members[0]] for members in near), None)

    @cached_property
    def _by_bare_id(self) -> dict[str, list[int]]:
        return positions_by(_bare, self._ids)

    @cached_property
    def _by_key(self) -> dict[str, list[int]]:
        return positions_by(key, self._ids)

    @cached_property
    def _by_number(self) -> dict[str, list[int]]:
        return positions_by(_number_in, self._ids)


def positions_by(form_of: Callable[[str], str], ids: Sequence[str]) -> dict[str, list[int]]:
    """The positions of the ids that have each form. An empty form is left out."""
    positions: dict[str, list[int]] = {}
    for position, member_id in enumerate(ids):
        positions.setdefault(form_of(member_id), []).append(position)
    positions.pop("", None)
    return positions


def _bare(member_id: str) -> str:
    """The id without what saving or typing may change: its case, a number's zeros and our apostrophes."""
    text = member_id.casefold()
    if text.isdigit():
        return text.lstrip("0") or "0"
    if not text.isalnum():
        text = "".join(filter(str.isprintable, " ".join(_PROTECTION.sub("", text).split())))
    if not _NUMBER.fullmatch(text):
        return text
    number = f"{Decimal(text):f}"
    return number.rstrip("0").removesuffix(".") if "." in number else number


def _number_in(member_id: str) -> str:
    """The id's digits without leading zeros: "EMP-007" gives "7"."""
    return "".join(_SIGNIFICANT_DIGITS.findall(member_id))


def _slips(text: str) -> Iterator[str]:
    """The text with two neighbours swapped, or with one character taken out, put in or changed."""
    splits = [(text[:at], text[at:]) for at in reversed(range(len(text) + 1))]
    yield from (start + end[1] + end[0] + end[2:] for start, end in splits if len(end) > 1)
    yield from (start + end[1:] for start, end in splits)
    for character in "0123456789abcdefghijklmnopqrstuvwxyz":
        yield from (start + character + end for start, end in splits)
        yield from (start + character + end[1:] for start, end in splits)
