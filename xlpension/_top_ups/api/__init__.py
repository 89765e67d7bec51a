"""The top-up job as a Python function, and its result."""

import os
from collections.abc import Iterable, Mapping
from copy import deepcopy
from functools import cached_property
from pathlib import Path
from typing import Any

from xlpension._base.arrays import Floats
from xlpension._base.errors import warn_of
from xlpension._base.saving import save
from xlpension._inputs.settings import GivenAssumptions
from xlpension._inputs.sources import GivenList, Sources
from xlpension._inputs.tables import GivenTable
from xlpension._inputs.tables.life_tables import GivenMortality
from xlpension._runs.result import Result
from xlpension._top_ups.inputs.answers.filled_workbook import GivenAnswers
from xlpension._top_ups.inputs.own_tables import SCHEME_TABLES, GivenTables
from xlpension._top_ups.job import Request
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.studies.cases import Case
from xlpension._top_ups.studies.confidence import Assurance
from xlpension._top_ups.studies.employer import EmployerCost, YearOfCash
from xlpension._top_ups.studies.funding import Funding, FundingCell
from xlpension._top_ups.studies.other_ways import Way
from xlpension._top_ups.studies.schedules import Offer
from xlpension._top_ups.studies.sensitivity import Sensitivity
from xlpension._top_ups.studies.target_levels import TargetLevel
from xlpension._top_ups.studies.winners import WinnersAndLosers


class Allocation(Result[Run]):
    """The result of `allocate`, which alone makes one.

    An array has one value for each member who is paid, in the input's order, and is a copy. Amounts are in
    the currency of the salaries, at the transfer date unless they say otherwise. Levels, rates and chances
    are decimals, so 0.9 is 90%. A member's level is their fund at retirement divided by the value of the
    pension given up, both after tax.
    """

    @property
    def level(self) -> float:
        """The level that every member is brought up to, unless a cap holds them under it.

        It is the target, or less if the budget runs out. With age bands it is the lowest that anyone reaches.
        """
        return self._run.stated_level

    @property
    def total_top_up(self) -> float:
        """The sum of the top-ups, exact to the cent."""
        return self._run.total

    @property
    def left_over(self) -> float | None:
        """The budget less the top-ups, or None if there was no budget."""
        return self._run.left_over

    @cached_property
    def member_id(self) -> tuple[str, ...]:
        """The ids of the members who were valued, without any row that was left out."""
        return tuple(self._run.roster.ids)

    @property
    def top_up(self) -> Floats:
        """What each member is paid, to the cent, as the lump sum at the transfer that has the same effect."""
        return self._run.top_up.copy()

    @property
    def extra_rate(self) -> Floats:
        """The extra contribution that pays each top-up, as a share of pay. It is 0 for a lump sum."""
        return self._run.split.extra_rate.copy()

    @property
    def lump_sum(self) -> Floats:
        """The part of each top-up that is paid at the transfer."""
        return self._run.split.lump_sum.copy()

    @property
    def shortfall(self) -> Floats:
        """max(the top-up that would reach the target - the top-up paid, 0), for each member."""
        return self._run.shortfall.copy()

    @property
    def transfer_value(self) -> Floats:
        """Each member's transfer value, as given or as worked out. Under a freeze it is 0."""
        return self._run.transfer_value.copy()

    @property
    def db_value(self) -> Floats:
        """The pension and gratuity given up, after tax, as one sum at retirement."""
        return self._run.db_value.copy()

    @property
    def level_before(self) -> Floats:
        """Each member's level with no top-up, at the assumed return. It is 1 if no pension is given up."""
        return self._run.levels_before()

    @property
    def level_after(self) -> Floats:
        """Each member's level with their top-up, at the assumed return."""
        return self._run.levels_after()

    @property
    def chance(self) -> Floats:
        """The share of simulated markets in which each member reaches the level."""
        return self._run.chance.copy()

    def confidence_costs(self) -> dict[float, Assurance]:
        """The `top_up` and `cost` of this run's level at 50%, 75% and 90%, and at its own confidence."""
        return deepcopy(self._run.studies.confidence_costs)

    def sensitivity(self) -> list[Sensitivity]:
        """Each growth rate and tax rate moved 10% down and up, with the one that matters most first."""
        return deepcopy(self._run.studies.sensitivity)

    def scenarios(self) -> dict[str, Case]:
        """The cost of this run's level in each scenario of growth, by name.

        They are low, standard (this run), high, LL, HL, LH and HH, and then any on the Assumptions sheet.
        """
        return deepcopy(self._run.studies.scenarios)

    def tax_methods(self) -> dict[str, Case]:
        """The result with tax rates that are each member's `own`, `constant`, `future` and `none`."""
        return deepcopy(self._run.studies.tax_methods)

    def other_ways(self) -> dict[str, Way]:
        """The `fair` top-ups beside an `equal_percentage`, a model `ignoring_tax` and any `offered`."""
        return deepcopy(self._run.studies.other_ways)

    def funding(self) -> Funding:
        """T / (T + u) for each member and overall, where T is the transfer value and u the top-up to 100%."""
        return deepcopy(self._run.studies.funding)

    def funding_grid(self) -> list[list[FundingCell]]:
        """`funding` with a row for each rate of tax on the pension, and a column for each gap.

        The gap is the member's own return less the pension increases, which is the paper's b - a.
        """
        return deepcopy(self._run.studies.funding_grid)

    def target_levels(self) -> list[TargetLevel]:
        """The cost, and the saving against 100%, of each level from 70% to 100%."""
        return deepcopy(self._run.studies.target_levels)

    def yearly_cash(self) -> list[YearOfCash]:
        """What the employer pays towards the top-ups in each year. Year 0 has the lump sums."""
        return deepcopy(self._run.studies.yearly_cash)

    def schedules(self) -> dict[str, Offer]:
        """The top-ups `as_run` beside the `best` rates, `fair` lump sums, a `flat` rate and your `own`."""
        return deepcopy(self._run.studies.schedules)

    def winners_and_losers(self) -> WinnersAndLosers:
        """Each member's level if they stay, and if they leave after 1, 5 or 10 years."""
        return deepcopy(self._run.studies.winners_and_losers)

    def employer_cost(self) -> EmployerCost:
        """The old scheme's liability and cost, beside those of the fund and the top-ups."""
        return deepcopy(self._run.studies.employer_cost)

    def write_csv(self, path: str | os.PathLike[str]) -> None:
        """Write each member's results, whole or not at all."""
        self._save([(Path(path), self._run.write_csv)])

    def write_pack(self, path: str | os.PathLike[str]) -> None:
        """Write the board pack, a PDF with no figure for any one member, whole or not at all."""
        from xlpension._top_ups.report.pack import pack_file

        pack = pack_file(self._run, Path(path))
        warn_of(pack.warnings)
        self._save(pack.outputs)

    def write_statements(self, folder: str | os.PathLike[str], format: str = "xlsx") -> list[Path]:
        """Write an xlsx or a pdf for each member, all or none. The paths are in the input's order.

        They replace another run's statements for the same members, in either format.
        """
        from xlpension._top_ups.report.statements import statement_files

        statements = statement_files(self._run, Path(folder), format)
        warn_of(statements.warnings)
        self._save(statements.outputs, statements.folder)
        return [path for path, _ in statements.outputs]

    def __repr__(self) -> str:
        count = len(self.member_id)
        return f"<Allocation: {count} members, level {self.level:.2%}, {self.total_top_up:,.2f}>"


def allocate(
    members: GivenList,
    *,
    target: float | str | None = None,
    budget: float | str | None = None,
    assumptions: GivenAssumptions = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    tax_table: GivenTable = None,
    confidence: float | str | None = None,
    mortality: GivenMortality = None,
    encoding: str | None = None,
    strict: bool = False,
    queries: str | os.PathLike[str] | None = None,
    benefits: GivenTable = None,
    salary_scale: GivenTable = None,
    improvement: GivenTable = None,
    trace: str | Iterable[str] | None = None,
    bands: GivenTable = None,
    exits: GivenTable = None,
    answers: GivenAnswers = None,
) -> Allocation:
    """Top every member up to `target`, or as near to it as `budget` allows.

    Each member's top-up is the least sum that meets this, and is then rounded to the cent::

        provident_value(top_up) >= level * db_value

    The level is the same for everyone. It is the target or, if that costs more than the budget, the highest
    level whose top-ups the budget pays for. A member whose fund gets there unaided has a top-up of 0.

    Parameters
    ----------
    members : path, dict of columns or DataFrame
        A CSV or a workbook, or the same columns in Python. Salaries are yearly, and all amounts are in one
        currency.
    target : float or str, optional
        The level to aim for, as 0.9 or "90%". The default is 100%.
    budget : float or str, optional
        The most that the top-ups may total, at the transfer date. The default is no limit.
    assumptions : str, path or mapping, optional
        A basis's name, a file or a mapping of names to values. It overrides the workbook's own Assumptions
        sheet. With neither, the assumptions are the paper's, from 1995.
    confidence : float or str, optional
        The share of simulated markets in which each top-up is to reach the level. By default the fund earns
        the assumed return.
    sheet : str, optional
        The workbook's sheet of members.
    columns : mapping, optional
        The file's heading, or the column's letter, for each field whose heading is not recognised.
    encoding : str, optional
        The code page of a text file that is not Unicode.
    tax_table, mortality : table, optional
        Your own tax tables and life table.
    benefits, salary_scale, improvement : table, optional
        The scheme's periods of service, how pay moves with age, and mortality improvement.
    bands, exits : table, optional
        The ages and rates of extra contributions, and the rates of leaving that the employer's costs allow
        for.
    strict : bool, optional
        Whether any query refuses the run.
    queries : path, optional
        Where to write the query workbook, which is written even if the run is refused.
    answers : path, optional
        A query workbook that has been filled in. The member file is not changed.
    trace : str or iterable of str, optional
        The ids of the members whom the report is to follow year by year.

    Returns
    -------
    Allocation
        The top-ups, with methods that run the studies and write the documents.

    Raises
    ------
    InputError
        With every problem found. Queries and rows that were left out give a UserWarning.

    Notes
    -----
    A minimum or a maximum top-up, and age bands, change what is paid. `Allocation.shortfall` then shows who
    is left under the target.

    References
    ----------
    Sections 2.5 and 3.5 of J. M. Nevin and J. Swart, "A model to compare a defined benefit pension fund with
    a defined contribution provident fund", ORiON 11, pp. 19-40.

    Examples
    --------
    >>> member = {"member_id": ["A1"], "salary": [85_920], "transfer_value": [520_000], "service": [34],
    ...           "years_to_retirement": [0], "lump_sum_tax_rate": [0.36]}
    >>> allocate(member, target=0.9).total_top_up
    56143.94
    """
    from xlpension._top_ups.report import report_outputs
    from xlpension._top_ups.report.queries import query_output, run_with_queries

    options = {
        "target": target,
        "budget": budget,
        "confidence": confidence,
        "strict": strict,
        "trace": trace,
        "sheet": sheet,
        "columns": columns,
        "encoding": encoding,
        "answers": answers,
        "tax_table": tax_table,
        "mortality": mortality,
        "benefits": benefits,
        "salary_scale": salary_scale,
        "improvement": improvement,
        "bands": bands,
        "exits": exits,
    }
    request = request_from(members, options)
    queries_path = None if queries is None else Path(queries)
    run = run_with_queries(request, Sources.from_python(assumptions), queries_path, [assumptions])
    if queries_path:
        warn_of(save([query_output(run.audit, queries_path)], run.record.input_paths))
    return Allocation(run, report_outputs)


def request_from(members: GivenList, options: Mapping[str, Any], **further_arguments: object) -> Request:
    """The job that these keywords of `allocate` ask for. One that is left out has its default."""
    arguments = {
        **{name: options.get(name) for name in ("target", "budget", "confidence")},
        # The default of False must not override a setting that is saved in a file.
        "strict": options.get("strict") or None,
        "trace": options.get("trace"),
        **further_arguments,
    }
    scheme_tables = {table.name: options.get(table.name) for table in SCHEME_TABLES}
    return Request(
        members,
        arguments,
        options.get("sheet"),
        options.get("columns") or {},
        options.get("encoding"),
        GivenTables(options.get("tax_table"), options.get("mortality"), scheme_tables),
        options.get("answers"),
    )
