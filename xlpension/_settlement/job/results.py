"""A settlement that has been run, which gives its results as a dictionary, as plain text and as CSV."""

from dataclasses import asdict, dataclass
from typing import BinaryIO

from xlpension._base.plurals import counted
from xlpension._base.quantity import short_percent
from xlpension._base.version import __version__
from xlpension._offers.offer import MOVE
from xlpension._runs.record import Record, labelled_lines
from xlpension._settlement.inputs.payment_file import write_payments
from xlpension._settlement.model.overpayments import Overpayment, overpayments
from xlpension._settlement.model.settlement import Settlement, Tally


def control_totals(settlement: Settlement) -> str:
    """The payment file's count of rows, and its sums of amounts and of any extra rates, in words."""
    rows = counted(int(settlement.is_in_the_file.sum()), "row")
    totals = f"{rows} and {settlement.offer.terms.money(settlement.total_paid)}"
    if rates := float(settlement.due.extra_rate.sum()):
        totals += f", with extra rates that add up to {rates:.6%}"
    return totals


@dataclass(frozen=True)
class Run:
    settlement: Settlement
    record: Record

    @property
    def _tallies(self) -> dict[str, Tally]:
        offer = self.settlement.offer
        return {"offered": Tally(offer.member_count, offer.total), **self.settlement.reconciliation}

    def summary(self) -> dict[str, object]:
        settlement = self.settlement
        terms = settlement.terms
        return {
            "offer": settlement.offer.name,
            "paid_on": terms.paid_on.isoformat(),
            **{
                line: {"members": tally.members, "top_up": tally.top_up / 100}
                for line, tally in self._tallies.items()
            },
            "total_paid": settlement.total_paid / 100,
            "payments": int(settlement.is_in_the_file.sum()),
            "lump_sums": int(settlement.due.lump_sum.sum()) / 100,
            "interest": int(settlement.interest.sum()) / 100,
            "transfer_values": int(settlement.due.transfer_value.sum()) / 100,
            "budget": _in_money(terms.budget),
            "shared_out": int(settlement.rises.cents.sum()) / 100,
            "left_over": _in_money(settlement.left_over),
            "overpayments": [_overpayment_figures(overpayment) for overpayment in overpayments(settlement)],
            "warnings": list(self.record.warnings),
            "version": __version__,
        }

    def write_csv(self, stream: BinaryIO) -> None:
        write_payments(self.settlement, stream)

    @property
    def heading(self) -> str:
        return f"Offer {self.settlement.offer.name}, paid on {self.settlement.terms.paid_on}"

    def __str__(self) -> str:
        tables = [labelled_lines(self.reconciliation_lines()), labelled_lines(self.payment_lines())]
        return "\n\n".join([self.heading, *tables])

    def reconciliation_lines(self) -> dict[str, str]:
        settlement = self.settlement
        money = settlement.offer.terms.money
        lines = {
            line.replace("_", " ").capitalize(): f"{money(tally.top_up)}, for {counted(tally.members)}"
            for line, tally in self._tallies.items()
        }
        if settlement.is_undecided.any():
            lines["No reply"] += (
                f" (no_reply is {MOVE}, so paid)" if settlement.terms.no_reply == MOVE else ", not paid"
            )
        if paid_in_part := int(((settlement.already_met > 0) & ~settlement.is_settled_already).sum()):
            lines["Already paid"] += f" in full and {paid_in_part:,} in part"
        return lines

    def payment_lines(self) -> dict[str, str]:
        settlement = self.settlement
        terms, due, money = settlement.terms, settlement.due, settlement.offer.terms.money
        lines = {}
        if terms.budget is not None and settlement.left_over is not None:
            lines["Budget"] = f"{money(terms.budget)}, with {money(settlement.left_over)} left over"
            lines["Shared out"] = self._shared_out()
        lines["Lump sums"] = money(due.lump_sum.sum())
        lines["Interest"] = money(settlement.interest.sum())
        if settlement.days:
            lines["Interest"] += (
                f", at {short_percent(terms.interest)} a year for {counted(settlement.days, 'day')}"
            )
        lines["Total paid"] = money(settlement.total_paid)
        if due.transfer_value.any():
            lines["Transfer values"] = f"{money(due.transfer_value.sum())}, which are not in that total"
        if started := int((due.extra_rate > 0).sum()):
            lines["Extra rates"] = f"for payroll to start or raise for {counted(started)}"
        if overpaid := int(settlement.overpaid.has_any.sum()):
            lines["Overpaid"] = f"{counted(overpaid)}, with nothing deducted"
        lines["Control totals"] = control_totals(settlement)
        return lines

    def _shared_out(self) -> str:
        settlement = self.settlement
        rises, offered = settlement.rises, settlement.offer.terms
        if gainers := int((rises.cents > 0).sum()):
            return (
                f"{offered.money(rises.cents.sum())} to {counted(gainers)}, up to a level of "
                f"{rises.level:.2%}"
            )
        if settlement.left_over and (rises.level >= offered.target or not settlement.offer.needs.ids):
            return f"nothing, since nobody can be brought nearer the offer's target of {offered.target:.2%}"
        return "nothing"


def _in_money(cents: int | None) -> float | None:
    return None if cents is None else cents / 100


def _overpayment_figures(overpayment: Overpayment) -> dict[str, object]:
    in_money = {"lump_sum": overpayment.lump_sum / 100, "transfer_value": overpayment.transfer_value / 100}
    return asdict(overpayment) | in_money
