"""Why the cost moved between two runs: change one thing at a time, and share the top-ups again."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from xlpension._base.arrays import Floats, Positions
from xlpension._base.progress import advance, part, stage
from xlpension._top_ups.job.movement import wording
from xlpension._top_ups.job.movement.changes import Change, changed_labels, changes_between
from xlpension._top_ups.job.movement.member_data import Matched
from xlpension._top_ups.job.movement.mixes import Mix
from xlpension._top_ups.job.movement.pair import joint_record
from xlpension._top_ups.job.movement.results import Analysis, Move, Mover
from xlpension._top_ups.job.objective import Objective
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.cents import whole_cents
from xlpension._top_ups.model.sharing import Sharing

_MOST_MOVERS = 10
# The search for a level stops a little short of a rounding edge, and this is well past that.
_SAME_LEVEL = 1e-9


@dataclass(frozen=True)
class _TopUps:
    """The top-ups and the level after a step. `cents` has a place for everyone in either run."""

    cents: Floats
    level: float

    @classmethod
    def of(cls, sharing: Sharing, places: Positions, count: int) -> Self:
        cents = np.zeros(count)
        cents[places] = whole_cents(sharing.top_up)
        return cls(cents, sharing.stated_level)


def analyse_movement(old: Run, new: Run) -> Analysis:
    """The steps from one finished run to the other."""
    matched = Matched.of(old, new)
    columns = {*old.roster.table.columns, *new.roster.table.columns}
    start = Mix(matched.old, old.assumptions, Objective.of(old.sharing), columns)
    end = Mix(matched.new, new.assumptions, Objective.of(new.sharing), columns)
    first = _TopUps.of(old.sharing, matched.old_places, len(matched.ids))
    last = _TopUps.of(new.sharing, matched.new_places, len(matched.ids))

    cents_moved = np.abs(last.cents - first.cents)
    members_moved = int(np.count_nonzero(cents_moved))
    moved_most = np.argsort(-cents_moved, kind="stable")[: min(_MOST_MOVERS, members_moved)]

    moves = []
    effects_by_move = []
    without_effect: list[wording.Cause] = []
    before = first
    with stage("Comparing"):
        walk = _Walk(changes_between(old, new, matched, start), start, end, last)
        for change, after in walk.steps():
            cents = after.cents - before.cents
            if cents.any() or abs(after.level - before.level) > _SAME_LEVEL:
                moves.append(Move(change.causes, float(cents.sum()) / 100, after.level - before.level))
                effects_by_move.append(cents[moved_most] / 100)
                before = after
            else:
                without_effect.extend(change.causes)
    if not np.array_equal(before.cents, last.cents):
        raise RuntimeError("The top-ups differ for a reason that was not found, so no steps can be given.")

    movers = [
        _mover(matched, place, old, new, [float(effects[rank]) for effects in effects_by_move])
        for rank, place in enumerate(moved_most.tolist())
    ]
    without_effect.extend(changed_labels(old, new, matched))
    return Analysis(old, new, moves, without_effect, movers, members_moved, joint_record(old, new))


class _Walk:
    """Makes the changes in their order. One that cannot be valued is held back until it can be.

    A change is known here by its number in `changes`.
    """

    def __init__(self, changes: Sequence[Change], start: Mix, end: Mix, last: _TopUps) -> None:
        self._changes = changes
        self._mix = start
        self._end = end
        self._last = last
        self._held: list[int] = []
        self._changes_left = len(changes)

    def steps(self) -> Iterator[tuple[Change, _TopUps]]:
        """Each change, or group of changes taken together, with the top-ups after it."""
        for number in range(len(self._changes)):
            partners = [held for held in self._held if not self._changes[held].waits]
            self._held.append(number)
            # Try it with one change that is held, then with all of those, then alone, and then with any
            # that would rather have had a step of their own.
            pairs = [[partner, number] for partner in partners]
            step = self._take_first([*pairs, [*partners, number], [number], self._held])
            while step:
                yield step
                step = self._take_first([[held] for held in self._held])
            advance(1 / len(self._changes))
        if self._held and (step := self._take_first([self._held])):
            yield step

    def _take_first(self, groups: Sequence[Sequence[int]]) -> tuple[Change, _TopUps] | None:
        """Make the first of these groups of changes that can be valued, if any can."""
        for group in dict.fromkeys(map(tuple, groups)):
            change = Change.joined([self._changes[number] for number in group])
            mix = change.made(self._mix, self._end)
            # With nothing left to change, this is the new run itself.
            top_ups = self._last if len(group) == self._changes_left else _top_ups_of(mix)
            if top_ups is not None:
                self._mix = mix
                self._changes_left -= len(group)
                self._held = [held for held in self._held if held not in group]
                return change, top_ups
        return None


def _top_ups_of(mix: Mix) -> _TopUps | None:
    with part(0):
        sharing = mix.shared()
        if sharing is None:
            return None
        return _TopUps.of(sharing, np.flatnonzero(mix.is_valued), mix.is_valued.size)


def _mover(matched: Matched, place: int, old: Run, new: Run, effects: Sequence[float]) -> Mover:
    """The member at this place among those matched."""
    old_name, before = _name_and_top_up(old, matched.old_places, place)
    new_name, after = _name_and_top_up(new, matched.new_places, place)
    own_changes = [
        wording.of_a_cell(field, matched.old[field][place], matched.new[field][place])
        for field in matched.fields
        if matched.differs(field, place)
    ]
    return Mover(matched.ids[place], new_name or old_name, before, after, own_changes, effects)


def _name_and_top_up(run: Run, places: Positions, place: int) -> tuple[str, float | None]:
    """The top-up is None if the run does not have the member."""
    rows = np.flatnonzero(places == place).tolist()
    if not rows:
        return "", None
    names = run.roster.names
    return "" if names is None else names[rows[0]], float(run.sharing.top_up[rows[0]])
