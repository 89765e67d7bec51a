"""The model's formulas as public functions. Each broadcasts, and gives a float for plain numbers."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from xlpension._actuarial import interest
from xlpension._base.arrays import Floats, number_or_array
from xlpension._base.errors import InputError, warn_of
from xlpension._inputs.cells.arrays import Arguments
from xlpension._inputs.cells.numbers import read_number
from xlpension._inputs.cells.rules import enforce
from xlpension._inputs.settings import GivenAssumptions
from xlpension._inputs.sources import Sources
from xlpension._top_ups.inputs.basis import settle_basis
from xlpension._top_ups.inputs.member_reach import rules_of_the_scheme
from xlpension._top_ups.inputs.own_tables import GivenTables, read_scheme_tables
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.fund import TOP_UP
from xlpension._top_ups.model.members import MEMBER_QUANTITIES, OPTIONAL, Members
from xlpension._top_ups.model.pension import ANNUITY_QUANTITIES
from xlpension._top_ups.model.sharing import CONFIDENCE, TARGET, compare, exact_top_ups
from xlpension._top_ups.studies import break_even


def aftertax_annuity(
    first_payment: ArrayLike,
    tax_rate: ArrayLike,
    escalation: ArrayLike,
    discount_rate: ArrayLike,
    years: ArrayLike,
) -> Floats | float:
    """The value after tax of a rising yearly pension, on the day of its first payment.

    Nevin and Swart's equation (1): A (1 - α) (1 - x^L) / (1 - x), with x = (1 + a) / (1 + b).
    Where escalation equals the discount rate it is A (1 - α) L. Rates are decimals.

    >>> round(aftertax_annuity(1000, 0.30, 0.09, 0.15, 21), 2)
    9062.09
    """
    arguments = Arguments()
    given = (first_payment, tax_rate, escalation, discount_rate, years)
    for quantity, value in zip(ANNUITY_QUANTITIES.values(), given, strict=True):
        arguments.add(quantity, value)
    return number_or_array(interest.aftertax_annuity(**arguments.checked()))


def db_value(
    salary: ArrayLike,
    service: ArrayLike,
    years_to_retirement: ArrayLike,
    pension_tax_rate: ArrayLike | None = None,
    assumptions: GivenAssumptions = None,
) -> Floats | float:
    """The gratuity and the pension after tax, as one sum at retirement: expression (2).

    `salary` (s) is yearly, and `service` (k) is the years that the member will have at retirement.

    >>> round(db_value(85_920, 34, 0), 2)
    765727.83
    """
    member = (salary, 0, service, years_to_retirement, pension_tax_rate, None, None)
    members, basis, _ = _read(Arguments(), assumptions, member)
    return number_or_array(compare(members, basis).pension.db_value)


def provident_value(
    salary: ArrayLike,
    transfer_value: ArrayLike,
    top_up: ArrayLike,
    service: ArrayLike,
    years_to_retirement: ArrayLike,
    lump_sum_tax_rate: ArrayLike | None = None,
    assumptions: GivenAssumptions = None,
    *,
    haas: ArrayLike | None = None,
) -> Floats | float:
    """The provident fund after tax at retirement: expression (3), with the full tax-free rule.

    `transfer_value` (T) and `top_up` (u) are paid in on the day of the transfer.

    >>> round(provident_value(85_920, 520_000, 0, 34, 0, 0.36), 2)
    631992.41
    """
    arguments = Arguments()
    arguments.add(TOP_UP, top_up)
    member = (salary, transfer_value, service, years_to_retirement, None, lump_sum_tax_rate, haas)
    members, basis, checked = _read(arguments, assumptions, member)
    return number_or_array(compare(members, basis).fund.after_tax(checked["top_up"]))


def ucrit(
    salary: ArrayLike,
    transfer_value: ArrayLike,
    service: ArrayLike,
    years_to_retirement: ArrayLike,
    pension_tax_rate: ArrayLike | None = None,
    lump_sum_tax_rate: ArrayLike | None = None,
    target: ArrayLike = 1.0,
    assumptions: GivenAssumptions = None,
    *,
    haas: ArrayLike | None = None,
    confidence: float | str | None = None,
) -> Floats | float:
    """The top-up at which `provident_value` is `target` times `db_value`: the paper's section 2.5.

    It is exact and not rounded, and is 0 where no top-up is needed. With a `confidence`, it gets there in
    that share of simulated markets.

    >>> round(ucrit(85_920, 520_000, 34, 0, 0.30, 0.36), 2)
    157537.98
    """
    arguments = Arguments()
    arguments.add(TARGET, target)
    member = (salary, transfer_value, service, years_to_retirement, pension_tax_rate, lump_sum_tax_rate, haas)
    members, basis, checked = _read(arguments, assumptions, member)
    if confidence is None:
        return number_or_array(exact_top_ups(members, basis, checked["target"]))
    comparison = compare(members, basis, read_number(confidence, CONFIDENCE, "confidence"))
    return number_or_array(comparison.exact_top_up(checked["target"]))


def break_even_return(
    salary: ArrayLike,
    transfer_value: ArrayLike,
    top_up: ArrayLike,
    service: ArrayLike,
    years_to_retirement: ArrayLike,
    pension_tax_rate: ArrayLike | None = None,
    lump_sum_tax_rate: ArrayLike | None = None,
    target: ArrayLike = 1.0,
    assumptions: GivenAssumptions = None,
    *,
    haas: ArrayLike | None = None,
) -> Floats | float:
    """The fund return at which `top_up` just brings `provident_value` to `target` times `db_value`.

    Raises InputError for a member with no such return from -50% to 90%.

    >>> round(break_even_return(85_920, 384_300, 207_517.01, 37, 8, 0.30, 0.36), 6)
    0.18
    """
    arguments = Arguments()
    arguments.add(TOP_UP, top_up)
    arguments.add(TARGET, target)
    member = (salary, transfer_value, service, years_to_retirement, pension_tax_rate, lump_sum_tax_rate, haas)
    members, basis, checked = _read(arguments, assumptions, member)
    comparison = compare(members, basis)
    rates = break_even.break_even_return(comparison, comparison.split(checked["top_up"]), checked["target"])
    if places := np.argwhere(np.isnan(rates)).tolist():
        raise InputError(*(f"top_up{place or ''}: {break_even.NO_RETURN}" for place in places))
    return number_or_array(rates)


def _read(
    arguments: Arguments, assumptions: GivenAssumptions, member: Sequence[object]
) -> tuple[Members, Assumptions, dict[str, Floats]]:
    """`member` is in the order of MEMBER_QUANTITIES."""
    for quantity, given in zip(MEMBER_QUANTITIES.values(), member, strict=True):
        arguments.add(quantity, given, optional=quantity in OPTIONAL)
    findings = arguments.findings
    sources = Sources.from_python(assumptions, findings)
    has_sheets = any(layer.sheets for layer in sources.layers)
    own = read_scheme_tables(GivenTables(), sources) if has_sheets else None
    basis = settle_basis(sources.layers, findings, own=own)
    checked = arguments.checked()
    warn_of(findings.warnings, depth=2)
    members = Members(**{name: checked[name] for name in MEMBER_QUANTITIES})
    enforce(*rules_of_the_scheme(members, basis.assumptions, "years_to_retirement", "service"))
    return members, basis.assumptions, checked
