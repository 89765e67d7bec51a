"""The members' own terms: what is invested, who pays, death cover, money paid out, minimums and tax."""

import numpy as np

from xlpension._base.arrays import Positions
from xlpension._base.plurals import counted
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.record_page import as_run_page
from xlpension._sheets.styles import BODY, BODY_WRAPPED, COUNT, MONEY, PERCENT
from xlpension._sheets.tables import Column, TablePage, numeric
from xlpension._top_ups.job.own_terms import (
    DEATH_COVER_FALL,
    OWN_TERMS_SHEET,
    TERMS_BY_MEMBER_SHEET,
    Amounts,
    Topic,
)
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.cents import nearest_cent
from xlpension._top_ups.model.sharing import total
from xlpension._top_ups.model.words import in_a_list, with_a_capital
from xlpension._top_ups.report.curves import Curves
from xlpension._top_ups.report.studies import layout
from xlpension._top_ups.studies.winners import age_band_label

_HEADINGS = ("Members", "In all", "Largest", "Whose")


class OwnTermsPage(layout.StudyPage):
    topic = layout.ON_THE_DECISION
    by_member: TablePage

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.amounts = {amounts.name: amounts for topic in run.own_terms for amounts in topic.amounts}
        columns = [
            numeric(name, amounts.label, "", MONEY).of(nearest_cent(amounts.by_member))
            for name, amounts in self.amounts.items()
        ]
        self.by_member = layout.by_member(
            run, TERMS_BY_MEMBER_SHEET, "Each member's own terms", [*columns, *self._other_columns()]
        )

    @classmethod
    def applies_to(cls, run: Run) -> bool:
        return bool(run.own_terms)

    def _other_columns(self) -> list[Column]:
        """The figures that mean nothing as a total."""
        columns = []
        if cover := self.run.studies.death_cover:
            columns.append(numeric("death_old", "Paid on death", "old scheme", MONEY).of(cover.old))
            columns.append(numeric("death_new", "Paid on death", "new scheme", MONEY).of(cover.new))
        if take_home := self.run.studies.take_home:
            own_level = numeric("own_level", "Level from own money", "by paying more", PERCENT)
            columns.append(own_level.of(take_home.own_level))
        return columns

    @property
    def finding(self) -> str | None:
        """The amounts that a trustee would most want to know of."""
        phrases = [
            f"{amounts.headline.format(layout.money(self.run, amounts.total))} ({counted(amounts.members)})"
            for amounts in self.amounts.values()
            if amounts.headline and amounts.members
        ]
        if not phrases:
            return None
        return f"{with_a_capital(in_a_list(phrases))}."

    def write(self, book: Book, status: Formula, curves: Curves) -> None:
        money = layout.money_width(max((amounts.total for amounts in self.amounts.values()), default=0))
        about = (
            f"The sheet {TERMS_BY_MEMBER_SHEET} has each member's figures, and a Trace sheet works through "
            "them."
        )
        widths = [40, 10, money, money, 12]
        sheet = as_run_page(book, OWN_TERMS_SHEET, widths, "The members' own terms", about, status)
        for topic in self.run.own_terms:
            self._add_topic(sheet, topic)

    def _add_topic(self, sheet: Sheet, topic: Topic) -> None:
        sheet.section(topic.heading)
        sheet.paragraph(topic.text)
        if topic.amounts:
            sheet.headings("Amount", *_HEADINGS)
        for amounts in topic.amounts:
            sheet.add(
                Cell(amounts.label, BODY_WRAPPED),
                Cell(amounts.members, BODY.number(COUNT)),
                layout.total(self.by_member, amounts.name, amounts.total),
                *self._largest(amounts, np.arange(self.run.member_count)),
            )
            if amounts.name == DEATH_COVER_FALL and amounts.members:
                self._add_by_age(sheet, amounts)

    def _add_by_age(self, sheet: Sheet, amounts: Amounts) -> None:
        for age, rows in self.run.studies.rows_by_age.items():
            if members := int(np.count_nonzero(amounts.by_member[rows])):
                sheet.add(
                    Cell(f"Of those, aged {age_band_label(age)}"),
                    Cell(members, BODY.number(COUNT)),
                    Cell(total(amounts.by_member[rows]), BODY.number(MONEY)),
                    *self._largest(amounts, rows),
                )

    def _largest(self, amounts: Amounts, rows: Positions) -> list[Cell]:
        """The largest amount among these members, and the id of the one who has it."""
        member = int(rows[amounts.by_member[rows].argmax()])
        largest = total(amounts.by_member[[member]])
        whose = self.run.roster.ids[member] if largest else None
        return [Cell(largest, BODY.number(MONEY)), Cell(whose, BODY_WRAPPED.number("@"))]
