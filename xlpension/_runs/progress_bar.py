"""A progress bar on a terminal."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import click

from xlpension._base.progress import Advance

_STEPS = 1000
# The bar's clock is redrawn after so many seconds.
_TICK = 1.0


@contextmanager
def progress_bar(label: str) -> Iterator[Advance]:
    """Give a function that moves a bar on standard error, if that is a terminal.

    The bar appears with the first step that is not also the last, or after a second, so that quick work gets
    none. A thread keeps its count of seconds running between steps.
    """
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    started = time.monotonic()
    finished = threading.Event()
    drawing = threading.Lock()
    with ExitStack() as stack:
        bar = None
        share_done = 0.0

        def advance(share: float) -> None:
            nonlocal bar, share_done
            with drawing:
                share_done += share
                if bar is None and 0 < share_done < 1:
                    bar = stack.enter_context(click.progressbar(length=_STEPS, label=label, file=sys.stderr))
                if bar is not None:
                    seconds = int(time.monotonic() - started)
                    bar.label = f"{label}, {seconds} s" if seconds else label
                    # Shares are estimates, so the last step waits for the end.
                    bar.update(min(round(share_done * _STEPS), _STEPS - 1) - bar.pos)
                    bar.render_progress()

        def tick() -> None:
            while not finished.wait(_TICK):
                # A step too small to see still makes the bar appear, and redraws its clock.
                advance(sys.float_info.epsilon)

        clock = threading.Thread(target=tick, daemon=True)
        clock.start()
        try:
            yield advance
        finally:
            finished.set()
            clock.join()
        if bar is not None:
            bar.update(_STEPS - bar.pos)
