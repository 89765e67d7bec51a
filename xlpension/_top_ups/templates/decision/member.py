"""The made-up member that the template opens with, modelled on one in the paper's section 3.2."""

from dataclasses import replace

import numpy as np

from xlpension._sheets.template.input_cells import Input
from xlpension._top_ups.model.comparison import Comparison, compare
from xlpension._top_ups.model.fund import TOP_UP
from xlpension._top_ups.model.members import MEMBER_QUANTITIES, Members
from xlpension._top_ups.templates.basis import STANDARD

FIGURES = {"salary": 85_920.0, "transfer_value": 384_300.0, "service": 37.0, "years_to_retirement": 8.0}
OWN_RATES = {"pension_tax_rate": 0.30, "lump_sum_tax_rate": 0.36}
OFFER = 120_000.0
INPUTS = [
    *(Input(MEMBER_QUANTITIES[name], name, value) for name, value in FIGURES.items()),
    *(
        Input(MEMBER_QUANTITIES[name], f"own_{name}", value, if_blank="the assumed rate")
        for name, value in OWN_RATES.items()
    ),
    Input(replace(TOP_UP, label="Top-up offered"), "offered_top_up", OFFER),
]


def comparison() -> Comparison:
    """The model's valuation of this member, on the paper's assumptions."""
    columns = {name: np.array([value]) for name, value in (FIGURES | OWN_RATES).items()}
    return compare(Members(**columns, haas=np.array([np.nan])), STANDARD)
