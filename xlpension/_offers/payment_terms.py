"""The terms of a payment, which are flags of `settle` and cells on an offer's sheet Payment."""

from xlpension._base.quantity import GROWTH, LARGEST_AMOUNT, Choice, Definition, Quantity, Typed
from xlpension._offers.offer import MOVE, STAY

_, _HIGHEST_GROWTH = GROWTH

PAID_ON = Typed("paid_on", "Day of payment", "date").means("The day on which the money is paid.")
INTEREST = Quantity("interest", "Interest", "", "rate", 0, _HIGHEST_GROWTH).means(
    "The yearly rate of interest on lump sums from the transfer date. A later payment needs it. It may be 0."
)
IF_NO_REPLY = Choice("no_reply", "If there is no reply", (STAY, MOVE)).means(
    "Whether a member who has not replied stays and is paid nothing, or moves and is paid."
)
BUDGET = Quantity("budget", "Budget", "", "amount", 0, LARGEST_AMOUNT).means(
    "Optional. The most that the top-ups may total, with those paid before and without interest. What is "
    "spare is shared among those who move."
)
PAYMENT_TERMS: dict[str, Definition] = {term.name: term for term in (PAID_ON, INTEREST, IF_NO_REPLY, BUDGET)}
# The headings of the sheet Payment. Its terms are found by their names.
NAME, VALUE = "Name", "Value"
