"""Know a heading by its words, in any order and with or without spaces."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property, lru_cache

from xlpension._inputs.cells import key

# Only brackets that leave the meaning alone: "(R'000)" and "(to date)" must not match.
_PLAIN_UNIT = re.compile(
    r"[(\[]\s*(?:[R$£€%sTknαβ]|rands?|ZAR|USD|GBP|EUR|KES|years|yrs|annual|yearly|p\.?a\.?)\s*[)\]]\s*$",
    re.IGNORECASE,
)
# How to fill the column in, or its date: (dd/mm/yyyy), (Y/N), as of June 30.
_ASIDE = re.compile(
    r"\((?:[dmyfn/. -]{3,}|if (?:any|applicable))\)|\b20\d\d(?:/\d+)?\b"
    r"|\bas (?:at|of|on) (?:[\d/.,\- ]|st|nd|rd|th"
    r"|\b(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]*)+",
    re.IGNORECASE,
)
_ANYWHERE = "of the at s member employee emp ee staff worker participant subscriber"
# A heading with one of these is not about the person's own place in the fund.
ELSEWHERE = re.compile(
    "spous|marital|partner|depend|benefici|parent|child|manager|previous|medical|health|union|bank|loan|visa|tax"
)
_LONGEST = 60


class Fit(IntEnum):
    """How surely a heading means its field."""

    FAINT = 0
    LOOSE = 1
    PLAIN = 2
    EXACT = 3


@dataclass(frozen=True)
class Wording:
    """A heading needs one of each group in `needs`, as in "date|day birth". It may add words of `allows`.

    Any other word rules it out, which keeps Spouse's Date of Birth and Marital Status from matching.
    """

    needs: str
    allows: str = ""
    fit: Fit = Fit.PLAIN

    def matches(self, heading: object) -> bool:
        letters = _letters(heading) if isinstance(heading, str) else ""
        if len(letters) > _LONGEST or not letters.startswith(self._words):
            return False
        return any(all(words & each for each in self._groups) for words in self._spellings(letters))

    @cached_property
    def _groups(self) -> list[frozenset[str]]:
        return [frozenset(group.split("|")) for group in self.needs.split()]

    @cached_property
    def _words(self) -> tuple[str, ...]:
        return tuple(frozenset(f"{_ANYWHERE} {self.allows}".split()).union(*self._groups))

    def _spellings(self, letters: str) -> Iterator[frozenset[str]]:
        if not letters:
            yield frozenset()
        for word in filter(letters.startswith, self._words):
            yield from (rest | {word} for rest in self._spellings(letters.removeprefix(word)))


ID_WORDINGS = (
    Wording(
        "member|membership|employee|emp|empl|ee|staff|payroll|personnel|pers|person|worker|participant|subscriber|"
        "customer|clock|persal id|no|number|num|nr|code|ref|reference|identifier",
        "unique",
    ),
)
NATIONAL_ID_WORDINGS = (
    Wording("national|nat|sa|rsa|southafrican id|identity|identifier|insurance", "no number num nr"),
    Wording("id|identity|ni|socialsecurity|passport no|number|num|nr", "card document"),
    Wording("ssn|nino|identiteitsnommer|idnommer"),
)
NAME_WORDINGS = (
    Wording("name|surname|forename", "first given last family christian full legal payroll initials and"),
)
AGE_WORDINGS = (
    Wording("age", "current last birthday in years yrs transfer date attained exact now today", Fit.FAINT),
)
RETIREMENT_AGE_WORDINGS = (
    Wording("retirement|retire|ret age", "expected planned target selected own"),
    Wording("normal|contractual|scheme retirement|ret|pension age", "nra npa", Fit.LOOSE),
    Wording("nra|npa", "age", Fit.LOOSE),
)


def fit_of(heading: object, wordings: Sequence[Wording]) -> Fit | None:
    fit = max((each.fit for each in wordings if each.matches(heading)), default=None)
    # One that names a year may be for the wrong year.
    return Fit.PLAIN if fit is Fit.EXACT and re.search(r"\d{4}", str(heading)) else fit


def heading_key(cell: object) -> str:
    return key(_PLAIN_UNIT.sub("", cell)) if isinstance(cell, str) else ""


def words_of(cell: object) -> list[str]:
    return re.findall(r"[^\W_]+", str(cell).casefold())


@lru_cache(1024)
def _letters(heading: str) -> str:
    return heading_key(_ASIDE.sub("", heading).replace("#", "no").replace("%", "percent"))
