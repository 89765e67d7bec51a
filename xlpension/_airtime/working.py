"""The airtime model as formulas, which the report and the template share."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlpension._actuarial.commutation import sums_to_the_end
from xlpension._actuarial.life_table import RADIX, LifeTable
from xlpension._airtime.model import published
from xlpension._airtime.model.assumptions import Assumptions
from xlpension._airtime.model.fund import MONTHS, Savings, net_force
from xlpension._airtime.model.published import DAYS_IN_A_MONTH, DAYS_IN_A_YEAR
from xlpension._base.arrays import Floats
from xlpension._sheets.book import Cell, Formula, Sheet
from xlpension._sheets.factors import Factor
from xlpension._sheets.self_check import KnownAnswer
from xlpension._sheets.self_check.rows import some_and_total
from xlpension._sheets.sheet_data import Value
from xlpension._sheets.styles import COUNT, FACTOR, HEADING, MONEY, PERCENT, PROJECTED
from xlpension._sheets.tables import Column, numeric

NO_AIRTIME = "No airtime"
# The self-check tests these steps, which the others lead to.
_CHECKED_STEPS = ("scr", "liability", "fund", "pension_today", "fund_needed")
# Closer to 0 than this, a force makes a workbook's (e^(force × term) - 1) / force lose its precision.
_NEAR_ZERO = 1e-7
_FORCE_FORMAT = "0.0000000000"
_LIVES_FORMAT = "#,##0.0000"


class _YearOfPension(NamedTuple):
    """A year's pension of 1, paid monthly in advance, is worth lx × lives_weight - dx × deaths_weight.

    That is exact, because deaths are spread evenly: l(x+t) = lx - t dx.
    """

    lives_weight: float
    deaths_weight: float


def _year_of_pension(interest: float) -> _YearOfPension:
    """The weights are the means of v^t and of t v^t over the times of payment t = 0, 1/12, ... 11/12."""
    times = np.arange(MONTHS) / MONTHS
    discount = (1 + interest) ** -times
    return _YearOfPension(float(np.mean(discount)), float(np.mean(times * discount)))


def _accumulation(force: str, term: str) -> str:
    """The formula for (e^(force × term) - 1) / force. Near a force of 0 it is term × e^(force × term / 2)."""
    return f"IF(ABS({force})<near,{term}*EXP({force}*{term}/2),(EXP({force}*{term})-1)/({force}))"


def factors(basis: Assumptions) -> list[Factor]:
    """The named cells that every subscriber's formulas share."""
    force = float(np.log1p(basis.interest))
    year = _year_of_pension(basis.interest)
    months = "{" + ",".join(map(str, range(MONTHS))) + "}/months"
    return [
        Factor("radix", "Radix", COUNT).of(RADIX).means("lx at the table's first age."),
        Factor("months", "Months in a year", "0").of(MONTHS).means("The pension is paid monthly in advance."),
        Factor("month_days", "Days in a month", "0").of(DAYS_IN_A_MONTH).means("As in equation (5)."),
        Factor("year_days", "Days in a year", "0").of(DAYS_IN_A_YEAR).means("Leap days are left out."),
        Factor("near", "Nearness", "0E+00")
        .of(_NEAR_ZERO)
        .means("A force closer than this to 0 takes the limit."),
        Factor("yearly_force", "Force of interest", _FORCE_FORMAT)
        .of(force, "LN(1+interest)")
        .means("For a year."),
        Factor("daily_force", "Daily force, δ", _FORCE_FORMAT)
        .of(force / DAYS_IN_A_YEAR, "yearly_force/year_days")
        .means("For equations (3) to (6)."),
        Factor("fund_force", "Force of the fund", _FORCE_FORMAT)
        .of(net_force(basis), "LN((1+fund_return)*(1-fund_fee))")
        .means("The return, after the fee."),
        Factor("real_force", "Fund force less growth", _FORCE_FORMAT)
        .of(net_force(basis) - float(np.log1p(basis.airtime_growth)), "fund_force-LN(1+airtime_growth)")
        .means("How much faster the fund grows than spending."),
        Factor("lives_weight", "A year's pension, if alive")
        .of(year.lives_weight, f"SUMPRODUCT((1+interest)^-({months}))/months")
        .means("Twelve payments in advance, valued at the first."),
        Factor("deaths_weight", "Less, for each death")
        .of(year.deaths_weight, f"SUMPRODUCT({months}*(1+interest)^-({months}))/months")
        .means("With deaths spread evenly over the year."),
    ]


def commutation_columns(basis: Assumptions, tables: Sequence[LifeTable], qx: Column) -> list[Column]:
    """The columns of the Life table sheet, on which the tables stand one under another.

    `qx` is the column of all their rates. The caller makes it, since the report stores the rates and the
    template looks them up. P is the value at age 0 of a year's pension to those alive at each age, so that
    its sum NP prices a monthly pension as Nx prices a yearly one.
    """
    age = np.concatenate([table.ages for table in tables])
    table_number = np.concatenate([np.full_like(table.qx, number) for number, table in enumerate(tables, 1)])
    lx = np.concatenate([table.lives(table.ages) for table in tables])
    dx = lx * np.concatenate([table.qx for table in tables])
    v = 1 / (1 + basis.interest)
    year = _year_of_pension(basis.interest)
    columns = [
        numeric("age", "Age", "x", "0", "all_age", width=7).of(age),
        numeric("table", "Table", "", "0", "all_table", width=7).of(table_number),
        qx,
        numeric("lx", "lx", "living", _LIVES_FORMAT, "all_lx", width=15).of(
            lx, "IF({table_above}={table},{lx_above}*(1-{qx_above}),radix)"
        ),
        numeric("deaths", "dx", "dying", _LIVES_FORMAT, width=14).of(dx, "{lx}*{qx}"),
    ]
    # Each of these columns is followed by its sum, under the heading that is its key here.
    discounted_columns = {
        "Nx": numeric("dx", "Dx", "v^x lx", _LIVES_FORMAT).of(v**age * lx, "{lx}/(1+interest)^{age}"),
        "Mx": numeric("cx", "Cx", "v^(x+1) dx", _LIVES_FORMAT).of(
            v ** (age + 1) * dx, "{deaths}/(1+interest)^({age}+1)"
        ),
        "Nbar": numeric("dbar", "Dbar", "D at x + ½", _LIVES_FORMAT).of(
            v ** (age + 0.5) * (lx - dx / 2), "({lx}-{deaths}/2)/(1+interest)^({age}+1/2)"
        ),
        "NP": numeric("paid", "P", "pension paid", _LIVES_FORMAT).of(
            (v * (1 + basis.pension_increase)) ** age * (lx * year.lives_weight - dx * year.deaths_weight),
            "({lx}*lives_weight-{deaths}*deaths_weight)*((1+pension_increase)/(1+interest))^{age}",
        ),
    }
    for heading_of_sum, column in discounted_columns.items():
        columns.append(replace(column, name=f"all_{column.key}", width=15))
        columns.append(_sum_column(heading_of_sum, column, table_number))
    return columns


def _sum_column(heading: str, summed: Column, table_number: Floats) -> Column:
    """The sums of a column from each age to the end of that row's life table."""
    key = heading.lower()
    table_starts = np.flatnonzero(np.diff(table_number)) + 1
    values_by_table = np.split(np.asarray(summed.values), table_starts)
    return numeric(key, heading, f"sum of {summed.heading} from x", _LIVES_FORMAT, f"all_{key}", width=17).of(
        np.concatenate([sums_to_the_end(values) for values in values_by_table]),
        f"{{{summed.key}}}+IF({{table_below}}={{table}},{{{key}_below}},0)",
    )


def steps(savings: Savings) -> list[Column]:
    """The whole calculation, as a column for each step with a row for each subscriber."""
    return [*published_steps(savings), *fund_steps(savings)]


def _named_for_every_subscriber(columns: Sequence[Column]) -> list[Column]:
    """Give each step's whole column a name, and put words where a subscriber's share has no answer."""
    named = []
    for column in columns:
        values = [NO_AIRTIME if value is None else value for value in column.cells]
        named.append(replace(column, name=f"every_{column.key}", values=values))
    return named


def _row_of_age(savings: Savings) -> Floats:
    """The row of the life tables, counted from 1, that has each subscriber's table and age."""
    first_rows = np.cumsum([1, *(table.qx.size for table in savings.tables[:-1])])
    rows_of_age_0 = first_rows - [table.first_age for table in savings.tables]
    return np.asarray(rows_of_age_0[savings.subscribers.table_number] + savings.subscribers.age)


def published_steps(savings: Savings) -> list[Column]:
    """The steps to the paper's SCR and liability.

    Their formulas also use {table} and the subscriber's own assumptions.
    """
    years = savings.years
    daily_saving = savings.daily_saving
    interest = savings.basis.interest
    age_row = "{row_of_age}"
    benefit_row = "{row_of_age}+{years}"
    columns = [
        numeric("years", "Years to go", "y - x", "0").of(years, "{benefit_age}-{age}"),
        numeric("row_of_age", "Place in the life table", "of age x", "0").of(
            _row_of_age(savings),
            "MATCH({table},all_table,0)+{age}-INDEX(all_age,MATCH({table},all_table,0))",
        ),
        numeric("daily_saving", "Saved each day", "C", MONEY).of(
            daily_saving, "{daily_airtime}*{saving_share}"
        ),
        numeric("month_saved", "A month, with interest", "CCM, equation (5)", MONEY).of(
            published.accumulated(daily_saving, interest, DAYS_IN_A_MONTH),
            "{daily_saving}*month_days*" + _accumulation("daily_force*month_days", "1"),
        ),
        numeric("month_value", "Its present value", "equation (6)", MONEY).of(
            published.present_value(daily_saving, interest, DAYS_IN_A_MONTH),
            "{month_saved}*EXP(-daily_force*month_days)",
        ),
        numeric("year_saved", "A year, with interest", "the same for 365 days", MONEY).of(
            published.accumulated(daily_saving, interest, DAYS_IN_A_YEAR),
            "{daily_saving}*year_days*" + _accumulation("yearly_force", "1"),
        ),
        numeric("year_value", "Its present value", "", MONEY).of(
            published.present_value(daily_saving, interest, DAYS_IN_A_YEAR), "{year_saved}/(1+interest)"
        ),
        numeric("ccy", "Saved in a year", "CCY = 365 C", MONEY).of(
            savings.yearly_saving, "{daily_saving}*year_days"
        ),
        numeric("while_alive", "Contributions while alive", "Nbar / D", FACTOR).of(
            savings.contributions_value,
            f"(INDEX(all_nbar,N({age_row}))-INDEX(all_nbar,{benefit_row}))/INDEX(all_dx,N({age_row}))",
        ),
        numeric("certain", "Contributions certain", "equation (4)", FACTOR).of(
            savings.annuity_certain, _accumulation("-yearly_force", "{years}")
        ),
        numeric("scr", "Published SCR", "equation (7)", FACTOR).of(savings.scr, "{while_alive}/{certain}"),
        numeric("annuity", "Price of 1 a year", "a' at age y", FACTOR).of(
            savings.pension_annuity,
            f"INDEX(all_np,{benefit_row})/INDEX(all_dx,{benefit_row})/(1+pension_increase)^{{benefit_age}}",
        ),
        numeric("liability", "Published liability", "equation (8)", PROJECTED).of(
            savings.liability, "{ccy}*{while_alive}*{annuity}-{scr}*{ccy}*{certain}"
        ),
    ]
    return _named_for_every_subscriber(columns)


def fund_steps(savings: Savings) -> list[Column]:
    """The steps to the fund, the pension and the share needed, which go beyond the paper.

    Their formulas also use `published_steps`, {past_airtime} and the subscriber's own assumptions.
    """
    years = savings.years
    columns = [
        numeric("balance", "Held now", "", MONEY).of(
            savings.balance, "{opening_balance}+{saving_share}*{past_airtime}"
        ),
        numeric("balance_grown", "Held now, grown", "at age y", PROJECTED).of(
            savings.balance_grown(years), "{balance}*EXP(fund_force*{years})"
        ),
        numeric("airtime_grown", "All future airtime, grown", "at age y", PROJECTED).of(
            savings.airtime_grown(years), airtime_grown("{years}")
        ),
        numeric("fund", "Fund", "at age y", PROJECTED).of(
            savings.fund, "{balance_grown}+{saving_share}*{airtime_grown}"
        ),
        numeric("pension", "Monthly pension", "money of that day", PROJECTED).of(
            savings.pension, "{fund}/(months*{annuity})"
        ),
        numeric("pension_today", "Monthly pension", "today's money", PROJECTED).of(
            savings.pension_today, "{pension}/(1+inflation)^{years}"
        ),
        numeric("fund_needed", "Fund needed", "for the pension wanted", PROJECTED).of(
            savings.fund_needed, "{target_pension}*(1+inflation)^{years}*months*{annuity}"
        ),
        numeric("share_needed", "Share of airtime needed", "from now on", PERCENT).of(
            savings.share_needed,
            "IF({fund_needed}<={balance_grown},0,IF({airtime_grown}>0,"
            f'({{fund_needed}}-{{balance_grown}})/{{airtime_grown}},"{NO_AIRTIME}"))',
        ),
    ]
    return _named_for_every_subscriber(columns)


def known_answers(columns: Sequence[Column], is_a_list: bool = False) -> list[KnownAnswer]:
    """The self-check's formulas and Python's results for them, from these steps."""
    answers: list[KnownAnswer] = []
    for column in columns:
        if column.key not in _CHECKED_STEPS:
            continue
        figures = np.array(column.values)
        shown = column.style.number_format
        if is_a_list:
            answers += some_and_total(column.heading, f"every_{column.key}", figures, shown)
        else:
            answers.append(KnownAnswer(column.heading, Formula(column.key, float(figures[0])), shown))
    return answers


def airtime_grown(years: str) -> str:
    """The formula for `Savings.airtime_grown`, over the number of years that this expression gives."""
    return f"{{daily_airtime}}*year_days*(1+airtime_growth)^{years}*{_accumulation('real_force', years)}"


class CellsOfOneSubscriber(dict[str, str]):
    """For `str.format_map`: what each {key} of a step's formula stands for when there is one subscriber.

    It is the cell of that name, unless it is given here. The subscriber has the first life table, and no
    file of spending.
    """

    def __missing__(self, key: str) -> str:
        return {"table": "1", "past_airtime": "0"}.get(key, key)


def only_value(step: Column) -> Value:
    """Python's result for a step, when there is one subscriber. Any blank or zero is given as 0.0."""
    (value,) = step.values
    return value if value else 0.0


def add_steps_down(sheet: Sheet, columns: Sequence[Column], guard: str = "{}") -> None:
    """One subscriber's steps, each on a row with its label, value and note. `guard` wraps each formula."""
    sheet.headings("Step", "Value", Cell("Note", HEADING))
    for step in columns:
        text = str(step.formula).format_map(CellsOfOneSubscriber())
        formula = Formula(guard.format(text), only_value(step))
        sheet.add(Cell(step.heading), Cell(formula, step.style, name=step.key), Cell(step.subheading))
