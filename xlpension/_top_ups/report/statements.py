"""A page for each member, in plain words. Each is a file of its own, so it holds nobody else's figures."""

import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from xlpension._base.errors import InputError
from xlpension._base.quantity import short_percent
from xlpension._base.saving import Output, make_folder
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Sheet
from xlpension._sheets.styles import BODY, HEADING, MONEY, PERCENT, STRONG, Style, fixed
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.extra import extra_career
from xlpension._top_ups.model.pension import Pension
from xlpension._top_ups.model.retirement import buys_annuity
from xlpension._top_ups.model.words import how_often
from xlpension._top_ups.report.statement_figures import StatementFigures
from xlpension._top_ups.studies.break_even import break_even_return
from xlpension._top_ups.studies.scenarios import GROWTH_SCENARIOS

_PREFIX = "statement-"
_LONGEST_ID = 60
_SMALL_PRINT = (
    "These are projections, not promises or advice. In the new fund you carry the investment risk, and a "
    "lump sum can run out. Death before retirement, {leaving} and changes in tax are left out. Amounts "
    "at retirement are in the money of that date, which will buy less than the same sum today."
)


def statement_outputs(run: Run, folder: Path) -> list[Output]:
    """Makes the folder, and leaves the files to be saved with the run's other outputs."""
    paths = [folder / name for name in _file_names(run.roster.ids)]
    if strangers := sorted(set(folder.glob(f"{_PREFIX}*.xlsx")) - set(paths)):
        raise InputError(
            f"{folder}: it holds statements that are not from these members, such as {strangers[0].name}. "
            "Move them, or choose another folder."
        )
    make_folder(folder)
    statements = _Statements(run)
    return [(path, partial(statements.write, member)) for member, path in enumerate(paths)]


def _file_names(ids: Sequence[str]) -> list[str]:
    """An id that a file's name cannot hold, or that Windows would confuse with another, gains a mark."""
    plain = [re.sub(r"[^A-Za-z0-9-]", "_", member_id)[:_LONGEST_ID] for member_id in ids]
    uses = Counter(name.lower() for name in plain)
    marked = (
        name if name == member_id and uses[name.lower()] == 1 else f"{name}.{_mark(member_id)}"
        for name, member_id in zip(plain, ids, strict=True)
    )
    return [f"{_PREFIX}{name}.xlsx" for name in marked]


def _mark(member_id: str) -> str:
    return hashlib.sha256(member_id.encode(errors="replace")).hexdigest()[:10]


class _Statements:
    def __init__(self, run: Run) -> None:
        self.run, self.comparison, top_up = run, run.sharing.comparison, run.sharing.top_up
        self.conversion, assumptions = self.comparison.conversion, run.assumptions
        self.paid = run.sharing.split
        self.growth = [self.comparison.as_paid(run.scenarios[name]) for name in GROWTH_SCENARIOS]
        self.funds = [each.fund.after_tax(self.paid.worth(each.pension.career)) for each in self.growth]
        self.extra_years = extra_career(self.comparison.pension.career).ends
        self.before_tax = self.comparison.fund.before_tax(top_up)
        self.after_tax = self.comparison.fund.after_tax(top_up)
        self.levels = self.comparison.level_of(self.after_tax)
        self.cash = self.conversion.together.cash(self.before_tax) if buys_annuity(assumptions) else None
        self.figures = StatementFigures(run)
        self.title = "Your pension: the freeze" if assumptions.freezes else "Your pension transfer"
        self.yours = "your frozen benefit and fund" if assumptions.freezes else "your fund"
        self.before_fee = ", before its fee" if assumptions.fund_fee else ""
        self.break_even = break_even_return(self.comparison, self.paid, 1.0)

    def write(self, member: int, stream: BinaryIO) -> None:
        roster, today = self.run.roster, date.today()
        name = roster.names[member] if roster.names else ""
        with Book(self.title) as book:
            sheet = book.add_page("Statement", [44, 18, 18, 18])
            sheet.add(Cell(self.title, styles.TITLE))
            whom = f"{name}, member {roster.ids[member]}" if name else f"member {roster.ids[member]}"
            sheet.paragraph(f"For {whom}. Prepared on {today.day} {today:%B %Y}.")
            sheet.paragraph(self._headline(member), styles.DECISION, lines=3)
            self._add_given_up(sheet, member)
            self._add_received(sheet, member)
            self._add_growth(sheet, member)
            self._add_basis(sheet, member)
            book.save(stream)

    def _headline(self, member: int) -> str:
        top_up, level = self.run.sharing.top_up[member], fixed(self.levels[member] * 100, 2)
        worth = "worth " * bool(self.paid.extra_rate[member])
        yours = f"Your top-up is {worth}{self.comparison.assumptions.sign}{fixed(top_up, 2)}."
        if not self.comparison.pension.db_value[member]:
            no_benefit = "old scheme's rules would have given you no benefit."
            return f"{yours} The {no_benefit}" if top_up else f"You get no top-up, since the {no_benefit}"
        opening = f"{yours} With it," if top_up else "You get no top-up. Without one,"
        if self.conversion.frozen:
            return (
                f"{opening} your frozen benefit and new fund are projected to be worth {level}% of the "
                "pension that you would have had without the freeze, after tax."
            )
        return (
            f"{opening} your new fund is projected to be worth {level}% of the pension that you give up, "
            "after tax."
        )

    def _add_given_up(self, sheet: Sheet, member: int) -> None:
        if frozen := self.conversion.frozen:
            self._add_pension(
                sheet, "What you would have had without the freeze", self.comparison.pension, member
            )
            self._add_pension(sheet, "What you keep: your frozen benefit", frozen, member)
        else:
            self._add_pension(sheet, "What you give up", self.comparison.pension, member)

    def _add_pension(self, sheet: Sheet, heading: str, pension: Pension, member: int) -> None:
        sheet.section(heading)
        if cash := pension.payout.lump_sum[member]:
            label = (
                "A lump sum at retirement, before tax"
                if pension.taxed
                else "A tax-free lump sum at retirement"
            )
            if cash > (gratuity := pension.gratuity[member]):
                label += f", {'some of it ' if gratuity else ''}in place of part of your pension"
            _add_amount(sheet, label, cash)
        what = "Both" if cash else "That pension"
        if pension.before_tax[member]:
            self._add_payments(sheet, pension, member)
        else:
            what = "That lump sum, with no pension" if cash else "No benefit"
        _add_amount(sheet, f"{what}, after tax, as one sum at retirement", pension.db_value[member], STRONG)

    def _add_payments(self, sheet: Sheet, pension: Pension, member: int) -> None:
        assumptions, payout = self.comparison.assumptions, pension.payout
        term = "life" if assumptions.lives else f"{assumptions.payout_years:g} years"
        if assumptions.lives and assumptions.guarantee_years:
            term += f" and at least {assumptions.guarantee_years} years"
        if assumptions.lives and assumptions.spouse_share:
            uncut = " of the full pension" * (payout.uncut is not None)
            term += f", then {short_percent(assumptions.spouse_share)}{uncut} to a spouse"
        paid = f", paid {how_often(assumptions)}," * (assumptions.instalments > 1)
        parts = {increase: each[member] for increase, each in payout.pensions.items() if each[member]}
        for at, (increase, amount) in enumerate((parts or {assumptions.pension_increase: 0.0}).items()):
            what = "A further part" if at else f"A yearly pension{paid} for {term}"
            _add_amount(
                sheet,
                f"{what}, changing by {short_percent(increase)} a year. Before tax, it starts at",
                amount,
            )
        if self.run.rules or assumptions.inflation is not None:
            today = sum(parts.values()) / (1 + assumptions.price_rise) ** pension.career.years[member]
            rising = f"with prices rising by {short_percent(assumptions.price_rise)} a year"
            _add_amount(sheet, f"In today's money, {rising}, the pension starts at", today)

    def _add_received(self, sheet: Sheet, member: int) -> None:
        assumptions, frozen = self.comparison.assumptions, self.conversion.frozen
        before, total = round(self.before_tax[member], 2), round(self.after_tax[member], 2)
        after = total - round(frozen.db_value[member], 2) if frozen else total
        growth = "growth after fees" if assumptions.fund_fee else "growth"
        career = self.comparison.pension.career
        if career.is_whole or career.ends[member] > 0:
            until = "" if career.ends[member] == career.years[member] else " until you leave"
            growth += f", and {short_percent(assumptions.contribution_rate)} of your salary paid in{until}"
        sheet.section("What you get")
        if not frozen:
            _add_amount(
                sheet, "Your transfer value, paid into the new fund", self.conversion.transfer_value[member]
            )
        paid_in = "into the new fund" if frozen else "in with it"
        rate, lump_sum = self.paid.extra_rate[member], self.paid.lump_sum[member]
        if lump_sum or not rate:
            _add_amount(sheet, f"{'Part of your' if rate else 'Your'} top-up, paid {paid_in}", lump_sum)
        if rate:
            years = f"{round(self.extra_years[member], 2):g}"
            _add_amount(
                sheet,
                f"{'The rest' if lump_sum else 'Your top-up'}: an extra {rate * 100:.4g}% of your salary, "
                f"paid in each month for {years} year{'s' * (years != '1')}. It stops if you leave. As one "
                "sum today, it is worth",
                self.run.sharing.top_up[member] - lump_sum,
            )
        _add_amount(
            sheet, f"With {growth}, at retirement {'your fund comes' if frozen else 'these come'} to", before
        )
        if self.cash is None:
            _add_amount(sheet, "Less tax, if you take it all in cash", before - after)
        else:
            label = "Less tax, and any cost of buying that pension"
            if assumptions.pricing_return > assumptions.personal_return:
                label = "Less tax, net of what that pension is worth above its price"
            _add_amount(sheet, "Of this you may take in cash, and the rest buys a pension", self.cash[member])
            _add_amount(sheet, label, before - after)
        _add_amount(sheet, "Your fund after tax, at retirement", after, BODY if frozen else STRONG)
        if frozen:
            _add_amount(sheet, "With your frozen benefit, after tax", total, STRONG)

    def _add_growth(self, sheet: Sheet, member: int) -> None:
        sheet.section("If investments do worse or better")
        sheet.add(
            Cell("Growth", HEADING), *(Cell(each, HEADING.right()) for each in ("Low", "As assumed", "High"))
        )
        pensions = np.array([each.pension.db_value[member] for each in self.growth])
        funds = np.array([each[member] for each in self.funds])
        glides, frozen = self.run.assumptions.final_return is not None, self.conversion.frozen
        rates = {f"The fund earns, each year{self.before_fee}": "fund_return"}
        if glides:
            rates[f"Moving over the last {self.run.assumptions.glide_years} years to"] = "final_return"
        rates["Your savings earn, once you retire"] = "personal_return"
        if self.cash is not None and self.run.assumptions.annuity_return is not None:
            rates["Return built into the pension you buy"] = "annuity_return"
        rows = (
            *(
                (label, [getattr(each.assumptions, name) for each in self.growth], PERCENT)
                for label, name in rates.items()
            ),
            ("One sum that would replace your pension", pensions.tolist(), MONEY),
            (f"{self.yours.capitalize()} after tax", funds.tolist(), MONEY),
        )
        for label, values, shown in rows:
            sheet.add(Cell(label), *(Cell(value, BODY.number(shown)) for value in values))
        if not pensions.all():
            return
        levels = (Cell(level, STRONG.number(PERCENT)) for level in (funds / pensions).tolist())
        sheet.add(Cell(f"{'These' if frozen else 'Your fund'} as a share of your pension", STRONG), *levels)
        sheet.paragraph(
            f"In {fixed(self.run.sharing.chance[member] * 100, 0)}% of simulated markets, {self.yours} "
            f"{'reach' if frozen else 'reaches'} at least {fixed(self.run.sharing.level * 100, 2)}% of your "
            "pension."
        )
        if not np.isnan(rate := self.break_even[member]):
            matches = (
                "they match your pension in full if the fund"
                if frozen
                else "the fund matches your pension in full if it"
            )
            then = ", and then moves to the same last year's return" * glides
            sheet.paragraph(
                f"With all else as assumed, {matches} earns {fixed(rate * 100, 2)}% a "
                f"year{self.before_fee}{then}."
            )

    def _add_basis(self, sheet: Sheet, member: int) -> None:
        sheet.section("What this rests on: please check it")
        for label, figure, shown in self.figures.of(member):
            sheet.add(Cell(label, span=3), Cell(float(figure), BODY.number(shown)))
        sheet.skip()
        sheet.paragraph(self.run.record.notice, styles.NOTICE)
        leaving = "leaving early" if self.run.assumptions.leaving_after is None else "leaving at another time"
        sheet.paragraph(_SMALL_PRINT.format(leaving=leaving), styles.NOTE)


def _add_amount(sheet: Sheet, label: str, amount: float, style: Style = BODY) -> None:
    sheet.add(Cell(label, replace(style, wrap=True), span=3), Cell(float(amount), style.number(MONEY)))
