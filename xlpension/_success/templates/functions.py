"""The template's Functions sheet.

It gives the results again through the worksheet functions, and then every strategy on their usual number of
paths.
"""

from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.styles import BODY, COUNT, NOTE, ROUGH_PERCENT
from xlpension._sheets.template.faults import STATUS
from xlpension._sheets.template.function_cells import Repeat, add_repeats, call
from xlpension._success.model.assumptions import STRATEGIES, Assumptions
from xlpension._success.model.study import CONFIDENCES, PAPER_RATES
from xlpension._success.templates import answer
from xlpension._success.templates.inputs import BASIS, INPUTS
from xlpension._success.templates.paths import Simulated

_STRATEGY = 'IF(strategy="own",glide_path,strategy)'
_CONFIDENCE = 0.95


def write(book: Book, simulated: Simulated) -> None:
    repeats = [*_repeated_results(simulated), *_repeated_risks(simulated)]
    sheet = add_repeats(book, STATUS, repeats, [32, 18, 18, 18, 18, 44])
    _add_grid(sheet)
    _add_same_paths(sheet)


def _repeated_results(simulated: Simulated) -> list[Repeat]:
    """Four of the Answer sheet's results, each beside the call that must give the same."""
    results = answer.results(simulated)
    calls = {
        "pension_price": "MC_TARGET(replacement_rate,same_paths)",
        "chance": f"MC_SUCCESS(contribution_rate,{_STRATEGY},replacement_rate,same_paths)",
        "rate_needed": f"MC_CONTRIBUTION(required_chance,{_STRATEGY},replacement_rate,same_paths)",
        "median_fund": f'MC_STATISTIC(contribution_rate,{_STRATEGY},"median",same_paths)',
    }
    return [
        Repeat(results[name].label, Formula(name, results[name].value), text, results[name].shown)
        for name, text in calls.items()
    ]


def _repeated_risks(simulated: Simulated) -> list[Repeat]:
    """The VaR and the ETL at one confidence, each beside the call that must give the same."""
    risk = answer.tail_risk(simulated)
    position = CONFIDENCES.index(_CONFIDENCE)
    value_at_risk = Formula(f"INDEX(all_var,{position + 1})", risk.value_at_risk[position])
    tail_loss = Formula(f"INDEX(all_etl,{position + 1})", risk.expected_tail_loss[position])
    arguments = f"contribution_rate,{_STRATEGY},{_CONFIDENCE},replacement_rate,same_paths"
    return [
        Repeat(f"VaR at {_CONFIDENCE:.0%}", value_at_risk, f"MC_VAR({arguments})", COUNT),
        Repeat(f"ETL at {_CONFIDENCE:.0%}", tail_loss, f"MC_ETL({arguments})", COUNT),
    ]


def _add_grid(sheet: Sheet) -> None:
    """Add the paper's rates against its strategies, filled by one array formula in the first cell."""
    sheet.section(f"The chance on {Assumptions.paths:,} paths, from one formula")
    # The formula is spelt out in a row above the headings.
    heading_row = sheet.next_row + 1
    rates = f"A{heading_row + 1}:A{heading_row + len(PAPER_RATES)}"
    strategies = f"B{heading_row}:E{heading_row}"
    text = f"MC_SUCCESS({rates},{strategies},replacement_rate,assumptions)"
    sheet.paragraph(text.replace(",", ", "), NOTE)
    sheet.headings("Contribution rate", *(strategy.capitalize() for strategy in STRATEGIES))
    for rate in PAPER_RATES:
        contents: list[Formula | None] = [None] * len(STRATEGIES)
        if rate == PAPER_RATES[0]:
            contents[0] = call(text, fills=(len(PAPER_RATES), len(STRATEGIES)))
        sheet.figures(Cell(rate, BODY.number("0%")), contents, ROUGH_PERCENT)


def _add_same_paths(sheet: Sheet) -> None:
    """Add the list of assumptions with which a function draws the numbers that the Draws sheet holds."""
    sheet.section("The assumptions with this workbook's paths and seed: the range same_paths")
    first_row = sheet.next_row
    for assumption in INPUTS:
        link = Formula(assumption.name, getattr(BASIS, assumption.name))
        sheet.add(Cell(assumption.name), Cell(link, BODY.right()))
    sheet.add(Cell("paths"), Cell(BASIS.paths, BODY.right()))
    sheet.add(Cell("seed"), Cell(BASIS.seed, BODY.right()))
    sheet.name("same_paths", f"Functions!$A${first_row}:$B${sheet.next_row - 1}")
