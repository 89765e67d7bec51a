"""The members, the basis and the scenarios, checked."""

import tomllib
from importlib.resources import files
from typing import Any

from xlpension._base.assumptions import definitions
from xlpension._base.quantity import Typed
from xlpension._inputs.settings.models import Model, register
from xlpension._top_ups.inputs.letterhead import LETTERHEAD
from xlpension._top_ups.inputs.member_pay import MemberRules
from xlpension._top_ups.model.assumptions import DEFINITIONS, Assumptions
from xlpension._top_ups.model.sharing import BUDGET, CONFIDENCE, TARGET

BASES: dict[str, dict[str, Any]] = {}
for _name, _values in tomllib.loads(
    files("xlpension").joinpath("_data/bases.toml").read_text("utf-8")
).items():
    BASES[_name] = BASES.get(_values.pop("based_on", ""), {}) | _values
TRACE = Typed("trace", "Members traced", "ids").means("The members whom the report follows year by year.")
# These may be saved beside the assumptions, so that one workbook holds the whole job.
OBJECTIVE_SETTINGS = {each.name: each for each in (TARGET, BUDGET, CONFIDENCE)}
_OF_THE_JOB = {**OBJECTIVE_SETTINGS, **definitions(MemberRules), TRACE.name: TRACE, **LETTERHEAD}
MODEL = register(Model("the top-up model", Assumptions, {**DEFINITIONS, **_OF_THE_JOB}, _OF_THE_JOB, BASES))
