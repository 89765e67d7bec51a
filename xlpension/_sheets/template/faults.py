"""A template's first fault, which its status line shows and which withholds its results."""

from collections.abc import Mapping, Sequence

from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula
from xlpension._sheets.factors import Factor, add_factors
from xlpension._sheets.page import count_failures, start_page
from xlpension._sheets.template.function_cells import AGREEMENT

STATUS = Formula(f'IF(fault="",{AGREEMENT.text},fault)', AGREEMENT.value)
GUARD = 'IF(fault="",{},NA())'
_BAD_INPUTS = {"bad_inputs>0": "an input needs mending. See the Check column of the Assumptions sheet."}
_CHECKS = (
    Factor("slack", "Slack", 1e-9, "What the checks allow for floating-point error.", "0E+00"),
    Factor(
        "bad_inputs",
        "Inputs to mend",
        Formula(count_failures("assumption_checks"), 0),
        "On the Assumptions sheet.",
        styles.COUNT,
    ),
)


def write_factors(book: Book, factors: Sequence[Factor], faults: Mapping[str, str]) -> None:
    """`faults` gives the words for each test, in the order to try them. An error fails a test."""
    sheet = book.add_sheet("Factors", [30, 20, 18, 48])
    sheet.fit_one_page()
    start_page(sheet, "Shared factors", "Worked out once from the assumptions.", STATUS)
    add_factors(sheet, [*factors, *_CHECKS])
    tests = [
        f'IF(IFERROR({test},TRUE),"Warning: {words}",' for test, words in {**_BAD_INPUTS, **faults}.items()
    ]
    first = Formula("".join(tests) + '""' + ")" * len(tests), "")
    sheet.add(Cell("First fault"), Cell("fault"), Cell(first, styles.BODY_WRAPPED, 2, "fault"), lines=2)
