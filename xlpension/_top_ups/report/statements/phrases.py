"""Phrases that several parts of a statement share."""

from collections.abc import Iterable

from xlpension._base.plurals import counted
from xlpension._base.quantity import short_percent
from xlpension._pdf.blocks import Text
from xlpension._pdf.figures import roughly
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.studies.outlook import Income


def paragraphs(*sentences_of_each: Iterable[str]) -> list[Text]:
    """Each paragraph is given as its sentences, and one that has none is left out."""
    texts = (" ".join(sentences) for sentences in sentences_of_each)
    return [Text(text) for text in texts if text]


def addressee(name: str, member_id: str) -> str:
    """The words that follow "For". The name may be empty."""
    return f"{name}, member {member_id}" if name else f"member {member_id}"


def in_years(count: float) -> str:
    return counted(round(float(count), 2), "year")


def changes(increase: float) -> str:
    """What an amount does from year to year, as in "rises by 5% a year"."""
    if not increase:
        return "stays level"
    return f"{'rises' if increase > 0 else 'falls'} by {short_percent(abs(increase))} a year"


def pension_term(assumptions: Assumptions) -> str:
    """How long the member's own pension lasts, in the words that follow "paid for"."""
    if not assumptions.life_tables:
        return in_years(assumptions.payout_years)
    if assumptions.guarantee_years:
        return f"life, and at least {in_years(assumptions.guarantee_years)}"
    return "life"


def pension_and_cash(income: Income, member: int, sign: str) -> str:
    """As in "R 23,500 a month and R 1,100,000 in cash". `sign` is the currency's."""
    monthly = roughly(income.monthly[member], sign)
    cash = roughly(income.cash[member], sign)
    parts = []
    if monthly.value:
        parts.append(f"{monthly} a month")
    if cash.value:
        parts.append(f"{cash} in cash")
    return " and ".join(parts) if parts else "nothing"
