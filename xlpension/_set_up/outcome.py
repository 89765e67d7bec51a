"""One line of the check's answer."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from xlpension._base.plurals import counted
from xlpension._excel.own_excel import ExcelFailedError, TakenOverError

# The width of the column that holds the state, in characters.
_MARGIN = 13


@dataclass(frozen=True)
class Outcome:
    """What one check found.

    `private` lists the parts of the text, such as paths, that must stay out of the file to be sent.
    """

    state: Literal["ok", "PROBLEM", "not checked", "note"]
    text: str
    private: Sequence[object] = ()

    def __str__(self) -> str:
        later_lines_indented = textwrap.indent(self.text, " " * _MARGIN).lstrip()
        return self.state.ljust(_MARGIN) + later_lines_indented

    def without_private_parts(self) -> "Outcome":
        text = self.text
        # A folder's name may be the start of a file's, so the longest goes first.
        for part in sorted((str(part) for part in self.private if part), key=len, reverse=True):
            text = text.replace(part, "[left out]")
        return Outcome(self.state, text)


def unfinished(subject: str, error: ExcelFailedError | TakenOverError) -> Outcome:
    """The outcome for a check that Excel did not finish. `subject` is worded to start a sentence."""
    if isinstance(error, TakenOverError):
        return Outcome(
            "not checked",
            f"{subject}, because you opened a workbook in the check's Excel. That Excel is now yours, and "
            "lacks your add-ins until you restart it. Check again, and open no workbook meanwhile.",
        )
    return Outcome(
        "PROBLEM",
        f"Excel did not finish the check of {subject[0].lower()}{subject[1:]}: {error}\n"
        "Start Excel yourself, answer anything that it asks, such as to sign in, and check again.",
        private=[error.detail],
    )


def count_problems(outcomes: Sequence[Outcome]) -> int:
    return sum(outcome.state == "PROBLEM" for outcome in outcomes)


def verdict(outcomes: Sequence[Outcome]) -> str:
    """The check's last line, which sums up these outcomes."""
    if problems := count_problems(outcomes):
        return f"{counted(problems, 'problem')} to mend."
    if any(outcome.state == "not checked" for outcome in outcomes):
        return "No problem was found in what could be checked."
    return "No problem was found."
