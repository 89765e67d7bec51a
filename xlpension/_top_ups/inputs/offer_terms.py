"""What members are told of their choice. None of it moves a top-up."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from xlpension._base.errors import Findings
from xlpension._base.quantity import YES_OR_NO, Choice, Definition, Typed
from xlpension._inputs.cells.numbers import read_value
from xlpension._inputs.settings import Setting
from xlpension._offers.offer import MOVE, STAY

REPLY_BY = Typed("reply_by", "Date for replies", "date").means(
    "The last day for a member's reply to the offer."
)
_NO_REPLY = Choice("no_reply", "If there is no reply", (STAY, MOVE)).means(
    "What the option forms say of a member who does not reply. With stay, the default, they count as having "
    "declined. With move, they count as having accepted."
)
VOLUNTARY = Choice("voluntary_offer", "Voluntary offer", YES_OR_NO).means(
    "With yes, the default, a member who declines stays in the old scheme as it is. Choose no if that scheme "
    "ends or is frozen for everyone."
)
OFFER_TERMS: dict[str, Definition] = {setting.name: setting for setting in (REPLY_BY, _NO_REPLY, VOLUNTARY)}


@dataclass(frozen=True)
class OfferTerms:
    """`given` has the settings that the user gave, by name."""

    given: Mapping[str, Setting]
    reply_by: date | None = None
    no_reply: str = STAY
    is_voluntary: bool = True


def read_offer_terms(settings: Mapping[str, Setting], findings: Findings) -> OfferTerms:
    given = {name: settings[name] for name in OFFER_TERMS if name in settings}
    texts = {}
    for name, setting in given.items():
        with findings.gathering():
            texts[name] = str(read_value(setting.value, OFFER_TERMS[name], setting.place))
    reply_by = texts.get(REPLY_BY.name)
    return OfferTerms(
        given,
        reply_by=date.fromisoformat(reply_by) if reply_by else None,
        no_reply=texts.get(_NO_REPLY.name, STAY),
        is_voluntary=texts.get(VOLUNTARY.name) != "no",
    )
