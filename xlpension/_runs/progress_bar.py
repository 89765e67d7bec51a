"""A progress bar on a terminal."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import click

from xlpension._base.progress import Advance

_STEPS = 1000


@contextmanager
def progress_bar(label: str) -> Iterator[Advance]:
    """It appears with the first step that is not the last, so that quick work and bad input get none."""
    with ExitStack() as stack:
        bar, done = None, 0.0

        def advance(share: float) -> None:
            nonlocal bar, done
            done += share
            if bar is None and done < 1 and sys.stderr.isatty():
                bar = stack.enter_context(click.progressbar(length=_STEPS, label=label, file=sys.stderr))
            if bar is not None:
                # Shares are estimates, so the last step waits for the end.
                bar.update(min(round(done * _STEPS), _STEPS - 1) - bar.pos)

        yield advance
        if bar is not None:
            bar.update(_STEPS - bar.pos)
