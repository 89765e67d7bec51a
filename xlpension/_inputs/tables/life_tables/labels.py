"""How publishers write a sex, a period and an age."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from xlpension._inputs.cells import key

SEXES = FEMALE, MALE = ("female", "male")
BOTH = "both"
PEOPLE = {FEMALE: "women", MALE: "men", BOTH: "both sexes"}
# The whole key of a cell that gives a sex, such as "F", "Women" or "Both sexes".
_CODES = {
    FEMALE: re.compile("[fw]|females?|wom[ae]n"),
    MALE: re.compile("m|males?|m[ae]n"),
    BOTH: re.compile("[btu]|both(sexes)?|total|all|(all)?persons|unisex|combined"),
}
_WORDS = {FEMALE: {"female", "females", "women"}, MALE: {"male", "males", "men"}}
# A title's sign that its table blends the sexes, such as "Unisex" or "80% male".
_MIXED = re.compile(r"unisex|both sexes|blend|% *(fe|wo)?m(ale|en)", re.IGNORECASE)
# A run of letters. "Table_2 (Males)" has two.
_WORD = re.compile(r"[^\W\d_]+")
# A year from 1600 to 2199, or a period: "2019", "2018-2020", "2018/20" or "2018 to 2020".
_PERIOD = re.compile(
    r"""
    (?<![\d.])  # not the end of a longer number
    (?P<first>1[6-9]\d\d|2[01]\d\d)
    (?: \s* (?:[-\u2013\u2014/_]|to) \s* (?P<last>\d{4}|\d\d) )?
    (?:\.0)?  # a year that was stored as a float
    (?!\.?\d)  # not the start of a longer number
    """,
    re.VERBOSE,
)
# An age in small letters: "65", "age 65", "5-9 years", "100+", ">= 100" or "100 years and over".
_AGE = re.compile(
    r"""
    (?:age\s*)?
    (?P<at_least>>=|\u2265)? \s*
    (?P<first>\d{1,3})
    (?: \s* (?:[-\u2013]|to) \s* (?P<last>\d{1,3}) )?
    \s* (?:years?|yrs?)? \s*
    (?P<and_over> \+ | plus | (?:and|or|&) \s* (?:over|older|above|more|up) )?
    \s* (?:years?|yrs?)?
    """,
    re.VERBOSE,
)
# Age 0, as in "<1 year" or "under 1".
_INFANT = re.compile(r"(<|&lt;|under|less than)\s*1\s*(year)?")


class Period(NamedTuple):
    """The years that a life table is for. The last comes first, so that the latest period is the greatest."""

    last: int
    first: int

    @property
    def is_one_year(self) -> bool:
        return self.first == self.last

    def __str__(self) -> str:
        return str(self.last) if self.is_one_year else f"{self.first}-{self.last}"


class WrittenAge(NamedTuple):
    """An age that is written as text. `is_open` is true of 100+, and `is_group` of 5-9."""

    first: int
    is_open: bool = False
    is_group: bool = False


def sex_code(cell: object) -> str | None:
    """The sex, if the cell says nothing else."""
    return next((sex for sex, code in _CODES.items() if code.fullmatch(key(cell))), None)


def sex_named(texts: Sequence[object]) -> str | None:
    """The one sex that a title speaks of."""
    text = " ".join(cell for cell in texts if isinstance(cell, str))
    words = set(_WORD.findall(text.casefold()))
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
    """The period that _PERIOD matched, or None if it runs backwards."""
    first = int(match["first"])
    last = int(match["last"]) if match["last"] else first
    if last < 100:
        # Two digits mean the next year that ends in them, so 1999-01 ends in 2001.
        last = first + (last - first) % 100
    return Period(last=last, first=first) if last >= first else None


def written_age(cell: object) -> WrittenAge | None:
    """The age in a cell of text, or None if it holds none."""
    if not isinstance(cell, str):
        return None
    text = cell.strip().casefold()
    match = _AGE.fullmatch(text)
    if not match:
        return WrittenAge(0) if _INFANT.fullmatch(text) else None
    first = int(match["first"])
    last = int(match["last"]) if match["last"] else first
    # Some publishers write the one year from age 5 as 5-6.
    is_group = last not in (first, first + 1)
    return WrittenAge(first, is_open=bool(match["at_least"] or match["and_over"]), is_group=is_group)
