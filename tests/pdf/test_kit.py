"""Figures in words, axes, and the letters that print."""

import unicodedata

import pytest

from xlpension._pdf.blocks import Axis
from xlpension._pdf.figures import at_least, spoken
from xlpension._pdf.typesetter import lacking


@pytest.mark.parametrize(
    ("amount", "said"),
    [
        (0, "R 0"),
        (-0.2, "R 0"),
        (999.4, "R 999"),
        (12_345, "R 12,300"),
        (999_499, "R 999,000"),
        (999_500.01, "R 1 million"),
        (-1_234_567, "\u2212R 1.23 million"),
        (100_000_000, "R 100 million"),
        (45_670_000_000, "R 45.7 billion"),
    ],
)
def test_an_amount_is_said_to_three_digits(amount, said):
    assert spoken(amount, "R ").split() == said.split()


def test_a_level_that_is_promised_is_never_rounded_up():
    assert [at_least(level) for level in (0.96799, 0.99999, 0.29, 1.15, 1)] == [
        "96.7%",
        "99.9%",
        "29%",
        "115%",
        "100%",
    ]


@pytest.mark.parametrize("values", [(0.8, 1.05), (0, 127e6), (1, 1), (0, 0), (0.7, 1.0), (0.31, 42)])
def test_an_axis_holds_its_values_in_a_few_steps(values):
    ticks = [tick.value for tick in Axis.around("", values, str).ticks]
    assert ticks[0] <= min(values) + 1e-12
    assert max(values) <= ticks[-1]
    assert 2 <= len(ticks) <= 8


def test_every_letter_of_the_main_latin_blocks_prints_and_others_are_found():
    blocks = (range(0xC0, 0x2B0), range(0x1E00, 0x1F00), range(0x2C60, 0x2C80))
    letters = "".join(chr(code) for block in blocks for code in block)
    assert lacking([letters, unicodedata.normalize("NFD", letters), "₦₹€\tЖΩ", "李ก"]) == {"李", "ก"}
