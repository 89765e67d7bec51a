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
from xlpension._top_ups.studies.outlook import Income, outlook

_CASES = ("Old scheme", *(f"New: {name} market" for name in MARKETS))
_DRAWN = "Each month, if you live on the extra cash"
_LEAVING = (
    "Leaving after",
    "Old pension a month",
    "Old cash",
    "New pension a month",
    "New cash",
    "New against old",
)


def pension_term(assumptions: Assumptions) -> str:
    """What follows "paid for"."""
    term = "life" if assumptions.life_tables else in_years(assumptions.payout_years)
    if assumptions.life_tables and assumptions.guarantee_years:
        term += f" and at least {in_years(assumptions.guarantee_years)}"
    if assumptions.life_tables and assumptions.spouse_share:
        uncut = " of the full pension" * bool(assumptions.share_commuted)
        term += f", then {short_percent(assumptions.spouse_share)}{uncut} to a spouse"
    return term


def in_years(count: float) -> str:
    return counted(round(float(count), 2), "year")


def _moves(increase: float) -> str:
    return (
        f"{'rises' if increase > 0 else 'falls'} by {short_percent(abs(increase))} a year"
        if increase
        else "stays level"
    )


class Benefits:
    def __init__(self, run: Run) -> None:
        self.sharing, self.assumptions, self.outlook = run.sharing, run.assumptions, outlook(run.sharing)
        self.pension, self.has_annuity = run.sharing.comparison.pension, buys_annuity(run.assumptions)
        self.career, self.has_left = self.pension.career, ~np.isnan(run.roster.members.left)

    def varies(self, member: int) -> bool:
        funds = self.sharing.market_funds
        return bool(funds["good"][member] - funds["bad"][member] > 1)

    def _amount(self, amounts: Floats, member: int) -> Figure:
        return roughly(amounts[member], self.assumptions.sign)

    def _in_words(self, income: Income, member: int) -> str:
        amounts = {
            "a month": self._amount(income.monthly, member),
            "in cash": self._amount(income.cash, member),
        }
        return " and ".join(f"{amount} {how}" for how, amount in amounts.items() if amount.value) or "nothing"

    def headline(self, member: int) -> Text:
        bad, middle, _ = (self._in_words(each, member) for each in self.outlook.markets.values())
        new = f"{middle} in a middle market, or {bad} in a bad one" if self.varies(member) else middle
        old = self._in_words(self.outlook.old, member)
        return Text(
            f"The new scheme would give you {new}. The old scheme would have given you {old}.", "lead"
        )

    def at_retirement(self, member: int) -> Iterator[Block]:
        old, markets = self.outlook.old, self.outlook.markets.values()
        amounts = {
            "Pension each month": [each.monthly for each in (old, *markets)],
            "Cash, paid once": [each.cash for each in (old, *markets)],
        }
        # A fund that is all cash has no pension of its own to set against the old one.
        if is_drawn := not self.has_annuity and old.monthly[member] > 0:
            amounts[_DRAWN] = [old.monthly, *self.outlook.drawn.values()]
        figures = {label: [self._amount(each, member) for each in row] for label, row in amounts.items()}
        rows: list[list[Entry]] = [[label, *row] for label, row in figures.items()]
        if self.pension.db_value[member]:
            rows.append(
                [
                    "All of it, against the old scheme",
                    *(percent(each.level[member]) for each in (old, *markets)),
                ]
            )
        yield Text(" ".join(self._terms(member)))
        yield Table(["", *_CASES], rows)
        yield self._chart(member, {_DRAWN: figures[_DRAWN]} if is_drawn else figures)
        yield Text(self._markets(member))
        yield Text(" ".join(self._payment(member, is_drawn)))

    def _terms(self, member: int) -> Iterator[str]:
        yield "All these amounts are after tax and in today's money, so you can set them against prices now."
        if not self.has_left[member] and self.assumptions.service_counted == "past":
            yield "They count only your service so far, and no more contributions."
        if not self.has_left[member] and (leaves := self.career.leaves[member]) < self.career.years[member]:
            yield f"They take it that you leave {f'in {in_years(leaves)}' if leaves else 'now'}."
        if kept := self.outlook.kept:
            yield (
                "The old scheme is as it would be without the freeze. The new includes the frozen benefit "
                f"that you keep, which is {self._in_words(kept, member)} in any market."
            )

    def _chart(self, member: int, rows: dict[str, list[Figure]]) -> Bars:
        bad, middle, good = (percent(each.level[member]) for each in self.outlook.markets.values())
        title = f"The new scheme is worth {middle} of the old"
        if not self.pension.db_value[member]:
            title = "The old scheme would have given you no benefit"
        elif self.varies(member):
            title = f"The new scheme is worth {bad} of the old in a bad market, and {good} in a good one"
        panels = [
            (label, [Bar(_CASES[at], each.value, each, min(at, 1)) for at, each in enumerate(row)])
            for label, row in rows.items()
        ]
        return Bars(title, [each for each in panels if any(bar.value for bar in each[1])] or panels)

    def _markets(self, member: int) -> str:
        if not self.assumptions.fund_volatility:
            return "The three markets give the same, since the fund's return is taken to be certain."
        if not self.varies(member):
            return "The three markets give the same, since nothing of yours is invested before you retire."
        return (
            f"Your fund is invested, so it may do well or badly. Of {self.assumptions.paths:,} simulated "
            "markets, 1 in 20 is worse than the bad one, half are worse than the middle one, and 1 in 20 is "
            "better than the good one. They are the 5th, 50th and 95th percentiles."
        )

    def _payment(self, member: int, is_drawn: bool) -> Iterator[str]:
        assumptions, payout, term = self.assumptions, self.pension.payout, pension_term(self.assumptions)
        if parts := [_moves(increase) for increase, each in sorted(payout.pensions.items()) if each[member]]:
            yield f"The old pension is paid for {term}."
            yield (
                f"{'Part' if parts[1:] else 'It'} {', and part '.join(parts)}. The table has its first year."
            )
            term = "the same term"
        if payout.lump_sum[member] > self.pension.gratuity[member]:
            yield "You are taken to swap some of it for cash."
        if not self.has_annuity:
            yield "The new fund is all paid in cash."
        elif assumptions.cash_share:
            limit = ", within the limit on cash" * (assumptions.cash_limit is not None)
            yield f"You take {assumptions.cash_share * 100:.3g}% of the new fund in cash{limit}."
        if self.has_annuity:
            rest = "The rest" if assumptions.cash_share else "The new fund"
            yield f"{rest} buys a pension for {term}, which {_moves(assumptions.pension_increase)}."
        if is_drawn:
            yield (
                "In the third row you keep no more cash than the old scheme gives. You spend the rest over "
                f"the same term, while it earns {short_percent(assumptions.personal_return)} a year, and "
                f"what you spend {_moves(assumptions.pension_increase)}."
            )

    def on_leaving(self, member: int) -> Iterator[Block]:
        rows = [
            [
                in_years(years),
                *(self._amount(each, member) for side in (old, new) for each in (side.monthly, side.cash)),
                percent(new.level[member]) if old.monthly[member] or old.cash[member] else "No old benefit",
            ]
            for years, (old, new) in self.outlook.leaving.items()
            if years < self.career.years[member]
        ]
        if self.has_left[member]:
            yield Text("You have left already, and the figures above allow for that.")
            return
        said = "Your fund stays invested until you retire, and contributions stop."
        if self.sharing.split.extra_rate[member]:
            said += " The extra share of your salary stops too, so you lose the rest of your top-up."
        if not rows:
            yield Text(f"{said} You retire within a year, so no figures are given for leaving.")
            return
        yield Text(
            f"{said} The old scheme would have kept the benefit that you had earned, which "
            f"{_moves(self.assumptions.revaluation)} until you retire. These amounts are at retirement, "
            "after tax and in today's money, if the fund earns as assumed."
        )
        yield Table(_LEAVING, rows)
