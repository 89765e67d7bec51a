"""What a reviewer needs of a simulation: its inputs, the target's working, and its exact moments."""

import math

import numpy as np

from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.factors import add_factors
from xlpension._sheets.record_page import Check, finish_basis, start_basis
from xlpension._sheets.self_check import KnownAnswer
from xlpension._sheets.self_check.rows import some_and_total
from xlpension._sheets.styles import (
    AS_RUN,
    BODY_WRAPPED,
    FACTOR,
    FINE_PERCENT,
    HEADING,
    PERCENT,
    PROJECTED,
)
from xlpension._sheets.tables import Column, TablePage, as_run, numeric
from xlpension._success.job import Run
from xlpension._success.model import career
from xlpension._success.model.assumptions import DEFINITIONS, Assumptions
from xlpension._success.model.markets import Assets, Moments
from xlpension._success.working import target_factors, year_columns

METHOD = (
    "The model is that of S. Luković and S. Marinković (2019). Each year's contribution is paid at its "
    "start, and the fund is rebalanced yearly: B(t) = (B(t-1) + c W(t)) (1 + r(t)). A return below -100% "
    "counts as -100%.",
    "The paper leaves some inputs unstated. A starting salary of 24,000, salary growth of 4%, and a final "
    "salary one rise past the last year's were inferred from its tables.",
    "Salaries and the price of the pension are certain. Tax, death and breaks in service are not modelled. "
    "The standard error measures sampling alone, and says nothing of whether the assumptions are right.",
)
_STANDARD_ERRORS = 4
_ROUNDING = 1e-9


def years_table(run: Run) -> TablePage:
    """The Years sheet: the payments, and the assumed strategy's weights and any exact moments."""
    basis = run.basis
    simulator = run.study.simulator
    weights = run.study.weights[basis.strategy]
    columns = year_columns(basis, basis.career_years)
    for asset, name in enumerate(simulator.market.assets.names):
        if weights[:, asset].any():
            columns.append(as_run(numeric(f"weight{asset}", name, "weight", PERCENT)).of(weights[:, asset]))
    growth = simulator.market.moments(weights)
    fund = simulator.exact_moments(weights, basis.contribution_rate)
    if growth is not None and fund is not None:
        columns += _moment_columns(basis, growth, fund)
    about = (
        f"What is paid in, and the {basis.strategy} strategy. Grey cells are as run, and the rest are "
        "formulas."
    )
    return TablePage("Years", "The career, year by year", about, columns)


def _moment_columns(basis: Assumptions, growth: Moments, fund: Moments) -> list[Column]:
    """The recursion of `Simulator.exact_moments` as formulas, from the moments of each year's growth."""
    opening_means = np.concatenate([[0], fund.mean[:-1]])
    invested = career.payments(basis).at_rate(basis.contribution_rate) + opening_means
    return [
        as_run(numeric("growth", "Mean growth", "1 + r", FACTOR, width=11)).of(growth.mean),
        as_run(numeric("spread", "Its standard deviation", "", FACTOR, width=11)).of(
            growth.standard_deviation
        ),
        numeric("invested", "Mean invested", "at the start", PROJECTED).of(
            invested, "N({mean_above})+contribution_rate*{per_rate}+{fixed}"
        ),
        numeric("mean", "Exact mean of the fund", "at the end", PROJECTED, "all_exact_mean").of(
            fund.mean, "{invested}*{growth}*(1-fund_fee)"
        ),
        numeric("deviation", "Exact standard deviation", "at the end", PROJECTED).of(
            fund.standard_deviation,
            "SQRT(N({deviation_above})^2*({growth}^2+{spread}^2)+({invested}*{spread})^2)*(1-fund_fee)",
        ),
    ]


def checks(run: Run) -> list[Check]:
    """Checks of the target against its formulas, and of each strategy's mean fund against its exact value."""
    study = run.study
    label = "The target by formulas is the target as run"
    target = Formula("target_fund", study.target)
    all_checks = [Check(label, target, study.target, study.target * _ROUNDING, PROJECTED)]
    for strategy, weights in study.weights.items():
        fund = study.simulator.exact_moments(weights, run.basis.contribution_rate)
        if fund is not None:
            all_checks.append(_mean_check(run, strategy, fund))
    return all_checks


def _mean_check(run: Run, strategy: str, fund: Moments) -> Check:
    mean = float(fund.mean[-1])
    deviation = float(fund.standard_deviation[-1])
    expected: Formula | float = mean
    # The Years sheet works out the exact mean for the assumed strategy alone.
    if strategy == run.basis.strategy:
        expected = Formula("INDEX(all_exact_mean,ROWS(all_exact_mean))", mean)
    allowed = _STANDARD_ERRORS * deviation / math.sqrt(run.basis.paths) + mean * _ROUNDING
    label = (
        f"{strategy.capitalize()}: the mean fund is its exact value, within {_STANDARD_ERRORS} standard "
        "errors"
    )
    return Check(label, run.study.statistics(strategy).mean, expected, allowed, PROJECTED)


def known_answers(run: Run, years: TablePage) -> list[KnownAnswer]:
    """For the self-check: the target, the salaries and the fund's exact means."""
    answers = [KnownAnswer("The target", Formula("target_fund", run.study.target), PROJECTED)]
    for column in years.columns:
        if column.name in ("all_salary", "all_exact_mean"):
            answers += some_and_total(column.heading, column.name, np.array(column.values), PROJECTED)
    return answers


def write(book: Book, run: Run, status: Formula, all_checks: list[Check]) -> None:
    """The Basis sheet."""
    sheet = start_basis(book, run.record, DEFINITIONS, status)
    # The record leaves out the assumptions about assets when a table or a history has replaced them.
    if "stock_return" not in run.record.assumptions:
        _add_assets(sheet, run.study.simulator.market.assets)
    sheet.section("The target")
    add_factors(sheet, target_factors(run.basis))
    finish_basis(sheet, run.record, all_checks, METHOD)


def _add_assets(sheet: Sheet, assets: Assets) -> None:
    sheet.section("Your assets")
    sheet.headings("Asset", "Mean return", "Volatility", Cell("Correlations, in this order", HEADING, span=3))
    for asset, name in enumerate(assets.names):
        correlations = ", ".join(f"{correlation:.6g}" for correlation in assets.correlations[asset])
        sheet.add(
            Cell(name, BODY_WRAPPED),
            Cell(float(assets.means[asset]), AS_RUN.number(FINE_PERCENT)),
            Cell(float(assets.volatilities[asset]), AS_RUN.number(FINE_PERCENT)),
            Cell(correlations, BODY_WRAPPED, span=3),
        )
