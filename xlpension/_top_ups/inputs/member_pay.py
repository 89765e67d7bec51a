"""A year's actual pay, from a payroll that may give a period's, or a full-timer's. Nothing is guessed."""

import re
from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.assumptions import choice
from xlpension._base.quantity import LARGEST_AMOUNT
from xlpension._inputs.cells import Marks, key, quote, says_nothing
from xlpension._inputs.cells.rules import Rule
from xlpension._inputs.cells.texts import cells_where, distinct_cells
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.heading_rows import bands
from xlpension._inputs.lists.queries import ListRules
from xlpension._inputs.lists.table import Table
from xlpension._top_ups.inputs.member_hours import FULL_TIME, share_of_full_time

AS_MARKED = "as marked"
# Pay by the hour or the day has no set number of periods in a year.
_UNSET = np.inf
# The first that fits counts.
_PERIODS = (
    ("semimonth|twice(a|per)?month|^s$|^sm$", 24),
    ("(four|4)week|lunar|^4w$", 13),
    ("fortn|biweek|(two|2|every2|everyother)week|^f$|^b$|^bw$|^2w$", 26),
    ("bimonth|biannu|semiannu|halfyear", _UNSET),
    ("month|mth|^m$|^p?cm$|^pm$|^mon$|maand|monat|mensu", 12),
    ("week|wk|^w$|^pw$", 52),
    ("quarter|qtr|^q$", 4),
    ("hour|^h$|^hr$|^ph$|daily|perday|^day$|^d$|diem", _UNSET),
    ("annu|year|^a$|^y$|^pa$|^yr$|^salar(y|ied)$|jaar|j[aä]hr", 1),
)
_COUNTS = (1, 4, 12, 13, 24, 26, 52)
_PART_YEAR = re.compile(r"month|week|fortnight|quarter|hour|daily|\bp\.?/?m\b", re.IGNORECASE)
_YEARLY = re.compile(r"annu|year|\bp\.?a\b", re.IGNORECASE)
_PART_YEAR_BAND = re.compile(
    "(monthly|weekly|hourly|daily|permonth|perweek|perhour|pm)(pay|amounts?|earnings|figures|remuneration)?"
)
# A fund seldom holds half this much pay for each year served, and would hold four times it on a month's pay.
_MOST_A_YEAR = 0.7
_FEW_YEARS = 3
_FAR_BELOW = 3


@dataclass(frozen=True)
class MemberRules(ListRules):
    salary_period: str | None = choice(None, "Period of the salary", ("year", AS_MARKED)).means(
        "as marked multiplies each salary by the periods a year in pay_frequency, or in its own heading."
    )
    salary_is: str | None = choice(None, "Part-time salaries", ("actual", FULL_TIME)).means(
        "full time multiplies each salary by the member's fte."
    )


def yearly_pay(
    reader: ColumnReader, salary: Floats, transfer_value: Floats, served: Floats, rules: MemberRules
) -> Floats:
    if "salary" not in reader.table.columns or not len(reader.rows):
        return salary
    is_too_small = transfer_value > _MOST_A_YEAR * salary * np.maximum(served, _FEW_YEARS)
    factor = _periods_a_year(reader, salary, is_too_small, rules) * share_of_full_time(
        reader, rules.salary_is
    )
    pay = salary if np.all(factor == 1) else salary * factor
    reader.enforce(Rule("salary", pay > LARGEST_AMOUNT, lambda _: "a year's pay is too large. Check it."))
    return pay


def _periods_a_year(
    reader: ColumnReader, salary: Floats, is_too_small: Marks, rules: MemberRules
) -> Floats | float:
    table, findings = reader.table, reader.findings
    if (headed := _period_in_heading(table)) is not None:
        periods = _periods(headed)
        if rules.salary_period == AS_MARKED and 1 < periods < _UNSET:
            findings.notes.append(
                f"Salaries were multiplied by {periods:g}, as they are under {quote(headed)}."
            )
            return periods
        is_own = headed == table.heading(table.columns["salary"])
        fault = f"{quote(headed)} is" if is_own else f"it stands under {quote(headed)}, so is"
        cure = "add a column headed 'Annual salary'" + f", or set salary_period={AS_MARKED}" * (
            periods < _UNSET
        )
        table.refuse(
            findings,
            table.heading_row,
            f"{fault} not a yearly salary. The salary must be yearly: {cure}.",
            "salary",
        )
        return np.nan
    if rules.salary_period == "year":
        return 1
    column, marks, is_unread = _marks(reader)
    if rules.salary_period != AS_MARKED:
        if column is not None:
            _doubt_marks(reader, column, salary, marks, is_unread, is_too_small)
        return 1
    if column is None:
        findings.warnings.append(
            f"salary_period is {AS_MARKED}, but no column marks a period, so it has no effect."
        )
        return 1
    if _YEARLY.search(heading := table.heading(table.columns["salary"])) and (marks > 1).any():
        fault = f"{quote(heading)} says that it is yearly, but salary_period is {AS_MARKED}. Change either."
        table.refuse(findings, table.heading_row, fault, "salary")
    table.columns["pay_frequency"] = column
    fault = (
        "it does not say how many times a year the salary is paid. Enter Annual, Monthly or Weekly, with "
        "such a salary."
    )
    reader.enforce(Rule("pay_frequency", ~np.isfinite(marks), lambda _: fault))
    findings.notes.append(
        f"{np.count_nonzero(marks > 1):,} of the salaries were multiplied up to a year's, by "
        f"{quote(table.heading(column))}."
    )
    return np.where(np.isfinite(marks), marks, np.nan)


def _doubt_marks(
    reader: ColumnReader, column: int, salary: Floats, marks: Floats, is_unread: Marks, is_too_small: Marks
) -> None:
    """Many payrolls give a year's pay beside how often it is paid, so a mark alone converts nothing."""
    table, is_marked = reader.table, marks > 1
    # One large transfer value may have come from another fund, so it needs company or a low salary.
    others = salary[~is_too_small & ~np.isnan(salary)]
    is_borne_out = (
        is_marked & is_too_small & (salary < (np.median(others) / _FAR_BELOW if others.size else np.inf))
    )
    for mark in np.unique(marks[is_marked]):
        alike = (marks == mark) & is_too_small
        if alike.sum() >= max((marks == mark).sum() / _FAR_BELOW, 2):
            is_borne_out |= alike
    cure = (
        f"Set salary_period={AS_MARKED} to multiply such salaries up, or salary_period=year if they are "
        "yearly."
    )

    def marked(at: int) -> str:
        return f"{quote(table.heading(column))} is {quote(table.grid.cell(int(reader.rows[at]), column))}"

    def fault(at: int) -> str:
        too_large = f"the transfer value is too large for {salary[at]:,.2f} to be a year's pay"
        return f"{marked(at)}, and {too_large}. {cure}"

    reader.enforce(Rule("salary", is_borne_out, fault))
    if _YEARLY.search(heading := table.heading(table.columns["salary"])):
        is_marked, is_unread = is_marked & is_too_small, is_unread & is_too_small
        reader.findings.notes.append(
            f"{quote(heading)} was taken as yearly, whatever {quote(table.heading(column))} says."
        )
    doubt = f"{quote(table.heading(column))} is not yearly, so the salary may be for one period"
    applies = (is_marked | is_unread) & ~is_borne_out
    reader.query(
        "salary_period",
        applies,
        "salary",
        doubt,
        "It was taken as yearly.",
        cure,
        lambda at: f"{marked(at)}.",
    )


def _marks(reader: ColumnReader) -> tuple[int | None, Floats, Marks]:
    """The first column that names periods, each member's count a year, and the cells that name none."""
    for match in reader.table.matches.get("pay_frequency", ()):
        different, which = distinct_cells(reader.cells_to_check(match.column))
        # Under Pay Period, 12 is more likely December.
        counts = re.search("freq|year|annum", key(reader.table.heading(match.column)))
        numbers = {f"{count}{end}": count for count in _COUNTS for end in ("", ".0") if counts}
        marks = np.array([numbers.get(str(each).strip()) or _periods(each) for each in different], float)
        is_unread = np.isnan(marks) & ~cells_where(different, says_nothing)
        # A pay group's letter is a period only if every one is.
        has_words = any(len(key(each)) > 2 for each, mark in zip(different, marks, strict=True) if mark > 0)
        if (counts and is_unread.any()) or has_words or not (is_unread.any() or np.isnan(marks).all()):
            return match.column, marks[which], is_unread[which]
    return None, reader.nothing, np.zeros(len(reader.rows), bool)


def _periods(cell: object) -> float:
    return next((count for pattern, count in _PERIODS if re.search(pattern, key(cell))), np.nan)


def _period_in_heading(table: Table) -> str | None:
    """The heading, or the one over it, that says that salaries are not yearly."""
    column = table.columns["salary"]
    above = bands(table.grid.rows[table.heading_row - 1][: column + 1]) if table.heading_row else []
    if _PART_YEAR.search(heading := table.heading(column)):
        return heading
    is_banded = above and _PART_YEAR_BAND.fullmatch(key(above[-1])) and not _YEARLY.search(heading)
    return str(above[-1]).strip() if is_banded else None
