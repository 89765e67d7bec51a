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
    """The result of `life_table`, which alone makes one. Between birthdays, deaths are spread evenly."""

    def __init__(self, _table: model.LifeTable, _source: str) -> None:
        self._table, self._source = _table, _source

    @property
    def source(self) -> str:
        """Where the rates came from, with any credit that is due."""
        return self._source

    @property
    def ages(self) -> Floats:
        return self._table.ages

    @property
    def qx(self) -> Floats:
        return self._table.qx.copy()

    def survival(self, age: ArrayLike, years: ArrayLike) -> Floats | float:
        return number_or_array(life.checked_survival(self._table, **_read({AGE: age, life.YEARS: years})))

    def life_expectancy(self, age: ArrayLike, *, curtate: bool = False) -> Floats | float:
        return number_or_array(life.checked_expectancy(self._table, _read({AGE: age})["age"], curtate))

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
        """The present value of 1 a year, for life unless there is a `term`.

        `timing` is advance, arrears or continuous. The term, the guarantee and the yearly escalation run from
        the end of the deferment.

        >>> round(life_table("sult").annuity(40, 0.05, term=25), 6)
        14.648137
        """
        if not isinstance(spouse_table, LifeTable | None):
            raise InputError("spouse_table: give a table made by life_table().")
        how = (
            read_value(value, each, each.name)
            for value, each in ((timing, TIMING), (payments_per_year, life.PAYMENTS))
        )
        annuity = Annuity(self._table, next(how), next(how), spouse_table._table if spouse_table else None)
        needed = {
            AGE: age,
            INTEREST: interest,
            life.DEFERRED: deferred,
            life.ESCALATION: escalation,
        }
        needed |= {life.GUARANTEE: guarantee, life.SPOUSE_SHARE: spouse_share}
        arrays = _read(needed, {life.TERM: term, life.SPOUSE_AGE: spouse_age})
        arrays["term"][np.isnan(arrays["term"])] = np.inf
        return number_or_array(life.checked_annuity(annuity, **arrays))

    def commutation(self, interest: float, *, first_age: int | None = None) -> dict[str, Floats]:
        """age, qx, lx, dx, Dx, Nx, Sx, Cx, Mx, Rx, and the mid-year Dbarx and Nbarx. lx starts at 100,000."""
        first = None if first_age is None else read_value(first_age, life.FIRST_AGE, "first_age")
        columns = commutation(
            life.from_first_age(self._table, first), read_value(interest, INTEREST, "interest")
        )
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
    with one of those for each of "female" and "male". Of a file with several years the latest is used, and
    "mltper_1x1.txt#2019" chooses. The result's `source` says what was read.
    """
    given = {"male_share": male_share, "mortality_scale": mortality_scale, "age_rating": age_rating}
    known, sources = definitions(MortalityAssumptions), Sources()
    adjusted = MortalityAssumptions(
        **{name: read_value(value, known[name], name) for name, value in given.items()}
    )
    rates = given_mortality(mortality, sources)
    warn_of(sources.findings.warnings)
    notes = [note for note in sources.findings.notes if note not in rates.source]
    return LifeTable(adjusted.table(rates), " ".join([rates.source, *notes]))


def _read(
    needed: dict[Quantity, ArrayLike], optional: dict[Quantity, ArrayLike | None] | None = None
) -> dict[str, Floats]:
    arguments = Arguments()
    for quantity, value in {**needed, **(optional or {})}.items():
        arguments.add(quantity, value, optional=quantity not in needed)
    return arguments.checked(spread=False)
