"""The fourth step: the target or the budget, and what it buys."""

from collections.abc import Iterator

from xlpension._base.plurals import counted
from xlpension._base.progress import creeping, stage
from xlpension._base.quantity import short_percent
from xlpension._page.attempt import Attempt
from xlpension._page.blocks import Block, Group, Listing, Remarks, Step
from xlpension._page.rewording import all_reworded
from xlpension._page.scene import Scene
from xlpension._page.steps import one_member
from xlpension._pdf.blocks import Text, Tile
from xlpension._top_ups.inputs import OBJECTIVE_SETTINGS
from xlpension._top_ups.job.conclusions import HELD_FIXED, chance_of_the_level
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.job.summary import lines_on_own_terms, main_lines, what_the_level_is
from xlpension._top_ups.model.words import amount_to_the_cent
from xlpension._top_ups.report.charts import LevelsByAge, cost_curve
from xlpension._top_ups.report.cost_page import round_levels
from xlpension._top_ups.studies.groups import Group as MemberGroup
from xlpension._top_ups.studies.winners import age_band_label

SETTINGS = tuple(OBJECTIVE_SETTINGS)
_NOT_YET = "It is not worked out yet."
# A higher chance is not shown as a figure, which would round to a certainty.
_SUREST_SHOWN = 0.999


def finish(attempt: Attempt) -> None:
    """Work out the figures that need the simulated markets, which the first reply leaves out."""
    if attempt.run and not attempt.is_finished:
        with stage("Simulating the markets"), creeping(1):
            _costs(attempt, attempt.run)
            attempt.summary = main_lines(attempt.run) | lines_on_own_terms(attempt.run, attempt.run.own_terms)
            attempt.chance = chance_of_the_level(attempt.run)


def headline(attempt: Attempt, run: Run) -> list[Block]:
    """The three figures that stand above every step."""
    who = f"for {run.members_helped:,} of the {run.member_count:,} members"
    if run.split.extra_rate.any():
        who += f", as its worth at the {run.assumptions.conversion}"
    return [
        Tile("Level after tax", f"{run.stated_level:.2%}", what_the_level_is(run)),
        Tile("Total top-up", amount_to_the_cent(run.assumptions, run.total), who),
        _chance(attempt, run),
    ]


def _chance(attempt: Attempt, run: Run) -> Tile:
    heading = f"Chance of reaching {run.level:.2%}"
    if not run.assumptions.fund_volatility:
        return Tile(heading, "Not measured", "This run takes the fund's return to be certain.")
    chance = attempt.chance
    if chance is None:
        return Tile(heading, "…", _NOT_YET)
    figure = f"Over {_SUREST_SHOWN:.1%}" if chance.value > _SUREST_SHOWN else f"{chance.value:.1%}"
    on_average = "on average, " if chance.members > 1 else ""
    return Tile(heading, figure, f"{on_average}for {chance.whose}, in simulated markets")


def step(scene: Scene) -> Step:
    blocks: list[Block] = [scene.settings.group("", SETTINGS)]
    run = scene.run
    if run is None:
        needs_attention = scene.settings.have_errors(SETTINGS)
        return Step(blocks, "To mend" if needs_attention else "", needs_attention)
    blocks += [
        Text(run.record.notice, "notice"),
        Group("", [_cost_by_level(scene.attempt, run), *_gains_by_age(run)], "charts"),
    ]
    if run.confidence:
        on_the_charts = (
            f"The costs are for reaching each level in {short_percent(run.confidence)} of simulated markets. "
            "The levels by age are those at the assumed return."
        )
        blocks.append(Text(on_the_charts, "note"))
    warnings = run.record.other_warnings
    if warnings:
        blocks.append(Remarks("warning", "Warnings", all_reworded(warnings)))
    blocks += [one_member.finder(scene, run), _summary(scene.attempt, run)]
    if notes := run.record.notes:
        remarks = Remarks("note", "", all_reworded(notes))
        blocks.append(Group("Notes on how the input was read", [remarks], is_folded=True))
    return Step(blocks, counted(len(warnings), "warning") if warnings else "", needs_attention=bool(warnings))


def _costs(attempt: Attempt, run: Run) -> dict[float, float]:
    fair = run.fair
    known = attempt.reading.costs
    costs = {fair.level: fair.total}
    for level in round_levels(fair.level, fair.target, float(run.levels_before().min())):
        if (run.confidence, level) not in known:
            known[run.confidence, level] = run.comparison.cost(level)
        costs.setdefault(level, known[run.confidence, level])
    return dict(sorted(costs.items()))


def _cost_by_level(attempt: Attempt, run: Run) -> Block:
    if run.is_simulated and not attempt.is_finished:
        return Text("The cost of other levels is not worked out yet.", "note")
    costs = _costs(attempt, run)
    if not any(costs.values()):
        return Text(f"No member needs a top-up to reach any level up to {max(costs):.0%}.", "lead")
    curve = cost_curve(run, costs)
    if run.paying.has_common_level:
        return curve
    return Group("", [curve, Text("This chart is for fair lump sums, and not for the age bands.", "note")])


def _gains_by_age(run: Run) -> Iterator[Block]:
    """Unlike the pack's chart, this merges no ages, since its reader can see every member anyway."""
    ages = []
    for start, members in run.studies.rows_by_age.items():
        affected = members[run.is_affected[members]]
        if affected.size:
            ages.append(MemberGroup(age_band_label(start), affected))
    if ages:
        yield LevelsByAge(run, ages).before_and_after(may_show_the_lift=True)


def _summary(attempt: Attempt, run: Run) -> Group:
    if not attempt.is_finished:
        return Group("Summary", [Text(_NOT_YET, "note")])
    blocks: list[Block] = [Listing.of_figures("Summary", attempt.summary)]
    if run.rules:
        blocks.append(Text(run.rules_sentence))
    if run.assumptions.fund_volatility:
        blocks.append(Text(HELD_FIXED, "note"))
    return Group("Summary", blocks)
