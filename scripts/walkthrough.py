"""Follow a page of the manual as its reader would, so that what it shows is what the commands print.

The page's code blocks are taken in order, by the label on their opening fence:

    csv NAME       The reader saves the block as the file NAME. A toml block is treated alike.
    sh             The reader types each line, which must succeed.
    text screen    This is everything that the last command printed.
    text figures   These are its results alone, without the notes, the warnings or the closing remarks.
"""

import contextlib
import re
import shlex
import tempfile
import textwrap
from pathlib import Path

from click.testing import CliRunner, Result

from scripts.generated_blocks import DOCS
from scripts.markdown import code_block
from xlpension._cli import commands

TUTORIAL = DOCS / "tutorial.md"
PAGES = [TUTORIAL, DOCS / "method.md", *sorted((DOCS / "tasks").glob("*.md"))]
CODE_BLOCK = re.compile(r"^```(?P<label>[^\n]+)\n(?P<text>.*?)^```\n", re.DOTALL | re.MULTILINE)
_SCREEN_WIDTH = 110


def with_printed_output(page: Path) -> str:
    """The text of a page, with each block of output as its command prints it now."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        # The pages of tasks go on from the files that the tutorial leaves.
        if page.parent.name == "tasks":
            for block in CODE_BLOCK.finditer(TUTORIAL.read_text(encoding="utf-8")):
                _save_if_file(block)
        return CODE_BLOCK.sub(_Reader().follow, page.read_text(encoding="utf-8"))


class _Reader:
    """Someone who works through a page in the current folder."""

    last_result: Result

    def follow(self, block: re.Match[str]) -> str:
        """Do what a block says, and give the block as the page should show it."""
        label = block["label"]
        if label == "text screen":
            return code_block(label, _wrapped(self.last_result.output))
        if label == "text figures":
            figures, _, _closing_remarks = self.last_result.stdout.rpartition("\n\n")
            return code_block(label, _wrapped(figures))
        if label == "sh":
            for line in block["text"].splitlines():
                self.last_result = _run(line)
        _save_if_file(block)
        return block[0]


def _save_if_file(block: re.Match[str]) -> None:
    language, _, name = block["label"].partition(" ")
    if language in ("csv", "toml") and name:
        Path(name).write_text(block["text"], encoding="utf-8")


def _run(line: str) -> Result:
    program, *arguments = shlex.split(line)
    assert program == "xlpension", line
    result = CliRunner().invoke(commands, arguments, catch_exceptions=False)
    assert result.exit_code == 0, f"{line}\n{result.output}"
    return result


def _wrapped(printed: str) -> str:
    """Break long lines between words, so that a message can be read without scrolling."""
    return "".join(
        textwrap.fill(line, _SCREEN_WIDTH, break_long_words=False, break_on_hyphens=False) + "\n"
        for line in printed.splitlines()
    )
