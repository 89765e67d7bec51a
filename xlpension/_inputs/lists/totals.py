"""Find totals and subtotals by their sums, so that none is paid, whatever language labels it."""

import re
from collections.abc import Callable
from functools import cached_property

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings
from xlpension._inputs.cells import Marks, RowNumbers, blanks, is_blank, key, quote
from xlpension._inputs.cells.texts import Texts
from xlpension._inputs.languages import in_any_language
from xlpension._inputs.lists.data_rows import omit
from xlpension._inputs.lists.ledger import Query
from xlpension._inputs.lists.table import Table

# A label with a word such as "Subtotal" or "Average" in it, or one that is only a word such as "Mean:".
_STATISTIC = re.compile(
    r"\b((sub)?totals?|average)\b|^\W*(sum|mean|median|minimum|maximum)\W*$", re.IGNORECASE
)
# Every label that _STATISTIC matches holds one of these.
_STATISTIC_STEMS = (b"total", b"average", b"sum", b"mean", b"median", b"imum")
# It is not by chance that two columns both add up over this many rows.
_MANY_ROWS = 5
# An id is judged against this many of the others.
_IDS_COMPARED = 5
# The search for the end of a run starts with this many rows, and takes four times as many at each try.
_FIRST_WINDOW = 1024
# A figure that was saved rounded is out by up to this: an amount to a whole unit, and others to one decimal.
_AMOUNT_ROUNDING = 0.5
_FIGURE_ROUNDING = 0.05


def without_totals(
    table: Table, rows: RowNumbers, numbers: Callable[[str], Floats], findings: Findings
) -> Marks:
    """Which of the rows to go on with. `numbers` gives a field's numbers in all of them.

    A total that adds up is left out with a warning. A row that is labelled as a total or an average, but does
    not add up, is refused. One that adds up, but could be a person, is kept and queried.
    """
    kept = np.ones(len(rows), bool)
    if table.schema.id_field not in table.columns:
        return kept
    search = _TotalsSearch(table, rows, numbers, findings)
    if search.amounts and len(rows) > 1:
        totals = search.find_totals()
        kept[totals] = False
        last = len(rows) - 1
        if kept[last] and search.is_marked_as_total(last):
            kept[last] = False
            if search.cannot_check_sum(last):
                totals.append(last)
            else:
                search.refuse_wrong_total(last)
        elif kept[last]:
            kept[last] = search.judge_unmarked_last_row(kept)
        omit(table, findings, "Totals", rows[sorted(totals)].tolist(), "is a totals row")
    # A subtotal that does not add up, or an average, can hold valid figures too.
    for position in search.labelled_as_statistics():
        if kept[position]:
            kept[position] = False
            search.refuse_statistic(position)
    return kept


def is_label_of_totals(label: object) -> bool:
    """Whether the cell speaks of a total, an average or the like."""
    return isinstance(label, str) and (_says_total(label) or bool(_STATISTIC.search(label)))


def _says_total(label: object) -> bool:
    """Whether the whole label marks a total, as "Grand Total" and "Totaal" do."""
    return key(label) in in_any_language("answers", "total")


def _has_digit(label: str) -> bool:
    return any(map(str.isdigit, label))


class _TotalsSearch:
    """Judges a list's rows, which it knows by their positions among `rows`.

    `amounts` has a column for each field that a total would add up, such as the salary, with 0 for a blank.
    The "other fields" are the required ones that a total would not add up, such as service or a date.
    """

    def __init__(
        self, table: Table, rows: RowNumbers, numbers: Callable[[str], Floats], findings: Findings
    ) -> None:
        self._table = table
        self._rows = rows
        self._numbers = numbers
        self._findings = findings
        schema = table.schema
        self._ids = Texts.of_cells(table.grid.column(table.columns[schema.id_field], rows))
        self._amount_fields = [field for field in schema.summed if field in table.columns]
        self.amounts = [np.nan_to_num(numbers(field)) for field in self._amount_fields]
        self._other_fields = [
            field
            for field in (*schema.required[1:], *schema.standing_in)
            if field in table.columns and field not in schema.summed
        ]

    def find_totals(self) -> list[int]:
        """The rows that add up others: grand totals, and subtotals either under or over their groups."""
        row_count = len(self._rows)
        totals = self._subtotals(np.arange(row_count))
        is_counted = np.ones(row_count, bool)
        is_counted[totals] = False
        # A grand total is the last row or the first.
        for end in (row_count - 1, 0):
            if not is_counted[end]:
                continue
            is_counted[end] = False
            if self._adds_up(end, is_counted) and self._is_no_person(end, np.flatnonzero(is_counted)):
                totals.append(end)
            else:
                is_counted[end] = True
        from_the_bottom = np.flatnonzero(is_counted)[::-1]
        return totals + self._subtotals(from_the_bottom)

    def is_marked_as_total(self, position: int) -> bool:
        """Whether the row's id says Total or, if it has no id, any of its cells does."""
        row_id = self._ids[position]
        labels = [row_id] if row_id.strip() else self._table.grid.rows[int(self._rows[position])]
        return any(_says_total(label) for label in labels)

    def cannot_check_sum(self, position: int) -> bool:
        """Whether a row that is marked as a total must be taken on trust.

        An amount that cannot be read spoils the sum, and is reported with its own row. And a total's own
        amounts may be blank, since its formulas need not have results.
        """
        if any(map(self._has_unreadable_cell, self._amount_fields)):
            return True
        return all(self._is_blank(position, field) for field in self._amount_fields)

    def refuse_wrong_total(self, position: int) -> None:
        """Refuse a total that does not add up, since it may mean that people are missing."""
        fault = (
            "it is marked as a total, but is not the sum of the rows above. Check that no "
            f"{self._table.schema.noun} is missing, then correct the row or delete it."
        )
        self._table.refuse(self._findings, int(self._rows[position]), fault)

    def judge_unmarked_last_row(self, kept: Marks) -> bool:
        """Whether to keep the last row, which neither adds up nor says Total.

        If its id is unlike the others, it is queried for having very large amounts, and refused for having
        the averages of the rows above.
        """
        last = len(self._rows) - 1
        above = kept.copy()
        above[last] = False
        if len(self.amounts) < 2 or above.sum() < 2 or not self._has_odd_id(last, np.flatnonzero(above)):
            return True
        if all(_is_far_larger(column[last], column[above]) for column in self.amounts):
            self._query(last, "the last row has another kind of id, and by far the largest amounts")
        if all(_is_the_mean(column[last], column[above]) for column in self.amounts):
            self.refuse_statistic(last)
            return False
        return True

    def labelled_as_statistics(self) -> list[int]:
        """The rows whose ids speak of a total, an average or the like."""
        if not self._ids.holds_any(_STATISTIC_STEMS):
            return []
        return [position for position, label in enumerate(self._ids) if _STATISTIC.search(label)]

    def refuse_statistic(self, position: int) -> None:
        schema = self._table.schema
        fault = (
            f"{quote(self._ids[position])} looks like a subtotal or an average, not a {schema.noun}. Delete "
            f"the row, or give the {schema.noun} another id."
        )
        self._table.refuse(self._findings, int(self._rows[position]), fault, schema.id_field)

    def _subtotals(self, order: RowNumbers) -> list[int]:
        """Going through the rows in this order, each that adds up all those since the subtotal before it."""
        totals: list[int] = []
        start = 0
        window = _FIRST_WINDOW
        while start < len(order):
            run = order[start : start + window]
            end = self._first_subtotal(run, follows_totals=bool(totals))
            if end is not None:
                totals.append(int(run[end]))
                start += end + 1
                window = _FIRST_WINDOW
                continue
            if start + window >= len(order):
                break
            # Once the sum has passed the largest amount, with room for rounding, no later row can equal it.
            if self.amounts[-1][run].sum() > self._largest_in_last_column + len(order):
                break
            window *= 4
        return totals

    def _first_subtotal(self, run: RowNumbers, follows_totals: bool) -> int | None:
        """The index in `run` of the first row that is a total of all those before it, if there is one."""
        # Entry n of these arrays is for row n + 1 of the run. That row and each one before it may be rounded.
        tolerances = np.arange(2, len(run) + 1) * _AMOUNT_ROUNDING
        adds_up = self.amounts[0][run[1:]] > 0
        for column in self.amounts:
            amounts = column[run]
            adds_up &= np.abs(np.cumsum(amounts[:-1]) - amounts[1:]) <= tolerances
        ends: list[int] = (np.flatnonzero(adds_up) + 1).tolist()
        return next((end for end in ends if self._is_no_person(run[end], run[:end], follows_totals)), None)

    def _adds_up(self, position: int, is_counted: Marks) -> bool:
        """Whether the row has an amount, and each that it has is the sum of those in the counted rows."""
        tolerance = len(self._rows) * _AMOUNT_ROUNDING
        agreements = [
            abs(column[is_counted].sum() - column[position]) <= tolerance
            for field, column in zip(self._amount_fields, self.amounts, strict=True)
            if not self._is_blank(position, field)
        ]
        return bool(agreements) and all(agreements)

    def _is_no_person(self, position: int, counted: RowNumbers, follows_totals: bool = False) -> bool:
        """Whether a row whose amounts add up the `counted` rows is surely a total.

        A person's amounts can be the sum of two others' by chance, so the row must show more than that. One
        that shows a little more, but not enough, is queried.
        """
        label = self._ids[position]
        if is_label_of_totals(label):
            return True
        has_odd_id = self._has_odd_id(position, counted)
        lacks_other_fields = bool(self._other_fields) and all(
            self._is_blank(position, field) for field in self._other_fields
        )
        # The subtotal of a group of one is only a copy of its amounts.
        if len(counted) < 2:
            return has_odd_id and (lacks_other_fields or follows_totals)
        if lacks_other_fields:
            return True
        others_are_sums, others_are_sums_or_means = self._other_fields_agree(position, counted)
        if has_odd_id and others_are_sums_or_means:
            return True
        if not _has_digit(label):
            several_amounts_agree = len(self.amounts) > 1 and all(
                column[position] > 0 for column in self.amounts
            )
            # Over a few rows it takes both signs to rule out chance, and over many rows either one.
            if several_amounts_agree and others_are_sums:
                return True
            if len(counted) >= _MANY_ROWS and (several_amounts_agree or others_are_sums):
                return True
        if others_are_sums or has_odd_id:
            self._query(position, "its amounts are the sums of those in other rows")
        return False

    def _other_fields_agree(self, position: int, counted: RowNumbers) -> tuple[bool, bool]:
        """Whether the row's other fields are all sums, and whether they are all either sums or means."""
        if not self._other_fields:
            return False, False
        are_sums = are_sums_or_means = True
        for field in self._other_fields:
            if self._is_blank(position, field):
                continue
            # Nobody adds up dates.
            if field not in self._table.schema.numbers:
                return False, False
            figures = self._numbers(field)
            total = np.nansum(figures[counted])
            # A sum is often out of the field's range and so reads as NaN, which is taken to agree.
            is_sum = not abs(total - figures[position]) > _FIGURE_ROUNDING * len(counted)
            is_mean = abs(total / len(counted) - figures[position]) <= _AMOUNT_ROUNDING
            are_sums &= is_sum
            are_sums_or_means &= is_sum or is_mean
        return are_sums, are_sums_or_means

    def _query(self, position: int, reason: str) -> None:
        """Ask whether the row is a total, unless that has been asked already."""
        queries = self._table.ledger.queries
        row = self._rows[position : position + 1]
        if any(query.kind == "totals" and query.rows == row for query in queries):
            return
        assumed = f"It was taken as a {self._table.schema.noun}."
        queries.append(Query("totals", f"{reason}. Is it a total?", assumed, "Delete a total.", rows=row))

    def _has_odd_id(self, position: int, counted: RowNumbers) -> bool:
        """Whether the row's id is blank, or has no digit where the first few `counted` ids all have one."""
        label = self._ids[position]
        if not label.strip():
            return True
        other_ids = (self._ids[other] for other in counted[:_IDS_COMPARED].tolist())
        return not _has_digit(label) and all(map(_has_digit, other_ids))

    def _is_blank(self, position: int, field: str) -> bool:
        return is_blank(self._table.grid.cell(int(self._rows[position]), self._table.columns[field]))

    def _has_unreadable_cell(self, field: str) -> bool:
        cells = self._table.grid.column(self._table.columns[field], self._rows)
        return bool((np.isnan(self._numbers(field)) & ~blanks(cells)).any())

    @cached_property
    def _largest_in_last_column(self) -> float:
        return float(self.amounts[-1].max())


def _is_far_larger(amount: float, others: Floats) -> bool:
    """Whether the amount is over twice the largest of the others, and over half of their sum."""
    return bool(amount > max(2 * others.max(), others.sum() / 2))


def _is_the_mean(amount: float, others: Floats) -> bool:
    """Whether the amount is the mean of the others, which are not just all the same."""
    return bool(abs(others.mean() - amount) <= _AMOUNT_ROUNDING and np.ptp(others) > _AMOUNT_ROUNDING)
