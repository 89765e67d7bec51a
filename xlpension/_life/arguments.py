"""The arguments of the worksheet functions."""

from typing import Annotated

import numpy as np

from xlpension._actuarial.life_annuity import INTEREST, TIMING
from xlpension._actuarial.life_table import Mortality
from xlpension._actuarial.mortality_assumptions import MortalityAssumptions
from xlpension._base.arrays import Floats
from xlpension._base.assumptions import definitions
from xlpension._base.quantity import Choice
from xlpension._excel.kinds import PerRow, one_value, typed_in
from xlpension._excel.life_tables import a_life_table
from xlpension._life import inputs as life

FOR_LIFE = np.array(np.inf)
_ADJUSTMENTS = definitions(MortalityAssumptions)
_KINDS = Choice("kind", "", ("complete", "curtate")).means("complete, or curtate for whole years only.")

Years = Annotated[Floats, PerRow(life.YEARS)]
OneInterest = Annotated[float, one_value(INTEREST)]
Term = Annotated[Floats, typed_in(life.TERM, "it is for life")]
Deferred = Annotated[Floats, typed_in(life.DEFERRED, "0")]
Escalation = Annotated[Floats, typed_in(life.ESCALATION, "0")]
Guarantee = Annotated[Floats, typed_in(life.GUARANTEE, "0")]
SpouseShare = Annotated[Floats, typed_in(life.SPOUSE_SHARE, "0")]
SpouseAge = Annotated[Floats, typed_in(life.SPOUSE_AGE, "")]
Payments = Annotated[int, one_value(life.PAYMENTS, "1")]
Timing = Annotated[str, one_value(TIMING, "advance")]
Kind = Annotated[str, one_value(_KINDS, "complete")]
FirstAge = Annotated[int | None, one_value(life.FIRST_AGE, "the table's first")]
MaleShare = Annotated[float, one_value(_ADJUSTMENTS["male_share"], "50%")]
MortalityScale = Annotated[float, one_value(_ADJUSTMENTS["mortality_scale"], "100%")]
AgeRating = Annotated[int, one_value(_ADJUSTMENTS["age_rating"], "0")]
SpouseTable = Annotated[
    Mortality | None, a_life_table("spouse_mortality", "The spouse's. If blank, the member's.")
]
