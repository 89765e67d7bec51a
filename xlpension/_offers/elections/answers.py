"""Read each row's election, from the one column that holds them or from several that agree."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Positions
from xlpension._inputs.cells import Marks, is_blank, quote
from xlpension._inputs.cells.texts import distinct_cells
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._offers.elections.words import Question, question_in, words_only
from xlpension._offers.offer import ACCEPT, DECLINE, NO_REPLY

Answers = NDArray[np.str_]
# What a row has in place of an election once it has been refused.
UNCLEAR = "unclear"


@dataclass(frozen=True, eq=False)
class AnswerColumn:
    """One column, read as elections. `different` and `which` are as `distinct_cells` gives them."""

    column: int
    question: Question
    different: list[object]
    which: Positions
    meanings: list[str]

    @classmethod
    def read(cls, reader: ColumnReader, column: int, question: Question) -> Self:
        different, which = distinct_cells(reader.table.grid.column(column, reader.rows))
        elections = map(question.election, different)
        meanings = [UNCLEAR if election is None else election for election in elections]
        return cls(column, question, different, which, meanings)

    @cached_property
    def answers(self) -> Answers:
        return np.array(self.meanings, f"U{len(UNCLEAR)}")[self.which]

    def cell(self, position: int) -> object:
        return self.different[self.which[position]]

    def quoted(self, position: int) -> str:
        """The cell with its heading, for a message."""
        cell = self.cell(position)
        return f"{'a blank' if is_blank(cell) else quote(cell)} under {quote(self.question.heading)}"


def answer_columns(reader: ColumnReader) -> list[AnswerColumn]:
    """The columns that hold the elections. One that is only headed like them is passed over."""
    table = reader.table
    headed = [match.column for match in table.matches.get("election", ())]
    columns = [AnswerColumn.read(reader, column, question_in(table.heading(column))) for column in headed]
    # A column headed Status may hold elections, but a yes in it would not be one.
    statuses = [
        AnswerColumn.read(reader, match.column, words_only(table.heading(match.column)))
        for match in table.matches.get("status", ())
        if match.column not in headed and "election" not in table.chosen
    ]
    in_use = [column for column in columns if set(column.meanings) - {NO_REPLY, UNCLEAR}]
    in_use += [column for column in statuses if not {ACCEPT, DECLINE}.isdisjoint(column.meanings)]
    # What cannot be read under the best heading, or under any if none has an answer, must be refused.
    unclear = [column for column in (columns[:1] if in_use else columns) if UNCLEAR in column.meanings]
    in_use += [column for column in unclear if column not in in_use]
    return in_use or (columns or statuses)[:1]


def read_answers(reader: ColumnReader, columns: list[AnswerColumn]) -> Answers:
    """Each row's election. A row that is refused has UNCLEAR."""
    answers = columns[0].answers
    is_unclear = np.zeros(len(reader.rows), bool)
    for column in columns:
        is_unclear |= _refuse_unclear(reader, column, is_alone=len(columns) == 1)
        answers = np.where(answers == NO_REPLY, column.answers, answers)
        _note_words(reader, column)
    for column in columns:
        says_nothing = (column.answers == NO_REPLY) & column.question.is_yes_or_no
        differs = (column.answers != answers) & ~says_nothing & ~is_unclear
        for position in np.flatnonzero(differs).tolist():
            cells = [other.quoted(position) for other in columns]
            reader.refuse(
                position, "", f"it has {' but '.join(cells)}. {_cure_for_rivals('Make them agree')}"
            )
        is_unclear |= differs
    return np.where(is_unclear, UNCLEAR, answers)


def _refuse_unclear(reader: ColumnReader, column: AnswerColumn, is_alone: bool) -> Marks:
    is_unclear: Marks = column.answers == UNCLEAR
    is_the_fields = reader.table.column_of("election") == column.column
    for position in np.flatnonzero(is_unclear).tolist():
        fault = column.question.fault(column.cell(position))
        if not is_alone:
            fault += f" {_cure_for_rivals('More than one column could hold the elections: keep one')}"
        if is_the_fields:
            reader.refuse(position, "election", fault)
        else:
            reader.refuse(position, "", f"in {reader.table.grid.column_name(column.column)}, {fault}")
    return is_unclear


def _cure_for_rivals(first_cure: str) -> str:
    return f"{first_cure}, or choose the column to read with --column election=HEADING."


def _note_words(reader: ColumnReader, column: AnswerColumn) -> None:
    """Say how each word was taken, unless it is the plain one."""
    words_by_meaning: dict[str, dict[str, str]] = {}
    for cell, meaning in zip(column.different, column.meanings, strict=True):
        word = "" if is_blank(cell) else str(cell).strip()
        if meaning != UNCLEAR and word and word.casefold() != meaning:
            words_by_meaning.setdefault(meaning or "no reply", {}).setdefault(word.casefold(), quote(word))
    taken = [f"{', '.join(words.values())} as {meaning}" for meaning, words in words_by_meaning.items()]
    if taken:
        reader.findings.notes.append(
            f"{reader.table.grid.title}: under {quote(column.question.heading)}, these were taken: "
            f"{'; '.join(taken)}."
        )
