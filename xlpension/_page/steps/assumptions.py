"""The third step: the basis, each assumption, and the scheme's own tables."""

from collections.abc import Iterator
from dataclasses import replace

from xlpension._base.countries import COUNTRY_FILES, NAMED_BASES, PAPER
from xlpension._inputs.tables.tax_tables import TAX_TABLE
from xlpension._page import work as slots
from xlpension._page.blocks import Block, Field, FileSlot, Group, Option, Step
from xlpension._page.rewording import WHICH_LIFE_TABLE
from xlpension._page.scene import Scene
from xlpension._page.steps import members
from xlpension._page.work import FILE_OPTION, LIFE_TABLE_CHOICE, entry_key
from xlpension._pdf.blocks import Text
from xlpension._top_ups.inputs.basis_notice import PAPERS_RULES
from xlpension._top_ups.inputs.forms import BASIS, by_topic
from xlpension._top_ups.inputs.own_tables import SCHEME_TABLES
from xlpension._top_ups.model.assumptions import DEFINITIONS

_DATE = "transfer_date"
_MATTER_MOST = (
    "conversion",
    "retirement_age",
    "accrual_rate",
    "contribution_rate",
    "fund_return",
    "personal_return",
    "salary_growth",
    "pension_increase",
)
_IN_SECTIONS = by_topic(name for name in DEFINITIONS if name not in (_DATE, *_MATTER_MOST, *members.SETTINGS))
SETTINGS = (BASIS.name, *(name for name in DEFINITIONS if name not in members.SETTINGS))
_HOW_TO_FILL_IN = (
    "A box that you leave blank takes the basis's value, which it shows in grey. Write a rate with its % "
    "sign."
)


def step(scene: Scene) -> Step:
    settings = scene.settings
    assumptions_file = scene.file_slot(
        slots.ASSUMPTIONS,
        "File of assumptions",
        "This is optional. It may be a list of names and values, or work that you saved for another payroll.",
    )
    blocks: list[Block] = [Group("", [_basis(scene), settings.field(_DATE), assumptions_file], "columns")]
    if not scene.reading.has_a_basis:
        blocks.append(Text("The other assumptions appear once you have chosen a basis.", "notice"))
        return Step(blocks, "Choose a basis", needs_attention=True)
    blocks.append(
        Group("The ones that matter most", [Text(_HOW_TO_FILL_IN), settings.group("", _MATTER_MOST)])
    )
    blocks += [settings.group(topic, names, is_folded=True) for topic, names in _IN_SECTIONS.items()]
    blocks.append(_tables(scene))
    if settings.have_errors(SETTINGS):
        return Step(blocks, "To mend", needs_attention=True)
    is_named = BASIS.name in scene.reading.settled.given
    return Step(blocks, scene.reading.settled.basis if is_named else "Your own")


def _basis(scene: Scene) -> Field:
    field = scene.settings.field(BASIS.name)
    settled = scene.reading.settled
    options = [Option("", "Not chosen"), *_bases()]
    if field.value and field.value not in NAMED_BASES:
        options.append(Option(field.value, field.value))
    note = ""
    if BASIS.name in settled.given and not field.errors:
        is_the_papers = settled.basis in PAPER.bases
        note = f"It has {PAPERS_RULES}." if is_the_papers else NAMED_BASES[settled.basis].about
    return replace(field, options=options, note=note)


def _bases() -> Iterator[Option]:
    """The latest year comes first."""
    for country in sorted(COUNTRY_FILES, key=lambda country: -country.year):
        for name in country.bases:
            yield Option(name, f"{name}: {country.country}, {country.year}")


def _tables(scene: Scene) -> Group:
    life_table_choice = Field(
        entry_key(FILE_OPTION, LIFE_TABLE_CHOICE),
        WHICH_LIFE_TABLE,
        help="If the file or the sheet holds several, give a year or a title, such as 2019 or Pensioners.",
    )
    inputs: list[Block] = [
        *(scene.file_slot(table.name, table.layout.sheet, table.help) for table in SCHEME_TABLES),
        scene.file_slot(slots.TAX_TABLE, TAX_TABLE.sheet, "Your own tax tables."),
        scene.file_slot(
            slots.LIFE_TABLE, "Your own life table", "It is for both sexes, or else for the women."
        ),
        scene.file_slot(
            slots.MENS_LIFE_TABLE, "Men's life table", "Give it only if it has a file of its own."
        ),
        life_table_choice,
    ]
    about = Text(
        "Each is a workbook or a CSV file. A table may instead have its own sheet in the member workbook, "
        "such as Mortality for the life table."
    )
    has_errors = any(isinstance(slot, FileSlot) and slot.errors for slot in inputs)
    loaded = sum(scene.work.file(slot) is not None for slot in slots.TABLE_SLOTS)
    return Group(
        "The scheme's own tables",
        [about, Group("", inputs, "columns")],
        is_folded=True,
        status=f"{loaded} loaded" if loaded else "",
        has_errors=has_errors,
    )
