"""The manual's tables that set a paper's figures beside ours."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

from docs.markdown import table
from tests.simulation import paper
from xlpension._errors import Findings
from xlpension._jobs.simulation import run_simulation

_RATES = [f"{rate:.0%}" for rate in paper.RATES]
_STATISTICS = ("minimum", "maximum", "mean", "median", "standard_deviation", "coefficient_of_variation")


@cache
def _simulated() -> Any:  # noqa: ANN401
    return run_simulation([], Findings()).summary()["strategies"]


def _pairs(theirs: Iterable[float], ours: Iterable[float], shown: str) -> list[str]:
    return [f"{mine:{shown}} ({printed:{shown}})" for printed, mine in zip(theirs, ours, strict=True)]


def _chances(printed: Mapping[str, Sequence[float]], salary: str) -> str:
    rows = [
        [
            name,
            *_pairs(
                row, (100 * each[f"success_{salary}_salary"] for each in _simulated()[name]["rates"]), ".1f"
            ),
        ]
        for name, row in printed.items()
    ]
    return table(["Strategy", *_RATES], rows)


def table_4() -> str:
    return _chances(paper.TABLE_4, "final")


def table_5() -> str:
    return _chances(paper.TABLE_5, "average")


def table_6() -> str:
    rows = []
    for name, printed in paper.TABLE_6.items():
        for statistic, row in zip(_STATISTICS, printed, strict=True):
            ours = [each[statistic] for each in _simulated()[name]["rates"]]
            if statistic == "coefficient_of_variation":
                cells = _pairs(row, (100 * each for each in ours), ".1f")
            else:
                cells = _pairs((each / 1000 for each in row), (each / 1000 for each in ours), ",.0f")
            rows.append([name * (statistic == "minimum"), statistic.replace("_", " "), *cells])
    return table(["Strategy", "Statistic", *_RATES], rows)


def tables_8_and_9() -> str:
    rows = []
    for rate, printed in ((0.10, paper.TABLE_8), (0.15, paper.TABLE_9)):
        for name, row in printed.items():
            risks = [each for each in _simulated()[name]["shortfall"] if each["contribution_rate"] == rate]
            ours = (each[measure] / 1000 for measure in ("var", "etl") for each in risks)
            rows.append([f"{rate:.0%}", name, *_pairs((each / 1000 for each in row), ours, ",.0f")])
    measures = [f"{measure} {level}%" for measure in ("VaR", "ETL") for level in (90, 95, 99)]
    return table(["Rate", "Strategy", *measures], rows)


BLOCKS = (table_4, table_5, table_6, tables_8_and_9)
