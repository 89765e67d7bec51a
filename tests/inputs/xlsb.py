"""Write the first sheet of an openpyxl workbook as .xlsb, which nothing else here can, from [MS-XLSB]."""

import struct
from datetime import date

from openpyxl.utils.datetime import to_excel

from tests.inputs.reading import save_parts

ERRORS = {"#DIV/0!": 7, "#N/A": 42}
TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"


def record(kind, data=b""):
    def number(value):
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + number(value >> 7)

    return number(kind) + number(len(data)) + data


def block(kind, records):
    return record(kind, struct.pack("<I", len(records))) + b"".join(records) + record(kind + 1)


def text(value):
    return struct.pack("<I", len(value)) + value.encode("utf-16-le")


def links(**targets):
    items = (
        f'<Relationship Id="{kind}" Type="{TYPES}/{kind}" Target="{to}"/>' for kind, to in targets.items()
    )
    return f'<Relationships xmlns="{PACKAGE}/relationships">{"".join(items)}</Relationships>'


def save_xlsb(path, book):
    sheet, formats, texts, cells = book.active, {"General": 0}, {}, b""
    for row in sheet.iter_rows():
        is_hidden = sheet.row_dimensions[row[0].row].hidden
        cells += record(0, struct.pack("<IIHxBxI", row[0].row - 1, 0, 300, 0x10 * is_hidden, 0))
        for cell in (cell for cell in row if cell.value is not None):
            start = struct.pack("<2I", cell.column - 1, formats.setdefault(cell.number_format, len(formats)))
            value = to_excel(cell.value, book.epoch) if isinstance(cell.value, date) else cell.value
            if value in ERRORS:
                cells += record(3, start + bytes([ERRORS[value]]))
            elif isinstance(value, str):
                cells += record(7, start + struct.pack("<I", texts.setdefault(value, len(texts))))
            else:
                cells += record(5, start + struct.pack("<d", value))
    merged = [
        record(
            176, struct.pack("<4I", area.min_row - 1, area.max_row - 1, area.min_col - 1, area.max_col - 1)
        )
        for area in sheet.merged_cells.ranges
    ]
    size = record(148, struct.pack("<4I", 0, sheet.max_row - 1, 0, sheet.max_column - 1))
    codes = [record(44, struct.pack("<H", 164 + number) + text(code)) for code, number in formats.items()]
    styles = [record(47, struct.pack("<2H12x", 0, 164 + number)) for number in formats.values()]
    strings = b"".join(record(19, b"\0" + text(string)) for string in texts)
    options = record(153, struct.pack("<2I", book.epoch.year == 1904, 0) + text(""))
    entry = record(156, struct.pack("<2I", 0, 1) + text("worksheet") + text(sheet.title))
    main = "application/vnd.ms-excel.sheet.binary.macroEnabled.main"
    default = f'<Default Extension="bin" ContentType="{main}"/>'
    return save_parts(
        path,
        {
            "[Content_Types].xml": f'<Types xmlns="{PACKAGE}/content-types">{default}</Types>',
            "_rels/.rels": links(officeDocument="xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": links(
                worksheet="worksheets/sheet1.bin", styles="styles.bin", sharedStrings="sharedStrings.bin"
            ),
            "xl/workbook.bin": record(131) + options + record(143) + entry + record(144) + record(132),
            "xl/styles.bin": record(278)
            + block(615, codes)
            + block(626, styles[:1])
            + block(617, styles)
            + record(279),
            "xl/sharedStrings.bin": record(159, struct.pack("<2I", len(texts), len(texts)))
            + strings
            + record(160),
            "xl/worksheets/sheet1.bin": record(129)
            + size
            + record(145)
            + cells
            + record(146)
            + block(177, merged)
            + record(130),
        },
    )
