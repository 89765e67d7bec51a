"""The present-day example workbooks. Everyone in them is made up."""

import random
from dataclasses import dataclass
from datetime import date
from typing import BinaryIO

from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell
from xlpension._sheets.sheet_data import DAY_ZERO
from xlpension._top_ups.examples.member_sheet import MemberSheet, Rows

_MEMBERS = 250
TRANSFER = date(2027, 2, 1)
_DAYS_A_YEAR = 365.25
# Each group, and its lowest and highest salary.
_Groups = tuple[tuple[str, int, int], ...]
_IN_RAND = (
    ("Operations", 140_000, 380_000),
    ("Administration", 220_000, 620_000),
    ("Professional", 480_000, 1_500_000),
)
_IN_POUNDS = (
    ("Operations", 24_000, 42_000),
    ("Administration", 27_000, 58_000),
    ("Professional", 45_000, 130_000),
)
_PERSON = (
    ("Employee No", "@", 14),
    ("Name", "@", 22),
    ("Department", "@", 17),
    ("Sex", "@", 7),
    ("Date of birth", styles.DATE, 14),
    ("Date joined", styles.DATE, 14),
    ("Annual salary", styles.COUNT, 15),
)
_WITH_TRANSFERS = MemberSheet(*_PERSON, ("Transfer value", styles.COUNT, 16))
_WITH_DEFERRED = MemberSheet(
    *_PERSON, ("Status", "@", 11), ("Date left", styles.DATE, 14), ("accrued_pension", styles.COUNT, 17)
)
_IN_RAND_ABOUT = (
    "Every member here is made up, and the amounts are rand. Transfer values follow the made-up rule 0.25 × "
    "salary × years served × 0.975 ^ years to 60. The Assumptions sheet names the basis and the transfer "
    "date."
)
_IN_POUNDS_ABOUT = (
    "Every member here is made up, as is the scheme, and the amounts are pounds. It freezes, so there are no "
    "transfer values. A deferred member has an accrued pension in place of a salary. The Assumptions sheet "
    "names the basis, the date of the freeze and the members whom the report traces."
)


@dataclass(frozen=True)
class _Person:
    cells: list[str | float]
    age: float
    served: float
    salary: float


def write_life_pension_example(stream: BinaryIO) -> None:
    # Python promises that random() gives the same numbers in every version.
    _write(stream, _WITH_TRANSFERS, _IN_RAND_ABOUT, _with_transfers(random.Random(2027)), basis="za-2027")


def made_up_members(count: int) -> Rows:
    """Id, name, group, sex, the two dates, salary and transfer value."""
    return _with_transfers(random.Random(2027), count=count)


def write_gepf_example(stream: BinaryIO) -> None:
    """Everyone has the ten years at retirement that the fund's formula needs."""
    members = _with_transfers(random.Random(2024), least_service=10)
    _write(stream, _WITH_TRANSFERS, _IN_RAND_ABOUT, members, basis="gepf-2027")


def write_closure_example(stream: BinaryIO) -> None:
    draw, members = random.Random(2012), []
    for number in range(1, _MEMBERS + 1):
        person = _person(number, draw, _IN_POUNDS, 39.9)
        if person.served > 4 and draw.random() < 0.15:
            since = (person.served - 2) * draw.random()
            pension = round(person.salary * (person.served - since) / 60)
            members.append([*person.cells, None, "Deferred", _day(since), pension])
        else:
            members.append([*person.cells, person.salary, "Active", None, None])
    _write(stream, _WITH_DEFERRED, _IN_POUNDS_ABOUT, members, basis="uk-closure-2027", trace="00001, 00002")


def _write(stream: BinaryIO, layout: MemberSheet, about: str, members: Rows, basis: str, **more: str) -> None:
    with Book("Made-up members") as book:
        layout.write(book, TRANSFER.year, about, members)
        sheet = book.add_sheet("Assumptions", [26, 16])
        sheet.headings("Name", "Value")
        sheet.add(Cell("basis"), Cell(basis, styles.INPUT.right()))
        sheet.add(Cell("transfer_date"), Cell(_day(0), styles.INPUT.number(styles.DATE)))
        for name, text in more.items():
            sheet.add(Cell(name), Cell(text, styles.TEXT_INPUT.right()))
        book.save(stream)


def _with_transfers(draw: random.Random, least_service: float = 0, count: int = _MEMBERS) -> Rows:
    members: list[list[str | float]] = []
    while len(members) < count:
        person = _person(len(members) + 1, draw, _IN_RAND, 35.4)
        to_go = max(60 - person.age, 0)
        if person.served + to_go >= least_service:
            members.append(
                [*person.cells, person.salary, round(0.25 * person.salary * person.served * 0.975**to_go)]
            )
    return members


def _person(number: int, draw: random.Random, groups: _Groups, span_of_ages: float) -> _Person:
    group, lowest, highest = groups[int(draw.random() * len(groups))]
    age = 25 + span_of_ages * draw.random()
    served = 1 + (age - 23) * draw.random() ** 0.7
    salary = round(lowest + (highest - lowest) * (0.6 * served / 38 + 0.4 * draw.random()), -2)
    cells: list[str | float] = [f"{number:05}", f"Made-up member {number}", group, "FM"[draw.random() < 0.5]]
    return _Person([*cells, _day(age), _day(served)], age, served, salary)


def _day(years_ago: float) -> int:
    return TRANSFER.toordinal() - DAY_ZERO - round(years_ago * _DAYS_A_YEAR)
