"""The manual's tables that set a paper's figures beside ours.

Unless a table has a column for each, a cell shows our figure and then the paper's in brackets.
"""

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

_RATE_HEADINGS = [f"{rate:.0%}" for rate in paper.RATES]
_STATISTICS = ("minimum", "maximum", "mean", "median", "standard_deviation", "coefficient_of_variation")


def _side_by_side(printed: Iterable[float], ours: Iterable[float], number_format: str) -> list[str]:
    return [
        f"{our_figure:{number_format}} ({printed_figure:{number_format}})"
        for printed_figure, our_figure in zip(printed, ours, strict=True)
    ]


def _in_percent(shares: Iterable[float]) -> list[float]:
    return [100 * share for share in shares]


def _in_thousands(amounts: Iterable[float]) -> list[float]:
    return [amount / 1000 for amount in amounts]


@cache
def _simulation_summary() -> dict[str, Any]:
    """Our results for Luković and Marinković's inputs, by strategy."""
    return run_job(Request(), Sources()).summary()["strategies"]


def _at_each_rate(strategy: str, figure: str) -> list[float]:
    """One of a strategy's figures, at each of the paper's contribution rates."""
    return [at_rate[figure] for at_rate in _simulation_summary()[strategy]["rates"]]


def _chance_table(printed: Mapping[str, Sequence[float]], figure: str) -> str:
    rows = []
    for strategy, printed_chances in printed.items():
        our_chances = _in_percent(_at_each_rate(strategy, figure))
        rows.append([strategy, *_side_by_side(printed_chances, our_chances, ".1f")])
    return table(["Strategy", *_RATE_HEADINGS], rows)


def table_4() -> str:
    """The chance of matching a pension on final salary, in percent."""
    return _chance_table(paper.TABLE_4, "success_final_salary")


def table_5() -> str:
    """The chance of matching a pension on average salary, in percent."""
    return _chance_table(paper.TABLE_5, "success_average_salary")


def table_6() -> str:
    """The statistics of the fund at retirement, in thousands. The coefficient of variation is in percent."""
    rows = []
    for strategy, printed_rows in paper.TABLE_6.items():
        for statistic, printed in zip(_STATISTICS, printed_rows, strict=True):
            ours = _at_each_rate(strategy, statistic)
            if statistic == "coefficient_of_variation":
                cells = _side_by_side(printed, _in_percent(ours), ".1f")
            else:
                cells = _side_by_side(_in_thousands(printed), _in_thousands(ours), ",.0f")
            # Only a strategy's first row names it.
            label = strategy if statistic == _STATISTICS[0] else ""
            rows.append([label, statistic.replace("_", " "), *cells])
    return table(["Strategy", "Statistic", *_RATE_HEADINGS], rows)


def tables_8_and_9() -> str:
    """The value at risk and the expected tail loss, in thousands, at contributions of 10% and 15%."""
    rows = []
    for rate, printed_table in ((0.10, paper.TABLE_8), (0.15, paper.TABLE_9)):
        for strategy, printed in printed_table.items():
            shortfalls = _simulation_summary()[strategy]["shortfall"]
            at_this_rate = [risk for risk in shortfalls if risk["contribution_rate"] == rate]
            ours = [risk["var"] for risk in at_this_rate] + [risk["etl"] for risk in at_this_rate]
            cells = _side_by_side(_in_thousands(printed), _in_thousands(ours), ",.0f")
            rows.append([f"{rate:.0%}", strategy, *cells])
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
_MEDIAN_FUNDED_RATIO = {"balanced": 36.15, "smoothed": 34.11, "guaranteed": 30.84, "life staged": 31.12}


@cache
def _designs_summary() -> dict[str, Any]:
    return designs([150_000]).summary()


def designs_k() -> str:
    """The median of each design's funded ratio, which the paper calls K, in percent."""
    funded_ratios = _designs_summary()["funded_ratio"]
    ours = _in_percent(funded_ratios[design]["median"] for design in _MEDIAN_FUNDED_RATIO)
    cells = _side_by_side(_MEDIAN_FUNDED_RATIO.values(), ours, ".1f")
    return table(["", *_MEDIAN_FUNDED_RATIO], [["median K", *cells]])


def designs_at_150_000() -> str:
    """The statistics of each design's replacement ratio at a salary of 150,000, in percent."""
    results = _designs_summary()["results"]
    rows = []
    for statistic, printed in _AT_150_000.items():
        ours = _in_percent(result[statistic] for result in results)
        rows.append([statistic.replace("_", " "), *_side_by_side(printed, ours, ".0f")])
    return table(["", *(result["design"] for result in results)], rows)


def designs_markets() -> str:
    """The mean and the standard deviation of inflation and of each return, in percent."""
    markets = _designs_summary()["markets"]
    mean_inflation = markets["inflation"]["mean"]
    our_means = [
        market["mean"] if name == "inflation" else market["mean"] - mean_inflation
        for name, market in markets.items()
    ]
    means = _side_by_side(_in_percent(PAPER_MEANS.values()), _in_percent(our_means), ".2f")
    spreads = [f"{100 * market['standard_deviation']:.1f}" for market in markets.values()]
    return table(
        ["", *markets], [["mean, over inflation for returns", *means], ["standard deviation", *spreads]]
    )


def designs_costs() -> str:
    """Our statistics of each design's cost, in percent."""
    costs = _designs_summary()["costs"]
    rows = []
    for statistic in costs["balanced"]:
        cells = [f"{100 * cost[statistic]:.2f}" for cost in costs.values()]
        rows.append([statistic.replace("_", " "), *cells])
    return table(["", *costs], rows)


def designs_grant_and_ratio() -> str:
    """The paper's figures that no simulation enters."""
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
