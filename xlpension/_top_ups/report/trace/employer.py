"""A trace of what the employer pays a member, and of the old scheme's cost over every way out of service."""

import numpy as np

from xlpension._sheets.expressions import Expression, least, most, total
from xlpension._sheets.styles import FACTOR, FINE_PERCENT, MONEY, PROJECTED, YEARS
from xlpension._top_ups.model.bands import Banded
from xlpension._top_ups.model.extra import YearsOfPay, at_interest, extra_career
from xlpension._top_ups.model.liability import MEASURES, exits_of, whole_career
from xlpension._top_ups.model.sharing import Sharing
from xlpension._top_ups.report.trace.page import Page, Row

_ABOUT_EXITS = (
    "Each row is a way to leave, with what its benefit is worth at the transfer if it happens. The first "
    "two values are for past service and for a year more, on pay at leaving. The next two are the same on "
    "pay so far."
)
_VALUES = ("Projected", "Projected, a year on", "Traditional", "Traditional, a year on", "All service")


def add_top_up(page: Page, sharing: Sharing, member: int, needed: Expression) -> None:
    assumptions = page.comparison.assumptions
    amount = (
        page.line("The lump sum that reaches the level", needed, MONEY)
        if assumptions.has_way_to_pay
        else needed
    )
    worth = _add_pay(page) if assumptions.pays_over_time else None
    if worth and isinstance(sharing, Banded):
        amount = (
            page.line("The band's rate", sharing.schedule.rates[sharing.band_of[member]], FINE_PERCENT)
            * worth
        )
    if assumptions.minimum_top_up:
        amount = most(amount, Expression("minimum_top_up", assumptions.minimum_top_up))
    if assumptions.maximum_top_up is not None:
        amount = least(amount, Expression("maximum_top_up", assumptions.maximum_top_up))
    label = "Top-up" + ", within the floor and cap" * assumptions.has_limits
    top_up = page.line(
        label, Expression(f"ROUND({amount.text},2)", round(amount.value, 2)), MONEY, is_total=True
    )
    page.check(top_up, "The same on the Schedule sheet", sharing.top_up[member], MONEY)
    if worth:
        rate = page.line("Extra rate, on the Schedule sheet", sharing.split.extra_rate[member], FINE_PERCENT)
        rest = page.line("The rest of the top-up, as a lump sum", most(top_up - rate * worth), MONEY)
        page.check(rest, "The same on the Schedule sheet", sharing.split.lump_sum[member], MONEY)


def _add_pay(page: Page) -> Expression:
    """What 100% of pay is worth at the transfer, for as long as extra contributions are paid."""
    career, worths = extra_career(page.comparison.pension.career), []
    years = [YearsOfPay(each, False).by_year(np.ones(1)) for each in (at_interest(career, 0.0), career)]
    if years[0]:
        page.sheet.headings(
            "Extra contributions", "Year", "", "", "Pay", "Worth of each 1", *[""] * 4, "Worth"
        )
    for year, (pay, worth) in enumerate(zip(*years, strict=True), 1):
        row = Row(page.sheet, "Paid monthly")
        row.put(year, "0")
        row.skip(2)
        value = row.put(pay, PROJECTED) * row.put(worth / pay, FACTOR)
        row.skip(4)
        worths.append(row.put(value, PROJECTED))
        row.end()
    return page.line("100% of that pay, as one sum at the transfer", total(worths))


def add_exits(page: Page) -> None:
    career = whole_career(page.comparison.members, page.comparison.assumptions)
    page.section("The old scheme's cost to the employer", _ABOUT_EXITS)
    page.sheet.headings("Exit, and what it is paid", "", "Age", "Chance", *_VALUES)
    chances, values = [], []
    for each in exits_of(career):
        label = f"{', '.join(each.causes)}: {each.paid}" if each.causes else "all the rest"
        row = Row(page.sheet, label.capitalize(), 2)
        row.put(career.age + each.time, YEARS)
        chances.append(row.put(each.chance, FACTOR))
        values.append([row.put(each.values[name], PROJECTED) for name in MEASURES])
        row.end()
    projected, later, traditional, traditional_later, whole = (
        Expression(
            f"SUMPRODUCT({chances[0].text}:{chances[-1].text},{column[0].text}:{column[-1].text})",
            sum(chance.value * value.value for chance, value in zip(chances, column, strict=True)),
        )
        for column in zip(*values, strict=True)
    )
    for method, now, then in (
        ("projected", projected, later),
        ("traditional", traditional, traditional_later),
    ):
        liability = page.line(f"Liability, by {method} unit", now, is_total=True)
        page.line(f"Next year's cost, by {method} unit", then - liability)
    page.line("Future service", whole - projected)
