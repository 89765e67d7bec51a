"""A run part of the way from one file to the other, valued or refused by the steps that `allocate` takes."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import Marks
from xlpension._top_ups.inputs.basis_checks import would_be_refused
from xlpension._top_ups.inputs.member_facts import MemberFacts, Timing, members_on, timing_on
from xlpension._top_ups.inputs.member_refusals import refused_members
from xlpension._top_ups.job.movement.member_data import IS_VALUED, Data, facts_of
from xlpension._top_ups.job.objective import Objective
from xlpension._top_ups.job.steps import Places, check_fund, share_out, value_benefits
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.members import Members
from xlpension._top_ups.model.sharing import Sharing

# Nobody sees why a mix is refused, and it has no file to point to.
_NOWHERE = Places(of_budget="", of_members=lambda _: "")


@dataclass(frozen=True)
class Mix:
    """Some of the old run's data, assumptions and objective, with the rest from the new run.

    `columns` are the fields that either file gives, which decide the rules that apply to the members.
    """

    data: Data
    assumptions: Assumptions
    objective: Objective
    columns: Collection[str]

    @property
    def is_valued(self) -> Marks:
        return np.asarray(self.data[IS_VALUED] == 1)

    def refused(self, rows: Marks) -> Marks:
        """Which of these members cannot be valued on its assumptions."""
        _, is_refused = self._members(rows)
        return is_refused

    def shared(self) -> Sharing | None:
        """Its top-ups, or None where `allocate` would refuse it."""
        if not self.is_valued.any() or would_be_refused(self.assumptions):
            return None
        members, is_refused = self._members(self.is_valued)
        if is_refused.any():
            return None
        try:
            check_fund(members, self.assumptions, [], self.objective, _NOWHERE, Findings())
            # Two files' rates together may overflow, which the steps then refuse.
            with np.errstate(all="ignore"):
                comparison = value_benefits(members, self.assumptions, self.objective)
                sharing = share_out(comparison, self.objective, _NOWHERE)
                # A level of NaN could not be shown as a step.
                return sharing if sharing.stated_level >= 0 else None
        except InputError:
            return None

    def _members(self, rows: Marks) -> tuple[Members, Marks]:
        """These members on its assumptions, and which of them are refused."""
        facts = facts_of(self.data, rows)
        timing = timing_on(facts, self.assumptions)
        members = members_on(facts, timing, self.assumptions)
        is_refused = refused_members(facts, timing, members, self.assumptions, self.columns)
        return members, is_refused | _no_file_gives(facts, timing, members, self.assumptions)


def _no_file_gives(facts: MemberFacts, timing: Timing, members: Members, assumptions: Assumptions) -> Marks:
    """The members whose facts, read under one run's assumptions, could not have been read under these."""
    # A file must have every column that the assumptions need, and dates need a transfer date.
    is_unreadable = np.isnan(members.service) | np.isnan(members.years_to_retirement)
    if assumptions.takes_transfer_values:
        is_unreadable |= np.isnan(facts.transfer_value)
    if not assumptions.transfer_date:
        for dates in (facts.date_of_birth, facts.date_joined, facts.date_left):
            is_unreadable |= ~np.isnan(dates)
    # A file with ages sets lead_years to 0.
    if assumptions.lead_years > 0:
        is_unreadable |= ~np.isnan(timing.ages.at_transfer)
    # A date of leaving is read only if it is between joining and the transfer.
    has_left_in_time = (members.left <= 0) & (-members.left <= timing.service.to_date)
    return np.asarray(is_unreadable | (~np.isnan(facts.date_left) & ~has_left_in_time))
