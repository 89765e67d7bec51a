"""Who wins and who loses with the top-ups held as chosen, if they stay and if they leave."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats, Positions
from xlpension._top_ups.model.anniversaries import whole_years
from xlpension._top_ups.model.sharing import SAME_CHANCE, Comparison, Sharing, rounding

LEAVING = (None, 1, 5, 10)
AGE_STEP, SERVICE_STEP, LONG_SERVICE = 5, 10, 30


@dataclass(frozen=True)
class Tally:
    """Of some members' levels. `worst` is the place, in the input's order, of the one with the lowest."""

    members: int
    mean_level: float
    lowest_level: float
    worst: int
    below_target: int


@dataclass(frozen=True)
class Outcome:
    """Levels are at the assumed return. The chances are of the run's level, and None without a confidence."""

    level: Floats
    is_below_target: NDArray[np.bool_]
    chance: Floats | None
    under_confidence: int | None
    chance_together: float | None

    @property
    def overall(self) -> Tally:
        return self.tally(np.arange(self.level.size))

    def tally(self, rows: Positions) -> Tally:
        levels = self.level[rows]
        worst, below = int(rows[levels.argmin()]), int(np.count_nonzero(self.is_below_target[rows]))
        return Tally(rows.size, float(levels.mean()), float(levels.min()), worst, below)


@dataclass(frozen=True)
class WinnersAndLosers:
    """`outcomes` are by the years until leaving, with None for staying. So is each entry of the others."""

    outcomes: dict[int | None, Outcome]
    by_age: dict[int, dict[int | None, Tally]]
    by_age_and_service: dict[tuple[int, int], dict[int | None, Tally]]
    by_sex: dict[str, dict[int | None, Tally]]
    by_group: dict[str, dict[int | None, Tally]]


def outcomes(sharing: Sharing) -> dict[int | None, Outcome]:
    """Someone who retires before they would leave, or has left already, has the same level in each."""
    return {years: _outcome(sharing, years) for years in LEAVING}


def _outcome(sharing: Sharing, years: int | None) -> Outcome:
    run, paid, assumptions = sharing.comparison, sharing.split, sharing.comparison.assumptions
    leaving, is_as_run = replace(assumptions, leaving_after=years), years == assumptions.leaving_after
    if is_as_run:
        parts = [_levels(run, sharing.top_up, sharing.target)]
    else:
        blocks = ((run.as_paid(leaving, rows), paid[rows]) for rows in sharing.blocks)
        parts = [_levels(each, own.worth(each.pension.career), sharing.target) for each, own in blocks]
    level, is_below = map(np.concatenate, zip(*parts, strict=True))
    if not run.confidence:
        return Outcome(level, is_below, None, None, None)
    if is_as_run:
        chance, together = sharing.chance, sharing.chance_together
    else:
        leavers = run.as_paid(leaving)
        chance, together = leavers.chance(sharing.level, paid), leavers.chance_together(sharing.level, paid)
    return Outcome(level, is_below, chance, int(np.sum(chance < run.confidence - SAME_CHANCE)), together)


def _levels(comparison: Comparison, top_up: Floats, target: float) -> tuple[Floats, NDArray[np.bool_]]:
    """With whether each is below the target by more than rounding."""
    level = comparison.level_with(top_up)
    is_below = comparison.level_with(top_up + rounding(comparison.assumptions)) < target
    return level, is_below & (comparison.pension.db_value > 0)


def winners_and_losers(
    sharing: Sharing, cases: Mapping[int | None, Outcome], sexes: Sequence[str], groups: Sequence[str]
) -> WinnersAndLosers:
    """Ages and service are at the transfer, and each band goes by the years at which it starts."""
    career = sharing.comparison.pension.career
    served = np.minimum(whole_years(career.to_date().service), LONG_SERVICE)
    service: list[int] = (served // SERVICE_STEP * SERVICE_STEP).astype(int).tolist()
    ages = age_bands(sharing)

    def tallies(labels: Sequence[Hashable]) -> dict[Any, dict[int | None, Tally]]:
        return {
            label: {years: each.tally(part) for years, each in cases.items()}
            for label, part in rows_by_label(labels).items()
        }

    both = list(zip(ages, service, strict=True))
    return WinnersAndLosers(dict(cases), tallies(ages), tallies(both), tallies(sexes), tallies(groups))


def age_bands(sharing: Sharing) -> list[int]:
    """The age at which each member's band starts."""
    ages = whole_years(sharing.comparison.pension.career.age)
    return list((ages // AGE_STEP * AGE_STEP).astype(int).tolist())


def rows_by_label(labels: Sequence[Hashable]) -> dict[Any, Positions]:
    """In the labels' order."""
    rows: dict[Any, list[int]] = {}
    for row, label in enumerate(labels):
        rows.setdefault(label, []).append(row)
    return {label: np.array(rows[label]) for label in sorted(rows)}


def rows_by_age(sharing: Sharing) -> dict[str, Positions]:
    return {f"{age} to {age + AGE_STEP - 1}": rows for age, rows in rows_by_label(age_bands(sharing)).items()}
