"""Declare a model's assumption as a field of its dataclass, from which the readers and the manual follow.

    fund_fee: float = rate(0.0, "Fee on the fund", (0.0, 0.1)).means("Share of the fund taken each year.")

That gives its default, its label, its limits and its help. One whose default is None may be left blank.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Generic, Literal, Self, TypeVar

from xlpension._base.quantity import DATE_ORDERS, Choice, Definition, Quantity, Typed, Unit
from xlpension._base.quantity import SEEDS as SEEDS

_Default = TypeVar("_Default")


@dataclass(frozen=True)
class _Assumption(Generic[_Default]):
    """An assumption that is half declared. `means` finishes it."""

    default: _Default
    definition: Definition

    def or_word(self, word: str, is_a_value: bool = False) -> Self:
        """Let the user write this word. It stands for a blank, unless it `is_a_value` of its own."""
        assert isinstance(self.definition, Quantity)
        return replace(self, definition=replace(self.definition, word=word, word_is_a_value=is_a_value))

    def means(self, help: str) -> _Default:
        """The dataclass field. It is typed as its value, as `dataclasses.field` is."""
        return field(default=self.default, metadata={"definition": self.definition.means(help)})


@dataclass(frozen=True)
class _InUnit:
    """Declares a number in one unit."""

    unit: Unit

    def __call__(
        self, default: _Default, label: str, limits: tuple[float, float], symbol: str = ""
    ) -> _Assumption[_Default]:
        return _Assumption(default, Quantity("", label, symbol, self.unit, *limits))


rate = _InUnit("rate")
amount = _InUnit("amount")
years = _InUnit("years")
whole = _InUnit("whole")
number = _InUnit("number")


def choice(
    default: _Default, label: str, options: tuple[str, ...], many: bool = False
) -> _Assumption[_Default]:
    return _Assumption(default, Choice("", label, options, many=many))


def typed(label: str, kind: Literal["date", "sign"]) -> _Assumption[str | None]:
    return _Assumption(None, Typed("", label, kind))


def date_order() -> str:
    return choice(DATE_ORDERS[0], "Order in dates", DATE_ORDERS).means(
        "How to read a date such as 03/04/2026 that is text. With as shown, the rest of its column decides."
    )


def same_as(assumptions: type, name: str) -> Any:  # noqa: ANN401
    """The field that another dataclass declares under this name, for a subclass that adds to it."""
    return next(declared for declared in fields(assumptions) if declared.name == name)


def definitions(assumptions: type) -> Mapping[str, Any]:
    """The definition of each field, by name."""
    return {
        declared.name: replace(declared.metadata["definition"], name=declared.name)
        for declared in fields(assumptions)
        if "definition" in declared.metadata
    }
