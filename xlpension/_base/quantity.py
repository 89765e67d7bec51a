"""The definition of one input, which readers, reports and the manual all share."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Below this a float, and so a spreadsheet cell, still tells one cent from the next.
LARGEST_AMOUNT = 1e13
GROWTH = (-0.5, 0.9)
AMOUNT = (0.0, LARGEST_AMOUNT)
SEEDS = (0, 2**32 - 1)
DATE_ORDERS = ("as shown", "day first", "month first")

Unit = Literal["rate", "amount", "years", "whole", "number"]
_Default = TypeVar("_Default")


@dataclass(frozen=True)
class Quantity:
    name: str
    label: str
    symbol: str
    unit: Unit
    low: float
    high: float
    help: str
    low_allowed: bool = True

    def allows(self, value: ArrayLike) -> NDArray[np.bool_]:
        number = np.asarray(value)
        above = number >= self.low if self.low_allowed else number > self.low
        within = above & (number <= self.high)
        return np.asarray(within & (number == np.floor(number)) if self.unit == "whole" else within)

    def show(self, value: float) -> str:
        return f"{value * 100:.6g}%" if self.unit == "rate" else f"{value:,.15g}"

    @property
    def valid_range(self) -> str:
        low, high = self.show(self.low), self.show(self.high)
        if self.high == LARGEST_AMOUNT:
            return f"{low} or more" if self.low_allowed else f"above {low}"
        return f"from {low} to {high}" if self.low_allowed else f"above {low}, up to {high}"

    @property
    def cure(self) -> str:
        return f"Enter a {'whole ' * (self.unit == 'whole')}number that is {self.valid_range}."

    def help_with(self, if_blank: str) -> str:
        return _with_blank(self.help, if_blank)


@dataclass(frozen=True)
class Choice:
    """An input that is one of a few words."""

    name: str
    label: str
    options: tuple[str, ...]
    help: str
    symbol: str = ""

    def show(self, value: str) -> str:
        return value

    @property
    def valid_range(self) -> str:
        return f"{', '.join(self.options[:-1])} or {self.options[-1]}"

    @property
    def cure(self) -> str:
        return f"Use {self.valid_range}."

    def help_with(self, if_blank: str) -> str:
        return _with_blank(self.help, if_blank)


@dataclass(frozen=True)
class Typed:
    """An input that is a date, which is kept as ISO text, or a currency's sign."""

    name: str
    label: str
    kind: Literal["date", "sign"]
    help: str
    symbol: str = ""

    def show(self, value: str) -> str:
        return value

    @property
    def valid_range(self) -> str:
        return "a date" if self.kind == "date" else "up to 5 letters or currency signs"

    @property
    def cure(self) -> str:
        return f"Enter {self.valid_range}."

    def help_with(self, if_blank: str) -> str:
        return _with_blank(self.help, if_blank)


Definition = Quantity | Choice | Typed


def _with_blank(help: str, if_blank: str) -> str:
    return f"{help} If blank, {if_blank}." if if_blank else help


def assumption(
    default: _Default, label: str, symbol: str, unit: Unit, limits: tuple[float, float], help: str
) -> _Default:
    """A field of a model's assumptions. One whose default is None may be left blank."""
    return field(default=default, metadata={"kind": Quantity, "parts": (label, symbol, unit, *limits, help)})


def choice(default: str, label: str, options: tuple[str, ...], help: str) -> str:
    return field(default=default, metadata={"kind": Choice, "parts": (label, options, help)})


def typed(label: str, kind: Literal["date", "sign"], help: str) -> str | None:
    return field(default=None, metadata={"kind": Typed, "parts": (label, kind, help)})


def date_order() -> str:
    return choice(
        DATE_ORDERS[0],
        "Order in dates",
        DATE_ORDERS,
        "For dates as text, such as 03/04/2026. as shown lets the rest of their column decide.",
    )


def definitions(assumptions: type) -> Mapping[str, Any]:
    """The definition of each field, by name."""
    return {
        each.name: each.metadata["kind"](each.name, *each.metadata["parts"])
        for each in fields(assumptions)
        if each.metadata
    }
