"""What to do on the page, where a message names one of the command's flags."""

import re
from collections.abc import Iterable, Mapping, Sequence

from xlpension._page.frame import step_in_words

_FLAG = re.compile(r"(?<!\w)--[a-z][a-z-]+")
_IN_THE_FIRST_STEP = f"in {step_in_words('members')}"
FOR_THE_TOP_UPS = {
    "--column": f"choose under Use as, {_IN_THE_FIRST_STEP}",
    "--sheet": f"choose the sheet {_IN_THE_FIRST_STEP}",
    "--encoding": f"give the code page under How the file is read, {_IN_THE_FIRST_STEP}",
    "--answers": f"answer the queries or load the answers in {step_in_words('queries')}",
    "--mortality": f"fill in Which life table, in {step_in_words('assumptions')}",
    "--reply-by": "fill in Date for replies",
}
_ON_THE_REPLIES = "use the fields under How the replies are read"
FOR_THE_PAYMENT = {
    "--paid-on": "fill in Day of payment",
    "--interest": "fill in Interest",
    "--no-reply": "choose under If there is no reply",
    "--elections": "load the file under Replies",
    "--paid": "load the file under Payments made already",
    "--column": _ON_THE_REPLIES,
    "--sheet": _ON_THE_REPLIES,
    "--encoding": _ON_THE_REPLIES,
    "--revise": f"revise the offer in {step_in_words('offer')}",
}


def cures_for(messages: Iterable[str], in_place_of: Mapping[str, str] = FOR_THE_TOP_UPS) -> list[str]:
    """A sentence for each flag that the messages name."""
    flags = dict.fromkeys(flag for message in messages for flag in _FLAG.findall(message))
    return [
        f"On this page, in place of {flag}, {in_place_of[flag]}." for flag in flags if flag in in_place_of
    ]


def with_cures(messages: Sequence[str], in_place_of: Mapping[str, str] = FOR_THE_TOP_UPS) -> list[str]:
    return [*messages, *cures_for(messages, in_place_of)]
