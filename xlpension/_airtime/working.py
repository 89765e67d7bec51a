"""The airtime model as formulas, which the report and the template share."""

from collections.abc import Callable, Sequence

import numpy as np

from xlpension._actuarial.commutation import from_here_on
from xlpension._actuarial.life_table import RADIX
from xlpension._airtime.model import published
from xlpension._airtime.model.assumptions import Assumptions
from xlpension._airtime.model.fund import MONTHS, Savings, net_force
from xlpension._airtime.model.published import DAYS_IN_A_MONTH, DAYS_IN_A_YEAR
from xlpension._base.arrays import Floats
from xlpension._sheets import styles
from xlpension._sheets.book import Cell, Formula, Sheet
from xlpension._sheets.factors import Factor
from xlpension._sheets.styles import BODY, FACTOR, MONEY, PERCENT
from xlpension._sheets.tables import Column

NO_AIRTIME = "No airtime"
_NEAR = 1e-7
_FINE = "0.0000000000"
_LIVES = BODY.number("#,##0.0000")


def _year_weights(interest: float) -> tuple[float, float]:
    months = np.arange(MONTHS) / MONTHS
    return float(np.mean((1 + interest) ** -months)), float(np.mean(months * (1 + interest) ** -months))


def _accumulation(force: str, term: str) -> str:
    """(e^(force × term) - 1) / force, or its limit."""
    return f"IF(ABS({force})<near,{term}*EXP({force}*{term}/2),(EXP({force}*{term})-1)/({force}))"


# fmt: off
def factors(basis: Assumptions) -> list[Factor]:
    force, (for_lives, for_deaths) = float(np.log1p(basis.interest)), _year_weights(basis.interest)
    months = "{" + ",".join(map(str, range(MONTHS))) + "}/months"
    return [
        Factor("radix", "Radix", RADIX, "lx at the table's first age.", styles.COUNT),
        Factor("months", "Months in a year", MONTHS, "The pension is paid monthly in advance.", "0"),
        Factor("month_days", "Days in a month", DAYS_IN_A_MONTH, "As in equation (5).", "0"),
        Factor("year_days", "Days in a year", DAYS_IN_A_YEAR, "Leap days are left out.", "0"),
        Factor("near", "Nearness", _NEAR, "A force closer than this to 0 takes the limit.", "0E+00"),
        Factor("yearly_force", "Force of interest", Formula("LN(1+interest)", force), "For a year.", _FINE),
        Factor("daily_force", "Daily force, δ", Formula("yearly_force/year_days", force / DAYS_IN_A_YEAR),
               "For equations (3) to (6).", _FINE),
        Factor("fund_force", "Force of the fund",
               Formula("LN((1+fund_return)*(1-fund_fee))", net_force(basis)),
               "The return, after the fee.", _FINE),
        Factor("real_force", "The same, over spending",
               Formula("fund_force-LN(1+airtime_growth)",
                       net_force(basis) - float(np.log1p(basis.airtime_growth))),
               "How much faster the fund grows than spending.", _FINE),
        Factor("lives_weight", "A year's pension, if alive",
               Formula(f"SUMPRODUCT((1+interest)^-({months}))/months", for_lives),
               "Twelve payments in advance, valued at the first."),
        Factor("deaths_weight", "Less, for each death",
               Formula(f"SUMPRODUCT({months}*(1+interest)^-({months}))/months", for_deaths),
               "With deaths spread evenly over the year."),
    ]


def commutation_columns(basis: Assumptions, tables: Sequence[tuple[int, Floats]],
                        qx: Column) -> list[Column]:
    """`tables` holds the first age and the rates of each, and they stand one under another."""
    def stacked(column: Callable[[Floats, Floats, Floats], Floats]) -> list[float]:
        """`column` is given a table's ages, lives and deaths."""
        values: list[float] = []
        for first, rates in tables:
            lives = np.cumprod(np.append(RADIX, 1 - rates[:-1]))
            values += column(first + np.arange(float(rates.size)), lives, lives * rates).tolist()
        return values

    def with_sum(key: str, heading: str, meaning: str, formula: str, sum_key: str, sum_heading: str,
                 column: Callable[[Floats, Floats, Floats], Floats]) -> list[Column]:
        onwards = f"{{{key}}}+IF({{table_below}}={{table}},{{{sum_key}_below}},0)"
        return [
            Column(key, heading, meaning, _LIVES, stacked(column), formula, f"all_{key}", width=15),
            Column(sum_key, sum_heading, f"sum of {heading} from x", _LIVES,
                   stacked(lambda *each: from_here_on(column(*each))),
                   onwards, f"all_{sum_key}", width=17),
        ]

    v, (for_lives, for_deaths) = 1 / (1 + basis.interest), _year_weights(basis.interest)
    rising = v * (1 + basis.pension_increase)
    numbers = [float(number) for number, (_, rates) in enumerate(tables, 1) for _ in rates]
    return [
        Column("age", "Age", "x", BODY.number("0"), stacked(lambda x, *_: x), name="all_age", width=7),
        Column("table", "Table", "", BODY.number("0"), numbers, name="all_table", width=7),
        qx,
        Column("lx", "lx", "living", _LIVES, stacked(lambda _, lx, __: lx),
               "IF({table_above}={table},{lx_above}*(1-{qx_above}),radix)", "all_lx", width=15),
        Column("deaths", "dx", "dying", _LIVES, stacked(lambda _, __, dx: dx), "{lx}*{qx}", width=14),
        *with_sum("dx", "Dx", "v^x lx", "{lx}/(1+interest)^{age}", "nx", "Nx", lambda x, lx, _: v**x * lx),
        *with_sum("cx", "Cx", "v^(x+1) dx", "{deaths}/(1+interest)^({age}+1)", "mx", "Mx",
                  lambda x, _, dx: v ** (x + 1) * dx),
        *with_sum("dbar", "Dbar", "D at x + ½", "({lx}-{deaths}/2)/(1+interest)^({age}+1/2)", "nbar", "Nbar",
                  lambda x, lx, dx: v ** (x + 0.5) * (lx - dx / 2)),
        *with_sum("paid", "P", "pension paid",
                  "({lx}*lives_weight-{deaths}*deaths_weight)*((1+pension_increase)/(1+interest))^{age}",
                  "np", "NP", lambda x, lx, dx: rising**x * (lx * for_lives - dx * for_deaths)),
    ]


def steps(savings: Savings) -> list[Column]:
    """Their formulas also use {table}, {past_airtime} and a subscriber's own assumptions."""
    basis, years, daily = savings.basis, savings.years, savings.daily_saving

    def step(key: str, heading: str, note: str, shown: str, values: Floats, formula: str) -> Column:
        cells = [NO_AIRTIME if np.isnan(value) else value for value in values.tolist()]
        return Column(key, heading, note, BODY.number(shown), cells, formula, f"every_{key}")

    first_rows = np.cumsum([1, *(table.qx.size for table in savings.tables[:-1])])
    at_birth = (first_rows - [table.first_age for table in savings.tables])[savings.subscribers.table]
    now, then = "{row_of_age}", "{row_of_age}+{years}"
    month, year = (daily, basis.interest, DAYS_IN_A_MONTH), (daily, basis.interest, DAYS_IN_A_YEAR)
    return [
        step("years", "Years to go", "y - x", "0", years, "{benefit_age}-{age}"),
        step("row_of_age", "Place in the life table", "of age x", "0", at_birth + savings.subscribers.age,
             "MATCH({table},all_table,0)+{age}-INDEX(all_age,MATCH({table},all_table,0))"),
        step("daily_saving", "Saved each day", "C", MONEY, daily, "{daily_airtime}*{saving_share}"),
        step("month_saved", "A month, with interest", "CCM, equation (5)", MONEY,
             published.accumulated(*month),
             "{daily_saving}*month_days*" + _accumulation("daily_force*month_days", "1")),
        step("month_value", "Its present value", "equation (6)", MONEY, published.present_value(*month),
             "{month_saved}*EXP(-daily_force*month_days)"),
        step("year_saved", "A year, with interest", "the same for 365 days", MONEY,
             published.accumulated(*year),
             "{daily_saving}*year_days*" + _accumulation("yearly_force", "1")),
        step("year_value", "Its present value", "", MONEY, published.present_value(*year),
             "{year_saved}/(1+interest)"),
        step("ccy", "Saved in a year", "CCY = 365 C", MONEY, savings.yearly_saving,
             "{daily_saving}*year_days"),
        step("while_alive", "Contributions while alive", "Nbar / D", FACTOR, savings.contributions_value,
             f"(INDEX(all_nbar,N({now}))-INDEX(all_nbar,{then}))/INDEX(all_dx,N({now}))"),
        step("certain", "Contributions certain", "equation (4)", FACTOR, savings.annuity_certain,
             _accumulation("-yearly_force", "{years}")),
        step("scr", "Published SCR", "equation (7)", FACTOR, savings.scr, "{while_alive}/{certain}"),
        step("annuity", "Price of 1 a year", "a' at age y", FACTOR, savings.pension_annuity,
             f"INDEX(all_np,{then})/INDEX(all_dx,{then})/(1+pension_increase)^{{benefit_age}}"),
        step("liability", "Published liability", "equation (8)", MONEY, savings.liability,
             "{ccy}*{while_alive}*{annuity}-{scr}*{ccy}*{certain}"),
        step("balance", "Held now", "", MONEY, savings.balance,
             "{opening_balance}+{saving_share}*{past_airtime}"),
        step("balance_grown", "That, grown", "at age y", MONEY, savings.balance_grown(years),
             "{balance}*EXP(fund_force*{years})"),
        step("airtime_grown", "All future airtime, grown", "at age y", MONEY, savings.airtime_grown(years),
             airtime_grown("{years}")),
        step("fund", "Fund", "at age y", MONEY, savings.fund,
             "{balance_grown}+{saving_share}*{airtime_grown}"),
        step("pension", "Monthly pension", "money of that day", MONEY, savings.pension,
             "{fund}/(months*{annuity})"),
        step("pension_today", "Monthly pension", "today's money", MONEY, savings.pension_today,
             "{pension}/(1+inflation)^{years}"),
        step("fund_needed", "Fund needed", "for the pension wanted", MONEY, savings.fund_needed,
             "{target_pension}*(1+inflation)^{years}*months*{annuity}"),
        step("share_needed", "Share of airtime needed", "from now on", PERCENT, savings.share_needed,
             "IF({fund_needed}<={balance_grown},0,IF({airtime_grown}>0,"
             f'({{fund_needed}}-{{balance_grown}})/{{airtime_grown}},"{NO_AIRTIME}"))'),
    ]
# fmt: on


def airtime_grown(years: str) -> str:
    return f"{{daily_airtime}}*year_days*(1+airtime_growth)^{years}*{_accumulation('real_force', years)}"


class Named(dict[str, str]):
    """For one subscriber, a step's {key} is the cell of that name."""

    def __missing__(self, key: str) -> str:
        return {"table": "1", "past_airtime": "0"}.get(key, key)


def add_steps_down(sheet: Sheet, columns: Sequence[Column], guard: str = "{}") -> None:
    """One subscriber's steps, in three columns. `guard` wraps each formula."""
    sheet.headings("Step", "Value", Cell("Note", styles.HEADING))
    for each in columns:
        formula = Formula(guard.format(str(each.formula).format_map(Named())), each.values[0] or 0.0)
        sheet.add(Cell(each.heading), Cell(formula, each.style, name=each.key), Cell(each.subheading))
