"""The paper's equations, and what a share of airtime buys."""

import csv
import io
import json
import statistics
from datetime import date, timedelta

import pytest
from click.testing import CliRunner
from scipy.integrate import quad

from tests import cases
from tests.life import plain
from tests.sheets.editing import bare_copy
from tests.sheets.filling import AGREED, AIRTIME, cells_that_differ, filled, values_of
from tests.sheets.formula_engine import Engine
from tests.sheets.reading import column, named, statuses, stored, texts
from xlpension import InputError, mobile, udfs
from xlpension._cli import commands

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LIST = [
    ["MSISDN", "Age", "Gender", "Benefit age", "Daily airtime", "Balance"],
    ["0700", 18, "F", 60, 20, 0],
    ["+1+1", 45, "male", 65, 80, 5000],
    ["NA", 59, None, None, 0, None],
]
# The table, years to go, benefit age, airtime and balance of each.
MEANT = [(plain.WOMEN, 42, 60, 20, 0), (plain.MEN, 20, 65, 80, 5000), (plain.KENYA, 1, 60, 0, 0)]
START = date(2025, 1, 1)
BOUGHT = [("0700", 0, 100), ("0700", 19, 50), ("0700", 19, 25), ("+1+1", 39, 400)]
SPENDING = [
    ["Subscriber", "Date", "Amount"],
    *([who, f"{START + timedelta(day):%d/%m/%Y}", amount] for who, day, amount in BOUGHT),
]


def as_columns(rows):
    return {heading: list(cells) for heading, *cells in zip(*rows, strict=True)}


def test_the_published_rate_to_ten_places():
    assert udfs.SCR_MOBILE([[30], [25]], 60, [[0.05], [0.1]]) == [
        [pytest.approx(rate, abs=5e-11)] for rate in (0.9933672270, 0.9958234217)
    ]
    assert udfs.MOBILE_LIABILITY(1, 30, 60, 0.05, None, 2) == pytest.approx(15.6491470239, abs=5e-11)
    assert udfs.SCR_MOBILE(29.99999999999, 60, "5%") == udfs.SCR_MOBILE(30, 60, 0.05)


def test_zero_interest():
    assert udfs.SCR_MOBILE(30, 60, 0) == pytest.approx(plain.scr(plain.SULT, 30, 60, 0))
    assert udfs.MONTHLY_SAVING(5, 0) == udfs.MONTHLY_SAVING_PV(5, 0) == 150
    assert udfs.CONTINUOUS_ACCUMULATION(0, 7) == udfs.CONTINUOUS_ANNUITY(0, 7) == 7
    assert (
        udfs.ENTRY_AGE_RATE(25, 65, 60, 0, 0, 12)
        == udfs.ENTRY_AGE_RATE(25, 65, 60, 0.04, 0.04, 12)
        == pytest.approx(0.2)
    )
    assert udfs.AIRTIME_FUND(50, 0.1, 30, 60, {"fund_return": 0, "airtime_growth": 0}) == pytest.approx(
        5 * 365 * 30
    )


@pytest.mark.parametrize("timing", ["arrears", "advance", "continuous"])
def test_the_entry_age_liability_is_zero_at_entry_and_the_same_looking_back(timing):
    scheme, years = (25, 65, 60, 0.03, 0.05, 13, timing), [0, 1, 17, 40]
    rate = udfs.ENTRY_AGE_RATE(*scheme)
    forward = udfs.ENTRY_AGE_LIABILITY([1.03**t for t in years], [25 + t for t in years], *scheme)
    if timing == "continuous":
        back = [quad(lambda s, t=t: rate * 1.03**s * 1.05 ** (t - s), 0, t)[0] for t in years]
    else:
        back = [plain.entry_age_reserve(rate, t, 0.03, 0.05, timing == "arrears") for t in years]
    assert forward == pytest.approx(back)
    assert (forward[0], forward[-1]) == (0, pytest.approx(40 / 60 * 1.03**40 * 13))


def test_a_bad_age_fails_its_own_row():
    ages, benefit_ages = [[30], [60], [105], [30], ["x"], [30]], [[60], [60], [110], [105], [60], [60]]
    good, late, old, far, text, last = (row for (row,) in udfs.SCR_MOBILE(ages, benefit_ages, 0.05, "kenya"))
    assert good == last == pytest.approx(plain.scr(plain.KENYA, 30, 60, 0.05))
    assert late.startswith("#VALUE! benefit_age, row 2 of its range: 60 is not above the age of 60")
    assert old.startswith("#VALUE! age, row 3 of its range: 105 is outside the life table")
    assert far.startswith("#VALUE! benefit_age, row 4")
    assert text.startswith("#VALUE! age, row 5")
    assert "is below the entry_age" in udfs.ENTRY_AGE_LIABILITY(1, 20, 25, 65, 60, 0.03, 0.05, 13)
    assert udfs.AIRTIME_SHARE(100, 0, 30, 60).startswith("#NUM! With no airtime")


def test_each_subscriber_on_the_table_for_their_sex():
    basis = {"pension_increase": 0.02, "fund_fee": 0.01}
    found = mobile(as_columns(LIST), mortality="kenya", assumptions=basis).columns()
    for row, (table, years, benefit_age, airtime, opening) in enumerate(MEANT):
        fund = plain.fund(airtime / 10, years, 1.08 * 0.99 - 1, opening=opening)
        assert found["fund"][row] == pytest.approx(fund)
        assert found["monthly_pension_today"][row] == pytest.approx(
            plain.pension_today(table, fund, years, benefit_age, 0.02)
        )
        assert found["scr"][row] == pytest.approx(plain.scr(table, benefit_age - years, benefit_age, 0.05))
    again = as_columns(LIST[:3]) | {"saving_share": found["share_needed"][:2]}
    assert mobile(again, mortality="kenya", assumptions=basis).columns()[
        "monthly_pension_today"
    ] == pytest.approx([1000] * 2)


def test_spending_from_day_to_day():
    found = mobile(as_columns(LIST), spending=as_columns(SPENDING)).columns()
    for row, (who, (_, years, _, _, opening)) in enumerate(zip(("0700", "+1+1", "NA"), MEANT, strict=True)):
        days = [sum(amount for *key, amount in BOUGHT if key == [who, day]) for day in range(40)]
        held = opening + sum(0.1 * amount * 1.08 ** ((39.5 - day) / 365) for day, amount in enumerate(days))
        assert found["daily_airtime"][row] == sum(days) / 40
        assert found["daily_deviation"][row] == pytest.approx(statistics.pstdev(days))
        assert found["fund"][row] == pytest.approx(plain.fund(sum(days) / 400, years, opening=held))
    with pytest.warns(UserWarning, match="all are taken to be 30"):
        assert mobile(spending=as_columns(SPENDING)).subscriber_id == ("0700", "+1+1")
    with pytest.warns(UserWarning, match="Is a date mistyped"):
        mobile(spending=as_columns([*SPENDING, ["0700", "2015-01-30", 5]]))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"subscribers": [*LIST, ["x", 61, "F", None, 1, 0]]}, "position 3.*60 is not above the age of 61"),
        ({"subscribers": [*LIST, ["x", 30, "F", 104, 1, 0]]}, "104 is outside the life table"),
        ({"subscribers": [*LIST, ["x", 30, "Mr", 60, 1, 0]]}, "not F or M"),
        ({"subscribers": [*LIST, LIST[1]]}, "repeats the id"),
        ({"subscribers": SPENDING}, "give it as --spending"),
        ({"subscribers": LIST[:2], "spending": SPENDING}, "'\\+1\\+1' is not in the list"),
        ({"spending": SPENDING[:2] + SPENDING[-1:]}, "could have the day or the month first"),
        ({"spending": [*SPENDING, ["0700", "2025-01-09", -5]]}, "out of range"),
    ],
)
def test_refusals(given, message):
    with pytest.raises(InputError, match=message):
        mobile(**{name: as_columns(rows) for name, rows in given.items()}, mortality="kenya")


def test_the_command(tmp_path, monkeypatch):
    def run(*arguments):
        return CliRunner().invoke(commands, ["mobile", *map(str, arguments)], catch_exceptions=False)

    monkeypatch.chdir(tmp_path)
    pair = [
        f"--mortality={sex}={cases.save_csv(tmp_path / f'{sex}.csv', rates.items())}"
        for sex, rates in (("male", plain.MEN), ("female", plain.WOMEN))
    ]
    listed = cases.save_xlsx(tmp_path / "s.xlsx", Assumptions=[["interest", "7%"]], List=LIST)
    rows = list(csv.DictReader(io.StringIO(run(listed, *pair, "--csv", "-").stdout)))
    assert [row["subscriber_id"] for row in rows] == ["0700", "'+1+1", "NA"]
    assert float(rows[1]["scr"]) == pytest.approx(plain.scr(plain.MEN, 45, 65, 0.07))
    assert rows[2]["share_needed"] == ""
    assert json.loads(run("--json", "--set", "age=25", "--set", "interest=10%").stdout)[
        "scr"
    ] == pytest.approx(0.9958234217)
    assert "--set benefit_age: 20 is not above the age of 30" in run("--set", "benefit_age=20").stderr
    assert not list(tmp_path.glob("*report*"))
    assert "is not the share of airtime to save" in run().stdout
    assert "is not the share of airtime to save" in texts(stored("mobile-report.xlsx")["Summary"])


CHANGED = {
    "age": 41,
    "benefit_age": 65,
    "opening_balance": 700,
    "pension_increase": 0.03,
    "mortality_scale": 1.2,
    "age_rating": -3,
}


def changed_pension(rates):
    table = {age + 3: min(1.2 * rate, 1) for age, rate in rates.items()}
    return plain.pension_today(table, plain.fund(5, 24, opening=700), 24, 65, 0.03)


def test_the_reports_and_the_template_recalculate_in_libreoffice(recalculate, tmp_path):
    still = {"interest": 0, "fund_return": 0.04}
    runs = {
        "many": mobile(as_columns(LIST), spending=as_columns(SPENDING), mortality="kenya"),
        "one": mobile(assumptions=CHANGED | still),
    }
    for name, result in runs.items():
        result.write_report(tmp_path / f"{name}-written.xlsx")
        bare_copy(tmp_path / f"{name}-written.xlsx", tmp_path / f"{name}.xlsx", charts=True)
    bare_copy(tmp_path / "one-written.xlsx", tmp_path / "tampered.xlsx", {"fund_return": 0.05})
    filled(AIRTIME, tmp_path / "shipped.xlsx", charts=True)
    filled(AIRTIME, tmp_path / "changed.xlsx", **CHANGED, mortality="kenya")
    names = [*runs, "tampered", "shipped", "changed"]
    books = dict(zip(names, recalculate(*(tmp_path / f"{name}.xlsx" for name in names)), strict=True))
    for name, written in (
        {name: tmp_path / f"{name}-written.xlsx" for name in runs} | {"shipped": AIRTIME}
    ).items():
        differing = cells_that_differ(written, values_of(books[name]))
        assert differing == {}
    assert statuses(books["many"]) == {"Every check on the Basis sheet passes."}
    assert column(books["many"], "every_share_needed")[-1] == "No airtime"
    assert "United Nations" in texts(books["many"]["Life table"])
    assert "2018 to 2020: Office for National Statistics" in books["shipped"]["Rates"]["A2"].value
    assert named(books["tampered"], "checks_failed").value == 2
    assert named(books["changed"], "pension_today").value == pytest.approx(changed_pension(plain.KENYA))
    assert mobile(assumptions=tmp_path / "changed.xlsx").summary()["monthly_pension_today"] == pytest.approx(
        changed_pension(plain.KENYA)
    )


def test_the_template_with_your_own_table_agrees_with_the_functions(tmp_path):
    rates = {age: plain.MEN[age] for age in range(20, 100)}
    own = [rates.get(age) for age in range(100)]
    book = filled(AIRTIME, tmp_path / "own.xlsx", **CHANGED, mortality="own", own_qx=own)
    engine = Engine(tmp_path / "own.xlsx", book)
    assert engine["pension_today"] == pytest.approx(changed_pension(rates))
    assert engine.value("Summary", 3, 1) == AGREED
    assert mobile(assumptions=tmp_path / "own.xlsx").columns()["monthly_pension_today"] == pytest.approx(
        [changed_pension(rates)]
    )
    for cell, value, words in (
        (named(book, "age"), 22, "outside the life table"),
        (named(book, "own_qx")[50][0], None, "no gap"),
        (named(book, "benefit_age"), 22, "not above the age"),
        (named(book, "interest"), 5, "an input needs mending"),
    ):
        engine.change(cell.parent.title, cell.row, cell.column, value)
        engine.cells.evaluate_all()
        assert words in engine["fault"]
        assert engine["pension_today"] == "#N/A"
