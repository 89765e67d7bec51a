"""Make and settle offers through the command, on the reference members, in the working folder."""

import csv
import json
from pathlib import Path

from click.testing import CliRunner
from openpyxl import load_workbook

from tests import cases
from xlpension._cli import commands

TRANSFER = "2027-03-01"
DATED = ("--set", f"transfer_date={TRANSFER}", "--reply-by", "2199-01-31")
AT_THE_TRANSFER = ("--paid-on", TRANSFER)


def run(*arguments):
    return CliRunner().invoke(commands, list(map(str, arguments)), catch_exceptions=False)


def done(*arguments):
    result = run(*arguments)
    assert result.exit_code == 0, result.output
    return result


def refusal(*arguments):
    """What a command that must be refused says. It may not change any file."""
    before = files()
    result = run(*arguments)
    assert result.exit_code == 2, result.output
    assert files() == before
    return result.stderr


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def offer(*flags, rows=None, name="offer.xlsx"):
    done("offer", cases.save_csv(Path("members.csv"), rows), "-o", name, *DATED, *flags)
    return Path(name)


def rows_on(path, sheet):
    headings, *rows = load_workbook(path)[sheet].values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def edit(path, change, save_as=None):
    book = load_workbook(path)
    change(book)
    book.save(save_as or path)
    return Path(save_as or path)


def reply(path, *elections):
    """Fill in the offer's own sheet, from its first member down."""

    def fill_in(book):
        for row, election in enumerate(elections, 2):
            book["Elections"].cell(row, 3).value = election

    return edit(path, fill_in)


def payments(path):
    with Path(path).open(encoding="utf-8", newline="") as stream:
        return {row["member_id"]: row for row in csv.DictReader(stream)}


def summary(*arguments):
    return json.loads(done(*arguments, "--json").stdout)
