"""A trace of the benefit earned, year by year and period by period, and of its commutation."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from xlpension._base.quantity import short_percent
from xlpension._sheets.expressions import ONE, Expression, added, least, most, total
from xlpension._sheets.styles import FACTOR, FINE_PERCENT, MONEY, PERCENT, PROJECTED, YEARS
from xlpension._top_ups.model.benefit import Earned, by_period, qualifies
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.scheme_tables import FINAL, Period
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
    """The cells of a benefit: its lump sum, and its first year's pension for each rate of increase.

    `pensions` are the member's, after any commutation. `uncut` are before it, and a spouse's rests on them.
    """

    lump_sum: Expression
    pensions: dict[float, Expression]
    uncut: dict[float, Expression]


def add_earning(page: Page, heading: str, career: Career) -> Paid:
    """Add a table for each period in which this career earns anything, and give the benefit earned."""
    page.section(heading, _ABOUT)
    assumptions = career.assumptions
    gratuities = []
    parts_by_increase: dict[float, list[Expression]] = defaultdict(list)
    for number, earned in enumerate(by_period(career), 1):
        if one(earned.ends) > one(earned.starts) or one(earned.accrued) > 0:
            gratuity, pension = _add_period(page, f"Period {number}", career, earned)
            gratuities.append(gratuity)
            parts_by_increase[earned.period.pension_increase or 0.0].append(pension)
    if assumptions.flat_pension and one(qualifies(career)):
        flat_addition = page.line("Flat addition to the pension", assumptions.flat_pension, MONEY)
        parts_by_increase[assumptions.pension_increase].append(flat_addition)
    gratuity = page.line("Gratuity", added(gratuities), is_total=True)
    pensions = {}
    for increase, parts in parts_by_increase.items():
        label = f"Pension that changes by {short_percent(increase)} a year"
        pensions[increase] = page.line(label, added(parts), is_total=True)
    return Paid(gratuity, pensions, pensions)


def _add_period(page: Page, name: str, career: Career, earned: Earned) -> tuple[Expression, Expression]:
    """Add one period's table, and give the gratuity and the pension that it earns."""
    gratuity_rate, accrual_rate = _add_rates(page, name, career, earned.period)
    page.sheet.headings("Service", *_HEADINGS)
    has_accrued = not math.isnan(one(earned.accrued))
    gratuities = []
    pensions = []
    for label, year, service in _years_of_service(earned):
        row = Row(page.sheet, label)
        base = _add_year(row, career, earned, year, service)
        gratuities.append(row.put(gratuity_rate * base, PROJECTED))
        # An accrued pension takes the place of the past years' pension.
        pensions.append(row.put(0.0 if has_accrued and year < 1 else accrual_rate * base, PROJECTED))
        row.end()
    if has_accrued and one(qualifies(career)):
        pensions.append(_add_accrued_pension(page, career, earned))
    row = Row(page.sheet, f"{name if career.assumptions.benefits else 'All service'}: earned", span=9)
    gratuity = row.put(total(gratuities), PROJECTED)
    pension = row.put(total(pensions), PROJECTED)
    row.end()
    return gratuity, pension


def _add_rates(page: Page, name: str, career: Career, period: Period) -> tuple[Expression, Expression]:
    """Add the period's gratuity rate and accrual rate, or those for short service, and give both."""
    assumptions = career.assumptions
    service = f"{name}, {period.span}, on {period.salary} salary" if assumptions.benefits else "All service"
    if one(qualifies(career)):
        why = ""
        gratuity_rate = period.gratuity_rate or 0
        accrual_rate = period.accrual_rate or 0
    else:
        why = f", with under {assumptions.qualifying_years:g} years' service"
        gratuity_rate = assumptions.short_service_rate
        accrual_rate = 0
    return (
        page.line(f"{service}: gratuity rate{why}", gratuity_rate, FINE_PERCENT),
        page.line(f"{service}: accrual rate{why}", accrual_rate, FINE_PERCENT),
    )


def _years_of_service(earned: Earned) -> Iterator[tuple[str, int, float]]:
    """The label, the year and the service of each row of a period. Year 1 starts at the transfer."""
    starts = one(earned.starts)
    ends = one(earned.ends)
    first = math.floor(starts) + 1
    last = math.ceil(ends)
    is_final = earned.period.salary == FINAL
    if is_final:
        # On final salary the pay of past years has no part, so year 0 stands for them all.
        first = max(first, 0)
        last = max(last, 0)
    for year in range(first, last + 1):
        if is_final and year == 0:
            label = "All before the transfer"
            service = min(ends, year) - starts
        else:
            label = "Past" if year < 1 else "Future"
            service = min(ends, year) - max(starts, year - 1)
        if service > 0:
            yield label, year, service


def _add_year(row: Row, career: Career, earned: Earned, year: int, service: float) -> Expression:
    """Fill a year's row as far as what the period's rates multiply, and give that.

    It is service × the pay that counts × its revaluation × the share that is kept on retiring early.
    """
    time = min(year, one(career.leaves))
    if earned.period.salary == FINAL:
        pay_that_counts = career.mean_pay(career.assumptions.averaging_years, True)
        revaluation = career.revaluation(career.leaves)
    else:
        pay_that_counts = career.benefit_pay(time)
        revaluation = career.revaluation(time)
    row.put(year, "0")
    row.put(career.age + time, YEARS)
    base = row.put(service, "0.0000")
    row.put(career.pay(time), PROJECTED)
    base *= row.put(pay_that_counts, PROJECTED)
    base *= row.put(revaluation, FACTOR)
    base *= row.put(earned.kept, PERCENT)
    return row.put(base, PROJECTED)


def _add_accrued_pension(page: Page, career: Career, earned: Earned) -> Expression:
    """Add the pension that the member file gives, revalued from the transfer, and give it at retirement."""
    revaluation = career.revaluation(0)
    row = Row(page.sheet, "Accrued pension, in place of past years'", span=5)
    pension = row.put(earned.accrued / revaluation, MONEY)
    pension *= row.put(revaluation, FACTOR)
    pension *= row.put(earned.kept, PERCENT)
    row.skip(2)
    pension = row.put(pension, PROJECTED)
    row.end()
    return pension


def add_commutation(page: Page, earned: Paid, cash_limit: Expression | None) -> Paid:
    """Add any swap of pension for cash, and give the benefit after it."""
    assumptions = page.assumptions
    whole_pension = added(list(earned.pensions.values()))
    if not (assumptions.share_commuted and whole_pension.value):
        return earned
    factor = page.line("Commutation factor", assumptions.commutation_factor or 0, YEARS)
    share = page.line("Share of the pension to commute", assumptions.share_commuted, FINE_PERCENT)
    cash = share * factor * whole_pension
    if cash_limit:
        within_limit = least(cash, most(cash_limit - earned.lump_sum))
        cash = page.line("Cash for it, up to what the limit leaves", within_limit)
    else:
        cash = page.line("Cash for it", cash)
    pensions = {}
    for increase, pension in earned.pensions.items():
        label = f"The member's pension that is left, changing by {short_percent(increase)} a year"
        pensions[increase] = page.line(label, pension * (ONE - cash / factor / whole_pension), is_total=True)
    return Paid(page.line("Lump sum", earned.lump_sum + cash, is_total=True), pensions, earned.pensions)
