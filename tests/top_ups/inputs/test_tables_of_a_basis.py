"""What belongs to a life table or to tax rules goes with them, whichever basis is used."""

import json
import warnings

import pytest
from click.testing import CliRunner

from tests import cases
from tests.life.plain import SA_MEN, SA_WOMEN, SULT
from tests.top_ups.plain_life import UK, ZA, Member
from tests.top_ups.two_members import FIRST, ON, ON_UK, PAIR, ROWS, pair, top_ups
from xlpension import InputError, allocate, db_value, ucrit, udfs
from xlpension._cli import commands

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
RATES = [["Age", "Female", "Male"], *([age, SA_WOMEN[age], SA_MEN[age]] for age in SA_MEN)]
RATED, UNRATED = [2_474_161.10, 689_664.12], [2_201_360.31, 563_088.33]
DROPPED = "the age_rating of -3 in za-2027 belongs to the table south-africa, so it was not applied"
ON_SULT = ZA | {"F": SULT, "M": SULT}
OWN_TAX = [["Kind", "From", "Rate"], ["income", 0, 0.2], ["lump sum", 0, 0]]


def doubts(members, **given):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        allocate(members, **given)
    return " ".join(str(each.message) for each in caught)


def test_the_rating_is_dropped_for_a_table_from_python_a_sheet_or_the_command(tmp_path):
    book = cases.save_xlsx(tmp_path / "m.xlsx", Members=ROWS, Assumptions=list(ON.items()), Mortality=RATES)
    for members, given in ((PAIR, {"assumptions": ON, "mortality": RATES}), (book, {})):
        with pytest.warns(UserWarning, match=DROPPED):
            assert allocate(members, **given).top_up.tolist() == UNRATED
    files = [str(cases.save_csv(tmp_path / name, rows)) for name, rows in (("m.csv", ROWS), ("q.csv", RATES))]
    flags = ["--basis", "za-2027", "--set", "transfer_date=2027-03-01", "--json", "--mortality", files[1]]
    found = json.loads(CliRunner().invoke(commands, ["allocate", files[0], *flags]).stdout)
    assert found["total_top_up"] == round(sum(UNRATED), 2)
    assert DROPPED in " ".join(found["warnings"])
    assert "life table" not in found["basis_note"]


@pytest.mark.parametrize(
    ("table", "changes", "expected"),
    [("south-africa", {}, RATED), (RATES, {"age_rating": -3}, RATED), (RATES, {"age_rating": 0}, UNRATED)],
)
def test_a_rating_stays_on_its_own_table_or_when_the_user_set_it(table, changes, expected):
    given = {"assumptions": ON | changes, "mortality": table}
    assert allocate(PAIR, **given).top_up.tolist() == expected
    assert "age_rating" not in doubts(PAIR, **given)


def test_the_rating_is_dropped_for_a_named_table_in_formulas_and_scenarios(tmp_path):
    basis = {"basis": "za-2027", "mortality": "sult", "male_share": 0}
    expected = top_ups(ON_SULT)
    assert ucrit(*FIRST, assumptions=basis) == pytest.approx(expected[0])
    assert udfs.UCRIT(*FIRST, None, None, 1, basis) == pytest.approx(expected[0])
    settings = [["Name", "Value", "Other lives"], *ON.items(), ["mortality", "south-africa", "sult"]]
    settings.append(["seed", 1, 1])
    result = allocate(cases.save_xlsx(tmp_path / "m.xlsx", Members=ROWS, Assumptions=settings))
    assert result.top_up.tolist() == RATED
    assert result.scenarios()["Other lives"].top_up == pytest.approx(expected, abs=0.00501)


@pytest.mark.parametrize(
    ("basis", "message"),
    [
        ({"basis": "uk-2027", "cash_share": "100%"}, "cash_share is 100%.*Set cash_share to 25% or less"),
        ({"basis": "za-2027", "tax_rules": "uk-2027"}, "cash_share is 33.33%"),
        ({"tax_rules": "uk-2027"}, "cash_share is 100%"),
        ({"basis": "uk-2027", "cash_limit": 3e5}, "Set cash_limit to 268,275 or less"),
        # 20 / 3 of a sixtieth.
        ({"basis": "uk-2027", "gratuity_rate": 0.112}, "set it to 11.11% or less"),
    ],
)
def test_more_cash_than_the_rules_allow_is_refused(basis, message):
    with pytest.raises(InputError, match=message):
        allocate(PAIR, assumptions={"transfer_date": "2027-03-01"} | basis)
    with pytest.raises(InputError, match=message):
        ucrit(*FIRST, assumptions=basis)
    assert "under the tax rules uk-2027" in udfs.UCRIT(*FIRST, None, None, 1, basis)


def test_a_scenario_with_too_much_cash_is_refused_at_its_own_cell(tmp_path):
    settings = [
        ["Name", "Value", "Moved"],
        ["seed", 1, 1],
        ["cash_share", 0.3],
        ["tax_rules", "za-2027", "uk-2027"],
        *ON.items(),
    ]
    with pytest.raises(InputError, match=r"row 4, column C.*cash_share is 30%"):
        allocate(cases.save_xlsx(tmp_path / "m.xlsx", Members=ROWS, Assumptions=settings))


def test_ones_own_bands_keep_the_rule_on_cash_until_the_rules_are_ones_own():
    basis = ON_UK | {"cash_share": 0.5}
    with pytest.raises(InputError, match="set tax_rules to own"):
        allocate(PAIR, assumptions=basis, tax_table=OWN_TAX)
    rules = UK | {"cash": 0.5, "income": lambda income, _: 0.2 * income}
    found = allocate(PAIR, assumptions=basis | {"tax_rules": "own"}, tax_table=OWN_TAX)
    assert found.top_up == pytest.approx(top_ups(rules, (65, 65)), abs=0.00501)


def test_a_blank_cash_limit_is_the_allowance_and_a_gratuity_above_it_is_income():
    rules = ZA | {name: UK[name] for name in ("cash", "limit", "income", "lump", "allowance")}
    found = allocate(PAIR, assumptions=ON | {"tax_rules": "uk-2027", "cash_share": 0.25})
    assert found.top_up == pytest.approx(top_ups(rules), abs=0.00501)


@pytest.mark.parametrize("salary", [30_000, 62_000, 75_000, 400_000])
def test_the_largest_gratuity_allowed_in_each_band(salary):
    member = Member(UK | {"gratuity": 1 / 9}, salary, 0, 40, 0, "F", 65)
    basis = {"basis": "uk-2027", "gratuity_rate": "1/9", "male_share": 0}
    assert db_value(salary, 40, 0, assumptions=basis) == pytest.approx(member.db_value, abs=1e-3)


def test_one_table_for_both_sexes_keeps_its_figures_and_says_what_it_does():
    untaxed = UK | {"income": lambda *_: 0}
    hers, his = (Member(untaxed, 1, 0, 1, 0, sex, 65).db_value for sex in "FM")
    more = f"pension from 65 is therefore worth {(his / hers - 1) * 100:.1f}% more"
    with pytest.warns(UserWarning, match=f"same for both sexes.*A man's {more}"):
        found = allocate(PAIR, assumptions=ON_UK)
    assert found.db_value == pytest.approx([each.db_value for each in pair(UK, (65, 65))])
    assert f"A woman's {more}" in doubts(PAIR, assumptions=ON_UK | {"spouse_age_gap": -3})
    twice = [["Age", "Female", "Male"], *([age, rate, rate] for age, rate in SULT.items())]
    assert f"A man's {more}" in doubts(PAIR, assumptions=ON_UK, mortality=twice)


@pytest.mark.parametrize(
    ("members", "basis"),
    [
        (PAIR, ON),
        (PAIR, ON_UK | {"spouse_share": 0}),
        (PAIR, ON_UK | {"spouse_age_gap": 0}),
        (PAIR, ON_UK | {"pension_term": "fixed"}),
        (PAIR | {"sex": [None, None]}, ON_UK),
        ({name: column for name, column in PAIR.items() if name != "sex"}, ON_UK),
    ],
)
def test_nothing_is_said_of_one_table_where_it_sets_nobody_apart(members, basis):
    assert "both sexes" not in doubts(members, assumptions=basis)
