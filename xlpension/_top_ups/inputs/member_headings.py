"""The columns of a member file, under the names that payrolls give them."""

import re
from collections.abc import Sequence

from xlpension._base.errors import Findings
from xlpension._inputs.cells import key, quote
from xlpension._inputs.lists import Schema, Table, heading_key
from xlpension._inputs.lists.heading_rows import bands
from xlpension._top_ups.model.assumptions import TAX_RATES
from xlpension._top_ups.model.members import MEMBER_QUANTITIES, OFFERED, REQUIRED, RETIREMENT_AGE

REQUIRED_FIELDS = ("member_id", *(quantity.name for quantity in REQUIRED))

_HEADINGS = {
    "member_id": (
        "Member No, Member Number, Membership No, Membership Number, Employee No, Employee Number, "
        "Employee ID, Emp No, Emp ID, Staff No, Staff Number, Staff ID, Payroll No, Payroll Number, "
        "Personnel No, Personnel Number"
    ),
    "salary": (
        "Annual Salary, Yearly Salary, Pensionable Salary, Annual Pensionable Salary, Salary p.a., "
        "Salary per annum"
    ),
    "transfer_value": "Transfer Amount, Transfer Val",
    "service": (
        "Service at Retirement, Years of Service at Retirement, Projected Service, Years of Service, "
        "Service Years, Pensionable Service"
    ),
    "years_to_retirement": "Years to Retire, Years until Retirement, Yrs to Retirement, Term to Retirement",
    "date_of_birth": "DOB, Birth Date, Born, Birthday",
    "date_joined": (
        "Date of Joining, Joining Date, Join Date, Joined, DOJ, Date Joined Fund, Entry Date, "
        "Pensionable Service Date, Start Date, Hire Date"
    ),
    "retirement_age": "Age at Retirement",
    "sex": "Gender",
    "name": "Member Name, Employee Name, Full Name",
    "group": "Department, Dept, Division, Category",
    "pension_tax_rate": "Pension Tax, Tax on the Pension, Tax on Pension",
    "lump_sum_tax_rate": "Lump Sum Tax, Tax on the Lump Sum, Tax on Lump Sum",
    "haas": "Highest Average Annual Salary",
    "offered_top_up": "Top-up Offered, Proposed Top-up",
}
ALIASES = {field: headings.split(", ") for field, headings in _HEADINGS.items()}
SHORT_ALIASES = {
    "member_id": ("ID", "Member"),
    "salary": ("s",),
    "transfer_value": ("T", "TV"),
    "service": ("k",),
    "years_to_retirement": ("n",),
    "name": ("Surname",),
    "pension_tax_rate": ("α", "alpha"),
    "lump_sum_tax_rate": ("β", "beta"),
}

_PART_YEAR = re.compile(r"month|week|hour|daily|\bp\.?/?m\b", re.IGNORECASE)
_YEARLY = re.compile(r"annu|year|\bp\.?a\b", re.IGNORECASE)
_PART_YEAR_BAND = re.compile(
    "(monthly|weekly|hourly|daily|permonth|perweek|perhour|pm)(pay|amounts?|earnings|figures|remuneration)?"
)
_THOUSANDS = re.compile(r"(?<!\d)['\u2019(]000|\bthousands\b", re.IGNORECASE)
_SERVICE_TO_DATE = {key("Years of Service"), key("Service Years"), key("Pensionable Service")}


def _hint(field: str, texts: Sequence[str]) -> str | None:
    if field == "salary" and any("salary" in key(text) and _PART_YEAR.search(text) for text in texts):
        return "The salary must be yearly: add a column of yearly salaries."
    if field in ("service", "years_to_retirement"):
        return f"Add one or a {MEMBERS.stand_ins[field]} column, or name yours with --column {field}=HEADING."
    return None


MEMBERS = Schema(
    noun="member",
    aliases=ALIASES,
    required=REQUIRED_FIELDS,
    numbers=MEMBER_QUANTITIES | {each.name: each for each in (OFFERED, RETIREMENT_AGE)},
    summed=("salary", "transfer_value"),
    short_aliases=SHORT_ALIASES,
    labels=("name", "group", "sex"),
    unsure_headings=_SERVICE_TO_DATE,
    stand_ins={"service": "date_joined", "years_to_retirement": "date_of_birth"},
    hint=_hint,
    lookalikes=dict.fromkeys(TAX_RATES, "taxrate|ratetax|alpha|beta"),
)


def review_headings(table: Table, findings: Findings) -> None:
    row = table.heading_row
    if "salary" in table.columns:
        heading, band = table.heading(table.columns["salary"]), _band_over(table, table.columns["salary"])
        if _PART_YEAR.search(heading):
            findings.problems.append(
                f"{table.place(row, 'salary')}: {quote(heading)} is not a yearly salary. "
                "Add a column of yearly salaries."
            )
        elif _PART_YEAR_BAND.fullmatch(key(band)) and not _YEARLY.search(heading):
            findings.problems.append(
                f"{table.place(row, 'salary')}: it stands under {quote(band)}, so is not a yearly salary. "
                "Give yearly salaries, under the heading 'Annual salary'."
            )
    findings.warnings.extend(
        f"{table.grid.place(above, column)}: {quote(cell)} speaks of thousands, but amounts are read as "
        "they stand. If they are in thousands, multiply them out."
        for above in range(row)
        for column, cell in enumerate(table.grid.rows[above])
        if isinstance(cell, str) and _THOUSANDS.search(cell)
    )
    if "service" in table.columns:
        heading = table.heading(table.columns["service"])
        if heading_key(heading) in _SERVICE_TO_DATE:
            findings.warnings.append(
                f"{table.place(row, 'service')}: {quote(heading)} was read as service at retirement, "
                "not service to date. If that is right, head it 'Service at retirement'."
            )


def _band_over(table: Table, column: int) -> object:
    above = bands(table.grid.rows[table.heading_row - 1][: column + 1]) if table.heading_row else []
    return above[-1] if above else None
