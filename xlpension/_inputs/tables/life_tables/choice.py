"""Choose among a file's sheets, periods and sexes."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date

from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import Grid, key, listing, quote
from xlpension._inputs.tables import filled_rows
from xlpension._inputs.tables.life_tables.blocks import Block, find_blocks
from xlpension._inputs.tables.life_tables.labels import BOTH, PEOPLE, SEXES, Period, period_named, period_of
from xlpension._inputs.tables.life_tables.lookalikes import no_table
from xlpension._inputs.tables.life_tables.series import Series, series_in

SHEET = "Mortality"


@dataclass(frozen=True)
class Wanted:
    """`part` is what followed the # in a file's name. `sex` is the one that the table was given for."""

    part: str | None = None
    sex: str | None = None
    is_file: bool = False
    can_warn: bool = True

    def cure(self, file: str, part: object) -> str:
        return f"give {file}#{part}" if self.is_file else f"put #{part} in a cell above the headings"


def chosen_series(grids: Sequence[Grid], wanted: Wanted, findings: Findings) -> list[Series]:
    """One series, or the women's and then the men's."""
    grids, part = [grid for grid in grids if filled_rows(grid)] or grids[:1], wanted.part
    file = grids[0].file
    if part and (named := [grid for grid in grids if key(grid.sheet) == key(part) and not period_of(part)]):
        grids, part = named, None
    sheets = _sheets(grids)
    dated = [period_named(grid.sheet) for grid, _ in sheets]
    if len(set(dated)) > 1 and None not in dated:
        # Chosen by name, so that a fault in the latest sheet cannot hand the choice to an older one.
        period = _period([each for each in dated if each], part, file, wanted, findings)
        sheets, part = [sheet for sheet, each in zip(sheets, dated, strict=True) if each == period], None
    elif part and period_of(part) and period_of(part) in dated and len(sheets) > 1:
        sheets = [sheet for sheet, each in zip(sheets, dated, strict=True) if each == period_of(part)]
    for grid, blocks in sheets:
        if not blocks:
            raise no_table(grid, None)
    series = [each for _, blocks in sheets for block in blocks for each in series_in(block)]
    series = [each for each in series if each.sex != BOTH] or series
    part = part or _marked([block for _, blocks in sheets for block in blocks])
    return _by_sex(_of_one_period(series, part, wanted, findings), wanted)


def _sheets(grids: Sequence[Grid]) -> list[tuple[Grid, list[Block]]]:
    """The sheet named for it, or else all that hold a life table, and so not the notes."""
    grids = [grid for grid in grids if key(grid.sheet) == key(SHEET)][:1] or grids
    sheets = [(grid, find_blocks(grid)) for grid in grids]
    tables = [
        (grid, blocks)
        for grid, blocks in sheets
        if len(grids) == 1 or period_of(grid.sheet) or any(each.rates and each.rows for each in blocks)
    ]
    near = [(grid, blocks) for grid, blocks in sheets if any(each.columns for each in blocks)]
    if not tables and not near:
        raise InputError(
            f"{grids[0].file}: no sheet has a column headed Age, with one headed qx or two headed Female and "
            f"Male. Its sheets are {listing([quote(grid.sheet) for grid in grids])}."
        )
    return tables or near[:1]


def _marked(blocks: Sequence[Block]) -> str | None:
    """In cells there is no file's name to put #2019 after, so it goes above the headings."""
    marks = (str(cell).strip() for block in blocks for cell in block.title)
    return next((mark[1:] for mark in marks if mark.startswith("#") and period_of(mark[1:])), None)


def _of_one_period(
    series: list[Series], part: str | None, wanted: Wanted, findings: Findings
) -> list[Series]:
    periods, file = {each.period for each in series if each.period}, series[0].grid.file
    if len(periods) < 2 and part in (None, "1"):
        return series
    if not periods:
        raise InputError(f"{file}: it has no year or sheet to choose as #{part}. Leave that out.")
    if undated := [each for each in series if not each.period]:
        raise _two_tables(undated[0], next(each for each in series if each.period), wanted)
    period = _period(periods, part, file, wanted, findings)
    chosen = [each for each in series if each.period == period]
    lost = {each.sex for each in series} - {each.sex for each in chosen}
    for sex in (sex for sex in SEXES if sex in lost and wanted.sex in (None, sex)):
        other = max(each.period for each in series if each.sex == sex and each.period)
        raise InputError(
            f"{file}: {period} has no rates for {PEOPLE[sex]}. Add them, or {wanted.cure(file, other)}."
        )
    return chosen


def _period(
    periods: Collection[Period], part: str | None, file: str, wanted: Wanted, findings: Findings
) -> Period:
    latest, *earlier = known = sorted(set(periods), reverse=True)
    if part is None:
        findings.notes.append(
            f"{file} has {len(known):,} tables, from {known[-1]} to {latest}. The latest, {latest}, is used. "
            f"For another, {wanted.cure(file, earlier[0])}."
        )
        if latest.first > date.today().year:
            cure = wanted.cure(file, "YEAR")
            doubt = f"{file}: its latest table, {latest}, is a projection. To choose a year, {cure}."
            if not wanted.can_warn:
                raise InputError(doubt)
            findings.warnings.append(doubt)
        return latest
    asked = period_of(part)
    if asked and asked in known:
        return asked
    around = [each for each in known if asked and each.first <= asked.first == asked.last <= each.last]
    if len(around) == 1:
        return around[0]
    if around:
        raise InputError(
            f"{file}: {asked} is in more than one period: {listing([*map(str, around)])}. To choose, "
            f"{wanted.cure(file, around[0])}."
        )
    raise InputError(f"{file}: there is no table for {quote(part)}. Choose from {_runs(known[::-1])}.")


def _runs(periods: Sequence[Period]) -> str:
    """Every period, with a long run of them a year apart given by its ends."""
    runs = [[periods[0]]]
    for each in periods[1:]:
        if each == (runs[-1][-1].last + 1, runs[-1][-1].first + 1):
            runs[-1].append(each)
        else:
            runs.append([each])
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 5 else ", ".join(map(str, run)) for run in runs)


def _by_sex(series: list[Series], wanted: Wanted) -> list[Series]:
    for at, each in enumerate(series):
        for other in series[:at]:
            if {each.sex, other.sex} != {*SEXES}:
                raise _two_tables(other, each, wanted)
    if len(series) == 1:
        return series
    return [each for sex in SEXES for each in series if each.sex == sex and wanted.sex in (None, sex)]


def _two_tables(first: Series, second: Series, wanted: Wanted) -> InputError:
    file, sheet = first.grid.file, first.grid.sheet
    if sheet != second.grid.sheet:
        cure = f"Name the one to use {SHEET}, or {wanted.cure(file, sheet)}."
    else:
        cure = "Keep one, or head them Female and Male."
    return InputError(
        f"{file}: it has two tables, and does not say that one is for each sex ({first.trace}; "
        f"{second.trace}). {cure}"
    )
