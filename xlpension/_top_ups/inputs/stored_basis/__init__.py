"""The assumptions and tables behind an offer, as sheets from which a revision gets exactly the same basis.

This is a saved format, which every later release must read. So the sheets' names, their headings and their
words are written out in this package, and do not follow the model's own names. Add to them, and never change
what one means. A shipped table is stored like a user's own, since a later release may correct or drop it.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from xlpension._offers.stored_sheet import StoredSheet
from xlpension._top_ups.inputs.stored_basis import mortality, options, scheme, tax
from xlpension._top_ups.inputs.stored_basis.columns import figures_of
from xlpension._top_ups.model.assumptions import Assumptions


@dataclass(frozen=True)
class _StoredTable:
    """The name of one table's sheet, and how the table is put on it and taken from it."""

    sheet: str
    write: Callable[[Any], StoredSheet]
    read: Callable[[StoredSheet], Any]


# One for each field of `options.Tables`.
_TABLES = {
    "taxes": _StoredTable(tax.TAX, tax.tax_sheet, tax.taxes_from),
    "life_tables": _StoredTable(mortality.LIFE_TABLE, mortality.life_table_sheet, mortality.life_tables_from),
    "benefits": _StoredTable(scheme.BENEFITS, scheme.benefits_sheet, scheme.benefits_from),
    "salary_scale": _StoredTable(scheme.SALARY_SCALE, scheme.salary_scale_sheet, scheme.salary_scale_from),
    "improvement": _StoredTable(
        mortality.IMPROVEMENT, mortality.improvement_sheet, mortality.improvement_from
    ),
    "bands": _StoredTable(scheme.BANDS, scheme.bands_sheet, scheme.bands_from),
    "exits": _StoredTable(scheme.EXITS, scheme.exits_sheet, scheme.exits_from),
}


def basis_sheets(assumptions: Assumptions, origins: Mapping[str, str]) -> list[StoredSheet]:
    """The sheet of options, and then one for each table in force. `origins` has each option's origin."""
    return [options.options_sheet(assumptions, origins), *_table_sheets(assumptions).values()]


def assumptions_from(sheets: Sequence[StoredSheet]) -> Assumptions:
    """The assumptions that `basis_sheets` was given. Any other sheets among these are passed over."""
    by_name = {sheet.name: sheet for sheet in sheets}
    tables = {
        name: stored.read(by_name[stored.sheet])
        for name, stored in _TABLES.items()
        if stored.sheet in by_name
    }
    return Assumptions(**(options.values_from(by_name[options.BASIS]) | tables))


def origins_from(sheets: Sequence[StoredSheet]) -> dict[str, str]:
    """Where each option's value came from when the offer was made."""
    by_name = {sheet.name: sheet for sheet in sheets}
    return options.origins_from(by_name[options.BASIS])


def differing_tables(one: Assumptions, other: Assumptions) -> list[str]:
    """The name of each table that only one has, or whose figures differ. Their sources are not compared."""
    figures, other_figures = (
        {name: figures_of(sheet) for name, sheet in _table_sheets(assumptions).items()}
        for assumptions in (one, other)
    )
    return [name for name in _TABLES if figures.get(name) != other_figures.get(name)]


def _table_sheets(assumptions: Assumptions) -> dict[str, StoredSheet]:
    """The sheet of each table in force, by the table's name."""
    return {
        name: stored.write(table)
        for name, stored in _TABLES.items()
        if (table := getattr(assumptions, name)) is not None
    }
