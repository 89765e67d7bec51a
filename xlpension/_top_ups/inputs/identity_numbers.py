"""National identity numbers that give the date of birth and the sex.

Their layout is YYMMDD, four digits for the sex, one for citizenship, a spare digit and a Luhn check digit.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats
from xlpension._base.countries import COUNTRY_FILES
from xlpension._inputs.cells import Marks, blanks
from xlpension._inputs.cells.texts import PAD, Texts

_LAYOUT = "YYMMDDSSSSCAZ"
# What a message calls these numbers: the adjective of the country whose file has their layout.
NATIONALITY = next(country.adjective for country in COUNTRY_FILES if country.identity_number == _LAYOUT)
_DIGITS = 13
# A spreadsheet drops the zeros in front of those born from 2000 to 2009.
_FEWEST_DIGITS = 10
# The seventh digit is this or more for a man.
_FIRST_MALE = 5
# The eleventh digit is at most this.
_LAST_CITIZENSHIP = 2
# The most bytes of a cell that are looked at, which leaves room for spacing.
_WIDEST = 24
_SPACING = [PAD, *" -'\u00a0".encode()]
_ORDINAL_OF_1970 = date(1970, 1, 1).toordinal()
_Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Identities:
    """Each member's date of birth as an ordinal, and 1 for a man or 0 for a woman.

    Both are NaN unless the number is valid. One that `has_the_form` is valid or fails only its check digit.
    """

    born: Floats
    male: Floats
    has_the_form: Marks


def read_identities(cells: Sequence[object], latest: date) -> Identities:
    """Read a column of numbers. The century is the last that does not put the birth after `latest`."""
    blocks = [_as_numbers(block) for block in Texts.of_cells(cells).blocks()]
    number = np.concatenate([numbers for numbers, _ in blocks])
    digit_count = np.concatenate([counts for _, counts in blocks])
    born, is_date = _births(number // 10**7, latest)
    sex_digit = number // 10**6 % 10
    citizenship = number // 100 % 10
    has_enough_digits = (digit_count >= _FEWEST_DIGITS) & (digit_count <= _DIGITS)
    is_possible = is_date & has_enough_digits & (citizenship <= _LAST_CITIZENSHIP)
    is_valid = is_possible & _passes_luhn_check(number)
    return Identities(
        born=np.where(is_valid, born, np.nan),
        male=np.where(is_valid, sex_digit >= _FIRST_MALE, np.nan),
        has_the_form=is_valid | (is_possible & (digit_count == _DIGITS)),
    )


def _births(yymmdd: _Integers, latest: date) -> tuple[_Integers, Marks]:
    """The dates as ordinals, and which of them are in the calendar."""
    year = latest.year // 100 * 100 + yymmdd // 10**4
    year[yymmdd > int(f"{latest:%y%m%d}")] -= 100
    month = yymmdd // 100 % 100
    day = yymmdd % 100
    # NumPy counts months and days from the start of 1970.
    month_born = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    born = month_born.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    # A day that the month does not have falls in another month.
    is_date = (month >= 1) & (month <= 12) & (born.astype("datetime64[M]") == month_born)
    return born.astype(np.int64) + _ORDINAL_OF_1970, is_date


def _passes_luhn_check(number: _Integers) -> Marks:
    """Whether the digits add up to a multiple of 10, with every second one from the right doubled."""
    checksum = np.zeros_like(number)
    rest = number
    for place in range(_DIGITS):
        rest, digit = np.divmod(rest, 10)
        if place % 2:
            # A doubled digit counts as the sum of its own two digits.
            digit = np.where(digit > 4, 2 * digit - 9, 2 * digit)
        checksum += digit
    return np.asarray(checksum % 10 == 0)


def are_identities(cells: Sequence[object]) -> bool:
    """Whether half or more are of this layout, since another country's may pass now and then."""
    has_the_form = read_identities(cells, date.today()).has_the_form
    return bool(has_the_form.any() and 2 * has_the_form.sum() >= (~blanks(cells)).sum())


def _as_numbers(texts: Texts) -> tuple[_Integers, _Integers]:
    """Each text's digits as one number, and their count. A text with anything else but spacing has 0."""
    # With a row for each place in the texts, every member's next byte is read at once.
    bytes_by_place = np.ascontiguousarray(texts.matrix(_WIDEST).T)
    # The bytes are unsigned, so one below "0" wraps round to a large value.
    digits_by_place = bytes_by_place - np.uint8(ord("0"))
    is_digit = digits_by_place < 10
    number = np.zeros(len(texts), np.int64)
    for digit, counts in zip(digits_by_place, is_digit, strict=True):
        # Earlier digits of a text that is too long are dropped, so that the number cannot overflow.
        number = np.where(counts, number % 10**_DIGITS * 10 + digit, number)
    is_clean = (is_digit | np.isin(bytes_by_place, _SPACING)).all(axis=0)
    return number, np.where(is_clean, is_digit.sum(axis=0), 0)
