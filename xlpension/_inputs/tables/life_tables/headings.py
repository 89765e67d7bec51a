"""Which of a life table's columns hold the ages and qx, under headings that may take several rows."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from xlpension._inputs.cells import Unreadable, is_blank
from xlpension._inputs.cells.numbers import looks_numeric
from xlpension._inputs.lists.wording import heading_key
from xlpension._inputs.tables.life_tables.labels import (
    SEXES,
    Period,
    period_named,
    period_of,
    sex_code,
    sex_named,
    without_period,
    written_age,
)

Cells = Sequence[object]
_Label = TypeVar("_Label")
_ONE_SEX = "f|females?|women|m|males?|men"
_SEX = f"{_ONE_SEX}|bothsexes|unisex"
# The second counts only where no heading matches the first.
_AGES = (
    re.compile("age|x|agex|attainedage"),
    re.compile(
        f"(?:{_SEX})?(exactagex?|agex?(in)?(years)?|age(group|grp|band|lastbirthday|exact))(?:{_SEX})?"
    ),
)
# These win over any other heading of qx.
_PLAIN_RATE = re.compile(f"(qx?)?({_ONE_SEX})(qx?)?|qx?|mortality(rate)?|rate|probabilityofdeath|unisex")
_MEASURES = {
    "qx": "[n1]?qx?n?|mortality(rates?)?(qx)?|rate|deathprobability[a-c]?(qx)?"
    "|probabilityof(death|dying)(betweenages?x.*|qxn?)?",
    "mx": "[n1]?mxn?|(central(death|mortality)?rate|(death|mortality)rates?mx).*"
    "|mux?|\u03bcx?|forceofmortality",
    "px": "[n1]?pxn?|(survival(rates?|probability|probabilities)?|probabilityofsurviv.*)(px)?",
    "lx": "n?lxn?|(numberof)?survivors.*|numberoflives.*",
    "other": "n?[adet]xn?|deaths|deathrates?|exposures?|lifeexpectancy|expectationoflife.*",
}
_HEADINGS = {
    measure: re.compile(f"(?P<before>{_SEX})?(?:{words})(?P<after>{_SEX})?")
    for measure, words in _MEASURES.items()
}


@dataclass(frozen=True)
class Column:
    """With no `measure`, the headings name only a sex, and the figures are taken to be qx."""

    at: int
    heading: str
    measure: str | None
    sex: str | None
    period: Period | None

    @property
    def is_rate(self) -> bool:
        return self.measure in ("qx", None)


def age_columns(cells: Cells) -> list[int]:
    keys = [heading_key(cell) for cell in cells]
    found = ([at for at, each in enumerate(keys) if each and names.fullmatch(each)] for names in _AGES)
    return next(filter(None, found), [])


def heading_score(cells: Cells) -> int:
    """Over 2 for ages with another known heading."""
    if age_columns(cells):
        return 1 + (len(cells) > 1) + sum(any(_said(cell)[:2]) for cell in cells)
    return int(len(cells) == 2 and all(map(looks_numeric, cells)))


def has_figures(cells: Cells) -> bool:
    """A year is no figure, since it may head a column."""
    return any(
        isinstance(cell, Unreadable) or written_age(cell) or (looks_numeric(cell) and not period_of(cell))
        for cell in cells
    )


def labelled_columns(rows: Sequence[Cells]) -> list[Column]:
    """The columns under the last of `rows` that are known. A label in a row above reaches to the next."""
    *upper, own = rows
    columns = [
        Column(at, str(cell).strip(), *said) for at, cell in enumerate(own) if any(said := _said(cell))
    ]
    rates = [each for each in columns if each.is_rate]
    others = [each for each in columns if not each.is_rate]
    rates = [each for each in rates if _PLAIN_RATE.fullmatch(heading_key(each.heading))] or rates
    # Where no heading is repeated there are no blocks, and what is above is more likely a title.
    in_blocks = len({(each.measure, each.sex, each.period) for each in rates}) < len(rates)
    for cells in reversed(upper):
        if not has_figures([cell for cell in cells if not isinstance(cell, Unreadable)]):
            rates = _under_measures(cells, rates) if in_blocks else _under_one_measure(cells, rates)
    others += [each for each in rates if not each.is_rate]
    rates = [each for each in rates if each.is_rate]
    for cells in reversed(upper) if in_blocks else ():
        rates = _under_periods(cells, _under_sexes(cells, rates))
    return [*(each for each in rates if each.measure or each.sex), *others]


def sex_said(heading: str) -> str | None:
    return _said(heading)[1]


def _said(cell: object) -> tuple[str | None, str | None, Period | None]:
    """The measure, sex and period in a heading that says nothing else."""
    if not isinstance(cell, str) or period_of(cell):
        return None, None, period_of(cell)
    words, period = heading_key(without_period(cell)), period_named(cell)
    if re.fullmatch(_SEX, words):
        return None, sex_code(words), period
    if match := re.fullmatch(f"qx?({_SEX})(qx?)?", words):
        return "qx", sex_code(match[1]), period
    for measure, pattern in _HEADINGS.items():
        if match := pattern.fullmatch(words):
            return measure, sex_code(match["before"] or match["after"]), period
    return None, None, None


def _measure(cell: object) -> str | None:
    return _said(cell)[0]


def _under_measures(cells: Cells, columns: list[Column]) -> list[Column]:
    labelled = [at for at, cell in enumerate(cells) if _measure(cell)]
    if labelled and any(not each.measure and each.at < labelled[0] for each in columns):
        # The labels do not start their blocks, so none can be trusted.
        return [each for each in columns if each.measure]
    return [replace(each, measure=each.measure or _over(cells, each.at, _measure)) for each in columns]


def _under_one_measure(cells: Cells, columns: list[Column]) -> list[Column]:
    """What stands over one sex's column is as likely true of the other's."""
    said = {_over(cells, each.at, _measure) for each in columns if not each.measure}
    measure = next((each for each in ("mx", "px", "lx", "qx") if each in said), None)
    return [replace(each, measure=each.measure or measure) for each in columns]


def _under_sexes(cells: Cells, columns: list[Column]) -> list[Column]:
    def sex(cell: object) -> str | None:
        return sex_code(cell) or sex_named([cell])

    labels = list(filter(None, map(sex, cells)))
    if not {*labels} >= {*SEXES} or any(looks_numeric(cell) and not period_of(cell) for cell in cells):
        return columns
    sexes = [_over(cells, each.at, sex) for each in columns]
    if len(labels) == len(columns) and sexes[0] is None:
        # Each label is in the middle of its block.
        sexes = [*labels]
    return [replace(each, sex=each.sex or over) for each, over in zip(columns, sexes, strict=True)]


def _under_periods(cells: Cells, columns: list[Column]) -> list[Column]:
    def period(cell: object) -> Period | None:
        return _said(cell)[2]

    if len(set(filter(None, map(period, cells)))) < 2:
        return columns
    return [replace(each, period=each.period or _over(cells, each.at, period)) for each in columns]


def _over(cells: Cells, column: int, read: Callable[[object], _Label | None]) -> _Label | None:
    # A year that is merged across leaves unreadable cells beside it.
    filled = [cell for cell in cells[: column + 1] if not is_blank(cell) and not isinstance(cell, Unreadable)]
    return read(filled[-1]) if filled else None
