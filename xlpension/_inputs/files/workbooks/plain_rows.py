"""Survey the plain rows of an .xlsx sheet a whole row at a time, which is much quicker than parsing them.

A plain row is not hidden. It has only numbers and text, in the columns A to Z, with no formula, no error and
no style that shows leading zeros. Its XML is spelt as Excel, LibreOffice or openpyxl would spell it. Any
other row is left to the parser.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from xlpension._inputs.files.workbooks.survey import SheetSurvey

_END_OF_A_ROW = b"</row>"
_SHARED_TEXT = re.compile(rb' t="s"><v>(\d+)</v>')
_PLAIN_ROW = rb"""
    <row\ r="(?P<row>[1-9]\d{0,6})" (?:\ (?!hidden="[1t])[\w:]+="[\w.:]*")* >
    (?:
        <c\ r="(?P<column>[A-Z])(?P=row)" %(style)b
        (?:
            (?:\ t="n")? ><v>[\d.eE+-]+</v>                        # A number
          | \ t="s"><v>\d+</v>                                     # Shared text
          | \ t="inlineStr"><is><t[^<>/]*>[^<]*</t></is>           # Text in the cell
        )
        </c>
      | <c\ r="[A-Z](?P=row)" (?:\ s="\d+")? (?:\ t="(?:n|inlineStr)")? (?:\ ?/>|></c>)    # An empty cell
    )*
    </row>
"""


class PlainRows:
    """Adds a sheet's plain rows to its survey. `shared_text_length` is that of the shared text they show."""

    def __init__(
        self, sheet: SheetSurvey, padded_styles: Collection[str], text_lengths: Sequence[int]
    ) -> None:
        self.shared_text_length = 0
        self._sheet = sheet
        self._text_lengths = text_lengths
        not_padded = "".join(f'(?!{style}")' for style in padded_styles)
        # A cell with no style has the first.
        may_be_left_out = "" if "0" in padded_styles else "?"
        style = rf'(?:\ s="{not_padded}\d+"){may_be_left_out}'
        self._row = re.compile(_PLAIN_ROW % {b"style": style.encode()}, re.VERBOSE)

    def taken_out_of(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        """The sheet's XML without its plain rows, for the parser."""
        unfinished_row = b""
        for chunk in chunks:
            xml = unfinished_row + chunk
            whole_rows, end, unfinished_row = xml.rpartition(_END_OF_A_ROW)
            if end:
                yield from self._taken_out_of_whole_rows(whole_rows + end)
            else:
                # Nothing is held back, so a row that spans two whole chunks goes to the parser.
                yield xml
                unfinished_row = b""
        yield unfinished_row

    def _taken_out_of_whole_rows(self, xml: bytes) -> Iterator[bytes]:
        """Each run of plain rows gives way to an empty row, since the next may take its number from that."""
        run_start = run_end = 0
        last_row = b""
        for match in self._row.finditer(xml):
            if match.start() != run_end:
                yield self._in_place_of(xml[run_start:run_end], last_row)
                yield xml[run_end : match.start()]
                run_start = match.start()
            run_end = match.end()
            last_row, last_filled_column = match.group("row", "column")
            if last_filled_column:
                self._sheet.fill(int(last_row) - 1, ord(last_filled_column) - ord("A"), count=0)
        yield self._in_place_of(xml[run_start:run_end], last_row)
        yield xml[run_end:]

    def _in_place_of(self, run: bytes, last_row: bytes) -> bytes:
        """Count the cells of a run of plain rows, and give the row that stands for them."""
        if not run:
            return b""
        self._sheet.filled += run.count(b"<v>") + run.count(b"<is>")
        self.shared_text_length += sum(self._text_lengths[int(index)] for index in _SHARED_TEXT.findall(run))
        return b'<row r="%b"/>' % last_row
