"""The data, assumptions and tables behind an offer, and the record of the run that made it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from xlpension._base.version import __version__
from xlpension._offers.stored_sheet import Stored, StoredSheet
from xlpension._runs.record import Record
from xlpension._top_ups.inputs import stored_settings
from xlpension._top_ups.inputs.earlier_offer import EarlierOffer
from xlpension._top_ups.inputs.settled_queries import settled_queries_sheet
from xlpension._top_ups.inputs.stored_basis import basis_sheets
from xlpension._top_ups.job.offer.settings import settings_sheet
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.bands import Banded

_RECORD = "Record"


def background_of(
    run: Run, members: StoredSheet, record: Record, earlier: EarlierOffer | None
) -> list[StoredSheet]:
    assumptions = run.assumptions
    schedule = run.sharing.schedule if isinstance(run.sharing, Banded) else None
    if earlier:
        # A revision is run with the bands' rates given, but the basis is still the one that chose them.
        chosen_by = earlier.assumptions
        assumptions = replace(assumptions, bands=chosen_by.bands, band_count=chosen_by.band_count)
        schedule = earlier.schedule
    queries = run.audit.queries_raised
    return [
        members,
        *basis_sheets(assumptions, record.origins),
        *([stored_settings.bands_sheet(schedule)] if schedule else []),
        settings_sheet(run, earlier),
        stored_settings.columns_sheet(run.column_uses),
        *([settled_queries_sheet(queries, run.roster.table, assumptions)] if queries else []),
        _record_sheet(run, record, earlier),
    ]


def _record_sheet(run: Run, record: Record, earlier: EarlierOffer | None) -> StoredSheet:
    """A revision adds its lines to those of the versions before it."""
    headings = ("revision", "item", "detail")
    rows: list[Sequence[Stored]] = []
    revision = 0
    if earlier:
        rows = [[row[heading] for heading in headings] for row in earlier.sheets[_RECORD].rows()]
        revision = earlier.offer.revision + 1
    rows += [(revision, item, detail) for item, detail in _record_lines(run, record)]
    about = "The files that were read, the answers to queries, the rows left out, and every warning."
    return StoredSheet.of_lines(_RECORD, headings, rows, about)


def _record_lines(run: Run, record: Record) -> Iterator[tuple[str, str]]:
    yield "Made by", f"xlpension {__version__}, on {date.today().isoformat()}"
    yield "Run", run.name
    for label, file in record.files:
        yield label, file.name
        yield "Its SHA-256", file.sha256
    yield "Basis", record.notice
    for outcome in run.answering.outcomes:
        member = f" for member {outcome.subject.member}" if outcome.subject else ""
        correction = f", from {outcome.before} to {outcome.after}" if outcome.before != outcome.after else ""
        yield "Answer", f"{outcome.heading or 'A query'}{member}: {outcome.result}{correction}"
    yield from (("Warning", warning) for warning in record.warnings)
    yield from (("Note", note) for note in record.notes)
