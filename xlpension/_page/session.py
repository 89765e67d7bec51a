"""The page's entry point. It answers each request with what the page is to show."""

import json
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from xlpension._base.errors import InputError, OutputError
from xlpension._base.progress import Advance, shown_by
from xlpension._base.saving import save
from xlpension._page import overview, saved_work
from xlpension._page.blocks import Remarks, Step, as_json
from xlpension._page.frame import STEP_TITLES, step_in_words
from xlpension._page.rewording import FOR_THE_PAYMENT, FOR_THE_TOP_UPS, all_reworded
from xlpension._page.scene import Done, Memory, NewFile, Scene
from xlpension._page.steps import assumptions, comparison, documents, members, offer, payment, queries, result
from xlpension._page.work import MEMBERS, Work
from xlpension._pdf.blocks import Text

# The page's own code asks for these three actions by name.
_FINISH, _EXAMPLE, _SAVE = "finish", "example", "save"
_SECONDS_BETWEEN_REPORTS = 0.1
_NO_MEMBERS = f"Choose the member file first, in {step_in_words('members')}."
_OUT_OF_MEMORY = (
    "The browser has too little memory for this. Save the work, and use that workbook with the installed "
    "xlpension."
)
_TOP_UP_STEPS = {
    "members": members.step,
    "queries": queries.step,
    "assumptions": assumptions.step,
    "result": result.step,
    "documents": documents.step,
    "offer": offer.step,
}
# These steps show only what was read and any problems, and no figure of the run.
_REST_ON_THE_READING = ("members", "assumptions")
# An action's name may be followed by its arguments, each after a colon.
_TOP_UP_ACTIONS: dict[str, Callable[..., Done]] = {
    _SAVE: saved_work.save,
    queries.DOWNLOAD: queries.download,
    queries.ANSWER_ALL: queries.answer_all,
    queries.CLEAR_ALL: queries.clear_all,
    documents.PACK: documents.pack,
    documents.REPORT: documents.report,
    documents.CSV: documents.csv,
    documents.STATEMENTS: documents.statements,
    comparison.KEEP: comparison.keep,
    comparison.COMPARE: comparison.compare,
    comparison.DOWNLOAD: comparison.download,
    offer.MAKE: offer.make,
    offer.FORMS: offer.forms,
}
_PAYMENT_ACTIONS = {payment.PAYMENT_FILE: payment.payment_file, payment.REPORT: payment.report}


class Session:
    """`report_progress` is given the label of a stage, and the share of it that is done."""

    def __init__(self, report_progress: Callable[[str, float], None], load_typst: Callable[[], None]) -> None:
        self._report_progress = report_progress
        self._memory = Memory(load_typst)
        self._work_shown: Work | None = None
        self._reading_shown: object = None

    def answer(self, request_text: str) -> str:
        """Both the request and the reply are JSON, of the types in the page's protocol.ts."""
        request = json.loads(request_text)
        files = {slot: [Path(path) for path in paths] for slot, paths in request["files"].items()}
        work = Work(request["entries"], files)
        name, *arguments = request["action"].split(":")
        wordings = FOR_THE_PAYMENT if name in _PAYMENT_ACTIONS else FOR_THE_TOP_UPS
        done = Done()
        file = message = None
        with shown_by(self._bar):
            try:
                done = self._act(work, name, arguments)
                file = _written(done.file) if done.file else None
                message = _message_on(done, all_reworded(done.warnings, wordings))
            except (InputError, OutputError, MemoryError) as error:
                done = Done()
                message = Remarks(
                    "problem", "That was not done.", all_reworded(_problems_in(error), wordings)
                )
            view = self._view(work.with_changes(done.entries), is_finishing=name == _FINISH)
        return as_json({"view": view, "entries": done.entries, "file": file, "message": message})

    def _act(self, work: Work, name: str, arguments: list[str]) -> Done:
        if not name:
            return Done()
        if name == _EXAMPLE:
            return members.made_up_fund()
        if name in _PAYMENT_ACTIONS:
            return _PAYMENT_ACTIONS[name](work, self._memory)
        if work.file(MEMBERS) is None:
            raise InputError(_NO_MEMBERS)
        scene = Scene(work, self._memory)
        if name == _FINISH:
            result.finish(scene.attempt)
            return Done()
        return _TOP_UP_ACTIONS[name](scene, *arguments)

    def _view(self, work: Work, is_finishing: bool) -> dict[str, object]:
        scene = Scene(work, self._memory) if work.file(MEMBERS) else None
        steps = self._steps_that_may_have_changed(work, scene, is_finishing)
        return {
            "headline": overview.headline(scene) if scene else [],
            "notices": overview.notices(scene) if scene else [],
            "steps": {name: self._step(name, work, scene) for name in steps},
            # If finishing has failed, the page must not ask for it again and again.
            "is_finished": is_finishing or scene is None or scene.attempt.is_finished,
            "is_unsaved": work.is_unsaved,
        }

    def _steps_that_may_have_changed(self, work: Work, scene: Scene | None, is_finishing: bool) -> list[str]:
        """The page keeps the others as they are, which makes a new budget quicker."""
        reading = (scene.reading, scene.audit.problems) if scene else None
        is_same_work = work == self._work_shown
        is_same_reading = reading is not None and reading == self._reading_shown
        self._work_shown = work
        self._reading_shown = reading
        if is_finishing and is_same_work:
            return ["result"]
        return [name for name in STEP_TITLES if not (is_same_reading and name in _REST_ON_THE_READING)]

    def _step(self, name: str, work: Work, scene: Scene | None) -> Step:
        if name == "payment":
            return payment.step(work, self._memory)
        if scene:
            return _TOP_UP_STEPS[name](scene)
        return Step([] if name == "members" else [Text(_NO_MEMBERS, "notice")])

    @contextmanager
    def _bar(self, label: str) -> Iterator[Advance]:
        done = 0.0
        last_report = time.monotonic()

        def move_on(share: float) -> None:
            nonlocal done, last_report
            done += share
            if time.monotonic() - last_report > _SECONDS_BETWEEN_REPORTS:
                self._report_progress(label, done)
                last_report = time.monotonic()

        self._report_progress(label, done)
        yield move_on


def _written(file: NewFile) -> dict[str, str]:
    """Write the file where the page can fetch it. The page deletes it from there."""
    path = Path(tempfile.mkdtemp(), "download")
    save([(path, file.write)], [])
    return {"name": file.name, "path": str(path), "slot": file.slot}


def _problems_in(error: Exception) -> Sequence[str]:
    if isinstance(error, InputError):
        return error.problems
    return [_OUT_OF_MEMORY if isinstance(error, MemoryError) else str(error)]


def _message_on(done: Done, warnings: list[str]) -> Remarks | None:
    sentences = [done.message] if done.message else []
    if done.file and not done.file.slot:
        sentences.insert(0, f"{done.file.name} is ready, among your browser's downloads.")
    if not (sentences or warnings):
        return None
    return Remarks("warning" if warnings else "done", " ".join(sentences), warnings)
