"""A field for each declared input, with the problems that are about it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from xlpension._base.errors import InputError
from xlpension._base.quantity import Choice, Definition, Typed, show_value
from xlpension._inputs.cells.amended import as_shown
from xlpension._inputs.cells.numbers import read_value
from xlpension._inputs.settings import Setting
from xlpension._inputs.tables import GIVEN_AS_A_TABLE
from xlpension._page.attempt import Attempt
from xlpension._page.blocks import Field, Group, Option
from xlpension._page.rewording import all_reworded
from xlpension._page.work import SETTING, entry_key, place_of_field
from xlpension._top_ups.inputs import TRACE
from xlpension._top_ups.inputs.forms import EVERY_DEFINITION, value_if_blank
from xlpension._top_ups.inputs.letterhead import LETTERHEAD
from xlpension._top_ups.inputs.member_dates import SET_THE_DATE
from xlpension._top_ups.inputs.offer_terms import OFFER_TERMS
from xlpension._top_ups.model.assumptions import DEFINITIONS
from xlpension._top_ups.model.words import with_a_capital

_MOVE_NO_FIGURE = (*LETTERHEAD, *OFFER_TERMS, TRACE.name)
_HOW_TO_TYPE_A_DATE = "yyyy-mm-dd"
_TABLE_IS_LOADED = "The table that you have loaded decides this."
# A cure such as "Set mortality_year to ..." or "set salary_is=actual".
_ASKS_TO_SET = re.compile(r"\b[Ss]et (\w+)")


def declared_field(kind: str, definition: Definition, in_a_file: Setting | None, if_blank: str) -> Field:
    """The field for an input. It opens with the value that one of the user's files gives it, if any does."""
    value = _as_typed(in_a_file, definition) if in_a_file else ""
    options = []
    help = definition.help
    if isinstance(definition, Choice) and not definition.many:
        # A value that is none of the choices is shown as it is, beside its error.
        choices = dict.fromkeys(filter(None, (*definition.options, value)))
        blank = Option("", f"Blank: {if_blank}" if if_blank else "Blank")
        options = [blank, *(Option(choice, choice) for choice in choices)]
    elif not isinstance(definition, Typed):
        help += f" {with_a_capital(definition.valid_range)}."
    elif definition.kind == "date":
        if_blank = _HOW_TO_TYPE_A_DATE
    key = entry_key(kind, definition.name)
    return Field(key, definition.label, value, options, if_blank, definition.name, help)


def _as_typed(setting: Setting, definition: Definition) -> str:
    try:
        return show_value(definition, read_value(setting.value, definition, setting.place), "")
    except InputError:
        return as_shown(setting.value)


def settings_asked_for(messages: Iterable[str]) -> list[str]:
    """The settings that these messages' cures tell the user to set."""
    names = dict.fromkeys(name for message in messages for name in _ASKS_TO_SET.findall(message))
    return [name for name in names if name in EVERY_DEFINITION]


def problems_at(places: Iterable[str], problems: Sequence[str]) -> list[str]:
    """The problems that start with one of these places, each without it."""
    return [
        with_a_capital(problem.removeprefix(f"{place}: "))
        for place in places
        for problem in problems
        if problem.startswith(f"{place}: ")
    ]


class SettingFields:
    """The fields for the top-up job's settings. `placed` has the problems that stand beside one of them."""

    def __init__(self, attempt: Attempt) -> None:
        reading = attempt.reading
        self._basis = reading.settled.basis
        self._in_the_files = {**reading.sources.in_the_files, **reading.answers_in_the_files.settings}
        self._assumptions = reading.assumptions
        self._given = reading.settled.given
        self._set_by_a_table = [name for name in self._given if self._given[name].origin == GIVEN_AS_A_TABLE]
        self._switches = self._assumptions.unused()
        self._errors: dict[str, list[str]] = {}
        self.placed: dict[str, str] = {}
        name_by_place = {name: name for name in EVERY_DEFINITION}
        name_by_place |= {
            place_of_field(definition.label): name for name, definition in EVERY_DEFINITION.items()
        }
        name_by_place |= {setting.place: name for name, setting in self._in_the_files.items()}
        for problem in attempt.audit.refusals:
            place, _, fault = problem.partition(": ")
            if place in name_by_place:
                self._place(problem, name_by_place[place], with_a_capital(fault))
            elif problem.endswith(SET_THE_DATE):
                self._place(problem, "transfer_date", with_a_capital(fault))

    def field(self, name: str) -> Field:
        definition = EVERY_DEFINITION[name]
        if_blank = show_value(definition, self._value_if_blank(name), "")
        return replace(
            declared_field(SETTING, definition, self._in_the_files.get(name), if_blank),
            note=_TABLE_IS_LOADED if name in self._set_by_a_table else self._why_unused(name),
            errors=all_reworded(self._errors.get(name, [])),
            moves_figures=name not in _MOVE_NO_FIGURE,
        )

    def group(self, heading: str, names: Iterable[str], is_folded: bool = False) -> Group:
        fields = [self.field(name) for name in names]
        faults = sum(bool(field.errors) for field in fields)
        status = f"{faults} to mend" if faults else ""
        return Group(heading, fields, "columns", is_folded, status, has_errors=faults > 0)

    def have_errors(self, names: Iterable[str]) -> bool:
        return any(name in self._errors for name in names)

    def _value_if_blank(self, name: str) -> object:
        """The user's own table can change what a blank means, so a blank field shows the value in force."""
        if name in DEFINITIONS and (name not in self._given or name in self._set_by_a_table):
            return getattr(self._assumptions, name)
        return value_if_blank(self._basis, name)

    def _place(self, problem: str, name: str, error: str) -> None:
        self.placed[problem] = name
        self._errors.setdefault(name, []).append(error)

    def _why_unused(self, name: str) -> str:
        switch = self._switches.get(name)
        if switch is None:
            return ""
        definition = EVERY_DEFINITION[switch]
        value = show_value(definition, getattr(self._assumptions, switch), "blank")
        return f"It has no effect while “{definition.label}” is {value}."
