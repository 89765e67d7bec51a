"""The last step: pay an offer. It needs nothing from the other steps."""

import hashlib
import io
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from xlpension._base.errors import InputError
from xlpension._inputs.sources import Sources
from xlpension._offers.layout import ELECTIONS
from xlpension._offers.layout import PAYMENT as PAYMENT_SHEET
from xlpension._offers.offer_names import is_of_the_same_offer
from xlpension._offers.payment_terms import PAYMENT_TERMS
from xlpension._page.blocks import Block, Button, Field, FileSlot, Group, Listing, Remarks, Step
from xlpension._page.fields import declared_field, problems_at
from xlpension._page.rewording import FOR_THE_PAYMENT, HOW_THE_REPLIES_ARE_READ, REPLIES_LABEL, all_reworded
from xlpension._page.scene import Done, Memory, NewFile, PaymentFile
from xlpension._page.sources import typed_settings
from xlpension._page.steps.members import code_page_field
from xlpension._page.work import (
    ENCODING,
    OFFER,
    PAID,
    PAYMENT,
    REPLIES,
    REPLIES_OPTION,
    SHEET,
    Work,
    entry_key,
    place_of_field,
)
from xlpension._pdf.blocks import Text
from xlpension._settlement.job import Request, run_job
from xlpension._settlement.job.results import Run
from xlpension._settlement.report.outputs import report_outputs

PAYMENT_FILE, REPORT = "download_payments", "download_settlement"
_COLUMNS = {"member_id": "Column of the ids", "election": "Column of the replies"}
_PAID_LABEL = "Payments made already"
_FILES = [
    FileSlot(OFFER, "Offer to pay", "The offer's workbook, or its latest revision."),
    FileSlot(REPLIES, REPLIES_LABEL, f"Leave this empty if they are on the offer's own sheet {ELECTIONS}."),
    FileSlot(
        PAID,
        _PAID_LABEL,
        "Load every payment file that has been sent for this offer, or its members will be paid twice. A "
        "browser cannot look for them.",
        takes_several=True,
    ),
]


def step(work: Work, memory: Memory) -> Step:
    blocks: list[Block] = [Group("", _FILES, "columns")]
    if work.file(OFFER) is None:
        return Step(blocks)
    result = _settled(work, memory)
    problems = () if isinstance(result, Run) else result
    on_blanks = Text(
        f"A box that you leave blank takes any value on the offer's sheet {PAYMENT_SHEET}.", "note"
    )
    blocks += [Group("The terms of payment", [_terms(problems), on_blanks]), _how_replies_are_read()]
    if not isinstance(result, Run):
        blocks.append(Remarks("problem", "Nothing can be paid yet.", all_reworded(problems, FOR_THE_PAYMENT)))
        return Step(blocks, f"{len(problems):,} to mend", needs_attention=True)
    buttons = [
        Button(PAYMENT_FILE, "Download the payment file", "Send it as it is, and keep a copy.", is_main=True),
        Button(
            REPORT,
            "Download the settlement report",
            "It goes from the offer to the cash, and has a place to sign.",
        ),
    ]
    figures = [
        Listing.of_figures("The offer's reconciliation", result.reconciliation_lines()),
        Listing.of_figures("The payment", result.payment_lines()),
    ]
    blocks.append(Group(result.heading, figures, "charts"))
    if warnings := result.record.warnings:
        blocks.append(Remarks("warning", "Warnings", all_reworded(warnings, FOR_THE_PAYMENT)))
    if notes := result.record.notes:
        blocks.append(Remarks("note", "Notes", all_reworded(notes, FOR_THE_PAYMENT)))
    blocks.append(Group("", buttons, "columns"))
    return Step(blocks, "Ready")


def _terms(problems: Sequence[str]) -> Group:
    fields = [
        replace(
            declared_field(PAYMENT, term, None, ""),
            errors=problems_at([place_of_field(term.label)], problems),
        )
        for term in PAYMENT_TERMS.values()
    ]
    return Group("", fields, "columns")


def _how_replies_are_read() -> Group:
    help = "Give its heading or its letter, only if it is not found."
    fields = [
        Field(
            entry_key(REPLIES_OPTION, SHEET),
            "Sheet of the replies",
            help="Give it only if there are several.",
        ),
        *(Field(entry_key(REPLIES_OPTION, name), label, help=help) for name, label in _COLUMNS.items()),
        code_page_field(REPLIES_OPTION),
    ]
    return Group(HOW_THE_REPLIES_ARE_READ, fields, "columns", is_folded=True)


def _settled(work: Work, memory: Memory) -> Run | Sequence[str]:
    """The settlement, or else the problems that refuse it."""

    def settle() -> Run | Sequence[str]:
        offer = work.file(OFFER)
        assert offer
        options = {name: text for name, text in work.typed(REPLIES_OPTION).items() if text}
        request = Request(
            offer,
            arguments=typed_settings(work.typed(PAYMENT), PAYMENT_TERMS),
            elections=work.file(REPLIES),
            paid=work.files.get(PAID, ()),
            sheet=options.get(SHEET),
            columns={name: options[name] for name in _COLUMNS if name in options},
            encoding=options.get(ENCODING),
            from_flags=True,
        )
        try:
            return run_job(request, Sources())
        except InputError as refusal:
            return refusal.problems

    return memory.settlement.of(work.for_the_payment(), settle)


def _run(work: Work, memory: Memory) -> Run:
    result = _settled(work, memory)
    if not isinstance(result, Run):
        raise InputError(*result)
    return result


def _file_name(run: Run, what: str, suffix: str) -> str:
    settlement = run.settlement
    return f"{what}-{settlement.offer.name}-{settlement.terms.paid_on}{suffix}"


def payment_file(work: Work, memory: Memory) -> Done:
    """Warn if another payment file for this offer has been downloaded, and has not been loaded as paid."""
    run = _run(work, memory)
    stream = io.BytesIO()
    run.write_csv(stream)
    content = stream.getvalue()
    digest = hashlib.sha256(content).hexdigest()
    given = {file.sha256 for _, file in run.record.files}
    warnings = [
        f"{earlier.name} was downloaded for this offer, and is not loaded under {_PAID_LABEL}. If it "
        "was sent, do not send this file, which pays its members again."
        for earlier in memory.payments
        if earlier.sha256 not in (digest, *given)
        and is_of_the_same_offer(earlier.offer, run.settlement.offer)
    ]
    name = _file_name(run, "payments", ".csv")
    memory.payments.add(PaymentFile(name, run.settlement.offer.name, digest))
    return Done(NewFile.holding(name, content), run.record.notice, warnings)


def report(work: Work, memory: Memory) -> Done:
    run = _run(work, memory)
    ((path, write),) = report_outputs(run, Path(_file_name(run, "settlement", ".xlsx")))
    return Done(NewFile(path.name, write))
