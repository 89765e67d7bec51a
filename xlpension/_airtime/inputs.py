"""The list of subscribers, and the file of their spending."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from xlpension._actuarial.life_table import LifeTable
from xlpension._airtime.model.assumptions import DEFINITIONS, PERSONAL, Assumptions
from xlpension._airtime.model.fund import Spending, spending
from xlpension._base.arrays import Floats
from xlpension._base.assumptions import definitions
from xlpension._base.errors import Findings
from xlpension._base.quantity import AMOUNT, Quantity
from xlpension._inputs.cells import blanks, is_blank, key, quote
from xlpension._inputs.cells.numbers import looks_numeric
from xlpension._inputs.cells.rules import Rule, above, in_table, reached
from xlpension._inputs.cells.texts import Texts
from xlpension._inputs.lists import leavers
from xlpension._inputs.lists.appearance import check_currencies, query_hidden_rows
from xlpension._inputs.lists.columns import SEX_WORDINGS, ColumnReader, are_sexes
from xlpension._inputs.lists.data_rows import omit
from xlpension._inputs.lists.duplicates import Duplicates
from xlpension._inputs.lists.queries import ListRules
from xlpension._inputs.lists.table import Schema, Table
from xlpension._inputs.lists.wording import (
    AGE_WORDINGS,
    ID_WORDINGS,
    NAME_WORDINGS,
    NATIONAL_ID_WORDINGS,
    RETIREMENT_AGE_WORDINGS,
    Fit,
    Wording,
)
from xlpension._inputs.settings.models import Model, register

_RULES = definitions(ListRules)
MODEL = register(Model("the airtime model", Assumptions, {**DEFINITIONS, **_RULES}, _RULES))
_ID = (
    "Subscriber",
    "Subscriber No",
    "Subscriber Number",
    "MSISDN",
    "Phone Number",
    "Mobile Number",
    "Member ID",
)
_ID_WORDINGS = (
    *ID_WORDINGS,
    Wording("phone|mobile|cell|cellphone|tel|telephone", "no number num nr", Fit.FAINT),
)
_CHECK_COLUMNS = ("status", "date_left", "national_id")
_FEW_DAYS = 28
_LONG_SILENCE = 90


def _hint(field: str, headings: Sequence[str]) -> str | None:
    is_spending = field == "age" and {"date", "amount"} <= set(map(key, headings))
    return "If this is a file of spending, give it as --spending." if is_spending else None


def _are_numbers(cells: Sequence[object]) -> bool:
    return all(is_blank(cell) or looks_numeric(cell) for cell in cells)


SUBSCRIBERS = Schema(
    noun="subscriber",
    aliases={
        "subscriber_id": _ID,
        "age": ("Age Last Birthday", "Current Age"),
        "sex": ("Gender",),
        "benefit_age": ("Retirement Age", "Pension Age"),
        "daily_airtime": ("Airtime a Day", "Airtime per Day", "Daily Spending", "Daily Spend"),
        "saving_share": ("Share Saved",),
        "opening_balance": ("Balance",),
        "target_pension": ("Pension Wanted", "Monthly Pension Wanted"),
        **dict.fromkeys(_CHECK_COLUMNS, ()),
    },
    required=("subscriber_id", "age"),
    numbers={name: DEFINITIONS[name] for name in PERSONAL},
    summed=("daily_airtime",),
    short_aliases={"subscriber_id": ("ID", "Phone"), "age": ("x",), "benefit_age": ("y",)},
    wordings={
        "subscriber_id": _ID_WORDINGS,
        "age": AGE_WORDINGS,
        "sex": SEX_WORDINGS,
        "benefit_age": RETIREMENT_AGE_WORDINGS,
        "daily_airtime": (Wording("daily|perday|aday airtime|spend|spending", "average avg amount"),),
        "national_id": NATIONAL_ID_WORDINGS,
        **leavers.WORDINGS,
    },
    check_columns=_CHECK_COLUMNS,
    contents={"sex": are_sexes, "benefit_age": _are_numbers, "daily_airtime": _are_numbers},
    hint=_hint,
)
SPENDING = Schema(
    noun="purchase",
    aliases={
        "subscriber_id": _ID,
        "date": ("Transaction Date", "Day"),
        "amount": ("Airtime", "Spending", "Spend"),
    },
    required=("subscriber_id", "date", "amount"),
    numbers={"amount": Quantity("amount", "Amount", "", "amount", *AMOUNT).means("Spending on airtime.")},
    summed=("amount",),
    short_aliases={"subscriber_id": ("ID", "Phone"), "date": ("Timestamp",), "amount": ("Value",)},
    wordings={
        "subscriber_id": _ID_WORDINGS,
        "date": (Wording("date|dt", "purchase transaction txn topup recharge time"),),
        "amount": (Wording("amount|amt", "airtime purchase transaction txn topup recharge spent"),),
    },
)


def age_rules(
    age: Floats,
    benefit_age: Floats,
    table: LifeTable,
    for_life: NDArray[np.bool_] | bool = True,
    applies: NDArray[np.bool_] | bool = True,
) -> list[Rule]:
    """Without a pension `for_life`, the table need only reach the year before the benefit age."""
    just_past = (benefit_age == table.last_age + 1) & np.logical_not(for_life)
    ordered = above("benefit_age", benefit_age, "age", age)
    return [
        in_table("age", age, table, applies),
        Rule(ordered.field, ordered.broken & applies, ordered.fault),
        in_table("benefit_age", benefit_age, table, applies & ~just_past & ~ordered.broken),
        reached("benefit_age", benefit_age + np.inf, table, np.logical_and(applies, for_life)),
    ]


def read_subscribers(
    reader: ColumnReader, has_spending: bool, rules: ListRules, date_order: str
) -> tuple[tuple[str, ...], dict[str, Floats], frozenset[str]]:
    """Their ids, their own figures, and the ids of those who have left."""
    table, everyone = reader.table, reader.rows
    if rules.include_leavers == "no":
        leavers.leave_out_leavers(reader, date.today(), date_order)
    ids = Texts.of(reader.texts("subscriber_id") or ())
    own = {name: reader.numbers(name) for name in PERSONAL} | {"sex": reader.male_shares("sex")}
    gone = table.grid.column(table.columns.get("subscriber_id", 0), np.setdiff1d(everyone, reader.rows))
    if len(ids):
        duplicates = Duplicates(reader)
        duplicates.by_id(ids, are_phones=True)
        duplicates.by_number("national_id")
        if names := [
            Texts.of_cells(reader.cells_to_check(column)) for column in table.unused(*NAME_WORDINGS)
        ]:
            duplicates.by_figures("subscriber_id", "the name and age are the same", [own["age"]], names)
        _check_appearance(reader)
    reader.finish()
    reader.note_other_columns()
    if has_spending and "daily_airtime" in table.columns:
        reader.findings.notes.append("Airtime a day is from the file of spending, and not from the list.")
    elif not has_spending and "daily_airtime" not in table.columns:
        reader.findings.warnings.append(
            f"{table.grid.title} has no daily_airtime column, so all spend as assumed."
        )
    if not reader.findings.problems:
        optional = (
            name
            for name in PERSONAL
            if name in table.columns and not (has_spending and name == "daily_airtime")
        )
        reader.warn(
            {f"{name} is blank, so the assumed one was used": np.isnan(own[name]) for name in optional}
        )
        if "sex" in table.columns:
            is_neither = np.isnan(own["sex"]) & ~blanks(reader.cells("sex"))
            reader.warn({"the sex is neither F nor M, so the life tables were blended": is_neither})
    return tuple(ids), own, frozenset(Texts.of_cells(gone).stripped()) - frozenset(ids)


def _check_appearance(reader: ColumnReader) -> None:
    check_currencies(reader)
    query_hidden_rows(reader)


@dataclass(frozen=True)
class Purchases:
    """A file of spending, with its first and last days."""

    ids: tuple[str, ...]
    spending: Spending
    first: date
    last: date


def read_purchases(
    table: Table, listed: Sequence[str] | None, gone: frozenset[str], basis: Assumptions, findings: Findings
) -> Purchases:
    """`listed` holds the subscribers, where there is a list of them. Raises any problem found so far."""
    reader = ColumnReader(table, findings)
    if gone and "subscriber_id" in table.columns:
        is_gone = np.array(
            [each in gone for each in Texts.of_cells(reader.cells("subscriber_id")).stripped()], bool
        )
        omit(table, findings, "Leavers' purchases", reader.rows[is_gone].tolist(), "is a leaver's purchase")
        reader.keep(~is_gone)
        if is_gone.size and is_gone.all():
            findings.problems.append(f"{table.grid.title}: every purchase is a leaver's. Check the file.")
    spenders, amounts = reader.texts("subscriber_id") or (), reader.numbers("amount")
    days = reader.days("date", basis.date_order, date.today()) if "date" in table.columns else reader.nothing
    ids = tuple(dict.fromkeys(spenders) if listed is None else listed)
    numbers = {subscriber: number for number, subscriber in enumerate(ids)}
    who = np.array([numbers.get(each, -1) if each else 0 for each in spenders], dtype=np.intp)
    reader.enforce(
        Rule(
            "subscriber_id",
            who < 0,
            lambda at: f"{quote(spenders[at])} is not in the list of subscribers. Add them to it.",
        )
    )
    if listed is None and ids:
        Duplicates(reader).by_id(Texts.of(spenders), are_phones=True, may_repeat=True)
    _check_appearance(reader)
    reader.finish()
    reader.note_other_columns()
    findings.raise_problems()
    day = days.astype(np.intp)
    first, last, distinct = int(day.min()), int(day.max()), np.unique(day)
    silences = distinct[1:][np.diff(distinct) > _LONG_SILENCE]
    reader.warn(
        {f"no purchase comes in the {_LONG_SILENCE} days before. Is a date mistyped?": np.isin(day, silences)}
    )
    if last - first + 1 < _FEW_DAYS:
        findings.warnings.append(
            f"{table.grid.title} covers under {_FEW_DAYS} days, which may not be typical."
        )
    return Purchases(
        ids, spending(who, day, amounts, len(ids), basis), date.fromordinal(first), date.fromordinal(last)
    )
