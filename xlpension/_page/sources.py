"""The settings typed on the page, laid over those in the user's files."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from xlpension._actuarial.mortality_assumptions import OWN_TABLE
from xlpension._base.errors import InputError
from xlpension._base.progress import stage
from xlpension._base.quantity import Definition
from xlpension._inputs.cells import Grid, is_blank, key
from xlpension._inputs.cells.numbers import read_value
from xlpension._inputs.files import InputFile, read_file
from xlpension._inputs.files.workbooks import is_workbook, read_workbook
from xlpension._inputs.lists.matcher import HeadingMatcher
from xlpension._inputs.settings import Layer, Setting, file_layer
from xlpension._inputs.settings.models import NAMES
from xlpension._inputs.sources import GivenList, GivenSheets, Sources
from xlpension._page.frame import MOST_ROWS
from xlpension._page.work import (
    ASSUMPTIONS,
    LIFE_TABLE,
    LOGO,
    MEMBERS,
    SETTING,
    THE_PAGE,
    Work,
    place_of_field,
)
from xlpension._top_ups.inputs.forms import EVERY_DEFINITION
from xlpension._top_ups.job.view import MEMBER_FILE


def typed_settings(texts: Mapping[str, str], definitions: Mapping[str, Definition]) -> dict[str, Setting]:
    """A setting for each text that is not empty."""
    return {
        name: Setting(name, text, place_of_field(definitions[name].label), THE_PAGE)
        for name, text in texts.items()
        if text
    }


@lru_cache(maxsize=1)
def workbook_at(path: Path) -> tuple[InputFile, Sequence[Grid]]:
    """A file with its sheets, of which a text file has none. They are kept, since reading them is slow."""
    file, content = read_file(path)
    if not is_workbook(content):
        return file, ()
    with stage("Reading"):
        return file, read_workbook(content, file.name)


class PageSources(Sources):
    """The layers are the member workbook, then any file of assumptions, and then the page's own fields.

    `in_the_files` has the settings that the first two give, by name. Those that are named in `left_out` are
    put in no layer.
    """

    def __init__(self, work: Work, left_out: Collection[str] = ()) -> None:
        super().__init__()
        self.in_the_files: dict[str, Setting] = {}
        self.member_sheets: Sequence[Grid] = ()
        self._members = work.file(MEMBERS)
        self._left_out = left_out
        self._typed = work.typed(SETTING)
        if logo := work.file(LOGO):
            self._typed[LOGO] = str(logo)
        # With no file of its own, the life table that is chosen is on the workbook's sheet Mortality.
        if work.life_table_choice and not work.file(LIFE_TABLE):
            self._typed["mortality"] = OWN_TABLE + work.life_table_choice
        if path := work.file(ASSUMPTIONS):
            with self.findings.gathering():
                layer = file_layer(path, self.findings)
                self.layers.append(self._under_the_page(layer))
                self.files += Sources([layer]).files
        self.layers.append(Layer(list(typed_settings(self._typed, EVERY_DEFINITION).values())))

    def add_lowest_layer(self, sheets: Sequence[Grid]) -> None:
        super().add_lowest_layer(sheets)
        self.layers[0] = self._under_the_page(self.layers[0])

    def open_list(
        self,
        given: GivenList | GivenSheets,
        argument: str,
        label: str,
        matcher: HeadingMatcher,
        code_page: str | None,
    ) -> Sequence[Grid]:
        """Open a list as usual. A member file is refused if it has too many rows for a browser."""
        if given != self._members:
            return super().open_list(given, argument, label, matcher, code_page)
        assert isinstance(given, Path)
        file, sheets = workbook_at(given)
        if sheets:
            self.files.append((MEMBER_FILE, file))
        else:
            sheets = super().open_list(given, argument, label, matcher, code_page)
        _refuse_long_sheets(sheets)
        self.member_sheets = sheets
        return sheets

    def _under_the_page(self, layer: Layer) -> Layer:
        """Note a file's settings, and give its layer without those that must not count."""
        kept = []
        for setting in layer.settings:
            name = NAMES.get(key(setting.name), "")
            # The higher layer is added first, and its setting is the one that counts.
            if name in EVERY_DEFINITION and not is_blank(setting.value):
                self.in_the_files.setdefault(name, setting)
            if not (name in self._left_out or self._is_cleared_or_mended(name, setting)):
                kept.append(setting)
        suspect_cells = [cell for cell in layer.suspect_cells if cell.name not in self._left_out]
        return replace(layer, settings=kept, suspect_cells=suspect_cells)

    def _is_cleared_or_mended(self, name: str, setting: Setting) -> bool:
        """A sound value that is only typed over stays in its layer, as it does under a command's flag."""
        if name not in self._typed:
            return False
        try:
            read_value(setting.value, EVERY_DEFINITION[name], setting.place)
        except InputError:
            return True
        return not self._typed[name]


def _refuse_long_sheets(sheets: Iterable[Grid]) -> None:
    for sheet in sheets:
        if len(sheet.rows) > MOST_ROWS:
            raise InputError(
                f"{sheet.title}: it has {len(sheet.rows):,} rows, and a browser takes up to {MOST_ROWS:,}. "
                "Delete any rows that are not needed, or use the installed xlpension."
            )
