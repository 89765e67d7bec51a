"""The top-ups and their report."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from openpyxl import Workbook, load_workbook
from scipy.optimize import brentq

import xlpension
from benchmarks.timing import seconds

Columns = dict[str, np.ndarray]


def made_up_members(count: int) -> Columns:
    draw = np.random.default_rng(1995)
    salary, years = draw.uniform(30_000, 130_000, count).round(), draw.uniform(0, 30, count).round(2)
    served = draw.uniform(3, 12, count).round(2)
    return {
        "member_id": np.arange(count).astype(str),
        "salary": salary,
        "transfer_value": (0.1834 * salary * served * 0.983**years).round(),
        "service": years + 1 + served,
        "years_to_retirement": years,
    }


def goal_seek(salary: float, transfer: float, service: float, years: float) -> float:
    """One top-up on the standard basis by root finding, in plain Python."""
    growth, rise, ratio = 1.18 ** (years + 1), 1.13 ** (years + 1), 1.09 / 1.15
    pension = service * salary * rise * (0.0672 + 0.7 / 55 * (1 - ratio**21) / (1 - ratio))
    paid_in = 0.175 * 1.13 * salary * (1 + 11 * 0.18 / 24) * (growth - rise) / 0.05
    haas = sum(salary * rise / 1.13**back for back in range(5)) / 5
    tax_free = transfer + min(max(120_000, 4500 * service), min(service, 50) / 10 * min(haas, 60_000))

    def gap(top_up: float) -> float:
        fund = (transfer + top_up) * growth + paid_in
        return fund - 0.35 * max(fund - tax_free, 0) - pension

    return 0.0 if gap(0) >= 0 else brentq(gap, 0, 1e9, xtol=1e-4)


def engine_against_root_finding(count: int = 100_000) -> str:
    _, *columns = made_up_members(count).values()
    rows = np.column_stack(columns).tolist()
    np.testing.assert_allclose(xlpension.ucrit(*columns), [goal_seek(*row) for row in rows], atol=1e-3)
    ours = seconds(lambda: xlpension.ucrit(*columns))
    theirs = seconds(lambda: [goal_seek(*row) for row in rows])
    return f"ucrit on {count:,} members: {theirs / ours:.0f} times as fast as brentq ({ours:.3f} s)"


def report_against_openpyxl(folder: Path, count: int = 5_000) -> str:
    result = xlpension.allocate(made_up_members(count))
    ours = seconds(lambda: result.write_report(folder / "report.xlsx"), repeat=2)
    sheets = [list(sheet.values) for sheet in load_workbook(folder / "report.xlsx")]

    def write_bare_cells() -> None:
        book = Workbook(write_only=True)
        for rows in sheets:
            sheet = book.create_sheet()
            for row in rows:
                sheet.append(row)
        book.save(folder / "bare.xlsx")

    ratio = ours / seconds(write_bare_cells, repeat=2)
    return f"Report on {count:,} members: {ratio:.1f} times openpyxl's time for the bare cells ({ours:.1f} s)"


def growth_with_size(folder: Path, count: int = 100_000) -> str:
    def csv_to_csv(size: int) -> float:
        members, path = made_up_members(size), folder / "members.csv"
        rows = np.column_stack(list(members.values()))
        np.savetxt(path, rows, "%s", ",", header=",".join(members), comments="")
        return seconds(lambda: xlpension.allocate(path, budget=1000 * size).write_csv(folder / "out.csv"), 2)

    small, large = csv_to_csv(count // 10), csv_to_csv(count)
    return f"CSV to CSV on {count:,} members: {large / small:.1f} times the time for a tenth ({large:.1f} s)"


def measure(folder: Path) -> Iterator[str]:
    yield engine_against_root_finding()
    yield report_against_openpyxl(folder)
    yield growth_with_size(folder)
