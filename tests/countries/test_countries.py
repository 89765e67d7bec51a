"""Each country's figures are in its dated files, with cases beside this file, and nowhere in the code."""

import re
import tomllib
from pathlib import Path

import numpy as np
import pytest

from tests import cases
from tests.package_copy import PackageCopy
from tests.top_ups.plain_life import ZA, Member, by_bands
from xlpension import allocate
from xlpension._base.countries import COUNTRY_FILES, LIFE_TABLES, NAMED_BASES, PAPER, TAX_YEARS, CountryFile
from xlpension._inputs.cells.numbers import read_value
from xlpension._inputs.tables.tax_tables import default_tax_table, named_taxes
from xlpension._top_ups.model.assumptions import DEFINITIONS

HEADINGS = ["member_id", "salary", "transfer_value", "service", "years_to_retirement", "sex"]
MEMBER = ["A", 900_000, 1_000_000, 30, 6, "F"]
MADE_UP_COUNTRY = """
country = "Made-up Land"
year = 2030

[tax]
year = "2029/30"
standing = "made up"
lump_sum_allowance = 9e6

[tax.income]
source = "Made up."
thresholds = [0, 100_000, 400_000]
rates = [0, 0.25, 0.4]

[tax.lump_sum]
source = "Made up."
thresholds = [0, 300_000]
rates = [0, 0.1]

[bases.made-up-2030]
based_on = "za-2027"

[bases.made-up-2030.assumptions]
tax_rules = "xx-2030"
currency = "M"
"""


def assert_gives(function, inputs_and_results):
    inputs, results = np.array(inputs_and_results, float).T
    assert function(inputs) == pytest.approx(results)


@pytest.mark.parametrize("name", [country.name for country in COUNTRY_FILES if country.tax])
def test_each_tax_table_gives_its_cases(name):
    known = tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text(encoding="utf-8"))
    income = default_tax_table() if name == PAPER.name else named_taxes(name).income
    assert_gives(income.tax, known.pop("income_tax"))
    if name in TAX_YEARS:
        taxes = named_taxes(name)
        assert_gives(taxes.lump_sum.tax, known.pop("lump_sum_tax"))
        if taxes.rebates:
            assert_gives(lambda age: income.income_untaxed(taxes.rebate(age)), known.pop("untaxed_income"))
    assert known == {}, "These cases were not tried."


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", NAMED_BASES)
def test_each_basis_has_only_values_that_a_user_could_type_and_can_be_run(name):
    for option, value in NAMED_BASES[name].assumptions.items():
        assert read_value(value, DEFINITIONS[option], option) == value
    result = allocate(
        cases.columns([HEADINGS, MEMBER]), assumptions={"basis": name, "transfer_date": "2027-03-01"}
    )
    assert result.db_value[0] > 0


def test_a_new_file_is_all_that_another_country_needs(tmp_path):
    copy = PackageCopy(tmp_path)
    (copy.package / "_data" / "countries" / "xx-2030.toml").write_text(MADE_UP_COUNTRY, encoding="utf-8")
    members = cases.save_csv(tmp_path / "members.csv", [HEADINGS, MEMBER])
    summary = copy.allocate(members, "--basis", "made-up-2030", "-o", "report.xlsx", "--pack", "pack.pdf")

    rules = ZA | {
        "income": lambda income, age: by_bands(income, [(0, 0), (100_000, 0.25), (400_000, 0.4)]),
        "lump": [(0, 0), (300_000, 0.1)],
    }
    assert summary["total_top_up"] == pytest.approx(Member(rules, *MEMBER[1:], 60).top_up(1), abs=0.00501)
    assert "its tax tables are for 2029/30, made up." in summary["basis_note"]

    too_much = copy.python(
        "-m", "xlpension", "allocate", members, "--basis", "made-up-2030", "--set", "cash_limit=1e7"
    )
    assert "only 9,000,000 is free of tax" in too_much.stderr


@pytest.mark.parametrize(
    ("sound", "slip", "message"),
    [
        ('standing = "made up"', "rebate = [[0, 100]]", "rebate"),
        ("[0, 0.25, 0.4]", "[0, 25, 40]", "as a decimal"),
        ("[0, 0.25, 0.4]", "[0.25, 0.4]", "one rate"),
        ("[0, 100_000, 400_000]", "[0, 400_000, 100_000]", "rise"),
        ("[0, 300_000]", "[1, 300_000]", "start at 0"),
    ],
)
def test_a_slip_in_a_country_file_is_an_error(sound, slip, message):
    with pytest.raises((TypeError, ValueError), match=message):
        CountryFile.read("xx-2030", MADE_UP_COUNTRY.replace(sound, slip))


def test_no_country_is_named_in_the_code():
    names = {*TAX_YEARS, *LIFE_TABLES}
    for country in COUNTRY_FILES:
        names |= {country.country, country.name, *country.schemes}
        if country is not PAPER:
            names |= {*country.bases}
    pattern = re.compile(rf"\b({'|'.join(map(re.escape, names))})n?\b", re.IGNORECASE)
    sources = [
        path for path in (cases.ROOT / "xlpension").rglob("*") if path.suffix in (".py", ".typ", ".bas")
    ]
    assert len(sources) > 100
    assert [path for path in sources if pattern.search(path.read_text(encoding="utf-8"))] == []
