"""The charts that the board pack and the page in a browser both draw."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xlpension._base.arrays import Floats
from xlpension._pdf.blocks import Axis, Curve, Dots, Mark
from xlpension._pdf.figures import at_least, percent, spoken
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.studies.groups import Group


def those_affected(run: Run) -> str:
    """What to call the members whom a count or an average is of."""
    return "members" if run.is_affected.all() else "affected members"


def cost_curve(run: Run, costs: Mapping[float, float]) -> Curve:
    """The cost of the fair top-ups by level. `costs` has the run's own level, and at least one other."""

    def money(amount: float) -> str:
        return spoken(amount, run.assumptions.sign)

    def priced(level: float) -> str:
        return f"{at_least(level)} costs {money(costs[level]) if costs[level] else 'nothing'}"

    proposed = run.fair.level
    # The title sets the run's level against 100%, or against ten points less if it is that high already.
    wanted = 1 if proposed < 0.995 else proposed - 0.1
    other = min((level for level in costs if level != proposed), key=lambda level: abs(level - wanted))
    return Curve(
        f"A level of {priced(proposed)}, and {priced(other)}",
        list(costs.items()),
        (proposed, costs[proposed], run.paying.fair_label),
        Axis.around("Level", list(costs), percent),
        Axis.around("Cost of the top-ups", [0, *costs.values()], money),
    )


@dataclass(frozen=True)
class LevelsByAge:
    """The members' mean levels in each of these groups of `ages`."""

    run: Run
    ages: Sequence[Group]

    def means(self, levels: Floats) -> dict[str, float]:
        return {group.label: float(levels[group.members].mean()) for group in self.ages}

    def chart(self, title: str, series: dict[str, Floats]) -> Dots:
        """A chart with a row for each age, and a dot on it for each of the `series` of members' levels."""
        run = self.run
        all_means = [self.means(levels) for levels in series.values()]
        rows = [
            (group.label, [Mark(means[group.label], percent(means[group.label])) for means in all_means])
            for group in self.ages
        ]
        values = [run.target, *(mean for means in all_means for mean in means.values())]
        label = f"Average level of {those_affected(run)}, by age at the {run.assumptions.conversion}"
        target = Mark(run.target, f"Target: {at_least(run.target)}")
        return Dots(title, list(series), rows, Axis.around(label, values, percent), target)

    def before_and_after(self, may_show_the_lift: bool) -> Dots:
        """The levels with the top-ups, and also without them if that differs and may be shown."""
        run = self.run
        levels_before = run.levels_before()
        levels_after = run.levels_after()
        before = self.means(levels_before)
        after = self.means(levels_after)
        has_several_ages = len(before) > 1

        most_lifted = max(before, key=lambda ages: after[ages] - before[ages])
        if may_show_the_lift and percent(after[most_lifted]) != percent(before[most_lifted]):
            who = f"members aged {most_lifted.lower()} most:" if has_several_ages else "members"
            lift = f"from {percent(before[most_lifted])} to {percent(after[most_lifted])}"
            title = f"Top-ups lift {who} {lift} on average"
            return self.chart(title, {"Without top-ups": levels_before, "With top-ups": levels_after})

        lowest = min(after, key=lambda ages: after[ages])
        opening = "Members average"
        if has_several_ages:
            opening = f"Members aged {lowest.lower()} have the lowest average level:"
        label = "With top-ups" if run.members_helped else "With no top-ups"
        return self.chart(f"{opening} {percent(after[lowest])}", {label: levels_after})
