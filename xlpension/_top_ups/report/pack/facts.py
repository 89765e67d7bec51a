"""A run's figures as the pack may give them."""

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._pdf.blocks import Text
from xlpension._pdf.figures import Figure, at_least, spoken
from xlpension._top_ups.job.conclusions import on_the_unaffected
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.cents import limits
from xlpension._top_ups.model.words import in_a_list
from xlpension._top_ups.report.charts import LevelsByAge, those_affected
from xlpension._top_ups.studies.groups import Group
from xlpension._top_ups.studies.privacy import KnownSums, Rows, solves_for_a_member

WITHHELD = "Withheld"


class Facts:
    """The run, with the rules of privacy applied. Give every sum through `total`, or else ask `may_show`.

    It remembers the sums that the pack has shown. So of two that clash, the one that is asked for later is
    withheld.
    """

    def __init__(self, run: Run) -> None:
        self.run = run
        # This is the word "transfer" or "freeze".
        self.conversion = run.assumptions.conversion
        self.target = at_least(run.target)
        # With too few members for even one group, the pack has no charts and no studies.
        self.has_groups = run.has_groups
        # Counts and averages are of these members.
        self.those_affected = those_affected(run)
        self.groups = run.studies.groups
        self.by_age = LevelsByAge(run, self.groups.by_age)
        self.shows_cost = self.groups.shows_top_ups
        self._sums = KnownSums(self._known_from_the_start())

    def _known_from_the_start(self) -> list[Floats]:
        """What the floor pays, the cost, and the top-ups in each row of the tables."""
        top_up = self.run.top_up
        floor, _ = limits(self.run.assumptions)
        known = [np.full(top_up.size, floor)]
        if self.shows_cost:
            known.append(top_up)
            for group in (*self.groups.by_band, *self.groups.by_age, *self.groups.by_group):
                in_the_row = np.zeros(top_up.size)
                in_the_row[group.members] = top_up[group.members]
                known.append(in_the_row)
        return known

    def money(self, amount: float, signed: bool = False) -> str:
        return spoken(amount, self.run.assumptions.sign, signed)

    def may_show(self, *sums: Floats) -> bool:
        """Whether the totals of all these amounts may be shown. If so, they are taken to be."""
        return self._sums.admit(*sums)

    def may_split_top_ups(self, rows: Rows) -> bool:
        """Whether the top-ups of each of these groups may be shown, beside those in the other tables."""
        floor, _ = limits(self.run.assumptions)
        tables = [
            [group.members for group in table]
            for table in (self.groups.by_band, self.groups.by_age, self.groups.by_group)
            if table
        ]
        return not solves_for_a_member([*tables, rows], self.run.top_up - floor)

    def total(self, amounts: Floats) -> str:
        """The sum of an amount for each member, unless it would give away one of them."""
        return self.money(float(amounts.sum())) if self.may_show(amounts) else WITHHELD

    def related_cost(self, top_ups: Floats) -> str:
        """The same as `total`, but withheld whenever the run's own cost is, which it could give away."""
        return self.total(top_ups) if self.shows_cost else WITHHELD

    def shortfall(self, top_ups: Floats, shortfalls: Floats) -> str:
        """The total shortfall. A reader can add it to the top-ups, so that sum must be safe too."""
        return self.total(shortfalls) if self.may_show(shortfalls, top_ups + shortfalls) else WITHHELD

    def top_ups_of(self, group: Group) -> str:
        """The top-ups in one row of a table of `groups`, which were chosen so that these are safe."""
        return self.money(float(self.run.top_up[group.members].sum())) if self.shows_cost else WITHHELD

    def mean(self, levels: Floats) -> float:
        """The mean level of the members who are affected."""
        return float(levels[self.run.is_affected].mean())

    def stand_in(self) -> list[Text]:
        """The notice, if one is needed, for a page whose studies are of each member's own fair top-up."""
        if self.run.paying.has_common_level:
            return []
        notice = (
            "These figures are for fair lump sums with the same target and any budget, and not for the age "
            "bands."
        )
        return [Text(notice, "notice")]

    def left_out(self, of_what: str) -> list[Text]:
        """The note, if one is needed, that the members whom nothing changes are not in some figures."""
        unaffected = on_the_unaffected(self.run)
        return [Text(f"{unaffected} They are left out of {of_what}.", "note")] if unaffected else []


def members_with(amounts: Floats) -> Figure:
    """The number of members whose amount is not 0."""
    return Figure(int(np.count_nonzero(amounts)))


def source(*sheets: str) -> Text:
    """A page's last line, which names the report's sheets that hold its figures."""
    return Text(f"In the workbook: {in_a_list(sheets)}.", "note")
