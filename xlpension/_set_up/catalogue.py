"""The template workbooks. They calculate by plain formulas, and check those against the functions."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import BinaryIO

from xlpension._excel.macro_files import write_macro_workbook
from xlpension._saving import Writer, make_folder, save
from xlpension._sheets.book import Book
from xlpension._templates import airtime, decision, designs, schedule, success


@dataclass(frozen=True)
class Template:
    stem: str
    title: str
    fill: Callable[[Book], None]

    def write(self, stream: BinaryIO) -> None:
        with Book(self.title) as book:
            self.fill(book)
            book.save(stream)


TEMPLATES = (
    Template("member-decision", decision.TITLE, decision.fill),
    Template("top-up-schedule", schedule.TITLE, schedule.fill),
    Template("chance-of-success", success.TITLE, success.fill),
    Template("airtime-pension", airtime.TITLE, airtime.fill),
    Template("benefit-designs", designs.TITLE, designs.fill),
)


def write_templates(folder: Path) -> list[Path]:
    """Both editions of every template, or nothing if any of their names is taken."""
    outputs: list[tuple[Path, Writer]] = []
    for each in TEMPLATES:
        outputs.append((folder / f"{each.stem}.xlsx", each.write))
        outputs.append((folder / f"{each.stem}.xlsm", partial(write_macro_workbook, each.title, each.fill)))
    make_folder(folder)
    save(outputs, [], overwrite=False)
    return [path for path, _ in outputs]
