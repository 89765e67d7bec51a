"""Who wins and who loses, if they stay and if they leave."""

from collections.abc import Mapping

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
from xlpension._sheets.tables import numeric
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.sharing import total
from xlpension._top_ups.report.curves import Curves
from xlpension._top_ups.report.studies import layout
from xlpension._top_ups.report.studies.layout import percent
from xlpension._top_ups.studies.winners import (
    AGE_STEP,
    LEAVING,
    LONG_SERVICE,
    SERVICE_STEP,
    Tally,
    rows_by_age,
)

_Tallies = Mapping[int | None, Tally]
_CASES = {years: f"Leave after {counted(years, 'year')}" if years else "Stay" for years in LEAVING}
_SERVICE = range(0, LONG_SERVICE + 1, SERVICE_STEP)
# Each shade holds from so far above the target. Below it they are darker than above, and bold too.
_SHADES = ((0.1, "CFE0F3"), (-5e-5, "EEF4FB"), (-0.05, "FBD9A8"), (-0.15, "F2AE5E"), (-9, "DE7B3A"))
_FIGURES = ("Mean", "Lowest", "Below", "% below")
_CHART_ROWS = 12


class WinnersPage:
    def __init__(self, run: Run) -> None:
        self.run, self.study, self.ages = run, run.winners_and_losers(), rows_by_age(run.sharing)
        self.overall = {years: each.overall for years, each in self.study.outcomes.items()}
        columns = [
            numeric(f"level{years}", _CASES[years], "level", PERCENT).of(each.level)
            for years, each in self.study.outcomes.items()
        ]
        columns += [
            numeric(f"chance{years}", _CASES[years], "chance", PERCENT).of(each.chance)
            for years, each in self.study.outcomes.items()
            if each.chance is not None
        ]
        self.by_member = layout.by_member(
            run, "Winners by member", "Each member's level, staying and leaving", columns
        )

    @property
    def finding(self) -> str:
        stay, *leave = (each.below_target for each in self.overall.values())
        years = min(self.overall, key=lambda each: round(self.overall[each].lowest_level, 4))
        who = f"who leaves after {counted(years, 'year')}" if years else "who stays"
        span = f"{min(leave):,}" + f" to {max(leave):,}" * (max(leave) > min(leave))
        return (
            f"Below the target at the assumed return: {stay:,} of {counted(len(self.run.roster.ids))} if "
            f"they stay, and {span} if they leave after 1, 5 or 10 years. The lowest level is "
            f"{percent(self.overall[years].lowest_level)}, for a member {who}."
        )

    def write(self, book: Book, status: Formula, _: Curves) -> None:
        sheet = book.add_sheet("Winners", [15, 10, *[7.1] * (len(_CASES) * len(_SERVICE))], landscape=True)
        start_page(sheet, "Who wins and who loses", self._about(), status)
        sheet.paragraph(self.finding, DECISION)
        self._add_overall(sheet)
        self._add_top_ups(sheet)
        ages = dict(zip(self.ages, self.study.by_age.values(), strict=True))
        for noun, parts in (("Age", ages), ("Sex", self.study.by_sex), ("Group", self.study.by_group)):
            sheet.section(f"Levels by {noun.lower()}, and the number below the target")
            _add_headings(sheet, noun, _FIGURES)
            for label, tallies in parts.items():
                _add_tallies(sheet, label, tallies)
        self._add_map(sheet, "The mean level, by age and years of service at the transfer", "mean_level")
        self._add_map(sheet, "The lowest level", "lowest_level")
        self._add_map(sheet, "The number below the target", "below_target")
        sheet.paragraph(
            "Bold on orange is below the target. Darker is further below or, in the last map, a larger share "
            "of the members. A blank has no member.",
            NOTE,
        )

    def _about(self) -> str:
        assumptions = self.run.assumptions
        about = (
            f"The top-ups are held as chosen, and the target is {percent(self.run.sharing.target)}. A "
            "leaver's level is against the pension that they would have kept on leaving then, revalued at "
            f"{short_percent(assumptions.revaluation)} a year. All contributions stop on leaving. Someone "
            "who retires first, or has left already, is as if they stay."
        )
        if assumptions.salary_scale:
            about += " Beyond its ages, the salary scale is taken as level."
        if self.run.roster.past_retirement is None:
            about += " The file has no ages, so each is the retirement age less the time to it."
        return f"{about} This page is as run, and does not recalculate."

    def _add_overall(self, sheet: Sheet) -> None:
        confidence, outcomes = self.run.sharing.comparison.confidence, self.study.outcomes
        headings = ["Mean level", "Lowest level", "Member with the lowest", "Below the target"]
        if confidence:
            level = percent(self.run.sharing.level)
            headings += [
                f"Members whose chance of {level} is under {short_percent(confidence)}",
                f"Chance that all reach {level} together",
            ]
        sheet.skip()
        first = (
            sheet.add(
                Cell("If members", HEADING, span=2),
                *(Cell(each, HEADING.right(), span=2) for each in headings),
            )
            + 1
        )
        for years, tally in self.overall.items():
            figures: list[tuple[float | str | None, str]] = [
                (tally.mean_level, PERCENT),
                (tally.lowest_level, PERCENT),
                (self.run.roster.ids[tally.worst], "@"),
                (tally.below_target, COUNT),
                (outcomes[years].under_confidence, COUNT),
                (outcomes[years].chance_together, ROUGH_PERCENT),
            ]
            sheet.add(
                Cell(_CASES[years], span=2),
                *(Cell(each, BODY.number(shown), span=2) for each, shown in figures[: len(headings)]),
            )
        rows, counts = (first, sheet.next_row - 1), [each.below_target for each in self.overall.values()]
        most = LEAVING[counts.index(max(counts))]
        title = f"The number below the target is highest if members {_CASES[most].lower()}: {max(counts):,}"
        if min(counts) == max(counts):
            title = (
                f"Staying or leaving, {counted(counts[0]) if counts[0] else 'nobody'} would be below the "
                "target"
            )
        sheet.skip()
        add_columns(
            sheet,
            title,
            Source(sheet.reference(1, *rows), list(_CASES.values())),
            {"Below the target": Source(sheet.reference(9, *rows), counts)},
            ("", Axis("Members below the target", COUNT, 0, None if max(counts) > 5 else 5)),
            _CHART_ROWS,
        )

    def _add_top_ups(self, sheet: Sheet) -> None:
        top_up, comparison = self.run.sharing.top_up, self.run.sharing.comparison
        before, after = comparison.level_with(0.0), comparison.level_with(top_up)
        spans = {"Helped": 2, "Top-ups": 4, "Mean level without them": 4, "Mean level with them": 4}
        sheet.section("The top-ups by age at the transfer")
        sheet.headings("Age", "Members", *(Cell(each, HEADING.right(), span) for each, span in spans.items()))
        for age, rows in self.ages.items():
            figures = (
                (int(np.count_nonzero(top_up[rows])), COUNT),
                (total(top_up[rows]), MONEY),
                *((float(each[rows].mean()), PERCENT) for each in (before, after)),
            )
            cells = (
                Cell(value, BODY.number(shown), span)
                for (value, shown), span in zip(figures, spans.values(), strict=True)
            )
            sheet.add(Cell(age), Cell(rows.size, BODY.number(COUNT)), *cells)

    def _add_map(self, sheet: Sheet, heading: str, figure: str) -> None:
        sheet.section(heading)
        spans = [
            f"{each} to {each + SERVICE_STEP - 1}" if each < LONG_SERVICE else f"{each}+" for each in _SERVICE
        ]
        _add_headings(sheet, "Age", tuple(spans))
        for age, tallies in self.study.by_age.items():
            parts = [self.study.by_age_and_service.get((age, served)) for served in _SERVICE]
            cells = (
                self._shaded(part[years], figure) if part else Cell(None)
                for years in _CASES
                for part in parts
            )
            sheet.add(
                Cell(f"{age} to {age + AGE_STEP - 1}"),
                Cell(tallies[None].members, BODY.number(COUNT)),
                *cells,
            )

    def _shaded(self, tally: Tally, figure: str) -> Cell:
        value, shown = getattr(tally, figure), ROUGH_PERCENT
        gap = value - self.run.sharing.target
        if figure == "below_target":
            # The shades run from none to all.
            gap, shown = (-0.04, -0.1, -1)[(3 * value - 1) // tally.members] if value else 0, COUNT
        fill = next(fill for least, fill in _SHADES if gap >= least)
        return Cell(value, Style(shown, bold=gap < _SHADES[1][0], fill=fill, align="right", divided=True))


def _add_headings(sheet: Sheet, first: str, under_each_case: tuple[str, ...]) -> None:
    cases = (Cell(each, HEADING, span=len(under_each_case)) for each in _CASES.values())
    sheet.add(Cell(first, HEADING), Cell("Members", HEADING.right()), *cases)
    sheet.add(
        Cell(None, SUBHEADING, span=2),
        *(Cell(each, SUBHEADING.number("General")) for _ in _CASES for each in under_each_case),
    )


def _add_tallies(sheet: Sheet, label: str, tallies: _Tallies) -> None:
    cells = [
        Cell(value, BODY.number(shown))
        for each in tallies.values()
        for value, shown in (
            (each.mean_level, ROUGH_PERCENT),
            (each.lowest_level, ROUGH_PERCENT),
            (each.below_target, COUNT),
            (each.below_target / each.members, "0%"),
        )
    ]
    sheet.add(Cell(label, BODY_WRAPPED), Cell(tallies[None].members, BODY.number(COUNT)), *cells)
