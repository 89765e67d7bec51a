"""Settle a model's assumptions: its defaults or a basis, under the user's layers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

from xlpension._base.errors import Findings
from xlpension._base.quantity import GROWTH, Quantity
from xlpension._inputs.cells import Unreadable, is_blank, key, quote
from xlpension._inputs.cells.numbers import read_value
from xlpension._inputs.settings import Layer, Setting
from xlpension._inputs.settings.models import BASIS_NAMES, DEFAULT_BASIS, NAMES, Model, Values

_HIGHEST_LIKELY_GROWTH = 0.3


@dataclass(frozen=True)
class Settled(Generic[Values]):
    """`given` holds the settings that took effect, and `depths` the number of the layer of each."""

    values: Values
    given: Mapping[str, Setting] = field(default_factory=dict)
    depths: Mapping[str, int] = field(default_factory=dict)
    basis: str = DEFAULT_BASIS
    of_the_basis: Mapping[str, Any] = field(default_factory=dict)

    def start(self, name: str) -> object:
        """Its value before any setting."""
        return self.of_the_basis.get(name, getattr(type(self.values), name))

    def origin(self, name: str) -> str:
        return self.given[name].origin if name in self.given else "default"

    def place(self, *names: str) -> str:
        """Where the user gave the first of these that they gave."""
        return next((self.given[name].place for name in names if name in self.given), names[0])


def settle(model: Model[Values], layers: Sequence[Layer], findings: Findings) -> Settled[Values]:
    """The result is fit to use only if `findings` has no problems afterwards. Terms are left unread."""
    values: dict[str, Any] = {}
    basis, given, depths = DEFAULT_BASIS, {}, {}
    for depth, layer in enumerate(layers):
        if layer.scenarios and not model.bases:
            findings.warnings.append(f"Only the Value column was read, not {', '.join(layer.scenarios)}.")
        for name, setting in _by_name(layer, model, findings).items():
            with findings.gathering():
                if name == "basis":
                    basis = _basis_name(setting, model, findings)
                elif is_blank(setting.value) and getattr(model.assumptions, name, None) is None:
                    continue
                elif name not in model.job_settings:
                    each = model.definitions[name]
                    values[name] = read_value(setting.value, each, setting.place)
                    # A model with bases judges the rates in force instead.
                    if isinstance(each, Quantity) and (each.low, each.high) == GROWTH and not model.bases:
                        doubt_growth(each, values[name], setting.origin, findings)
                given[name], depths[name] = setting, depth
    start = model.bases.get(basis, {})
    return Settled(model.assumptions(**{**start, **values}), given, depths, basis, start)


def _by_name(layer: Layer, model: Model[Values], findings: Findings) -> dict[str, Setting]:
    """The settings that are `model`'s. Another's are only remarked on."""
    settings: dict[str, Setting] = {}
    for setting in layer.settings:
        name, place = NAMES.get(key(setting.name)), setting.place
        if name is None:
            cure = model.suggestion(setting.name)
            findings.problems.append(f"{place}: {quote(setting.name)} is not an assumption. {cure}")
        elif name in settings:
            findings.problems.append(f"{place}: {name} is given twice. Keep one.")
        elif name == "basis" or name in model.definitions:
            settings[name] = setting
        elif not is_blank(setting.value):
            findings.warnings.append(f"{place}: {model.title} does not use {name}, so it has no effect.")
    return settings


def _basis_name(setting: Setting, model: Model[Values], findings: Findings) -> str:
    name = next((each for each in BASIS_NAMES if key(each) == key(setting.value)), None)
    if isinstance(setting.value, Unreadable):
        findings.problems.append(f"{setting.place}: {setting.value.reason}")
    elif name is None:
        cure = f"Use one of {', '.join(BASIS_NAMES)}."
        findings.problems.append(f"{setting.place}: {quote(setting.value or '')} is not a basis. {cure}")
    elif name not in (DEFAULT_BASIS, *model.bases):
        findings.warnings.append(f"{setting.place}: the basis {name} sets nothing in {model.title}.")
    return name or DEFAULT_BASIS


def doubt_growth(quantity: Quantity, rate: float, origin: str, findings: Findings) -> None:
    if abs(rate) > _HIGHEST_LIKELY_GROWTH:
        findings.warnings.append(
            f"{quantity.name} is {quantity.show(rate)} a year ({origin}). "
            f"If you meant {rate:g}%, write the % sign."
        )
