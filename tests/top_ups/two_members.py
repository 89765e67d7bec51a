"""Two made-up members with dates, and their plain calculation."""

from tests.top_ups.plain_life import ZA, Member

ON = {"basis": "za-2027", "transfer_date": "2027-03-01", "paths": 400}
ON_UK = ON | {"basis": "uk-2027"}
PAIR = {
    "member_id": ["E1", "E2"],
    "salary": [600_000, 420_000],
    "transfer_value": [2_000_000, 500_000],
    "date_of_birth": ["1975-03-01", "1987-03-01"],
    "date_joined": ["2002-03-01", "2015-03-01"],
    "sex": ["F", "M"],
}
ROWS = [list(PAIR), *map(list, zip(*PAIR.values(), strict=True))]
# E1 at 60, as the formulas take a member.
FIRST = (600_000, 2_000_000, 33, 8)


def pair(rules=ZA, ages=(60, 60)):
    figures = zip(PAIR["salary"], PAIR["transfer_value"], (52, 40), (25, 12), "FM", ages, strict=True)
    return [
        Member(rules, salary, transfer, served + retires - age, retires - age, sex, retires)
        for salary, transfer, age, served, sex, retires in figures
    ]


def top_ups(rules=ZA, ages=(60, 60)):
    return [each.top_up() for each in pair(rules, ages)]
