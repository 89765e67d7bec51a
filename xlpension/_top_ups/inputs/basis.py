"""Settle the top-up model's assumptions from a basis and the user's layers, keeping each one's origin."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import isclose

import numpy as np

from xlpension._actuarial.mortality_assumptions import ADJUSTMENTS, OWN_TABLE
from xlpension._base.errors import Findings, InputError
from xlpension._inputs.settings import Layer, Setting
from xlpension._inputs.settings.settled import Settled, doubt_growth, settle
from xlpension._inputs.tables.life_tables import named_mortality
from xlpension._inputs.tables.life_tables.catalogue import OWN as OWN_COLUMNS
from xlpension._inputs.tables.tax_tables import named_taxes
from xlpension._top_ups.inputs import BASES, MODEL
from xlpension._top_ups.inputs.cash import doubt_commutation, implied_cash_limit, too_much_cash
from xlpension._top_ups.inputs.own_tables import OwnTables
from xlpension._top_ups.inputs.scheme import contradictions, missing_bands, undated, with_scheme_tables
from xlpension._top_ups.model.assumptions import (
    DEFINITIONS,
    FOR_EXITS,
    GROWTH_RATES,
    NEED_LIVES,
    PAPER_DEFINITIONS,
    Assumptions,
)
from xlpension._top_ups.model.career import valuation_age
from xlpension._top_ups.model.members import Members, anyone_has
from xlpension._top_ups.model.payments import Life, payments, spouse_age

ERA = "South African growth rates and tax rules of 1995, from Nevin and Swart"
_ERA_WITH_TABLES = "South African growth rates of 1995, from Nevin and Swart, but tax is by tables"
# Each asks for something that cannot be done while it is switched off. Any other is only idle.
_REFUSED_IF_OFF = {
    **dict.fromkeys(NEED_LIVES, "pension_term"),
    "other_income": "tax_rules",
    "commutation_share": "commutation_factor",
}
_OTHER_RATES = (
    "band_indexation",
    "inflation",
    "revaluation_rate",
    "transfer_return",
    "final_return",
    "valuation_rate",
)


@dataclass(frozen=True)
class Basis:
    name: str
    named_by_user: bool
    assumptions: Assumptions
    origins: Mapping[str, str]
    given: frozenset[str]
    job_settings: Mapping[str, Setting]

    @property
    def notice(self) -> str:
        """Where the assumptions came from, in words for a trustee."""
        start = Assumptions(**BASES[self.name])
        if start.has_tax_tables:
            return self._notice_of_today(start)
        era = _ERA_WITH_TABLES if self.assumptions.has_tax_tables else ERA
        source, given = f"the 1995 basis '{self.name}'", len(self.given & PAPER_DEFINITIONS.keys())
        # A template gives every assumption, whether or not its user has looked at them.
        kept = sum(
            isclose(getattr(start, name), getattr(self.assumptions, name)) for name in PAPER_DEFINITIONS
        )
        count = len(PAPER_DEFINITIONS)
        if kept == count and self.given:
            which = f"paper's {kept} assumptions" if len(self.given) > given else "assumptions given"
            return f"The {which} are those of {source}: {era}. It may not suit a fund today."
        if given == count:
            unchanged = f" {kept} of the {count} match {source}: {era}." if kept else ""
            return f"Every assumption was given for this run.{unchanged}"
        if given:
            return f"This run set {given} of the {count} assumptions. The rest are from {source}: {era}."
        if self.named_by_user:
            return f"As chosen, {source} was used: {era}."
        return f"No assumptions were given, so {source} was used: {era}. It may not suit a fund today."

    def _notice_of_today(self, start: Assumptions) -> str:
        """It speaks only of the tables that were used."""
        used = self.assumptions
        changes = f", with {len(self.given)} of its assumptions set for this run" if self.given else ""
        parts = "growth rates and scheme rules"
        if used.life_tables and used.mortality == start.mortality:
            parts = "growth rates, scheme rules and life table"
        whose = "its" if used.tax_rules == start.tax_rules else "the"
        tax = f"{whose} tax tables are for 2026/27, from secondary sources"
        if used.tax_rules == OWN_TABLE:
            tax = "the tax tables are your own"
        elif not used.has_tax_tables:
            tax = "tax is at average rates, under the rules of 1995"
        return (
            f"The basis '{self.name}' was used{changes}. Its {parts} are illustrative, and {tax}. Check them "
            "before anyone is paid."
        )


def settle_basis(
    layers: Sequence[Layer],
    findings: Findings,
    takes_objective: bool = False,
    own: OwnTables | None = None,
    is_job: bool = False,
    is_valued: bool = True,
) -> Basis:
    """The assumptions in force. They are fit to use only if `findings` has no problems afterwards.

    A caller that would not use a target, a budget or a confidence leaves `takes_objective` off, and they are
    refused. Only a job has a report in which a warning would be seen. A basis that is only listed needs no
    date.
    """
    settled = settle(MODEL, layers, findings)
    terms = {name: setting for name, setting in settled.given.items() if name in MODEL.job_settings}
    given = [name for name in settled.given if name in DEFINITIONS]
    if not takes_objective:
        findings.problems.extend(
            f"{setting.place}: here the {field} is not an assumption, and would be ignored. Leave it out."
            for field, setting in terms.items()
        )
    origins = dict.fromkeys(DEFINITIONS, "default")
    if named := settled.given.get("basis"):
        origins = dict.fromkeys(DEFINITIONS, f"basis {settled.basis} ({named.origin})")
        _warn_if_overridden(settled, given, findings)
    origins |= {field: settled.origin(field) for field in given}
    own = own or OwnTables()
    assumptions = _with_tables(settled.values, own, "mortality" in given, findings)
    assumptions = with_scheme_tables(settled, assumptions, own, findings)
    for is_refused, doubt in _idle(settled, assumptions, is_job):
        (findings.problems if is_refused or not is_job else findings.warnings).append(doubt)
    origins |= {
        field: "given as a table"
        for field in ("tax_rules", "mortality", "benefit_rules")
        if getattr(assumptions, field) == OWN_TABLE
    }
    for field, doubt in _stray_adjustments(settled, assumptions):
        assumptions = replace(assumptions, **{field: getattr(Assumptions, field)})
        origins[field] = "default, as the life table is not the basis's"
        findings.warnings.append(doubt)
    if limit := implied_cash_limit(assumptions):
        assumptions = replace(assumptions, cash_limit=limit)
        origins["cash_limit"] = f"the tax rules {assumptions.tax_rules}"
        findings.notes.append(f"cash_limit is blank, so it is the tax rules' allowance of {limit:,.15g}.")
    findings.problems.extend(too_much_cash(settled, assumptions))
    findings.warnings.extend(doubt_commutation(settled, assumptions))
    findings.problems.extend(contradictions(settled, assumptions))
    findings.problems.extend(undated(settled, assumptions) if is_valued else ())
    if is_valued and not own.was_refused:
        findings.problems.extend(missing_bands(settled, assumptions, is_job))
    review_rates(assumptions, origins, findings)
    return Basis(settled.basis, named is not None, assumptions, origins, frozenset(given), terms)


def doubt_one_table(members: Members, assumptions: Assumptions, findings: Findings) -> None:
    """With one life table for both sexes, the spouse's age is all that sets a man and a woman apart."""
    lives, has_sex = assumptions.life_tables, np.isin(members.male, (0, 1))
    if not (lives and assumptions.spouse_share and assumptions.spouse_age_gap and has_sex.any()):
        return
    if lives.female.first_age != lives.male.first_age or not np.array_equal(lives.female.qx, lives.male.qx):
        return
    ages = np.broadcast_to(valuation_age(members, assumptions), has_sex.shape)[has_sex]
    age = float(np.quantile(ages, 0.5, method="lower"))
    today = replace(assumptions, improvement=None, mortality_improvement=0.0)
    worth = {
        who: payments(today, Life(age, male_share, 0, 0)).value(today.pension_increase, today.personal_return)
        for who, male_share in (("woman", 0), ("man", 1))
    }
    less, more = sorted(worth, key=worth.__getitem__)
    if worth[more] > worth[less]:
        findings.warnings.append(
            f"The life table is the same for both sexes, and a {more}'s spouse is taken to be younger than a "
            f"{less}'s, and so is paid for longer. A {more}'s pension from {age:.4g} is therefore worth "
            f"{(worth[more] / worth[less] - 1) * 100:.2g}% more before tax than a like {less}'s"
            f"{', leaving improvement aside' * assumptions.improves}. To value "
            "them alike, set spouse_age_gap to 0. Or give a life table for each sex."
        )


def doubt_revaluation(members: Members, basis: Basis, findings: Findings) -> None:
    is_used = basis.assumptions.revalues or anyone_has(members.accrued_pension)
    if "revaluation_rate" in basis.given and not is_used:
        findings.warnings.append(
            "revaluation_rate has no effect on the top-ups: nobody leaves early, or has a career average "
            "or an accrued pension."
        )


def _warn_if_overridden(settled: Settled[Assumptions], given: Sequence[str], findings: Findings) -> None:
    """A basis is only the starting point, which surprises someone who names it over a full sheet."""
    overridden = ", ".join(
        f"{field} ({settled.origin(field)})"
        for field in given
        if settled.depths[field] < settled.depths["basis"]
        and settled.start(field) not in (None, getattr(settled.values, field))
    )
    if overridden:
        only = f"{settled.basis} is only the starting point"
        findings.warnings.append(f"{settled.place('basis')}: {only}. These override it: {overridden}.")


def _idle(
    settled: Settled[Assumptions], assumptions: Assumptions, is_job: bool
) -> Iterator[tuple[bool, str]]:
    """Someone who changes a value expects it to count. With each, whether it is refused in a job too."""
    unused = assumptions.unused()
    # A job looks for accrued pensions first.
    if not (is_job or assumptions.revalues):
        unused["revaluation_rate"] = "leaving_after"
    if is_job:
        yield from ((False, each) for each in _idle_in_a_job(settled, assumptions))
    for field in sorted(unused.keys() & settled.given.keys()):
        is_off = field in _REFUSED_IF_OFF and getattr(settled.values, field) in _switched_off(field)
        if getattr(settled.values, field) != settled.start(field) and not is_off:
            switch, value = unused[field], getattr(assumptions, unused[field])
            shown = "blank" if value is None else DEFINITIONS[switch].show(value)
            is_refused = _REFUSED_IF_OFF.get(field) == switch
            yield (
                is_refused,
                f"{settled.place(field)}: {field} has no {'meaning' if is_refused else 'effect'} while "
                f"{switch} is {shown}. Leave it out, or change {switch}.",
            )


def _idle_in_a_job(settled: Settled[Assumptions], assumptions: Assumptions) -> Iterator[str]:
    table = assumptions.bands
    reasons = {
        "contribution_rate": (
            assumptions.service_counted == "past",
            "has no effect on the top-ups while service_counted is past",
        ),
        "rate_step": (
            table and not assumptions.band_count and not np.isnan(table.rates).any(),
            "has no effect on the top-ups, since every rate is given",
        ),
        **dict.fromkeys(FOR_EXITS, (not assumptions.exits, "has no effect without an Exits table")),
    }
    for field, (is_idle, why) in reasons.items():
        if is_idle and field in settled.given and getattr(assumptions, field) != settled.start(field):
            yield f"{settled.place(field)}: {field} {why}."


def _switched_off(field: str) -> tuple[object, ...]:
    return (None, 0) if field == "commutation_share" else (getattr(Assumptions, field),)


def _with_tables(
    assumptions: Assumptions, own: OwnTables, names_lives: bool, findings: Findings
) -> Assumptions:
    def ask_for_table(problem: str) -> None:
        # A table that was refused has its own faults listed already.
        if not own.was_refused:
            findings.problems.append(problem)

    findings.warnings.extend(_changes_not_used(assumptions, own))
    if own.changed_taxes is not None and assumptions.has_tax_tables:
        if assumptions.tax_rules not in own.changed_taxes:
            findings.problems.append(
                f"tax_rules: the Tax table has no rows for {assumptions.tax_rules}. Add them, or choose a "
                "set that it has."
            )
            return assumptions
        own = replace(own, taxes=own.changed_taxes[assumptions.tax_rules])
    if assumptions.has_tax_tables and own.taxes and own.taxes.lump_sum:
        # Another year's bands leave the country's rule on cash as it was.
        rule = None if assumptions.tax_rules == OWN_TABLE else named_taxes(assumptions.tax_rules).cash_rule
        assumptions = replace(assumptions, tax_rules=OWN_TABLE, taxes=replace(own.taxes, cash_rule=rule))
    elif assumptions.has_tax_tables and (own.taxes or assumptions.tax_rules == OWN_TABLE):
        ask_for_table(
            "tax_rules: your own tables need the headings Kind, From and Rate, with bands of the kinds "
            "income and lump sum. Give them to allocate, on a sheet named Tax table, or as a range."
        )
    elif assumptions.has_tax_tables:
        assumptions = replace(assumptions, taxes=named_taxes(assumptions.tax_rules))
    elif own.taxes and own.taxes.lump_sum:
        findings.warnings.append(
            "tax_rules is rates, so your tax tables change no top-up. To use them, set it to own."
        )
    if assumptions.pension_term != "life":
        return assumptions
    try:
        changed = own.catalogue and own.catalogue.mortality(assumptions.mortality)
    except InputError as error:
        findings.problems.extend(error.problems)
        return assumptions
    if changed:
        findings.notes.append(f"The life table: {changed.source}")
        return replace(assumptions, life_tables=changed)
    if own.life_tables and (assumptions.mortality == OWN_TABLE or not names_lives):
        return replace(assumptions, mortality=OWN_TABLE, life_tables=own.life_tables)
    if assumptions.mortality == OWN_TABLE:
        ask_for_table(
            "mortality: own needs a table. Give it to allocate, on a sheet named Mortality, or as a range."
        )
        return assumptions
    return replace(assumptions, life_tables=named_mortality(assumptions.mortality))


def _changes_not_used(assumptions: Assumptions, own: OwnTables) -> Iterator[str]:
    """Someone who fills in their own tables expects them to count."""
    has_own_lives = own.catalogue and not own.catalogue.changed.keys().isdisjoint(OWN_COLUMNS)
    for name, is_given in (
        ("tax_rules", OWN_TABLE in (own.changed_taxes or ())),
        ("mortality", has_own_lives),
    ):
        if is_given and (value := getattr(assumptions, name)) != OWN_TABLE:
            yield f"{name} is {value}, so your own table changes no top-up. To use it, set {name} to own."


def _stray_adjustments(settled: Settled[Assumptions], assumptions: Assumptions) -> Iterator[tuple[str, str]]:
    """Those that the basis made to a life table which is not in use, each with a warning."""
    if not assumptions.life_tables or assumptions.mortality == settled.start("mortality"):
        return
    table = "your own table" if assumptions.mortality == OWN_TABLE else assumptions.mortality
    for field in (*ADJUSTMENTS, *["mortality_year"] * assumptions.improves):
        if field in settled.of_the_basis and field not in settled.given:
            default = getattr(Assumptions, field)
            cure = (
                "to this one's year"
                if default is None
                else f"to adjust this one, or to {default:g} to confirm"
            )
            doubt = (
                f"{settled.place('mortality')}: the {field} of {settled.start(field):g} in {settled.basis} "
                f"belongs to the table {settled.start('mortality')}, so it was not applied to {table}. "
                f"Set {field} {cure}."
            )
            yield field, doubt


def review_rates(assumptions: Assumptions, origins: Mapping[str, str], findings: Findings) -> None:
    for share in (0, assumptions.male_share, 1) if assumptions.life_tables else ():
        table, age = assumptions.life_table(share), assumptions.retirement_age
        youngest = min(age, spouse_age(assumptions, age, 1 - share)) if assumptions.spouse_share else age
        if not (table.is_whole_life and table.first_age <= youngest and age <= table.last_age):
            findings.problems.append(
                f"mortality: the life table has ages {table.first_age} to {table.last_age}, and must run "
                f"from {youngest:g} to the end of life. Give the missing ages."
            )
            break
    for field in (*GROWTH_RATES, *_OTHER_RATES):
        doubt_growth(DEFINITIONS[field], getattr(assumptions, field) or 0, origins[field], findings)
