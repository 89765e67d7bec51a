"""The pages on what other budgets buy, and on what moves the cost."""

from collections.abc import Iterator
from itertools import pairwise

from xlpension._base.arrays import Floats
from xlpension._base.quantity import short_percent
from xlpension._pdf.blocks import Bar, Bars, Block, Entry, Table, Text
from xlpension._pdf.figures import at_least, clipped
from xlpension._top_ups.job.conclusions import on_the_moves, on_volatility
from xlpension._top_ups.model.sharing import TARGET
from xlpension._top_ups.report.charts import cost_curve
from xlpension._top_ups.report.cost_page import round_levels
from xlpension._top_ups.report.pack.facts import WITHHELD, Facts, members_with, source
from xlpension._top_ups.report.studies.cost_risks import COST_RISKS_SHEET
from xlpension._top_ups.studies.cases import Case
from xlpension._top_ups.studies.confidence import CONFIDENCES
from xlpension._top_ups.studies.cost_risks import CostRisk
from xlpension._top_ups.studies.scenarios import DESCRIPTIONS

_MOST_LEVELS = 14
_MOST_SCENARIOS = 10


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
        if facts.may_show(top_up):
            costs[level] = float(top_up.sum())
        if level == fair.level or (level in listed and level in costs):
            change = run.paying.fair_label if level == fair.level else _change_in_cost(facts, top_up)
            rows[level] = [facts.total(top_up), at_least(level), members_with(top_up), change]

    yield from facts.stand_in()
    limits = ", as far as any floor and cap allow" if run.assumptions.has_limits else ""
    order = "first" if run.minimum is None else "first to the legal minimums. The rest goes"
    yield Text(
        f"The money goes {order} to the members who are furthest behind, and brings them all up to one level"
        f"{limits}. A larger budget buys a higher level."
    )
    if fair.level in costs and max(costs.values()) > 0 and len(costs) > 1:
        yield cost_curve(run, costs)
    elif costs.get(levels[-1]) == 0:
        yield Text(f"No member needs a top-up to reach any level up to {at_least(levels[-1])}.", "lead")
    yield _table_of_budgets(rows, costs, fair.level)
    yield source("Cost")


def _change_in_cost(facts: Facts, top_up: Floats) -> str:
    fair = facts.run.fair
    if not facts.may_show(top_up - fair.top_up):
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


def movers(facts: Facts) -> Iterator[Block]:
    run = facts.run
    yield from facts.stand_in()
    yield Text(
        "The cost rests on assumptions about many years ahead. Here one at a time is moved against the "
        f"members, and the level is held at {at_least(run.fair.level)}. {on_the_moves(run.assumptions)}"
    )
    yield _risks(facts)
    yield from _volatility(facts)
    yield from _scenarios(facts)
    yield source(COST_RISKS_SHEET, "Risk", "Scenarios")


def _scenarios(facts: Facts) -> Iterator[Block]:
    cases = facts.run.studies.scenarios
    headings = ["Scenario", "Fund return", "Cost of the same level"]
    if facts.run.budget is not None:
        headings.append("Level that the budget buys")
    rows = [_scenario_row(facts, name, case) for name, case in list(cases.items())[:_MOST_SCENARIOS]]
    yield Text("If several rates move together", "subheading")
    yield Table(headings, rows, marked=list(cases).index("standard"))
    note = "The scenarios are not equally likely."
    if len(cases) > _MOST_SCENARIOS:
        note += f" The workbook has {len(cases) - _MOST_SCENARIOS:,} more of yours."
    yield Text(note, "note")


def _scenario_row(facts: Facts, name: str, case: Case) -> list[Entry]:
    fund_return = short_percent(case.assumptions["fund_return"])
    row: list[Entry] = [DESCRIPTIONS.get(name, clipped(name)), fund_return, facts.total(case.top_up)]
    if case.affordable_level == TARGET.high:
        # The search for the level that a budget buys stops here.
        row.append(f"{at_least(TARGET.high)} or more")
    elif case.misses_minimums:
        row.append("Less than the legal minimums")
    elif case.affordable_level is not None:
        row.append(at_least(case.affordable_level))
    return row


def _risks(facts: Facts) -> Block:
    fair = facts.run.fair
    risks = facts.run.studies.cost_risks
    largest = risks[0]
    if largest.cost <= fair.total:
        return Text("None of these moves raises the cost.", "lead")
    if not facts.may_show(fair.top_up):
        return Text(f"The largest risk is “{largest.label}”. The amounts are withheld.", "lead")
    title = f"The largest risk: {largest.subject.lower()}"
    if _may_show(facts, largest):
        title += f", with which the level costs {facts.money(largest.cost)}"
    bars = [_bar(facts, risk) for risk in risks]
    return Bars(title, [(f"Change in the cost, from {facts.money(fair.total)}", bars)])


def _may_show(facts: Facts, risk: CostRisk) -> bool:
    """Whether both the cost after a move and its change from the run's may be shown."""
    return facts.may_show(risk.top_up, risk.top_up - facts.run.fair.top_up)


def _bar(facts: Facts, risk: CostRisk) -> Bar:
    if not _may_show(facts, risk):
        return Bar(risk.label, 0, WITHHELD)
    change = risk.cost - facts.run.fair.total
    return Bar(risk.label, change, facts.money(change, signed=True) if change else "No change")


def _volatility(facts: Facts) -> Iterator[Block]:
    """Without a confidence, the chart shows no change for volatility. This says why it still matters."""
    run = facts.run
    if run.confidence or not run.assumptions.fund_volatility:
        return
    text = "Volatility does not move this cost, which is for the assumed return. It widens the members' risk."
    rougher = run.studies.surest_in_rougher_markets.top_up
    surest = run.studies.confidence_costs[max(CONFIDENCES)].top_up
    if facts.may_show(surest, rougher):
        text += f" {on_volatility(run, facts.total(rougher), facts.total(surest))}"
    yield Text(text, "notice")
