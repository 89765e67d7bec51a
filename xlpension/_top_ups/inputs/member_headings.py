"""The columns of a member file, under the names that payrolls give them."""

import re
from collections.abc import Sequence
from dataclasses import replace

from xlpension._base.errors import Findings
from xlpension._base.quantity import Quantity
from xlpension._inputs.cells import key, quote
from xlpension._inputs.languages import english
from xlpension._inputs.lists import leavers
from xlpension._inputs.lists.column_choices import IGNORE
from xlpension._inputs.lists.ledger import Query
from xlpension._inputs.lists.sexes import are_sexes
from xlpension._inputs.lists.table import Schema, Table
from xlpension._inputs.lists.wording import Wordings
from xlpension._top_ups.inputs.identity_numbers import NATIONALITY, are_identities
from xlpension._top_ups.model.assumptions import TAX_RATES
from xlpension._top_ups.model.members import (
    ACCRUED_PENSION,
    MEMBER_QUANTITIES,
    OFFERED,
    OTHER_INCOME,
    OWN_TERMS,
    REQUIRED,
    RETIREMENT_AGE,
)

AGE = Quantity("age", "Age", "", "years", 14, 100).means(
    "Exact, at the transfer. In place of a date of birth."
)
YEAR = Quantity("year", "Year", "", "whole", 1880, 2199)
SERVED = Quantity("service_to_date", "Service to date", "", "years", 0, 80).means(
    "Years of pensionable service at the transfer, in place of date_joined."
)
FTE = Quantity("fte", "FTE", "", "rate", 0, 1.5, low_allowed=False).means("The share of full time worked.")
# A file gives ages by one of these, or else gives years_to_retirement.
AGE_FIELDS = ("date_of_birth", "national_id", "age")
SERVICE_FIELDS = ("service", "date_joined", "service_to_date")
REQUIRED_FIELDS = ("member_id", *(quantity.name for quantity in REQUIRED))

# A file may have these without using them for a figure. They are then read only as a check.
_CHECK_COLUMNS = (
    "status",
    "date_left",
    "pay_frequency",
    "fte",
    "retirement_age",
    "national_id",
    "age",
    "service_to_date",
)
_OWN_TERMS = tuple(quantity.name for quantity in OWN_TERMS)
# These are read only under their exact names. A file made for an earlier release may have a column with a
# like name, and must keep its results.
_AS_SPELT = (ACCRUED_PENSION.name, OTHER_INCOME.name, *_OWN_TERMS)
_USUAL_FIELDS = [field for field in english().sections["listed_headings"] if field not in _AS_SPELT]
# Messages and the manual list the fields in this order.
ALIASES = {
    field: english().phrases("listed_headings", field)
    for field in (*_USUAL_FIELDS, *_CHECK_COLUMNS, *_AS_SPELT)
}
# These can mean other things, so each counts only where no fuller heading is there.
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

# Headings that are not listed are known by their words, which are under the field's name in each language.
WORDINGS = {
    **{field: Wordings(field) for field in ALIASES},
    "salary": Wordings("salary", "salary_for_a_period"),
    **leavers.WORDINGS,
}
_THOUSANDS = re.compile(r"(?<!\d)['\u2019(]000|\bthousands\b", re.IGNORECASE)
# These are listed as service at retirement, but a payroll as often means service to date by them.
_SERVICE_TO_DATE = {key("Years of Service"), key("Service Years"), key("Pensionable Service")}


def _hint(field: str, _headings: Sequence[str]) -> str | None:
    """The cure for a missing column that something else can stand in for."""
    if field == "transfer_value":
        return (
            "Add the transfer values, or name their column with --column transfer_value=HEADING. If "
            "there are none, set transfer_basis to accrued to work them out, or conversion to freeze."
        )
    if field == "service":
        return (
            "Add one or a date_joined column. To use yours, give it that heading, or add --column "
            "date_joined=HEADING."
        )
    if field == "years_to_retirement":
        return (
            f"Add one, or a date_of_birth, an age or a {NATIONALITY} national_id. To use yours, give it "
            "that heading, or add --column date_of_birth=HEADING or --column age=HEADING."
        )
    return None


_OTHER_NUMBERS = (OFFERED, RETIREMENT_AGE, AGE, SERVED, FTE, ACCRUED_PENSION, OTHER_INCOME, *OWN_TERMS)
MEMBERS = Schema(
    noun="member",
    aliases=ALIASES,
    required=REQUIRED_FIELDS,
    numbers=MEMBER_QUANTITIES | {quantity.name: quantity for quantity in _OTHER_NUMBERS},
    summed=("salary", "transfer_value"),
    short_aliases=SHORT_ALIASES,
    wordings=WORDINGS,
    labels=("name", "group", "sex"),
    stand_ins={
        "member_id": ("national_id",),
        "service": ("date_joined", "service_to_date"),
        "years_to_retirement": AGE_FIELDS,
    },
    check_columns=_CHECK_COLUMNS,
    contents={"sex": are_sexes, "national_id": are_identities},
    unsure_headings=_SERVICE_TO_DATE,
    hint=_hint,
    takes_answers=True,
    lookalikes=dict.fromkeys(TAX_RATES, "taxrate|ratetax|alpha|beta")
    | {
        "retirement_age": "".join(english().entry("heading_patterns", "retirement_age").split()),
        "accrued_pension": "(accrued|deferred|preserved)pension",
        "own_contribution_rate": "^own.*contr",
        "benefit_paid_out": "^ben[ei]fits?paidout|^(already)?paidout$",
        "minimum_value": "^min(i?m[iu]m)?val|minimum.*reserve|^(legal|statutory)minimum(value|benefit)?$",
    },
    easily_mistaken=_OWN_TERMS,
    explainable=("member_id", "date_of_birth", "sex"),
    as_spelt=_AS_SPELT,
    waivers={"salary": ACCRUED_PENSION.name},
)
WITHOUT_TRANSFER_VALUES = replace(
    MEMBERS,
    required=tuple(field for field in REQUIRED_FIELDS if field != "transfer_value"),
    check_columns=(*_CHECK_COLUMNS, "transfer_value"),
)


def review_headings(table: Table, findings: Findings) -> None:
    """Refuse, note or query what the headings and the titles above them say, before any cell is read."""
    if "years_to_retirement" in table.columns:
        _refuse_an_age_as_years(table, findings)
    if "salary" in table.columns:
        heading = table.heading(table.columns["salary"])
        if "gross" in key(heading):
            findings.notes.append(f"{quote(heading)} was read as the pensionable salary.")
    _query_thousands(table)
    _warn_of_elections(table, findings)


def _warn_of_elections(table: Table, findings: Findings) -> None:
    """Someone who adds the members' replies to their file may expect those who declined to be left out."""
    for column in table.unused():
        is_ignored = column in table.chosen.get(IGNORE, ())
        if key(table.headings[column]) in ("election", "elections") and not is_ignored:
            findings.warnings.append(
                f"{table.grid.place(table.heading_row, column)}: the elections were not read, so every "
                "member has a top-up. To pay only those who accept, make an offer and settle it."
            )


def _refuse_an_age_as_years(table: Table, findings: Findings) -> None:
    column = table.columns["years_to_retirement"]
    for field in ("age", "retirement_age"):
        if WORDINGS[field].matches(table.headings[column]):
            fault = (
                f"{quote(table.heading(column))} is an age, not the years to go. Head it {field}, "
                f"or use --column {field}=HEADING."
            )
            table.refuse(findings, table.heading_row, fault, "years_to_retirement")


def _query_thousands(table: Table) -> None:
    """A title above the headings may say that the amounts are in thousands."""
    for row in range(table.heading_row):
        for column, cell in enumerate(table.grid.rows[row]):
            if isinstance(cell, str) and _THOUSANDS.search(cell):
                query = Query(
                    "amounts",
                    f"{quote(cell)} speaks of thousands",
                    "Amounts were read as they stand.",
                    "If they are in thousands, multiply them out.",
                    column,
                    asked_at=row,
                )
                table.ledger.queries.append(query)
