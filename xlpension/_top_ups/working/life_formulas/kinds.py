"""The earlier names of `model_points`, for the modules that still import them."""

from xlpension._top_ups.working.life_formulas.model_points import HORIZON, ModelPoints

__all__ = ["HORIZON", "Kinds"]

Kinds = ModelPoints
