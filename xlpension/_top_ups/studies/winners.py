"""Who wins and who loses with the top-ups held as chosen, if they stay and if they leave."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats, Positions
from xlpension._top_ups.model.anniversaries import whole_years
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.comparison import Comparison, rounding
from xlpension._top_ups.model.sharing import SAME_CHANCE, Sharing

# The cases that are studied, as the years until members leave. With None, they stay until they retire.
LEAVING = (None, 1, 5, 10)
# Members are put in bands of so many years of age and of service. The last band of service has no end.
AGE_STEP = 5
SERVICE_STEP = 10
LONG_SERVICE = 30


@dataclass(frozen=True)
class Tally:
    """A summary of some members' levels. `worst` is the input's position of the one with the lowest."""

    members: int
    mean_level: float
    lowest_level: float
    worst: int
    below_target: int


@dataclass(frozen=True)
class Outcome:
    """How the members fare in one case of staying or leaving.

    Levels are at the assumed return. The other three are None without a confidence: each member's chance of
    the run's level, the number whose chance is under the confidence, and the chance that all reach it.
    """

    level: Floats
    is_below_target: NDArray[np.bool_]
    chance: Floats | None
    under_confidence: int | None
    chance_together: float | None

    @property
    def overall(self) -> Tally:
        """The tally of all the members."""
        return self.tally(np.arange(self.level.size))

    def tally(self, rows: Positions) -> Tally:
        """The tally of the members at these positions. The mean is not weighted."""
        levels = self.level[rows]
        return Tally(
            members=rows.size,
            mean_level=float(levels.mean()),
            lowest_level=float(levels.min()),
            worst=int(rows[levels.argmin()]),
            below_target=int(np.count_nonzero(self.is_below_target[rows])),
        )


@dataclass(frozen=True)
class WinnersAndLosers:
    """The outcomes, and their tallies for each age, sex and group.

    The keys of `outcomes`, and of each group's tallies, are the years until leaving, with None for staying.
    """

    outcomes: dict[int | None, Outcome]
    by_age: dict[int, dict[int | None, Tally]]
    by_age_and_service: dict[tuple[int, int], dict[int | None, Tally]]
    by_sex: dict[str, dict[int | None, Tally]]
    by_group: dict[str, dict[int | None, Tally]]


def outcomes(sharing: Sharing) -> dict[int | None, Outcome]:
    """The outcome of each case in LEAVING.

    Someone who retires before they would leave, or has left already, has the same level as if they stayed.
    """
    return {years: _outcome(sharing, years) for years in LEAVING}


def _outcome(sharing: Sharing, years: int | None) -> Outcome:
    """The outcome if members leave after `years`, when their extra contributions stop too."""
    comparison = sharing.comparison
    leaving = replace(comparison.assumptions, leaving_after=years)
    if years == comparison.assumptions.leaving_after:
        blocks = [_levels(comparison, sharing.top_up, sharing.target)]
    else:
        blocks = [_leavers_levels(sharing, leaving, rows) for rows in sharing.blocks]
    level = np.concatenate([block.level for block in blocks])
    is_below = np.concatenate([block.is_below_target for block in blocks])
    if not comparison.confidence:
        return Outcome(level, is_below, None, None, None)
    chance = sharing.chance_on_leaving(years)
    chance_together = sharing.chances_together(LEAVING)[years]
    under_confidence = int(np.sum(chance < comparison.confidence - SAME_CHANCE))
    return Outcome(level, is_below, chance, under_confidence, chance_together)


class _Levels(NamedTuple):
    """The levels of a block of members."""

    level: Floats
    is_below_target: NDArray[np.bool_]


def _leavers_levels(sharing: Sharing, leaving: Assumptions, rows: slice) -> _Levels:
    """The levels of the members in `rows`, with as much of each top-up as is paid before they leave."""
    leavers = sharing.comparison.as_paid(leaving, rows)
    return _levels(leavers, sharing.split[rows].worth(leavers.pension.career), sharing.target)


def _levels(comparison: Comparison, top_up: Floats, target: float) -> _Levels:
    """Each member's level with `top_up`, and whether it is below the target by more than rounding explains.

    A member who gives up nothing is never below it.
    """
    level = comparison.level_with(top_up)
    is_below = comparison.level_with(top_up + rounding(comparison.assumptions)) < target
    return _Levels(level, is_below & (comparison.pension.db_value > 0))


def winners_and_losers(
    sharing: Sharing, cases: Mapping[int | None, Outcome], sexes: Sequence[str], groups: Sequence[str]
) -> WinnersAndLosers:
    """The tallies of `cases`. Age and service are at the transfer, and a band's key is where it starts."""
    career = sharing.comparison.pension.career
    served = np.minimum(whole_years(career.to_date().service), LONG_SERVICE)
    service_bands: list[int] = (served // SERVICE_STEP * SERVICE_STEP).astype(int).tolist()
    age_bands: list[int] = _age_bands(sharing).tolist()

    def tallies_by(labels: Sequence[Hashable]) -> dict[Any, dict[int | None, Tally]]:
        """Each case's tally, for each set of members who share a label."""
        return {
            label: {years: outcome.tally(rows) for years, outcome in cases.items()}
            for label, rows in rows_by_label(labels).items()
        }

    return WinnersAndLosers(
        outcomes=dict(cases),
        by_age=tallies_by(age_bands),
        by_age_and_service=tallies_by(list(zip(age_bands, service_bands, strict=True))),
        by_sex=tallies_by(sexes),
        by_group=tallies_by(groups),
    )


def _age_bands(sharing: Sharing) -> Positions:
    """The age at which each member's band starts: their age at the transfer, rounded down to AGE_STEP."""
    ages = whole_years(sharing.comparison.pension.career.age)
    return np.asarray(ages // AGE_STEP * AGE_STEP, np.intp)


def rows_by_label(labels: Sequence[Hashable]) -> dict[Any, Positions]:
    """The positions of the members who have each label, with the labels sorted."""
    rows: dict[Any, list[int]] = {}
    for row, label in enumerate(labels):
        rows.setdefault(label, []).append(row)
    return {label: np.array(rows[label]) for label in sorted(rows)}


def age_band_label(start: int) -> str:
    """The ages in a band, as in "35 to 39"."""
    return f"{start} to {start + AGE_STEP - 1}"


def rows_by_age(sharing: Sharing) -> dict[int, Positions]:
    """The positions of the members in each age band, by the age at which it starts."""
    starts = _age_bands(sharing)
    return {start: np.flatnonzero(starts == start) for start in np.unique(starts).tolist()}
