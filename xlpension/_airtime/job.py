"""Saving from airtime, from input to result."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from xlpension._actuarial.life_table import Mortality
from xlpension._airtime.inputs import (
    MODEL,
    SPENDING,
    SUBSCRIBERS,
    Purchases,
    age_rules,
    read_purchases,
    read_subscribers,
)
from xlpension._airtime.model import published
from xlpension._airtime.model.assumptions import PERSONAL, Assumptions
from xlpension._airtime.model.fund import Savings, Subscribers
from xlpension._airtime.model.published import DAYS_IN_A_MONTH, DAYS_IN_A_YEAR
from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings
from xlpension._inputs.lists import HeadingMatcher, chosen_sheets, find_table
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.ledger import Ledger
from xlpension._inputs.lists.queries import ListRules, put_queries, read_rules, refuse_if_strict
from xlpension._inputs.lists.table import Schema, Table
from xlpension._inputs.settings import Setting
from xlpension._inputs.settings.settled import Settled
from xlpension._inputs.sources import GivenList, Sources
from xlpension._inputs.tables.life_tables import GivenMortality, settle_mortality
from xlpension._runs.csv_output import number_column, text_column, write_columns
from xlpension._runs.record import Record, labelled_lines

DEFAULTS = "made-up defaults, since the paper has no figures. Set your own before relying on the results."
SCR_MEANING = (
    "The published SCR is contributions that stop at death, over contributions that are certain. It is near "
    "1, and is not the share of airtime to save."
)
_TABLES = {"blended": None, "female": 0.0, "male": 1.0}
_RATIOS = ("saving_share", "share_needed", "scr", "pension_annuity")


@dataclass(frozen=True)
class Run:
    """`ids` is None for the one subscriber whom the assumptions describe."""

    savings: Savings
    ids: tuple[str, ...] | None
    table_names: Sequence[str]
    mortality: Mortality
    purchases: Purchases | None
    record: Record
    ledger: Ledger

    def columns(self) -> dict[str, Floats]:
        savings, who = self.savings, self.savings.subscribers
        monthly = (savings.daily_saving, savings.basis.interest, DAYS_IN_A_MONTH)
        yearly = (savings.daily_saving, savings.basis.interest, DAYS_IN_A_YEAR)
        varying = {"daily_deviation": self.purchases.spending.daily_deviation} if self.purchases else {}
        return {
            **{name: getattr(who, name) for name in ("age", "benefit_age", "daily_airtime")},
            **varying,
            "saving_share": who.saving_share,
            "balance": savings.balance,
            "fund": savings.fund,
            "monthly_pension": savings.pension,
            "monthly_pension_today": savings.pension_today,
            "target_pension": who.target_pension,
            "share_needed": savings.share_needed,
            "monthly_saving": published.accumulated(*monthly),
            "monthly_saving_pv": published.present_value(*monthly),
            "yearly_saving": published.accumulated(*yearly),
            "yearly_saving_pv": published.present_value(*yearly),
            "scr": savings.scr,
            "pension_annuity": savings.pension_annuity,
            "liability": savings.liability,
        }

    def summary(self) -> dict[str, object]:
        savings = self.savings
        own = {name: float(each[0]) for name, each in self.columns().items()} if self.ids is None else {}
        return {
            "subscribers": savings.years.size,
            **{name: None if math.isnan(value) else value for name, value in own.items()},
            "total_balance": math.fsum(savings.balance),
            "total_liability": math.fsum(savings.liability),
            "median_monthly_pension_today": float(np.median(savings.pension_today)),
            "reaching_target": self.reaching_target,
            "life_table": self.mortality.source,
            **self.record.summary(),
            **self.ledger.counts(),
        }

    @property
    def reaching_target(self) -> int:
        return int(
            np.count_nonzero(
                np.round(self.savings.pension_today, 2) >= self.savings.subscribers.target_pension
            )
        )

    def write_csv(self, stream: BinaryIO) -> None:
        figures = {
            name: number_column(values, 10 if name in _RATIOS else 0 if name.endswith("age") else 2)
            for name, values in self.columns().items()
        }
        ids = self.ids or [""]
        write_columns({"subscriber_id": text_column(ids), **figures}, len(ids), stream)

    def __str__(self) -> str:
        savings, basis = self.savings, self.savings.basis
        if self.ids is None:
            share = "No share" if np.isnan(savings.share_needed[0]) else f"{savings.share_needed[0]:.2%}"
            pension, today = savings.pension[0], savings.pension_today[0]
            lines = {
                "Fund": f"{savings.fund[0]:,.2f} at age {basis.benefit_age}",
                "Monthly pension": f"{pension:,.2f}, or {today:,.2f} in today's money",
                "Share needed": f"{share} of airtime for "
                f"{basis.target_pension:,.2f} a month in today's money",
                "Published SCR": f"{savings.scr[0]:.6f}",
            }
        else:
            lines = {
                "Subscribers": f"{len(self.ids):,}; {self.reaching_target:,} reach the pension wanted",
                "Held now": f"{math.fsum(savings.balance):,.2f}",
                "Median pension": f"{np.median(savings.pension_today):,.2f} a month in today's money",
                "Published SCR": f"{savings.scr.min():.6f} to {savings.scr.max():.6f}",
            }
        lines["Published liability"] = f"{math.fsum(savings.liability):,.2f}"
        return f"{labelled_lines(lines | self.ledger.lines())}\n\n{SCR_MEANING}\n{self.record.notice}"


@dataclass(frozen=True)
class Request:
    """`columns` names headings in either file, and `sheet` the subscribers' sheet."""

    subscribers: GivenList | None = None
    spending: GivenList | None = None
    mortality: GivenMortality = None
    sheet: str | None = None
    columns: Mapping[str, str] | None = None
    encoding: str | None = None
    strict: bool = False

    def settings(self) -> dict[str, Setting]:
        return {"strict": Setting("strict", True, "strict", "asked for")} if self.strict else {}


def run_job(request: Request, sources: Sources) -> Run:
    findings, listed, spent = sources.findings, None, None
    with findings.gathering():
        listed, spent = _find_lists(request, sources)
    settled = sources.settle(MODEL)
    with findings.gathering():
        settled, mortality = settle_mortality(request.mortality, settled, sources)
    basis, reader = settled.values, ColumnReader(listed, findings) if listed else None
    rules = read_rules(ListRules, {**settled.given, **request.settings()}, findings)
    ids, own, leavers = None, dict[str, Floats](), frozenset[str]()
    if reader:
        ids, own, leavers = read_subscribers(reader, spent is not None, rules, basis.date_order)
    listed_ids = None if findings.problems else ids
    purchases = read_purchases(spent, listed_ids, leavers, basis, findings) if spent else None
    findings.raise_problems()
    if purchases:
        own |= {"daily_airtime": purchases.spending.daily, "past_airtime": purchases.spending.grown}
        if ids is None:
            findings.warnings.append(f"There is no list of subscribers, so all are taken to be {basis.age}.")
        ids = purchases.ids
    savings, table_names = _savings(own, len(ids or [""]), basis, mortality)
    _check_ages(savings, reader, settled, findings)
    ledger = Ledger()
    for table in filter(None, (listed, spent)):
        put_queries(table, rules, findings)
        ledger.omissions += table.ledger.omissions
        ledger.queries += table.ledger.queries
    refuse_if_strict(rules, findings)
    record = Record.of(settled, () if purchases else ("date_order",), DEFAULTS, sources)
    return Run(savings, ids, table_names, mortality, purchases, record, ledger)


def _find_lists(request: Request, sources: Sources) -> tuple[Table | None, Table | None]:
    """A sheet of assumptions beside the subscribers becomes the lowest layer."""
    chosen, findings = dict(request.columns or {}), sources.findings

    def find(
        given: GivenList | None, schema: Schema, other: Schema, label: str, sheet: str | None
    ) -> Table | None:
        if given is None:
            return None
        own = {
            name: text for name, text in chosen.items() if name in schema.aliases or name not in other.aliases
        }
        matcher = HeadingMatcher(schema, own)
        grids = sources.open_list(given, label.lower(), label, matcher, request.encoding)
        if schema is SUBSCRIBERS:
            sources.put_beneath(grids)
        return find_table(chosen_sheets(grids, sheet, "--sheet"), matcher, findings)

    listed = find(request.subscribers, SUBSCRIBERS, SPENDING, "Subscribers", request.sheet)
    return listed, find(
        request.spending, SPENDING, SUBSCRIBERS, "Spending", None if listed else request.sheet
    )


def _savings(
    own: Mapping[str, Floats], count: int, basis: Assumptions, mortality: Mortality
) -> tuple[Savings, list[str]]:
    def column(name: str, default: float) -> Floats:
        return np.nan_to_num(own.get(name, np.full(count, np.nan)), nan=default)

    by_sex = mortality.female is not mortality.male
    kinds = column("sex", -1).astype(np.intp) + 1 if by_sex else np.zeros(count, dtype=np.intp)
    used, table = np.unique(kinds, return_inverse=True)
    names = [list(_TABLES)[kind] for kind in used]
    figures = {name: column(name, getattr(basis, name)) for name in PERSONAL}
    subscribers = Subscribers(**figures, past_airtime=column("past_airtime", 0), table=table)
    savings = Savings(subscribers, basis, [basis.table(mortality, _TABLES[name]) for name in names])
    return savings, names if by_sex else ["all"]


def _check_ages(
    savings: Savings, reader: ColumnReader | None, settled: Settled[Assumptions], findings: Findings
) -> None:
    who = savings.subscribers
    for number, table in enumerate(savings.tables):
        rules = age_rules(who.age, who.benefit_age, table, applies=who.table == number)
        if reader and table.is_whole_life:
            reader.enforce(*rules)
        else:
            broken = [rule for rule in rules if rule.broken.any()]
            findings.problems += [
                f"{settled.place(rule.field)}: {rule.fault(int(rule.broken.argmax()))}" for rule in broken
            ]
    if reader:
        reader.finish()
    findings.raise_problems()
