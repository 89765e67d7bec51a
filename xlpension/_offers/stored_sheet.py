"""One table of an offer's workbook, as plain values."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Self

Stored = str | float | date | None
LINE = "line"


@dataclass(frozen=True)
class StoredSheet:
    """A column of values under each heading. No two rows have the same value in the first column.

    A value is stored exactly, and comes back as it was given, in the order given. None is a blank, and no
    number may be NaN or infinite. `about` is the sheet's sentence on the workbook's first page, and `formats`
    has the number format of any column that needs one. On a sheet of names and values, `row_formats` has that
    of a row, by its name. None of those three is read back.
    """

    name: str
    columns: Mapping[str, Sequence[Any]]
    about: str = ""
    formats: Mapping[str, str] = field(default_factory=dict)
    row_formats: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of_rows(
        cls,
        name: str,
        headings: Sequence[str],
        rows: Sequence[Sequence[Stored]],
        about: str = "",
        formats: Mapping[str, str] | None = None,
    ) -> Self:
        columns = {heading: [row[column] for row in rows] for column, heading in enumerate(headings)}
        return cls(name, columns, about, formats or {})

    @classmethod
    def of_lines(
        cls,
        name: str,
        headings: Sequence[str],
        rows: Sequence[Sequence[Stored]],
        about: str = "",
        formats: Mapping[str, str] | None = None,
    ) -> Self:
        """The same with the rows numbered, for a table that has no column by which to tell them apart."""
        numbered = [(number, *row) for number, row in enumerate(rows, 1)]
        return cls.of_rows(name, (LINE, *headings), numbered, about, formats)

    @property
    def keys(self) -> Sequence[Any]:
        """The first column."""
        return next(iter(self.columns.values()))

    def rows(self) -> Iterator[dict[str, Any]]:
        """Each row's values, by heading."""
        for values in zip(*self.columns.values(), strict=True):
            yield dict(zip(self.columns, values, strict=True))
