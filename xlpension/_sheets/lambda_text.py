"""A LAMBDA's formula as a file holds it. tests/constructs/lambdas.toml has the sources for these forms."""

import re
from dataclasses import dataclass

from openpyxl.utils import FORMULAE

# Text in quotes and errors such as #N/A are matched first, so that nothing inside them is taken for a word.
_TOKEN = re.compile(
    r'"[^"]*"|#[\w/]+[!?]?|(?P<number>\d[\d.]*(?:[Ee][+-]?\d+)?)|(?P<word>[A-Za-z_][\w.]*)|[(){},]'
)
# A file holds these functions, which Excel 2007 lacked, with the prefix _xlfn.
_NEWER_FUNCTIONS = {"LAMBDA", "LET", "ISOMITTED", "MAP", "SCAN", "REDUCE", "MAKEARRAY", "SEQUENCE"}
_NEWER_FUNCTIONS |= {"HSTACK", "VSTACK", "TAKE", "DROP"}


def local_names(formula: str) -> list[str]:
    """The parameters and steps that the formula mentions, which are its names in lower case."""
    words = (token["word"] for token in _TOKEN.finditer(formula))
    return [word for word in words if word and word.islower()]


def stored(formula: str) -> str:
    """The formula with the prefixes that a file gives to newer functions and to local names."""
    return _TOKEN.sub(_stored_token, _with_both_indexes(formula))


def _stored_token(token: re.Match[str]) -> str:
    if token["number"]:
        # Excel reads no more than 15 digits of a number in a formula.
        return f"{float(token['number']):.15G}"
    word = token["word"]
    if word in _NEWER_FUNCTIONS:
        return f"_xlfn.{word}"
    if word and word.islower():
        # A local name such as rate must not hide the function RATE, so it gets an underscore.
        return f"_xlpm.{word}_" if word.upper() in FORMULAE else f"_xlpm.{word}"
    return token[0]


@dataclass
class _OpenBracket:
    """A bracket that is not yet closed, with its function and the number of arguments begun."""

    function: str
    arguments: int = 1


def _with_both_indexes(formula: str) -> str:
    """INDEX(column,n) becomes INDEX(column,n,1). Every list that the templates read that way is a column.

    On a sheet the two are the same. In a LAMBDA the column is an array, and Excel's INDEX(column,n) is then
    an array of one, which SEQUENCE, TAKE, DROP and IF do not treat as the value that it holds.
    """
    brackets: list[_OpenBracket] = []
    previous = ""

    def completed(token: re.Match[str]) -> str:
        nonlocal previous
        text = token[0]
        if text in ("(", "{"):
            brackets.append(_OpenBracket(function=previous))
        elif text == "," and brackets:
            brackets[-1].arguments += 1
        elif text in (")", "}"):
            closed = brackets.pop()
            if closed.function == "INDEX" and closed.arguments == 2:
                text = ",1)"
        previous = token[0]
        return text

    return _TOKEN.sub(completed, formula)
