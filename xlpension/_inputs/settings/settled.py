"""Settle the assumptions of a model that has one basis: its defaults, under the user's layers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from xlpension._errors import Findings
from xlpension._inputs.cells import is_blank
from xlpension._inputs.named_bases import DEFAULT_BASIS, basis_name, doubt_growth
from xlpension._inputs.names import MODELS
from xlpension._inputs.numbers import read_value
from xlpension._inputs.settings import Layer, Setting, by_name
from xlpension._quantity import GROWTH, Quantity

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
    values: dict[str, Any] = {}
    given, depths = {}, {}
    for depth, layer in enumerate(layers):
        if layer.scenarios:
            findings.warnings.append(f"Only the Value column was read, not {', '.join(layer.scenarios)}.")
        for name, setting in by_name(layer, model, findings).items():
            if name == "basis":
                if (basis := basis_name(setting, findings)) != DEFAULT_BASIS:
                    findings.warnings.append(f"{setting.place}: the basis {basis} sets nothing in {model}.")
            elif not (is_blank(setting.value) and getattr(kind, name) is None):
                with findings.gathering():
                    definition = MODELS[model][name]
                    values[name] = read_value(setting.value, definition, setting.place)
                    given[name], depths[name] = setting, depth
                    if isinstance(definition, Quantity) and (definition.low, definition.high) == GROWTH:
                        doubt_growth(definition, values[name], setting.origin, findings)
    return Settled(kind(**values), given, depths)
