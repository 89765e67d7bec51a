"""The settings that an offer hands on to a revision, and any that a revision changes."""

from collections.abc import Iterator

from xlpension._base.quantity import YES_OR_NO
from xlpension._inputs.cells.amended import as_shown
from xlpension._offers.stored_sheet import Stored, StoredSheet
from xlpension._top_ups.inputs import stored_settings
from xlpension._top_ups.inputs.answers.lines import CORRECTED, LEFT_OUT
from xlpension._top_ups.inputs.earlier_offer import EarlierOffer
from xlpension._top_ups.inputs.revised_basis import saved_with_the_members
from xlpension._top_ups.job.results import Run

_YES, _NO = YES_OR_NO
# accept_queries is not among these, since nobody has looked at the new queries of a corrected file.
_RULES_KEPT = ("include_leavers", "salary_period", "salary_is")
_TERMS_OF_THE_CHOICE = ("reply_by", "no_reply", "voluntary_offer")


def settings_sheet(run: Run, earlier: EarlierOffer | None) -> StoredSheet:
    values = _values(run)
    overridden = dict(earlier.overridden) if earlier else {}
    for name, setting in saved_with_the_members(run.audit.sources, earlier is not None).items():
        if run.record.origins.get(name) == setting.origin:
            overridden.pop(name, None)
        elif as_shown(setting.value) != as_shown(values.get(name)):
            overridden[name] = as_shown(setting.value)
    return stored_settings.settings_sheet(values, overridden, _answers_that_changed_data(run))


def changed_settings(run: Run, earlier: EarlierOffer) -> Iterator[str]:
    """A warning for each one that changes how pay is read, or what the members were told of their choice."""
    values = _values(run)
    for name in (*_RULES_KEPT, *_TERMS_OF_THE_CHOICE):
        before, after = earlier.job_settings.get(name), values[name]
        if before != after:
            change = f"This revision changes {name} from {before or 'blank'} to {after or 'blank'}."
            cure = " Send the members their new option forms." if name in _TERMS_OF_THE_CHOICE else ""
            yield change + cure


def _values(run: Run) -> dict[str, Stored]:
    terms = run.offer_terms
    return {
        **{name: run.ledger.settings[name] for name in _RULES_KEPT},
        "reply_by": terms.reply_by,
        "no_reply": terms.no_reply,
        "voluntary_offer": _YES if terms.is_voluntary else _NO,
        "employer_name": run.letterhead.employer,
        "statement_text": run.letterhead.paragraph,
    }


def _answers_that_changed_data(run: Run) -> str | None:
    """Where the answers came from, if they corrected a cell, left a member out or said what a code means."""
    answering = run.answering
    results = {outcome.result for outcome in answering.outcomes}
    if not answering.given.codes and results.isdisjoint((CORRECTED, LEFT_OUT)):
        return None
    return answering.given.source
