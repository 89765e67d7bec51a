"""What a reader must know before relying on the top-ups: who is affected by a rule that they leave out."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlpension._base.countries import NAMED_BASES
from xlpension._base.errors import Findings
from xlpension._base.plurals import counted
from xlpension._inputs.cells import Marks
from xlpension._top_ups.inputs.member_queries import has_short_service
from xlpension._top_ups.inputs.members import Roster
from xlpension._top_ups.model.anniversaries import YEARS_TOLERANCE
from xlpension._top_ups.model.benefit import years_from_transfer
from xlpension._top_ups.model.comparison import Comparison
from xlpension._top_ups.model.options import FROM_EMPLOYER, FROM_SURPLUS
from xlpension._top_ups.model.sharing import Sharing
from xlpension._top_ups.studies.own_terms import TopUpTax


@dataclass(frozen=True)
class Caution:
    """The `text` is for the report and the pack, and the `brief` phrase is for the report's first page.

    The run's warning is that text, with any `cure` and the members' rows. A caution that `is_queried` gets
    no warning, since a query already names those members.
    """

    affected: Marks
    brief: str
    text: str
    cure: str = ""
    is_queried: bool = False


def cautions(sharing: Sharing, basis: str) -> list[Caution]:
    """Each names a number of members, and no figure of any one of them."""
    comparison = sharing.comparison
    return [*_on_tax(sharing), *_on_short_service(comparison, basis), *_on_old_service(comparison, basis)]


def _members(affected: Marks) -> str:
    return counted(int(np.count_nonzero(affected)))


def _on_tax(sharing: Sharing) -> Iterator[Caution]:
    assumptions = sharing.comparison.assumptions
    if assumptions.contribution_limit is None:
        return
    is_over = TopUpTax(sharing).over_limit > 0
    over = f"{_members(is_over)} over the yearly tax limit on contributions"
    brief = f"{_members(is_over)} over the tax limit"
    if assumptions.top_up_from == FROM_SURPLUS:
        text = (
            "How a payment from surplus is taxed has not been confirmed. Taxed as the employer's "
            f"contributions, the top-ups would take {over}."
        )
        yield Caution(is_over, "tax on a payment from surplus", text, "Take advice before anyone is paid.")
    elif is_over.any() and assumptions.top_up_from == FROM_EMPLOYER:
        text = f"The top-ups take {over}, and do not make good the tax on the excess."
        yield Caution(is_over, brief, text)
    elif is_over.any():
        text = f"If the employer pays the top-ups, they take {over}. The excess is taxed as income."
        yield Caution(is_over, brief, text, "Set top_up_from to employer to see each member's tax.")


def _on_short_service(comparison: Comparison, basis: str) -> Iterator[Caution]:
    is_short = has_short_service(comparison.members, basis, comparison.assumptions)
    if is_short.any():
        years = NAMED_BASES[basis].query_service_under
        yield Caution(
            is_short,
            f"{_members(is_short)} with short service",
            f"For {_members(is_short)} with under {years:g} years' service, the real fund pays a cash value "
            "in place of the pension that is valued here. That is likely to be worth less, so their top-ups "
            "err on the high side.",
            is_queried=True,
        )


def _on_old_service(comparison: Comparison, basis: str) -> Iterator[Caution]:
    day = NAMED_BASES[basis].tax_free_before
    assumptions = comparison.assumptions
    if not (day and assumptions.transfer_day and assumptions.has_tax_tables):
        return
    service_starts = comparison.pension.career.starts
    has_old_service = service_starts < years_from_transfer(day, assumptions) - YEARS_TOLERANCE
    if has_old_service.any():
        yield Caution(
            has_old_service,
            f"{_members(has_old_service)} with service before {day:%B %Y}",
            f"For {_members(has_old_service)} with service before {day:%B %Y}, that share of the old lump "
            "sum is free of tax, but is taxed here. So their top-ups err on the low side, unless the new "
            "fund's cash keeps the same exemption.",
        )


def warn_of_cautions(roster: Roster, found: list[Caution], findings: Findings) -> None:
    for caution in found:
        if caution.is_queried:
            continue
        warning = f"{caution.text} {caution.cure}".rstrip()
        if caution.affected.any():
            warning += f" See {roster.place_of(caution.affected)}."
        findings.warnings.append(warning)
