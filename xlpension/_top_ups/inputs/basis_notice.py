"""The sentence that says where the assumptions came from: one for trustees, and one for members."""

from collections.abc import Mapping, Set
from math import isclose

from xlpension._actuarial.mortality_assumptions import OWN_TABLE
from xlpension._base.countries import PAPER, TAX_YEARS
from xlpension._top_ups.inputs import BASES
from xlpension._top_ups.model.assumptions import PAPER_DEFINITIONS, Assumptions

PAPERS_RULES = f"{PAPER.adjective} growth rates and tax rules of {PAPER.year}, from Nevin and Swart"
_PAPERS_RATES = f"{PAPER.adjective} growth rates of {PAPER.year}, from Nevin and Swart, but tax is by tables"
_GROWTH_RATES = ("fund_return", "salary_growth", "pension_increase", "personal_return")
# How the origin of an assumption starts, if the user did not set it.
NOT_CHOSEN = ("default", "basis ")
_GENERAL_TABLE = (
    "The figures take how long people live from a general table, which was not chosen for your scheme."
)


def basis_notice(name: str, named_by_user: bool, used: Assumptions, given: Set[str]) -> str:
    """`given` names the assumptions that the user set on top of the basis."""
    start = Assumptions(**BASES[name])
    if start.has_tax_tables:
        return _of_a_countrys_basis(name, start, used, given)
    return _of_the_papers_basis(name, named_by_user, start, used, given)


def notice_for_members(name: str, used: Assumptions, origins: Mapping[str, str]) -> str:
    """What a member is told of growth rates or a life table that are still the basis's, or else nothing.

    `origins` says where each assumption was set. A rate that the user gave is theirs, even if it matches.
    """
    start = Assumptions(**BASES[name])
    same = [rate for rate in _GROWTH_RATES if isclose(getattr(start, rate), getattr(used, rate))]
    # A template on the paper's basis gives every rate, whether or not its user has looked at them.
    is_left_from_a_template = not start.has_tax_tables and len(same) > len(_GROWTH_RATES) / 2
    kept = [rate for rate in same if is_left_from_a_template or origins[rate].startswith(NOT_CHOSEN)]
    if not kept:
        has_its_table = used.life_tables and used.mortality == start.mortality
        return _GENERAL_TABLE if has_its_table and origins["mortality"].startswith(NOT_CHOSEN) else ""
    which = "Its rates" if len(kept) == len(_GROWTH_RATES) else "Some of its rates"
    examples = "examples" if start.has_tax_tables else "old examples"
    return (
        f"This statement is only an illustration. {which} for the growth of investments, pay and pensions "
        f"are {examples}, and were not chosen for your scheme, so your real figures may be very different."
    )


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
