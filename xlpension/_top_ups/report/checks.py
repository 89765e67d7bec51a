"""The checks that reconcile the report, and the status line that every page shows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlpension._inputs.cells import Marks
from xlpension._sheets.book import Formula
from xlpension._sheets.record_page import FAILED
from xlpension._sheets.self_check import unless_failed
from xlpension._sheets.styles import COUNT, MONEY
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.bands import Banded
from xlpension._top_ups.model.cents import limits
from xlpension._top_ups.model.sharing import SAME_CHANCE
from xlpension._top_ups.report.extent import MOST_WITH_FORMULAS, Extent, has_formulas
from xlpension._top_ups.report.totals import Subtotal
from xlpension._top_ups.working.cost_lines import CostLines, has_cost_lines
from xlpension._top_ups.working.factors import HALF_CENT, SLACK

_CHANGED = (
    "Warning: an input has changed since this report was made. The formulas have recalculated, but nothing "
    "marked 'as run' has{level}. Run xlpension again before anyone is paid."
)
_BEYOND = (
    "Warning: a top-up is missing or off the level, so use no figure here. A change has gone past what the "
    "formulas can do, or a formula has been changed. Undo it, and run xlpension again with that change."
)
_SOUND = "Every check passes, and no input has changed since this report was made."
_IN_VALUES = (
    f"Every check passed. With over {MOST_WITH_FORMULAS:,} members, this report holds values and no formulas."
)


@dataclass(frozen=True)
class Check:
    """Passes when `found` equals `expected` to the cent, or with `at_most`, does not exceed it."""

    label: str
    found: Formula
    expected: Formula | float
    shown: str
    at_most: bool = False

    @property
    def passes(self) -> bool:
        expected = self.expected.value if isinstance(self.expected, Formula) else self.expected
        gap = float(self.found.value) - float(expected)
        return (gap if self.at_most else abs(gap)) < HALF_CENT


@dataclass(frozen=True)
class Checks:
    rows: Sequence[Check]
    status: Formula

    @property
    def failed(self) -> int:
        return sum(not check.passes for check in self.rows)


def build_checks(extent: Extent, bands: Sequence[Subtotal], groups: Sequence[Subtotal]) -> Checks:
    run, sharing = extent.run, extent.run.sharing
    count = len(run.roster.ids)
    total = Formula("total_top_up", sharing.total)
    rows = [
        Check("Every member read is in the schedule", Formula("COUNT(schedule_top_up)", count), count, COUNT),
        Check(
            "The schedule adds up to the cost",
            Formula("SUM(schedule_top_up)", math.fsum(sharing.top_up)),
            total,
            MONEY,
        ),
    ]
    for prefix, parts in (("band", bands), ("group", groups)):
        members = Formula(f"{prefix}_members", sum(part.members for part in parts))
        top_ups = Formula(f"{prefix}_top_up", math.fsum(part.top_up for part in parts))
        rows.append(Check(f"The {prefix}s hold every member", members, count, COUNT))
        rows.append(Check(f"The {prefix}s add up to the cost", top_ups, total, MONEY))

    # Until a spreadsheet recalculates, the stored top-ups are the ones as run.
    moved = Formula("SUMPRODUCT(--(ABS(all_top_up-all_top_up_as_run)>half_cent))", 0)
    rows += [
        *_level_checks(run, total),
        Check("Members whose top-up differs from the one as run", moved, 0, COUNT),
    ]
    if isinstance(sharing, Banded):
        by_age = Formula("age_band_top_up", math.fsum(each.cost for each in sharing.bands))
        rows.append(Check("The age bands add up to the cost", by_age, total, MONEY))
    if sharing.budget is not None:
        rows.append(
            Check("The cost is within the budget", total, Formula("budget", sharing.budget), MONEY, True)
        )

    changed = _CHANGED.format(
        level="" if sharing.budget is None else ", nor has the level that fits the budget"
    )
    sound = _SOUND if has_formulas(run) else _IN_VALUES
    text = f'IF(inputs_changed>0,"{changed}",IF(checks_failed>0,"{FAILED}","{_SOUND}"))'
    if extent.uses_life_formulas:
        text = f'IF(COUNTIF(all_on_level,1)<member_count,"{_BEYOND}",{text})'
    status = Formula(text, sound if all(check.passes for check in rows) else FAILED)
    return Checks(rows, unless_failed(status))


def _level_checks(run: Run, total: Formula) -> list[Check]:
    sharing, checks = run.sharing, []
    comparison, fund = sharing.comparison, sharing.comparison.fund
    (may_be_short, unless_held), (may_be_over, unless_raised) = _exceptions(run)
    if comparison.confidence and comparison.is_simulated:
        if run.assumptions.pays_over_time:
            # Contributions meet other markets than a lump sum does, so their chance is found and not set.
            return []
        count = int(np.sum(~may_be_short & (sharing.chance < comparison.confidence - SAME_CHANCE)))
        unsure = Formula(f"SUMPRODUCT({unless_held or '--'}(all_chance<confidence-{SAME_CHANCE:G}))", count)
        label = "Members whose chance, counted apart, is under the confidence" + ", but for the cap" * bool(
            unless_held
        )
        return [Check(label, unsure, 0, COUNT)]
    if has_cost_lines(comparison):
        curve = CostLines.of(comparison).cost("level", sharing.level)
        checks.append(Check("The cost curve, a second method, gives the same cost", curve, total, MONEY))
    gap = fund.after_tax(sharing.top_up) - sharing.level * comparison.pension.db_value
    # A cheap annuity makes a cent of fund worth more than a cent to the member.
    worth = math.ceil(np.max(comparison.pension.annuity_factor / fund.taxed.price)) if fund.taxed else 1
    tolerance, allowed = (
        fund.growth * (HALF_CENT + SLACK) * worth,
        "all_growth*(half_cent+slack)" + f"*{worth}" * (worth > 1),
    )
    short = Formula(
        f"SUMPRODUCT({unless_held or '--'}(all_aim-all_reached>{allowed}))",
        int(np.sum(~may_be_short & (-gap > tolerance))),
    )
    if isinstance(sharing, Banded):
        return [Check("Members short of the target who are shown with no shortfall", short, 0, COUNT)]
    over = Formula(
        f"SUMPRODUCT({unless_raised}(all_reached-all_aim>{allowed}))",
        int(np.sum(~may_be_over & (gap > tolerance))),
    )
    cap, floor = " and the cap" * bool(unless_held), " and the floor" * bool(run.assumptions.minimum_top_up)
    return [
        *checks,
        Check(f"Members left short of the level, beyond rounding{cap}", short, 0, COUNT),
        Check(f"Members paid past the level, beyond rounding{floor}", over, 0, COUNT),
    ]


def _exceptions(run: Run) -> list[tuple[Marks, str]]:
    """Who may rightly be under the level and who over it, each with the factor that leaves them out."""
    sharing, (floor, cap) = run.sharing, limits(run.assumptions)
    held = sharing.top_up >= cap, "(all_top_up<ROUND(maximum_top_up,2))*" * (cap < math.inf)
    if isinstance(sharing, Banded):
        held = sharing.shortfall > 0, "(all_shortfall=0)*"
    return [held, (sharing.top_up <= floor, f"(all_top_up>{'ROUND(minimum_top_up,2)' if floor else 0})*")]
