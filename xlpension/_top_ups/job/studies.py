"""A run's studies. Each is worked out when it is first asked for, and only once."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from xlpension._actuarial.tax import TaxTable
from xlpension._base.arrays import Floats, Positions
from xlpension._top_ups.inputs.members import Roster
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.sharing import Sharing
from xlpension._top_ups.studies.break_even import break_even_return
from xlpension._top_ups.studies.cases import Case, rerun
from xlpension._top_ups.studies.confidence import Assurance, assurances
from xlpension._top_ups.studies.employer import EmployerCost, YearOfCash, employer_cost, yearly_cash
from xlpension._top_ups.studies.funding import Funding, FundingCell, funding, funding_grid
from xlpension._top_ups.studies.other_ways import Way, other_ways
from xlpension._top_ups.studies.outlook import Outlook, outlook
from xlpension._top_ups.studies.own_terms import DeathCover, TakeHome, TopUpTax, death_cover, take_home
from xlpension._top_ups.studies.schedules import Offer, schedules
from xlpension._top_ups.studies.sensitivity import Sensitivity, sensitivity
from xlpension._top_ups.studies.target_levels import TargetLevel, target_levels
from xlpension._top_ups.studies.tax_methods import tax_methods
from xlpension._top_ups.studies.winners import (
    Outcome,
    WinnersAndLosers,
    outcomes,
    rows_by_age,
    winners_and_losers,
)


@dataclass(frozen=True)
class Studies:
    """Every document reads the same objects, so change none, and give a user a `deepcopy`.

    Each study keeps a few arrays of results, and none of the working behind them. It is described in its
    own file, in `_top_ups/studies/`.
    """

    sharing: Sharing
    roster: Roster
    scenario_assumptions: Mapping[str, Assumptions]
    tax_table: TaxTable

    # These study the top-ups as they are paid.

    @cached_property
    def outcomes(self) -> dict[int | None, Outcome]:
        return outcomes(self.sharing)

    @cached_property
    def winners_and_losers(self) -> WinnersAndLosers:
        roster = self.roster
        return winners_and_losers(self.sharing, self.outcomes, roster.sex_labels, roster.group_labels)

    @cached_property
    def rows_by_age(self) -> dict[int, Positions]:
        return rows_by_age(self.sharing)

    @cached_property
    def employer_cost(self) -> EmployerCost:
        return employer_cost(self.sharing)

    @cached_property
    def yearly_cash(self) -> list[YearOfCash]:
        return yearly_cash(self.sharing)

    @cached_property
    def schedules(self) -> dict[str, Offer]:
        return schedules(self.sharing)

    @cached_property
    def confidence_costs(self) -> dict[float, Assurance]:
        return assurances(self.sharing)

    @cached_property
    def outlook(self) -> Outlook:
        return outlook(self.sharing)

    @cached_property
    def break_even_returns(self) -> Floats:
        """The fund return at which each member's statement, with their top-up, reaches a level of 100%."""
        stated = self.outlook.sharing
        return break_even_return(stated.comparison, stated.split, 1.0)

    @cached_property
    def top_up_tax(self) -> TopUpTax | None:
        """It is None where the tax rules have no limit on contributions."""
        return TopUpTax(self.sharing) if self.sharing.comparison.assumptions.contribution_limit else None

    @cached_property
    def take_home(self) -> TakeHome | None:
        return take_home(self.sharing) if self.sharing.comparison.assumptions.compares_member_rates else None

    @cached_property
    def death_cover(self) -> DeathCover | None:
        return death_cover(self.sharing) if self.sharing.comparison.assumptions.compares_death_cover else None

    # These study the fair top-ups, which stand in for any age bands.

    @cached_property
    def base_case(self) -> Case:
        """The case in which nothing is changed, to set the others against."""
        return rerun(self.sharing.fair)

    @cached_property
    def sensitivity(self) -> list[Sensitivity]:
        return sensitivity(self.sharing.fair)

    @cached_property
    def scenarios(self) -> dict[str, Case]:
        return {
            name: rerun(self.sharing.fair, assumptions=assumptions)
            for name, assumptions in self.scenario_assumptions.items()
        }

    @cached_property
    def tax_methods(self) -> dict[str, Case]:
        return tax_methods(self.sharing.fair, self.tax_table)

    @cached_property
    def other_ways(self) -> dict[str, Way]:
        return other_ways(self.sharing.fair, self.roster.offered)

    # These do not depend on the top-ups that were chosen.

    @cached_property
    def funding(self) -> Funding:
        return funding(self.sharing.comparison)

    @cached_property
    def funding_grid(self) -> list[list[FundingCell]]:
        return funding_grid(self.sharing.comparison)

    @cached_property
    def top_ups_in_full(self) -> Floats:
        """Each member's top-up to 100% before any floor or cap, which is the u of the funding level."""
        return self.sharing.comparison.cents_needed(1.0) / 100

    @cached_property
    def target_levels(self) -> list[TargetLevel]:
        return target_levels(self.sharing.comparison)
