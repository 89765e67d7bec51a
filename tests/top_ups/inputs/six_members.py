"""Six made-up members on za-2027, a larger fund like them, and ways to run either with other columns."""

import csv
import random
import warnings
from datetime import date, timedelta
from pathlib import Path

import pytest

from tests.cases import ROOT, columns, on_the_input
from xlpension import InputError, allocate

TRANSFER = date(2027, 3, 1)
TOTAL = 3_158_717.37
SETTINGS = {"basis": "za-2027", "transfer_date": TRANSFER, "transfer_basis": "accrued"}


def case(name):
    return ROOT / "tests" / "cases_data" / name


SIX = list(csv.reader(case("members.clean.csv").read_text().splitlines()))


def many(count, seed=1):
    """Members aged 25 to 58, who all joined by 35 and at least two years before the transfer."""
    draw = random.Random(seed)
    rows = [SIX[0]]
    for number in range(count):
        age = draw.uniform(25, 58)
        served = age - draw.uniform(20, min(age - 2, 35))
        born, joined = (TRANSFER - timedelta(round(years * 365.25)) for years in (age, served))
        rows.append([f"E{number}", draw.randrange(180_000, 750_000), born, joined, draw.choice("FM")])
    return rows


def with_columns(rows, headed=(), **named):
    """The rows with these columns added or replaced. `headed` is for headings that are not Python names."""
    changed = columns(rows) | dict(headed) | named
    return [list(changed), *map(list, zip(*changed.values(), strict=True))]


def run(members, answers=None, **settings):
    """The JSON summary of a run on a file or on rows. A setting of None is left out."""
    chosen = settings.pop("columns", None)
    assumptions = {name: value for name, value in (SETTINGS | settings).items() if value is not None}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        warnings.simplefilter("error", RuntimeWarning)
        given = members if isinstance(members, Path) else columns(members)
        summary = allocate(given, assumptions=assumptions, columns=chosen, answers=answers).summary()
    return summary | {"warnings": on_the_input(summary["warnings"])}


def queries(members, **settings):
    return [warning for warning in run(members, **settings)["warnings"] if warning.startswith("Query")]


def refusal(members, **settings):
    with pytest.raises(InputError) as refused:
        run(members, **settings)
    return refused.value.problems
