"""Turn a template's formulas into named LAMBDAs.

A function is a result and its steps, each a name with a formula. A name in lower case is local, and one that
starts with XP is the workbook's. Only the steps that the result needs are kept, and they may be given in any
order. `of_columns`, `of_factors` and `of_table` make steps from a template's own columns and factors.

    steps = {"pension": "salary*rate", "rate": "0.4", "is_sound": "TRUE"}
    salary = Argument(SALARY)
    call = library.row_by_row("PENSION", steps, "pension", [salary], given={})
    library.offer("XP.PENSION", [salary.parameter], call)

Every argument is an array by the time that the steps read it, even a single value, and `first` or XP_PICK
takes a value out of it.
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

from xlpension._base.quantity import Choice, Quantity
from xlpension._sheets.factors import Factor
from xlpension._sheets.lambda_text import local_names, stored
from xlpension._sheets.self_check import withheld
from xlpension._sheets.tables import Column, expanded
from xlpension._sheets.template.input_cells import is_allowed

# This has the formula of each step, by the step's name.
Steps = dict[str, str]
INVALID = "#VALUE!"
# This names the cell that counts the known answers which the functions' cores fail to give.
CORE_FAILURES = "XP_core_failures"
# Excel is recorded to take a name of 7,992 characters, and to refuse one of 8,192.
LONGEST = 7992
# One LET takes no more names than this.
_MOST_STEPS = 126
_KEY = re.compile(r"\{([a-z]\w*)\}")


@dataclass(frozen=True)
class Lambda:
    """A named LAMBDA, such as Lambda("XP_TWICE", ["amount"], "2*amount").

    A parameter in square brackets is optional.
    """

    name: str
    parameters: Sequence[str]
    body: str

    @property
    def stored(self) -> str:
        """The whole formula, as a workbook's file holds it."""
        parameters = ",".join(map(_stored_parameter, self.parameters))
        return f"_xlfn.LAMBDA({parameters},{stored(self.body)})"


def _stored_parameter(parameter: str) -> str:
    """A file marks an optional parameter by its prefix, and not with brackets."""
    name = stored(parameter.strip("[]"))
    return name.replace("_xlpm.", "_xlop.") if "[" in parameter else name


@dataclass(frozen=True)
class Argument:
    """An argument that is read row by row, and checked against its `definition`.

    An optional argument has `if_blank`, which is the formula for what a blank means.
    """

    definition: Quantity | Choice
    if_blank: str | None = None

    @property
    def name(self) -> str:
        return self.definition.name

    @property
    def parameter(self) -> str:
        """Its name in a LAMBDA's list of parameters."""
        return self.name if self.if_blank is None else f"[{self.name}]"


# Comparing with an array makes an array of anything, and a blank cell becomes empty text.
_AS_ARRAY = Lambda("XP_AS_ARRAY", ("cells",), 'IF(cells={""},"",cells)')
# It gives the cell at a row and column. A single row, column or value stands for all the others.
PICK = Lambda(
    "XP_PICK", ("cells", "down", "across"), "INDEX(cells,MIN(down,ROWS(cells)),MIN(across,COLUMNS(cells)))"
)


def first(argument: str) -> str:
    """A formula for the argument's first value."""
    return f"INDEX({argument},1,1)"


def is_single(argument: str) -> str:
    """A test that the argument is one value, and not a range."""
    return f"ROWS({argument})*COLUMNS({argument})=1"


def core_name(function: str) -> str:
    """The name of the LAMBDA that does all the work of a function such as XP.UCRIT."""
    return f"{function.replace('.', '_')}_0"


def bare(formula: str) -> str:
    """A column's formula with each {key} as the plain name of a step."""
    return _KEY.sub(r"\1", formula)


def of_columns(columns: Iterable[Column]) -> Steps:
    """A step for each column that has a formula, which together work out one row of the table."""
    return {column.key: bare(column.formula) for column in columns if column.formula}


def of_factors(factors: Iterable[Factor]) -> Steps:
    """A step for each factor. One with no formula is its value."""
    return {factor.name: factor.formula or f"{factor.value:.17G}" for factor in factors}


def of_table(columns: Sequence[Column], rows: str, **given: str) -> Steps:
    """Steps that work out a whole table of so many `rows`, with an array for each column.

    An array has its column's `name`, or else is called all_ and the key, as in all_age. `given` has, by key,
    the formula of each array that is not worked out row by row, whether or not it is among the `columns`.
    """
    array_names = {column.key: column.name or f"all_{column.key}" for column in columns}
    for key in given:
        array_names.setdefault(key, f"all_{key}")
    steps = {array_names[key]: formula for key, formula in given.items()}
    # In the formula for one row, `place` is the row's number.
    cells = {key: f"INDEX({name},place)" for key, name in array_names.items()}
    cells |= {f"{key}_above": f"IF(place>1,INDEX({name},place-1),0)" for key, name in array_names.items()}
    for column in columns:
        if not column.formula:
            continue
        # An array cannot read itself, so SCAN hands a column its own last value, as `above`.
        formula = bare(expanded(column.formula, cells | {f"{column.key}_above": "above"}))
        if "above" in local_names(formula):
            steps[array_names[column.key]] = f"SCAN(0,SEQUENCE({rows}),LAMBDA(above,place,{formula}))"
        else:
            steps[array_names[column.key]] = f"MAP(SEQUENCE({rows}),LAMBDA(place,{formula}))"
    return steps


def _or_blank(parameter: str) -> str:
    """A formula for the parameter's value, which is empty text if it is optional and was left out."""
    name = parameter.strip("[]")
    is_optional = name != parameter
    return f'IF(ISOMITTED({name}),"",{name})' if is_optional else name


def _needed(steps: Steps, formula: str, known: Collection[str]) -> list[str]:
    """The steps that `formula` rests on, each after those that it reads. Names that are `known` need none."""
    # A dict serves as a set that keeps its order.
    order: dict[str, None] = {}

    def visit(text: str) -> None:
        for name in local_names(text):
            if name in steps and name not in known and name not in order:
                visit(steps[name])
                order[name] = None

    visit(formula)
    return list(order)


def _passed_as_they_are(*names: str) -> dict[str, str]:
    return {name: name for name in names}


@dataclass(frozen=True)
class _Calculation:
    """The steps named in `order`, and then `result`. `known` has what to pass for each other name."""

    steps: Steps
    order: Sequence[str]
    result: str
    known: Mapping[str, str]

    def parameters(self) -> list[str]:
        """The known names that it reads."""
        formulas = [self.result, *(self.steps[name] for name in self.order)]
        read = {name for formula in formulas for name in local_names(formula)}
        return [name for name in self.known if name in read]

    def after(self, count: int) -> "_Calculation":
        """What is left to do once the first `count` steps are known."""
        known = _passed_as_they_are(*self.known, *self.order[:count])
        return _Calculation(self.steps, self.order[count:], self.result, known)

    def formula(self, count: int, ending: str) -> str:
        """The first `count` steps, and then `ending`."""
        if count == 0:
            return ending
        pairs = "".join(f"{name},{self.steps[name]}," for name in self.order[:count])
        return f"LET({pairs}{ending})"

    def steps_that_fit(self, stem: str) -> int:
        """The most steps that one LAMBDA can hold, with the result or with the call that does the rest."""
        parameters = self.parameters()

        def fits(count: int) -> bool:
            ending = self.result
            if count < len(self.order):
                # The next part has no number yet, so this stands in for its call, and is no shorter.
                ending = ",".join([f"XP_{stem}_00(none)", *self.after(count).parameters()])
            return len(Lambda("", parameters, self.formula(count, ending)).stored) <= LONGEST

        # The steps' own lengths give a quick upper limit, from which the search goes down.
        lengths = accumulate(len(stored(f"{name},{self.steps[name]},")) for name in self.order[:_MOST_STEPS])
        upper_limit = sum(length <= LONGEST for length in lengths)
        return next(count for count in range(upper_limit, -1, -1) if fits(count))


class Library:
    """The LAMBDAs of a workbook, which `lambdas` holds by name.

    `add_calculation`, `for_each` and `row_by_row` each add the LAMBDAs for a calculation, and give the
    formula that calls it. `offer` then makes a function for the user out of that formula.

    Excel limits a formula's length, so a long calculation is split into parts, each of which calls the next.
    The parts are named from a `stem`, so that RATES gives XP_RATES_1, XP_RATES_2 and so on.
    """

    def __init__(self, tables: Mapping[str, str]) -> None:
        """`tables` has the defined name of each range that the user may edit, by the steps' name for it."""
        self.tables = tables
        self.lambdas: dict[str, Lambda] = {}
        self.add(_AS_ARRAY)
        self.add(PICK)

    def add(self, function: Lambda) -> None:
        """Add a LAMBDA just as it is."""
        assert len(function.stored) <= LONGEST, function.name
        self.lambdas[function.name] = function

    def offer(self, name: str, parameters: Sequence[str], body: str) -> None:
        """Add a function for the user's cells, which gives #N/A while the self-check fails, and add its core.

        The core works out `body`. It takes every argument and then the tables that it reads, so that the
        self-check can give it tables of its own.
        """
        arguments = [parameter.strip("[]") for parameter in parameters]
        tables = [table for table in self.tables if table in local_names(body)]
        as_typed = [f"{argument}_typed" for argument in arguments]
        as_arrays = "".join(f"{argument},{_AS_ARRAY.name}({argument}_typed)," for argument in arguments)
        core = Lambda(core_name(name), (*as_typed, *tables), f"LET({as_arrays}{body})")
        self.add(core)
        passed = [*map(_or_blank, parameters), *(self.tables[table] for table in tables)]
        self.add(Lambda(name, parameters, withheld(f"{core.name}({','.join(passed)})", CORE_FAILURES)))

    def add_calculation(self, stem: str, steps: Steps, result: str, given: Mapping[str, str]) -> str:
        """The call that works out `result` once.

        `given` has what to pass for each name that is not a step.
        """
        given = self._with_tables(steps, given)
        return self._add_parts(stem, _Calculation(steps, _needed(steps, result, given), result, given))

    def for_each(
        self,
        stem: str,
        steps: Steps,
        result: str,
        loop_names: Collection[str],
        loop: str,
        given: Mapping[str, str],
    ) -> str:
        """The call that works out `result` on each turn of a loop.

        `loop` is a formula such as MAP(SEQUENCE(9),LAMBDA(down,{})), which has {} for the result and sets the
        `loop_names`. Steps that do not depend on those names are worked out once, before the loop.
        """
        given = self._with_tables(steps, given)
        order = _needed(steps, result, (*given, *loop_names))
        varying = set(loop_names)
        for name in order:
            if not varying.isdisjoint(local_names(steps[name])):
                varying.add(name)
        inside = [name for name in order if name in varying]
        outside = [name for name in order if name not in varying]
        known = _passed_as_they_are(*given, *loop_names, *outside)
        one_turn = self._add_parts(stem, _Calculation(steps, inside, result, known))
        return self.add_calculation(stem, steps, loop.replace("{}", one_turn), given)

    def row_by_row(
        self,
        stem: str,
        steps: Steps,
        result: str,
        arguments: Sequence[Argument],
        given: Mapping[str, str],
        crosses: bool = False,
    ) -> str:
        """The call that works out `result` for each row of the `arguments`, which the steps read by name.

        A blank row gives a blank, and a row with a bad value gives #VALUE!. The steps must include
        `is_sound`, and the whole call gives #VALUE! unless it is true. With `crosses`, a column against a row
        gives a grid.
        """
        ranges = {f"{argument.name}_cells": argument.name for argument in arguments}
        steps = steps | _argument_steps(arguments, crosses)
        checked = f'IF(is_blank_row,"",IF(is_good_row,{result},{INVALID}))'
        loop = f"IF(AND(is_sound,shapes_agree),MAKEARRAY(height,width,LAMBDA(down,across,{{}})),{INVALID})"
        return self.for_each(stem, steps, checked, ("down", "across"), loop, {**ranges, **given})

    def _with_tables(self, steps: Steps, given: Mapping[str, str]) -> dict[str, str]:
        """What is `given`, and also each of the user's tables that no step stands in for."""
        tables = [table for table in self.tables if table not in steps]
        return {**given, **_passed_as_they_are(*tables)}

    def _add_parts(self, stem: str, calculation: _Calculation) -> str:
        """Add as many LAMBDAs as the calculation needs, and give the call to the first."""
        earlier_parts = sum(f"_{stem}_" in name for name in self.lambdas)
        name = f"XP_{stem}_{earlier_parts + 1}"
        # An empty LAMBDA holds this part's number while the later parts are added.
        self.lambdas[name] = Lambda(name, (), "")
        count = calculation.steps_that_fit(stem)
        ending = calculation.result
        if count < len(calculation.order):
            assert count > 0, f"The step {calculation.order[0]} is too long for one LAMBDA."
            ending = self._add_parts(stem, calculation.after(count))
        parameters = calculation.parameters()
        self.add(Lambda(name, parameters, calculation.formula(count, ending)))
        return f"{name}({','.join(calculation.known[parameter] for parameter in parameters)})"


def _argument_steps(arguments: Sequence[Argument], crosses: bool) -> Steps:
    """The steps that pick each argument's value for the row at `down` and `across`, and that judge that row.

    For an argument called age, age_cells is its whole range, age_cell is this row's cell, and age is the
    value to use.
    """
    steps = {}
    shape_tests = []
    value_tests = []
    # A row is blank if a required cell is empty, and the others are either empty or one value for all rows.
    is_empty = []
    is_empty_or_for_all = []
    for argument in arguments:
        cells = f"{argument.name}_cells"
        cell = f"{argument.name}_cell"
        allowed = is_allowed(argument.definition, cell)
        shape_tests.append(_has_right_shape(cells, crosses))
        steps[cell] = f"{PICK.name}({cells},down,across)"
        if argument.if_blank is None:
            steps[argument.name] = cell
            value_tests.append(allowed)
            is_empty.append(f'{cell}=""')
            is_empty_or_for_all.append(f'OR({cell}="",AND({is_single(cells)},height*width>1))')
        else:
            steps[argument.name] = f'IF({cell}="",{argument.if_blank},{cell})'
            value_tests.append(f'IF({cell}="",TRUE,{allowed})')
    heights = ",".join(f"ROWS({argument.name}_cells)" for argument in arguments)
    widths = ",".join(f"COLUMNS({argument.name}_cells)" for argument in arguments)
    return steps | {
        "height": f"MAX({heights})",
        "width": f"MAX({widths})",
        "shapes_agree": f"AND({','.join(shape_tests)})",
        "is_good_row": f"AND({','.join(value_tests)})",
        "is_blank_row": f"AND(OR({','.join(is_empty)}),{','.join(is_empty_or_for_all)})",
    }


def _has_right_shape(cells: str, crosses: bool) -> str:
    """Tests that a range is one value or has the result's shape.

    With `crosses`, one row or column will do.
    """
    is_full_height = f"ROWS({cells})=height"
    is_full_width = f"COLUMNS({cells})=width"
    if crosses:
        return f"OR({is_full_height},ROWS({cells})=1),OR({is_full_width},COLUMNS({cells})=1)"
    return f"OR({is_single(cells)},AND({is_full_height},{is_full_width}))"
