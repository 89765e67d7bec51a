"""A run's figures as the pack may give them."""

from functools import cached_property

import numpy as np

from xlpension._base.arrays import Floats, Positions
from xlpension._pdf.blocks import Axis, Dots, Mark, Text
from xlpension._pdf.figures import Figure, at_least, percent, spoken
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.cents import limits
from xlpension._top_ups.model.words import in_a_list
from xlpension._top_ups.studies.privacy import FEWEST_IN_A_GROUP, gives_away, merged_bands
from xlpension._top_ups.studies.sensitivity import Sensitivity, cost_swing
from xlpension._top_ups.studies.winners import AGE_STEP

WITHHELD = "Withheld"


class Facts:
    """The run, with the rules of privacy applied. Give every sum through `total` or `cost`."""

    def __init__(self, run: Run) -> None:
        self.run = run
        # This is the word "transfer" or "freeze".
        self.conversion = run.assumptions.conversion
        self.target = at_least(run.target)
        # With too few members for even one group, the pack has no charts and no studies.
        self.has_groups = run.member_count >= FEWEST_IN_A_GROUP
        self.shows_cost = not self.hides(run.top_up)
        # A group whose top-ups are summed must not give away any one of these.
        self.private_amounts = self._above_the_floor(run.top_up) if self.shows_cost else None

    def money(self, amount: float, signed: bool = False) -> str:
        return spoken(amount, self.run.assumptions.sign, signed)

    def total(self, amounts: Floats) -> str:
        """The sum of an amount for each member, unless it would give away one of them."""
        return WITHHELD if gives_away(amounts) else self.money(float(amounts.sum()))

    def cost(self, top_ups: Floats) -> str:
        """The sum of some top-ups, unless it would give away one of them."""
        return WITHHELD if self.hides(top_ups) else self.money(float(top_ups.sum()))

    def related_cost(self, top_ups: Floats) -> str:
        """The same as `cost`, but withheld whenever the run's own cost is, which it could give away."""
        return self.cost(top_ups) if self.shows_cost else WITHHELD

    def hides(self, top_ups: Floats) -> bool:
        """Whether the sum of these top-ups must be withheld."""
        return gives_away(self._above_the_floor(top_ups))

    def _above_the_floor(self, top_ups: Floats) -> Floats:
        """Only this part of a top-up is private, since a reader knows the floor and could take it off."""
        floor, _ = limits(self.run.assumptions)
        return top_ups - floor

    @cached_property
    def moves(self) -> list[Sensitivity]:
        """The sensitivities, with the one that moves the cost most first."""
        return sorted(self.run.studies.sensitivity, key=lambda move: -cost_swing(move))

    @cached_property
    def ages(self) -> dict[str, Positions]:
        """The members in each span of ages, with small age bands merged, by the span's label."""
        merged = merged_bands(self.run.studies.rows_by_age, self.private_amounts)
        ages = {}
        for number, (starts, rows) in enumerate(merged.items(), 1):
            start = None if number == 1 else starts[0]
            end = None if number == len(merged) else starts[-1] + AGE_STEP
            ages[span_of_ages(start, end)] = rows
        return ages

    def means_by_age(self, levels: Floats) -> dict[str, float]:
        return {label: float(levels[rows].mean()) for label, rows in self.ages.items()}

    def levels_by_age(self, title: str, series: dict[str, Floats]) -> Dots:
        """A chart of the mean level at each age, with a dot for each of the `series` of members' levels."""
        target = self.run.target
        all_means = [self.means_by_age(levels) for levels in series.values()]
        rows = [(age, [Mark(means[age], percent(means[age])) for means in all_means]) for age in self.ages]
        values = [target, *(mean for means in all_means for mean in means.values())]
        axis = Axis.around(f"Average level, by age at the {self.conversion}", values, percent)
        return Dots(title, list(series), rows, axis, Mark(target, f"Target: {self.target}"))

    def stand_in(self) -> list[Text]:
        """The notice, if one is needed, for a page whose studies are of each member's own fair top-up."""
        if self.run.paying.has_common_level:
            return []
        notice = (
            "These figures are for fair lump sums with the same target and any budget, and not for the age "
            "bands."
        )
        return [Text(notice, "notice")]


def span_of_ages(start: float | None, end: float | None) -> str:
    """A label for the ages from `start` to just under `end`.

    None leaves an end open, since the youngest and the oldest may be one member each.
    """
    if start is None:
        return "All ages" if end is None else f"Under {end:g}"
    if end is None:
        return f"{start:g} and over"
    return f"{start:g} to {end - 1:g}" if end - start > 1 else f"{start:g}"


def members_with(amounts: Floats) -> Figure:
    """The number of members whose amount is not 0."""
    return Figure(int(np.count_nonzero(amounts)))


def source(*sheets: str) -> Text:
    """A page's last line, which names the report's sheets that hold its figures."""
    return Text(f"In the workbook: {in_a_list(sheets)}.", "note")
