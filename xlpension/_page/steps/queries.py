"""The second step: each refusal and query, to answer in place or to send to payroll."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import TypeVar

from xlpension._base.plurals import counted
from xlpension._inputs.cells.amended import as_shown
from xlpension._page.answers import line_key
from xlpension._page.blocks import (
    Block,
    Button,
    Field,
    Group,
    Listing,
    Remarks,
    Row,
    Shortcut,
    Step,
)
from xlpension._page.fields import problems_at, settings_asked_for
from xlpension._page.frame import step_in_words
from xlpension._page.rewording import all_reworded, reworded
from xlpension._page.scene import Done, NewFile, Scene
from xlpension._page.work import ANSWERS, VIEW, entry_key
from xlpension._pdf.blocks import Text
from xlpension._top_ups.inputs.answers import filled_workbook as names
from xlpension._top_ups.inputs.answers.filled_workbook import LEAVE_OUT, RIGHT, SEVERAL_MEMBERS, LineAnswer
from xlpension._top_ups.inputs.answers.lines import AnswerOutcome
from xlpension._top_ups.inputs.answers.subjects import REFUSAL
from xlpension._top_ups.model.words import with_a_capital
from xlpension._top_ups.report.queries import HOW_TO_ANSWER, query_output
from xlpension._top_ups.report.queries.layout import STAKE
from xlpension._top_ups.report.queries.lines import Line, Lines, earlier_answer, refusal_with_no_cell

DOWNLOAD, ANSWER_ALL, CLEAR_ALL = "download_queries", "answer_all", "clear_answers"
_Item = TypeVar("_Item")
_ROWS_A_PAGE = 20
_HEADINGS = (names.MEMBER, names.SEEN, STAKE, names.ANSWER)
_ABOUT_EACH_MEMBER = "Where a line above is about several members, each of them has a line here."


class _OpenLines:
    """The refusals and the queries that are still open.

    The refusal of a setting or of an answer is not among them, since it is shown beside that field.
    """

    def __init__(self, scene: Scene) -> None:
        audit = scene.audit
        refused_answers = tuple(f"{line.place}: " for line in _refused_answers(scene))
        self.refusals = [
            problem
            for problem in audit.refusals
            if problem not in scene.settings.placed and not problem.startswith(refused_answers)
        ]
        self.query_count = audit.roster.table.ledger.query_count if audit.roster else 0
        self._lines = None
        if audit.roster:
            stakes = audit.stakes() if scene.reading.has_a_basis else None
            self._lines = Lines(audit.roster, stakes, scene.reading.subjects)
        self.member_count = self._lines.count_each_member(self.refusals) if self._lines else 0

    def lines(self) -> Iterator[Line]:
        if self._lines is None:
            return map(refusal_with_no_cell, self.refusals)
        return chain(map(self._lines.refusal, self.refusals), self._lines.queries())

    def each_member(self) -> Iterator[Line]:
        return self._lines.each_member(self.refusals) if self._lines else iter(())


def _refused_answers(scene: Scene) -> list[LineAnswer]:
    return [outcome.line for outcome in scene.audit.answering.outcomes if outcome.is_refused]


def _answer_field(scene: Scene, line: Line | LineAnswer) -> Field:
    key = line_key(line)
    places = {refused.place for refused in _refused_answers(scene) if line_key(refused) == key}
    errors = list(dict.fromkeys(problems_at(places, scene.audit.problems)))
    return Field(key, f"Answer for {line.member} {line.cell}", as_shown(line.answer), errors=errors)


def step(scene: Scene) -> Step:
    open_lines = _OpenLines(scene)
    blocks = [*_open(scene, open_lines), *_answered(scene), *_left_out(scene), _for_payroll(scene)]
    if not scene.reading.has_a_basis:
        advice = (
            f"Some checks rest on the basis and the date, so look again after {step_in_words('assumptions')}."
        )
        blocks.insert(0, Text(advice, "notice"))
    if to_mend := len(open_lines.refusals) + len(_refused_answers(scene)):
        return Step(blocks, f"{to_mend:,} to mend", needs_attention=True)
    if open_lines.query_count:
        return Step(blocks, f"{open_lines.query_count:,} open", needs_attention=True)
    return Step(blocks, "None open" if scene.run else "")


def _open(scene: Scene, open_lines: _OpenLines) -> Iterator[Block]:
    count = len(open_lines.refusals) + open_lines.query_count
    if not count:
        yield Remarks("done", "No query stands." if scene.run else "No query stands so far.")
        return
    lines, paging = _page_of(scene, "open", open_lines.lines(), count)
    blocks: list[Block] = [Text(HOW_TO_ANSWER), _listing(scene, "Open queries", lines), *paging]
    words = [f"{line.seen} {line.assumed}" for line in lines]
    # Some queries are settled for the whole file by a setting, which is then offered beside them.
    if named := settings_asked_for(words):
        blocks.append(scene.settings.group("", named))
    yield Group("To mend or answer", blocks)
    if open_lines.member_count:
        lines, paging = _page_of(scene, "each_member", open_lines.each_member(), open_lines.member_count)
        blocks = [Text(_ABOUT_EACH_MEMBER), _listing(scene, names.EACH_MEMBER, lines), *paging]
        yield Group(names.EACH_MEMBER, blocks, is_folded=True)


def _page_of(scene: Scene, name: str, items: Iterable[_Item], count: int) -> tuple[list[_Item], list[Block]]:
    """The items on the page of this list that the user is looking at, and the buttons that turn it."""
    last_page = (count - 1) // _ROWS_A_PAGE
    page = min(int(scene.work.text(VIEW, name) or 0), last_page)
    start = page * _ROWS_A_PAGE
    shown = list(islice(items, start, start + _ROWS_A_PAGE))
    if not last_page:
        return shown, []
    paging: list[Block] = [Text(f"Lines {start + 1:,} to {start + len(shown):,} of {count:,}", "note")]
    for label, other_page in (("Earlier lines", page - 1), ("Later lines", page + 1)):
        if 0 <= other_page <= last_page:
            paging.append(Shortcut(label, {entry_key(VIEW, name): str(other_page)}, moves_figures=False))
    return shown, [Group("", paging, "across")]


def _listing(scene: Scene, caption: str, lines: Sequence[Line]) -> Listing:
    rows = [
        Row(line_key(line), [_who(line), _what(line), _stake(line), _ways_to_answer(scene, line)])
        for line in lines
    ]
    return Listing(caption, _HEADINGS, rows, figure_columns=[2])


def _who(line: Line) -> Block:
    others = [Text(text, "note") for text in (line.name, line.cell) if text]
    return Group("", [Text(line.member), *others])


def _what(line: Line) -> Block:
    # A query on a table says so itself.
    seen = line.seen if line.seen.startswith(line.kind) else f"{line.kind}: {line.seen}"
    return Group("", [Text(reworded(seen)), Text(reworded(line.assumed), "note")])


def _stake(line: Line) -> str:
    return "" if line.stake is None else f"{line.stake:,.2f}"


def _ways_to_answer(scene: Scene, line: Line) -> Block | str:
    subject = line.subject
    if subject is None:
        return ""
    words = []
    if subject.kind != REFUSAL:
        words.append(RIGHT)
    if subject.member is not None or subject.group:
        words.append(LEAVE_OUT)
    if subject.member is None and line.member == SEVERAL_MEMBERS:
        buttons = [Button(f"{ANSWER_ALL}:{subject.group}:{word}", f"All: {word}") for word in words]
        return Group("", buttons, "across")
    key = line_key(line)
    about = f"{line.member} {line.cell}"
    shortcuts = Group("", [Shortcut(with_a_capital(word), {key: word}, about) for word in words], "across")
    if subject.member is None:
        return shortcuts
    return Group("", [replace(_answer_field(scene, line), if_blank="Corrected value"), shortcuts])


def _answered(scene: Scene) -> Iterator[Block]:
    outcomes = scene.audit.answering.outcomes
    if outcomes:
        # An answer that was refused comes first, so that it is never lost on a later page.
        in_order = sorted(outcomes, key=lambda outcome: not outcome.is_refused)
        shown, paging = _page_of(scene, "answered", in_order, len(outcomes))
        rows = [_answered_row(scene, outcome) for outcome in shown]
        listing = Listing("Answers", (names.MEMBER, names.SEEN, names.ANSWER), rows)
        advice = Text("An answer holds until you change or clear it. The member file is never changed.")
        yield Group("Answered", [advice, listing, *paging, Button(CLEAR_ALL, "Clear these answers")])


def _answered_row(scene: Scene, outcome: AnswerOutcome) -> Row:
    line = earlier_answer(outcome, scene.audit.roster, is_refused=scene.run is None)
    return Row(line_key(outcome.line), [_who(line), _what(line), _answer_field(scene, outcome.line)])


def _left_out(scene: Scene) -> Iterator[Block]:
    if left_out := scene.attempt.findings.left_out:
        yield Group("Rows that were left out", [Remarks("note", "", all_reworded(left_out))])


def _for_payroll(scene: Scene) -> Group:
    help = "Its answers take the place of any that are saved in the member workbook."
    blocks: list[Block] = [
        Button(DOWNLOAD, "Download the queries", "Payroll can answer in this workbook, and send it back."),
        scene.file_slot(ANSWERS, "Query workbook, filled in", help),
    ]
    return Group("Ask payroll", blocks, "columns")


def download(scene: Scene) -> Done:
    audit = scene.audit
    if not scene.reading.has_a_basis:
        # With no assumptions the workbook shows no amounts at stake, which would be on the 1995 basis.
        audit = copy(audit)
        audit.assumptions = None
    path, write = query_output(audit, Path(scene.file_name("queries.xlsx")))
    return Done(NewFile(path.name, write))


def answer_all(scene: Scene, group: str, answer: str) -> Done:
    """Give one answer for each member of a line that is about several."""
    open_lines = _OpenLines(scene)
    # The lines for several members are numbered as they are listed, so they are listed again first.
    for line in open_lines.lines():
        if line.subject and line.subject.group == group:
            break
    members = [line for line in open_lines.each_member() if line.subject and line.subject.group == group]
    message = f"The answer '{answer}' was given for {counted(len(members))}."
    return Done(message=message, entries={line_key(line): answer for line in members})


def clear_all(scene: Scene) -> Done:
    return Done(entries={line_key(line): "" for line in scene.audit.answering.given.lines})
