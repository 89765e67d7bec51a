"""The Overpayments sheet, and the sentence that points to it."""

from collections.abc import Sequence

import numpy as np

from xlpension._base.plurals import counted
from xlpension._settlement.model.overpayments import HAS_LEFT, Overpayment
from xlpension._settlement.model.settlement import Settlement
from xlpension._settlement.report.columns import member_columns, money_column, rate_column
from xlpension._sheets.styles import BODY
from xlpension._sheets.tables import Column, TablePage


def in_all(settlement: Settlement, excesses: Sequence[Overpayment]) -> str:
    """How many have been overpaid, and by how much."""
    money, overpaid = settlement.offer.terms.money, settlement.overpaid
    parts = []
    if lump_sums := overpaid.lump_sum.sum():
        parts.append(f"{money(lump_sums)} in lump sums")
    if transfer_values := overpaid.transfer_value.sum():
        parts.append(f"{money(transfer_values)} in transfer values")
    words = f"earlier files gave {counted(len(excesses))} more than is now owed"
    if parts:
        words += f", by {' and '.join(parts)}"
    if rates := int(np.count_nonzero(overpaid.extra_rate)):
        words += f". The rate of extra contributions was too high for {counted(rates)}"
    return f"{words}. Nothing has been deducted for this."


def table(settlement: Settlement, excesses: Sequence[Overpayment]) -> TablePage | None:
    """None if nobody has been overpaid."""
    if not excesses:
        return None
    introduction = (
        f"In all, {in_all(settlement, excesses)} Whether to recover it is the employer's decision. These "
        "figures do not include the interest that was paid on the excess."
    )
    if any(excess.reason == HAS_LEFT for excess in excesses):
        introduction += " If a member left only after they had moved, mark them as accepting again."
    lump_sums = np.array([excess.lump_sum for excess in excesses])
    transfer_values = np.array([excess.transfer_value for excess in excesses])
    columns = [
        *member_columns([excess.member_id for excess in excesses], [excess.name for excess in excesses]),
        Column("reason", "Why", "", BODY, [excess.reason for excess in excesses], width=26),
        money_column("lump_sum", "Lump sum", "in excess", lump_sums),
        money_column("transfer_value", "Transfer value", "in excess", transfer_values),
        rate_column("extra_rate", "Extra rate in excess", [excess.extra_rate for excess in excesses]),
    ]
    return TablePage("Overpayments", "Members who have been overpaid", introduction, columns)
