"""How far a long job has got. Nothing is shown unless the command line has asked for it."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TypeVar

Advance = Callable[[float], None]
Display = Callable[[str], AbstractContextManager[Advance]]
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
    return _holding(_display, display)


@contextmanager
def stage(label: str) -> Iterator[None]:
    """One bar. A stage within another gets none of its own."""
    if (display := _display.get()) is None or _advance.get():
        yield
        return
    with display(label) as bar, _holding(_advance, bar):
        yield


def part(weight: float) -> AbstractContextManager[None]:
    """Within it, the whole of a job counts as this share of the one around it."""
    outer = _advance.get()
    return _holding(_advance, outer and (lambda share: outer(share * weight)))


@contextmanager
def creeping(weight: float) -> Iterator[None]:
    """As `part`, for work whose steps cannot be counted beforehand. Each takes a little of what is left."""
    outer, left = _advance.get(), weight

    def step(_: float) -> None:
        nonlocal left
        if outer:
            outer(left * _CREEP)
        left *= 1 - _CREEP

    with _holding(_advance, outer and step):
        yield
    advance(left)


def advance(share: float) -> None:
    if bar := _advance.get():
        bar(share)
