"""The names that the models' assumptions go by. One list of settings may serve them all."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any, Generic, TypeVar

from xlpension._base.quantity import LONGEST_TEXTS, Choice, Definition, Typed
from xlpension._inputs.cells import key

Values = TypeVar("Values")
NAME_HEADINGS = {"name", "assumption", "assumptions", "parameter", "setting"}


@dataclass(frozen=True)
class Model(Generic[Values]):
    """A job's assumptions, as its users set them. `title` names it in messages.

    `job_settings`, such as a budget, are set among the assumptions but left for the job to read. `bases` are
    named sets of values to start from. A model that has no bases takes no scenarios either.
    """

    title: str
    assumptions: type[Values]
    definitions: Mapping[str, Definition]
    job_settings: Collection[str] = ()
    bases: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def suggestion(self, name: str) -> str:
        """The cure for a name that is not known: the assumption with that symbol, or the nearest name."""
        if key(name) in NAME_HEADINGS:
            return "If this row holds headings, head the column to use Value."
        for known_name, definition in self.definitions.items():
            if definition.symbol and key(definition.symbol) == key(name):
                return f"Did you mean {known_name}?"
        name_by_key = {key(known_name): known_name for known_name in ("basis", *self.definitions)}
        for known_name, definition in self.definitions.items():
            name_by_key[key(definition.label)] = known_name
        if nearest := get_close_matches(key(name), name_by_key, n=1):
            return f"Did you mean {name_by_key[nearest[0]]}?"
        return f"The names are basis, {', '.join(self.definitions)}."


# `register` fills these in. Importing any part of xlpension imports every job, so they are complete before
# anything is read.
# Every model's assumptions, by the keys of their names.
NAMES = {"basis": "basis"}
JOB_SETTING_NAMES: set[str] = set()
# The settings that are free text, and so may hold commas.
TEXT_NAMES: set[str] = set()
BASIS_NAMES: list[str] = []
# Each assumption that is one of a few words, paired with the key of each of those words.
CHOICES: set[tuple[str, str]] = set()


def register(model: Model[Values]) -> Model[Values]:
    """Make the model's names known, so that another model warns of them and does not refuse them."""
    JOB_SETTING_NAMES.update(model.job_settings)
    BASIS_NAMES.extend(model.bases)
    for name, definition in model.definitions.items():
        NAMES[key(name)] = name
        if isinstance(definition, Typed) and definition.kind in LONGEST_TEXTS:
            TEXT_NAMES.add(name)
        if isinstance(definition, Choice) and name not in model.job_settings:
            CHOICES.update((name, key(option)) for option in definition.options)
    return model
