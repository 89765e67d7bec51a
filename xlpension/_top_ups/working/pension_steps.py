"""The pension given up, step by step, as formulas. Each step's values come from the Python model."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._sheets.styles import FACTOR, PERCENT, PROJECTED, YEARS
from xlpension._sheets.tables import Column, as_run, numeric, strong
from xlpension._top_ups.model.benefit import (
    by_period,
    early_factor,
    earned_in_one_formula,
    has_one_formula,
    qualifies,
)
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.members import Members, anyone_has, own_or
from xlpension._top_ups.model.sharing import Comparison
from xlpension._top_ups.model.words import words_for
from xlpension._top_ups.working.factors import has_annuity_formula


def from_python(key: str, heading: str, how: str, shown: str, name: str | None = None) -> Column:
    """A figure that no formula could give."""
    return as_run(numeric(key, heading, f"from Python: {how}", shown, name))


def own_or_assumed(field: str, assumed: str) -> str:
    return f'IF({{own_{field}}}="",{assumed},{{own_{field}}})'


def has_own_ages(members: Members) -> bool:
    return anyone_has(members.retirement_age)


def retirement_age(members: Members) -> str:
    """What a member's formulas read it from: their own row, or the assumption that all share."""
    return "{retires_at}" if has_own_ages(members) else "retirement_age"


def retirement_age_step(comparison: Comparison) -> Column:
    return numeric("retires_at", "Retirement age used", "own, or as assumed", YEARS).of(
        own_or(comparison.members.retirement_age, comparison.assumptions.retirement_age),
        own_or_assumed("retirement_age", "retirement_age"),
    )


def annuity_factor(comparison: Comparison) -> str:
    return "annuity_factor" if has_annuity_formula(comparison.assumptions) else "{factor}"


def tax_by_bands(table: str, amount: str, index: str) -> str:
    over = f"({amount}-{table}_floors*{index})"
    return f"SUMPRODUCT(({over}>0)*{over}*{table}_steps)"


def lump_sum_tax(amount: str) -> str:
    own, by_table = "{own_lump_sum_tax_rate}", tax_by_bands("lump_sum", amount, "{index}")
    return f'IF({own}="",{by_table},{amount}*{own})'


def pension_steps(comparison: Comparison) -> Iterator[Column]:
    pension, assumptions = comparison.pension, comparison.assumptions
    career, payout, taxed = pension.career, pension.payout, pension.taxed
    yield numeric("years", "Years of growth", "N = n + lead years", YEARS).of(
        career.years, "{years_to_retirement}+lead_years"
    )
    if career.is_whole and not assumptions.salary_scale:
        yield numeric("final_salary", "Final salary", "s (1+c)^N", PROJECTED).of(
            career.final_pay, "{salary}*(1+salary_growth)^{years}"
        )
    else:
        yield from_python("final_salary", "Final salary", "on leaving or retiring", PROJECTED).of(
            career.final_pay
        )
    if not career.is_whole:
        yield from_python("counted", "Service counted", "until it stops", YEARS).of(career.service)
    whole = pension.benefit.first_pension
    key, heading = (
        ("first_pension", "First year's pension")
        if payout.uncut is None
        else ("uncut", "Pension, uncommuted")
    )
    steps = _one_formula_steps if has_one_formula(career) else _period_steps
    yield from steps(career, pension.gratuity, numeric(key, heading, "", PROJECTED).of(whole))
    if not has_annuity_formula(assumptions):
        how = "life table" if assumptions.life_tables else "in instalments"
        yield from_python("factor", "Annuity factor", how, FACTOR).of(
            pension.annuity_factor + np.zeros_like(whole)
        )
    if taxed:
        yield numeric("index", "Tax bands", "against today's", FACTOR).of(
            taxed.index, "(1+band_indexation)^MAX(INT({years})-band_freeze_years,0)"
        )
    if payout.uncut is not None:
        yield from _commutation_steps(comparison)
    yield from _tax_steps(comparison)


def _tax_steps(comparison: Comparison) -> Iterator[Column]:
    pension, assumptions = comparison.pension, comparison.assumptions
    payout, taxed = pension.payout, pension.taxed
    kept, cash = ("{gratuity}", "gratuity") if payout.uncut is None else ("{lump_sum}", "lump sum")
    if taxed:
        yield numeric("gratuity_tax", f"Tax on the {cash}", "lump sum table", PROJECTED).of(
            payout.lump_sum - taxed.lump_sum(payout.lump_sum), lump_sum_tax(kept)
        )
        kept += "-{gratuity_tax}"
        if (excess_tax := taxed.excess_tax(payout)).any():
            kept += "-{excess_tax}"
            yield from_python("excess_tax", f"Income tax on the {cash}", "above the allowance", PROJECTED).of(
                excess_tax
            )
        yield from_python("pension_tax", "Tax on the pension", "α, year by year", PERCENT).of(
            pension.tax_rate
        )
    else:
        yield numeric("pension_tax", "Tax on the pension", "α", PERCENT).of(
            pension.tax_rate, own_or_assumed("pension_tax_rate", "pension_tax_rate")
        )
    symbols, formula = (
        "A (1-α) × annuity factor",
        "{first_pension}*(1-{pension_tax})*" + annuity_factor(comparison),
    )
    if payout.uncut is not None or payout.pensions.keys() != {assumptions.pension_increase}:
        symbols, formula = "(1-α) × that before tax", "{before_tax}*(1-{pension_tax})"
        yield from_python("before_tax", "Pension before tax, as one sum", "year by year", PROJECTED).of(
            pension.before_tax
        )
    yield numeric("annuity", "Pension after tax, as one sum", f"(1): {symbols}", PROJECTED).of(
        pension.annuity_value, formula
    )
    heading = words_for(assumptions).pension.capitalize()
    yield strong(numeric("db_value", heading, f"(2): {cash} + pension", PROJECTED)).of(
        pension.db_value, kept + "+{annuity}"
    )


def _one_formula_steps(career: Career, gratuity: Floats, pension: Column) -> Iterator[Column]:
    members, assumptions = career.members, career.assumptions
    terms = ["MIN({service},service_cap)" if assumptions.service_cap else "{service}", "{final_salary}"]
    if assumptions.averaging_years > 1:
        terms[1] = "{averaged}"
        yield numeric("averaged", "Salary for benefits", "mean of the last years'", PROJECTED).of(
            career.mean_pay(assumptions.averaging_years, True), "{final_salary}*averaging"
        )
    if assumptions.early_reduction:
        terms.append("{early}")
        age = retirement_age(members)
        if anyone_has(members.age_at_retirement):
            age = f"IF({{age}}>{age},INT(ROUND({{age}}*12,9))/12,{age})"
        yield numeric("early", "Kept, if early", "1 - reduction × years early", PERCENT).of(
            early_factor(members, assumptions, assumptions.normal_retirement_age) + np.zeros_like(gratuity),
            f"1-early_reduction*MAX(normal_retirement_age-{age},0)",
        )
    base, symbols = "{service}*{final_salary}", "k × final salary"
    if terms != ["{service}", "{final_salary}"]:
        how = "service, to any cap, × salary" + " × kept" * (len(terms) > 2)
        yield numeric("earned", "Earned", how, PROJECTED).of(earned_in_one_formula(career), "*".join(terms))
        base, symbols = "{earned}", "earned"
    yield numeric("gratuity", "Gratuity", f"gratuity rate × {symbols}", PROJECTED).of(
        gratuity, f"gratuity_rate*{base}"
    )
    if assumptions.flat_pension:
        base, symbols = f"{base}+flat_pension", f"{symbols} + flat"
    yield replace(pension, subheading=f"A = accrual rate × {symbols}", formula=f"accrual_rate*{base}")


def _period_steps(career: Career, gratuity: Floats, pension: Column) -> Iterator[Column]:
    assumptions, count = career.assumptions, len(career.assumptions.periods)
    for at, earned in enumerate(by_period(career), 1):
        of, how = f", period {at}" * (count > 1), earned.period.span if count > 1 else "by the rules"
        yield from_python(f"service{at}", f"Service that earns{of}", how, YEARS).of(
            earned.ends - earned.starts
        )
        yield from_python(f"gratuity{at}", f"Gratuity earned{of}", "at retirement", PROJECTED).of(
            earned.gratuity
        )
        yield from_python(f"pension{at}", f"Pension earned{of}", "at retirement", PROJECTED).of(
            earned.pension
        )
    gratuities, pensions = (
        "+".join(f"{{{key}{at + 1}}}" for at in range(count)) for key in ("gratuity", "pension")
    )
    yield numeric("gratuity", "Gratuity", "all that is earned", PROJECTED).of(gratuity, gratuities)
    if assumptions.flat_pension:
        pensions += "+{flat}"
        yield from_python("flat", "Flat addition", "if qualified", PROJECTED).of(
            assumptions.flat_pension * qualifies(career)
        )
    yield replace(pension, subheading="A = all that is earned", formula=pensions)


def _commutation_steps(comparison: Comparison) -> Iterator[Column]:
    pension, assumptions = comparison.pension, comparison.assumptions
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
