"""A page for each member, in plain words. Each is a file of its own, so it holds nobody else's figures."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator, Sequence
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
from xlpension._sheets.styles import BODY, HEADING, MONEY, PERCENT, STRONG, YEARS, Style, fixed
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.pension import early_factor
from xlpension._top_ups.model.retirement import age_matters, buys_annuity, valuation_age
from xlpension._top_ups.model.sharing import compare
from xlpension._top_ups.studies.break_even import break_even_return
from xlpension._top_ups.studies.scenarios import GROWTH_SCENARIOS

# A label, a figure and its number format.
_Figure = tuple[str, float, str]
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
        taxed, assumptions = self.comparison.fund.taxed, run.assumptions
        self.cash = taxed.cash(self.before_tax) if taxed and buys_annuity(assumptions) else None
        self.cash_tax = self.comparison.fund.tax_on_cash(top_up)
        self.ages = np.broadcast_to(valuation_age(run.roster.members, assumptions), top_up.shape)
        self.shows_age = np.broadcast_to(
            ~np.isnan(run.roster.members.retirement_age)
            | ("date_of_birth" in run.roster.dates or age_matters(assumptions)),
            top_up.shape,
        )
        self.kept = np.broadcast_to(early_factor(run.roster.members, assumptions), top_up.shape)
        self.before_fee = ", before its fee" if assumptions.fund_fee else ""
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
        if assumptions.gratuity_rate:
            label = (
                "A lump sum at retirement, before tax"
                if pension.taxed
                else "A tax-free lump sum at retirement"
            )
            _add_amount(sheet, label, pension.gratuity[member])
        rising = f"changing by {short_percent(assumptions.pension_increase)} a year"
        term = "life" if assumptions.lives else f"{assumptions.payout_years:g} years"
        if assumptions.lives and assumptions.spouse_share:
            term += f", then {short_percent(assumptions.spouse_share)} to a spouse"
        paid = f"A yearly pension for {term}, {rising}. Before tax, it starts at"
        _add_amount(sheet, paid, pension.first_pension[member])
        what = "Both" if assumptions.gratuity_rate else "That pension"
        _add_amount(sheet, f"{what}, after tax, as one sum at retirement", pension.db_value[member], STRONG)

    def _add_received(self, sheet: Sheet, member: int) -> None:
        before, after = round(self.before_tax[member], 2), round(self.after_tax[member], 2)
        assumptions = self.comparison.assumptions
        share = short_percent(assumptions.contribution_rate)
        growth = "growth after fees" if assumptions.fund_fee else "growth"
        sheet.section("What you get")
        _add_amount(
            sheet,
            "Your transfer value, paid into the new fund",
            self.run.roster.members.transfer_value[member],
        )
        _add_amount(sheet, "Your top-up, paid in with it", self.run.sharing.top_up[member])
        _add_amount(
            sheet, f"With {growth}, and {share} of your salary paid in, at retirement these come to", before
        )
        if self.cash is None:
            _add_amount(sheet, "Less tax, if you take it all in cash", before - after)
        else:
            label = "Less tax, and any cost of buying that pension"
            if assumptions.pricing_return > assumptions.personal_return:
                label = "Less tax, net of what that pension is worth above its price"
            _add_amount(sheet, "Of this you may take in cash, and the rest buys a pension", self.cash[member])
            _add_amount(sheet, label, before - after)
        _add_amount(sheet, "Your fund after tax, at retirement", after, STRONG)

    def _add_growth(self, sheet: Sheet, member: int) -> None:
        sheet.section("If investments do worse or better")
        sheet.add(
            Cell("Growth", HEADING), *(Cell(each, HEADING.right()) for each in ("Low", "As assumed", "High"))
        )
        pensions = np.array([each.pension.db_value[member] for each in self.growth])
        funds = np.array([each[member] for each in self.funds])
        rates = {
            f"The fund earns, each year{self.before_fee}": "fund_return",
            "Your savings earn, once you retire": "personal_return",
        }
        if self.cash is not None and self.run.assumptions.annuity_return is not None:
            rates["Return built into the pension you buy"] = "annuity_return"
        rows = (
            *(
                (label, [getattr(each.assumptions, name) for each in self.growth], PERCENT)
                for label, name in rates.items()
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
                f"{fixed(rate * 100, 2)}% a year{self.before_fee}."
            )

    def _add_basis(self, sheet: Sheet, member: int) -> None:
        sheet.section("What this rests on: please check it")
        for label, figure, shown in (*self._terms(member), *self._taxes(member)):
            sheet.add(Cell(label, span=3), Cell(float(figure), BODY.number(shown)))
        sheet.skip()
        sheet.paragraph(self.run.record.notice, styles.NOTICE)
        sheet.paragraph(_SMALL_PRINT, styles.NOTE)

    def _terms(self, member: int) -> Iterator[_Figure]:
        members, assumptions = self.run.roster.members, self.run.assumptions
        yield "Your yearly salary", members.salary[member], MONEY
        yield "Assumed rise in it each year", assumptions.salary_growth, PERCENT
        if self.shows_age[member]:
            yield "Your age at retirement", self.ages[member], YEARS
        yield (
            "Years from the transfer to your retirement",
            self.comparison.pension.growth_years[member],
            YEARS,
        )
        yield "Your years of service by then", members.service[member], YEARS
        if assumptions.service_cap and members.service[member] > assumptions.service_cap:
            yield "Of those, the years that earn benefits", assumptions.service_cap, YEARS
        if self.kept[member] < 1:
            normal = assumptions.normal_retirement_age
            yield f"Cut in your benefits for retiring before {normal:g}", 1 - self.kept[member], PERCENT
        if assumptions.fund_fee:
            yield "Fee taken from the new fund each year", assumptions.fund_fee, PERCENT

    def _taxes(self, member: int) -> Iterator[_Figure]:
        pension, fund = self.comparison.pension, self.comparison.fund
        yield "Average tax on the pension", pension.tax_rate[member], PERCENT
        if not fund.taxed:
            yield "Tax-free part of the fund, at most", fund.tax_free_limit[member], MONEY
            yield "Tax on the rest of the fund", fund.tax_rate[member], PERCENT
            return
        if gratuity := pension.gratuity[member]:
            kept = pension.db_value[member] - pension.annuity_value[member]
            yield "Average tax on the lump sum that you give up", round(1 - kept / gratuity, 9) + 0.0, PERCENT
        if self.run.assumptions.cash_share:
            yield "Average tax on the cash from the new fund", round(self.cash_tax[member], 9), PERCENT


def _add_amount(sheet: Sheet, label: str, amount: float, style: Style = BODY) -> None:
    sheet.add(Cell(label, replace(style, wrap=True), span=3), Cell(float(amount), style.number(MONEY)))
