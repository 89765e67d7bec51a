"""The top-up functions as LAMBDAs. Each takes the paper's model or today's, as its assumptions call for."""

from collections.abc import Sequence
from dataclasses import replace

from xlpension._base.quantity import Choice
from xlpension._sheets.lambdas import BAD, Argument, Library, Steps, bare
from xlpension._top_ups.lambdas import table
from xlpension._top_ups.lambdas.steps import SETTINGS, checked_top_up, of_the_paper, of_today
from xlpension._top_ups.model.assumptions import FLAT_RATES, TAX_RATES
from xlpension._top_ups.model.fund import TOP_UP
from xlpension._top_ups.model.members import MEMBER_QUANTITIES
from xlpension._top_ups.model.pension import ANNUITY_QUANTITIES
from xlpension._top_ups.model.sharing import TARGET
from xlpension._top_ups.templates.conversion.working import as_sex
from xlpension._top_ups.working.life_formulas.steps import after_tax

# A member's own tax rate needs another name than the assumption's.
_ARGUMENTS = {name: Argument(each) for name, each in (MEMBER_QUANTITIES | {TOP_UP.name: TOP_UP}).items()}
_ARGUMENTS |= {
    name: Argument(replace(MEMBER_QUANTITIES[name], name=f"own_{name}"), '""') for name in TAX_RATES
}
_ARGUMENTS[TARGET.name] = Argument(TARGET, "1")
_SEX = Argument(Choice("sex_given", "Sex", ("F", "M", "X", "Female", "Male")), '""')
_YEARS = ("service", "years_to_retirement")


def add(library: Library) -> None:
    paper, today = of_the_paper(), of_today()
    reading = library.worked("ASSUMPTIONS", SETTINGS.reading(), "in_force", {"assumptions": "assumptions"})
    _add_annuity(library, paper)
    today |= {"sex": as_sex(_SEX.name), "age": "0", "retires_at": "retirement_age"}
    for name, names, results, more in (
        ("DB_VALUE", ("salary", *_YEARS, TAX_RATES[0]), ("db_value",) * 2, {}),
        (
            "PROVIDENT_VALUE",
            ("salary", "transfer_value", "top_up", *_YEARS, TAX_RATES[1]),
            ("reached",) * 2,
            {"reached": bare(after_tax(True, "topped_up"))},
        ),
        (
            "UCRIT",
            ("salary", "transfer_value", *_YEARS, *TAX_RATES, "target"),
            ("exact", "checked"),
            checked_top_up("exact"),
        ),
    ):
        _add_for_members(library, name, names, (paper, today | more), results, reading)
    table.add(library, reading)


def _add_annuity(library: Library, paper: Steps) -> None:
    """Equation (1), with the arguments in place of the assumptions."""
    named = {"pension_increase": "escalation", "personal_return": "discount_rate", "payout_years": "years"}
    steps = paper | named | {"first_pension": "first_payment", "pension_tax": "tax_rate", "is_sound": "TRUE"}
    arguments = [Argument(each) for each in ANNUITY_QUANTITIES.values()]
    call = library.row_by_row("AFTERTAX_ANNUITY", steps, "annuity", arguments, {})
    library.offer("XP.AFTERTAX_ANNUITY", [argument.parameter for argument in arguments], call)


def _add_for_members(
    library: Library,
    name: str,
    names: Sequence[str],
    models: Sequence[Steps],
    results: Sequence[str],
    reading: str,
) -> None:
    """The paper's model has no use for a sex, nor today's formulas for a tax rate, so those are refused."""
    arguments = [*map(_ARGUMENTS.__getitem__, names), _SEX]
    own_rates = [f"own_{each}" for each in names if each in TAX_RATES]
    given = {f"own_{each}_cells": each for each in TAX_RATES if each in names}
    given |= {f"{_SEX.name}_cells": "sex", "in_force": "in_force"}
    calls = [
        library.row_by_row(
            f"{name}_{label}",
            steps | {"level": "target"},
            f'IF({"&".join(idle)}="",{result},{BAD})',
            arguments,
            given,
        )
        for label, steps, result, idle in zip(
            ("PAPER", "TODAY"), models, results, ([_SEX.name], own_rates), strict=True
        )
    ]
    body = f'LET(in_force,{reading},IF({SETTINGS.value("tax_rules")}="{FLAT_RATES}",{",".join(calls)}))'
    parameters = [each if _ARGUMENTS[each].if_blank is None else f"[{each}]" for each in names]
    library.offer(f"XP.{name}", (*parameters, "[assumptions]", "[sex]"), body)
