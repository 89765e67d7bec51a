"""The example member workbook. Everyone in it is made up."""

import random
from typing import BinaryIO

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._sheets import styles
from xlpension._sheets.book import Book
from xlpension._top_ups.examples.member_sheet import MemberSheet

_MEMBERS = 250
_SEED = 1995
# Each group's share of the members, and its lowest and highest salary.
_GROUPS = {
    "Academic": (0.45, 62_000, 128_000),
    "Administration": (0.25, 38_000, 96_000),
    "Technical": (0.18, 42_000, 86_000),
    "Services": (0.12, 21_000, 42_000),
}
# Salary, tax on the pension and tax on the lump sum. The last four rows are the paper's (section 3.2).
_TAX_RATES = (
    (20_000, 0.12, 0.17),
    (40_000, 0.20, 0.25),
    (85_920, 0.30, 0.36),
    (92_523, 0.32, 0.37),
    (107_876, 0.33, 0.38),
    (127_181, 0.35, 0.39),
)
SHEET = MemberSheet(
    ("member_id", "@", 13),
    ("name", "@", 22),
    ("group", "@", 17),
    ("salary", styles.COUNT, 12),
    ("transfer_value", styles.COUNT, 17),
    ("service", styles.YEARS, 11),
    ("years_to_retirement", styles.YEARS, 22),
    ("pension_tax_rate", "0%", 19),
    ("lump_sum_tax_rate", "0%", 21),
)
FIELDS = SHEET.headings
_ABOUT = (
    "Every member here is made up, and the amounts are 1995 rand. Transfer values follow the rule 0.1834 × "
    "salary × (service - years to retirement - 1) × 0.983 ^ years to retirement, which is close to the "
    "two that can be inferred from Nevin and Swart's paper. Service is at retirement. The tax rates are "
    "illustrative."
)


def write_example(stream: BinaryIO) -> None:
    with Book("Made-up members") as book:
        SHEET.write(book, 1995, _ABOUT, made_up_members(_MEMBERS))
        book.save(stream)


def made_up_members(count: int) -> list[list[str | float]]:
    # Python promises that random() gives the same numbers in every version.
    draw = random.Random(_SEED)
    return [_member(number, draw) for number in range(1, count + 1)]


def made_up_transfer_value(salary: Floats | float, service: Floats | float, years: Floats | float) -> Floats:
    return np.asarray(0.1834 * salary * (service - years - 1) * 0.983**years)


def _member(number: int, draw: random.Random) -> list[str | float]:
    shares = np.cumsum([share for share, _, _ in _GROUPS.values()])
    group = list(_GROUPS)[int(np.searchsorted(shares, draw.random() * shares[-1]))]
    _, lowest, highest = _GROUPS[group]
    years_to_retirement = round(32 * draw.random() * 4) / 4
    # Members joined between the ages of 22 and 40, at least two years ago, and retire at 60.
    least_service = max(20, years_to_retirement + 3)
    service = round((least_service + (38 - least_service) * draw.random() ** 0.6) * 4) / 4
    served = service - years_to_retirement - 1
    seniority = 0.6 * served / 37 + 0.4 * draw.random()
    salary = round(lowest + (highest - lowest) * seniority)
    transfer_value = round(float(made_up_transfer_value(salary, service, years_to_retirement)))
    salaries, *rates = zip(*_TAX_RATES, strict=True)
    tax_rates = [round(float(np.interp(salary, salaries, column)), 2) for column in rates]
    name = f"Made-up member {number}"
    return [f"{number:05}", name, group, salary, transfer_value, service, years_to_retirement, *tax_rates]
