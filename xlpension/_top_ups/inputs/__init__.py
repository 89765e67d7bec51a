"""The named sets of assumptions, and checks that every model's share."""

import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

from xlpension._errors import Findings
from xlpension._inputs.cells import Unreadable, key, quote
from xlpension._inputs.settings import Setting
from xlpension._quantity import Quantity

DEFAULT_BASIS = "standard"
_HIGHEST_LIKELY_GROWTH = 0.3


@cache
def named_bases() -> Mapping[str, Mapping[str, Any]]:
    return tomllib.loads(files("xlpension").joinpath("_data/bases.toml").read_text(encoding="utf-8"))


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


def doubt_growth(quantity: Quantity, rate: float, origin: str, findings: Findings) -> None:
    if abs(rate) > _HIGHEST_LIKELY_GROWTH:
        findings.warnings.append(
            f"{quantity.name} is {quantity.show(rate)} a year ({origin}). "
            f"If you meant {rate:g}%, write the % sign."
        )
