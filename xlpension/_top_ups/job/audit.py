"""What a run found in the member file, which is kept even if the run is refused."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._inputs.sources import Sources
from xlpension._top_ups.inputs.members import Roster
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.sharing import compare


@dataclass
class Audit:
    """It is filled in as far as the run gets. `problems` are those that refused it."""

    sources: Sources
    roster: Roster | None = None
    assumptions: Assumptions | None = None
    target: float = 1.0
    top_up: Floats | None = None
    problems: Sequence[str] = ()

    def stakes(self) -> Floats | None:
        """Each member's top-up. Where only some rows are refused, the others have theirs at the target."""
        if self.top_up is not None or not (self.roster and self.assumptions):
            return self.top_up
        roster, table = self.roster, self.roster.table
        faults = [table.ledger.faults.get(each) for each in self.problems]
        is_sound = ~np.isin(roster.rows, list(table.ledger.refused))
        if not (is_sound.any() and all(each and each.row > table.heading_row for each in faults)):
            return None
        stakes = np.full(len(roster.rows), np.nan)
        stakes[is_sound] = compare(roster.members[is_sound], self.assumptions).cents(self.target) / 100
        return stakes
