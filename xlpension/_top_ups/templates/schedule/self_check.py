"""The self-check of top-up-schedule.xlsx.

Its worked example is a copy of the working that keeps only the made-up members' rows and a few spare ones.
"""

from functools import partial

from xlpension._sheets.book import Book
from xlpension._sheets.self_check.rows import rows_in_step
from xlpension._sheets.self_check.worked_example import WorkedExample
from xlpension._top_ups.model.sharing import Sharing
from xlpension._top_ups.templates.basis import write_assumptions, write_factors
from xlpension._top_ups.templates.schedule import checks, members, search
from xlpension._top_ups.templates.schedule.working import Workings
from xlpension._top_ups.working.known_answers import (
    SPARE_ROWS,
    schedule_in_step,
    searched_cost,
    top_up_answers,
)

# The names of the cells that a user can change.
_INPUTS = ("member_cells", "assumption_values", "target", "budget")


def write(book: Book, sharing: Sharing, workings: Workings) -> None:
    answers = [*top_up_answers(sharing), searched_cost("cost_at_target", sharing)]
    example = WorkedExample(partial(_add_working, sharing, workings), answers, {"refusals": "0"}, _INPUTS)
    example.write(
        book,
        checks.STATUS,
        example.part_as_shipped("refusals=0"),
        rows_in_step("all_member_id", [workings.pension, workings.fund, workings.sharing]),
        schedule_in_step("Top-ups"),
    )


def _add_working(sharing: Sharing, workings: Workings, book: Book) -> None:
    """Add the sheets that the worked example rests on."""
    write_assumptions(book, checks.STATUS, checks.OBJECTIVE)
    members.write_members(book)
    checks.write(book)
    tables = [table.only(slice(members.MADE_UP_COUNT + SPARE_ROWS)) for table in workings]
    for table in tables:
        table.write(book, checks.STATUS, tables)
    search.write(book, sharing)
    write_factors(book, checks.STATUS)
