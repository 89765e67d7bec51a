"""The sheet of tax rules, which has a row for each band, each rebate and each other rule."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from xlpension._actuarial.tax import CashRule, ContributionLimit, TaxSystem, TaxTable
from xlpension._offers.stored_sheet import StoredSheet
from xlpension._sheets.styles import FINE_PERCENT, MONEY
from xlpension._top_ups.inputs.stored_basis.columns import NOT_MODELLED, SOURCE, first_text

TAX = "Tax"
_HEADINGS = ("kind", "from_amount", "from_age", "rate", "amount", "pension_multiple", SOURCE, NOT_MODELLED)
_FORMATS = {"from_amount": MONEY, "rate": FINE_PERCENT, "amount": MONEY}
_INCOME = "income"
_LUMP_SUM = "lump sum"
_REBATE = "rebate"
_ALLOWANCE = "lump sum allowance"
_CASH_RULE = "most cash"
_LIMIT = "contribution limit"

# A row's cells by heading. When it is written, a heading that it lacks is a blank.
Row = dict[str, Any]


def tax_sheet(taxes: TaxSystem) -> StoredSheet:
    rows = list(_rows(taxes))
    rows[0][NOT_MODELLED] = taxes.left_out or None
    cells = [[row.get(heading) for heading in _HEADINGS] for row in rows]
    about = "The tax bands, rebates and limits that were used, and their sources."
    return StoredSheet.of_lines(TAX, _HEADINGS, cells, about, _FORMATS)


def _rows(taxes: TaxSystem) -> Iterator[Row]:
    yield from _band_rows(_INCOME, taxes.income)
    if taxes.lump_sum:
        yield from _band_rows(_LUMP_SUM, taxes.lump_sum)
    for age, amount in taxes.rebates:
        yield {"kind": _REBATE, "from_age": age, "amount": amount}
    if taxes.allowance is not None:
        yield {"kind": _ALLOWANCE, "amount": taxes.allowance}
    if rule := taxes.cash_rule:
        yield {"kind": _CASH_RULE, "rate": rule.share, "pension_multiple": rule.pension_multiple}
    if limit := taxes.contribution_limit:
        yield {
            "kind": _LIMIT,
            "rate": limit.share,
            "amount": limit.amount,
            SOURCE: limit.source or None,
            NOT_MODELLED: limit.left_out or None,
        }


def _band_rows(kind: str, table: TaxTable) -> list[Row]:
    rows: list[Row] = [
        {"kind": kind, "from_amount": threshold, "rate": rate}
        for threshold, rate in zip(table.thresholds, table.rates, strict=True)
    ]
    rows[0][SOURCE] = table.source or None
    return rows


def taxes_from(sheet: StoredSheet) -> TaxSystem:
    rows: dict[str, list[Row]] = defaultdict(list)
    for row in sheet.rows():
        rows[row["kind"]].append(row)
    return TaxSystem(
        income=_bands_from(rows[_INCOME]),
        lump_sum=_bands_from(rows[_LUMP_SUM]) if rows[_LUMP_SUM] else None,
        rebates=tuple((row["from_age"], row["amount"]) for row in rows[_REBATE]),
        cash_rule=_cash_rule_from(rows[_CASH_RULE][0]) if rows[_CASH_RULE] else None,
        allowance=rows[_ALLOWANCE][0]["amount"] if rows[_ALLOWANCE] else None,
        left_out=first_text(sheet, NOT_MODELLED),
        contribution_limit=_limit_from(rows[_LIMIT][0]) if rows[_LIMIT] else None,
    )


def _bands_from(rows: Sequence[Row]) -> TaxTable:
    return TaxTable(
        thresholds=tuple(row["from_amount"] for row in rows),
        rates=tuple(row["rate"] for row in rows),
        source=rows[0][SOURCE] or "",
    )


def _cash_rule_from(row: Row) -> CashRule:
    return CashRule(share=row["rate"], pension_multiple=row["pension_multiple"])


def _limit_from(row: Row) -> ContributionLimit:
    return ContributionLimit(
        amount=row["amount"], source=row[SOURCE] or "", share=row["rate"], left_out=row[NOT_MODELLED] or ""
    )
