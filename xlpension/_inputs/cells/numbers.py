"""Values as people type them: "R 85 920,00", "$92,368", "9,5 %", "1/55", "Life cycle"."""

import math
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, time, timedelta
from decimal import Decimal
from functools import cache, lru_cache
from numbers import Real
from typing import Any

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.errors import InputError
from xlpension._base.quantity import (
    LARGEST_AMOUNT,
    LONGEST_TEXTS,
    YES_OR_NO,
    Choice,
    Definition,
    Quantity,
    Typed,
)
from xlpension._inputs.cells import Unreadable, is_blank, key, quote, says_nothing
from xlpension._inputs.cells.dates import one_date
from xlpension._inputs.cells.durations import years_in
from xlpension._inputs.cells.number_text import (
    FRACTION,
    PLAIN_NUMBER,
    THREE_AFTER_A_MARK,
    currency_of,
    match_number,
    plain_values,
    readings_of,
)
from xlpension._inputs.cells.texts import Texts
from xlpension._inputs.keys import plain
from xlpension._inputs.languages import ENGLISH, in_any_language, language

# A column remembers the values of this many different texts, so that a repeated one is read only once.
_TEXTS_KEPT = 10_000
_WHOLE_SLACK = 1e-8
# An accrual rate of this or more was surely meant as the 55 of 1/55.
_LEAST_DENOMINATOR = 20
_LONGEST_CURRENCY_SIGN = 5
_EXAMPLES = {"rate": "0.3 or 30%", "amount": "85920.50", "years": "12.5", "whole": "40", "number": "0.5"}


@dataclass(frozen=True)
class Habit:
    """How a file writes its decimals, which settles text such as "1,234".

    `column` and `table` hold the decimal marks of the numbers that can be read only one way, in the cell's
    own column and in its whole table. `semicolons` is true for a file with semicolons between its cells,
    which is how a spreadsheet saves CSV where the decimal mark is a comma.
    """

    column: frozenset[str] = frozenset()
    table: frozenset[str] = frozenset()
    semicolons: bool = False


_NO_HABIT = Habit()


def decimal_marks(cells: Iterable[object]) -> frozenset[str]:
    """The decimal marks, "." or ",", of those numbers among the cells that can be read only one way."""
    marked_texts = {cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)}
    marks: set[str] = set()
    for text in marked_texts:
        if PLAIN_NUMBER.fullmatch(text):
            marks.add(".")
        elif match := match_number(text):
            readings = readings_of(match)
            if len(readings) == 1:
                marks.update(readings)
    return frozenset(marks)


def column_habit(cells: Iterable[object], semicolons: bool = False) -> Habit:
    """The habit of a column that has no table around it to go by."""
    marks = decimal_marks(cells)
    return Habit(column=marks, table=marks, semicolons=semicolons)


def looks_numeric(cell: object) -> bool:
    """Whether the cell is a number, or text that could be read as one."""
    if not isinstance(cell, str):
        return isinstance(cell, Real | Decimal) and not is_blank(cell)
    match = match_number(cell)
    if match and readings_of(match):
        return True
    return bool(FRACTION.fullmatch(cell.strip()))


def is_nil(cell: object) -> bool:
    """Whether the cell says that there is no amount, as a blank, "N/A", "No" and "R 0,00" do."""
    return says_nothing(cell) or yes_or_no(cell) is False or not str(cell).strip("0.,- R$£€")


def is_surely_nil(cell: object) -> bool:
    """As `is_nil`, except that "?" and a failed lookup's "#N/A" do not count: the amount may be unknown."""
    return is_nil(cell) and not str(cell).strip().startswith(("#", "?"))


def yes_or_no(cell: object, language_names: Sequence[str] = ()) -> bool | None:
    """True for a yes, False for a no, and None for anything else.

    A letter counts only in English and in the languages that are named, since S and O stand for much else.
    """
    return _answers(ENGLISH, *language_names).get(plain(str(cell)).strip().removesuffix(".0"))


@cache
def _answers(*language_names: str) -> dict[str, bool]:
    answers = {"1": True, "0": False}
    for name, answer in (("yes", True), ("no", False)):
        letters = (language(one).words("answers", f"{name}_letters") for one in language_names)
        answers |= dict.fromkeys(in_any_language("answers", name).union(*letters), answer)
    return answers


def column_numbers(
    cells: Sequence[object], quantity: Quantity, find_habit: Callable[[], Habit], optional: bool = False
) -> tuple[Floats, dict[int, str]]:
    """Each cell as `checked_number` reads it, and the fault of each bad cell by its position.

    NaN stands for a bad cell, and for a blank in an `optional` column. Plain numbers are checked together,
    and only the rest one by one. Finding the habit is slow, so it is done only if some cell could turn on it.
    """
    numbers = _plain_numbers(cells)
    unread = np.flatnonzero(~quantity.allows(numbers)).tolist()
    numbers[unread] = np.nan
    if optional and isinstance(cells, Texts):
        # Empty cells need no second look, and there may be a million of them.
        unread = np.flatnonzero(np.isnan(numbers) & (cells.lengths > 0)).tolist()

    unread_cells = map(cells.__getitem__, unread)
    needs_habit = any(isinstance(cell, str) and THREE_AFTER_A_MARK.search(cell) for cell in unread_cells)
    habit = find_habit() if needs_habit else _NO_HABIT

    @lru_cache(_TEXTS_KEPT)
    def from_text(text: str) -> float:
        return checked_number(text, quantity, habit)

    faults = {}
    for position in unread:
        cell = cells[position]
        if optional and is_blank(cell):
            continue
        try:
            numbers[position] = (
                from_text(cell) if type(cell) is str else checked_number(cell, quantity, habit)
            )
        except ValueError as fault:
            # Cells with the same fault share one string.
            faults[position] = sys.intern(str(fault))
    return numbers, faults


def possible_numbers(cells: Sequence[object], quantity: Quantity) -> Floats:
    """The numbers in a check column, where a cell that is not a valid `quantity` is NaN and no fault."""
    numbers, _ = column_numbers(cells, quantity, lambda: column_habit(cells), optional=True)
    return numbers


def _plain_numbers(cells: Sequence[Any]) -> Floats:
    """The cells that are floats, ints or text that PLAIN_NUMBER matches, and NaN for all others."""
    if isinstance(cells, Texts):
        return np.concatenate([plain_values(block) for block in cells.blocks()])
    # An int may be too large for a float. The whole column is then left to be read cell by cell.
    with suppress(OverflowError):
        # Going by the exact type keeps True from passing as 1.
        if set(map(type, cells)) <= {float, int}:
            return np.fromiter(cells, np.float64, len(cells))
        return np.fromiter(_plain_among_mixed(cells), np.float64, len(cells))
    return np.full(len(cells), np.nan)


def _plain_among_mixed(cells: Iterable[Any]) -> Iterator[float]:
    is_plain_text = PLAIN_NUMBER.fullmatch
    for cell in cells:
        is_plain = is_plain_text(cell) if type(cell) is str else type(cell) in (float, int)
        yield float(cell) if is_plain else math.nan


def currency_signs(cells: Sequence[object]) -> dict[str, list[int]]:
    """Each currency's sign or code that stands by an amount, with the positions of the cells that have it."""
    positions: Iterable[int] = range(len(cells))
    if isinstance(cells, Texts):
        # Text that starts and ends with a digit has no sign, and need not be made into a string.
        zero = np.uint8(ord("0"))
        may_have_sign = (cells.byte(0) - zero > 9) | (cells.byte(-1) - zero > 9)
        positions = np.flatnonzero(may_have_sign).tolist()
        cells = cells[may_have_sign]
    signs: dict[str, list[int]] = {}
    for position, cell in zip(positions, cells, strict=True):
        match = match_number(cell) if isinstance(cell, str) else None
        sign = currency_of(match) if match else None
        if sign:
            signs.setdefault(sign, []).append(position)
    return signs


def read_number(cell: object, quantity: Quantity, place: str, habit: Habit = _NO_HABIT) -> float:
    """The cell as a valid `quantity`, or an InputError that starts with `place`."""
    try:
        return checked_number(cell, quantity, habit)
    except ValueError as fault:
        raise InputError(f"{place}: {fault}") from None


def read_value(cell: object, definition: Definition, place: str) -> Any:  # noqa: ANN401
    """The cell as a valid value of any kind of input, or an InputError that starts with `place`.

    A choice, a date and a text come as a string, a whole number as an int and any other number as a float.
    The word that a quantity takes in place of a number gives None, unless it is a value of its own.
    """
    try:
        if isinstance(definition, Choice):
            return checked_choice(cell, definition)
        if isinstance(definition, Typed):
            return _checked_text(cell, definition)
        if definition.word and key(cell) == key(definition.word):
            return definition.word if definition.word_is_a_value else None
        number = checked_number(cell, definition)
    except ValueError as fault:
        raise InputError(f"{place}: {fault}") from None
    return int(number) if definition.unit == "whole" else number


def checked_number(cell: object, quantity: Quantity, habit: Habit = _NO_HABIT) -> float:
    """The cell as a valid `quantity`, or a ValueError with the fault and its cure."""
    value = _value(cell, quantity, habit)
    if quantity.unit == "whole" and math.isfinite(value):
        # A spreadsheet's arithmetic can leave 65 as 64.99999999999.
        if abs(value - round(value)) > _WHOLE_SLACK:
            raise ValueError(f"{quote(cell)} is not a whole number. {quantity.cure}")
        value = float(round(value))
    # The first test settles nearly every value, and is much quicker than the second.
    if quantity.low < value <= quantity.high or quantity.allows(value):
        return value
    raise ValueError(_range_fault(cell, value, quantity))


def _range_fault(cell: object, value: float, quantity: Quantity) -> str:
    """The message for a value that is out of range, which names the likely slip if there is one."""
    if quantity.unit == "amount" and value > LARGEST_AMOUNT:
        return f"{quote(cell)} is too large to hold to the cent. Check the figure."
    if quantity.unit == "rate" and "%" not in str(cell):
        if quantity.name == "accrual_rate" and value >= _LEAST_DENOMINATOR:
            return f"{value:g} looks like a denominator. Write 1/{value:g}."
        if quantity.allows(value / 100):
            return (
                f"{value:g} looks like a percentage typed as a plain number. "
                f"Write {value:g}% or {value / 100:g}."
            )
    return f"{quote(cell)} is out of range. It must be {quantity.valid_range}."


def _checked_text(cell: object, definition: Typed) -> str:
    """The cell as an ISO date, the user's own text or a currency's sign, or else a ValueError."""
    if definition.kind == "date":
        return one_date(cell).isoformat()
    if isinstance(cell, Unreadable):
        raise ValueError(cell.reason)
    if definition.kind in LONGEST_TEXTS:
        text = f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()
        if len(text) > LONGEST_TEXTS[definition.kind]:
            raise ValueError(f"this has {len(text):,} letters. {definition.cure}")
        return text
    sign = cell.strip() if isinstance(cell, str) else ""
    if not _could_be_currency(sign):
        raise ValueError(f"{quote(cell)} is not a currency's sign or code. {definition.cure}")
    return sign


def _could_be_currency(sign: str) -> bool:
    # Unicode's category Sc holds the currency symbols.
    return 0 < len(sign) <= _LONGEST_CURRENCY_SIGN and all(
        char.isalpha() or unicodedata.category(char) == "Sc" for char in sign
    )


def checked_choice(cell: object, choice: Choice) -> str:
    """The option that the cell names, or a ValueError that lists the options."""
    if isinstance(cell, Unreadable):
        raise ValueError(cell.reason)
    if choice.many and isinstance(cell, str | list | tuple):
        words = re.split("[,;]", cell) if isinstance(cell, str) else cell
        one_choice = replace(choice, many=False)
        return ", ".join(checked_choice(word, one_choice) for word in words)
    if choice.options == YES_OR_NO:
        answer = yes_or_no(cell)
        if answer is not None:
            return "yes" if answer else "no"
    for option in choice.options:
        if key(option) == key(cell):
            return option
    fault = "there is no value" if is_blank(cell) else f"{quote(cell)} is not known"
    raise ValueError(f"{fault}. {choice.cure}")


def _value(cell: object, quantity: Quantity, habit: Habit) -> float:
    """The cell's number, before its range is checked."""
    if isinstance(cell, Unreadable):
        raise ValueError(cell.reason)
    if is_blank(cell):
        raise ValueError("there is no value. Enter a number.")
    if isinstance(cell, str):
        return _from_text(cell, quantity, habit)
    if isinstance(cell, date | time | timedelta):
        raise ValueError(f"{quote(cell)} is a date or time. Format the cell as a number and enter it again.")
    if isinstance(cell, Real | Decimal) and not isinstance(cell, bool | np.timedelta64):
        try:
            return float(cell)
        except OverflowError:
            return math.inf
    raise ValueError(f"{quote(cell)} is not a number. Enter a number.")


def _from_text(text: str, quantity: Quantity, habit: Habit) -> float:
    """The number in the text. A fraction, a % sign or a currency must suit the quantity's unit."""
    if quantity.unit == "rate":
        fraction = FRACTION.fullmatch(text.strip())
        if fraction:
            return int(fraction["numerator"]) / float(fraction["denominator"])
    match = match_number(text)
    readings = readings_of(match) if match else {}
    if not match or not readings:
        if quantity.unit == "years" and (years := years_in(text)) is not None:
            return years
        raise ValueError(f"{quote(text)} is not a number. Enter one such as {_EXAMPLES[quantity.unit]}.")
    wanted = "figure" if quantity.unit in ("whole", "number") else quantity.unit
    if match["percent"] and quantity.unit not in ("rate", "number"):
        raise ValueError(f"{quote(text)} is a percentage. Enter the {wanted} as a plain number.")
    if quantity.unit != "amount" and currency_of(match):
        raise ValueError(f"{quote(text)} is an amount of money. Enter the {wanted} instead.")
    values = set(readings.values())
    if len(values) == 1:
        return values.pop()
    return _decimals_or_thousands(text, readings, quantity, habit)


def _decimals_or_thousands(text: str, readings: dict[str, float], quantity: Quantity, habit: Habit) -> float:
    """Settle text such as "1,234", whose one mark may start the decimals or group the thousands."""
    written_mark = "," if "," in text else "."
    other_mark = "." if written_mark == "," else ","
    as_decimals = readings[written_mark]
    as_thousands = readings[other_mark]
    if quantity.unit == "whole" and not as_decimals.is_integer():
        return as_thousands if quantity.allows(as_thousands) else as_decimals
    if not quantity.allows(as_thousands):
        return as_decimals
    if len(habit.column) == 1:
        (column_mark,) = habit.column
        return readings[column_mark]
    # An amount seldom has three decimals, so other columns can only vouch for thousands.
    if habit.table == {other_mark}:
        return as_thousands
    # With nothing else to go by, a comma groups thousands, unless the file has semicolons.
    if not habit.table and written_mark == "," and not habit.semicolons:
        return as_thousands
    raise ValueError(
        f"{quote(text)} could be {as_thousands:g} or {as_decimals:g}. "
        f"Write it as {as_thousands:g}, or as {as_decimals:.4f}."
    )
