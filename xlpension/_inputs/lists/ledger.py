"""What became of a list's rows: those left out, those refused and those in doubt."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from xlpension._inputs.cells import RowNumbers


@dataclass(frozen=True)
class Omission:
    """`kind` heads them in a reconciliation. `column` is the one that shows it."""

    kind: str
    rows: RowNumbers
    column: int | None = None


@dataclass(frozen=True)
class Fault:
    row: int
    column: int | None
    text: str


@dataclass(frozen=True)
class Query:
    """A doubt that the run goes on with. `kind` is its name in accept_queries.

    It counts once for each of `rows`. With `asked_at`, it is one question about that row, such as that of the
    headings, and `rows` are those that it bears on, or None for all. `partners` pairs each row with another.
    `seen` adds to what a row's cell shows. With `quotes`, the warning gives the cells' values.
    """

    kind: str
    doubt: str
    assumed: str
    cure: str = ""
    column: int | None = None
    rows: RowNumbers | None = None
    asked_at: int | None = None
    partners: RowNumbers | None = None
    seen: Callable[[int], str] | None = None
    quotes: bool = False

    def __getstate__(self) -> dict[str, object]:
        """A result may go to another process, and a closure cannot. Only the query workbook uses it."""
        return vars(self) | {"seen": None}

    @property
    def sentence(self) -> str:
        return self.doubt + ("" if self.doubt.endswith("?") else ".")

    @property
    def asked_rows(self) -> RowNumbers:
        return self.rows if self.asked_at is None and self.rows is not None else np.array([self.asked_at])


@dataclass
class Ledger:
    """`rows_read` are all under the headings that are not blank.

    `faults` holds the cell of each problem that is listed, and `refused` every row that has one.
    """

    rows_read: RowNumbers = field(default_factory=lambda: np.empty(0, np.intp))
    omissions: list[Omission] = field(default_factory=list)
    queries: list[Query] = field(default_factory=list)
    faults: dict[str, Fault] = field(default_factory=dict)
    refused: set[int] = field(default_factory=set)

    @property
    def left_out(self) -> int:
        return sum(len(each.rows) for each in self.omissions)

    @property
    def query_count(self) -> int:
        return sum(len(each.asked_rows) for each in self.queries)

    def counts(self) -> dict[str, int]:
        return {"left_out": self.left_out, "queries": self.query_count}

    def lines(self) -> dict[str, str]:
        """For a printed summary, which is silent where there are none."""
        counts = {"Rows left out": self.left_out, "Open queries": self.query_count}
        return {label: f"{count:,}" for label, count in counts.items() if count}
