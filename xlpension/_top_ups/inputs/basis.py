"""Settle the top-up model's assumptions from a basis and the user's layers, keeping each one's origin."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import isclose
from typing import Any

from xlpension._actuarial.life_table import Mortality
from xlpension._actuarial.mortality_assumptions import OWN_TABLE
from xlpension._actuarial.tax import TaxSystem
from xlpension._conversion.assumptions import ALL_DEFINITIONS, DEFINITIONS, GROWTH_RATES, Assumptions
from xlpension._conversion.payments import spouse_age
from xlpension._errors import Findings
from xlpension._inputs.cells import is_blank
from xlpension._inputs.life_tables import named_mortality
from xlpension._inputs.named_bases import DEFAULT_BASIS, basis_name, doubt_growth, named_bases
from xlpension._inputs.names import TERMS, TOP_UP_MODEL
from xlpension._inputs.numbers import read_value
from xlpension._inputs.settings import Layer, Setting, by_name
from xlpension._inputs.tax_table import named_taxes

ERA = "South African growth rates and tax rules of 1995, from Nevin and Swart"
_TODAY = (
    "The basis '{}' was used{}. Its growth rates, scheme rules and life table are illustrative, and its tax "
    "tables are for 2026/27, from secondary sources. Check them before anyone is paid."
)


@dataclass(frozen=True)
class OwnTables:
    taxes: TaxSystem | None = None
    lives: Mortality | None = None
    was_refused: bool = False


@dataclass(frozen=True)
class Basis:
    name: str
    named_by_user: bool
    assumptions: Assumptions
    origins: Mapping[str, str]
    given: frozenset[str]
    terms: Mapping[str, Setting]

    @property
    def notice(self) -> str:
        """Where the assumptions came from, in words for a trustee."""
        start = Assumptions(**named_bases()[self.name])
        if start.has_tables:
            changes = f", with {len(self.given)} of its assumptions set for this run"
            return _TODAY.format(self.name, changes if self.given else "")
        source, given = f"the 1995 basis '{self.name}'", len(self.given & DEFINITIONS.keys())
        # A template gives every assumption, whether or not its user has looked at them.
        kept = sum(isclose(getattr(start, name), getattr(self.assumptions, name)) for name in DEFINITIONS)
        if self.given > DEFINITIONS.keys() & self.given and kept == len(DEFINITIONS):
            return (
                f"The paper's {kept} assumptions are those of {source}: {ERA}. It may not suit a fund today."
            )
        if given and kept == len(DEFINITIONS):
            return f"The assumptions given are those of {source}: {ERA}. It may not suit a fund today."
        if given == len(DEFINITIONS):
            unchanged = f" {kept} of the {len(DEFINITIONS)} match {source}: {ERA}." if kept else ""
            return f"Every assumption was given for this run.{unchanged}"
        if given:
            return (
                f"This run set {given} of the {len(DEFINITIONS)} assumptions. The rest are from {source}: "
                f"{ERA}."
            )
        if self.named_by_user:
            return f"As chosen, {source} was used: {ERA}."
        return f"No assumptions were given, so {source} was used: {ERA}. It may not suit a fund today."


def settle_basis(
    layers: Sequence[Layer], findings: Findings, takes_terms: bool = False, own: OwnTables | None = None
) -> Basis:
    """The assumptions in force. They are fit to use only if `findings` has no problems afterwards.

    A caller that would not use a target, a budget or a confidence leaves `takes_terms` off, and they are
    refused.
    """
    terms: dict[str, Setting] = {}
    name, named_in = DEFAULT_BASIS, None
    given: dict[str, tuple[Any, Setting, int]] = {}
    for depth, layer in enumerate(layers):
        for field, setting in by_name(layer, TOP_UP_MODEL, findings).items():
            if field == "basis":
                name, named_in = basis_name(setting, findings), (setting, depth)
            elif is_blank(setting.value) and (field in TERMS or getattr(Assumptions, field) is None):
                continue
            elif field in TERMS:
                terms[field] = setting
            else:
                with findings.gathering():
                    given[field] = (
                        read_value(setting.value, ALL_DEFINITIONS[field], setting.place),
                        setting,
                        depth,
                    )

    if not takes_terms:
        findings.problems.extend(
            f"{setting.place}: here the {field} is not an assumption, and would be ignored. Leave it out."
            for field, setting in terms.items()
        )
    start = named_bases()[name]
    origins = dict.fromkeys(ALL_DEFINITIONS, "default")
    if named_in:
        origins = dict.fromkeys(ALL_DEFINITIONS, f"basis {name} ({named_in[0].origin})")
        _warn_if_overridden(name, *named_in, given, findings)
    origins |= {field: setting.origin for field, (_, setting, _) in given.items()}
    assumptions = Assumptions(**{**start, **{field: value for field, (value, _, _) in given.items()}})
    # A lone formula has no report in which a warning would be seen.
    (findings.warnings if own else findings.problems).extend(_idle(assumptions, start, given))
    assumptions = _with_tables(assumptions, own or OwnTables(), "mortality" in given, findings)
    origins |= {
        field: "given as a table"
        for field in ("tax_rules", "mortality")
        if getattr(assumptions, field) == OWN_TABLE
    }
    _review(assumptions, origins, findings)
    return Basis(name, named_in is not None, assumptions, origins, frozenset(given), terms)


def _warn_if_overridden(
    name: str, named: Setting, depth: int, given: Mapping[str, tuple[Any, Setting, int]], findings: Findings
) -> None:
    """A basis is only the starting point, which surprises someone who names it over a full sheet."""
    start = Assumptions(**named_bases()[name])
    overridden = [
        f"{field} ({setting.origin})"
        for field, (value, setting, its_depth) in given.items()
        if its_depth < depth and value != getattr(start, field) and getattr(start, field) is not None
    ]
    if overridden:
        findings.warnings.append(
            f"{named.place}: {name} is only the starting point. These override it: {', '.join(overridden)}."
        )


def _idle(
    assumptions: Assumptions, start: Mapping[str, Any], given: Mapping[str, tuple[Any, Setting, int]]
) -> Iterator[str]:
    """Someone who changes a value expects it to count."""
    for field in sorted(assumptions.unused() & given.keys()):
        value, setting, _ = given[field]
        if value != start.get(field, getattr(Assumptions, field)):
            switch = (
                "tax_rules"
                if "tax" in field or field.startswith(("cash", "band", "annuity"))
                else "pension_term"
            )
            yield (
                f"{setting.place}: {field} has no effect while {switch} is {getattr(assumptions, switch)}. "
                f"Leave it out, or change {switch}."
            )


def _with_tables(
    assumptions: Assumptions, own: OwnTables, names_lives: bool, findings: Findings
) -> Assumptions:
    def ask_for_table(problem: str) -> None:
        # A table that was refused has its own faults listed already.
        if not own.was_refused:
            findings.problems.append(problem)

    if assumptions.has_tables and own.taxes and own.taxes.lump_sum:
        assumptions = replace(assumptions, tax_rules=OWN_TABLE, taxes=own.taxes)
    elif assumptions.has_tables and (own.taxes or assumptions.tax_rules == OWN_TABLE):
        ask_for_table(
            "tax_rules: your own tables need the headings Kind, From and Rate, with bands of the kinds "
            "income and lump sum. Give them to allocate, on a sheet named Tax table."
        )
    elif assumptions.has_tables:
        assumptions = replace(assumptions, taxes=named_taxes(assumptions.tax_rules))
    elif own.taxes and own.taxes.lump_sum:
        findings.warnings.append(
            "tax_rules is rates, so your tax tables change no top-up. To use them, set it to own."
        )
    if assumptions.pension_term != "life":
        return assumptions
    if own.lives and (assumptions.mortality == OWN_TABLE or not names_lives):
        return replace(assumptions, mortality=OWN_TABLE, lives=own.lives)
    if assumptions.mortality == OWN_TABLE:
        ask_for_table("mortality: own needs a table. Give it to allocate, on a sheet named Mortality.")
        return assumptions
    return replace(assumptions, lives=named_mortality(assumptions.mortality))


def _review(assumptions: Assumptions, origins: Mapping[str, str], findings: Findings) -> None:
    if assumptions.gratuity_rate == assumptions.accrual_rate == assumptions.flat_pension == 0:
        findings.problems.append(
            "gratuity_rate and accrual_rate are both 0, so there is no pension to compare with. Set either."
        )
    if assumptions.early_reduction and assumptions.normal_retirement_age is None:
        findings.problems.append("early_reduction: it counts from normal_retirement_age. Set that too.")
    if (
        assumptions.early_reduction * ((assumptions.normal_retirement_age or 0) - assumptions.retirement_age)
        >= 1
    ):
        findings.problems.append(
            "early_reduction: it takes the whole pension. It is for each year early: lower it."
        )
    for share in (0, assumptions.male_share, 1) if assumptions.lives else ():
        table, age = assumptions.life_table(share), assumptions.retirement_age
        youngest = min(age, spouse_age(assumptions, age, 1 - share)) if assumptions.spouse_share else age
        if not (table.is_whole_life and table.first_age <= youngest and age <= table.last_age):
            findings.problems.append(
                f"mortality: the life table has ages {table.first_age} to {table.last_age}, and must run "
                f"from {youngest:g} to the end of life. Give the missing ages."
            )
            break
    for field in (*GROWTH_RATES, "band_indexation"):
        doubt_growth(ALL_DEFINITIONS[field], getattr(assumptions, field), origins[field], findings)
