"""How a LAMBDA reads its assumptions: a basis's name, names and values, or the Assumptions sheet."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from xlpension._actuarial.mortality_assumptions import ADJUSTMENTS
from xlpension._base.countries import DEFAULT_BASIS
from xlpension._base.quantity import Definition, Quantity
from xlpension._inputs.settings.models import Model
from xlpension._sheets.lambdas import INVALID, Lambda, Steps, first, is_single
from xlpension._sheets.styles import AS_RUN, BODY
from xlpension._sheets.tables import FIRST_ROW, HEADING_ROW, Column, TablePage

# These are the defined names of the Assumptions sheet's names and values, and of every name that is allowed.
SHEET = "XP_assumptions"
KNOWN_NAMES = "XP_known_names"
# This is what the steps call the Assumptions sheet's names and values.
SHEET_STEP = "assumptions_sheet"
# It gives the value beside a name in two columns of names and values, or empty text if there is none.
# It does not use MATCH, which can miss a name in a range of one row. That would then pass for a blank.
GIVEN = Lambda(
    "XP_GIVEN",
    ("pairs", "wanted"),
    "LET(place,SUMPRODUCT((INDEX(pairs,0,1)=wanted)*SEQUENCE(ROWS(pairs))),"
    'IF(place=0,"",IF(INDEX(pairs,place,2)="","",INDEX(pairs,place,2))))',
)
# In a model's table, the names come first, then these limits, and then a column of defaults for each basis.
_LIMITS = ("Lowest", "Highest", "Whole")
_LOWEST_COLUMN, _HIGHEST_COLUMN, _WHOLE_COLUMN, _FIRST_BASIS_COLUMN = range(2, 6)
_HEADING_ROWS = FIRST_ROW - HEADING_ROW
# This is 1 for a row that has a value with no name, or a name that is unknown or repeated. Otherwise it is 0.
_IS_BAD_PAIR = (
    'LET(named,INDEX(pairs,place,1),IF(named="",IF(INDEX(pairs,place,2)="",0,1),IF(named="Name",0,'
    f"IF(AND(SUMPRODUCT(--({KNOWN_NAMES}=named))=1,SUMPRODUCT(--(INDEX(pairs,0,1)=named))=1),0,1))))"
)


@dataclass(frozen=True)
class Settings:
    """A model's assumptions, with a table of their limits and defaults that the LAMBDAs look up on `sheet`.

    `reading` gives the steps that check the user's argument and settle every assumption's value, and `steps`
    then gives a step for each assumption that a function uses.
    """

    model: Model[Any]
    sheet: str

    @property
    def bases(self) -> Mapping[str, Mapping[str, Any]]:
        """The values that each basis sets.

        A model without bases has just the default one, which sets none.
        """
        return self.model.bases or {DEFAULT_BASIS: {}}

    @property
    def range_name(self) -> str:
        """The defined name for the table's `cells`."""
        return f"XP_{self.sheet.lower().replace(' ', '_')}"

    def default(self, basis: str, name: str) -> Any:  # noqa: ANN401
        """What a blank stands for in this assumption, on this basis."""
        return self.bases[basis].get(name, getattr(self.model.assumptions, name, None))

    def table(self) -> TablePage:
        """The table, which has a row for each assumption."""
        names = list(self.model.definitions)
        limits = [_limits_of(definition) for definition in self.model.definitions.values()]
        values_by_heading = {heading: [row.get(heading) for row in limits] for heading in _LIMITS}
        for basis in self.bases:
            values_by_heading[basis] = [self.default(basis, name) for name in names]
        columns = [Column("Name", "Name", "", BODY, names, width=34)]
        for heading, values in values_by_heading.items():
            columns.append(Column(heading, heading, "", AS_RUN.right(), values, width=15))
        about = (
            f"The limits of each assumption of {self.model.title}, and what a blank stands for. Leave them "
            "alone."
        )
        return TablePage(self.sheet, self.sheet, about, columns)

    def cells(self) -> str:
        """A reference to the whole table, from its row of headings and the empty row under that."""
        table = self.table()
        block = table.block("Name", table.columns[-1].key)
        return block.replace(f"$A${FIRST_ROW}", f"$A${HEADING_ROW}")

    def cell(self, name: str, column: str) -> str:
        """A formula for this assumption's cell of the table.

        `column` is a formula for the column's number.
        """
        return f"INDEX({self.range_name},{self._place_of(name) + _HEADING_ROWS},{column})"

    def column_of(self, basis: str) -> str:
        """A formula for the column of a basis's defaults. `basis` is a formula for its name, or a blank."""
        return f'MATCH(IF({basis}="","{DEFAULT_BASIS}",{basis}),INDEX({self.range_name},1,0),0)'

    def reading(self) -> Steps:
        """The steps from the argument `assumptions` to `in_force`, which has each assumption's value.

        `in_force` is an error unless every name is known and every value is within its limits.
        """
        if self.model.bases:
            # A basis's name alone is read as two columns that set only the basis.
            basis_as_pairs = 'HSTACK(VSTACK("Name","basis"),VSTACK("Value",basis_named))'
            basis = f'{GIVEN.name}(pairs,"basis")'
        else:
            basis_as_pairs = INVALID
            basis = '""'
        count = len(self.model.definitions)
        bad_pairs = f"SUM(MAP(SEQUENCE(ROWS(pairs)),LAMBDA(place,{_IS_BAD_PAIR})))"
        bad_values = f"SUM(MAP(SEQUENCE({count}),LAMBDA(place,IF(ISERROR(INDEX(values,place)),1,0))))"
        from_one_cell = f'IF(basis_named="",{SHEET_STEP},{basis_as_pairs})'
        return {
            "basis_named": first("assumptions"),
            "pairs": f"IF({is_single('assumptions')},{from_one_cell},assumptions)",
            "basis_column": self.column_of(basis),
            "values": f"MAP(SEQUENCE({count}),LAMBDA(place,{self._checked_value()}))",
            "faults": f"{bad_pairs}+{bad_values}",
            "in_force": f"IF(AND(faults=0,COLUMNS(pairs)=2,basis_column>{_WHOLE_COLUMN}),values,{INVALID})",
        }

    def value(self, name: str) -> str:
        """A formula for this assumption's value in force."""
        return f"INDEX(in_force,{self._place_of(name)})"

    def steps(self, followed: Collection[str], without_effect: Collection[str]) -> Steps:
        """A step for each assumption that the formulas follow, and the step `rest_are_usual`.

        That step is true if all the others have the first basis's defaults, apart from those `without_effect`
        on a figure.
        """
        accounted_for = {*followed, *without_effect}
        places = [str(self._place_of(name)) for name in self.model.definitions if name not in accounted_for]
        default = self._looked_up(_FIRST_BASIS_COLUMN)
        differs = f'IF(INDEX(in_force,place)=IF({default}="","",{default}),0,1)'
        steps = {name: self.value(name) for name in followed}
        steps["rest_are_usual"] = f"SUM(MAP({{{';'.join(places)}}},LAMBDA(place,{differs})))=0"
        return steps

    def _place_of(self, name: str) -> int:
        """The assumption's number among the model's, from 1."""
        return list(self.model.definitions).index(name) + 1

    def _looked_up(self, column: int | str) -> str:
        """A formula for a cell of the table, in the row of the assumption whose number is `place`."""
        return f"INDEX({self.range_name},place+{_HEADING_ROWS},{column})"

    def _column_of_default(self) -> str:
        """A formula for the column in which a blank at `place` is looked up. It is usually the basis's.

        A basis's age rating and scale belong to its own life table, so they lapse if another is chosen.
        """
        if not self.model.bases:
            return "basis_column"
        is_adjustment = ",".join(f"place={self._place_of(name)}" for name in ADJUSTMENTS)
        chosen = f'{GIVEN.name}(pairs,"mortality")'
        is_another_table = f'AND({chosen}<>"",{chosen}<>{self.cell("mortality", "basis_column")})'
        return (
            f"IF(OR({is_adjustment}),IF({is_another_table},{_FIRST_BASIS_COLUMN},basis_column),basis_column)"
        )

    def _checked_value(self) -> str:
        """A formula for the assumption at `place`: as typed, its default if blank, or an error if bad."""
        name = self._looked_up(1)
        low = self._looked_up(_LOWEST_COLUMN)
        high = self._looked_up(_HIGHEST_COLUMN)
        must_be_whole = self._looked_up(_WHOLE_COLUMN)
        default = self._looked_up(self._column_of_default())
        in_range = f"AND(ISNUMBER(typed),typed>={low},typed<={high})"
        as_number = f"IF({in_range},IF(OR({must_be_whole}=0,typed=INT(typed)),typed,{INVALID}),{INVALID})"
        # An assumption that is not a number has no limits, and is not checked here.
        checked = f'IF({low}="",typed,{as_number})'
        return f'LET(typed,{GIVEN.name}(pairs,{name}),IF(typed="",IF({default}="","",{default}),{checked}))'


def _limits_of(definition: Definition) -> dict[str, float]:
    """The assumption's limits, by their headings in the table. Only a number has any."""
    if not isinstance(definition, Quantity):
        return {}
    return {"Lowest": definition.low, "Highest": definition.high, "Whole": int(definition.unit == "whole")}
