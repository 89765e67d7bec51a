"""Survey an .xlsb workbook. The record numbers are those of Microsoft's [MS-XLSB]."""

import struct
from collections.abc import Iterator, Sequence

from xlpension._inputs.files.workbooks.archive import Archive
from xlpension._inputs.files.workbooks.survey import SheetSurvey, Survey, error_cell, padded_styles

_ROW, _SHARED_CELL, _SHARED_TEXT, _FORMAT, _STYLE = 0, 7, 19, 44, 47
_OPTIONS, _SHEET, _MERGED, _CELL_STYLES = 153, 156, 176, 617
_FILLED, _NUMBERS, _ERRORS = range(2, 12), (2, 5, 9), (3, 11)
_NO_TEXT = 0xFFFFFFFF
_HIDDEN = 0x10


def survey_xlsb(archive: Archive, book: str) -> Survey:
    parts, sheets, from_1904 = archive.related(book), [], False
    padding = _padding(archive, parts.get("styles", "xl/styles.bin"))
    texts = _records(archive, parts.get("sharedStrings", "xl/sharedStrings.bin"))
    lengths = [len(data) // 2 for kind, data in texts if kind == _SHARED_TEXT]
    for kind, data in _records(archive, book):
        if kind == _OPTIONS:
            from_1904 = bool(data[0] & 1)
        elif kind == _SHEET:
            link, end = _text(data, 8)
            if link:
                sheets.append(_sheet(archive, parts[link], _text(data, end)[0], padding, lengths))
    return Survey(sheets, from_1904)


def _sheet(
    archive: Archive, part: str, name: str, padding: dict[int, int], lengths: Sequence[int]
) -> SheetSurvey:
    sheet, row, shared_text = SheetSurvey(name), 0, 0
    for kind, data in _records(archive, part):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", data)
            if data[11] & _HIDDEN:
                sheet.hide(row)
        elif kind in _FILLED:
            column, style = struct.unpack_from("<IH", data)
            sheet.fill(row, column)
            if kind == _SHARED_CELL:
                shared_text += lengths[struct.unpack_from("<I", data, 8)[0]]
            elif kind in _ERRORS:
                sheet.unreadable[row, column] = error_cell(data[8])
            elif kind in _NUMBERS and style in padding:
                sheet.padded.extend((row, column, padding[style]))
        elif kind == _MERGED:
            top, bottom, left, right = struct.unpack_from("<4I", data)
            sheet.merged.append(((top, left), (bottom, right)))
    archive.count_unpacked(shared_text)
    return sheet


def _padding(archive: Archive, part: str) -> dict[int, int]:
    formats: dict[bytes, str] = {}
    styles: list[bytes] = []
    for kind, data in _records(archive, part):
        if kind == _FORMAT:
            formats[data[:2]] = _text(data, 2)[0]
        elif kind == _CELL_STYLES:
            # The named styles come first, as records of the same kind.
            styles.clear()
        elif kind == _STYLE:
            styles.append(data[2:4])
    return padded_styles(formats, styles)


def _records(archive: Archive, part: str) -> Iterator[tuple[int, bytes]]:
    content, at = b"".join(archive.chunks(part)) if part in archive else b"", 0
    while at < len(content):
        kind, at = _number(content, at)
        size, at = _number(content, at)
        yield kind, content[at : at + size]
        at += size


def _number(content: bytes, at: int) -> tuple[int, int]:
    """Seven bits to a byte, with the eighth set where another follows."""
    number = 0
    for shift in (0, 7, 14, 21):
        number |= (content[at] & 0x7F) << shift
        at += 1
        if content[at - 1] < 0x80:
            break
    return number, at


def _text(data: bytes, at: int) -> tuple[str, int]:
    (length,) = struct.unpack_from("<I", data, at)
    end = at + 4 + (0 if length == _NO_TEXT else 2 * length)
    return data[at + 4 : end].decode("utf-16-le", "replace"), end
