"""Settle the assumptions from a named basis and the user's layers, keeping each one's origin."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from math import isclose

from xlpension._conversion.assumptions import DEFINITIONS, GROWTH_RATES, Assumptions
from xlpension._errors import Findings
from xlpension._inputs.cells import Unreadable, is_blank, key, quote
from xlpension._inputs.names import TERMS, TOP_UP_MODEL
from xlpension._inputs.numbers import read_number
from xlpension._inputs.settings import Layer, Setting, by_name
from xlpension._quantity import Quantity

DEFAULT_BASIS = "standard"
ERA = "South African growth rates and tax rules of 1995, from Nevin and Swart"
_HIGHEST_LIKELY_GROWTH = 0.3


@cache
def named_bases() -> Mapping[str, Mapping[str, float]]:
    return tomllib.loads(files("xlpension").joinpath("_data/bases.toml").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Basis:
    name: str
    named_by_user: bool
    assumptions: Assumptions
    origins: Mapping[str, str]
    given: frozenset[str]
    terms: Mapping[str, Setting]

    @property
    def notice(self) -> str:
        """Where the assumptions came from, in words for a trustee."""
        source = f"the 1995 basis '{self.name}'"
        start = Assumptions(**named_bases()[self.name])
        # A template gives every assumption, whether or not its user has looked at them.
        kept = sum(isclose(getattr(start, name), getattr(self.assumptions, name)) for name in DEFINITIONS)
        if self.given and kept == len(DEFINITIONS):
            return f"The assumptions given are those of {source}: {ERA}. It may not suit a fund today."
        if len(self.given) == len(DEFINITIONS):
            unchanged = f" {kept} of the {len(DEFINITIONS)} match {source}: {ERA}." if kept else ""
            return f"Every assumption was given for this run.{unchanged}"
        if self.given:
            return (
                f"This run set {len(self.given)} of the {len(DEFINITIONS)} assumptions. "
                f"The rest are from {source}: {ERA}."
            )
        if self.named_by_user:
            return f"As chosen, {source} was used: {ERA}."
        return f"No assumptions were given, so {source} was used: {ERA}. It may not suit a fund today."


def settle_basis(layers: Sequence[Layer], findings: Findings, takes_terms: bool = False) -> Basis:
    """The assumptions in force. They are fit to use only if `findings` has no problems afterwards.

    A caller that would not use a target or a budget leaves `takes_terms` off, and they are refused.
    """
    terms: dict[str, Setting] = {}
    name, named_in = DEFAULT_BASIS, None
    given: dict[str, tuple[float, Setting, int]] = {}
    for depth, layer in enumerate(layers):
        for field, setting in by_name(layer, TOP_UP_MODEL, findings).items():
            if field == "basis":
                name, named_in = basis_name(setting, findings), (setting, depth)
            elif field in TERMS and is_blank(setting.value):
                continue
            elif field in TERMS:
                terms[field] = setting
            else:
                with findings.gathering():
                    given[field] = (
                        read_number(setting.value, DEFINITIONS[field], setting.place),
                        setting,
                        depth,
                    )

    if not takes_terms:
        findings.problems.extend(
            f"{setting.place}: here the {field} is not an assumption, and would be ignored. Leave it out."
            for field, setting in terms.items()
        )
    start = named_bases()[name]
    origins = dict.fromkeys(DEFINITIONS, "default")
    if named_in:
        origins = dict.fromkeys(DEFINITIONS, f"basis {name} ({named_in[0].origin})")
        _warn_if_overridden(name, *named_in, given, findings)
    origins |= {field: setting.origin for field, (_, setting, _) in given.items()}
    assumptions = Assumptions(**{**start, **{field: value for field, (value, _, _) in given.items()}})
    _review(assumptions, origins, findings)
    return Basis(name, named_in is not None, assumptions, origins, frozenset(given), terms)


def basis_name(setting: Setting, findings: Findings) -> str:
    for name in named_bases():
        if key(name) == key(setting.value):
            return name
    if isinstance(setting.value, Unreadable):
        findings.problems.append(f"{setting.place}: {setting.value.reason}")
    else:
        findings.problems.append(
            f"{setting.place}: {quote(setting.value or '')} is not a basis. "
            f"Use one of {', '.join(named_bases())}."
        )
    return DEFAULT_BASIS


def _warn_if_overridden(
    name: str, named: Setting, depth: int, given: Mapping[str, tuple[float, Setting, int]], findings: Findings
) -> None:
    """A basis is only the starting point, which surprises someone who names it over a full sheet."""
    start = Assumptions(**named_bases()[name])
    overridden = [
        f"{field} ({setting.origin})"
        for field, (value, setting, its_depth) in given.items()
        if its_depth < depth and value != getattr(start, field)
    ]
    if overridden:
        findings.warnings.append(
            f"{named.place}: {name} is only the starting point. These override it: {', '.join(overridden)}."
        )


def _review(assumptions: Assumptions, origins: Mapping[str, str], findings: Findings) -> None:
    if assumptions.gratuity_rate == assumptions.accrual_rate == 0:
        findings.problems.append(
            "gratuity_rate and accrual_rate are both 0, so there is no pension to compare with. Set either."
        )
    for field in GROWTH_RATES:
        doubt_growth(DEFINITIONS[field], getattr(assumptions, field), origins[field], findings)


def doubt_growth(quantity: Quantity, rate: float, origin: str, findings: Findings) -> None:
    if abs(rate) > _HIGHEST_LIKELY_GROWTH:
        findings.warnings.append(
            f"{quantity.name} is {quantity.show(rate)} a year ({origin}). "
            f"If you meant {rate:g}%, write the % sign."
        )
