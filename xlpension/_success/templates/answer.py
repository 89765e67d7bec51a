"""The page with the answer."""

from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula
from xlpension._sheets.charts import Axis, Series, Source, add_scatter
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import BODY, COUNT, PERCENT, ROUGH_PERCENT, STRONG, fixed
from xlpension._sheets.template.faults import GUARD, STATUS
from xlpension._success.model import career
from xlpension._success.model.outcome import standard_error
from xlpension._success.model.study import CONFIDENCES
from xlpension._success.templates.inputs import BASIS, NOTICE
from xlpension._success.templates.paths import Simulated

_TARGET = career.target(BASIS)
_CURVE = np.arange(17) / 40


@dataclass(frozen=True)
class Result:
    label: str
    text: str
    value: float
    shown: str
    meaning: str


def results(simulated: Simulated) -> dict[str, Result]:
    """By the name of each one's cell."""
    outcome, rate = simulated.outcome, BASIS.contribution_rate
    (chance,), spread = outcome.success(np.array([rate]), _TARGET).tolist(), outcome.statistics(rate)
    (needed,) = outcome.contribution_for(np.array([BASIS.required_chance]), _TARGET).tolist()
    least = _least_covering("all_needed", "required_chance")
    # fmt: off
    return {
        "pension_price": Result("Target", "target_fund", _TARGET, COUNT, "The price of the promised pension"),
        "chance": Result("Chance of success", _chance_at("contribution_rate"), chance, ROUGH_PERCENT,
                         "The share of paths that reach the target"),
        "chance_error": Result("Its standard error", "SQRT(chance*(1-chance)/ROWS(all_needed))",
                               float(standard_error(chance, BASIS.paths)), ROUGH_PERCENT,
                               "From the number of paths"),
        "rate_needed": Result("Contribution rate needed", f'IF({least}+MAX(all_rise)>1,"Over 100%",{least})',
                              needed,
                              PERCENT, "In the first year, for the chance wanted"),
        "least_fund": Result("Minimum", "MIN(all_fund)", spread.minimum, COUNT, "Of the fund at retirement"),
        "most_fund": Result("Maximum", "MAX(all_fund)", spread.maximum, COUNT, ""),
        "mean_fund": Result("Mean", "AVERAGE(all_fund)", spread.mean, COUNT, ""),
        "median_fund": Result("Median", "MEDIAN(all_fund)", spread.median, COUNT, ""),
        "fund_deviation": Result("Standard deviation", "STDEV(all_fund)", spread.standard_deviation, COUNT,
                                 ""),
        "fund_variation": Result("Coefficient of variation", "IF(mean_fund>0,fund_deviation/mean_fund,0)",
                                 spread.coefficient_of_variation, ROUGH_PERCENT, ""),
    }
    # fmt: on


def tail_risks(simulated: Simulated) -> tuple[Floats, Floats]:
    """VaR and ETL, at each of the confidences."""
    return simulated.outcome.tail_risk(BASIS.contribution_rate, _TARGET, np.array(CONFIDENCES))


def write(book: Book, simulated: Simulated) -> None:
    sheet = book.add_sheet("Answer", [26, 20, 20, 24])
    sheet.fit_one_page()
    about = "From 1,000 simulated careers. Amounts are in the money of the day, before tax."
    start_page(sheet, "Will the fund match the pension?", about, STATUS)
    shown = results(simulated)
    sheet.paragraph(_verdict(shown), styles.DECISION, lines=3)
    sheet.paragraph(NOTICE, styles.NOTICE)
    sheet.skip()
    for name, each in shown.items():
        figure = Cell(_checked(each.text, each.value), STRONG.number(each.shown), name=name)
        sheet.add(Cell(each.label), figure, Cell(each.meaning, span=2))
    sheet.section("The shortfall, where a surplus is negative")
    first = sheet.add(*(Cell(each, styles.HEADING.right()) for each in ("Confidence", "VaR", "ETL"))) + 1
    risks = tail_risks(simulated)
    for row, (confidence, at_risk, tail_loss) in enumerate(zip(CONFIDENCES, *risks, strict=True), first):
        tail = f"--(all_shortfall>=B{row})"
        figures = (
            _checked(_least_covering("all_shortfall", f"A{row}"), at_risk),
            _checked(f"SUMPRODUCT({tail},all_shortfall)/SUMPRODUCT({tail})", tail_loss),
        )
        sheet.figures(Cell(confidence, BODY.number("0%")), figures, COUNT)
    sheet.name("all_var", sheet.reference(2, first, sheet.next_row - 1))
    sheet.name("all_etl", sheet.reference(3, first, sheet.next_row - 1))
    sheet.section("The chance at other contribution rates")
    first = (
        sheet.add(*(Cell(each, styles.HEADING.right()) for each in ("Rate in the first year", "Chance"))) + 1
    )
    chances = simulated.outcome.success(_CURVE, _TARGET).tolist()
    for row, (rate, chance) in enumerate(zip(_CURVE.tolist(), chances, strict=True), first):
        sheet.figures(
            Cell(rate, BODY.number(ROUGH_PERCENT)), [_checked(_chance_at(f"A{row}"), chance)], ROUGH_PERCENT
        )
    x, y = (
        Source(sheet.reference(column, first, sheet.next_row - 1), values)
        for column, values in ((1, _CURVE.tolist()), (2, chances))
    )
    axes = (
        Axis("Contribution rate in the first year", "0%", 0, _CURVE[-1]),
        Axis("Chance of success", "0%", 0, 1),
    )
    sheet.skip()
    add_scatter(sheet, "The chance rises with the contribution", [Series("Chance", x, y, "line")], *axes, 15)


def _checked(text: str, value: float) -> Formula:
    return Formula(GUARD.format(text), float(value))


def _chance_at(rate: str) -> str:
    return f"SUMPRODUCT(--(all_needed<={rate}))/ROWS(all_needed)"


def _least_covering(values: str, share: str) -> str:
    return f"SMALL({values},ROUNDUP({share}*ROWS({values})-near,0))"


def _verdict(shown: dict[str, Result]) -> Formula:
    text = (
        '"The "&strategy&" strategy has a chance of "&FIXED(chance*100,1)&"% of buying the pension, '
        'which costs "&FIXED(pension_price,0)&"."'
    )
    value = (
        f"The {BASIS.strategy} strategy has a chance of {fixed(shown['chance'].value * 100, 1)}% of buying "
        f"the pension, which costs {fixed(_TARGET, 0)}."
    )
    return Formula(f'IFERROR({text},"No answer. Mend what the warning above names.")', value)
