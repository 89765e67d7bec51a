"""The page on take-up, and its sentences on page one."""

from collections.abc import Collection, Iterator

import numpy as np

from xlpension._pdf.blocks import Block, Entry, Table, Text
from xlpension._pdf.figures import Figure
from xlpension._top_ups.job import take_up
from xlpension._top_ups.report.pack.facts import WITHHELD, Facts, source
from xlpension._top_ups.studies.privacy import FEWEST_IN_A_GROUP, Rows
from xlpension._top_ups.studies.take_up import AHEAD, EVERYONE, GAINERS, NOBODY

_TOP_UPS = ("top_ups", "as_budgeted")


class _Privacy:
    """Decides which of the study's amounts may be shown. One that may is taken to be."""

    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._study = study = facts.run.studies.take_up
        # These pass together or not at all, since the employer's page has their totals. They come first, so
        # that a sum for some of the members is tested against the same sum for all.
        whole_fund = [study.by_member(name, case) for case in (NOBODY, EVERYONE) for name in study.amounts]
        self._shows_whole_fund = facts.shows_cost and facts.may_show(*whole_fund)

    def may_show(self, case: str, names: Collection[str]) -> bool:
        """Whether all these amounts of one case may be shown."""
        if case in (NOBODY, EVERYONE) or not self._shows_whole_fund:
            return self._shows_whole_fund
        groups = self._groups(case)
        if _has_too_few(groups):
            return False
        if any(name in _TOP_UPS for name in names) and not self._facts.may_split_top_ups(groups):
            return False
        return self._facts.may_show(*(self._study.by_member(name, case) for name in names))

    def names_to_show(self, case: str) -> Collection[str]:
        """All of a case's amounts or else the main ones, from which no subtraction finds the rest."""
        choices: list[Collection[str]] = [self._study.amounts, [*_TOP_UPS, "liability"], ["liability"]]
        return next((names for names in choices if self.may_show(case, names)), [])

    def _groups(self, case: str) -> Rows:
        """The groups of members whose sums a reader can find, from this case and the gainers'."""
        study = self._study
        accepts = study.cases[case]
        groups = [accepts, ~accepts]
        if case == AHEAD and not _has_too_few(self._groups(GAINERS)):
            gains = study.cases[GAINERS]
            groups = [accepts, gains & ~accepts, ~gains]
        return [np.flatnonzero(is_in_group & study.is_affected) for is_in_group in groups]


def _has_too_few(groups: Rows) -> bool:
    return any(0 < members.size < FEWEST_IN_A_GROUP for members in groups)


def in_brief(facts: Facts) -> Iterator[str]:
    """The sentences for page one."""
    if facts.run.offer_terms.is_voluntary:
        yield from _opening(facts, _Privacy(facts))


def cases(facts: Facts) -> Iterator[Block]:
    run = facts.run
    if not run.offer_terms.is_voluntary:
        return
    study = run.studies.take_up
    privacy = _Privacy(facts)
    lead = list(_opening(facts, privacy))
    case = study.case_to_watch
    if case and privacy.may_show(case, study.amounts):
        lead.append(take_up.against_everyone(run, case, facts.money))
    yield Text(" ".join(lead), "lead")
    yield Text(take_up.what_the_cases_are(run))
    yield _table(facts, privacy)
    yield Text(take_up.NO_FORECAST, "notice")
    yield Text(" ".join(take_up.notes(run)), "note")
    yield source(take_up.TAKE_UP_SHEET)


def _opening(facts: Facts, privacy: _Privacy) -> Iterator[str]:
    """Who gains and, if the figures may be shown, what follows when the others decline."""
    run = facts.run
    yield take_up.who_gains(run)
    case = run.studies.take_up.case_to_watch
    if case and privacy.may_show(case, ["as_budgeted", take_up.left_with_the_employer(run)]):
        yield take_up.if_they_decline(run, case, facts.money)


def _table(facts: Facts, privacy: _Privacy) -> Table:
    study = facts.run.studies.take_up
    shown = {case: privacy.names_to_show(case) for case in study.cases}
    # This case is an extra, and so is not worth a column in which every amount is withheld.
    if AHEAD in shown and not shown[AHEAD]:
        del shown[AHEAD]

    def amount(name: str, case: str) -> str:
        return facts.money(study.total(name, case)) if name in shown[case] else WITHHELD

    counts: list[list[Entry]] = [
        ["Members who accept", *(Figure(study.accepting(case)) for case in shown)],
        ["Members who decline", *(Figure(study.declining(case)) for case in shown)],
    ]
    names = list(take_up.rows(facts.run))
    amounts = [[take_up.LABELS[name], *(amount(name, case) for case in shown)] for name in names]
    headings = ["Who accepts", *(take_up.WHO_ACCEPTS[case] for case in shown)]
    return Table(headings, [*counts, *amounts], marked=len(counts) + names.index("whole_cost"))
