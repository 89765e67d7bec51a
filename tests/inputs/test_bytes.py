"""Columns that are read and written as bytes give what Python's own functions do."""

import csv
import io
from datetime import date, timedelta

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from xlpension._inputs.cells.numbers import Habit, column_numbers
from xlpension._inputs.cells.texts import Texts, distinct_cells
from xlpension._inputs.files.text_file import _split_at_once, read_delimited
from xlpension._runs.csv_output import as_text, number_column, text_column, write_columns
from xlpension._top_ups.model.anniversaries import years_until
from xlpension._top_ups.model.members import MEMBER_QUANTITIES

TEXTS = st.lists(st.text('aZ0é田 \u00a0\u2003\t,;"\r\n=-\uff1d', max_size=12), min_size=1)


@given(st.lists(st.sampled_from(["a", "é", ",", ",", '"', '""', ',"', '",', "\n", "\r\n", "\r", " "])))
def test_lines_that_are_split_at_once_are_split_as_csv_would(parts):
    text = "".join(parts) + "\n"
    if _split_at_once(text, ","):
        expected = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True, strict=True)
        assert list(read_delimited(text, "m.csv", lambda _: 0).rows) == list(expected)


def test_a_spreadsheets_lines_take_the_fast_way():
    assert _split_at_once('a,"b, c","say ""d""",\r\n"",é,1,2\r\n', ",")


@given(TEXTS)
def test_texts_strip_and_group_as_strings_do(texts):
    different, which = distinct_cells(Texts.of(texts))
    assert (different, [different[position] for position in which]) == (list(dict.fromkeys(texts)), texts)
    assert list(Texts.of(texts).stripped()) == [text.strip() for text in texts]


def test_a_long_text_is_read_from_a_large_file_where_sizes_have_32_bits():
    long_text = bytes(range(48, 123)) * 4
    column = Texts.of([long_text.decode(), "short", "x" * 9_000_000])[:2]
    first, second = (row.tobytes().rstrip(b"\xff") for row in column.matrix())
    assert (first, second) == (long_text, b"short")


@given(st.lists(st.text("0123456789.", max_size=18) | st.text("01.,e -", max_size=6), min_size=1))
def test_numbers_read_the_same_from_bytes(texts):
    quantity = MEMBER_QUANTITIES["transfer_value"]
    packed, plain = (column_numbers(cells, quantity, Habit, True) for cells in (Texts.of(texts), texts))
    np.testing.assert_array_equal(packed[0], plain[0])
    assert packed[1] == plain[1]


@given(TEXTS, st.data(), st.sampled_from([0, 2, 10]))
def test_the_csv_is_what_the_csv_module_would_write(texts, data, decimals):
    halves = st.integers(0, 10**9).map(lambda whole: (whole + 0.5) / 10**decimals)
    numbers = [data.draw(st.floats() | st.floats(0, 1e7) | halves) for _ in texts]
    columns = {"a": text_column(texts), "b": number_column(np.array(numbers), decimals)}
    write_columns(columns, len(texts), written := io.BytesIO())
    shown = ("" if np.isnan(number) else f"{number:.{decimals}f}" for number in numbers)
    csv.writer(expected := io.StringIO()).writerows(["ab", *zip(map(as_text, texts), shown, strict=True)])
    assert written.getvalue().decode() == expected.getvalue()


def test_years_by_anniversaries_against_counting_them():
    def anniversary(start, year):
        return date(year, start.month, 1) + timedelta(
            start.day - 1 - (start.day == 29 and start.month == 2 and year % 4 > 0)
        )

    starts = [date(2019, 12, 1) + timedelta(days) for days in range(500)]
    for end in (date(2027, 2, 28), date(2028, 2, 29), date(2027, 3, 1)):
        whole, exact = years_until(np.array([start.toordinal() for start in starts], float), end)
        for start, *found in zip(starts, whole, exact, strict=True):
            years = sum(anniversary(start, year) <= end for year in range(start.year + 1, 2030))
            last, coming = (anniversary(start, start.year + years + more) for more in (0, 1))
            assert found == [years, years + (end - last) / (coming - last)]
