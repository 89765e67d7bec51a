"""The ribbon's Settle button. The offer is in front. `_excel/buttons.py` says how a button is called."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path

from xlpension._base.errors import InputError
from xlpension._base.offer_files import SEAL
from xlpension._base.plurals import counted
from xlpension._base.text_direction import without_controls
from xlpension._excel import onedrive
from xlpension._excel.bridge import xlwings
from xlpension._excel.messages import (
    answer_with_list,
    line_on_warnings,
    paragraphs_of,
    warning_lines,
    with_what_fits,
)
from xlpension._excel.snapshots import answer_from, copy_output, kept_beside, sheets_in
from xlpension._excel.windows import LONGEST_MESSAGE
from xlpension._inputs.cells import listing, quote
from xlpension._inputs.sources import Sources
from xlpension._offers.layout import ELECTIONS
from xlpension._settlement.job import Request, run_job
from xlpension._settlement.job.other_files import warnings_on_files_not_given
from xlpension._settlement.job.results import Run, control_totals
from xlpension._settlement.model.overpayments import overpayments
from xlpension._settlement.report import overpaid
from xlpension._settlement.report.outputs import payment_output, report_outputs
from xlpension._settlement.report.problems import problems_output

_IDS_NAMED = 3
_NOT_SETTLED = "Nothing was settled."
# What to do in Excel where a message names a flag. Those on the terms of payment name their cells already.
_IN_PLACE_OF = {
    "--elections": "answer Yes when Settle asks about another file.",
    "--column": "head the columns member_id and election.",
    "--sheet": f"name the sheet {ELECTIONS}.",
    "--revise": "switch to the corrected member workbook and press Revise offer.",
}


@xlwings.func
def before_settling(snapshot: str, name: str, _place: str, full_name: str) -> list[str]:
    """A message if no offer is in front. The second item is a free name for the report, beside the offer."""

    def look(copy: Path) -> list[str]:
        if SEAL not in [grid.sheet for grid in sheets_in(copy)]:
            raise InputError(
                f"{name} is not an offer. Switch to the workbook that Make offer wrote, or to its latest "
                "revision, and press Settle there."
            )
        reports = (_folder_of(full_name) / f"settlement-{number}.xlsx" for number in count(1))
        free = (path for path in reports if not any(map(os.path.lexists, _named_after(path, copy))))
        return ["", str(next(free))]

    return answer_from(snapshot, name, "", look)


def _folder_of(full_name: str) -> Path:
    offer, _ = onedrive.local_place(full_name)
    return offer.parent


def _named_after(report: Path, copy: Path) -> tuple[Path, Path, Path]:
    """The paths of the report, its payment file and the copy of the offer."""
    return report, report.with_name(f"{report.stem}-payments.csv"), kept_beside(report, copy)


@xlwings.func
def settle_offer(snapshot: str, name: str, choices: str, full_name: str) -> list[str]:
    """Write the payment file and the report, with a copy of the offer as it was read, and open the report.

    The `choices` are the report's path, the file of replies or an empty line, and each earlier payment file.
    """
    place, chosen_replies, *chosen_payments = choices.split("\n")
    chosen_report, web_note = onedrive.local_place(place, "settlement is")

    def act(copy: Path) -> list[str]:
        report, payments, kept = _named_after(chosen_report, copy)
        replies = onedrive.local_input(chosen_replies) if chosen_replies else None
        paid = [onedrive.local_input(chosen) for chosen in chosen_payments]
        folders = [_folder_of(full_name), *(path.parent for path in (payments, *paid))]
        try:
            run = run_job(Request(copy, elections=replies, paid=paid, folders=folders), Sources())
        except InputError as error:
            return _answer_to_refusal(error.problems)

        copies = {copy: kept}
        if replies:
            copies[replies] = kept.with_name(f"{kept.stem}-replies{replies.suffix}")
        run = _with_files_named(run, copies)
        # This comes before saving, or the new payment file would count as one that was not given.
        files_read = [file for _, file in run.record.files]
        on_other_files = list(warnings_on_files_not_given(run.settlement.offer, folders, files_read))
        outputs = [*report_outputs(run, report), payment_output(run, payments)]
        outputs += [copy_output(source, path) for source, path in copies.items()]
        leftovers = onedrive.save_new(outputs, web_note)

        totals = f"Wrote {payments.name}, whose control totals are {control_totals(run.settlement)}."
        opening = "\n\n".join([totals, *_in_brief(on_other_files), *_on_overpayments(run)])
        where = f"The offer as read is kept in {kept.name}. {web_note}".rstrip()
        where += line_on_warnings(run, "see the Basis sheet") + warning_lines(leftovers)
        warnings = [f"Warning: {warning}" for warning in run.record.warnings if warning not in on_other_files]
        message = with_what_fits(opening, [where, *warnings, *paragraphs_of(run)])
        return [without_controls(message), str(report)]

    return answer_from(snapshot, name, _NOT_SETTLED, act)


def _with_files_named(run: Run, copies: dict[Path, Path]) -> Run:
    """The run, whose record names the copy that is kept of a file, since only that keeps its SHA-256."""
    names = {source.resolve(): path.name for source, path in copies.items()}
    files = [(label, replace(file, name=names.get(file.path, file.name))) for label, file in run.record.files]
    return replace(run, record=replace(run.record, files=files))


def _in_brief(warnings: Sequence[str]) -> Iterator[str]:
    """Of the files not given, the first payment and the first revision. An overpayment needs room too."""
    on_payments = [warning for warning in warnings if "--paid" in warning]
    on_revisions = [warning for warning in warnings if warning not in on_payments]
    if on_payments:
        first, *others = on_payments
        more = f" The report names {counted(len(others), 'more such file')}." if others else ""
        yield f"Warning: {first} In that case, delete the new payment file, and press Settle again.{more}"
    if on_revisions:
        yield f"Warning: {on_revisions[0]}"


def _on_overpayments(run: Run) -> Iterator[str]:
    if excesses := overpayments(run.settlement):
        ids = listing([quote(excess.member_id) for excess in excesses], most=_IDS_NAMED)
        yield f"Warning: {overpaid.in_all(run.settlement, excesses)} The Overpayments sheet lists {ids}."


def _answer_to_refusal(problems: Sequence[str]) -> list[str]:
    """The problems, with a cure in Excel for each flag. If a message cannot hold them, a workbook does."""
    opening = f"{_NOT_SETTLED} {len(problems):,} to mend:"
    flags_named = [flag for flag in _IN_PLACE_OF if any(flag in problem for problem in problems)]
    lines = [*problems, *(f"In place of {flag}, {_IN_PLACE_OF[flag]}" for flag in flags_named)]
    message = "\n\n".join([opening, *lines])
    if len(message) <= LONGEST_MESSAGE:
        return [message, ""]
    return answer_with_list(opening, lines, "The list of problems", partial(problems_output, lines))
