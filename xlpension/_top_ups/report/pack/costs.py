"""The pages on what other budgets buy, and on what moves the cost."""

from collections.abc import Iterator
from itertools import pairwise

from xlpension._base.arrays import Floats
from xlpension._base.quantity import short_percent
from xlpension._pdf.blocks import Axis, Bar, Bars, Block, Curve, Entry, Table, Text
from xlpension._pdf.figures import at_least, clipped, percent
from xlpension._top_ups.model.assumptions import DEFINITIONS, TAX_RATES
from xlpension._top_ups.model.members import anyone_has
from xlpension._top_ups.model.sharing import TARGET
from xlpension._top_ups.report.cost_page import round_levels
from xlpension._top_ups.report.pack.facts import WITHHELD, Facts, members_with, source
from xlpension._top_ups.studies.cases import Case
from xlpension._top_ups.studies.privacy import gives_away
from xlpension._top_ups.studies.scenarios import DESCRIPTIONS
from xlpension._top_ups.studies.sensitivity import Sensitivity, rate_of

_MOST_LEVELS = 14
_MOST_SCENARIOS = 10
_SIDES = ("A tenth lower", "A tenth higher")


def budgets(facts: Facts) -> Iterator[Block]:
    run = facts.run
    fair = run.fair
    levels = round_levels(fair.level, fair.target, float(run.levels_before().min()))
    # A long table has only every second level, counting down from the highest.
    listed = levels[::-2] if len(levels) > _MOST_LEVELS else levels
    # `costs` holds only those that may be shown. The run's own level has a row in any case.
    costs: dict[float, float] = {}
    rows: dict[float, list[Entry]] = {}
    for level in sorted({*levels, fair.level}):
        top_up = run.top_ups_to(level)
        if not facts.hides(top_up):
            costs[level] = float(top_up.sum())
        if level == fair.level or (level in listed and level in costs):
            change = run.paying.fair_label if level == fair.level else _change_in_cost(facts, top_up)
            rows[level] = [facts.cost(top_up), at_least(level), members_with(top_up), change]

    yield from facts.stand_in()
    limits = ", as far as any floor and cap allow" if run.assumptions.has_limits else ""
    order = "first" if run.minimum is None else "first to the legal minimums. The rest goes"
    yield Text(
        f"The money goes {order} to the members who are furthest behind, and brings them all up to one level"
        f"{limits}. A larger budget buys a higher level."
    )
    if fair.level in costs and max(costs.values()) > 0 and len(costs) > 1:
        yield _curve(facts, costs)
    elif costs.get(levels[-1]) == 0:
        yield Text(f"No member needs a top-up to reach any level up to {at_least(levels[-1])}.", "lead")
    yield _table_of_budgets(rows, costs, fair.level)
    yield source("Cost")


def _change_in_cost(facts: Facts, top_up: Floats) -> str:
    fair = facts.run.fair
    if gives_away(top_up - fair.top_up):
        return WITHHELD
    return facts.money(top_up.sum() - fair.total, signed=True)


def _table_of_budgets(rows: dict[float, list[Entry]], costs: dict[float, float], proposed: float) -> Table:
    """`rows` and `costs` are by level, and `proposed` is the run's own level."""
    # Of the levels that the same money buys, only the highest is worth a row.
    needless = {
        level
        for level, higher in pairwise(rows)
        if level != proposed and level in costs and costs[level] == costs.get(higher)
    }
    levels = [level for level in rows if level not in needless]
    headings = ["Budget", "Level that it buys", "Members helped"]
    # A change would give away a cost that is withheld.
    if proposed in costs:
        headings.append("Change in the cost")
    return Table(headings, [rows[level][: len(headings)] for level in levels], marked=levels.index(proposed))


def _curve(facts: Facts, costs: dict[float, float]) -> Curve:
    def priced(level: float) -> str:
        return f"{at_least(level)} costs {facts.money(costs[level]) if costs[level] else 'nothing'}"

    proposed = facts.run.fair.level
    # The title sets the run's level against 100%, or against ten points less if it is that high already.
    wanted = 1 if proposed < 0.995 else proposed - 0.1
    other = min((level for level in costs if level != proposed), key=lambda level: abs(level - wanted))
    return Curve(
        f"A level of {priced(proposed)}, and {priced(other)}",
        list(costs.items()),
        (proposed, costs[proposed], facts.run.paying.fair_label),
        Axis.around("Level", list(costs), percent),
        Axis.around("Cost of the top-ups", [0, *costs.values()], facts.money),
    )


def movers(facts: Facts) -> Iterator[Block]:
    yield from facts.stand_in()
    yield Text(
        "The cost rests on assumptions about many years ahead. Here each rate is moved by a tenth of "
        f"itself, one at a time, and the level is held at {at_least(facts.run.fair.level)}."
    )
    yield _sensitivity(facts)
    yield from _scenarios(facts)
    yield source("Sensitivity", "Scenarios")


def _scenarios(facts: Facts) -> Iterator[Block]:
    cases = facts.run.studies.scenarios
    headings = ["Scenario", "Cost of the same level"]
    if facts.run.budget is not None:
        headings.append("Level that the budget buys")
    rows = [_scenario_row(facts, name, case) for name, case in list(cases.items())[:_MOST_SCENARIOS]]
    yield Text("If several rates move together", "subheading")
    yield Table(headings, rows, marked=list(cases).index("standard"))
    if len(cases) > _MOST_SCENARIOS:
        yield Text(f"The workbook has {len(cases) - _MOST_SCENARIOS:,} more of your scenarios.", "note")


def _scenario_row(facts: Facts, name: str, case: Case) -> list[Entry]:
    row: list[Entry] = [DESCRIPTIONS.get(name, clipped(name)), facts.cost(case.top_up)]
    if case.affordable_level == TARGET.high:
        # The search for the level that a budget buys stops here.
        row.append(f"{at_least(TARGET.high)} or more")
    elif case.misses_minimums:
        row.append("Less than the legal minimums")
    elif case.affordable_level is not None:
        row.append(at_least(case.affordable_level))
    return row


def _sensitivity(facts: Facts) -> Block:
    fair = facts.run.fair
    moves = [move for move in facts.moves if move.up.cost != move.down.cost]
    if not moves:
        return Text("No one rate, moved that far, changes the cost.", "lead")
    largest = moves[0]
    label = DEFINITIONS[largest.name].label
    if facts.hides(fair.top_up):
        return Text(f"“{label}” moves the cost most. The amounts are withheld.", "lead")
    title = f"{label} moves the cost most"
    if _may_show(facts, largest.down) and _may_show(facts, largest.up):
        title += f": from {facts.cost(largest.down.top_up)} to {facts.cost(largest.up.top_up)}"
    bars = []
    for move in moves:
        bars += [_bar(facts, _label(facts, move), move.down, ink=0), _bar(facts, "", move.up, ink=1)]
    return Bars(title, [(f"Change in the cost, from {facts.money(fair.total)}", bars)], _SIDES)


def _may_show(facts: Facts, case: Case) -> bool:
    """Whether neither a case's cost, nor its change from the run's, gives away a member's own."""
    return not gives_away(case.top_up - facts.run.fair.top_up) and not facts.hides(case.top_up)


def _bar(facts: Facts, label: str, case: Case, ink: int) -> Bar:
    if not _may_show(facts, case):
        return Bar(label, 0, WITHHELD)
    change = case.cost - facts.run.fair.total
    return Bar(label, change, facts.money(change, signed=True), ink)


def _label(facts: Facts, move: Sensitivity) -> str:
    run = facts.run
    has_own = move.name in TAX_RATES and anyone_has(getattr(run.members, move.name))
    rate = "members' own" if has_own else short_percent(rate_of(run.assumptions, move.name))
    return f"{DEFINITIONS[move.name].label} ({rate})"
