"""The pages for a list of subscribers."""

import math
from collections.abc import Sequence

import numpy as np

from xlpension._airtime.job import SCR_MEANING, Run
from xlpension._airtime.model.assumptions import DEFINITIONS, PERSONAL
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.charts import Axis, Series, add_scatter
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import AS_RUN, BODY, COUNT, FACTOR, MONEY, fixed
from xlpension._sheets.tables import Column, TablePage

_FIRST_OF_THE_FUND = "balance"
_MOST_POINTS = 20_000


def tables(run: Run, steps: Sequence[Column]) -> list[TablePage]:
    who, ids = run.savings.subscribers, Column("id", "Subscriber", "", BODY, run.ids or ())

    def as_run(key: str, heading: str, note: str, shown: str, values: Sequence[float]) -> Column:
        return Column(key, heading, note, AS_RUN.number(shown), values, name=f"every_{key}")

    inputs = [
        as_run(
            name,
            DEFINITIONS[name].label,
            name,
            styles.format_of(DEFINITIONS[name]),
            getattr(who, name).tolist(),
        )
        for name in PERSONAL
    ]
    inputs.append(as_run("table", "Life table", "its number", "0", (who.table + 1.0).tolist()))
    inputs.append(as_run("past_airtime", "Airtime so far", "grown to now", MONEY, who.past_airtime.tolist()))
    about = "As read."
    if purchases := run.purchases:
        spending = purchases.spending
        about += f" Spending is over the {spending.days:,} days from {purchases.first} to {purchases.last}."
        inputs.append(as_run("spent", "Airtime so far", "as spent", MONEY, spending.total.tolist()))
        inputs.append(
            as_run(
                "deviation",
                "Day-to-day spread",
                "standard deviation",
                MONEY,
                spending.daily_deviation.tolist(),
            )
        )
    split = [each.key for each in steps].index(_FIRST_OF_THE_FUND)
    return [
        TablePage(
            "Pensions",
            "What each subscriber's saving buys",
            "If they live to the benefit age.",
            [ids, *steps[split:]],
        ),
        TablePage("Published", "The paper's figures", SCR_MEANING, [ids, *steps[:split]]),
        TablePage("Subscribers", "The subscribers", about, [ids, *inputs]),
    ]


def write_summary(book: Book, run: Run, status: Formula, pages: Sequence[TablePage]) -> None:
    savings, count = run.savings, run.savings.years.size
    sheet = book.add_sheet("Summary", [36, 22, 36])
    sheet.fit_one_page()
    start_page(
        sheet,
        "Pensions from airtime",
        "For subscribers who live to the benefit age. Tax is not modelled.",
        status,
    )
    median = float(np.median(savings.pension_today))
    sheet.paragraph(
        f"As run, {run.reaching_target:,} of {count:,} subscribers reach the pension wanted. The median "
        f"pension is {fixed(median, 2)} a month in today's money.",
        styles.DECISION,
        lines=3,
    )
    sheet.paragraph(run.record.notice, styles.NOTICE)
    if warnings := len(run.record.warnings):
        sheet.paragraph(
            f"The Basis sheet has {warnings} warning{'s' * (warnings > 1)} about the input.", styles.NOTICE
        )
    sheet.skip()
    _figure(sheet, "Held now", "SUM(every_balance)", math.fsum(savings.balance), MONEY, "")
    _figure(
        sheet,
        "Saved in a year",
        "SUM(every_ccy)",
        math.fsum(savings.yearly_saving),
        MONEY,
        "at today's spending",
    )
    _figure(sheet, "Median monthly pension", "MEDIAN(every_pension_today)", median, MONEY, "today's money")
    if (shares := savings.share_needed[~np.isnan(savings.share_needed)]).size:
        share = float(np.median(shares))
        _figure(
            sheet,
            "Median share of airtime needed",
            "MEDIAN(every_share_needed)",
            share,
            styles.PERCENT,
            "of those who buy any",
        )
    _figure(
        sheet, "Mean published SCR", "AVERAGE(every_scr)", float(savings.scr.mean()), FACTOR, "equation (7)"
    )
    _figure(
        sheet,
        "Published liability",
        "SUM(every_liability)",
        math.fsum(savings.liability),
        MONEY,
        "equation (8)",
    )
    sheet.paragraph(
        f"{SCR_MEANING} The published liability is far more than the savings can pay for.", styles.NOTE
    )
    if count <= _MOST_POINTS:
        sheet.skip()
        low, high = (fixed(each(savings.pension_today), 0) for each in (np.min, np.max))
        points = Series("Subscribers", pages[-1].source("age"), pages[0].source("pension_today"), "points")
        axes = Axis("Age now", "General"), Axis("Monthly pension, in today's money", COUNT, 0)
        add_scatter(sheet, f"Pensions run from {low} to {high} a month", [points], *axes, 20)


def _figure(sheet: Sheet, label: str, text: str, value: float, shown: str, note: str) -> None:
    sheet.add(Cell(label), Cell(Formula(text, value), styles.STRONG.number(shown)), Cell(note))
