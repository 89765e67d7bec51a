"""The model's formulas as public functions. Each broadcasts, and gives a float for plain numbers."""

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
from xlpension._top_ups.model.comparison import compare, exact_top_ups
from xlpension._top_ups.model.fund import TOP_UP
from xlpension._top_ups.model.members import MEMBER_QUANTITIES, OPTIONAL, Members
from xlpension._top_ups.model.pension import ANNUITY_QUANTITIES
from xlpension._top_ups.model.sharing import CONFIDENCE, TARGET
from xlpension._top_ups.studies import break_even


def aftertax_annuity(
    first_payment: ArrayLike,
    tax_rate: ArrayLike,
    escalation: ArrayLike,
    discount_rate: ArrayLike,
    years: ArrayLike,
) -> Floats | float:
    """The value after tax of a rising yearly pension, on the day of its first payment.

    The payments are yearly in advance, so their value is::

        A (1 - α) (1 - x^L) / (1 - x),  where x = (1 + a) / (1 + b)

    Parameters
    ----------
    first_payment : array_like
        A, the first year's payment before tax.
    tax_rate : array_like
        α, the average tax on each payment. This and the other rates are decimals, so 0.3 is 30%.
    escalation : array_like
        a, the yearly rise in the payment.
    discount_rate : array_like
        b, the yearly return after tax.
    years : array_like
        L, the number of yearly payments, which need not be whole.

    Returns
    -------
    float or ndarray
        The value, in the currency of the payment. It is a float if every argument is one number.

    Notes
    -----
    Where a = b the quotient is 0 / 0, and the value is its limit, A (1 - α) L.

    References
    ----------
    Equation (1) of J. M. Nevin and J. Swart, "A model to compare a defined benefit pension fund with a
    defined contribution provident fund", ORiON 11, pp. 19-40.

    Examples
    --------
    >>> round(aftertax_annuity(1000, 0.30, 0.09, 0.15, 21), 2)
    9062.09
    >>> round(aftertax_annuity(1000, 0.30, 0.09, 0.09, 21), 2)
    14700.0
    """
    arguments = Arguments()
    arguments.add(ANNUITY_QUANTITIES["first_payment"], first_payment)
    arguments.add(ANNUITY_QUANTITIES["tax_rate"], tax_rate)
    arguments.add(ANNUITY_QUANTITIES["escalation"], escalation)
    arguments.add(ANNUITY_QUANTITIES["discount_rate"], discount_rate)
    arguments.add(ANNUITY_QUANTITIES["years"], years)
    return number_or_array(interest.aftertax_annuity(**arguments.checked()))


def db_value(
    salary: ArrayLike,
    service: ArrayLike,
    years_to_retirement: ArrayLike,
    pension_tax_rate: ArrayLike | None = None,
    assumptions: GivenAssumptions = None,
) -> Floats | float:
    """The defined-benefit gratuity and pension after tax, as one sum at retirement.

    With the paper's rules it is::

        k s (1 + c)^N [gratuity_rate + accrual_rate (1 - α) (1 - x^L) / (1 - x)]

    Here N = n + lead_years, c is salary_growth, L is payout_years, and
    x = (1 + pension_increase) / (1 + personal_return).

    Parameters
    ----------
    salary : array_like
        s, the yearly pensionable salary just before the transfer.
    service : array_like
        k, the years of service that the member will have at retirement.
    years_to_retirement : array_like
        n, in years, counted from `lead_years` after the transfer.
    pension_tax_rate : array_like, optional
        α, the member's average tax on the pension, as a decimal. The default is the assumption.
    assumptions : str, path or mapping, optional
        A basis's name, a file or a mapping of names to values. The default is the paper's, from 1995.

    Returns
    -------
    float or ndarray
        The value in money of the retirement date. It is a float if every argument is one number.

    Notes
    -----
    Where x = 1 the quotient takes its limit, L. Assumptions such as a pension for life or tax tables change
    the formula, as they do for `allocate`.

    References
    ----------
    Expression (2) of J. M. Nevin and J. Swart, "A model to compare a defined benefit pension fund with a
    defined contribution provident fund", ORiON 11, pp. 19-40.

    Examples
    --------
    >>> round(db_value(85_920, 34, 0), 2)
    765727.83
    """
    members, basis, _ = _read(
        Arguments(),
        assumptions,
        salary=salary,
        transfer_value=0,
        service=service,
        years_to_retirement=years_to_retirement,
        pension_tax_rate=pension_tax_rate,
    )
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
    """The provident fund at retirement, after tax.

    With the paper's rules it is V - β (V - C), where the fund V and its tax-free part C are::

        V = (1 + d)^N (T + u) + σ ((1 + d)^N - (1 + c)^N) / (d - c)
        C = T + min(max(tax_free_minimum, tax_free_per_year k), E, V - T)

    Here N = n + lead_years, d is fund_return and c is salary_growth. The first year's contributions with
    their interest are σ = contribution_rate (1 + c) s (1 + 11 d / 24). The ceiling on the allowance is
    E = tax_free_salary_share min(k, tax_free_service_cap) min(haas, tax_free_salary_cap).

    Parameters
    ----------
    salary : array_like
        s, the yearly pensionable salary just before the transfer.
    transfer_value : array_like
        T, the amount that moves to the fund at the transfer, in the currency of the salary.
    top_up : array_like
        u, the extra sum that is paid in at the transfer.
    service : array_like
        k, the years of service that the member will have at retirement.
    years_to_retirement : array_like
        n, in years, counted from `lead_years` after the transfer.
    lump_sum_tax_rate : array_like, optional
        β, the member's average tax on the taxable part of the fund. The default is the assumption.
    assumptions : str, path or mapping, optional
        A basis's name, a file or a mapping of names to values. The default is the paper's, from 1995.
    haas : array_like, optional
        The highest average salary over five years in a row, at retirement. By default it is projected.

    Returns
    -------
    float or ndarray
        The fund in money of the retirement date. It is a float if every argument is one number.

    Notes
    -----
    Where d = c the quotient takes its limit, N (1 + d)^(N - 1). The paper drops E for its own members, and
    it is kept here. Assumptions such as a fee or tax tables change the formula, as they do for `allocate`.

    References
    ----------
    Expression (3) of J. M. Nevin and J. Swart, "A model to compare a defined benefit pension fund with a
    defined contribution provident fund", ORiON 11, pp. 19-40.

    Examples
    --------
    >>> round(provident_value(85_920, 520_000, 0, 34, 0, 0.36), 2)
    631992.41
    """
    arguments = Arguments()
    arguments.add(TOP_UP, top_up)
    members, basis, checked = _read(
        arguments,
        assumptions,
        salary=salary,
        transfer_value=transfer_value,
        service=service,
        years_to_retirement=years_to_retirement,
        lump_sum_tax_rate=lump_sum_tax_rate,
        haas=haas,
    )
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
    """The critical top-up u, at which the fund is worth `target` times the pension given up.

    It is the solution of::

        provident_value(u) = target * db_value

    Parameters
    ----------
    salary : array_like
        s, the yearly pensionable salary just before the transfer.
    transfer_value : array_like
        T, the amount that moves to the fund at the transfer, in the currency of the salary.
    service : array_like
        k, the years of service that the member will have at retirement.
    years_to_retirement : array_like
        n, in years, counted from `lead_years` after the transfer.
    pension_tax_rate : array_like, optional
        α, the member's average tax on the pension, as a decimal. The default is the assumption.
    lump_sum_tax_rate : array_like, optional
        β, the member's average tax on the taxable part of the fund. The default is the assumption.
    target : array_like, optional
        The level to reach, as a decimal. The default of 1 is the whole value of the pension given up.
    assumptions : str, path or mapping, optional
        A basis's name, a file or a mapping of names to values. The default is the paper's, from 1995.
    haas : array_like, optional
        The highest average salary over five years in a row, at retirement. By default it is projected.
    confidence : float or str, optional
        The share of simulated markets in which the target is to be reached, as 0.9 or "90%". By default the
        fund earns the assumed return.

    Returns
    -------
    float or ndarray
        The sum to pay in at the transfer, not rounded. It is a float if every argument is one number.

    Notes
    -----
    It is 0 where the fund reaches the target unaided, and never negative. It is held within any
    minimum_top_up and maximum_top_up. The paper searches for u, but with its rules the fund after tax is two
    straight lines in u, which are inverted exactly.

    References
    ----------
    Section 2.5 of J. M. Nevin and J. Swart, "A model to compare a defined benefit pension fund with a
    defined contribution provident fund", ORiON 11, pp. 19-40.

    Examples
    --------
    >>> round(ucrit(85_920, 520_000, 34, 0, 0.30, 0.36), 2)
    157537.98
    >>> ucrit(85_920, [520_000, 900_000], 34, 0, 0.30, 0.36).round(2).tolist()
    [157537.98, 0.0]
    """
    arguments = Arguments()
    arguments.add(TARGET, target)
    members, basis, checked = _read(
        arguments,
        assumptions,
        salary=salary,
        transfer_value=transfer_value,
        service=service,
        years_to_retirement=years_to_retirement,
        pension_tax_rate=pension_tax_rate,
        lump_sum_tax_rate=lump_sum_tax_rate,
        haas=haas,
    )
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
    """The yearly fund return d at which a given top-up is just enough.

    It is the solution, found by bisection, of::

        provident_value(u, fund_return=d) = target * db_value

    Parameters
    ----------
    salary : array_like
        s, the yearly pensionable salary just before the transfer.
    transfer_value : array_like
        T, the amount that moves to the fund at the transfer, in the currency of the salary.
    top_up : array_like
        u, the extra sum that is paid in at the transfer.
    service : array_like
        k, the years of service that the member will have at retirement.
    years_to_retirement : array_like
        n, in years, counted from `lead_years` after the transfer.
    pension_tax_rate : array_like, optional
        α, the member's average tax on the pension, as a decimal. The default is the assumption.
    lump_sum_tax_rate : array_like, optional
        β, the member's average tax on the taxable part of the fund. The default is the assumption.
    target : array_like, optional
        The level to reach, as a decimal. The default of 1 is the whole value of the pension given up.
    assumptions : str, path or mapping, optional
        A basis's name, a file or a mapping of names to values. The default is the paper's, from 1995.
    haas : array_like, optional
        The highest average salary over five years in a row, at retirement. By default it is projected.

    Returns
    -------
    float or ndarray
        The return before any fee, as a decimal. It is a float if every argument is one number.

    Raises
    ------
    InputError
        For a member who is short even at a return of 90%, or ahead even at -50%.

    Notes
    -----
    Only fund_return moves. The pension is still valued at personal_return, and a final_return stays as it is.

    See Also
    --------
    provident_value, db_value : The two sides of the equation, with their sources.

    Examples
    --------
    >>> round(break_even_return(85_920, 384_300, 207_517.01, 37, 8, 0.30, 0.36), 6)
    0.18
    """
    arguments = Arguments()
    arguments.add(TOP_UP, top_up)
    arguments.add(TARGET, target)
    members, basis, checked = _read(
        arguments,
        assumptions,
        salary=salary,
        transfer_value=transfer_value,
        service=service,
        years_to_retirement=years_to_retirement,
        pension_tax_rate=pension_tax_rate,
        lump_sum_tax_rate=lump_sum_tax_rate,
        haas=haas,
    )
    comparison = compare(members, basis)
    rates = break_even.break_even_return(comparison, comparison.split(checked["top_up"]), checked["target"])
    # The index of one number alone is an empty list, which is not shown.
    problems = [
        f"top_up{index if index else ''}: {break_even.NO_RETURN}"
        for index in np.argwhere(np.isnan(rates)).tolist()
    ]
    if problems:
        raise InputError(*problems)
    return number_or_array(rates)


def _read(
    arguments: Arguments, assumptions: GivenAssumptions, **member: object
) -> tuple[Members, Assumptions, dict[str, Floats]]:
    """Check the member's figures, the assumptions and any `arguments` added already, and raise every fault.

    It gives the members, the assumptions in force, and all the arguments by name as arrays of one shape.
    """
    for name, quantity in MEMBER_QUANTITIES.items():
        arguments.add(quantity, member.get(name), optional=quantity in OPTIONAL)
    findings = arguments.findings
    sources = Sources.from_python(assumptions, findings)
    has_sheets = any(layer.sheets for layer in sources.layers)
    own_tables = read_scheme_tables(GivenTables(), sources) if has_sheets else None
    basis = settle_basis(sources.layers, findings, own=own_tables)
    checked = arguments.checked()
    warn_of(findings.warnings, depth=2)
    members = Members(**{name: checked[name] for name in MEMBER_QUANTITIES})
    enforce(*rules_of_the_scheme(members, basis.assumptions, "years_to_retirement", "service"))
    return members, basis.assumptions, checked
