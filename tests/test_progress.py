"""The bar moves through work that has few steps, or steps that cannot be counted."""

import sys
import threading
from contextlib import nullcontext

import pytest

from xlpension._base.progress import advance, creeping, shown_by, stage
from xlpension._runs import progress_bar


def test_uncounted_steps_each_move_the_bar_and_add_up_to_their_share():
    steps = []
    with shown_by(lambda _: nullcontext(steps.append)), stage("Writing"), creeping(0.4):
        for _ in range(50):
            advance(0)
    assert (len(steps), min(steps) > 0, sum(steps)) == (51, True, pytest.approx(0.4))


def test_a_stage_with_no_steps_gets_a_bar(monkeypatch):
    drawn = threading.Event()

    class Terminal:
        def isatty(self):
            return True

        def write(self, text):
            if "Sharing" in text:
                drawn.set()

        def flush(self):
            pass

    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(progress_bar, "_TICK", 0.001)
    with progress_bar.progress_bar("Sharing"):
        assert drawn.wait(60)
