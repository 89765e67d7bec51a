"""A trace of the benefit earned, year by year and period by period, and of its commutation."""

import math
from collections import defaultdict
from dataclasses import dataclass

from xlpension._base.quantity import short_percent
from xlpension._sheets.expressions import ONE, Expression, added, least, most, total
from xlpension._sheets.styles import FACTOR, FINE_PERCENT, MONEY, PERCENT, PROJECTED, YEARS
from xlpension._top_ups.model.benefit import Earned, by_period, qualifies
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.scheme_tables import FINAL
from xlpension._top_ups.report.trace.page import Page, Row, one

_HEADINGS = (
    "Year",
    "Age",
    "Service",
    "Pay",
    "Pay that counts",
    "Revalued by",
    "Kept, if early",
    "Earned, before the rate",
    "Gratuity earned",
    "Pension earned",
)
_ABOUT = (
    "Year 1 starts at the transfer, and the age is at the year's end. On final salary, the pay that counts "
    "is that at leaving, after any averaging, cap and offset. On career average, it is each year's own."
)


@dataclass(frozen=True)
class Paid:
    """The cells of a lump sum, and of the first year's pension at each increase, cut and uncut."""

    lump_sum: Expression
    pensions: dict[float, Expression]
    uncut: dict[float, Expression]


def add_earning(page: Page, heading: str, career: Career) -> Paid:
    page.section(heading, _ABOUT)
    assumptions, gratuities = career.assumptions, []
    parts: dict[float, list[Expression]] = defaultdict(list)
    for number, earned in enumerate(by_period(career), 1):
        if one(earned.ends) > one(earned.starts) or one(earned.accrued) > 0:
            gratuity, pension = _add_period(page, f"Period {number}", career, earned)
            gratuities.append(gratuity)
            parts[earned.period.pension_increase or 0.0].append(pension)
    if assumptions.flat_pension and one(qualifies(career)):
        parts[assumptions.pension_increase].append(
            page.line("Flat addition to the pension", assumptions.flat_pension, MONEY)
        )
    gratuity = page.line("Gratuity", added(gratuities), is_total=True)
    pensions = {
        increase: page.line(
            f"Pension that changes by {short_percent(increase)} a year", added(each), is_total=True
        )
        for increase, each in parts.items()
    }
    return Paid(gratuity, pensions, pensions)


def _add_period(page: Page, name: str, career: Career, earned: Earned) -> tuple[Expression, Expression]:
    period, assumptions, is_qualified = earned.period, career.assumptions, one(qualifies(career))
    of = f"{name}, {period.span}, on {period.salary} salary" if assumptions.benefits else "All service"
    short = "" if is_qualified else f", with under {assumptions.qualifying_years:g} years' service"
    gratuity_rate, accrual_rate = (
        page.line(f"{of}: {label}{short}", (rate or 0) if is_qualified else instead, FINE_PERCENT)
        for label, rate, instead in (
            ("gratuity rate", period.gratuity_rate, assumptions.short_service_rate),
            ("accrual rate", period.accrual_rate, 0),
        )
    )
    page.sheet.headings("Service", *_HEADINGS)
    has_accrued, gratuities, pensions = not math.isnan(one(earned.accrued)), [], []
    starts, ends = one(earned.starts), one(earned.ends)
    first, last = math.floor(starts) + 1, math.ceil(ends)
    # On final salary, the pay of past years has no part.
    for year in range(max(first, 0), max(last, 0) + 1) if period.salary == FINAL else range(first, last + 1):
        is_all_past = period.salary == FINAL and year == 0
        service = min(ends, year) - (starts if is_all_past else max(starts, year - 1))
        if service > 0:
            row = Row(
                page.sheet, "All before the transfer" if is_all_past else "Past" if year < 1 else "Future"
            )
            base = _add_year(row, career, earned, year, service)
            gratuities.append(row.put(gratuity_rate * base, PROJECTED))
            pensions.append(row.put(0.0 if has_accrued and year < 1 else accrual_rate * base, PROJECTED))
            row.end()
    if has_accrued and is_qualified:
        row, growth = Row(page.sheet, "Accrued pension, in place of past years'", 5), career.revaluation(0)
        base = (
            row.put(earned.accrued / growth, MONEY) * row.put(growth, FACTOR) * row.put(earned.kept, PERCENT)
        )
        row.skip(2)
        pensions.append(row.put(base, PROJECTED))
        row.end()
    row = Row(page.sheet, f"{name if assumptions.benefits else 'All service'}: earned", 9)
    sums = row.put(total(gratuities), PROJECTED), row.put(total(pensions), PROJECTED)
    row.end()
    return sums


def _add_year(row: Row, career: Career, earned: Earned, year: int, service: float) -> Expression:
    """What the period's rates multiply."""
    is_final, time = earned.period.salary == FINAL, min(year, one(career.leaves))
    row.put(year, "0")
    row.put(career.age + time, YEARS)
    years = row.put(service, "0.0000")
    row.put(career.pay(time), PROJECTED)
    counts = (
        career.mean_pay(career.assumptions.averaging_years, True) if is_final else career.benefit_pay(time)
    )
    base = (
        years
        * row.put(counts, PROJECTED)
        * row.put(career.revaluation(career.leaves if is_final else time), FACTOR)
    )
    base *= row.put(earned.kept, PERCENT)
    return row.put(base, PROJECTED)


def add_commutation(page: Page, earned: Paid, cash_limit: Expression | None) -> Paid:
    assumptions, whole = page.comparison.assumptions, added(list(earned.pensions.values()))
    if not (assumptions.share_commuted and whole.value):
        return earned
    factor = page.line("Commutation factor", assumptions.commutation_factor or 0, YEARS)
    cash = (
        page.line("Share of the pension to commute", assumptions.share_commuted, FINE_PERCENT)
        * factor
        * whole
    )
    if cash_limit:
        cash = least(cash, most(cash_limit - earned.lump_sum))
    cash = page.line("Cash for it" + ", up to what the limit leaves" * bool(cash_limit), cash)
    pensions = {
        increase: page.line(
            f"The member's pension that is left, changing by {short_percent(increase)} a year",
            each * (ONE - cash / factor / whole),
            is_total=True,
        )
        for increase, each in earned.pensions.items()
    }
    return Paid(page.line("Lump sum", earned.lump_sum + cash, is_total=True), pensions, earned.pensions)
