"""Which of a life table's columns hold the ages and qx, under headings that may take several rows."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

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
# The patterns are for a heading's key, which has small letters and no spaces or punctuation.
_ONE_SEX = "f|females?|women|m|males?|men"
_SEX = f"{_ONE_SEX}|bothsexes|unisex"
# "Age", "x" or "Attained age".
_PLAIN_AGE = re.compile("age|x|agex|attainedage")
# "Exact age", "Age (years)" or "Male age last birthday". These count only where no heading is a plain one.
_OTHER_AGE = re.compile(
    f"(?:{_SEX})?(exactagex?|agex?(in)?(years)?|age(group|grp|band|lastbirthday|exact))(?:{_SEX})?"
)
# "qx", "Female", "qx male" or "Mortality rate". These win over any other heading of qx.
_PLAIN_RATE = re.compile(f"(qx?)?({_ONE_SEX})(qx?)?|qx?|mortality(rate)?|rate|probabilityofdeath|unisex")
# "q male" or "qx Females".
_QX_AND_SEX = re.compile(f"qx?(?P<sex>{_SEX})(qx?)?")
_MEASURES = {
    # "nqx", "Death probability" or "Probability of dying between ages x and x+1"
    "qx": "[n1]?qx?n?|mortality(rates?)?(qx)?|rate|deathprobability[a-c]?(qx)?"
    "|probabilityof(death|dying)(betweenages?x.*|qxn?)?",
    # "mx", "Central death rate" or "Force of mortality"
    "mx": "[n1]?mxn?|(central(death|mortality)?rate|(death|mortality)rates?mx).*"
    "|mux?|\u03bcx?|forceofmortality",
    # "px" or "Survival probability"
    "px": "[n1]?pxn?|(survival(rates?|probability|probabilities)?|probabilityofsurviv.*)(px)?",
    # "lx" or "Number of survivors"
    "lx": "n?lxn?|(numberof)?survivors.*|numberoflives.*",
    # "dx", "ex", "Deaths" or "Life expectancy"
    "other": "n?[adet]xn?|deaths|deathrates?|exposures?|lifeexpectancy|expectationoflife.*",
}
# Each measure with a sex before or after it, if any, as in "Male death probability".
_HEADINGS = {
    measure: re.compile(f"(?P<before>{_SEX})?(?:{words})(?P<after>{_SEX})?")
    for measure, words in _MEASURES.items()
}


@dataclass(frozen=True)
class Column:
    """A column whose headings are known. `index` is its place in the grid, from 0.

    `measure` is a key of _MEASURES. With none, the headings name only a sex or a period, and the figures are
    taken to be qx.
    """

    index: int
    heading: str
    measure: str | None
    sex: str | None
    period: Period | None

    @property
    def is_rate(self) -> bool:
        """Whether it holds rates of death, qx."""
        return self.measure in ("qx", None)


class _Labels(NamedTuple):
    """What one heading says of its column."""

    measure: str | None = None
    sex: str | None = None
    period: Period | None = None


def age_columns(cells: Cells) -> list[int]:
    """The columns that are headed as ages, if this row is the headings."""
    keys = [heading_key(cell) for cell in cells]
    for pattern in (_PLAIN_AGE, _OTHER_AGE):
        if columns := [column for column, heading in enumerate(keys) if pattern.fullmatch(heading)]:
            return columns
    return []


def heading_score(cells: Cells) -> int:
    """How well a row would do as a life table's first, which settles a text file's delimiter.

    A heading of ages scores 1 alone and 2 among other cells, and each measure or sex adds 1. So a score over
    2 means ages with another known heading. Two bare numbers, as in a table with no headings, score 1.
    """
    if not age_columns(cells):
        return int(len(cells) == 2 and all(map(looks_numeric, cells)))
    score = 2 if len(cells) > 1 else 1
    return score + sum(1 for labels in map(_labels, cells) if labels.measure or labels.sex)


def has_figures(cells: Cells) -> bool:
    """Whether the row looks like data. A year is no figure, since it may head a column."""
    return any(
        isinstance(cell, Unreadable) or written_age(cell) or (looks_numeric(cell) and not period_of(cell))
        for cell in cells
    )


def labelled_columns(rows: Sequence[Cells]) -> list[Column]:
    """The known columns under the last of `rows`, with those of qx first.

    The rows above may add to what a heading says, as Males does over qx. A label there reaches across to the
    next label.
    """
    *upper_rows, headings = rows
    columns = []
    for index, cell in enumerate(headings):
        labels = _labels(cell)
        if any(labels):
            columns.append(Column(index, str(cell).strip(), labels.measure, labels.sex, labels.period))
    rates = [column for column in columns if column.is_rate]
    others = [column for column in columns if not column.is_rate]
    plain_rates = [column for column in rates if _PLAIN_RATE.fullmatch(heading_key(column.heading))]
    if plain_rates:
        rates = plain_rates

    # A heading that is repeated shows that the columns are in groups, each under a label of its own. Where
    # none is, what is above them is more likely a title.
    are_in_groups = len({(column.measure, column.sex, column.period) for column in rates}) < len(rates)
    for cells in reversed(upper_rows):
        if not has_figures([cell for cell in cells if not isinstance(cell, Unreadable)]):
            rates = _under_measures(cells, rates) if are_in_groups else _under_one_measure(cells, rates)
    # A column headed Male may have turned out to be under mx.
    others += [column for column in rates if not column.is_rate]
    rates = [column for column in rates if column.is_rate]
    if are_in_groups:
        for cells in reversed(upper_rows):
            rates = _under_periods(cells, _under_sexes(cells, rates))
    # A year alone does not say that a column holds rates.
    return [column for column in rates if column.measure or column.sex] + others


def sex_said(heading: str) -> str | None:
    """The sex that a column's own heading gives, if any."""
    return _labels(heading).sex


def _labels(cell: object) -> _Labels:
    """The measure, sex and period in a heading. One that has any other words gives none of them."""
    if not isinstance(cell, str) or period_of(cell):
        return _Labels(period=period_of(cell))
    words = heading_key(without_period(cell))
    period = period_named(cell)
    if re.fullmatch(_SEX, words):
        return _Labels(sex=sex_code(words), period=period)
    if match := _QX_AND_SEX.fullmatch(words):
        return _Labels("qx", sex_code(match["sex"]), period)
    for measure, pattern in _HEADINGS.items():
        if match := pattern.fullmatch(words):
            return _Labels(measure, sex_code(match["before"] or match["after"]), period)
    return _Labels()


def _measure(cell: object) -> str | None:
    return _labels(cell).measure


def _sex(cell: object) -> str | None:
    return sex_code(cell) or sex_named([cell])


def _period(cell: object) -> Period | None:
    return _labels(cell).period


def _under_measures(cells: Cells, columns: list[Column]) -> list[Column]:
    """Give each column that has no measure the one that stands over it in this row."""
    first_label = next((index for index, cell in enumerate(cells) if _measure(cell)), None)
    if first_label is not None and any(
        not column.measure and column.index < first_label for column in columns
    ):
        # The labels do not start their groups, so none can be trusted.
        return [column for column in columns if column.measure]
    return [
        replace(column, measure=column.measure or _label_over(cells, column, _measure)) for column in columns
    ]


def _under_one_measure(cells: Cells, columns: list[Column]) -> list[Column]:
    """Give all the columns that have no measure one that stands over any of them in this row.

    What stands over one sex's column is as likely to be true of the other's. If there are several, qx is
    believed last, since it is the only one that is not refused.
    """
    measures_over = {_label_over(cells, column, _measure) for column in columns if not column.measure}
    shared = next((measure for measure in ("mx", "px", "lx", "qx") if measure in measures_over), None)
    return [replace(column, measure=column.measure or shared) for column in columns]


def _under_sexes(cells: Cells, columns: list[Column]) -> list[Column]:
    """Give each column that has no sex the one over it, if this row names both sexes and has no figures."""
    sexes_in_row: list[str | None] = [sex for sex in map(_sex, cells) if sex]
    names_both = all(sex in sexes_in_row for sex in SEXES)
    if not names_both or any(looks_numeric(cell) and not period_of(cell) for cell in cells):
        return columns
    sexes = [_label_over(cells, column, _sex) for column in columns]
    if len(sexes_in_row) == len(columns) and sexes[0] is None:
        # Each label is in the middle of its group, so they are paired with the columns in order.
        sexes = sexes_in_row
    return [replace(column, sex=column.sex or sex) for column, sex in zip(columns, sexes, strict=True)]


def _under_periods(cells: Cells, columns: list[Column]) -> list[Column]:
    """Give each column that has no period the one over it, if this row names more than one."""
    periods_in_row = {period for period in map(_period, cells) if period}
    if len(periods_in_row) < 2:
        return columns
    return [
        replace(column, period=column.period or _label_over(cells, column, _period)) for column in columns
    ]


def _label_over(cells: Cells, column: Column, read: Callable[[object], _Label | None]) -> _Label | None:
    """What `read` makes of this row's cell over the column or, if that is blank, the nearest to its left."""
    for cell in reversed(cells[: column.index + 1]):
        # A year that is merged across leaves unreadable cells beside it.
        if not is_blank(cell) and not isinstance(cell, Unreadable):
            return read(cell)
    return None
