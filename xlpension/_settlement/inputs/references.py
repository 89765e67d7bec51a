"""The reference of a row in a payment file. It is a saved format, and may never change.

In P3F9A12-7B1E22D0-123456789, the first part comes from the member's id and the second from the whole row.
Only a row with an extra rate has the third, which is that rate in units of its last decimal. So the id and
the rate can be had again from a file in which a spreadsheet has rounded them.
"""

import hashlib
import re
import zlib
from typing import NamedTuple

from xlpension._offers.offer import RATE_DECIMALS

RATE_UNITS = 10**RATE_DECIMALS
_WITH_A_RATE = re.compile(r"\w+-\w+-(?P<rate>[0-9]{1,15})")


class Payment(NamedTuple):
    """What a reference vouches for, with money in cents, the rate in RATE_UNITS and days as ordinals."""

    offer: str
    run: int
    paid_on: int
    member_id: str
    transfer_value: int
    lump_sum: int
    extra_rate: int
    interest: int
    from_budget: int
    extra_until: int

    @property
    def reference(self) -> str:
        digest = hashlib.sha256(_encoded("|".join(map(str, self)))).hexdigest()
        reference = f"{member_code(self.member_id)}-{digest[:8].upper()}"
        return f"{reference}-{self.extra_rate}" if self.extra_rate else reference


def member_code(member_id: str) -> str:
    """The first part of a member's references. A few members of a large fund share theirs."""
    return f"P{zlib.crc32(_encoded(member_id)) >> 8:06X}"


def code_in(reference: str) -> str:
    return reference.partition("-")[0]


def rate_in(reference: str) -> int:
    match = _WITH_A_RATE.fullmatch(reference)
    return int(match["rate"]) if match else 0


def _encoded(text: str) -> bytes:
    return text.encode(errors="surrogatepass")
