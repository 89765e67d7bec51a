"""Where a message's cure names the command's flags or the query workbook, name the page's fields."""

import re
from collections.abc import Iterable, Mapping

from xlpension._offers.payment_terms import PAYMENT_TERMS
from xlpension._page.frame import step_in_words
from xlpension._page.work import place_of_field
from xlpension._top_ups.inputs.answers.filled_workbook import QUESTIONS, USE_AS
from xlpension._top_ups.inputs.forms import EVERY_DEFINITION
from xlpension._top_ups.inputs.member_dates import SET_THE_DATE

# The headings and labels on the page that these cures name.
CODES, HOW_THE_FILE_IS_READ = "What each code means", "How the file is read"
WHICH_LIFE_TABLE = "Which life table"
REPLIES_LABEL, HOW_THE_REPLIES_ARE_READ = "Replies", "How the replies are read"

_START_OF_A_FIELDS_PLACE = re.escape(place_of_field(""))
_UNDER_USE_AS = f"under {USE_AS} in {step_in_words('members')}"
_COLUMN_FLAG = r"--column (?P<field>\w+)=\w+"
_SHEET_COLUMNS = "on the (?:query workbook's )?sheet Columns"

# Each pattern is replaced in turn, so a longer one comes before any that it holds.
FOR_THE_TOP_UPS = {
    _START_OF_A_FIELDS_PLACE: "",
    rf"with --sheet, or {_SHEET_COLUMNS}": f"under {QUESTIONS['sheet']} in {step_in_words('members')}",
    rf"with {_COLUMN_FLAG}, or as \w+ {_SHEET_COLUMNS}": rf"as \g<field> {_UNDER_USE_AS}",
    rf"{_SHEET_COLUMNS}, or add {_COLUMN_FLAG}": _UNDER_USE_AS,
    rf" You can also say which column is which {_SHEET_COLUMNS}\.": "",
    r"on the sheet Columns of the query workbook \(.*?\), or name it with --column \w+=\w+": _UNDER_USE_AS,
    r"the query workbook \(--queries, and then --answers\)": step_in_words("queries"),
    rf"(add|use) {_COLUMN_FLAG} or --column (?P<other>\w+)=\w+": (
        rf"choose \g<field> or \g<other> for it {_UNDER_USE_AS}"
    ),
    rf"(add|use) {_COLUMN_FLAG}": rf"choose \g<field> for it {_UNDER_USE_AS}",
    rf"(by its heading or letter )?with {_COLUMN_FLAG}": _UNDER_USE_AS,
    _SHEET_COLUMNS: _UNDER_USE_AS,
    "on the query workbook's sheet Codes": f"under {CODES} in {step_in_words('members')}",
    r"(give|set mortality to) one of these( as \w+)?": f"type one of these in “{WHICH_LIFE_TABLE}”",
    r"(give [^#\n,]+\.\w+|set mortality to own)(?P<choice>#[\w#-]+)": (
        rf"type \g<choice> in “{WHICH_LIFE_TABLE}”"
    ),
    # A line of that list starts with the path at which the engine has the file.
    r'(?m)^ *"?/[^#\n]*(?P<choice>#[\w#-]+)"?': r"\g<choice>",
    "with --encoding": f"under {HOW_THE_FILE_IS_READ} in {step_in_words('members')}",
    "with --answers": f"in {step_in_words('queries')}",
    "that --queries or Check members wrote": f"that was downloaded in {step_in_words('queries')}",
    re.escape(SET_THE_DATE): f"Fill in {EVERY_DEFINITION['transfer_date'].label}.",
    "add --reply-by, or set reply_by": f"fill in {EVERY_DEFINITION['reply_by'].label}",
    r" From Excel's ribbon, it needs its whole path\.": f" Load it in {step_in_words('documents')}.",
}
FOR_THE_PAYMENT = {
    _START_OF_A_FIELDS_PLACE: "",
    **{
        rf"Add --[a-z-]+, or fill in {name} on the offer's sheet \w+": f"Fill in “{term.label}”"
        for name, term in PAYMENT_TERMS.items()
    },
    "add --elections FILE": f"load a file under {REPLIES_LABEL}",
    rf"(add|use) {_COLUMN_FLAG}": f"name it under {HOW_THE_REPLIES_ARE_READ}",
    r"with (--column \w+=\w+|--sheet|--encoding)": f"under {HOW_THE_REPLIES_ARE_READ}",
    "use offer --revise": f"go to {step_in_words('offer')}",
}


def reworded(message: str, wordings: Mapping[str, str] = FOR_THE_TOP_UPS) -> str:
    for pattern, on_the_page in wordings.items():
        message = re.sub(pattern, on_the_page, message)
    return message


def all_reworded(messages: Iterable[str], wordings: Mapping[str, str] = FOR_THE_TOP_UPS) -> list[str]:
    return [reworded(message, wordings) for message in messages]
