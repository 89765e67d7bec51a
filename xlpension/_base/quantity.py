"""The definition of one input, which readers, reports and the manual all share."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Below this a float, and so a spreadsheet cell, still tells one cent from the next.
LARGEST_AMOUNT = 1e13
# A rate that is typed as 1/9 or as 7.5% may be a float's last digit over its limit.
RATE_TOLERANCE = 1e-12
GROWTH = (-0.5, 0.9)
AMOUNT = (0.0, LARGEST_AMOUNT)
# A year or a seed is a label and not a count, so a quantity with these limits has no thousands separator.
CALENDAR_YEARS = (1900, 2199)
SEEDS = (0, 2**32 - 1)

DATE_ORDERS = ("as shown", "day first", "month first")
YES_OR_NO = ("yes", "no")
# With texts no longer than these, a statement keeps to two pages.
LONGEST_TEXTS = {"name": 100, "paragraph": 600, "file": 4096}

_KINDS_TYPED = {
    "date": "a date",
    "sign": "up to 5 letters or currency signs",
    "ids": "ids, with commas between",
    "name": f"text of up to {LONGEST_TEXTS['name']} letters",
    "paragraph": f"text of up to {LONGEST_TEXTS['paragraph']} letters",
    "file": "a file's path",
}

Unit = Literal["rate", "amount", "years", "whole", "number"]


@dataclass(frozen=True)
class _Explained:
    """An input with a sentence or two of help for its user."""

    help: str = field(default="", kw_only=True)

    def means(self, help: str) -> Self:
        """The same input, with this help."""
        return replace(self, help=help)

    def help_with(self, if_blank: str) -> str:
        """The help, followed by what a blank stands for if that is given."""
        return f"{self.help} If blank, {if_blank}." if if_blank else self.help


@dataclass(frozen=True)
class Quantity(_Explained):
    """An input that is a number from `low` to `high`. `symbol` is its letter in the paper.

    `word` may be given in place of a number. It means what a blank does, unless `word_is_a_value`.
    """

    name: str
    label: str
    symbol: str
    unit: Unit
    low: float
    high: float
    low_allowed: bool = True
    word: str = ""
    word_is_a_value: bool = False

    def allows(self, value: ArrayLike) -> NDArray[np.bool_]:
        """Whether each value is within the limits, and whole if it must be."""
        number = np.asarray(value)
        above = number >= self.low if self.low_allowed else number > self.low
        within = above & (number <= self.high)
        return np.asarray(within & (number == np.floor(number)) if self.unit == "whole" else within)

    def show(self, value: float | str) -> str:
        """The value as a user would write it: 7.5%, 120,000, 2019 or the input's own word."""
        if isinstance(value, str):
            return value
        if self.unit == "rate":
            return f"{value * 100:.6g}%"
        return f"{value:.15g}" if self.is_label else f"{value:,.15g}"

    @property
    def is_label(self) -> bool:
        return (self.low, self.high) in (CALENDAR_YEARS, SEEDS)

    @property
    def is_growth_rate(self) -> bool:
        return (self.low, self.high) == GROWTH

    @property
    def valid_range(self) -> str:
        low, high = self.show(self.low), self.show(self.high)
        if self.high == LARGEST_AMOUNT:
            return f"{low} or more" if self.low_allowed else f"above {low}"
        return f"from {low} to {high}" if self.low_allowed else f"above {low}, up to {high}"

    @property
    def cure(self) -> str:
        noun = "whole number" if self.unit == "whole" else "number"
        or_word = f", or {self.word}" if self.word else ""
        return f"Enter a {noun} that is {self.valid_range}{or_word}."


@dataclass(frozen=True)
class Choice(_Explained):
    """An input that is one of a few words, or with `many`, several with commas between."""

    name: str
    label: str
    options: tuple[str, ...]
    symbol: str = ""
    many: bool = False

    def show(self, value: str) -> str:
        return value

    @property
    def valid_range(self) -> str:
        words = f"{', '.join(self.options[:-1])} or {self.options[-1]}"
        return f"any of {words}" if self.many else words

    @property
    def cure(self) -> str:
        return f"Use {self.valid_range}."


@dataclass(frozen=True)
class Typed(_Explained):
    """An input that is a date, which is kept as ISO text, a currency's sign, ids, or the user's own text."""

    name: str
    label: str
    kind: Literal["date", "sign", "ids", "name", "paragraph", "file"]
    symbol: str = ""

    def show(self, value: str) -> str:
        return value

    @property
    def valid_range(self) -> str:
        return _KINDS_TYPED[self.kind]

    @property
    def cure(self) -> str:
        return f"Enter {self.valid_range}."


Definition = Quantity | Choice | Typed


def show_value(definition: Definition, value: Any, if_blank: str) -> str:  # noqa: ANN401
    """A value as a user would write it. None is `if_blank`, unless the input has its own word for a blank."""
    if value is not None:
        return definition.show(value)
    if isinstance(definition, Quantity) and definition.word and not definition.word_is_a_value:
        return definition.word
    return if_blank


def payable_cents(amount: float) -> int:
    """The cents in a budget, rounded down. Keeping to 15 digits drops float noise, as in 0.29 * 100."""
    return int(Decimal(f"{amount:.15g}") * 100)


def short_percent(rate: float) -> str:
    """A rate to four significant figures, for a sentence."""
    return f"{rate * 100:.4g}%"
