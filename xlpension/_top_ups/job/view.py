"""The one view of a run's results, which the summary, the CSV and every document read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlpension._actuarial.tax import TaxTable
from xlpension._base.arrays import Floats
from xlpension._base.version import __version__
from xlpension._inputs.cells import Marks, listing, quote
from xlpension._inputs.files import InputFile
from xlpension._inputs.lists.column_uses import ColumnUse, column_uses
from xlpension._inputs.lists.ledger import Ledger
from xlpension._runs.fingerprint import fingerprint
from xlpension._runs.record import Record
from xlpension._top_ups.inputs.answers import Answering
from xlpension._top_ups.inputs.answers.filled_workbook import ANSWERS_FILE
from xlpension._top_ups.inputs.letterhead import Letterhead
from xlpension._top_ups.inputs.members import Roster
from xlpension._top_ups.inputs.offer_terms import OfferTerms
from xlpension._top_ups.job.audit import Audit
from xlpension._top_ups.job.cautions import Caution
from xlpension._top_ups.job.paying import WayOfPaying, way_of_paying
from xlpension._top_ups.job.studies import Studies
from xlpension._top_ups.job.taxation import Taxation, taxation
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.comparison import Comparison
from xlpension._top_ups.model.extra import Split
from xlpension._top_ups.model.fund import Fund
from xlpension._top_ups.model.members import Members
from xlpension._top_ups.model.options import FROM_EMPLOYER
from xlpension._top_ups.model.pension import Pension
from xlpension._top_ups.model.sharing import Sharing, total
from xlpension._top_ups.model.words import Words, rules_in_force, words_for
from xlpension._top_ups.studies.groups import is_affected
from xlpension._top_ups.studies.own_terms import TopUpTax
from xlpension._top_ups.studies.privacy import FEWEST_IN_A_GROUP

MEMBER_FILE = "Member file"
# A summary names this many unconfirmed columns again, even if they are all the unused ones.
_FEW_COLUMNS = 3


@dataclass(frozen=True)
class RunView:
    """What a run was given and what it found, each under one name.

    An array has a figure for each member, in the input's order. Arrays and studies are shared by all who
    read them, so copy one before it goes to a user. `traced` holds the positions of the members to trace.
    `cautions` say who is affected by a rule that the top-ups leave out.
    """

    roster: Roster
    basis_name: str
    sharing: Sharing
    scenarios: Mapping[str, Assumptions]
    tax_table: TaxTable
    record: Record
    audit: Audit
    traced: Sequence[int]
    letterhead: Letterhead
    offer_terms: OfferTerms
    cautions: Sequence[Caution]

    # What the run was given.

    @cached_property
    def name(self) -> str:
        """A code that is the same for the same members, assumptions and objective, whatever their files."""
        roster = self.roster
        objective_and_counts = (self.target, self.budget, self.confidence, self.ledger.counts())
        people = (roster.ids, roster.groups, roster.members, roster.male, roster.offered)
        return fingerprint((__version__, people, self.scenarios, objective_and_counts))

    @property
    def members(self) -> Members:
        return self.roster.members

    @property
    def member_count(self) -> int:
        return len(self.roster.ids)

    @property
    def has_ages(self) -> bool:
        return self.roster.has_ages

    @property
    def member_file(self) -> InputFile | None:
        return dict(self.record.files).get(MEMBER_FILE)

    @property
    def answers_file(self) -> InputFile | None:
        return dict(self.record.files).get(f"{ANSWERS_FILE} file")

    @property
    def ledger(self) -> Ledger:
        """The rows of the member file that were read, left out and queried."""
        return self.roster.table.ledger

    @cached_property
    def column_uses(self) -> list[ColumnUse]:
        """What each column of the member file was taken for."""
        return column_uses(self.roster.table)

    @property
    def unused_columns(self) -> list[str]:
        return [use.heading for use in self.column_uses if not use.fields]

    @property
    def unconfirmed_columns(self) -> list[str]:
        """Those of the unused columns that nobody has said may be passed over."""
        return [use.heading for use in self.column_uses if use.is_unconfirmed]

    @property
    def answering(self) -> Answering:
        """The answers that the run was given, and what became of each."""
        return self.audit.answering

    def data_lines(self) -> dict[str, str]:
        """What a summary says of the member file: rows left out, queries, answers and unused columns."""
        lines = self.ledger.lines()
        if self.answering.outcomes:
            lines["Answers"] = self.answering.tally()
        if unused := self.unused_columns:
            lines["Unused columns"] = listing([quote(heading) for heading in unused])
        if unconfirmed := self.unconfirmed_columns:
            are_all = unconfirmed == unused and len(unused) > _FEW_COLUMNS
            names = listing([quote(heading) for heading in unconfirmed])
            lines["Not confirmed"] = "all of them" if are_all else names
        return lines

    @property
    def assumptions(self) -> Assumptions:
        return self.comparison.assumptions

    @property
    def target(self) -> float:
        return self.sharing.target

    @property
    def budget(self) -> float | None:
        return self.sharing.budget

    @property
    def confidence(self) -> float | None:
        return self.comparison.confidence

    @property
    def is_simulated(self) -> bool:
        """Whether the top-ups were set in simulated markets, which takes a confidence and some volatility."""
        return self.comparison.is_simulated

    # What differs between kinds of run.

    @cached_property
    def paying(self) -> WayOfPaying:
        return way_of_paying(self.sharing)

    @cached_property
    def tax(self) -> Taxation:
        return taxation(self.assumptions, self.members)

    @property
    def words(self) -> Words:
        return words_for(self.assumptions)

    @cached_property
    def rules(self) -> list[str]:
        return rules_in_force(self.assumptions, self.members)

    @property
    def rules_sentence(self) -> str:
        return f"Rules in force: {'; '.join(self.rules)}."

    # Each member's benefits, before any top-up.

    @property
    def comparison(self) -> Comparison:
        """The model's whole working, to hand to the code that states it again as workbook formulas."""
        return self.sharing.comparison

    @property
    def career(self) -> Career:
        return self.pension.career

    @property
    def pension(self) -> Pension:
        """The benefit that is given up or, under a freeze, the one that there would have been without it."""
        return self.comparison.pension

    @property
    def db_value(self) -> Floats:
        """That benefit after tax, as one sum at retirement."""
        return self.pension.db_value

    @property
    def frozen(self) -> Pension | None:
        """The benefit that members keep under a freeze."""
        return self.comparison.conversion.frozen

    @property
    def fund(self) -> Fund:
        return self.comparison.fund

    @property
    def transfer_value(self) -> Floats:
        """As given, or as worked out. Under a freeze it is 0."""
        return self.comparison.conversion.transfer_value

    @property
    def holding(self) -> Floats:
        """The transfer value or, under a freeze, the frozen benefit's value at the transfer date."""
        return self.comparison.conversion.holding

    @property
    def paid_out(self) -> Floats | None:
        """The money that has been paid out of each benefit, or None if the member file gives none."""
        return self.comparison.conversion.paid_out

    @property
    def minimum(self) -> Floats | None:
        """Each member's legal minimum, or None if the run has none."""
        return self.comparison.conversion.minimum

    @property
    def to_minimum(self) -> Floats:
        """The part of each lump sum that brings the transfer value up to that minimum."""
        return np.broadcast_to(self.comparison.to_minimum, self.top_up.shape)

    @property
    def has_limits(self) -> bool:
        """Whether a floor, a cap or a legal minimum applies to the top-ups."""
        return self.comparison.has_limits

    # The top-ups.

    @property
    def level(self) -> float:
        """The level that members are brought up to. Under age bands it is the target."""
        return self.sharing.level

    @property
    def stated_level(self) -> float:
        """The level that the outputs quote. Under age bands it is the lowest that any member reaches."""
        return self.sharing.stated_level

    @property
    def top_up(self) -> Floats:
        """Each top-up, as the lump sum at the transfer that has the same effect as what is paid."""
        return self.sharing.top_up

    @property
    def split(self) -> Split:
        """How each top-up is paid: as an extra rate of contribution, a lump sum or both."""
        return self.sharing.split

    @property
    def total(self) -> float:
        return self.sharing.total

    @property
    def budget_binds(self) -> bool:
        """Whether the budget holds the level under the target."""
        return self.sharing.budget_binds

    @property
    def left_over(self) -> float | None:
        return self.sharing.left_over

    @property
    def members_helped(self) -> int:
        return self.sharing.helped

    @property
    def largest_top_up(self) -> float:
        return self.sharing.largest

    @property
    def median_top_up(self) -> float:
        """The median among the members who get a top-up."""
        return self.sharing.median

    @property
    def shortfall(self) -> Floats:
        """The further lump sum that would bring each member to the target."""
        return self.sharing.shortfall

    @property
    def total_shortfall(self) -> float:
        return self.sharing.total_shortfall

    @property
    def members_short(self) -> int:
        """The number of members who have a shortfall."""
        return self.sharing.members_short

    @property
    def fair(self) -> Sharing:
        """Each member's own top-up for the same objective. Only under age bands is it not what is paid."""
        return self.sharing.fair

    def top_ups_to(self, level: float) -> Floats:
        """The lump sums that would bring the members to another level, within any floor and cap."""
        return self.comparison.cents(level) / 100

    def comparison_of(self, member: int) -> Comparison:
        """The model's working for just the member at this position, for a trace."""
        return self.comparison.changed(self.members[[member]])

    def fair_cost_in(self, scenario: str) -> float:
        """The cost of the fair top-ups' level in one scenario, without the whole study of scenarios."""
        return total(self.comparison.top_ups_on(self.scenarios[scenario], self.fair.level))

    # What the top-ups achieve. The two levels are worked out on each call, so that a run holds less memory.

    def levels_before(self) -> Floats:
        return self.comparison.level_with(0.0)

    def levels_after(self) -> Floats:
        return self.comparison.level_with(self.top_up)

    def level_of(self, after_tax: Floats) -> Floats:
        """Each member's level, if they had this much at retirement after tax."""
        return self.comparison.level_of(after_tax)

    @cached_property
    def is_affected(self) -> Marks:
        """Whether anything changes for each member. Under a freeze, nothing does for a deferred one."""
        return is_affected(self.sharing)

    @property
    def members_affected(self) -> int:
        return int(np.count_nonzero(self.is_affected))

    @property
    def has_groups(self) -> bool:
        """Whether enough members are affected for the pack to show even one group of them."""
        return self.members_affected >= FEWEST_IN_A_GROUP

    @property
    def chance(self) -> Floats:
        """The share of simulated markets in which each member reaches the level."""
        return self.sharing.chance

    @property
    def chance_together(self) -> float:
        """The share of simulated markets in which every member reaches the level."""
        return self.sharing.chance_together

    @property
    def market_levels(self) -> dict[str, Floats]:
        """Each member's level in a bad, a middle and a good market."""
        return self.sharing.market_levels

    @property
    def top_up_tax(self) -> TopUpTax | None:
        """Each member's tax on their top-up, if the employer is said to pay it and there is a limit."""
        return self.studies.top_up_tax if self.assumptions.top_up_from == FROM_EMPLOYER else None

    @cached_property
    def studies(self) -> Studies:
        return Studies(self.sharing, self.roster, self.scenarios, self.tax_table)
