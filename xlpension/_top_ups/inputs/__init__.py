"""The members, the basis and the scenarios, checked."""

from xlpension._base.assumptions import definitions
from xlpension._base.countries import NAMED_BASES
from xlpension._base.quantity import Typed
from xlpension._inputs.settings.models import Model, register
from xlpension._top_ups.inputs.letterhead import LETTERHEAD
from xlpension._top_ups.inputs.member_pay import MemberRules
from xlpension._top_ups.inputs.offer_terms import OFFER_TERMS
from xlpension._top_ups.model.assumptions import DEFINITIONS, Assumptions
from xlpension._top_ups.model.sharing import BUDGET, CONFIDENCE, TARGET

BASES = {name: basis.assumptions for name, basis in NAMED_BASES.items()}
TRACE = Typed("trace", "Members traced", "ids").means("The members whom the report follows year by year.")
OBJECTIVE_SETTINGS = {quantity.name: quantity for quantity in (TARGET, BUDGET, CONFIDENCE)}
# These may be saved beside the assumptions, so that one workbook holds the whole job.
_JOB_SETTINGS = {
    **OBJECTIVE_SETTINGS,
    **definitions(MemberRules),
    TRACE.name: TRACE,
    **LETTERHEAD,
    **OFFER_TERMS,
}
MODEL = register(
    Model("the top-up model", Assumptions, {**DEFINITIONS, **_JOB_SETTINGS}, _JOB_SETTINGS, BASES)
)
