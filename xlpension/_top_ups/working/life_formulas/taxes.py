"""Progressive tax as formulas: the bands at each age, and the tax on a pension in all of its years."""

import numpy as np

from xlpension._actuarial.tax import TaxTable
from xlpension._sheets.styles import COUNT, MONEY, PERCENT
from xlpension._sheets.tables import Column, TablePage, numeric
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.working.life_formulas.years import AGES, age_column
from xlpension._top_ups.working.pension_steps import tax_by_bands

# Names for the cells of the kind of member on the same row. Each has a row for each year of retirement.
OWN_CELLS = {
    "rises": "INDEX(pension_rises,0,{waited}+1)",
    **{f"{who}_worth": f"INDEX({who}_weights,0,{{kind}})" for who in ("own", "spouse")},
    **{
        f"{who}_floors": f"INDEX(band_floors,{{{who}_row}},1):"
        f"INDEX(band_floors,{{{who}_row}}+horizon-1,income_bands)"
        for who in ("own", "spouse")
    },
}


def band_columns(name: str, table: TaxTable) -> list[Column]:
    """Beside {band}, which counts from 1. A band out of order or out of range gives an error."""
    floor, rate, floors = f"{{{name}_floor}}", f"{{{name}_rate}}", np.array(table.thresholds)
    is_sound = (
        f"AND(ISNUMBER({floor}),ISNUMBER({rate}),{rate}>=0,{rate}<=0.99,"
        f"IF({{band}}=1,{floor}=0,{floor}>{{{name}_floor_above}}))"
    )
    return [
        numeric(f"{name}_floor", "From", "", COUNT, f"{name}_floors").of(floors),
        numeric(f"{name}_rate", "Rate", "", PERCENT, f"{name}_rates").of(np.array(table.rates)),
        numeric(f"{name}_step", "Rise in rate", "", PERCENT, f"{name}_steps").of(
            table.steps, f"IF({is_sound},{rate}-N({{{name}_rate_above}}),NA())"
        ),
        numeric(f"{name}_tax", "Tax up to it", "", MONEY, f"{name}_taxes").of(
            table.tax(floors), tax_by_bands(name, floor, "1")
        ),
    ]


def floors_table(assumptions: Assumptions, most_bands: int) -> TablePage:
    tax, ages = assumptions.tax, np.arange(float(AGES))
    rebate = tax.rebate(ages)
    untaxed, band = tax.income.income_untaxed(rebate), "MATCH({rebate},income_taxes,1)"
    columns = [
        age_column(),
        numeric("rebate", "Rebate", "", MONEY).of(rebate, "SUMPRODUCT((rebate_ages<={age})*rebate_amounts)"),
        numeric("untaxed", "Income that it covers", "", MONEY).of(
            untaxed,
            f"IF({{rebate}}>0,INDEX(income_floors,{band})"
            f"+({{rebate}}-INDEX(income_taxes,{band}))/INDEX(income_rates,{band}),0)",
        ),
    ]
    for at in range(most_bands):
        column = numeric(f"floor_{at + 1}", f"Band {at + 1}", "pension from", MONEY)
        formula = f'IF({at + 1}>income_bands,"",{pension_floor(f"{at + 1}")})'
        if at < len(tax.income.thresholds):
            floors = np.maximum(np.maximum(tax.income.thresholds[at], untaxed) - assumptions.other_income, 0)
            columns.append(column.of(floors, formula))
        else:
            columns.append(column.of([""] * AGES, formula))
    about = (
        "The pension at which each band's rise in the rate starts to be paid, in today's money, after the "
        "rebates and any other income. Only the first page prints."
    )
    return TablePage("Tax by age", "Income tax at each age", about, columns, True)


def pension_floor(band: str) -> str:
    return f"MAX(MAX(INDEX(income_floors,{band}),{{untaxed}})-other_income,0)"


def income_tax(pension: str) -> str:
    """On a pension that starts at this, and then on a spouse's, in every year and band, as one sum."""
    sums = (
        f"SUMPRODUCT(MMULT(({paid}>{floors})*({paid}-{floors}),income_steps),{worth})"
        for paid, floors, worth in _payees(pension)
    )
    return f"{{index}}*({'+'.join(sums)})"


def marginal_income_tax(pension: str) -> str:
    """What 1 a year more would add to that."""
    sums = (
        f"SUMPRODUCT(MMULT(--({paid}>={floors}),income_steps),{{rises}}*{worth})"
        for paid, floors, worth in _payees(pension)
    )
    return f"({'+spouse_share*'.join(sums)})"


def _payees(pension: str) -> list[tuple[str, str, str]]:
    return [
        (f"{share}{pension}/{{index}}*{{rises}}", f"{{{who}_floors}}", f"{{{who}_worth}}")
        for who, share in (("own", ""), ("spouse", "spouse_share*"))
    ]
