"""A revision's basis, level and settings are the offer's. The run's own input is set against them."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from xlpension._actuarial.mortality_assumptions import OWN_TABLE
from xlpension._base.errors import Findings
from xlpension._base.quantity import payable_cents, show_value
from xlpension._inputs.cells.amended import as_shown
from xlpension._inputs.settings import Layer, Setting
from xlpension._inputs.settings.settled import Settled, settle
from xlpension._inputs.sources import Sources
from xlpension._top_ups.inputs import BASES, MODEL, OBJECTIVE_SETTINGS, stored_settings
from xlpension._top_ups.inputs.basis import Basis
from xlpension._top_ups.inputs.basis_notice import NOT_CHOSEN
from xlpension._top_ups.inputs.earlier_offer import EarlierOffer
from xlpension._top_ups.inputs.member_pay import MemberRules
from xlpension._top_ups.inputs.own_tables import GivenTables, OwnTables
from xlpension._top_ups.inputs.stored_basis import differing_tables, origins_from
from xlpension._top_ups.model.assumptions import DEFINITIONS, Assumptions
from xlpension._top_ups.model.options import AGE_BANDS

# In a revision the offer is the lowest layer, and the member workbook is next.
_DEPTH_OF_THE_MEMBER_FILE = 1
_TABLES_IN_WORDS = {"taxes": "tax table", "life_tables": "life table", "salary_scale": "salary scale"}


def saved_with_the_members(sources: Sources, is_a_revision: bool) -> Mapping[str, Setting]:
    """The settings on the member workbook's own sheet of assumptions."""
    depth = _DEPTH_OF_THE_MEMBER_FILE if is_a_revision else 0
    return settle(MODEL, sources.layers[depth : depth + 1], Findings()).given


def start_from_the_offer(earlier: EarlierOffer, answered: Collection[str], sources: Sources) -> None:
    """Put the offer under the run's layers. `answered` names the settings that a query workbook gives."""
    kept = {
        name: value
        for name, value in earlier.job_settings.items()
        if name not in answered and value != getattr(MemberRules, name, None)
    }
    settings = earlier.as_settings(_options_for_reading_tables(earlier) | kept)
    sources.layers.insert(0, Layer(list(settings.values())))

    # Otherwise a value that a flag overrode for the offer would come back in the revision.
    for name, setting in saved_with_the_members(sources, is_a_revision=True).items():
        if earlier.overridden.get(name) == as_shown(setting.value):
            layer = sources.layers[_DEPTH_OF_THE_MEMBER_FILE]
            others = [held for held in layer.settings if held is not setting]
            sources.layers[_DEPTH_OF_THE_MEMBER_FILE] = replace(layer, settings=others)
            sources.findings.warnings.append(
                f"{setting.place}: this was overridden when the offer was made, so it is not used now either."
            )


def _options_for_reading_tables(earlier: EarlierOffer) -> dict[str, object]:
    """Those that decide whether a table counts, so that the offer's own tables can be given again alone."""
    offered, basis = earlier.assumptions, earlier.offer.terms.basis
    options: dict[str, object] = {"basis": basis, "pension_term": offered.pension_term}
    if offered.pay_as == AGE_BANDS:
        options["pay_as"] = AGE_BANDS
    # Under a basis that has tax tables, a table of the user's takes their place without being chosen.
    if offered.tax_rules != OWN_TABLE or not Assumptions(**BASES[basis]).has_tax_tables:
        options["tax_rules"] = offered.tax_rules
    return options


def basis_in_place_of(
    asked: Basis, earlier: EarlierOffer, own_tables: OwnTables, given_tables: GivenTables, sources: Sources
) -> Basis:
    """The offer's basis. `asked` is the one that the run's own input would have given.

    Where that differs, a flag or a file of assumptions is refused. The member workbook is only warned of,
    since it may have been used for what-ifs since the offer.
    """
    findings = sources.findings
    name_of_basis = earlier.offer.terms.basis
    settled = settle(MODEL, sources.layers, findings)
    free = [name for name in _free_options(earlier) if name in asked.given]
    assumptions = replace(earlier.assumptions, **{name: getattr(asked.assumptions, name) for name in free})
    for name, shown in _differing_options(asked, settled, name_of_basis, assumptions):
        is_saved = settled.depths[name] == _DEPTH_OF_THE_MEMBER_FILE
        _keep(f"{settled.place(name)}: the offer's {name} is {shown}", is_saved, findings)
    differing = differing_tables(
        _with_other_tax_rules(asked.assumptions, own_tables, assumptions), assumptions
    )
    for name, was_named in _tables_brought(own_tables, given_tables):
        if name in differing:
            table = _TABLES_IN_WORDS.get(name, f"table of {name}")
            where = "that was given" if was_named else "in the workbook"
            _keep(f"The {table} {where} is not the offer's", not was_named, findings)
    if any(layer.scenarios for layer in sources.layers):
        findings.notes.append("Your own scenarios were not read, since a revision keeps the offer's basis.")

    if schedule := earlier.schedule:
        bands = stored_settings.bands_for_all_ages(schedule, earlier.origin)
        assumptions = replace(assumptions, bands=bands, band_count=None)
    origins = origins_from(earlier.offer.background) | {name: asked.origins[name] for name in free}
    given = [name for name, origin in origins.items() if not origin.startswith(NOT_CHOSEN)]
    return Basis(name_of_basis, True, assumptions, origins, frozenset(given), asked.job_settings)


def check_objective(
    earlier: EarlierOffer,
    figures: Mapping[str, float],
    settings: Mapping[str, Setting],
    is_saved: bool,
    findings: Findings,
) -> None:
    """A target, a budget or a confidence may be given again, but not changed."""
    for name, figure in figures.items():
        offered = getattr(earlier.offer.terms, name)
        if offered not in (figure, payable_cents(figure) / 100 if name == "budget" else figure):
            shown = show_value(OBJECTIVE_SETTINGS[name], offered, "not set")
            _keep(f"{settings[name].place}: the offer's {name} is {shown}", is_saved, findings)


def _keep(difference: str, is_saved: bool, findings: Findings) -> None:
    if is_saved:
        findings.warnings.append(f"{difference}. A revision keeps the offer's, so this was not used.")
    else:
        findings.problems.append(
            f"{difference}, and a revision keeps the offer's. Leave this out, or make a new offer instead."
        )


def _free_options(earlier: EarlierOffer) -> Iterator[str]:
    """A corrected file may write its dates another way, and an offer may have lacked a transfer date."""
    yield "date_order"
    if earlier.assumptions.transfer_date is None:
        yield "transfer_date"


def _differing_options(
    asked: Basis, settled: Settled[Assumptions], name_of_basis: str, assumptions: Assumptions
) -> Iterator[tuple[str, str]]:
    """Each option that the user set to something else, with the offer's value in words."""
    if asked.name != name_of_basis:
        yield "basis", name_of_basis
    for name in DEFINITIONS:
        offered = getattr(assumptions, name)
        as_given_or_as_used = (getattr(settled.values, name), getattr(asked.assumptions, name))
        if name in asked.given and offered not in as_given_or_as_used:
            yield name, show_value(DEFINITIONS[name], offered, "blank")


def _with_other_tax_rules(asked: Assumptions, own_tables: OwnTables, offered: Assumptions) -> Assumptions:
    """`asked`, with the offer's rules wherever the user's tax table has none, so that only it is compared."""
    if not (own_tables.taxes and asked.taxes and offered.taxes):
        return asked
    limit = own_tables.taxes.contribution_limit or offered.taxes.contribution_limit
    return replace(
        asked, taxes=replace(asked.taxes, cash_rule=offered.taxes.cash_rule, contribution_limit=limit)
    )


def _tables_brought(own_tables: OwnTables, given: GivenTables) -> Iterator[tuple[str, bool]]:
    """Each table that came with the run, and whether it was named for it and is not just a sheet."""
    for name, table in own_tables.scheme.items():
        if table:
            yield name, given.scheme.get(name) is not None
    if own_tables.taxes or own_tables.changed_taxes:
        yield "taxes", given.tax_table is not None
    if own_tables.life_tables or own_tables.catalogue:
        yield "life_tables", given.mortality is not None
