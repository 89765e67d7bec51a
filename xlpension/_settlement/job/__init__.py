"""The settlement from its input to its result, with the record that a reviewer needs of it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from xlpension._base.errors import InputError
from xlpension._base.plurals import counted
from xlpension._inputs.cells import listing, quote
from xlpension._inputs.settings import Setting, argument_place, argument_settings
from xlpension._inputs.sources import GivenList, GivenSheets, Sources
from xlpension._offers.elections import read_elections
from xlpension._offers.layout import ELECTIONS
from xlpension._offers.offer import NO_REPLY
from xlpension._offers.reading import OfferFile, read_offer
from xlpension._runs.record import Record
from xlpension._settlement.inputs import terms
from xlpension._settlement.inputs.earlier_payments import read_earlier_payments
from xlpension._settlement.job.cautions import cautions
from xlpension._settlement.job.other_files import warnings_on_files_not_given
from xlpension._settlement.job.results import Run, control_totals
from xlpension._settlement.model.settlement import Settlement


@dataclass(frozen=True)
class Request:
    """A settlement as the user put it, unchecked.

    `arguments` are the terms of payment, with None for one not given. `sheet`, `columns` and `encoding` are
    for the `elections`. The `folders` are searched for payment files that may have been left out of `paid`.
    `from_flags` only decides how places and origins are named.
    """

    offer: Path
    arguments: Mapping[str, object] = field(default_factory=dict)
    elections: GivenList | None = None
    paid: Sequence[Path] = ()
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    folders: Sequence[Path] = ()
    from_flags: bool = False


def run_job(request: Request, sources: Sources) -> Run:
    """Read the inputs, and work out who is paid what. Raises InputError with every problem found."""
    findings = sources.findings
    with findings.gathering():
        file = read_offer(request.offer, sources, "Offer")
    findings.raise_problems()

    # Each step carries on past a fault, so that one refusal lists them all.
    offer = file.offer
    settings = _settings(request, file, sources)
    values = terms.read_terms(settings, findings)
    findings.problems.extend(terms.faults_in_the_day(offer, settings, values))
    problems_so_far = len(findings.problems)
    with findings.gathering():
        elections = _elections(request, file, sources)
    with findings.gathering():
        paid = read_earlier_payments(request.paid, offer, sources)
    if len(findings.problems) == problems_so_far:
        settlement = Settlement(offer, elections, paid, terms.payment_terms(values))
        findings.problems.extend(terms.faults_in_the_payment(settlement, settings))
    findings.raise_problems()

    files_read = [file for _, file in sources.files]
    findings.warnings.extend(warnings_on_files_not_given(offer, request.folders, files_read))
    findings.warnings.extend(cautions(settlement))
    record = Record(
        assumptions=values,
        origins={name: setting.origin for name, setting in settings.items()},
        notice=f"The payment's control totals are {control_totals(settlement)}.",
        files=sources.files,
        warnings=findings.warnings,
        notes=findings.notes,
    )
    return Run(settlement, record)


def _settings(request: Request, file: OfferFile, sources: Sources) -> dict[str, Setting]:
    """The request's terms, over any on the offer's sheet. Those get a note, since they may be forgotten."""
    asked = argument_settings(request.arguments, request.from_flags)
    saved = terms.settings_on(file.payment, sources.findings) if file.payment else {}
    for name, setting in saved.items():
        if name not in asked:
            sources.findings.notes.append(f"{name} is {quote(setting.value)}, from {setting.place}.")
    return saved | asked


def _elections(request: Request, file: OfferFile, sources: Sources) -> list[str]:
    """Those of the file that was given, or else those on the offer's own sheet."""
    own_sheet = GivenSheets([file.elections]) if file.elections else None
    given = own_sheet if request.elections is None else request.elections
    if given is None:
        raise InputError(
            f"{file.file_name}: it has no sheet {ELECTIONS}. Put it back, or add --elections FILE."
        )
    sheet_place = argument_place("sheet", request.from_flags)
    elections = read_elections(
        given, file.offer, sources, request.sheet, request.columns, request.encoding, sheet_place
    )
    if own_sheet and given is not own_sheet:
        sources.findings.warnings.extend(_warnings_on_the_unused_sheet(own_sheet, file, elections))
    return elections


def _warnings_on_the_unused_sheet(sheet: GivenSheets, file: OfferFile, used: Sequence[str]) -> Iterator[str]:
    not_used = f"{sheet.sheets[0].title} was not used, since other elections were given"
    scratch = Sources()
    with scratch.findings.gathering():
        on_the_sheet = read_elections(sheet, file.offer, scratch)
    if scratch.findings.problems:
        yield f"{not_used}. It has entries that cannot be read."
        return
    replies = zip(file.offer.known_ids, on_the_sheet, used, strict=True)
    differing = [quote(member_id) for member_id, saved, given in replies if saved not in (NO_REPLY, given)]
    if differing:
        yield f"{not_used}. It has a different reply for {counted(len(differing))}: {listing(differing)}."
