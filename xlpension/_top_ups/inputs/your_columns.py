"""The sheet Your columns of conversion.xlsx, on which the user says which column of Members is which."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from openpyxl.utils import get_column_letter

from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import Grid, Unreadable, has_nothing_of_its_own, key, listing, quote
from xlpension._inputs.cells.amended import as_shown
from xlpension._inputs.lists.column_choices import FIELDS_OF_LEAVING, IGNORE, ColumnAnswer
from xlpension._inputs.lists.fields import the_headings
from xlpension._inputs.lists.heading_rows import find_headings
from xlpension._inputs.lists.matcher import HeadingMatcher
from xlpension._inputs.lists.sheet_choice import is_our_working
from xlpension._inputs.lists.table import Schema, Table
from xlpension._top_ups.inputs.member_headings import MEMBERS

# The titles of the workbook's sheets, and the two headings that are read on Your columns.
YOUR_COLUMNS, MEMBERS_SHEET = "Your columns", "Members"
MATCHING, EXAMPLE, TIDYING = "Matching", "Example", "Tidying"
FIELD, YOUR_CHOICE = "Field", "Your choice"
# These have the members' headings or a copy of their cells, and no title that shows them to be working.
_WORKING_SHEETS = (MATCHING, EXAMPLE, TIDYING)
_USE_BY_KEY = {key(use): use for use in (*MEMBERS.aliases, IGNORE)}


def without_our_own_sheets(grids: Sequence[Grid]) -> Sequence[Grid]:
    """The sheets that could hold members. In any other workbook, a sheet named Example is the user's own."""
    if not _titled(grids, YOUR_COLUMNS):
        return grids
    ours = {key(title) for title in (YOUR_COLUMNS, *_WORKING_SHEETS)}
    return [grid for grid in grids if key(grid.sheet) not in ours and not is_our_working(grid)] or grids


def choices_in(grids: Sequence[Grid]) -> list[ColumnAnswer]:
    """The choices on a workbook's sheet Your columns, if it has that sheet."""
    sheet = _titled(grids, YOUR_COLUMNS)
    return list(_choices_on(sheet, Findings())) if sheet else []


def _titled(grids: Sequence[Grid], title: str) -> Grid | None:
    return next((grid for grid in grids if key(grid.sheet) == key(title)), None)


@dataclass(frozen=True)
class NamedColumns:
    """What has been said of a member file's columns, apart from on its own sheet Your columns.

    `by_flag` is from --column or its keyword, `by_answer` from a query workbook, and `by_offer` from the
    offer that is being revised. Each overrides the next, and the sheet comes between the last two.
    """

    by_flag: Mapping[str, str]
    by_answer: Sequence[ColumnAnswer]
    by_offer: Sequence[ColumnAnswer]

    def matcher(self, schema: Schema, on_the_sheet: Sequence[ColumnAnswer] = ()) -> HeadingMatcher:
        """The matcher that follows all of these, and those of the sheet's choices that they leave alone."""
        chosen = {}
        answers = list(self.by_answer)
        for choice in on_the_sheet:
            # As an answer, a choice is added to the other answers for that use, and does not replace them.
            if choice.use == IGNORE or self._adds_a_column_to(choice):
                answers.append(choice)
            else:
                chosen[choice.use] = choice.heading
        answered = {answer.use for answer in self.by_answer} - {IGNORE}
        answers += [choice for choice in self.by_offer if choice.use not in answered]
        return HeadingMatcher(schema, {**chosen, **self.by_flag}, answers)

    def _adds_a_column_to(self, choice: ColumnAnswer) -> bool:
        """Whether an answer names a second column that shows who has left, so that both must be read."""
        return choice.use in FIELDS_OF_LEAVING and any(
            answer.use == choice.use and key(answer.heading) != key(choice.heading)
            for answer in self.by_answer
        )


class YourColumns:
    """A workbook's choices, which are for its sheet Members alone. A workbook without the sheet has none."""

    def __init__(self, grids: Sequence[Grid], named: NamedColumns, findings: Findings) -> None:
        self._named = named
        self._findings = findings
        self._sheet = _titled(grids, YOUR_COLUMNS)
        self._choices = list(_choices_on(self._sheet, findings)) if self._sheet else []
        self._used: list[ColumnAnswer] = []

    def matcher(self, schema: Schema, candidates: Sequence[Grid], is_sheet_named: bool) -> HeadingMatcher:
        """The matcher for the sheets among which the members are to be found."""
        matcher = self._named.matcher(schema)
        if not (self._sheet and self._choices):
            return matcher
        members = _titled(candidates, MEMBERS_SHEET)
        if members is None:
            if not is_sheet_named:
                self._findings.problems.append(
                    f"{self._sheet.title}: its choices are for a sheet named {MEMBERS_SHEET}, and there is "
                    "none. Give the members' sheet that name, or clear the choices."
                )
            return matcher
        with_every_choice = self._named.matcher(schema, self._choices)
        if headings := find_headings(members, with_every_choice.score, with_every_choice.is_known):
            self._used = list(self._in_force(schema, headings.cells))
        return matcher.except_on(members, self._named.matcher(schema, self._used))

    def sheet_for_members(self, candidates: Sequence[Grid]) -> Grid | None:
        """The sheet that the template's own formulas read, if this is such a workbook."""
        return _titled(candidates, MEMBERS_SHEET) if self._sheet else None

    def tell_which_were_used(self, table: Table) -> None:
        if not (self._sheet and self._choices):
            return
        if key(table.grid.sheet) != key(MEMBERS_SHEET):
            self._findings.warnings.append(
                f"{self._sheet.title}: its choices were not used, since they are for the sheet "
                f"{MEMBERS_SHEET}, and the members were read from {quote(table.grid.sheet)}."
            )
        elif self._used:
            choices = ", ".join(dict.fromkeys(map(_in_words, self._used)))
            self._findings.notes.append(f"Columns chosen in {self._sheet.title}: {choices}.")
            self._warn_of_changes_since_the_offer()

    def _in_force(self, schema: Schema, headings: Sequence[object]) -> Iterator[ColumnAnswer]:
        """Each choice that is sound and is not overridden, with its heading as the sheet Members has it."""
        overriding = HeadingMatcher(schema, self._named.by_flag, self._named.by_answer).choices(headings)
        first_by_column: dict[int, ColumnAnswer] = {}
        for choice in self._choices:
            columns = choice.headed_alike(headings)
            if self._is_overridden(choice, columns, overriding):
                continue
            others = [first_by_column[column] for column in columns if column in first_by_column]
            if fault := _fault_of(choice, columns, headings, others):
                self._findings.problems.append(f"{choice.place}: {fault}")
                continue
            letters = tuple(get_column_letter(column + 1) for column in columns)
            for column, letter in zip(columns, letters, strict=True):
                first_by_column.setdefault(column, choice)
                yield ColumnAnswer(as_shown(headings[column]), letter, choice.use, choice.place, letters)

    def _is_overridden(
        self, choice: ColumnAnswer, columns: Sequence[int], overriding: Mapping[str, Sequence[int]]
    ) -> bool:
        """Whether a flag or an answer says otherwise. The user is told, as the workbook's figures differ."""
        taken = {column for use, given in overriding.items() if use != choice.use for column in given}
        is_column_taken = bool(columns) and taken.issuperset(columns)
        takes_several = choice.use in (IGNORE, *FIELDS_OF_LEAVING) and choice.use not in self._named.by_flag
        has_another_column = not takes_several and overriding.get(choice.use, columns) != columns
        if is_column_taken or has_another_column:
            self._findings.warnings.append(
                f"{choice.place}: the choice of {quote(choice.heading)} was not used, since --column or a "
                "query workbook's answer overrides it. The workbook's own formulas still follow it."
            )
        return is_column_taken or has_another_column

    def _warn_of_changes_since_the_offer(self) -> None:
        """The offer may have been made with a flag that overrode the sheet, which has now been left out."""
        for choice in self._used:
            for earlier in self._named.by_offer:
                is_same_column = key(earlier.heading) == key(choice.heading)
                is_same_use = earlier.use == choice.use
                is_field_moved = is_same_use and not is_same_column and choice.use != IGNORE
                if is_field_moved or (is_same_column and not is_same_use):
                    self._findings.warnings.append(
                        f"{choice.place}: this revision has {_in_words(choice)}, but {earlier.place} was "
                        f"made with {_in_words(earlier)}. If that was right, change the choice."
                    )


def _in_words(choice: ColumnAnswer) -> str:
    heading = quote(choice.heading)
    return f"{heading} ignored" if choice.use == IGNORE else f"{heading} as {choice.use}"


def _fault_of(
    choice: ColumnAnswer, columns: Sequence[int], headings: Sequence[object], others: Sequence[ColumnAnswer]
) -> str | None:
    """Why a choice cannot be followed. `columns` have its heading, and `others` have chosen them already."""
    heading = quote(choice.heading)
    if not columns:
        return (
            f"no heading on the sheet {MEMBERS_SHEET} reads {heading}. Choose one that is there, or clear "
            f"the cell. {the_headings(headings)}"
        )
    if len(columns) > 1 and choice.use != IGNORE:
        letters = listing([get_column_letter(column + 1) for column in columns])
        return (
            f"more than one column of the sheet {MEMBERS_SHEET} is headed {heading} ({letters}). Give each "
            "a heading of its own, and choose again."
        )
    for other in others:
        if (other.use == IGNORE) != (choice.use == IGNORE):
            field = choice.use if other.use == IGNORE else other.use
            return f"{heading} is chosen for {field}, and also to be ignored. Clear one of the two choices."
    return None


def _choices_on(sheet: Grid, findings: Findings) -> Iterator[ColumnAnswer]:
    """A choice for each row that has one. No other cell is read, since the rest hold formulas."""
    first_row, field_column = _first_field_cell(sheet)
    choice_column = field_column + 1
    fields_chosen = set()
    for row in range(first_row, len(sheet.rows)):
        name, heading = sheet.cell(row, field_column), sheet.cell(row, choice_column)
        if has_nothing_of_its_own(name) or has_nothing_of_its_own(heading):
            continue
        use = _USE_BY_KEY.get(key(name))
        place = sheet.place(row, choice_column, use or "")
        if use is None:
            findings.problems.append(f"{sheet.place(row, field_column)}: {_not_a_field(name)}")
        elif isinstance(heading, Unreadable):
            findings.problems.append(f"{place}: {heading.reason}")
        elif use in fields_chosen and use != IGNORE:
            findings.problems.append(f"{place}: a column is chosen for {use} twice. Keep one.")
        else:
            fields_chosen.add(use)
            yield ColumnAnswer(as_shown(heading), "", use, place)


def _not_a_field(name: object) -> str:
    if isinstance(name, Unreadable):
        return name.reason
    nearest = get_close_matches(key(name), _USE_BY_KEY, n=1)
    cure = (
        f"Is it {_USE_BY_KEY[nearest[0]]}?" if nearest else f"Use one of {', '.join(_USE_BY_KEY.values())}."
    )
    return f"{quote(name)} is not a field. {cure}"


def _first_field_cell(sheet: Grid) -> tuple[int, int]:
    """The row and column under the heading Field. Two columns alone need no headings."""
    for row, cells in enumerate(sheet.rows):
        for column, cell in enumerate(cells):
            if key(cell) == key(FIELD) and key(sheet.cell(row, column + 1)) == key(YOUR_CHOICE):
                return row + 1, column
    if any(len(cells) > 2 for cells in sheet.rows):
        raise InputError(
            f"{sheet.title}: no row has the headings {FIELD} and {YOUR_CHOICE} side by side. Put them above "
            "the fields and the headings that you chose."
        )
    has_other_headings = bool(sheet.rows) and key(sheet.cell(0, 0)) == key(FIELD)
    return (1 if has_other_headings else 0), 0
