"""Save the work as one member workbook, which the page, the command and the ribbon all read."""

import io
import tempfile
from functools import partial
from pathlib import Path
from typing import NamedTuple

from xlpension._base.errors import InputError
from xlpension._base.progress import stage
from xlpension._inputs.cells import listing, quote
from xlpension._page.attempt import Attempt, attempt_on, read_for_the_screen
from xlpension._page.saved_work import answer_sheets, assumptions_sheet, copied_sheets
from xlpension._page.scene import SAVED_ENDING, Done, NewFile, Scene
from xlpension._page.work import LOGO, MEMBERS, Work
from xlpension._sheets.book import Book, write_book


class _Outcome(NamedTuple):
    """What the saved workbook must give again. `results` is the CSV, which is empty if there is no run."""

    problem_count: int
    query_count: int
    results: bytes


def save(scene: Scene) -> Done:
    warnings = []
    if left_behind := copied_sheets.left_behind(scene):
        names = listing([quote(sheet) for sheet in left_behind])
        warnings.append(
            f"These sheets of {scene.work.member_file.name} gave the run nothing, and are not in it: {names}."
        )
    if logo := scene.work.file(LOGO):
        warnings.append(f"It only names the logo. Keep {logo.name} in the same folder.")
    message = "It holds every member's pay. Choose it as the member file to carry on."
    return Done(checked_file(scene), message, warnings, scene.work.marked_as_saved())


def checked_file(scene: Scene) -> NewFile:
    """The workbook, once it has been read back and has given the same results."""
    if not scene.reading.sources.member_sheets:
        raise InputError(*scene.audit.problems, "The work can be saved once the member file can be read.")
    name = scene.file_name(f"{SAVED_ENDING}.xlsx")
    content = io.BytesIO()
    with stage("Saving"):
        write_book("Saved work", partial(_fill, scene), content)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_bytes(content.getvalue())
        work = Work(files={MEMBERS: [path]})
        reopened = attempt_on(read_for_the_screen(work), work)
    if _outcome_of(reopened) != _outcome_of(scene.attempt):
        raise InputError(
            "The work was not saved, since a workbook would not be read just as your files are. Mend any "
            "faults and answer any queries on your tables first. Or save each of your files from Excel as an "
            "Excel Workbook (.xlsx), and load those. All that you typed is kept.",
            *reopened.audit.problems,
        )
    return NewFile.holding(name, content.getvalue())


def _fill(scene: Scene, book: Book) -> None:
    copied_sheets.add_members(book, scene)
    assumptions_sheet.add(book, scene)
    copied_sheets.add_tables(book, scene)
    answer_sheets.add(book, scene.audit.answering.given)


def _outcome_of(attempt: Attempt) -> _Outcome:
    results = io.BytesIO()
    if attempt.run:
        attempt.run.write_csv(results)
    return _Outcome(len(attempt.audit.problems), len(attempt.findings.queries), results.getvalue())
