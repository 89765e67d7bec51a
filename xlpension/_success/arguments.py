"""The arguments of the worksheet functions: how each is read from cells, its help, and what a blank means."""

from dataclasses import dataclass, fields, replace
from typing import Annotated

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.quantity import Choice, Quantity
from xlpension._excel.kinds import (
    NOT_GIVEN,
    Cells,
    PerRow,
    a_table,
    as_cells,
    as_grid,
    assumptions_of,
    typed_in,
)
from xlpension._inputs.cells import Grid
from xlpension._inputs.cells.numbers import looks_numeric
from xlpension._inputs.settings.settled import Settled
from xlpension._success.inputs import MODEL
from xlpension._success.model.assumptions import DEFINITIONS, STRATEGIES, Assumptions
from xlpension._success.model.outcome import Statistics

PAPER = Settled(Assumptions())
# A blank replacement rate means the one in the assumptions.
AS_ASSUMED = NOT_GIVEN
USUAL_CONFIDENCE = np.array(0.95)
_STRATEGY = Choice("strategy", "Strategy", STRATEGIES).means(
    f"{', '.join(STRATEGIES)}, or a range of weights with a row for each year and a column for each asset."
)
_STATISTICS = tuple(field.name.replace("_", " ") for field in fields(Statistics))
_STATISTIC = Choice("statistic", "Statistic", _STATISTICS).means(f"One of {', '.join(_STATISTICS)}.")
_CHANCE = replace(DEFINITIONS["required_chance"], name="chance").means(
    "The chance of success that is wanted."
)
_CONFIDENCE = Quantity("confidence", "Confidence", "", "rate", 0.01, 0.999).means(
    "The share of paths whose shortfall is within the VaR."
)


@dataclass(frozen=True)
class _Strategies(PerRow):
    """Reads a range with numbers in it as one glide path, and any other as a strategy's name in each cell."""

    def cells(self, given: object) -> Cells:
        cells = as_cells(given)
        if cells.size > 1 and any(map(looks_numeric, cells.flat)):
            return np.array(as_grid(given, "strategy"), dtype=object)
        return cells

    def chosen(self, cell: object, choice: Choice) -> object:
        return cell if isinstance(cell, Grid) else super().chosen(cell, choice)


ContributionRate = Annotated[Floats, PerRow(DEFINITIONS["contribution_rate"])]
Chance = Annotated[Floats, PerRow(_CHANCE)]
Strategy = Annotated[Cells, _Strategies(_STRATEGY)]
Statistic = Annotated[Cells, typed_in(_STATISTIC)]
Confidence = Annotated[Floats, typed_in(_CONFIDENCE, "95%")]
ReplacementRate = Annotated[Floats, typed_in(DEFINITIONS["replacement_rate"], "as assumed: 70%")]
_BASIS_HELP = "Two columns of names and values. If blank, those of Lukovic and Marinkovic's paper."
Basis = Annotated[Settled[Assumptions], assumptions_of(MODEL, _BASIS_HELP)]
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
