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
from xlpension._top_ups.model.sharing import compare
from xlpension._top_ups.studies.break_even import break_even_return
from xlpension._top_ups.studies.scenarios import GROWTH_SCENARIOS

_PREFIX = "statement-"
_LONGEST_ID = 60
_SMALL_PRINT = (
    "These are projections, not promises or advice. In the new fund you carry the investment risk, and a "
    "lump sum can run out. Death before retirement, leaving early and changes in tax are left out. Amounts "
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
        self.growth = [compare(run.roster.members, run.scenarios[name]) for name in GROWTH_SCENARIOS]
        self.funds = [each.fund.after_tax(top_up) for each in self.growth]
        self.before_tax = self.comparison.fund.before_tax(top_up)
        self.after_tax = self.comparison.fund.after_tax(top_up)
        self.cash = taxed.cash(self.before_tax) if (taxed := self.comparison.fund.taxed) else None
        self.break_even = break_even_return(self.comparison, top_up, 1.0)

    def write(self, member: int, stream: BinaryIO) -> None:
        roster, today = self.run.roster, date.today()
        name = roster.names[member] if roster.names else ""
        with Book("Your pension transfer") as book:
            sheet = book.add_page("Statement", [44, 18, 18, 18])
            sheet.add(Cell("Your pension transfer", styles.TITLE))
            whom = f"{name}, member {roster.ids[member]}" if name else f"member {roster.ids[member]}"
            sheet.paragraph(f"For {whom}. Prepared on {today.day} {today:%B %Y}.")
            sheet.paragraph(self._headline(member), styles.DECISION, lines=3)
            self._add_given_up(sheet, member)
            self._add_received(sheet, member)
            self._add_growth(sheet, member)
            self._add_basis(sheet, member)
            book.save(stream)

    def _headline(self, member: int) -> str:
        top_up = self.run.sharing.top_up[member]
        level = self.after_tax[member] / self.comparison.pension.db_value[member]
        opening = (
            f"Your top-up is {self.comparison.assumptions.sign}{fixed(top_up, 2)}. With it,"
            if top_up
            else "You get no top-up. Without one,"
        )
        return (
            f"{opening} your new fund is projected to be worth {fixed(level * 100, 2)}% of the pension that "
            "you give up, after tax."
        )

    def _add_given_up(self, sheet: Sheet, member: int) -> None:
        pension, assumptions = self.comparison.pension, self.comparison.assumptions
        sheet.section("What you give up")
        _add_amount(
            sheet,
            "A lump sum at retirement, before tax" if pension.taxed else "A tax-free lump sum at retirement",
            pension.gratuity[member],
        )
        rising = f"changing by {short_percent(assumptions.pension_increase)} a year"
        term = "life" if assumptions.lives else f"{assumptions.payout_years:g} years"
        if assumptions.lives and assumptions.spouse_share:
            term += f", then {short_percent(assumptions.spouse_share)} to a spouse"
        paid = f"A yearly pension for {term}, {rising}. Before tax, it starts at"
        _add_amount(sheet, paid, pension.first_pension[member])
        _add_amount(sheet, "Both, after tax, as one sum at retirement", pension.db_value[member], STRONG)

    def _add_received(self, sheet: Sheet, member: int) -> None:
        before, after = round(self.before_tax[member], 2), round(self.after_tax[member], 2)
        share = short_percent(self.comparison.assumptions.contribution_rate)
        sheet.section("What you get")
        _add_amount(
            sheet,
            "Your transfer value, paid into the new fund",
            self.run.roster.members.transfer_value[member],
        )
        _add_amount(sheet, "Your top-up, paid in with it", self.run.sharing.top_up[member])
        _add_amount(
            sheet, f"With growth, and {share} of your salary paid in, at retirement these come to", before
        )
        if self.cash is None:
            _add_amount(sheet, "Less tax, if you take it all in cash", before - after)
        else:
            _add_amount(sheet, "Of this you may take in cash, and the rest buys a pension", self.cash[member])
            _add_amount(sheet, "Less tax, and any cost of buying that pension", before - after)
        _add_amount(sheet, "Your fund after tax, at retirement", after, STRONG)

    def _add_growth(self, sheet: Sheet, member: int) -> None:
        sheet.section("If investments do worse or better")
        sheet.add(
            Cell("Growth", HEADING), *(Cell(each, HEADING.right()) for each in ("Low", "As assumed", "High"))
        )
        pensions = np.array([each.pension.db_value[member] for each in self.growth])
        funds = np.array([each[member] for each in self.funds])
        rows = (
            ("The fund earns, each year", [each.assumptions.fund_return for each in self.growth], PERCENT),
            (
                "Your savings earn, once you retire",
                [each.assumptions.personal_return for each in self.growth],
                PERCENT,
            ),
            ("One sum that would replace your pension", pensions.tolist(), MONEY),
            ("Your fund after tax", funds.tolist(), MONEY),
        )
        for label, values, shown in rows:
            sheet.add(Cell(label), *(Cell(value, BODY.number(shown)) for value in values))
        levels = (Cell(level, STRONG.number(PERCENT)) for level in (funds / pensions).tolist())
        sheet.add(Cell("Your fund as a share of your pension", STRONG), *levels)
        sheet.paragraph(
            f"In {fixed(self.run.sharing.chance[member] * 100, 0)}% of simulated markets, your fund reaches "
            f"at least {fixed(self.run.sharing.level * 100, 2)}% of your pension."
        )
        if not np.isnan(rate := self.break_even[member]):
            sheet.paragraph(
                f"With all else as assumed, the fund matches your pension in full if it earns "
                f"{fixed(rate * 100, 2)}% a year."
            )

    def _add_basis(self, sheet: Sheet, member: int) -> None:
        members, pension, fund = self.run.roster.members, self.comparison.pension, self.comparison.fund
        sheet.section("What this rests on: please check it")
        figures = [
            ("Your yearly salary", members.salary[member], MONEY),
            ("Assumed rise in it each year", self.comparison.assumptions.salary_growth, PERCENT),
            ("Years from the transfer to your retirement", pension.growth_years[member], styles.YEARS),
            ("Your years of service by then", members.service[member], styles.YEARS),
            ("Average tax on the pension", pension.tax_rate[member], PERCENT),
        ]
        if not fund.taxed:
            figures.append(("Tax-free part of the fund, at most", fund.tax_free_limit[member], MONEY))
            figures.append(("Tax on the rest of the fund", fund.tax_rate[member], PERCENT))
        for label, figure, shown in figures:
            sheet.add(Cell(label, span=3), Cell(float(figure), BODY.number(shown)))
        sheet.skip()
        sheet.paragraph(self.run.record.notice, styles.NOTICE)
        sheet.paragraph(_SMALL_PRINT, styles.NOTE)


def _add_amount(sheet: Sheet, label: str, amount: float, style: Style = BODY) -> None:
    sheet.add(Cell(label, replace(style, wrap=True), span=3), Cell(float(amount), style.number(MONEY)))
