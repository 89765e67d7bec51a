"""What today's formulas follow, their shared factors, and the limits past which they give an error."""

from collections.abc import Iterator

from xlpension._actuarial.tax import TaxSystem
from xlpension._base.assumptions import definitions
from xlpension._base.quantity import LARGEST_AMOUNT
from xlpension._sheets.factors import Factor
from xlpension._sheets.sheet_data import DAY_ZERO
from xlpension._sheets.styles import COUNT, DATE, FINE_PERCENT, MONEY, YEARS
from xlpension._top_ups.model.assumptions import (
    DEFINITIONS,
    GROWTH_RATES,
    RISK,
    Assumptions,
    Employer,
)
from xlpension._top_ups.model.benefit import years_from_transfer
from xlpension._top_ups.model.members import MEMBER_QUANTITIES, anyone_has
from xlpension._top_ups.model.scheme_tables import FINAL
from xlpension._top_ups.model.sharing import Comparison
from xlpension._top_ups.working.dates import exact_years, whole_years
from xlpension._top_ups.working.factors import factors
from xlpension._top_ups.working.life_formulas.kinds import HORIZON, Kinds
from xlpension._top_ups.working.life_formulas.years import MOST_WAITED, MOST_YEARS

CHOSEN = ("conversion", "benefit_rules", "tax_rules", "pension_term", "mortality")
FOLLOWED = (
    *GROWTH_RATES,
    "inflation",
    "revaluation_rate",
    "contribution_rate",
    "fund_fee",
    "accrual_rate",
    "gratuity_rate",
    "flat_pension",
    "averaging_years",
    "service_cap",
    "retirement_age",
    "normal_retirement_age",
    "early_reduction",
    "instalments",
    "guarantee_years",
    "spouse_share",
    "spouse_age_gap",
    "married_share",
    "male_share",
    "mortality_scale",
    "age_rating",
    "cash_share",
    "cash_limit",
    "band_indexation",
    "band_freeze_years",
    "other_income",
    "lead_years",
    "transfer_date",
)
_SWITCHED_OFF = Assumptions(tax_rules="own", pension_term="life").unused().keys() - {"commutation_share"}
IDLE = frozenset({*_SWITCHED_OFF, "currency", "date_order", *RISK, *definitions(Employer)} - {*FOLLOWED})
# These must be at their defaults. An option that is added later falls among them.
LEFT_OUT = tuple(name for name in DEFINITIONS if name not in (*CHOSEN, *FOLLOWED, *IDLE))
_OWN_FIGURES = ("pension_tax_rate", "lump_sum_tax_rate", "accrued_pension", "other_income")
_RATES = ("accrual_rate", "gratuity_rate")
_HAIR = "1E-12"
# Each test, and what it finds.
LIMITS = {
    "AND(early_reduction>0,N(normal_retirement_age)=0)": "early_reduction has no normal_retirement_age",
    f"OR(cash_share>most_cash_share+{_HAIR},most_cash>cash_allowance)": "the tax rules allow less cash",
    f"band_freeze_years>{MOST_WAITED}": f"band_freeze_years is over {MOST_WAITED}",
    "SUMPRODUCT(--(rebate_ages<>INT(rebate_ages)))>0": "a rebate starts between birthdays",
}


def left_out(comparison: Comparison) -> Iterator[str]:
    """What the formulas cannot follow in this run."""
    members, assumptions = comparison.members, comparison.assumptions
    if not (assumptions.has_tax_tables and assumptions.life_tables):
        flat = (
            "a pension for life at flat tax rates"
            if assumptions.life_tables
            else "these options on the paper's model"
        )
        yield "a fixed term under tax tables" if assumptions.has_tax_tables else flat
        return
    yield from (name for name in LEFT_OUT if getattr(assumptions, name) != getattr(Assumptions, name))
    yield from (f"members' own {name}" for name in _OWN_FIGURES if anyone_has(getattr(members, name)))
    periods = assumptions.benefits.periods if assumptions.benefits else ()
    pension, frozen, kinds = comparison.pension, comparison.conversion.frozen, Kinds.of(comparison)
    assert pension.taxed
    found = {
        "a confidence": comparison.is_simulated,
        "deferred members": anyone_has(members.left),
        "a salary scale": assumptions.salary_scale,
        "an improvement table": assumptions.improvement,
        "periods that differ in more than their rates": any(
            (each.salary, each.normal_retirement_age, each.pension_increase) != (FINAL, None, None)
            for each in periods
        ),
        "a gratuity above the allowance": any(
            pension.taxed.excess_tax(each.payout).any() for each in (pension, frozen) if each
        ),
        "a member with no benefit": not pension.db_value.all(),
        "so long a freeze in the tax bands": assumptions.band_freeze_years > MOST_WAITED,
        "a rebate that starts between birthdays": any(age % 1 for age, _ in assumptions.tax.rebates),
        f"pensions of over {MOST_YEARS} years": kinds.horizon > MOST_YEARS,
        "a spouse who is younger than the life table": (
            kinds.spouse_ages.min() + assumptions.age_rating < first_age(assumptions)
        ),
    }
    yield from (words for words, applies in found.items() if applies)


def first_age(assumptions: Assumptions) -> int:
    assert assumptions.life_tables
    return max(assumptions.life_tables.female.first_age, assumptions.life_tables.male.first_age)


def cash_rules(tax: TaxSystem) -> dict[str, float]:
    """Where the rules set no limit, one that nothing reaches."""
    rule = tax.cash_rule
    return {
        "cash_allowance": tax.allowance or LARGEST_AMOUNT,
        "most_cash_share": rule.share if rule else 1.0,
        "most_gratuity": rule.pension_multiple * rule.share / (1 - rule.share) if rule else 0.0,
    }


def period_factors(assumptions: Assumptions) -> Iterator[Factor]:
    given = assumptions.benefits.periods if assumptions.benefits else [None]
    for at, (period, own) in enumerate(zip(assumptions.periods, given, strict=True), 1):
        name, label = f"period_{at}", f"Period {at}"
        if at > 1 and period.start:
            day = f"{name}_from"
            first, last = f"MIN({day},transfer_date)", f"MAX({day},transfer_date)"
            apart = years_from_transfer(period.start, assumptions)
            yield Factor(day, f"{label}: first day", DATE).of(period.start.toordinal() - DAY_ZERO)
            yield Factor(f"{name}_whole", "Whole years from the transfer", "0").of(
                abs(apart) // 1, whole_years(first, last)
            )
            yield (
                Factor(f"{name}_starts", f"{label}: its start")
                .of(apart, f"SIGN({day}-transfer_date)*({exact_years(first, last, f'{name}_whole')})")
                .means("In years from the transfer.")
            )
        for rate in _RATES:
            yield Factor(f"{name}_{rate}", f"{label}: {rate.replace('_', ' ')}", FINE_PERCENT).of(
                getattr(period, rate), rate if getattr(own, rate, None) is None else ""
            )


def limits(periods: int) -> dict[str, str]:
    too_much = ",".join(
        f"period_{at}_gratuity_rate>most_gratuity*period_{at}_accrual_rate+{_HAIR}"
        for at in range(1, periods + 1)
    )
    return LIMITS | {f"AND(most_gratuity>0,OR({too_much}))": "the gratuity is more than the tax rules allow"}


def life_factors(kinds: Kinds) -> list[Factor]:
    assumptions = kinds.assumptions
    rules, most_service = cash_rules(assumptions.tax), MEMBER_QUANTITIES["service"].high
    broken = ",".join([*limits(len(assumptions.periods)), f"years_needed>{MOST_YEARS}"])
    return [
        *factors(assumptions, may_change=True),
        Factor("revalued_by", "Revaluation", FINE_PERCENT)
        .of(
            assumptions.revaluation,
            'IF(revaluation_rate<>"",revaluation_rate,IF(inflation<>"",inflation,pension_increase))',
        )
        .means("The yearly rise in a frozen benefit, until retirement."),
        Factor("most_service", "Most service that counts", YEARS).of(
            assumptions.service_cap or most_service, f'IF(service_cap="",{most_service},service_cap)'
        ),
        *period_factors(assumptions),
        Factor("cash_allowance", "Allowance on lump sums", COUNT)
        .of(rules["cash_allowance"])
        .means("By the tax rules. Where they have none, an amount that nobody reaches."),
        Factor("most_cash_share", "Most of a fund in cash", FINE_PERCENT)
        .of(rules["most_cash_share"])
        .means("By the tax rules."),
        Factor("most_gratuity", "Most gratuity", YEARS)
        .of(rules["most_gratuity"])
        .means("For each 1 a year of pension, by the tax rules. 0 is no limit."),
        Factor("most_cash", "Limit on cash", MONEY)
        .of(
            rules["cash_allowance"] if assumptions.cash_limit is None else assumptions.cash_limit,
            'IF(cash_limit="",cash_allowance,cash_limit)',
        )
        .means("In today's money."),
        Factor("income_bands", "Bands of income tax", "0").of(
            len(assumptions.tax.income.thresholds), "ROWS(income_floors)"
        ),
        Factor("instalment_count", "Payments in a year", "0").of(assumptions.instalments, "instalments"),
        Factor("first_age", "First age of the life table", "0").of(first_age(assumptions)),
        Factor("years_needed", "Years of payment", "0")
        .of(
            kinds.horizon,
            "MAX(SUMPRODUCT(MAX((lives>0)*table_ages))+2-MIN(kind_own_rows,kind_spouse_rows),guarantee_years)",
        )
        .means("Until the youngest life has outlived the table."),
        Factor(HORIZON, "Years worked out", "0")
        .of(kinds.horizon, f"IF(OR({broken}),NA(),years_needed)")
        .means(
            f"The same. It is #N/A, and so is every top-up, if that is over {MOST_YEARS}, or if "
            f"{', or '.join(limits(1).values())}."
        ),
    ]
