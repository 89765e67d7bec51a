"""The part of a statement that sets the new scheme's pension and cash beside the old one's."""

from collections.abc import Iterator

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.plurals import counted
from xlpension._base.quantity import short_percent
from xlpension._pdf.blocks import Bar, Bars, Block, Entry, Table, Text
from xlpension._pdf.figures import Figure, percent, roughly
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.sharing import MARKETS
from xlpension._top_ups.model.tax_in_retirement import buys_annuity
from xlpension._top_ups.studies.outlook import Income, OnLeaving

_OLD_SCHEME = "Old scheme"
_CASES = (_OLD_SCHEME, *(f"New: {name} market" for name in MARKETS))
_DRAWN = "Each month, if you live on the extra cash"
_INTEREST = (
    "The old scheme would have paid out the value of your benefit, called your actuarial interest. Its "
    "figures are for that sum, invested like the new fund."
)
_LEAVING_HEADINGS = (
    "Leaving after",
    "Old pension a month",
    "Old cash",
    "New pension a month",
    "New cash",
    "New against old",
)


def pension_term(assumptions: Assumptions) -> str:
    """How long a pension lasts, in the words that follow "paid for"."""
    if not assumptions.life_tables:
        return in_years(assumptions.payout_years)
    term = "life"
    if assumptions.guarantee_years:
        term += f" and at least {in_years(assumptions.guarantee_years)}"
    if assumptions.spouse_share:
        share = short_percent(assumptions.spouse_share)
        if assumptions.share_commuted:
            share += " of the full pension"
        term += f", then {share} to a spouse"
    return term


def in_years(count: float) -> str:
    return counted(round(float(count), 2), "year")


def _changes(increase: float) -> str:
    """What an amount does from year to year, as in "rises by 5% a year"."""
    if not increase:
        return "stays level"
    return f"{'rises' if increase > 0 else 'falls'} by {short_percent(abs(increase))} a year"


class Benefits:
    """In each method, `member` is a position in the input."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.assumptions = run.assumptions
        self.pension = run.pension
        self.career = run.career
        self.outlook = run.studies.outlook
        self.has_annuity = buys_annuity(run.assumptions)
        self.has_left = ~np.isnan(run.members.left)

    def varies(self, member: int) -> bool:
        """Whether the market makes any difference to this member's fund."""
        funds = self.outlook.sharing.market_funds
        return bool(funds["good"][member] - funds["bad"][member] > 1)

    def _amount(self, amounts: Floats, member: int) -> Figure:
        return roughly(amounts[member], self.assumptions.sign)

    def _in_words(self, income: Income, member: int) -> str:
        monthly = self._amount(income.monthly, member)
        cash = self._amount(income.cash, member)
        parts = []
        if monthly.value:
            parts.append(f"{monthly} a month")
        if cash.value:
            parts.append(f"{cash} in cash")
        return " and ".join(parts) if parts else "nothing"

    def headline(self, member: int) -> Text:
        markets = self.outlook.markets
        new = self._in_words(markets["middle"], member)
        if self.varies(member):
            new += f" in a middle market, or {self._in_words(markets['bad'], member)} in a bad one"
        old = self._in_words(self.outlook.old, member)
        return Text(
            f"The new scheme would give you {new}. The old scheme would have given you {old}.", "lead"
        )

    def at_retirement(self, member: int) -> Iterator[Block]:
        old = self.outlook.old
        incomes = [old, *self.outlook.markets.values()]
        figures = {
            "Pension each month": [self._amount(income.monthly, member) for income in incomes],
            "Cash, paid once": [self._amount(income.cash, member) for income in incomes],
        }
        # A fund that is all cash has no pension of its own to set against the old one, so the statement
        # shows what the member could draw from it.
        is_drawn = not self.has_annuity and old.monthly[member] > 0
        if is_drawn:
            monthly_incomes = [old.monthly, *self.outlook.drawn.values()]
            figures[_DRAWN] = [self._amount(monthly, member) for monthly in monthly_incomes]
        rows: list[list[Entry]] = [[label, *row] for label, row in figures.items()]
        if self.pension.db_value[member]:
            levels = [percent(income.level[member]) for income in incomes]
            rows.append(["All of it, against the old scheme", *levels])
        yield Text(" ".join(self._on_the_amounts(member)))
        yield Table(["", *_CASES], rows)
        yield self._chart(member, {_DRAWN: figures[_DRAWN]} if is_drawn else figures)
        yield Text(self._on_the_markets(member))
        yield Text(" ".join(self._on_payment(member, is_drawn)))

    def _on_the_amounts(self, member: int) -> Iterator[str]:
        yield "All these amounts are after tax and in today's money, so you can set them against prices now."
        if not self.has_left[member]:
            if self.assumptions.service_counted == "past":
                yield "They count only your service so far, and no more contributions."
            leaves_in = self.career.leaves[member]
            if leaves_in < self.career.years[member]:
                when = f"in {in_years(leaves_in)}" if leaves_in else "now"
                yield f"They take it that you leave {when}."
                if self.assumptions.pays_actuarial_interest:
                    yield _INTEREST
        if self.run.paid_out is not None and self.run.paid_out[member]:
            paid_out = Figure(float(self.run.paid_out[member]), 2, self.assumptions.sign)
            yield (
                f"Both schemes' figures are lower for the {paid_out} that has already been paid out of your "
                "benefit. The top-up does not replace it."
            )
        if kept := self.outlook.kept:
            yield (
                "The old scheme is as it would be without the freeze. The new includes the frozen benefit "
                f"that you keep, which is {self._in_words(kept, member)} in any market."
            )

    def _chart(self, member: int, rows: dict[str, list[Figure]]) -> Bars:
        """A panel for each row of the table, but not for one that is all zeros unless they all are."""
        bad, middle, good = (percent(income.level[member]) for income in self.outlook.markets.values())
        if not self.pension.db_value[member]:
            title = "The old scheme would have given you no benefit"
        elif self.varies(member):
            title = f"The new scheme is worth {bad} of the old in a bad market, and {good} in a good one"
        else:
            title = f"The new scheme is worth {middle} of the old"
        labels = [label for label, figures in rows.items() if any(figure.value for figure in figures)]
        if not labels:
            labels = list(rows)
        return Bars(title, [(label, _bars(rows[label])) for label in labels])

    def _on_the_markets(self, member: int) -> str:
        if not self.assumptions.fund_volatility:
            return "The three markets give the same, since the fund's return is taken to be certain."
        if not self.varies(member):
            return "The three markets give the same, since nothing of yours is invested before you retire."
        return (
            f"Your fund is invested, so it may do well or badly. Of {self.assumptions.paths:,} simulated "
            "markets, 1 in 20 is worse than the bad one, half are worse than the middle one, and 1 in 20 is "
            "better than the good one. They are the 5th, 50th and 95th percentiles."
        )

    def _on_payment(self, member: int, is_drawn: bool) -> Iterator[str]:
        assumptions = self.assumptions
        payout = self.pension.payout
        term = pension_term(assumptions)
        # The old pension has a part for each rate of increase.
        parts = [
            _changes(increase) for increase, amounts in sorted(payout.pensions.items()) if amounts[member]
        ]
        if parts:
            subject = "Part" if len(parts) > 1 else "It"
            yield f"The old pension is paid for {term}."
            yield f"{subject} {', and part '.join(parts)}. The table has its first year."
            term = "the same term"
        if payout.lump_sum[member] > self.pension.gratuity[member]:
            yield "You are taken to swap some of it for cash."
        yield from self._on_the_new_fund(term)
        if is_drawn:
            yield (
                "In the third row you keep no more cash than the old scheme gives. You spend the rest over "
                f"the same term, while it earns {short_percent(assumptions.personal_return)} a year, and "
                f"what you spend {_changes(assumptions.pension_increase)}."
            )

    def _on_the_new_fund(self, term: str) -> Iterator[str]:
        assumptions = self.assumptions
        if not self.has_annuity:
            yield "The new fund is all paid in cash."
            return
        what_buys = "The new fund"
        if assumptions.cash_share:
            limit = "" if assumptions.cash_limit is None else ", within the limit on cash"
            yield f"You take {assumptions.cash_share * 100:.3g}% of the new fund in cash{limit}."
            what_buys = "The rest"
        yield f"{what_buys} buys a pension for {term}, which {_changes(assumptions.pension_increase)}."

    def on_leaving(self, member: int) -> Iterator[Block]:
        if self.has_left[member]:
            yield Text("You have left already, and the figures above allow for that.")
            return
        text = "Your fund stays invested until you retire, and contributions stop."
        if self.run.split.extra_rate[member]:
            text += " The extra share of your salary stops too, so you lose the rest of your top-up."
        rows = [
            self._leaving_row(member, years, incomes)
            for years, incomes in self.outlook.leaving.items()
            if years < self.career.years[member]
        ]
        if not rows:
            yield Text(f"{text} You retire within a year, so no figures are given for leaving.")
            return
        in_the_old = (
            "The old scheme would have kept the benefit that you had earned, which "
            f"{_changes(self.assumptions.revaluation)} until you retire."
        )
        if self.assumptions.pays_actuarial_interest:
            in_the_old = _INTEREST
        yield Text(
            f"{text} {in_the_old} These amounts are at retirement, after tax and in today's money, if the "
            "fund earns as assumed."
        )
        yield Table(_LEAVING_HEADINGS, rows)

    def _leaving_row(self, member: int, years: int, incomes: OnLeaving) -> list[Entry]:
        old = incomes.old
        new = incomes.new
        figures = [
            self._amount(amounts, member) for amounts in (old.monthly, old.cash, new.monthly, new.cash)
        ]
        has_old_benefit = old.monthly[member] or old.cash[member]
        return [
            in_years(years),
            *figures,
            percent(new.level[member]) if has_old_benefit else "No old benefit",
        ]


def _bars(figures: list[Figure]) -> list[Bar]:
    """A bar for each of _CASES. The old scheme's has one ink, and the new scheme's three have another."""
    return [
        Bar(case, figure.value, figure, ink=0 if case == _OLD_SCHEME else 1)
        for case, figure in zip(_CASES, figures, strict=True)
    ]
