"""Where the results come from, and the status line that every page shows.

They come from the formulas unless something is beyond those, and then from TOP_UP_TABLE or nowhere.
"""

from collections.abc import Sequence

from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.factors import Factor, add_results
from xlpension._sheets.page import start_page
from xlpension._sheets.self_check import FAILURES, unless_failed
from xlpension._sheets.self_check.rows import ROW_FAILURES
from xlpension._sheets.self_check.worked_example import EXAMPLE_FAILURES
from xlpension._sheets.styles import BODY, BODY_WRAPPED, COUNT, HEADING
from xlpension._sheets.template.function_cells import AGREEMENT
from xlpension._top_ups.templates.conversion.assumptions import BEYOND, ORDER, in_force
from xlpension._top_ups.templates.conversion.example import FIELDS, Example
from xlpension._top_ups.templates.conversion.lists import SCHEME_TABLES
from xlpension._top_ups.templates.conversion.tables import MOST_BANDS, MOST_KINDS, STRAY_TAX_ROWS
from xlpension._top_ups.templates.conversion.working import CURES
from xlpension._top_ups.templates.schedule.checks import add_cures
from xlpension._top_ups.working.known_answers import SCHEDULE_FAILURES
from xlpension._top_ups.working.life_formulas.scope import limits
from xlpension._top_ups.working.life_formulas.years import MOST_YEARS

STATUS = Formula("status", AGREEMENT.value)
FAILURES_THAT_COUNT = "failures_that_count"
# What is counted, its formula, and the formula for the words.
_Check = tuple[str, str, str]
_HEADINGS = "INDEX(member_cells,1,0)"
_BANDS = next(each for each in SCHEME_TABLES if each.sheet == "Bands")
_NEEDED = ("member_id", "date_of_birth", "date_joined", "salary")
_MADE_UP = 'IF(name_column=0,0,COUNTIF(INDEX(member_cells,0,N(name_column)),"Made-up member*"))'
_TO_MEND = f'(assumption_checks<>"")*(assumption_checks<>"OK")*(assumption_checks<>"{BEYOND}")'
_LAST_TO_MEND = f"SUMPRODUCT(MAX({_TO_MEND}*ROW(assumption_checks)))-ROW(INDEX(assumption_checks,1,1))+1"
_ELSEWHERE = "Mend that, or use the ribbon's Calculate, this workbook's .xlsm edition or xlpension allocate."
FUNCTION_COLUMNS = (
    "member_id",
    "name",
    "group",
    "years_to_retirement",
    "db_value",
    "top_up",
    "level_before",
    "level_after",
)


def _stops(capacity: int) -> list[_Check]:
    """TOP_UP_TABLE would not be given these cells either."""
    past_the_end = (
        f"INDEX(member_cells,{capacity + 2},1):INDEX(member_cells,ROWS(member_cells),COLUMNS(member_cells))"
    )
    outside = [f"COUNTA({each.name})-COUNTA({each.given})" for each in SCHEME_TABLES]
    outside += [
        "COUNTA(value_column)-COUNTA(listed_values)-1",
        "COUNTA('Tax table'!$B:$E)-COUNTA(listed_kinds,listed_floors,listed_rates,listed_amounts)",
        "COUNTA(Mortality!$B:$ZZ)-COUNTA(life_catalogue)+COUNTA(listed_ages)",
    ]
    return [
        (
            "No members",
            "IF(COUNTA(member_cells)>COUNTA(INDEX(member_cells,1,0)),0,1)",
            '"the Members sheet has no members."',
        ),
        (
            f"Members past the first {capacity:,} rows",
            f"COUNTA({past_the_end})+COUNTA(member_sheet)-COUNTA(member_cells)",
            f"\"this workbook holds {capacity:,} members, in up to 52 columns. For more, use the ribbon's "
            'Calculate, or xlpension allocate."',
        ),
        (
            "Cells outside the lists that are read",
            "+".join(outside),
            '"a sheet of assumptions or tables is missing, or has a value above, beside or far below its '
            "list. Put it back, or use the ribbon's Calculate or xlpension allocate.\"",
        ),
    ]


def _refusals() -> list[_Check]:
    """These are found before any working is done."""
    in_columns = (
        f"IF({field}_column=0,0,COUNTA(INDEX(member_cells,0,N({field}_column))))" for field in FIELDS
    )
    missing = [f"({field}_column=0)" for field in _NEEDED] + [
        '(transfer_value_column=0)*(conversion<>"freeze")'
    ]
    return [
        (
            "Assumptions to mend",
            f"SUMPRODUCT({_TO_MEND})+ABS(COUNTA(assumption_checks)-{len(ORDER) + 1})",
            f'IFERROR(INDEX(listed_names,{_LAST_TO_MEND})&" on the Assumptions sheet needs mending. "'
            f'&INDEX(assumption_checks,{_LAST_TO_MEND}),"a row of the Assumptions sheet is missing or '
            'repeated.")',
        ),
        (
            "Options beyond the formulas",
            f'COUNTIF(assumption_checks,"{BEYOND}")',
            f'"the formulas do not follow this "&INDEX(listed_names,MATCH("{BEYOND}",assumption_checks,0))'
            '&"."',
        ),
        (
            "Rows added to the assumptions",
            'SUMPRODUCT((listed_values<>"")*(assumption_checks=""))',
            '"a row has been added to the Assumptions sheet."',
        ),
        *(
            (f"The {each.sheet} sheet", each.is_filled, f'"the {each.sheet} sheet is filled in."')
            for each in SCHEME_TABLES
            if each.moves_top_ups
        ),
        (
            "Needed headings that are missing or repeated",
            "+".join(missing),
            f'"row 1 of the Members sheet does not have each of these once: {", ".join(_NEEDED)} and, for a '
            'transfer, transfer_value."',
        ),
        (
            "Members' cells under other headings",
            f"COUNTA(member_cells)-({'+'.join(in_columns)})",
            '"the Members sheet has a column that the formulas do not read, and it may matter. The Checks '
            'sheet lists those that they do."',
        ),
        (
            "Members with a fault",
            'COUNTIF(all_fault,">0")',
            '"row "&(MATCH(MAX(all_fault),all_fault,0)+1)&" of the Members sheet has a fault. "'
            '&INDEX(cures,MAX(all_fault))&" The Top-ups sheet lists them all."',
        ),
        (
            "Faults in the tax tables",
            f"{STRAY_TAX_ROWS}+0*SUM(income_steps,lump_sum_steps,rebate_ages,rebate_amounts)",
            '"the Tax table sheet needs mending. Give each row its tax_rules and kind, and give "&tax_rules'
            f'&" up to {MOST_BANDS} bands of income and of lump sum, each from 0 up, with rates under 100%."',
        ),
        (
            "Faults in the life table",
            "2-female_is_sound-male_is_sound",
            '"the life table "&mortality&" needs mending. On the Mortality sheet, give each sex a qx from 0 '
            'to 1 for every age, to 99 or more."',
        ),
        *((f"Whether {words}", f"IF({test},1,0)", f'"{words}."') for test, words in limits(2).items()),
    ]


_AFTER_THE_WORKING: Sequence[_Check] = (
    (
        "Self-checks that the formulas fail",
        f"{EXAMPLE_FAILURES}+{ROW_FAILURES}",
        '"the formulas fail their self-check."',
    ),
    (
        "Members of too many kinds",
        "IF(refusals=0,COUNT(all_key)-MAX(kind_counts),0)",
        f'"the members retire at so many ages that there are over {MOST_KINDS} kinds."',
    ),
    (
        "Members with no top-up that reaches the level",
        "IF(refusals=0,COUNT(all_fault)-COUNTIF(all_on_level,1),0)",
        '"the formulas cannot value every member. A gratuity may be above the tax allowance, an early '
        f"pension all lost, or an age outside the life table or over {MOST_YEARS} years from its end. See "
        'Top-ups."',
    ),
)
_DOUBTS: Sequence[_Check] = (
    (
        "Made-up members among others",
        "IF(made_up_count<COUNT(all_fault),made_up_count,0)",
        '"made-up members are left among yours. Delete them from the Members sheet."',
    ),
    (
        "Bands that are not used",
        f'IF(used_pay_as="age bands",0,{_BANDS.is_filled})',
        '"the Bands sheet changes nothing until pay_as is age bands."',
    ),
    (
        "Own tax tables that are not used",
        'IF(tax_rules="own",0,COUNTIF(listed_rules,"own"))',
        '"your own tax tables change nothing until tax_rules is own."',
    ),
    (
        "An own life table that is not used",
        'IF(mortality="own",0,COUNT(INDEX(life_catalogue,0,COLUMNS(life_catalogue))))',
        '"your own life table changes nothing until mortality is own."',
    ),
)


def write(book: Book, example: Example) -> None:
    sheet = book.add_sheet("Checks", [46, 12, 14, 14, 40])
    start_page(
        sheet, "Checks", "Every count should be 0. The first that is not is named on the next line.", STATUS
    )
    _add_checks(sheet, "What stops every figure", "stop", _stops(example.capacity))
    _add_checks(sheet, "What the formulas cannot take", "refusal", _refusals())
    _add_checks(sheet, "What their working finds", "failure", _AFTER_THE_WORKING)
    _add_checks(sheet, "What may be a slip", "doubt", _DOUBTS)
    sheet.section("Where the results come from")
    count = len(example.rows)
    facts = [
        Factor("refusals", "Kinds of fault found before the working", COUNT).of(
            0, '(first_stop<>"")+(first_refusal<>"")'
        ),
        Factor("last_member_row", "Last row of members", COUNT).of(
            count + 1, 'SUMPRODUCT(MAX((all_fault<>"")*all_row))'
        ),
        Factor("made_up_count", "Made-up members", COUNT).of(count, _MADE_UP),
        Factor("function_rows", "Rows that TOP_UP_TABLE gives", COUNT).of(
            0, 'IFERROR(VLOOKUP("members",function_summary,2,FALSE)+1,0)'
        ),
        Factor("source", "The results are from", "General").of(
            "formulas",
            'IF(first_stop<>"","nowhere",IF(first_refusal&first_failure="","formulas",'
            'IF(function_rows>0,"function","nowhere")))',
        ),
    ]
    add_results(sheet, [*facts, _failures_that_count()])
    why, doubt = (
        'IF(first_refusal="",first_failure,first_refusal)',
        'IF(first_doubt="",{},"Warning: "&first_doubt)',
    )
    by_function = (
        f'"The results are from TOP_UP_TABLE, since "&{why}&" Read its warnings on the Functions sheet."'
    )
    cure = f'IF(function_fault=""," {_ELSEWHERE}"," TOP_UP_TABLE says: "&function_fault)'
    status = (
        f'IF(source="formulas",{doubt.format(AGREEMENT.text)},IF(source="function",{doubt.format(by_function)},'
        f'"Warning: no figure is shown, since "&IF(first_stop="",{why}&{cure},first_stop)))'
    )
    shown = unless_failed(Formula(status, STATUS.value), FAILURES_THAT_COUNT)
    sheet.add(Cell("Status"), Cell(shown, BODY_WRAPPED, span=4, name="status"), lines=4)
    _add_columns(sheet)
    add_cures(sheet, CURES)


def _failures_that_count() -> Factor:
    """The number of failed self-checks that must withhold the results.

    When TOP_UP_TABLE gives the results, or refuses the input, the workbook's own working is not used.
    Only the check of the Top-ups sheet counts then, since that sheet's formulas still show the results.
    """
    formula = f'IF(OR(source="function",function_fault<>""),{SCHEDULE_FAILURES},{FAILURES})'
    return Factor(FAILURES_THAT_COUNT, "Failed self-checks that bear on the results", COUNT).of(0, formula)


def _add_checks(sheet: Sheet, heading: str, name: str, checks: Sequence[_Check]) -> None:
    """Defines the name first_`name`. An error counts as a fault."""
    sheet.skip()
    first = sheet.headings(heading, "Found", Cell("In words", HEADING, span=3)) + 1
    for row, (label, count, words) in enumerate(checks, first):
        said = Formula(in_force(f'IF(B{row}=0,"",IFERROR({words},"of a fault on the Checks sheet."))'), "")
        found = Formula(in_force(f"IFERROR({count},1)"), 0)
        sheet.add(
            Cell(label, BODY_WRAPPED),
            Cell(found, BODY.number(COUNT)),
            Cell(said, BODY_WRAPPED, span=3),
            lines=3,
        )
    rows = range(first, sheet.next_row)
    sheet.alarm(f"B{first}:B{rows[-1]}", f"$B{first}<>0")
    earliest = "".join(f'IF(C{row}<>"",C{row},' for row in rows) + '""' + ")" * len(rows)
    sheet.add(
        Cell("The first of these", span=2),
        Cell(Formula(earliest, ""), BODY_WRAPPED, 3, f"first_{name}"),
        lines=3,
    )


def _add_columns(sheet: Sheet) -> None:
    sheet.section("The columns that are read")
    sheet.headings("Heading", "On Members", "On Functions")
    shown = BODY.number('"column "0;;"none"')
    for field in dict.fromkeys((*FIELDS, *FUNCTION_COLUMNS)):
        heading, cells = f"A{sheet.next_row}", [Cell(None), Cell(None)]
        if field in FIELDS:
            found = f"IF(COUNTIF({_HEADINGS},{heading})=1,MATCH({heading},{_HEADINGS},0),0)"
            cells[0] = Cell(Formula(found, FIELDS.index(field) + 1), shown, name=f"{field}_column")
        if field in FUNCTION_COLUMNS:
            found = f"IFERROR(MATCH({heading},function_headings,0),0)"
            cells[1] = Cell(Formula(found, 0), shown, name=f"{field}_given")
        sheet.add(Cell(field), *cells)
