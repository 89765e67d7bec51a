"""The sentence in every summary and document that says where the assumptions came from."""

from collections.abc import Set
from math import isclose

from xlpension._actuarial.mortality_assumptions import OWN_TABLE
from xlpension._base.countries import PAPER, TAX_YEARS
from xlpension._top_ups.inputs import BASES
from xlpension._top_ups.model.assumptions import PAPER_DEFINITIONS, Assumptions

PAPERS_RULES = f"{PAPER.adjective} growth rates and tax rules of {PAPER.year}, from Nevin and Swart"
_PAPERS_RATES = f"{PAPER.adjective} growth rates of {PAPER.year}, from Nevin and Swart, but tax is by tables"


def basis_notice(name: str, named_by_user: bool, used: Assumptions, given: Set[str]) -> str:
    """`given` names the assumptions that the user set on top of the basis."""
    start = Assumptions(**BASES[name])
    if start.has_tax_tables:
        return _of_a_countrys_basis(name, start, used, given)
    return _of_the_papers_basis(name, named_by_user, start, used, given)


def tax_year_in_words(tax_rules: str) -> str:
    """As in "for 2026/27, from secondary sources"."""
    rules = TAX_YEARS[tax_rules]
    return f"for {rules.year}, {rules.standing}"


def _of_a_countrys_basis(name: str, start: Assumptions, used: Assumptions, given: Set[str]) -> str:
    """It speaks only of the tables that were used."""
    changes = f", with {len(given)} of its assumptions set for this run" if given else ""
    illustrative = "growth rates and scheme rules"
    if used.life_tables and used.mortality == start.mortality:
        illustrative = "growth rates, scheme rules and life table"
    if used.tax_rules == OWN_TABLE:
        tax = "the tax tables are your own"
    elif used.has_tax_tables:
        whose = "its" if used.tax_rules == start.tax_rules else "the"
        tax = f"{whose} tax tables are {tax_year_in_words(used.tax_rules)}"
    else:
        tax = f"tax is at average rates, under the rules of {PAPER.year}"
    return (
        f"The basis '{name}' was used{changes}. Its {illustrative} are illustrative, and {tax}. Check them "
        "before anyone is paid."
    )


def _of_the_papers_basis(
    name: str, named_by_user: bool, start: Assumptions, used: Assumptions, given: Set[str]
) -> str:
    """It says how many of the paper's assumptions are still the paper's."""
    source = f"the {PAPER.year} basis '{name}'"
    about = _PAPERS_RATES if used.has_tax_tables else PAPERS_RULES
    count = len(PAPER_DEFINITIONS)
    count_given = len(given & PAPER_DEFINITIONS.keys())
    # A template gives every assumption, whether or not its user has looked at them.
    count_kept = sum(isclose(getattr(start, field), getattr(used, field)) for field in PAPER_DEFINITIONS)
    if given and count_kept == count:
        which = f"paper's {count} assumptions" if len(given) > count_given else "assumptions given"
        return f"The {which} are those of {source}: {about}. It may not suit a fund today."
    if count_given == count:
        unchanged = f" {count_kept} of the {count} match {source}: {about}." if count_kept else ""
        return f"Every assumption was given for this run.{unchanged}"
    if count_given:
        return f"This run set {count_given} of the {count} assumptions. The rest are from {source}: {about}."
    if named_by_user:
        return f"As chosen, {source} was used: {about}."
    return f"No assumptions were given, so {source} was used: {about}. It may not suit a fund today."
