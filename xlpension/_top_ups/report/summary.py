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
from xlpension._top_ups.model.bands import Banded
from xlpension._top_ups.report.extent import Extent, has_formulas
from xlpension._top_ups.report.schedule import ShareChart
from xlpension._top_ups.working.cost_lines import cost_and_count

_CHART_ROWS = 11
_MAIN_ASSUMPTIONS = (
    "fund_return",
    "salary_growth",
    "pension_increase",
    "personal_return",
    "contribution_rate",
)
_A_LEVEL = (
    "A member's level is their provident fund at retirement as a share of the defined-benefit "
    "pension{gratuity} that they give up, both after tax."
)
_A_LEVEL_IF_FROZEN = (
    "Members keep the benefit earned so far. A member's level is that benefit and their new fund at "
    "retirement, as a share of the pension{gratuity} that they would have had without the freeze, all after "
    "tax. The frozen value is what that benefit is worth today, before tax. These pages call the day of the "
    "freeze the transfer."
)
_FAIR = (
    "The fair share brings the members who are furthest behind up to one level. Members already above it get "
    "{least}."
)
_BY_BANDS = "A member's shortfall is the further lump sum that would bring them to the target."
_RISK = "The level is reached only if the assumptions hold: members carry the investment risk."
_AT_ONCE = "Top-ups are paid in at the transfer, in the member file's currency."
_OVER_TIME = "A top-up is the lump sum at the transfer that has the same effect on the fund as what is paid."


def write(
    book: Book, extent: Extent, status: Formula, chart: ShareChart, findings: Mapping[str, Sequence[str]]
) -> None:
    run = extent.run
    sheet = book.add_page("Summary", [29, 21, 3, 27, 16])
    source = run.member_file.name if run.member_file else "members given in Python"
    introduction = f"Prepared on {in_words(date.today())} from {source}, as run {run.name}."
    if (assumptions := run.assumptions).transfer_date:
        introduction += f" The {assumptions.conversion} is on {assumptions.transfer_date}."
    if assumptions.currency:
        introduction += f" Amounts are in {assumptions.currency}."
    start_page(sheet, "Member top-ups: report to the board", introduction, status)
    is_banded = isinstance(run.sharing, Banded)
    sheet.paragraph(_decision_on_bands(run) if is_banded else _decision(run), styles.DECISION, lines=3)
    if run.sharing.budget is not None and not is_banded:
        add_status(sheet, _budget_sentence(run), styles.PROSE, lines=2)
    sheet.gap()
    sheet.add(
        Cell("Key figures", styles.HEADING, span=2), None, Cell("Main assumptions", styles.HEADING, span=2)
    )
    for figure, assumption in zip(_figures(run), _assumptions(run), strict=True):
        sheet.add(*figure, None, *assumption)
    if run.rules:
        sheet.paragraph(f"Rules in force: {'; '.join(run.rules)}.", styles.NOTE)
    for heading, sentences in findings.items():
        sheet.section(f"{heading}, as run")
        for sentence in sentences:
            sheet.paragraph(sentence)
    notice = run.record.notice
    # Excel refuses a file that has a text of over 255 characters in a formula.
    sentences_joined = notice.replace(". ", '. "&"')
    as_run = Formula(f'IF(inputs_changed>0,"As run, before the change: ","")&"{sentences_joined}"', notice)
    sheet.paragraph(as_run, styles.NOTICE, lines=3)
    sheet.paragraph(_state_of_the_data(run), styles.NOTICE if run.record.warnings else styles.PROSE)
    if has_formulas(run):
        add_verdict(sheet)
    _add_chart(sheet, run, chart)
    sheet.section("How to read this")
    gratuity = " and gratuity" * assumptions.has_gratuity
    level = (_A_LEVEL_IF_FROZEN if assumptions.freezes else _A_LEVEL).format(gratuity=gratuity)
    fair = _FAIR.format(least="only the floor" if assumptions.minimum_top_up else "no top-up")
    sheet.paragraph(f"{level} {_BY_BANDS if is_banded else fair} {_RISK}")
    when = _OVER_TIME if assumptions.pays_over_time else _AT_ONCE
    sheet.paragraph(f"{when} {extent.in_words}")


def _state_of_the_data(run: Run) -> str:
    ledger, others = run.roster.table.ledger, len(run.record.other_warnings)
    counts = (
        f"Rows left out: {ledger.left_out:,}. Open queries: {ledger.query_count:,}. Other warnings: "
        f"{others:,}."
    )
    return f"{counts} The Data sheet reconciles the rows read with the members paid, as run."


def _aim(run: Run) -> str:
    """What follows a level's figure."""
    confidence = run.sharing.comparison.confidence
    surely = f", in {short_percent(confidence)} of simulated markets" if confidence else ""
    pension = run.words.pension if run.assumptions.freezes else "pension that they give up"
    return f"% of the {pension}, after tax{surely}"


def _decision_on_bands(run: Run) -> str:
    sharing, sign, short = run.sharing, run.assumptions.sign, run.sharing.members_short
    asked = (
        f"The board is asked to approve top-ups by age band worth {sign}{fixed(sharing.total, 2)} in total, "
        f"for {sharing.helped:,} of the {counted(len(run.roster.ids))}."
    )
    aim = f"{fixed(sharing.target * 100, 2)}{_aim(run)}"
    outcome = (
        f"That leaves {counted(short)} a total of {sign}{fixed(sharing.total_shortfall, 2)} short of the "
        f"lump sums that reach {aim}."
        if short
        else f"No member is short of the lump sum that reaches {aim}."
    )
    return f"{asked if sharing.helped else 'No top-ups are paid.'} {outcome}"


def _decision(run: Run) -> Formula:
    sharing, assumptions = run.sharing, run.assumptions
    of = "worth" if assumptions.pays_over_time else "of"
    opening = f"The board is asked to approve top-ups {of} {assumptions.sign}"
    funds = f"{run.words.fund} are" if assumptions.freezes else "fund is"
    projected, aim = f"every member's {funds} projected to reach at least ", f"{_aim(run)}."
    if short := sharing.short_of_level:
        projected = f"for all but {counted(short)}, the {funds} projected to reach at least "
    so_that, needless = f", so that {projected}", f"No top-ups are paid. Without them, {projected}"
    text = (
        f'IF(members_helped=0,"{needless}","{opening}"&FIXED(total_top_up,2)&" in total for "'
        f'&FIXED(members_helped,0)&" of the "&FIXED(member_count,0)&" members{so_that}")'
        f'&FIXED(level*100,2)&"{aim}"'
    )
    value = (
        f"{opening}{fixed(sharing.total, 2)} in total for {sharing.helped:,} of the "
        f"{len(run.roster.ids):,} members{so_that}"
    )
    shown = f'IF({FAILURES}=0,{text},"No decision can be read from this copy of the report.")'
    return Formula(shown, f"{value if sharing.helped else needless}{fixed(sharing.level * 100, 2)}{aim}")


def _budget_sentence(run: Run) -> Formula:
    sharing, sign = run.sharing, run.assumptions.sign
    cost, _ = cost_and_count(sharing.comparison, "target", sharing.target)
    amount = fixed(float(Cell(cost).shown or 0), 2)
    shown = f"FIXED({cost.text},2)" if isinstance(cost, Formula) else f'"{amount}"'
    stale = "Warning: the level was found for the inputs as run. It may no longer be the highest affordable."
    enough = "The budget covers the target in full."
    highest = "This is the highest level that the budget pays for. The target of "
    text = (
        'IF(left_over<0,"Warning: the cost is over the budget by "&FIXED(-left_over,2)&".",'
        f'IF(inputs_changed>0,"{stale}",IF(level>=target,"{enough}",'
        f'"{highest}"&FIXED(target*100,2)&"% would cost {sign}"&{shown}&".")))'
    )
    shortfall = f"{highest}{fixed(sharing.target * 100, 2)}% would cost {sign}{amount}."
    return Formula(f'IF({FAILURES}=0,{text},"")', shortfall if sharing.budget_binds else enough)


def _figures(run: Run) -> list[tuple[Cell, Cell]]:
    sharing = run.sharing
    budget: Formula | str = "None set"
    left_over: Formula | str = "n/a"
    if sharing.budget is not None and sharing.left_over is not None:
        budget = Formula("budget", sharing.budget)
        left_over = Formula("ROUND(budget-total_top_up,2)", sharing.left_over)
    middles = "LARGE(all_top_up,INT((members_helped+1)/2)),LARGE(all_top_up,INT(members_helped/2)+1)"
    median = Formula(f"IF(members_helped=0,0,AVERAGE({middles}))", sharing.median)
    level: tuple[str, Formula | float, str, None] = ("Level", Formula("level", sharing.level), PERCENT, None)
    if isinstance(sharing, Banded):
        level = ("Lowest level, up to the target", sharing.stated_level, PERCENT, None)
    figures = (
        level,
        (
            "Cost of the top-ups",
            Formula(withheld("ROUND(SUM(all_top_up),2)"), sharing.total),
            MONEY,
            "total_top_up",
        ),
        ("Budget", budget, MONEY, None),
        ("Left over", left_over, MONEY, "left_over"),
        ("Members", Formula("ROWS(all_member_id)", len(run.roster.ids)), COUNT, "member_count"),
        (
            "Members helped",
            Formula(withheld('COUNTIF(all_top_up,">0")'), sharing.helped),
            COUNT,
            "members_helped",
        ),
        ("Largest top-up", Formula(withheld("MAX(all_top_up)"), sharing.largest), MONEY, "largest_top_up"),
        ("Median top-up of those helped", median, MONEY, "median_top_up"),
    )
    return [
        (Cell(label), Cell(value, STRONG.number(shown), name=name)) for label, value, shown, name in figures
    ]


def _assumptions(run: Run) -> list[tuple[Cell, Cell]]:
    rows, assumptions = [], run.assumptions
    term = "pension_term" if assumptions.life_tables else "payout_years"
    for name in (
        *_MAIN_ASSUMPTIONS,
        term,
        *(("tax_rules", "band_indexation") if assumptions.has_tax_tables else ()),
    ):
        quantity = DEFINITIONS[name]
        shown = "General" if name in (term, "tax_rules") else PERCENT
        value = Formula(name, getattr(run.assumptions, name))
        is_gross = name == "fund_return" and assumptions.fund_fee
        label = "Fund return, before its fee" if is_gross else quantity.label
        rows.append((Cell(label), Cell(value, BODY.number(shown))))
    for name in () if assumptions.has_tax_tables else TAX_RATES:
        # The assumed rate would mislead where members have rates of their own.
        own = np.count_nonzero(~np.isnan(getattr(run.roster.members, name)))
        rate = getattr(run.assumptions, name)
        text = (
            f'IF(COUNT(all_{name})=0,{name},IF(COUNT(all_{name})=member_count,"Member\'s own",'
            f'"Own, or "&FIXED({name}*100,1)&"%"))'
        )
        stored = "Member's own" if own == len(run.roster.ids) else f"Own, or {fixed(rate * 100, 1)}%"
        rows.append(
            (
                Cell(DEFINITIONS[name].label),
                Cell(Formula(text, stored if own else rate), BODY.number(PERCENT)),
            )
        )
    return rows


def _add_chart(sheet: Sheet, run: Run, chart: ShareChart) -> None:
    add_scatter(
        sheet,
        chart.finding,
        [chart.points],
        Axis("Years to retirement (each point is a member)", "0", low=0),
        Axis(f"Top-up as % of {run.words.holding}", "0%", low=0),
        _CHART_ROWS,
    )
    if count := np.count_nonzero(run.holding == 0):
        who = "1 member" if count == 1 else f"{count:,} members"
        sheet.paragraph(f"The chart leaves out {who} with no {run.words.holding}, as run.", styles.NOTE)
