"""A statement's first lines: what changes, what the member gets, and what could go wrong."""

from collections.abc import Iterable, Iterator

from xlpension._base.quantity import short_percent
from xlpension._offers.offer import Offer
from xlpension._pdf.blocks import Section, Text
from xlpension._pdf.figures import Figure, percent, roughly
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.job.rules.wording import on_the_day
from xlpension._top_ups.model.tax_in_retirement import buys_annuity
from xlpension._top_ups.report.statements.own_terms import OwnTerms
from xlpension._top_ups.report.statements.phrases import (
    changes,
    in_years,
    paragraphs,
    pension_and_cash,
)
from xlpension._top_ups.report.statements.situations import Situations
from xlpension._top_ups.report.statements.top_up import TopUp
from xlpension._top_ups.studies.outlook import Income

_IN_TODAYS_MONEY = "These amounts are after tax and in today's money."


class Opening:
    """In each method, `member` is a position in the input."""

    def __init__(self, run: Run, situations: Situations, top_up: TopUp, offer: Offer | None) -> None:
        self.run = run
        self.offer = offer
        self.assumptions = run.assumptions
        self.outlook = run.studies.outlook
        self.situations = situations
        self.top_up = top_up
        self.own_terms = OwnTerms(run, situations)

    def answers(self, member: int) -> list[Section]:
        own_terms = self.own_terms
        return [
            _answer("What changes?", self._what_changes(member), own_terms.on_pay_and_cover(member)),
            _answer("What do I get?", self._what_they_get(member), self.top_up.how_it_is_paid(member)),
            _answer("What could go wrong?", self._risks(member), own_terms.on_tax(member)),
        ]

    def _in_words(self, income: Income, member: int) -> str:
        return pension_and_cash(income, member, self.assumptions.sign)

    def _when_it_changes(self) -> str:
        """The start of a sentence. Under an offer, only a freeze for everyone is certain."""
        when = on_the_day(self.assumptions)
        if self.offer is None or (self.assumptions.freezes and not self.offer.terms.is_voluntary):
            return when
        return f"If you accept the offer, then {when[0].lower()}{when[1:]}"

    def _what_changes(self, member: int) -> Iterator[str]:
        assumptions = self.assumptions
        situations = self.situations
        when = self._when_it_changes()
        if situations.keeps_whole_benefit[member]:
            if situations.is_unchanged[member]:
                yield "Nothing changes for you."
            elif self.offer:
                yield "You keep your pension as it is. If you accept, you also get a fund of your own."
            else:
                yield "You keep your pension as it is, and also get a fund of your own."
            why = "You have left already" if situations.has_left[member] else "You are taken to retire now"
            yield f"{why}, so the freeze takes nothing from the pension that you have earned."
        elif assumptions.freezes:
            yield f"{when} you stop earning more in the old scheme, and start a fund of your own."
            yield (
                f"You keep what you have earned. This frozen benefit {changes(assumptions.revaluation)} "
                "until you retire, whatever your salary does. New contributions are invested in your fund."
            )
        else:
            yield f"{when} you give up the old scheme's promised benefits for a fund of your own."
            if situations.retires_now[member]:
                yield "You are taken to retire straight away."
            else:
                yield "The fund is invested, and what you retire on depends on how it grows."

    def _what_they_get(self, member: int) -> Iterator[str]:
        outlook = self.outlook
        situations = self.situations
        if outlook.kept and situations.is_unchanged[member]:
            yield f"When you retire, you would get about {self._in_words(outlook.kept, member)}, as before."
            yield _IN_TODAYS_MONEY
            return
        yield self._new_against_old(member)
        yield _IN_TODAYS_MONEY
        yield from self._on_the_comparison(member)
        if self.run.db_value[member]:
            level = percent(outlook.same_cash["middle"].level[member])
            yield f"All told, the new scheme is worth {level} of the old."

    def _on_the_comparison(self, member: int) -> Iterator[str]:
        """What the member needs to know, so as not to misread the two monthly amounts."""
        assumptions = self.assumptions
        situations = self.situations
        if not situations.has_fund[member]:
            return
        if self.run.frozen:
            yield "The new figures include your frozen benefit."
        new_cash = self._cash(self.outlook.same_cash["middle"], member)
        if new_cash.value < self._cash(self.outlook.old, member).value:
            yield "You could not take as much cash as in the old scheme."
        elif situations.lives_on_cash[member]:
            yield "Your fund is all paid in cash, so the monthly amount is what you could spend from it."
        if not assumptions.life_tables and self.outlook.old.monthly[member]:
            yield f"Monthly amounts last for {in_years(assumptions.payout_years)}."
        if any(increase != assumptions.pension_increase for increase in situations.old_increases(member)):
            yield "After the first year, the old and new amounts rise at different rates."
        if situations.swaps_pension[member] and assumptions.has_spouses_pension:
            yield "The old scheme leaves a spouse a larger share of your pension."

    def _cash(self, income: Income, member: int) -> Figure:
        return roughly(income.cash[member], self.assumptions.sign)

    def _new_against_old(self, member: int) -> str:
        old = self.outlook.old
        new = self.outlook.same_cash["middle"]
        sign = self.assumptions.sign
        returns = " with middling investment returns" if self.situations.varies_with_markets[member] else ""
        start = f"{self._when(member)}, you would get"
        cash = self._cash(old, member)
        if self._cash(new, member) != cash or not old.monthly[member]:
            about = "about " if self.situations.has_fund[member] else ""
            return (
                f"{start} {about}{self._in_words(new, member)}{returns}. The old scheme would have paid "
                f"{self._in_words(old, member)}."
            )
        both = f"the same cash of {cash}" if cash.value else "no cash taken"
        return (
            f"{start} about {roughly(new.monthly[member], sign)} a month{returns}, against "
            f"{roughly(old.monthly[member], sign)} in the old scheme. Both are with {both}."
        )

    def _when(self, member: int) -> str:
        """The start of a sentence on the figures at retirement, with what they take for granted."""
        career = self.run.career
        conditions = ["When you retire"]
        if self.situations.has_left[member] or self.situations.retires_now[member]:
            return conditions[0]
        if career.leaves[member] < career.years[member]:
            leaves = f"in {in_years(career.leaves[member])}" if career.leaves[member] else "now"
            conditions.append(f"if you leave {leaves}")
        if self.assumptions.service_counted == "past":
            conditions.append("counting only your service so far and no more contributions")
        return ", ".join(conditions)

    def _risks(self, member: int) -> Iterator[str]:
        situations = self.situations
        if situations.is_unchanged[member] or not situations.has_fund[member]:
            yield "Prices may rise faster than is assumed here, and tax may change."
            yield "None of these amounts depends on how investments do."
            return
        if situations.varies_with_markets[member]:
            yield from self._on_a_bad_market(member)
        elif not situations.retires_now[member]:
            yield "Investments may do badly. You would then get less, and nobody makes up the loss."
            yield (
                f"These figures take your fund to earn {short_percent(self.assumptions.fund_return)} a year. "
                "That is not certain, and they do not show how much less you could get."
            )
        if buys_annuity(self.assumptions):
            yield "Your fund will buy less pension than is shown if pensions cost more when you retire."
        else:
            yield "Your fund is paid as cash, which can run out while you still need it."
        if self.run.split.extra_rate[member]:
            yield "If you leave while your top-up is being paid, you lose the rest of it."

    def _on_a_bad_market(self, member: int) -> Iterator[str]:
        bad = self.outlook.same_cash["bad"]
        worth = ""
        if self.run.db_value[member]:
            worth = f" That is worth {percent(bad.level[member])} of the old scheme."
        yield (
            f"Investments may do badly. In 1 market in 20 you would get {self._in_words(bad, member)}, or "
            f"less.{worth}"
        )
        yield "In 1 market in 2 you get less than the middling figure above. Nobody makes up a loss."


def _answer(question: str, sentences: Iterable[str], aside: Iterable[str]) -> Section:
    """The first of the `sentences` is the short answer, and stands out. The `aside` has its own paragraph."""
    lead, *rest = sentences
    return Section(question, [Text(lead, "lead"), *paragraphs(rest, aside)])
