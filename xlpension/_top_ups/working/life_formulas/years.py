"""The tables by age and by year of retirement, which are the same for every member."""

from collections.abc import Sequence

import numpy as np

from xlpension._actuarial.life_table import OLDEST
from xlpension._sheets.styles import FACTOR
from xlpension._sheets.survival import QX_FORMAT, lives_column, padded_rates
from xlpension._sheets.tables import Column, TablePage, numeric
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.tax_lines import band_index

MOST_YEARS = 90
MOST_WAITED = 10
# The oldest spouse is 120, and a year's survival reads two ages more.
AGES = 120 + MOST_YEARS + 3
# Each table's heading, and its weight on the male rates.
_TABLES = {
    "Women": "0",
    "Men": "1",
    "Sex not given": "male_share",
    "Their spouses": "(1-male_share)",
}


def bands(years: str) -> str:
    """The tax bands so many whole years after the transfer, against today's."""
    return f"(1+band_indexation)^MAX({years}-band_freeze_years,0)"


RISE = "(1+pension_increase)^{year}/" + bands("{waited}+{year}")


def male_shares(assumptions: Assumptions) -> list[float]:
    return [0.0, 1.0, assumptions.male_share, 1 - assumptions.male_share]


def age_column() -> Column:
    return numeric("age", "Age", "", "0", "table_ages", width=7).of(np.arange(float(AGES)))


def rate_columns(assumptions: Assumptions) -> list[Column]:
    assert assumptions.life_tables
    return [
        numeric(f"{sex}_rate", sex.capitalize(), "qx as given", QX_FORMAT, f"{sex}_rates", width=13).of(
            padded_rates(getattr(assumptions.life_tables, sex), AGES)
        )
        for sex in ("female", "male")
    ]


def life_table(assumptions: Assumptions, rates: Sequence[Column]) -> TablePage:
    assert assumptions.life_tables
    female, male = (each.values for each in rate_columns(assumptions))
    rows = np.clip(np.arange(AGES) + assumptions.age_rating, 0, OLDEST + 1)
    row, adjusted = f"MAX(MIN({{age}}+age_rating,{OLDEST + 1}),0)+1", []
    shares = zip(_TABLES.items(), male_shares(assumptions), strict=True)
    for at, ((heading, weight), share) in enumerate(shares, 1):
        blend = f"(INDEX(female_rates,{row})*(1-{weight})+INDEX(male_rates,{row})*{weight})"
        rate = {"0": f"INDEX(female_rates,{row})", "1": f"INDEX(male_rates,{row})"}.get(weight, blend)
        given = (np.asarray(female) * (1 - share) + np.asarray(male) * share)[rows]
        adjusted.append(
            numeric(f"qx_{at}", heading, "rated and scaled", QX_FORMAT, width=14).of(
                np.where(given < 1, np.minimum(given * assumptions.mortality_scale, 1), 1),
                f"IF({rate}<1,MIN({rate}*mortality_scale,1),1)",
            )
        )
    lives = [lives_column(f"lives_{at}", each.heading, each) for at, each in enumerate(adjusted, 1)]
    about = (
        "The four columns of lx are tables 1 to 4. Nobody dies before a table's first age, or outlives its "
        "last."
    )
    return TablePage(
        "Lives", "The life table in force", about, [age_column(), *rates, *adjusted, *lives], True
    )


def years_table(assumptions: Assumptions) -> TablePage:
    years, count = np.arange(float(MOST_YEARS)), assumptions.instalments
    columns = [
        numeric("year", "Year", "or instalment", "0", "retirement_years", width=11).of(years),
        numeric("time", "Instalment's time", "within a year", FACTOR).of(years / count, "{year}/instalments"),
        numeric("worth", "Its worth", "of 1 a year", FACTOR).of(
            (1 + assumptions.personal_return) ** (-years / count) / count,
            "(1+personal_return)^-{time}/instalments",
        ),
        *(
            numeric(f"rise_{waited}", "Pension of 1", f"{waited} rises missed", FACTOR, width=14).of(
                (1 + assumptions.pension_increase) ** years / band_index(assumptions, waited + years),
                RISE.replace("{waited}", f"{waited}"),
            )
            for waited in range(MOST_WAITED + 1)
        ),
    ]
    about = (
        "Year 0 starts at retirement. A pension of 1 is shown against that year's tax bands, for each number "
        "of rises that the bands miss before retirement. Only the first instalments, up to a year's, are "
        "used."
    )
    return TablePage("Years", "Each year of retirement", about, columns, True)
