"""What a benefit is worth at the transfer, and so what each member has earned by then."""

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.benefit import benefit_of
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.members import Members
from xlpension._top_ups.model.payments import Annuities

# A long list is valued this many members at a time, so that its working takes little memory.
_BLOCK = 100_000


def value_at_transfer(career: Career, annuities: Annuities, interest: float) -> Floats:
    """(lump sum + value of the pensions) / (1 + interest)^N, for the benefit that this career earns.

    It is before tax and commutation, and allows for no deaths before retirement.
    """
    benefit = benefit_of(career)
    at_retirement = benefit.lump_sum + annuities.value(benefit, interest)
    return np.asarray(at_retirement / (1 + interest) ** career.years)


def accrued_value(career: Career, annuities: Annuities) -> Floats:
    """The value of the benefit that each member would keep on leaving at the transfer."""
    return value_at_transfer(career.left_now(), annuities, career.assumptions.transfer_discount)


def accrued_values(members: Members, assumptions: Assumptions) -> Floats:
    """The same, for members who have not been valued yet."""
    values = np.empty(len(members.salary))
    for start in range(0, len(values), _BLOCK):
        rows = slice(start, start + _BLOCK)
        career = Career.of(members[rows], assumptions)
        values[rows] = accrued_value(career, Annuities(career))
    return values
