"""A payroll with every one of the members' own terms, against the same payroll with none."""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.payroll import TRANSFER, write_payroll
from benchmarks.timing import in_a_process

_SETTINGS = (
    "cover_cost=3.6%",
    "member_rate_old=6%",
    "member_rate_new=7.5%",
    "death_cover_old=4",
    "death_cover_new=3",
    "minimum_basis=accrued",
    "top_up_from=employer",
    "pay_as=contributions",
    "extra_rate_cap=tax limit",
    "on_withdrawal=actuarial interest",
)


def _with_own_terms(payroll: Path, path: Path) -> Path:
    """Everyone has a rate of their own, 1 in 10 has had money paid out, and 1 in 4 has a minimum."""
    with payroll.open(encoding="utf-8", newline="") as stream:
        headings, *rows = csv.reader(stream)
    draw = np.random.default_rng(2027)
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow([*headings, "own_contribution_rate", "benefit_paid_out", "minimum_value"])
        for row, (rate, chance) in zip(rows, draw.random((len(rows), 2)).tolist(), strict=True):
            transfer_value = float(row[-1])
            paid_out = round(0.3 * transfer_value, 2) if chance < 0.1 else ""
            minimum = round(1.2 * transfer_value, 2) if chance > 0.75 else ""
            writer.writerow([*row, round(0.15 + 0.1 * rate, 4), paid_out, minimum])
    return path


def measure(folder: Path, count: int = 100_000) -> Iterator[str]:
    payroll = write_payroll(folder / "payroll.csv", count)
    with_terms = _with_own_terms(payroll, folder / "own-terms.csv")
    every_term = [flag for setting in _SETTINGS for flag in ("--set", setting)]
    job = ("--basis", "za-2027", "--set", f"transfer_date={TRANSFER}", "--budget", 800_000 * count)
    job += ("--csv", folder / "results.csv")
    for outputs, flags in {"to CSV": (), "to CSV and JSON": ("--json",)}.items():
        command = ("-m", "xlpension", "allocate", *job, *flags)
        rounds = [
            [in_a_process(*command, payroll), in_a_process(*command, with_terms, *every_term)]
            for _ in range(5)
        ]
        (yardstick, _), (seconds, megabytes) = map(min, zip(*rounds, strict=True))
        yield (
            f"A payroll of {count:,} with every own term, {outputs}: {seconds / yardstick:.2f} times none "
            f"({seconds:.2f} s against {yardstick:.2f} s), {megabytes:.0f} MB"
        )
