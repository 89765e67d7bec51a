"""What makes the self-check of functions.xlsx fail, and what must not. test_lambdas.py sees it pass."""

import re
from collections import defaultdict
from itertools import cycle

import pytest

from tests.sheets.editing import bare_copy
from tests.sheets.lambda_engines import ERROR, FUNCTIONS, RELEASED, without_examples, worked_out
from tests.sheets.lambda_faults import change_lambdas, imitate_excels_index, leave_out_the_second_index
from tests.sheets.reading import formula_cells, formulas, named, stored
from xlpension._set_up.lambda_check import NO_LAMBDA
from xlpension._sheets import self_check

OWN_SHEET, FIRST_ROW = 2, 60
CHANCE = '=XP.MC_SUCCESS(0.1,"aggressive")'
# The second reads no assumption and no table, so that only withholding can make it an error.
OWN_CALLS = (CHANCE, "=XP.AFTERTAX_ANNUITY(1000,0.5,0.1,0.1,10)")
LAMBDAS = [
    name for name, defined in formulas(FUNCTIONS).defined_names.items() if "LAMBDA(" in defined.attr_text
]
SHARED = ("XP_AS_ARRAY", "XP_PICK", "XP_GIVEN", "XP_ASSUMPTIONS_1", "XP_RATES", "XP_RATES_1")


class Outcome:
    """A draft, worked out with a user's own calls in it."""

    def __init__(self, engine, draft, folder, calls=()):
        places = [(OWN_SHEET, FIRST_ROW + 2 * number, call) for number, call in enumerate(calls)]
        self._value = worked_out(engine, draft.save(folder / "draft.xlsx"), places)
        self.results = [self._value(sheet, row, 1) for sheet, row, _ in places]

    def of(self, name):
        cell = named(stored(FUNCTIONS), name)
        return self._value(cell.parent.parent.sheetnames.index(cell.parent.title), cell.row, cell.column)

    @property
    def failing(self):
        book = stored(FUNCTIONS)
        sheet = book.sheetnames.index("Self-check")
        rows = enumerate(book["Self-check"].values, 1)
        return [row[0] for number, row in rows if row[4] == "OK" and self._value(sheet, number, 5) != "OK"]


def test_excels_index_took_the_released_chance_to_nothing(tmp_path):
    draft = without_examples(RELEASED)
    assert Outcome("formulon", draft, tmp_path, [CHANCE]).results == [0.489]
    imitate_excels_index(draft)
    assert Outcome("formulon", draft, tmp_path, [CHANCE]).results == [0]


def test_excels_index_now_changes_nothing(tmp_path):
    draft = without_examples(FUNCTIONS)
    imitate_excels_index(draft)
    outcome = Outcome("formulon", draft, tmp_path, OWN_CALLS)
    assert (outcome.of("XP_self_check"), outcome.results) == (self_check.PASSED, [0.489, 5000])


def test_with_the_fault_put_back_the_check_fails_and_no_function_gives_a_number(tmp_path):
    draft = without_examples(FUNCTIONS)
    leave_out_the_second_index(draft)
    imitate_excels_index(draft)
    outcome = Outcome("formulon", draft, tmp_path, OWN_CALLS)
    assert (outcome.of("XP_self_check"), outcome.results) == (self_check.FAILED, [ERROR, ERROR])
    assert "XP.MC_SUCCESS, case 1" in outcome.failing
    assert "XP.AFTERTAX_ANNUITY, case 1" not in outcome.failing


def test_the_check_sees_every_row_take_the_first_rows_figures(tmp_path):
    draft = without_examples(FUNCTIONS)
    change_lambdas(draft, lambda name, text: text.replace("MIN(_xlpm.down,", "MIN(1,"))
    failing = Outcome("ironcalc", draft, tmp_path).failing
    assert "XP.UCRIT on za-2027, case 1" not in failing
    assert {"XP.UCRIT on za-2027, case 2", "XP.UCRIT in 1995, case 3"} <= set(failing)


def rounds_of_spoiling():
    """Each maps LAMBDAs to how the labels of their checks start. Those of one round share no check."""
    models = {"PAPER": " in 1995,", "TODAY": " on za-2027,", None: ","}
    chains, cores = defaultdict(list), {}
    for name in LAMBDAS:
        if name.startswith("XP_") and name not in SHARED:
            function, model, number = re.fullmatch(r"XP_(\w+?)(?:_(PAPER|TODAY))?_(\d+)", name).groups()
            if number == "0":
                cores[name] = f"XP.{function}"
            else:
                chains[f"XP.{function}{models[model]}"].append(name)
    # A short chain is spoilt again and again, which spares the time of working it out.
    endless = {label: cycle(names) for label, names in chains.items()}
    longest = max(map(len, chains.values()))
    rounds = [{next(names): label for label, names in endless.items()} for _ in range(longest)]
    return [cores, *rounds, *({name: "XP."} for name in SHARED)]


def with_spoilt(names, folder):
    def spoilt(name, text):
        parameters = re.match(r"_xlfn\.LAMBDA\((?:_xl(?:pm|op)\.\w+,)+", text)[0]
        return f"{parameters}0.5)" if name in names else text

    draft = without_examples(FUNCTIONS)
    change_lambdas(draft, spoilt)
    return Outcome("ironcalc", draft, folder)


def test_spoiling_any_part_fails_its_own_check_and_withholds_the_results(tmp_path):
    rounds = rounds_of_spoiling()
    assert set().union(*rounds) == {name for name in LAMBDAS if name.startswith("XP_")}
    for labels in rounds:
        outcome = with_spoilt(labels, tmp_path)
        # Those come first. The checks after them fail whenever the results are withheld.
        failing = outcome.failing[: int(outcome.of("XP_core_failures"))]
        for name, label in labels.items():
            assert any(failure.startswith(label) for failure in failing), name


def test_spoiling_any_function_fails_its_own_check_and_the_verdict(tmp_path):
    functions = {name for name in LAMBDAS if name.startswith("XP.")}
    outcome = with_spoilt(functions, tmp_path)
    assert functions <= {label.partition(",")[0] for label in outcome.failing}
    assert (outcome.of("XP_core_failures"), outcome.of("XP_self_check")) == (0, self_check.FAILED)


def test_no_edit_that_the_help_allows_raises_an_alarm(tmp_path):
    """Even a bad one. Emptying a sheet stands in for deleting it."""
    draft = without_examples(FUNCTIONS)
    draft.clear("Start here")
    draft.change({"Assumptions!B5": "no such basis", "Assumptions!B6": "lots"})
    draft.change({f"Mortality!{letter}70": 7 for letter in "BCDEFGH"})
    draft.change({f"Tax table!D{row}": "none" for row in range(5, 20)})
    calls = (*OWN_CALLS, "=XP.LIFE_ANNUITY(65,0.05)", '=XP.DB_VALUE(1,30,5,,"uk-2027")')
    outcome = Outcome("ironcalc", draft, tmp_path, calls)
    assert (outcome.of("XP_self_check_failures"), outcome.failing) == (0, [])
    # The user's own calls do read the edits.
    assert outcome.results == [ERROR, 5000, ERROR, ERROR]


def test_nothing_that_is_kept_refers_to_a_sheet_that_may_be_deleted():
    """Nor to any sheet by its name as text, since copying the sheets to another workbook may rename them."""
    book, spare = formulas(FUNCTIONS), ("Start here", "Functions", "Examples")
    kept = [cell.formula for cell in formula_cells(FUNCTIONS) if cell.parent.title not in spare]
    kept += [defined.attr_text for name, defined in book.defined_names.items() if name != "XP_self_check"]
    forbidden = re.compile(rf"({'|'.join(spare)})'?!|INDIRECT|XP_self_check\b")
    assert [formula for formula in kept if forbidden.search(formula)] == []


def test_a_spreadsheet_with_no_lambda_is_told_so(recalculate, tmp_path):
    (book,) = recalculate(bare_copy(FUNCTIONS, tmp_path / "functions.xlsx"))
    if named(book, "XP_lambda_trial").value == 6:
        pytest.skip("This LibreOffice has LAMBDA.")
    assert (book.sheetnames[0], book["Start here"]["A3"].value) == ("Start here", NO_LAMBDA)
