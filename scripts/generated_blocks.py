"""The parts of the manual that are written from the package's own declarations.

A page marks such a block with two comments. The first names a function of this module or of
`beside_the_papers`, followed by any arguments:

    <!-- generated: functions _top_ups -->
    <!-- end -->
"""

import re
import textwrap
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

from scripts import beside_the_papers
from scripts.markdown import code_block, table
from xlpension import udfs
from xlpension._base.assumptions import definitions
from xlpension._base.countries import NAMED_BASES, PAPER
from xlpension._base.quantity import Definition, show_value
from xlpension._excel.declarations import MOST_NEEDED, Declaration, declarations
from xlpension._set_up.catalogue import FUNCTIONS
from xlpension._top_ups.inputs import BASES
from xlpension._top_ups.inputs.letterhead import LETTERHEAD
from xlpension._top_ups.inputs.member_fields import field_help
from xlpension._top_ups.inputs.member_headings import ALIASES, MEMBERS, REQUIRED_FIELDS, SHORT_ALIASES
from xlpension._top_ups.inputs.member_pay import MemberRules
from xlpension._top_ups.inputs.offer_terms import OFFER_TERMS
from xlpension._top_ups.lambdas.bases import outcomes_table
from xlpension._top_ups.model.assumptions import DEFINITIONS, GROWTH_RATES, Assumptions
from xlpension._top_ups.model.options import (
    Economy,
    Employer,
    LifeTableChoice,
    OwnTerms,
    PayAndService,
    PensionPayment,
    ProvidentFund,
    Scheme,
    Tables,
    Tax,
    Transfer,
    WaysToPay,
)
from xlpension._top_ups.templates.conversion.scope import ALSO_FOLLOWED
from xlpension._top_ups.working.life_formulas.scope import FOLLOWED

DOCS = Path(__file__).parent.parent / "docs"
_BLOCK = re.compile(
    r"(?P<opening><!-- generated: (?P<function>\w+)(?P<arguments>[\w .-]*) -->\n)"
    r".*?(?P<closing><!-- end -->)",
    re.DOTALL,
)
_LINE_LENGTH = 125
# This finds a LAMBDA, an error, an assumption, a basis or a command in words that were written for a cell.
_NAME_IN_CODE = re.compile(rf"XP\.\w+|#N/A|#VALUE!|\b[a-z]+_\w+|\b(?:{'|'.join(BASES)})\b|xlpension allocate")
# An example's result below this is a rate or a level, and is shown as a percentage.
_SMALLEST_AMOUNT = 2

_ASSUMPTION_SECTIONS = {
    "The economy": [Economy],
    "The scheme": [Scheme],
    "Pay and service": [PayAndService],
    "The fund": [ProvidentFund],
    "Tax": [Tax],
    "Paying the pension": [PensionPayment, LifeTableChoice],
    "The transfer": [Transfer],
    "Ways to pay": [WaysToPay],
    "The employer's side": [Employer],
    "Own terms": [OwnTerms],
}
_EXCEPTIONS_TO_NEEDED = {
    "salary": "unless the member is deferred",
    "transfer_value": "unless benefits are frozen or it is worked out",
}


def assumptions(job: str) -> str:
    """The assumptions of a job that has them in one class, such as `_success`."""
    return _assumption_table(import_module(f"xlpension.{job}.model.assumptions").Assumptions)


def top_up_assumptions() -> str:
    """The top-up job's assumptions, with a heading and a table for each section."""
    listed = {group for groups in _ASSUMPTION_SECTIONS.values() for group in groups}
    assert listed == set(Assumptions.__bases__) - {Tables}, "Give each class of assumptions a section."
    return "\n".join(
        f"## {title}\n\n{_assumption_table(*groups)}" for title, groups in _ASSUMPTION_SECTIONS.items()
    )


def reading_rules() -> str:
    """The settings that answer queries."""
    rows = [
        (f"`{name}`", _shown(definition, getattr(MemberRules, name)), definition.valid_range, definition.help)
        for name, definition in definitions(MemberRules).items()
    ]
    return table(("Name", "Default", "Range", "Meaning"), rows)


def letterhead() -> str:
    return _settings_table(LETTERHEAD)


def offer_terms() -> str:
    return _settings_table(OFFER_TERMS)


def _settings_table(settings: Mapping[str, Definition]) -> str:
    rows = [(f"`{name}`", setting.valid_range, setting.help) for name, setting in settings.items()]
    return table(("Name", "Range", "Meaning"), rows)


def _assumption_table(*groups: type) -> str:
    rows = []
    for group in groups:
        for name, definition in definitions(group).items():
            default = _shown(definition, getattr(group, name))
            rows.append((f"`{name}`", definition.symbol, default, definition.valid_range, definition.help))
    return table(("Name", "Symbol", "Default", "Range", "Meaning"), rows)


def _shown(definition: Definition, value: object) -> str:
    return show_value(definition, value, if_blank="blank")


def paper_bases() -> str:
    """The growth rates in each of Nevin and Swart's scenarios, which are the bases without tax tables."""
    rows = []
    for basis_name, values in BASES.items():
        if "tax_rules" not in values:
            basis = Assumptions(**values)
            rates = [DEFINITIONS[name].show(getattr(basis, name)) for name in GROWTH_RATES]
            rows.append((f"`{basis_name}`", *rates))
    return table(("Basis", *(f"`{name}`" for name in GROWTH_RATES)), rows)


def bases_described() -> str:
    """What scheme each basis describes, if its file says."""
    rows = [(f"`{name}`", basis.about) for name, basis in NAMED_BASES.items() if basis.about]
    return table(("Basis", "The scheme that it describes"), rows)


def country_bases() -> str:
    """The bases with tax tables side by side, with a row for each assumption that any of them sets."""
    values_set = {name: values for name, values in BASES.items() if "tax_rules" in values}
    bases = [Assumptions(**values) for values in values_set.values()]
    rows = []
    for name, definition in DEFINITIONS.items():
        if any(name in values for values in values_set.values()):
            rows.append((f"`{name}`", *(_shown(definition, getattr(basis, name)) for basis in bases)))
    return table(("Assumption", *(f"`{name}`" for name in values_set)), rows)


def columns() -> str:
    """The columns of the member file."""
    rows = []
    for field, aliases in ALIASES.items():
        other_headings = ", ".join((*aliases, *SHORT_ALIASES.get(field, ())))
        rows.append((f"`{field}`", _when_needed(field), field_help(field), other_headings))
    return table(("Column", "Needed", "Meaning", "Other headings that match"), rows)


def _when_needed(field: str) -> str:
    if field in MEMBERS.stand_ins:
        stand_ins = " or ".join(f"`{stand_in}`" for stand_in in MEMBERS.stand_ins[field])
        return f"Yes, unless the file has {stand_ins}"
    if field in _EXCEPTIONS_TO_NEEDED:
        return f"Yes, {_EXCEPTIONS_TO_NEEDED[field]}"
    return "Yes" if field in REQUIRED_FIELDS else "No"


def followed() -> str:
    """The assumptions that conversion.xlsx's formulas follow."""
    # The workbook's members have dates, so their lead_years is always 0.
    names = ", ".join(f"`{name}`" for name in (*FOLLOWED, *ALSO_FOLLOWED) if name != "lead_years")
    return f"{textwrap.fill(names, _LINE_LENGTH)}.\n"


def lambda_bases() -> str:
    """What the top-up functions of functions.xlsx do with each basis, as its first sheet says."""
    headings, *rows = ([_NAME_IN_CODE.sub(r"`\g<0>`", text) for text in row] for row in outcomes_table())
    return table(headings, rows)


def most_needed_functions() -> str:
    """The few worksheet functions to start with, each with the arguments that it cannot do without."""
    declared = {function.name: function for function in FUNCTIONS}
    rows = []
    for name in MOST_NEEDED:
        function = declared[name]
        required = [f"`{argument}`" for argument in function.kinds if argument not in function.defaults]
        rows.append((f"[`{name}`](#{name.lower()})", function.summary, ", ".join(required)))
    return table(("Function", "What it gives", "What it needs"), rows)


def functions(module: str) -> str:
    """The worksheet functions of this part of the package, and then a table of their arguments."""
    declared = declarations(import_module(f"xlpension.{module}"))
    arguments = [(f"`{name}`", kind.help) for function in declared for name, kind in function.kinds.items()]
    distinct_arguments = dict.fromkeys(arguments)
    return "".join(map(_function_entry, declared)) + table(("Argument", "Meaning"), distinct_arguments)


def _function_entry(function: Declaration) -> str:
    arguments = ", ".join(f"[{name}]" if name in function.defaults else name for name in function.kinds)
    entry = f"### {function.name}\n\n`{function.name}({arguments})`\n\n{function.help}\n\n"
    if function.example:
        entry += f"`={function.example_formula}` gives {_example_result(function)}.\n\n"
    return entry


def _example_result(function: Declaration) -> str:
    result = getattr(udfs, function.name)(*function.example)
    if isinstance(result, list):
        return f"a table of {len(result)} rows and {len(result[0])} columns"
    figure = f"{result:.2%}" if result < _SMALLEST_AMOUNT else f"{result:,.2f}"
    arguments_given = list(function.kinds)[: len(function.example)]
    if function.falls_back_on_the_paper and "assumptions" not in arguments_given:
        return f"{figure} on the basis of {PAPER.year}"
    return figure


def csv_file(shipped_name: str, name_to_save_as: str) -> str:
    """The whole of a small file in docs/, for a reader to copy."""
    return code_block(f"csv {name_to_save_as}", (DOCS / shipped_name).read_text(encoding="utf-8"))


_FUNCTIONS = {
    function.__name__: function
    for function in (
        assumptions,
        top_up_assumptions,
        reading_rules,
        letterhead,
        offer_terms,
        paper_bases,
        bases_described,
        country_bases,
        columns,
        followed,
        lambda_bases,
        most_needed_functions,
        functions,
        csv_file,
        *beside_the_papers.BLOCKS,
    )
}


def with_blocks_filled(page: str) -> str:
    """The text of a page, with each generated block written afresh."""
    return _BLOCK.sub(_filled, page)


def _filled(block: re.Match[str]) -> str:
    function = _FUNCTIONS[block["function"]]
    return block["opening"] + function(*block["arguments"].split()) + block["closing"]
