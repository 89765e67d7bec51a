"""The made-up members that the workbook opens with, and Python's results for them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from xlpension._inputs.sources import Sources
from xlpension._sheets.sheet_data import Value
from xlpension._sheets.tables import Column
from xlpension._top_ups.examples.life_pensions import TRANSFER, made_up_members
from xlpension._top_ups.inputs.scheme import named_benefits
from xlpension._top_ups.job import Request, run_job
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.scheme_tables import Period
from xlpension._top_ups.model.sharing import Comparison
from xlpension._top_ups.working.life_formulas.kinds import Kinds

CAPACITY = 2500
BASIS, TWO_PERIODS = "za-2027", "gepf-2027"
FIELDS = (
    "member_id",
    "name",
    "group",
    "sex",
    "date_of_birth",
    "date_joined",
    "salary",
    "transfer_value",
    "retirement_age",
)
_OWN_AGES = {3: 65, 11: 63}


@dataclass(frozen=True)
class Example:
    """There are `count` members, and the formulas stand ready for `capacity`."""

    capacity: int = CAPACITY
    count: int = 30

    @cached_property
    def rows(self) -> list[list[Value | None]]:
        return [[*each, _OWN_AGES.get(at)] for at, each in enumerate(made_up_members(self.count))]

    @cached_property
    def run(self) -> Run:
        columns = dict(zip(FIELDS, zip(*self.rows, strict=True), strict=True))
        return run_job(Request(columns), Sources.from_python({"basis": BASIS, "transfer_date": TRANSFER}))

    @cached_property
    def comparison(self) -> Comparison:
        """With a second period on the same terms, so that the formulas have a place for one."""
        rules = named_benefits(TWO_PERIODS)
        alike = replace(rules, periods=tuple(Period(each.start) for each in rules.periods))
        return self.run.sharing.comparison.changed(assumptions=replace(self.run.assumptions, benefits=alike))

    @cached_property
    def kinds(self) -> Kinds:
        return Kinds.of(self.comparison)

    def padded(self, values: Sequence[Value | None], spare: Value = "") -> list[Value | None]:
        return [
            *(spare if each is None else each for each in values),
            *[spare] * (self.capacity - len(values)),
        ]

    def for_each_member(self, column: Column, spare: Value = "") -> Column:
        """The column at full length. A row shows `spare` unless the formulas can value it."""
        otherwise = '""' if spare == "" else spare
        formula = f"IF({{usable}}=1,{column.formula},{otherwise})"
        return replace(column, formula=formula, values=self.padded(column.cells, spare))
