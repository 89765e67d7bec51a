"""The commands on Windows Python: its file locks, its code pages and its line ends."""

import json
import os
import pty
import re
import subprocess
from contextlib import suppress

import pytest
from click.testing import CliRunner

from tests import cases
from tests.excel import com
from tests.windows import wine
from xlpension._cli import commands


def on_linux(*arguments):
    return CliRunner().invoke(commands, list(map(str, arguments)), catch_exceptions=False).stdout_bytes


@pytest.fixture
def hold(windows):
    yield lambda path, lets_others_read: windows.hold(wine.path(path), lets_others_read)
    windows.let_go()


@pytest.mark.parametrize("options", [(), ("--budget", "120000000"), ("--confidence", "90%")], ids=" ".join)
def test_the_examples_csv_is_the_same_bytes_as_on_linux(options):
    result = wine.run("xlpension", "allocate", wine.path(cases.LIFE_EXAMPLE), "--csv", "-", *options)
    assert result.stdout == on_linux("allocate", cases.LIFE_EXAMPLE, "--csv", "-", *options)
    assert result.stdout.count(b"\r\n") == 251


@pytest.mark.parametrize("command", ["simulate", "designs", "mobile"])
def test_each_other_job_writes_its_report_with_linuxs_figures(command, tmp_path):
    result = wine.run("xlpension", command, "--json", "-o", "report.xlsx", folder=tmp_path)
    assert json.loads(result.stdout) == com.to_the_last_digits(json.loads(on_linux(command, "--json")))
    assert [each.name for each in tmp_path.iterdir()] == ["report.xlsx"]


def test_a_member_file_that_excel_has_open_is_read_and_a_locked_one_is_explained(hold, tmp_path):
    hold(cases.save_xlsx(tmp_path / "open.xlsx"), lets_others_read=True)
    hold(cases.save_xlsx(tmp_path / "locked.xlsx"), lets_others_read=False)
    read = wine.run("xlpension", "allocate", "open.xlsx", "--json", folder=tmp_path)
    assert json.loads(read.stdout)["total_top_up"] == pytest.approx(sum(cases.AT_100))
    refused = wine.run("xlpension", "allocate", "locked.xlsx", folder=tmp_path)
    assert refused.returncode == 2
    assert "locked.xlsx: this cannot be read" in wine.printed(refused)
    assert "If it is open in another program, close it" in wine.printed(refused)


@pytest.mark.parametrize("lets_others_read", [True, False])
def test_a_report_that_is_held_open_is_left_alone_and_nothing_else_is_written(
    hold, tmp_path, lets_others_read
):
    cases.save_csv(tmp_path / "members.csv")
    (report := tmp_path / "report.xlsx").write_text("earlier")
    hold(report, lets_others_read)
    result = wine.run(
        "xlpension", "allocate", "members.csv", "-o", report.name, "--csv", "a.csv", folder=tmp_path
    )
    assert (result.returncode, report.read_text()) == (1, "earlier")
    assert "report.xlsx cannot be written. If it is open in Excel, close it" in wine.printed(result)
    assert sorted(each.name for each in tmp_path.iterdir()) == ["members.csv", "report.xlsx"]


def test_a_pipe_that_lacks_a_letter_fails_nothing_and_the_csv_stays_utf_8(tmp_path):
    rows = cases.table()
    rows[1][0] = "Łódź-東京"
    cases.save_csv(tmp_path / "Łódź é.csv", rows)
    written = wine.run(
        "xlpension", "allocate", "Łódź é.csv", "--statements", "pages", "-o", "Ł é.xlsx", folder=tmp_path
    )
    assert (written.returncode, len(list(tmp_path.glob("pages/*.xlsx")))) == (0, 8)
    assert r"Wrote \u0141 é.xlsx" in wine.printed(written)
    assert (
        "Łódź-東京"
        in wine.run("xlpension", "allocate", "Łódź é.csv", "--csv", "-", folder=tmp_path).stdout.decode()
    )
    refused = wine.run("xlpension", "allocate", "東京.csv", folder=tmp_path)
    assert (refused.returncode, r"\u6771\u4eac.csv: there is no such file" in wine.printed(refused)) == (
        2,
        True,
    )


def test_a_console_in_code_page_850_shows_every_letter(tmp_path):
    cases.save_csv(tmp_path / "Łódź.csv")
    screen, terminal = pty.openpty()
    command = ["wine", "cmd", "/c", "chcp 850 && chcp && xlpension allocate Łódź.csv --set currency=€"]
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    with subprocess.Popen(command, cwd=tmp_path, start_new_session=True, **streams) as process:
        os.close(terminal)
        shown = b""
        # Reading fails once the last program has closed the terminal.
        with suppress(OSError), os.fdopen(screen, "rb", buffering=0) as stream:
            while chunk := stream.read(4096):
                shown += chunk
    words = re.sub(r"\x1b\[[\d;?]*\w|\s", "", shown.decode())
    assert process.returncode == 0
    for expected in ("850", f"€{sum(cases.AT_100):,.2f}", "WroteŁódź-report.xlsx"):
        assert expected in words
