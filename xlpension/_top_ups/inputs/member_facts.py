"""The members' facts as a file gives them, and what those come to on a set of assumptions.

Whatever follows from a date or an assumption is worked out here and nowhere else. `allocate` does it once, as
it reads the file, and `compare` does it again at each step between two files.
"""

from dataclasses import dataclass, fields
from datetime import date
from typing import Self

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._inputs.cells import Marks
from xlpension._top_ups.model.anniversaries import years_until
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.members import Members, anyone_has, own_or


@dataclass(frozen=True)
class MemberFacts:
    """A column for each fact, with NaN where a member has none. Dates are ordinals.

    `salary` is a year's actual pay, and 0 for a deferred member who has none. `sex` is 1 for a man and 0 for
    a woman. `date_left` is only for a deferred member. `compare` takes its steps in the order of the fields.
    """

    is_deferred: Marks
    salary: Floats
    # A file gives one of the next three.
    date_of_birth: Floats
    age: Floats
    years_to_retirement: Floats
    # It also gives one of the next three, of which `service` is at retirement.
    date_joined: Floats
    service_to_date: Floats
    service: Floats
    date_left: Floats
    sex: Floats
    transfer_value: Floats
    pension_tax_rate: Floats
    lump_sum_tax_rate: Floats
    haas: Floats
    retirement_age: Floats
    accrued_pension: Floats
    other_income: Floats
    own_contribution_rate: Floats
    benefit_paid_out: Floats
    minimum_value: Floats

    @classmethod
    def of(cls, is_deferred: Marks, **columns: Floats) -> Self:
        """Any column that is not given is absent."""
        absent = dict.fromkeys(FIGURES, _absent(len(is_deferred)))
        return cls(is_deferred, **(absent | columns))


# The names of all the facts but `is_deferred`.
FIGURES = [field.name for field in fields(MemberFacts) if field.name != "is_deferred"]


@dataclass(frozen=True)
class Dated:
    """Each member's date as an ordinal, and the exact years from it to the transfer date."""

    days: Floats
    years: Floats

    @classmethod
    def of(cls, days: Floats, assumptions: Assumptions) -> Self:
        if not anyone_has(days):
            return cls(days, _absent(len(days)))
        _, years = years_until(days, latest_date(assumptions))
        return cls(days, years)

    @property
    def whole_years(self) -> Floats:
        return np.floor(self.years)


@dataclass(frozen=True)
class Ages:
    """In years. `at_transfer` is NaN where the file gives only the years to retirement."""

    born: Dated
    at_transfer: Floats
    retires_at: Floats
    years_to_retirement: Floats


@dataclass(frozen=True)
class Service:
    """In years. `to_date` is at the transfer, and is NaN where the file gives only `at_retirement`."""

    joined: Dated
    to_date: Floats
    at_retirement: Floats


@dataclass(frozen=True)
class Timing:
    """The members' ages and service, on one transfer date and retirement age."""

    ages: Ages
    service: Service


def as_date(ordinal: float) -> date:
    return date.fromordinal(int(ordinal))


def latest_date(assumptions: Assumptions) -> date:
    """The transfer date. Without one, dates are refused, but are still read to find their other faults."""
    return assumptions.transfer_day or date.today()


def ages_on(facts: MemberFacts, assumptions: Assumptions) -> Ages:
    """Unless it is given, years to retirement = max(retirement age - age at the transfer, 0)."""
    born = Dated.of(facts.date_of_birth, assumptions)
    age = _given_or(facts.age, born.years)
    retires_at = own_or(facts.retirement_age, assumptions.retirement_age)
    years_to_retirement = facts.years_to_retirement
    if anyone_has(age):
        years_to_retirement = _given_or(years_to_retirement, np.maximum(retires_at - age, 0))
    return Ages(born, age, retires_at, years_to_retirement)


def service_on(facts: MemberFacts, ages: Ages, assumptions: Assumptions) -> Service:
    """Unless it is given, service at retirement = service to date + years to retirement + lead_years."""
    joined = Dated.of(facts.date_joined, assumptions)
    to_date = _given_or(facts.service_to_date, joined.years)
    at_retirement = facts.service
    if anyone_has(to_date):
        at_retirement = _given_or(at_retirement, to_date + ages.years_to_retirement + assumptions.lead_years)
    return Service(joined, to_date, at_retirement)


def timing_on(facts: MemberFacts, assumptions: Assumptions) -> Timing:
    """Both steps at once. The reader takes them singly, as it needs the ages to judge a column of service."""
    ages = ages_on(facts, assumptions)
    return Timing(ages, service_on(facts, ages, assumptions))


def members_on(facts: MemberFacts, timing: Timing, assumptions: Assumptions) -> Members:
    """The members as the model values them. A column that is not worked out here is the fact of that name."""
    absent = _absent(len(facts.is_deferred))
    worked_out = {
        "service": timing.service.at_retirement,
        "years_to_retirement": timing.ages.years_to_retirement,
        # Sex moves a figure only through the life tables.
        "male": facts.sex if assumptions.life_tables else absent,
        "age_at_retirement": _age_at_retirement(timing.ages),
        "left": _time_of_leaving(facts, assumptions),
    }
    as_given = {
        field.name: getattr(facts, field.name) for field in fields(Members) if field.name not in worked_out
    }
    return Members(**as_given, **worked_out)


def _age_at_retirement(ages: Ages) -> Floats:
    """A member who is past the retirement age retires at the transfer."""
    if not anyone_has(ages.at_transfer):
        return ages.at_transfer
    return np.maximum(ages.at_transfer, ages.retires_at)


def _time_of_leaving(facts: MemberFacts, assumptions: Assumptions) -> Floats:
    """When a deferred member's service ended, in years from the transfer. With no date of leaving it is 0."""
    if not facts.is_deferred.any():
        return _absent(len(facts.is_deferred))
    years_ago = Dated.of(facts.date_left, assumptions).years
    return np.where(facts.is_deferred, np.nan_to_num(-years_ago), np.nan)


def _given_or(given: Floats, worked_out: Floats) -> Floats:
    """Each member's figure as given, or else as worked out. Where nobody's is given, nothing is copied."""
    if not anyone_has(given):
        return worked_out
    if not anyone_has(worked_out):
        return given
    return own_or(given, worked_out)


def _absent(count: int) -> Floats:
    """A column that nobody has. It takes no memory, and the model passes over it quickly."""
    return np.broadcast_to(np.nan, count)
