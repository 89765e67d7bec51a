"""What the page can draw. scripts/release/browser/src/protocol.ts has a type of the same name for each.

Text, tiles and charts are the same blocks as in the PDF documents.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from xlpension._base.text_direction import without_controls
from xlpension._pdf.blocks import Curve, Dots, Text, Tile
from xlpension._pdf.figures import Figure

# Each entry's new text, by its key. None takes the entry away, so that any value in a file counts again.
EntryChanges = Mapping[str, str | None]


@dataclass(frozen=True)
class Option:
    value: str
    label: str


@dataclass(frozen=True)
class Field:
    """A box to type in or, with `options`, a list to choose from. What the user enters is kept under `key`.

    Until they do, it shows `value`. `if_blank` says what an empty box stands for, and `name` is what messages
    call the setting. Changing a field that `moves_figures` marks the figures as out of date.
    """

    key: str
    label: str
    value: str = ""
    options: Sequence[Option] = ()
    if_blank: str = ""
    name: str = ""
    help: str = ""
    note: str = ""
    errors: Sequence[str] = ()
    moves_figures: bool = True


@dataclass(frozen=True)
class FileSlot:
    slot: str
    label: str
    help: str
    takes_several: bool = False
    errors: Sequence[str] = ()


@dataclass(frozen=True)
class Button:
    """It asks the engine for an `action`, and cannot be pressed while the figures are out of date."""

    action: str
    label: str
    help: str = ""
    is_main: bool = False
    is_available: bool = True


@dataclass(frozen=True)
class Shortcut:
    """A button that fills in some entries.

    Many have the same label, so a screen reader also says what each is `about`.
    """

    label: str
    entries: EntryChanges
    about: str = ""
    moves_figures: bool = True


@dataclass(frozen=True)
class StepLink:
    step: str
    label: str


@dataclass(frozen=True)
class Remarks:
    tone: Literal["problem", "warning", "note", "done"]
    heading: str
    lines: Sequence[str] = ()


@dataclass(frozen=True)
class Row:
    """A row of a `Listing`. Its `key` keeps the cursor in it while other rows come and go."""

    key: str
    cells: Sequence["str | Block"]


@dataclass(frozen=True)
class Listing:
    """A table. `figure_columns` numbers those that are set to the right, from 0.

    One that `shows_figures` is marked while the figures are out of date.
    """

    caption: str
    headings: Sequence[str]
    rows: Sequence[Row]
    figure_columns: Sequence[int] = ()
    shows_figures: bool = False

    @classmethod
    def of_figures(cls, caption: str, lines: Mapping[str, str]) -> "Listing":
        """A label and its text on each row."""
        rows = [Row(label, [label, text]) for label, text in lines.items()]
        return cls(caption, (), rows, shows_figures=True)


@dataclass(frozen=True)
class Group:
    """Blocks under an optional heading. One that `is_folded` opens when its heading is pressed.

    It also opens by itself once it `has_errors`.
    """

    heading: str
    blocks: Sequence["Block"]
    layout: Literal["down", "columns", "across", "charts"] = "down"
    is_folded: bool = False
    status: str = ""
    has_errors: bool = False


Block = (
    Text | Tile | Curve | Dots | Field | FileSlot | Button | Shortcut | StepLink | Remarks | Listing | Group
)


@dataclass(frozen=True)
class Step:
    """`status` stands under the step's title in the list of steps."""

    blocks: Sequence[Block]
    status: str = ""
    needs_attention: bool = False


def as_json(reply: object) -> str:
    """A block becomes an object of its fields, with its class's name as `kind`."""

    def plain(value: object) -> object:
        return str(value) if isinstance(value, Figure) else {"kind": type(value).__name__, **vars(value)}

    return without_controls(json.dumps(reply, default=plain, ensure_ascii=False, allow_nan=False))
