import pytest

from tests import cases
from tests.top_ups import plain
from xlpension import InputError, allocate, ucrit
from xlpension._top_ups.model.assumptions import Assumptions

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
PAIRS = [["basis", "high"], ["Salary growth", "12%"], ["accrual_rate", "1/60"]]
MEANT = {"personal_return": 0.16, "fund_return": 0.20, "salary_growth": 0.12, "accrual_rate": 1 / 60}


def assert_as_meant(result):
    expected = [plain.top_up(*member[1:], **MEANT) for member in cases.MEMBERS]
    assert result.top_up == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize("given", [PAIRS, dict(PAIRS)])
def test_from_python(given):
    assert_as_meant(allocate(cases.columns(), assumptions=given))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_from_toml(tmp_path, encoding):
    path = tmp_path / "a.toml"
    path.write_text('basis = "HIGH"\nsalary_growth =\u00a00.12\naccrual_rate = "1/60"\n', encoding=encoding)
    assert_as_meant(allocate(cases.columns(), assumptions=str(path)))


@pytest.mark.parametrize(
    "rows",
    [
        PAIRS,
        [["Our basis"], [], *([None, *pair, "agreed"] for pair in PAIRS)],
        [["Made in", 2026], ["Name", "Unit", "Value"], *([name, "rate", value] for name, value in PAIRS)],
    ],
)
def test_from_a_sheet_or_a_file_of_its_own(tmp_path, rows):
    assert_as_meant(allocate(cases.save_xlsx(tmp_path / "m.xlsx", assumptions=rows, Members=cases.table())))
    assert_as_meant(allocate(cases.columns(), assumptions=cases.save_xlsx(tmp_path / "a.xlsx", Any=rows)))
    assert_as_meant(
        allocate(cases.columns(), assumptions=cases.save_csv(tmp_path / "a.csv", rows, delimiter=";"))
    )


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"fund_retrun": 0.1}, "Did you mean fund_return?"),
        ({"d": 0.1}, "Did you mean fund_return?"),
        ({"zzz": 0.1}, "The names are basis, pension_increase"),
        ({"fund_return": 18}, "Write 18% or 0.18"),
        ({"accrual_rate": 55}, "Write 1/55"),
        ({"lump_sum_tax_rate": "100%"}, "out of range"),
        ({"fund_return": None}, "there is no value"),
        ([("fund_return", 0.1), ("Fund return", 0.2)], "given twice"),
        ({"gratuity_rate": 0, "accrual_rate": 0}, "no pension to compare with"),
        ("medium", "Use one of standard, low, high, LL, HL, LH, HH"),
        (0.18, "give a basis's name"),
    ],
)
def test_refusals(given, message):
    with pytest.raises(InputError) as refusal:
        allocate(cases.columns(), assumptions=given)
    (problem,) = refusal.value.problems
    assert message in problem


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.toml", "fund_return = 17%", "not valid TOML.*line 1"),
        ("a.toml", "[rates]\nfund_return = 0.17", "one flat list"),
        ("a.toml", "", "no assumptions"),
        ("a.csv", "fund_return,0,17", "a comma has split the value"),
    ],
)
def test_bad_files(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        allocate(cases.columns(), assumptions=tmp_path / name)


@pytest.mark.parametrize(
    ("value", "message"), [(None, "no value"), ("#REF!", "error #REF!"), ("=1/8", "no stored")]
)
def test_a_missing_value_on_the_sheet_is_never_the_default(tmp_path, value, message):
    path = cases.save_xlsx(tmp_path / "m.xlsx", Members=cases.table(), Assumptions=[["fund_return", value]])
    with pytest.raises(InputError, match=f"sheet 'Assumptions', row 1, column B .*{message}"):
        allocate(path)


def test_warnings(tmp_path):
    path = cases.save_xlsx(tmp_path / "m.xlsx", Members=cases.table(), Assumptions=[["fund_return", 0.18]])
    with pytest.warns(UserWarning, match="low is only the starting point.*fund_return"):
        allocate(path, assumptions="low")
    with pytest.warns(UserWarning, match="If you meant 0.5%"):
        allocate(path, assumptions={"pension_increase": 0.5})
    cases.save_xlsx(path, Members=cases.table(), **{"Assumptions (2)": PAIRS})
    with pytest.warns(UserWarning, match="Only a sheet named Assumptions"):
        allocate(path)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (None, "No assumptions were given, so the 1995 basis 'standard' was used"),
        ("high", "As chosen, the 1995 basis 'high' was used"),
        ({"fund_return": 0.1}, "This run set 1 of the 16 assumptions. The rest are from the 1995 basis"),
        (Assumptions().values(), "The assumptions given are those of the 1995 basis 'standard'"),
        (Assumptions(fund_return=0.1).values(), "given for this run. 15 of the 16 match the 1995 basis"),
    ],
)
def test_the_summary_says_where_the_assumptions_came_from(given, words):
    assert words in str(allocate(cases.columns(), assumptions=given))


def test_a_saved_target_and_budget_count_unless_the_call_gives_its_own(tmp_path):
    def saved(*pairs):
        return cases.save_xlsx(tmp_path / "m.xlsx", Members=cases.table(), Assumptions=pairs)

    assert allocate(saved(["target", "90%"], ["budget", None])).top_up.tolist() == cases.AT_90
    assert allocate(saved(["target", 0.5]), target=1).top_up.tolist() == cases.AT_100
    assert allocate(saved(["budget", 600_000])).top_up.tolist() == cases.WITH_600_000
    with pytest.raises(InputError, match=r"row 1, column B \(budget\)"):
        allocate(saved(["budget", "plenty"]))


def test_a_target_that_would_be_ignored_is_refused():
    with pytest.raises(InputError, match="the target is not an assumption"):
        ucrit(85_920, 520_000, 34, 0, assumptions={"target": 0.9})
