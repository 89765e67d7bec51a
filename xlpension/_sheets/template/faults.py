"""A template's first fault, which its status line shows and which withholds its results."""

from collections.abc import Mapping, Sequence

from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula
from xlpension._sheets.factors import Factor, factors_page
from xlpension._sheets.page import count_failures
from xlpension._sheets.self_check import FAILED, unless_failed
from xlpension._sheets.self_check.worked_example import EXAMPLE_FAILURES
from xlpension._sheets.template.function_cells import AGREEMENT

# This is each sheet's status line. The cell named `fault` has the first fault's words, or is empty.
STATUS = unless_failed(Formula(f'IF(fault="",{AGREEMENT.text},fault)', AGREEMENT.value))
NO_FAULT = 'fault=""'
# With a result's formula in place of its {}, this gives #N/A while there is a fault.
GUARD = f"IF({NO_FAULT},{{}},NA())"
# A template's worked example has sound inputs and calls no function, so these names are fixed in its copy.
FIXED_IN_THE_EXAMPLE = {"fault": '""', "functions_on": '"No"'}
_FIRST_FAULTS = {
    f"{EXAMPLE_FAILURES}>0": FAILED.removeprefix("Warning: "),
    "bad_inputs>0": "an input needs mending. See the Check column of the Assumptions sheet.",
}
_CHECKS = (
    Factor("slack", "Slack", "0E+00").of(1e-9).means("What the checks allow for floating-point error."),
    Factor("bad_inputs", "Inputs to mend", styles.COUNT)
    .of(0, count_failures("assumption_checks"))
    .means("On the Assumptions sheet."),
)


def first_that_applies(cases: Sequence[tuple[str, str]], otherwise: str) -> str:
    """Nested IFs that give the result of the first (test, result) whose test is true, or else `otherwise`."""
    formula = otherwise
    for test, result in reversed(cases):
        formula = f"IF({test},{result},{formula})"
    return formula


def write_factors(book: Book, factors: Sequence[Factor], faults: Mapping[str, str]) -> None:
    """Add a template's Factors sheet, which ends with the cell named `fault`.

    `faults` has a formula that is true for each fault, with the words to show for it, in the order to try
    them. A formula that gives an error counts as true.
    """
    sheet = factors_page(book, [30, 20, 18, 48], STATUS, [*factors, *_CHECKS])
    every_fault = {**_FIRST_FAULTS, **faults}
    warnings = [(f"IFERROR({test},TRUE)", f'"Warning: {words}"') for test, words in every_fault.items()]
    formula = first_that_applies(warnings, '""')
    first_fault = Cell(Formula(formula, ""), styles.BODY_WRAPPED, span=2, name="fault")
    sheet.add(Cell("First fault"), Cell("fault"), first_fault, lines=2)
