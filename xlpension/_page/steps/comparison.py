"""Why the cost moved between an earlier run and this one."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from xlpension._page import saved_work
from xlpension._page.attempt import whole_run
from xlpension._page.blocks import Block, Button, FileSlot, Group, Listing, Remarks, Row
from xlpension._page.rewording import all_reworded
from xlpension._page.scene import Done, NewFile, Scene
from xlpension._page.work import EARLIER_RUN, MEMBERS, Work
from xlpension._pdf.blocks import Text
from xlpension._top_ups.job.movement import analyse_movement
from xlpension._top_ups.job.movement.results import ORDER, Analysis, signed
from xlpension._top_ups.report.movement import movement_outputs

KEEP, COMPARE, DOWNLOAD = "keep_run", "compare", "download_comparison"


def group(scene: Scene) -> Group:
    has_run = scene.run is not None
    has_both = has_run and scene.work.file(EARLIER_RUN) is not None
    earlier: list[Block] = [
        FileSlot(
            EARLIER_RUN, "Earlier run", "Saved work, or a member workbook that has its own assumptions."
        ),
        Button(
            KEEP,
            "Keep this run as the earlier one",
            "Then change an input, and compare.",
            is_available=has_run,
        ),
    ]
    buttons = [
        Button(COMPARE, "Compare", is_available=has_both),
        Button(DOWNLOAD, "Download the comparison", is_available=has_both),
    ]
    blocks: list[Block] = [Group("", earlier, "columns"), Group("", buttons, "across")]
    if analysis := scene.memory.comparison.if_known(_inputs(scene)):
        blocks += _findings(analysis)
    return Group("Compare two runs", blocks)


def _findings(analysis: Analysis) -> Iterator[Block]:
    if analysis.currency_warning:
        yield Remarks("warning", analysis.currency_warning)
    yield Text(analysis.finding, "lead")
    rows = [
        Row(move.label, [move.label, move.detail, signed(move.amount, 2), analysis.points(move.level_change)])
        for move in analysis.moves
    ]
    if rows:
        headings = ("Step", "What changed", "Total top-up", "Level")
        yield Listing("The steps between the runs", headings, rows, figure_columns=[2, 3], shows_figures=True)
    if len(rows) > 1:
        yield Text(ORDER, "note")
    if warnings := analysis.record.warnings:
        yield Group(
            "Warnings on the two runs", [Remarks("warning", "", all_reworded(warnings))], is_folded=True
        )


def _inputs(scene: Scene) -> object:
    return scene.top_up_work, scene.work.file(EARLIER_RUN)


def _analysis(scene: Scene) -> Analysis:
    def analyse() -> Analysis:
        earlier = whole_run(Work(files={MEMBERS: scene.work.files[EARLIER_RUN]}))
        return analyse_movement(earlier, scene.whole_run())

    return scene.memory.comparison.of(_inputs(scene), analyse)


def keep(scene: Scene) -> Done:
    file = saved_work.checked_file(scene)
    return Done(replace(file, name=scene.file_name("earlier.xlsx"), slot=EARLIER_RUN))


def compare(scene: Scene) -> Done:
    _analysis(scene)
    return Done()


def download(scene: Scene) -> Done:
    ((path, write),) = movement_outputs(_analysis(scene), Path(scene.file_name("comparison.xlsx")))
    return Done(NewFile(path.name, write))
