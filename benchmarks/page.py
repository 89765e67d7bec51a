"""The page in Chromium, beside the command on the same workbook."""

import csv
import time
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from openpyxl import Workbook

from benchmarks.payroll import TRANSFER, write_payroll
from benchmarks.timing import in_a_process
from scripts.release import page
from tests.browser.user import User, chromium

_ROUNDS = 5
_BUDGET_EACH = 200_000
# This runs in the page. From the next file or Enter, it times the new level and cost, and then the chance.
_STOPWATCH = """() => {
  window.seconds = new Promise((resolve) => {
    const total = () => document.querySelectorAll(".headline .figure")[1]?.textContent;
    const before = total();
    let started, toTheCost;
    for (const type of ["change", "keydown"]) {
      addEventListener(type, () => (started ??= performance.now()), { capture: true, once: true });
    }
    new MutationObserver((_, observer) => {
      const seconds = (performance.now() - started) / 1000;
      if (total() !== before) toTheCost ??= seconds;
      if (toTheCost && !document.querySelector("progress")) {
        observer.disconnect();
        resolve([toTheCost, seconds]);
      }
    }).observe(document.body, { subtree: true, childList: true, characterData: true });
  });
}"""


def write_workbook(folder: Path, count: int) -> Path:
    """The benchmark's payroll, as a workbook that brings its assumptions."""
    book = Workbook(write_only=True)
    members = book.create_sheet("Members")
    with write_payroll(folder / "payroll.csv", count).open(encoding="utf-8", newline="") as stream:
        headings, *rows = csv.reader(stream)
    members.append(headings)
    for *texts, born, joined, salary, transfer_value in rows:
        dates = [datetime.strptime(day, "%d/%m/%Y") for day in (born, joined)]
        members.append([*texts, *dates, float(salary), float(transfer_value)])
    assumptions = book.create_sheet("Assumptions")
    for setting in (("basis", "za-2027"), ("transfer_date", TRANSFER), ("budget", _BUDGET_EACH * count)):
        assumptions.append(setting)
    book.save(folder / "members.xlsx")
    return folder / "members.xlsx"


def _time_the_page(page_file: Path, workbook: Path, budget: int) -> list[float]:
    """The seconds to draw and to start, and then to the cost and to the chance, of a run and a new budget."""
    with chromium() as browser:
        opened = time.perf_counter()
        user = User(browser, page_file, workbook.parent)
        times = [time.perf_counter() - opened]
        user.wait()
        times.append(time.perf_counter() - opened)

        user.page.evaluate(_STOPWATCH)
        user.field("Member file").set_input_files(workbook)
        times += user.page.evaluate("window.seconds")

        user.go_to("Result")
        user.field("Budget").fill(str(budget))
        user.page.evaluate(_STOPWATCH)
        user.field("Budget").press("Enter")
        return times + user.page.evaluate("window.seconds")


def measure(folder: Path, count: int = 10_000) -> Iterator[str]:
    page_file = page.build(folder)
    workbook = write_workbook(folder, count)
    rounds = []
    for _ in range(_ROUNDS):
        command, _ = in_a_process("-m", "xlpension", "allocate", workbook, "--csv", folder / "results.csv")
        rounds.append([command, *_time_the_page(page_file, workbook, _BUDGET_EACH * count * 3 // 4)])
    command, drawn, started, to_cost, whole_run, budget_to_cost, whole_budget = map(
        min, zip(*rounds, strict=True)
    )
    megabytes = page_file.stat().st_size / 1e6
    yield f"The page, of {megabytes:.0f} MB: drawn in {drawn:.1f} s, and started in {started:.1f} s"
    yield (
        f"Its run of {count:,} members: {whole_run / command:.1f} times the command ({whole_run:.2f} s "
        f"against {command:.2f} s). The level and the cost came after {to_cost:.2f} s"
    )
    yield (
        f"A new budget: {whole_budget / whole_run:.2f} of that run ({whole_budget:.2f} s). The level and the "
        f"cost came after {budget_to_cost:.2f} s"
    )
