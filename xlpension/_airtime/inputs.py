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
from xlpension._base.errors import Findings
from xlpension._base.quantity import AMOUNT, Quantity
from xlpension._inputs.cells import key, quote
from xlpension._inputs.cells.rules import Rule, above, in_table, reached
from xlpension._inputs.lists import Schema, Table
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.settings.models import Model, register

MODEL = register(Model("the airtime model", Assumptions, DEFINITIONS))
_ID = (
    "Subscriber",
    "Subscriber No",
    "Subscriber Number",
    "MSISDN",
    "Phone Number",
    "Mobile Number",
    "Member ID",
)
_FEW_DAYS = 28
_LONG_SILENCE = 90


def _hint(field: str, headings: Sequence[str]) -> str | None:
    is_spending = field == "age" and {"date", "amount"} <= set(map(key, headings))
    return "If this is a file of spending, give it as --spending." if is_spending else None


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
    },
    required=("subscriber_id", "age"),
    numbers={name: DEFINITIONS[name] for name in PERSONAL},
    summed=("daily_airtime",),
    short_aliases={"subscriber_id": ("ID", "Phone"), "age": ("x",), "benefit_age": ("y",)},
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


def read_subscribers(reader: ColumnReader, has_spending: bool) -> tuple[tuple[str, ...], dict[str, Floats]]:
    table, ids = reader.table, reader.texts("subscriber_id") or ()
    own = {name: reader.numbers(name) for name in PERSONAL} | {"sex": reader.male_shares("sex")}
    reader.refuse_repeats(ids)
    reader.finish()
    if has_spending and "daily_airtime" in table.columns:
        reader.findings.notes.append("Airtime a day is from the file of spending, and not from the list.")
    elif not has_spending and "daily_airtime" not in table.columns:
        reader.findings.warnings.append(
            f"{table.grid.title} has no daily_airtime column, so all spend as assumed."
        )
    if not reader.findings.problems:
        blanks = (
            name
            for name in PERSONAL
            if name in table.columns and not (has_spending and name == "daily_airtime")
        )
        reader.warn({f"{name} is blank, so the assumed one was used": np.isnan(own[name]) for name in blanks})
    return ids, own


@dataclass(frozen=True)
class Purchases:
    """A file of spending, with its first and last days."""

    ids: tuple[str, ...]
    spending: Spending
    first: date
    last: date


def read_purchases(
    table: Table, listed: Sequence[str] | None, basis: Assumptions, findings: Findings
) -> Purchases:
    """`listed` holds the subscribers, where there is a list of them. Raises any problem found so far."""
    reader = ColumnReader(table, findings)
    spenders, amounts = reader.texts("subscriber_id") or (), reader.numbers("amount")
    days = reader.days("date", basis.date_order, date.today())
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
    reader.finish()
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
