"""What the two forms for the assumptions share: conversion.xlsx's sheet, and the page in a browser."""

from collections.abc import Iterable
from dataclasses import fields

from xlpension._base.quantity import Choice, Definition
from xlpension._top_ups.inputs import BASES, MODEL
from xlpension._top_ups.inputs.member_pay import MemberRules
from xlpension._top_ups.model import options
from xlpension._top_ups.model.assumptions import Assumptions

BASIS = Choice("basis", "Basis", tuple(BASES)).means(
    "The country's tax, life table and scheme rules to start from. It fills in every value that you leave "
    "blank."
)
EVERY_DEFINITION: dict[str, Definition] = {BASIS.name: BASIS, **MODEL.definitions}
_TOPICS = {
    options.Scheme: "The old scheme's benefits",
    options.PayAndService: "The old scheme's benefits",
    options.PensionPayment: "How the pension is paid",
    options.ProvidentFund: "The new fund",
    options.Transfer: "The new fund",
    options.OwnTerms: "The new fund",
    options.Economy: "Returns, pay and prices",
    options.LifeTableChoice: "How long people live",
    options.Tax: "Tax",
    options.WaysToPay: "Limits on the top-ups, and ways to pay them",
    options.Employer: "The employer's costs",
}
_TOPIC_OF = {field.name: topic for owner, topic in _TOPICS.items() for field in fields(owner)}


def by_topic(names: Iterable[str]) -> dict[str, list[str]]:
    """These options under their headings. One whose class is not in `_TOPICS` goes under Other rules."""
    names_by_topic: dict[str, list[str]] = {topic: [] for topic in _TOPICS.values()}
    for name in names:
        names_by_topic.setdefault(_TOPIC_OF.get(name, "Other rules"), []).append(name)
    return {topic: its_names for topic, its_names in names_by_topic.items() if its_names}


def basis_value(basis: str, name: str) -> float | str | None:
    """What a blank assumption stands for on this basis: the basis's own value, or else the default."""
    default = 1.0 if name == "target" else getattr(Assumptions, name, None)
    value: float | str | None = BASES[basis].get(name, default)
    return value


def value_if_blank(basis: str, name: str) -> float | str | None:
    """As `basis_value`, but also for a setting that says how the member file is read."""
    if hasattr(MemberRules, name):
        default: float | str | None = getattr(MemberRules, name)
        return default
    return basis_value(basis, name)
