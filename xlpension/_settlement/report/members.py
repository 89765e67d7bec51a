"""The Members sheet, and the formulas that add its rows up to each total of the Summary."""

from dataclasses import replace

import numpy as np

from xlpension._offers.offer import ACCEPT, NO_REPLY, Cents
from xlpension._settlement.model.interest import interest_factor
from xlpension._settlement.model.settlement import ALREADY_PAID, LINE_OF_ELECTION, Settlement
from xlpension._settlement.report.columns import member_columns, money_column
from xlpension._sheets.book import Book, Formula
from xlpension._sheets.styles import BODY
from xlpension._sheets.tables import Column, TablePage

# A longer list prints only its first page.
_MOST_PRINTED = 1000
# In a longer list, the rows hold no formulas, which would slow the report. The totals stay live.
_MOST_WITH_FORMULAS = 20_000
# A spreadsheet's product of a lump sum and the interest factor is out by less than this share of the amount.
FLOAT_ERROR = 1e-14
# The sums of the payment file, by the key of their column.
CONTROL_TOTALS = {
    "transfer_value": "Transfer values",
    "lump_sum": "Lump sums",
    "interest": "Interest",
    "amount": "Lump sums with interest",
}
_WITHDRAWN = "withdrawn"
_YES, _NO = "yes", "no"
_NOTHING = Formula("0", 0)


def words_for(line: str) -> str:
    """A line of the reconciliation as the sheet shows it, such as "no reply"."""
    return line.replace("_", " ")


class MembersSheet:
    """A row for each member of the offer, and for each withdrawn member who replied or was paid.

    A column of money that is 0 for everyone is left out, unless every settlement has it. Each column has the
    defined name all_ and its key.
    """

    def __init__(self, settlement: Settlement) -> None:
        self._settlement = settlement
        has_replied = np.array([election != NO_REPLY for election in settlement.elections])
        self._listed = np.flatnonzero(settlement.is_offered | has_replied | settlement.paid.has_moved)
        self._cents: dict[str, Cents] = {}
        columns = [*self._text_columns(), *self._columns_for_now(), *self._columns_for_before()]
        self._columns = {column.key: replace(column, name=f"all_{column.key}") for column in columns}

    def write(self, book: Book, status: Formula) -> None:
        introduction = (
            "Each total on the Summary sheet is added up from these rows. The payment file has a row for "
            "each member who is marked as in the file."
        )
        columns = list(self._columns.values())
        table = TablePage("Members", "Each member's settlement", introduction, columns, is_compact=True)
        if len(self._listed) <= _MOST_PRINTED:
            table.write(book, status)
        else:
            table.write_to_print_in_part(book, status, ())

    # The totals.

    def has(self, key: str) -> bool:
        return key in self._columns

    def total(self, key: str) -> Formula:
        """The sum of a column, which is 0 if it is left out."""
        if not self.has(key):
            return _NOTHING
        return Formula(f"SUM(all_{key})", self._sum(key) / 100)

    def total_before(self, key: str) -> Formula:
        """One of the control totals, for the earlier payment files."""
        if key != "amount" or not self.has("paid_before"):
            return self.total(f"{key}_before")
        cents = self._sum("lump_sum_before") + self._sum("interest_before")
        return Formula("SUM(all_lump_sum_before)+SUM(all_interest_before)", cents / 100)

    @property
    def rows_in_the_file(self) -> Formula:
        return Formula(f'COUNTIF(all_in_file,"{_YES}")', int(self._settlement.is_in_the_file.sum()))

    @property
    def members_paid_before(self) -> Formula:
        if not self.has("paid_before"):
            return _NOTHING
        return Formula(f'COUNTIF(all_paid_before,"{_YES}")', int(self._settlement.paid.has_moved.sum()))

    def members_on(self, line: str) -> Formula:
        """The count of members on a line of the reconciliation."""
        key = "line" if self.has("line") else "election"
        return Formula(
            f'COUNTIF(all_{key},"{words_for(line)}")', self._settlement.reconciliation[line].members
        )

    def top_ups_on(self, line: str) -> Formula:
        """The money on a line of the reconciliation."""
        if line == ALREADY_PAID:
            return self.total("met_before")
        cents = self._settlement.reconciliation[line].top_up
        return self._outstanding(f'all_election,"{words_for(line)}"', cents)

    @property
    def moved_without_a_reply(self) -> Formula:
        """What is owed now to those who move although they did not reply."""
        settlement = self._settlement
        cents = settlement.outstanding[settlement.elected(NO_REPLY) & settlement.is_in_the_file].sum()
        conditions = f'all_election,"{words_for(LINE_OF_ELECTION[NO_REPLY])}",all_in_file,"{_YES}"'
        return self._outstanding(conditions, int(cents))

    @property
    def committed(self) -> Formula:
        """What a budget must meet before any is shared. With no earlier files, it is the top-ups paid now."""
        if self.has("committed"):
            return self.total("committed")
        return self._outstanding(f'all_in_file,"{_YES}"', self._settlement.committed)

    @property
    def bridged_cents(self) -> int:
        """The cash that follows from the top-ups owed now, which must be what the payment file pays."""
        settlement = self._settlement
        owed = settlement.outstanding[settlement.elected(ACCEPT) | settlement.is_in_the_file].sum()
        return int(owed) - self._sum("contributions") + self._sum("shared") + self._sum("interest")

    def _sum(self, key: str) -> int:
        return int(self._cents[key].sum())

    def _outstanding(self, conditions: str, cents: int) -> Formula:
        """The top-ups of the rows that meet the conditions, less what earlier payments have met of them."""
        text = f"SUMIFS(all_top_up,{conditions})"
        if self.has("met_before"):
            text += f"-SUMIFS(all_met_before,{conditions})"
        return Formula(text, cents / 100)

    # The columns.

    def _text_columns(self) -> list[Column]:
        settlement = self._settlement
        ids, names = settlement.offer.known_ids, settlement.names
        listed = self._listed.tolist()
        words_of_election = {election: words_for(line) for election, line in LINE_OF_ELECTION.items()}
        elections = [words_of_election[settlement.elections[position]] for position in listed]
        lines = np.select(
            [~settlement.is_offered[listed], settlement.is_settled_already[listed]],
            [_WITHDRAWN, words_for(ALREADY_PAID)],
            np.array(elections),
        ).tolist()
        columns = [
            *member_columns([ids[position] for position in listed], [names[position] for position in listed]),
            Column("election", "Election", "", BODY, elections, width=11),
        ]
        if lines != elections:
            columns.append(Column("line", "Counted as", "", BODY, lines, width=14))
        in_file = np.where(settlement.is_in_the_file[listed], _YES, _NO).tolist()
        return [*columns, Column("in_file", "In the file", "", BODY, in_file, width=8)]

    def _columns_for_now(self) -> list[Column]:
        """From the top-up that was offered to the amount that is paid, and then the transfer value."""
        settlement = self._settlement
        interest = self._money("interest", "Interest", "now", settlement.interest)
        amount = self._money("amount", "Amount", "paid now", settlement.amount)
        if len(self._listed) <= _MOST_WITH_FORMULAS:
            amount = replace(amount, formula="{lump_sum}+{interest}")
            if not _is_any_interest_on_a_half_cent(settlement):
                interest = replace(interest, formula="ROUND({lump_sum}*interest_factor,2)")
        return [
            self._money("top_up", "Top-up", "offered", settlement.top_up),
            *self._money_if_any("met_before", "Met before", "of the top-up", settlement.already_met),
            *self._money_if_any(
                "contributions", "Extra contributions", "worth, now", _worth_starting_now(settlement)
            ),
            *self._money_if_any("shared", "From the budget", "now", settlement.rises.cents),
            self._money("lump_sum", "Lump sum", "now", settlement.due.lump_sum),
            interest,
            amount,
            self._money("transfer_value", "Transfer value", "now", settlement.due.transfer_value),
        ]

    def _columns_for_before(self) -> list[Column]:
        """What earlier files have paid, and what each member takes of a budget before it is shared."""
        settlement = self._settlement
        paid = settlement.paid
        if not paid.has_moved.any():
            return []
        paid_before = np.where(paid.has_moved[self._listed], _YES, _NO).tolist()
        columns = [
            Column("paid_before", "In an earlier file", "", BODY, paid_before, width=12),
            self._money("lump_sum_before", "Lump sums before", "", paid.parts.lump_sum),
            self._money("interest_before", "Interest before", "", paid.interest),
            self._money("transfer_value_before", "Transfer value before", "", paid.parts.transfer_value),
        ]
        if settlement.terms.budget is not None:
            columns.append(self._money("committed", "Committed", "of the budget", settlement.held))
        return columns

    def _money(self, key: str, heading: str, note: str, cents: Cents) -> Column:
        self._cents[key] = cents[self._listed]
        return money_column(key, heading, note, self._cents[key])

    def _money_if_any(self, key: str, heading: str, note: str, cents: Cents) -> list[Column]:
        column = self._money(key, heading, note, cents)
        return [column] if cents.any() else []


def _worth_starting_now(settlement: Settlement) -> Cents:
    """The worth of the extra contributions that this payment file starts or raises."""
    offered = settlement.offered.lump_sum
    worth = settlement.top_up - offered
    started_before = settlement.already_met - np.minimum(settlement.paid.parts.lump_sum, offered)
    return np.asarray((worth - started_before) * settlement.is_in_the_file)


def _is_any_interest_on_a_half_cent(settlement: Settlement) -> bool:
    """Whether it is, or is so near that a spreadsheet might round it the other way."""
    cents = settlement.due.lump_sum * float(interest_factor(settlement.terms.interest, settlement.days))
    return bool(np.any(np.abs(cents % 1 - 0.5) <= settlement.amount * FLOAT_ERROR))
