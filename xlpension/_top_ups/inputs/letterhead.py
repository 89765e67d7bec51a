"""What the employer puts on the board pack and the statements. None of it moves a figure."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from xlpension._base.quantity import Typed
from xlpension._inputs.cells.numbers import read_value
from xlpension._inputs.settings import Setting
from xlpension._inputs.sources import Sources

_NAME = Typed("employer_name", "Employer's name", "name").means("It heads the board pack and the statements.")
_LOGO = Typed("employer_logo", "Employer's logo", "file").means(
    "A PNG, JPEG or SVG file, for the board pack and the PDF statements."
)
_PARAGRAPH = Typed("statement_text", "Employer's paragraph", "paragraph").means(
    "The employer's own words on each statement, such as whom to ask. Line breaks become spaces."
)
LETTERHEAD = {setting.name: setting for setting in (_NAME, _LOGO, _PARAGRAPH)}


@dataclass(frozen=True)
class Letterhead:
    """`given` has the settings that the user gave, by name.

    The logo is opened only for a document, so that any other run does not need its file.
    """

    given: Mapping[str, Setting]
    employer: str = ""
    paragraph: str = ""
    logo: Path | None = None


def read_letterhead(settings: Mapping[str, Setting], sources: Sources) -> Letterhead:
    given = {name: settings[name] for name in LETTERHEAD if name in settings}
    texts = dict.fromkeys(LETTERHEAD, "")
    for name, setting in given.items():
        with sources.findings.gathering():
            texts[name] = str(read_value(setting.value, LETTERHEAD[name], setting.place))
    # Windows' Copy as path puts a path in quotes.
    logo = texts[_LOGO.name].strip('"')
    return Letterhead(
        given,
        employer=_on_one_line(texts[_NAME.name]),
        paragraph=_on_one_line(texts[_PARAGRAPH.name]),
        logo=_folder_of(given[_LOGO.name], sources) / logo if logo else None,
    )


def _on_one_line(text: str) -> str:
    return " ".join(text.split())


def _folder_of(setting: Setting, sources: Sources) -> Path:
    """The folder of the file that holds the setting, or else the working folder."""
    layer = next(layer for layer in sources.layers if any(held is setting for held in layer.settings))
    file = layer.file
    if file is None and layer.sheets:
        # The setting is on a sheet of the member file.
        file = dict(sources.files).get("Member file")
    return file.path.parent if file else Path.cwd()
