"""The pension and the fund of every member side by side, and the top-ups that bring the fund to a level.

A level is the fund after tax as a share of the pension given up, both as at retirement.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.progress import advance
from xlpension._top_ups.model import risk
from xlpension._top_ups.model.accumulation import is_steady
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.cents import HALF_A_CENT, whole_cents, within_limits
from xlpension._top_ups.model.conversion import Conversion
from xlpension._top_ups.model.extra import Split
from xlpension._top_ups.model.fund import Fund, project_fund
from xlpension._top_ups.model.market_groups import MarketGroups
from xlpension._top_ups.model.members import Members
from xlpension._top_ups.model.needs import Needs
from xlpension._top_ups.model.pension import Pension, value_pension

# Arrays this short are reused by the allocator, and not asked of the system each time.
_BLOCK = 12_500
# Under life tables or tax tables, each block must sort its members into model points, so a block is this many
# times as long. It is as many times longer again where each must follow a fund year by year.
_LONGER_BLOCK = 4


@dataclass(frozen=True)
class Comparison:
    """Both benefits of every member, on one set of assumptions.

    A `confidence` changes the top-ups. Levels are always those at the assumed return.
    """

    members: Members
    assumptions: Assumptions
    pension: Pension
    fund: Fund
    confidence: float | None = None
    # What a search for a level has kept of the simulated markets. It saves time, and changes no result.
    kept_needs: Needs | None = field(default=None, repr=False)
    _last_cents: dict[tuple[float | None, float], Floats] = field(default_factory=dict, repr=False)
    _last_gaps: dict[tuple[float | None, float], Floats] = field(default_factory=dict, repr=False)

    @property
    def is_simulated(self) -> bool:
        """Whether the top-ups come from simulated markets. With no volatility, they do not."""
        return self.confidence is not None and self.assumptions.fund_volatility > 0

    @property
    def conversion(self) -> Conversion:
        """The transfer values, or the frozen benefits."""
        return self.fund.conversion

    @property
    def has_minimums(self) -> bool:
        """Whether any legal minimum is in force."""
        return self.conversion.minimum is not None

    @property
    def to_minimum(self) -> Floats | float:
        """The lump sum that brings each member up to their legal minimum. It outranks the cap."""
        return self.conversion.cents_to_minimum / 100

    @property
    def has_limits(self) -> bool:
        """Whether a floor, a cap or a legal minimum may make a top-up differ from what its level needs."""
        return self.assumptions.has_limits or self.has_minimums

    def changed(self, members: Members | None = None, assumptions: Assumptions | None = None) -> "Comparison":
        """Worked out again at the same confidence, for other members or on other assumptions."""
        changed = compare(members or self.members, assumptions or self.assumptions, self.confidence)
        if self.kept_needs and self._grows_like(changed):
            return replace(changed, kept_needs=self.kept_needs)
        return changed

    def _grows_like(self, other: "Comparison") -> bool:
        """Whether every member's fund grows the same in both, in the same markets.

        A change in tax, in mortality or in the old scheme then moves only what the funds must reach. Anything
        that moves a year's return or contribution shows in what they come to at retirement.
        """
        return all(
            np.array_equal(ours, theirs)
            for ours, theirs in zip(self._what_sets_growth, other._what_sets_growth, strict=True)
        )

    @property
    def _what_sets_growth(self) -> list[Floats | float]:
        """The markets, and each member's time in them and what they come to at the assumed return."""
        assumptions = self.assumptions
        markets = [assumptions.seed, assumptions.paths, assumptions.fund_volatility]
        return [*markets, self.pension.career.years, self.fund.growth, self.fund.contributions]

    def shortlisted(self, low: float, high: float, most_lines: int) -> "Comparison":
        """The same comparison, made quick to simulate at levels from `low` to `high`."""
        low_fund, high_fund = self.fund_needed(low), self.fund_needed(high)
        needs = self._needs(low_fund).shortlisted(low_fund, high_fund, most_lines)
        return replace(self, kept_needs=needs)

    def _needs(self, fund: Floats) -> Needs:
        """What finds the sums for such funds, with any shortlists that were kept for this confidence."""
        assert self.confidence
        kept = self.kept_needs
        if kept and kept.confidence == self.confidence and kept.groups.shape == np.shape(fund):
            return kept
        return Needs(MarketGroups(self.pension.career, np.shape(fund)), self.confidence)

    def as_paid(self, assumptions: Assumptions, rows: slice = slice(None)) -> "Comparison":
        """On other assumptions, but with this run's transfer values, which are paid whatever then happens."""
        members = replace(self.members, transfer_value=self.conversion.transfer_value)
        if self.conversion.paid_out is not None:
            members = replace(members, benefit_paid_out=self.conversion.paid_out)
        return self.changed(members[rows], replace(assumptions, transfer_basis="given"))

    def level_with(self, top_up: Floats | float) -> Floats:
        """The level that each member reaches with this top-up."""
        return self.level_of(self.fund.after_tax(top_up))

    def level_of(self, after_tax: Floats) -> Floats:
        """The fund after tax / the pension given up. Someone who gives up nothing is at 100%."""
        given_up = self.pension.db_value
        return np.asarray(
            np.divide(after_tax, given_up, out=np.ones(np.shape(after_tax)), where=given_up > 0)
        )

    def exact_need(self, level: Floats | float) -> Floats:
        """The top-up that reaches the level at any confidence, before rounding and any floor or cap."""
        if not self.is_simulated:
            return self.fund.top_up_for(level * self.pension.db_value)
        gap = self.simulated_gap(level) if isinstance(level, float) else self._gap_to(level)
        return np.maximum(gap, 0)

    def gap(self, level: float) -> Floats:
        """The same, but negative for a member who is above the level unaided."""
        if self.is_simulated:
            return self.simulated_gap(level)
        return self.fund.gap_to(level * self.pension.db_value)

    def simulated_gap(self, level: float) -> Floats:
        """The sum that reaches the level at the confidence, less the transfer value. It may be negative.

        The last answer is kept, since a search starts from a level that has just been costed.
        """
        question = (self.confidence, level)
        if question not in self._last_gaps:
            self._last_gaps.clear()
            self._last_gaps[question] = self._gap_to(level)
        return self._last_gaps[question]

    def _gap_to(self, level: Floats | float) -> Floats:
        fund = self.fund_needed(level)
        return self._needs(fund).sums(fund) - self.conversion.credited

    def exact_top_up(self, level: Floats | float) -> Floats:
        """The same, within the floor, the cap and any legal minimum."""
        return self.within_all_limits(self.exact_need(level))

    def within_all_limits(self, needed: Floats) -> Floats:
        """The amounts within the floor and the cap, and then raised to any legal minimum."""
        top_up = within_limits(self.assumptions, needed)
        return np.maximum(top_up, self.to_minimum) if self.has_minimums else top_up

    def cents_needed(self, level: float) -> Floats:
        """`exact_need` in whole cents.

        The last answer is kept, since a run asks twice in a row both at its target and at the level it finds.
        """
        question = (self.confidence, level)
        cents = self._last_cents.get(question)
        if cents is None:
            self._last_cents.clear()
            cents = whole_cents(self.exact_need(level))
            self._last_cents[question] = cents
        return cents

    def cents(self, level: float) -> Floats:
        """The top-ups that are paid at this level, in whole cents."""
        cents = within_limits(self.assumptions, self.cents_needed(level), in_cents=True)
        return np.maximum(cents, self.conversion.cents_to_minimum) if self.has_minimums else cents

    @property
    def floor_cents(self) -> Floats:
        """The top-ups at a level of 0, in whole cents: minimum_top_up, or what a legal minimum needs."""
        floors = np.full(np.shape(self.pension.db_value), whole_cents(self.assumptions.minimum_top_up))
        return np.asarray(np.maximum(floors, self.conversion.cents_to_minimum))

    def cost(self, level: float) -> float:
        """The total of the rounded top-ups at this level."""
        return float(self.cents(level).sum()) / 100

    def top_ups_on(self, assumptions: Assumptions, level: float, members: Members | None = None) -> Floats:
        """The rounded top-ups at this level on other assumptions, and for other `members` if given."""
        if self.confidence is not None:
            return self.changed(members, assumptions).cents(level) / 100
        return whole_cents(exact_top_ups(members or self.members, assumptions, level)) / 100

    def split(self, top_up: Floats | float) -> Split:
        """The share of pay and the lump sum by which these top-ups are paid."""
        return Split.of(self.pension.career, top_up, self.to_minimum)

    def chance(self, level: Floats | float, paid: Split) -> Floats:
        """For each member, the share of the simulated markets in which they reach the level."""
        return risk.chances(*self.goal(level, paid))

    def fund_in_market(self, paid: Split, percentile: float) -> Floats:
        """Each member's fund at retirement, before tax, at this percentile of the simulated markets."""
        career = self.pension.career
        paid_in = Split(paid.extra_rate, self.conversion.credited + paid.lump_sum)
        as_assumed = self.fund.before_tax(paid.worth(career))
        gain = risk.market_gains(career, as_assumed, paid_in, percentile)
        return np.asarray(np.maximum(as_assumed + self.fund.growth * gain, 0))

    def goal(self, level: Floats | float, paid: Split) -> risk.Goal:
        """The members, the funds that reach the level, and all that goes into those funds."""
        return risk.Goal(self.pension.career, self.fund_needed(level), self._with_transfer_value(paid))

    def fund_needed(self, level: Floats | float) -> Floats:
        """The fund at retirement, before tax, that reaches the level."""
        return self.fund.needed_for(level * self.pension.db_value)

    def _with_transfer_value(self, paid: Split) -> Split:
        """All that goes into the fund, with what rounding may have taken put back."""
        held = self.conversion.credited + paid.lump_sum + rounding(self.assumptions)
        return Split(paid.extra_rate, held)


def rounding(assumptions: Assumptions) -> float:
    """The most that rounding to cents can take from a top-up, which does not count as a shortfall.

    A lump sum beside extra contributions is rounded a second time.
    """
    return 2 * HALF_A_CENT if assumptions.pays_over_time else HALF_A_CENT


def compare(members: Members, assumptions: Assumptions, confidence: float | None = None) -> Comparison:
    """Value each member's pension, and project their fund."""
    # With no members there is nobody to look up in any table, so the paper's assumptions do.
    pension = value_pension(members, assumptions if np.size(members.salary) else Assumptions())
    fund = project_fund(Conversion.of(pension), assumptions.fund_return)
    # A study cannot count its comparisons beforehand, so each one nudges the progress bar: see `creeping`.
    advance(0)
    return Comparison(members, assumptions, pension, fund, confidence)


def exact_top_ups(members: Members, assumptions: Assumptions, level: Floats | float) -> Floats:
    """The same as `compare(...).exact_top_up`, in half the time and little memory, as no working is kept."""
    *columns, levels = np.broadcast_arrays(*vars(members).values(), level)
    if levels.ndim != 1:
        return compare(members, assumptions).exact_top_up(levels)
    members = Members(*columns)
    block = _BLOCK
    if assumptions.has_tax_tables or assumptions.life_tables:
        block *= _LONGER_BLOCK
    if not is_steady(assumptions):
        block *= _LONGER_BLOCK
    top_ups = np.empty(levels.size)
    for start in range(0, levels.size, block):
        rows = slice(start, start + block)
        top_ups[rows] = compare(members[rows], assumptions).exact_top_up(levels[rows])
    return top_ups
