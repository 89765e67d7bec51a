"""The first page, which a trustee can read alone."""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np

from xlpension._base.plurals import counted
from xlpension._base.quantity import short_percent
from xlpension._pdf.figures import in_words
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.charts import Axis, add_scatter
from xlpension._sheets.page import add_status, start_page
from xlpension._sheets.self_check import FAILURES, add_verdict, withheld
from xlpension._sheets.styles import BODY, COUNT, MONEY, PERCENT, STRONG, fixed
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.assumptions import DEFINITIONS, TAX_RATES
from xlpension._top_ups.model.members import anyone_has, count_with
from xlpension._top_ups.model.words import in_a_list
from xlpension._top_ups.report.extent import Extent, has_formulas, is_sampled
from xlpension._top_ups.report.schedule import ShareChart
from xlpension._top_ups.working.cost_lines import cost_and_count

_CHART_ROWS = 10
_MAIN_ASSUMPTIONS = (
    "fund_return",
    "salary_growth",
    "pension_increase",
    "personal_return",
    "contribution_rate",
)
_NOT_RATES = ("pension_term", "payout_years", "tax_rules")
_A_LEVEL = (
    "A member's level is their provident fund at retirement as a share of the defined-benefit "
    "pension{gratuity} that they give up, both after tax."
)
_A_LEVEL_IF_FROZEN = (
    "Members keep the benefit earned so far. A member's level is that benefit and their new fund at "
    "retirement, as a share of the pension{gratuity} that they would have had without the freeze, all after "
    "tax. The frozen value is what that benefit is worth at the freeze, before tax. These pages call "
    "that day the transfer."
)
_RISK = "The level is reached only if the assumptions hold: members carry the investment risk."


def write(
    book: Book, extent: Extent, status: Formula, chart: ShareChart, findings: Mapping[str, Sequence[str]]
) -> None:
    """`findings` holds the studies' sentences, under their headings."""
    run = extent.run
    sheet = book.add_page("Summary", [29, 21, 3, 27, 16])
    start_page(sheet, "Member top-ups: report to the board", _introduction(run), status)
    decision = _decision_on_a_level(run) if run.paying.has_common_level else _decision_on_shortfalls(run)
    sheet.paragraph(decision, styles.DECISION, lines=3)
    if run.paying.budget_sets_level:
        add_status(sheet, _budget_sentence(run), styles.PROSE, lines=2)
    _add_figures(sheet, run)
    for heading, sentences in findings.items():
        sheet.section(f"{heading}, as run")
        for sentence in sentences:
            sheet.paragraph(sentence)
    sheet.paragraph(_notice_on_the_basis(run), styles.NOTICE, lines=2)
    sheet.paragraph(_state_of_the_data(run), styles.NOTICE if run.record.warnings else styles.PROSE)
    if has_formulas(run):
        add_verdict(sheet)
    _add_chart(sheet, run, chart)
    _add_how_to_read(sheet, extent)


def _introduction(run: Run) -> str:
    assumptions = run.assumptions
    source = run.member_file.name if run.member_file else "members given in Python"
    text = f"Prepared on {in_words(date.today())} from {source}, as run {run.name}."
    if run.letterhead.sign_off.is_draft:
        text = f"Draft. {text}"
    if assumptions.transfer_date:
        text += f" The {assumptions.conversion} is on {assumptions.transfer_date}."
    if assumptions.currency:
        text += f" Amounts are in {assumptions.currency}."
    return text


def _after_the_level(run: Run) -> str:
    """The words that follow a level's figure in the decision."""
    pension = run.words.pension if run.assumptions.freezes else "pension that they give up"
    text = f"% of the {pension}, after tax"
    if run.confidence:
        text += f", in {short_percent(run.confidence)} of simulated markets"
    else:
        text += ", at the assumed return"
    return text


def _decision_on_shortfalls(run: Run) -> str:
    """The decision where no level is common to all, so that it states the shortfall to the target."""
    sign = run.assumptions.sign
    asked = "No top-ups are paid."
    if run.members_helped:
        asked = (
            f"The board is asked to approve {run.paying.top_ups_noun} worth {sign}{fixed(run.total, 2)} in "
            f"total, for {run.members_helped:,} of the {counted(run.member_count)}."
        )
    aim = f"{fixed(run.target * 100, 2)}{_after_the_level(run)}"
    if not run.members_short:
        return f"{asked} No member is short of the lump sum that reaches {aim}."
    return (
        f"{asked} That leaves {counted(run.members_short)} a total of {sign}{fixed(run.total_shortfall, 2)} "
        f"short of the lump sums that reach {aim}."
    )


def _decision_on_a_level(run: Run) -> Formula:
    """The decision as a live sentence. Its fixed words serve both the formula and its stored result."""
    opening = f"The board is asked to approve top-ups {run.paying.of_or_worth} {run.assumptions.sign}"
    fund_is = f"{run.words.fund} are" if run.assumptions.freezes else "fund is"
    whose = "every member's"
    if run.paying.members_under_level:
        whose = f"for all but {counted(run.paying.members_under_level)}, the"
    projected = f"{whose} {fund_is} projected to reach at least "
    so_that = f", so that {projected}"
    none_paid = f"No top-ups are paid. Without them, {projected}"
    ending = f"{_after_the_level(run)}."

    text = (
        f'IF(members_helped=0,"{none_paid}","{opening}"&FIXED(total_top_up,2)&" in total for "'
        f'&FIXED(members_helped,0)&" of the "&FIXED(member_count,0)&" members{so_that}")'
        f'&FIXED(level*100,2)&"{ending}"'
    )
    start = none_paid
    if run.members_helped:
        start = (
            f"{opening}{fixed(run.total, 2)} in total for {run.members_helped:,} of the "
            f"{run.member_count:,} members{so_that}"
        )
    guarded = f'IF({FAILURES}=0,{text},"No decision can be read from this copy of the report.")'
    return Formula(guarded, f"{start}{fixed(run.level * 100, 2)}{ending}")


def _budget_sentence(run: Run) -> Formula:
    sign = run.assumptions.sign
    target_cost, _ = cost_and_count(run.comparison, "target", run.target)
    if isinstance(target_cost, Formula):
        amount = fixed(float(target_cost.value), 2)
        amount_in_formula = f"FIXED({target_cost.text},2)"
    else:
        amount = fixed(float(target_cost), 2)
        amount_in_formula = f'"{amount}"'
    stale = "Warning: the level was found for the inputs as run. It may no longer be the highest affordable."
    enough = "The budget covers the target in full."
    highest = "This is the highest level that the budget pays for. The target of "
    text = (
        'IF(left_over<0,"Warning: the cost is over the budget by "&FIXED(-left_over,2)&".",'
        f'IF(inputs_changed>0,"{stale}",IF(level>=target,"{enough}",'
        f'"{highest}"&FIXED(target*100,2)&"% would cost {sign}"&{amount_in_formula}&".")))'
    )
    not_enough = f"{highest}{fixed(run.target * 100, 2)}% would cost {sign}{amount}."
    return Formula(f'IF({FAILURES}=0,{text},"")', not_enough if run.budget_binds else enough)


def _add_figures(sheet: Sheet, run: Run) -> None:
    """The key figures and the main assumptions stand side by side, so the two lists are equally long."""
    sheet.gap()
    sheet.add(
        Cell("Key figures", styles.HEADING, span=2), None, Cell("Main assumptions", styles.HEADING, span=2)
    )
    term = "pension_term" if run.assumptions.life_tables else "payout_years"
    names = (*_MAIN_ASSUMPTIONS, term, *run.tax.main_assumptions)
    for figure, name in zip(_key_figures(run), names, strict=True):
        sheet.add(*figure, None, *_assumption(run, name))
    if run.rules:
        sheet.paragraph(run.rules_sentence, styles.NOTE)


def _key_figures(run: Run) -> list[tuple[Cell, Cell]]:
    """A label and a figure for each row. The other sheets' formulas read the figures that have names."""

    def row(
        label: str, figure: Formula | float | str, shown: str, name: str | None = None
    ) -> tuple[Cell, Cell]:
        return Cell(label), Cell(figure, STRONG.number(shown), name=name)

    if run.paying.has_common_level:
        level_row = row("Level", Formula("level", run.level), PERCENT)
    else:
        level_row = row("Lowest level, up to the target", run.stated_level, PERCENT)
    budget: Formula | str = "None set"
    left_over: Formula | str = "n/a"
    if run.budget is not None and run.left_over is not None:
        budget = Formula("budget", run.budget)
        left_over = Formula("ROUND(budget-total_top_up,2)", run.left_over)
    cost = Formula(withheld("ROUND(SUM(all_top_up),2)"), run.total)
    helped = Formula(withheld('COUNTIF(all_top_up,">0")'), run.members_helped)
    largest = Formula(withheld("MAX(all_top_up)"), run.largest_top_up)
    middle_two = "LARGE(all_top_up,INT((members_helped+1)/2)),LARGE(all_top_up,INT(members_helped/2)+1)"
    median = Formula(f"IF(members_helped=0,0,AVERAGE({middle_two}))", run.median_top_up)
    return [
        level_row,
        row("Cost of the top-ups", cost, MONEY, "total_top_up"),
        row("Budget", budget, MONEY),
        row("Left over", left_over, MONEY, "left_over"),
        row("Members", Formula("ROWS(all_member_id)", run.member_count), COUNT, "member_count"),
        row("Members helped", helped, COUNT, "members_helped"),
        row("Largest top-up", largest, MONEY, "largest_top_up"),
        row("Median top-up of those helped", median, MONEY, "median_top_up"),
    ]


def _assumption(run: Run, name: str) -> tuple[Cell, Cell]:
    """An assumption's label, and its value from the Basis sheet."""
    label = DEFINITIONS[name].label
    if name == "fund_return" and run.assumptions.fund_fee:
        label = "Fund return, before its fee"
    if name == "contribution_rate" and anyone_has(run.members.own_contribution_rate):
        label = "Contributions, if not their own"
    value = _tax_rate(run, name) if name in TAX_RATES else Formula(name, getattr(run.assumptions, name))
    shown = "General" if name in _NOT_RATES else PERCENT
    return Cell(label), Cell(value, BODY.number(shown))


def _tax_rate(run: Run, name: str) -> Formula:
    """The assumed rate alone would mislead where members have rates of their own, so this says if they do."""
    text = (
        f'IF(COUNT(all_{name})=0,{name},IF(COUNT(all_{name})=member_count,"Member\'s own",'
        f'"Own, or "&FIXED({name}*100,1)&"%"))'
    )
    rate = getattr(run.assumptions, name)
    with_own_rate = count_with(getattr(run.members, name))
    if not with_own_rate:
        return Formula(text, rate)
    if with_own_rate == run.member_count:
        return Formula(text, "Member's own")
    return Formula(text, f"Own, or {fixed(rate * 100, 1)}%")


def _notice_on_the_basis(run: Run) -> Formula:
    notice = run.record.notice
    # Excel refuses a file that has a text of over 255 characters in a formula.
    sentences_joined = notice.replace(". ", '. "&"')
    return Formula(f'IF(inputs_changed>0,"As run, before the change: ","")&"{sentences_joined}"', notice)


def _state_of_the_data(run: Run) -> str:
    """It ends with a warning, since someone who sees only the sheets in view may pass the salaries on."""
    whose = "some members'" if is_sampled(run) else "everyone's"
    ledger = run.ledger
    counts = f"Rows left out: {ledger.left_out:,}. Open queries: {ledger.query_count:,}."
    if ledger.accepted_count:
        counts += f" Accepted queries: {ledger.accepted_count:,}."
    counts += f" Other warnings: {len(run.record.other_warnings):,}."
    if run.unused_columns:
        counts += (
            f" Columns not used: {len(run.unused_columns):,}, of which nobody has confirmed "
            f"{len(run.unconfirmed_columns):,}."
        )
    answers = f" Answers, on their own sheet: {run.answering.tally()}." if run.answering.outcomes else ""
    cautions = ""
    if run.cautions:
        cautions = f" See Basis on {in_a_list([caution.brief for caution in run.cautions])}."
    return (
        f"{counts} The Data sheet lists them, as run.{answers}{cautions} Share this file with care: "
        f"its hidden Members sheet holds {whose} pay."
    )


def _add_chart(sheet: Sheet, run: Run, chart: ShareChart) -> None:
    add_scatter(
        sheet,
        chart.finding,
        [chart.points],
        Axis("Years to retirement (each point is a member)", "0", low=0),
        Axis(f"Top-up as % of {run.words.holding}", "0%", low=0),
        _CHART_ROWS,
    )
    if left_out := int(np.count_nonzero(run.holding == 0)):
        note = f"The chart leaves out {counted(left_out)} with no {run.words.holding}, as run."
        sheet.paragraph(note, styles.NOTE)


def _add_how_to_read(sheet: Sheet, extent: Extent) -> None:
    run = extent.run
    template = _A_LEVEL_IF_FROZEN if run.assumptions.freezes else _A_LEVEL
    what_a_level_is = template.format(gratuity=" and gratuity" if run.assumptions.has_gratuity else "")
    sheet.section("How to read this")
    sheet.paragraph(f"{what_a_level_is} {run.paying.how_shared()} {_RISK}")
    sheet.paragraph(f"{run.paying.what_a_top_up_is} {extent.in_words}")
