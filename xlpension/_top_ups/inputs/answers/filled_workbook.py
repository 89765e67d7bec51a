"""What a filled query workbook holds. The names of its sheets and its headings are a saved format."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from xlpension._inputs.cells import key
from xlpension._inputs.lists.column_choices import IGNORE, ColumnAnswer
from xlpension._inputs.settings import Setting
from xlpension._top_ups.inputs.answers.subjects import Subject
from xlpension._top_ups.inputs.member_headings import MEMBERS

QUERIES, EACH_MEMBER, COLUMNS, CODES = "Queries", "Each member", "Columns", "Codes"
# A member workbook that the page has saved holds its own answers, on sheets that have the same headings.
# No sheet of a user's own is likely to have one of these names.
SAVED_LINES, SAVED_COLUMNS, SAVED_CODES = "xlpension answers", "xlpension columns", "xlpension codes"
SAVED_SHEETS = (SAVED_LINES, SAVED_COLUMNS, SAVED_CODES)
MEMBER, NAME, CELL, SEEN, ANSWER, REFERENCE = "Member", "Name", "Cell", "What was seen", "Answer", "Reference"
# What stands under MEMBER on a line that is not about one member.
ALL_MEMBERS, SEVERAL_MEMBERS = "All", "Several"
LETTER, HEADING, USE_AS = "Column", "Heading", "Use as"
CODE, MEANS = "Code", "Means"
RIGHT, LEAVE_OUT, BLANK = "right", "leave out", "blank"
BLANK_CODE = "(blank)"
USES = (IGNORE, *MEMBERS.aliases)
# The questions on the whole file, which stand above the list of columns, by the setting that each gives.
QUESTIONS = {
    "sheet": "Sheet of the members",
    "salary_period": "Each salary is for",
    "salary_is": "Part-time salaries are",
}
# What a code can mean, by the field that it is a code for. Each word is one that the field's reader knows.
MEANINGS = {
    "status": ("active", "left", "deferred"),
    "sex": ("female", "male", "other"),
    "pay_frequency": (
        "annual",
        "quarterly",
        "monthly",
        "four-weekly",
        "semi-monthly",
        "fortnightly",
        "weekly",
        "hourly",
    ),
}
FIELD_MEANT = {meaning: name for name, meanings in MEANINGS.items() for meaning in meanings}
ANSWERS_FILE = "Answers"
GivenAnswers = str | os.PathLike[str] | None


@dataclass(frozen=True)
class CodeAnswer:
    """What a `code` means in one column. That also says which field the column is."""

    column: ColumnAnswer
    code: str
    meaning: str


@dataclass(frozen=True, eq=False)
class LineAnswer:
    """A line of the Queries sheet with an `answer`. `place` is the answer's cell.

    A line has no `subject` if it is not about the members' cells, or if its workbook is of a release that
    wrote no references. The other fields are the line's own cells.
    """

    answer: object
    subject: Subject | None
    member: str
    name: str
    cell: str
    seen: str
    place: str

    @property
    def accepts(self) -> bool:
        return key(self.answer) == key(RIGHT)

    @property
    def leaves_out(self) -> bool:
        return key(self.answer) == key(LEAVE_OUT)


@dataclass(frozen=True)
class Answers:
    """All that was filled in. `settings` has the answers to QUESTIONS, and `source` names their file."""

    columns: Sequence[ColumnAnswer] = ()
    codes: Sequence[CodeAnswer] = ()
    lines: Sequence[LineAnswer] = ()
    settings: Mapping[str, Setting] = field(default_factory=dict)
    source: str = ""

    @property
    def are_any(self) -> bool:
        return bool(self.columns or self.codes or self.lines or self.settings)

    @property
    def every_column(self) -> list[ColumnAnswer]:
        """The columns' own answers, and then those that follow from their codes."""
        return [*self.columns, *(code.column for code in self.codes)]
