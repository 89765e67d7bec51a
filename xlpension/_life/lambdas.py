"""XP.LIFE_ANNUITY: `Annuity.value` as a LAMBDA, on the formula for survival that conversion.xlsx has.

The steps' names are stored in functions.xlsx:

    starts, spouse_starts   the member's and the spouse's ages at the end of the deferment
    now, spouse_now         lx at the member's and the spouse's present ages
    at_start                the member's lx at the end of the deferment
    within, share           the times of payment within a year, and the part of the year's 1 paid at each
    worth                   the present value of each of the first year's payments, if it were certain
    total                   the annuity's value, times `now`
"""

from xlpension._actuarial.life_annuity import (
    AGE,
    GAUSS_POINTS,
    GAUSS_WEIGHTS,
    INTEREST,
    PIECES_OF_A_YEAR,
    TIMING,
)
from xlpension._actuarial.life_table import OLDEST
from xlpension._base.arrays import Floats
from xlpension._life import inputs
from xlpension._sheets.lambda_life_tables import life_steps
from xlpension._sheets.lambdas import INVALID, Argument, Library, Steps, first, is_single
from xlpension._sheets.survival import alive

_REQUIRED = (Argument(AGE), Argument(INTEREST))
_OPTIONAL = (
    # A blank term is longer than any life.
    Argument(inputs.TERM, f"{OLDEST + 1}"),
    Argument(inputs.DEFERRED, "0"),
    Argument(inputs.ESCALATION, "0"),
    Argument(inputs.GUARANTEE, "0"),
    Argument(inputs.PAYMENTS, "1"),
    Argument(TIMING, '"advance"'),
    Argument(inputs.SPOUSE_SHARE, "0"),
    Argument(inputs.SPOUSE_AGE, '""'),
)
# Two times that differ by less than this many years are the same time, apart from rounding.
_SAME_TIME = "1E-9"


def add(library: Library) -> None:
    steps = _life_table_steps() | _time_steps() | _value_steps()
    spouse_is_valid = 'IF(spouse_share>0,IF(spouse_age="",FALSE,spouse_now>0),TRUE)'
    result = f"IF({spouse_is_valid},total/now,{INVALID})"
    tables = {"own_table": "mortality", "spouse_table": "spouse_mortality"}
    call = library.row_by_row("LIFE_ANNUITY", steps, result, (*_REQUIRED, *_OPTIONAL), tables)
    parameters = (
        *(argument.parameter for argument in _REQUIRED),
        "[mortality]",
        *(argument.parameter for argument in _OPTIONAL),
        "[spouse_mortality]",
    )
    library.offer("XP.LIFE_ANNUITY", parameters, call)


def _life_table_steps() -> Steps:
    """The two life tables, and the numbers living at the ages that do not vary from payment to payment."""
    has_spouse_table = f'IF({is_single("spouse_table")},{first("spouse_table")}<>"",TRUE)'
    return {
        **life_steps("", "own_table"),
        **life_steps("spouse_", f"IF({has_spouse_table},spouse_table,own_table)"),
        "is_sound": "first_age+spouse_first_age>=0",
        "starts": "age+deferred",
        "spouse_starts": "N(spouse_age)+deferred",
        "now": f"IF(age<first_age,{INVALID},{_living('all_lx', 'age')})",
        "spouse_now": f"IF(spouse_age<spouse_first_age,{INVALID},{_living('all_spouse_lx', 'spouse_age')})",
        "at_start": _living("all_lx", "starts"),
    }


def _time_steps() -> Steps:
    """When in each year the annuity is paid, and how much each time."""
    continuous_times = _for_each_gauss_point(f"low+half*(1+{_chosen_by_point(GAUSS_POINTS)})")
    continuous_weights = _for_each_gauss_point(f"half*{_chosen_by_point(GAUSS_WEIGHTS)}")
    instalment_times = '(SEQUENCE(payments_per_year)-IF(timing="arrears",0,1))/payments_per_year'
    return {
        "edges": "VSTACK(0,1,MOD(-starts,1),MOD(-spouse_starts,1),MOD(term,1))",
        "within": f'IF(timing="continuous",{continuous_times},{instalment_times})',
        "share": f'IF(timing="continuous",{continuous_weights},1/payments_per_year)',
    }


def _value_steps() -> Steps:
    """The sum, over the years of payment, of each payment times its discount and the number in payment."""
    members_living = _living("all_lx", "starts", "year", "within")
    spouses_living = _living("all_spouse_lx", "spouse_starts", "year", "within")
    with_spouses = f"living+(at_start-living)*spouse_share*{spouses_living}/spouse_now"
    in_payment = (
        f"LET(living,{members_living},IF(year<guarantee,at_start,IF(spouse_share>0,{with_spouses},living)))"
    )
    # A payment in arrears belongs to the period that it ends.
    time_earned = f'year+within+IF(timing="arrears",-{_SAME_TIME},{_SAME_TIME})'
    years_value = f"((1+escalation)/(1+interest))^year*SUMPRODUCT({in_payment}*worth*({time_earned}<term))"
    return {
        "worth": "share*(1+interest)^-(deferred+within)",
        "total": f"SUM(MAP(SEQUENCE({OLDEST + 1},1,0),LAMBDA(year,IF(year>=term,0,{years_value}))))",
    }


def _living(lx_column: str, age: str, year: str = "0", within: str = "0") -> str:
    """The formula for lx at the exact age `age` + `year` + `within`, where `year` is a whole number."""
    row = f"MIN(INT({age})+{year},{OLDEST + 1})+1"
    time_past_birthday = f"{age}-INT({age})+{within}"
    return alive(f"INDEX({lx_column},{{}})", row, time_past_birthday)


def _chosen_by_point(values: Floats) -> str:
    """The formula that picks, from these values, the one for the Gauss point numbered `point`."""
    listed = ",".join(f"{value:.17G}" for value in values)
    return f"CHOOSE(point,{listed})"


def _for_each_gauss_point(formula: str) -> str:
    """A column with the formula's result for each Gauss point of each piece of a year.

    The birthdays and the term's end cut a year into pieces on which a continuous annuity is smooth. The
    formula may use `low`, the piece's start; `half`, half its length; and `point`, the point's number.
    """
    points = GAUSS_POINTS.size
    piece = f"INT((place-1)/{points})+1"
    point = f"MOD(place-1,{points})+1"
    body = f"LET(low,SMALL(edges,{piece}),half,(SMALL(edges,{piece}+1)-low)/2,point,{point},{formula})"
    return f"MAP(SEQUENCE({points * PIECES_OF_A_YEAR}),LAMBDA(place,{body}))"
