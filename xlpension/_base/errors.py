"""The two ways in which a job is refused."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """The input cannot be used. `problems` holds one message for each fault, with its place and cure."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class OutputError(OSError):
    """A file could not be written. Any earlier file of that name is as it was."""


class Findings:
    """Gathers what is found while reading, so that one run lists every problem."""

    def __init__(self) -> None:
        self.problems: list[str] = []
        self.warnings: list[str] = []
        self.notes: list[str] = []
        self.left_out: list[str] = []
        self.queries: list[str] = []

    def ask(self, warning: str) -> None:
        """Warn of a doubt that a strict run refuses."""
        self.warnings.append(warning)
        self.queries.append(warning)

    def leave_out(self, warning: str) -> None:
        """Warn of a row that was not read."""
        self.warnings.append(warning)
        self.left_out.append(warning)

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Keep the problems that a step raises, and carry on with the next step."""
        try:
            yield
        except InputError as error:
            self.problems.extend(error.problems)

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(*self.problems)


def warn_of(doubts: Iterable[str], depth: int = 1) -> None:
    """As from the user's own line, which is `depth` calls above the caller."""
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=depth + 2)
