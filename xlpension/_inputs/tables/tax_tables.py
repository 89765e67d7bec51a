"""Progressive tax tables: those that ship, or the user's own."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from numpy.typing import ArrayLike

from xlpension._actuarial.mortality_assumptions import OWN_TABLE
from xlpension._actuarial.tax import CashRule, ContributionLimit, TaxSystem, TaxTable
from xlpension._base.countries import PAPERS_TAX, TAX_YEARS, TaxBands
from xlpension._base.errors import Findings, InputError
from xlpension._base.quantity import LARGEST_AMOUNT, Choice, Quantity
from xlpension._inputs.cells import Grid, key
from xlpension._inputs.cells.numbers import read_value
from xlpension._inputs.lists.wording import heading_key
from xlpension._inputs.sources import Sources
from xlpension._inputs.tables import (
    GivenTable,
    TableKind,
    filled_rows,
    headed_columns,
    is_as_shipped,
    read_column,
    rows_under,
)

THRESHOLD = Quantity("from", "From", "", "amount", 0, LARGEST_AMOUNT).means(
    "Yearly income at which a band starts."
)
RATE = Quantity("rate", "Rate", "", "rate", 0, 0.99).means("Tax on the income within a band.")
_AGE = Quantity("from", "From", "", "years", 0, 120).means("The age from which a rebate is given.")
REBATE = Quantity("amount", "Amount", "", "amount", 0, LARGEST_AMOUNT).means("Taken off each year's tax.")
_SHARE_OF_PAY = Quantity("rate", "Rate", "", "rate", 0, 0.99, low_allowed=False)
LIMIT_KIND = "contribution limit"
KIND = Choice("kind", "Kind", ("income", "lump sum", "rebate", LIMIT_KIND)).means("What a row is for.")
RULES = Choice("tax_rules", "Tax rules", (*TAX_YEARS, OWN_TABLE))
_THRESHOLD_HEADINGS = {"from", "above", "over", "incomefrom", "floor", "threshold"}
_RATE_HEADINGS = {"rate", "taxrate", "marginalrate"}


class _BandColumns(NamedTuple):
    """Where a table has its columns From and Rate."""

    threshold: int
    rate: int


@cache
def named_taxes(name: str) -> TaxSystem:
    """The tax rules in the country file of that name."""
    rules = TAX_YEARS[name]
    assert rules.lump_sum
    limit = rules.contribution_limit
    return TaxSystem(
        income=_shipped_table(rules.income),
        lump_sum=_shipped_table(rules.lump_sum),
        rebates=tuple((age, amount) for age, amount in rules.rebates),
        cash_rule=CashRule(**rules.cash_rule) if rules.cash_rule else None,
        allowance=rules.lump_sum_allowance,
        left_out=rules.not_modelled,
        contribution_limit=ContributionLimit(**limit) if limit else None,
    )


@cache
def default_tax_table() -> TaxTable:
    """Income tax from the time of the paper, for the study of tax methods."""
    return _shipped_table(PAPERS_TAX.income)


def _shipped_table(bands: TaxBands) -> TaxTable:
    return TaxTable(tuple(map(float, bands.thresholds)), tuple(map(float, bands.rates)), bands.source)


def find_taxes(given: GivenTable, sources: Sources) -> Grid | None:
    """The tables given, or else the sheet beside the members or the assumptions."""
    if isinstance(given, Mapping) and not any(map(_is_a_column, given.values())):
        # It maps each threshold to its rate.
        given = list(given.items())
    return sources.find(TAX_TABLE, given)


def _is_a_column(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def changed_taxes(grid: Grid) -> dict[str, TaxSystem | None] | None:
    """Read a sheet that holds several sets of rules, told apart by a column headed tax_rules.

    A set that is just as it ships is given as None. The whole result is None for any other kind of sheet.
    """
    heading = next((row for row in filled_rows(grid) if _band_columns(grid.rows[row])), None)
    if heading is None:
        return None
    rules_columns = headed_columns(grid.rows[heading], [{key(RULES.name)}])
    if not rules_columns:
        return None
    column = rules_columns[0]
    findings = Findings()
    rows_of: dict[str, set[int]] = {}
    for row in rows_under(grid, heading, findings):
        with findings.gathering():
            name = read_value(grid.cell(row, column), RULES, grid.place(row, column))
            rows_of.setdefault(name, {heading}).add(row)
    findings.raise_problems()
    sets: dict[str, TaxSystem | None] = {}
    for name, rows in rows_of.items():
        try:
            sets[name] = _changed_set(name, _with_only(grid, rows))
        except InputError as error:
            findings.problems.extend(f"{problem} These are the rows of {name}." for problem in error.problems)
    findings.raise_problems()
    return sets


def _with_only(grid: Grid, kept: Collection[int]) -> Grid:
    """The other rows are emptied and not removed, so that a message still names the right cell."""
    return replace(grid, rows=[list(cells) if row in kept else [] for row, cells in enumerate(grid.rows)])


def _changed_set(name: str, grid: Grid) -> TaxSystem | None:
    taxes = _read(grid)
    if not taxes.lump_sum:
        raise InputError(f"{grid.title}: there is no band of the kind lump sum. Add one from 0.")
    if name == OWN_TABLE:
        return taxes
    shipped = named_taxes(name)
    if taxes.contribution_limit is None and is_as_shipped(_figures(taxes), _figures(shipped)):
        return None
    return replace(taxes, allowance=shipped.allowance, left_out=shipped.left_out)


def _figures(taxes: TaxSystem) -> list[ArrayLike]:
    tables = (table for table in (taxes.income, taxes.lump_sum) if table)
    return [taxes.rebates, *((table.thresholds, table.rates) for table in tables)]


def read_taxes(grid: Grid) -> TaxSystem:
    """Read a sheet that must hold just one set of rules."""
    if changed_taxes(grid) is not None:
        raise InputError(f"{grid.title}: here, give one set of bands, without the column {RULES.name}.")
    return _read(grid)


def _read(grid: Grid) -> TaxSystem:
    """The rows under the headings From and Rate, sorted by any Kind column. Two bare columns need none."""
    findings = Findings()
    heading, columns = _find_headings(grid)
    if heading is None:
        headings, rows = [], filled_rows(grid)
    else:
        headings = [heading_key(cell) for cell in grid.rows[heading]]
        rows = list(rows_under(grid, heading, findings))
    rows_by_kind: dict[str, list[int]] = {kind: [] for kind in KIND.options}
    for row in rows:
        with findings.gathering():
            kind = grid.cell(row, headings.index("kind")) if "kind" in headings else "income"
            rows_by_kind[read_value(kind, KIND, grid.place(row))].append(row)

    # A rebate's row has its age under From. Its amount is under Amount, or else under Rate.
    amount_column = headings.index("amount") if "amount" in headings else columns.rate
    ages = read_column(grid, rows_by_kind["rebate"], columns.threshold, _AGE, findings).tolist()
    rebates = read_column(grid, rows_by_kind["rebate"], amount_column, REBATE, findings).tolist()
    with findings.gathering():
        income = _bands(grid, rows_by_kind["income"], columns)
    with findings.gathering():
        lump_sum = _bands(grid, rows_by_kind["lump sum"], columns) if rows_by_kind["lump sum"] else None
    with findings.gathering():
        limit = _contribution_limit(grid, rows_by_kind[LIMIT_KIND], columns)
    findings.raise_problems()
    return TaxSystem(income, lump_sum, tuple(zip(ages, rebates, strict=True)), contribution_limit=limit)


def _contribution_limit(grid: Grid, rows: Sequence[int], columns: _BandColumns) -> ContributionLimit | None:
    """Its row has the yearly amount under From, and any share of pay under Rate."""
    if not rows:
        return None
    if len(rows) > 1:
        raise InputError(f"{grid.place(rows[1])}: this is a second {LIMIT_KIND}. Keep one.")
    findings = Findings()
    amount = read_column(grid, rows, columns.threshold, THRESHOLD, findings).item()
    share = read_column(grid, rows, columns.rate, _SHARE_OF_PAY, findings, optional=True).item()
    if findings.problems:
        hint = f"A {LIMIT_KIND} has its yearly amount under From, and any share of pay under Rate."
        raise InputError(*(f"{problem} {hint}" for problem in findings.problems))
    return ContributionLimit(amount, _given_in(grid), None if math.isnan(share) else share)


def _given_in(grid: Grid) -> str:
    return f"Given for this run, in {grid.title}."


def _find_headings(grid: Grid) -> tuple[int | None, _BandColumns]:
    """The row of headings, which is None for two bare columns of figures, and where the columns are."""
    rows = filled_rows(grid)
    for row in rows:
        if columns := _band_columns(grid.rows[row]):
            return row, columns
    if not _is_bare([grid.rows[row] for row in rows]):
        raise InputError(
            f"{grid.title}: a tax table needs the headings From and Rate, and a row for each band. "
            "From is the yearly income at which the band starts."
        )
    return None, _BandColumns(threshold=0, rate=1)


def _bands(grid: Grid, rows: Sequence[int], columns: _BandColumns) -> TaxTable:
    findings = Findings()
    thresholds = read_column(grid, rows, columns.threshold, THRESHOLD, findings).tolist()
    rates = read_column(grid, rows, columns.rate, RATE, findings).tolist()
    findings.raise_problems()
    for row, threshold, previous in zip(rows[1:], thresholds[1:], thresholds, strict=False):
        if threshold <= previous:
            raise InputError(
                f"{grid.place(row, columns.threshold)}: the bands are out of order. List them from 0 up."
            )
    if not thresholds or thresholds[0] != 0:
        raise InputError(f"{grid.title}: the first band must start at 0. If it is free of tax, give it 0%.")
    return TaxTable(tuple(thresholds), tuple(rates), _given_in(grid))


def _is_bare(rows: Sequence[Sequence[object]]) -> bool:
    return {len(cells) for cells in rows} == {2} and not key(rows[0][0]).isalpha()


def _band_columns(cells: Sequence[object]) -> _BandColumns | None:
    """Where this row has the headings From and Rate, if it has both."""
    columns = headed_columns(cells, (_THRESHOLD_HEADINGS, _RATE_HEADINGS))
    return _BandColumns(*columns) if len(columns) == 2 else None


TAX_TABLE = TableKind(
    "tax_table",
    "Tax table",
    lambda cells: int(_band_columns(cells) is not None),
    is_misnamed=lambda grid: "tax" in key(grid.sheet) and any(map(_band_columns, grid.rows)),
)
