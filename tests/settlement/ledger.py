"""A plain ledger of offers and payments, which reads the files itself and shares no code with the package."""

import csv
from collections import defaultdict
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from openpyxl import load_workbook

PARTS = ("transfer_value", "lump_sum", "extra_rate")
NOTHING = dict.fromkeys((*PARTS, "top_up"), Decimal(0))
LINES = {"accept": "accepted", "decline": "declined", "left": "left", "": "no_reply"}


def exact(figure):
    return Decimal(str(figure))


def offered_in(path):
    """Each member's top-up and its parts, by id."""
    book = load_workbook(path, read_only=True)
    rows = list(book["Offer"].values)
    book.close()
    first = next(number for number, row in enumerate(rows) if "member_id" in row)
    members = (dict(zip(rows[first], row, strict=False)) for row in rows[first + 1 :])
    return {member["member_id"]: {name: exact(member[name]) for name in NOTHING} for member in members}


def payments_in(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def interest_on(lump_sum, rate, transfer_date, paid_on):
    years = Decimal((paid_on - transfer_date).days) / 365
    return (lump_sum * ((1 + rate) ** years - 1)).quantize(Decimal("0.01"), ROUND_HALF_UP)


@dataclass
class Account:
    """What one member has had. `shared` is the part of their lump sums that came from a budget."""

    transfer_value: Decimal = Decimal(0)
    lump_sum: Decimal = Decimal(0)
    extra_rate: Decimal = Decimal(0)
    shared: Decimal = Decimal(0)
    has_moved: bool = False


class Ledger:
    """The latest offer, the latest elections and every payment so far."""

    def __init__(self, offered):
        self.offered = offered
        self.elections = defaultdict(str)
        self.accounts = defaultdict(Account)

    def moves(self, member, no_reply):
        if member not in self.offered:
            return False
        if self.elections[member]:
            return self.elections[member] == "accept"
        return no_reply == "move" or self.accounts[member].has_moved

    def owed(self, member, no_reply):
        """All that the member should have had in the end, without any share of a budget."""
        return self.offered[member] if self.moves(member, no_reply) else NOTHING

    def unpaid(self, member, no_reply):
        owed, account = self.owed(member, no_reply), self.accounts[member]
        return {part: max(owed[part] - getattr(account, part), 0) for part in PARTS}

    def overpaid(self, no_reply):
        """The excess of each part, for each member who has one."""
        excesses = {}
        for member, account in self.accounts.items():
            may_keep = dict(self.owed(member, no_reply))
            if self.moves(member, no_reply):
                may_keep["lump_sum"] += account.shared
            excess = {part: max(getattr(account, part) - may_keep[part], 0) for part in PARTS}
            if any(excess.values()):
                excesses[member] = excess
        return excesses

    def cost(self, no_reply):
        """The lump sums paid or owed, whichever is more, and the worth of the contributions that are owed."""
        total = Decimal(0)
        for member in {*self.offered, *self.accounts}:
            owed = self.owed(member, no_reply)
            total += max(self.accounts[member].lump_sum, owed["lump_sum"]) + owed["top_up"] - owed["lump_sum"]
        return total

    def met(self, member):
        """How much of the member's top-up their payments so far have met."""
        offered, account = self.offered[member], self.accounts[member]
        met = min(account.lump_sum, offered["lump_sum"])
        if offered["extra_rate"]:
            started = min(account.extra_rate, offered["extra_rate"]) / offered["extra_rate"]
            met += (offered["top_up"] - offered["lump_sum"]) * started
        return met.quantize(Decimal("0.01"), ROUND_HALF_UP)

    def reconciliation(self):
        """The members and money on each line, before the next payment is entered."""
        lines = {line: {"members": 0, "top_up": Decimal(0)} for line in (*LINES.values(), "already_paid")}
        for member, offered in self.offered.items():
            own_line = lines[LINES[self.elections[member]]]
            own_line["top_up"] += offered["top_up"] - self.met(member)
            lines["already_paid"]["top_up"] += self.met(member)
            is_done = self.accounts[member].has_moved and self.met(member) == offered["top_up"]
            (lines["already_paid"] if is_done else own_line)["members"] += 1
        return lines

    def enter(self, payments):
        for payment in payments:
            account = self.accounts[payment["member_id"]]
            account.has_moved = True
            account.shared += exact(payment["from_budget"])
            for part in PARTS:
                setattr(account, part, getattr(account, part) + exact(payment[part]))
