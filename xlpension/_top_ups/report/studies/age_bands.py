"""The age bands, beside other ways to pay the same money."""

import math
from dataclasses import replace

import numpy as np

from xlpension._base.plurals import counted
from xlpension._base.quantity import short_percent
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.charts import Axis, Source, add_columns
from xlpension._sheets.record_page import as_run_page
from xlpension._sheets.styles import (
    AS_RUN,
    BODY,
    COUNT,
    DECISION,
    FINE_PERCENT,
    HEADING,
    MONEY,
    NOTE,
    PERCENT,
    TOTAL,
)
from xlpension._sheets.tables import numeric
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.bands import Banded
from xlpension._top_ups.model.sharing import total
from xlpension._top_ups.model.words import for_how_long
from xlpension._top_ups.report.curves import Curves
from xlpension._top_ups.report.studies import layout
from xlpension._top_ups.studies.schedules import schedules

SCHEDULES = {
    "as_run": "The bands as run",
    "best": "The best rates for those bands",
    "fair": "Fair lump sums",
    "flat": "One flat rate",
    "own": "Your own rates, scaled",
}


class AgeBandsPage:
    def __init__(self, run: Run) -> None:
        assert isinstance(run.sharing, Banded)
        self.run, self.sharing, self.offers = run, run.sharing, schedules(run.sharing)
        columns = [
            numeric(f"{name}_{field}", SCHEDULES[name], note, MONEY).of(getattr(each, field))
            for name, each in self.offers.items()
            for field, note in (("top_up", "top-up"), ("shortfall", "shortfall"))
        ]
        self.by_member = layout.by_member(
            run, "Age bands by member", "Each schedule, for each member", columns
        )

    @property
    def finding(self) -> str:
        if self._all_tie:
            return (
                f"The bands leave a shortfall of {layout.money(self.run, self.sharing.total_shortfall)}. So "
                "do the other schedules, since all the money goes to members who need it. They differ in "
                "who is short."
            )
        left = {name: layout.money(self.run, each.total_shortfall) for name, each in self.offers.items()}
        others = "; ".join(f"{SCHEDULES[name].lower()}, {each}" for name, each in list(left.items())[1:])
        return f"The bands leave a shortfall of {left['as_run']}. For the same money: {others}."

    @property
    def _all_tie(self) -> bool:
        """No schedule pays anyone more than they need."""
        needed, offers = total(self.sharing.needed), self.offers.values()
        gaps = [each.total_shortfall for each in offers]
        return self.sharing.total > 0 and min(gaps) > 0 and max(gaps) - (needed - self.sharing.total) < 0.5

    def write(self, book: Book, status: Formula, _: Curves) -> None:
        money = layout.money_width(
            max(self.sharing.total, *(each.total_shortfall for each in self.offers.values()))
        )
        about = (
            "Each member gets the rate for their age at the transfer, "
            f"{for_how_long(self.run.assumptions)}. It does not rise as they age. {self._how_chosen()}"
        )
        sheet = as_run_page(
            book, "Age bands", [29, 11, 11, money, 11, money], "The schedule by age", about, status
        )
        sheet.paragraph(self.finding, DECISION)
        self._add_bands(sheet)
        self._add_offers(sheet)

    def _how_chosen(self) -> str:
        assumptions, table = self.run.assumptions, self.run.assumptions.bands
        what = "The ages and rates"
        if table and not assumptions.band_count:
            if not np.isnan(table.rates).any():
                return f"The rates are those given in {table.source}."
            what = f"The rates left blank in {table.source}"
        limit = "what the fair top-ups would cost" if self.sharing.budget is None else "the budget"
        steps = short_percent(assumptions.rate_step)
        return f"{what} were chosen, in steps of {steps}, to leave the least total shortfall within {limit}."

    def _add_bands(self, sheet: Sheet) -> None:
        bands = self.sharing.bands
        sheet.skip()
        first = sheet.figure_headings("From age", "Rate", "Members", "Cost", "Members short", "Shortfall") + 1
        for row, band in enumerate(bands, first):
            inside = f"(all_ages>=A{row})" + f"*(all_ages<A{row + 1})" * (band is not bands[-1])
            sums = [
                Cell(Formula(f"SUMPRODUCT({inside}*{factor})", value), BODY.number(shown))
                for factor, value, shown in (
                    ("1", band.members, COUNT),
                    ("all_top_up", band.cost, MONEY),
                    ("(all_shortfall>0)", band.short, COUNT),
                    ("all_shortfall", band.shortfall, MONEY),
                )
            ]
            sheet.add(
                Cell(band.from_age, AS_RUN.number("0")), Cell(band.rate, AS_RUN.number(FINE_PERCENT)), *sums
            )
        last, fields = (
            sheet.next_row - 1,
            {"members": COUNT, "cost": MONEY, "short": COUNT, "shortfall": MONEY},
        )
        totals = (
            Cell(
                Formula(
                    f"SUM({letter}{first}:{letter}{last})", math.fsum(getattr(each, name) for each in bands)
                ),
                TOTAL.number(shown),
            )
            for letter, (name, shown) in zip("CDEF", fields.items(), strict=True)
        )
        sheet.name(
            "age_band_top_up", sheet.reference(4, sheet.add(Cell("All members", TOTAL, span=2), *totals))
        )
        sheet.name("band_ages", sheet.reference(1, first, last))
        sheet.name("band_rates", sheet.reference(2, first, last))
        if (no_pay := (self.sharing.pricing.worth == 0) & (self.sharing.shortfall > 0)).any():
            amount = layout.money(self.run, total(self.sharing.shortfall[no_pay]))
            sheet.paragraph(
                f"No rate can help {counted(int(no_pay.sum()))} with no pay to come, whose shortfall is "
                f"{amount}. The Schedule sheet has every member's.",
                NOTE,
            )

    def _add_offers(self, sheet: Sheet) -> None:
        sheet.section("The same money, paid in other ways")
        headings = (
            Cell(each, HEADING.right()) for each in ("Lowest level", "Cost", "Members short", "Shortfall")
        )
        first = sheet.add(Cell("Schedule", HEADING, span=2), *headings) + 1
        for name, offer in self.offers.items():
            style = TOTAL if name == "as_run" else BODY
            sheet.add(
                Cell(SCHEDULES[name], replace(style, wrap=True), span=2),
                Cell(offer.lowest_level, style.number(PERCENT)),
                layout.total(self.by_member, f"{name}_top_up", offer.cost, style),
                Cell(offer.short, style.number(COUNT)),
                layout.total(self.by_member, f"{name}_shortfall", offer.total_shortfall, style),
            )
        rows = first, sheet.next_row - 1
        for name, offer in list(self.offers.items())[1:]:
            if rates := [f"{short_percent(rate)} from {age:g}" for age, rate in offer.rates.items()]:
                sheet.paragraph(f"{SCHEDULES[name]}: {', '.join(rates)}.", NOTE)
        sheet.paragraph(
            "Levels are at the assumed return. A schedule may leave money over, as at a cap.", NOTE
        )
        gaps = {name: each.total_shortfall for name, each in self.offers.items()}
        saved = gaps["flat"] - gaps["as_run"]
        against = (
            f"{layout.money(self.run, abs(saved))} {'less' if saved > 0 else 'more'}"
            if round(saved)
            else "no less"
        )
        sheet.skip()
        add_columns(
            sheet,
            f"The bands leave {against} shortfall than one flat rate",
            Source(sheet.reference(1, *rows), [SCHEDULES[name] for name in gaps]),
            {"Shortfall": Source(sheet.reference(6, *rows), list(gaps.values()))},
            ("", Axis("Total shortfall to the target", COUNT, 0)),
            layout.CHART_ROWS,
        )
