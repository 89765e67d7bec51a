"""A run, and its results as a dictionary, as plain text and as CSV."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial
from typing import BinaryIO, Self

from xlpension._actuarial.tax import TaxTable
from xlpension._base.arrays import Floats
from xlpension._base.plurals import counted
from xlpension._base.quantity import short_percent
from xlpension._base.version import __version__
from xlpension._inputs.files import InputFile
from xlpension._runs.fingerprint import fingerprint
from xlpension._runs.record import Record, labelled_lines
from xlpension._runs.result_columns import Figures, ResultColumn, write_csv
from xlpension._top_ups.inputs.letterhead import Letterhead
from xlpension._top_ups.inputs.members import Roster
from xlpension._top_ups.job.audit import Audit
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.bands import Banded
from xlpension._top_ups.model.sharing import Sharing, total
from xlpension._top_ups.model.words import Words, rules_in_force, words_for
from xlpension._top_ups.studies.cases import Case, rerun
from xlpension._top_ups.studies.employer import employer_cost, yearly_cash
from xlpension._top_ups.studies.schedules import schedules
from xlpension._top_ups.studies.winners import Outcome, WinnersAndLosers, outcomes, winners_and_losers

MEMBER_FILE = "Member file"


@dataclass(frozen=True)
class Run:
    roster: Roster
    basis_name: str
    sharing: Sharing
    scenarios: Mapping[str, Assumptions]
    tax_table: TaxTable
    record: Record
    audit: Audit
    traced: Sequence[int]
    letterhead: Letterhead

    @cached_property
    def name(self) -> str:
        """The same for the same members, assumptions and terms, whatever files they came in."""
        roster, sharing = self.roster, self.sharing
        terms = (sharing.target, sharing.budget, sharing.comparison.confidence, roster.table.ledger.counts())
        people = (roster.ids, roster.groups, roster.members, roster.male, roster.offered)
        return fingerprint((__version__, people, self.scenarios, terms))

    @property
    def assumptions(self) -> Assumptions:
        return self.sharing.comparison.assumptions

    @property
    def holding(self) -> Floats:
        return self.sharing.comparison.conversion.holding

    @property
    def words(self) -> Words:
        return words_for(self.assumptions)

    @cached_property
    def rules(self) -> list[str]:
        return rules_in_force(self.assumptions, self.roster.members)

    @property
    def member_file(self) -> InputFile | None:
        return dict(self.record.files).get(MEMBER_FILE)

    def with_member_file_named(self, name: str) -> Self:
        files = [
            (label, replace(file, name=name) if label == MEMBER_FILE else file)
            for label, file in self.record.files
        ]
        return replace(self, record=replace(self.record, files=files))

    def scenario_cases(self) -> dict[str, Case]:
        return {name: rerun(self.sharing.fair, assumptions=each) for name, each in self.scenarios.items()}

    @cached_property
    def outcomes(self) -> dict[int | None, Outcome]:
        return outcomes(self.sharing)

    def winners_and_losers(self) -> WinnersAndLosers:
        return winners_and_losers(
            self.sharing, self.outcomes, self.roster.sex_labels, self.roster.group_labels
        )

    def summary(self) -> dict[str, object]:
        sharing = self.sharing
        return {
            "members": len(self.roster.ids),
            "level": sharing.stated_level,
            "total_top_up": sharing.total,
            "target": sharing.target,
            "budget": sharing.budget,
            "confidence": sharing.comparison.confidence,
            "left_over": sharing.left_over,
            "members_helped": sharing.helped,
            "largest_top_up": sharing.largest,
            "median_top_up": sharing.median,
            "basis": self.basis_name,
            # The record has this too. Naming it here keeps its released place among the keys.
            "basis_note": self.record.notice,
            **self.record.summary(),
            **self.roster.table.ledger.counts(),
            **self._tables(),
            **self._way_to_pay(),
            "winners_and_losers": [self._outcome(years, each) for years, each in self.outcomes.items()],
            "employer": employer_cost(sharing).totals,
        }

    def _way_to_pay(self) -> dict[str, object]:
        sharing, figures = self.sharing, dict[str, object]()
        if self.assumptions.has_way_to_pay:
            figures["total_shortfall"] = sharing.total_shortfall
            figures["members_short"] = sharing.members_short
            figures["yearly_cash"] = [asdict(each) for each in yearly_cash(sharing)]
        if isinstance(sharing, Banded):
            figures["bands"] = [asdict(each) for each in sharing.bands]
            figures["schedules"] = {
                name: {
                    field: getattr(each, field)
                    for field in ("cost", "total_shortfall", "short", "lowest_level")
                }
                for name, each in schedules(sharing).items()
            }
        return figures

    def _outcome(self, years: int | None, outcome: Outcome) -> dict[str, object]:
        tally = outcome.overall
        return {
            "leaving_after": years,
            "mean_level": tally.mean_level,
            "lowest_level": tally.lowest_level,
            "worst_member": self.roster.ids[tally.worst],
            "below_target": tally.below_target,
            "under_confidence": outcome.under_confidence,
            "chance_together": outcome.chance_together,
        }

    def _tables(self) -> dict[str, object]:
        """Those of the scheme, which no list of assumptions holds."""
        used, tables = self.assumptions, dict[str, object]()
        if used.benefits:
            tables["benefits"] = [
                asdict(each) | {"start": each.start and str(each.start)} for each in used.periods
            ]
        others = {"salary_scale": used.salary_scale, "improvement": used.improvement, "exits": used.exits}
        return tables | {name: table.source for name, table in others.items() if table}

    def __str__(self) -> str:
        sharing, sign, confidence = self.sharing, self.assumptions.sign, self.sharing.comparison.confidence
        level = f"{sharing.stated_level:.2%} of the {self.words.pension}"
        if confidence:
            level += f", in {short_percent(confidence)} of simulated markets"
        if isinstance(sharing, Banded):
            level += ", the lowest that any member reaches" * (sharing.stated_level < sharing.target)
        elif sharing.budget_binds:
            level += ", the highest that the budget pays for"
        if sharing.short_of_level and not isinstance(sharing, Banded):
            level += f", but for {counted(sharing.short_of_level)}"
        lines = {"Level": level, "Total top-up": f"{sign}{sharing.total:,.2f}"}
        if sharing.budget is not None:
            lines["Budget"] = f"{sign}{sharing.budget:,.2f}, with {sign}{sharing.left_over:,.2f} left over"
        lines["Members helped"] = f"{sharing.helped:,} of {len(self.roster.ids):,}"
        lines |= self._lines_on_paying()
        lines |= self.roster.table.ledger.lines()
        if self.assumptions.transfer_basis != "given":
            total = sharing.comparison.conversion.transfer_value.sum()
            lines["Transfer values"] = f"{sign}{total:,.2f}, worked out"
        lines["Largest top-up"] = f"{sign}{sharing.largest:,.2f}"
        lines["Median top-up"] = f"{sign}{sharing.median:,.2f} among those helped"
        low, high = (
            sharing.comparison.cost_on(self.scenarios[name], sharing.fair.level) for name in ("low", "high")
        )
        label = "Same level" if sharing.fair is sharing else f"Fair top-ups to {sharing.fair.level:.2%}"
        lines[label] = f"{sign}{low:,.2f} with low growth, {sign}{high:,.2f} with high growth"
        rules = f"Rules in force: {'; '.join(self.rules)}.\n\n" if self.rules else ""
        return f"{labelled_lines(lines)}\n\n{rules}{self.record.notice}"

    def _lines_on_paying(self) -> dict[str, str]:
        sharing, sign, lines = self.sharing, self.assumptions.sign, {}
        if self.assumptions.has_way_to_pay:
            short = counted(sharing.members_short)
            lines["Shortfall"] = f"{sign}{sharing.total_shortfall:,.2f} to the target, among {short}"
        if self.assumptions.pays_over_time:
            lines["Lump sums"] = (
                f"{sign}{total(sharing.split.lump_sum):,.2f}, and the rest as extra contributions"
            )
        for band in sharing.bands if isinstance(sharing, Banded) else ():
            paid = f"{band.rate * 100:.6g}% of pay, for {counted(band.members)}: {sign}{band.cost:,.2f}"
            lines[f"From age {band.from_age:g}"] = paid
        return lines

    def write_csv(self, stream: BinaryIO) -> None:
        write_csv(self.columns(), stream)

    def columns(self) -> dict[str, ResultColumn]:
        """Each member's results, for the CSV and for cells."""
        comparison, top_up = self.sharing.comparison, self.sharing.top_up
        texts = {"member_id": self.roster.ids, "name": self.roster.names, "group": self.roster.groups}
        columns: dict[str, ResultColumn] = {name: each for name, each in texts.items() if each is not None}
        money, level = partial(Figures, decimals=2), partial(Figures, decimals=10)
        before, pension = comparison.fund.after_tax(0.0), comparison.pension.db_value
        columns |= {
            "db_value": money(pension),
            "provident_value_without_top_up": money(before),
            "top_up": money(top_up),
            "level_before": level(comparison.level_of(before)),
            "level_after": level(comparison.level_with(top_up)),
        }
        if comparison.confidence:
            columns["chance"] = level(self.sharing.chance)
        if (late := self.roster.past_retirement) is not None:
            columns["years_to_retirement"] = level(self.roster.members.years_to_retirement)
            columns["past_retirement"] = late
        if "service" not in self.roster.headings:
            columns["service"] = level(self.roster.members.service)
        if self.assumptions.transfer_basis != "given":
            columns["transfer_value"] = money(comparison.conversion.transfer_value)
        if self.assumptions.has_way_to_pay:
            columns["extra_rate"] = level(self.sharing.split.extra_rate)
            columns["lump_sum"] = money(self.sharing.split.lump_sum)
            columns["shortfall"] = money(self.sharing.shortfall)
        return columns
