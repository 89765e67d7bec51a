"""The members that stand in for the paper's, whose transfer values were never published."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlpension._top_ups.examples.fixed_term import made_up_transfer_value
from xlpension._top_ups.model.members import Members

# Section 3.2: n, s, k, the Std α and β, and the Future α and β.
PUBLISHED = (
    (0, 85_920, 34, 0.30, 0.36, 0.36, 0.35),
    (2, 107_876, 37, 0.33, 0.38, 0.39, 0.39),
    (4, 127_181, 44, 0.35, 0.39, 0.42, 0.41),
    (8, 85_920, 37, 0.30, 0.36, 0.42, 0.41),
    (12, 92_523, 35, 0.32, 0.37, 0.43, 0.43),
    (16, 92_523, 36, 0.32, 0.37, 0.44, 0.44),
)
_MOST_YEARS = 30
# By n: the two transfer values that the printed top-ups imply.
_INFERRED = {0: 520_000, 8: 384_300}


def published(count: int = len(PUBLISHED)) -> Members:
    members = _members([member[:5] for member in PUBLISHED[:count]])
    pairs = zip(members.years_to_retirement, members.transfer_value, strict=True)
    return replace(
        members, transfer_value=np.array([_INFERRED.get(int(n), by_rule) for n, by_rule in pairs], float)
    )


def like_the_fourth(years: Sequence[int] = range(_MOST_YEARS + 1)) -> Members:
    """The member whose top-ups the paper quotes, at other terms."""
    return _members([(each, *PUBLISHED[3][1:5]) for each in years])


def _members(rows: Sequence[Sequence[float]]) -> Members:
    years, salary, service, pension_tax, lump_sum_tax = np.array(rows, dtype=np.float64).T
    transfer_value = np.round(made_up_transfer_value(salary, service, years), -2)
    return Members(
        salary, transfer_value, service, years, pension_tax, lump_sum_tax, np.full_like(years, np.nan)
    )
