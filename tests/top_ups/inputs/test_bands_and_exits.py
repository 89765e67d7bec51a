"""The Bands and Exits tables, as people write them and as they go wrong."""

import csv
import io
import json

import pytest
from click.testing import CliRunner

from tests import cases
from tests.top_ups.two_members import ON, PAIR, ROWS
from xlpension import InputError, allocate
from xlpension._cli import commands

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
HEADINGS = ["From age", "Rate"]
WITH_ENDS = ["From age", "To age", "Rate"]
EXITS = [["Age", "Withdrawal", "Death"], *([age, 0.04, 0.002] for age in range(40, 60))]
IN_BANDS = [*map(list, ON.items()), ["pay_as", "age bands"], ["pay_years", "to retirement"]]


def problems(settings=None, **tables):
    with pytest.raises(InputError) as refused:
        allocate(PAIR, assumptions=ON | (settings or {}), **tables)
    return "\n".join(refused.value.problems)


@pytest.mark.parametrize(
    "table",
    [
        [HEADINGS, [52, "8%"], [18, "5,0 %"]],
        [["Age band", "Extra contribution rate", "Notes"], ["under 52", 0.05, "young"], ["52+", 0.08, ""]],
        [["Ages", "Rate"], ["18 - 51", 0.05], ["52 to 52", 0.08]],
        [WITH_ENDS, [18, 52, 0.05], [52, 53, 0.08]],
        [WITH_ENDS, [40, 51, 0.05], [52, None, 0.08]],
        {18: 0.05, 52: 0.08},
    ],
)
def test_each_way_to_write_the_bands_puts_a_member_on_their_birthday_in_the_older_one(table):
    assert allocate(PAIR, assumptions=ON, bands=table).extra_rate.tolist() == [0.08, 0.05]


@pytest.mark.parametrize(
    ("table", "settings", "place", "words"),
    [
        ([HEADINGS, [18, 0.05], [18, 0.08]], [], "row 3, column A", "they overlap"),
        ([WITH_ENDS, [18, 45, 0.05], [40, None, 0.08]], [], "row 2, column B", "they overlap"),
        ([WITH_ENDS, [18, 30, 0.05], [45, None, 0.08]], [], "row 2, column B", "age 31 is in no band"),
        ([HEADINGS, ["18-45", 0.05], ["40+", 0.08]], [], "row 2, column A", "they overlap"),
        (
            [HEADINGS, [50, 0.08], [41, 0.05]],
            [],
            "row 3, column A",
            "leave out 1 member (m.xlsx, sheet 'Members', row 3)",
        ),
        ([WITH_ENDS, [18, 40, 0.05], [40, 52, 0.08]], [], "row 3, column B", "leave out 1 member"),
        ([HEADINGS, [18, 5], [50, 7.5]], [], "row 2, column B", "5 could be 5% or 500%"),
        ([HEADINGS, [18, 0.05], [50, 12]], [], "row 3, column B", "12 could be 12%"),
        ([["From age", "Rate (%)"], [18, 0.5]], [], "row 2, column B", "0.5 could be 0.5% or 50%"),
        ([HEADINGS, [18, -0.05]], [], "row 2, column B", "out of range"),
        ([HEADINGS, [None, 0.05]], [], "row 2, column A", "there is no value"),
        ([HEADINGS, [18, 0.3]], [["extra_rate_cap", 0.2]], "row 2, column B", "above the extra_rate_cap"),
        (
            [HEADINGS, [18, 0.3], [50, 0.2]],
            [["rates_with_age", "never fall"]],
            "row 3, column B",
            "a younger band",
        ),
        ([HEADINGS, [18, 0.3]], [["band_count", 3]], "row 2, column B", "no rate can be given"),
        ([HEADINGS, [18, None]], [["band_count", 3]], "row 2, column A", "ages chosen too"),
        ([["From age", "Own rate"], [18, 0.1], [50, None]], [], "row 3, column B", "for every band"),
        ([[*HEADINGS, "Sex"], [18, 0.1, "F"]], [], "row 1, column C", "is not known"),
    ],
)
def test_bad_bands_are_refused_at_their_cell(tmp_path, table, settings, place, words):
    path = cases.save_xlsx(tmp_path / "m.xlsx", Members=ROWS, Assumptions=IN_BANDS + settings, Bands=table)
    with pytest.raises(InputError) as refused:
        allocate(path)
    assert refused.value.problems[0].startswith(f"m.xlsx, sheet 'Bands', {place}")
    assert words in refused.value.problems[0]


def test_a_sheet_of_bands_moves_nothing_until_pay_as_says_so(tmp_path):
    sheets = {
        "Bands": [HEADINGS, [18, "lots"]],
        "Exits": [["Name", "Age", "Reason"], ["Made-up", 40, "Resigned"]],
    }
    path = cases.save_xlsx(tmp_path / "m.xlsx", Members=ROWS, Assumptions=IN_BANDS[:-2], **sheets)
    with pytest.warns(UserWarning, match="sheet 'Bands' was not used, since pay_as is lump sum"):
        assert allocate(path).top_up.tolist() == [2_474_161.10, 689_664.12]


@pytest.mark.parametrize(
    ("settings", "tables", "words"),
    [
        ({"pay_as": "age bands"}, {}, "age bands need a table"),
        ({"service_counted": "past"}, {"bands": [HEADINGS, [18, 0.1]]}, "past counts none"),
        ({"minimum_top_up": 5, "maximum_top_up": 4}, {}, "minimum_top_up is above maximum_top_up"),
        ({"pay_as": "contributions", "extra_rate_cap": 15}, {}, "looks like a percentage"),
        (
            {"on_death": "spouse's pension", "spouse_share": 0},
            {"exits": EXITS},
            "needs a pension_term of life and a",
        ),
        ({}, {"exits": [*EXITS, [45, 0.1, 0]]}, "age 45 is in row 7 too"),
        ({}, {"exits": [*EXITS, [62, 0.1, 0]]}, "there is no age 60 to 61"),
        ({}, {"exits": [*EXITS, [60, 0.7, 0.4]]}, "110.0% of the members leave"),
        ({}, {"exits": [*EXITS, [60, 5, 0]]}, "looks like a percentage"),
        ({}, {"exits": [["Age", "Death (%)"], [40, 0.2]]}, "the heading has a %"),
        ({}, {"exits": [["Age", "In service", "Death"], [40, 1000, 0.002]]}, "look like rates"),
        ({}, {"exits": [["Age", "Timing", "Death"], [40, "mid", 0.002]]}, "Use year or exact"),
        (
            {"age_rating": 0},
            {
                "exits": [["Age", "Ill health"], [45, 0.01]],
                "mortality": [["Age", "qx"], *([x, 0.3 + 0.7 * (x == 110)] for x in range(50, 111))],
            },
            "a pension on ill health needs rates of death, and any improvement, from age 42, but they "
            "start at 50",
        ),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_cure(settings, tables, words):
    assert words in problems(settings, **tables)


@pytest.mark.parametrize(
    ("settings", "tables", "words"),
    [
        ({"pay_years": 5}, {}, "pay_years has no effect while pay_as is lump sum"),
        ({"on_death": "nothing"}, {}, "on_death has no effect without an Exits table"),
        ({"pay_as": "contributions", "pay_years": 2}, {}, "the extra rate is over 100% of pay"),
        ({"pay_as": "contributions"}, {"confidence": 0.2}, "the top-up's chance of the level is under 20%"),
        ({}, {"bands": [HEADINGS, [18, 0.05], [50, 1.234]]}, "It was read as 123.4%"),
        ({}, {"bands": [HEADINGS, [18, 0.9], [50, None]]}, "nothing was left for the blank ones"),
        ({}, {"exits": [*EXITS, [60, None, 0], [61, 0.1, 0]]}, "this blank was read as 0"),
        ({}, {"exits": EXITS[:-1]}, "has ages 40 to 58, so at other ages nobody leaves"),
    ],
)
def test_what_may_not_be_meant_gets_a_warning(settings, tables, words):
    assert words in " ".join(allocate(PAIR, assumptions=ON | settings, **tables).summary()["warnings"])


def test_flags_sheets_and_keywords_give_one_result(tmp_path):
    table = [HEADINGS, [18, 0.05], [50, None]]
    expected = allocate(PAIR, assumptions=ON, bands=table, exits=EXITS, budget=2e6)
    book = cases.save_xlsx(tmp_path / "m.xlsx", Members=ROWS, Assumptions=IN_BANDS, Bands=table, Exits=EXITS)
    files = [cases.save_csv(tmp_path / f"{at}.csv", rows) for at, rows in enumerate((ROWS, table, EXITS))]
    flags = [f"--set={name}={value}" for name, value in ON.items()]
    for arguments in ([book], [files[0], *flags, "--bands", files[1], "--exits", files[2]]):
        arguments = [*arguments, "--budget", "2000000", "--json", "--csv", tmp_path / "out.csv"]
        summary = json.loads(CliRunner().invoke(commands, ["allocate", *map(str, arguments)]).stdout)
        for name in (
            "total_shortfall",
            "bands",
            "schedules",
            "yearly_cash",
            "winners_and_losers",
            "employer",
        ):
            assert summary[name] == expected.summary()[name]
        rows = list(csv.DictReader(io.StringIO((tmp_path / "out.csv").read_text())))
        for name in ("top_up", "extra_rate", "lump_sum", "shortfall"):
            assert [float(row[name]) for row in rows] == getattr(expected, name).tolist()
