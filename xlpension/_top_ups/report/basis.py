"""The page for a reviewer: every assumption and its origin, the checks, the inputs and the method."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.quantity import Definition, Quantity
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import count_failures, start_page
from xlpension._sheets.paper import LANDSCAPE_WIDTH
from xlpension._sheets.record_page import add_record
from xlpension._sheets.sheet_data import DAY_ZERO, Value
from xlpension._sheets.styles import BODY, BODY_WRAPPED, COUNT, HEADING
from xlpension._sheets.tables import FIRST_ROW
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.assumptions import DEFINITIONS, FOR_EXITS, FOR_LIFE, FOR_TABLES, RISK
from xlpension._top_ups.model.bands import Banded
from xlpension._top_ups.model.career import age_matters
from xlpension._top_ups.model.members import anyone_has
from xlpension._top_ups.model.sharing import BUDGET, CONFIDENCE, TARGET
from xlpension._top_ups.report.checks import Checks
from xlpension._top_ups.report.extent import Extent
from xlpension._top_ups.report.member_sheets import is_worked_out, member_figures
from xlpension._top_ups.report.method import method
from xlpension._top_ups.report.tax_tables import tax_figures
from xlpension._top_ups.working.factors import factors
from xlpension._top_ups.working.life_formulas.scope import FOLLOWED, life_factors
from xlpension._top_ups.working.life_formulas.years import rate_columns
from xlpension._top_ups.working.pension_steps import has_own_ages

_VALUE_COLUMN = 4
_OVER_NUMBERS = ("Value", "As run", "Found", "Should be", "Sum now")
_LEVEL = replace(TARGET, name="level", label="Level", low_allowed=True).means(
    "Every member is brought up to this share of the pension given up."
)


@dataclass(frozen=True)
class _Input:
    quantity: Definition
    value: Value | None
    origin: str


def write(book: Book, extent: Extent, checks: Checks) -> None:
    run = extent.run
    amount_width = max(18, len(f"{max(run.holding.sum(), run.roster.members.salary.sum()):,.2f}") + 3)
    widths = [16, 22, 8, amount_width, amount_width]
    prose_width = (LANDSCAPE_WIDTH - sum(widths)) / 2
    sheet = book.add_sheet("Basis", [*widths, prose_width, prose_width], landscape=True)
    introduction = (
        "Change a cell with blue text on yellow and the report recalculates. Grey cells hold what was run: "
        "they do not recalculate, and nor do the origins, the record or the notes on this sheet."
    )
    if not extent.is_live:
        introduction = (
            "Grey cells hold what was run, or a figure from Python that no formula could give. They do not "
            "recalculate, so to change an input, run xlpension again."
        )
    start_page(sheet, "Basis, checks and method", introduction, checks.status)
    sheet.paragraph(f"As run: {run.record.notice}", styles.NOTICE)
    inputs = _add_inputs(sheet, extent)
    _add_factors(sheet, extent)
    _add_checks(sheet, checks)
    _add_control_totals(sheet, extent, inputs)
    _add_record(sheet, run)
    sheet.section("Method")
    for paragraph in method(run):
        sheet.paragraph(paragraph, lines=2)


def _decision_inputs(run: Run) -> list[_Input]:
    sharing, origins = run.sharing, run.record.origins
    inputs = [_Input(_LEVEL, sharing.level, origins["target"])]
    if isinstance(sharing, Banded):
        inputs = [_Input(_LEVEL, sharing.level, origins["target"])]
        inputs += [] if sharing.budget is None else [_Input(BUDGET, sharing.budget, origins["budget"])]
    elif sharing.budget is not None:
        found = "found for the budget" if sharing.budget_binds else "the target, as the budget covers it"
        inputs = [
            _Input(_LEVEL, sharing.level, f"{found}; does not recalculate"),
            _Input(BUDGET, sharing.budget, origins["budget"]),
            _Input(TARGET, sharing.target, origins["target"]),
        ]
    if confidence := sharing.comparison.confidence:
        inputs.append(_Input(CONFIDENCE, confidence, origins["confidence"]))
    return inputs


def _names_in_use(extent: Extent) -> list[str]:
    """The paper's own are shown unless they are switched off, and the others where they count."""
    run, assumptions = extent.run, extent.run.assumptions
    names = {
        *assumptions.values(),
        *RISK,
        *(FOR_LIFE if assumptions.life_tables else ()),
        *(FOR_TABLES if assumptions.has_tax_tables else ()),
        *["glide_years"] * (assumptions.final_return is not None),
        *(FOR_EXITS if assumptions.exits else ()),
        "rate_step",
    }
    if (
        run.roster.dates
        or "age" in run.roster.spans
        or has_own_ages(run.roster.members)
        or age_matters(assumptions)
    ):
        names.add("retirement_age")
    names -= assumptions.unused().keys()
    if extent.uses_life_formulas:
        names |= {*FOLLOWED} - ({"transfer_date"} if assumptions.transfer_date is None else set())
    return [name for name in DEFINITIONS if name in names]


def _meanings(run: Run) -> dict[str, str]:
    """For the assumptions whose meaning depends on the others."""
    assumptions = run.assumptions
    salary = "final salary" if assumptions.averaging_years == 1 else "the averaged salary"
    each_year = f"for each year of service, as a share of {salary}."
    lump_sum = "Lump sum before tax" if assumptions.has_tax_tables else "Tax-free lump sum"
    meanings = {"gratuity_rate": f"{lump_sum} {each_year}", "accrual_rate": f"Yearly pension {each_year}"}
    if assumptions.benefits:
        where = "Where a period on the Scheme sheet has no figure of its own."
        meanings = dict.fromkeys(("gratuity_rate", "accrual_rate", "normal_retirement_age"), where)
        meanings["pension_increase"] = (
            f"{where} Also for any flat addition, and the annuity that the fund buys."
        )
    if assumptions.freezes:
        level = f"the {run.words.fund} as a share of the {run.words.pension}, after tax."
        meanings |= {
            "level": f"Every member is brought up to this level: {level}",
            "target": "The level to aim for.",
        }
    if assumptions.maximum_top_up is not None:
        meanings["level"] = "Every member is brought up to this level, as far as the cap allows."
    if isinstance(run.sharing, Banded):
        meanings["level"] = "The target that each member's shortfall is measured from."
    if assumptions.fund_fee:
        meanings["fund_return"] = "Yearly return of the provident fund, before its fee."
    return meanings


def _can_change(extent: Extent, quantity: Definition) -> bool:
    if extent.uses_life_formulas and quantity.name in DEFINITIONS:
        has_ages = extent.run.roster.past_retirement is not None
        return quantity.name in FOLLOWED and not (has_ages and quantity.name == "lead_years")
    return extent.is_live and quantity.name not in (*RISK, CONFIDENCE.name) and isinstance(quantity, Quantity)


def _add_inputs(sheet: Sheet, extent: Extent) -> range:
    run = extent.run
    assumptions = [
        _Input(DEFINITIONS[name], getattr(run.assumptions, name), run.record.origins[name])
        for name in _names_in_use(extent)
    ]
    sheet.section("Assumptions")
    _add_headings(sheet, "Assumption", "Name in formulas", "Symbol", "Value", "As run", "Origin", "Meaning")
    first, meanings = sheet.next_row, _meanings(run)
    for each in (*_decision_inputs(run), *assumptions):
        quantity, value, shown = each.quantity, each.value, styles.format_of(each.quantity)
        if quantity.name == "transfer_date":
            value = date.fromisoformat(str(value)).toordinal() - DAY_ZERO
        can_change = _can_change(extent, quantity)
        row = sheet.add(
            Cell(quantity.label, BODY_WRAPPED),
            Cell(quantity.name),
            Cell(quantity.symbol),
            Cell(value, (styles.INPUT if can_change else styles.AS_RUN).number(shown), name=quantity.name),
            Cell(value, styles.AS_RUN.number(shown)),
            Cell(each.origin, BODY_WRAPPED),
            Cell(meanings.get(quantity.name, quantity.help), BODY_WRAPPED),
        )
        if can_change or isinstance(quantity, Quantity):
            sheet.validate(quantity, _VALUE_COLUMN, row)
    sheet.alarm(f"E{first}:E{sheet.next_row - 1}", f"$D{first}<>$E{first}")
    return range(first, sheet.next_row)


def _add_factors(sheet: Sheet, extent: Extent) -> None:
    shared = life_factors(extent.kinds) if extent.uses_life_formulas else factors(extent.run.assumptions)
    sheet.section("Shared factors")
    _add_headings(sheet, "Factor", "Name in formulas", "", "Value", "Meaning", "", "")
    for factor in shared:
        sheet.add(
            Cell(factor.label, BODY_WRAPPED),
            Cell(factor.name, span=2),
            factor.cell(),
            Cell(factor.meaning, BODY_WRAPPED, span=3),
        )


def _add_checks(sheet: Sheet, checks: Checks) -> None:
    sheet.section("Checks")
    _add_headings(sheet, "Check", "", "", "Found", "Should be", "Result", "")
    first = sheet.next_row
    for check in checks.rows:
        gap = f"D{sheet.next_row}-E{sheet.next_row}"
        test = f"{gap if check.at_most else f'ABS({gap})'}<half_cent"
        expected = BODY if isinstance(check.expected, Formula) else styles.AS_RUN
        sheet.add(
            Cell(check.label, BODY_WRAPPED, span=3),
            Cell(check.found, BODY.number(check.shown)),
            Cell(check.expected, expected.number(f'"up to "{check.shown}' if check.at_most else check.shown)),
            Cell(
                Formula(f'IF(IFERROR({test},FALSE),"OK","FAILS")', "OK" if check.passes else "FAILS"),
                styles.STRONG,
            ),
            Cell(None),
        )
    results = f"F{first}:F{sheet.next_row - 1}"
    sheet.alarm(results, f'$F{first}<>"OK"')
    failed = Formula(count_failures(results), checks.failed)
    _add_count(sheet, "Checks that fail", failed, "checks_failed")


def _controlled(extent: Extent) -> Iterator[tuple[str, str, Floats, str]]:
    """Each total's label, its formula, the figures that it adds up, and where they were read."""
    run = extent.run
    for field, (quantity, column) in member_figures(run).items():
        heading = "(worked out)" if is_worked_out(run, field) else run.roster.headings.get(field)
        yield quantity.label, f"SUM(all_{field})", column[~np.isnan(column)], heading or "(not in the input)"
    if extent.is_live:
        yield from _weighted_by_row(run)
    if extent.uses_life_formulas:
        for name, figures in tax_figures(run.assumptions.tax).items():
            yield name.replace("_", " ").capitalize(), f"SUM({name})", figures, "(on Tax tables)"
        for rates in rate_columns(run.assumptions):
            label = f"{rates.heading} rates of death"
            yield label, f"SUM({rates.name})", np.asarray(rates.values), "(on Lives)"


def _weighted_by_row(run: Run) -> Iterator[tuple[str, str, Floats, str]]:
    """A plain total misses a sort, a swap or a change of sex, which the self-check would take for a fault."""
    columns = {
        quantity.label: (f"all_{field}", np.nan_to_num(figures))
        for field, (quantity, figures) in member_figures(run).items()
        if anyone_has(figures)
    }
    if run.assumptions.life_tables:
        male = run.roster.members.male
        columns["Sex as 1 or 2"] = '(all_sex="F")+2*(all_sex="M")', (male == 0) + 2.0 * (male == 1)
    rows = FIRST_ROW + np.arange(len(run.roster.ids))
    for label, (cells, figures) in columns.items():
        # Over the last row's number, so that no weighted total is wider than its plain one.
        formula = f"SUMPRODUCT({cells},ROW(all_member_id))/{rows[-1]}"
        yield f"{label}, weighted by row", formula, figures * rows / rows[-1], "(shows a sort or a swap)"


def _add_control_totals(sheet: Sheet, extent: Extent, inputs: range) -> None:
    sheet.section(f"Control totals of the member data{' and the tables' * extent.uses_life_formulas}")
    _add_headings(sheet, "Column", "", "", "Sum now", "As run", "Result", "Heading in the input")
    first = sheet.next_row
    for label, formula, figures, heading in _controlled(extent):
        total, row = math.fsum(figures), sheet.next_row
        same = Formula(f'IF(ABS(D{row}-E{row})<=E{row}*sum_slack,"Same","CHANGED")', "Same")
        sheet.add(
            Cell(label, span=3),
            Cell(Formula(formula, total), BODY.number(styles.MONEY)),
            Cell(total, styles.AS_RUN.number(styles.MONEY)),
            Cell(same, styles.STRONG),
            Cell(heading, BODY_WRAPPED),
        )
    results = f"F{first}:F{sheet.next_row - 1}"
    sheet.alarm(results, f'$F{first}<>"Same"')
    now, as_run = (f"{letter}{inputs[0]}:{letter}{inputs[-1]}" for letter in "DE")
    changed = Formula(f"SUMPRODUCT(--({now}<>{as_run}))+{count_failures(results, 'Same')}", 0)
    _add_count(sheet, "Assumptions and columns that have changed", changed, "inputs_changed")


def _add_record(sheet: Sheet, run: Run) -> None:
    if run.member_file is None:
        add_record(sheet, run.record, ("Members", "Given in Python, so there is no file to identify."))
    else:
        name = run.roster.table.grid.sheet
        where = "" if name is None else f", sheet {name}"
        add_record(sheet, run.with_member_file_named(run.member_file.name + where).record)


def _add_headings(sheet: Sheet, *headings: str) -> None:
    """An empty heading widens the one before it."""
    cells: list[Cell] = []
    for text in headings:
        if text:
            cells.append(Cell(text, HEADING.right() if text in _OVER_NUMBERS else HEADING))
        else:
            cells[-1] = replace(cells[-1], span=cells[-1].span + 1)
    sheet.add(*cells)


def _add_count(sheet: Sheet, label: str, count: Formula, name: str) -> None:
    filler = Cell(None, styles.TOTAL, span=3)
    sheet.add(Cell(label, styles.TOTAL, span=3), Cell(count, styles.TOTAL.number(COUNT), name=name), filler)
