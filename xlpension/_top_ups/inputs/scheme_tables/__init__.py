"""The tables of a real scheme: its benefits, salary scale, mortality improvement, age bands and exits."""

from xlpension._top_ups.inputs.scheme_tables.bands import own_bands
from xlpension._top_ups.inputs.scheme_tables.benefits import own_benefits
from xlpension._top_ups.inputs.scheme_tables.exits import own_exits
from xlpension._top_ups.inputs.scheme_tables.improvement import own_improvement
from xlpension._top_ups.inputs.scheme_tables.salary_scale import own_salary_scale

__all__ = ["own_bands", "own_benefits", "own_exits", "own_improvement", "own_salary_scale"]
