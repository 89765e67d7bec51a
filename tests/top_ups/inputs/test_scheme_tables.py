"""The Benefits, Salary scale and Improvement tables, as people lay them out and get them wrong."""

from datetime import date

import numpy as np
import pytest

from tests import cases
from xlpension import InputError
from xlpension._inputs.cells import Grid, Unreadable
from xlpension._inputs.sources import Sources
from xlpension._top_ups.inputs.scheme_tables.benefits import own_benefits
from xlpension._top_ups.inputs.scheme_tables.improvement import own_improvement
from xlpension._top_ups.inputs.scheme_tables.salary_scale import own_salary_scale
from xlpension._top_ups.model.scheme_tables import Period

MARCH = date(2012, 3, 1)
BENEFITS = [
    ["From", "Accrual rate", "Gratuity rate", "Salary", "Normal retirement age", "Pension increase"],
    [None, "1/60", None, "final", 60, "3%"],
    [MARCH, 0.02, 0, "career average", 65, 0.025],
]
PERIODS = (Period(None, 1 / 60, None, "final", 60, 0.03), Period(MARCH, 0.02, 0, "career average", 65, 0.025))
SCALE = [["Age", "Scale"], [20, 1], [21, 1.035], [22, 1.071]]
BY_AGE = [["Age", "Rate"], [20, 0.01], [21, -0.002]]
WOMEN, MEN = [[0.01, 0.02], [0.03, -0.04]], [[0.05, 0.06], [0.07, 0.08]]
LONG = [["Sex", "Age", "Year", "Rate"]] + [
    [sex, 20 + age, 2036 + year, rates[age][year]]
    for sex, rates in (("M", MEN), ("Female", WOMEN))
    for age in (1, 0)
    for year in (0, 1)
]


def benefits(given, sources=None, order="as shown"):
    return own_benefits(given, sources or Sources(), order)


def scale(given, sources=None):
    return own_salary_scale(given, sources or Sources())


def improvement(given, sources=None):
    return own_improvement(given, sources or Sources())


def beside(*books):
    """The first book is the top layer."""
    sources = Sources()
    for at, sheets in enumerate(books):
        sources.add_lowest_layer([Grid(f"{at}.xlsx", rows, name) for name, rows in sheets.items()])
    return sources


def refusal(read, given):
    with pytest.raises(InputError) as caught:
        read(given)
    return str(caught.value)


def contents(table):
    fields = vars(table).items()
    return {name: np.asarray(value).tolist() for name, value in fields if name not in ("source", "places")}


EACH = pytest.mark.parametrize(
    ("read", "sheet", "rows"),
    [(benefits, "Benefits", BENEFITS), (scale, "Salary scale", SCALE), (improvement, "Improvement", LONG)],
)


@EACH
def test_every_way_to_give_a_table_has_one_result(read, sheet, rows, tmp_path):
    headings, *body = rows
    dressed = [["Our scheme"], [], [None, *headings, None, "Notes"]]
    dressed += [*([None, *row, None, "Rule 4, part 2"] for row in body), [], [None, "Source: the rules"]]
    commas = [[str(cell).replace(".", ",") if cell is not None else "" for cell in row] for row in rows]
    ways = [
        {heading: column for heading, *column in zip(*rows, strict=True)},
        [dict(zip(headings, row, strict=True)) for row in body],
        iter(rows),
        [["", *headings], *([at, *row] for at, row in enumerate(body))],
        [headings, body[0], headings, *body[1:]],
        cases.save_csv(tmp_path / "a.csv", dressed, "utf-16", delimiter="\t"),
        cases.save_csv(tmp_path / "b.csv", commas, delimiter=";"),
        cases.save_xlsx(tmp_path / "c.xlsx", Other=[["x"]], **{sheet: dressed}),
    ]
    for given in ways:
        assert contents(read(given)) == contents(read(rows))
    assert contents(read(None, beside({sheet: dressed}))) == contents(read(rows))


@EACH
def test_an_empty_or_unrelated_sheet_is_noted_and_hides_no_other(read, sheet, rows):
    perks = [["Grade", "Scale", "From", "Rate"], ["A", 3, MARCH, 0.1]]
    for other, said in ((perks, "would need the headings"), (rows[:1], "has no rows"), ([], "would need")):
        sources = beside({sheet: other})
        assert read(None, sources) is None
        assert said in sources.findings.notes[0]
        assert not sources.findings.warnings
        assert read(None, beside({sheet: other}, {sheet: rows})).source.count("1.xlsx") == 1
        assert "headings" in refusal(read, other)


@EACH
def test_a_like_name_is_warned_of_only_if_its_headings_fit(read, sheet, rows):
    sources = beside({f"{sheet} (2)": rows, f"{sheet} statements": [["Name"], ["Ann"]], "Members": rows})
    assert read(None, sources) is None
    assert sources.findings.warnings == [
        f"0.xlsx, sheet '{sheet} (2)' was not read. Only a sheet named {sheet} is."
    ]


@pytest.mark.parametrize(
    ("read", "sheet", "rows"),
    [
        (benefits, "Benefits", [["Accrual rate"], [0.02]]),
        (benefits, "Benefits", [["From", "Salary"], [None, "CARE"]]),
        (scale, "Salary scale", [["Age", "Merit"], [20, 1]]),
        (scale, "Salary scale", SCALE[1:]),
        (improvement, "Improvement", [["Year", "Rate"], [2020, 0.01]]),
    ],
)
def test_a_sheet_that_nearly_fits_is_warned_of(read, sheet, rows):
    sources = beside({sheet: rows})
    assert read(None, sources) is None
    assert "would need the headings" in sources.findings.warnings[0]


@EACH
def test_no_column_is_passed_over(read, sheet, rows):
    for heading, said in (
        ("Bonus", "'Bonus' is not known. The headings"),
        (None, "no heading"),
        (rows[0][1], "repeats"),
    ):
        assert said in refusal(read, [[*rows[0], heading], *([*row, 1] for row in rows[1:])])
    assert contents(read([[*rows[0], "Bonus"], *rows[1:]])) == contents(read(rows))


def test_periods_keep_their_places():
    found = benefits([["Rules"], *BENEFITS])
    assert found.periods == PERIODS
    assert found.places == ("benefits, row 3", "benefits, row 4")
    assert found.source == "Given for this run, in benefits."


@pytest.mark.parametrize(
    ("start", "end", "order"),
    [(40969, 40968, "as shown"), ("1/3/2012", "29/2/2012", "as shown"), ("3/1/12", "3/1/12", "month first")],
)
def test_other_words_and_dates(start, end, order):
    rows = [["Start date", "Until", "accrual_rate", "NRA", "Salary"], [None, end, None, 60, "Final salary"]]
    found = benefits([*rows, [start, None, 0.02, None, "CARE"]], order=order)
    assert found.periods == (Period(normal_retirement_age=60), Period(MARCH, 0.02, salary="career average"))


def test_a_first_period_that_takes_every_assumption_is_not_lost():
    labelled = [["Period", "From", "Accrual rate"], ["Old"], ["New", MARCH, 0.02]]
    for given in (labelled, [{}, {"From": MARCH, "Accrual rate": 0.02}]):
        assert benefits(given).periods == (Period(), Period(MARCH, 0.02))
    sources = Sources()
    assert benefits([labelled[0], [], labelled[2]], sources).periods == (Period(MARCH, 0.02),)
    assert "row 2 is blank" in sources.findings.warnings[0]


def test_dates_that_a_spreadsheet_may_have_swapped_are_queried():
    sources = Sources()
    benefits([["From", "NRA"], [date(2012, 1, 3), 60], ["15/04/2019", 65]], sources)
    assert "swapped" in sources.findings.queries[0]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([[None, None, 0.02], [None, None, 0.01]], "row 3, column A: only the first From may be blank"),
        ([[MARCH, None, 0.02], [MARCH, None, 0.01]], "row 3, column A: two periods start on 2012-03-01"),
        ([[MARCH, None, 0.02], ["2001-01-01", None, 0.01]], "row 3, column A: the periods are out of order"),
        ([[None, "2012-03-02", 0.02], [MARCH, None, 0.01]], "so they overlap. End it on 2012-02-29"),
        ([[None, "2012-02-28", 0.02], [MARCH, None, 0.01]], "so there is a gap"),
        ([[None, MARCH, 0.02]], "row 2, column B: the last period must have no end"),
        ([["1/3/2012", None, 0.02]], "Set date_order"),
        ([[2012, None, 0.02]], "row 2, column A: '2012' is not a date"),
        ([[None, None, 60]], "Write 1/60"),
        ([[None, None, Unreadable("it shows #REF!")]], "row 2, column C: it shows #REF!"),
        *(([[None, None, cell]], "=1/60") for cell in (date(1960, 1, 1), 21916, "Jan-60", "01/01/1960")),
    ],
)
def test_bad_periods(rows, said):
    assert said in refusal(benefits, [["From", "To", "Accrual rate"], *rows])


def test_every_problem_is_listed():
    rows = [["From", "Salary", "NRA", "Pension increase (%)", "Cap"], ["soon", "mean", 6, 0.5, 1]]
    lines = refusal(benefits, rows).splitlines()
    assert sorted(line.split(":")[0][-1] for line in lines) == list("ABCDE")


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({22: 1.071, 20: 1, 21: 1.035}, [1, 1.035, 1.071]),
        (SCALE[1:], [1, 1.035, 1.071]),
        ({20: "100%", 21: "103%"}, [1, 1.03]),
        ({20: "1.000", 21: "1.035"}, [1, 1.035]),
        ({20: "990", 21: "1,020"}, [990, 1020]),
        ({20: 100, 21: 99}, [100, 99]),
    ],
)
def test_scales(given, expected):
    found = scale(given)
    assert (found.first_age, found.scale.tolist(), found.source) == (20, expected, "salary_scale")


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([[20, 1], [23, 1.1]], "row 2, column A: there is no age 21 to 22"),
        ([[20, 1], [20, 1.1]], "row 2, column A: age 20 is in row 1 too"),
        ([[20, 1], [20.5, 1.1]], "not a whole number"),
        ([[20, 1], ["21+", 1.1], [22, 1.2]], "'21+' covers other rows"),
        ([[20, 0], [21, 1]], "must be above 0"),
        ([[20, 1], [21, None]], "row 2, column B: there is no value"),
        ([[20, "100%"], [21, 103]], "row 2, column B: the scale moves by"),
        *(
            ([[20, a], [21, b]], "yearly rises")
            for a, b in (("2%", "1.5%"), (0, 0.02), (2, 1.5), (1.02, 1.02))
        ),
    ],
)
def test_bad_scales(rows, said):
    assert said in refusal(scale, rows)


def test_a_sharp_fall_in_a_scale_is_queried():
    sources = Sources()
    scale({20: 2, 21: 2.5, 22: 1.5}, sources)
    assert "row 3, column B: the scale moves by -40%" in sources.findings.queries[0]


@pytest.mark.parametrize(
    ("given", "year", "female", "male"),
    [
        (BY_AGE, None, [[0.01], [-0.002]], [[0.01], [-0.002]]),
        ({21: "-0.2%", 20: "1%"}, None, [[0.01], [-0.002]], [[0.01], [-0.002]]),
        ([["Age", "Male", "Female"], [20, 0.02, 0.01]], None, [[0.01]], [[0.02]]),
        (LONG, 2036, WOMEN, MEN),
        ([row[1:] for row in LONG[:5]], 2036, MEN, MEN),
        ([["Age", 2036, "2037+"], ["\u2264 20", *MEN[0]], [21, *MEN[1]]], 2036, MEN, MEN),
        (
            [["Age", "Sex", 2037, 2036], [20, "M", 0.02, 0.01], [20, "F", 0, 0.03]],
            2036,
            [[0.03, 0]],
            [[0.01, 0.02]],
        ),
        ([["Year", "Age", "Female", "Male"], [2036, 20, 0.01, 0.02]], 2036, [[0.01]], [[0.02]]),
    ],
)
def test_layouts_of_improvement(given, year, female, male):
    assert contents(improvement(given)) == {
        "first_age": 20,
        "first_year": year,
        "female": female,
        "male": male,
    }


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([*BY_AGE, [23, 0]], "row 4, column A: there is no age 22"),
        ([*BY_AGE, [22, 1.5]], "Write 1.5%"),
        ([*LONG, LONG[1]], "row 10, column B: male age 21 in 2036 is in row 2 too"),
        (LONG[:-1], "row 8, column D: next to this, there is no rate for female age 20 in 2037"),
        (LONG[:3] + LONG[5:], "row 2, column D: next to this, there is no rate for male age 20 in 2036 to"),
        (LONG[:5], "rates for men only"),
        ([*LONG, ["both", 20, 2036, 0]], "row 10, column A: 'both' is not one sex"),
        ([["Age", "Female"], [20, 0]], "rates for women only"),
        ([["Scale MP-2021, Males"], *BY_AGE], "for men only"),
        ([["Age", 2020, 2022], [20, 0, 0]], "row 1, column C: there is no year 2021"),
        ([["Age", 2020, "2020"], [20, 0, 0]], "repeats another column"),
        ([["Age", "2020+", 2021], [20, 0, 0]], "only the last year may have a +"),
        ([["Age", 2020, 2021], [20, 0, None]], "row 2, column C: there is no value"),
        ([["Age", "Rate", "Male"], [20, 0, 0]], "mix two layouts"),
        ([["Age", "Year", 2020], [20, 2020, 0]], "mix two layouts"),
    ],
)
def test_bad_improvement(rows, said):
    assert said in refusal(improvement, rows)


def test_a_misspelt_sex_is_not_called_missing():
    found = refusal(improvement, [["Sex", "Age", "Rate"], ["Femal", 20, 0], ["M", 20, 0]])
    assert found == "improvement, row 2, column A: 'Femal' is not one sex. Enter F or M."
