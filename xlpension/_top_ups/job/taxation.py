"""The two ways to tax benefits, and what the documents say of each."""

from abc import ABC, abstractmethod

from xlpension._actuarial.tax import TaxSystem
from xlpension._base.quantity import short_percent
from xlpension._top_ups.model.assumptions import TAX_RATES, Assumptions
from xlpension._top_ups.model.members import Members, anyone_has
from xlpension._top_ups.studies.tax_methods import DESCRIPTIONS


class Taxation(ABC):
    """What the documents need to know of the way that a run is taxed."""

    # The assumptions that the first page lists, and that a scenario moves.
    main_assumptions: tuple[str, ...]
    scenario_rates: tuple[str, ...] = ()

    # Words that go into a document's sentences and labels.
    gratuity_noun: str
    taxed_cash_noun: str
    blank_rates_note: str
    one_rate_notes: tuple[str, ...] = ()

    def __init__(self, assumptions: Assumptions, members: Members) -> None:
        self.assumptions = assumptions
        self.members = members

    @property
    def tables(self) -> TaxSystem | None:
        """The tables that the report prints and that a trace works through, if there are any."""
        return None

    @property
    def anyone_has_own_rate(self) -> bool:
        return anyone_has(self.members.pension_tax_rate) or anyone_has(self.members.lump_sum_tax_rate)

    @abstractmethod
    def on_a_fund_in_cash(self) -> str:
        """A sentence on how a fund is taxed when it is all taken in cash."""

    @abstractmethod
    def study_labels(self) -> dict[str, str]:
        """What the study of tax calls each of its methods."""


class AverageRates(Taxation):
    """The paper's way: one average rate on the pension, and another on the fund above an allowance."""

    main_assumptions = TAX_RATES
    gratuity_noun = "Tax-free lump sum"
    taxed_cash_noun = "the lump sum"
    blank_rates_note = (
        "A blank tax rate is as on the Basis sheet, and a blank HAAS is projected from the salary."
    )

    def on_a_fund_in_cash(self) -> str:
        exempt = "An allowance is" if self.assumptions.freezes else "The transfer value and an allowance are"
        return f"{exempt} free of tax; the rest is taxed at one rate."

    def study_labels(self) -> dict[str, str]:
        if self.anyone_has_own_rate:
            return dict(DESCRIPTIONS)
        return DESCRIPTIONS | {"own": "The assumed rates, as run"}


class TaxTables(Taxation):
    """Progressive tables for income and for lump sums, which a member's own rate may still replace."""

    main_assumptions = ("tax_rules", "band_indexation")
    scenario_rates = ("band_indexation",)
    gratuity_noun = "Lump sum before tax"
    taxed_cash_noun = "the fund's cash"
    blank_rates_note = "Where a tax rate is blank, the tax tables apply. HAAS is not used."
    one_rate_notes = ("That takes the place of the income tax table, so no cell is the run itself.",)

    @property
    def tables(self) -> TaxSystem:
        return self.assumptions.tax

    def on_a_fund_in_cash(self) -> str:
        return "It is taxed as a lump sum. See the Tax tables sheet."

    def study_labels(self) -> dict[str, str]:
        on_pension = short_percent(self.assumptions.pension_tax_rate)
        on_lump_sum = short_percent(self.assumptions.lump_sum_tax_rate)
        return DESCRIPTIONS | {
            "own": "Tables and own rates, as run" if self.anyone_has_own_rate else "The tax tables, as run",
            "constant": f"Flat rates of {on_pension} and {on_lump_sum}",
        }


def taxation(assumptions: Assumptions, members: Members) -> Taxation:
    """The one place where the documents learn what kind of tax they have."""
    if assumptions.has_tax_tables:
        return TaxTables(assumptions, members)
    return AverageRates(assumptions, members)
