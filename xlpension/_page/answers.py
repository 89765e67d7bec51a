"""The answers typed on the page, laid over those in a query workbook or a saved one.

An entry's name says what it answers, with all that a query workbook's row would say. So an answer that is
typed finds its cell again in a corrected member file, or lapses, just as one in a workbook does.
"""

import json
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from xlpension._base.errors import InputError
from xlpension._inputs.cells import Grid, quote
from xlpension._inputs.cells.amended import as_shown
from xlpension._inputs.lists.column_choices import ColumnAnswer
from xlpension._inputs.settings import Setting
from xlpension._inputs.sources import Sources
from xlpension._page.sources import workbook_at
from xlpension._page.work import (
    ANSWERS,
    CODE,
    COLUMN,
    FILE_OPTION,
    LINE,
    MEMBERS,
    SETTING,
    SHEET,
    THE_PAGE,
    Work,
    entry_key,
    place_of_field,
)
from xlpension._top_ups.inputs.answers.filled_workbook import (
    FIELD_MEANT,
    QUESTIONS,
    Answers,
    CodeAnswer,
    LineAnswer,
)
from xlpension._top_ups.inputs.answers.reading import read_answers, saved_answers
from xlpension._top_ups.inputs.answers.subjects import Subject
from xlpension._top_ups.report.queries.lines import Line


def column_key(column: ColumnAnswer) -> str:
    return entry_key(COLUMN, json.dumps(_which_column(column)))


def code_key(column: ColumnAnswer, code: str) -> str:
    return entry_key(CODE, json.dumps([*_which_column(column), code]))


def line_key(line: Line | LineAnswer) -> str:
    reference = lasting_reference(line)
    return entry_key(LINE, json.dumps([reference, line.member, line.name, line.cell, line.seen]))


def lasting_reference(line: Line | LineAnswer) -> str:
    """A line's reference without the number of its group, which holds only within one list of queries."""
    return replace(line.subject, group="").reference if line.subject else ""


def _which_column(column: ColumnAnswer) -> list[object]:
    """A column that goes by its heading keeps its key when it moves to another letter."""
    if column.goes_by_heading:
        return [column.heading, "", []]
    return [column.heading, column.letter, column.letters_alike]


def answers_in_the_files(work: Work, sources: Sources) -> Answers:
    """Those of the query workbook if one is loaded, or else any that are saved with the members."""
    answers = None
    with sources.findings.gathering():
        if path := work.file(ANSWERS):
            answers = read_answers(path, sources)
        else:
            answers = saved_answers(_member_sheets(work), sources.findings)
    return answers or Answers()


def _member_sheets(work: Work) -> Sequence[Grid]:
    sheets: Sequence[Grid] = ()
    if members := work.file(MEMBERS):
        # A member file that cannot be read is refused when the job opens it.
        with suppress(InputError):
            _, sheets = workbook_at(members)
    return sheets


def with_typed_answers(in_the_files: Answers, work: Work) -> Answers:
    """The files' answers, without those that were cleared or typed over, and then those that were typed."""
    typed_over = {_what_it_answers(entry) for entry in work.entries}

    def stands(entry: str) -> bool:
        return _what_it_answers(entry) not in typed_over

    # Those of the questions that are also settings have their fields among the settings.
    settings = {
        name: setting
        for name, setting in in_the_files.settings.items()
        if stands(entry_key(FILE_OPTION if name == SHEET else SETTING, name))
    }
    if sheet := work.text(FILE_OPTION, SHEET):
        settings[SHEET] = Setting(SHEET, sheet, place_of_field(QUESTIONS[SHEET]), THE_PAGE)
    typed = Answers(list(_typed_columns(work)), list(_typed_codes(work)), list(_typed_lines(work)))
    where_from = [in_the_files.source] if in_the_files.source else []
    if typed.are_any or sheet:
        where_from.append(THE_PAGE)
    return Answers(
        columns=[*(column for column in in_the_files.columns if stands(column_key(column))), *typed.columns],
        codes=[
            *(code for code in in_the_files.codes if stands(code_key(code.column, code.code))),
            *typed.codes,
        ],
        lines=[*(line for line in in_the_files.lines if stands(line_key(line))), *typed.lines],
        settings=settings,
        source=" and ".join(where_from),
    )


def _as_entries(answers: Answers) -> dict[str, str]:
    """The answers on columns, codes and queries, each under the key of its field."""
    return {
        **{column_key(column): column.use for column in answers.columns},
        **{code_key(code.column, code.code): code.meaning for code in answers.codes},
        **{line_key(line): as_shown(line.answer) for line in answers.lines},
    }


def entries_that_differ(in_the_files: Answers, entries: Mapping[str, str]) -> list[str]:
    """The keys of the entries that take the place of a different answer in the files."""
    given = {_what_it_answers(entry): text for entry, text in _as_entries(in_the_files).items()}
    differing = []
    for entry, text in entries.items():
        in_a_file = given.get(_what_it_answers(entry))
        if in_a_file is not None and in_a_file.casefold() != text.casefold():
            differing.append(entry)
    return differing


def _what_it_answers(entry: str) -> Hashable:
    """What identifies the question that an entry answers.

    For a query it is the reference alone, since its wording and its cell may change in a corrected file.
    """
    kind, _, name = entry.partition(":")
    if kind != LINE:
        return entry
    reference, *_ = json.loads(name)
    return reference or entry


def _column(heading: str, letter: str, letters_alike: list[str], use: str) -> ColumnAnswer:
    place = f"Your choice for {quote(heading) if heading else f'column {letter}'}"
    return ColumnAnswer(heading, letter, use, place, tuple(letters_alike))


def _typed_columns(work: Work) -> Iterator[ColumnAnswer]:
    for name, use in work.typed(COLUMN).items():
        if use:
            heading, letter, letters_alike = json.loads(name)
            yield _column(heading, letter, letters_alike, use)


def _typed_codes(work: Work) -> Iterator[CodeAnswer]:
    for name, meaning in work.typed(CODE).items():
        if meaning:
            heading, letter, letters_alike, code = json.loads(name)
            yield CodeAnswer(_column(heading, letter, letters_alike, FIELD_MEANT[meaning]), code, meaning)


def _typed_lines(work: Work) -> Iterator[LineAnswer]:
    for entry_name, answer in work.typed(LINE).items():
        if answer:
            reference, member, name, cell, seen = json.loads(entry_name)
            subject = Subject.from_reference(reference) if reference else None
            place = f"Your answer on {cell}" if cell else "Your answer on a table"
            yield LineAnswer(answer, subject, member, name, cell, seen, place)
