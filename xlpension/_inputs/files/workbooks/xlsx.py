"""Survey an .xlsx or .xlsm workbook, Strict or not."""

from array import array
from collections.abc import Sequence

from openpyxl.utils import column_index_from_string, range_boundaries

from xlpension._inputs.files.workbooks.archive import Archive, Attributes, local
from xlpension._inputs.files.workbooks.survey import (
    UNCALCULATED,
    Place,
    SheetSurvey,
    Survey,
    error_cell,
    padded_styles,
)

_TRUE = ("1", "true")


def survey_xlsx(archive: Archive, book: str) -> Survey:
    elements, parts = archive.elements(book), archive.related(book)
    options = {key: value for tag, each in elements if tag.endswith("Pr") for key, value in each.items()}
    padding = _padding(archive, parts.get("styles", "xl/styles.xml"))
    lengths = _text_lengths(archive, parts.get("sharedStrings", "xl/sharedStrings.xml"))
    sheets = []
    for entry in (each for tag, each in elements if tag == "sheet"):
        scan = _SheetScan(SheetSurvey(entry["name"]), padding, lengths)
        if (part := parts.get(entry.get("id", ""), "")) in archive:
            archive.scan(part, scan.start, scan.text.append)
        scan.finish_cell()
        archive.count_unpacked(scan.shared_text)
        # Some programs store 0 for every formula and leave the sums to Excel.
        if options.get("fullCalcOnLoad") in _TRUE:
            scan.sheet.unreadable |= dict.fromkeys(scan.all_zeros or (), UNCALCULATED)
        sheets.append(scan.sheet)
    return Survey(sheets, options.get("date1904") in _TRUE)


def _padding(archive: Archive, part: str) -> dict[str, int]:
    formats: dict[str, str] = {}
    styles: list[str] = []
    section = ""
    for tag, attributes in archive.elements(part):
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            formats[attributes["numFmtId"]] = attributes.get("formatCode", "")
        elif (section, tag) == ("cellXfs", "xf"):
            styles.append(attributes.get("numFmtId", ""))
    return {str(style): digits for style, digits in padded_styles(formats, styles).items()}


def _text_lengths(archive: Archive, part: str) -> Sequence[int]:
    lengths = array("q", [0])

    def start(name: str, _: Attributes) -> None:
        if local(name) == "si":
            lengths.append(0)

    def count(text: str) -> None:
        lengths[-1] += len(text)

    if part in archive:
        archive.scan(part, start, count)
    return lengths[1:]


class _SheetScan:
    """A cell is finished when the next element starts, since a call at each end would double the time.

    `all_zeros` holds the formulas' places for as long as every result is 0.
    """

    def __init__(self, sheet: SheetSurvey, padding: dict[str, int], lengths: Sequence[int]) -> None:
        self.sheet, self._padding, self._lengths = sheet, padding, lengths
        self.text: list[str] = []
        self.shared_text = 0
        self.all_zeros: list[Place] | None = []
        self._row = self._column = -1
        self._cell: Attributes | None = None
        self._has_value = self._has_formula = False

    def start(self, name: str, attributes: Attributes) -> None:
        if ":" in name:
            name = local(name)
        if name in ("v", "is"):
            self._has_value = True
            self.text.clear()
        elif name == "f":
            self._has_formula = True
        else:
            self.finish_cell()
            if name == "c":
                self._start_cell(attributes)
            elif name == "row":
                self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
                if attributes.get("hidden") in _TRUE:
                    self.sheet.hide(self._row)
            elif name == "mergeCell":
                left, top, right, bottom = ((edge or 1) - 1 for edge in range_boundaries(attributes["ref"]))
                self.sheet.merged.append(((top, left), (bottom, right)))

    def _start_cell(self, attributes: Attributes) -> None:
        self._cell, self._has_value, self._has_formula = attributes, False, False
        if reference := attributes.get("r"):
            letters = reference.rstrip("0123456789")
            self._row, self._column = (
                int(reference[len(letters) :]) - 1,
                column_index_from_string(letters) - 1,
            )
        else:
            self._column += 1

    def finish_cell(self) -> None:
        cell, self._cell = self._cell, None
        if cell is None or not (self._has_value or self._has_formula):
            return
        self.sheet.fill(self._row, self._column)
        kind, value = cell.get("t", "n"), "".join(self.text).strip() if self._has_value else ""
        if kind == "s" and value:
            self.shared_text += self._lengths[int(value)]
        elif kind == "n" and (digits := self._padding.get(cell.get("s", "0"))):
            self.sheet.padded.extend((self._row, self._column, digits))
        if kind == "e" and self._has_value:
            self.sheet.unreadable[self._row, self._column] = error_cell(value)
        if not self._has_formula:
            return
        # A formula that gave empty text is a true blank.
        if not value and not (self._has_value and kind in ("str", "inlineStr")):
            self.sheet.unreadable[self._row, self._column] = UNCALCULATED
        elif kind != "n" or float(value):
            self.all_zeros = None
        elif self.all_zeros is not None:
            self.all_zeros.append((self._row, self._column))
