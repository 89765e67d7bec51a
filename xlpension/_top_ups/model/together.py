"""How a fund is paid out under tax tables: all the cash that is allowed, and an annuity with the rest."""

from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats, Positions
from xlpension._top_ups.model.benefit import Payout
from xlpension._top_ups.model.tax_in_retirement import Taxed

NOTHING_KEPT = Payout(np.zeros(()), {})


@dataclass(frozen=True)
class Together:
    """A fund that is taxed by tables together with the benefit that is `kept`, as at retirement.

    What it leaves is still a line with bends, but each member has their own.
    """

    taxed: Taxed
    kept: Payout

    def cash(self, fund: Floats) -> Floats:
        """The cash taken from the fund: min(cash_share × fund, the limit less the lump sum that is kept)."""
        room = np.maximum(self.taxed.cash_limit - self.kept.lump_sum, 0)
        return np.asarray(np.minimum(self.taxed.assumptions.cash_share * fund, room))

    def payout(self, fund: Floats) -> Payout:
        """What is kept, with that cash and an annuity of (fund - cash) / price a year."""
        cash = self.cash(fund)
        annuity = (fund - cash) / self.taxed.price
        return self.kept.plus(cash, annuity, self.taxed.assumptions.pension_increase)

    def after_tax(self, fund: Floats) -> Floats:
        """What that payout is worth after tax."""
        return self.taxed.worth(self.payout(fund))

    def only(self, rows: Positions) -> "Together":
        """The same, for these members."""
        return Together(self.taxed.only(rows), self.kept.only(rows))
