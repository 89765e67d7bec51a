"""Who wins and who loses, if they stay and if they leave."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from xlpension._base.plurals import counted
from xlpension._base.quantity import short_percent
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.charts import Axis, Source, add_columns
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import (
    BODY,
    BODY_WRAPPED,
    COUNT,
    DECISION,
    HEADING,
    MONEY,
    NOTE,
    PERCENT,
    ROUGH_PERCENT,
    SUBHEADING,
    Style,
)
from xlpension._sheets.tables import TablePage, numeric
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.sharing import total
from xlpension._top_ups.model.words import on_leaving
from xlpension._top_ups.report.curves import Curves
from xlpension._top_ups.report.studies import layout
from xlpension._top_ups.report.studies.layout import percent
from xlpension._top_ups.studies.winners import (
    LEAVING,
    LONG_SERVICE,
    SERVICE_STEP,
    Tally,
    age_band_label,
)

_Tallies = Mapping[int | None, Tally]
_CASES = {years: f"Leave after {counted(years, 'year')}" if years else "Stay" for years in LEAVING}
_SERVICE_BANDS = range(0, LONG_SERVICE + 1, SERVICE_STEP)
_TALLY_HEADINGS = ("Mean", "Lowest", "Below", "% below")
_CHART_ROWS = 12
# In the first table, each figure spans two columns, so the number below the target starts in this one.
_BELOW_TARGET_COLUMN = 9


class _Shade(NamedTuple):
    """How a cell of a map looks. Below the target it is orange and bold, and darker the further below."""

    fill: str
    is_bold: bool


_WELL_ABOVE = _Shade("CFE0F3", is_bold=False)
_AT_TARGET = _Shade("EEF4FB", is_bold=False)
_JUST_BELOW = _Shade("FBD9A8", is_bold=True)
_BELOW = _Shade("F2AE5E", is_bold=True)
_FAR_BELOW = _Shade("DE7B3A", is_bold=True)


class WinnersPage(layout.StudyPage):
    topic = layout.ON_THE_DECISION
    by_member: TablePage

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.study = run.studies.winners_and_losers
        outcomes = self.study.outcomes
        self.overall = {years: outcome.overall for years, outcome in outcomes.items()}
        columns = [
            numeric(f"level{years}", _CASES[years], "level", PERCENT).of(outcome.level)
            for years, outcome in outcomes.items()
        ]
        columns += [
            numeric(f"chance{years}", _CASES[years], "chance", PERCENT).of(outcome.chance)
            for years, outcome in outcomes.items()
            if outcome.chance is not None
        ]
        self.by_member = layout.by_member(
            run, "Winners by member", "Each member's level, staying and leaving", columns
        )

    @property
    def finding(self) -> str:
        if_they_stay, *if_they_leave = (tally.below_target for tally in self.overall.values())
        span = f"{min(if_they_leave):,}"
        if max(if_they_leave) > min(if_they_leave):
            span += f" to {max(if_they_leave):,}"
        worst_case = min(self.overall, key=lambda years: round(self.overall[years].lowest_level, 4))
        who = "who stays" if worst_case is None else f"who leaves after {counted(worst_case, 'year')}"
        return (
            f"Below the target at the assumed return: {if_they_stay:,} of {counted(self.run.member_count)} "
            f"if they stay, and {span} if they leave after 1, 5 or 10 years. The lowest level is "
            f"{percent(self.overall[worst_case].lowest_level)}, for a member {who}."
        )

    def write(self, book: Book, status: Formula, curves: Curves) -> None:
        widths = [15, 10, *[7.1] * (len(_CASES) * len(_SERVICE_BANDS))]
        sheet = book.add_sheet("Winners", widths, landscape=True)
        start_page(sheet, "Who wins and who loses", self._about(), status)
        sheet.paragraph(self.finding, DECISION)
        first, last = self._add_overall(sheet)
        self._add_chart(sheet, first, last)
        self._add_top_ups(sheet)
        _add_tallies(
            sheet, "Age", {age_band_label(age): tallies for age, tallies in self.study.by_age.items()}
        )
        _add_tallies(sheet, "Sex", self.study.by_sex)
        _add_tallies(sheet, "Group", self.study.by_group)
        self._add_map(
            sheet,
            "The mean level, by age and years of service at the transfer",
            lambda tally: _level_cell(tally.mean_level, self.run.target),
        )
        self._add_map(
            sheet, "The lowest level", lambda tally: _level_cell(tally.lowest_level, self.run.target)
        )
        self._add_map(sheet, "The number below the target", _count_cell)
        sheet.paragraph(
            "Bold on orange is below the target. Darker is further below or, in the last map, a larger share "
            "of the members. A blank has no member.",
            NOTE,
        )

    def _about(self) -> str:
        assumptions = self.run.assumptions
        about = (
            f"The top-ups are held as chosen, and the target is {percent(self.run.target)}. A "
            f"leaver's level is against {on_leaving(assumptions)}. All contributions stop on leaving. "
            "Someone who retires first, or has left already, is as if they stay."
        )
        if assumptions.salary_scale:
            about += " Beyond its ages, the salary scale is taken as level."
        if not self.run.has_ages:
            about += " The file has no ages, so each is the retirement age less the time to it."
        return f"{about} This page is as run, and does not recalculate."

    def _add_overall(self, sheet: Sheet) -> tuple[int, int]:
        """Add a row for each case of staying or leaving, and give the first and last of those rows."""
        confidence = self.run.confidence
        headings = ["Mean level", "Lowest level", "Member with the lowest", "Below the target"]
        if confidence:
            level = percent(self.run.level)
            headings += [
                f"Members whose chance of {level} is under {short_percent(confidence)}",
                f"Chance that all reach {level} together",
            ]
        sheet.skip()
        heading_row = sheet.add(
            Cell("If members", HEADING, span=2), *(Cell(text, HEADING.right(), span=2) for text in headings)
        )
        for years, tally in self.overall.items():
            cells = [
                Cell(_CASES[years], span=2),
                Cell(tally.mean_level, BODY.number(PERCENT), span=2),
                Cell(tally.lowest_level, BODY.number(PERCENT), span=2),
                Cell(self.run.roster.ids[tally.worst], BODY.number("@"), span=2),
                Cell(tally.below_target, BODY.number(COUNT), span=2),
            ]
            if confidence:
                outcome = self.study.outcomes[years]
                cells.append(Cell(outcome.under_confidence, BODY.number(COUNT), span=2))
                cells.append(Cell(outcome.chance_together, BODY.number(ROUGH_PERCENT), span=2))
            sheet.add(*cells)
        return heading_row + 1, sheet.next_row - 1

    def _add_chart(self, sheet: Sheet, first: int, last: int) -> None:
        counts = [tally.below_target for tally in self.overall.values()]
        most = max(counts)
        if min(counts) == most:
            title = f"Staying or leaving, {counted(most) if most else 'nobody'} would be below the target"
        else:
            worst_case = _CASES[LEAVING[counts.index(most)]]
            title = f"The number below the target is highest if members {worst_case.lower()}: {most:,}"
        # A shorter axis would be marked in fractions of a member.
        axis_top = None if most > 5 else 5
        sheet.skip()
        add_columns(
            sheet,
            title,
            Source(sheet.reference(1, first, last), list(_CASES.values())),
            {"Below the target": Source(sheet.reference(_BELOW_TARGET_COLUMN, first, last), counts)},
            ("", Axis("Members below the target", COUNT, 0, axis_top)),
            _CHART_ROWS,
        )

    def _add_top_ups(self, sheet: Sheet) -> None:
        before = self.run.levels_before()
        after = self.run.levels_after()
        sheet.section("The top-ups by age at the transfer")
        sheet.headings(
            "Age",
            "Members",
            Cell("Helped", HEADING.right(), span=2),
            Cell("Top-ups", HEADING.right(), span=4),
            Cell("Mean level without them", HEADING.right(), span=4),
            Cell("Mean level with them", HEADING.right(), span=4),
        )
        for age, rows in self.run.studies.rows_by_age.items():
            top_up = self.run.top_up[rows]
            sheet.add(
                Cell(age_band_label(age)),
                Cell(rows.size, BODY.number(COUNT)),
                Cell(int(np.count_nonzero(top_up)), BODY.number(COUNT), span=2),
                Cell(total(top_up), BODY.number(MONEY), span=4),
                Cell(float(before[rows].mean()), BODY.number(PERCENT), span=4),
                Cell(float(after[rows].mean()), BODY.number(PERCENT), span=4),
            )

    def _add_map(self, sheet: Sheet, heading: str, cell_for: Callable[[Tally], Cell]) -> None:
        """Add a shaded table with a row for each age and, under each case, a column for each service."""
        sheet.section(heading)
        _add_headings(sheet, "Age", [_service_label(start) for start in _SERVICE_BANDS])
        for age, tallies in self.study.by_age.items():
            cells = [Cell(age_band_label(age)), Cell(tallies[None].members, BODY.number(COUNT))]
            for years in _CASES:
                for service in _SERVICE_BANDS:
                    by_case = self.study.by_age_and_service.get((age, service))
                    cells.append(cell_for(by_case[years]) if by_case else Cell(None))
            sheet.add(*cells)


def _service_label(start: int) -> str:
    return f"{start} to {start + SERVICE_STEP - 1}" if start < LONG_SERVICE else f"{start}+"


def _level_cell(level: float, target: float) -> Cell:
    """A level, shaded by how far it is from the target. A gap that rounds to 0.00% is no gap."""
    gap = level - target
    if gap >= 0.1:
        shade = _WELL_ABOVE
    elif gap >= -5e-5:
        shade = _AT_TARGET
    elif gap >= -0.05:
        shade = _JUST_BELOW
    elif gap >= -0.15:
        shade = _BELOW
    else:
        shade = _FAR_BELOW
    return _shaded(level, ROUGH_PERCENT, shade)


def _count_cell(tally: Tally) -> Cell:
    """The number below the target, shaded by whether it is up to one third of the members, two or all."""
    below = tally.below_target
    if not below:
        shade = _AT_TARGET
    elif 3 * below <= tally.members:
        shade = _JUST_BELOW
    elif 3 * below <= 2 * tally.members:
        shade = _BELOW
    else:
        shade = _FAR_BELOW
    return _shaded(below, COUNT, shade)


def _shaded(value: float, shown: str, shade: _Shade) -> Cell:
    return Cell(value, Style(shown, bold=shade.is_bold, fill=shade.fill, align="right", divided=True))


def _add_headings(sheet: Sheet, first_heading: str, under_each_case: Sequence[str]) -> None:
    cases = (Cell(case, HEADING, span=len(under_each_case)) for case in _CASES.values())
    sheet.add(Cell(first_heading, HEADING), Cell("Members", HEADING.right()), *cases)
    subheadings = [Cell(text, SUBHEADING.number("General")) for text in under_each_case]
    sheet.add(Cell(None, SUBHEADING, span=2), *subheadings * len(_CASES))


def _add_tallies(sheet: Sheet, noun: str, groups: Mapping[str, _Tallies]) -> None:
    sheet.section(f"Levels by {noun.lower()}, and the number below the target")
    _add_headings(sheet, noun, _TALLY_HEADINGS)
    for label, tallies in groups.items():
        cells = [Cell(label, BODY_WRAPPED), Cell(tallies[None].members, BODY.number(COUNT))]
        for tally in tallies.values():
            cells += [
                Cell(tally.mean_level, BODY.number(ROUGH_PERCENT)),
                Cell(tally.lowest_level, BODY.number(ROUGH_PERCENT)),
                Cell(tally.below_target, BODY.number(COUNT)),
                Cell(tally.below_target / tally.members, BODY.number("0%")),
            ]
        sheet.add(*cells)
