"""The subscriber's results again, through the worksheet functions."""

from collections.abc import Sequence

from xlpension._airtime.working import only_value
from xlpension._sheets.book import Book, Formula
from xlpension._sheets.tables import Column
from xlpension._sheets.template.faults import STATUS
from xlpension._sheets.template.function_cells import Repeat, add_repeats

_CHOSEN = 'IF(mortality="own",own_table,mortality)'
_ADJUSTED = f"LIFE_TABLE({_CHOSEN},male_share,mortality_scale,age_rating)"
# For each step that has one, the call of a worksheet function that must give the same.
_CALLS = {
    "month_saved": "MONTHLY_SAVING(daily_saving,interest)",
    "month_value": "MONTHLY_SAVING_PV(daily_saving,interest)",
    "scr": f"SCR_MOBILE(age,benefit_age,interest,{_ADJUSTED})",
    "liability": f"MOBILE_LIABILITY(ccy,age,benefit_age,interest,{_ADJUSTED},annuity)",
    "fund": "AIRTIME_FUND(daily_airtime,saving_share,age,benefit_age,assumptions)",
    "pension_today": f"AIRTIME_PENSION(daily_airtime,saving_share,age,benefit_age,assumptions,{_CHOSEN})",
    "share_needed": f"AIRTIME_SHARE(target_pension,daily_airtime,age,benefit_age,assumptions,{_CHOSEN})",
}


def write(book: Book, steps: Sequence[Column]) -> None:
    steps_by_key = {step.key: step for step in steps}
    repeats = []
    for key, call in _CALLS.items():
        step = steps_by_key[key]
        repeats.append(Repeat(step.heading, Formula(key, only_value(step)), call, step.style.number_format))
    add_repeats(book, STATUS, repeats)
