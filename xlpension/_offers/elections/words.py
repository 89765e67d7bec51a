"""What a cell says of a member's choice. Only words that can mean nothing else make an election."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from xlpension._inputs.cells import Unreadable, is_blank, quote
from xlpension._inputs.cells.numbers import yes_or_no
from xlpension._inputs.keys import plain_words
from xlpension._inputs.languages import ENGLISH, in_any_language, languages
from xlpension._inputs.lists.wording import Wordings
from xlpension._offers.offer import ACCEPT, DECLINE, LEFT, NO_REPLY

ELECTION_WORDINGS = Wordings("election", "election_either", "election_accepted", "election_declined")
_NAMES_BOTH_CHOICES = Wordings("election_either")
_ASKS_IF_ACCEPTED = Wordings("election_accepted")
_ASKS_IF_DECLINED = Wordings("election_declined")
_LISTS = {"accept": ACCEPT, "decline": DECLINE, "left": LEFT, "no_reply": NO_REPLY}
# What stands between two ways of saying the same, as in "Yes - accept" or "Left (resigned)".
_BETWEEN_PARTS = re.compile(r"[,;:/()\n]|\s[-\u2013\u2014]|[-\u2013\u2014]\s|[.!](?:\s|$)")
# Words alone. Any other sign, such as a question mark or a tick, may change what they mean.
_WORDS = re.compile(r"[\w\s'\u2019\u0300-\u036f\u200b\ufeff-]+")
_DASHES = "-\u2013\u2014 "
_LONGEST_ANSWER = 60
_CURE = "Write accept, decline or left, or leave it blank if there is no reply."


@dataclass(frozen=True)
class Question:
    """What a column's heading asks, which settles what a yes and a no mean under it. None is unclear.

    A heading `is_yes_or_no` if it asks about one choice, as Accepted does, so a blank under it says nothing
    of the other. `letters` names the languages, beside English, whose letters for yes and no count.
    """

    heading: str
    if_yes: str | None
    if_no: str | None
    is_yes_or_no: bool = False
    letters: Sequence[str] = ()

    def election(self, cell: object) -> str | None:
        """The election in a cell, or None if it is not clear."""
        if is_blank(cell) or not str(cell).strip(_DASHES):
            return NO_REPLY
        if isinstance(cell, Unreadable) or len(str(cell)) > _LONGEST_ANSWER:
            return None
        if str(cell).strip() in ("0", "1", "0.0", "1.0"):
            # Under any other heading, these may be the numbers of two options.
            return self._by_yes_or_no(cell) if self.is_yes_or_no else None
        parts = [part for part in _BETWEEN_PARTS.split(str(cell)) if part.strip()]
        meanings = set(map(self._meaning, parts))
        return meanings.pop() if len(meanings) == 1 else None

    def fault(self, cell: object) -> str:
        """Why the cell has no `election`, and the cure."""
        if isinstance(cell, Unreadable):
            return cell.reason
        if self.if_no is None and yes_or_no(cell, self.letters) is not None:
            return f"under {quote(self.heading)}, {quote(cell)} could be read in two ways. {_CURE}"
        return f"{quote(cell)} is not a clear answer. {_CURE}"

    def _meaning(self, part: str) -> str | None:
        if not _WORDS.fullmatch(part) or any(map(str.isdigit, part)):
            return None
        words = plain_words(part)
        needed_words = [word for word in words if word not in in_any_language("elections", "beside")]
        for phrase in ("".join(words), "".join(needed_words)):
            if phrase in _elections_by_phrase():
                return _elections_by_phrase()[phrase]
        return self._by_yes_or_no(" ".join(words))

    def _by_yes_or_no(self, cell: object) -> str | None:
        answer = yes_or_no(cell, self.letters)
        if answer is None:
            return None
        return self.if_yes if answer else self.if_no


def words_only(heading: str) -> Question:
    """The question of a column in which a yes or a no is no election."""
    return Question(heading, if_yes=None, if_no=None)


@lru_cache(64)
def question_in(heading: str) -> Question:
    """What the heading of a column of elections asks."""
    known_in = ELECTION_WORDINGS.languages_of(heading)
    # Decision is a heading in several languages, and in English its S is as likely to be for stay as for sí.
    letters = [] if ENGLISH in known_in else known_in
    if _ASKS_IF_DECLINED.matches(heading):
        # One who has not declined may not have replied.
        return Question(heading, DECLINE, None, is_yes_or_no=True, letters=letters)
    if _ASKS_IF_ACCEPTED.matches(heading):
        return Question(heading, ACCEPT, DECLINE, is_yes_or_no=True, letters=letters)
    may_reverse = any(language.finds("elections", "reversing", heading) for language in languages())
    if may_reverse and not _NAMES_BOTH_CHOICES.matches(heading):
        return words_only(heading)
    return Question(heading, ACCEPT, DECLINE, letters=letters)


@cache
def _elections_by_phrase() -> dict[str, str]:
    """The election that each phrase's `key` stands for, in any language."""
    return {
        phrase: election for name, election in _LISTS.items() for phrase in in_any_language("elections", name)
    }
