"""What a status says of a person. Only words that can mean nothing else make a leaver."""

import re
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlpension._inputs.cells import says_nothing
from xlpension._inputs.cells.numbers import yes_or_no
from xlpension._inputs.cells.texts import distinct_cells
from xlpension._inputs.lists.wording import Wording, words_of


class Says(IntEnum):
    """What one status says of a person. Where two columns differ, the higher value counts."""

    NOTHING = 0
    STAYS = 1
    UNKNOWN = 2
    LEFT = 3


class _Flag(NamedTuple):
    """What a no and a yes say of a person, under a heading such as Active or Terminated."""

    if_no: Says
    if_yes: Says


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_FLAG = "is has flag ind indicator yn status still currently"
_OUT = (
    "terminated|termd|leaver|left|deceased|dead|resigned|retired|inactive|optedout|optout|churn|churned|"
    "attrition"
)
# The headings of columns that hold yes or no.
_FLAGS = {
    Wording("active|employed|inservice|inscheme|infund", f"{_FLAG} fund scheme plan pension"): _Flag(
        if_no=Says.LEFT, if_yes=Says.STAYS
    ),
    Wording("current|fund|scheme|plan|pension member|participant|employee", _FLAG): _Flag(
        if_no=Says.LEFT, if_yes=Says.STAYS
    ),
    Wording("eligible|contributing", f"{_FLAG} fund scheme plan pension for"): _Flag(
        if_no=Says.UNKNOWN, if_yes=Says.STAYS
    ),
    Wording(_OUT, _FLAG): _Flag(if_no=Says.STAYS, if_yes=Says.LEFT),
}
STATUS_WORDINGS = (
    Wording(
        "status",
        "employment employ empl job work service position assignment hr leave fund scheme plan pension "
        "membership payroll pay record account subscription line sim user current code description desc "
        "name text",
    ),
    *_FLAGS,
)
# These make a leaver, unless the status also has a word of _HEDGES or _PRESENT.
_LEFT = _words(
    "terminated termd termed resigned deceased dead died left leaver retired dismissed exited separated "
    "retrenched redundant ceased discharged absconded deserted fired quit churned ausgeschieden ausgetreten "
    "verstorben bedank oorlede afgetree"
)
# One of these makes a leaver only if any other words are in _BESIDE. So Early retirement does, but Phased
# retirement and Ex-pat do not.
_LEFT_ALONE = _words(
    "termination resignation death retirement dismissal withdrawal exit separation retrenchment redundancy "
    "former ex past deferred preserved refunded pensioner retiree withdrawn inactive ended expired closed "
    "cancelled canceled deactivated disconnected"
)
_BESIDE = _words(
    "voluntary involuntary early normal ill health in service employee member staff contract account"
)
# A whole status that makes a leaver, such as "opted out", "end of contract" or "no longer a member".
_LEFT_PHRASE = re.compile(
    r"term|(opted|transferred|opt|transfer) out|laid off|out of service|end of (contract|service)|paid up"
    r"|(not|non|no longer|in) (active|employed|(a )?member)"
)
# These leave a status uncertain, as in Termination pending.
_HEDGES = _words(
    "not non never re pending notice future planned due partial partially semi revoked rescinded"
)
# These say that the person is still there.
_PRESENT = _words(
    "active employed current rehire rehired reinstated recalled returned working enrolled participating "
    "contributing actif activo aktiv aktief leave loa maternity paternity parental sick suspended seconded "
    "secondment sabbatical"
)
# A status made of these alone only says what kind of post it is.
_ORDINARY = _words(
    "a act ft pt member employee in service contributor permanent perm full part time fulltime parttime "
    "regular temporary temp contract contractor fixed term casual seasonal on probation probationary "
    "confirmed new hire live open filled salaried hourly exempt nonexempt"
)
_MARITAL = _words("married unmarried single divorced widowed widow widower")
# These have a word of _HEDGES, but leave nothing uncertain.
_HARMLESS_PHRASES = ("not on leave", "non exempt", "not terminated")


def read_statuses(heading: object, cells: Sequence[object]) -> NDArray[np.int8]:
    """What each cell of a column says of its person, as a value of `Says`."""
    different, which = distinct_cells(cells)
    flag = next((flag for wording, flag in _FLAGS.items() if wording.matches(heading)), None)
    is_marital = any(not _MARITAL.isdisjoint(words_of(cell)) for cell in different)
    return np.array([_read_status(cell, flag, is_marital) for cell in different], np.int8)[which]


def _read_status(cell: object, flag: _Flag | None, is_marital: bool) -> Says:
    """What one cell says. `is_marital` is true if any cell in its column is a marital status."""
    if says_nothing(cell):
        return Says.NOTHING
    words = words_of(cell)
    # Beside Married and Single, Separated does not mean that the person has left.
    if is_marital and ("separated" in words or not _MARITAL.isdisjoint(words)):
        return Says.NOTHING
    if flag is not None:
        answer = yes_or_no(cell)
        if answer is not None:
            return flag.if_yes if answer else flag.if_no
    phrase = " ".join(words)
    if phrase in _HARMLESS_PHRASES:
        return Says.NOTHING
    if _LEFT_PHRASE.fullmatch(phrase):
        return Says.LEFT
    return _by_words(set(words))


def _by_words(words: set[str]) -> Says:
    """What a status says by its words, in any order."""
    if words & _HEDGES or "out" in words:
        return Says.UNKNOWN
    if words & _LEFT:
        return Says.UNKNOWN if words & _PRESENT else Says.LEFT
    if words & _LEFT_ALONE:
        return Says.LEFT if len(words - _BESIDE) == 1 else Says.UNKNOWN
    if words & _PRESENT:
        return Says.STAYS
    return Says.NOTHING if words <= _ORDINARY else Says.UNKNOWN
