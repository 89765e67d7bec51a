"""What a statement says of the money that goes into the new fund, and of what the top-up achieves."""

from collections.abc import Iterator

import numpy as np

from xlpension._base.quantity import short_percent
from xlpension._pdf.blocks import Section
from xlpension._pdf.figures import Figure, in_odds, percent, roughly
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.extra import extra_career
from xlpension._top_ups.model.tax_in_retirement import buys_annuity
from xlpension._top_ups.report.statements.phrases import in_years, paragraphs
from xlpension._top_ups.report.statements.situations import Situations


class TopUp:
    """The arrays are worked out once for all members. In each method, `member` is a position in the input."""

    def __init__(self, run: Run, situations: Situations, is_offered: bool) -> None:
        self.run = run
        self.is_offered = is_offered
        self.assumptions = run.assumptions
        self.outlook = run.studies.outlook
        self.situations = situations
        self.years_of_extra_pay = extra_career(run.career).ends
        self.contribution_rates = np.broadcast_to(run.career.contribution_rate, run.top_up.shape)
        self.to_minimum = run.to_minimum
        self.levels = run.levels_after()

    def _to_the_cent(self, amount: float) -> Figure:
        return Figure(float(amount), 2, self.assumptions.sign)

    def how_it_is_paid(self, member: int) -> Iterator[str]:
        top_up = self._to_the_cent(self.run.top_up[member])
        rate = self.run.split.extra_rate[member]
        lump_sum = self.run.split.lump_sum[member]
        if not top_up.value:
            yield "You get no top-up, so no extra money is paid in for you."
            return
        # An offer is paid once the replies are in, which may be well after the transfer.
        it_goes = "If you accept, it goes" if self.is_offered else "It goes"
        when = "in one sum" if self.is_offered else f"at the {self.assumptions.conversion}"
        if rate:
            years = in_years(self.years_of_extra_pay[member])
            paid_as = f"an extra {rate * 100:.4g}% of your salary, paid in each month for {years}"
            if lump_sum:
                paid_as = f"{self._to_the_cent(lump_sum)} {when}, and {paid_as}"
            yield f"Your top-up is worth {top_up}. {it_goes} into your fund as {paid_as}."
        else:
            yield f"Your top-up is {top_up}. {it_goes} into your fund {when}, and not to you."
        yield "The figures allow for this extra money."

    def section(self, member: int) -> Section:
        return Section("Your new fund", paragraphs(self._paid_in(member), self._against_the_old(member)))

    def _paid_in(self, member: int) -> Iterator[str]:
        run = self.run
        if not run.frozen:
            top_up = ", and your top-up is added" if run.top_up[member] else ""
            yield (
                f"It starts with your transfer value of {self._to_the_cent(run.transfer_value[member])} from "
                f"the old scheme{top_up}."
            )
        yield from self._on_the_minimum(member)
        if run.top_up[member] and run.top_up[member] == self.assumptions.maximum_top_up:
            yield "There is a limit on any one member's top-up, and yours has reached it."
        if run.career.ends[member] > 0:
            yield from self._on_contributions(member)
        if self.situations.has_fund[member] and not self.situations.retires_now[member]:
            yield from self._on_fees(member)

    def _on_the_minimum(self, member: int) -> Iterator[str]:
        if self.run.minimum is None or not self.run.minimum[member]:
            return
        minimum = self._to_the_cent(self.run.minimum[member])
        if self.to_minimum[member]:
            yield f"Your legal minimum is {minimum}, and the top-up makes sure that you start with that."
        else:
            yield f"That meets your legal minimum of {minimum}."

    def _on_contributions(self, member: int) -> Iterator[str]:
        rate = self.contribution_rates[member]
        if not rate:
            return
        yield f"The usual contributions are {short_percent(rate)} of your salary, from you and your employer."
        if cover := self.assumptions.cover_cost:
            invested = short_percent(max(rate - cover, 0))
            yield f"Insurance and administration take {short_percent(cover)}, so {invested} is invested."

    def _on_fees(self, member: int) -> Iterator[str]:
        if not self.assumptions.fund_fee:
            yield "No fee is allowed for. Any that the fund charges would lower its figures."
            return
        fee = short_percent(self.assumptions.fund_fee)
        yield f"The figures allow for a yearly fee of {fee} of your fund."
        cost = roughly(self.outlook.fees[member], self.assumptions.sign)
        if cost.value:
            yield f"It makes your fund about {cost} smaller at retirement, before tax and in today's money."

    def _against_the_old(self, member: int) -> Iterator[str]:
        """The level that the top-up was set by, which is with the most cash and at the assumed return."""
        if not (self.run.db_value[member] and self.situations.has_fund[member]):
            return
        conditions = []
        if buys_annuity(self.assumptions):
            conditions.append("you take the most cash allowed")
        if not self.situations.retires_now[member]:
            conditions.append("the fund earns as assumed")
        start = f"If {' and '.join(conditions)}, the" if conditions else "The"
        yield f"{start} new scheme is worth {percent(self.levels[member], 1)} of the old."
        take_home = self.run.studies.take_home
        if take_home and take_home.own_level[member]:
            without = percent(self.levels[member] - take_home.own_level[member], 1)
            yield f"Without the extra that you pay in yourself, it would be worth {without}."
        if self.situations.varies_with_markets[member]:
            odds = in_odds(self.outlook.chance_of_less[member])
            yield f"Since returns vary, the chance that it falls short of the old is {odds}."
