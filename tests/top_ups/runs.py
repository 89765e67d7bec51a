"""Made-up member workbooks, each with its assumptions, to compare with one another."""

from datetime import date

from tests import cases
from tests.top_ups.conversions import columns_for

ZA = {"basis": "za-2027", "transfer_date": "2027-03-01"}
DATED = columns_for()
IN_YEARS = cases.columns()
JOINER = {
    "member_id": "J1",
    "sex": "M",
    "date_of_birth": date(1970, 5, 6),
    "date_joined": date(2020, 1, 1),
    "salary": 500_000,
    "transfer_value": 100_000,
}


def edited(members, row=0, **cells):
    """A column that is not there is added, blank for the others."""
    blank = [None] * len(members["member_id"])
    columns = {name: list(members.get(name, blank)) for name in (*members, *cells)}
    for name, value in cells.items():
        columns[name][row] = value
    return columns


def with_member(members, **cells):
    return {name: [*column, cells.get(name)] for name, column in members.items()}


def only(members, rows):
    return {name: column[rows] for name, column in members.items()}


def without(members, *names):
    return {name: column for name, column in members.items() if name not in names}


def saved(path, members, assumptions=None, sheets=None):
    rows = [list(members), *map(list, zip(*members.values(), strict=True))]
    settings = {"Assumptions": [["Name", "Value"], *map(list, assumptions.items())]} if assumptions else {}
    return cases.save_xlsx(path, Members=rows, **settings, **(sheets or {}))
