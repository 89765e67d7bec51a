"""The model, step by step, as formulas. Each step's values come from the Python model.

The report, the templates and MEMBER_WORKING all show these steps.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._sheets.styles import FACTOR, MONEY, PERCENT, YEARS
from xlpension._sheets.tables import Column, as_run, numeric, strong
from xlpension._top_ups.model.members import Members, own_or
from xlpension._top_ups.model.pension import averaging, early_factor, share_lost
from xlpension._top_ups.model.sharing import Comparison
from xlpension._top_ups.working.cost_lines import CostLines
from xlpension._top_ups.working.factors import earned

_UNROUNDED = "#,##0.0000"


def _from_python(key: str, heading: str, how: str, shown: str) -> Column:
    """A figure that no formula could give."""
    return as_run(numeric(key, heading, f"from Python: {how}", shown))


def _own_or(field: str, assumed: str) -> str:
    return f'IF({{own_{field}}}="",{assumed},{{own_{field}}})'


def has_own_ages(members: Members) -> bool:
    return not np.isnan(members.retirement_age).all()


def retirement_age(members: Members) -> str:
    """What a member's formulas read it from: their own row, or the assumption that all share."""
    return "{retires_at}" if has_own_ages(members) else "retirement_age"


def retirement_age_step(comparison: Comparison) -> Column:
    return numeric("retires_at", "Retirement age used", "own, or as assumed", YEARS).of(
        own_or(comparison.members.retirement_age, comparison.assumptions.retirement_age),
        _own_or("retirement_age", "retirement_age"),
    )


def pension_steps(comparison: Comparison) -> Iterator[Column]:
    pension, assumptions = comparison.pension, comparison.assumptions
    yield numeric("years", "Years of growth", "N = n + lead years", YEARS).of(
        pension.growth_years, "{years_to_retirement}+lead_years"
    )
    yield numeric("final_salary", "Final salary", "s (1+c)^N", MONEY).of(
        pension.final_salary, "{salary}*(1+salary_growth)^{years}"
    )
    yield from (rules := list(_scheme_steps(comparison)))
    base, symbols = ("{earned}", "earned") if rules else ("{service}*{final_salary}", "k × final salary")
    yield numeric("gratuity", "Gratuity", f"gratuity rate × {symbols}", MONEY).of(
        pension.gratuity, f"gratuity_rate*{base}"
    )
    if assumptions.flat_pension:
        base, symbols = f"{base}+flat_pension", f"{symbols} + flat"
    yield numeric("first_pension", "First year's pension", f"A = accrual rate × {symbols}", MONEY).of(
        pension.first_pension, f"accrual_rate*{base}"
    )
    if assumptions.pension_term == "life":
        yield _from_python("factor", "Annuity factor", "life table", FACTOR).of(pension.annuity_factor)
    kept = "{gratuity}"
    if taxed := pension.taxed:
        yield numeric("index", "Tax bands", "against today's", FACTOR).of(
            taxed.index, "(1+band_indexation)^MAX(INT({years})-band_freeze_years,0)"
        )
        yield numeric("gratuity_tax", "Tax on the gratuity", "lump sum table", MONEY).of(
            pension.gratuity - taxed.lump_sum(pension.gratuity), _lump_sum_tax("{gratuity}")
        )
        kept += "-{gratuity_tax}"
        if pension.excess_tax.any():
            kept += "-{excess_tax}"
            yield _from_python("excess_tax", "Income tax on the gratuity", "above the allowance", MONEY).of(
                pension.excess_tax
            )
        yield _from_python("pension_tax", "Tax on the pension", "α, year by year", PERCENT).of(
            pension.tax_rate
        )
    else:
        yield numeric("pension_tax", "Tax on the pension", "α", PERCENT).of(
            pension.tax_rate, _own_or("pension_tax_rate", "pension_tax_rate")
        )
    yield numeric("annuity", "Pension after tax, as one sum", "(1): A (1-α) × annuity factor", MONEY).of(
        pension.annuity_value, "{first_pension}*(1-{pension_tax})*" + _factor(comparison)
    )
    yield strong(numeric("db_value", "Pension given up", "(2): gratuity + pension", MONEY)).of(
        pension.db_value, kept + "+{annuity}"
    )


def _scheme_steps(comparison: Comparison) -> Iterator[Column]:
    """None, for a scheme with the paper's rules."""
    members, assumptions, pension = comparison.members, comparison.assumptions, comparison.pension
    terms = ["MIN({service},service_cap)" if assumptions.service_cap else "{service}", "{final_salary}"]
    if assumptions.averaging_years > 1:
        terms[1] = "{averaged}"
        yield numeric("averaged", "Salary for benefits", "mean of the last years'", MONEY).of(
            pension.final_salary * averaging(assumptions), "{final_salary}*averaging"
        )
    if assumptions.early_reduction:
        terms.append("{early}")
        age = retirement_age(members)
        if not np.isnan(members.age_at_retirement).all():
            age = f"IF({{age}}>{age},INT(ROUND({{age}}*12,9))/12,{age})"
        yield numeric("early", "Kept, if early", "1 - reduction × years early", PERCENT).of(
            early_factor(members, assumptions) + np.zeros_like(pension.earned),
            f"1-early_reduction*MAX(normal_retirement_age-{age},0)",
        )
    if terms != ["{service}", "{final_salary}"]:
        symbols = "service, to any cap, × salary" + " × kept" * (len(terms) > 2)
        yield numeric("earned", "Earned", symbols, MONEY).of(pension.earned, "*".join(terms))


def _factor(comparison: Comparison) -> str:
    return "{factor}" if comparison.assumptions.pension_term == "life" else "annuity_factor"


def _lump_sum_tax(amount: str) -> str:
    over = f"({amount}-lump_sum_floors*{{index}})"
    own = "{own_lump_sum_tax_rate}"
    return f'IF({own}="",SUMPRODUCT(({over}>0)*{over}*lump_sum_steps),{amount}*{own})'


def fund_steps(comparison: Comparison, takes_own_haas: bool = False) -> Iterator[Column]:
    fund, haas, rate = comparison.fund, "{final_salary}*haas_share", earned(comparison.assumptions)
    yield numeric("growth", "Fund growth", "G = (1+d)^N", FACTOR, "all_growth").of(
        fund.growth, f"(1+{rate})^{{years}}"
    )
    yield numeric("first_contributions", "First year's contributions", "σ = i (1+c) s (1+11d/24)", MONEY).of(
        fund.first_contributions, "{salary}*contribution_factor"
    )
    yield numeric("contributions", "Contributions at retirement", "σ (G - (1+c)^N) / (d-c)", MONEY).of(
        fund.contributions, "{first_contributions}*" + accumulation("{years}", "{growth}", rate)
    )
    yield numeric("fund", "Fund before tax", "V = T G + contributions", MONEY).of(
        fund.without_top_up, "{transfer_value}*{growth}+{contributions}"
    )
    if fund.taxed:
        yield _from_python("price", "Price of an annuity", "of 1 a year", FACTOR).of(fund.taxed.price)
        yield from _payout_steps(comparison, 0.0, "fund")
        symbols = "(3): cash + annuity"
    else:
        yield numeric("haas", "HAAS", "mean of the last five salaries", MONEY).of(
            fund.haas, _own_or("haas", haas) if takes_own_haas else haas
        )
        yield numeric("ceiling", "Ceiling on the allowance", "E", MONEY).of(
            fund.allowance_ceiling,
            "tax_free_salary_share*MIN({service},tax_free_service_cap)*MIN({haas},tax_free_salary_cap)",
        )
        yield numeric("tax_free", "Tax-free limit", "C = T + allowance", MONEY).of(
            fund.tax_free_limit,
            "{transfer_value}+MIN(MAX(tax_free_minimum,tax_free_per_year*{service}),{ceiling})",
        )
        yield numeric("lump_sum_tax", "Tax on the lump sum", "β", PERCENT).of(
            fund.tax_rate, _own_or("lump_sum_tax_rate", "lump_sum_tax_rate")
        )
        symbols = "(3): V - β max(V-C, 0)"
    yield strong(numeric("after_tax", "Fund after tax", symbols, MONEY)).of(
        fund.after_tax(0.0), _after_tax(comparison, "fund")
    )
    yield numeric("level_before", "Level before", "(3) / (2)", PERCENT, "all_level_before").of(
        comparison.level_with(0.0), "{after_tax}/{db_value}"
    )


def _payout_steps(comparison: Comparison, top_up: Floats | float, key: str) -> Iterator[Column]:
    """Under tax tables: how the fund in the column `key` is paid out."""
    taxed, fund = comparison.fund.taxed, comparison.fund.before_tax(top_up)
    assert taxed
    cash, most = taxed.cash(fund), f"cash_share*{{{key}}}"
    if comparison.assumptions.cash_limit is not None:
        most = f"MIN({most},cash_limit*{{index}})"
    yield numeric(f"{key}_cash", "Taken in cash", "all that is allowed", MONEY).of(cash, most)
    yield numeric(f"{key}_tax", "Tax on the cash", "lump sum table", MONEY).of(
        cash - taxed.lump_sum(cash), _lump_sum_tax(f"{{{key}_cash}}")
    )
    bought = (fund - cash) / taxed.price
    yield numeric(f"{key}_bought", "Annuity bought", "the rest / price", MONEY).of(
        bought, f"({{{key}}}-{{{key}_cash}})/{{price}}"
    )
    yield _from_python(f"{key}_lost", "Tax on the annuity", "year by year", PERCENT).of(
        share_lost(taxed.pension(bought), bought * comparison.pension.annuity_factor)
    )


def _after_tax(comparison: Comparison, key: str) -> str:
    """What the fund in the column `key` leaves: expression (3)."""
    if comparison.fund.taxed:
        return f"{{{key}_cash}}-{{{key}_tax}}+{{{key}_bought}}*(1-{{{key}_lost}})*{_factor(comparison)}"
    return f"{{{key}}}-{{lump_sum_tax}}*MAX({{{key}}}-{{tax_free}},0)"


def solving_steps(comparison: Comparison, level: Floats | float) -> Iterator[Column]:
    fund, aim = comparison.fund, np.asarray(level * comparison.pension.db_value)
    yield numeric("aim", "Aim, after tax", "level × (2)", MONEY, "all_aim").of(aim, "level*{db_value}")
    needed = numeric("needed", "Fund needed before tax", "aim + tax on the part above C", MONEY).of(
        fund.needed_for(aim), "{aim}+MAX({aim}-{tax_free},0)*{lump_sum_tax}/(1-{lump_sum_tax})"
    )
    yield (
        _from_python("needed", needed.heading, "the tax, undone", MONEY).of(needed.values)
        if fund.taxed
        else needed
    )
    exact = numeric("exact", "Top-up before rounding", "max(needed - V, 0) / G", _UNROUNDED).of(
        fund.top_up_for(aim), "MAX({needed}-{fund},0)/{growth}"
    )
    if comparison.is_simulated:
        surer = comparison.exact_top_up(level)
        yield replace(exact, key="plain", heading="Top-up at the assumed return")
        yield _from_python("margin", "Margin for confidence", "simulated", _UNROUNDED).of(
            surer - fund.top_up_for(aim)
        )
        exact = replace(exact, subheading="with the margin").of(surer, "MAX({plain}+{margin},0)")
    yield exact


def steps_to_the_top_up(comparison: Comparison, level: Floats | float) -> list[Column]:
    return [*pension_steps(comparison), *fund_steps(comparison), *solving_steps(comparison, level)]


def outcome_steps(comparison: Comparison, top_up: Floats) -> Iterator[Column]:
    yield numeric("topped_up", "Fund with top-up", "V + u G", MONEY).of(
        comparison.fund.before_tax(top_up), "{fund}+{top_up}*{growth}"
    )
    if comparison.fund.taxed:
        yield from _payout_steps(comparison, top_up, "topped_up")
    yield numeric("reached", "Fund with top-up, after tax", "(3) again", MONEY, "all_reached").of(
        comparison.fund.after_tax(top_up), _after_tax(comparison, "topped_up")
    )
    yield numeric("level_after", "Level after", "(3) / (2)", PERCENT).of(
        comparison.level_with(top_up), "{reached}/{db_value}"
    )


def cost_line_steps(comparison: Comparison) -> Iterator[Column]:
    lines = CostLines.of(comparison)
    taxed_from = numeric("taxed_from", "Cost curve: taxed from", "C / (2), or level before", PERCENT)
    extra = numeric("tax_slope", "Cost curve: extra for tax", "cost of 100% × β / (1-β)", MONEY)
    columns = (
        numeric("slope", "Cost curve: cost of 100%", "(2) / G", MONEY).of(lines.slope, "{db_value}/{growth}"),
        taxed_from.of(lines.taxed_from, "MAX({tax_free}/{db_value},{level_before})"),
        extra.of(lines.tax_slope, "{slope}*{lump_sum_tax}/(1-{lump_sum_tax})"),
    )
    return (replace(each, name=f"all_{each.key}") for each in columns)


def accumulation(years: str, growth: str, rate: str = "fund_return") -> str:
    """The formula for what rising contributions of 1 a year come to, given the fund's `growth` in `years`."""
    return (
        f"IF(rates_are_equal=1,{years}*(1+mean_rate)^({years}-1),"
        f"({growth}-(1+salary_growth)^{years})/({rate}-salary_growth))"
    )
