"""Files as people save them give the clean result, and bad ones are refused with place and cure."""

from datetime import date

import pandas as pd
import pytest

from tests import cases
from tests.inputs.reading import assert_clean, changed, problems, rewrite, with_column
from xlpension import allocate

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture
def csv_path(tmp_path):
    return tmp_path / "m.csv"


@pytest.fixture
def xlsx_path(tmp_path):
    return tmp_path / "m.xlsx"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("delimiter", ",;\t|")
def test_encodings_and_delimiters(csv_path, encoding, delimiter):
    assert_clean(cases.save_csv(csv_path, encoding=encoding, delimiter=delimiter))


@pytest.mark.parametrize(
    ("page", "ids"),
    [
        ("Windows-1252", ["Zoë", "Hélène", "João", "Müßig", "Þórður", "£5"]),
        ("Windows-1250", ["Michał", "Wałęsa", "Dvořák"]),
        ("Windows-1250", ["Šťastný"]),
        ("Windows-1251", ["Иванов", "Петрова"]),
    ],
)
def test_windows_code_pages(csv_path, page, ids):
    rows = [cases.HEADINGS, *([new, *member[1:]] for new, member in zip(ids, cases.MEMBERS, strict=False))]
    with pytest.warns(UserWarning, match=f"read as {page}"):
        assert list(allocate(cases.save_csv(csv_path, rows, encoding=page)).member_id) == ids


@pytest.mark.parametrize(("page", "name"), [("windows-1253", "Ελένη"), ("cp850", "Zoë"), ("cp932", "田中")])
def test_a_code_page_that_is_named(csv_path, page, name):
    cases.save_csv(csv_path, changed(1, 0, name), encoding=page)
    assert allocate(csv_path, encoding=page).member_id[0] == name
    assert "'klingon' is not known" in problems(csv_path, encoding="klingon")[0]
    assert allocate(cases.save_csv(csv_path, changed(1, 0, name)), encoding=page).member_id[0] == name


def test_one_bad_byte_does_not_garble_a_utf8_file(csv_path):
    content = cases.save_csv(csv_path, changed(1, 0, "Zoë-Müller")).read_bytes()
    csv_path.write_bytes(content.replace(b"0003", b"\xe9"))
    assert "line 4: a letter is not UTF-8" in problems(csv_path)[0]


def test_a_payroll_export(csv_path):
    headings = [
        "Employee No",
        "Annual Salary (R)",
        " TRANSFER VALUE",
        "k",
        "n",
        "α",
        "Lump-sum tax rate",
        "Site",
    ]
    rows = [
        [
            name,
            f"R {pay:,}".replace(",", "\u00a0") + ",00",
            f"{value:,}".replace(",", "."),
            k,
            n,
            f"{a:.0%}",
            b,
            "x",
        ]
        for name, pay, value, k, n, a, b in cases.MEMBERS
    ]
    rows = [[*row[:6], str(row[6]).replace(".", ","), row[7]] for row in rows]
    cases.save_csv(csv_path, [["Pension extract"], [], headings, *rows[:3], [], *rows[3:]], delimiter=";")
    csv_path.write_bytes(b"sep=;\r\n" + csv_path.read_bytes())
    assert_clean(csv_path)


def test_a_table_on_a_later_sheet_away_from_the_corner(xlsx_path):
    moved = [["Title"], [], *([None, None, *reversed(row)] for row in cases.table())]
    assert_clean(cases.save_xlsx(xlsx_path, Cover=[["Read me"]], Data=moved))


def test_a_wrong_stored_dimension_drops_nobody(xlsx_path):
    assert_clean(rewrite(cases.save_xlsx(xlsx_path), rb'dimension ref="[^"]+"', b'dimension ref="A1:G3"'))


def test_ids_are_kept_exactly(csv_path):
    ids = ("00123", "123", "NA", "1E5", "nan", "TRUE", "1.10", "a, b")
    rows = [cases.HEADINGS, *([new, *member[1:]] for new, member in zip(ids, cases.MEMBERS, strict=True))]
    with pytest.warns(UserWarning, match="row 2 with row 3: the ids differ only in how they are written"):
        assert allocate(cases.save_csv(csv_path, rows)).member_id == ids


def test_a_numeric_id_reads_as_it_is_shown(xlsx_path):
    book = cases.workbook(Members=cases.table())
    for number, (cell,) in enumerate(book.active["A2:A9"], 1):
        cell.value, cell.number_format = number, "0000"
    book.save(xlsx_path)
    assert_clean(xlsx_path)


def test_merged_cells(xlsx_path):
    book = cases.workbook(Members=cases.table())
    book.active.merge_cells("F6:F7")
    book.save(xlsx_path)
    assert_clean(xlsx_path)
    book.active.merge_cells("F2:G2")
    book.save(xlsx_path)
    assert "row 2, column G (lump_sum_tax_rate): the cell is merged" in problems(xlsx_path)[0]


@pytest.mark.parametrize("label", ["Total", "GRAND TOTAL:", ""])
def test_a_totals_row_is_left_out_and_said_so(csv_path, label):
    sums = [sum(member[column] for member in cases.MEMBERS) for column in (1, 2)]
    assert_clean(cases.save_csv(csv_path, [*cases.table(), [label, *sums]]), "row 10 is a totals row")


def test_repeated_headings_are_left_out_and_said_so(csv_path):
    rows = cases.table()
    assert_clean(cases.save_csv(csv_path, [*rows[:5], rows[0], *rows[5:]]), "row 6 repeats the headings")


def test_every_problem_is_listed_by_sheet_row_and_column(xlsx_path):
    rows = cases.table()
    rows[0][3] = "Length"
    rows[1][1], rows[2][1], rows[3][0], rows[4][5] = "lots", -1, "0001", 36
    rows[5][2], rows[6][6], rows[7][0], rows[8][0] = None, "#N/A", None, date(2020, 1, 2)
    expected = [
        "row 1: there is no service column",
        "row 2, column B (salary): 'lots' is not a number",
        "row 3, column B (salary): '-1' is out of range",
        "row 4, column A (member_id): '0001' repeats the id in row 2",
        "row 5, column F (pension_tax_rate): 36 looks like a percentage",
        "row 6, column C (transfer_value): there is no value",
        "row 7, column G (lump_sum_tax_rate): the cell shows the error #N/A",
        "row 8, column A (member_id): there is no id",
        "row 9, column A (member_id): '2020-01-02' is not text",
    ]
    for problem, start in zip(problems(cases.save_xlsx(xlsx_path, Staff=rows)), expected, strict=True):
        assert problem.startswith(f"m.xlsx, sheet 'Staff', {start}")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([], "it is empty"),
        ([cases.HEADINGS], "no members under the headings"),
        (changed(0, 1, "Monthly salary"), "salary must be yearly"),
        (changed(0, 1, "Salary (R'000)"), "no salary column"),
        (changed(0, 4, "N°"), "no years_to_retirement column"),
        (
            with_column("Annual Salary", range(1, 9)),
            "column B 'salary' and column H 'Annual Salary' could each",
        ),
        ([*cases.table(), ["Total", 1, 2]], "row 10: it is marked as a total, but is not the sum"),
        (changed(4, 0, "Academic subtotal"), "row 5, column A (member_id): 'Academic subtotal' looks like a"),
        (changed(8, 0, "Average"), "looks like a subtotal or an average"),
        ([cases.MEMBERS[0], cases.HEADINGS, *cases.MEMBERS[1:]], "row 1: this looks like a member"),
        ([*cases.table(), ["9", 85, 920, 20, 34, 0, 0.3, 0.3]], "row 10: it has 8 values under 7 headings"),
    ],
)
def test_refusals(csv_path, rows, message):
    (problem,) = problems(cases.save_csv(csv_path, rows))
    assert message in problem


@pytest.mark.parametrize(("closing", "message"), [(b"0004", "not closed"), (b'0004"', "swallowed the rows")])
def test_a_stray_quote_cannot_swallow_members(csv_path, closing, message):
    csv_path.write_bytes(
        cases.save_csv(csv_path).read_bytes().replace(b"0002", b'"0002').replace(b"0004", closing)
    )
    (problem,) = problems(csv_path)
    assert problem.startswith("m.csv, row 3")
    assert message in problem


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0", "damaged"),
        (b"<html><table><tr><td>member_id", "a web page or XML"),
        (b"%PDF-1.4 \x81\x00\x9d", "not readable as text"),
    ],
)
def test_other_kinds_of_file(xlsx_path, content, message):
    xlsx_path.write_bytes(content)
    assert message in problems(xlsx_path)[0]


def test_a_missing_file_or_a_folder(tmp_path):
    assert "no such file" in problems(tmp_path / "gone.csv")[0]
    assert "it is a folder" in problems(tmp_path)[0]


def test_a_formula_needs_a_stored_result_even_in_an_optional_column(xlsx_path):
    cases.save_xlsx(xlsx_path, Members=changed(1, 6, "=0.3+0.06"))
    assert "row 2, column G (lump_sum_tax_rate): the formula has no stored result" in problems(xlsx_path)[0]
    rewrite(xlsx_path, rb"<v ?/>|<v></v>", b"<v>0</v>")
    assert "no stored result" in problems(xlsx_path)[0]
    assert_clean(rewrite(xlsx_path, rb"</f><v>0</v>", b"</f><v>0.36</v>"))


def test_a_workbook_saved_by_libreoffice(xlsx_path, libreoffice):
    rows = with_column("haas", ['=IF(1,"",1)'] * 8)
    rows[1][1] = "=7160*12"
    assert_clean(*libreoffice(cases.save_xlsx(xlsx_path, Members=rows)))


def test_two_sheets_of_members_need_a_choice(xlsx_path):
    cases.save_xlsx(xlsx_path, Old=cases.table()[:3], New=cases.table())
    assert "more than one sheet holds members ('Old', 'New')" in problems(xlsx_path)[0]
    assert "Its sheets are 'Old', 'New'" in problems(xlsx_path, sheet="Newer")[0]
    assert_clean(xlsx_path, sheet="new")


def test_choosing_a_column(csv_path):
    rows = with_column("salary", range(1, 9))
    rows[0][1] = "Pay"
    assert_clean(cases.save_csv(csv_path, rows), columns={"salary": "pay"})
    assert "no heading reads 'Wage'" in problems(csv_path, columns={"salary": "Wage"})[0]
    assert "'wage' is not a field" in problems(csv_path, columns={"wage": "Pay"})[0]
    assert "both salary and haas" in problems(csv_path, columns={"salary": "Pay", "haas": "Pay"})[0]
    cases.save_csv(csv_path, changed(0, 1, "Pay per month"))
    assert "not a yearly salary" in problems(csv_path, columns={"salary": "Pay per month"})[0]


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        (changed(0, 5, "pension_tax_rte"), "'pension_tax_rte' was not used. If it is pension_tax_rate"),
        (changed(0, 3, "Years of service"), "read as service at retirement"),
        (changed(8, 3, 7), "row 9: service is less than the years to retirement"),
        (changed(1, 1, 7160), "row 2: the transfer value is more than a year's salary"),
        (changed(1, 1, 8_592_000), "row 2: the salary is over 20 times the median"),
        (changed(2, 5, ""), "row 3: pension_tax_rate is blank"),
    ],
)
def test_unlikely_input_gets_a_warning(csv_path, rows, warning):
    with pytest.warns(UserWarning, match=warning):
        allocate(cases.save_csv(csv_path, rows))


def test_pandas_columns():
    frame = pd.DataFrame(cases.columns(), index=range(100, 108)).convert_dtypes()
    frame["haas"] = pd.array([pd.NA] * 8, dtype="Float64")
    assert_clean(frame)
    assert_clean(dict(frame.items()))
    frame.loc[102, "salary"] = pd.NA
    assert problems(frame)[0].startswith("members, position 2, column 'salary'")


def test_python_columns_of_unequal_length():
    assert "differ in length" in problems(cases.columns() | {"salary": [1, 2]})[0]
