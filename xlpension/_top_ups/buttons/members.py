"""The buttons that check the open workbook's members, use answers for them, and calculate."""

from functools import partial
from pathlib import Path

from xlpension._base.errors import InputError, OutputError
from xlpension._base.saving import save
from xlpension._base.text_direction import without_controls
from xlpension._excel import onedrive
from xlpension._excel.bridge import xlwings
from xlpension._excel.messages import line_on_warnings, paragraphs_of, with_what_fits
from xlpension._excel.remembered_answers import forget, remember, remembered
from xlpension._excel.snapshots import answer_from
from xlpension._inputs.sources import Sources
from xlpension._top_ups.buttons.running import (
    after_a_run,
    answer_to_refusal,
    answer_with_queries,
    answers_in_use,
)
from xlpension._top_ups.inputs.answers.reading import read_answers
from xlpension._top_ups.job import Request, run_job
from xlpension._top_ups.job.audit import Audit
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report.calculated_sheets import free_names, write_calculated


@xlwings.func
def check_members(snapshot: str, name: str, _report: str, full_name: str = "") -> list[str]:
    """Say what is wrong with the members, or open to question, and open the query workbook."""
    return answer_from(snapshot, name, "", partial(_checked, remembered(full_name)))


def _checked(answers: Path | None, copy: Path) -> list[str]:
    audit = Audit(Sources())
    try:
        run = run_job(Request(copy, answers=answers), audit.sources, audit)
    except InputError as error:
        return answer_to_refusal("", audit, error, answers)
    counts = [f"{label}: {text}." for label, text in run.ledger.lines().items()]
    # A row that was left out or queried is no fault, but the user may well call it a problem.
    verdict = f"No {'faults' if counts else 'problems'} were found in {run.member_count:,} members."
    if run.unconfirmed_columns:
        counts.append(f"Unused columns that nobody has confirmed: {len(run.unconfirmed_columns):,}.")
    opening = " ".join([verdict, *counts])
    if answers:
        opening += f"\n{answers_in_use(answers)}"
    return answer_with_queries(opening, run.record.remarks, audit)


@xlwings.func
def use_answers(snapshot: str, name: str, chosen: str, full_name: str) -> list[str]:
    """Have every button use this query workbook's answers with the open workbook, and check the members."""
    try:
        answers = onedrive.local_input(chosen)
        if chosen.casefold() == full_name.casefold() or answers.name == name:
            raise InputError(
                f"{name} is in front. Switch to the member workbook, and press Use answers there."
            )
        # A workbook that has never been saved has only a name such as Book1, which another will have too.
        if not Path(name).suffix:
            raise InputError(f"Save {name} first, so that its answers can be remembered.")
        read_answers(answers, Sources())
        remember(full_name, answers)
    except (InputError, OutputError) as error:
        Path(snapshot).unlink(missing_ok=True)
        return [str(error), ""]
    checked: list[str] = check_members(snapshot, name, "", full_name)
    return checked


@xlwings.func
def drop_answers(snapshot: str, name: str, _place: str, full_name: str) -> list[str]:
    """Stop using answers with the open workbook. The query workbook that has them is left as it is."""
    Path(snapshot).unlink(missing_ok=True)
    answers = remembered(full_name)
    if answers is None:
        return [without_controls(f"No query workbook is in use with {name}."), ""]
    try:
        forget(full_name)
    except OutputError as error:
        return [str(error), ""]
    return [without_controls(f"The answers in {answers.name} are no longer used with {name}."), ""]


@xlwings.func
def calculate(snapshot: str, name: str, _place: str, full_name: str = "") -> list[str]:
    """Add the results to the open workbook, on two new sheets."""

    def write(run: Run, copy: Path) -> list[str]:
        # Excel will not copy a sheet into a workbook that has fewer rows.
        if copy.suffix.lower() == ".xls":
            raise InputError(f"{name}: save it as an Excel Workbook (.xlsx), open that, and try again.")
        taken = [grid.sheet or "" for layer in run.audit.sources.layers for grid in layer.sheets]
        new_names = free_names(taken)
        results_sheet, summary_sheet = new_names
        path = Path(snapshot).with_suffix(".xlsx")
        save([(path, partial(write_calculated, run, new_names))], [], overwrite=False)
        opening = f"The results are on the new sheets {results_sheet} and {summary_sheet}."
        opening += line_on_warnings(run, f"see {summary_sheet}")
        return [with_what_fits(opening, paragraphs_of(run)), "", str(path)]

    return after_a_run(snapshot, name, full_name, "Nothing was calculated.", write)
