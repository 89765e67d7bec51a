"""The board pack: the run in a few pages, with no name or figure of any one member."""

from datetime import date
from functools import partial
from pathlib import Path
from typing import BinaryIO

from xlpension._base.errors import InputError
from xlpension._base.progress import creeping, stage
from xlpension._pdf.blocks import Block, Section, Text
from xlpension._pdf.figures import in_words
from xlpension._pdf.typesetter import Template, as_json, page_count
from xlpension._top_ups.job.assurance import sign_off_in_words
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.job.rules import INTRODUCTION, rules_in_words
from xlpension._top_ups.job.take_up import TAKE_UP_TITLE
from xlpension._top_ups.report.documents import Documents, template, warnings_on_letters, warnings_on_prices
from xlpension._top_ups.report.pack import (
    basis,
    costs,
    decision,
    employer,
    members,
    own_terms,
    paying,
    take_up,
)
from xlpension._top_ups.report.pack.facts import WITHHELD, Facts

_MOST_PAGES = 12
_COST_WITHHELD = (
    "The board pack withholds the cost, since it would give away a member's own top-up. The report has it."
)
# Each study's page, under the key by which pack.typ finds it: its heading, and what gives its blocks.
_STUDIES = {
    "budgets": ("What other budgets buy", costs.budgets),
    "winners": ("Winners and losers", members.winners),
    "own_terms": ("The members' own terms", own_terms.terms),
    "paying": ("The ways to pay", paying.ways_to_pay),
    "employer": ("The employer's cost", employer.cost),
    "take_up": (TAKE_UP_TITLE, take_up.cases),
    "movers": ("What moves the cost", costs.movers),
    "risk": ("The members' risk", members.risk),
}


def check_pack_name(path: Path) -> None:
    if path.suffix.lower() != ".pdf":
        raise InputError(f"{path}: the board pack is a PDF. End its name with .pdf.")


def pack_file(run: Run, path: Path) -> Documents:
    """Work out the pack's content, and leave the file to be saved with the run's other outputs."""
    check_pack_name(path)
    layout = template(run, __name__, "pack.typ")
    with stage("Studying"), creeping(1):
        facts = Facts(run)
        content = _content(facts)
    warnings = [*warnings_on_letters([as_json(content)], "the board pack"), *warnings_on_prices(run)]
    if not facts.shows_cost:
        warnings.append(_COST_WITHHELD)
    return Documents([(path, partial(_write, layout, content))], warnings)


def _write(layout: Template, content: dict[str, object], stream: BinaryIO) -> None:
    """Each study starts a page. If that makes the pack too long, they run on instead, in smaller type."""
    pdf = layout.pdf(content | {"runs_on": False})
    if page_count(pdf) > _MOST_PAGES:
        pdf = layout.pdf(content | {"runs_on": True})
    stream.write(pdf)


def _content(facts: Facts) -> dict[str, object]:
    """All that pack.typ lays out."""
    run = facts.run
    subtitle = f"For the board, {in_words(date.today())}. Run {run.name}."
    if day := run.assumptions.transfer_day:
        subtitle += f" The {facts.conversion} is on {in_words(day)}."
    sign_off = run.letterhead.sign_off
    words = rules_in_words(run.assumptions, run.members, run.has_ages)
    return {
        "title": f"Top-ups for the pension {facts.conversion}",
        "employer": run.letterhead.employer,
        "subtitle": subtitle,
        "sign_off": sign_off_in_words(sign_off),
        "draft": "DRAFT" if sign_off.is_draft else "",
        "footer": f"Run {run.name}",
        "asked": Section("The decision", [decision.asked(facts)]),
        "tiles": decision.tiles(facts),
        "first_page": list(decision.rest(facts)),
        "studies": _studies(facts) if facts.has_groups else {},
        "about_the_rules": INTRODUCTION,
        "rules": basis.rules(words),
        "data": Section("The data and its open queries", list(basis.data(facts))),
        "conventions": Section("How this pack gives figures", list(basis.conventions(facts))),
        "notice": run.record.notice,
        "assumed": words.assumed,
        "rates": basis.rates(words),
        "limits": list(basis.limits(facts)),
    }


def _studies(facts: Facts) -> dict[str, Section]:
    """A page with nothing to say is left out. One that withholds a figure ends with a note that says why."""
    sections = {}
    for key, (heading, blocks_of) in _STUDIES.items():
        blocks: list[Block] = list(blocks_of(facts))
        if not blocks:
            continue
        if WITHHELD in repr(blocks):
            blocks.append(Text("A figure is withheld where it would give away a member's own.", "note"))
        sections[key] = Section(heading, blocks)
    return sections
