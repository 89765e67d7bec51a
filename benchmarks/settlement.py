"""Settling an offer, against the board report on the same members."""

import csv
from collections.abc import Iterator
from pathlib import Path

from benchmarks.payroll import TRANSFER, write_payroll
from benchmarks.timing import in_a_process

_COMMAND = ("-m", "xlpension")
_BUDGET_FOR_A_MEMBER = 200_000
# Of every ten members, seven accept at once, one accepts late, one declines and one has left.
_FIRST_ELECTIONS = (*["accept"] * 7, "", "decline", "left")
_LATER_ELECTIONS = (*["accept"] * 8, "decline", "left")
_PLAIN = "the report and the payment file"

Arguments = tuple[object, ...]


def _write_elections(path: Path, count: int, elections: tuple[str, ...]) -> Path:
    rows = ((f"E{number:07}", elections[number % len(elections)]) for number in range(count))
    with path.open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows([("member_id", "election"), *rows])
    return path


def _allocation(folder: Path, count: int) -> Arguments:
    payroll = write_payroll(folder / f"payroll-{count}.csv", count)
    settings = ("--set", f"transfer_date={TRANSFER}", "--set", "accept_queries=amounts,short_service")
    return (payroll, "--basis", "za-2027", *settings, "--budget", _BUDGET_FOR_A_MEMBER * count)


def _settlements(folder: Path, count: int, allocation: Arguments) -> dict[str, Arguments]:
    """Make the offer and its first payment, and give the arguments of each settlement that is timed."""
    offer, paid = folder / f"offer-{count}.xlsx", folder / f"paid-{count}.csv"
    first = _write_elections(folder / f"first-{count}.csv", count, _FIRST_ELECTIONS)
    later = _write_elections(folder / f"later-{count}.csv", count, _LATER_ELECTIONS)
    settle = (*_COMMAND, "settle", offer, "--paid-on", "2027-09-30", "--interest", "8%", "--no-reply", "stay")
    in_a_process(*_COMMAND, "offer", *allocation, "-o", offer)
    in_a_process(*settle, "--elections", first, "--csv", paid)
    return {
        _PLAIN: (*settle, "--elections", first),
        "--paid as well": (*settle, "--elections", later, "--paid", paid),
        "--budget as well": (*settle, "--elections", first, "--budget", _BUDGET_FOR_A_MEMBER * count),
    }


def _time_settling(folder: Path, arguments: Arguments) -> tuple[float, float]:
    """The seconds and megabytes of the quicker of two runs."""
    report, payments = folder / "settlement.xlsx", folder / "payments.csv"
    measurements = []
    for _ in range(2):
        measurements.append(in_a_process(*arguments, "-o", report, "--csv", payments))
        # A payment file is never written over.
        payments.unlink()
    return min(measurements)


def _against_the_report(folder: Path, label: str, allocation: Arguments, count: int) -> str:
    """A first settlement of another offer, in a folder of its own."""
    folder.mkdir()
    yardstick, _ = in_a_process(*_COMMAND, "allocate", *allocation, "-o", folder / "report.xlsx")
    seconds, megabytes = _time_settling(folder, _settlements(folder, count, allocation)[_PLAIN])
    return (
        f"Settling {count:,} members, {label}: {seconds / yardstick:.2f} times their board report "
        f"({seconds:.1f} s against {yardstick:.1f} s), {megabytes:.0f} MB"
    )


def measure(folder: Path, count: int = 100_000) -> Iterator[str]:
    allocation = _allocation(folder, count)
    board_report = (*_COMMAND, "allocate", *allocation, "-o", folder / "report.xlsx")
    yardstick, _ = min(in_a_process(*board_report) for _ in range(2))
    measured = {}
    for label, arguments in _settlements(folder, count, allocation).items():
        measured[label] = seconds, megabytes = _time_settling(folder, arguments)
        yield (
            f"Settling {count:,} members, with {label}: {seconds / yardstick:.2f} times their board report "
            f"({seconds:.1f} s against {yardstick:.1f} s), {megabytes:.0f} MB"
        )
    as_contributions = (*allocation, "--set", "pay_as=contributions")
    yield _against_the_report(folder / "contributions", "as extra contributions", as_contributions, count)
    # This basis has the quickest report.
    on_the_1995_basis = (*allocation, "--basis", "standard")
    yield _against_the_report(folder / "1995", "on the 1995 basis", on_the_1995_basis, count)
    tenth = count // 10
    seconds, megabytes = measured[_PLAIN]
    of_a_tenth = _settlements(folder, tenth, _allocation(folder, tenth))[_PLAIN]
    seconds_for_a_tenth, megabytes_for_a_tenth = _time_settling(folder, of_a_tenth)
    yield (
        f"Settling {count:,} members against {tenth:,}: {seconds / seconds_for_a_tenth:.1f} times the time "
        f"({seconds_for_a_tenth:.1f} s), and {megabytes / megabytes_for_a_tenth:.1f} times the memory "
        f"({megabytes_for_a_tenth:.0f} MB)"
    )
