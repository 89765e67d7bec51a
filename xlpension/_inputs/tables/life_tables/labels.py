"""How publishers write a sex, a period and an age."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from xlpension._inputs.cells import key

SEXES = FEMALE, MALE = ("female", "male")
BOTH = "both"
PEOPLE = {FEMALE: "women", MALE: "men", BOTH: "both sexes"}
_CODES = {
    FEMALE: re.compile("[fw]|females?|wom[ae]n"),
    MALE: re.compile("m|males?|m[ae]n"),
    BOTH: re.compile("[btu]|both(sexes)?|total|all|(all)?persons|unisex|combined"),
}
_WORDS = {FEMALE: {"female", "females", "women"}, MALE: {"male", "males", "men"}}
_MIXED = re.compile(r"unisex|both sexes|blend|% *(fe|wo)?m(ale|en)", re.IGNORECASE)
_PERIOD = re.compile(
    r"(?<![\d.])(1[6-9]\d\d|2[01]\d\d)(?:\s*(?:[-\u2013\u2014/_]|to)\s*(\d{4}|\d\d))?(?:\.0)?(?!\.?\d)"
)
_AGE = re.compile(
    r"(?:age\s*)?(?P<from>>=|\u2265)?\s*(?P<first>\d{1,3})(?:\s*(?:[-\u2013]|to)\s*(?P<last>\d{1,3}))?"
    r"\s*(?:years?|yrs?)?\s*(?P<over>\+|plus|(?:and|or|&)\s*(?:over|older|above|more|up))?\s*(?:years?|yrs?)?"
)
_INFANT = re.compile(r"(<|&lt;|under|less than)\s*1\s*(year)?")


class Period(NamedTuple):
    """The last year comes first, so that the latest period is the greatest."""

    last: int
    first: int

    def __str__(self) -> str:
        return str(self.last) if self.first == self.last else f"{self.first}-{self.last}"


class WrittenAge(NamedTuple):
    """`is_open` is for 100+, and `is_group` for 5-9. Some write the one year from 5 as 5-6."""

    first: int
    is_open: bool = False
    is_group: bool = False


def sex_code(cell: object) -> str | None:
    """The sex, if the cell says nothing else."""
    return next((sex for sex, code in _CODES.items() if code.fullmatch(key(cell))), None)


def sex_named(texts: Sequence[object]) -> str | None:
    """The one sex that a title speaks of."""
    text = " ".join(each for each in texts if isinstance(each, str))
    words = set(re.findall(r"[^\W\d_]+", text.casefold()))
    named = [sex for sex in SEXES if words & _WORDS[sex]]
    return named[0] if len(named) == 1 and not _MIXED.search(text) else None


def period_of(cell: object) -> Period | None:
    """The year or period, if the cell says nothing else."""
    match = _PERIOD.fullmatch(str(cell).strip())
    return _period(match) if match else None


def period_named(text: object) -> Period | None:
    """The one year or period that a name or title speaks of."""
    named = {_period(match) for match in _PERIOD.finditer(str(text))}
    return named.pop() if len(named) == 1 else None


def without_period(text: str) -> str:
    return _PERIOD.sub("", text)


def _period(match: re.Match[str]) -> Period | None:
    first = int(match[1])
    last = int(match[2] or first)
    if last < 100:
        last = first + (last - first) % 100
    return Period(last, first) if last >= first else None


def written_age(cell: object) -> WrittenAge | None:
    if not isinstance(cell, str):
        return None
    text = cell.strip().casefold()
    if match := _AGE.fullmatch(text):
        first = int(match["first"])
        is_group = int(match["last"] or first) - first not in (0, 1)
        return WrittenAge(first, bool(match["from"] or match["over"]), is_group)
    return WrittenAge(0) if _INFANT.fullmatch(text) else None
