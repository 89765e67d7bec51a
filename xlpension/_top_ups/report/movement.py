"""The report on why the cost moved between two runs."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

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
from xlpension._top_ups.job.movement.mixes import terms_of
from xlpension._top_ups.job.movement.pair import SIDES, name_of
from xlpension._top_ups.job.movement.results import (
    NO_EFFECT,
    ORDER,
    Analysis,
    Mover,
    in_a_sentence,
    signed,
)
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.bands import Banded

_TITLE = "From one run to the next"
_MOST_EFFECTS, _MOST_OWN_CHANGES = 3, 5
_ADDS_UP = "The steps add up to the new total, to the cent, and to the new level."
_FAILS = "Warning: the steps do not add up. Do not rely on these figures."
_THE_ORDER = (
    "The order is leavers, joiners, changed data by field, the date, each assumption and table, and then the "
    "confidence, target and budget. A change that cannot be valued in its turn is taken as soon as it can be."
)


def movement_outputs(analysis: Analysis, path: Path) -> list[Output]:
    return [(path, partial(write_book, _TITLE, partial(_fill, analysis), is_report=True))]


def _fill(analysis: Analysis, book: Book) -> None:
    largest = max(*analysis.totals, *(abs(each.amount) for each in analysis.moves))
    money, level = max(len(f"{largest * 2:+,.2f}"), 11), analysis.level_decimals + 7
    figures = [level, level, money, money] if analysis.leads_with_level else [money, money, level, level]
    first = book.add_sheet("Steps", [PORTRAIT_WIDTH - sum(figures), *figures])
    if analysis.movers:
        _write_movers(book, analysis)
    _write_record(book.add_sheet("Record", [22, *[16] * 4]), analysis)
    _write_opening(first, analysis)
    _write_steps(first, analysis)
    if charts := list(_waterfalls(analysis)):
        with book.for_the_screen():
            data = book.add_sheet("Chart data", [48, *[16] * 4])
        data.add(Cell("The figures behind the charts", styles.TITLE))
    for chart in charts:
        first.skip()
        data.skip()
        chart.draw(first, data)
    if analysis.idle:
        first.section(NO_EFFECT)
    for cause in analysis.idle:
        first.paragraph(f"{cause.label}: {cause.detail}", BODY_WRAPPED)


def _write_opening(sheet: Sheet, analysis: Analysis) -> None:
    sheet.add(Cell(_TITLE, styles.TITLE))
    sides = (
        f"{side} run: {name_of(run) or 'members given in Python'}, with {counted(len(run.roster.ids))}."
        for side, run in zip(SIDES, (analysis.old, analysis.new), strict=True)
    )
    sheet.paragraph(" ".join(sides), styles.NOTE)
    sound = _ADDS_UP if analysis.moves else "The two runs agree, to the cent."
    add_status(sheet, Formula(f'IF(steps_check="OK","{sound}","{_FAILS}")', sound))
    sheet.paragraph(analysis.finding, styles.DECISION)
    if analysis.currency_warning:
        add_status(sheet, f"Warning: {analysis.currency_warning}", styles.NOTICE)
    if count := len(analysis.record.warnings):
        sheet.paragraph(f"The Record sheet has {counted(count, 'warning')}.", styles.NOTICE)
    sheet.skip()


def _waterfalls(analysis: Analysis) -> Iterator[Waterfall]:
    """Where a budget holds only one of the runs, the steps before it are in the total."""
    for in_level in (True, False) if analysis.leads_with_level else (False,):
        sizes = [each.level_change if in_level else each.amount for each in analysis.moves]
        steps = {at: size for at, size in enumerate(sizes) if size}
        if not steps or (not in_level and all(analysis.budgets_bind)):
            continue
        ends = map(analysis.level, analysis.levels) if in_level else map(analysis.money, analysis.totals)
        first, last = (f"{side} run: {end}" for side, end in zip(SIDES, ends, strict=True))
        labels = [
            f"{at + 1}. {analysis.moves[at].label}: {analysis.points(size) if in_level else signed(size, 2)}"
            for at, size in steps.items()
        ]
        largest = in_a_sentence(analysis.moves[max(steps, key=lambda at: abs(steps[at]))].label)
        title = analysis.finding_on_level if in_level else analysis.finding_on_total
        title += f". The {'largest' if len(steps) > 1 else 'only'} step in it is from {largest}."
        start, measure = (analysis.levels, "Level") if in_level else (analysis.totals, "Total top-up")
        shown = _level_format(analysis) if in_level else styles.COUNT
        yield Waterfall(title, [first, *labels, last], start[0], list(steps.values()), measure, shown)


def _level_format(analysis: Analysis) -> str:
    return f"0.{'0' * analysis.level_decimals}%"


def _write_steps(sheet: Sheet, analysis: Analysis) -> None:
    sheet.add(Cell("The steps" if analysis.moves else "The two runs", styles.SECTION))
    if analysis.moves[1:]:
        sheet.paragraph(f"The order matters. {ORDER} {_THE_ORDER}", styles.NOTE)
    _write_table(sheet, analysis)
    if any(isinstance(run.sharing, Banded) for run in (analysis.old, analysis.new)):
        sheet.paragraph("Under age bands, the level is the lowest that any member reaches.", styles.NOTE)


def _write_table(sheet: Sheet, analysis: Analysis) -> None:
    """The total and the level each have a column of steps, and beside it a running figure."""
    level, moves = _level_format(analysis), analysis.moves
    measures = [
        ("total", analysis.totals, [each.amount for each in moves], MONEY, 2),
        ("level", analysis.levels, [each.level_change for each in moves], level, 8),
    ][:: -1 if analysis.leads_with_level else 1]
    headings = (each for name, *_ in measures for each in (f"Step in the {name}", name.capitalize()))
    top = sheet.headings("Cause, and what changed", *headings) + 1
    bottom, columns, tests = top + len(moves), list[list[Cell]](), []
    for (step, running), (name, (start, end), steps, shown, decimals) in zip(
        (("B", "C"), ("D", "E")), measures, strict=True
    ):
        change = f"+{shown};-{shown};{shown}"
        summed = Formula(f"SUM({step}{top}:{step}{bottom})", sum(steps))
        so_far = (
            Formula(f"{running}{top + at}+{step}{top + at + 1}", sum(steps[: at + 1], start))
            for at in range(len(steps))
        )
        in_between = [Cell(each, BODY.number(change)) for each in steps]
        columns.append([Cell(None, TOTAL), *in_between, Cell(summed, TOTAL.number(change))])
        first, last = (
            Cell(figure, TOTAL.number(shown), name=f"{name}_{when}")
            for figure, when in ((start, "before"), (end, "after"))
        )
        columns.append([first, *(Cell(each, BODY.number(shown)) for each in so_far), last])
        tests.append(f"ROUND({name}_before+{step}{bottom + 1}-{name}_after,{decimals})=0")
    labels = [
        Cell("Old run", TOTAL),
        *(Cell(f"{at}. {each.in_full}", BODY_WRAPPED) for at, each in enumerate(moves, 1)),
        Cell("All steps, and the new run" if moves else "New run", TOTAL),
    ]
    for cells in zip(labels, *columns, strict=True):
        sheet.add(*cells)
    check = Formula(f'IFERROR(IF(AND({",".join(tests)}),"OK","FAILS"),"FAILS")', "OK")
    label = Cell("Check: the old run and the steps come to the new run", span=4)
    row = sheet.add(label, Cell(check, styles.STRONG.right(), name="steps_check"))
    sheet.alarm(f"E{row}", f'$E${row}<>"OK"')


def _write_movers(book: Book, analysis: Analysis) -> None:
    movers, has_names = analysis.movers, any(each.name for each in analysis.movers)
    money = max(11, *(len(f"{max(each.before or 0, each.after or 0):+,.2f}") for each in movers))
    widths = [11, *[19] * has_names, money, money, money]
    spare = LANDSCAPE_WIDTH - sum(widths)
    sheet = book.add_sheet("Members", [*widths, 0.42 * spare, 0.58 * spare], landscape=True)
    sheet.add(Cell("The members who moved most", styles.TITLE))
    some = f" These are the {len(movers)} that moved most." * (analysis.members_moved > len(movers))
    some += " Under a budget, a change for one member moves the others too." * analysis.leads_with_level
    sheet.paragraph(f"The top-up changed for {counted(analysis.members_moved)}.{some}", styles.NOTE)
    texts = [Cell(each, HEADING) for each in ("Name", "Their own data", "Their largest steps")]
    row = sheet.headings("Member", *texts[:has_names], "Old top-up", "New top-up", "Change", *texts[1:])
    sheet.freeze(row, row)
    for each in movers:
        sheet.add(
            *(Cell(text, BODY_WRAPPED) for text in (each.member_id, each.name)[: 1 + has_names]),
            *(Cell(amount, BODY.number(MONEY)) for amount in (each.before, each.after)),
            Cell(each.change, styles.STRONG.number(CHANGE)),
            Cell(_own_data(each), BODY_WRAPPED),
            Cell(_largest_steps(analysis, each), BODY_WRAPPED),
        )


def _own_data(mover: Mover) -> str:
    if mover.before is None or mover.after is None:
        return "Joiner: not in the old run" if mover.before is None else "Leaver: not in the new run"
    lines = list(mover.own_changes)
    if len(lines) > _MOST_OWN_CHANGES:
        lines[_MOST_OWN_CHANGES - 1 :] = [f"and {len(lines) - _MOST_OWN_CHANGES + 1} more fields"]
    return "\n".join(lines) or "Unchanged"


def _largest_steps(analysis: Analysis, mover: Mover) -> str:
    effects = [(move.label, each) for move, each in zip(analysis.moves, mover.effects, strict=True) if each]
    effects.sort(key=lambda pair: -abs(pair[1]))
    if len(effects) > _MOST_EFFECTS:
        rest = effects[_MOST_EFFECTS - 1 :]
        effects[_MOST_EFFECTS - 1 :] = [(f"{len(rest)} smaller steps", sum(each for _, each in rest))]
    # A line that wrapped after its label could part an amount from its sign.
    return "\n".join(f"{signed(amount, 2)} from {in_a_sentence(label)}" for label, amount in effects)


def _write_record(sheet: Sheet, analysis: Analysis) -> None:
    sheet.add(Cell("The two runs", styles.TITLE))
    sheet.paragraph(analysis.record.notice, styles.NOTICE)
    runs = zip(SIDES, (analysis.old, analysis.new), strict=True)
    add_record(sheet, analysis.record, *((f"{side} run", _decision(run)) for side, run in runs))


def _decision(run: Run) -> str:
    parts = [run.name, counted(len(run.roster.ids)), f"the basis {run.basis_name}"]
    if run.assumptions.transfer_date:
        parts.append(f"at {run.assumptions.transfer_date}")
    terms = (
        f"a {name} of {OBJECTIVE_SETTINGS[name].show(each)}"
        for name, each in terms_of(run).items()
        if each is not None
    )
    return ", ".join([*parts, *terms])
