"""Know a heading by its words, in any order and with or without spaces."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property, lru_cache

from xlpension._inputs.cells import key

# A unit in brackets at the end of a heading, such as "(R)", "[years]" or "(p.a.)". These leave its meaning
# alone, whereas "(R'000)" and "(to date)" change it and must not match.
_PLAIN_UNIT = re.compile(
    r"[(\[]\s*(?:[R$£€%sTknαβ]|rands?|ZAR|USD|GBP|EUR|KES|years|yrs|annual|yearly|p\.?a\.?)\s*[)\]]\s*$",
    re.IGNORECASE,
)
# A part of a heading that says how to fill the column in, or gives its date.
_ASIDE = re.compile(
    # "(dd/mm/yyyy)", "(Y/N)" or "(if any)"
    r"\((?:[dmyfn/. -]{3,}|if (?:any|applicable))\)"
    # "2026" or "2026/27"
    r"|\b20\d\d(?:/\d+)?\b"
    # "as at 30/06/2026" or "as of June 30th"
    r"|\bas (?:at|of|on) (?:[\d/.,\- ]|st|nd|rd|th"
    r"|\b(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]*)+",
    re.IGNORECASE,
)
# Every wording allows these words.
_ANYWHERE = "of the at s member employee emp ee staff worker participant subscriber"
# A heading whose key holds one of these, such as "spousestatus" or "medicalaidenddate", is not about the
# person's own place in the fund.
ELSEWHERE = re.compile(
    "spous|marital|partner|depend|benefici|parent|child|manager|previous|medical|health|union|bank|loan|visa|tax"
)
# Four digits together, as in "Salary 2024".
_YEAR = re.compile(r"\d{4}")
# A run of letters and digits. "Opted-out (2019)" has three.
_WORD = re.compile(r"[^\W_]+")
_LONGEST_HEADING = 60


class Fit(IntEnum):
    """How surely a heading means its field."""

    FAINT = 0
    LOOSE = 1
    PLAIN = 2
    EXACT = 3


@dataclass(frozen=True)
class Wording:
    """The words that make up a kind of heading.

    `needs` holds groups of words, with spaces between the groups and bars within them. A heading must have a
    word from every group, so "date|day birth" matches both Date of Birth and Birthday. It may also have the
    words in `allows`. Any other word rules it out, which keeps Spouse's Date of Birth and Marital Status from
    matching.
    """

    needs: str
    allows: str = ""
    fit: Fit = Fit.PLAIN

    def matches(self, heading: object) -> bool:
        letters = _letters(heading) if isinstance(heading, str) else ""
        if len(letters) > _LONGEST_HEADING or not letters.startswith(self._words):
            return False
        return any(map(self._has_every_group, self._ways_to_split(letters)))

    def _has_every_group(self, words: frozenset[str]) -> bool:
        return all(words & group for group in self._groups)

    @cached_property
    def _groups(self) -> list[frozenset[str]]:
        return [frozenset(group.split("|")) for group in self.needs.split()]

    @cached_property
    def _words(self) -> tuple[str, ...]:
        """Every word that a heading may have."""
        return tuple(frozenset(f"{_ANYWHERE} {self.allows}".split()).union(*self._groups))

    def _ways_to_split(self, letters: str) -> Iterator[frozenset[str]]:
        """Each way to cut all the letters into known words: "dateofbirth" gives {date, of, birth}."""
        if not letters:
            yield frozenset()
        for word in filter(letters.startswith, self._words):
            for later_words in self._ways_to_split(letters.removeprefix(word)):
                yield later_words | {word}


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
    """The best fit of the wordings that the heading matches, or None if it matches none."""
    fit = max((wording.fit for wording in wordings if wording.matches(heading)), default=None)
    # A heading that names a year may be for the wrong year.
    if fit is Fit.EXACT and _YEAR.search(str(heading)):
        return Fit.PLAIN
    return fit


def heading_key(cell: object) -> str:
    """A heading's `key` without any plain unit: "Annual Salary (R)" gives "annualsalary"."""
    return key(_PLAIN_UNIT.sub("", cell)) if isinstance(cell, str) else ""


def words_of(cell: object) -> list[str]:
    """The cell's words, in small letters and without punctuation."""
    return _WORD.findall(str(cell).casefold())


@lru_cache(1024)
def _letters(heading: str) -> str:
    """What a wording must match: the heading's key without any aside, and with # and % as words."""
    return heading_key(_ASIDE.sub("", heading).replace("#", "no").replace("%", "percent"))
