"""A progress bar on a terminal."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import click

from xlpension._base.progress import Advance

_STEPS = 1000
_TICK = 1.0


@contextmanager
def progress_bar(label: str) -> Iterator[Advance]:
    """It appears with the first step that is not the last, or after a second, so that quick work gets none.

    Its clock runs between steps.
    """
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    started, finished, turn = time.monotonic(), threading.Event(), threading.Lock()
    with ExitStack() as stack:
        bar, done = None, 0.0

        def advance(share: float) -> None:
            nonlocal bar, done
            with turn:
                done += share
                if bar is None and 0 < done < 1:
                    bar = stack.enter_context(click.progressbar(length=_STEPS, label=label, file=sys.stderr))
                if bar is not None:
                    seconds = int(time.monotonic() - started)
                    bar.label = f"{label}, {seconds} s" if seconds else label
                    # Shares are estimates, so the last step waits for the end.
                    bar.update(min(round(done * _STEPS), _STEPS - 1) - bar.pos)
                    bar.render_progress()

        def tick() -> None:
            while not finished.wait(_TICK):
                advance(sys.float_info.epsilon)

        (clock := threading.Thread(target=tick, daemon=True)).start()
        try:
            yield advance
        finally:
            finished.set()
            clock.join()
        if bar is not None:
            bar.update(_STEPS - bar.pos)
