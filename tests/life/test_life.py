"""Life tables and annuities, against values that peers agree on and against sums of payments."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests import cases
from tests.life import plain
from xlpension import InputError, life_table
from xlpension.udfs import LIFE_ANNUITY, LIFE_TABLE, SCR_MOBILE

SULT = life_table()
ROWS = [[age, rate] for age, rate in plain.WOMEN.items() if age >= 20]
SHORT = ROWS[:40]


def test_the_standard_ultimate_table_to_ten_places():
    """actuarialmath, pyliferisk and lifeActuary agree on the annuities."""
    joint = 2 * SULT.annuity(65, 0.05) - SULT.annuity(65, 0.05, spouse_share=1, spouse_age=65)
    found = [
        *SULT.annuity([60, 65, 40], 0.05, term=[None, None, 25]),
        SULT.survival(40, 25) / 1.05**25,
        SULT.life_expectancy(65, curtate=True),
        joint,
    ]
    checked = [14.9040743006, 13.5497900377, 14.6481366722, 0.2811571167, 22.2420839572, 11.6830901941]
    assert found == pytest.approx(checked, abs=5e-11, rel=0)


@pytest.mark.parametrize(
    ("name", "published"),
    [
        ("kenya-female", (65.9202, 18.062)),
        ("kenya-male", (61.4594, 15.5552)),
        ("South Africa, female", (69.5989, 19.6796)),
        ("south-africa-male", (62.6089, 15.9199)),
    ],
)
def test_life_expectancy_at_0_and_60_is_near_the_uns_own(name, published):
    table = life_table(name)
    assert table.life_expectancy([0, 60]) == pytest.approx(published, abs=0.05)
    assert "United Nations" in table.source


@pytest.mark.parametrize(
    ("name", "published", "expectancies"),
    [("uk-male", (0.01246, 0.390506), (79.0, 18.5)), ("UK, female", (0.008113, 0.350742), (82.9, 21.0))],
)
def test_the_uks_tables_are_the_onss_closed_at_101(name, published, expectancies):
    table = life_table(name)
    assert table.qx[[65, 100, 101]].tolist() == [*published, 1]
    assert table.life_expectancy([0, 65]) == pytest.approx(expectancies, abs=0.1)


@pytest.mark.parametrize("name", ["uk", "uk-female", "uk-male"])
def test_the_uks_tables_are_credited_to_the_ons_alone(name):
    source = life_table(name).source
    assert source.startswith("United Kingdom")
    assert "United Nations" not in source
    assert "Office for National Statistics" in source
    assert "Open Government Licence v3.0" in source


@settings(max_examples=40)
@given(
    age=st.sampled_from([0, 37.25, 65, 99.9]),
    interest=st.sampled_from([0, 0.04, -0.02, 0.3]),
    term=st.sampled_from([0, 3, 7.6, 135]),
    deferred=st.sampled_from([0, 2, 10.4]),
    escalation=st.sampled_from([0, 0.04]),
    guarantee=st.sampled_from([0, 5]),
    parts=st.sampled_from([1, 4, 12]),
    timing=st.sampled_from(["advance", "arrears", "continuous"]),
    share=st.sampled_from([0, 0.6]),
)
def test_every_kind_of_annuity_is_the_sum_of_its_payments(
    age, interest, term, deferred, escalation, guarantee, parts, timing, share
):
    spouse = (share, 55.7, plain.WOMEN) if share else None
    expected = plain.annuity(
        plain.MEN, age, interest, term, deferred, escalation, guarantee, parts, timing, spouse
    )
    terms = (term, deferred, escalation, guarantee, parts, timing, share, 55.7, "kenya-female")
    assert LIFE_ANNUITY(age, interest, "kenya-male", *terms) == pytest.approx(expected, rel=1e-9, abs=1e-12)


def test_arrays_give_what_each_life_would_alone():
    draw = np.random.default_rng(1)
    ages, rates, terms = (
        draw.uniform(20, 90, 1200),
        draw.choice([0.01, 0.05], 1200),
        draw.integers(0, 2000, 1200) / 40,
    )
    ages[::2] = ages[::2].round()
    together = SULT.annuity(pd.Series(ages), rates, term=terms, guarantee=draw.integers(0, 1, 1200))
    assert together[::50] == pytest.approx(
        [plain.annuity(plain.SULT, *life) for life in zip(ages[::50], rates[::50], terms[::50], strict=True)]
    )
    grid = SULT.annuity([[60], [65]], 0.05, term=[1, 2, 1])
    assert grid == pytest.approx(np.array([[1, 1 + (1 - plain.SULT[age]) / 1.05, 1] for age in (60, 65)]))
    assert SULT.annuity([], 0.05).size == 0


def test_the_commutation_columns_give_the_annuities_and_assurances():
    at_65 = {name: column[45] for name, column in SULT.commutation(0.05, first_age=20).items()}
    assert (at_65["age"], at_65["lx"]) == (65, pytest.approx(1e5 * plain.survival(plain.SULT, 20, 45)))
    assert at_65["Nx"] / at_65["Dx"] == pytest.approx(13.5497900377)
    alive = [plain.survival(plain.SULT, 65, t) for t in range(70)]
    dying = [(alive[t] - alive[t + 1]) / 1.05 ** (t + 1) for t in range(69)]
    expected = {
        "Sx": sum((t + 1) * chance / 1.05**t for t, chance in enumerate(alive)),
        "Cx": dying[0],
        "Mx": sum(dying),
        "Rx": sum((t + 1) * value for t, value in enumerate(dying)),
        "Nbarx": plain.while_alive(plain.SULT, 65, 131, 0.05),
    }
    assert {name: at_65[name] / at_65["Dx"] for name in expected} == pytest.approx(expected)


def test_blending_scaling_and_rating():
    table = life_table("kenya", male_share=0.4, mortality_scale=3, age_rating=-2)
    rates = {age + 2: min(3 * (0.4 * plain.MEN[age] + 0.6 * plain.WOMEN[age]), 1) for age in range(101)}
    assert table.annuity(60, 0.03) == pytest.approx(plain.annuity(rates, 60, 0.03))
    assert life_table("kenya", mortality_scale=0.5).qx[-1] == 1
    unequal = life_table({"female": ROWS, "male": "sult"})
    rates = {age: (plain.WOMEN.get(age, 1) + plain.SULT[age]) / 2 for age in range(20, 130)}
    assert unequal.life_expectancy(95, curtate=True) == pytest.approx(plain.annuity(rates, 95, 0) - 1)
    assert SCR_MOBILE(30, 60, 0.05, LIFE_TABLE("kenya", 0)) == pytest.approx(
        plain.scr(plain.WOMEN, 30, 60, 0.05)
    )


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        ROWS[::-1],
        [["Our table"], [], ["lx", "q(x)", "Age"], [None, None, 19], *([1, rate, age] for age, rate in ROWS)],
        [["Age", "Male qx", "Female qx"], *([age, 0.1, rate] for age, rate in ROWS)],
        [*ROWS, [101, 0], [102, 0]],
    ],
    ids=["bare", "backwards", "headed", "both sexes", "padded"],
)
def test_a_table_of_your_own_from_rows_or_a_file(rows, tmp_path):
    for source in (
        rows,
        cases.save_csv(tmp_path / "t.csv", rows, delimiter=";"),
        cases.save_xlsx(tmp_path / "t.xlsx", Any=rows),
    ):
        assert life_table(source, male_share=0).annuity(60, 0.05) == pytest.approx(
            plain.annuity(plain.WOMEN, 60, 0.05)
        )


def test_a_table_that_stops_early_answers_only_for_its_ages():
    assert SCR_MOBILE(30, 60, 0.05, SHORT) == pytest.approx(plain.scr(plain.WOMEN, 30, 60, 0.05))
    assert SCR_MOBILE(30, 100, 0, [[age, 0] for age in range(30, 100)]) == pytest.approx(1)
    table = life_table(SHORT)
    assert table.annuity(50, 0.05, term=10) == pytest.approx(plain.annuity(plain.WOMEN, 50, 0.05, 10))
    for too_far in (
        lambda: table.annuity(50, 0.05),
        lambda: table.survival(50, 11),
        lambda: table.life_expectancy(50),
        lambda: table.commutation(0.05),
    ):
        with pytest.raises(InputError, match="needs ages past 59"):
            too_far()


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            [*ROWS[:5], *ROWS[6:]],
            "row 6, column B: there is a gap in the ages, with no rate between 24 and 26",
        ),
        ([*ROWS[:5], [25, None], *ROWS[6:]], "gap in the ages"),
        ([*ROWS, ROWS[3]], "age 23 is there twice"),
        (
            [[age, 1000 * rate] for age, rate in ROWS],
            "must be from 0 to 1. It looks like a rate per thousand",
        ),
        ([[age, 1e5 - 900 * age] for age, _ in ROWS], "numbers living"),
        ([[20, -0.001], *ROWS[1:]], "row 1, column B: qx is -0.001"),
        ([[20, 1], *ROWS[1:]], "leaves nobody alive"),
        ([[20.5, 0.1]], "not a whole number"),
        ([["Age", "qx"]], "no rates"),
        ([["Age", "Deaths"], [20, 5]], "needs a column headed Age"),
        ("narnia", "The tables are sult, kenya"),
    ],
)
def test_bad_tables(rows, message):
    with pytest.raises(InputError, match=message):
        life_table(rows)


def test_a_mistyped_rate_and_bad_ages():
    with pytest.warns(UserWarning, match="row 31.*mistyped"):
        life_table([[age, rate * (10 if age == 50 else 1)] for age, rate in ROWS])
    with pytest.raises(InputError, match=r"age\[1\]: 19 is outside the life table, which has ages 20 to 100"):
        life_table(ROWS).annuity([20, 19], 0.05)
    with pytest.raises(InputError, match="spouse_age: a spouse's share needs it"):
        SULT.annuity(60, 0.05, spouse_share=0.5)


def part(rates, *, duration=None, step=1, about="Made up"):
    axes = f"<AxisDef><AxisName>Age</AxisName><Increment>{step}</Increment></AxisDef>"
    if duration:
        axes += (
            "<AxisDef><AxisName>Duration</AxisName><MinScaleValue>{}</MinScaleValue><MaxScaleValue>{}</MaxScaleValue></AxisDef>"
        ).format(*duration)
    values = "".join(f'<Y t=" {age}">{"" if rate is None else rate}</Y>' for age, rate in rates)
    described = f"<MetaData><TableDescription>{about}</TableDescription>{axes}</MetaData>"
    return f"<Table>{described}<Values><Axis>{values}</Axis></Values></Table>"


def xtbml(*parts, code=4, name="Made up"):
    kind = f'<ContentType tc="{code}">Kind {code}</ContentType><TableName>{name}</TableName>'
    return f"<XTbML><ContentClassification>{kind}</ContentClassification>{''.join(parts)}</XTbML>"


LIGHTER = [[age, rate / 2] for age, rate in ROWS]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("text", "choice"),
    [
        (xtbml(part([[19, None], *ROWS, [101, None]])), ""),
        (xtbml(part(LIGHTER, duration=(1, 2)), part(ROWS)), ""),
        (xtbml(part(LIGHTER, duration=(1, 1)), part(ROWS, duration=(2, 2))), ""),
        (xtbml(part(ROWS), part(LIGHTER)), "#1"),
    ],
    ids=["blank ends", "select", "one select year", "chosen"],
)
def test_xtbml(text, choice, encoding, tmp_path):
    (tmp_path / "t.xml").write_text(text, encoding=encoding)
    table = life_table(f"{tmp_path / 't.xml'}{choice}")
    assert np.column_stack([table.ages, table.qx]).tolist() == ROWS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (xtbml(part(ROWS), code=22), "holds 'Kind 22', not rates of death"),
        (xtbml(part(ROWS), name="Adjustment Factors"), "not rates of death"),
        (xtbml(part([*ROWS[:5], [25, None], *ROWS[6:]])), "gap in the ages"),
        (xtbml(part(ROWS, duration=(1, 5))), "Select-only"),
        (xtbml(part(ROWS[:5]), part(ROWS[5::5], step=5)), "abridged"),
        (xtbml(part(ROWS, about="Employees"), part(ROWS)), "as in t.xml#1. #1 is Employees"),
        (xtbml(part([[20, "nan"]])), "not a number"),
        (xtbml(part(ROWS))[:-9], "cannot be read"),
        ('<!DOCTYPE XTbML [<!ENTITY a "0.1">]>' + xtbml(part([[20, "&a;"]])), "DOCTYPE"),
        ("<html></html>", "not XTbML"),
    ],
)
def test_xtbml_that_is_refused(text, message, tmp_path):
    (tmp_path / "t.xml").write_text(text)
    with pytest.raises(InputError, match=message):
        life_table(tmp_path / "t.xml")
