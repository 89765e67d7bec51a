"""What a member's statement says, in plain words. The PDF and the workbook both show this."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from xlpension._base.quantity import short_percent
from xlpension._pdf.blocks import Block, Section, Table, Text
from xlpension._pdf.figures import Figure, clipped, in_words, percent, roughly
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.extra import extra_career
from xlpension._top_ups.report.statements.benefits import Benefits, in_years
from xlpension._top_ups.report.statements.details import Details
from xlpension._top_ups.report.statements.own_terms import OwnTerms

_NOT_ADVICE = (
    "This statement is not advice, and its figures are not promises. Ask an independent financial adviser "
    "before you decide anything. You carry the investment risk of the new fund, and cash can run out. The "
    "figures for retirement leave out death before then, and changes in tax."
)


@dataclass(frozen=True)
class Statement:
    """statement.typ finds each of these by its name, and a workbook shows the sections in this order."""

    title: str
    employer: str
    subtitle: str
    footer: str
    opening: Section
    benefits: Section
    top_up: Section
    own_terms: Section
    leaving: Section
    fees: Section
    details: Section
    assumed: Section
    small_print: Section

    @property
    def sections(self) -> list[Section]:
        return [part for part in vars(self).values() if isinstance(part, Section)]


class Statements:
    """The arrays are worked out once for all members. In each method, `member` is a position in the input."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.assumptions = run.assumptions
        self.benefits = Benefits(run)
        self.details = Details(run)
        self.years_of_extra_pay = extra_career(run.career).ends
        self.own_terms = OwnTerms(run)
        self.chance = run.studies.outlook.sharing.chance
        self.levels = run.levels_after()
        self.break_even = run.studies.break_even_returns
        self.today = in_words(date.today())

    def of(self, member: int) -> Statement:
        run = self.run
        member_id = run.roster.ids[member]
        name = run.roster.names[member] if run.roster.names else ""
        addressee = f"{name}, member {member_id}" if name else f"member {member_id}"
        opening = [self.benefits.headline(member)]
        if run.letterhead.paragraph:
            opening.append(Text(run.letterhead.paragraph, "notice"))
        return Statement(
            title="Your pension: the freeze" if run.frozen else "Your pension transfer",
            employer=run.letterhead.employer,
            subtitle=f"For {addressee}. Prepared on {self.today}.",
            footer=f"Member {clipped(member_id)}. These are projections, and not advice. Run {run.name}.",
            opening=Section("", opening),
            benefits=Section(
                "What you would have when you retire", list(self.benefits.at_retirement(member))
            ),
            top_up=Section("Your top-up", [Text(" ".join(self._paid_in(member))), *self._chances(member)]),
            own_terms=self.own_terms.section(member),
            leaving=Section("If you leave early", list(self.benefits.on_leaving(member))),
            fees=Section("Fees", [Text(self._fees(member))]),
            details=Section("Your details: please check them", [Table((), self.details.personal(member))]),
            assumed=Section("What is assumed", [Table((), self.details.assumed(member))]),
            small_print=Section("", [Text(_NOT_ADVICE, "notice"), Text(run.record.notice, "note")]),
        )

    def _to_the_cent(self, amount: float) -> Figure:
        return Figure(float(amount), 2, self.assumptions.sign)

    def _paid_in(self, member: int) -> Iterator[str]:
        """Sentences on all that goes into the member's new fund."""
        run = self.run
        yield self._top_up(member)
        if not run.frozen:
            paid_in = "paid in too" if run.top_up[member] else "paid in"
            yield f"Your transfer value of {self._to_the_cent(run.transfer_value[member])} is {paid_in}."
        yield from self.own_terms.on_the_minimum(member)
        if run.career.ends[member] > 0:
            yield from self.own_terms.on_contributions(member)

    def _top_up(self, member: int) -> str:
        top_up = self._to_the_cent(self.run.top_up[member])
        conversion = self.assumptions.conversion
        rate = self.run.split.extra_rate[member]
        lump_sum = self.run.split.lump_sum[member]
        if not top_up.value:
            return "You get no top-up."
        if not rate:
            return (
                f"Your top-up is {top_up}. It is paid into your new fund at the {conversion}, and not to you."
            )
        years = in_years(self.years_of_extra_pay[member])
        paid_as = f"an extra {rate * 100:.4g}% of your salary, paid in each month for {years}"
        if lump_sum:
            paid_as = f"{self._to_the_cent(lump_sum)} at the {conversion}, and {paid_as}"
        return f"Your top-up is worth {top_up}. It is paid into your new fund as {paid_as}."

    def _chances(self, member: int) -> Iterator[Block]:
        """A paragraph on the new scheme against the old, for a member who has an old benefit."""
        if not self.run.db_value[member]:
            return
        level = percent(self.levels[member], 1)
        text = f"If the fund earns as assumed, the new scheme is worth {level} of the old."
        if self.benefits.varies(member):
            aim = percent(self.run.level, 1)
            text += f" It reaches {aim} in {percent(self.chance[member])} of the simulated markets."
        if not np.isnan(self.break_even[member]):
            text += f" {self._on_breaking_even(self.break_even[member])}"
        yield Text(text)

    def _on_breaking_even(self, rate: float) -> str:
        text = f"It matches the old in full if the fund earns {percent(rate, 2)} a year"
        if self.assumptions.fund_fee:
            text += ", before its fee"
        if self.assumptions.final_return is not None:
            text += f", moving to {short_percent(self.assumptions.final_return)} as you near retirement"
        return f"{text}."

    def _fees(self, member: int) -> str:
        if not self.assumptions.fund_fee:
            return "No fee is allowed for. Any that the new fund charges would lower its figures."
        text = (
            f"The new fund takes {short_percent(self.assumptions.fund_fee)} of your savings each year, and "
            "every figure here allows for that."
        )
        cost = roughly(self.benefits.outlook.fees[member], self.assumptions.sign)
        if cost.value:
            text += (
                f" At the assumed return, the fee makes your fund about {cost} smaller at retirement, before "
                "tax and in today's money."
            )
        return text
