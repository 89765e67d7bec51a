"""Read the day of payment and its terms, and refuse any that the offer or the replies rule out."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

import numpy as np

from xlpension._base.errors import Findings
from xlpension._base.plurals import counted
from xlpension._base.quantity import payable_cents
from xlpension._inputs.cells import Grid, headed, is_blank, key, listing, quote
from xlpension._inputs.cells.numbers import read_value
from xlpension._inputs.settings import Setting
from xlpension._inputs.settings.settled import warn_of_unlikely_growth
from xlpension._offers.layout import PAYMENT
from xlpension._offers.offer import Offer
from xlpension._offers.payment_terms import BUDGET, IF_NO_REPLY, INTEREST, PAID_ON, PAYMENT_TERMS, VALUE
from xlpension._settlement.model.settlement import PaymentTerms, Settlement


def settings_on(sheet: Grid, findings: Findings) -> dict[str, Setting]:
    """The terms that are filled in on the offer's sheet Payment."""
    value_columns = [column for cells in sheet.rows for column in headed(cells, VALUE)]
    if not value_columns:
        findings.warnings.append(f"{sheet.title} was not read, since it has lost its heading {VALUE}.")
        return {}
    settings = {}
    for row, cells in enumerate(sheet.rows):
        value = sheet.cell(row, value_columns[0])
        for name in PAYMENT_TERMS:
            if key(name) in map(key, cells) and not is_blank(value):
                place = sheet.place(row, value_columns[0], name)
                settings[name] = Setting(name, value, place, f"the offer's sheet {PAYMENT}")
    return settings


def read_terms(settings: Mapping[str, Setting], findings: Findings) -> dict[str, Any]:
    """The value of each term that was given without a fault."""
    values = {}
    for name, setting in settings.items():
        with findings.gathering():
            values[name] = read_value(setting.value, PAYMENT_TERMS[name], setting.place)
    if PAID_ON.name in values:
        values[PAID_ON.name] = date.fromisoformat(values[PAID_ON.name])
    if INTEREST.name in values:
        warn_of_unlikely_growth(INTEREST, values[INTEREST.name], settings[INTEREST.name].origin, findings)
    return values


def payment_terms(values: Mapping[str, Any]) -> PaymentTerms:
    """With no day of payment the run is refused, but its other faults are still to be found."""
    budget = values.get(BUDGET.name)
    return PaymentTerms(
        paid_on=values.get(PAID_ON.name, date.today()),
        interest=values.get(INTEREST.name, 0.0),
        no_reply=values.get(IF_NO_REPLY.name),
        budget=None if budget is None else payable_cents(budget),
    )


def _how_to_give(name: str) -> str:
    return f"Add --{name.replace('_', '-')}, or fill in {name} on the offer's sheet {PAYMENT}"


def faults_in_the_day(
    offer: Offer, settings: Mapping[str, Setting], values: Mapping[str, Any]
) -> Iterator[str]:
    """Those of the day of payment and its interest."""
    if PAID_ON.name not in settings:
        yield f"The day of payment is not given. {_how_to_give(PAID_ON.name)}."
    paid_on, transfer_date = values.get(PAID_ON.name), offer.terms.transfer_date
    if transfer_date is None and values.get(INTEREST.name):
        yield (
            f"{settings[INTEREST.name].place}: the offer has no transfer date for interest to run from. "
            "Revise the offer with a transfer_date, which moves no amount, or pay no interest."
        )
    if paid_on is None or transfer_date is None:
        return
    if paid_on < transfer_date:
        yield (
            f"{settings[PAID_ON.name].place}: {paid_on} is before the transfer on {transfer_date}, when the "
            "top-ups fall due. Give that day or a later one."
        )
    elif paid_on > transfer_date and INTEREST.name not in settings:
        yield (
            f"The payment is {counted((paid_on - transfer_date).days, 'day')} after the transfer on "
            f"{transfer_date}, so it needs a yearly rate of interest, which may be 0. "
            f"{_how_to_give(INTEREST.name)}."
        )


def faults_in_the_payment(settlement: Settlement, settings: Mapping[str, Setting]) -> Iterator[str]:
    """Those that rest on the replies and the earlier payments."""
    terms, money = settlement.terms, settlement.offer.terms.money
    undecided = np.flatnonzero(settlement.is_undecided).tolist()
    if undecided and IF_NO_REPLY.name not in settings:
        ids = listing([quote(settlement.offer.known_ids[position]) for position in undecided])
        yield (
            f"There is no reply from {counted(len(undecided))}: {ids}. {_how_to_give(IF_NO_REPLY.name)}: "
            "stay pays them nothing, and move pays them. The option forms said "
            f"{settlement.offer.terms.no_reply}."
        )
    if terms.budget is not None and terms.budget < settlement.committed:
        with_earlier = ", with what has been paid already" if settlement.paid.has_moved.any() else ""
        yield (
            f"{settings[BUDGET.name].place}: {money(terms.budget)} cannot pay the offers of those who move, "
            f"which need {money(settlement.committed)}{with_earlier}. No offer is ever lowered, so raise the "
            "budget to that, or leave it out."
        )
