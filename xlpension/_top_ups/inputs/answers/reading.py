"""Read the answers from a query workbook or a saved one, wherever the user has moved its rows and columns."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path

from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import Grid, Unreadable, is_blank, key, listing, quote
from xlpension._inputs.cells.amended import as_shown
from xlpension._inputs.files.workbooks import is_workbook, read_workbook
from xlpension._inputs.lists.column_choices import ColumnAnswer
from xlpension._inputs.lists.heading_rows import ROWS_SEARCHED
from xlpension._inputs.settings import Setting
from xlpension._inputs.sources import Sources
from xlpension._top_ups.inputs.answers.filled_workbook import (
    ANSWER,
    ANSWERS_FILE,
    BLANK_CODE,
    CELL,
    CODE,
    CODES,
    COLUMNS,
    EACH_MEMBER,
    FIELD_MEANT,
    HEADING,
    LEAVE_OUT,
    LETTER,
    MEANS,
    MEMBER,
    NAME,
    QUERIES,
    QUESTIONS,
    REFERENCE,
    RIGHT,
    SAVED_CODES,
    SAVED_COLUMNS,
    SAVED_LINES,
    SEEN,
    USE_AS,
    USES,
    Answers,
    CodeAnswer,
    LineAnswer,
)
from xlpension._top_ups.inputs.answers.subjects import Subject

_HEADINGS = (MEMBER, NAME, CELL, SEEN, ANSWER, REFERENCE, LETTER, HEADING, USE_AS, CODE, MEANS)
# The letters of the columns that have each heading.
_Letters = Mapping[str, Sequence[str]]


def read_answers(path: str | os.PathLike[str], sources: Sources) -> Answers:
    """The workbook's answers. A faulty one is added to the problems, and so refuses the run."""
    findings = sources.findings
    file, content = sources.open(ANSWERS_FILE, Path(path))
    grids = read_workbook(content, file.name) if is_workbook(content) else []
    answers = _answers_on(grids, findings, QUERIES, COLUMNS, CODES) or saved_answers(grids, findings)
    if answers is None:
        raise InputError(
            f"{file.name}: this is not a query workbook, since it has no sheet {QUERIES} or {COLUMNS}. Give "
            "one that --queries or Check members wrote."
        )
    if not answers.are_any and not findings.problems:
        findings.warnings.append(f"{file.name} has no answers. If you have filled it in, save it first.")
    return answers


def saved_answers(grids: Sequence[Grid], findings: Findings) -> Answers | None:
    """The answers that the page saved in a member workbook, or None if it has no such sheets."""
    return _answers_on(grids, findings, SAVED_LINES, SAVED_COLUMNS, SAVED_CODES)


def _answers_on(
    grids: Sequence[Grid], findings: Findings, lines_title: str, columns_title: str, codes_title: str
) -> Answers | None:
    queries = _Sheet.among(grids, lines_title, (MEMBER, ANSWER), findings)
    columns = _Sheet.among(grids, columns_title, (HEADING, USE_AS), findings)
    codes = _Sheet.among(grids, codes_title, (HEADING, CODE, MEANS), findings)
    if not (queries or columns or codes):
        return None
    each_member = _Sheet.among(grids, EACH_MEMBER, (MEMBER, ANSWER), findings)
    letters = _letters_by_heading(columns) if columns else {}
    return Answers(
        columns=list(_column_answers(columns, letters)) if columns else (),
        codes=list(_code_answers(codes, letters)) if codes else (),
        lines=_line_answers(queries, each_member),
        settings=_settings(columns) if columns else {},
        source=grids[0].file,
    )


@dataclass(frozen=True)
class _Sheet:
    """A sheet of the query workbook. Its columns are found by their headings, so they may be moved."""

    grid: Grid
    heading_row: int
    findings: Findings

    @classmethod
    def among(
        cls, grids: Sequence[Grid], name: str, headings: Sequence[str], findings: Findings
    ) -> "_Sheet | None":
        grid = next((grid for grid in grids if key(grid.sheet) == key(name)), None)
        if grid is None:
            return None
        for row, cells in enumerate(grid.rows[:ROWS_SEARCHED]):
            if set(map(key, headings)) <= set(map(key, cells)):
                return cls(grid, row, findings)
        raise InputError(f"{grid.title}: no row has the headings {listing(headings)}. Put them back.")

    @property
    def rows(self) -> range:
        return range(self.heading_row + 1, len(self.grid.rows))

    def answered(self, heading: str) -> Iterator[int]:
        """The rows that have something under this heading."""
        for row in self.rows:
            cell = self.cell(row, heading)
            if isinstance(cell, Unreadable):
                self.refuse(row, heading, cell.reason)
            elif not is_blank(cell):
                yield row

    def cell(self, row: int, heading: str) -> object:
        column = self._columns.get(heading)
        return None if column is None else self.grid.cell(row, column)

    def text(self, row: int, heading: str) -> str:
        return as_shown(self.cell(row, heading))

    def place(self, row: int, heading: str) -> str:
        return self.grid.place(row, self._columns.get(heading))

    def refuse(self, row: int, heading: str, fault: str) -> None:
        self.findings.problems.append(f"{self.place(row, heading)}: {fault}")

    def word(self, row: int, heading: str, words: Sequence[str]) -> str | None:
        """Which of the words the cell has, whatever its case and spacing. Any other is refused."""
        text = self.text(row, heading)
        for word in words:
            if key(word) == key(text):
                return word
        nearest = get_close_matches(text.casefold(), words, n=1)
        cure = f"Is it {nearest[0]}?" if nearest else f"Use one of {', '.join(words)}."
        self.refuse(row, heading, f"{quote(text)} is not among the choices for {heading}. {cure}")
        return None

    def column_answer(self, row: int, use: str, answered_under: str, letters: _Letters) -> ColumnAnswer:
        heading = self.text(row, HEADING)
        place = self.place(row, answered_under)
        return ColumnAnswer(heading, self.text(row, LETTER), use, place, tuple(letters.get(heading, ())))

    @cached_property
    def _columns(self) -> dict[str, int]:
        """Where each of the format's headings is, if the sheet has it."""
        keys = [key(cell) for cell in self.grid.rows[self.heading_row]]
        return {heading: keys.index(key(heading)) for heading in _HEADINGS if key(heading) in keys}


def _letters_by_heading(sheet: _Sheet) -> _Letters:
    letters: dict[str, list[str]] = {}
    for row in sheet.rows:
        if letter := sheet.text(row, LETTER):
            letters.setdefault(sheet.text(row, HEADING), []).append(letter)
    return letters


def _column_answers(sheet: _Sheet, letters: _Letters) -> Iterator[ColumnAnswer]:
    for row in sheet.answered(USE_AS):
        if use := sheet.word(row, USE_AS, USES):
            yield sheet.column_answer(row, use, USE_AS, letters)


def _code_answers(sheet: _Sheet, letters: _Letters) -> Iterator[CodeAnswer]:
    for row in sheet.answered(MEANS):
        if meaning := sheet.word(row, MEANS, list(FIELD_MEANT)):
            code = sheet.text(row, CODE)
            column = sheet.column_answer(row, FIELD_MEANT[meaning], MEANS, letters)
            yield CodeAnswer(column, "" if code == BLANK_CODE else code, meaning)


def _line_answers(queries: _Sheet | None, each_member: _Sheet | None) -> list[LineAnswer]:
    """An answer on several members becomes one for each of them who has no answer of their own."""
    lines = []
    on_groups = {}
    for line in _lines_in(queries, queries.answered(ANSWER)) if queries else ():
        if line.subject and line.subject.group and line.subject.member is None:
            on_groups[line.subject.group] = line
        else:
            lines.append(line)
    if each_member:
        lines += _lines_in(each_member, each_member.answered(ANSWER))
    if queries and on_groups:
        lines += _for_each_member(on_groups, each_member, queries.findings)
    return lines


def _for_each_member(
    on_groups: Mapping[str, LineAnswer], sheet: _Sheet | None, findings: Findings
) -> Iterator[LineAnswer]:
    groups_listed = set()
    for line in _lines_in(sheet, sheet.rows) if sheet else ():
        group = line.subject.group if line.subject else ""
        groups_listed.add(group)
        on_group = on_groups.get(group)
        if on_group and is_blank(line.answer) and (on_group.accepts or on_group.leaves_out):
            yield replace(line, answer=on_group.answer, place=on_group.place)
    for group, on_group in on_groups.items():
        if not (on_group.accepts or on_group.leaves_out):
            findings.problems.append(
                f"{on_group.place}: this line is about several members, so {quote(on_group.answer)} cannot "
                f"correct it. Answer {RIGHT} or {LEAVE_OUT}, or correct each on the sheet {EACH_MEMBER}."
            )
        elif group not in groups_listed:
            findings.problems.append(
                f"{on_group.place}: this line's members are not on the sheet {EACH_MEMBER}. Put them back, "
                "or answer in a new query workbook."
            )


def _lines_in(sheet: _Sheet, rows: Iterable[int]) -> Iterator[LineAnswer]:
    for row in rows:
        reference = sheet.cell(row, REFERENCE)
        try:
            subject = None if is_blank(reference) else Subject.from_reference(str(reference))
        except ValueError:
            fault = (
                "the reference has been changed, or is from a later release. Answer in a new query workbook."
            )
            sheet.refuse(row, REFERENCE, fault)
            continue
        member, name, cell, seen = (sheet.text(row, heading) for heading in (MEMBER, NAME, CELL, SEEN))
        # Sorting only some of the columns would put answers beside other members' references.
        if subject and subject.member is not None and subject.member != member:
            fault = (
                f"the reference is for {quote(subject.member)}, and the line for {quote(member)}. Undo any "
                "sorting of only some columns, or answer again in a new query workbook."
            )
            sheet.refuse(row, REFERENCE, fault)
            continue
        yield LineAnswer(sheet.cell(row, ANSWER), subject, member, name, cell, seen, sheet.place(row, ANSWER))


def _settings(sheet: _Sheet) -> dict[str, Setting]:
    """The answer to each question stands in the column Use as, on the row that the question starts."""
    names = {key(question): name for name, question in QUESTIONS.items()}
    settings = {}
    for row in range(sheet.heading_row):
        name = names.get(key(sheet.grid.cell(row, 0)))
        if name and (value := sheet.text(row, USE_AS)):
            settings[name] = Setting(name, value, sheet.place(row, USE_AS), f"answers: {sheet.grid.file}")
    return settings
