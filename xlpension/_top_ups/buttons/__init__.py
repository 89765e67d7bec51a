"""What the ribbon's buttons do for the top-ups. `_excel/buttons.py` says how they are called."""

from xlpension._top_ups.buttons.documents import (
    compare_runs,
    make_pack,
    make_pdf_statements,
    make_report,
    make_statements,
)
from xlpension._top_ups.buttons.members import calculate, check_members, drop_answers, use_answers
from xlpension._top_ups.buttons.offer import before_an_offer, make_offer, make_option_forms

__all__ = [
    "before_an_offer",
    "calculate",
    "check_members",
    "compare_runs",
    "drop_answers",
    "make_offer",
    "make_option_forms",
    "make_pack",
    "make_pdf_statements",
    "make_report",
    "make_statements",
    "use_answers",
]
