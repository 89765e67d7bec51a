"""What stands above every step: the headline figures, or why there are none."""

from collections.abc import Iterator

from xlpension._base.plurals import counted
from xlpension._inputs.cells import listing
from xlpension._page.answers import entries_that_differ
from xlpension._page.blocks import Block, Group, Remarks, Shortcut, StepLink
from xlpension._page.fields import settings_asked_for
from xlpension._page.frame import STEP_TITLES, step_in_words
from xlpension._page.rewording import all_reworded
from xlpension._page.scene import Scene
from xlpension._page.steps import assumptions, documents, members, offer, result
from xlpension._page.work import ASSUMPTIONS, SETTING, TABLE_SLOTS, entry_key
from xlpension._top_ups.inputs.member_dates import SET_THE_DATE

_MOST_PROBLEMS = 3
_SETTINGS_BY_STEP = {
    "members": members.SETTINGS,
    "assumptions": assumptions.SETTINGS,
    "result": result.SETTINGS,
    "documents": documents.SETTINGS,
    "offer": offer.SETTINGS,
}


def headline(scene: Scene) -> list[Block]:
    return result.headline(scene.attempt, scene.run) if scene.run else []


def notices(scene: Scene) -> list[Block]:
    return [*_why_there_are_no_figures(scene), *_typed_over(scene)]


def _why_there_are_no_figures(scene: Scene) -> Iterator[Block]:
    if scene.run:
        return
    problems = list(scene.audit.problems)
    if not scene.reading.has_a_basis:
        # A missing date is no fault before the user has come to that step.
        problems = [problem for problem in problems if not problem.endswith(SET_THE_DATE)]
    if not problems:
        waiting = Remarks("note", "There are no figures until you choose a basis.")
        yield Group("", [waiting, _link_to("assumptions")], "across")
        return
    shown = all_reworded(problems[:_MOST_PROBLEMS])
    if len(problems) > _MOST_PROBLEMS:
        shown.append(f"The rest are listed in {step_in_words('queries')}, or beside their fields.")
    yield Remarks("problem", f"There are no figures, with {counted(len(problems), 'fault')} to mend.", shown)
    steps = {_step_for(scene, problem) for problem in problems}
    steps.update(map(_step_of_setting, settings_asked_for(problems)))
    yield Group("", [_link_to(step) for step in STEP_TITLES if step in steps], "across")


def _link_to(step: str) -> StepLink:
    return StepLink(step, f"Go to {step_in_words(step)}")


def _step_of_setting(name: str) -> str:
    return next(step for step, names in _SETTINGS_BY_STEP.items() if name in names)


def _step_for(scene: Scene, problem: str) -> str:
    """The step in which a problem is most likely to be mended."""
    if setting := scene.settings.placed.get(problem):
        return _step_of_setting(setting)
    table_files = [
        path.name for slot in (ASSUMPTIONS, *TABLE_SLOTS) for path in scene.work.files.get(slot, ())
    ]
    if problem.startswith(tuple(table_files)):
        return "assumptions"
    if scene.audit.roster is None:
        return "members"
    table = scene.audit.roster.table
    fault = table.ledger.faults.get(problem)
    return "members" if fault and fault.row <= table.heading_row and not fault.rows else "queries"


def _typed_over(scene: Scene) -> Iterator[Block]:
    """What was typed before a file was loaded still counts, which the user may not expect."""
    typed = scene.work.typed(SETTING)
    fields = [scene.settings.field(name) for name in scene.reading.sources.in_the_files if name in typed]
    changed = [field for field in fields if field.value != typed[field.name]]
    if changed:
        labels = listing([field.label for field in changed])
        remark = Remarks("note", f"What you typed takes the place of your file's value for: {labels}.")
        undo = Shortcut("Use the file's values", {entry_key(SETTING, field.name): None for field in changed})
        yield Group("", [remark, undo], "across")
    in_the_files = scene.reading.answers_in_the_files
    if keys := entries_that_differ(in_the_files, scene.work.entries):
        answers = counted(len(keys), "answer")
        remark = Remarks("note", f"What you typed takes the place of {answers} in {in_the_files.source}.")
        yield Group("", [remark, Shortcut("Use the file's answers", dict.fromkeys(keys))], "across")
