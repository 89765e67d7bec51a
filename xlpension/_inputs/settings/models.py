"""The names that each model's assumptions go by."""

from collections.abc import Mapping
from difflib import get_close_matches

from xlpension._conversion import assumptions as top_up
from xlpension._conversion.sharing import BUDGET, CONFIDENCE, TARGET
from xlpension._designs import assumptions as designs
from xlpension._funding import assumptions as airtime
from xlpension._inputs.cells import key
from xlpension._quantity import Definition
from xlpension._simulation import assumptions as simulation

TOP_UP_MODEL = "the top-up model"
SIMULATION = "the simulation"
AIRTIME = "the airtime model"
DESIGNS = "the study of designs"
# A job's terms may be saved beside its assumptions, so that one workbook holds the whole job.
TERMS = {each.name: each for each in (TARGET, BUDGET, CONFIDENCE)}
MODELS: Mapping[str, Mapping[str, Definition]] = {
    TOP_UP_MODEL: {**top_up.ALL_DEFINITIONS, **TERMS},
    SIMULATION: simulation.DEFINITIONS,
    AIRTIME: airtime.DEFINITIONS,
    DESIGNS: designs.DEFINITIONS,
}
NAMES = {key(name): name for names in (["basis"], *MODELS.values()) for name in names}
NAME_HEADINGS = {"name", "assumption", "assumptions", "parameter", "setting"}


def suggestion(name: str, model: str) -> str:
    if key(name) in NAME_HEADINGS:
        return "If this row holds headings, head the column to use Value."
    own = MODELS[model]
    by_symbol = [field for field, each in own.items() if each.symbol and key(each.symbol) == key(name)]
    known = {key(field): field for field in ("basis", *own)}
    known |= {key(each.label): field for field, each in own.items()}
    nearest = by_symbol or [known[near] for near in get_close_matches(key(name), known, n=1)]
    return f"Did you mean {nearest[0]}?" if nearest else f"The names are basis, {', '.join(own)}."
