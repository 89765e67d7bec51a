"""Run the job on the open workbook for a button. If the members are refused, the query workbook opens."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from xlpension._base.errors import InputError
from xlpension._excel.messages import answer_with_list
from xlpension._excel.remembered_answers import remembered
from xlpension._excel.snapshots import answer_from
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
        advice = _advice_on_an_offer(audit) if request.is_for_an_offer else ""
        return answer_to_refusal(f"{if_refused} {advice}", audit, error, answers)
    message, *paths = write(run)
    if answers:
        message = f"{answers_in_use(answers)}\n{message}"
    return [message, *paths]


def _advice_on_an_offer(audit: Audit) -> str:
    """Once there are top-ups, only open queries and columns can stand in the way, whose cures name flags."""
    if audit.top_up is None:
        return "If this is not the member workbook, switch to that. "
    return "Fill in the query workbook and save it. Then switch back, and press Use answers. "


def answers_in_use(answers: Path) -> str:
    return f"The answers in {answers.name} are in use, as last saved."


def answer_to_refusal(opening: str, audit: Audit, error: InputError, answers: Path | None) -> list[str]:
    audit.problems = error.problems
    if answers:
        opening += f"The answers in {answers.name} are in use until you press Drop answers. "
    return answer_with_queries(f"{opening}{len(error.problems):,} to mend:", error.problems, audit)


def answer_with_queries(opening: str, lines: Sequence[str], audit: Audit) -> list[str]:
    return answer_with_list(opening, lines, "The query workbook", partial(query_output, audit))
