"""How much of a report is live, and how many members its working shows, and whether its schedule prints."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from xlpension._inputs.cells import listing
from xlpension._inputs.tables.life_tables import QX
from xlpension._sheets.styles import AS_RUN, INPUT, Style
from xlpension._sheets.tables import TablePage
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.working.cost_lines import has_cost_lines
from xlpension._top_ups.working.life_formulas import Shared
from xlpension._top_ups.working.life_formulas.kinds import Kinds
from xlpension._top_ups.working.life_formulas.scope import left_out
from xlpension._top_ups.working.life_formulas.trials import Trials
from xlpension._top_ups.working.life_formulas.years import rate_columns

# With 40 to 80 formulas for each member, a spreadsheet is slow to open past this.
MOST_WITH_FORMULAS = 20_000
_SAMPLE = 1000
# About 30 pages.
_MOST_PRINTED = 1000
# A lower retirement age makes a new kind of each member who is then past it.
_SPARE_KINDS, _MOST_KINDS = 150, 1000


def has_formulas(run: Run) -> bool:
    return len(run.roster.ids) <= MOST_WITH_FORMULAS


def sampled(run: Run, table: TablePage) -> TablePage:
    """With the members that the working and the charts show."""
    if has_formulas(run):
        return table
    sample = table.only(slice(None, None, math.ceil(len(run.roster.ids) / _SAMPLE)))
    introduction = f"{table.introduction} This is a sample of {len(sample.columns[0].values):,} members."
    return replace(sample, introduction=introduction)


@dataclass(frozen=True)
class Extent:
    run: Run

    @property
    def uses_fixed_term_formulas(self) -> bool:
        return has_cost_lines(self.run.sharing.comparison) and not self.run.assumptions.life_tables

    @cached_property
    def left_out(self) -> list[str]:
        """What keeps the top-ups from following the inputs by formulas alone."""
        if not has_formulas(self.run):
            return [f"over {MOST_WITH_FORMULAS:,} members"]
        if self.uses_fixed_term_formulas:
            return []
        found = list(left_out(self.run.sharing.comparison))
        if not found and self.kinds.first.size > _MOST_KINDS:
            return ["so many different ages at retirement"]
        return found or ["tax tables that bend so sharply"] * (not self.trials.are_enough)

    @property
    def is_live(self) -> bool:
        return not self.left_out

    @property
    def uses_life_formulas(self) -> bool:
        """Whether the working is today's formulas."""
        return self.is_live and not self.uses_fixed_term_formulas

    @property
    def prints_schedule(self) -> bool:
        return len(self.run.roster.ids) <= _MOST_PRINTED

    @property
    def input_style(self) -> Style:
        return INPUT if self.is_live else AS_RUN

    @cached_property
    def kinds(self) -> Kinds:
        return Kinds.of(self.run.sharing.comparison)

    @cached_property
    def trials(self) -> Trials:
        return Trials(self.run.sharing.comparison, self.run.sharing.level, self.run.assumptions.freezes)

    @property
    def shared(self) -> Shared:
        assumptions = self.run.assumptions
        rates = [
            replace(each, style=INPUT.number(each.style.number_format), quantity=QX)
            for each in rate_columns(assumptions)
        ]
        room = min(self.kinds.first.size + _SPARE_KINDS, len(self.run.roster.ids))
        return Shared(self.kinds, rates, room, len(assumptions.tax.income.thresholds))

    @property
    def in_words(self) -> str:
        if not self.is_live:
            return (
                f"The inputs do not recalculate, since no formula follows {listing(self.left_out)}. To try a "
                "change, make the report again."
            )
        sheets = "Basis, Members, Tax tables or Lives" if self.uses_life_formulas else "Basis or Members"
        stay = ["the level found for the budget"] * (self.run.sharing.budget is not None)
        stay += ["the cost of other levels", "the traces"] * self.uses_life_formulas
        return (
            f"Change a yellow cell on {sheets}, and the schedule, the totals and the key figures follow. "
            f"These stay as run: {', '.join([*stay, 'the studies'])} and the notes."
        )
