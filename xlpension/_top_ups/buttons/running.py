"""Run the job on the open workbook for a button. If the members are refused, the query workbook opens."""

import os
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from xlpension._base.errors import InputError, OutputError
from xlpension._base.file_errors import explained
from xlpension._base.saving import save
from xlpension._base.text_direction import with_controls_spelt_out
from xlpension._excel.remembered_answers import remembered
from xlpension._excel.snapshots import answer_from
from xlpension._excel.windows import LONGEST_MESSAGE
from xlpension._inputs.sources import Sources
from xlpension._pdf.typesetter import require_typst
from xlpension._top_ups.job import Request, run_job
from xlpension._top_ups.job.audit import Audit
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report.queries import query_output


def after_a_run(
    snapshot: str,
    name: str,
    full_name: str,
    if_refused: str,
    write: Callable[[Run, Path], list[str]],
    is_pdf: bool = False,
) -> list[str]:
    """Run the job, and answer as `write` does when it is given the run and the copy that was read.

    `if_refused` opens the message if either the job or `write` is refused.
    """

    def act(copy: Path) -> list[str]:
        if is_pdf:
            require_typst()
        request = Request(copy, answers=remembered(full_name))
        return run_and_write(request, Sources(), if_refused, lambda run: write(run, copy))

    return answer_from(snapshot, name, if_refused, act)


def run_and_write(
    request: Request, sources: Sources, if_refused: str, write: Callable[[Run], list[str]]
) -> list[str]:
    """A refusal by `write` is raised, since its fault is not in the members and needs no query workbook."""
    audit = Audit(sources)
    answers = request.answers if isinstance(request.answers, Path) else None
    try:
        run = run_job(request, sources, audit)
    except InputError as error:
        return answer_to_refusal(f"{if_refused} ", audit, error, answers)
    message, *paths = write(run)
    if answers:
        message = f"{answers_in_use(answers)}\n{message}"
    return [message, *paths]


def answers_in_use(answers: Path) -> str:
    return f"The answers in {answers.name} are in use, as last saved."


def answer_to_refusal(opening: str, audit: Audit, error: InputError, answers: Path | None) -> list[str]:
    audit.problems = error.problems
    if answers:
        opening += f"The answers in {answers.name} are in use until you press Drop answers. "
    return answer_with_queries(f"{opening}{len(error.problems):,} to mend:", error.problems, audit)


def answer_with_queries(opening: str, lines: Sequence[str], audit: Audit) -> list[str]:
    """A message with the lines, if they fit, and the query workbook, which opens after it."""
    message = with_controls_spelt_out("\n\n".join([opening, *lines]))
    try:
        path = _temporary_query_workbook(audit)
    except OutputError as error:
        return [f"{error}\n\n{message}"[:LONGEST_MESSAGE], ""]
    if len(message) > LONGEST_MESSAGE:
        message = f"{with_controls_spelt_out(opening)}\n\nThe list opens next, as a workbook."
    return [message, str(path)]


def _temporary_query_workbook(audit: Audit) -> Path:
    # mkstemp makes a file that only this user can read, and `save` keeps it so.
    with explained("The query workbook"):
        handle, name = tempfile.mkstemp(".xlsx", "xlpension-queries-")
        os.close(handle)
    path = Path(name)
    try:
        save([query_output(audit, path)], [])
    except BaseException:
        path.unlink()
        raise
    return path
