"""XP.SCR_MOBILE, from the formulas of airtime-pension.xlsx."""

from dataclasses import replace

from xlpension._actuarial.life_annuity import INTEREST
from xlpension._airtime import working
from xlpension._airtime.job import Request, run_job
from xlpension._airtime.model.assumptions import DEFINITIONS
from xlpension._airtime.templates.tables import life_table
from xlpension._inputs.sources import Sources
from xlpension._sheets.lambda_life_tables import AGES, EVERY_AGE, life_steps
from xlpension._sheets.lambdas import (
    INVALID,
    Argument,
    Library,
    of_columns,
    of_factors,
    of_table,
)

_ARGUMENTS = (Argument(DEFINITIONS["age"]), Argument(DEFINITIONS["benefit_age"]), Argument(INTEREST))
# `life_steps` gives these columns, from the table that the function is passed.
_GIVEN_COLUMNS = ("age", "qx", "lx")


def add(library: Library) -> None:
    savings = run_job(Request(), Sources()).savings
    commutation_columns = [
        replace(column, formula=None) if column.key in _GIVEN_COLUMNS else column
        for column in life_table(savings.basis).columns
    ]
    steps = {
        **of_factors(working.factors(savings.basis)),
        **of_columns(working.steps(savings)),
        **of_table(commutation_columns, f"{AGES}", age=EVERY_AGE),
        **life_steps("", "table_given"),
        "is_sound": "first_age>=0",
        # The workbook takes this from its Nbar column. A LAMBDA's column cannot read the row below, as Nbar
        # does, so Dbar is summed directly.
        "while_alive": "SUMPRODUCT(all_dbar*(all_age>=age)*(all_age<benefit_age))/INDEX(all_dx,age+1)",
    }
    result = f"IF(AND(age>=first_age,benefit_age>age,INDEX(all_lx,benefit_age)>0),scr,{INVALID})"
    call = library.row_by_row("SCR_MOBILE", steps, result, _ARGUMENTS, {"table_given": "mortality"})
    parameters = (*(argument.parameter for argument in _ARGUMENTS), "[mortality]")
    library.offer("XP.SCR_MOBILE", parameters, call)
