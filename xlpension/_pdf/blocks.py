"""What a document holds. kit.typ draws each kind of block by its class's name, and reads its fields by name.

For example:

    Section("The cost", [Text("It is within the budget.", "lead"), Table(["Group", "Cost"], rows)])
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from xlpension._pdf.figures import Figure

# An entry is what a table's cell or a chart's label shows.
Entry = str | Figure


@dataclass(frozen=True)
class Text:
    """A paragraph, or a subheading.

    A lead is bold on a panel, a notice has a coloured rule, a note is small.
    """

    text: str
    style: Literal["body", "lead", "notice", "note", "subheading"] = "body"


@dataclass(frozen=True)
class Table:
    """Rows that each have a label and then figures. With no `headings` it is a plain list.

    `marked` is the number, from 0, of a row that is to stand out.
    """

    headings: Sequence[str]
    rows: Sequence[Sequence[Entry]]
    marked: int | None = None


@dataclass(frozen=True)
class Tile:
    """A headline figure, with a heading above it and a few words under it."""

    heading: str
    figure: str
    text: str


@dataclass(frozen=True)
class Mark:
    """A place on an axis, and what is written there."""

    value: float
    text: Entry


@dataclass(frozen=True)
class Bar:
    """One bar of a chart, with its `label` in front and its `text` at its end.

    `ink` is its place in the legend, from 0. A bar with no label makes a pair with the bar above it.
    """

    label: str
    value: float
    text: Entry
    ink: int = 0


@dataclass(frozen=True)
class Bars:
    """A bar chart of one or two panels, side by side.

    Each is a caption and its bars, on a scale of its own.
    """

    title: str
    panels: Sequence[tuple[str, Sequence[Bar]]]
    legend: Sequence[str] = ()


@dataclass(frozen=True)
class Axis:
    """A chart's axis, which runs from its first tick to its last."""

    label: str
    ticks: Sequence[Mark]

    @classmethod
    def around(cls, label: str, values: Sequence[float], show: Callable[[float], Entry]) -> "Axis":
        """An axis of about five round steps that holds all the values. `show` gives each tick's text."""
        low, high = min(values), max(values)
        rough_step = max(high - low, abs(high) / 10, 1e-9) / 5
        power = 10.0 ** math.floor(math.log10(rough_step))
        # The small allowances here keep a rounding error from adding a step or doubling its size.
        step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough_step * 0.999)
        first = math.floor(low / step + 1e-9)
        last = max(math.ceil(high / step - 1e-9), first + 1)
        ticks = [multiple * step for multiple in range(first, last + 1)]
        return cls(label, [Mark(tick, show(tick)) for tick in ticks])


@dataclass(frozen=True)
class Dots:
    """A chart whose rows each have a label and a dot for each name in the legend, from the lowest value up.

    `line` is a dashed line that crosses all the rows.
    """

    title: str
    legend: Sequence[str]
    rows: Sequence[tuple[str, Sequence[Mark]]]
    axis: Axis
    line: Mark


@dataclass(frozen=True)
class Curve:
    """A line through `points`, each an x and a y.

    `marked` is the x, the y and the label of one that stands out.
    """

    title: str
    points: Sequence[tuple[float, float]]
    marked: tuple[float, float, str]
    x: Axis
    y: Axis


@dataclass(frozen=True)
class TickBox:
    """A choice on a form, with an empty box in front of it."""

    text: str


@dataclass(frozen=True)
class Blank:
    """A line on a form, for somebody to write on."""

    label: str


Block = Text | Table | Bars | Dots | Curve | TickBox | Blank


@dataclass(frozen=True)
class Section:
    heading: str
    blocks: Sequence[Block]
