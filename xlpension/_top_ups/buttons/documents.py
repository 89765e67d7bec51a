"""The buttons that write the board's documents and the members' statements."""

import os
from collections.abc import Sequence
from pathlib import Path

from xlpension._base.saving import save
from xlpension._base.text_direction import without_controls
from xlpension._excel import onedrive
from xlpension._excel.bridge import xlwings
from xlpension._excel.messages import line_on_warnings, paragraphs_of, warning_lines, with_what_fits
from xlpension._excel.remembered_answers import remembered
from xlpension._excel.snapshots import kept_beside
from xlpension._inputs.sources import Sources
from xlpension._top_ups.buttons.kept_inputs import answers_kept_with, input_copies
from xlpension._top_ups.buttons.running import after_a_run
from xlpension._top_ups.job import Request, run_job
from xlpension._top_ups.job.movement import analyse_movement
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report import report_outputs
from xlpension._top_ups.report.movement import movement_outputs
from xlpension._top_ups.report.pack import pack_file
from xlpension._top_ups.report.statements import statement_files


@xlwings.func
def make_report(snapshot: str, name: str, report: str, full_name: str = "") -> list[str]:
    """Write the report, with a copy of the workbook that was read beside it, and open the report."""
    path, web_note = onedrive.local_place(report)

    def write(run: Run, copy: Path) -> list[str]:
        kept = kept_beside(path, copy)
        run = run.with_member_file_named(kept.name)
        leftovers = onedrive.save_new([*report_outputs(run, path), *input_copies(run, copy, kept)], web_note)
        message = (
            f"{web_note}\n\n{without_controls(str(run))}\n\nThe members as read are kept in {kept.name}."
        )
        message += line_on_warnings(run, "see the Data sheet") + warning_lines(leftovers)
        return [message.lstrip(), str(path)]

    return after_a_run(snapshot, name, full_name, "No report was written.", write)


@xlwings.func
def compare_runs(snapshot: str, name: str, places: str, full_name: str = "") -> list[str]:
    """Report the steps from an earlier workbook. `places` has its path, and on the next line the report's."""
    earlier, report = places.split("\n")
    path, web_note = onedrive.local_place(report)

    def write(run: Run, copy: Path) -> list[str]:
        old = onedrive.local_input(earlier)
        kept = kept_beside(path, copy)
        run = run.with_member_file_named(kept.name)
        kept_answers = answers_kept_with(old)
        old_answers = kept_answers if os.path.lexists(kept_answers) else remembered(earlier)
        analysis = analyse_movement(run_job(Request(old, answers=old_answers), Sources()), run)
        leftovers = onedrive.save_new(
            [*movement_outputs(analysis, path), *input_copies(run, copy, kept)], web_note
        )
        opening = f"{web_note} The members as read are kept in {kept.name}.".lstrip()
        opening += line_on_warnings(analysis, "see the Record sheet") + warning_lines(leftovers)
        return [with_what_fits(opening, paragraphs_of(analysis)), str(path)]

    return after_a_run(snapshot, name, full_name, "Nothing was compared.", write)


@xlwings.func
def make_pack(snapshot: str, name: str, place: str, full_name: str = "") -> list[str]:
    """Write the board pack."""
    path, web_note = onedrive.local_place(place, "board pack is")

    def write(run: Run, _: Path) -> list[str]:
        pack = pack_file(run, path)
        leftovers = onedrive.save_new(pack.outputs, web_note)
        opening = f"Wrote the board pack of run {run.name} as {path}. {web_note}"
        return _answer_to_documents(opening, [*pack.warnings, *leftovers], run)

    return after_a_run(snapshot, name, full_name, "No board pack was written.", write, is_pdf=True)


@xlwings.func
def make_statements(snapshot: str, name: str, folder: str, full_name: str = "") -> list[str]:
    """Write a workbook for each member."""
    return _statements(snapshot, name, full_name, folder, "xlsx")


@xlwings.func
def make_pdf_statements(snapshot: str, name: str, folder: str, full_name: str = "") -> list[str]:
    """Write a PDF for each member."""
    return _statements(snapshot, name, full_name, folder, "pdf")


def _statements(snapshot: str, name: str, full_name: str, chosen_folder: str, kind: str) -> list[str]:
    folder, web_note = onedrive.local_folder(chosen_folder, "statements are")

    def write(run: Run, _: Path) -> list[str]:
        statements = statement_files(run, folder, kind)
        opening = f"Wrote a statement for each member in {folder}{statements.in_place_of()}. {web_note}"
        # The run read only a copy of the open workbook, which is an input all the same.
        inputs = [Path(full_name), *run.record.input_paths]
        leftovers = save(statements.outputs, inputs, folder=statements.folder)
        return _answer_to_documents(opening, [*statements.warnings, *leftovers], run)

    return after_a_run(snapshot, name, full_name, "No statement was written.", write, is_pdf=kind == "pdf")


def _answer_to_documents(opening: str, warnings: Sequence[str], run: Run) -> list[str]:
    opening = opening.rstrip() + line_on_warnings(run, "press Check members") + warning_lines(warnings)
    return [with_what_fits(opening, paragraphs_of(run)), ""]
