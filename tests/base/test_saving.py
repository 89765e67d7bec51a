import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests import cases
from xlpension import InputError, OutputError, allocate
from xlpension._base.saving import save

EARLIER = b"an earlier report"
posix_only = pytest.mark.skipif(os.name != "posix", reason="It needs POSIX file limits and modes.")


@pytest.fixture
def report(tmp_path):
    path = tmp_path / "report.xlsx"
    path.write_bytes(EARLIER)
    return path


def assert_untouched(report):
    assert report.read_bytes() == EARLIER
    assert not list(report.parent.glob(".xlpension*"))


def test_an_earlier_report_is_replaced(report):
    allocate(cases.columns()).write_report(report)
    assert report.read_bytes().startswith(b"PK")


def test_inputs_are_never_overwritten_under_any_name(tmp_path):
    members = cases.save_xlsx(tmp_path / "m.xlsx")
    assumptions = cases.save_csv(tmp_path / "a.csv", [["fund_return", 0.1]])
    os.link(members, tmp_path / "link.xlsx")
    before = members.read_bytes(), assumptions.read_bytes()
    result = allocate(members, assumptions=assumptions)
    for write, path in (
        (result.write_report, members),
        (result.write_report, tmp_path / "link.xlsx"),
        (result.write_csv, assumptions),
    ):
        with pytest.raises(InputError, match="never overwritten"):
            write(path)
    assert (members.read_bytes(), assumptions.read_bytes()) == before


def test_bad_destinations(tmp_path):
    result = allocate(cases.columns())
    with pytest.raises(InputError, match="folder does not exist"):
        result.write_report(tmp_path / "gone" / "r.xlsx")
    with pytest.raises(InputError, match="this is a folder"):
        result.write_csv(tmp_path)


@pytest.mark.parametrize("marker", ["~$report.xlsx", ".~lock.report.xlsx#"])
def test_a_report_that_is_open_gets_a_plain_message(report, marker):
    report.with_name(marker).touch()
    with pytest.raises(OutputError, match=r"is open in Excel.*Close it"):
        allocate(cases.columns()).write_report(report)
    assert_untouched(report)


def test_a_lock_like_that_of_windows_gets_a_plain_message(report, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(OutputError, match="If it is open in Excel, close it"):
        allocate(cases.columns()).write_report(report)
    assert_untouched(report)


def test_an_interruption_in_a_later_output_leaves_the_first_alone(report):
    def interrupted(stream):
        stream.write(b"half")
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        save([(report, lambda stream: stream.write(b"new")), (report.with_suffix(".csv"), interrupted)], [])
    assert_untouched(report)
    assert not report.with_suffix(".csv").exists()


@posix_only
@pytest.mark.parametrize("room", [2_000, 100_000])
def test_running_out_of_room_exits_1_with_no_traceback(report, room):
    import resource

    done = subprocess.run(
        [sys.executable, "-B", "-m", "xlpension", "allocate", cases.EXAMPLE, "-o", report],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        capture_output=True,
        text=True,
        cwd=cases.ROOT,
    )
    assert done.returncode == 1
    assert "could not be written" in done.stderr
    assert "Traceback" not in done.stderr
    assert_untouched(report)


@posix_only
def test_a_private_report_stays_private(report):
    report.chmod(0o600)
    allocate(cases.columns()).write_report(report)
    assert report.stat().st_mode & 0o777 == 0o600
