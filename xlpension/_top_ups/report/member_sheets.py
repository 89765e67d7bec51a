"""The sheets of member data and working."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.quantity import Quantity
from xlpension._sheets.book import Book, Formula
from xlpension._sheets.self_check import withheld
from xlpension._sheets.styles import AS_RUN, BODY, MONEY, PERCENT, PROJECTED, TEXT_INPUT, UNIT_FORMATS
from xlpension._sheets.tables import Column, TablePage, as_run, numeric
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.members import (
    ACCRUED_PENSION,
    MEMBER_QUANTITIES,
    OPTIONAL,
    OTHER_INCOME,
    RETIREMENT_AGE,
    anyone_has,
)
from xlpension._top_ups.report.extent import Extent, sampled
from xlpension._top_ups.studies.trend import shares_of_transfer
from xlpension._top_ups.working import pension_steps, steps
from xlpension._top_ups.working.cost_lines import has_cost_lines
from xlpension._top_ups.working.dates import date_columns
from xlpension._top_ups.working.life_formulas import on_sheets
from xlpension._top_ups.working.life_formulas import steps as today
from xlpension._top_ups.working.life_formulas.trials import ABOUT, TRIALS
from xlpension._top_ups.working.paying_steps import paying_steps

_OWN = (RETIREMENT_AGE, ACCRUED_PENSION, OTHER_INCOME)
_FROM_PYTHON = "from Python"
_AT_RETIREMENT = "Amounts are in the money of each member's retirement date."


def tables(extent: Extent) -> list[TablePage]:
    """The members' data comes first, and their top-ups last."""
    run, trials = extent.run, extent.trials
    comparison, paid = run.sharing.comparison, run.sharing.top_up
    if not extent.uses_life_formulas:
        pension, fund = (
            pension_steps.pension_steps(comparison),
            steps.fund_steps(comparison, takes_own_haas=True),
        )
        solving, outcome = (
            steps.solving_steps(comparison, run.sharing.level),
            steps.outcome_steps(comparison, paid),
        )
        working = (_pension(run, pension), _fund(run, fund), _top_up(run, solving, outcome))
        return [sampled(run, table) for table in (_inputs(extent), *working)]
    working_of_today = (
        _pension(run, today.pension_steps(comparison)),
        _fund(run, today.fund_steps(comparison, trials.may_freeze)),
        TablePage(
            "Trials", "Working: the trials that find the top-up", ABOUT, [id_column(run), *trials.steps()]
        ),
        _top_up(run, [steps.aim_step(comparison, trials.level), trials.solved()], trials.outcome_steps(paid)),
    )
    levels = {f"level_{at}": "level" for at in range(1, TRIALS + 1)}
    return [_inputs(extent), *(on_sheets(each, levels) for each in working_of_today)]


def write(book: Book, extent: Extent, status: Formula, workings: Sequence[TablePage]) -> None:
    for table in workings:
        table.write(book, status, workings)
    if extent.uses_life_formulas:
        extent.shared.write(book, status, workings[1])


def id_column(run: Run) -> Column:
    return Column("shown_id", "Member ID", "", BODY, run.roster.ids, "{member_id}")


def member_figures(run: Run) -> dict[str, tuple[Quantity, Floats]]:
    """Those on the Members sheet. A frozen benefit's value stands where the transfer value would."""
    members = run.roster.members
    own = {each.name: each for each in _OWN if anyone_has(getattr(members, each.name))}
    figures = {field: (each, getattr(members, field)) for field, each in (MEMBER_QUANTITIES | own).items()}
    if is_worked_out(run, "transfer_value"):
        label, quantity = run.words.holding.capitalize(), MEMBER_QUANTITIES["transfer_value"]
        figures["transfer_value"] = replace(quantity, label=label, symbol=_FROM_PYTHON), run.holding
    return figures


def holding_format(run: Run) -> str:
    """A transfer value is paid, and a frozen benefit's value is only projected."""
    return PROJECTED if run.assumptions.freezes else MONEY


def is_worked_out(run: Run, field: str) -> bool:
    return field == "transfer_value" and not run.assumptions.takes_transfer_values


def _inputs(extent: Extent) -> TablePage:
    run, roster = extent.run, extent.run.roster
    columns = [Column("member_id", "Member ID", "", TEXT_INPUT, roster.ids, name="all_member_id")]
    if roster.names is not None:
        columns.append(Column("name", "Name", "", TEXT_INPUT, roster.names))
    columns.append(Column("group", "Group", "", TEXT_INPUT, run.roster.group_labels, name="all_group"))
    if run.assumptions.life_tables:
        sexes = [{0: "F", 1: "M"}.get(each) for each in roster.members.male.tolist()]
        columns.append(
            Column("sex", "Sex", "", extent.input_style, sexes, name="all_sex", quantity=today.SEX, width=7)
        )
    if anyone_has(left := roster.members.left):
        statuses = ["Active" if each else "Deferred" for each in np.isnan(left).tolist()]
        columns.append(Column("status", "Status", "", AS_RUN, statuses))
    dated, from_dates = date_columns(roster, extent.input_style)
    if extent.uses_life_formulas and run.assumptions.freezes:
        from_dates["transfer_value"] = today.FROZEN_VALUE
    columns += dated
    for field, (quantity, figures) in member_figures(run).items():
        is_optional, formula = quantity in (*OPTIONAL, *_OWN), from_dates.get(field)
        shown = holding_format(run) if field == "transfer_value" else UNIT_FORMATS[quantity.unit]
        look = AS_RUN if extent.uses_life_formulas and quantity in OPTIONAL else extent.input_style
        columns.append(
            Column(
                f"own_{field}" if is_optional else field,
                quantity.label,
                f"own {quantity.symbol or 'figure'}, if any"
                if is_optional
                else _symbol(quantity, bool(formula)),
                (BODY if formula else look).number(shown),
                figures,
                formula,
                name=f"all_{field}",
                quantity=None if formula else quantity,
            )
        )
    if pension_steps.has_own_ages(roster.members):
        columns.append(pension_steps.retirement_age_step(run.sharing.comparison))
    blanks = "A blank tax rate is as on the Basis sheet, and a blank HAAS is projected from the salary."
    if run.assumptions.has_tax_tables:
        blanks = "Where a tax rate is blank, the tax tables apply. HAAS is not used."
    if not run.sharing.comparison.pension.career.is_whole:
        blanks += (
            " Service at retirement is as if it never stopped: the Pension sheet has the service counted."
        )
    introduction = (
        f"The Data sheet says how these were read. {blanks} A member is on the same row here as on the "
        "Pension, Fund and Top-up sheets."
    )
    return TablePage("Members", "Member data", introduction, columns)


def _symbol(quantity: Quantity, has_formula: bool) -> str:
    return "before tax" if has_formula and quantity.symbol == _FROM_PYTHON else quantity.symbol


def _pension(run: Run, working: Iterable[Column]) -> TablePage:
    columns = [id_column(run), *working]
    introduction = f"What the defined-benefit fund would have paid, after tax. {_AT_RETIREMENT}"
    return TablePage("Pension", f"Working 1: the {run.words.pension}", introduction, columns)


def _fund(run: Run, working: Iterable[Column]) -> TablePage:
    columns = [id_column(run), *working]
    whose = run.words.fund.replace("fund", "provident fund")
    introduction = f"What the {whose} would pay with no top-up, after tax. {_AT_RETIREMENT}"
    return TablePage("Fund", "Working 2: the fund without a top-up", introduction, columns)


def _top_up(run: Run, solving: Iterable[Column], outcome: Iterable[Column]) -> TablePage:
    comparison, paid = run.sharing.comparison, run.sharing.top_up
    columns = [
        id_column(run),
        *solving,
        *paying_steps(run.sharing),
        *outcome,
        *(steps.cost_line_steps(comparison) if has_cost_lines(comparison) else ()),
        as_run(numeric("as_run", "Top-up as run", "does not recalculate", MONEY, "all_top_up_as_run")).of(
            paid
        ),
        # A chart draws text as 0, and leaves out a blank or #N/A.
        numeric("chart_share", f"Top-up as % of {run.words.holding}", "for the chart", PERCENT).of(
            shares_of_transfer(comparison.conversion.holding, paid),
            withheld("IF({transfer_value}>0,{top_up}/{transfer_value},NA())"),
        ),
    ]
    introduction = (
        f"The sum that, paid in at the transfer, brings the {run.words.fund} to the level. It is then put "
        "back in, to show that it does."
    )
    if run.assumptions.has_way_to_pay:
        introduction = (
            f"The sum that, paid in at the transfer, would bring the {run.words.fund} to the level, and then "
            "what is paid. That is put back in, to show the level that it reaches."
        )
    if has_cost_lines(comparison):
        introduction += " The three cost curve columns feed the Cost sheet."
    elif comparison.is_simulated:
        introduction += " That is at the assumed return, so the margin shows as a higher level."
    return TablePage("Top-up", "Working 3: the top-up", introduction, columns)
