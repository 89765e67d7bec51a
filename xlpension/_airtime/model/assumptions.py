"""The one definition of the airtime model's assumptions. The paper has no figures, so these are made up."""

from dataclasses import dataclass

from xlpension._actuarial.life_table import OLDEST
from xlpension._actuarial.mortality_assumptions import MortalityAssumptions
from xlpension._base.quantity import AMOUNT, GROWTH, assumption, date_order, definitions

AGES = (0, OLDEST)


# fmt: off
@dataclass(frozen=True)
class _Saving:
    age: int = assumption(
        30, "Age", "x", "whole", AGES,
        "Age last birthday.")
    benefit_age: int = assumption(
        60, "Benefit age", "y", "whole", AGES,
        "The age at which saving stops and the pension starts.")
    daily_airtime: float = assumption(
        50.0, "Airtime a day", "", "amount", AMOUNT,
        "Mean spending on airtime each day, now.")
    saving_share: float = assumption(
        0.10, "Share saved", "", "rate", (0.0, 1.0),
        "What is saved, as a share of spending on airtime.")
    opening_balance: float = assumption(
        0.0, "Opening balance", "", "amount", AMOUNT,
        "What the fund holds now, apart from any saving in a file of spending.")
    target_pension: float = assumption(
        1000.0, "Monthly pension wanted", "", "amount", AMOUNT,
        "In today's money. The share of airtime that buys it is found.")
    interest: float = assumption(
        0.05, "Interest", "i", "rate", GROWTH,
        "Yearly rate for the paper's equations, and for the price of the pension.")
    fund_return: float = assumption(
        0.08, "Fund return", "", "rate", GROWTH,
        "Yearly return on what is saved, before the fee.")
    fund_fee: float = assumption(
        0.0, "Fee on the fund", "", "rate", (0.0, 0.1),
        "Share of the fund taken each year.")
    airtime_growth: float = assumption(
        0.04, "Growth in spending", "", "rate", GROWTH,
        "Yearly rise in spending on airtime, inflation included.")
    inflation: float = assumption(
        0.04, "Inflation", "", "rate", GROWTH,
        "Turns the pension into today's money.")
    pension_increase: float = assumption(
        0.0, "Pension increases", "", "rate", GROWTH,
        "Rise in the pension on each anniversary of its start.")
    date_order: str = date_order()
# fmt: on


@dataclass(frozen=True)
class Assumptions(MortalityAssumptions, _Saving):
    pass


DEFINITIONS = definitions(Assumptions)
# These are defaults, which a subscriber's own row overrides.
PERSONAL = ("age", "benefit_age", "daily_airtime", "saving_share", "opening_balance", "target_pension")
