"""How an offer stands on its sheets. This is a saved format: add to it, and never rename or remove."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from xlpension._base.offer_files import OFFER
from xlpension._base.quantity import YES_OR_NO
from xlpension._offers.offer import Amounts, Cents, Change, Needs, Offer, Terms
from xlpension._offers.stored_sheet import StoredSheet
from xlpension._runs.fingerprint import fingerprint
from xlpension._sheets.styles import CHANGE, MONEY, YEARS

FORMAT = 1
START, ELECTIONS, PAYMENT, CHANGES = "Start", "Elections", "Payment", "Changes"
TERMS, HIGHER_LEVELS = "Terms", "Higher levels"
_YES, _NO = YES_OR_NO
_RATE = "0.0000######%"

# What each row of the sheet Terms means, for the fields of `Terms`.
_MEANING_OF_TERM = {
    "reply_by": "The last day for a member's reply.",
    "no_reply": "What the option forms say of a member who does not reply: they stay, or they move.",
    "is_voluntary": "Whether a member who declines stays in the old scheme as it is.",
    "transfer_date": "The day at which every amount is valued, and from which interest runs.",
    "conversion": "Whether benefits are transferred or frozen.",
    "pay_as": "How the top-ups are paid.",
    "basis": "The basis that the assumptions started from. The sheet Basis has those that were used.",
    "level": "The exact level of the top-ups. Under age bands it is the lowest that the first offer gave.",
    "target": "The level aimed for. A settlement shares out no budget beyond it.",
    "budget": "The budget of the first offer.",
    "confidence": "The share of simulated markets in which each top-up reaches the level.",
    "maximum_top_up": "The cap on any one member's top-up.",
    "sign": "The currency.",
    "employer": "The employer.",
}


def with_its_name(offer: Offer) -> Offer:
    """The offer under a name such as OF-3F9A-12C4, or OF-3F9A-12C4-R1-7B1E for its first revision.

    The same terms and amounts get the same name, so an offer that is lost can be made again.
    """
    code = fingerprint((offer.earlier_names, offer.terms, offer.amounts))
    if not offer.revision:
        return replace(offer, name=f"OF-{code}")
    short_code, _, _ = code.partition("-")
    return replace(offer, name=f"{offer.first_name}-R{offer.revision}-{short_code}")


def sheets_of(offer: Offer) -> list[StoredSheet]:
    """Every sheet that may not be changed."""
    sheets = [_offer_sheet(offer.amounts)]
    if offer.revision:
        sheets.append(_changes_sheet(offer.changes))
    sheets += [_terms_sheet(offer), *offer.background]
    if offer.needs.ids:
        sheets.append(_needs_sheet(offer.needs))
    return sheets


def offer_from(sheets: Sequence[StoredSheet]) -> Offer:
    """The inverse of `sheets_of`."""
    by_name = {sheet.name: sheet for sheet in sheets}
    terms = by_name.pop(TERMS).columns
    values = dict(zip(terms["name"], terms["value"], strict=True))
    amounts = _amounts_from(by_name.pop(OFFER))
    needs = _needs_from(by_name.pop(HIGHER_LEVELS, None), values)
    changes = _changes_from(by_name.pop(CHANGES)) if CHANGES in by_name else []
    earlier_names = [values[f"revision_{revision}"] for revision in range(values["revision"])]
    background = list(by_name.values())
    return Offer(values["offer"], earlier_names, _terms_from(values), amounts, needs, changes, background)


def _in_money(cents: Cents) -> list[float]:
    return list((cents / 100).tolist())


def _in_cents(amounts: Sequence[float]) -> Cents:
    return np.rint(np.array(amounts, np.float64) * 100).astype(np.int64)


def _offer_sheet(amounts: Amounts) -> StoredSheet:
    columns: dict[str, Sequence[Any]] = {
        "member_id": amounts.ids,
        "name": amounts.names,
        "top_up": _in_money(amounts.top_up),
        "lump_sum": _in_money(amounts.lump_sum),
        "extra_rate": amounts.extra_rate.tolist(),
    }
    about = "Each member's top-up, which is paid as a lump sum, and their transfer value."
    if amounts.extra_rate.any():
        columns |= {"extra_years": amounts.extra_years.tolist(), "extra_until": amounts.extra_until}
        about = (
            "Each member's top-up, which is the worth of their lump sum and their extra rate of contribution "
            "together, and their transfer value."
        )
    columns["transfer_value"] = _in_money(amounts.transfer_value)
    formats = dict.fromkeys(("top_up", "lump_sum", "transfer_value"), MONEY)
    return StoredSheet(OFFER, columns, about, formats | {"extra_rate": _RATE, "extra_years": YEARS})


def _amounts_from(sheet: StoredSheet) -> Amounts:
    columns = sheet.columns
    count = len(sheet.keys)
    return Amounts(
        ids=columns["member_id"],
        names=columns["name"],
        top_up=_in_cents(columns["top_up"]),
        lump_sum=_in_cents(columns["lump_sum"]),
        extra_rate=np.array(columns["extra_rate"], np.float64),
        extra_years=np.array(columns.get("extra_years", [0] * count), np.float64),
        extra_until=columns.get("extra_until", [None] * count),
        transfer_value=_in_cents(columns["transfer_value"]),
    )


def _terms_sheet(offer: Offer) -> StoredSheet:
    values = vars(offer.terms) | {"is_voluntary": _YES if offer.terms.is_voluntary else _NO}
    rows: list[Sequence[Any]] = [
        ("offer", offer.name, "The offer's name, which is on every option form and payment."),
        ("format", FORMAT, "The version of this workbook's format."),
        ("members", offer.member_count, "The number of rows on the sheet Offer."),
        ("total_top_up", offer.total / 100, "The sum of their top-ups."),
        *((name, values[name], meaning) for name, meaning in _MEANING_OF_TERM.items()),
        ("revision", offer.revision, "The number of this revision. The first offer is 0."),
    ]
    for revision, name in enumerate(offer.earlier_names):
        rows.append((f"revision_{revision}", name, "An earlier version, which this one replaces."))
    for number, level in enumerate(offer.needs.levels.tolist() if offer.needs.ids else [], 1):
        rows.append((f"level_{number}", level, f"The level of that column on the sheet {HIGHER_LEVELS}."))
    about = "The offer's name, its dates, its exact level and what else is the same for every member."
    sheet = StoredSheet.of_rows(TERMS, ("name", "value", "meaning"), rows, about)
    return replace(sheet, row_formats=dict.fromkeys(("total_top_up", "budget", "maximum_top_up"), MONEY))


def _terms_from(values: Mapping[str, Any]) -> Terms:
    stored = {name: values[name] for name in _MEANING_OF_TERM}
    return Terms(**stored | {"is_voluntary": values["is_voluntary"] == _YES})


def _needs_sheet(needs: Needs) -> StoredSheet:
    by_level = {f"level_{number}": amounts for number, amounts in enumerate(needs.amounts.T.tolist(), 1)}
    about = (
        "The top-ups that higher levels would need, before any cap, for sharing out a budget later. They are "
        "not offered. A negative one means that the member is above that level unaided."
    )
    return StoredSheet(
        HIGHER_LEVELS, {"member_id": needs.ids, **by_level}, about, dict.fromkeys(by_level, MONEY)
    )


def _needs_from(sheet: StoredSheet | None, terms: Mapping[str, Any]) -> Needs:
    if sheet is None:
        return Needs.of_nobody()
    _, *headings = sheet.columns
    levels = np.array([terms[heading] for heading in headings], np.float64)
    amounts = np.array([sheet.columns[heading] for heading in headings], np.float64).T
    return Needs(levels, sheet.keys, amounts)


def _changes_sheet(changes: Sequence[Change]) -> StoredSheet:
    amounts = ("top_up_before", "top_up_after", "effect", "transfer_value_before", "transfer_value_after")
    rows = [
        (
            change.revision,
            change.member_id,
            change.name,
            change.kind,
            change.before / 100,
            change.after / 100,
            (change.after - change.before) / 100,
            change.transfer_value_before / 100,
            change.transfer_value_after / 100,
            change.election,
            change.reason,
        )
        for change in changes
    ]
    return StoredSheet.of_lines(
        CHANGES,
        ("revision", "member_id", "name", "change", *amounts, "election_then", "what_changed"),
        rows,
        "Each member whom a revision has added, corrected or withdrawn, with the effect on the total.",
        dict.fromkeys(amounts, MONEY) | {"effect": CHANGE},
    )


def _changes_from(sheet: StoredSheet) -> list[Change]:
    return [
        Change(
            revision=row["revision"],
            member_id=row["member_id"],
            name=row["name"],
            kind=row["change"],
            before=round(row["top_up_before"] * 100),
            after=round(row["top_up_after"] * 100),
            election=row["election_then"],
            reason=row["what_changed"],
            transfer_value_before=round(row["transfer_value_before"] * 100),
            transfer_value_after=round(row["transfer_value_after"] * 100),
        )
        for row in sheet.rows()
    ]
