"""The arguments of the simulation's worksheet functions."""

from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Annotated

import numpy as np

from xlpension._arrays import Floats
from xlpension._excel.kinds import Cells, PerRow, Whole, a_table, as_cells, as_grid, read_assumptions
from xlpension._inputs import simulation
from xlpension._inputs.cells import Grid
from xlpension._inputs.names import SIMULATION
from xlpension._inputs.numbers import looks_numeric
from xlpension._inputs.settled import Settled, settle
from xlpension._quantity import Choice, Quantity
from xlpension._simulation.assumptions import DEFINITIONS, STRATEGIES, SimulationAssumptions
from xlpension._simulation.outcome import Statistics

PAPER = Settled(SimulationAssumptions())
AS_ASSUMED = np.array(np.nan)
USUAL_CONFIDENCE = np.array(0.95)
_STRATEGY = Choice(
    "strategy",
    "Strategy",
    STRATEGIES,
    f"{', '.join(STRATEGIES)}, or a range of weights with a row for each year and a column for each asset.",
)
_STATISTICS = tuple(each.name.replace("_", " ") for each in fields(Statistics))
_STATISTIC = Choice("statistic", "Statistic", _STATISTICS, f"One of {', '.join(_STATISTICS)}.")
_CHANCE = replace(DEFINITIONS["required_chance"], name="chance", help="The chance of success that is wanted.")
_CONFIDENCE = Quantity(
    "confidence",
    "Confidence",
    "",
    "rate",
    0.01,
    0.999,
    "The share of paths whose shortfall is within the VaR.",
)


@dataclass(frozen=True)
class _Strategies(PerRow):
    """A range with numbers in it is one glide path. Any other holds a name for each row."""

    def cells(self, given: object) -> Cells:
        cells = as_cells(given)
        if cells.size > 1 and any(map(looks_numeric, cells.flat)):
            return np.array(as_grid(given, "strategy"), dtype=object)
        return cells

    def chosen(self, cell: object, choice: Choice) -> object:
        return cell if isinstance(cell, Grid) else super().chosen(cell, choice)


_read_basis = partial(
    read_assumptions, model=SIMULATION, settle=partial(settle, SimulationAssumptions, SIMULATION)
)

ContributionRate = Annotated[Floats, PerRow(DEFINITIONS["contribution_rate"])]
Chance = Annotated[Floats, PerRow(_CHANCE)]
Strategy = Annotated[Cells, _Strategies(_STRATEGY)]
Statistic = Annotated[Cells, PerRow(_STATISTIC, is_data=False)]
Confidence = Annotated[Floats, PerRow(_CONFIDENCE, "95%", is_data=False)]
ReplacementRate = Annotated[Floats, PerRow(DEFINITIONS["replacement_rate"], "as assumed: 70%", is_data=False)]
Basis = Annotated[
    simulation.Basis,
    Whole("Two columns of names and values. If blank, those of Lukovic and Marinkovic's paper.", _read_basis),
]
Assets = Annotated[
    Grid | None,
    a_table(
        "assets",
        "A table headed Asset, Return and Volatility, with a column of correlations under each asset's name. "
        "If blank, the three assets of the assumptions.",
    ),
]
History = Annotated[
    Grid | None,
    a_table(
        "history", "A table of yearly returns to resample, headed Year and the assets' names. May be blank."
    ),
]
