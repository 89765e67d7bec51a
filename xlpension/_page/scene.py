"""What the steps are drawn from, and what a button gives back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import BinaryIO, Generic, NamedTuple, TypeVar

from xlpension._base.saving import Writer
from xlpension._base.text_direction import without_controls
from xlpension._page.attempt import Attempt, attempt_on, read_for_the_screen, whole_run
from xlpension._page.blocks import EntryChanges, FileSlot
from xlpension._page.fields import SettingFields
from xlpension._page.reading import Reading
from xlpension._page.rewording import all_reworded
from xlpension._page.work import Work
from xlpension._settlement.job.results import Run as SettlementRun
from xlpension._top_ups.job.movement.results import Analysis
from xlpension._top_ups.job.offer.results import OfferRun
from xlpension._top_ups.job.results import Run

Result = TypeVar("Result")
SAVED_ENDING = "work"
# The step Queries lists them all.
_MOST_ERRORS = 3


class Latest(Generic[Result]):
    """The last result of some slow work, which is kept for as long as its inputs stay the same."""

    def __init__(self) -> None:
        self._inputs: object = None
        self._result: Result | None = None

    def of(self, inputs: object, work_out: Callable[[], Result]) -> Result:
        result = self.if_known(inputs)
        if result is None:
            # The old result goes first, since a browser may lack the memory for both.
            self._result = None
            result = self._result = work_out()
            self._inputs = inputs
        return result

    def if_known(self, inputs: object) -> Result | None:
        return self._result if inputs == self._inputs else None


class PaymentFile(NamedTuple):
    """A payment file that the user has downloaded, with the name of its offer."""

    name: str
    offer: str
    sha256: str


@dataclass
class Memory:
    """What is kept from one request to the next.

    `load_typst` makes Typst ready. The page leaves that until a PDF is wanted, so that it starts sooner.
    """

    load_typst: Callable[[], None]
    payments: set[PaymentFile] = field(default_factory=set)
    reading: Latest[Reading] = field(default_factory=Latest)
    attempt: Latest[Attempt] = field(default_factory=Latest)
    whole_run: Latest[Run] = field(default_factory=Latest)
    comparison: Latest[Analysis] = field(default_factory=Latest)
    offer: Latest[OfferRun] = field(default_factory=Latest)
    settlement: Latest[SettlementRun | Sequence[str]] = field(default_factory=Latest)


class Scene:
    """The work, once a member file has been chosen, with the attempt at its top-ups."""

    def __init__(self, work: Work, memory: Memory) -> None:
        self.work = work
        self.memory = memory
        self.top_up_work = work.for_the_top_ups()
        self.attempt = memory.attempt.of(self.top_up_work, self._new_attempt)
        self.reading = self.attempt.reading
        self.audit = self.attempt.audit
        self.run = self.attempt.run
        self.settings = SettingFields(self.attempt)

    def whole_run(self) -> Run:
        return self.memory.whole_run.of(self.top_up_work, lambda: whole_run(self.top_up_work))

    def file_name(self, ending: str) -> str:
        """A download's name, which starts like the member file's."""
        stem = without_controls(self.work.member_file.stem).removesuffix(f"-{SAVED_ENDING}")
        return f"{stem}-{ending}"

    def file_slot(self, slot: str, label: str, help: str) -> FileSlot:
        """A slot, with the problems of the file that is in it."""
        path = self.work.file(slot)
        errors = [problem for problem in self.audit.problems if path and problem.startswith(path.name)]
        return FileSlot(slot, label, help, errors=all_reworded(errors[:_MOST_ERRORS]))

    def _new_attempt(self) -> Attempt:
        work = self.top_up_work
        reading = self.memory.reading.of(work.without_the_objective(), lambda: read_for_the_screen(work))
        return attempt_on(reading, work)


@dataclass(frozen=True)
class NewFile:
    """A file for the user to download or, if it names a `slot`, for the page to put there."""

    name: str
    write: Writer
    slot: str = ""

    @classmethod
    def holding(cls, name: str, content: bytes) -> "NewFile":
        """A file whose bytes have been made already."""

        def write(stream: BinaryIO) -> None:
            stream.write(content)

        return cls(name, write)


@dataclass(frozen=True)
class Done:
    """What a button did. `message` follows the sentence that names any download."""

    file: NewFile | None = None
    message: str = ""
    warnings: Sequence[str] = ()
    entries: EntryChanges = field(default_factory=dict)
