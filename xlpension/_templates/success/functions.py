"""The results again through the worksheet functions, and then every strategy on the usual number of paths."""

import numpy as np

from xlpension import udfs
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.sheet_data import Value
from xlpension._sheets.styles import BODY, COUNT, ROUGH_PERCENT
from xlpension._simulation.assumptions import STRATEGIES, SimulationAssumptions
from xlpension._simulation.study import PAPER_RATES
from xlpension._templates.faults import STATUS
from xlpension._templates.function_cells import Repeat, add_repeats, call
from xlpension._templates.success.answer import Result
from xlpension._templates.success.inputs import BASIS, INPUTS

_CHOSEN = 'IF(strategy="own",glide_path,strategy)'
_SAME_PATHS = {name: getattr(BASIS, name) for name in (*(each.name for each in INPUTS), "paths", "seed")}


def write(book: Book, results: dict[str, Result]) -> None:
    sheet = book.add_sheet("Functions", [32, 18, 18, 18, 18, 44])
    rate, strategy, promise = BASIS.contribution_rate, BASIS.strategy, BASIS.replacement_rate

    def repeat(name: str, text: str, value: float) -> Repeat:
        each = results[name]
        return Repeat(each.label, Formula(name, each.value), text, value, each.shown)

    repeats = [
        repeat(
            "pension_price", "MC_TARGET(replacement_rate,same_paths)", udfs.MC_TARGET(promise, _SAME_PATHS)
        )
    ]
    for name, function, first, value in (
        ("chance", "MC_SUCCESS", "contribution_rate", rate),
        ("rate_needed", "MC_CONTRIBUTION", "required_chance", BASIS.required_chance),
    ):
        answer = getattr(udfs, function)(value, strategy, promise, _SAME_PATHS)
        repeats.append(repeat(name, f"{function}({first},{_CHOSEN},replacement_rate,same_paths)", answer))
    median = udfs.MC_STATISTIC(rate, strategy, "median", _SAME_PATHS)
    repeats.append(
        repeat("median_fund", f'MC_STATISTIC(contribution_rate,{_CHOSEN},"median",same_paths)', median)
    )
    for measure in ("VaR", "ETL"):
        function = f"MC_{measure.upper()}"
        answer = getattr(udfs, function)(rate, strategy, 0.95, promise, _SAME_PATHS)
        text = f"{function}(contribution_rate,{_CHOSEN},0.95,replacement_rate,same_paths)"
        repeats.append(
            Repeat(
                f"{measure} at 95%", Formula(f"INDEX(all_{measure.lower()},2)", answer), text, answer, COUNT
            )
        )
    add_repeats(sheet, STATUS, repeats)
    _add_grid(sheet)
    sheet.section("The assumptions with this workbook's paths and seed: the range same_paths")
    top = sheet.next_row
    for assumption, held in _SAME_PATHS.items():
        content = held if assumption in ("paths", "seed") else Formula(assumption, held)
        sheet.add(Cell(assumption), Cell(content, BODY.right()))
    sheet.name("same_paths", f"Functions!$A${top}:$B${sheet.next_row - 1}")


def _add_grid(sheet: Sheet) -> None:
    sheet.section(f"The chance on {SimulationAssumptions.paths:,} paths, from one formula")
    top, rows = sheet.next_row + 1, len(PAPER_RATES)
    text = f"MC_SUCCESS(A{top + 1}:A{top + rows},B{top}:E{top},replacement_rate,assumptions)"
    sheet.paragraph(text.replace(",", ", "), styles.NOTE)
    sheet.headings("Contribution rate", *(name.capitalize() for name in STRATEGIES))
    grid = udfs.MC_SUCCESS(np.array(PAPER_RATES)[:, None].tolist(), [list(STRATEGIES)])
    for at, (rate, chances) in enumerate(zip(PAPER_RATES, grid, strict=True)):
        first: Formula | Value = chances[0] if at else call(text, chances[0], fills=(rows, len(STRATEGIES)))
        sheet.figures(Cell(rate, BODY.number("0%")), [first, *chances[1:]], ROUGH_PERCENT)
