"""The first step: what each column of the member file was taken for."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from openpyxl.utils import get_column_letter

from xlpension._base.assumptions import definitions
from xlpension._base.examples import MADE_UP_FUNDS, TWO_PERIODS
from xlpension._base.plurals import counted
from xlpension._inputs.lists.column_choices import IGNORE, ColumnAnswer
from xlpension._page.answers import code_key, column_key
from xlpension._page.blocks import Block, Field, Group, Listing, Option, Remarks, Row, Shortcut, Step
from xlpension._page.rewording import CODES, HOW_THE_FILE_IS_READ
from xlpension._page.scene import Done, NewFile, Scene
from xlpension._page.work import ENCODING, FILE_OPTION, MEMBERS, SHEET, entry_key
from xlpension._pdf.blocks import Text
from xlpension._top_ups.examples.life_pensions import write_fund
from xlpension._top_ups.inputs.answers import filled_workbook as names
from xlpension._top_ups.inputs.answers.filled_workbook import BLANK_CODE, MEANINGS, QUESTIONS, USES
from xlpension._top_ups.inputs.member_pay import MemberRules
from xlpension._top_ups.report.queries.columns import (
    ABOUT_CODES,
    CODE_HEADINGS,
    COLUMN_HEADINGS,
    CodeLine,
    ColumnLine,
    meaning_of_use,
    which_sheet_was_read,
)

SETTINGS = (*definitions(MemberRules), "date_order")
_AUTOMATIC = Option("", "Automatic")
_ABOUT_COLUMNS = (
    f"Check what each column was taken for. To say otherwise, choose a field under {names.USE_AS}. Choose "
    f"'{IGNORE}' to confirm that a column may be passed over."
)


def made_up_fund() -> Done:
    fund = MADE_UP_FUNDS[TWO_PERIODS]
    return Done(NewFile(fund.file, partial(write_fund, fund), slot=MEMBERS))


def step(scene: Scene) -> Step:
    blocks = [*_sheet(scene), *_columns(scene), *_codes(scene), _how_it_is_read(scene), _the_fields()]
    roster = scene.audit.roster
    if roster is None:
        return Step(blocks, "Not read", needs_attention=True)
    if unconfirmed := scene.reading.columns_to_confirm:
        return Step(blocks, f"{counted(len(unconfirmed), 'column')} to confirm", needs_attention=True)
    return Step(blocks, counted(len(roster.rows)), scene.settings.have_errors(SETTINGS))


def code_page_field(kind: str) -> Field:
    help = "Give it only for a text file whose letters are misread, such as windows-1253."
    return Field(entry_key(kind, ENCODING), "Code page", help=help)


def _sheet(scene: Scene) -> Iterator[Block]:
    audit = scene.audit
    if len(audit.sheets) > 1 or SHEET in audit.answering.given.settings:
        field = Field(
            entry_key(FILE_OPTION, SHEET),
            QUESTIONS[SHEET],
            audit.chosen_sheet or "",
            [_AUTOMATIC, *(Option(sheet, sheet) for sheet in audit.sheets)],
            help=which_sheet_was_read(audit),
        )
        yield Group("", [field], "columns")


def _columns(scene: Scene) -> Iterator[Block]:
    lines = scene.reading.columns
    if not lines:
        return
    to_confirm = {get_column_letter(use.column + 1) for use in scene.reading.columns_to_confirm}
    rows = [_column_row(scene, line, line.letter in to_confirm) for line in lines]
    blocks: list[Block] = [Text(_ABOUT_COLUMNS), Listing("The columns", COLUMN_HEADINGS, rows)]
    if len(to_confirm) > 1:
        entries = {column_key(_answer_on(scene, line)): IGNORE for line in lines if line.letter in to_confirm}
        blocks.append(Shortcut(f"Ignore the {len(entries):,} columns that nobody has confirmed", entries))
    yield Group("What each column was taken for", blocks)


def _answer_on(scene: Scene, line: ColumnLine | CodeLine) -> ColumnAnswer:
    """An answer on this line's column, with no use yet."""
    letters = tuple(other.letter for other in scene.reading.columns if other.heading == line.heading)
    return ColumnAnswer(line.heading, line.letter, "", "", letters)


def _column_row(scene: Scene, line: ColumnLine, is_to_confirm: bool) -> Row:
    key = column_key(_answer_on(scene, line))
    options = [_AUTOMATIC, *(Option(use, use) for use in USES)]
    use_as = Field(key, f"Use column {line.letter} {line.heading} as", line.use_as, options)
    why = Remarks("warning", "", [line.why]) if is_to_confirm else line.why
    return Row(key, [line.letter, line.heading, line.values, line.taken_for, why, use_as])


def _codes(scene: Scene) -> Iterator[Block]:
    lines = scene.reading.codes
    if lines:
        code_rows = [_code_row(scene, line) for line in lines]
        listing = Listing("The codes", CODE_HEADINGS, code_rows, figure_columns=[3])
        yield Group(CODES, [Text(ABOUT_CODES), listing], is_folded=True)


def _code_row(scene: Scene, line: CodeLine) -> Row:
    key = code_key(_answer_on(scene, line), "" if line.code == BLANK_CODE else line.code)
    options = [_AUTOMATIC, *(Option(meaning, meaning) for meaning in MEANINGS[line.field])]
    means = Field(key, f"Meaning of {line.code} under {line.heading}", line.means, options)
    return Row(key, [line.letter, line.heading, line.code, f"{line.rows or 0:,}", line.taken_as, means])


def _how_it_is_read(scene: Scene) -> Group:
    group = scene.settings.group(HOW_THE_FILE_IS_READ, SETTINGS, is_folded=True)
    return replace(group, blocks=[*group.blocks, code_page_field(FILE_OPTION)])


def _the_fields() -> Group:
    rows = [Row(use, [use, meaning_of_use(use)]) for use in USES]
    listing = Listing("The fields", ("Field", "What the column holds"), rows)
    return Group("What each field means", [listing], is_folded=True)
