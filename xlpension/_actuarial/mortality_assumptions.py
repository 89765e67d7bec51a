"""The assumptions that choose and adjust a life table, which several models share."""

from dataclasses import dataclass

from xlpension._actuarial.life_table import LifeTable, Mortality
from xlpension._base.quantity import assumption, choice

OWN_TABLE = "own"
TABLE_NAMES = (
    "sult",
    "kenya",
    "kenya-female",
    "kenya-male",
    "south-africa",
    "south-africa-female",
    "south-africa-male",
)


# fmt: off
@dataclass(frozen=True)
class MortalityAssumptions:
    mortality: str = choice(
        "sult", "Life table", (*TABLE_NAMES, OWN_TABLE),
        "The table's name. own is your table, and the default with one.")
    male_share: float = assumption(
        0.5, "Share of men", "", "rate", (0.0, 1.0),
        "The weight of the male rates, where the table has both sexes and a life's sex is not given.")
    mortality_scale: float = assumption(
        1.0, "Scale on mortality", "", "rate", (0.1, 5.0),
        "Every rate of death is multiplied by this.")
    age_rating: int = assumption(
        0, "Age rating", "", "whole", (-20, 20),
        "Lives are taken to be this many years older. Below 0, they are younger.")
# fmt: on

    def table(self, mortality: Mortality, male_share: float | None = None) -> LifeTable:
        blended = mortality.blended(self.male_share if male_share is None else male_share)
        return blended.scaled(self.mortality_scale).rated(self.age_rating)
