"""The rows of the Assumptions sheet: their order and sections, their units, and what the formulas follow."""

from dataclasses import dataclass
from enum import Enum, auto

from xlpension._base.countries import NAMED_BASES
from xlpension._base.quantity import Choice, Definition, Quantity
from xlpension._top_ups.inputs import BASES
from xlpension._top_ups.inputs.forms import BASIS, EVERY_DEFINITION, by_topic
from xlpension._top_ups.inputs.letterhead import LETTERHEAD
from xlpension._top_ups.inputs.member_pay import PERIODS_A_YEAR
from xlpension._top_ups.inputs.offer_terms import OFFER_TERMS
from xlpension._top_ups.templates.conversion.scope import OPTIONS_FOLLOWED, PASSED_OVER, USED, follows_basis

BASES_FOLLOWED = tuple(name for name in BASES if follows_basis(name))
_FIRST = (BASIS.name, "conversion", "transfer_date", "target", "budget")
# The settings that the formulas follow in reading the Members sheet, and the only values of two of them.
_READING = ("salary_period", "salary_is", "date_order", "include_leavers", "accept_queries", "currency")
CHOICES_FOLLOWED = {
    **OPTIONS_FOLLOWED,
    BASIS.name: BASES_FOLLOWED,
    "salary_period": tuple(PERIODS_A_YEAR),
    "salary_is": ("actual",),
}
# The members have dates, which give the exact time to retirement, so lead_years is always 0.
_CHANGE_NO_TOP_UP = (*PASSED_OVER, "lead_years", "trace", *LETTERHEAD, *OFFER_TERMS)
_UNITS = {
    "% of the old benefit": ("target",),
    "% of pay": ("contribution_rate", "cover_cost", "member_rate_old", "member_rate_new", "extra_rate_cap"),
    "% of pay a year": ("accrual_rate", "gratuity_rate", "short_service_rate"),
    "% a year": ("early_reduction", "fund_fee", "mortality_improvement", "fund_volatility"),
    "money a year": ("flat_pension", "other_income", "benefit_offset", "salary_cap", "tax_free_per_year"),
    "years": ("averaging_years", "guarantee_years", "age_rating", "band_freeze_years", "glide_years"),
    "years of age": ("retirement_age", "normal_retirement_age"),
    "times pay": ("death_cover_old", "death_cover_new"),
}
_USUAL_UNITS = {"rate": "%", "amount": "money", "years": "years", "whole": "number", "number": "number"}


class Effect(Enum):
    """What setting an assumption does to the figures of the plain formulas."""

    FOLLOWED = auto()
    NEEDS_THE_ADD_IN = auto()
    NONE = auto()


def effect_of(name: str) -> Effect:
    if name in (*_FIRST, *_READING):
        return Effect.FOLLOWED
    if name in _CHANGE_NO_TOP_UP:
        return Effect.NONE
    return Effect.FOLLOWED if name in USED else Effect.NEEDS_THE_ADD_IN


@dataclass(frozen=True)
class Section:
    """Rows under one heading. A section that has a `notice` is for those who have the add-in."""

    heading: str
    names: tuple[str, ...]
    notice: str = ""


def _sections() -> list[Section]:
    """The sections in order."""
    others = [name for name in EVERY_DEFINITION if name not in (*_FIRST, *_READING)]
    followed = [name for name in others if effect_of(name) is Effect.FOLLOWED]
    return [
        Section("Start with these", _FIRST),
        *(Section(topic, tuple(names)) for topic, names in by_topic(followed).items()),
        Section("Reading your members", _READING),
        Section(
            "Needs the add-in: rules that change the top-ups",
            tuple(name for name in others if effect_of(name) is Effect.NEEDS_THE_ADD_IN),
            "The formulas do not follow these. If you set one, no figure is shown until you use the ribbon, "
            "the .xlsm edition of this workbook or xlpension allocate.",
        ),
        Section(
            "Needs the add-in: settings for the report, the offer and the rules above",
            tuple(name for name in others if effect_of(name) is Effect.NONE),
            "These change no figure that the formulas work out.",
        ),
    ]


SECTIONS = _sections()
# Every assumption but the basis, in the order of the rows.
ORDER = tuple(name for section in SECTIONS for name in section.names if name != BASIS.name)


def unit_of(definition: Definition) -> str:
    for unit, names in _UNITS.items():
        if definition.name in names:
            return unit
    if isinstance(definition, Quantity):
        return "% a year" if definition.is_growth_rate else _USUAL_UNITS[definition.unit]
    if isinstance(definition, Choice):
        return "choice"
    return "date" if definition.kind == "date" else "text"


def minimum_wage_of(basis: str) -> float:
    """A year's pay at the minimum wage of the basis's country, or 0 if it has none."""
    wage = NAMED_BASES[basis].minimum_wage
    return wage.yearly if wage else 0.0
