"""The template chance-of-success.xlsx, which simulates the fund by plain formulas."""

from collections.abc import Iterator
from functools import partial

from xlpension._sheets.book import Book, Formula
from xlpension._sheets.self_check import KnownAnswer
from xlpension._sheets.self_check.worked_example import WorkedExample
from xlpension._sheets.styles import PROJECTED
from xlpension._sheets.template import Template
from xlpension._sheets.template.faults import FIXED_IN_THE_EXAMPLE, NO_FAULT, STATUS
from xlpension._success.report.basis import METHOD
from xlpension._success.templates import answer, functions, inputs, paths

_PURPOSE = (
    "Simulates a member's career 1,000 times, and counts how often the fund at retirement buys the pension "
    "that a defined-benefit scheme would promise."
)
_STEPS = (
    "On the Assumptions sheet, set the career, the promise and the markets, and choose a strategy.",
    "For a strategy of your own, choose own, and type its weights on the Glide path sheet.",
    "Read the Answer sheet. With 1,000 paths, as in the paper, a chance can be 3 points out.",
    "For 100,000 paths and a report, run: xlpension simulate --assumptions chance-of-success.xlsx",
)
_SHEETS = {
    "Answer": "The chance, the contribution that a chosen chance needs, the fund's spread and a chart.",
    "Assumptions": "The career, the promise, fees and three assets.",
    "Glide path": "The weights of your own strategy.",
    "Functions": "The same results through the worksheet functions, and every strategy on 100,000 paths.",
    "Factors": "The price of the pension, and the checks.",
    "Years": "What is paid in each year, and how it is invested.",
    "Paths": "The fund at retirement on each path.",
    "Growth": "What 1 paid in at the start of each year grows to on each path.",
    "Draws": "The random numbers. They are fixed, so the answer moves only when an input does.",
}
# The self-check copies the formulas of only this many paths.
_PATHS_COPIED = 20


def _fill(book: Book) -> None:
    simulated = paths.simulate()
    _add_sheets(simulated, book)
    few_paths = simulated.first(_PATHS_COPIED)
    example = WorkedExample(
        partial(_add_sheets, few_paths),
        list(_known_answers(few_paths)),
        FIXED_IN_THE_EXAMPLE,
        ["assumption_values"],
    )
    example.write(book, STATUS, example.part_as_shipped(NO_FAULT, list(_known_answers(simulated))))


def _known_answers(simulated: paths.Simulated) -> Iterator[KnownAnswer]:
    """For the self-check: each result on the Answer sheet, and the totals of its VaR and ETL."""
    on_paths = f"on {simulated.outcome.per_rate.size:,} paths"
    for name, result in answer.results(simulated).items():
        yield KnownAnswer(f"{result.label}, {on_paths}", Formula(name, result.value), result.shown)
    risk = answer.tail_risk(simulated)
    for label, name, figures in (
        ("VaR", "all_var", risk.value_at_risk),
        ("ETL", "all_etl", risk.expected_tail_loss),
    ):
        total = Formula(f"SUM({name})", float(figures.sum()))
        yield KnownAnswer(f"{label}, added over the confidences, {on_paths}", total, PROJECTED)


def _add_sheets(simulated: paths.Simulated, book: Book) -> None:
    answer.write(book, simulated)
    inputs.write_assumptions(book)
    inputs.write_glide_path(book)
    functions.write(book, simulated)
    inputs.write_factors(book)
    paths.write(book, simulated)


TEMPLATE = Template(
    "chance-of-success",
    "Will the fund match the pension?",
    _fill,
    _PURPOSE,
    _STEPS,
    _SHEETS,
    " ".join(METHOD),
)
