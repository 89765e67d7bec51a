"""The simulation's worksheet functions, for tests/excel/test_functions.py."""

import numpy as np

from tests.excel.com import Range
from tests.success import plain

FEW = Range([["paths", 500.0]])
USUAL, SMALL = (
    plain.fund(0.12, plain.seeded_returns(plain.weights("lifecycle"), paths)) for paths in (100_000, 500)
)
CHANCES = np.mean(plain.target() <= USUAL), np.mean(plain.target(0.5) <= SMALL)
SHORT, SHORT_OF_HALF = np.sort(plain.target() - USUAL), np.sort(plain.target(0.5) - SMALL)
CASE = (0.12, "lifecycle")
CALLS = {
    "MC_SUCCESS": (CASE, CHANCES[0], (0.5, FEW), CHANCES[1]),
    "MC_STANDARD_ERROR": (
        CASE,
        np.std(plain.target() <= USUAL) / 100_000**0.5,
        (0.5, FEW),
        np.std(plain.target(0.5) <= SMALL) / 500**0.5,
    ),
    "MC_CONTRIBUTION": (
        (0.9, "lifecycle"),
        0.12 * plain.target() / np.sort(USUAL)[10_000],
        (0.5, FEW),
        0.12 * plain.target(0.5) / np.sort(SMALL)[50],
    ),
    "MC_STATISTIC": ((*CASE, "median"), np.median(USUAL), (FEW,), np.median(SMALL)),
    "MC_VAR": (CASE, SHORT[94_999], (0.9, 0.5, FEW), SHORT_OF_HALF[449]),
    "MC_ETL": (CASE, SHORT[94_999:].mean(), (0.9, 0.5, FEW), SHORT_OF_HALF[449:].mean()),
    "MC_PERCENTILES": (CASE, np.median(USUAL), (FEW,), np.median(SMALL)),
    "MC_TARGET": ((), plain.target(), (0.5, FEW), plain.target(0.5)),
}
