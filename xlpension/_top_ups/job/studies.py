"""A run's studies. Each is worked out when it is first asked for, and only once."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from xlpension._actuarial.tax import TaxTable
from xlpension._base.arrays import Floats, Positions
from xlpension._top_ups.inputs.members import Roster
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.sharing import Sharing
from xlpension._top_ups.studies.cases import Case, rerun
from xlpension._top_ups.studies.confidence import Assurance, assurances
from xlpension._top_ups.studies.cost_risks import CostRisk, cost_risks, surest_in_rougher_markets
from xlpension._top_ups.studies.employer import (
    EmployerCost,
    YearOfCash,
    earning_the_valuation_rate,
    employer_cost,
    for_past_service,
    valued_at,
    yearly_cash,
)
from xlpension._top_ups.studies.funding import Funding, FundingCell, funding, funding_grid
from xlpension._top_ups.studies.groups import Groups, cash_by_period, groups_to_show
from xlpension._top_ups.studies.other_ways import Way, other_ways
from xlpension._top_ups.studies.outlook import Outlook, outlook
from xlpension._top_ups.studies.own_terms import DeathCover, TakeHome, TopUpTax, death_cover, take_home
from xlpension._top_ups.studies.schedules import Offer, schedules
from xlpension._top_ups.studies.sensitivity import Sensitivity, sensitivity
from xlpension._top_ups.studies.take_up import TakeUp, take_up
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
    def groups(self) -> Groups:
        return groups_to_show(self.sharing, self.roster.sex_labels, self.roster.group_labels)

    @cached_property
    def employer_cost(self) -> EmployerCost:
        return employer_cost(self.sharing, self.employer_cost_at_fund_return)

    @cached_property
    def employer_cost_at_fund_return(self) -> EmployerCost:
        return valued_at(self.sharing, self.sharing.comparison.assumptions.net_return)

    @cached_property
    def take_up(self) -> TakeUp:
        return take_up(self.sharing, self.employer_cost)

    @cached_property
    def for_past_service(self) -> Floats:
        return for_past_service(self.sharing)

    @cached_property
    def yearly_cash(self) -> list[YearOfCash]:
        return yearly_cash(self.sharing)

    @cached_property
    def cash_by_period(self) -> dict[str, float]:
        _, *after_the_transfer = self.yearly_cash
        return cash_by_period(self.sharing, after_the_transfer)

    @cached_property
    def schedules(self) -> dict[str, Offer]:
        return schedules(self.sharing)

    @cached_property
    def confidence_costs(self) -> dict[float, Assurance]:
        return assurances(self.sharing)

    @cached_property
    def surest_in_rougher_markets(self) -> Assurance:
        return surest_in_rougher_markets(self.sharing)

    @cached_property
    def outlook(self) -> Outlook:
        return outlook(self.sharing)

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
    def cost_risks(self) -> list[CostRisk]:
        return cost_risks(self.sharing.fair)

    @cached_property
    def top_ups_at_valuation_rate(self) -> Floats:
        """The top-ups that would reach the same level, if the fund earned only the valuation rate."""
        fair = self.sharing.fair
        return fair.comparison.top_ups_on(earning_the_valuation_rate(fair.comparison.assumptions), fair.level)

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
