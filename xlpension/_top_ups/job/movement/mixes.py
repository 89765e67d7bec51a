"""A run part of the way from one file to the other, and what `allocate` would make of it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from xlpension._base.errors import Findings, InputError
from xlpension._base.quantity import LARGEST_AMOUNT
from xlpension._inputs.cells import Marks
from xlpension._inputs.settings import Setting
from xlpension._inputs.settings.settled import Settled
from xlpension._top_ups.inputs.basis import review_rates
from xlpension._top_ups.inputs.cash import too_much_cash
from xlpension._top_ups.inputs.member_reach import rules_of_reach
from xlpension._top_ups.inputs.member_retirement import own_age_rules
from xlpension._top_ups.inputs.members import Roster
from xlpension._top_ups.inputs.scheme import contradictions, missing_bands, undated
from xlpension._top_ups.inputs.ways_to_pay import check_members
from xlpension._top_ups.job.movement.member_data import IS_VALUED, Data, cannot_be, members_on
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.assumptions import AGE_BANDS, DEFINITIONS, Assumptions
from xlpension._top_ups.model.bands import in_bands
from xlpension._top_ups.model.members import Members
from xlpension._top_ups.model.sharing import Sharing, compare, share

Terms = Mapping[str, float | None]
# The checks name the place of a setting, and a mix has none.
_NOWHERE = Setting("basis", "", "", "")


def terms_of(run: Run) -> Terms:
    """In the order of their steps."""
    sharing = run.sharing
    return {"confidence": sharing.comparison.confidence, "target": sharing.target, "budget": sharing.budget}


@dataclass(frozen=True)
class Mix:
    """`rosters` are the two files', whose columns say which of the reader's rules apply."""

    data: Data
    assumptions: Assumptions
    terms: Terms
    rosters: tuple[Roster, Roster]

    @property
    def is_valued(self) -> Marks:
        return np.asarray(self.data[IS_VALUED] == 1)

    def refused(self, rows: Marks) -> Marks:
        """Which of these members cannot be valued on its assumptions."""
        data, members = self._members(rows)
        return self._refused(data, members)

    def shared(self) -> Sharing | None:
        """None where `allocate` would refuse it."""
        if not self.is_valued.any() or _contradicts_itself(self.assumptions):
            return None
        data, members = self._members(self.is_valued)
        if self._refused(data, members).any() or self._is_outside_its_tables(members):
            return None
        target = self.terms["target"]
        assert target
        try:
            with np.errstate(all="ignore"):
                comparison = compare(members, self.assumptions)
                if not comparison.cost(target) <= LARGEST_AMOUNT:
                    return None
                comparison = replace(comparison, confidence=self.terms["confidence"])
                sharing = share(comparison, target, self.terms["budget"])
                if self.assumptions.pay_as == AGE_BANDS:
                    sharing = in_bands(sharing, "budget")
                return sharing if sharing.total <= LARGEST_AMOUNT and sharing.stated_level >= 0 else None
        except InputError:
            return None

    def _members(self, rows: Marks) -> tuple[Data, Members]:
        data = {name: figures[rows] for name, figures in self.data.items()}
        return data, members_on(data, self.assumptions)

    def _refused(self, data: Data, members: Members) -> Marks:
        rules = chain(
            own_age_rules(members.retirement_age, [self.assumptions]),
            *(rules_of_reach(roster.table, members, self.assumptions) for roster in self.rosters),
        )
        refused = cannot_be(data, members, self.assumptions)
        for rule in rules:
            refused = refused | rule.broken
        return refused

    def _is_outside_its_tables(self, members: Members) -> bool:
        roster, found = self.rosters[1], Findings()
        # The rows only go into messages, which nobody sees.
        rows = np.full(members.salary.size, roster.rows[0])
        check_members(replace(roster, members=members, rows=rows), self.assumptions, found)
        return bool(found.problems)


def _contradicts_itself(assumptions: Assumptions) -> bool:
    settled, found = Settled(assumptions, {"basis": _NOWHERE}, {"basis": 0}), Findings()
    review_rates(assumptions, dict.fromkeys(DEFINITIONS, ""), found)
    faults = chain(
        found.problems,
        too_much_cash(settled, assumptions),
        contradictions(settled, assumptions),
        undated(settled, assumptions),
        missing_bands(settled, assumptions, is_job=True),
    )
    return any(faults)
