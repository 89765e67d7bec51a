"""The members as read from their sheet, and their working, which stands ready for more than there are."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlpension._base.quantity import Quantity
from xlpension._sheets.book import Book, Formula
from xlpension._sheets.sheet_data import Value
from xlpension._sheets.styles import BODY, MONEY, YEARS, format_of
from xlpension._sheets.tables import Column, TablePage, numeric, strong
from xlpension._sheets.template.input_cells import as_day, is_allowed
from xlpension._top_ups.inputs.member_headings import AGE
from xlpension._top_ups.model.members import MEMBER_QUANTITIES
from xlpension._top_ups.templates.conversion.assumptions import page_in_force
from xlpension._top_ups.templates.conversion.example import FIELDS, Example
from xlpension._top_ups.templates.conversion.lists import DEFINITIONS
from xlpension._top_ups.templates.schedule.data import member_cell, read
from xlpension._top_ups.working.dates import date_columns
from xlpension._top_ups.working.life_formulas import ROWS_PRINTED, on_sheets, steps
from xlpension._top_ups.working.life_formulas.trials import ABOUT, TRIALS, Trials
from xlpension._top_ups.working.paying_steps import to_the_cent
from xlpension._top_ups.working.pension_steps import retirement_age_step

_DATE = "Enter a date, such as 1975-03-01."
# One sheet serves a transfer and a freeze.
_EITHER = {"fund": "V = any T G + contributions"}
_AMOUNTS = {name: each for name, each in DEFINITIONS.items() if isinstance(each, Quantity)}
# A row's fault is the number of the first of these tests that it fails.
TESTS = {
    "member_id: Enter one, or clear the row.": '{member_id}<>""',
    "member_id: An earlier row has this id. Change one.": "MATCH({member_id},all_member_id,0)={row}-1",
    "sex: Enter F, M or X, or leave it blank.": 'OR({sex}="F",{sex}="M",{sex}="X",{sex}="")',
    f"date_of_birth: {_DATE}": "ISNUMBER({date_of_birth})",
    f"date_joined: {_DATE}": "ISNUMBER({date_joined})",
    f"date_of_birth: The age at the transfer must be {AGE.valid_range}.": (
        f"AND(EDATE({{date_of_birth}},12*{AGE.low})<=transfer_date,"
        f"EDATE({{date_of_birth}},12*{AGE.high})>=transfer_date)"
    ),
    "date_joined: It must be from the birth to the transfer.": (
        "AND({date_joined}>={date_of_birth},{date_joined}<=transfer_date)"
    ),
    f"salary: {_AMOUNTS['salary'].cure}": is_allowed(_AMOUNTS["salary"], "{salary}"),
    f"transfer_value: {_AMOUNTS['transfer_value'].cure}": (
        f'IF(conversion="freeze",TRUE,{is_allowed(_AMOUNTS["transfer_value"], "{transfer_value}")})'
    ),
    f"retirement_age: {_AMOUNTS['retirement_age'].cure}": (
        f'IF({{own_retirement_age}}="",TRUE,{is_allowed(_AMOUNTS["retirement_age"], "{own_retirement_age}")})'
    ),
}
CURES = [*TESTS, "A cell shows an error or an impossible date, or the id has a ~ in it."]
_PRINTED = "Only the first page prints."
_AT_RETIREMENT = f"Amounts are in the money of each member's retirement date. {_PRINTED}"


def tables(example: Example) -> list[TablePage]:
    comparison, paid = example.comparison, example.run.sharing.top_up
    trials, each_member = (
        Trials(comparison, example.run.sharing.level, may_freeze=True),
        example.for_each_member,
    )
    shown_id = Column(
        "shown_id", "Member ID", "", BODY, example.padded(example.run.roster.ids), "{member_id}", width=17
    )
    fund = [
        replace(each, subheading=_EITHER.get(each.key, each.subheading))
        for each in steps.fund_steps(comparison, True)
    ]
    top_up = strong(numeric("top_up", "Top-up", "u, to the cent", MONEY, "all_top_up")).of(
        paid, to_the_cent("{exact}")
    )
    # The search adds these up for everyone at once, so a spare row holds 0.
    tried = [
        _without_zeros(each_member(each, 0.0)) if each.name else each_member(each) for each in trials.steps()
    ]
    about = f"The top-up is then put back in, to show that it reaches the level. {_PRINTED}"
    pages = [
        TablePage(
            "Pension",
            "Working 2: the pension lost",
            _AT_RETIREMENT,
            [*map(each_member, steps.pension_steps(comparison))],
        ),
        TablePage("Fund", "Working 3: the fund without a top-up", _AT_RETIREMENT, [*map(each_member, fund)]),
        TablePage("Trials", "Working 4: the trials", f"{ABOUT} {_PRINTED}", tried),
        TablePage(
            "Sharing",
            "Working 5: the top-up",
            about,
            [
                *map(each_member, (trials.solved(), top_up, *trials.outcome_steps(paid))),
                *_beside_the_function(example),
            ],
        ),
    ]
    levels = {f"level_{at}": f"level_{at}" for at in range(1, TRIALS)} | {f"level_{TRIALS}": "level"}
    with_ids = (replace(each, columns=[shown_id, *each.columns]) for each in pages)
    return [page_in_force(on_sheets(each, levels)) for each in (_data(example), *with_ids)]


def write(book: Book, workings: Sequence[TablePage], status: Formula) -> None:
    for table in workings:
        table.write(book, status, workings).print_only(ROWS_PRINTED)


def date_steps(example: Example) -> list[Column]:
    """From {date_of_birth}, {date_joined} and {own_retirement_age} to the years to go and the service."""
    members, (dated, formulas) = example.comparison.members, date_columns(example.run.roster, BODY)
    service, most = formulas["service"], MEMBER_QUANTITIES["service"].high
    return [
        *(each for each in dated if each.formula),
        retirement_age_step(example.comparison),
        numeric("years_to_retirement", "Years to go", "n", YEARS).of(
            members.years_to_retirement, formulas["years_to_retirement"]
        ),
        numeric("service", "Service by then", "k", YEARS).of(
            members.service, f"IF(AND({service}>0,{service}<={most}),{service},NA())"
        ),
    ]


def as_sex(cell: str) -> str:
    return f'IF(TRIM({cell})="Female","F",IF(TRIM({cell})="Male","M",TRIM({cell})))'


def as_read(field: str, cell: str) -> tuple[str, str]:
    """The field's key in the steps, and the formula that tidies its cell."""
    tidied = as_sex(cell) if field == "sex" else as_day(cell) if "date" in field else cell
    return field.replace("retirement", "own_retirement"), tidied


def _data(example: Example) -> TablePage:
    given = {field: [row[at] for row in example.rows] for at, field in enumerate(FIELDS)}
    count, rows = len(example.rows), np.arange(2.0, example.capacity + 2)
    columns = [
        numeric("row", "Row on the Members sheet", "", "0", "all_row").of(rows),
        Column("member_id", "Id as read", "", BODY, name="all_member_id").of(
            example.padded(given["member_id"]), f'TRIM({read("member_id")}&"")'
        ),
    ]
    for field, definition in DEFINITIONS.items():
        key, tidied = as_read(field, member_cell(field))
        heading = f"{field.replace('_', ' ').capitalize()}, as read"
        values: list[Value | None] = [
            each if isinstance(each, str | None) else float(each) for each in given[field]
        ]
        columns.append(
            Column(
                key,
                heading,
                "",
                BODY.number(format_of(definition)),
                example.padded(values),
                read(field, tidied),
            )
        )
    first_failed = "0"
    for number, test in reversed(list(enumerate(TESTS.values(), 1))):
        first_failed = f"IF({test},{first_failed},{number})"
    is_empty = "COUNTBLANK(INDEX(member_cells,{row},0))=COLUMNS(member_cells)"
    columns += [
        numeric("fault", "Fault", "0 for none", "0", "all_fault").of(
            example.padded([0.0] * count), f'IF({is_empty},"",IFERROR({first_failed},{len(CURES)}))'
        ),
        numeric("usable", "For the formulas", "1 if so", "0").of(
            example.padded([1.0] * count), 'IF({fault}="","",IF(refusals=0,1,""))'
        ),
        *map(example.for_each_member, date_steps(example)),
    ]
    about = f"The Members sheet, read by its headings. The Checks sheet says what each fault is. {_PRINTED}"
    return TablePage("Data", "Working 1: the members as read", about, columns)


def _beside_the_function(example: Example) -> list[Column]:
    """The function's table has no blank rows."""
    places = np.minimum(np.arange(1.0, example.capacity + 1), len(example.rows))
    same = "IF(IFERROR(ABS(INDEX(function_table,{place}+1,N(top_up_given))-{top_up})<half_cent,FALSE),1,0)"
    return [
        numeric("place", "Members so far", "", "0").of(places, "N({place_above})+ISNUMBER({fault})"),
        numeric("agrees", "As by the function", "1 if so", "0", "all_agreement").of(
            example.padded([]), f'IF(AND({{usable}}=1,functions_on="Yes"),{same},"")'
        ),
    ]


def _without_zeros(column: Column) -> Column:
    shown = column.style.number_format
    return replace(column, style=column.style.number(f"{shown};-{shown};"), width=18)
