"""The pages for a list of subscribers."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlpension._airtime.job import SCR_MEANING, Run
from xlpension._airtime.model.assumptions import DEFINITIONS, PERSONAL
from xlpension._airtime.model.fund import Savings
from xlpension._sheets.book import Book, Formula, Sheet
from xlpension._sheets.charts import Axis, Series, add_scatter
from xlpension._sheets.factors import Factor, add_results
from xlpension._sheets.page import start_page
from xlpension._sheets.record_page import notices
from xlpension._sheets.self_check import add_verdict, withheld
from xlpension._sheets.styles import (
    BODY,
    COUNT,
    DECISION,
    MONEY,
    NOTE,
    NOTICE,
    PERCENT,
    PROJECTED,
    fixed,
    format_of,
)
from xlpension._sheets.tables import Column, TablePage, as_run, numeric

# With more subscribers than this, the Summary sheet has no chart.
_MOST_POINTS = 20_000


class SubscriberTables(NamedTuple):
    """The three sheets that have a row for each subscriber."""

    pensions: TablePage
    published: TablePage
    subscribers: TablePage


def tables(run: Run, published_steps: Sequence[Column], fund_steps: Sequence[Column]) -> SubscriberTables:
    ids = Column("id", "Subscriber", "", BODY, run.row_ids)
    about_inputs = "As read."
    if purchases := run.purchases:
        days = purchases.spending.days
        about_inputs += f" Spending is over the {days:,} days from {purchases.first} to {purchases.last}."
    return SubscriberTables(
        pensions=TablePage(
            "Pensions",
            "What each subscriber's saving buys",
            "If they live to the benefit age.",
            [ids, *fund_steps],
        ),
        published=TablePage("Published", "The paper's figures", SCR_MEANING, [ids, *published_steps]),
        subscribers=TablePage("Subscribers", "The subscribers", about_inputs, [ids, *_input_columns(run)]),
    )


def _input_columns(run: Run) -> list[Column]:
    """The subscribers' own figures, as stored values for the steps' formulas to read."""
    subscribers = run.savings.subscribers
    columns = []
    for name in PERSONAL:
        definition = DEFINITIONS[name]
        columns.append(
            numeric(name, definition.label, name, format_of(definition)).of(getattr(subscribers, name))
        )
    columns += [
        numeric("table", "Life table", "its number", "0").of((subscribers.table_number + 1.0).tolist()),
        numeric("past_airtime", "Airtime so far", "grown to now", MONEY).of(subscribers.past_airtime),
    ]
    if run.purchases:
        spending = run.purchases.spending
        columns += [
            numeric("spent", "Airtime so far", "as spent", MONEY).of(spending.total),
            numeric("deviation", "Day-to-day spread", "standard deviation", MONEY).of(
                spending.daily_deviation
            ),
        ]
    return [as_run(replace(column, name=f"every_{column.key}")) for column in columns]


def write_summary(book: Book, run: Run, status: Formula, pages: SubscriberTables) -> None:
    savings = run.savings
    count = savings.years.size
    sheet = book.add_page("Summary", [36, 22, 36])
    start_page(
        sheet,
        "Pensions from airtime",
        "For subscribers who live to the benefit age. Tax is not modelled.",
        status,
    )
    median = float(np.median(savings.pension_today))
    sheet.paragraph(
        f"As run, {run.reaching_target:,} of {count:,} subscribers reach the pension wanted. The median "
        f"pension is {fixed(median, 0)} a month in today's money.",
        DECISION,
        lines=3,
    )
    for notice in notices(run.record):
        sheet.paragraph(notice, NOTICE)
    add_verdict(sheet)
    sheet.skip()
    add_results(sheet, _results(savings, median), withheld("{}"))
    sheet.paragraph(f"{SCR_MEANING} The published liability is far more than the savings can pay for.", NOTE)
    if count <= _MOST_POINTS:
        sheet.skip()
        _add_chart(sheet, savings, pages)


def _add_chart(sheet: Sheet, savings: Savings, pages: SubscriberTables) -> None:
    """A point for each subscriber, with their pension against their age."""
    pensions = savings.pension_today
    title = f"Pensions run from {fixed(pensions.min(), 0)} to {fixed(pensions.max(), 0)} a month"
    points = Series(
        "Subscribers", pages.subscribers.source("age"), pages.pensions.source("pension_today"), "points"
    )
    axes = Axis("Age now", "General"), Axis("Monthly pension, in today's money", COUNT, 0)
    add_scatter(sheet, title, [points], *axes, 20)


def _results(savings: Savings, median_pension: float) -> list[Factor]:
    """The totals and averages on the Summary sheet."""
    results = [
        Factor("", "Held now", MONEY).of(math.fsum(savings.balance), "SUM(every_balance)"),
        Factor("", "Saved in a year", MONEY)
        .of(math.fsum(savings.yearly_saving), "SUM(every_ccy)")
        .means("at present spending"),
        Factor("", "Median monthly pension", PROJECTED)
        .of(median_pension, "MEDIAN(every_pension_today)")
        .means("today's money"),
    ]
    shares_needed = savings.share_needed[~np.isnan(savings.share_needed)]
    if shares_needed.size:
        results.append(
            Factor("", "Median share of airtime needed", PERCENT)
            .of(float(np.median(shares_needed)), "MEDIAN(every_share_needed)")
            .means("of those who buy any")
        )
    results += [
        Factor("", "Mean published SCR").of(savings.scr.mean(), "AVERAGE(every_scr)").means("equation (7)"),
        Factor("", "Published liability", PROJECTED)
        .of(math.fsum(savings.liability), "SUM(every_liability)")
        .means("equation (8)"),
    ]
    return results
