"""Refuse what looks like a table of qx by age and is something else, saying what it is."""

import re
from itertools import takewhile

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.errors import InputError
from xlpension._inputs.cells import Grid, is_blank, key, listing, quote
from xlpension._inputs.tables import figures
from xlpension._inputs.tables.life_tables.blocks import SPACES, Block
from xlpension._inputs.tables.life_tables.labels import sex_code, written_age

_INSTEAD = {
    "mx": "central rates of death, mx, which are not qx. Give the table's qx columns.",
    "px": "chances of survival, px. Give the chances of death, qx, which are 1 - px.",
    "lx": "numbers living, lx. Give the rates of death, qx.",
}
_CENTRAL = re.compile(
    r"(?<!from )\bn?mx\b|\bm\(x\)|central (death |mortality )?rate|death rates \((period|cohort) \d",
    re.IGNORECASE,
)
_PROBABILITY = re.compile(r"qx|q\(x|probabilit", re.IGNORECASE)
# The Human Mortality Database has no qx under these.
_HMD_RATES = ["year", "age", "female", "male", "total"]
_PLACES = re.compile("(country|location|region|area|state|geo|pop)(name|code|subregioncountryorarea)?")
_MEASURE_HEADINGS = {"indicator", "measure", "variable", "element"}
_ROWS_SAMPLED = 200
_WIDE_STEP = 4


def no_table(grid: Grid, block: Block | None) -> InputError:
    """For a sheet in which no qx was found."""
    early = [cell for cells in grid.rows[:_ROWS_SAMPLED] for cell in cells]
    if {5, 15} <= {age.first for age in map(written_age, early) if age and age.is_group}:
        return _abridged(grid.title)
    measures = {each.measure for each in block.columns} if block else set()
    for measure, instead in _INSTEAD.items():
        if measure in measures:
            return InputError(f"{grid.title}: it has no column headed qx, but has {instead}")
    headings = [quote(cell) for cell in block.headings if not is_blank(cell)] if block else []
    return InputError(
        f"{grid.title}: a life table needs a column headed Age, and either one headed qx or two headed "
        "Female and Male." + f" The headings just above its figures are {listing(headings)}." * bool(headings)
    )


def refuse_lookalikes(block: Block) -> None:
    _refuse_age_groups(block)
    if not block.rates:
        raise no_table(block.grid, block)
    if all(sex_code(each.heading) for each in block.rates):
        _refuse_lost_headings(block)
    if not any("q" in key(each.heading) or _PROBABILITY.search(each.heading) for each in block.rates):
        _refuse_central_rates(block)


def refuse_several_places(block: Block) -> None:
    for at, heading in enumerate(block.headings):
        if _PLACES.fullmatch(key(heading)):
            distinct = {str(cell) for cell in block.cells(at) if not is_blank(cell)}
            places = [*{key(each): quote(each) for each in sorted(distinct)}.values()]
            if len(places) > 1:
                raise InputError(
                    f"{block.grid.title}, {block.grid.column_name(at)}: it has tables for {listing(places)}. "
                    "Keep the rows of one."
                )


def _abridged(place: str) -> InputError:
    return InputError(
        f"{place}: the table is abridged, with ages in groups. Give a complete life table, which has a qx "
        "for every age."
    )


def _refuse_age_groups(block: Block) -> None:
    cells = block.cells(block.ages[0])
    if block.rates:
        rates = block.cells(block.rates[0].at)
        cells = [cell for cell, rate in zip(cells, rates, strict=True) if not is_blank(rate)]
    distinct = list({str(cell): cell for cell in cells}.values())
    written = [age for age in map(written_age, distinct) if age]
    ages = np.union1d(figures(distinct), [age.first for age in written])
    steps = np.diff(ages[np.isfinite(ages)])
    if (
        sum(age.is_group for age in written) > 1
        or ((steps[1:] == steps[:-1]) & (steps[1:] > _WIDE_STEP)).any()
    ):
        raise _abridged(f"{block.grid.title}, {block.grid.column_name(block.ages[0])}")


def _refuse_lost_headings(block: Block) -> None:
    """Males and Females may each stand over mx and qx, with the row that said so deleted."""

    def rivals(at: int) -> list[int]:
        width = len(block.grid.rows[block.rows[0]])
        headings = [*block.headings, *[None] * width]
        unheaded = takewhile(lambda each: is_blank(headings[each]), range(at + 1, width))
        return [each for each in unheaded if _are_rates(figures(block.cells(each)))]

    if block.rows and all(rivals(each.at) for each in block.rates):
        first, grid = block.rates[0], block.grid
        raise InputError(
            f"{grid.title}: {quote(first.heading)} stands over both {grid.column_name(first.at)} and "
            f"{grid.column_name(rivals(first.at)[0])}, so one may be mx and the other qx. Head each column, "
            "or keep only the qx."
        )


def _are_rates(numbers: Floats) -> bool:
    known = numbers[~np.isnan(numbers)]
    return known.size > numbers.size / 2 and 0 < float(np.median(known)) < 0.5


def _refuse_central_rates(block: Block) -> None:
    grid = block.grid
    named = [at for at, heading in enumerate(block.headings) if key(heading) in _MEASURE_HEADINGS]
    measures = [cell for at in named for cell in block.cells(at)]
    said = " ".join(str(cell) for cell in (*block.title, *measures, grid.sheet))
    is_hmd = [*map(key, block.headings)] == _HMD_RATES and (grid.delimiter == SPACES or "Mx_" in grid.file)
    if is_hmd or (_CENTRAL.search(said) and not _PROBABILITY.search(said)):
        raise InputError(
            f"{grid.title}: it holds {_INSTEAD['mx']} If these are qx, put qx in their headings."
        )
