"""The settings that say how a list is read, and what becomes of its queries."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from xlpension._base.assumptions import choice, definitions
from xlpension._base.errors import Findings
from xlpension._base.quantity import YES_OR_NO
from xlpension._inputs.cells import listing
from xlpension._inputs.cells.numbers import read_value
from xlpension._inputs.lists.ledger import Query
from xlpension._inputs.lists.table import Table
from xlpension._inputs.settings import Setting

KINDS = (
    "amounts",
    "currency",
    "dates",
    "duplicates",
    "headings",
    "hidden",
    "identity",
    "other_columns",
    "retirement",
    "service",
    "short_service",
    "status",
    "totals",
)
_PAIRS_NAMED = 10


@dataclass(frozen=True)
class ListRules:
    include_leavers: str = choice("no", "Include leavers", YES_OR_NO).means(
        "yes takes every row, whatever its status or date of leaving."
    )
    accept_queries: str | None = choice(None, "Queries accepted", KINDS, many=True).means(
        "The kinds of query that have been checked and found right. They become notes."
    )
    strict: str = choice("no", "Strict", YES_OR_NO).means("yes refuses the run while any query stands.")


Rules = TypeVar("Rules", bound=ListRules)


def read_rules(kind: type[Rules], given: Mapping[str, Setting], findings: Findings) -> Rules:
    """Each one given is noted, since no list of assumptions shows it."""
    values = {}
    for name, definition in definitions(kind).items():
        if setting := given.get(name):
            with findings.gathering():
                values[name] = read_value(setting.value, definition, setting.place)
                findings.notes.append(f"{name} is {values[name]}, from {setting.place}.")
    return kind(**values)


def put_queries(table: Table, rules: ListRules, findings: Findings) -> None:
    """Each that stands becomes a warning. The others leave the ledger, and are noted."""
    accepted, queries = (rules.accept_queries or "").split(", "), table.ledger.queries
    findings.notes.extend(f"Accepted: {_told(table, each)}" for each in queries if each.kind in accepted)
    queries[:] = [each for each in queries if each.kind not in accepted]
    for query in queries:
        findings.ask(f"Query on {_told(table, query)} {cure_for(query)}")


def cure_for(query: Query) -> str:
    """A kind that has a setting of its own names it in its cure."""
    accepting = f" If it is right, set accept_queries={query.kind}." * (query.kind in KINDS)
    return f"{query.cure}{accepting}".strip()


def refuse_if_strict(rules: ListRules, findings: Findings) -> None:
    if rules.strict == "yes":
        findings.problems.extend(findings.queries)
    findings.raise_problems()


def _told(table: Table, query: Query) -> str:
    grid, rows = table.grid, query.asked_rows
    where = grid.name_rows(rows)
    if query.partners is not None:
        pairs = zip(query.partners[:_PAIRS_NAMED], rows, strict=False)
        where = listing(
            [f"{grid.row_name(one)} with {grid.row_name(other)}" for one, other in pairs], len(rows)
        )
    if query.column is not None:
        column = grid.column_name(query.column)
        where = f"{column}, {where}" if query.asked_at is None else f"{where}, {column}"
    sentence = query.sentence
    if query.quotes and query.column is not None:
        sentence = f"{query.doubt} ({table.values(query.column, rows)})."
    return f"{grid.title}, {where}: {sentence} {query.assumed}".rstrip()
