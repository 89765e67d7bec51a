"""Tell from its name whether an offer is related to this one."""

import re

from xlpension._offers.offer import Offer

# The name of an offer or of a revision, wherever it stands in a text.
NAME = re.compile(r"\bOF(?:-[0-9A-Z]+){2,}")


def is_of_the_same_offer(name: str, offer: Offer) -> bool:
    """Whether the name is that of the first offer or of any revision of it, even one that came later."""
    return f"{name.upper()}-".startswith(f"{offer.first_name.upper()}-")
