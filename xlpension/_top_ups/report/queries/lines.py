"""The lines that can be answered: each refusal and query, each member of one on many, and earlier answers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._inputs.cells import quote
from xlpension._inputs.cells.amended import as_shown
from xlpension._inputs.lists.ledger import ON_A_TABLE, Fault, Query
from xlpension._inputs.lists.queries import rows_in_words, sentence_with_values
from xlpension._top_ups.inputs.answers.filled_workbook import ALL_MEMBERS, SEVERAL_MEMBERS
from xlpension._top_ups.inputs.answers.lines import LAPSED, AnswerOutcome
from xlpension._top_ups.inputs.answers.subjects import REFUSAL, Subject, Subjects, what_the_cell_holds
from xlpension._top_ups.inputs.members import Roster
from xlpension._top_ups.model.words import with_a_capital

_MUST_BE_MENDED = "Nothing. It must be mended."


@dataclass(frozen=True)
class Line:
    """A row of the sheet Queries or Each member. `stake` is the top-up that the answer could change."""

    kind: str
    member: str
    name: str
    cell: str
    seen: str
    assumed: str
    stake: float | None = None
    subject: Subject | None = None
    answer: str | None = None


def refusal_with_no_cell(problem: str) -> Line:
    return Line("Refusal", member="", name="", cell="", seen=problem, assumed=_MUST_BE_MENDED)


def earlier_answer(outcome: AnswerOutcome, roster: Roster | None, is_refused: bool) -> Line:
    """An answer stays on its line, where it can be changed or cleared.

    One that has lapsed is shown once and dropped. A refused run drops none, as its file may be the wrong one.
    """
    line = outcome.line
    answer = as_shown(line.answer)
    cell = line.cell
    if roster and outcome.row is not None:
        cell = roster.table.grid.address(outcome.row, outcome.column)
    if outcome.result == LAPSED:
        assumed = f"The answer {quote(answer)} was not used, since {outcome.why}."
        if not is_refused:
            return Line("Lapsed", line.member, line.name, cell, line.seen, assumed)
    else:
        assumed = outcome.sentence
    answered = Line(
        "Answered", line.member, line.name, cell, line.seen, assumed, None, outcome.subject, answer
    )
    # An earlier workbook's numbers for its groups mean nothing in this one.
    return _in_group(answered, "")


class Lines:
    """Words the lines of one member file. `stakes` has each member's top-up, if any could be worked out.

    A caller that words the same file again may keep its `subjects`, which are slow to index.
    """

    def __init__(self, roster: Roster, stakes: Floats | None, subjects: Subjects | None = None) -> None:
        self._table = roster.table
        self._member_rows = roster.rows
        self._subjects = subjects or Subjects(roster.table)
        self._groups: dict[int, str] = {}
        self._has_stakes = stakes is not None
        self._stake_by_row = np.full(len(roster.table.grid.rows), np.nan)
        if stakes is not None:
            self._stake_by_row[roster.rows] = stakes

    def refusal(self, problem: str) -> Line:
        table = self._table
        fault = table.ledger.faults.get(problem)
        if fault is None:
            return refusal_with_no_cell(problem)
        if fault.row > table.heading_row and len(fault.rows) <= 1:
            return self._refused_row(fault, fault.row, fault.text)
        cell = table.grid.address(fault.row, fault.column)
        line = Line("Refusal", "", "", cell, with_a_capital(fault.text), _MUST_BE_MENDED)
        if not fault.rows:
            return line
        return replace(line, member=SEVERAL_MEMBERS, subject=Subject(REFUSAL, group=self._group_of(fault)))

    def queries(self) -> Iterator[Line]:
        """The lines with the most at stake come first, and those with no top-up to set against them last."""
        queries = self._table.ledger.queries
        # All the queries' lines are numbered in one sequence, so that only their amounts need sorting.
        amounts = np.concatenate([np.empty(0), *map(self._stakes_of, queries)])
        first_lines = np.cumsum([0, *(len(query.asked_rows) for query in queries)])
        for line in np.argsort(-amounts, kind="stable").tolist():
            query_number = int(first_lines.searchsorted(line, "right")) - 1
            query = queries[query_number]
            if query.asked_at is None:
                yield self._queried_row(query, line - first_lines[query_number])
            else:
                yield self._asked_once(query, query.asked_at, _rounded(amounts[line]))

    def count_each_member(self, refusals: Sequence[str]) -> int:
        rows = [fault.rows for fault in self._shared_faults(refusals)]
        return sum(map(len, rows)) + sum(len(query.rows_meant) for query in self._shared_queries())

    def each_member(self, refusals: Sequence[str]) -> Iterator[Line]:
        """A line for each row of a refusal or a query that has one line for many rows."""
        for fault in self._shared_faults(refusals):
            likewise = f"it is refused for the same reason as {self._table.grid.row_name(fault.row)}."
            for row in map(int, fault.rows):
                line = self._refused_row(fault, row, fault.text if row == fault.row else likewise)
                yield _in_group(line, self._group_of(fault))
        for query in self._shared_queries():
            for position in range(len(query.rows_meant)):
                yield _in_group(self._queried_row(query, position), self._group_of(query))

    def member_and_name(self, row: int) -> tuple[str, str]:
        """Both are as the file has them, and are empty if it has no such column."""
        table = self._table
        name = as_shown(table.grid.cell(row, table.columns["name"])) if "name" in table.columns else ""
        return self._subjects.id_in(row), name

    def _shared_faults(self, refusals: Sequence[str]) -> list[Fault]:
        faults = map(self._table.ledger.faults.get, refusals)
        return [fault for fault in faults if fault and len(fault.rows) > 1]

    def _shared_queries(self) -> list[Query]:
        queries = self._table.ledger.queries
        return [query for query in queries if query.asked_at is not None and query.rows is not None]

    def _group_of(self, shared: Fault | Query) -> str:
        """A number that ties a line for several members to the lines of each."""
        return self._groups.setdefault(id(shared), str(len(self._groups) + 1))

    def _refused_row(self, fault: Fault, row: int, text: str) -> Line:
        table = self._table
        seen = with_a_capital(text)
        if fault.column is not None and len(fault.rows) > 1:
            seen = f"{what_the_cell_holds(table, row, fault.column)} {seen}"
        elif fault.column is not None:
            seen = f"{table.heading(fault.column)}: {text}"
        cell = table.grid.address(row, fault.column)
        subject = self._subjects.of_row(REFUSAL, row, fault.column)
        return Line("Refusal", *self.member_and_name(row), cell, seen, _MUST_BE_MENDED, None, subject)

    def _stakes_of(self, query: Query) -> Floats:
        """An amount for each of the query's lines. One that is asked once for many members has their sum."""
        amounts = self._stake_by_row[self._member_rows if query.rows is None else query.rows]
        if query.asked_at is None:
            return amounts
        return np.array([np.nansum(amounts) if self._has_stakes else np.nan])

    def _asked_once(self, query: Query, row: int, stake: float | None) -> Line:
        grid = self._table.grid
        cell = "" if query.kind == ON_A_TABLE else grid.address(row, query.column)
        line = Line("Query", ALL_MEMBERS, "", cell, with_a_capital(query.sentence), _assumed(query), stake)
        if query.rows is not None:
            seen = f"In {rows_in_words(grid, query)}, {sentence_with_values(self._table, query)}"
            subject = Subject(query.kind, group=self._group_of(query))
            return replace(line, member=SEVERAL_MEMBERS, seen=seen, subject=subject)
        # The warning on a table starts with a file's name, which must keep its case.
        seen = query.sentence if query.kind == ON_A_TABLE else line.seen
        return replace(line, seen=seen, subject=self._subjects.of_whole(query))

    def _queried_row(self, query: Query, position: int) -> Line:
        """The line for the row at that `position` among the query's."""
        table = self._table
        row = int(query.rows_meant[position])
        other_row = None if query.partners is None else int(query.partners[position])
        sentences = [with_a_capital(query.sentence)]
        if query.column is not None:
            sentences.append(what_the_cell_holds(table, row, query.column))
        if other_row is not None:
            other_id = self._subjects.id_in(other_row)
            sentences.append(f"The other is {quote(other_id)}, in {table.grid.row_name(other_row)}.")
        if query.seen:
            sentences.append(query.seen(row))
        return Line(
            "Query",
            *self.member_and_name(row),
            table.grid.address(row, query.column),
            " ".join(sentences),
            _assumed(query),
            _rounded(self._stake_by_row[row]),
            self._subjects.of_row(query.kind, row, query.column, other_row),
        )


def _in_group(line: Line, group: str) -> Line:
    if line.subject is None:
        return line
    return replace(line, subject=replace(line.subject, group=group))


def _assumed(query: Query) -> str:
    """Unlike the query's warning, this does not mention accept_queries, since an answer accepts it here."""
    return f"{query.assumed} {query.cure}".strip()


def _rounded(stake: float) -> float | None:
    return None if np.isnan(stake) else round(float(stake), 2)
