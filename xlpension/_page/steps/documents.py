"""The fifth step: the documents to download."""

import io
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO

from xlpension._base.errors import InputError
from xlpension._base.progress import advance, part
from xlpension._base.saving import Output
from xlpension._page.blocks import Block, Button, FileSlot, Group, Step
from xlpension._page.scene import Done, NewFile, Scene
from xlpension._page.steps import comparison
from xlpension._page.work import LOGO
from xlpension._pdf.blocks import Text
from xlpension._top_ups.inputs import TRACE
from xlpension._top_ups.inputs.letterhead import LETTERHEAD
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report import report_outputs
from xlpension._top_ups.report.documents import Documents
from xlpension._top_ups.report.pack import pack_file
from xlpension._top_ups.report.statements import statement_files

PACK, REPORT, CSV, STATEMENTS = "download_pack", "download_report", "download_csv", "download_statements"
SETTINGS = (*LETTERHEAD, TRACE.name)
# A browser must hold the whole zip in memory.
MOST_STATEMENTS = 20_000
FORMATS = {"pdf": "PDF", "xlsx": "Excel"}


def step(scene: Scene) -> Step:
    has_run = scene.run is not None
    buttons = [
        Button(
            PACK,
            "Board pack",
            "A PDF for the board, with nobody's own figures.",
            is_main=True,
            is_available=has_run,
        ),
        Button(
            REPORT,
            "Board report",
            "A workbook in which a reviewer can trace every figure.",
            is_main=True,
            is_available=has_run,
        ),
        Button(CSV, "Top-ups as CSV", "A row for each member.", is_available=has_run),
        *(
            Button(
                f"{STATEMENTS}:{kind}",
                f"Statements in {name}",
                "One zip, with a file for each member.",
                is_available=has_run,
            )
            for kind, name in FORMATS.items()
        ),
    ]
    advice = Text("Keep the saved work with these documents, so that a reviewer can repeat the run.", "note")
    blocks = [
        Group("Download", [Group("", buttons, "columns"), advice]),
        _letterhead(scene),
        comparison.group(scene),
    ]
    needs_attention = scene.settings.have_errors(SETTINGS)
    return Step(blocks, "To mend" if needs_attention else "", needs_attention)


def _letterhead(scene: Scene) -> Group:
    fields: list[Block] = [scene.settings.field(name) for name in SETTINGS if name != LOGO]
    logo = LETTERHEAD[LOGO]
    fields.append(FileSlot(LOGO, logo.label, logo.help))
    # A saved workbook only names its logo. The user must load that file again, or clear the name.
    if LOGO in scene.reading.sources.in_the_files and not scene.work.file(LOGO):
        named = scene.settings.field(LOGO)
        help = "A browser cannot open a file by its name. Load the logo, or clear this box to go without."
        fields.append(replace(named, label="Logo named in your file", help=help))
    return Group("Who the documents are from", fields, "columns")


def pack(scene: Scene) -> Done:
    scene.memory.load_typst()
    documents = pack_file(scene.whole_run(), Path(scene.file_name("board-pack.pdf")))
    ((path, write),) = documents.outputs
    return Done(NewFile(path.name, write), warnings=documents.warnings)


def report(scene: Scene) -> Done:
    ((path, write),) = report_outputs(scene.whole_run(), Path(scene.file_name("report.xlsx")))
    return Done(NewFile(path.name, write), "It holds every member's pay.")


def csv(scene: Scene) -> Done:
    return Done(NewFile(scene.file_name("top-ups.csv"), scene.whole_run().write_csv))


def statements(scene: Scene, kind: str) -> Done:
    run = scene.whole_run()
    folder = prepare_for_statements(scene, run, kind, "statements")
    return as_one_zip(statement_files(run, folder, kind))


def prepare_for_statements(scene: Scene, run: Run, kind: str, ending: str) -> Path:
    """Refuse a fund that has too many members, and give the folder that the files are to be named in."""
    if run.member_count > MOST_STATEMENTS:
        raise InputError(
            f"A browser makes up to {MOST_STATEMENTS:,} statements, and this fund has {run.member_count:,} "
            "members. Save the work, and make them from that workbook with the installed xlpension."
        )
    if kind == "pdf":
        scene.memory.load_typst()
    return Path(scene.file_name(ending))


def as_one_zip(documents: Documents) -> Done:
    assert documents.folder
    file = NewFile(f"{documents.folder.path.name}.zip", partial(_write_zip, documents.outputs))
    return Done(file, "Send each member only their own file.", documents.warnings)


def _write_zip(outputs: Sequence[Output], stream: BinaryIO) -> None:
    # Both kinds of statement are compressed already.
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_STORED) as archive:
        for path, write in outputs:
            content = io.BytesIO()
            with part(0):
                write(content)
            archive.writestr(path.name, content.getvalue())
            advance(1 / len(outputs))
