"""Survey an .xls workbook of Excel 5 to 2003. The record numbers are those of Microsoft's [MS-XLS]."""

import struct
from collections.abc import Iterator

from xlpension._inputs.files import limits
from xlpension._inputs.files.workbooks.survey import (
    SheetSurvey,
    Survey,
    error_cell,
    has_password,
    padded_styles,
)

_START, _END, _PASSWORD, _FROM_1904, _SHEET, _FORMAT, _STYLE = 0x809, 0x0A, 0x2F, 0x22, 0x85, 0x41E, 0xE0
_FORMULA, _NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _TRUTH_OR_ERROR = 0x06, 0x203, 0x27E, 0xBD, 0x205
_TEXTS, _MERGED, _DIMENSIONS = (0xFD, 0x204, 0xD6), 0xE5, 0x200
_ROW, _HIDDEN = 0x208, 0x20
_EXCEL_97 = b"\x00\x06"
_ROWS, _COLUMNS = 65_536, 256


def survey_xls(content: bytes, file: str) -> Survey:
    from pyopenvba.cfb import CFB

    container = CFB.from_bytes(content)
    streams = {name.lower(): name for name in container.list_streams_at()}
    if "encryptedpackage" in streams:
        raise has_password(file)
    stream = container.get_stream_at((), streams.get("workbook") or streams["book"])
    is_unicode, from_1904 = stream[4:6] == _EXCEL_97, False
    formats: dict[bytes, str] = {}
    styles, starts = [], []
    for kind, data in _records(stream, 0):
        if kind == _PASSWORD:
            raise has_password(file)
        if kind == _FROM_1904:
            from_1904 = bool(data[0])
        elif kind == _FORMAT:
            formats[data[:2]] = _text(data[3 + is_unicode :], is_unicode)
        elif kind == _STYLE:
            styles.append(data[2:4])
        elif kind == _SHEET:
            starts.append((_text(data[7:], is_unicode), struct.unpack_from("<I", data)[0]))
    padding = padded_styles(formats, styles)
    return Survey([_sheet(stream, start, name, padding, file) for name, start in starts], from_1904)


def _sheet(stream: bytes, start: int, name: str, padding: dict[int, int], file: str) -> SheetSurvey:
    sheet = SheetSurvey(name)
    for kind, data in _records(stream, start):
        if kind == _MERGED:
            areas = struct.iter_unpack("<4H", data[2:])
            sheet.merged += [((top, left), (bottom, right)) for top, bottom, left, right in areas]
        elif kind == _ROW and data[12] & _HIDDEN:
            sheet.hide(*struct.unpack_from("<H", data))
        elif kind == _DIMENSIONS:
            # Though it reads every cell, calamine first sets memory aside for the size that is declared.
            top, bottom, left, right = struct.unpack_from("<2I2H" if len(data) > 12 else "<4H", data)
            if bottom and right and (top > bottom or left > right):
                raise ValueError("The sheet's declared size is negative.")
            limits.refuse_over(_ROWS * (_COLUMNS + 1), (bottom - top) * (right - left), "cells", file)
        elif kind in (_FORMULA, _NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _TRUTH_OR_ERROR, *_TEXTS):
            row, first = struct.unpack_from("<2H", data)
            for column, at in enumerate(range(4, len(data) - 2 if kind == _SHORT_NUMBERS else 5, 6), first):
                sheet.fill(row, column)
                if digits := padding.get(struct.unpack_from("<H", data, at)[0]):
                    sheet.padded.extend((row, column, digits))
            if kind == _TRUTH_OR_ERROR and data[7]:
                sheet.unreadable[row, first] = error_cell(data[6])
            elif kind == _FORMULA and (data[6], data[12:14]) == (2, b"\xff\xff"):
                sheet.unreadable[row, first] = error_cell(data[8])
    return sheet


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of one sheet, without any chart that is drawn on it."""
    depth = 0
    while at < len(stream):
        kind, size = struct.unpack_from("<2H", stream, at)
        depth += (kind == _START) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _text(data: bytes, is_unicode: bool) -> str:
    is_wide = is_unicode and data[0] & 1
    return data[is_unicode:].decode("utf-16-le" if is_wide else "latin-1", "replace")
