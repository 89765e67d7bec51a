"""The checks that reconcile the report, and the status line that every page shows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlpension._sheets.book import Formula
from xlpension._sheets.record_page import FAILED
from xlpension._sheets.styles import COUNT, MONEY
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report.extent import MOST_WITH_FORMULAS, has_formulas
from xlpension._top_ups.report.totals import Subtotal
from xlpension._top_ups.working.cost_lines import CostLines, has_cost_lines
from xlpension._top_ups.working.factors import HALF_CENT, SLACK

_CHANGED = (
    "Warning: an input has changed since this report was made. The formulas have recalculated, but nothing "
    "marked 'as run' has{level}. Run xlpension again before anyone is paid."
)
_SAME_CHANCE = 1e-9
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


def build_checks(run: Run, bands: Sequence[Subtotal], groups: Sequence[Subtotal]) -> Checks:
    sharing = run.sharing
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
    if sharing.budget is not None:
        rows.append(
            Check("The cost is within the budget", total, Formula("budget", sharing.budget), MONEY, True)
        )

    changed = _CHANGED.format(
        level="" if sharing.budget is None else ", nor has the level that fits the budget"
    )
    sound = _SOUND if has_formulas(run) else _IN_VALUES
    status = Formula(
        f'IF(inputs_changed>0,"{changed}",IF(checks_failed>0,"{FAILED}","{_SOUND}"))',
        sound if all(check.passes for check in rows) else FAILED,
    )
    return Checks(rows, status)


def _level_checks(run: Run, total: Formula) -> list[Check]:
    sharing, checks = run.sharing, []
    comparison, fund = sharing.comparison, sharing.comparison.fund
    if comparison.confidence and comparison.is_simulated:
        count = int(np.sum(sharing.chance < comparison.confidence - _SAME_CHANCE))
        unsure = Formula(f"SUMPRODUCT(--(all_chance<confidence-{_SAME_CHANCE:G}))", count)
        return [Check("Members whose chance, counted apart, is under the confidence", unsure, 0, COUNT)]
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
    short = Formula(f"SUMPRODUCT(--(all_aim-all_reached>{allowed}))", int(np.sum(-gap > tolerance)))
    over = Formula(
        f"SUMPRODUCT((all_top_up>0)*(all_reached-all_aim>{allowed}))",
        int(np.sum((sharing.top_up > 0) & (gap > tolerance))),
    )
    return [
        *checks,
        Check("Members left short of the level, beyond rounding", short, 0, COUNT),
        Check("Members paid past the level, beyond rounding", over, 0, COUNT),
    ]
