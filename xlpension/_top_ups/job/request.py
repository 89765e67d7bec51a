"""What the user asks of the top-up job."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from xlpension._inputs.settings import argument_place
from xlpension._inputs.sources import GivenList, GivenSheets
from xlpension._top_ups.inputs.answers.filled_workbook import Answers, GivenAnswers
from xlpension._top_ups.inputs.own_tables import GivenTables

if TYPE_CHECKING:
    from xlpension._top_ups.inputs.earlier_offer import EarlierOffer


@dataclass(frozen=True)
class Request:
    """A job as the user put it, unchecked.

    `arguments` are the job's own settings, such as the target or `strict`, with None for one not given.
    `from_flags` only decides how places and origins are named. `answers` is a query workbook that is
    filled in, or the answers themselves. Without it, any that are saved in the member workbook are used.
    A run that `is_for_an_offer` is refused while anything is open, and may revise an `earlier` one.
    """

    members: GivenList | GivenSheets
    arguments: Mapping[str, object] = field(default_factory=dict)
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    tables: GivenTables = field(default_factory=GivenTables)
    answers: GivenAnswers | Answers = None
    from_flags: bool = False
    is_for_an_offer: bool = False
    earlier: "EarlierOffer | None" = None

    def place(self, argument: str) -> str:
        return argument_place(argument, self.from_flags)
