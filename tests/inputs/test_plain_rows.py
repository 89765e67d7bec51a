"""Surveying plain rows whole finds just what the parser would."""

import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from tests import cases
from xlpension._inputs.files.workbooks import archive, plain_rows, xlsx

CELLS = st.sampled_from(
    [None, None, 0, 12, -1.5e-9, "text", " <row> & </row> ", "=1+1", "#REF!", True, ("0000", 7)]
)


def surveyed(content):
    """The survey, with the count of unpacked bytes, and how many rows were not left to the parser."""
    taken = []
    in_place_of = plain_rows.PlainRows._in_place_of

    def counting(self, run, last_row):
        taken.append(run.count(b"</row>"))
        return in_place_of(self, run, last_row)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plain_rows.PlainRows, "_in_place_of", counting)
        opened = archive.Archive(content, "book.xlsx")
        return (xlsx.survey_xlsx(opened, "xl/workbook.xml"), opened._unpacked_bytes), sum(taken)


def by_the_parser_alone(content):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plain_rows.PlainRows, "taken_out_of", lambda _, chunks: chunks)
        return surveyed(content)[0]


@settings(deadline=None, max_examples=60)
@given(
    st.lists(st.tuples(st.lists(CELLS, max_size=4), st.sampled_from([1, 1, 1, 25]), st.booleans())),
    st.integers(40, 2000),
)
def test_any_mix_of_rows_in_chunks_of_any_size(rows, chunk):
    book = Workbook()
    for row, (cells, first_column, is_hidden) in enumerate(rows, 1):
        book.active.row_dimensions[row].hidden = is_hidden and first_column > 1
        for column, value in enumerate(cells, first_column):
            cell = book.active.cell(row, column)
            cell.number_format, cell.value = value if isinstance(value, tuple) else ("0.0", value)
    content = io.BytesIO()
    book.save(content)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(archive, "_CHUNK", chunk)
        assert surveyed(content.getvalue())[0] == by_the_parser_alone(content.getvalue())


def test_the_rows_of_usual_programs_are_plain(libreoffice, tmp_path):
    by_openpyxl = cases.save_xlsx(tmp_path / "members.xlsx")
    for path in (cases.EXAMPLE, by_openpyxl, *libreoffice(by_openpyxl)):
        survey, plain = surveyed(path.read_bytes())
        assert survey == by_the_parser_alone(path.read_bytes())
        assert plain >= len(cases.table())
