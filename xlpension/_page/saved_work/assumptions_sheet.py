"""The saved work's sheet Assumptions: every setting that was given, and the user's own scenarios."""

from dataclasses import replace

from xlpension._base.quantity import show_value
from xlpension._inputs.settings import IF_BLANK
from xlpension._page.saved_work.cells import as_it_was
from xlpension._page.scene import Scene
from xlpension._page.work import LOGO
from xlpension._sheets.book import Book, Cell
from xlpension._sheets.styles import BODY, HEADING, INPUT
from xlpension._top_ups.inputs.forms import BASIS, EVERY_DEFINITION, value_if_blank

TITLE = "Assumptions"


def add(book: Book, scene: Scene) -> None:
    values = scene.attempt.values_given()
    if logo := scene.work.file(LOGO):
        values[LOGO] = logo.name
    scenarios = {
        scenario: {setting.name: setting.value for setting in settings}
        for layer in scene.reading.sources.layers
        for scenario, settings in layer.scenarios.items()
    }
    sheet = book.add_sheet(TITLE, [26, 24, 18, *[18] * len(scenarios), 36])
    sheet.headings("Name", "Value", IF_BLANK, *scenarios, Cell("Meaning", HEADING))
    for name, definition in EVERY_DEFINITION.items():
        in_scenarios = [settings.get(name) for settings in scenarios.values()]
        if name in values or any(value is not None for value in in_scenarios):
            if_blank = ""
            if scene.reading.has_a_basis and name != BASIS.name:
                if_blank = show_value(definition, value_if_blank(scene.reading.settled.basis, name), "")
            sheet.add(
                Cell(name),
                _value_cell(values.get(name)),
                Cell(if_blank, BODY.right()),
                *map(_value_cell, in_scenarios),
                Cell(definition.label),
            )


def _value_cell(value: object) -> Cell:
    """Text is set to the right here, so that it lines up with the numbers."""
    cell = as_it_was(value) or Cell(None, INPUT)
    return replace(cell, style=cell.style.right())
