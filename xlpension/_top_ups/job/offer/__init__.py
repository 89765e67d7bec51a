"""Fix a run's top-ups as an offer, or as a revision of one."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from xlpension._base.destinations import refuse_existing
from xlpension._base.errors import InputError
from xlpension._base.plurals import counted
from xlpension._inputs.sources import Sources
from xlpension._offers.layout import with_its_name
from xlpension._offers.offer import Offer
from xlpension._sheets.tables import MOST_TABLE_ROWS
from xlpension._top_ups.inputs.earlier_offer import read_earlier_offer
from xlpension._top_ups.inputs.offer_terms import VOLUNTARY
from xlpension._top_ups.inputs.stored_members import members_sheet
from xlpension._top_ups.job import Request
from xlpension._top_ups.job.offer.amounts import amounts_of, higher_levels, needs_of, terms_of
from xlpension._top_ups.job.offer.background import background_of
from xlpension._top_ups.job.offer.results import OfferRun
from xlpension._top_ups.job.offer.revision import Revision
from xlpension._top_ups.job.offer.settings import changed_settings
from xlpension._top_ups.job.results import Run


def check_offer_path(path: Path) -> None:
    """An offer never takes the place of a file, whatever that holds."""
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: an offer is an Excel workbook. End its name with .xlsx.")
    refuse_existing([path])


def for_an_offer(request: Request, revise: Path | None, sources: Sources) -> Request:
    """The request as `run_job` must have it before `offer_of`. `revise` is the offer that it corrects."""
    try:
        earlier = read_earlier_offer(revise, sources) if revise else None
    except InputError as error:
        raise InputError(*sources.findings.problems, *error.problems) from None
    return replace(request, is_for_an_offer=True, earlier=earlier)


def offer_of(run: Run, request: Request) -> OfferRun:
    if run.member_count > MOST_TABLE_ROWS:
        raise InputError(
            f"An offer holds up to {MOST_TABLE_ROWS:,} members. Make one for each part of the fund."
        )
    members = members_sheet(run.roster)
    everyone = np.arange(run.member_count)
    if request.earlier:
        revision = Revision(request.earlier, run, members)
        offer, elections, reproduced = revision.offer(), revision.elections, revision.reproduced
        warnings = [
            *changed_settings(run, request.earlier),
            *revision.warnings(),
            *_warnings_on_a_revision(offer, len(reproduced)),
        ]
    else:
        terms = terms_of(run)
        offer = Offer("", [], terms, amounts_of(run), needs_of(run, higher_levels(terms), everyone), [], [])
        elections, reproduced, warnings = {}, everyone, []
    record = replace(run.record, warnings=[*run.record.warnings, *warnings, *_warnings_on_the_terms(run)])
    offer = replace(with_its_name(offer), background=background_of(run, members, record, request.earlier))
    return OfferRun(offer, elections, run, record, reproduced)


def _warnings_on_the_terms(run: Run) -> Iterator[str]:
    reply_by = run.offer_terms.reply_by
    if reply_by is None:
        yield "The offer has no date for replies. To give it one, add --reply-by, or set reply_by."
    elif reply_by < date.today():
        yield f"The date for replies, {reply_by}, has passed."
    if run.assumptions.transfer_day is None:
        yield (
            "The offer has no transfer_date, so a settlement can add no interest. Set one if it may be paid "
            "late."
        )
    if run.assumptions.freezes and VOLUNTARY.name not in run.offer_terms.given:
        yield (
            "The offer is taken to be voluntary, so that a member who declines goes on earning in the old "
            f"scheme. If that is frozen for everyone, set {VOLUNTARY.name}=no. To confirm it, set it to yes."
        )


def _warnings_on_a_revision(offer: Offer, reproduced: int) -> Iterator[str]:
    terms = offer.terms
    if terms.budget is not None and (excess := offer.total - round(terms.budget * 100)) > 0:
        yield f"The total is now {terms.money(excess)} over the first offer's budget, if everyone accepts."
    if differing := offer.member_count - reproduced:
        yield (
            f"This release would work out other amounts for {counted(differing)} whose data has not changed. "
            "Their offers stand, and they get no new statement. Any corrected member is on this release's "
            "model."
        )
