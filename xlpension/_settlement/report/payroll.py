"""The Payroll sheet: the whole schedule of extra contributions, and how it differs from the one before."""

from datetime import date

import numpy as np
from numpy.typing import NDArray

from xlpension._settlement.model.settlement import Settlement
from xlpension._settlement.report.columns import day_number, member_columns, rate_column
from xlpension._sheets.styles import BODY, DATE, YEARS
from xlpension._sheets.tables import Column, TablePage, numeric


def table(settlement: Settlement) -> TablePage | None:
    """None if nobody has an extra rate, or has had one."""
    rates = settlement.offered.only_for(settlement.moves).extra_rate
    rates_before = settlement.paid.parts.extra_rate
    listed = np.flatnonzero((rates > 0) | (rates_before > 0)).tolist()
    if not listed:
        return None
    ids, names = settlement.offer.known_ids, settlement.names
    running = [position if rates[position] > 0 else None for position in listed]
    columns = [
        *member_columns([ids[position] for position in listed], [names[position] for position in listed]),
        rate_column("rate", "Extra rate to pay, in all", rates[listed].tolist()),
        *_period_columns(settlement, running),
    ]
    if rates_before.any():
        columns.append(rate_column("rate_before", "Rate in earlier files", rates_before[listed].tolist()))
    columns.append(Column("change", "Change", "", BODY, _changes(settlement)[listed].tolist()))
    return TablePage("Payroll", "Extra contributions for payroll", _introduction(settlement), columns)


def _introduction(settlement: Settlement) -> str:
    terms = settlement.offer.terms
    sentences = [
        f"This is the whole schedule under offer {settlement.offer.name}, and replaces any earlier one. The "
        "employer pays each rate on top of the usual contributions, until the member leaves if that is "
        "sooner."
    ]
    if terms.transfer_date is None:
        sentences.append("The offer has no transfer date, so each rate runs for its years from the transfer.")
    else:
        sentences.append(f"Contributions run from the transfer date, {terms.transfer_date}.")
    sentences.append(
        "Any that have fallen due since then and have not been paid are arrears. The payment file has "
        "neither the arrears nor any interest on them."
    )
    if settlement.paid.parts.extra_rate.any():
        compared = "rate and last day" if terms.transfer_date else "rate, but not the years,"
        sentences.append(
            f"Change compares the {compared} with the earlier payment files. They do not show a rate that an "
            "earlier schedule lowered or stopped, so check every rate against the one that is being paid."
        )
    return " ".join(sentences)


def _period_columns(settlement: Settlement, running: list[int | None]) -> list[Column]:
    """`running` has each listed member's position, or None if their contributions stop."""
    transfer_date, amounts = settlement.offer.terms.transfer_date, settlement.offer.amounts
    if transfer_date is None:
        years = [None if position is None else float(amounts.extra_years[position]) for position in running]
        return [numeric("years", "Years", "from the transfer", YEARS, width=17).of(years)]
    first_days = [None if position is None else transfer_date for position in running]
    last_days = [None if position is None else amounts.extra_until[position] for position in running]
    return [_day_column("first_day", "First day", first_days), _day_column("last_day", "Last day", last_days)]


def _day_column(key: str, heading: str, days: list[date | None]) -> Column:
    return numeric(key, heading, "", DATE, width=12).of([day_number(day) if day else None for day in days])


def _changes(settlement: Settlement) -> NDArray[np.str_]:
    """What payroll must change for each member, if it has followed the earlier payment files."""
    is_raised = settlement.due.extra_rate > 0
    is_lowered = settlement.overpaid.extra_rate > 0
    has_new_last_day = settlement.has_new_last_day
    # The first that is true of a member is their change.
    changes = {
        "new": settlement.paid.parts.extra_rate == 0,
        "stop": ~settlement.moves | (settlement.offered.extra_rate == 0),
        "raise, and new last day": is_raised & has_new_last_day,
        "lower, and new last day": is_lowered & has_new_last_day,
        "raise": is_raised,
        "lower": is_lowered,
        "new last day": has_new_last_day,
    }
    return np.select(list(changes.values()), list(changes), "none")
