"""Find one person on two rows. A quick print of each row finds the few that are worth comparing."""

import math
import re
from collections.abc import Hashable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats
from xlpension._inputs.cells import quote, says_nothing
from xlpension._inputs.cells.rules import Rule
from xlpension._inputs.cells.texts import PAD, Positions, Texts, mixed
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.ledger import Query
from xlpension._inputs.lists.wording import words_of

Prints = NDArray[np.uint64]
Pairs = dict[int, int]

_WIDEST_PRINTED = 64
# With or without its country's code, a phone number ends in the same nine digits.
_PHONE = re.compile(r"(?:\+|00)?\d{1,3}0?(\d{9})|0?(\d{9})")


class Duplicates:
    """Each row is asked about once, for the first reason found."""

    def __init__(self, reader: ColumnReader) -> None:
        self._reader = reader
        self._paired: set[int] = set()

    def by_id(self, ids: Texts, are_phones: bool = False, may_repeat: bool = False) -> None:
        """The very same id is refused, unless it `may_repeat`."""
        reader, schema = self._reader, self._reader.table.schema
        suspects = np.arange(len(ids)) if are_phones else _sharing(_id_prints(ids))
        texts = list(ids[suspects])
        repeats = _pairs(suspects, texts)

        def fault(at: int) -> str:
            first = reader.table.grid.row_name(reader.rows[repeats[at]])
            cure = f"Give each {schema.noun} one row and their own id."
            return f"{quote(ids[at])} repeats the id in {first}. {cure}"

        if repeats and not may_repeat:
            reader.enforce(Rule(schema.id_field, np.isin(np.arange(len(ids)), list(repeats)), fault))
        self._paired.update(repeats)
        bare = {text: _bare_id(text, are_phones) for text in set(texts)}
        alike = _pairs(suspects, map(bare.__getitem__, texts))
        self._ask(alike, schema.id_field, "the ids differ only in how they are written")

    def by_number(self, field: str) -> None:
        """One that a person has for life, such as an identity number."""
        for match in self._reader.table.matches.get(field, ()):
            numbers = Texts.of_cells(self._reader.clue(match.column))
            suspects = _sharing(_id_prints(numbers))
            pairs = _pairs(suspects, map(_identity, numbers[suspects]))
            self._ask(pairs, match.column, "the identity number is the same")

    def by_figures(
        self, about: str, doubt: str, figures: Sequence[Floats], names: Sequence[Texts] = ()
    ) -> None:
        """Rows that agree in all of these. `names` are the parts of one name, in any order."""
        letters = [np.sum([_name_prints(part) for part in names], axis=0)] if names else []
        suspects = _sharing(mixed([*(each.view(np.uint64) for each in figures), *letters]))

        def person(at: int) -> Hashable:
            name = sorted(word for part in names for word in words_of(part[at]))
            values = [float(each[at]) for each in figures]
            is_known = (name or not names) and not any(map(math.isnan, values))
            return (*name, *values) if is_known else None

        self._ask(_pairs(suspects, map(person, suspects.tolist())), about, doubt)

    def _ask(self, pairs: Pairs, about: str | int, doubt: str) -> None:
        table, rows = self._reader.table, self._reader.rows
        if new := {later: first for later, first in pairs.items() if later not in self._paired}:
            self._paired.update(new)
            query = Query(
                "duplicates",
                f"{doubt}. Is it one person twice?",
                "Both rows were taken.",
                "If it is, keep one row.",
                table.column_of(about) if isinstance(about, str) else about,
                rows[list(new)],
                partners=rows[list(new.values())],
            )
            table.ledger.queries.append(query)


def share_alike(values: Floats) -> float:
    """Of all pairs of rows, the share that have the same value."""
    counts = np.unique(values, return_counts=True)[1].astype(np.float64)
    return float((counts * (counts - 1)).sum() / max(values.size * (values.size - 1), 1))


def _pairs(suspects: Positions, people: Iterable[Hashable]) -> Pairs:
    """Each later row, and the first that is the same person. A blank is nobody."""
    firsts: dict[Hashable, int] = {}
    pairs = {at: firsts.setdefault(who, at) for at, who in zip(suspects.tolist(), people, strict=True) if who}
    return {at: first for at, first in pairs.items() if at != first}


def _sharing(prints: Prints) -> Positions:
    in_order = np.sort(prints)
    shared = np.unique(in_order[1:][in_order[1:] == in_order[:-1]])
    if not shared.size:
        return np.empty(0, np.intp)
    return np.flatnonzero(shared.take(shared.searchsorted(prints), mode="clip") == prints)


def _bare_id(text: str, is_phone: bool = False) -> tuple[str, ...]:
    if is_phone and (phone := _PHONE.fullmatch(re.sub(r"[ ()-]", "", text))):
        return (phone[1] or phone[2],)
    parts = re.findall(r"[0-9]+|[^\W0-9_]+", re.sub(r"\.0$", "", text).casefold())
    return tuple(part.lstrip("0") or "0" for part in parts) or (text,) * bool(text)


def _identity(text: str) -> str:
    """Blank for a filler such as 0000000 or Unknown."""
    bare = "".join(words_of(text)).lstrip("0")
    return "" if says_nothing(text) or len(set(bare)) < 3 or not any(map(str.isdigit, bare)) else bare


def _id_prints(ids: Texts) -> Prints:
    """The same for ids that differ only in zeros, case and punctuation, and for a few more."""
    prints = []
    for block in ids.blocks():
        codes = np.ascontiguousarray(block.matrix(_WIDEST_PRINTED).T) | np.uint8(0x20)
        counts = (codes - np.uint8(ord("1")) < 9) | (codes - np.uint8(ord("a")) < 26)
        # A zero counts between other digits, or a large fund's ids would be too much alike.
        is_zero, is_digit = codes == ord("0"), codes - np.uint8(ord("1")) < 9
        in_number, total = np.zeros(len(block), bool), np.zeros(len(block), np.uint64)
        for code, kept, zero, digit in zip(codes, counts, is_zero, is_digit, strict=True):
            in_number = digit | (in_number & ~(kept & ~digit) & (code != ord(".")))
            kept |= zero & in_number
            total *= kept * np.uint8(130) + np.uint8(1)
            total += code * kept
        prints.append(total)
    return np.concatenate(prints)


def _name_prints(names: Texts) -> Prints:
    """The same for the same letters in any order."""
    prints = []
    for block in names.blocks():
        letters = (block.matrix(_WIDEST_PRINTED) | np.uint8(0x20)) - np.uint8(ord("a"))
        prints.append(np.einsum("ij->i", _LETTER_PRINTS.take(letters)).astype(np.uint64))
    return np.concatenate(prints)


_LETTER_PRINTS = np.array([pow(31, 7 + code, 1 << 25) * (code < 26) for code in range(PAD + 1)], np.uint32)
