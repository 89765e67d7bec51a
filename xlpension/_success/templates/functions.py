"""The results again through the worksheet functions, and then every strategy on the usual number of paths."""

from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.styles import BODY, COUNT, NOTE, ROUGH_PERCENT
from xlpension._sheets.template.faults import STATUS
from xlpension._sheets.template.function_cells import Repeat, add_repeats, call
from xlpension._success.model.assumptions import STRATEGIES, Assumptions
from xlpension._success.model.study import PAPER_RATES
from xlpension._success.templates import answer
from xlpension._success.templates.inputs import BASIS, INPUTS
from xlpension._success.templates.paths import Simulated

_CHOSEN = 'IF(strategy="own",glide_path,strategy)'
_SAME_PATHS = {name: getattr(BASIS, name) for name in (*(each.name for each in INPUTS), "paths", "seed")}


def write(book: Book, simulated: Simulated) -> None:
    results = answer.results(simulated)
    calls = {
        "pension_price": "MC_TARGET(replacement_rate,same_paths)",
        "chance": f"MC_SUCCESS(contribution_rate,{_CHOSEN},replacement_rate,same_paths)",
        "rate_needed": f"MC_CONTRIBUTION(required_chance,{_CHOSEN},replacement_rate,same_paths)",
        "median_fund": f'MC_STATISTIC(contribution_rate,{_CHOSEN},"median",same_paths)',
    }
    repeats = [
        Repeat(results[name].label, Formula(name, results[name].value), text, results[name].shown)
        for name, text in calls.items()
    ]
    for measure, (_, loss, *_) in zip(("VaR", "ETL"), answer.tail_risks(simulated), strict=True):
        text = f"MC_{measure.upper()}(contribution_rate,{_CHOSEN},0.95,replacement_rate,same_paths)"
        repeats.append(
            Repeat(f"{measure} at 95%", Formula(f"INDEX(all_{measure.lower()},2)", loss), text, COUNT)
        )
    sheet = add_repeats(book, STATUS, repeats, [32, 18, 18, 18, 18, 44])
    _add_grid(sheet)
    sheet.section("The assumptions with this workbook's paths and seed: the range same_paths")
    top = sheet.next_row
    for assumption, held in _SAME_PATHS.items():
        content = held if assumption in ("paths", "seed") else Formula(assumption, held)
        sheet.add(Cell(assumption), Cell(content, BODY.right()))
    sheet.name("same_paths", f"Functions!$A${top}:$B${sheet.next_row - 1}")


def _add_grid(sheet: Sheet) -> None:
    sheet.section(f"The chance on {Assumptions.paths:,} paths, from one formula")
    top, rows = sheet.next_row + 1, len(PAPER_RATES)
    text = f"MC_SUCCESS(A{top + 1}:A{top + rows},B{top}:E{top},replacement_rate,assumptions)"
    sheet.paragraph(text.replace(",", ", "), NOTE)
    sheet.headings("Contribution rate", *(name.capitalize() for name in STRATEGIES))
    for at, rate in enumerate(PAPER_RATES):
        first = None if at else call(text, fills=(rows, len(STRATEGIES)))
        sheet.figures(Cell(rate, BODY.number("0%")), [first, *[None] * (len(STRATEGIES) - 1)], ROUGH_PERCENT)
