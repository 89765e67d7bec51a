"""A provider's economic scenarios, and a starting yield curve."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from xlpension._base.errors import Findings, InputError
from xlpension._base.quantity import Quantity
from xlpension._designs.model.curve import MONTHS, TabledCurve
from xlpension._designs.model.scenarios import SERIES, Scenarios
from xlpension._inputs.cells import Grid, listing, quote
from xlpension._inputs.cells.numbers import looks_numeric
from xlpension._inputs.lists import HeadingMatcher, find_table
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.table import Schema
from xlpension._inputs.tables import TableKind, filled_rows, headed_columns, read_column, rows_under

_TERM = Quantity("term", "Term", "", "years", 0, 150, low_allowed=False).means("Years to maturity.")
_YIELD = Quantity("yield", "Yield", "", "rate", -0.05, 0.5).means("The zero-coupon yield, yearly effective.")
_CURVE_HEADINGS = ({"term", "years", "maturity", "tenor"}, {"yield", "rate", "spotrate", "zerorate", "spot"})
_NUMBERS = (
    Quantity("month", "Month", "", "whole", 1, 2400).means("Counted from 1."),
    *(Quantity(name, "", "", "rate", -0.99, 2).means("The month's own rate.") for name in SERIES),
    Quantity("long_yield", "", "", "rate", -0.05, 0.9).means("Yearly effective, at the month's end."),
)
# A mean of this much in every month is a yearly rate, or an index.
_MOST_A_MONTH = 0.025
_MOST_LISTED = 5
_SCHEMA = Schema(
    noun="scenario",
    aliases={
        "scenario": ("Scenario No", "Trial", "Path", "Simulation"),
        "month": ("Timestep", "Step"),
        "inflation": ("CPI", "Inflation Rate"),
        "cash": ("Cash Return",),
        "bond": ("Bonds", "Bond Return"),
        "equity": ("Equities", "Equity Return"),
        "long_yield": ("Bond Yield", "Gilt Yield", "Long Rate"),
    },
    required=("scenario", *(each.name for each in _NUMBERS)),
    numbers={each.name: each for each in _NUMBERS},
    summed=(),
    short_aliases={},
    hint=lambda *_: "Add one, with that heading.",
)
_MATCHER = HeadingMatcher(_SCHEMA, {})


CURVE = TableKind("curve", "Curve", lambda cells: len(headed_columns(cells, _CURVE_HEADINGS)))
SCENARIOS = TableKind("scenarios", "Market scenarios", _MATCHER.score)


def read_curve(grid: Grid) -> TabledCurve:
    rows, findings, columns = filled_rows(grid), Findings(), [0, 1]
    heading = next((row for row in rows if CURVE.score(grid.rows[row]) == len(columns)), None)
    if heading is not None:
        columns, rows = (
            headed_columns(grid.rows[heading], _CURVE_HEADINGS),
            rows_under(grid, heading, findings),
        )
    if not rows or (
        heading is None and not (len(grid.rows[rows[0]]) == 2 and looks_numeric(grid.cell(rows[0], 0)))
    ):
        raise InputError(
            f"{grid.title}: a curve needs the headings Term and Yield, and a row for each term in years."
        )
    terms, yields = (
        read_column(grid, rows, *each, findings) for each in zip(columns, (_TERM, _YIELD), strict=True)
    )
    findings.raise_problems()
    order = np.argsort(terms, kind="stable")
    if (repeats := order[1:][np.diff(terms[order]) == 0]).size:
        raise InputError(f"{grid.place(rows[repeats[0]], columns[0])}: this term is there twice. Keep one.")
    return TabledCurve(tuple(terms[order].tolist()), tuple(yields[order].tolist()))


def read_scenarios(grid: Grid, months: int, findings: Findings) -> Scenarios:
    """The first `months` of each, from rows in any order. Raises any problem found so far."""
    reader = ColumnReader(find_table([grid], _MATCHER, findings), findings)
    labels = reader.texts("scenario") or ()
    columns = {name: reader.numbers(name) for name in _SCHEMA.numbers}
    reader.finish()
    reader.note_other_columns()
    findings.raise_problems()
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    which, month = np.array([numbers[label] for label in labels]), columns.pop("month").astype(np.intp) - 1
    length = _common_length(list(numbers), which, month, grid.title)
    if len(numbers) < 2 or length < months:
        raise InputError(
            f"{grid.title}: it has {len(numbers):,} of {length} months each. The career needs {months} "
            "months, in two scenarios or more. Give more, or shorten the career."
        )
    if length > months:
        findings.notes.append(f"{grid.title}: the first {months} of its {length} months are used.")
    findings.problems.extend(
        f"{reader.table.place(reader.table.heading_row, name)}: its mean is {mean:.1%} a month, or "
        f"{(1 + mean) ** MONTHS - 1:.0%} a year. Give each month's own rate, not a yearly rate or an index."
        for name in SERIES
        if (mean := columns[name].mean()) > _MOST_A_MONTH
    )
    findings.raise_problems()
    order = np.lexsort((which, month))[: months * len(numbers)]
    return Scenarios(
        **{name: each[order].reshape(months, -1) + (name in SERIES) for name, each in columns.items()}
    )


def _common_length(
    labels: Sequence[str], which: NDArray[np.intp], month: NDArray[np.intp], title: str
) -> int:
    counts, lengths = np.bincount(which), np.zeros(len(labels), dtype=np.intp)
    np.maximum.at(lengths, which, month + 1)
    distinct = np.bincount(np.unique(which * lengths.max() + month) // lengths.max())
    usual, problems = int(np.bincount(lengths).argmax()), []
    for at in np.flatnonzero((counts != usual) | (distinct != usual) | (lengths != usual))[:_MOST_LISTED]:
        seen = np.bincount(month[which == at])
        missing, twice = (
            listing([str(each + 1) for each in np.flatnonzero(test)]) for test in (seen == 0, seen > 1)
        )
        if missing or twice:
            fault = f"has missing months: {missing}" if missing else f"has these months twice: {twice}"
            problems.append(
                f"{title}: scenario {quote(labels[at])} {fault}. Give one row for each month from 1."
            )
        else:
            problems.append(
                f"{title}: the scenarios are unequal. {quote(labels[at])} has {lengths[at]} months, and most "
                f"have {usual}. Give each the same months."
            )
    if problems:
        raise InputError(*problems)
    return usual
