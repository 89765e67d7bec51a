"""Choose among a file's sheets, periods and sexes."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import Grid, key, listing, quote
from xlpension._inputs.tables import sheets_in_use
from xlpension._inputs.tables.life_tables.blocks import Block, find_blocks
from xlpension._inputs.tables.life_tables.labels import BOTH, PEOPLE, SEXES, Period, period_named, period_of
from xlpension._inputs.tables.life_tables.lookalikes import no_table
from xlpension._inputs.tables.life_tables.series import Series, series_in

SHEET = "Mortality"
# A message gives a run of more periods than this by its two ends.
_LONGEST_RUN_LISTED = 5


@dataclass(frozen=True)
class Wanted:
    """Which of a file's life tables the user asked for, and how they can be answered.

    `part` is what followed the # in the file's name: a period or a sheet. `sex` is the one that the table was
    given for. `is_file` is false for a table in cells or in Python. `can_warn` is false in a worksheet
    function, which must refuse what would otherwise get a warning.
    """

    part: str | None = None
    sex: str | None = None
    is_file: bool = False
    can_warn: bool = True

    def cure(self, file: str, part: object) -> str:
        """How to ask for this `part`, to go in a message."""
        return f"give {file}#{part}" if self.is_file else f"put #{part} in a cell above the headings"


class _Sheet(NamedTuple):
    grid: Grid
    blocks: list[Block]

    @property
    def period(self) -> Period | None:
        """The period in the sheet's name, if it has one."""
        return period_named(self.grid.sheet)


def chosen_series(grids: Sequence[Grid], wanted: Wanted, findings: Findings) -> list[Series]:
    """The rates to use: either one series, or the women's and then the men's."""
    grids = sheets_in_use(grids)
    # This becomes None once a sheet has answered it.
    part = wanted.part
    if part and not period_of(part):
        named = [grid for grid in grids if key(grid.sheet) == key(part)]
        if named:
            grids = named
            part = None
    sheets = _sheets_with_tables(grids)

    periods = [sheet.period for sheet in sheets if sheet.period]
    if len(periods) == len(sheets) and len(set(periods)) > 1:
        # The choice goes by the names alone, so that a fault in the latest sheet cannot favour an older one.
        period = _chosen_period(periods, part, grids[0].file, wanted, findings)
        sheets = [sheet for sheet in sheets if sheet.period == period]
        part = None
    elif part and period_of(part) in periods:
        sheets = [sheet for sheet in sheets if sheet.period == period_of(part)]

    blocks = []
    for sheet in sheets:
        if not sheet.blocks:
            raise no_table(sheet.grid, None)
        blocks += sheet.blocks
    candidates = [series for block in blocks for series in series_in(block)]
    # Rates for both sexes together are used only if there are no others.
    if any(series.sex != BOTH for series in candidates):
        candidates = [series for series in candidates if series.sex != BOTH]
    if not part:
        part = _part_in_title(blocks)
    return _by_sex(_of_one_period(candidates, part, wanted, findings), wanted)


def _sheets_with_tables(grids: Sequence[Grid]) -> list[_Sheet]:
    """The sheet named Mortality, or else all that hold a life table, which leaves out sheets of notes."""
    named = [grid for grid in grids if key(grid.sheet) == key(SHEET)]
    if named:
        grids = named[:1]
    sheets = [_Sheet(grid, find_blocks(grid)) for grid in grids]
    if len(sheets) == 1:
        return sheets
    with_tables = [
        sheet
        for sheet in sheets
        if period_of(sheet.grid.sheet) or any(block.rates and block.rows for block in sheet.blocks)
    ]
    if with_tables:
        return with_tables
    # A sheet with ages and some other known column is taken, so that its refusal can say what it has instead.
    for sheet in sheets:
        if any(block.columns for block in sheet.blocks):
            return [sheet]
    raise InputError(
        f"{grids[0].file}: no sheet has a column headed Age, with one headed qx or two headed Female and "
        f"Male. Its sheets are {listing([quote(grid.sheet) for grid in grids])}."
    )


def _part_in_title(blocks: Sequence[Block]) -> str | None:
    """The period in a cell such as #2019 above the headings, for a table that has no file's name."""
    texts = (str(cell).strip() for block in blocks for cell in block.title)
    return next((text[1:] for text in texts if text.startswith("#") and period_of(text[1:])), None)


def _of_one_period(
    candidates: list[Series], part: str | None, wanted: Wanted, findings: Findings
) -> list[Series]:
    """The series of the period that `part` asks for, or else those of the latest."""
    file = candidates[0].grid.file
    periods = {series.period for series in candidates if series.period}
    # As in an XTbML file, #1 may ask for the first and only table.
    if len(periods) < 2 and part in (None, "1"):
        return candidates
    if not periods:
        raise InputError(f"{file}: it has no year or sheet to choose as #{part}. Leave that out.")
    undated = [series for series in candidates if not series.period]
    if undated:
        first_dated = next(series for series in candidates if series.period)
        raise _two_tables(undated[0], first_dated, wanted)
    period = _chosen_period(periods, part, file, wanted, findings)
    chosen = [series for series in candidates if series.period == period]
    sexes_lost = {series.sex for series in candidates} - {series.sex for series in chosen}
    for sex in SEXES:
        if sex in sexes_lost and wanted.sex in (None, sex):
            other = max(series.period for series in candidates if series.sex == sex and series.period)
            raise InputError(
                f"{file}: {period} has no rates for {PEOPLE[sex]}. Add them, or {wanted.cure(file, other)}."
            )
    return chosen


def _chosen_period(
    periods: Collection[Period], part: str | None, file: str, wanted: Wanted, findings: Findings
) -> Period:
    """The period that `part` names, or the one that covers its year. With no `part`, it is the latest."""
    latest_first = sorted(set(periods), reverse=True)
    if part is None:
        return _latest_period(latest_first, file, wanted, findings)
    asked = period_of(part)
    if asked and asked in latest_first:
        return asked
    if asked and asked.is_one_year:
        covering = [period for period in latest_first if period.first <= asked.first <= period.last]
        if len(covering) == 1:
            return covering[0]
        if covering:
            raise InputError(
                f"{file}: {asked} is in more than one period: {listing([*map(str, covering)])}. To choose, "
                f"{wanted.cure(file, covering[0])}."
            )
    raise InputError(
        f"{file}: there is no table for {quote(part)}. Choose from {_listed(latest_first[::-1])}."
    )


def _latest_period(latest_first: Sequence[Period], file: str, wanted: Wanted, findings: Findings) -> Period:
    """The latest of several periods, with a note that says so, and a warning if it is in the future."""
    latest, next_latest = latest_first[:2]
    findings.notes.append(
        f"{file} has {len(latest_first):,} tables, from {latest_first[-1]} to {latest}. The latest, "
        f"{latest}, is used. For another, {wanted.cure(file, next_latest)}."
    )
    if latest.first > date.today().year:
        cure = wanted.cure(file, "YEAR")
        warning = f"{file}: its latest table, {latest}, is a projection. To choose a year, {cure}."
        if not wanted.can_warn:
            raise InputError(warning)
        findings.warnings.append(warning)
    return latest


def _listed(periods: Sequence[Period]) -> str:
    """Periods in rising order, for a message. A long run of them a year apart is given as "1990 to 2020"."""
    runs = [[periods[0]]]
    for previous, period in pairwise(periods):
        if period.first == previous.first + 1 and period.last == previous.last + 1:
            runs[-1].append(period)
        else:
            runs.append([period])
    texts = []
    for run in runs:
        if len(run) > _LONGEST_RUN_LISTED:
            texts.append(f"{run[0]} to {run[-1]}")
        else:
            texts.extend(map(str, run))
    return ", ".join(texts)


def _by_sex(candidates: list[Series], wanted: Wanted) -> list[Series]:
    """The only series, or the women's and the men's, or the one of those two that is wanted."""
    if len(candidates) == 1:
        return candidates
    for position, series in enumerate(candidates):
        for earlier in candidates[:position]:
            if {series.sex, earlier.sex} != set(SEXES):
                raise _two_tables(earlier, series, wanted)
    sexes = [sex for sex in SEXES if wanted.sex in (None, sex)]
    return [series for sex in sexes for series in candidates if series.sex == sex]


def _two_tables(first: Series, second: Series, wanted: Wanted) -> InputError:
    """The refusal of two series between which nothing chooses."""
    file = first.grid.file
    if first.grid.sheet != second.grid.sheet:
        cure = f"Name the one to use {SHEET}, or {wanted.cure(file, first.grid.sheet)}."
    else:
        cure = "Keep one, or head them Female and Male."
    return InputError(
        f"{file}: it has two tables, and does not say that one is for each sex ({first.trace}; "
        f"{second.trace}). {cure}"
    )
