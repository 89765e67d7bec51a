"""The pension given up, step by step, in the fixed-term formulas.

Salary is projected to retirement, where the scheme's rates and the member's service turn it into a gratuity
and a first year's pension. Some of the pension may be commuted for cash. The rest is taxed and valued as one
sum, expression (1), and the lump sum is added to give expression (2).

Where an option takes a step beyond these formulas, its column holds Python's figure and is marked as such.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._sheets.styles import FACTOR, PERCENT, PROJECTED, YEARS
from xlpension._sheets.tables import Column, as_run, numeric, strong
from xlpension._top_ups.model.actuarial_interest import ActuarialInterest
from xlpension._top_ups.model.benefit import (
    by_period,
    early_factor,
    earned_in_one_formula,
    has_one_formula,
    qualifies,
)
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.comparison import Comparison
from xlpension._top_ups.model.members import Members, anyone_has, own_or
from xlpension._top_ups.model.pension import Pension
from xlpension._top_ups.model.words import words_for
from xlpension._top_ups.working import cell_in
from xlpension._top_ups.working.factors import has_annuity_formula

TAX_INDEX_NOTE = "1 at the transfer"


def from_python(key: str, heading: str, how: str, shown: str, name: str | None = None) -> Column:
    """A column for a figure that no formula gives, so that it keeps Python's value and never recalculates."""
    return as_run(numeric(key, heading, f"from Python: {how}", shown, name))


def own_or_assumed(field: str, assumed: str) -> str:
    """The formula for the member's own figure for `field`, or for `assumed` where that is blank."""
    own_figure = cell_in(f"own_{field}")
    return f'IF({own_figure}="",{assumed},{own_figure})'


def has_own_ages(members: Members) -> bool:
    """Whether any member has a retirement age of their own."""
    return anyone_has(members.retirement_age)


def retirement_age(members: Members) -> str:
    """Where formulas find the retirement age: on the member's own row, or in the shared assumption."""
    return "{retires_at}" if has_own_ages(members) else "retirement_age"


def retirement_age_step(comparison: Comparison) -> Column:
    return numeric("retires_at", "Retirement age used", "own, or as assumed", YEARS).of(
        own_or(comparison.members.retirement_age, comparison.assumptions.retirement_age),
        own_or_assumed("retirement_age", "retirement_age"),
    )


def age_at_retirement(members: Members) -> str:
    """The formula for the age at which the pension starts.

    A member who is past the retirement age retires at once, at their age in completed months.
    """
    usual_age = retirement_age(members)
    if anyone_has(members.age_at_retirement):
        return f"IF({{age}}>{usual_age},INT(ROUND({{age}}*12,9))/12,{usual_age})"
    return usual_age


def annuity_factor(comparison: Comparison) -> str:
    """Where formulas find the annuity factor: in the shared cell, or on the member's own row."""
    return "annuity_factor" if has_annuity_formula(comparison.assumptions) else "{factor}"


def tax_by_bands(table: str, amount: str, index: str) -> str:
    """The formula for the tax on `amount`, by the table named `table` with its thresholds times `index`.

    Each band adds its rise in the rate, on all of the amount that is above its threshold. The released names
    of the thresholds and the rises end in _floors and _steps.
    """
    excess = f"({amount}-{table}_floors*{index})"
    return f"SUMPRODUCT(({excess}>0)*{excess}*{table}_steps)"


def lump_sum_tax(amount: str) -> str:
    """The formula for the tax on a lump sum: at the member's own rate, or by the table if they have none."""
    own_rate = "{own_lump_sum_tax_rate}"
    by_table = tax_by_bands("lump_sum", amount, "{index}")
    return f'IF({own_rate}="",{by_table},{amount}*{own_rate})'


def pension_steps(comparison: Comparison) -> Iterator[Column]:
    """Every step from the member's data to {db_value}, which is expression (2)."""
    pension = comparison.pension
    assumptions = comparison.assumptions
    is_commuted = pension.payout.uncut is not None

    yield from _career_steps(pension.career)
    if pension.actuarial_interest:
        yield from _interest_steps(pension, pension.actuarial_interest)
    else:
        yield from _earning_steps(pension, is_commuted)
    if not has_annuity_formula(assumptions):
        how = "life table" if assumptions.life_tables else "in instalments"
        for_everyone = pension.annuity_factor + np.zeros_like(pension.first_pension)
        yield from_python("factor", "Annuity factor", how, FACTOR).of(for_everyone)
    if pension.taxed:
        yield numeric("index", "Tax bands", TAX_INDEX_NOTE, FACTOR).of(
            pension.taxed.index, "(1+band_indexation)^MAX(INT({years})-band_freeze_years,0)"
        )
    if is_commuted and not pension.actuarial_interest:
        yield from _commutation_steps(comparison)
    yield from _tax_steps(
        comparison, has_lump_sum_column=is_commuted or pension.actuarial_interest is not None
    )


def _earning_steps(pension: Pension, is_commuted: bool) -> Iterator[Column]:
    """The gratuity and the first year's pension, before any commutation."""
    if is_commuted:
        whole_pension = numeric("uncut", "Pension, uncommuted", "", PROJECTED)
    else:
        whole_pension = numeric("first_pension", "First year's pension", "", PROJECTED)
    whole_pension = whole_pension.of(pension.benefit.first_pension)
    if has_one_formula(pension.career):
        yield from _one_formula_steps(pension.career, pension.gratuity, whole_pension)
    else:
        yield from _period_steps(pension.career, pension.gratuity, whole_pension)


def _interest_steps(pension: Pension, interest: ActuarialInterest) -> Iterator[Column]:
    """A leaver's actuarial interest, and what it pays. Anyone else has the scheme's own benefit."""
    yield from_python("interest", "Actuarial interest", "on leaving early", PROJECTED).of(interest.at_leaving)
    yield from_python("preserved", "That, at retirement", "in a like fund", PROJECTED).of(
        interest.at_retirement
    )
    how = "from that, or by the rules"
    cash = how if pension.taxed else f"{how}, after tax"
    yield from_python("lump_sum", "Lump sum", cash, PROJECTED).of(pension.payout.lump_sum)
    yield from_python("first_pension", "First year's pension", how, PROJECTED).of(pension.first_pension)


def _career_steps(career: Career) -> Iterator[Column]:
    """The years to retirement, the final salary and, if anyone leaves early, the service that counts."""
    yield numeric("years", "Years of growth", "N = n + lead years", YEARS).of(
        career.years, "{years_to_retirement}+lead_years"
    )
    if career.is_whole and not career.assumptions.salary_scale:
        yield numeric("final_salary", "Final salary", "s (1+c)^N", PROJECTED).of(
            career.final_pay, "{salary}*(1+salary_growth)^{years}"
        )
    else:
        yield from_python("final_salary", "Final salary", "on leaving or retiring", PROJECTED).of(
            career.final_pay
        )
    if not career.is_whole:
        yield from_python("counted", "Service counted", "until it stops", YEARS).of(career.service)


def _one_formula_steps(career: Career, gratuity: Floats, pension: Column) -> Iterator[Column]:
    """The gratuity and the pension, where each is one rate × service × salary.

    `pension` is the pension's column, with its values. It is given its formula here.
    """
    members = career.members
    assumptions = career.assumptions
    is_averaged = assumptions.averaging_years > 1
    service = "MIN({service},service_cap)" if assumptions.service_cap else "{service}"
    salary = "{final_salary}"
    if is_averaged:
        yield numeric("averaged", "Salary for benefits", "mean of the last years'", PROJECTED).of(
            career.mean_pay(assumptions.averaging_years, True), "{final_salary}*averaging"
        )
        salary = "{averaged}"

    # `earned` is what the gratuity rate and the accrual rate multiply.
    earned = f"{service}*{salary}"
    note = "service, to any cap, × salary"
    if assumptions.early_reduction:
        yield numeric("early", "Kept, if early", "1 - reduction × years early", PERCENT).of(
            early_factor(members, assumptions, assumptions.normal_retirement_age) + np.zeros_like(gratuity),
            f"1-early_reduction*MAX(normal_retirement_age-{age_at_retirement(members)},0)",
        )
        earned += "*{early}"
        note += " × kept"
    symbols = "k × final salary"
    if assumptions.service_cap or is_averaged or assumptions.early_reduction:
        yield numeric("earned", "Earned", note, PROJECTED).of(earned_in_one_formula(career), earned)
        earned = "{earned}"
        symbols = "earned"

    yield numeric("gratuity", "Gratuity", f"gratuity rate × {symbols}", PROJECTED).of(
        gratuity, f"gratuity_rate*{earned}"
    )
    formula = f"accrual_rate*{earned}"
    subheading = f"A = accrual rate × {symbols}"
    if assumptions.flat_pension:
        formula += "+flat_pension"
        subheading += " + flat"
    yield replace(pension, subheading=subheading, formula=formula)


def _period_steps(career: Career, gratuity: Floats, pension: Column) -> Iterator[Column]:
    """The gratuity and the pension, as sums of what Python finds that each period of service earns.

    `pension` is the pension's column, with its values. It is given its formula here.
    """
    assumptions = career.assumptions
    has_several_periods = len(assumptions.periods) > 1
    gratuity_cells = []
    pension_cells = []
    for number, earned in enumerate(by_period(career), 1):
        which = f", period {number}" if has_several_periods else ""
        how = earned.period.span if has_several_periods else "by the rules"
        yield from_python(f"service{number}", f"Service that earns{which}", how, YEARS).of(
            earned.ends - earned.starts
        )
        yield from_python(f"gratuity{number}", f"Gratuity earned{which}", "at retirement", PROJECTED).of(
            earned.gratuity
        )
        yield from_python(f"pension{number}", f"Pension earned{which}", "at retirement", PROJECTED).of(
            earned.pension
        )
        gratuity_cells.append(cell_in(f"gratuity{number}"))
        pension_cells.append(cell_in(f"pension{number}"))
    yield numeric("gratuity", "Gratuity", "all that is earned", PROJECTED).of(
        gratuity, "+".join(gratuity_cells)
    )
    if assumptions.flat_pension:
        yield from_python("flat", "Flat addition", "if qualified", PROJECTED).of(
            assumptions.flat_pension * qualifies(career)
        )
        pension_cells.append("{flat}")
    yield replace(pension, subheading="A = all that is earned", formula="+".join(pension_cells))


def _commutation_steps(comparison: Comparison) -> Iterator[Column]:
    """The cash for which a share of the pension is given up, and the lump sum and pension that result."""
    pension = comparison.pension
    assumptions = comparison.assumptions
    # None stands for the maximum: cash that is a quarter of (that cash + 20 × the pension that is left).
    share = "1/(1+0.15*commutation_factor)" if assumptions.commutation_share is None else "commutation_share"
    cash = f"{share}*commutation_factor*{{uncut}}"
    if pension.taxed and assumptions.cash_limit is not None:
        cash = f"MIN({cash},MAX(cash_limit*{{index}}-{{gratuity}},0))"
    yield numeric("commuted", "Cash from commuting", "share × factor × A, to any limit", PROJECTED).of(
        pension.payout.lump_sum - pension.gratuity, cash
    )
    yield numeric("lump_sum", "Lump sum", "gratuity + that cash", PROJECTED).of(
        pension.payout.lump_sum, "{gratuity}+{commuted}"
    )
    yield numeric("first_pension", "First year's pension", "what commuting leaves", PROJECTED).of(
        pension.first_pension, "{uncut}-{commuted}/commutation_factor"
    )


def _tax_steps(comparison: Comparison, has_lump_sum_column: bool) -> Iterator[Column]:
    """The tax on the lump sum and on the pension, and what is left of the two together: expression (2)."""
    pension = comparison.pension
    payout = pension.payout
    cash = "{lump_sum}" if has_lump_sum_column else "{gratuity}"
    cash_name = "lump sum" if has_lump_sum_column else "gratuity"
    cash_after_tax = cash
    if pension.taxed:
        yield numeric("gratuity_tax", f"Tax on the {cash_name}", "lump sum table", PROJECTED).of(
            payout.lump_sum - pension.taxed.lump_sum(payout.lump_sum), lump_sum_tax(cash)
        )
        cash_after_tax += "-{gratuity_tax}"
        excess_tax = pension.taxed.excess_tax(payout)
        if excess_tax.any():
            heading = f"Income tax on the {cash_name}"
            yield from_python("excess_tax", heading, "above the allowance", PROJECTED).of(excess_tax)
            cash_after_tax += "-{excess_tax}"
        yield from_python("pension_tax", "Tax on the pension", "α, year by year", PERCENT).of(
            pension.tax_rate
        )
    else:
        yield numeric("pension_tax", "Tax on the pension", "α", PERCENT).of(
            pension.tax_rate, own_or_assumed("pension_tax_rate", "pension_tax_rate")
        )
    yield from _annuity_steps(comparison, has_lump_sum_column)
    heading = words_for(comparison.assumptions).pension.capitalize()
    yield strong(numeric("db_value", heading, f"(2): {cash_name} + pension", PROJECTED)).of(
        pension.db_value, cash_after_tax + "+{annuity}"
    )


def _annuity_steps(comparison: Comparison, has_lump_sum_column: bool) -> Iterator[Column]:
    """The pension after tax, as one sum at retirement: expression (1).

    One annuity factor cannot value a pension whose parts rise at different rates, or one that is commuted,
    since a spouse's share is of the whole. Python then gives the value before tax.
    """
    pension = comparison.pension
    has_other_increases = pension.payout.pensions.keys() != {comparison.assumptions.pension_increase}
    if has_lump_sum_column or has_other_increases:
        yield from_python("before_tax", "Pension before tax, as one sum", "year by year", PROJECTED).of(
            pension.before_tax
        )
        symbols = "(1-α) × that before tax"
        formula = "{before_tax}*(1-{pension_tax})"
    else:
        symbols = "A (1-α) × annuity factor"
        formula = "{first_pension}*(1-{pension_tax})*" + annuity_factor(comparison)
    yield numeric("annuity", "Pension after tax, as one sum", f"(1): {symbols}", PROJECTED).of(
        pension.annuity_value, formula
    )
