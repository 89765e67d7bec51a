"""Read the rows of one payment file, and hold each to its reference."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Positions
from xlpension._base.errors import Findings
from xlpension._inputs.cells import Unreadable, blanks, is_blank, quote
from xlpension._inputs.cells.dates import DAY_FIRST, MONTH_FIRST, possible_days
from xlpension._inputs.cells.numbers import looks_numeric
from xlpension._inputs.cells.rules import Rule
from xlpension._inputs.cells.texts import Texts, distinct_cells
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.table import Table
from xlpension._offers.member_ids import NOBODY, MemberIds, could_become, positions_by, written_texts
from xlpension._offers.member_rows import member_rows
from xlpension._offers.offer import RATE_DECIMALS, Cents, Offer
from xlpension._offers.offer_names import is_of_the_same_offer
from xlpension._settlement.inputs.payment_file import LATEST_DAY
from xlpension._settlement.inputs.references import RATE_UNITS, Payment, code_in, member_code, rate_in

Wholes = NDArray[np.int64]

AS_WRITTEN = (
    "Give the file as it was written. To record that something else was paid, correct the rows and delete "
    "the columns reference, control_count and control_total."
)
# A reference is made from these too, so it cannot be checked without them.
_BEHIND_A_REFERENCE = ("from_budget", "extra_until", "payment_run")
# A rate may be shown as a whole percentage.
_FEWEST_DECIMALS_SHOWN = 2
# A spreadsheet drops a rate's last decimal without being asked to, which is not worth a warning.
_UNSEEN_ROUNDING = 5


@dataclass(frozen=True)
class PaymentRows:
    """An entry for each of the reader's rows, in the units of a `Payment`. A missing column gives 0.

    `members` are positions among the offer's `known_ids`, and `revisions` count from 0 for the first offer.
    The true extra rate may be up to `rate_rounding` from the one here.
    """

    reader: ColumnReader
    members: Positions
    revisions: Wholes
    runs: Wholes
    paid_on: Wholes
    transfer_value: Cents
    lump_sum: Cents
    extra_rate: Wholes
    interest: Cents
    from_budget: Cents
    extra_until: Wholes
    control_count: Wholes
    control_total: Cents
    rate_rounding: Wholes

    @property
    def amount(self) -> Cents:
        return np.asarray(self.lump_sum + self.interest)


def read_payment_rows(table: Table, offer: Offer, member_ids: MemberIds, findings: Findings) -> PaymentRows:
    """The table's rows. Any problem is raised, so `findings` must be this file's own."""
    _refuse_half_a_check(table, findings)
    findings.raise_problems()
    reader, ids = member_rows(table, member_ids, findings, lambda row: _is_a_payment(table, row))
    revisions = _revisions(reader, offer)
    # The ids and figures of another offer's file would only bury that one fault.
    reader.finish()
    findings.raise_problems()
    paid_on = _days(reader, "paid_on", may_be_blank=False)
    extra_until = _days(reader, "extra_until", may_be_blank=True)
    rates = _wholes(reader, "extra_rate", RATE_UNITS)
    rows = PaymentRows(
        reader,
        members=np.array([member_ids.position_of.get(written, NOBODY) for written in ids], np.intp),
        revisions=revisions,
        runs=_wholes(reader, "payment_run"),
        paid_on=paid_on[0],
        transfer_value=_cents(reader, "transfer_value"),
        lump_sum=_cents(reader, "lump_sum"),
        extra_rate=rates,
        interest=_cents(reader, "interest"),
        from_budget=_cents(reader, "from_budget"),
        extra_until=extra_until[0],
        control_count=_wholes(reader, "control_count"),
        control_total=_cents(reader, "control_total"),
        rate_rounding=_rounding_of(rates),
    )
    _check_sums(rows, offer)
    reader.finish()
    findings.raise_problems()
    if "reference" in table.columns:
        rows = _ReferenceCheck(rows, ids, offer, member_ids).rows_as_written(paid_on, extra_until)
    else:
        rows = _unchecked(replace(rows, members=member_ids.find(reader, ids)), offer, extra_until)
    reader.finish()
    findings.raise_problems()
    return rows


def _refuse_half_a_check(table: Table, findings: Findings) -> None:
    missing = [field for field in _BEHIND_A_REFERENCE if field not in table.columns]
    if missing and "reference" in table.columns:
        fault = f"there is no {' or '.join(missing)} column, so the references cannot be checked."
        table.refuse(findings, table.heading_row, f"{fault} {AS_WRITTEN}")


def _is_a_payment(table: Table, row: int) -> bool:
    """A totals row names no offer."""
    cell = table.grid.cell(row, table.columns["offer"])
    return not is_blank(cell) and not looks_numeric(cell)


def _revisions(reader: ColumnReader, offer: Offer) -> Wholes:
    """Which version of the offer each row pays. A row of any other offer is refused."""
    names = [name.upper() for name in (*offer.earlier_names, offer.name)]
    different, which = distinct_cells(Texts.of_cells(reader.cells("offer")).stripped())
    revisions = []
    for index, name in enumerate(map(str, different)):
        if name.upper() in names:
            revisions.append(names.index(name.upper()))
            continue
        revisions.append(0)
        if not name:
            fault = f"no offer is named. {AS_WRITTEN}"
        elif is_of_the_same_offer(name, offer):
            fault = (
                f"this pays {quote(name)}, a revision that did not lead to {offer.name}. Settle the latest "
                "revision of the offer that was paid."
            )
        else:
            fault = (
                f"this pays {quote(name)}, which is unrelated to offer {offer.name}. Give only the payments "
                "of this offer and of its earlier versions."
            )
        for position in np.flatnonzero(which == index).tolist():
            reader.refuse(position, "offer", fault)
    return np.array(revisions, np.int64)[which]


def _wholes(reader: ColumnReader, field: str, units: int = 1) -> Wholes:
    """The field's numbers in whole `units`. A blank is 0 where it is no fault."""
    return np.asarray(np.rint(np.nan_to_num(reader.numbers(field)) * units), np.int64)


def _cents(reader: ColumnReader, field: str) -> Cents:
    return _wholes(reader, field, 100)


def _days(reader: ColumnReader, field: str, may_be_blank: bool) -> Wholes:
    """Two rows of ordinals, which read each date with the day first and with the month first."""
    if field not in reader.table.columns:
        return np.zeros((2, len(reader.rows)), np.int64)
    cells = reader.cells(field)
    from_1904 = reader.table.grid.dates_from_1904
    day_first, month_first = (
        possible_days(cells, LATEST_DAY, order, from_1904)[0] for order in (DAY_FIRST, MONTH_FIRST)
    )
    readings = np.where(
        np.isnan([day_first, month_first]), [month_first, day_first], [day_first, month_first]
    )

    def fault(position: int) -> str:
        cell = cells[position]
        if isinstance(cell, Unreadable):
            return cell.reason
        what = "there is no date" if is_blank(cell) else f"{quote(cell)} is not a date"
        return f"{what}. Write it as in 2027-03-01."

    reader.enforce(Rule(field, np.isnan(readings[0]) & ~(blanks(cells) & may_be_blank), fault))
    return np.asarray(np.nan_to_num(readings), np.int64)


def _rounding_of(rates: Wholes) -> Wholes:
    """Half a unit of the last decimal that each rate shows, since a file is saved as it is displayed.

    A rate of 0 beside others that have more decimals is a true 0.
    """
    steps = 10 ** np.arange(RATE_DECIMALS - _FEWEST_DECIMALS_SHOWN + 1)
    step = np.where(rates[:, None] % steps == 0, steps, 1).max(axis=1)
    if rates.any():
        step[rates == 0] = step[rates > 0].min()
    return np.asarray(step // 2)


def _check_sums(rows: PaymentRows, offer: Offer) -> None:
    """Refuse a row whose own figures disagree, as when only its amount has been corrected."""
    reader = rows.reader
    money = offer.terms.money
    amounts = _cents(reader, "amount")
    is_read = ~np.isin(reader.rows, list(reader.table.ledger.refused))

    def wrong_amount(position: int) -> str:
        return (
            f"{money(amounts[position])} is not the lump_sum with its interest, which is "
            f"{money(rows.amount[position])}. {AS_WRITTEN}"
        )

    reader.enforce(
        Rule("amount", is_read & (amounts != rows.amount), wrong_amount),
        Rule(
            "from_budget",
            is_read & (rows.from_budget > rows.lump_sum),
            lambda _: f"it is more than the lump_sum, of which it is a part. {AS_WRITTEN}",
        ),
    )


def _unchecked(rows: PaymentRows, offer: Offer, extra_until: Wholes) -> PaymentRows:
    """With no reference to settle it, a last day that reads both ways is the offer's own if it can be."""
    offered = [day.toordinal() if day else 0 for day in offer.amounts.extra_until]
    own_days = np.array([*offered, *[0] * len(offer.withdrawn)], np.int64)[rows.members]
    day_first, month_first = extra_until
    return replace(rows, extra_until=np.where(month_first == own_days, month_first, day_first))


class _ReferenceCheck:
    """Finds the reading of each row that its reference vouches for, and refuses a row that has none."""

    def __init__(self, rows: PaymentRows, ids: Sequence[str], offer: Offer, member_ids: MemberIds) -> None:
        self._rows = rows
        self._ids = ids
        self._offer = offer
        self._member_ids = member_ids

    def rows_as_written(self, paid_on: Wholes, extra_until: Wholes) -> PaymentRows:
        """The rows with their true ids, rates and dates. The arguments are as `_days` gives them."""
        rows, offer = self._rows, self._offer
        references = written_texts(rows.reader, "reference")
        true_rates = np.array([rate_in(reference) for reference in references], np.int64)
        names = [*offer.earlier_names, offer.name]
        payments = map(
            Payment,
            [names[revision] for revision in rows.revisions.tolist()],
            rows.runs.tolist(),
            rows.paid_on.tolist(),
            self._ids,
            rows.transfer_value.tolist(),
            rows.lump_sum.tolist(),
            true_rates.tolist(),
            rows.interest.tolist(),
            rows.from_budget.tolist(),
            rows.extra_until.tolist(),
        )
        members = rows.members.copy()
        days, last_days = rows.paid_on.copy(), rows.extra_until.copy()
        rate_errors = np.abs(true_rates - rows.extra_rate)
        is_changed = rate_errors > rows.rate_rounding
        rounded = "the extra_rate has been rounded, so the exact one was taken from the reference"
        rows.reader.warn({rounded: rate_errors > _UNSEEN_ROUNDING})
        for position, (payment, reference) in enumerate(zip(payments, references, strict=True)):
            if payment.member_id in self._member_ids.position_of and payment.reference == reference:
                continue
            readings = self._readings(payment, reference, paid_on[:, position], extra_until[:, position])
            if written := next((reading for reading in readings if reading.reference == reference), None):
                members[position] = self._member_ids.position_of[written.member_id]
                days[position], last_days[position] = written.paid_on, written.extra_until
            else:
                is_changed[position] = True
        for position in np.flatnonzero(is_changed).tolist():
            rows.reader.refuse(position, "", self._fault(self._ids[position], references[position]))
        return replace(
            rows,
            members=members,
            paid_on=days,
            extra_rate=true_rates,
            extra_until=last_days,
            rate_rounding=np.zeros_like(true_rates),
        )

    def _readings(
        self, shown: Payment, reference: str, paid_on: Wholes, extra_until: Wholes
    ) -> Iterator[Payment]:
        """What the row may have been before a spreadsheet changed its id and the form of its dates."""
        known_ids = self._offer.known_ids
        coded = (known_ids[member] for member in self._members_by_code.get(code_in(reference), ()))
        ids = [member_id for member_id in coded if could_become(member_id, shown.member_id)]
        for member_id, day, last_day in product(ids, set(paid_on.tolist()), set(extra_until.tolist())):
            yield shown._replace(member_id=member_id, paid_on=day, extra_until=last_day)

    def _fault(self, written_id: str, reference: str) -> str:
        if not reference:
            return f"the row has no reference, so it was added after the file was written. {AS_WRITTEN}"
        if written_id and not self._member_ids.knows(written_id):
            return f"{quote(written_id)} is not a member of offer {self._offer.name}. {AS_WRITTEN}"
        return (
            f"the row for {quote(written_id)} does not fit its reference, so its id, a figure or a date has "
            f"been changed. {AS_WRITTEN}"
        )

    @cached_property
    def _members_by_code(self) -> dict[str, list[int]]:
        return positions_by(member_code, self._offer.known_ids)
