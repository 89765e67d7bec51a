"""The Data sheet: the members as read from their sheet, and whether each row can be used.

A row with a fault gives #N/A for that member, and so for the total.
"""

from xlpension._sheets.styles import BODY, UNIT_FORMATS
from xlpension._sheets.tables import Column, TablePage, numeric
from xlpension._sheets.template.input_cells import is_valid
from xlpension._top_ups.model.members import OPTIONAL
from xlpension._top_ups.templates.member_list import ID_TESTS, fault_number, read
from xlpension._top_ups.templates.schedule.members import CAPACITY, MADE_UP, MADE_UP_COUNT, QUANTITIES, padded
from xlpension._top_ups.working import cell_in


def _step_key(field: str) -> str:
    """The key by which the steps know a field. A member's own tax rate is not the assumption."""
    return f"own_{field}" if QUANTITIES[field] in OPTIONAL else field


def _tests() -> dict[str, str]:
    """Each cure, and the test that a row must pass not to need it. The limits are on the Checks sheet."""
    tests = dict(ID_TESTS)
    for field, quantity in QUANTITIES.items():
        cell = cell_in(_step_key(field))
        tests[f"{field}: {quantity.cure}"] = is_valid(
            quantity, cell, f"{field}_low", f"{field}_high", may_be_blank=quantity in OPTIONAL
        )
    return tests


# The last cure is for a row on which a test gives an error.
CURES = [*_tests(), "A cell shows an error, or the id has a ~ in it."]


def table() -> TablePage:
    row_numbers = [float(row) for row in range(2, CAPACITY + 2)]
    columns = [
        numeric("row", "Row on the Members sheet", "", "0").of(row_numbers),
        Column("member_id", "Id as read", "", BODY, name="all_member_id").of(
            padded(MADE_UP["member_id"]), f'TRIM({read("member_id")}&"")'
        ),
    ]
    for field, quantity in QUANTITIES.items():
        heading = f"{quantity.label}, as read"
        column = numeric(_step_key(field), heading, "", UNIT_FORMATS[quantity.unit], f"all_{field}")
        columns.append(column.of(padded([float(value) for value in MADE_UP[field]]), read(field)))
    columns += [
        numeric("fault", "Fault", "0 for none", "0", "all_fault").of(
            padded([0.0] * MADE_UP_COUNT), fault_number(_tests().values())
        ),
        numeric("usable", "Can be used", "1 if so", "0").of(
            padded([1.0] * MADE_UP_COUNT), 'IF({fault}="","",IF({fault}+refusals=0,1,NA()))'
        ),
    ]
    introduction = "The Members sheet, read by its headings. The Checks sheet says what each fault is."
    return TablePage("Data", "Working 1: the members as read", introduction, columns)
