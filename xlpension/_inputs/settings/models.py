"""The names that the models' assumptions go by. One list of settings may serve them all."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any, Generic, TypeVar

from xlpension._base.quantity import LONGEST_TEXTS, Choice, Definition
from xlpension._inputs.cells import key

Values = TypeVar("Values")
DEFAULT_BASIS = "standard"
NAME_HEADINGS = {"name", "assumption", "assumptions", "parameter", "setting"}


@dataclass(frozen=True)
class Model(Generic[Values]):
    """A job's assumptions, as its users set them. `title` names it in messages.

    `job_settings` are set among them but left for the job to read, as a budget is. `bases` are named
    sets to start from. A model with none takes no scenarios either.
    """

    title: str
    assumptions: type[Values]
    definitions: Mapping[str, Definition]
    job_settings: Collection[str] = ()
    bases: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def suggestion(self, name: str) -> str:
        if key(name) in NAME_HEADINGS:
            return "If this row holds headings, head the column to use Value."
        own = self.definitions
        by_symbol = [field for field, each in own.items() if each.symbol and key(each.symbol) == key(name)]
        known = {key(field): field for field in ("basis", *own)}
        known |= {key(each.label): field for field, each in own.items()}
        nearest = by_symbol or [known[near] for near in get_close_matches(key(name), known, n=1)]
        return f"Did you mean {nearest[0]}?" if nearest else f"The names are basis, {', '.join(own)}."


# Importing any part of xlpension imports every job, so these are whole before anything is read.
NAMES = {"basis": "basis"}
JOB_SETTING_NAMES: set[str] = set()
TEXT_NAMES: set[str] = set()
BASIS_NAMES: list[str] = []
# Each assumption that is one of a few words, paired with each of them.
CHOICES: set[tuple[str, str]] = set()


def register(model: Model[Values]) -> Model[Values]:
    """Make its names known, so that another model warns of them and does not refuse them."""
    NAMES.update({key(name): name for name in model.definitions})
    JOB_SETTING_NAMES.update(model.job_settings)
    TEXT_NAMES.update(
        name for name, each in model.definitions.items() if getattr(each, "kind", "") in LONGEST_TEXTS
    )
    BASIS_NAMES.extend(model.bases)
    CHOICES.update(
        (name, key(word))
        for name, each in model.definitions.items()
        if isinstance(each, Choice) and name not in model.job_settings
        for word in each.options
    )
    return model
