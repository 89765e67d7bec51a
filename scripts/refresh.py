"""Remake what the repository holds of the package's own output: workbooks, tables in the manual, the picture.

Run `python -m scripts.refresh` after changing a definition or a layout. The picture needs LibreOffice and
pdftoppm, and is remade only with --picture.
"""

import io
import re
import subprocess
import tempfile
import textwrap
import zipfile
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from scripts import beside_the_papers
from scripts.markdown import table
from xlpension import allocate, udfs
from xlpension._actuarial.mortality_assumptions import MortalityAssumptions
from xlpension._base.assumptions import definitions
from xlpension._base.quantity import Definition
from xlpension._excel.declarations import Declaration, declarations
from xlpension._set_up import lambda_book
from xlpension._set_up.catalogue import TEMPLATES
from xlpension._top_ups.examples.fixed_term import write_example
from xlpension._top_ups.examples.life_pensions import (
    write_closure_example,
    write_gepf_example,
    write_life_pension_example,
)
from xlpension._top_ups.examples.paper import write_paper_figures
from xlpension._top_ups.inputs import BASES
from xlpension._top_ups.inputs.letterhead import LETTERHEAD
from xlpension._top_ups.inputs.member_headings import ALIASES, MEMBERS, REQUIRED_FIELDS, SHORT_ALIASES
from xlpension._top_ups.inputs.member_pay import MemberRules
from xlpension._top_ups.model.assumptions import (
    DEFINITIONS,
    GROWTH_RATES,
    Assumptions,
    Economy,
    Employer,
    PayAndService,
    PensionPayment,
    ProvidentFund,
    Scheme,
    Tax,
    Transfer,
    WaysToPay,
)
from xlpension._top_ups.report.statements import statement_files
from xlpension._top_ups.working.life_formulas.scope import FOLLOWED

DOCS = Path(__file__).parent.parent / "docs"
WORKBOOKS = DOCS.parent / "workbooks"
EXAMPLE = WORKBOOKS / "made-up-members-1995.xlsx"
TODAY = WORKBOOKS / "made-up-members-2027.xlsx"
GEPF = WORKBOOKS / "made-up-members-gepf-2027.xlsx"
CLOSURE = WORKBOOKS / "made-up-members-uk-closure-2027.xlsx"
_MADE_UP = {
    "employer_name": "A made-up employer, with made-up members",
    "statement_text": "This paragraph is the employer's own. It might say whom to ask, and by when.",
}
WRITERS = {
    GEPF.name: write_gepf_example,
    CLOSURE.name: write_closure_example,
    TODAY.name: write_life_pension_example,
    EXAMPLE.name: write_example,
    "nevin-swart-figures.xlsx": write_paper_figures,
    lambda_book.NAME: lambda_book.write,
} | {f"{each.stem}.xlsx": each.write for each in TEMPLATES}
_BLOCK = re.compile(r"(<!-- generated: (\w+)([\w .]*) -->\n).*?(<!-- end -->)", re.DOTALL)
_GROUPS = {
    "The economy": [Economy],
    "The scheme": [Scheme],
    "Pay and service": [PayAndService],
    "The fund": [ProvidentFund],
    "Tax": [Tax],
    "Lives": [PensionPayment, MortalityAssumptions],
    "The transfer": [Transfer],
    "Ways to pay": [WaysToPay],
    "The employer's side": [Employer],
}
_TEXT_COLUMNS = {
    "member_id": "Text, different for each member. `00123` and `NA` are kept as they are.",
    "date_of_birth": "In place of `years_to_retirement`.",
    "date_joined": "The start of pensionable service, in place of `service`.",
    "sex": "F, M or X. It moves a top-up only with a pension for life.",
    "status": "Such as Active, Terminated or Deferred. [Leavers](queries.md#leavers) are left out.",
    "date_left": "Those who left before the transfer are left out.",
    "pay_frequency": "Such as Monthly. [It converts nothing](queries.md#pay) unless you say so.",
    "national_id": "It finds duplicates. A South African one gives the date of birth and the sex.",
    "name": "Shown in the schedule.",
    "group": "The report has a total for each group.",
}


def _assumption_table(*groups: type) -> str:
    rows = [
        (f"`{name}`", each.symbol, _default(each, getattr(group, name)), each.valid_range, each.help)
        for group in groups
        for name, each in definitions(group).items()
    ]
    return table(("Name", "Symbol", "Default", "Range", "Meaning"), rows)


def _default(definition: Definition, value: Any) -> str:  # noqa: ANN401
    return (getattr(definition, "word", "") or "blank") if value is None else definition.show(value)


def assumptions(job: str) -> str:
    return _assumption_table(import_module(f"xlpension.{job}.model.assumptions").Assumptions)


def top_up_assumptions() -> str:
    assert {each for groups in _GROUPS.values() for each in groups} == set(Assumptions.__bases__)
    return "\n".join(f"## {title}\n\n{_assumption_table(*groups)}" for title, groups in _GROUPS.items())


def reading_rules() -> str:
    return _assumption_table(MemberRules)


def letterhead() -> str:
    rows = [(f"`{name}`", each.valid_range, each.help) for name, each in LETTERHEAD.items()]
    return table(("Name", "Range", "Meaning"), rows)


def bases() -> str:
    of_1995 = {name: values for name, values in BASES.items() if "tax_rules" not in values}
    rows = [
        (
            f"`{basis}`",
            *(DEFINITIONS[name].show(getattr(Assumptions(**values), name)) for name in GROWTH_RATES),
        )
        for basis, values in of_1995.items()
    ]
    return table(("Basis", *(f"`{name}`" for name in GROWTH_RATES)), rows)


def bases_of_today() -> str:
    chosen = {name: Assumptions(**values) for name, values in BASES.items() if "tax_rules" in values}
    rows = [
        (f"`{name}`", *(_default(each, getattr(basis, name)) for basis in chosen.values()))
        for name, each in DEFINITIONS.items()
        if any(name in BASES[basis] for basis in chosen)
    ]
    return table(("Assumption", *(f"`{name}`" for name in chosen)), rows)


def _needed(field: str) -> str:
    if field in MEMBERS.stand_ins:
        return " ".join(f"or `{each}`" for each in MEMBERS.stand_ins[field])
    unless = {"salary": ", unless deferred", "transfer_value": ", unless frozen or worked out"}
    return f"yes{unless.get(field, '')}" if field in REQUIRED_FIELDS else "no"


def columns() -> str:
    numbers = MEMBERS.numbers
    rows = [
        (
            f"`{field}`",
            _needed(field),
            _TEXT_COLUMNS.get(field) or f"{numbers[field].help} {numbers[field].valid_range.capitalize()}.",
            ", ".join((*aliases, *SHORT_ALIASES.get(field, ()))),
        )
        for field, aliases in ALIASES.items()
    ]
    return table(("Column", "Needed", "Meaning", "Other headings that match"), rows)


def followed() -> str:
    names = ", ".join(f"`{name}`" for name in FOLLOWED if name != "lead_years")
    return f"{textwrap.fill(names, 125)}.\n"


def functions(module: str) -> str:
    """The functions of this part of the package, and then their arguments."""
    chosen = declarations(import_module(f"xlpension.{module}"))
    rows = dict.fromkeys((f"`{name}`", kind.help) for each in chosen for name, kind in each.kinds.items())
    return "".join(map(_reference_entry, chosen)) + table(("Argument", "Meaning"), rows)


def _reference_entry(function: Declaration) -> str:
    arguments = ", ".join(f"[{name}]" if name in function.defaults else name for name in function.kinds)
    entry = f"### {function.name}\n\n`{function.name}({arguments})`\n\n{function.help}\n\n"
    if not function.example:
        return entry
    result = getattr(udfs, function.name)(*function.example)
    if isinstance(result, list):
        shown = f"a table of {len(result)} rows and {len(result[0])} columns"
    else:
        shown = f"{result:.2%}" if result < 2 else f"{result:,.2f}"
    return f"{entry}`={function.example_formula}` gives {shown}.\n\n"


_BLOCKS = {
    block.__name__: block
    for block in (
        assumptions,
        top_up_assumptions,
        reading_rules,
        letterhead,
        bases,
        bases_of_today,
        columns,
        followed,
        functions,
        *beside_the_papers.BLOCKS,
    )
}


def refreshed(page: str) -> str:
    """A block's mark names the function that fills it, and then any arguments."""
    return _BLOCK.sub(lambda block: block[1] + _BLOCKS[block[2]](*block[3].split()) + block[4], page)


def _parts(workbook: Path | io.BytesIO) -> dict[str, int]:
    with zipfile.ZipFile(workbook) as archive:
        return {
            part.filename: part.CRC for part in archive.infolist() if part.filename != "docProps/core.xml"
        }


def write_documents(folder: Path) -> list[Path]:
    """The made-up board pack, and the first member's statement."""
    result = allocate(GEPF, budget=100_000_000, assumptions=_MADE_UP)
    result.write_pack(pack := folder / "made-up-board-pack.pdf")
    with tempfile.TemporaryDirectory() as scratch:
        (_, write), *_ = statement_files(result._run, Path(scratch), "pdf").outputs
    with (statement := folder / "made-up-statement.pdf").open("wb") as stream:
        write(stream)
    return [pack, statement]


@click.command(help=__doc__)
@click.option("--documents", is_flag=True, help="Remake the example PDFs and the README's picture too.")
def main(documents: bool) -> None:
    for name, write in WRITERS.items():
        write(made := io.BytesIO())
        # Rewriting a workbook for its date alone would grow the repository by megabytes.
        if not (WORKBOOKS / name).exists() or _parts(made) != _parts(WORKBOOKS / name):
            (WORKBOOKS / name).write_bytes(made.getvalue())
    for page in DOCS.rglob("*.md"):
        page.write_text(refreshed(page.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
    if documents:
        pack, _ = write_documents(DOCS)
        subprocess.run(["pdftoppm", "-png", "-singlefile", "-r", "90", pack, DOCS / "first-page"], check=True)


if __name__ == "__main__":
    main()
