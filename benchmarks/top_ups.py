"""The top-ups' report."""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from openpyxl import Workbook, load_workbook

import xlpension
from benchmarks.timing import in_a_process, seconds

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


def write_members(folder: Path, count: int) -> Path:
    members, path = made_up_members(count), folder / "members.csv"
    with path.open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows(
            [members, *zip(*(column.tolist() for column in members.values()), strict=True)]
        )
    return path


def report_against_openpyxl(folder: Path, count: int) -> str:
    members = write_members(folder, count)
    report = folder / "report.xlsx"
    # A result keeps its studies, so each timing takes a new one and has to work them out.
    results = [xlpension.allocate(members) for _ in range(2)]
    ours = seconds(lambda: results.pop().write_report(report), repeat=len(results))
    sheets = [list(sheet.values) for sheet in load_workbook(report, read_only=True)]

    def write_bare_cells() -> None:
        book = Workbook(write_only=True)
        for rows in sheets:
            sheet = book.create_sheet()
            for row in rows:
                sheet.append(row)
        book.save(folder / "bare.xlsx")

    ratio = ours / seconds(write_bare_cells, repeat=2)
    _, megabytes = in_a_process("-m", "xlpension", "allocate", members, "-o", report)
    return (
        f"Report on {count:,} members: {ratio:.2f} times openpyxl's bare cells ({ours:.1f} s, "
        f"{megabytes:.0f} MB)"
    )


def measure(folder: Path) -> Iterator[str]:
    yield report_against_openpyxl(folder, 5_000)
    yield report_against_openpyxl(folder, 100_000)
