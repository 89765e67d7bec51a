"""The model, step by step, as formulas. Each step's values come from the Python model.

The report, the templates and MEMBER_WORKING all show these steps.
"""

from dataclasses import replace

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._sheets import styles
from xlpension._sheets.styles import FACTOR, MONEY, PERCENT, YEARS
from xlpension._sheets.tables import Column
from xlpension._top_ups.model.pension import averaging, early_factor, share_lost
from xlpension._top_ups.model.sharing import Comparison
from xlpension._top_ups.working.cost_lines import CostLines
from xlpension._top_ups.working.factors import earned


def step(
    key: str, heading: str, symbols: str, shown: str, values: Floats, formula: str, name: str | None = None
) -> Column:
    return Column(key, heading, symbols, styles.BODY.number(shown), values, formula, name)


def from_python(key: str, heading: str, how: str, shown: str, values: Floats, like: Floats) -> Column:
    """A figure that no formula could give. `like` has a value for each member."""
    return Column(
        key, heading, f"from Python: {how}", styles.AS_RUN.number(shown), values + np.zeros_like(like)
    )


def strong(column: Column) -> Column:
    return replace(column, style=replace(column.style, bold=True))


def _own_or(field: str, assumed: str) -> str:
    return f'IF({{own_{field}}}="",{assumed},{{own_{field}}})'


# fmt: off
def pension_steps(comparison: Comparison) -> list[Column]:
    pension, assumptions = comparison.pension, comparison.assumptions
    rules = _scheme_steps(comparison)
    base, symbols = ("{earned}", "earned") if rules else ("{service}*{final_salary}", "k × final salary")
    flat = bool(assumptions.flat_pension)
    columns = [
        step("years", "Years of growth", "N = n + lead years", YEARS, pension.growth_years,
             "{years_to_retirement}+lead_years"),
        step("final_salary", "Final salary", "s (1+c)^N", MONEY, pension.final_salary,
             "{salary}*(1+salary_growth)^{years}"),
        *rules,
        step("gratuity", "Gratuity", f"gratuity rate × {symbols}", MONEY, pension.gratuity,
             f"gratuity_rate*{base}"),
        step("first_pension", "First year's pension", f"A = accrual rate × {symbols}" + " + flat" * flat,
             MONEY,
             pension.first_pension, f"accrual_rate*{base}" + "+flat_pension" * flat),
    ]
    if assumptions.pension_term == "life":
        columns.append(from_python("factor", "Annuity factor", "life table", FACTOR, pension.annuity_factor,
                                   pension.db_value))
    gratuity = "{gratuity}"
    if taxed := pension.taxed:
        gratuity += "-{gratuity_tax}"
        columns += [
            step("index", "Tax bands", "against today's", FACTOR, taxed.index,
                 "(1+band_indexation)^MAX(INT({years})-band_freeze_years,0)"),
            step("gratuity_tax", "Tax on the gratuity", "lump sum table", MONEY,
                 pension.gratuity - taxed.lump_sum(pension.gratuity), _lump_sum_tax("{gratuity}")),
            from_python("pension_tax", "Tax on the pension", "α, year by year", PERCENT, pension.tax_rate,
                        pension.db_value),
        ]
    else:
        columns.append(step("pension_tax", "Tax on the pension", "α", PERCENT, pension.tax_rate,
                            _own_or("pension_tax_rate", "pension_tax_rate")))
    return [
        *columns,
        step("annuity", "Pension after tax, as one sum", "(1): A (1-α) × annuity factor", MONEY,
             pension.annuity_value, "{first_pension}*(1-{pension_tax})*" + _factor(comparison)),
        strong(step("db_value", "Pension given up", "(2): gratuity + pension", MONEY, pension.db_value,
                    gratuity + "+{annuity}")),
    ]


def _scheme_steps(comparison: Comparison) -> list[Column]:
    """None, for a scheme with the paper's rules."""
    members, assumptions, pension = comparison.members, comparison.assumptions, comparison.pension
    columns, terms = [], ["MIN({service},service_cap)" if assumptions.service_cap else "{service}",
                          "{final_salary}"]
    if assumptions.averaging_years > 1:
        terms[1] = "{averaged}"
        columns.append(step("averaged", "Salary for benefits", "mean of the last years'", MONEY,
                            pension.final_salary * averaging(assumptions), "{final_salary}*averaging"))
    if assumptions.early_reduction:
        terms.append("{early}")
        late = "IF({age}>retirement_age,INT(ROUND({age}*12,9))/12,retirement_age)"
        age = "retirement_age" if np.isnan(members.age_at_retirement).all() else late
        columns.append(step("early", "Kept, if early", "1 - reduction × years early", PERCENT,
                            early_factor(members, assumptions) + np.zeros_like(pension.earned),
                            f"1-early_reduction*MAX(normal_retirement_age-{age},0)"))
    if columns or assumptions.service_cap:
        columns.append(step("earned", "Earned",
                            "service, to any cap, × salary" + " × kept" * (len(terms) > 2), MONEY,
                            pension.earned, "*".join(terms)))
    return columns


def _factor(comparison: Comparison) -> str:
    return "{factor}" if comparison.assumptions.pension_term == "life" else "annuity_factor"


def _lump_sum_tax(amount: str) -> str:
    over = f"({amount}-lump_sum_floors*{{index}})"
    own = "{own_lump_sum_tax_rate}"
    return f'IF({own}="",SUMPRODUCT(({over}>0)*{over}*lump_sum_steps),{amount}*{own})'


def fund_steps(comparison: Comparison, takes_own_haas: bool = False) -> list[Column]:
    fund, haas, rate = comparison.fund, "{final_salary}*haas_share", earned(comparison.assumptions)
    columns = [
        step("growth", "Fund growth", "G = (1+d)^N", FACTOR, fund.growth, f"(1+{rate})^{{years}}",
             "all_growth"),
        step("first_contributions", "First year's contributions", "σ = i (1+c) s (1+11d/24)", MONEY,
             fund.first_contributions, "{salary}*contribution_factor"),
        step("contributions", "Contributions at retirement", "σ (G - (1+c)^N) / (d-c)", MONEY,
             fund.contributions, "{first_contributions}*" + accumulation("{years}", "{growth}", rate)),
        step("fund", "Fund before tax", "V = T G + contributions", MONEY, fund.without_top_up,
             "{transfer_value}*{growth}+{contributions}"),
    ]
    if fund.taxed:
        *payout, after_tax = _payout_steps(comparison, 0.0, "fund")
        columns += [from_python("price", "Price of an annuity", "of 1 a year", FACTOR, fund.taxed.price,
                                fund.growth), *payout]
        columns.append(strong(replace(after_tax, key="after_tax", heading="Fund after tax")))
    else:
        columns += [
            step("haas", "HAAS", "mean of the last five salaries", MONEY, fund.haas,
                 _own_or("haas", haas) if takes_own_haas else haas),
            step("ceiling", "Ceiling on the allowance", "E", MONEY, fund.allowance_ceiling,
                 "tax_free_salary_share*MIN({service},tax_free_service_cap)*MIN({haas},tax_free_salary_cap)"),
            step("tax_free", "Tax-free limit", "C = T + allowance", MONEY, fund.tax_free_limit,
                 "{transfer_value}+MIN(MAX(tax_free_minimum,tax_free_per_year*{service}),{ceiling})"),
            step("lump_sum_tax", "Tax on the lump sum", "β", PERCENT, fund.tax_rate,
                 _own_or("lump_sum_tax_rate", "lump_sum_tax_rate")),
            strong(step("after_tax", "Fund after tax", "(3): V - β max(V-C, 0)", MONEY, fund.after_tax(0.0),
                        "{fund}-{lump_sum_tax}*MAX({fund}-{tax_free},0)")),
        ]
    return [*columns, step("level_before", "Level before", "(3) / (2)", PERCENT, comparison.level_with(0.0),
                           "{after_tax}/{db_value}", "all_level_before")]


def _payout_steps(comparison: Comparison, top_up: Floats | float, key: str) -> list[Column]:
    """Under tax tables: from the fund in the column `key` to its worth after tax."""
    taxed, fund = comparison.fund.taxed, comparison.fund.before_tax(top_up)
    assert taxed
    cash = taxed.cash(fund)
    bought, (own, paid, taken, income,
             lost) = (fund - cash) / taxed.price, (f"{{{key}{each}}}" for each in ("", "_cash", "_tax",
                                                                                   "_bought", "_lost"))
    most = f"cash_share*{own}" if comparison.assumptions.cash_limit is None else (
        f"MIN(cash_share*{own},cash_limit*{{index}})"
    )
    average = share_lost(taxed.pension(bought), bought * comparison.pension.annuity_factor)
    return [
        step(f"{key}_cash", "Taken in cash", "all that is allowed", MONEY, cash, most),
        step(f"{key}_tax", "Tax on the cash", "lump sum table", MONEY, cash - taxed.lump_sum(cash),
             _lump_sum_tax(paid)),
        step(f"{key}_bought", "Annuity bought", "the rest / price", MONEY, bought,
             f"({own}-{paid})/{{price}}"),
        from_python(f"{key}_lost", "Tax on the annuity", "year by year", PERCENT, average, fund),
        step("", "", "(3): cash + annuity", MONEY, comparison.fund.after_tax(top_up),
             f"{paid}-{taken}+{income}*(1-{lost})*{_factor(comparison)}"),
    ]


def solving_steps(comparison: Comparison, level: Floats | float) -> list[Column]:
    fund, aim = comparison.fund, np.asarray(level * comparison.pension.db_value)
    needed = step("needed", "Fund needed before tax", "aim + tax on the part above C", MONEY,
                  fund.needed_for(aim),
                  "{aim}+MAX({aim}-{tax_free},0)*{lump_sum_tax}/(1-{lump_sum_tax})")
    if fund.taxed:
        needed = from_python("needed", needed.heading, "the tax, undone", MONEY, fund.needed_for(aim), aim)
    exact = step("exact", "Top-up before rounding", "max(needed - V, 0) / G", "#,##0.0000",
                 fund.top_up_for(aim),
                 "MAX({needed}-{fund},0)/{growth}")
    columns = [step("aim", "Aim, after tax", "level × (2)", MONEY, aim, "level*{db_value}", "all_aim"),
               needed]
    if not comparison.is_simulated:
        return [*columns, exact]
    surer = comparison.exact_top_up(level)
    return [
        *columns,
        replace(exact, key="plain", heading="Top-up at the assumed return"),
        from_python("margin", "Margin for confidence", "simulated", "#,##0.0000",
                    surer - fund.top_up_for(aim), aim),
        replace(exact, subheading="with the margin", values=surer, formula="MAX({plain}+{margin},0)"),
    ]


def steps_to_the_top_up(comparison: Comparison, level: Floats | float) -> list[Column]:
    return [*pension_steps(comparison), *fund_steps(comparison), *solving_steps(comparison, level)]


def outcome_steps(comparison: Comparison, top_up: Floats) -> list[Column]:
    fund, payout = comparison.fund, list[Column]()
    reached = step("reached", "Fund with top-up, after tax", "(3) again", MONEY, fund.after_tax(top_up),
                   "{topped_up}-{lump_sum_tax}*MAX({topped_up}-{tax_free},0)", "all_reached")
    if fund.taxed:
        *payout, after_tax = _payout_steps(comparison, top_up, "topped_up")
        reached = replace(reached, formula=after_tax.formula)
    return [
        step("topped_up", "Fund with top-up", "V + u G", MONEY, fund.before_tax(top_up),
             "{fund}+{top_up}*{growth}"),
        *payout,
        reached,
        step("level_after", "Level after", "(3) / (2)", PERCENT, comparison.level_with(top_up),
             "{reached}/{db_value}"),
    ]


def cost_line_steps(comparison: Comparison) -> list[Column]:
    lines = CostLines.of(comparison)
    return [
        step("slope", "Cost curve: cost of 100%", "(2) / G", MONEY, lines.slope, "{db_value}/{growth}",
             "all_slope"),
        step("taxed_from", "Cost curve: taxed from", "C / (2), or level before", PERCENT, lines.taxed_from,
             "MAX({tax_free}/{db_value},{level_before})", "all_taxed_from"),
        step("tax_slope", "Cost curve: extra for tax", "cost of 100% × β / (1-β)", MONEY, lines.tax_slope,
             "{slope}*{lump_sum_tax}/(1-{lump_sum_tax})", "all_tax_slope"),
    ]
# fmt: on


def accumulation(years: str, growth: str, rate: str = "fund_return") -> str:
    """The formula for what rising contributions of 1 a year come to, given the fund's `growth` in `years`."""
    return (
        f"IF(rates_are_equal=1,{years}*(1+mean_rate)^({years}-1),"
        f"({growth}-(1+salary_growth)^{years})/({rate}-salary_growth))"
    )
