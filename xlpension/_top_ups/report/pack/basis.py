"""The pages on the data and its open queries, and on the basis and its limits."""

from collections import Counter
from collections.abc import Iterator

from xlpension._base.plurals import counted
from xlpension._base.quantity import Quantity, short_percent
from xlpension._base.version import __version__
from xlpension._pdf.blocks import Block, Entry, Table, Text
from xlpension._pdf.figures import Figure
from xlpension._top_ups.model.assumptions import DEFINITIONS
from xlpension._top_ups.report.pack.facts import WITHHELD, Facts, source
from xlpension._top_ups.studies.privacy import FEWEST_IN_A_GROUP, FEWEST_IN_A_SUM, LARGEST_SHARE

# A query's own words may quote a member's cells, so the pack gives only its kind.
QUERIES = {
    "amounts": "A salary or transfer value looks too large or too small",
    "currency": "Amounts are marked in another currency",
    "dates": "A date looks wrong",
    "duplicates": "One person may be listed twice",
    "headings": "A column may not be the one meant",
    "hidden": "Rows are hidden in the file, and are valued",
    "identity": "An identity number does not fit",
    "other_columns": "Another column may bear on the benefit",
    "retirement": "A retirement date or age does not fit",
    "salary_is": "A salary may be for full time, and not the actual pay",
    "salary_period": "A salary may not be for a year",
    "service": "Service does not fit the dates",
    "sheets": "Another sheet may hold the members",
    "short_service": "Service may be too short for a pension",
    "status": "A member may have left",
    "tables": "A table of the assumptions may not be read as it was meant",
    "totals": "A row may be a total",
    "words": "A word may have another meaning",
}


def data(facts: Facts) -> Iterator[Block]:
    run = facts.run
    ledger = run.ledger
    rows: list[list[Entry]] = [["Rows read", Figure(len(ledger.rows_read))]]
    rows += [[f"Left out: {omission.kind}", Figure(len(omission.rows))] for omission in ledger.omissions]
    rows.append(["Members valued", Figure(run.member_count)])
    yield Table([], rows, marked=len(rows) - 1)
    if facts.has_groups:
        payroll = facts.total(run.members.salary)
        yield Text(f"Their yearly payroll is {'withheld' if payroll == WITHHELD else payroll}.")
    kinds = Counter[str]()
    for query in ledger.queries:
        kinds[QUERIES[query.kind]] += len(query.asked_rows)
    if kinds:
        yield Text(
            "These queries are open. The run went ahead on the data as given, so an answer may move a "
            "top-up.",
            "notice",
        )
        yield Table(["Query", "Number"], [[kind, Figure(count)] for kind, count in kinds.most_common()])
    else:
        yield Text("No query on the data is open.")
    if run.answering.outcomes:
        yield Text(f"Answers to earlier queries: {run.answering.tally()}. The workbook lists them.")
    if unconfirmed := run.unconfirmed_columns:
        yield Text(
            f"The run did not use {counted(len(unconfirmed), 'column')} of the file that nobody has "
            "confirmed as having no bearing on a top-up."
        )
    if warnings := run.record.other_warnings:
        yield Text(f"The run also gave {counted(len(warnings), 'warning')}, which the workbook has in full.")
    yield source("Data")


def assumed(facts: Facts) -> list[Table]:
    """The assumptions in use, as two tables that stand side by side."""
    assumptions = facts.run.assumptions
    listed = {*assumptions.values(), "retirement_age", "fund_volatility"} - assumptions.unused().keys()
    rows = []
    for name, definition in DEFINITIONS.items():
        value = getattr(assumptions, name)
        if name in listed and value is not None:
            shown = (
                _number_shown(definition, value)
                if isinstance(definition, Quantity) and not isinstance(value, str)
                else definition.show(value)
            )
            rows.append([definition.label, shown])
    half = (len(rows) + 1) // 2
    return [Table([], rows[:half]), Table([], rows[half:])]


def _number_shown(quantity: Quantity, value: float) -> str:
    if quantity.unit == "rate":
        return short_percent(value)
    if quantity.unit == "whole":
        # A year or a seed takes no separator of thousands.
        return str(value)
    return quantity.show(value)


def limits(facts: Facts) -> Iterator[Block]:
    run = facts.run
    assumptions = run.assumptions
    if run.rules:
        yield Text(run.rules_sentence)
    if assumptions.life_tables:
        yield Text(f"Life table: {assumptions.life_tables.source}")
    yield Text("What the figures leave out", "subheading")
    leaving = "leaving early" if assumptions.leaving_after is None else "leaving at any other time"
    left_out = f"death before retirement, {leaving} or changes in tax law"
    if assumptions.taxes and assumptions.taxes.left_out:
        left_out += f", nor for {assumptions.taxes.left_out}"
    yield Text(
        f"The top-ups do not allow for {left_out}. They are projections, and no promise to any member."
    )
    for caution in run.cautions:
        yield Text(caution.text)
    yield source("Basis")


def conventions(facts: Facts) -> Iterator[Block]:
    run = facts.run
    inflation = short_percent(run.assumptions.price_rise)
    yield Text(
        "Amounts are rounded to three digits, so parts may not add up to their total. They are in the "
        f"money of the {facts.conversion} date, with prices rising by {inflation} a year after it. A group "
        f"of fewer than {FEWEST_IN_A_GROUP} members is merged with another. A sum is withheld if fewer than "
        f"{FEWEST_IN_A_SUM} members make it up, or one makes up over {LARGEST_SHARE:.0%} of it."
    )
    file = f" from {run.member_file.name}" if run.member_file else ""
    yield Text(
        f"This is run {run.name}, made by xlpension {__version__}{file}. The workbook is the report whose "
        "Summary sheet names the same run. It holds each member's figures and the working."
    )
