"""Find a member by their id or name, and show their figures."""

from collections.abc import Iterator

import numpy as np

from xlpension._base.plurals import counted
from xlpension._inputs.cells import quote
from xlpension._page.blocks import Block, Field, Group, Listing, Row, Shortcut
from xlpension._page.scene import Scene
from xlpension._page.work import VIEW, entry_key
from xlpension._pdf.blocks import Text
from xlpension._runs.result_columns import Figures
from xlpension._sheets.styles import FINE_PERCENT, MONEY, PERCENT, PROJECTED, YEARS
from xlpension._top_ups.job.member_columns import columns_of_own_terms
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.words import amount_to_the_cent
from xlpension._top_ups.report.schedule import schedule_columns

_WANTED = "member"
_MOST_LISTED = 10
# Python's format for each of the Schedule sheet's.
_FORMATS = {MONEY: ",.2f", PROJECTED: ",.0f", YEARS: ".2f", PERCENT: ".2%", FINE_PERCENT: ".4%"}


def finder(scene: Scene, run: Run) -> Group:
    help = "Type an id or a part of a name, and press Enter."
    search = Field(entry_key(VIEW, _WANTED), "Member's id or name", help=help, moves_figures=False)
    blocks: list[Block] = [Group("", [search], "columns")]
    if wanted := scene.work.text(VIEW, _WANTED):
        blocks += _found(run, wanted)
    return Group("Find a member", blocks)


def _found(run: Run, wanted: str) -> Iterator[Block]:
    ids = list(run.roster.ids)
    names = list(run.roster.names) if run.roster.names is not None else [""] * len(ids)
    if wanted in ids:
        members = [ids.index(wanted)]
    else:
        people = enumerate(zip(ids, names, strict=True))
        members = [member for member, person in people if wanted.casefold() in " ".join(person).casefold()]
    if not members:
        yield Text(f"No member who is valued has {quote(wanted)} in their id or name.", "notice")
    elif len(members) == 1:
        yield Listing.of_figures("The member's figures", _figures(run, members[0]))
        yield Text(f"The {run.words.pension} is its whole value after tax, as one sum at retirement.", "note")
    else:
        rows = []
        for member in members[:_MOST_LISTED]:
            show = Shortcut("Show", {entry_key(VIEW, _WANTED): ids[member]}, ids[member], moves_figures=False)
            top_up = amount_to_the_cent(run.assumptions, float(run.top_up[member]))
            rows.append(Row(ids[member], [ids[member], names[member], top_up, show]))
        headings = ("Member", "Name", "Top-up", "Figures")
        yield Listing("Members found", headings, rows, figure_columns=[2], shows_figures=True)
        if len(members) > _MOST_LISTED:
            yield Text(f"These are the first {_MOST_LISTED} of {counted(len(members))}.", "note")


def _figures(run: Run, member: int) -> dict[str, str]:
    """The member's row of the report's schedule, and then what the CSV has besides."""
    lines = {}
    for column in schedule_columns(run):
        value = column.values[member]
        label = f"{column.heading} {column.subheading}".strip()
        lines[label] = (
            value if isinstance(value, str) else format(value, _FORMATS[column.style.number_format])
        )
    for name, figures in columns_of_own_terms(run).items():
        assert isinstance(figures, Figures)
        shown = _FORMATS[MONEY if figures.decimals == 2 else PERCENT]
        if not np.isnan(figures.values[member]):
            lines[name.replace("_", " ").capitalize()] = format(figures.values[member], shown)
    if run.assumptions.fund_volatility:
        (chance,) = run.sharing.chance_of(np.arange(run.member_count) == member)
        lines[f"Share of simulated markets in which they reach {run.level:.2%}"] = f"{chance:.2%}"
    lines["A year's pay, as read"] = format(run.members.salary[member], _FORMATS[MONEY])
    lines["Where they are"] = run.roster.table.grid.place(int(run.roster.rows[member]))
    return {label: text for label, text in lines.items() if text}
