"""From dates of birth and of joining to years to retirement and service."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._inputs.cells.rules import Rule
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.terms import years_until

DATE_FIELDS = ("date_of_birth", "date_joined")
_YOUNGEST, _OLDEST = 14, 100


@dataclass(frozen=True)
class Dated:
    """Each member's date as an ordinal, and the years from it to the transfer."""

    days: Floats
    whole_years: Floats
    years: Floats


def read_dates(reader: ColumnReader, assumptions: Assumptions) -> dict[str, Dated]:
    """Those of the two that the file has. A bad date stands as the transfer date, and is among the faults."""
    table, fields = reader.table, [field for field in DATE_FIELDS if field in reader.table.columns]
    if fields and assumptions.transfer_date is None:
        reader.findings.problems.append(
            f"{table.place(table.heading_row, fields[0])}: dates need a transfer date. Add transfer_date to "
            "the assumptions, as in --set transfer_date=2027-03-01."
        )
    transfer = date.fromisoformat(assumptions.transfer_date) if assumptions.transfer_date else date.today()
    days = {field: reader.days(field, assumptions.date_order, transfer) for field in fields}
    dated = {}
    for field, each in days.items():
        whole, exact = years_until(np.nan_to_num(each, nan=transfer.toordinal()), transfer)
        dated[field] = Dated(each, whole, np.where(np.isnan(each), np.nan, exact))
    if assumptions.transfer_date:
        reader.enforce(*_rules(dated, transfer))
    if len(dated) == len(DATE_FIELDS):
        age_on_joining = dated["date_of_birth"].years - dated["date_joined"].years
        reader.warn(
            {
                f"the member joined under the age of {_YOUNGEST}": (age_on_joining >= 0)
                & (age_on_joining < _YOUNGEST)
            }
        )
    return dated


def _rules(dated: dict[str, Dated], transfer: date) -> list[Rule]:
    born, joined, rules = dated.get("date_of_birth"), dated.get("date_joined"), []
    if born:
        is_unlikely = (born.years < _YOUNGEST) | (born.years > _OLDEST)
        ages = f"Ages must be from {_YOUNGEST} to {_OLDEST}: check the date."
        rules.append(
            Rule(
                "date_of_birth",
                is_unlikely,
                lambda at: f"{_shown(born, at)} gives an age of {born.years[at]:.1f}. {ages}",
            )
        )
    if joined:
        rules.append(
            Rule(
                "date_joined",
                joined.years < 0,
                lambda at: f"{_shown(joined, at)} is after the transfer on {transfer}. Check it.",
            )
        )
    if born and joined:
        rules.append(
            Rule(
                "date_joined",
                joined.days < born.days,
                lambda at: f"{_shown(joined, at)} is before the birth on {_shown(born, at)}. Check both.",
            )
        )
    return rules


def _shown(dated: Dated, at: int) -> date:
    return date.fromordinal(int(dated.days[at]))
