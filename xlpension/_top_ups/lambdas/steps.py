"""One member's steps on the paper's model and on today's, from the formulas of the two templates."""

from dataclasses import replace

from xlpension._sheets.lambda_settings import Settings
from xlpension._sheets.lambdas import Steps, bare, of_columns, of_factors, of_table
from xlpension._sheets.tables import Column
from xlpension._sheets.template.input_cells import as_day, is_allowed
from xlpension._top_ups.inputs import MODEL
from xlpension._top_ups.model.assumptions import DEFINITIONS, ONE_PERIOD, PAPER_DEFINITIONS
from xlpension._top_ups.templates.basis import STANDARD
from xlpension._top_ups.templates.conversion import tables
from xlpension._top_ups.templates.conversion.assumptions import WITHIN
from xlpension._top_ups.templates.conversion.example import Example
from xlpension._top_ups.templates.options import CHANGE_NO_FIGURE
from xlpension._top_ups.templates.schedule.members import example_sharing
from xlpension._top_ups.working import pension_steps, steps
from xlpension._top_ups.working.factors import factors
from xlpension._top_ups.working.life_formulas import kinds, taxes, years
from xlpension._top_ups.working.life_formulas import steps as today
from xlpension._top_ups.working.life_formulas.scope import CHOSEN, FOLLOWED, IDLE
from xlpension._top_ups.working.life_formulas.trials import TRIALS, Trials
from xlpension._top_ups.working.paying_steps import to_the_cent

SETTINGS = Settings(MODEL, "Bases")


def of_the_paper() -> Steps:
    """They need the member's figures, own_pension_tax_rate, own_lump_sum_tax_rate, level and top_up."""
    sharing = example_sharing()
    comparison = sharing.comparison
    columns = (
        *pension_steps.pension_steps(comparison),
        *steps.fund_steps(comparison),
        *steps.solving_steps(comparison, sharing.level),
        *steps.outcome_steps(comparison, sharing.top_up),
    )
    found = SETTINGS.steps(PAPER_DEFINITIONS, CHANGE_NO_FIGURE)
    is_sound = "AND(rest_are_usual,gratuity_rate+accrual_rate>0)"
    return found | of_factors(factors(STANDARD)) | of_columns(columns) | {"is_sound": is_sound}


def of_today(also_idle: tuple[str, ...] = ()) -> Steps:
    """They need the member's figures, sex, age, retires_at, level and top_up."""
    example = Example()
    comparison, paid = example.comparison, example.run.sharing.top_up
    trials = Trials(comparison, example.run.sharing.level, may_freeze=True)
    found = SETTINGS.steps((*CHOSEN, *FOLLOWED), (*IDLE, *also_idle))
    found |= of_factors(tables.chosen_factors(example)) | _tables(example)
    found |= of_columns(
        (
            *today.pension_steps(comparison),
            *today.fund_steps(comparison, may_freeze=True),
            *trials.steps(),
            trials.solved(),
            *trials.outcome_steps(paid),
            *kinds.kind_steps(example.kinds),
        )
    )
    choices = (
        replace(DEFINITIONS[name], options=WITHIN.get(name, DEFINITIONS[name].options)) for name in CHOSEN
    )
    day = found["transfer_date"]
    return found | {
        **{f"level_{at}": "level" for at in range(1, TRIALS + 1)},
        "is_sound": f"AND(rest_are_usual,{','.join(is_allowed(each, each.name) for each in choices)})",
        "transfer_date": f'IF({day}="",NA(),{as_day(day)})',
        # With one period, no date is needed.
        "period_2_starts": f'IF(benefit_rules="{ONE_PERIOD}",0,{found["period_2_starts"]})',
        "price": bare(kinds.PRICE),
        "kind_own_rows": "own_row",
        "kind_spouse_rows": "spouse_row",
    }


def _tables(example: Example) -> Steps:
    """The template's sheets of working, as arrays."""
    assumptions, every_age = example.comparison.assumptions, f"SEQUENCE({years.AGES},1,0)"
    found = {"places": "SEQUENCE(ROWS(listed_rules))"}
    for kind, columns in tables.chosen_bands(assumptions.tax).items():
        count = f"MAX({kind}_count,1)"
        found |= of_table([replace(each, formula=_own_band(each)) for each in columns], count)
    by_age = [
        *years.life_table(assumptions, tables.rate_columns(example)).columns,
        *taxes.floors_table(assumptions, 0).columns[1:],
    ]
    weights = kinds.weight_formulas(f"INDEX(TAKE(DROP(lives,{{}}-1),{kinds.HORIZON}),0,TABLE)")
    instalments = [
        replace(each, name={"time": "instalment_times", "worth": "instalment_worth"}[each.key])
        for each in years.years_table(assumptions).columns[1:3]
    ]
    floor = taxes.pension_floor("band").replace("{untaxed}", "INDEX(all_untaxed,place)")
    return {
        **found,
        **of_table(by_age, f"{years.AGES}", age=every_age),
        **{f"{who}_worth": bare(formula) for who, formula in weights.items()},
        "retirement_years": f"SEQUENCE({kinds.HORIZON},1,0)",
        "rises": f"MAP(retirement_years,LAMBDA(year,{bare(years.RISE)}))",
        **of_table([_from_0(each) for each in instalments], "instalments"),
        "lives": "HSTACK(all_lives_1,all_lives_2,all_lives_3,all_lives_4)",
        "band_floors": f"MAKEARRAY({years.AGES},income_bands,LAMBDA(place,band,{floor}))",
        **{f"{who}_floors": f"TAKE(DROP(band_floors,{who}_row-1),{kinds.HORIZON})" for who in kinds.PAYEES},
    }


def _own_band(column: Column) -> str:
    return str(column.formula).replace("{band}", "place")


def _from_0(column: Column) -> Column:
    return replace(column, formula=str(column.formula).replace("{year}", "(place-1)"))


def checked_top_up(result: str) -> Steps:
    """`checked` is the result, if the top-up to the cent reaches the level when it is put back in."""
    return {"top_up": to_the_cent("exact"), "checked": f"IF(on_level=1,{result},#NUM!)"}
