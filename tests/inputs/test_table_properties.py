"""Seeded properties of the table reader: whatever the layout, what was written is what is read."""

import csv
import io
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests import cases
from xlpension import InputError, allocate
from xlpension._inputs.cells.numbers import Habit, checked_number, column_numbers, decimal_marks
from xlpension._inputs.cells.texts import BLOCK
from xlpension._inputs.files.text_file import read_delimited
from xlpension._top_ups.model.members import MEMBER_QUANTITIES

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

DRESSES = (
    "{}".format,
    "R {:,.2f}".format,
    "${:,} ".format,
    lambda amount: f"{amount:,.2f}".translate(str.maketrans(",.", ".,")),
    lambda amount: f"R\u00a0{amount:,.2f}".translate(str.maketrans(",.", "\u00a0,")),
)
IDS = st.text("0123456789ENAé=+-@.'\", ;\t|", min_size=1, max_size=6).map(str.strip).filter(bool)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("properties")


@st.composite
def layouts(draw):
    ids = draw(st.lists(IDS, min_size=8, max_size=8, unique=True))
    dress, order = draw(st.sampled_from(DRESSES)), draw(st.permutations(range(9)))
    rows = [[*cases.HEADINGS, "Remark", ""]]
    for new, (_, salary, transfer, *rest) in zip(ids, cases.MEMBERS, strict=True):
        rows.append(
            [new, dress(salary), dress(transfer), *rest, draw(st.sampled_from(["", "a\nb", '5"'])), ""]
        )
    if draw(st.booleans()):
        sums = (sum(member[column] for member in cases.MEMBERS) for column in (1, 2))
        rows.append(["Total", *map(dress, sums), *[""] * 6])
    rows = [[row[column] for column in order] for row in rows]
    for position in draw(st.lists(st.integers(0, 9), max_size=3)):
        rows.insert(position, [""] * draw(st.integers(0, 12)))
    return tuple(ids), [["Extract, March; final"]] * draw(st.integers(0, 2)) + rows


@given(
    layouts(),
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(["\r\n", "\n"]),
)
def test_any_layout_of_text_gives_the_clean_result(folder, layout, delimiter, encoding, quoting, ending):
    ids, rows = layout
    dialect = {"delimiter": delimiter, "quoting": quoting, "lineterminator": ending}
    result = allocate(cases.save_csv(folder / "m.csv", rows, encoding, **dialect))
    assert (result.member_id, result.top_up.tolist()) == (ids, cases.AT_100)


@settings(max_examples=40)
@given(layouts())
def test_any_layout_of_a_sheet_gives_the_clean_result(folder, layout):
    ids, rows = layout
    book = cases.workbook(Cover=[["Read me"]], Staff=rows)
    for cell in book["Staff"]._cells.values():
        cell.data_type = "s" if cell.data_type == "f" else cell.data_type
    book.save(folder / "m.xlsx")
    result = allocate(folder / "m.xlsx")
    assert (result.member_id, result.top_up.tolist()) == (ids, cases.AT_100)


@given(
    st.lists(st.tuples(st.integers(0, 350), st.integers(0, 3), st.binary(max_size=3)), min_size=1, max_size=4)
)
def test_damaged_text_is_read_or_refused_and_never_crashes(folder, edits):
    content = bytearray(cases.save_csv(folder / "m.csv").read_bytes())
    for offset, removed, added in edits:
        content[offset : offset + removed] = added
    (folder / "m.csv").write_bytes(content)
    try:
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            outcome = np.isfinite(allocate(folder / "m.csv").top_up).all()
    except InputError as error:
        outcome = all(problem.startswith(("m.csv", "The top-ups")) for problem in error.problems)
    assert outcome


@given(
    st.lists(
        st.text("0123456789.,", max_size=8) | st.text("01.,eE %R-_", max_size=7) | st.floats() | st.booleans()
    ),
    st.sampled_from(list(MEMBER_QUANTITIES.values())),
)
def test_a_column_reads_as_its_cells_do_one_by_one(cells, quantity):
    habit = Habit(marks := decimal_marks(cells), marks)
    numbers, faults = column_numbers(cells, quantity, lambda: habit)
    for position, cell in enumerate(cells):
        try:
            expected = checked_number(cell, quantity, habit)
        except ValueError as fault:
            expected = str(fault)
        assert faults.get(position, numbers[position]) == expected


@pytest.mark.parametrize("count", [0, BLOCK - 1, BLOCK, 7 * BLOCK + 1])
def test_ragged_rows_across_blocks_and_chunks_are_as_csv_gives_them(count):
    draw, stream = np.random.default_rng(count), io.StringIO()
    words = ["", "a\r\nb", 'say "x"', "1,5", "long " * 9 + "word"]
    rows = [[words[index] for index in draw.integers(0, 5, width)] for width in draw.integers(0, 7, count)]
    csv.writer(stream).writerows(rows)
    grid = read_delimited(stream.getvalue(), "m.csv", lambda _: 0)
    assert list(grid.rows) == rows
    assert grid.column(3, np.arange(count)) == [row[3] if len(row) > 3 else "" for row in rows]
