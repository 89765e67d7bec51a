"""What a run found in the member file, which is kept even if the run is refused."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._inputs.lists.ledger import Query
from xlpension._inputs.lists.table import Table
from xlpension._inputs.sources import Sources
from xlpension._top_ups.inputs.answers import Answering
from xlpension._top_ups.inputs.answers.filled_workbook import Answers
from xlpension._top_ups.inputs.members import Roster
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.comparison import compare


@dataclass
class Audit:
    """What the query workbook shows, filled in as far as the run gets. The `problems` refused it.

    `sheets` names those of the member file, and `chosen_sheet` the one that the user named for the members.
    `queries_raised` are all of them, before any was answered or accepted.
    """

    sources: Sources
    roster: Roster | None = None
    assumptions: Assumptions | None = None
    target: float = 1.0
    top_up: Floats | None = None
    problems: Sequence[str] = ()
    sheets: Sequence[str] = ()
    chosen_sheet: str | None = None
    logo: Path | None = None
    queries_raised: Sequence[Query] = ()

    def __post_init__(self) -> None:
        self.answering = Answering(Answers(), self.sources.findings)

    @property
    def refusals(self) -> list[str]:
        """The problems, without the open queries that a strict run or an offer counts among them."""
        queries = tuple(self.sources.findings.queries)
        return [problem for problem in self.problems if not problem.startswith(queries)]

    def stakes(self) -> Floats | None:
        """Each member's top-up, or None if none can be worked out.

        Where only some rows are refused, those have NaN, and the others have their top-up at the target.
        """
        if self.top_up is not None:
            return self.top_up
        if self.roster is None or self.assumptions is None:
            return None
        roster = self.roster
        is_sound = ~np.isin(roster.rows, list(roster.table.ledger.refused))
        if not (is_sound.any() and all(_is_in_a_row(problem, roster.table) for problem in self.problems)):
            return None
        stakes = np.full(len(roster.rows), np.nan)
        stakes[is_sound] = compare(roster.members[is_sound], self.assumptions).cents(self.target) / 100
        return stakes


def _is_in_a_row(problem: str, table: Table) -> bool:
    """Whether the problem is one member's, and not a heading's or an assumption's."""
    fault = table.ledger.faults.get(problem)
    return fault is not None and fault.row > table.heading_row
