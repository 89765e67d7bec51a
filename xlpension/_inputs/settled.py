"""Settle the assumptions of a model that has one basis: its defaults, under the user's layers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from xlpension._errors import Findings
from xlpension._inputs.basis import DEFAULT_BASIS, basis_name, doubt_growth
from xlpension._inputs.cells import is_blank
from xlpension._inputs.names import MODELS
from xlpension._inputs.numbers import checked_choice, checked_number
from xlpension._inputs.settings import Layer, Setting, by_name
from xlpension._quantity import GROWTH, Choice, Definition

Values = TypeVar("Values")


@dataclass(frozen=True)
class Settled(Generic[Values]):
    """`given` holds the settings that took effect, and `depths` the number of the layer of each."""

    values: Values
    given: Mapping[str, Setting] = field(default_factory=dict)
    depths: Mapping[str, int] = field(default_factory=dict)

    def origin(self, name: str) -> str:
        return self.given[name].origin if name in self.given else "default"

    def place(self, *names: str) -> str:
        """Where the user gave the first of these that they gave."""
        return next((self.given[name].place for name in names if name in self.given), names[0])


def settle(kind: type[Values], model: str, layers: Sequence[Layer], findings: Findings) -> Settled[Values]:
    """The result is fit to use only if `findings` has no problems afterwards."""
    values: dict[str, object] = {}
    given, depths = {}, {}
    for depth, layer in enumerate(layers):
        if layer.scenarios:
            findings.warnings.append(f"Only the Value column was read, not {', '.join(layer.scenarios)}.")
        for name, setting in by_name(layer, model, findings).items():
            if name == "basis":
                if (basis := basis_name(setting, findings)) != DEFAULT_BASIS:
                    findings.warnings.append(f"{setting.place}: the basis {basis} sets nothing in {model}.")
            elif not (is_blank(setting.value) and getattr(kind, name) is None):
                try:
                    values[name] = _read(setting, MODELS[model][name], findings)
                    given[name], depths[name] = setting, depth
                except ValueError as fault:
                    findings.problems.append(f"{setting.place}: {fault}")
    return Settled(kind(**values), given, depths)


def _read(setting: Setting, definition: Definition, findings: Findings) -> object:
    if isinstance(definition, Choice):
        return checked_choice(setting.value, definition)
    number = checked_number(setting.value, definition)
    if (definition.low, definition.high) == GROWTH:
        doubt_growth(definition, number, setting.origin, findings)
    return int(number) if definition.unit == "whole" else number
