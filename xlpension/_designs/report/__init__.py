"""The report on the six designs."""

from functools import partial
from pathlib import Path

import numpy as np

from xlpension._base.examples import DESIGNS_PAPER
from xlpension._base.saving import Output
from xlpension._designs.job import Run
from xlpension._designs.model.assumptions import DEFINITIONS
from xlpension._designs.model.outcomes import DESIGNS
from xlpension._designs.report import markets
from xlpension._designs.working import TITLE, cost_page
from xlpension._designs.working.results import K_MEANING, K_RANGES, Results, outcome_columns
from xlpension._sheets.book import Book, Formula, write_book
from xlpension._sheets.record_page import Check, finish_basis, notices, start_basis, status_of
from xlpension._sheets.self_check import write_as_run
from xlpension._sheets.styles import PERCENT
from xlpension._sheets.tables import TablePage

METHOD = (
    f"The model is that of {DESIGNS_PAPER}, sections 3 and 5. "
    "Its scenarios were a provider's and it gives no smoothing rule, so the volatilities, the starting "
    "curve and the bonus rule are ours.",
    "The same is paid into every design, but that need not be its cost: a promised pension or a smoothed "
    "account leaves any surplus or deficit with its provider, as the Costs sheet shows. Tax, death before "
    "retirement and breaks in service are not modelled.",
)


def report_outputs(run: Run, path: Path) -> list[Output]:
    return [(path, partial(write_book, TITLE, partial(_fill, run), is_report=True))]


def _fill(run: Run, book: Book) -> None:
    checks = [*markets.checks(run), *_outcome_checks(run)]
    status = status_of(checks)
    results = Results(run.basis, run.outcomes, run.salaries, status)
    results.write_summary(book, notices(run.record))
    results.write_charts(book)
    results.write_tables(book)
    cost_page.write_as_run(book, run.costs, status)
    markets.write(book, run, status)
    sheet = start_basis(book, run.record, DEFINITIONS, status)
    finish_basis(sheet, run.record, checks, (*METHOD, f"Life table: {run.mortality.source}"))
    columns = outcome_columns(run.outcomes)
    with book.for_the_screen():
        TablePage("Outcomes", "Each scenario's outcome", f"As run. {K_MEANING}", columns).write(book, status)
    write_as_run(book, status, results.known_answers())


def _outcome_checks(run: Run) -> list[Check]:
    """Checks that fail if somebody changes the Outcomes sheet, on which the results' formulas rest."""
    checks = []
    for design, k_range, ratios in zip(DESIGNS, K_RANGES, run.outcomes.pension_ratios, strict=True):
        mean = float(np.mean(ratios))
        label = f"{design.capitalize()}: the mean of the Outcomes sheet is as run"
        checks.append(Check(label, Formula(f"AVERAGE({k_range})", mean), mean, 1e-9, PERCENT))
    return checks
