"""The employer's cost if members may choose, with a column for each case of who accepts."""

from functools import partial

from openpyxl.utils import get_column_letter

from xlpension._base.arrays import Floats
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.record_page import as_run_page
from xlpension._sheets.styles import (
    BODY_WRAPPED,
    COUNT,
    DECISION,
    MONEY,
    NOTE,
    NOTICE,
    PERCENT,
    PROJECTED,
    TOTAL,
)
from xlpension._sheets.tables import Column, TablePage, numeric
from xlpension._top_ups.job import take_up
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report.curves import Curves
from xlpension._top_ups.report.studies import layout
from xlpension._top_ups.studies.take_up import EVERYONE, NOBODY, Amount

_TO_THE_CENT = ("top_ups", "transfer_values", "as_budgeted")


class TakeUpPage(layout.StudyPage):
    topic = layout.ON_THE_DECISION
    by_member: TablePage

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._study = run.studies.take_up
        self._rows = take_up.rows(run)
        self.by_member = layout.by_member(
            run, "Take-up by member", "Who accepts, and what each choice costs", self._columns()
        )

    @classmethod
    def applies_to(cls, run: Run) -> bool:
        return run.offer_terms.is_voluntary and run.members_affected > 0

    def _columns(self) -> list[Column]:
        study = self._study
        columns = [
            numeric("level", "Level", "with the top-up", PERCENT).of(self.run.levels_after()),
            numeric("affected", "Has a choice", "1 for yes", COUNT).of(study.is_affected.astype(float)),
        ]
        for case, accepts in study.cases.items():
            column = numeric(case, take_up.WHO_ACCEPTS[case], "1 if they accept", COUNT)
            columns.append(column.of(accepts.astype(float)))
        for name, amount in self._rows.items():
            # The page adds this up from its parts.
            if name == "whole_cost":
                continue
            for choice, values in _by_choice(amount).items():
                column = numeric(f"{name}_{choice}", take_up.LABELS[name], f"if they {choice}", _shown(name))
                columns.append(column.of(values))
        return columns

    @property
    def finding(self) -> str:
        """It keeps to one line, since the first page has no room for more."""
        return f"{take_up.who_gains(self.run)} See {take_up.TAKE_UP_SHEET}."

    def write(self, book: Book, status: Formula, curves: Curves) -> None:
        run = self.run
        study = self._study
        money = layout.money_width(max(study.total("whole_cost", case) for case in (NOBODY, EVERYONE)))
        about = "What the offer costs the employer, by who accepts it."
        widths = [32, *[money] * len(study.cases)]
        sheet = as_run_page(book, take_up.TAKE_UP_SHEET, widths, take_up.TAKE_UP_TITLE, about, status)
        sheet.paragraph(self._lead(), DECISION)
        sheet.paragraph(take_up.what_the_cases_are(run))
        sheet.skip()
        sheet.headings("Who accepts", *(take_up.WHO_ACCEPTS[case] for case in study.cases))
        self._add_counts(sheet)
        first_part = sheet.next_row
        for name in self._rows:
            if name == "whole_cost":
                self._add_whole_cost(sheet, first_part)
            else:
                totals = [self._total(name, case) for case in study.cases]
                sheet.figures(Cell(take_up.LABELS[name], BODY_WRAPPED), totals, _shown(name))
        sheet.skip()
        sheet.paragraph(take_up.NO_FORECAST, NOTICE)
        for note in take_up.notes(run):
            sheet.paragraph(note, NOTE)

    def _lead(self) -> str:
        run = self.run
        sentences = [take_up.who_gains(run)]
        if case := self._study.case_to_watch:
            money = partial(layout.money, run)
            sentences += [
                take_up.if_they_decline(run, case, money),
                take_up.against_everyone(run, case, money),
            ]
        return " ".join(sentences)

    def _sum_over(self, case: str, choice: str, key: str) -> str:
        """A formula for the sum of one column, over the members whose choice is "accept" or "decline"."""
        accepts = self.by_member.source(case).reference
        weights = accepts if choice == "accept" else f"1-{accepts}"
        return f"SUMPRODUCT({weights},{self.by_member.source(key).reference})"

    def _add_counts(self, sheet: Sheet) -> None:
        study = self._study
        for choice, count in (("accept", study.accepting), ("decline", study.declining)):
            counts = [Formula(self._sum_over(case, choice, "affected"), count(case)) for case in study.cases]
            sheet.figures(f"Members who {choice}", counts, COUNT)

    def _total(self, name: str, case: str) -> Formula:
        sums = [self._sum_over(case, choice, f"{name}_{choice}") for choice in _by_choice(self._rows[name])]
        return Formula("+".join(sums), self._study.total(name, case))

    def _add_whole_cost(self, sheet: Sheet, first_part: int) -> None:
        """Add the sum of the parts, which run from the row `first_part` to the one above."""
        totals = []
        for column, case in enumerate(self._study.cases, start=2):
            letter = get_column_letter(column)
            text = f"SUM({letter}{first_part}:{letter}{sheet.next_row - 1})"
            totals.append(Formula(text, self._study.total("whole_cost", case)))
        sheet.figures(take_up.LABELS["whole_cost"], totals, PROJECTED, TOTAL)


def _by_choice(amount: Amount) -> dict[str, Floats]:
    """The members' figures for each choice that adds anything to the amount."""
    sides = {"accept": amount.accepting, "decline": amount.declining}
    return {choice: values for choice, values in sides.items() if values is not None}


def _shown(name: str) -> str:
    """The number format of the amount with this name."""
    return MONEY if name in _TO_THE_CENT else PROJECTED
