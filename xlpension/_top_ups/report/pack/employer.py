"""The page on the employer's cost."""

from collections.abc import Iterator, Mapping

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.quantity import short_percent
from xlpension._pdf.blocks import Bar, Bars, Block, Table, Text
from xlpension._pdf.figures import Figure, percent
from xlpension._top_ups.model.words import on_expenses
from xlpension._top_ups.report.pack.facts import WITHHELD, Facts, source
from xlpension._top_ups.studies.employer import CONVERSION, OLD_SCHEME, side_cost
from xlpension._top_ups.studies.privacy import gives_away


def cost(facts: Facts) -> Iterator[Block]:
    assumptions = facts.run.assumptions
    figures = facts.run.studies.employer_cost.by_member
    if assumptions.exits:
        exits = "They allow for the rates of leaving given."
    else:
        exits = "They allow for no rates of leaving, or of death before retirement."
    yield Text(
        f"These are values at the {facts.conversion}, for all the years ahead, discounted at "
        f"{short_percent(assumptions.valuation_discount)}. {exits} Both sides include what members pay "
        f"themselves. {on_expenses(assumptions)}"
    )
    old = side_cost(figures, OLD_SCHEME)
    new = side_cost(figures, CONVERSION)
    if gives_away(old) or gives_away(new):
        yield Text("They are withheld, since they would give away a member's own.", "notice")
        return
    yield _chart(facts, old, new, saving=float(figures["saving"].sum()))
    yield from _parts(facts, figures)
    yield from _own_cost(facts, figures, old, new)
    yield from _next_year(figures)
    yield source("Employer")


def _chart(facts: Facts, old: Floats, new: Floats, saving: float) -> Bars:
    bars = [
        Bar("Keeping the old scheme", float(old.sum()), facts.total(old), ink=0),
        Bar(f"The {facts.conversion}", float(new.sum()), facts.total(new), ink=1),
    ]
    title = (
        f"The {facts.conversion} costs {facts.money(abs(saving))} {'less' if saving >= 0 else 'more'} than "
        "keeping the old scheme"
    )
    return Bars(title, [("With the top-ups and all future service", bars)])


def _parts(facts: Facts, figures: Mapping[str, Floats]) -> Iterator[Block]:
    """The table is given whole or not at all, since a missing part would be found by subtraction."""

    def row(label: str, old: Floats, new: Floats) -> list[str]:
        return [label, facts.total(old), facts.total(new)]

    kept = "frozen benefits" if facts.run.assumptions.freezes else "transfer values"
    rows = [
        row(
            f"Past service: the liability, or {kept}", figures["projected_liability"], figures["past_service"]
        ),
        row(
            "Future service: benefits, or contributions",
            figures["future_service"],
            figures["fund_contributions"],
        ),
        row("Top-ups", np.zeros(1), figures["lump_sums"] + figures["extra_contributions"]),
    ]
    if not facts.shows_cost or any(WITHHELD in entries for entries in rows):
        return
    yield Table(["Part", "The old scheme", f"The {facts.conversion}"], rows)
    if facts.run.paying.is_over_time:
        yield Text(
            "Extra contributions are discounted here as every other cost is, so their total differs "
            "from the first page's.",
            "note",
        )


def _own_cost(facts: Facts, figures: Mapping[str, Floats], old: Floats, new: Floats) -> Iterator[Block]:
    if not facts.run.assumptions.compares_member_rates or gives_away(figures["pay_next_year"]):
        return
    own_old = facts.total(old - figures["members_pay_old"])
    own_new = facts.total(new - figures["members_pay_new"])
    saving = float(figures["own_saving"].sum())
    less_or_more = "less" if saving >= 0 else "more"
    yield Text(
        f"Without what members pay, the employer's own cost is {own_old} for the old scheme and {own_new} "
        f"for the {facts.conversion}. That is {facts.money(abs(saving))} {less_or_more}.",
        "lead",
    )


def _next_year(figures: Mapping[str, Floats]) -> Iterator[Block]:
    pay = figures["pay_next_year"]
    if not pay.any() or gives_away(pay):
        return

    def share_of_pay(name: str) -> Figure:
        return percent(figures[name].sum() / pay.sum(), 1)

    text = (
        f"Next year the old scheme would cost {share_of_pay('projected_next_year')} of pay. The new fund "
        f"costs {share_of_pay('fund_next_year')}"
    )
    extra = share_of_pay("extra_next_year")
    if extra.value > 0 and not gives_away(figures["extra_next_year"]):
        text += f", and {extra} in extra contributions"
    yield Text(f"{text}.")
