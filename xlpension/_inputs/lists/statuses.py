"""What a status says of a person. Only words that can mean nothing else make a leaver."""

import re
from collections.abc import Sequence
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from xlpension._inputs.cells import says_nothing
from xlpension._inputs.cells.numbers import yes_or_no
from xlpension._inputs.cells.texts import distinct_cells
from xlpension._inputs.lists.wording import Wording, words_of


class Says(IntEnum):
    """Of two columns, the higher counts."""

    NOTHING = 0
    STAYS = 1
    UNKNOWN = 2
    LEFT = 3


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_FLAG = "is has flag ind indicator yn status still currently"
_OUT = (
    "terminated|termd|leaver|left|deceased|dead|resigned|retired|inactive|optedout|optout|churn|churned|"
    "attrition"
)
# What no and yes mean under such a heading.
_FLAGS = {
    Wording("active|employed|inservice|inscheme|infund", f"{_FLAG} fund scheme plan pension"): (
        Says.LEFT,
        Says.STAYS,
    ),
    Wording("current|fund|scheme|plan|pension member|participant|employee", _FLAG): (Says.LEFT, Says.STAYS),
    Wording("eligible|contributing", f"{_FLAG} fund scheme plan pension for"): (Says.UNKNOWN, Says.STAYS),
    Wording(_OUT, _FLAG): (
        Says.STAYS,
        Says.LEFT,
    ),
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
_LEFT = _words(
    "terminated termd termed resigned deceased dead died left leaver retired dismissed exited separated "
    "retrenched redundant ceased discharged absconded deserted fired quit churned ausgeschieden ausgetreten "
    "verstorben bedank oorlede afgetree"
)
# These make a leaver only with no other words than those that follow: not Ex-pat, nor Phased retirement.
_LEFT_ALONE = _words(
    "termination resignation death retirement dismissal withdrawal exit separation retrenchment redundancy "
    "former ex past deferred preserved refunded pensioner retiree withdrawn inactive ended expired closed "
    "cancelled canceled deactivated disconnected"
)
_BESIDE = _words(
    "voluntary involuntary early normal ill health in service employee member staff contract account"
)
_LEFT_PHRASE = re.compile(
    r"term|(opted|transferred|opt|transfer) out|laid off|out of service|end of (contract|service)|paid up"
    r"|(not|non|no longer|in) (active|employed|(a )?member)"
)
_HEDGES = _words(
    "not non never re pending notice future planned due partial partially semi revoked rescinded"
)
_PRESENT = _words(
    "active employed current rehire rehired reinstated recalled returned working enrolled participating "
    "contributing actif activo aktiv aktief leave loa maternity paternity parental sick suspended seconded "
    "secondment sabbatical"
)
# A status made of these alone says what kind of post it is.
_ORDINARY = _words(
    "a act ft pt member employee in service contributor permanent perm full part time fulltime parttime "
    "regular temporary temp contract contractor fixed term casual seasonal on probation probationary "
    "confirmed new hire live open filled salaried hourly exempt nonexempt"
)
_MARITAL = _words("married unmarried single divorced widowed widow widower")


def read_statuses(heading: object, cells: Sequence[object]) -> NDArray[np.int8]:
    different, which = distinct_cells(cells)
    answers = next((meaning for wording, meaning in _FLAGS.items() if wording.matches(heading)), None)
    is_marital = any(not _MARITAL.isdisjoint(words_of(cell)) for cell in different)

    def says(cell: object) -> Says:
        words = words_of(cell)
        if says_nothing(cell) or (is_marital and not (_MARITAL | {"separated"}).isdisjoint(words)):
            return Says.NOTHING
        if answers and (answer := yes_or_no(cell)) is not None:
            return answers[answer]
        if words in (["not", "on", "leave"], ["non", "exempt"], ["not", "terminated"]):
            return Says.NOTHING
        return Says.LEFT if _LEFT_PHRASE.fullmatch(" ".join(words)) else _by_words(set(words))

    return np.array(list(map(says, different)), np.int8)[which]


def _by_words(words: set[str]) -> Says:
    if words & _HEDGES or "out" in words:
        return Says.UNKNOWN
    if words & _LEFT:
        return Says.UNKNOWN if words & _PRESENT else Says.LEFT
    if words & _LEFT_ALONE:
        return Says.LEFT if len(words - _BESIDE) == 1 else Says.UNKNOWN
    return Says.STAYS if words & _PRESENT else Says.NOTHING if words <= _ORDINARY else Says.UNKNOWN
