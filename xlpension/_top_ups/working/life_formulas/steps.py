"""A member's pension and fund, step by step. Each step's values come from the Python model.

The formulas hold whatever the assumptions become. With `may_freeze` they hold for either conversion.
"""

from collections.abc import Iterator

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.quantity import Choice
from xlpension._sheets.styles import FACTOR, PERCENT, PROJECTED, YEARS
from xlpension._sheets.tables import Column, numeric, strong
from xlpension._top_ups.model.benefit import by_period, early_factor
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.fund import contribution_factor
from xlpension._top_ups.model.members import anyone_has
from xlpension._top_ups.model.sharing import Comparison
from xlpension._top_ups.model.words import words_for
from xlpension._top_ups.working.life_formulas.kinds import KEY, Kinds
from xlpension._top_ups.working.life_formulas.taxes import income_tax
from xlpension._top_ups.working.life_formulas.years import bands
from xlpension._top_ups.working.pension_steps import retirement_age, tax_by_bands
from xlpension._top_ups.working.steps import accumulation

SEX = Choice("sex", "Sex", ("F", "M", "X"))
FROZEN_VALUE = "({kept_cash}+{kept_pension}*{price})/(1+personal_return)^{years}"
_IF_FROZEN = 'IF(conversion="freeze",{},0)'


def pension_steps(comparison: Comparison) -> Iterator[Column]:
    members, assumptions, pension = comparison.members, comparison.assumptions, comparison.pension
    career, taxed = pension.career, pension.taxed
    assert taxed
    yield numeric("years", "Years of growth", "N = n + lead years", YEARS).of(
        career.years, "{years_to_retirement}+lead_years"
    )
    yield from _kind_steps(comparison)
    yield numeric("final_salary", "Final salary", "s (1+c)^N", PROJECTED).of(
        career.final_pay, "{salary}*(1+salary_growth)^{years}"
    )
    cut = "early_reduction*MAX(N(normal_retirement_age)-{valued_at},0)"
    yield numeric("early", "Kept, if early", "1 - reduction × years early", PERCENT).of(
        early_factor(members, assumptions, assumptions.normal_retirement_age) + np.zeros_like(career.years),
        f"IF({cut}<1,1-{cut},NA())",
    )
    yield numeric("index", "Tax bands", "against today's", FACTOR).of(taxed.index, bands("INT({years})"))
    yield from _service_steps(career, "", "Service that earns", "{service}")
    pay = "{final_salary}*averaging*{early}"
    yield numeric("gratuity", "Gratuity", "rate × service × averaged salary", PROJECTED).of(
        pension.gratuity, f"{_earned(career, '', 'gratuity_rate')}*{pay}"
    )
    yield numeric("first_pension", "First year's pension", "A, likewise, + flat", PROJECTED).of(
        pension.first_pension, f"{_earned(career, '', 'accrual_rate')}*{pay}+flat_pension"
    )
    yield numeric("gratuity_tax", "Tax on the gratuity", "lump sum table", PROJECTED).of(
        pension.gratuity - taxed.lump_sum(pension.gratuity),
        _within_allowance("{gratuity}", _lump_sum_tax("{gratuity}")),
    )
    yield numeric("annuity", "Pension after tax, as one sum", "(1): taxed year by year", PROJECTED).of(
        pension.annuity_value, f"{{first_pension}}*{{price}}-{income_tax('{first_pension}')}"
    )
    yield numeric("pension_tax", "Tax on the pension", "α, on average", PERCENT).of(
        pension.tax_rate, "IF({first_pension}>0,MAX(1-{annuity}/({first_pension}*{price}),0),0)"
    )
    heading = words_for(assumptions).pension.capitalize()
    yield strong(numeric("db_value", heading, "(2): gratuity + pension", PROJECTED)).of(
        pension.db_value, "{gratuity}-{gratuity_tax}+{annuity}"
    )


def _kind_steps(comparison: Comparison) -> Iterator[Column]:
    kinds, age = Kinds.of(comparison), retirement_age(comparison.members)
    ages, tables, waited = kinds.traits
    assert comparison.pension.taxed
    if anyone_has(comparison.members.age_at_retirement):
        age = f"IF({{age}}>{age},INT(ROUND({{age}}*12,9))/12,{age})"
    yield numeric("valued_at", "Age at retirement", "whole months, if late", "0.0000", "all_valued_at").of(
        ages, age
    )
    yield numeric("table", "Life table", "on Lives", "0", width=9).of(
        tables, 'IF({sex}="F",1,IF({sex}="M",2,3))'
    )
    yield numeric("waited", "Rises missed", "by the bands", "0").of(
        waited, "MIN(INT({years}),band_freeze_years)"
    )
    yield numeric("key", "Key", "to those three", "0", "all_key", width=17).of(kinds.keys, KEY)
    yield numeric("kind", "Kind", "on Kinds", "0", width=9).of(
        kinds.of_members.astype(np.float64) + 1, "MATCH({key},kind_keys,0)"
    )
    for who, whose, own in (
        ("own", "Member's", ages),
        ("spouse", "Spouse's", kinds.spouse_ages[kinds.of_members]),
    ):
        yield numeric(f"{who}_row", f"{whose} row", "on Tax by age", "0").of(
            own // 1 + 1, f"INDEX(kind_{who}_rows,{{kind}})"
        )
    yield numeric("price", "Annuity factor", "for 1 a year", FACTOR).of(
        comparison.pension.taxed.price, "INDEX(kind_prices,{kind})"
    )


def _service_steps(career: Career, prefix: str, heading: str, service: str) -> Iterator[Column]:
    """All that counts, then the part from the start of each later period. A cap keeps the earliest."""
    periods, counted = list(by_period(career)), f"{{{prefix}counted}}"
    yield numeric(f"{prefix}counted", heading, "to any cap", YEARS).of(
        periods[-1].ends - periods[0].starts, f"MIN({service},most_service)"
    )
    for at, period in enumerate(periods[1:], 2):
        yield numeric(f"{prefix}later_{at}", f"Of that, from period {at} on", "", YEARS).of(
            periods[-1].ends - period.starts,
            f"MAX(MIN({{years}}-{{service}}+{counted}-period_{at}_starts,{counted}),0)",
        )


def _earned(career: Career, prefix: str, rate: str) -> str:
    later = (
        f"+(period_{at}_{rate}-period_{at - 1}_{rate})*{{{prefix}later_{at}}}"
        for at in range(2, len(career.assumptions.periods) + 1)
    )
    return f"(period_1_{rate}*{{{prefix}counted}}{''.join(later)})"


def _lump_sum_tax(amount: str) -> str:
    return tax_by_bands("lump_sum", amount, "{index}")


def _within_allowance(amount: str, result: str) -> str:
    """Above it a lump sum is income, which these formulas leave out."""
    return f"IF({amount}>cash_allowance*{{index}},NA(),{result})"


def fund_steps(comparison: Comparison, may_freeze: bool) -> Iterator[Column]:
    fund, assumptions = comparison.fund, comparison.assumptions
    if may_freeze:
        yield from _frozen_steps(comparison)
    yield numeric("growth", "Fund growth", "G = (1+d)^N", FACTOR, "all_growth").of(
        fund.growth, "(1+net_return)^{years}"
    )
    yield numeric(
        "first_contributions", "First year's contributions", "σ = i (1+c) s (1+11d/24)", PROJECTED
    ).of(
        comparison.members.salary * contribution_factor(assumptions, assumptions.net_return),
        "{salary}*contribution_factor",
    )
    yield numeric("contributions", "Contributions at retirement", "σ (G - (1+c)^N) / (d-c)", PROJECTED).of(
        fund.contributions, "{first_contributions}*" + accumulation("{years}", "{growth}", "net_return")
    )
    transferred = 'IF(conversion="freeze",0,{transfer_value})' if may_freeze else "{transfer_value}"
    symbols = "V = contributions" if assumptions.freezes else "V = T G + contributions"
    yield numeric("fund", "Fund before tax", symbols, PROJECTED).of(
        fund.without_top_up, f"{transferred}*{{growth}}+{{contributions}}"
    )
    yield from payout_steps(comparison, may_freeze, 0.0, "fund", "{fund}")
    yield strong(
        numeric("after_tax", f"{words_for(assumptions).fund.capitalize()} after tax", "(3)", PROJECTED)
    ).of(fund.after_tax(0.0), after_tax(may_freeze, "fund"))
    yield numeric("level_before", "Level before", "(3) / (2)", PERCENT, "all_level_before").of(
        comparison.level_with(0.0), "{after_tax}/{db_value}"
    )


def _frozen_steps(comparison: Comparison) -> Iterator[Column]:
    career, frozen = comparison.pension.career, comparison.conversion.frozen
    nothing, pay = np.zeros_like(career.years), "{salary}*averaging*{early}*(1+revalued_by)^{years}"
    yield from _service_steps(career.left_now(), "past_", "Service so far", "MAX({service}-{years},0)")
    cash = f"{_earned(career, 'past_', 'gratuity_rate')}*{pay}"
    yield numeric("kept_cash", "Frozen lump sum", "revalued", PROJECTED).of(
        frozen.gratuity if frozen else nothing, _IF_FROZEN.format(_within_allowance(cash, cash))
    )
    yield numeric("kept_pension", "Frozen pension", "first year's", PROJECTED).of(
        frozen.first_pension if frozen else nothing,
        _IF_FROZEN.format(f"{_earned(career, 'past_', 'accrual_rate')}*{pay}+flat_pension"),
    )


def cash_room(may_freeze: bool) -> str:
    return "MAX(most_cash*{index}-{kept_cash},0)" if may_freeze else "most_cash*{index}"


def lump_sums(may_freeze: bool, key: str) -> str:
    return f"({{kept_cash}}+{{{key}_cash}})" if may_freeze else f"{{{key}_cash}}"


def payout_steps(
    comparison: Comparison, may_freeze: bool, top_up: Floats | float, key: str, fund: str
) -> Iterator[Column]:
    """How the fund with that top-up, whose formula is `fund`, is paid out."""
    together, amount = comparison.conversion.together, comparison.fund.before_tax(top_up)
    yield numeric(f"{key}_cash", "Taken in cash", "all that is allowed", PROJECTED).of(
        together.cash(amount), f"MIN(cash_share*{fund},{cash_room(may_freeze)})"
    )
    heading, how = (
        ("Yearly pension", "any frozen + bought") if may_freeze else ("Annuity bought", "the rest / price")
    )
    yield numeric(f"{key}_pension", heading, how, PROJECTED).of(
        together.payout(amount).first_pension,
        f"{'{kept_pension}+' * may_freeze}({fund}-{{{key}_cash}})/{{price}}",
    )


def after_tax(may_freeze: bool, key: str) -> str:
    """What those two leave: expression (3)."""
    cash, pension = lump_sums(may_freeze, key), f"{{{key}_pension}}"
    return f"{cash}-{_lump_sum_tax(cash)}+{pension}*{{price}}-{income_tax(pension)}"
