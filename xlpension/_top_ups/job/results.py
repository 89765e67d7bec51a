"""A run, which gives its results as a dictionary, as plain text and as CSV."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import BinaryIO, Self

from xlpension._runs.result_columns import ResultColumn, write_csv
from xlpension._top_ups.job.member_columns import member_columns
from xlpension._top_ups.job.own_terms import Topic, topics
from xlpension._top_ups.job.summary import summary_figures, summary_text
from xlpension._top_ups.job.view import MEMBER_FILE, RunView


@dataclass(frozen=True)
class Run(RunView):
    """The results, which `RunView` names, and the outputs that the run of every job can give."""

    @cached_property
    def own_terms(self) -> list[Topic]:
        return topics(self)

    def with_member_file_named(self, name: str) -> Self:
        files = [
            (label, replace(file, name=name) if label == MEMBER_FILE else file)
            for label, file in self.record.files
        ]
        return replace(self, record=replace(self.record, files=files))

    def summary(self) -> dict[str, object]:
        return summary_figures(self, self.own_terms)

    def __str__(self) -> str:
        return summary_text(self, self.own_terms)

    def columns(self) -> dict[str, ResultColumn]:
        return member_columns(self)

    def write_csv(self, stream: BinaryIO) -> None:
        write_csv(self.columns(), stream)
