"""What a statement says of the member's own contributions, minimum, tax, take-home pay and death cover."""

from collections.abc import Iterator

import numpy as np

from xlpension._base.quantity import short_percent
from xlpension._pdf.blocks import Section, Text
from xlpension._pdf.figures import Figure, percent, roughly
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.options import FROM_SURPLUS
from xlpension._top_ups.model.words import in_a_list

_MONTHS = 12


class OwnTerms:
    """In each method, `member` is a position in the input."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.assumptions = run.assumptions
        self.rates = np.broadcast_to(run.career.contribution_rate, run.top_up.shape)
        self.to_minimum = run.to_minimum
        self.levels = run.levels_after()

    def _roughly(self, amount: float) -> Figure:
        return roughly(amount, self.assumptions.sign)

    def on_the_minimum(self, member: int) -> Iterator[str]:
        if self.run.minimum is None or not self.run.minimum[member]:
            return
        minimum = Figure(float(self.run.minimum[member]), 2, self.assumptions.sign)
        if self.to_minimum[member]:
            yield f"Your legal minimum is {minimum}, and the top-up makes sure that you start with that."
        else:
            yield f"That meets your legal minimum of {minimum}."

    def on_contributions(self, member: int) -> Iterator[str]:
        if not self.rates[member]:
            return
        yield (
            f"The usual contributions are {short_percent(self.rates[member])} of your salary, from you and "
            "your employer together."
        )
        if cover := self.assumptions.cover_cost:
            invested = short_percent(max(self.rates[member] - cover, 0))
            yield f"Insurance and administration take {short_percent(cover)}, so {invested} is invested."

    def section(self, member: int) -> Section:
        """It has a heading for what it holds, and is empty if there is nothing to say."""
        sentences_by_subject = {
            "pay": list(self._on_pay(member)),
            "tax": list(self._on_tax(member)),
            "death cover": list(self._on_death(member)),
        }
        said = {subject: sentences for subject, sentences in sentences_by_subject.items() if sentences}
        if not said:
            return Section("", [])
        return Section(f"Your {in_a_list(list(said))}", [Text(" ".join(text)) for text in said.values()])

    def _on_pay(self, member: int) -> Iterator[str]:
        take_home = self.run.studies.take_home
        if take_home is None or not take_home.pay[member]:
            return
        old = short_percent(self.assumptions.member_rate_old or 0)
        new = short_percent(self.assumptions.member_rate_new or 0)
        change = take_home.change[member]
        if not change:
            yield f"You still pay {new} of your salary yourself, so your take-home pay does not change."
            return
        tax = "after" if self.assumptions.has_tax_tables else "before"
        monthly = self._roughly(abs(change) / _MONTHS)
        yield (
            f"You pay {new} of your salary yourself, in place of {old}. In the first year you take home "
            f"about {monthly} a month {'less' if change < 0 else 'more'}, {tax} tax."
        )
        if own_level := take_home.own_level[member]:
            without = percent(self.levels[member] - own_level, 1)
            yield f"Without that extra money of your own, the new scheme would be worth {without} of the old."

    def _on_tax(self, member: int) -> Iterator[str]:
        top_up_tax = self.run.studies.top_up_tax
        if top_up_tax is None or not self.run.top_up[member]:
            return
        over_limit = top_up_tax.over_limit[member]
        if self.assumptions.top_up_from == FROM_SURPLUS:
            yield "Your top-up is paid from surplus. Whether you owe tax on it has not been confirmed."
        elif self.run.top_up_tax and over_limit:
            yield (
                f"About {self._roughly(over_limit)} of your top-up is over the yearly tax limit. On this "
                f"salary alone, you would owe about {self._roughly(top_up_tax.tax[member])} more income tax "
                "in the first year. The top-up does not pay it, and no other figure here allows for it."
            )
        elif self.run.top_up_tax:
            yield "In the first year your top-up is within the yearly tax limit, on this fund alone."
        elif over_limit:
            yield "If your employer pays the top-up, it is over the yearly tax limit, and you may owe tax."

    def _on_death(self, member: int) -> Iterator[str]:
        cover = self.run.studies.death_cover
        if cover is None or not (cover.old[member] or cover.new[member]):
            return
        old = self._roughly(cover.old[member])
        new = self._roughly(cover.new[member])
        yield (
            f"If you died in service just after the {self.assumptions.conversion}, the new scheme's benefits "
            f"would be worth about {new} before tax, against {old} in the old one."
        )
