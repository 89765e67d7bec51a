"""Two runs' members side by side, as their files give them, so that they can be valued on any basis."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from xlpension._base.arrays import Floats, Positions
from xlpension._inputs.cells import Marks
from xlpension._inputs.cells.dates import possible_days
from xlpension._top_ups.inputs.member_headings import AGE, FTE, SERVED
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.anniversaries import years_until
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.members import MEMBER_QUANTITIES, OFFERED, Members, anyone_has, own_or

# A column for each field, with NaN where a member has no such figure. Dates are ordinals.
Data = Mapping[str, Floats]

IS_VALUED, IS_DEFERRED, PAY_MULTIPLE = "is_valued", "status", "pay_multiple"
DATES = ("date_of_birth", "date_joined", "date_left")
# A file gives one of each.
FOR_AGE = ("date_of_birth", "age", "years_to_retirement")
FOR_SERVICE = ("date_joined", "service_to_date", "service")
_WORKED_OUT = ("salary", "service", "years_to_retirement", "male", "age_at_retirement", "left")
_AS_GIVEN = [each.name for each in fields(Members) if each.name not in _WORKED_OUT]
_LAST_DIGITS = 1e-14


@dataclass(frozen=True)
class Matched:
    """Everyone in either run, in the order of their ids. One who is in only one has its figures in both.

    `places` has, for each run, where its members stand in that order.
    """

    ids: list[str]
    places: tuple[Positions, Positions]
    old: Data
    new: Data

    @classmethod
    def of(cls, old: Run, new: Run) -> Self:
        ids = sorted({*old.roster.ids, *new.roster.ids})
        place_of = {each: at for at, each in enumerate(ids)}
        was, now = (np.array([place_of[each] for each in run.roster.ids], np.intp) for run in (old, new))
        before, after = _spread(_given(old), was, len(ids)), _spread(_given(new), now, len(ids))
        _fold_periods_of_pay(before, after)
        for run, data, other_run, other in ((old, before, new, after), (new, after, old, before)):
            unread = _unread(run.assumptions) - _unread(other_run.assumptions)
            for name in data.keys() - {IS_VALUED}:
                is_missing = (data[IS_VALUED] == 0) | (np.isnan(data[name]) & (name in unread))
                data[name] = np.where(is_missing, other[name], data[name])
        return cls(ids, (was, now), before, after)

    def differs(self, name: str, rows: int | slice = slice(None)) -> Marks:
        # The multiple is found by division.
        near = _LAST_DIGITS * (name == PAY_MULTIPLE)
        return np.asarray(~np.isclose(self.old[name][rows], self.new[name][rows], near, 0, equal_nan=True))


def _given(run: Run) -> Data:
    roster, members = run.roster, run.roster.members
    blank, as_read = np.full(len(roster.ids), np.nan), np.nan_to_num(roster.salary_as_read)
    terms = {name: getattr(members, name) for name in ("years_to_retirement", "service")}
    terms = {name: each for name, each in terms.items() if name in roster.table.columns}
    terms |= {**roster.spans, **{name: each.days for name, each in roster.dates.items()}}
    data = {
        IS_VALUED: np.ones_like(blank),
        IS_DEFERRED: 1.0 - np.isnan(members.left),
        "salary": as_read,
        PAY_MULTIPLE: np.divide(members.salary, as_read, out=np.ones_like(blank), where=as_read > 0),
        **{name: terms.get(name, blank) for name in (*FOR_AGE, *FOR_SERVICE)},
        "date_left": _days_left(run),
        "sex": roster.male,
        **{name: getattr(members, name) for name in _AS_GIVEN},
        OFFERED.name: roster.offered,
    }
    _check_rebuilt(members_on(data, run.assumptions), members)
    return data


def _days_left(run: Run) -> Floats:
    """Those that were used. Any other deferred member's service ends at the transfer, whenever that is."""
    table, left, transfer = run.roster.table, run.roster.members.left, run.assumptions.transfer_day
    if not (transfer and anyone_has(left) and "date_left" in table.columns):
        return np.full(np.shape(left), np.nan)
    cells = table.grid.column(table.columns["date_left"], run.roster.rows)
    days, _ = possible_days(cells, transfer, run.assumptions.date_order, table.grid.dates_from_1904)
    is_on_the_day = (left == 0) & (days == transfer.toordinal())
    return np.where((left < 0) | is_on_the_day, days, np.nan)


def _check_rebuilt(rebuilt: Members, read: Members) -> None:
    """Were the reader to gain a rule that is missing here, its effect would be put down to another cause."""
    for name, figures in vars(read).items():
        if not np.allclose(getattr(rebuilt, name), figures, _LAST_DIGITS, 0, equal_nan=True):
            raise RuntimeError(f"The members' {name} cannot be worked out again, so no steps can be given.")


def _spread(data: Data, places: Positions, count: int) -> dict[str, Floats]:
    spread = {name: np.full(count, 0.0 if name == IS_VALUED else np.nan) for name in data}
    for name, figures in data.items():
        spread[name][places] = figures
    return spread


def _fold_periods_of_pay(before: dict[str, Floats], after: dict[str, Floats]) -> None:
    """A month's pay in one file and a year's in the other can only be compared as a year's."""
    is_for_a_period = np.maximum(before[PAY_MULTIPLE], after[PAY_MULTIPLE]) > FTE.high
    pay = [data["salary"] * data[PAY_MULTIPLE] for data in (before, after)]
    is_same = np.isclose(pay[0], pay[1], _LAST_DIGITS, 0)
    has_other_multiple = ~np.isclose(before[PAY_MULTIPLE], after[PAY_MULTIPLE], _LAST_DIGITS, 0)
    folds = (is_for_a_period | is_same) & has_other_multiple & (before["salary"] != after["salary"])
    for data, yearly in ((before, pay[0]), (after, np.where(is_same, *pay))):
        data["salary"][folds], data[PAY_MULTIPLE][folds] = yearly[folds], 1.0


def _unread(assumptions: Assumptions) -> set[str]:
    """A field that only one basis reads comes and goes with that basis, and is no change in the data."""
    is_read = {"transfer_value": assumptions.takes_transfer_values, "sex": bool(assumptions.life_tables)}
    return {name for name in is_read if not is_read[name]}


def members_on(data: Data, assumptions: Assumptions) -> Members:
    """As the reader would give them, at that date and retirement age."""
    age, served, since_leaving = _years_to_the_transfer(data, assumptions)
    retires_at = own_or(data["retirement_age"], assumptions.retirement_age)
    years = own_or(data["years_to_retirement"], np.maximum(retires_at - age, 0))
    columns = {
        "salary": data["salary"] * data[PAY_MULTIPLE],
        "service": own_or(data["service"], served + years + assumptions.lead_years),
        "years_to_retirement": years,
        "male": np.where(bool(assumptions.life_tables), data["sex"], np.nan),
        "age_at_retirement": np.maximum(age, retires_at),
        "left": np.where(data[IS_DEFERRED] == 1, -np.nan_to_num(since_leaving), np.nan),
        **{name: data[name] for name in _AS_GIVEN},
    }
    # The model is quicker over a column that it can see to be absent.
    absent = np.broadcast_to(np.nan, years.size)
    return Members(**{name: each if anyone_has(each) else absent for name, each in columns.items()})


def _years_to_the_transfer(data: Data, assumptions: Assumptions) -> tuple[Floats, Floats, Floats]:
    """From birth, from joining and from leaving."""
    transfer = assumptions.transfer_day
    born, joined, left = (
        years_until(data[name], transfer)[1] if transfer else data[name] * np.nan for name in DATES
    )
    return own_or(data[AGE.name], born), own_or(data[SERVED.name], joined), left


def cannot_be(data: Data, members: Members, assumptions: Assumptions) -> Marks:
    """The members whom no file could hold on these assumptions, such as one who joins after the transfer."""
    age, served, since_leaving = _years_to_the_transfer(data, assumptions)
    faults = [
        ~MEMBER_QUANTITIES["service"].allows(members.service),
        np.isnan(members.years_to_retirement),
        np.isnan(members.transfer_value) & assumptions.takes_transfer_values,
        ~np.isnan(age) & (~AGE.allows(age) | (assumptions.lead_years > 0)),
        (served < 0) | (served > age),
        ~np.isnan(data["date_left"]) & ~((since_leaving >= 0) & (since_leaving <= served)),
    ]
    return np.asarray(np.any(faults, axis=0))
