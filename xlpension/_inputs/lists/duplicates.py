"""Find one person on two rows. A quick print of each row finds the few that are worth comparing."""

import re
from collections.abc import Callable, Hashable, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats, Positions
from xlpension._inputs.cells import quote, says_nothing
from xlpension._inputs.cells.rules import Rule
from xlpension._inputs.cells.texts import PAD, Texts, distinct_cells, first_alike, mixed
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.ledger import Query
from xlpension._inputs.lists.wording import words_of

Prints = NDArray[np.uint64]

_WIDEST_PRINTED, _BITS = 64, 22
_LETTER_PRINTS = np.array(
    [pow(31, code | 0x20, 1 << 25) * (bytes([code]).isalnum() or 127 < code < PAD) for code in range(256)],
    np.uint32,
)
# With or without its country's code, a phone number ends in the same nine digits.
_PHONE = re.compile(r"(?:\+|00)?\d{1,3}0?(\d{9})|0?(\d{9})")


class Duplicates:
    """Each row is asked about once, for the first reason found."""

    def __init__(self, reader: ColumnReader) -> None:
        self._reader, self._positions = reader, np.arange(len(reader.rows))
        self._is_paired = np.zeros(len(reader.rows), bool)

    def by_id(self, ids: Texts, are_phones: bool = False, may_repeat: bool = False) -> None:
        """The very same id is refused, unless it `may_repeat`."""
        reader, schema = self._reader, self._reader.table.schema
        suspects = self._positions if are_phones else _sharing(_id_prints(ids))
        firsts = self._firsts(suspects, _numbered(ids[suspects], str))

        def fault(at: int) -> str:
            first = reader.table.grid.row_name(reader.rows[firsts[at]])
            cure = f"Give each {schema.noun} one row and their own id."
            return f"{quote(ids[at])} repeats the id in {first}. {cure}"

        self._is_paired = firsts != self._positions
        if not may_repeat:
            reader.enforce(Rule(schema.id_field, self._is_paired, fault))
        alike = self._firsts(suspects, _numbered(ids[suspects], partial(_bare_id, is_phone=are_phones)))
        self._ask(alike, schema.id_field, "the ids differ only in how they are written")

    def by_number(self, field: str) -> None:
        """One that a person has for life, such as an identity number."""
        for match in self._reader.table.matches.get(field, ()):
            numbers = Texts.of_cells(self._reader.cells_to_check(match.column))
            suspects = _sharing(_id_prints(numbers))
            firsts = self._firsts(suspects, _numbered(numbers[suspects], _identity))
            self._ask(firsts, match.column, "the identity number is the same")

    def by_figures(
        self, about: str, doubt: str, figures: Sequence[Floats], names: Sequence[Texts] = ()
    ) -> None:
        """Rows that agree in all of these. `names` are the parts of one name, in any order."""
        letters = [np.sum([_name_prints(part) for part in names], axis=0)] if names else []
        suspects = _sharing(mixed([*(each.view(np.uint64) for each in figures), *letters]))
        traits = [each[suspects] for each in figures]
        if names:
            parts = [part[suspects] for part in names]
            whole = parts[0] if len(parts) == 1 else Texts.of(map(" ".join, zip(*parts, strict=True)))
            traits.append(_numbered(whole, lambda name: tuple(sorted(words_of(name)))))
        self._ask(self._firsts(suspects, *traits), about, doubt)

    def _firsts(self, suspects: Positions, *traits: Floats) -> Positions:
        """For each row, the first with the same traits. NaN is like nothing."""
        firsts, is_known = self._positions.copy(), ~np.isnan(traits).any(axis=0)
        known = suspects[is_known]
        firsts[known] = known[first_alike(np.array(traits).view(np.uint64)[:, is_known])]
        return firsts

    def _ask(self, firsts: Positions, about: str | int, doubt: str) -> None:
        table, rows = self._reader.table, self._reader.rows
        if (is_new := (firsts != self._positions) & ~self._is_paired).any():
            self._is_paired = self._is_paired | is_new
            query = Query(
                "duplicates",
                f"{doubt}. Is it one person twice?",
                "Both rows were taken.",
                "Keep one row for each person.",
                table.column_of(about) if isinstance(about, str) else about,
                rows[is_new],
                partners=rows[firsts[is_new]],
            )
            table.ledger.queries.append(query)


def share_alike(values: Floats) -> float:
    """Of all pairs of rows, the share that have the same value."""
    counts = np.unique(values, return_counts=True)[1].astype(np.float64)
    return float((counts * (counts - 1)).sum() / max(values.size * (values.size - 1), 1))


def _numbered(texts: Texts, meaning: Callable[[str], Hashable]) -> Floats:
    """The same number for texts that mean the same, and NaN for those that mean nothing."""
    different, which = distinct_cells(texts)
    numbers: dict[Hashable, int] = {}
    meanings = (meaning(str(text)) for text in different)
    return np.array(
        [numbers.setdefault(each, len(numbers)) if each else np.nan for each in meanings], np.float64
    )[which]


def _sharing(prints: Prints) -> Positions:
    in_order = np.sort(prints)
    shared = in_order[1:][in_order[1:] == in_order[:-1]]
    # Only their top bits are compared, which lets a few more through.
    is_shared = np.zeros(1 << _BITS, bool)
    is_shared[mixed([shared]) >> np.uint64(64 - _BITS)] = True
    return np.flatnonzero(is_shared[mixed([prints]) >> np.uint64(64 - _BITS)])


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
    """The same for the same letters and digits in any order."""
    prints = (_LETTER_PRINTS.take(block.matrix(_WIDEST_PRINTED)) for block in names.blocks())
    return np.concatenate([np.einsum("ij->i", each) for each in prints]).astype(np.uint64)
