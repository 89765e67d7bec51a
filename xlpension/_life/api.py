"""Life tables in Python. Every method broadcasts, and gives a float for plain numbers."""

import numpy as np
from numpy.typing import ArrayLike

from xlpension._actuarial import life_table as model
from xlpension._actuarial.commutation import commutation
from xlpension._actuarial.life_annuity import AGE, INTEREST, TIMING, Annuity
from xlpension._actuarial.mortality_assumptions import MortalityAssumptions
from xlpension._base.arrays import Floats, number_or_array
from xlpension._base.assumptions import definitions
from xlpension._base.errors import InputError, warn_of
from xlpension._base.quantity import Quantity
from xlpension._inputs.cells.arrays import Arguments
from xlpension._inputs.cells.numbers import read_value
from xlpension._inputs.sources import Sources
from xlpension._inputs.tables.life_tables import GivenMortality, given_mortality
from xlpension._life import inputs as life


class LifeTable:
    """A life table, with its survival probabilities, annuities and commutation columns.

    Call `life_table` to make one. Ages and periods are in years, and may be fractional: between birthdays,
    deaths are spread evenly. Rates are decimals, so 0.05 is 5%. An age outside the table is an InputError,
    and so is anything that needs later ages than the table has, unless the table ends with a qx of 1.

    docs/other-jobs/life-tables.md gives the method, the sources and the values that are checked.
    """

    def __init__(self, _table: model.LifeTable, _source: str) -> None:
        self._table = _table
        self._source = _source

    @property
    def source(self) -> str:
        """Where the rates came from, with any credit that is due."""
        return self._source

    @property
    def ages(self) -> Floats:
        """The whole ages that the table covers, one for each rate in `qx`."""
        return self._table.ages

    @property
    def qx(self) -> Floats:
        """The chance of dying within a year at each of `ages`, after any blending, scaling and rating."""
        return self._table.qx.copy()

    def survival(self, age: ArrayLike, years: ArrayLike) -> Floats | float:
        """The survival probability tp_x = l_(x+t) / l_x: the chance that a life aged x lives t more years.

        It is 1 for no years, and 0 past the end of a table that ends with a qx of 1.

        >>> round(life_table("sult").survival(40, 25), 6)
        0.952098
        """
        arrays = _read_arrays({AGE: age, life.YEARS: years})
        return number_or_array(life.checked_survival(self._table, arrays["age"], arrays["years"]))

    def life_expectancy(self, age: ArrayLike, *, curtate: bool = False) -> Floats | float:
        """The expectation of life at this age, in years.

        The complete expectation is the integral of tp_x over t. The `curtate` one counts whole years only,
        and is the sum of tp_x for t = 1, 2, ... At a whole age it is half a year less.

        >>> table = life_table("sult")
        >>> round(table.life_expectancy(65), 4), round(table.life_expectancy(65, curtate=True), 4)
        (22.7421, 22.2421)
        """
        arrays = _read_arrays({AGE: age})
        return number_or_array(life.checked_expectancy(self._table, arrays["age"], curtate))

    def annuity(
        self,
        age: ArrayLike,
        interest: ArrayLike,
        *,
        term: ArrayLike | None = None,
        deferred: ArrayLike = 0.0,
        escalation: ArrayLike = 0.0,
        guarantee: ArrayLike = 0.0,
        payments_per_year: int = 1,
        timing: str = "advance",
        spouse_share: ArrayLike = 0.0,
        spouse_age: ArrayLike | None = None,
        spouse_table: "LifeTable | None" = None,
    ) -> Floats | float:
        """The present value of a life annuity that starts at 1 a year.

        With the defaults it is the whole-life annuity-due, the sum of tp_x / (1 + interest)^t for
        t = 0, 1, 2, ... In general it is the sum of each payment, times its discount and its chance of
        being paid.

        - `interest` is a yearly effective rate.
        - `term` is the most years for which it is paid. With none, it is paid for life.
        - `deferred` is the number of years until it starts. Death before then leaves nothing. The term, the
          guarantee and the escalation all run from the end of the deferment.
        - `escalation` is its rise on each anniversary of its start.
        - `guarantee` is the number of whole years that are paid even if the member has died.
        - `payments_per_year` splits each year's amount into equal parts, and `timing` is "advance",
          "arrears" or "continuous".
        - `spouse_share` of it goes on to a surviving spouse, from the later of the member's death and the
          end of the guarantee. It needs `spouse_age`. The spouse has the member's life table unless there is
          a `spouse_table`, and the two lives are independent.

        On the Standard Ultimate Life Table at 5%, the first of these agrees with the libraries
        actuarialmath, pyliferisk and lifeActuary:

        >>> round(life_table("sult").annuity(40, 0.05, term=25), 6)
        14.648137
        >>> life_table("sult").annuity([60, 65], 0.05, payments_per_year=12).round(4).tolist()
        [14.4405, 13.086]
        """
        if not isinstance(spouse_table, LifeTable | None):
            raise InputError("spouse_table: give a table made by life_table().")
        annuity = Annuity(
            self._table,
            read_value(timing, TIMING, "timing"),
            read_value(payments_per_year, life.PAYMENTS, "payments_per_year"),
            spouse_table._table if spouse_table else None,
        )
        arrays = _read_arrays(
            required={
                AGE: age,
                INTEREST: interest,
                life.DEFERRED: deferred,
                life.ESCALATION: escalation,
                life.GUARANTEE: guarantee,
                life.SPOUSE_SHARE: spouse_share,
            },
            optional={life.TERM: term, life.SPOUSE_AGE: spouse_age},
        )
        is_for_life = np.isnan(arrays["term"])
        arrays["term"][is_for_life] = np.inf
        return number_or_array(life.checked_annuity(annuity, **arrays))

    def commutation(self, interest: float, *, first_age: int | None = None) -> dict[str, Floats]:
        """The commutation columns at this yearly rate of interest, as an array under each name.

        They are age, qx, lx, dx, Dx, Nx, Sx, Cx, Mx, Rx, Dbarx and Nbarx. lx is 100,000 at `first_age`,
        which by default is the table's first. With v = 1 / (1 + interest), Dx = v^x lx and Cx = v^(x+1) dx.
        Nx, Sx, Mx and Rx are the sums of Dx, Nx, Cx and Mx from age x to the end of the table.

        Dbarx is D at the middle of the year of age, as Odiwuor and Were (AJSAS 3(1), 2021) define it, and
        Nbarx is its sum.

        >>> columns = life_table("sult").commutation(0.05, first_age=65)
        >>> round(float(columns["Nx"][0] / columns["Dx"][0]), 6)
        13.54979
        """
        if first_age is not None:
            first_age = read_value(first_age, life.FIRST_AGE, "first_age")
        table = life.from_first_age(self._table, first_age)
        columns = commutation(table, read_value(interest, INTEREST, "interest"))
        return {name: column.copy() for name, column in columns.items()}

    def __repr__(self) -> str:
        return f"<LifeTable: ages {self._table.first_age} to {self._table.last_age}. {self._source}>"


def life_table(
    mortality: GivenMortality = "sult",
    *,
    male_share: float = 0.5,
    mortality_scale: float = 1.0,
    age_rating: int = 0,
) -> LifeTable:
    """A life table, blended by sex, then scaled, then rated so many years older.

    `mortality` is a table's name; a CSV, workbook or XTbML file; rows or columns of age and qx; or a dict
    with one of those for each of "female" and "male". Of a file with several years the latest is used,
    unless the name chooses one, as in "mltper_1x1.txt#2019". The result's `source` says what was read.

    With y = x + age_rating, the rate of death at age x is

        mortality_scale × (male_share × male q_y + (1 - male_share) × female q_y)

    A qx of 1 ends the table, and is not scaled. Rates that reach age 99 without one get one more year, in
    which all die. docs/other-jobs/life-tables.md lists the tables that ship, with their sources.

    >>> table = life_table("sult", age_rating=-2)  # Someone of 67 is then valued as if 65.
    >>> round(table.annuity(67, 0.05), 4)
    13.5498
    """
    given = {"male_share": male_share, "mortality_scale": mortality_scale, "age_rating": age_rating}
    defined = definitions(MortalityAssumptions)
    adjustments = MortalityAssumptions(
        **{name: read_value(value, defined[name], name) for name, value in given.items()}
    )
    sources = Sources()
    rates = given_mortality(mortality, sources)
    warn_of(sources.findings.warnings)
    notes = [note for note in sources.findings.notes if note not in rates.source]
    return LifeTable(adjustments.table(rates), " ".join([rates.source, *notes]))


def _read_arrays(
    required: dict[Quantity, ArrayLike], optional: dict[Quantity, ArrayLike | None] | None = None
) -> dict[str, Floats]:
    """The arguments as checked arrays, by name. Each keeps its shape, and a blank optional one is NaN."""
    arguments = Arguments()
    for quantity, value in required.items():
        arguments.add(quantity, value)
    for quantity, value_or_blank in (optional or {}).items():
        arguments.add(quantity, value_or_blank, optional=True)
    return arguments.checked(spread=False)
