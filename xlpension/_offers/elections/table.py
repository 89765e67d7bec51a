"""Find the list of elections in a file."""

from collections.abc import Sequence

from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import Grid, key, quote
from xlpension._inputs.languages import english
from xlpension._inputs.lists import find_table, leavers
from xlpension._inputs.lists.heading_rows import find_headings
from xlpension._inputs.lists.matcher import HeadingMatcher
from xlpension._inputs.lists.table import Schema, Table
from xlpension._inputs.lists.wording import Wordings
from xlpension._offers.elections.words import ELECTION_WORDINGS
from xlpension._offers.layout import CHANGES, ELECTIONS, START
from xlpension._offers.offer import Offer
from xlpension._offers.offer_names import NAME, is_of_the_same_offer

SCHEMA = Schema(
    noun="member",
    aliases={
        "member_id": english().phrases("listed_headings", "member_id"),
        "election": ("Decision", "Choice", "Response", "Reply", "Answer", "Option"),
        "name": english().phrases("listed_headings", "name"),
        "note": ("Notes", "Comment", "Comments", "Remark", "Remarks"),
        "offer": ("Offer Name", "Offer Reference", "Offer Ref", "Offer No", "Offer Number", "Offer ID"),
        "status": (),
        "date_left": (),
        "national_id": (),
    },
    required=("member_id", "election"),
    numbers={},
    summed=(),
    short_aliases={"member_id": ("ID", "Member")},
    wordings={
        "member_id": Wordings("member_id"),
        "election": ELECTION_WORDINGS,
        "national_id": Wordings("national_id"),
        **leavers.WORDINGS,
    },
    # Rival columns of elections are set against each other row by row, so here the first of them will do.
    labels=("election", "name", "note", "offer", "status"),
    stand_ins={"member_id": ("national_id",), "election": ("status",)},
    check_columns=("status", "date_left", "national_id"),
    explainable=("member_id", "election"),
)


def find_elections(grids: Sequence[Grid], matcher: HeadingMatcher, offer: Offer, findings: Findings) -> Table:
    """The list on the sheet Elections, or else on the likeliest sheet."""
    named = [grid for grid in grids if key(grid.sheet) == key(ELECTIONS)]
    if named:
        # A copy of the offer's workbook has these too, with the elections as they once were.
        accounted_for = {named[0].sheet, CHANGES, *(sheet.name for sheet in offer.background)}
        findings.warnings.extend(
            f"{grid.title} may hold elections too, and was not read. Put them all on the sheet {ELECTIONS}."
            for grid in grids
            if grid.sheet not in accounted_for and _has_elections(grid, matcher)
        )
    return find_table(named or grids, matcher, findings)


def check_whose_workbook(grids: Sequence[Grid], offer: Offer, findings: Findings) -> None:
    """Refuse the workbook of an unrelated offer, whose first cell names it. Warn of a later revision's."""
    start = next((grid for grid in grids if grid.sheet == START and grid.rows), None)
    found = NAME.search(str(start.cell(0, 0))) if start else None
    if not start or not found or found[0] in (*offer.earlier_names, offer.name):
        return
    name = quote(found[0])
    if not is_of_the_same_offer(found[0], offer):
        raise InputError(
            f"{start.file}: this is the workbook of offer {name}, and not of {offer.name}. If its replies "
            "stand for this offer too, copy them to this offer's sheet Elections."
        )
    findings.warnings.append(
        f"{start.file} is the workbook of {name}, a revision that did not lead to {offer.name}. Check that "
        "the offer being settled is the latest."
    )


def _has_elections(grid: Grid, matcher: HeadingMatcher) -> bool:
    headings = find_headings(grid, matcher.score, matcher.is_known)
    return headings is not None and matcher.candidates(headings.cells).keys() >= set(SCHEMA.required)
