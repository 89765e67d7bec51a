"""The Decision sheet, which has the member's figures, the answer and a chart, and the status line."""

from xlpension._base.countries import PAPER
from xlpension._base.examples import PAPERS_CURRENCY
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.charts import Axis, add_scatter
from xlpension._sheets.factors import Factor, add_results
from xlpension._sheets.page import count_failures, or_no_answer, start_page
from xlpension._sheets.self_check import unless_failed, withheld
from xlpension._sheets.styles import COUNT, MONEY, PERCENT, PROJECTED, fixed
from xlpension._sheets.template.faults import first_that_applies
from xlpension._sheets.template.function_cells import AGREEMENT
from xlpension._sheets.template.input_cells import add_inputs
from xlpension._top_ups.templates.basis import NOTICE, bad_assumptions
from xlpension._top_ups.templates.decision import member, years
from xlpension._top_ups.templates.decision.working import Steps
from xlpension._top_ups.templates.options import ANY_FOUND
from xlpension._top_ups.working.paying_steps import to_the_cent

_CHART_ROWS = 17
_BAD_INPUT = "Warning: an input needs mending. See the Check column of the Decision and Assumptions sheets."
_NO_PENSION = "Warning: there is no pension to compare with. Set gratuity_rate or accrual_rate."
_YEARS_DIFFER = "Warning: the Years and Steps sheets differ. Has a formula been changed?"
_FIRST_WARNING = first_that_applies(
    [
        (ANY_FOUND, '"Warning: "&option_warning'),
        ('sheet_warning<>""', '"Warning: "&sheet_warning'),
        ("bad_inputs>0", f'"{_BAD_INPUT}"'),
        ("gratuity_rate+accrual_rate=0", f'"{_NO_PENSION}"'),
        ('IFERROR(years_check="OK",FALSE)', AGREEMENT.text),
    ],
    f'"{_YEARS_DIFFER}"',
)
STATUS = unless_failed(Formula(_FIRST_WARNING, AGREEMENT.value))


def write(book: Book, steps: Steps) -> None:
    sheet = book.add_page("Decision", [24, 18, 9, 42, 24])
    introduction = (
        "The figures that this workbook comes with are made up, and the amounts are "
        f"{PAPER.year} {PAPERS_CURRENCY}. The answer "
        "weighs money alone, and holds only if the assumptions do."
    )
    start_page(sheet, "Stay or transfer?", introduction, STATUS)
    break_even = round(steps["exact"].value, 2)
    verdict_row = sheet.paragraph(_verdict(steps, break_even), styles.DECISION, lines=4)
    sheet.name("verdict", sheet.reference(1, verdict_row))
    sheet.paragraph(NOTICE, styles.NOTICE, lines=2)
    _add_member(sheet)
    sheet.section("The result")
    add_results(sheet, _results(steps, break_even), withheld("{}"))
    sheet.skip()
    sheet.paragraph(_finding(steps), styles.FINDING)
    title = "The fund with the offer, against the fund needed"
    years_axis = Axis("Years from the transfer", "General", low=0)
    fund_axis = Axis("Fund before tax", COUNT)
    add_scatter(sheet, title, years.chart_lines(steps), years_axis, fund_axis, _CHART_ROWS)


def _add_member(sheet: Sheet) -> None:
    """The cells that the user types in, and the count of every input in the workbook that needs mending."""
    sheet.section("The member")
    add_inputs(sheet, member.INPUTS, "member_checks", labelled=True)
    bad_inputs = Formula(f"{count_failures('member_checks')}+{bad_assumptions()}+options_found", 0)
    sheet.add(
        Cell("Inputs to mend", styles.TOTAL),
        Cell(bad_inputs, styles.TOTAL.number(COUNT), name="bad_inputs"),
        Cell("Here, and on the Assumptions and Options sheets", styles.TOTAL, span=3),
    )


def _results(steps: Steps, break_even: float) -> list[Factor]:
    def from_step(key: str, label: str, shown: str) -> Factor:
        return Factor("", label, shown).of(steps[key].value, steps[key].name)

    return [
        from_step("db_value", "Stay", PROJECTED).means("Gratuity and pension after tax, at retirement"),
        from_step("reached", "Transfer", PROJECTED).means("The fund with the offer after tax, at retirement"),
        from_step("level_after", "Level with the offer", PERCENT).means("Transfer, as a share of Stay"),
        Factor("top_up_needed", "Top-up needed", MONEY)
        .of(break_even, to_the_cent("break_even_top_up"))
        .means("At the transfer, to break even"),
        Factor("short_by", "Offer is short by", MONEY)
        .of(max(break_even - member.OFFER, 0), "MAX(top_up_needed-offered_top_up,0)")
        .means("At the transfer"),
        from_step("return_needed", "Return needed", PERCENT).means("Each year, for the offer to break even"),
    ]


def _verdict(steps: Steps, break_even: float) -> Formula:
    """The answer in words, which is to stay if the offer is short of the top-up that breaks even."""
    reaches = "With the top-up offered, the fund is projected to reach "
    breaks_even = "% of the pension given up, after tax. The top-up that breaks even is "
    formula = (
        f'IF(short_by>0,"Stay. ","Transfer. ")&"{reaches}"&FIXED(level_after*100,2)&"{breaks_even}"'
        '&FIXED(top_up_needed,2)&"."'
    )
    choice = "Stay. " if break_even > member.OFFER else "Transfer. "
    level = fixed(steps["level_after"].value * 100, 2)
    return or_no_answer(formula, f"{choice}{reaches}{level}{breaks_even}{fixed(break_even, 2)}.")


def _finding(steps: Steps) -> Formula:
    """The sentence over the chart, which gives the gap between the ends of its two lines."""
    gap = steps["topped_up"].value - steps["needed"].value
    side = "below" if gap < 0 else "above"
    return Formula(
        'IFERROR("At retirement the fund is "&FIXED(ABS(fund_with_offer-fund_needed),0)'
        '&IF(fund_with_offer<fund_needed," below"," above")&" what is needed","No answer")',
        f"At retirement the fund is {fixed(abs(gap), 0)} {side} what is needed",
    )
