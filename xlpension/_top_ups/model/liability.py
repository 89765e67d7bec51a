"""What the old scheme's benefits cost the employer, by projected unit and by traditional unit.

Each way out of service has a time, a chance and a benefit. The benefit is valued before tax and commutation,
and discounted to the transfer at the valuation rate.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlpension._base.arrays import Floats, Positions
from xlpension._top_ups.model.actuarial_interest import takes_actuarial_interest
from xlpension._top_ups.model.assumptions import FOR_EXITS, Assumptions
from xlpension._top_ups.model.benefit import benefit_of
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.exits import CAUSES
from xlpension._top_ups.model.members import Members, own_or
from xlpension._top_ups.model.options import ACTUARIAL_INTEREST, DEFERRED, EARLY, NOTHING, RESERVE, TO_SPOUSE
from xlpension._top_ups.model.payments import Annuities, spouse_age


class Measure(NamedTuple):
    """For how many years after the transfer, at most, pay is projected and service is counted."""

    pay_until: float
    service_until: float


MEASURES = {
    "projected": Measure(pay_until=np.inf, service_until=0.0),
    "projected_in_a_year": Measure(pay_until=np.inf, service_until=1.0),
    "traditional": Measure(pay_until=0.0, service_until=0.0),
    "traditional_in_a_year": Measure(pay_until=1.0, service_until=1.0),
    "all_service": Measure(pay_until=np.inf, service_until=np.inf),
}
FROZEN = "frozen"
_VALUED_FROM_RETIREMENT = (DEFERRED, RESERVE, ACTUARIAL_INTEREST)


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
    """The career with its future service, which the employer bears whether or not the top-ups count it."""
    return Career.of(members, replace(assumptions, service_counted="all"))


def liabilities(career: Career) -> dict[str, Floats]:
    """For each measure and member: the sum over the ways out of chance × value.

    Under a freeze, the frozen benefit is one more measure.
    """
    totals: dict[str, Floats] = {}
    for way_out in exits_of(career):
        for measure, value in way_out.values.items():
            total = totals.setdefault(measure, np.zeros(career.years.size))
            total[way_out.rows] += way_out.chance * value
    return totals


def exits_of(career: Career) -> Iterator[Exit]:
    """Every way out, in order of time. The last has no cause: it is staying as long as the run assumes."""
    exits = career.assumptions.exits
    staying = np.ones(career.years.size)
    if exits:
        for span in exits.spans(career.age, career.leaves):
            yield from _exits_at(career, span.starts, span.on_birthday)
            yield from _exits_at(career, (span.starts + span.ends) / 2, span.within)
            staying = span.in_service - span.within.sum(axis=0)
    takes_interest = takes_actuarial_interest(career)
    for paid, is_paid in ((DEFERRED, ~takes_interest), (ACTUARIAL_INTEREST, takes_interest)):
        rows = np.flatnonzero(is_paid)
        if rows.size:
            time = career.leaves[rows]
            yield Exit((), paid, rows, time, staying[rows], _values(career, rows, time, paid))


def value_on_death(career: Career) -> Floats:
    """What on_death gives for the benefit earned so far, if the member dies at the transfer."""
    paid = career.assumptions.on_death
    now = np.zeros(career.years.size)
    if paid == NOTHING:
        return now
    return _values(career, np.arange(now.size), now, paid, ["traditional"])["traditional"]


def _exits_at(career: Career, time: Floats, chances: Floats) -> Iterator[Exit]:
    """One exit for each benefit that is paid then. `chances` has a row for each cause."""
    for paid, causes_paid in _causes_by_benefit(career.assumptions).items():
        causes = [cause for cause in causes_paid if chances[cause].any()]
        chance = chances[causes].sum(axis=0)
        rows = np.flatnonzero(chance)
        if rows.size:
            names = tuple(CAUSES[cause] for cause in causes)
            yield Exit(names, paid, rows, time[rows], chance[rows], _values(career, rows, time[rows], paid))


def _causes_by_benefit(assumptions: Assumptions) -> dict[str, list[int]]:
    """The rows of the causes that each benefit is paid for. The reserve is worth a deferred pension."""
    causes: dict[str, list[int]] = {}
    for cause, option in enumerate(FOR_EXITS):
        paid = getattr(assumptions, option)
        if paid != NOTHING:
            causes.setdefault(DEFERRED if paid == RESERVE else paid, []).append(cause)
    return causes


def _values(
    career: Career, rows: Positions, time: Floats, paid: str, measures: Iterable[str] = MEASURES
) -> dict[str, Floats]:
    """Each measure of what these members are paid on leaving then.

    It is (lump sum + value of the pensions) / (1 + valuation rate)^(years until they start). A deferred
    pension starts at the retirement age, and any other pension at once. An actuarial interest is the value
    of one that starts at the retirement age, at the rate for transfer values. In the projected measures it
    is on the pay at that age.
    """
    assumptions = career.assumptions
    age = career.age[rows]
    years = career.years[rows]
    members = career.members if rows.size == career.years.size else career.members[rows]
    if paid not in _VALUED_FROM_RETIREMENT:
        members = _retiring(replace(members, service=members.service - years + time), age + time)
        years = time
    ends = np.minimum(career.ends[rows], time)
    leaver = Career(members, assumptions, years, leaves=time, ends=ends, qualifies_at=time)

    interest = assumptions.valuation_discount
    weight = (1 + interest) ** -years
    if paid == ACTUARIAL_INTEREST:
        interest = assumptions.payout_discount
        weight = (1 + interest) ** (time - years) * (1 + assumptions.valuation_discount) ** -time
    if paid == TO_SPOUSE:
        annuities = _of_spouses(leaver)
        weight = weight * assumptions.spouse_share * assumptions.married_share
    else:
        annuities = Annuities(leaver)
    if paid not in (*_VALUED_FROM_RETIREMENT, EARLY):
        leaver = replace(leaver, assumptions=replace(assumptions, early_reduction=0.0))
    if assumptions.exits and assumptions.on_death == NOTHING and paid != ACTUARIAL_INTEREST:
        # Someone who dies before their pension starts then costs nothing.
        weight = weight * assumptions.exits.survival(age + time, age + years)

    def value(part_of_career: Career) -> Floats:
        benefit = benefit_of(part_of_career)
        lump_sum = 0.0 if paid == TO_SPOUSE else benefit.lump_sum
        return weight * (lump_sum + annuities.value(benefit, interest))

    values = {}
    for name in measures:
        measure = MEASURES[name]
        counted = leaver.ending(np.minimum(ends, measure.service_until))
        if paid == ACTUARIAL_INTEREST and measure.pay_until == np.inf:
            pay_until = years
        else:
            pay_until = np.minimum(time, measure.pay_until)
        values[name] = value(replace(counted, leaves=pay_until))
    if assumptions.freezes and paid == ACTUARIAL_INTEREST:
        # A frozen benefit stays as a pension when its member leaves.
        values[FROZEN] = _values(career, rows, time, DEFERRED, ["traditional"])[FROZEN]
    elif assumptions.freezes and assumptions.qualifying_years:
        # A frozen benefit qualifies by past service alone.
        values[FROZEN] = value(replace(leaver.left_now(), qualifies_at=None))
    elif assumptions.freezes:
        values[FROZEN] = values["traditional"]
    return values


def _retiring(members: Members, age: Floats) -> Members:
    """The members as if past their retirement age, so that their pension is valued at this age."""
    return replace(members, age_at_retirement=age, retirement_age=np.zeros_like(age))


def _of_spouses(career: Career) -> Annuities:
    """Annuities on the spouse's own life, from the member's death."""
    members, assumptions = career.members, career.assumptions
    male_share = own_or(members.male, assumptions.male_share)
    age = spouse_age(assumptions, members.age_at_retirement, male_share)
    spouses = _retiring(replace(members, male=1 - male_share), age)
    single_life = replace(assumptions, spouse_share=0.0, guarantee_years=0)
    return Annuities(replace(career, members=spouses, assumptions=single_life))
