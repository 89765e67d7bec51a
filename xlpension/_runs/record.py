"""What a job ran on, and what it had to say of its input."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from xlpension._inputs.files import InputFile
from xlpension._inputs.settled import Settled
from xlpension._inputs.tables import Tables


@dataclass(frozen=True)
class Record:
    """`assumptions` holds those that took effect. `files` pairs each input file with what it is."""

    assumptions: Mapping[str, Any]
    origins: Mapping[str, str]
    notice: str
    files: Sequence[tuple[str, InputFile]]
    warnings: Sequence[str]
    notes: Sequence[str]

    @classmethod
    def of(cls, assumptions: Mapping[str, Any], settled: Settled[Any], defaults: str, tables: Tables) -> Self:
        """`defaults` says whose the default assumptions are."""
        kept = sum(value == getattr(type(settled.values), name) for name, value in assumptions.items())
        share = (
            "The assumptions" if kept == len(assumptions) else f"{kept} of the {len(assumptions)} assumptions"
        )
        return cls(
            assumptions,
            {name: settled.origin(name) for name in assumptions},
            f"{share} are {defaults}",
            tuple(tables.files),
            tuple(dict.fromkeys(tables.findings.warnings)),
            tuple(tables.findings.notes),
        )

    @property
    def remarks(self) -> list[str]:
        return remarks(self.notes, self.warnings)

    @property
    def input_paths(self) -> list[Path]:
        return [file.path for _, file in self.files]


def remarks(notes: Sequence[str], warnings: Sequence[str]) -> list[str]:
    return [*(f"Note: {note}" for note in notes), *(f"Warning: {each}" for each in warnings)]


def labelled_lines(lines: Mapping[str, str]) -> str:
    width = max(map(len, lines)) + 2
    return "\n".join(f"{label:<{width}}{text}" for label, text in lines.items())
