"""The present-day example workbook. Everyone in it is made up."""

import random
from datetime import date
from typing import BinaryIO

from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell
from xlpension._sheets.sheet_data import DAY_ZERO
from xlpension._top_ups.examples.member_sheet import MemberSheet

_MEMBERS = 250
_TRANSFER = date(2027, 2, 1)
_DAYS_A_YEAR = 365.25
# Each group, and its lowest and highest salary.
_GROUPS = (
    ("Operations", 140_000, 380_000),
    ("Administration", 220_000, 620_000),
    ("Professional", 480_000, 1_500_000),
)
_SHEET = MemberSheet(
    ("Employee No", "@", 14),
    ("Name", "@", 22),
    ("Department", "@", 17),
    ("Sex", "@", 7),
    ("Date of birth", styles.DATE, 14),
    ("Date joined", styles.DATE, 14),
    ("Annual salary", styles.COUNT, 15),
    ("Transfer value", styles.COUNT, 16),
)
_ABOUT = (
    "Every member here is made up, and the amounts are rand. Transfer values follow the made-up rule 0.25 × "
    "salary × years served × 0.975 ^ years to 60. The Assumptions sheet names the basis and the transfer "
    "date."
)


def write_example_of_today(stream: BinaryIO) -> None:
    # Python promises that random() gives the same numbers in every version.
    draw = random.Random(_TRANSFER.year)
    members = [_member(number, draw) for number in range(1, _MEMBERS + 1)]
    with Book("Made-up members") as book:
        _SHEET.write(book, _TRANSFER.year, _ABOUT, members)
        sheet = book.add_sheet("Assumptions", [26, 16])
        sheet.headings("Name", "Value")
        sheet.add(Cell("basis"), Cell("za-2027", styles.INPUT.right()))
        sheet.add(
            Cell("transfer_date"), Cell(_TRANSFER.toordinal() - DAY_ZERO, styles.INPUT.number(styles.DATE))
        )
        book.save(stream)


def _member(number: int, draw: random.Random) -> list[str | float]:
    group, lowest, highest = _GROUPS[int(draw.random() * len(_GROUPS))]
    age = 25 + 35.4 * draw.random()
    served = 1 + (age - 23) * draw.random() ** 0.7
    salary = round(lowest + (highest - lowest) * (0.6 * served / 38 + 0.4 * draw.random()), -2)
    transfer_value = round(0.25 * salary * served * 0.975 ** max(60 - age, 0))
    born, joined = (_TRANSFER.toordinal() - DAY_ZERO - round(years * _DAYS_A_YEAR) for years in (age, served))
    return [
        f"{number:05}",
        f"Made-up member {number}",
        group,
        "FM"[draw.random() < 0.5],
        born,
        joined,
        salary,
        transfer_value,
    ]
