"""The report on why the cost moved between two runs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from xlpension._base.plurals import counted
from xlpension._base.saving import Output
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula, Sheet, write_book
from xlpension._sheets.page import add_status
from xlpension._sheets.paper import LANDSCAPE_WIDTH, PORTRAIT_WIDTH
from xlpension._sheets.record_page import add_record
from xlpension._sheets.styles import BODY, BODY_WRAPPED, CHANGE, HEADING, MONEY, TOTAL
from xlpension._sheets.waterfall import Waterfall
from xlpension._top_ups.inputs import OBJECTIVE_SETTINGS
from xlpension._top_ups.job.movement.pair import SIDES, name_of
from xlpension._top_ups.job.movement.results import (
    NO_EFFECT,
    ORDER,
    Analysis,
    Mover,
    in_a_sentence,
    signed,
)
from xlpension._top_ups.job.objective import Objective
from xlpension._top_ups.job.results import Run

_TITLE = "From one run to the next"
_MOST_EFFECTS = 3
_MOST_OWN_CHANGES = 5
_ADDS_UP = "The steps add up to the new total, to the cent, and to the new level."
_FAILS = "Warning: the steps do not add up. Do not rely on these figures."
_THE_ORDER = (
    "The order is leavers, joiners, changed data by field, the date, each assumption and table, and then the "
    "confidence, target and budget. A change that cannot be valued in its turn is taken as soon as it can be."
)


@dataclass(frozen=True)
class _Measure:
    """The total or the level, from the old run to the new. `name` is also the start of its defined names.

    `shown` is its number format, and the steps must add up to `decimals` places.
    """

    name: str
    before: float
    after: float
    steps: Sequence[float]
    shown: str
    decimals: int


def movement_outputs(analysis: Analysis, path: Path) -> list[Output]:
    return [(path, partial(write_book, _TITLE, partial(_fill, analysis), is_report=True))]


def _fill(analysis: Analysis, book: Book) -> None:
    # The first sheet is added first and filled in last.
    sheet = book.add_sheet("Steps", _step_widths(analysis))
    if analysis.movers:
        _write_movers(book, analysis)
    _write_record(book.add_sheet("Record", [22, *[16] * 4]), analysis)
    _write_opening(sheet, analysis)
    _write_steps(sheet, analysis)
    _draw_charts(book, sheet, list(_waterfalls(analysis)))
    if analysis.without_effect:
        sheet.section(NO_EFFECT)
    for cause in analysis.without_effect:
        sheet.paragraph(f"{cause.label}: {cause.detail}", BODY_WRAPPED)


def _step_widths(analysis: Analysis) -> list[float]:
    largest = max(*analysis.totals, *(abs(move.amount) for move in analysis.moves))
    money = max(len(f"{largest * 2:+,.2f}"), 11)
    level = analysis.level_decimals + 7
    figures = [level, level, money, money] if analysis.leads_with_level else [money, money, level, level]
    return [PORTRAIT_WIDTH - sum(figures), *figures]


def _runs(analysis: Analysis) -> dict[str, Run]:
    """The two runs, by what the report calls their sides."""
    return dict(zip(SIDES, (analysis.old, analysis.new), strict=True))


def _write_opening(sheet: Sheet, analysis: Analysis) -> None:
    sheet.add(Cell(_TITLE, styles.TITLE))
    sides = (
        f"{side} run: {name_of(run) or 'members given in Python'}, with {counted(run.member_count)}."
        for side, run in _runs(analysis).items()
    )
    sheet.paragraph(" ".join(sides), styles.NOTE)
    sound = _ADDS_UP if analysis.moves else "The two runs agree, to the cent."
    add_status(sheet, Formula(f'IF(steps_check="OK","{sound}","{_FAILS}")', sound))
    sheet.paragraph(analysis.finding, styles.DECISION)
    if analysis.currency_warning:
        add_status(sheet, f"Warning: {analysis.currency_warning}", styles.NOTICE)
    if warnings := analysis.record.warnings:
        sheet.paragraph(f"The Record sheet has {counted(len(warnings), 'warning')}.", styles.NOTICE)
    sheet.skip()


def _total(analysis: Analysis) -> _Measure:
    before, after = analysis.totals
    return _Measure("total", before, after, [move.amount for move in analysis.moves], MONEY, decimals=2)


def _level(analysis: Analysis) -> _Measure:
    before, after = analysis.levels
    shown = f"0.{'0' * analysis.level_decimals}%"
    return _Measure("level", before, after, [move.level_change for move in analysis.moves], shown, decimals=8)


def _draw_charts(book: Book, sheet: Sheet, charts: Sequence[Waterfall]) -> None:
    if not charts:
        return
    with book.for_the_screen():
        data = book.add_sheet("Chart data", [48, *[16] * 4])
    data.add(Cell("The figures behind the charts", styles.TITLE))
    for chart in charts:
        sheet.skip()
        data.skip()
        chart.draw(sheet, data)


def _waterfalls(analysis: Analysis) -> Iterator[Waterfall]:
    """A chart of the level's steps if the report leads with the level, and one of the total's.

    Where budgets hold both runs, the total is not charted. Where a budget holds only one of them, the steps
    before it are in the total, so both are.
    """
    level = _level(analysis)
    if analysis.leads_with_level and any(level.steps):
        labels = _bar_labels(analysis, level, analysis.level, analysis.points)
        yield _waterfall(analysis, level, analysis.finding_on_level, labels, "Level", level.shown)
    total = _total(analysis)
    if any(total.steps) and not all(analysis.budgets_bind):
        labels = _bar_labels(analysis, total, analysis.money, lambda amount: signed(amount, 2))
        yield _waterfall(analysis, total, analysis.finding_on_total, labels, "Total top-up", styles.COUNT)


def _bar_labels(
    analysis: Analysis, measure: _Measure, show_end: Callable[[float], str], show_step: Callable[[float], str]
) -> list[str]:
    """A label for the old run, one for each step that is not 0, and one for the new run."""
    old_side, new_side = SIDES
    labels = [f"{old_side} run: {show_end(measure.before)}"]
    for number, (move, step) in enumerate(zip(analysis.moves, measure.steps, strict=True), 1):
        if step:
            labels.append(f"{number}. {move.label}: {show_step(step)}")
    return [*labels, f"{new_side} run: {show_end(measure.after)}"]


def _waterfall(
    analysis: Analysis, measure: _Measure, finding: str, labels: list[str], axis_label: str, shown: str
) -> Waterfall:
    steps = [step for step in measure.steps if step]
    largest = analysis.moves[measure.steps.index(max(steps, key=abs))]
    which = "largest" if len(steps) > 1 else "only"
    title = f"{finding}. The {which} step in it is from {in_a_sentence(largest.label)}."
    return Waterfall(title, labels, measure.before, steps, axis_label, shown)


def _write_steps(sheet: Sheet, analysis: Analysis) -> None:
    sheet.add(Cell("The steps" if analysis.moves else "The two runs", styles.SECTION))
    if len(analysis.moves) > 1:
        sheet.paragraph(f"The order matters. {ORDER} {_THE_ORDER}", styles.NOTE)
    _write_table(sheet, analysis)
    if not all(run.paying.has_common_level for run in _runs(analysis).values()):
        sheet.paragraph("Under age bands, the level is the lowest that any member reaches.", styles.NOTE)


def _write_table(sheet: Sheet, analysis: Analysis) -> None:
    """The total and the level each have a column of steps, and beside it a running figure."""
    moves = analysis.moves
    measures = [_total(analysis), _level(analysis)]
    if analysis.leads_with_level:
        measures.reverse()
    headings = []
    for measure in measures:
        headings += [f"Step in the {measure.name}", measure.name.capitalize()]
    old_run_row = sheet.headings("Cause, and what changed", *headings) + 1
    new_run_row = old_run_row + len(moves) + 1

    labels = [
        Cell("Old run", TOTAL),
        *(Cell(f"{number}. {move.in_full}", BODY_WRAPPED) for number, move in enumerate(moves, 1)),
        Cell("All steps, and the new run" if moves else "New run", TOTAL),
    ]
    columns = [labels]
    tests = []
    for measure, step_letter, running_letter in zip(measures, "BD", "CE", strict=True):
        columns.append(_step_column(measure, step_letter, old_run_row))
        columns.append(_running_column(measure, step_letter, running_letter, old_run_row))
        gap = f"{measure.name}_before+{step_letter}{new_run_row}-{measure.name}_after"
        tests.append(f"ROUND({gap},{measure.decimals})=0")
    for cells in zip(*columns, strict=True):
        sheet.add(*cells)

    check = Formula(f'IFERROR(IF(AND({",".join(tests)}),"OK","FAILS"),"FAILS")', "OK")
    label = Cell("Check: the old run and the steps come to the new run", span=4)
    row = sheet.add(label, Cell(check, styles.STRONG.right(), name="steps_check"))
    sheet.alarm(f"E{row}", f'$E${row}<>"OK"')


def _step_column(measure: _Measure, letter: str, top: int) -> list[Cell]:
    """A blank beside the old run in row `top`, then each step, and then their sum."""
    with_sign = f"+{measure.shown};-{measure.shown};{measure.shown}"
    all_steps = Formula(f"SUM({letter}{top}:{letter}{top + len(measure.steps)})", sum(measure.steps))
    return [
        Cell(None, TOTAL),
        *(Cell(step, BODY.number(with_sign)) for step in measure.steps),
        Cell(all_steps, TOTAL.number(with_sign)),
    ]


def _running_column(measure: _Measure, step_letter: str, letter: str, top: int) -> list[Cell]:
    """The old run's figure in row `top`, then the figure after each step, and then the new run's."""
    cells = [Cell(measure.before, TOTAL.number(measure.shown), name=f"{measure.name}_before")]
    for taken in range(1, len(measure.steps) + 1):
        row = top + taken
        so_far = Formula(f"{letter}{row - 1}+{step_letter}{row}", sum(measure.steps[:taken], measure.before))
        cells.append(Cell(so_far, BODY.number(measure.shown)))
    return [*cells, Cell(measure.after, TOTAL.number(measure.shown), name=f"{measure.name}_after")]


def _write_movers(book: Book, analysis: Analysis) -> None:
    movers = analysis.movers
    has_names = any(mover.name for mover in movers)
    largest = max(max(mover.before or 0, mover.after or 0) for mover in movers)
    money = max(11, len(f"{largest:+,.2f}"))
    widths = [11, 19, money, money, money] if has_names else [11, money, money, money]
    spare = LANDSCAPE_WIDTH - sum(widths)
    sheet = book.add_sheet("Members", [*widths, 0.42 * spare, 0.58 * spare], landscape=True)
    sheet.add(Cell("The members who moved most", styles.TITLE))
    sheet.paragraph(_about_movers(analysis), styles.NOTE)
    name_heading = [Cell("Name", HEADING)] if has_names else []
    reasons = [Cell("Their own data", HEADING), Cell("Their largest steps", HEADING)]
    row = sheet.headings("Member", *name_heading, "Old top-up", "New top-up", "Change", *reasons)
    sheet.freeze(row, row)
    for mover in movers:
        name = [Cell(mover.name, BODY_WRAPPED)] if has_names else []
        sheet.add(
            Cell(mover.member_id, BODY_WRAPPED),
            *name,
            Cell(mover.before, BODY.number(MONEY)),
            Cell(mover.after, BODY.number(MONEY)),
            Cell(mover.change, styles.STRONG.number(CHANGE)),
            Cell(_own_data(mover), BODY_WRAPPED),
            Cell(_largest_steps(analysis, mover), BODY_WRAPPED),
        )


def _about_movers(analysis: Analysis) -> str:
    text = f"The top-up changed for {counted(analysis.members_moved)}."
    if analysis.members_moved > len(analysis.movers):
        text += f" These are the {len(analysis.movers)} that moved most."
    if analysis.leads_with_level:
        text += " Under a budget, a change for one member moves the others too."
    return text


def _own_data(mover: Mover) -> str:
    if mover.before is None:
        return "Joiner: not in the old run"
    if mover.after is None:
        return "Leaver: not in the new run"
    lines = list(mover.own_changes)
    if len(lines) > _MOST_OWN_CHANGES:
        listed = lines[: _MOST_OWN_CHANGES - 1]
        lines = [*listed, f"and {len(lines) - len(listed)} more fields"]
    return "\n".join(lines) if lines else "Unchanged"


class _Effect(NamedTuple):
    """What one step, or several small ones together, did to one member's top-up."""

    label: str
    amount: float


def _largest_steps(analysis: Analysis, mover: Mover) -> str:
    effects = [
        _Effect(move.label, amount)
        for move, amount in zip(analysis.moves, mover.effects, strict=True)
        if amount
    ]
    effects.sort(key=lambda effect: -abs(effect.amount))
    if len(effects) > _MOST_EFFECTS:
        smaller = effects[_MOST_EFFECTS - 1 :]
        together = _Effect(f"{len(smaller)} smaller steps", sum(effect.amount for effect in smaller))
        effects = [*effects[: _MOST_EFFECTS - 1], together]
    # The amount comes first, since a line that wrapped after its label could part it from its sign.
    return "\n".join(f"{signed(effect.amount, 2)} from {in_a_sentence(effect.label)}" for effect in effects)


def _write_record(sheet: Sheet, analysis: Analysis) -> None:
    sheet.add(Cell("The two runs", styles.TITLE))
    sheet.paragraph(analysis.record.notice, styles.NOTICE)
    runs = ((f"{side} run", _run_in_words(run)) for side, run in _runs(analysis).items())
    add_record(sheet, analysis.record, *runs)


def _run_in_words(run: Run) -> str:
    phrases = [run.name, counted(run.member_count), f"the basis {run.basis_name}"]
    if run.assumptions.transfer_date:
        phrases.append(f"at {run.assumptions.transfer_date}")
    for name, value in asdict(Objective.of(run.sharing)).items():
        if value is not None:
            phrases.append(f"a {name} of {OBJECTIVE_SETTINGS[name].show(value)}")
    return ", ".join(phrases)
