"""The report on saving from airtime."""

import math
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from xlpension._airtime import working
from xlpension._airtime.job import SCR_MEANING, UNISEX_TABLE, Run
from xlpension._airtime.model.assumptions import DEFINITIONS
from xlpension._airtime.report import many, one
from xlpension._base.arrays import Floats
from xlpension._base.errors import InputError
from xlpension._base.saving import Output
from xlpension._sheets.book import Book, Formula, write_book
from xlpension._sheets.factors import add_factors
from xlpension._sheets.record_page import Check, finish_basis, start_basis, status_of
from xlpension._sheets.self_check import write_as_run
from xlpension._sheets.styles import PROJECTED
from xlpension._sheets.survival import QX_FORMAT
from xlpension._sheets.tables import MOST_TABLE_ROWS, TablePage, as_run, numeric

METHOD = (
    "Equations (3) to (8) are those of C. Odiwuor and J. Were, AJSAS 3(1), 2021. "
    f"{SCR_MEANING} The published liability is the value of the contributions, times the price of a pension "
    "less 1. It is not a reserve that a scheme could use.",
    "The fund and the pension go beyond the paper. Savings are paid in continuously, and grow at a certain "
    "rate. The fund buys a pension for life, paid monthly in advance. Deaths are spread evenly over each "
    "year of age.",
)


def report_outputs(run: Run, path: Path) -> list[Output]:
    return [(path, partial(write_book, one.TITLE, partial(_fill, run), is_report=True))]


def _fill(run: Run, book: Book) -> None:
    savings = run.savings
    if savings.years.size > MOST_TABLE_ROWS:
        raise InputError(
            f"A sheet holds at most {MOST_TABLE_ROWS:,} subscribers. Use --csv or --json instead."
        )
    published_steps = working.published_steps(savings)
    fund_steps = working.fund_steps(savings)
    steps = [*published_steps, *fund_steps]
    checks = _checks(run)
    status = status_of(checks)
    if run.ids is None:
        growth = one.write_pages(book, savings, steps, status, run.record.notice, is_first_sheet=True)
        _write_basis(book, run, status, checks)
        _write_workings(book, status, [growth, _life_table(run)], referred_to=[growth])
    else:
        tables = many.tables(run, published_steps, fund_steps)
        many.write_summary(book, run, status, tables)
        _write_basis(book, run, status, checks)
        tables.pensions.write_to_print_in_part(book, status, tables)
        workings = [tables.published, tables.subscribers, _life_table(run)]
        _write_workings(book, status, workings, referred_to=tables)
    write_as_run(book, status, working.known_answers(steps, is_a_list=run.ids is not None))


def _checks(run: Run) -> list[Check]:
    """The checks that the formulas still come to Python's totals."""

    def total_check(step: str, words: str, values: Floats) -> Check:
        total = math.fsum(values)
        by_formulas = Formula(step if run.ids is None else f"SUM(every_{step})", total)
        tolerance = 0.005 + abs(total) * 1e-9
        label = f"By formulas, the {words} come to the total as run"
        return Check(label, by_formulas, total, tolerance, PROJECTED)

    return [
        total_check("fund", "funds", run.savings.fund),
        total_check("pension_today", "pensions in today's money", run.savings.pension_today),
        total_check("liability", "published liabilities", run.savings.liability),
    ]


def _write_basis(book: Book, run: Run, status: Formula, checks: Sequence[Check]) -> None:
    sheet = start_basis(book, run.record, DEFINITIONS, status)
    sheet.section("Shared factors")
    add_factors(sheet, working.factors(run.savings.basis))
    finish_basis(sheet, run.record, checks, (*METHOD, f"Life table: {run.mortality.source}"))


def _write_workings(
    book: Book, status: Formula, workings: Sequence[TablePage], referred_to: Sequence[TablePage]
) -> None:
    """Write the hidden sheets, whose formulas may use the columns of the tables `referred_to`."""
    with book.for_the_screen():
        for table in workings:
            table.write(book, status, referred_to)


def _life_table(run: Run) -> TablePage:
    tables = run.savings.tables
    rates = [rate for table in tables for rate in table.qx.tolist()]
    qx = as_run(numeric("qx", "qx", "as adjusted", QX_FORMAT)).of(rates)
    introduction = run.mortality.source
    if run.table_names != [UNISEX_TABLE]:
        numbers = ", ".join(f"{number} is {name}" for number, name in enumerate(run.table_names, 1))
        introduction += f" Table {numbers}."
    columns = working.commutation_columns(run.savings.basis, tables, qx)
    return TablePage("Life table", "Commutation columns", introduction, columns)
