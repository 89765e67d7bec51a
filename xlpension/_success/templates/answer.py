"""The template's Answer sheet."""

import numpy as np

from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.charts import Axis, Series, Source, add_scatter
from xlpension._sheets.factors import Factor, add_results
from xlpension._sheets.page import or_no_answer, start_page
from xlpension._sheets.styles import BODY, COUNT, PERCENT, ROUGH_PERCENT, fixed
from xlpension._sheets.template.faults import GUARD, STATUS
from xlpension._success.model import career
from xlpension._success.model.outcome import TailRisk, standard_error
from xlpension._success.model.study import CONFIDENCES
from xlpension._success.templates.inputs import BASIS, NOTICE
from xlpension._success.templates.paths import Simulated

_TARGET = career.target(BASIS)
# The chart runs from a contribution rate of 0% to 40%, in steps of 2.5 points.
_CURVE_RATES = np.arange(17) / 40
_CHART_ROWS = 15


def results(simulated: Simulated) -> dict[str, Factor]:
    """The headline results, each under the name of its cell."""
    outcome = simulated.outcome
    chance = outcome.success(np.array([BASIS.contribution_rate]), _TARGET).item()
    statistics = outcome.statistics(BASIS.contribution_rate)
    rate_needed = outcome.contribution_for(np.array([BASIS.required_chance]), _TARGET).item()
    least_rate = _least_covering("all_needed", "required_chance")
    figures = [
        Factor("pension_price", "Target", COUNT)
        .of(_TARGET, "target_fund")
        .means("The price of the promised pension"),
        Factor("chance", "Chance of success", ROUGH_PERCENT)
        .of(chance, _chance_at("contribution_rate"))
        .means("The share of paths that reach the target"),
        Factor("chance_error", "Its standard error", ROUGH_PERCENT)
        .of(float(standard_error(chance, outcome.per_rate.size)), "SQRT(chance*(1-chance)/ROWS(all_needed))")
        .means("From the number of paths"),
        Factor("rate_needed", "Contribution rate needed", PERCENT)
        .of(rate_needed, f'IF({least_rate}+MAX(all_rise)>1,"Over 100%",{least_rate})')
        .means("In the first year, for the chance wanted"),
        Factor("least_fund", "Minimum", COUNT)
        .of(statistics.minimum, "MIN(all_fund)")
        .means("Of the fund at retirement"),
        Factor("most_fund", "Maximum", COUNT).of(statistics.maximum, "MAX(all_fund)"),
        Factor("mean_fund", "Mean", COUNT).of(statistics.mean, "AVERAGE(all_fund)"),
        Factor("median_fund", "Median", COUNT).of(statistics.median, "MEDIAN(all_fund)"),
        Factor("fund_deviation", "Standard deviation", COUNT).of(
            statistics.standard_deviation, "STDEV(all_fund)"
        ),
        Factor("fund_variation", "Coefficient of variation", ROUGH_PERCENT).of(
            statistics.coefficient_of_variation, "IF(mean_fund>0,fund_deviation/mean_fund,0)"
        ),
    ]
    return {figure.name: figure for figure in figures}


def tail_risk(simulated: Simulated) -> TailRisk:
    """The VaR and the ETL at each of the CONFIDENCES."""
    return simulated.outcome.tail_risk(BASIS.contribution_rate, _TARGET, np.array(CONFIDENCES))


def write(book: Book, simulated: Simulated) -> None:
    sheet = book.add_page("Answer", [26, 20, 20, 24])
    about = "From 1,000 simulated careers. Amounts are in the money of the day, before tax."
    start_page(sheet, "Will the fund match the pension?", about, STATUS)
    headlines = results(simulated)
    sheet.paragraph(_verdict(float(headlines["chance"].value)), styles.DECISION, lines=3)
    sheet.paragraph(NOTICE, styles.NOTICE)
    sheet.skip()
    add_results(sheet, headlines.values(), GUARD)
    _add_shortfall(sheet, tail_risk(simulated))
    _add_curve(sheet, simulated)


def _add_shortfall(sheet: Sheet, risk: TailRisk) -> None:
    """Add a row for each confidence, which stands in column A, with its VaR in B and its ETL in C."""
    sheet.section("The shortfall, where a surplus is negative")
    first_row = sheet.figure_headings("Confidence", "VaR", "ETL") + 1
    for confidence, value_at_risk, tail_loss in zip(CONFIDENCES, *risk, strict=True):
        row = sheet.next_row
        in_tail = f"--(all_shortfall>=B{row})"
        figures = (
            _guarded(_least_covering("all_shortfall", f"A{row}"), value_at_risk),
            _guarded(f"SUMPRODUCT({in_tail},all_shortfall)/SUMPRODUCT({in_tail})", tail_loss),
        )
        sheet.figures(Cell(confidence, BODY.number("0%")), figures, COUNT)
    last_row = sheet.next_row - 1
    sheet.name("all_var", sheet.reference(2, first_row, last_row))
    sheet.name("all_etl", sheet.reference(3, first_row, last_row))


def _add_curve(sheet: Sheet, simulated: Simulated) -> None:
    """Add a row for each rate, which stands in column A with its chance in B, and then their chart."""
    sheet.section("The chance at other contribution rates")
    first_row = sheet.figure_headings("Rate in the first year", "Chance") + 1
    rates = _CURVE_RATES.tolist()
    chances = simulated.outcome.success(_CURVE_RATES, _TARGET).tolist()
    for rate, chance in zip(rates, chances, strict=True):
        formula = _guarded(_chance_at(f"A{sheet.next_row}"), chance)
        sheet.figures(Cell(rate, BODY.number(ROUGH_PERCENT)), [formula], ROUGH_PERCENT)
    last_row = sheet.next_row - 1
    x = Source(sheet.reference(1, first_row, last_row), rates)
    y = Source(sheet.reference(2, first_row, last_row), chances)
    x_axis = Axis("Contribution rate in the first year", "0%", 0, _CURVE_RATES[-1])
    y_axis = Axis("Chance of success", "0%", 0, 1)
    sheet.skip()
    title = "The chance rises with the contribution"
    add_scatter(sheet, title, [Series("Chance", x, y, "line")], x_axis, y_axis, _CHART_ROWS)


def _guarded(text: str, value: float) -> Formula:
    """The formula, which gives #N/A while any input is at fault."""
    return Formula(GUARD.format(text), float(value))


def _chance_at(rate: str) -> str:
    """The formula for the share of paths that need no more than the rate in this cell."""
    return f"SUMPRODUCT(--(all_needed<={rate}))/ROWS(all_needed)"


def _least_covering(values: str, share: str) -> str:
    """The formula for the least of the `values` that at least this share of them do not exceed."""
    # Taking off `near` keeps floating-point error from rounding a whole rank up to the next.
    return f"SMALL({values},ROUNDUP({share}*ROWS({values})-near,0))"


def _verdict(chance: float) -> Formula:
    """The sheet's opening sentence, which follows the inputs."""
    text = (
        '"The "&strategy&" strategy has a chance of "&FIXED(chance*100,1)&"% of buying the pension, '
        'which costs "&FIXED(pension_price,0)&"."'
    )
    words = (
        f"The {BASIS.strategy} strategy has a chance of {fixed(chance * 100, 1)}% of buying the pension, "
        f"which costs {fixed(_TARGET, 0)}."
    )
    return or_no_answer(text, words)
