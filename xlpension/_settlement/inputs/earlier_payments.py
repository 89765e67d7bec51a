"""Add up the earlier payment files, which is what keeps anybody from being paid twice."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import combinations
from pathlib import Path

import numpy as np

from xlpension._base.arrays import Positions
from xlpension._base.errors import Findings, InputError
from xlpension._base.plurals import counted
from xlpension._inputs.cells import Grid, listing, quote
from xlpension._inputs.cells.texts import first_alike
from xlpension._inputs.lists import find_table
from xlpension._inputs.lists.heading_rows import find_headings
from xlpension._inputs.lists.matcher import HeadingMatcher
from xlpension._inputs.sources import Sources
from xlpension._offers.member_ids import MemberIds
from xlpension._offers.offer import Offer
from xlpension._settlement.inputs.payment_file import CHECK_COLUMNS, FIXED_COLUMNS, PAYMENTS
from xlpension._settlement.inputs.payment_rows import AS_WRITTEN, PaymentRows, Wholes, read_payment_rows
from xlpension._settlement.inputs.references import RATE_UNITS
from xlpension._settlement.model.paid import Paid, Parts

# A spreadsheet may round a total that has more digits than the first, but to no fewer than the second.
_DIGITS_ALWAYS_SHOWN = 10
_FEWEST_DIGITS_SHOWN = 6
# With no reference to vouch for it, a rate is taken to have been rounded to four decimals at most.
_MOST_RATE_ROUNDING = RATE_UNITS // 10**4 // 2


@dataclass(frozen=True)
class _Batch:
    """The rows of a file that one settlement wrote. Several files may have been pasted into one."""

    rows: PaymentRows
    positions: Positions

    @property
    def run(self) -> int:
        """The settlement's number, or 0 if the file does not give it."""
        return int(self.rows.runs[self.positions[0]])

    @property
    def place(self) -> str:
        """The file and, if it holds other payments too, the first row of these."""
        reader = self.rows.reader
        if len(self.positions) == len(reader.rows):
            return reader.table.grid.title
        return f"{reader.table.grid.title}, from {reader.table.grid.row_name(reader.rows[self.positions[0]])}"

    @property
    def order(self) -> tuple[int, int, int]:
        """Sorts the batches from the earliest to the latest."""
        first = self.positions[0]
        return int(self.rows.revisions[first]), self.run, int(self.rows.paid_on[first])

    def repeats(self, other: "_Batch") -> bool:
        """Whether both are the same payments. A copy may have lost its run's number."""
        may_be_one_run = self.run == other.run or not (self.run and other.run)
        return may_be_one_run and np.array_equal(self._payments, other._payments)

    @cached_property
    def _payments(self) -> Wholes:
        """What was paid, in the members' order. The rate is left out, since a copy may have rounded it."""
        rows = self.rows
        day = _either_way(int(rows.paid_on[self.positions[0]]))
        figures = [rows.members, rows.revisions, rows.transfer_value, rows.lump_sum, rows.interest]
        in_order = self.positions[np.argsort(rows.members[self.positions])]
        return np.concatenate([[day], *(column[in_order] for column in figures)])


def read_earlier_payments(paths: Sequence[Path], offer: Offer, sources: Sources) -> Paid:
    """The sums of all the files' rows. They are fit to use only if no problem was found."""
    findings = sources.findings
    if not paths:
        return Paid.nothing(len(offer.known_ids))
    problems_before = len(findings.problems)
    member_ids = MemberIds(offer)
    batches: list[_Batch] = []
    for path in paths:
        with findings.gathering():
            for grid in _sheets_of_payments(path, sources):
                batches += _read_sheet(grid, offer, member_ids, findings)
    if len(findings.problems) == problems_before:
        _compare_batches(batches, findings)
        _refuse_missing_runs(batches, findings)
    return _added_up(batches, offer)


def _sheets_of_payments(path: Path, sources: Sources) -> list[Grid]:
    """Every sheet that has the fixed columns, since a workbook may keep each settlement on a sheet."""
    matcher = HeadingMatcher(PAYMENTS, {})
    grids = sources.open_list(path, "paid", "Earlier payments", matcher, code_page=None)
    missing_by_sheet = []
    for grid in grids:
        headings = find_headings(grid, matcher.score, matcher.is_known)
        found = matcher.candidates(headings.cells) if headings else {}
        missing_by_sheet.append([field for field in FIXED_COLUMNS if field not in found])
    sheets = list(zip(grids, missing_by_sheet, strict=True))
    whole = [grid for grid, missing in sheets if not missing]
    if not whole:
        grid, missing = min(sheets, key=lambda sheet: len(sheet[1]))
        raise InputError(
            f"{grid.title}: this is not a payment file, since it has no heading for {listing(missing)}. "
            "Give the payment file that an earlier settlement wrote, with its headings."
        )
    sources.findings.warnings.extend(
        f"{grid.title} may hold payments too, but has no heading for {listing(missing)}, and was not read."
        for grid, missing in sheets
        if len(missing) == 1
    )
    return whole


def _read_sheet(grid: Grid, offer: Offer, member_ids: MemberIds, findings: Findings) -> list[_Batch]:
    own_findings = Findings()
    table = find_table([grid], HeadingMatcher(PAYMENTS, {}), own_findings)
    rows = read_payment_rows(table, offer, member_ids, own_findings)
    batches = list(_batches(rows))
    for batch in batches:
        _check_batch(batch, offer, own_findings)
    own_findings.raise_problems()
    findings.warnings += own_findings.warnings
    findings.left_out += own_findings.left_out
    if not batches:
        findings.warnings.append(f"{grid.title} has no payments under its headings.")
    elif missing := [field for field in CHECK_COLUMNS if field not in table.columns]:
        findings.warnings.append(
            f"{grid.title} has no {' or '.join(missing)} column, so it could not be checked for rows that "
            "were lost, added or changed. It was taken as it stands."
        )
    return batches


def _batches(rows: PaymentRows) -> Iterator[_Batch]:
    """The rows, grouped by what all the rows of one settlement have in common."""
    if not len(rows.members):
        return
    shared = [rows.revisions, rows.runs, rows.paid_on, rows.control_count, rows.control_total]
    firsts = first_alike(np.array(shared).view(np.uint64))
    in_order = np.argsort(firsts, kind="stable")
    for positions in np.split(in_order, np.flatnonzero(np.diff(firsts[in_order])) + 1):
        yield _Batch(rows, positions)


def _check_batch(batch: _Batch, offer: Offer, findings: Findings) -> None:
    """Refuse a member who has two rows in one settlement, and rows that do not come to the control totals."""
    rows, positions = batch.rows, batch.positions
    reader = rows.reader
    firsts = positions[first_alike(rows.members[positions][None].astype(np.uint64))]
    is_repeated = firsts != positions
    for position, first in zip(positions[is_repeated].tolist(), firsts[is_repeated].tolist(), strict=True):
        fault = (
            f"{quote(offer.known_ids[rows.members[position]])} is in this settlement twice, here and in "
            f"{reader.table.grid.row_name(reader.rows[first])}. Delete a row that is only a copy. If both "
            "were paid, give each in a file of its own, or add them up in one row and delete the columns "
            "reference, control_count and control_total."
        )
        reader.refuse(position, "", fault)
    reader.finish()
    if is_repeated.any():
        return
    count, total = int(rows.control_count[positions[0]]), int(rows.control_total[positions[0]])
    paid = int(rows.amount[positions].sum())
    if "control_count" in reader.table.columns and count != len(positions):
        fault = f"its control_count is {count:,}, but it has {counted(len(positions), 'row')}"
    elif "control_total" in reader.table.columns and not _may_be_shown_as(paid, total):
        money = offer.terms.money
        fault = f"its control_total is {money(total)}, but its amounts come to {money(paid)}"
    else:
        return
    findings.problems.append(f"{batch.place}: {fault}, so a row was lost, added or changed. {AS_WRITTEN}")


def _may_be_shown_as(cents: int, shown: int) -> bool:
    """Whether the total is the one shown, or would be if it were rounded to as few digits."""
    digits = str(shown)
    if len(digits) <= _DIGITS_ALWAYS_SHOWN:
        return cents == shown
    digits_shown = max(len(digits.rstrip("0")), _FEWEST_DIGITS_SHOWN)
    last_place: int = 10 ** (len(digits) - digits_shown)
    return 2 * abs(cents - shown) <= last_place


def _compare_batches(batches: Sequence[_Batch], findings: Findings) -> None:
    for earlier, later in combinations(batches, 2):
        if later.repeats(earlier):
            findings.problems.append(
                f"{later.place}: these payments were given already, in {earlier.place}. Give each "
                "payment file once."
            )
        elif later.run and later.run == earlier.run:
            findings.warnings.append(
                f"{earlier.place} and {later.place} are both payment run {later.run}, so one was made "
                "without the other. Both were taken as paid. If one was never paid, leave it out."
            )


def _refuse_missing_runs(batches: Sequence[_Batch], findings: Findings) -> None:
    """Each run rests on all those before it. A file that gives no number may be any of them."""
    runs = {batch.run for batch in batches} - {0}
    latest = max(batches, key=lambda batch: batch.run, default=None)
    if latest and latest.run > _runs_given(batches):
        first_missing = min(set(range(1, len(runs) + 2)) - runs)
        findings.problems.append(
            f"{latest.place}: this is payment run {latest.run}, but the file of run {first_missing} was not "
            "given, so its members would be paid again. Give every earlier payment file."
        )


def _runs_given(batches: Sequence[_Batch]) -> int:
    runs = [batch.run for batch in batches]
    return len(set(runs) - {0}) + runs.count(0)


def _added_up(batches: Sequence[_Batch], offer: Offer) -> Paid:
    count = len(offer.known_ids)
    has_moved = np.zeros(count, bool)
    transfer_value, lump_sum, from_budget, interest, rate, rate_rounding, last_day = np.zeros(
        (7, count), np.int64
    )
    for batch in sorted(batches, key=lambda batch: batch.order):
        rows, positions = batch.rows, batch.positions
        # No member is in a batch twice.
        members = rows.members[positions]
        has_moved[members] = True
        transfer_value[members] += rows.transfer_value[positions]
        lump_sum[members] += rows.lump_sum[positions]
        from_budget[members] += rows.from_budget[positions]
        interest[members] += rows.interest[positions]
        rate[members] += rows.extra_rate[positions]
        has_rate = rows.extra_rate[positions] > 0
        rate_rounding[members] += np.minimum(rows.rate_rounding[positions], _MOST_RATE_ROUNDING) * has_rate
        last_days = rows.extra_until[positions]
        last_day[members] = np.where(last_days, last_days, last_day[members])
    # A rate that is the offer's own but for its rounding must not leave a sliver to be paid, or to be repaid.
    offered = np.pad(offer.amounts.extra_rate, (0, len(offer.withdrawn)))
    is_as_offered = np.abs(np.rint(offered * RATE_UNITS) - rate) <= rate_rounding
    parts = Parts(transfer_value, lump_sum, np.where(is_as_offered, offered, rate / RATE_UNITS))
    extra_until = [date.fromordinal(day) if day else None for day in last_day.tolist()]
    return Paid(has_moved, parts, from_budget, interest, extra_until, last_run=_runs_given(batches))


def _either_way(ordinal: int) -> int:
    """One number for a day and for the day that has its month and day swapped, as a local date may have."""
    day = date.fromordinal(ordinal)
    return ordinal if day.day > 12 else min(ordinal, date(day.year, day.day, day.month).toordinal())
