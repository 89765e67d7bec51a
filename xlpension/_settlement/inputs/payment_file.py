"""The payment file, which the administrator pays and which a later settlement reads back."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from itertools import repeat
from pathlib import Path
from typing import BinaryIO, TypeVar

import numpy as np

from xlpension._base.errors import Findings
from xlpension._base.quantity import AMOUNT, Quantity
from xlpension._inputs.cells.dates import possible_days
from xlpension._inputs.files.code_pages import decode
from xlpension._inputs.files.text_file import read_delimited
from xlpension._inputs.lists import find_table
from xlpension._inputs.lists.matcher import HeadingMatcher
from xlpension._inputs.lists.table import Schema
from xlpension._offers.offer import RATE_DECIMALS, Cents
from xlpension._runs.result_columns import Figures, ResultColumn, write_csv
from xlpension._settlement.inputs.references import RATE_UNITS, Payment
from xlpension._settlement.model.settlement import Settlement

Value = TypeVar("Value")

# A file cannot be read back without these.
FIXED_COLUMNS = (
    "member_id",
    "transfer_value",
    "lump_sum",
    "extra_rate",
    "interest",
    "amount",
    "paid_on",
    "offer",
)
# These show whether the file is as it was written.
CHECK_COLUMNS = ("reference", "control_count", "control_total")
# A two-digit year in the file is in this century.
LATEST_DAY = date(2099, 12, 31)
_MONEY = ("transfer_value", "lump_sum", "interest", "amount", "from_budget", "control_total")
_MOST_ROWS = 10**9
_BYTES_LOOKED_AT = 1 << 14

PAYMENTS = Schema(
    noun="payment",
    aliases=dict.fromkeys((*FIXED_COLUMNS, "from_budget", "extra_until", "payment_run", *CHECK_COLUMNS), ()),
    required=FIXED_COLUMNS,
    numbers={
        **{name: Quantity(name, "", "", "amount", *AMOUNT) for name in _MONEY},
        **{name: Quantity(name, "", "", "whole", 1, _MOST_ROWS) for name in ("payment_run", "control_count")},
        "extra_rate": Quantity("extra_rate", "", "", "rate", 0, 99),
    },
    summed=(),
    short_aliases={},
    takes_choices=False,
)


def payment_columns(settlement: Settlement) -> dict[str, ResultColumn]:
    """The file's columns, by their headings. Each figure is an addition to the earlier files."""
    members = np.flatnonzero(settlement.is_in_the_file)
    count = len(members)
    offer, due, paid_on = settlement.offer, settlement.due, settlement.terms.paid_on

    def of_members(values: Sequence[Value]) -> list[Value]:
        return [values[member] for member in members.tolist()]

    def money(cents: Cents) -> Figures:
        return Figures(cents[members] / 100, 2)

    ids = of_members(offer.known_ids)
    rate_in_all = settlement.offered.extra_rate[members]
    first_days = [offer.terms.transfer_date if rate else None for rate in rate_in_all.tolist()]
    last_days = of_members(settlement.extra_until)
    payments = map(
        Payment,
        repeat(offer.name),
        repeat(settlement.run_number),
        repeat(paid_on.toordinal()),
        ids,
        due.transfer_value[members].tolist(),
        due.lump_sum[members].tolist(),
        np.rint(due.extra_rate[members] * RATE_UNITS).astype(np.int64).tolist(),
        settlement.interest[members].tolist(),
        settlement.rises.cents[members].tolist(),
        [day.toordinal() if day else 0 for day in last_days],
    )
    return {
        "member_id": ids,
        "name": of_members(settlement.names),
        "transfer_value": money(due.transfer_value),
        "lump_sum": money(due.lump_sum),
        "extra_rate": Figures(due.extra_rate[members], RATE_DECIMALS),
        "interest": money(settlement.interest),
        "amount": money(settlement.amount),
        "paid_on": [paid_on.isoformat()] * count,
        "offer": [offer.name] * count,
        "from_budget": money(settlement.rises.cents),
        "extra_rate_in_all": Figures(rate_in_all, RATE_DECIMALS),
        "extra_from": _iso_dates(first_days),
        "extra_until": _iso_dates(last_days),
        "reference": [payment.reference for payment in payments],
        "payment_run": Figures(np.full(count, float(settlement.run_number)), 0),
        "control_count": Figures(np.full(count, float(count)), 0),
        "control_total": Figures(np.full(count, settlement.total_paid / 100), 2),
    }


def write_payments(settlement: Settlement, stream: BinaryIO) -> None:
    write_csv(payment_columns(settlement), stream)


def payment_file_at(path: Path) -> tuple[str, date] | None:
    """The offer and the day in the first row of a payment file that is text, or None for any other path."""
    matcher = HeadingMatcher(PAYMENTS, {})
    findings = Findings()
    with suppress(OSError, ValueError):
        # Opening a pipe would wait for somebody to write to it.
        if not path.is_file():
            return None
        grid = read_delimited(decode(_first_lines(path), path.name, findings), path.name, matcher.score)
        table = find_table([grid], matcher, findings)
        findings.raise_problems()
        offers = grid.column(table.columns["offer"], table.rows_beneath)
        cells = grid.column(table.columns["paid_on"], table.rows_beneath)
        days, _ = possible_days(cells, LATEST_DAY)
        for row in np.flatnonzero(~np.isnan(days)).tolist():
            return str(offers[row]).strip(), date.fromordinal(int(days[row]))
    return None


def _first_lines(path: Path) -> bytes:
    with path.open("rb") as stream:
        start = stream.read(_BYTES_LOOKED_AT)
    if len(start) < _BYTES_LOOKED_AT:
        return start
    end = start.rfind(b"\n") + 1
    # In UTF-16, a line break has a second byte.
    return start[: end + end % 2 if b"\0" in start else end]


def _iso_dates(days: Sequence[date | None]) -> list[str]:
    return [day.isoformat() if day else "" for day in days]
