"""The one definition of the airtime model's assumptions. The paper has no figures, so these are made up."""

from dataclasses import dataclass

from xlpension._actuarial.life_table import OLDEST
from xlpension._actuarial.mortality_assumptions import MortalityAssumptions
from xlpension._base.assumptions import amount, date_order, definitions, rate, whole
from xlpension._base.quantity import AMOUNT, GROWTH

AGES = (0, OLDEST)


@dataclass(frozen=True)
class _Saving:
    """The subscriber who is assumed where no list says otherwise, and the rates that serve everyone."""

    age: int = whole(30, "Age", AGES, "x").means("Age last birthday.")
    benefit_age: int = whole(60, "Benefit age", AGES, "y").means(
        "The age at which saving stops and the pension starts."
    )
    daily_airtime: float = amount(50.0, "Airtime a day", AMOUNT).means(
        "Mean spending on airtime each day, now."
    )
    saving_share: float = rate(0.10, "Share saved", (0.0, 1.0)).means(
        "What is saved, as a share of spending on airtime."
    )
    opening_balance: float = amount(0.0, "Opening balance", AMOUNT).means(
        "What the fund holds now, apart from any saving in a file of spending."
    )
    target_pension: float = amount(1000.0, "Monthly pension wanted", AMOUNT).means(
        "In today's money. The share of airtime that buys it is found."
    )
    interest: float = rate(0.05, "Interest", GROWTH, "i").means(
        "Yearly rate for the paper's equations, and for the price of the pension."
    )
    fund_return: float = rate(0.08, "Fund return", GROWTH).means(
        "Yearly return on what is saved, before the fee."
    )
    fund_fee: float = rate(0.0, "Fee on the fund", (0.0, 0.1)).means("Share of the fund taken each year.")
    airtime_growth: float = rate(0.04, "Growth in spending", GROWTH).means(
        "Yearly rise in spending on airtime, inflation included."
    )
    inflation: float = rate(0.04, "Inflation", GROWTH).means("Turns the pension into today's money.")
    pension_increase: float = rate(0.0, "Pension increases", GROWTH).means(
        "Rise in the pension on each anniversary of its start."
    )
    date_order: str = date_order()


@dataclass(frozen=True)
class Assumptions(MortalityAssumptions, _Saving):
    """All of the airtime model's assumptions. Those of `_Saving` come first, and then the life table's."""


DEFINITIONS = definitions(Assumptions)
# These assumptions are only defaults: a column of the same name in a list of subscribers overrides them.
PERSONAL = ("age", "benefit_age", "daily_airtime", "saving_share", "opening_balance", "target_pension")
