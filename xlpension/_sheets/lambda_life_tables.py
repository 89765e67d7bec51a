"""How a LAMBDA reads a life table: by its name on the Mortality sheet, or from a range of age and qx."""

from xlpension._actuarial.life_table import OLDEST
from xlpension._base.examples import CHECKED_LIFE_TABLE
from xlpension._inputs.tables.life_tables import named_mortality
from xlpension._inputs.tables.life_tables.labels import SEXES
from xlpension._sheets import life_catalogue
from xlpension._sheets.lambdas import (
    INVALID,
    Lambda,
    Library,
    Steps,
    first,
    is_single,
    of_factors,
    of_table,
)
from xlpension._sheets.styles import BODY
from xlpension._sheets.survival import survivors_column
from xlpension._sheets.tables import Column

_RATES_FUNCTION = "XP_RATES"
# The arrays run from age 0 to a little past the oldest, since a year's survival reads the next two ages.
AGES = OLDEST + 4
EVERY_AGE = f"SEQUENCE({AGES},1,0)"
# Columns and factors are made with Python's results for some table, but only their formulas are used here.
_ANY_TABLE = CHECKED_LIFE_TABLE


def add_rates(library: Library) -> None:
    """Add XP_RATES, which gives the qx at each age of a life table that is named or given as a range.

    The sexes are blended equally, and the ages before the table starts have -1.
    """
    is_named = is_single("given")
    steps: Steps = {}
    for sex in SEXES:
        steps |= _steps_for_sex(sex, is_named)
    # A range takes the place of the whole Mortality sheet, and is given a row of headings if it has none.
    steps |= {
        "first_cell": first("given"),
        "mortality": f'IF({is_named},IF(first_cell="","sult",first_cell),"")',
        "table_ages": EVERY_AGE,
        "life_catalogue": f"IF({is_named},mortality_sheet,"
        'IF(ISNUMBER(first_cell),VSTACK(HSTACK("Age","qx"),given),given))',
        "listed_ages": "INDEX(life_catalogue,0,1)",
    }
    rate = "IF(place-1<MAX(female_first,male_first),-1,(INDEX(female_rates,place)+INDEX(male_rates,place))/2)"
    result = f"MAP(SEQUENCE({AGES}),LAMBDA(place,{rate}))"
    call = library.add_calculation(
        "RATES", steps, result, {"given": "given", "mortality_sheet": "mortality_sheet"}
    )
    library.add(Lambda(_RATES_FUNCTION, ("given", "mortality_sheet", "listed_tables"), call))


def _steps_for_sex(sex: str, is_named: str) -> Steps:
    """The templates' formulas that read one sex's rates, changed so that they can also read a given range."""
    table = named_mortality(_ANY_TABLE).male
    steps = of_table(life_catalogue.chosen_columns(sex, table, AGES), f"{AGES}", age=EVERY_AGE)
    steps |= of_factors(life_catalogue.chosen_factors(sex, _ANY_TABLE, table))
    # A range must have two columns, and its second serves both sexes.
    named_column = steps[f"{sex}_column"]
    steps[f"{sex}_column"] = f"IF({is_named},{named_column},IF(COLUMNS(given)=2,2,{INVALID}))"
    # In an array, COUNTA counts the blanks too.
    rates = f"INDEX(life_catalogue,0,{sex}_column)"
    is_sound = steps[f"{sex}_is_sound"]
    steps[f"{sex}_is_sound"] = is_sound.replace(f"COUNTA({rates})", f'SUMPRODUCT(--({rates}<>""))')
    return steps


def life_steps(prefix: str, given: str) -> Steps:
    """The steps all_qx, all_lx and first_age, for the life table that the formula `given` names or holds.

    A `prefix` tells a second life's steps apart: spouse_ gives all_spouse_qx and spouse_first_age.
    """
    rates = f"{prefix}rates_given"
    qx = Column(f"{prefix}qx", "", "", BODY, [1.0], f"MAX(INDEX({rates},{{age}}+1),0)")
    columns = [qx, survivors_column(f"{prefix}lx", "", qx)]
    return of_table(columns, f"{AGES}", age=EVERY_AGE) | {
        rates: f"{_RATES_FUNCTION}({given},life_catalogue,listed_tables)",
        f"{prefix}first_age": f"SUMPRODUCT(--({rates}<0))",
    }
