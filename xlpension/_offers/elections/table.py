"""Find the list of elections in a file."""

from collections.abc import Sequence

from xlpension._base.errors import Findings
from xlpension._inputs.cells import Grid, key
from xlpension._inputs.languages import english
from xlpension._inputs.lists import find_table, leavers
from xlpension._inputs.lists.heading_rows import find_headings
from xlpension._inputs.lists.matcher import HeadingMatcher
from xlpension._inputs.lists.sheet_choice import chosen_sheets
from xlpension._inputs.lists.table import Schema, Table
from xlpension._inputs.lists.wording import Wordings
from xlpension._offers.elections.words import ELECTION_WORDINGS

_SHEET = "Elections"
_OFFER_SHEET = "Offer"

ELECTIONS = Schema(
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


def find_elections(
    grids: Sequence[Grid], matcher: HeadingMatcher, findings: Findings, sheet: str | None, sheet_place: str
) -> Table:
    """The list on the sheet that the user chose, or else on the sheet Elections, or else on the likeliest."""
    grids = chosen_sheets(grids, sheet, sheet_place)
    named = [grid for grid in grids if key(grid.sheet) == key(_SHEET)]
    if named and not any(grid.sheet == _OFFER_SHEET for grid in grids):
        findings.warnings.extend(
            f"{grid.title} may hold elections too, and was not read. Put them all on the sheet {_SHEET}."
            for grid in grids
            if grid is not named[0] and _has_elections(grid, matcher)
        )
    return find_table(named or grids, matcher, findings)


def _has_elections(grid: Grid, matcher: HeadingMatcher) -> bool:
    headings = find_headings(grid, matcher.score, matcher.is_known)
    return headings is not None and matcher.candidates(headings.cells).keys() >= set(ELECTIONS.required)
