"""The top-ups and their report."""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from openpyxl import Workbook, load_workbook
from scipy.optimize import brentq

import xlpension
from benchmarks.timing import in_a_process, in_turn, seconds
from xlpension import udfs
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.members import Members
from xlpension._top_ups.model.sharing import compare, exact_top_ups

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
            [members, *zip(*(each.tolist() for each in members.values()), strict=True)]
        )
    return path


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


def goal_seek_on_the_model(*member: float) -> float:
    """The same, but each trial recalculates the package's model of one member, as Goal Seek would a sheet."""
    one, basis = Members(*map(np.asarray, (*member, np.nan, np.nan, np.nan))), Assumptions()

    def gap(top_up: float) -> float:
        return float(compare(one, basis).level_with(top_up)) - 1

    return 0.0 if gap(0) >= 0 else brentq(gap, 0, 1e9, xtol=1e-4)


def engine_against_root_finding(count: int = 100_000, sample: int = 2_000) -> Iterator[str]:
    _, *columns = made_up_members(count).values()
    rows, ranges = np.column_stack(columns).tolist(), [column[:, None].tolist() for column in columns]
    members, top_ups = Members(*columns, *[np.array(np.nan)] * 3), xlpension.ucrit(*columns)
    np.testing.assert_allclose(top_ups, [goal_seek(*row) for row in rows], atol=1e-3)
    few = rows[:sample]
    np.testing.assert_allclose(top_ups[:sample], [goal_seek_on_the_model(*row) for row in few], atol=1e-3)
    on_the_model = seconds(lambda: [goal_seek_on_the_model(*row) for row in few]) * count / sample
    on_floats = seconds(lambda: [goal_seek(*row) for row in rows])
    jobs = {
        "The array engine": lambda: exact_top_ups(members, Assumptions(), np.array(1.0)),
        "ucrit, with its checks": lambda: xlpension.ucrit(*columns),
        "UCRIT, from cells to cells": lambda: udfs.UCRIT(*ranges),
    }
    for label, ours in zip(jobs, in_turn(*jobs.values()), strict=True):
        yield (
            f"{label}, on {count:,} members: {on_the_model / ours:,.0f} times as fast as brentq on the "
            f"model, and {on_floats / ours:.0f} times brentq on plain floats ({ours:.4f} s)"
        )


def report_against_openpyxl(folder: Path, count: int) -> str:
    result, report = xlpension.allocate(members := write_members(folder, count)), folder / "report.xlsx"
    ours = seconds(lambda: result.write_report(report), repeat=2)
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


def growth_with_size(folder: Path, count: int = 1_000_000) -> str:
    def csv_to_csv(size: int) -> tuple[float, float]:
        flags = ["--budget", 1000 * size, "--csv", folder / "out.csv"]
        return in_a_process("-m", "xlpension", "allocate", write_members(folder, size), *flags)

    (small, _), (large, megabytes) = csv_to_csv(count // 10), csv_to_csv(count)
    return (
        f"CSV to CSV on {count:,} members: {large / small:.1f} times a tenth's time ({large:.1f} s, "
        f"{megabytes:.0f} MB)"
    )


def measure(folder: Path) -> Iterator[str]:
    yield from engine_against_root_finding()
    yield report_against_openpyxl(folder, 5_000)
    yield report_against_openpyxl(folder, 100_000)
    yield growth_with_size(folder)
