"""What a job ran on, and what it had to say of its input."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Protocol, Self, TypeVar

from xlpension._base.saving import Output
from xlpension._base.version import __version__
from xlpension._inputs.files import InputFile
from xlpension._inputs.settings.settled import Settled
from xlpension._inputs.sources import Sources


@dataclass(frozen=True)
class Record:
    """`assumptions` holds those that took effect. `files` pairs each input file with what it is."""

    assumptions: Mapping[str, Any]
    origins: Mapping[str, str]
    notice: str
    files: Sequence[tuple[str, InputFile]]
    warnings: Sequence[str]
    notes: Sequence[str]
    left_out: Sequence[str] = ()
    queries: Sequence[str] = ()

    @classmethod
    def of(cls, settled: Settled[Any], unused: Collection[str], defaults: str, sources: Sources) -> Self:
        """`defaults` says whose the default assumptions are."""
        used = {name: value for name, value in asdict(settled.values).items() if name not in unused}
        kept = sum(value == getattr(type(settled.values), name) for name, value in used.items())
        share = "The assumptions" if kept == len(used) else f"{kept} of the {len(used)} assumptions"
        origins, found = {name: settled.origin(name) for name in used}, sources.findings
        warnings = list(dict.fromkeys(found.warnings))
        return cls(
            used,
            origins,
            f"{share} are {defaults}",
            sources.files,
            warnings,
            found.notes,
            found.left_out,
            found.queries,
        )

    def summary(self) -> dict[str, object]:
        return {
            "assumptions": dict(self.assumptions),
            "basis_note": self.notice,
            "warnings": list(self.warnings),
            "version": __version__,
        }

    @property
    def other_warnings(self) -> list[str]:
        """Those that are neither of rows left out nor queries."""
        listed = {*self.left_out, *self.queries}
        return [each for each in self.warnings if each not in listed]

    @property
    def remarks(self) -> list[str]:
        return [*(f"Note: {each}" for each in self.notes), *(f"Warning: {each}" for each in self.warnings)]

    @property
    def input_paths(self) -> list[Path]:
        return [file.path for _, file in self.files]


class Recorded(Protocol):
    """What every job's Run has. Its str is the summary for a person."""

    @property
    def record(self) -> Record: ...

    def summary(self) -> dict[str, object]: ...


AnyRun = TypeVar("AnyRun", bound=Recorded)
ReportOutputs = Callable[[AnyRun, Path], Sequence[Output]]


def labelled_lines(lines: Mapping[str, str]) -> str:
    width = max(map(len, lines)) + 2
    return "\n".join(f"{label:<{width}}{text}" for label, text in lines.items())
