"""How far a long job has got. Nothing is shown unless the command line has asked for it.

Each piece of work reports shares of itself that add up to 1, and need not know what it is a part of:

    with stage("Writing"):
        with part(0.8):
            write_report()  # Each advance(0.5) in here moves the bar by 40%.
        with part(0.2):
            write_csv()
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TypeVar

# An Advance moves a bar on by a share of the work. A Display opens a bar with a given label.
Advance = Callable[[float], None]
Display = Callable[[str], AbstractContextManager[Advance]]
# Under `creeping`, each step takes this share of what is left.
_CREEP = 0.02
_Held = TypeVar("_Held")
_display: ContextVar[Display | None] = ContextVar("display", default=None)
_advance: ContextVar[Advance | None] = ContextVar("advance", default=None)


@contextmanager
def _holding(variable: ContextVar[_Held], value: _Held) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def shown_by(display: Display) -> AbstractContextManager[None]:
    """Show the progress of every stage in this block on `display`."""
    return _holding(_display, display)


@contextmanager
def stage(label: str) -> Iterator[None]:
    """Show one bar for the work in this block. A stage within another gets no bar of its own."""
    display = _display.get()
    if display is None or _advance.get() is not None:
        yield
        return
    with display(label) as bar, _holding(_advance, bar):
        yield


def part(weight: float) -> AbstractContextManager[None]:
    """Count all the work in this block as the share `weight` of the work around it."""
    outer = _advance.get()
    if outer is None:
        return _holding(_advance, None)
    return _holding(_advance, lambda share: outer(share * weight))


@contextmanager
def creeping(weight: float) -> Iterator[None]:
    """The same as `part`, for work whose steps cannot be counted beforehand.

    Each step takes a little of the weight that is left, and the end of the block takes the rest.
    """
    outer = _advance.get()
    if outer is None:
        yield
        return
    weight_left = weight

    def step(_: float) -> None:
        nonlocal weight_left
        outer(weight_left * _CREEP)
        weight_left *= 1 - _CREEP

    with _holding(_advance, step):
        yield
    advance(weight_left)


def advance(share: float) -> None:
    """Report that a further `share` of the current work is done."""
    if bar := _advance.get():
        bar(share)
