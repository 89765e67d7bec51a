"""Everything that differs between two runs, in the order in which it is taken."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Self

import numpy as np

from xlpension._actuarial.mortality_assumptions import ADJUSTMENTS
from xlpension._inputs.cells import Marks
from xlpension._runs.fingerprint import PROVENANCE
from xlpension._top_ups.inputs import OBJECTIVE_SETTINGS
from xlpension._top_ups.job.movement import wording
from xlpension._top_ups.job.movement.member_data import (
    DATES,
    FOR_AGE,
    FOR_SERVICE,
    IS_DEFERRED,
    IS_VALUED,
    PAY_MULTIPLE,
    Matched,
)
from xlpension._top_ups.job.movement.mixes import Mix, terms_of
from xlpension._top_ups.job.movement.wording import Cause
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.assumptions import AGE_BANDS, DEFINITIONS, Assumptions

_DATE = "transfer_date"
# One who becomes deferred gives up a salary for a pension and a date of leaving.
_WITH_STATUS = (IS_DEFERRED, "salary", PAY_MULTIPLE, "accrued_pension", "date_left")
_NAMED_BY = {"taxes": "tax_rules", "life_tables": "mortality", "benefits": "benefit_rules"}


@dataclass(frozen=True)
class Change:
    """`cells` marks, for each field, the members who take the new figure. `settings` includes tables.

    One that `waits` for another keeps a step of its own.
    """

    causes: tuple[Cause, ...]
    cells: Mapping[str, Marks] = field(default_factory=dict)
    settings: tuple[str, ...] = ()
    waits: bool = False

    @classmethod
    def joined(cls, changes: Sequence["Change"]) -> Self:
        cells: dict[str, Marks] = {}
        for name, rows in (pair for each in changes for pair in each.cells.items()):
            cells[name] = cells.get(name, False) | rows
        causes = tuple(cause for each in changes for cause in each.causes)
        return cls(causes, cells, tuple(name for each in changes for name in each.settings))

    def made(self, mix: Mix, end: Mix) -> Mix:
        data = {name: np.where(rows, end.data[name], mix.data[name]) for name, rows in self.cells.items()}
        terms = {name: end.terms[name] for name in self.settings if name in end.terms}
        values = {name: getattr(end.assumptions, name) for name in self.settings if name not in terms}
        assumptions = replace(mix.assumptions, **values)
        return Mix({**mix.data, **data}, assumptions, {**mix.terms, **terms}, mix.rosters)


def changes_between(old: Run, new: Run, matched: Matched, start: Mix) -> list[Change]:
    changes = {
        **{f"members' {name}": each for name, each in _of_the_data(old, new, matched)},
        **dict(_of_the_settings(old, new)),
    }
    groups = [[name] for name in changes]
    for tie in _ties(old, new):
        if len(tied := [group for group in groups if not set(group).isdisjoint(tie)]) > 1:
            # The first name of a tie brings the others with it, and so is told first.
            names = sorted((name for group in tied for name in group), key=lambda name: name != tie[0])
            groups = [names if group is tied[0] else group for group in groups if group not in tied[1:]]
    together = (
        Change.joined([changes[name] for name in group]) if group[1:] else changes[group[0]]
        for group in groups
    )
    return [*_of_the_membership(matched, start), *together]


def _of_the_membership(matched: Matched, start: Mix) -> Iterator[Change]:
    was_in, is_in = (data[IS_VALUED] == 1 for data in (matched.old, matched.new))
    joins = is_in & ~was_in
    is_late = np.zeros_like(joins)
    if joins.any():
        is_late[joins] = start.refused(joins)
    for name, rows in (("leavers", was_in & ~is_in), ("joiners", joins & ~is_late), (wording.LATE, is_late)):
        if rows.any():
            yield Change((wording.of_members(name, rows),), {IS_VALUED: rows}, waits=rows is is_late)


def _of_the_data(old: Run, new: Run, matched: Matched) -> Iterator[tuple[str, Change]]:
    if (has_moved := matched.differs(IS_DEFERRED)).any():
        cause = wording.of_members(IS_DEFERRED, has_moved)
        yield IS_DEFERRED, Change((cause,), dict.fromkeys(_WITH_STATUS, has_moved), waits=True)
    for name in (name for name in matched.old if name != IS_VALUED):
        if (rows := matched.differs(name) & ~(has_moved & (name in _WITH_STATUS))).any():
            shown = _behind_the_multiple(old, new) if name == PAY_MULTIPLE else name
            yield name, Change((wording.of_members(shown, rows),), {name: rows})


def _behind_the_multiple(old: Run, new: Run) -> str:
    """The setting, if only one run multiplies salaries by a column, and otherwise the column."""
    names = []
    for column, setting in (("fte", "salary_is"), ("pay_frequency", "salary_period")):
        if count := sum(column in run.roster.table.columns for run in (old, new)):
            names.append(column if count == 2 else setting)
    return " or ".join(names) or "salary_period"


def _of_the_settings(old: Run, new: Run) -> Iterator[tuple[str, Change]]:
    tables = [each.name for each in fields(Assumptions) if each.name not in DEFINITIONS]
    names = list(dict.fromkeys([_DATE, *DEFINITIONS, *tables]))
    before, after = (
        {**{name: getattr(run.assumptions, name) for name in names}, **terms_of(run)} for run in (old, new)
    )
    for name, was in before.items():
        if _is_same(was, now := after[name]):
            continue
        causes: tuple[Cause, ...] = ()
        if name not in tables:
            causes = (wording.of_a_setting(DEFINITIONS.get(name) or OBJECTIVE_SETTINGS[name], was, now),)
        elif not _comes_with_a_setting(name, before, after):
            causes = (wording.of_a_table(name, was is not None, now is not None),)
        yield name, Change(causes, settings=(name,))


def _comes_with_a_setting(table: str, before: Mapping[str, object], after: Mapping[str, object]) -> bool:
    settings = (_NAMED_BY.get(table), "pension_term" if table == "life_tables" else None)
    return any(before[name] != after[name] for name in settings if name)


def _is_same(one: object, other: object) -> bool:
    if is_dataclass(one) and is_dataclass(other):
        names = (each.name for each in fields(one) if each.name not in PROVENANCE)
        return all(_is_same(getattr(one, name), getattr(other, name)) for name in names)
    if isinstance(one, np.ndarray) and isinstance(other, np.ndarray):
        return np.array_equal(one, other, equal_nan=True)
    if one is None or other is None:
        return one is other
    return bool(one == other)


def _ties(old: Run, new: Run) -> Iterator[Sequence[str]]:
    """The changes that mean nothing apart."""
    was, now = old.assumptions, new.assumptions
    yield from ((name, table) for table, name in _NAMED_BY.items())
    # An assumption that is idle in one run takes effect, or stops, at the step that switches it.
    idle = was.unused(), now.unused()
    switches = idle[0] | idle[1]
    yield from ((switches[name], name) for name in switches if (name in idle[0]) != (name in idle[1]))
    if was.pension_term != now.pension_term:
        yield "pension_term", "life_tables", "improvement"
    if was.mortality != now.mortality:
        yield "mortality", *ADJUSTMENTS
    if (was.improvement is None) != (now.improvement is None):
        yield "improvement", "mortality_improvement"
    if (was.pay_as == AGE_BANDS) != (now.pay_as == AGE_BANDS):
        yield "pay_as", "bands"
    if any(run.record.origins["cash_limit"].startswith("the tax rules") for run in (old, new)):
        yield "tax_rules", "taxes", "cash_limit"
    yield "date_order", *_columns(DATES)
    for ways in (FOR_AGE, FOR_SERVICE):
        if len({_way_of(run, ways) for run in (old, new)}) > 1:
            yield _columns(ways)
    # With ages or dates of birth, lead_years is 0 whatever was given.
    if (old.roster.past_retirement is None) != (new.roster.past_retirement is None):
        yield *_columns(FOR_AGE), "lead_years"


def _way_of(run: Run, ways: Collection[str]) -> str:
    return next(name for name in (*run.roster.dates, *run.roster.table.columns) if name in ways)


def _columns(names: Iterable[str]) -> list[str]:
    """Some columns have an assumption's name."""
    return [f"members' {name}" for name in names]


def changed_labels(old: Run, new: Run, matched: Matched) -> Iterator[Cause]:
    """Names and groups, which no figure rests on."""
    stays = (matched.old[IS_VALUED] == 1) & (matched.new[IS_VALUED] == 1)
    for name, columns in (
        ("name", (old.roster.names, new.roster.names)),
        ("group", (old.roster.groups, new.roster.groups)),
    ):
        texts = np.full((2, len(matched.ids)), "", object)
        for side, (column, places) in enumerate(zip(columns, matched.places, strict=True)):
            texts[side, places] = "" if column is None else list(column)
        if (rows := stays & (texts[0] != texts[1])).any():
            yield wording.of_members(name, rows)
