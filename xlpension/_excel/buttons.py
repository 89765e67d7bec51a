"""The ribbon's entry points. Installed add-ins call them by this module's name, so it can never move.

Each gets four texts: the path of a `snapshot` of the open workbook, that workbook's `name`, the place that
the user chose, and the workbook's `full_name`, which an add-in of an earlier release does not give. Where the
user chose several things, each is on a line of its own. A button answers with a list: a message, and then the
path of a workbook for Excel to open, or "". Any third item is the path of a workbook whose sheets Excel is to
add to the open one. A function whose name starts with "before" is called ahead of a button's dialogs. Its
message stops the button, and its second item is for those dialogs.

Where the place chosen is a web address, a `web_note` tells the user which local folder stands in for it.
"""

from xlpension._set_up.buttons import check_excel, new_workbook
from xlpension._settlement.buttons import before_settling, settle_offer
from xlpension._top_ups.buttons import (
    before_an_offer,
    calculate,
    check_members,
    compare_runs,
    drop_answers,
    make_offer,
    make_option_forms,
    make_pack,
    make_pdf_statements,
    make_report,
    make_statements,
    use_answers,
)

__all__ = [
    "before_an_offer",
    "before_settling",
    "calculate",
    "check_excel",
    "check_members",
    "compare_runs",
    "drop_answers",
    "make_offer",
    "make_option_forms",
    "make_pack",
    "make_pdf_statements",
    "make_report",
    "make_statements",
    "new_workbook",
    "settle_offer",
    "use_answers",
]
