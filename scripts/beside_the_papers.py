"""The manual's tables that set a paper's figures beside ours."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

from scripts.markdown import table
from tests.success import paper
from xlpension import designs, udfs
from xlpension._designs.model.assumptions import Assumptions
from xlpension._designs.report.markets import PAPER_MEANS
from xlpension._inputs.sources import Sources
from xlpension._success.job import Request, run_job

_RATES = [f"{rate:.0%}" for rate in paper.RATES]
_STATISTICS = ("minimum", "maximum", "mean", "median", "standard_deviation", "coefficient_of_variation")


@cache
def _simulated() -> Any:  # noqa: ANN401
    return run_job(Request(), Sources()).summary()["strategies"]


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


# "Devil in the Detail", 5.3, 5.4 and 3.3.10, at a salary of 150,000, in percent and in our order of designs.
_AT_150_000 = {
    "median": (40.40, 37.16, 41.34, 39.46, 36.45, 36.71),
    "mean": (36.4, 41.1, 60.7, 57.7, 49.7, 52.9),
    "standard_deviation": (6.96, 20.75, 79.48, 75.12, 50.35, 68.74),
    "lower": (20.96, 20.92, 17.79, 17.21, 17.59, 16.46),
    "upper": (41.55, 73.83, 150.58, 142.13, 119.26, 128.69),
    "shortfall_chance": (39, 59, 48, 51, 56, 56),
}
_K = {"balanced": 36.15, "smoothed": 34.11, "guaranteed": 30.84, "life staged": 31.12}


@cache
def _designs() -> Any:  # noqa: ANN401
    return designs([150_000]).summary()


def designs_k() -> str:
    ours = (100 * _designs()["funded_ratio"][name]["median"] for name in _K)
    return table(["", *_K], [["median K", *_pairs(_K.values(), ours, ".1f")]])


def designs_at_150_000() -> str:
    results = _designs()["results"]
    rows = [
        [name.replace("_", " "), *_pairs(printed, (100 * each[name] for each in results), ".0f")]
        for name, printed in _AT_150_000.items()
    ]
    return table(["", *(each["design"] for each in results)], rows)


def designs_markets() -> str:
    markets = _designs()["markets"]
    real = [
        each["mean"] - markets["inflation"]["mean"] * (name != "inflation") for name, each in markets.items()
    ]
    means = _pairs((100 * each for each in PAPER_MEANS.values()), (100 * each for each in real), ".2f")
    spreads = [f"{100 * each['standard_deviation']:.1f}" for each in markets.values()]
    return table(
        ["", *markets], [["mean, over inflation for returns", *means], ["standard deviation", *spreads]]
    )


def designs_costs() -> str:
    costs = _designs()["costs"]
    rows = [
        [name.replace("_", " "), *(f"{100 * each[name]:.2f}" for each in costs.values())]
        for name in costs["balanced"]
    ]
    return table(["", *costs], rows)


def designs_grant_and_ratio() -> str:
    basis = Assumptions()
    grant = udfs.RETIREMENT_SALARY(
        basis.state_grant, basis.inflation + basis.real_salary_growth, basis.years - 1
    )
    rows = [["5.2.2: the yearly grant at the end of the career", "107,363", f"{grant:,.0f}"]]
    # 5.2.10 has no grant and no reviews, so every scenario gives the same ratio.
    career = {"entry_age": 20, "retirement_age": 65, "state_grant": 0, "accrual_limit": 0, "paths": 2}
    study = designs(assumptions=career)
    for salary, printed in ((112_000, "24%"), (60_000, "22%")):
        ours = study.ratios(salary)["final salary"][0]
        rows.append(
            [f"5.2.10: the ratio from 0.75% a year, ages 20 to 65, at {salary:,}", printed, f"{ours:.1%}"]
        )
    return table(["Figure", "Paper", "Ours"], rows)


BLOCKS = (
    table_4,
    table_5,
    table_6,
    tables_8_and_9,
    designs_k,
    designs_at_150_000,
    designs_markets,
    designs_costs,
    designs_grant_and_ratio,
)
