"""What the old scheme's benefits cost the employer, by projected unit and by traditional unit.

Each way out of service has a time, a chance and a benefit. The benefit is valued before tax and commutation.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from xlpension._base.arrays import Floats, Positions
from xlpension._top_ups.model.assumptions import (
    DEFERRED,
    EARLY,
    FOR_EXITS,
    NOTHING,
    RESERVE,
    TO_SPOUSE,
    Assumptions,
)
from xlpension._top_ups.model.benefit import benefit_of
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.exits import CAUSES
from xlpension._top_ups.model.members import Members, own_or
from xlpension._top_ups.model.payments import Annuities, spouse_age

# How long pay is projected and service is counted, at most, for each value of a benefit.
MEASURES = {
    "projected": (np.inf, 0.0),
    "projected_in_a_year": (np.inf, 1.0),
    "traditional": (0.0, 0.0),
    "traditional_in_a_year": (1.0, 1.0),
    "all_service": (np.inf, np.inf),
}
FROZEN = "frozen"


@dataclass(frozen=True)
class Exit:
    """The members in `rows` leave at `time` with this `chance`, for any of the `causes`.

    `values` has each measure of what they are `paid`, discounted to the transfer.
    """

    causes: tuple[str, ...]
    paid: str
    rows: Positions
    time: Floats
    chance: Floats
    values: dict[str, Floats]


def whole_career(members: Members, assumptions: Assumptions) -> Career:
    """The employer bears future service, whether or not the top-ups count it."""
    return Career.of(members, replace(assumptions, service_counted="all"))


def liabilities(career: Career) -> dict[str, Floats]:
    """Each measure, and under a freeze the frozen benefit's, for each member."""
    totals: dict[str, Floats] = {}
    for each in exits_of(career):
        for name, value in each.values.items():
            totals.setdefault(name, np.zeros(career.years.size))[each.rows] += each.chance * value
    return totals


def exits_of(career: Career) -> Iterator[Exit]:
    """The last has no cause. It is of those who stay for as long as the run takes them to."""
    assumptions, staying = career.assumptions, np.ones(career.years.size)
    benefits = [DEFERRED if (each := getattr(assumptions, name)) == RESERVE else each for name in FOR_EXITS]
    for span in assumptions.exits.spans(career.age, career.leaves) if assumptions.exits else ():
        for time, chances in ((span.starts, span.on_birthday), ((span.starts + span.ends) / 2, span.within)):
            for paid in dict.fromkeys(each for each in benefits if each != NOTHING):
                causes = [at for at, each in enumerate(benefits) if each == paid and chances[at].any()]
                if (rows := np.flatnonzero(chance := chances[causes].sum(axis=0))).size:
                    names, values = (
                        tuple(CAUSES[at] for at in causes),
                        _values(career, rows, time[rows], paid),
                    )
                    yield Exit(names, paid, rows, time[rows], chance[rows], values)
        staying = span.in_service - span.within.sum(axis=0)
    rows = np.arange(staying.size)
    yield Exit((), DEFERRED, rows, career.leaves, staying, _values(career, rows, career.leaves, DEFERRED))


def _values(career: Career, rows: Positions, time: Floats, paid: str) -> dict[str, Floats]:
    assumptions, age, years, ends = (
        career.assumptions,
        career.age[rows],
        career.years[rows],
        career.ends[rows],
    )
    members = career.members if rows.size == career.years.size else career.members[rows]
    if paid != DEFERRED:
        members = _retiring(replace(members, service=members.service - years + time), age + time)
        years = time
    retired = Career(members, assumptions, years, time, np.minimum(ends, time), time)
    annuities, interest = Annuities(retired), assumptions.valuation_discount
    share, lump_share = (1 + interest) ** -years, 1
    if paid == TO_SPOUSE:
        annuities, lump_share = _of_spouses(retired), 0
        share = share * assumptions.spouse_share * assumptions.married_share
    if paid not in (DEFERRED, EARLY):
        retired = replace(retired, assumptions=replace(assumptions, early_reduction=0.0))
    if assumptions.exits and assumptions.on_death == NOTHING:
        share = share * assumptions.exits.survival(age + time, age + years)

    def value(part: Career) -> Floats:
        benefit = benefit_of(part)
        return share * (lump_share * benefit.lump_sum + annuities.value(benefit, interest))

    values = {
        name: value(replace(retired, leaves=np.minimum(time, pay), ends=np.minimum(retired.ends, service)))
        for name, (pay, service) in MEASURES.items()
    }
    if assumptions.freezes:
        # A frozen benefit qualifies by past service alone.
        by_past = replace(retired.left_now(), qualifies_at=None)
        values[FROZEN] = value(by_past) if assumptions.qualifying_years else values["traditional"]
    return values


def _retiring(members: Members, age: Floats) -> Members:
    """As one past their retirement age, whose pension is valued at their age in whole months."""
    return replace(members, age_at_retirement=age, retirement_age=np.zeros_like(age))


def _of_spouses(career: Career) -> Annuities:
    """For the spouse's own life, from the member's death."""
    members, assumptions = career.members, career.assumptions
    male = own_or(members.male, assumptions.male_share)
    age = spouse_age(assumptions, members.age_at_retirement, male)
    alone = replace(assumptions, spouse_share=0.0, guarantee_years=0)
    return Annuities(
        replace(career, members=_retiring(replace(members, male=1 - male), age), assumptions=alone)
    )
