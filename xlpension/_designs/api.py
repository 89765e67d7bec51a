"""The study of designs as a Python function, and its result."""

from collections.abc import Iterable

from xlpension._base.arrays import Floats
from xlpension._designs.inputs.salaries import SALARY
from xlpension._designs.job import Request, Run, run_job
from xlpension._designs.model.costs import costs
from xlpension._designs.model.outcomes import DESIGNS
from xlpension._inputs.cells.numbers import read_number
from xlpension._inputs.settings import GivenAssumptions
from xlpension._inputs.sources import Sources
from xlpension._inputs.tables import GivenTable
from xlpension._inputs.tables.life_tables import GivenMortality
from xlpension._runs.result import Result


class DesignStudy(Result[Run]):
    """The result of `designs`. Call that function to make one."""

    def ratios(self, salary: float) -> dict[str, Floats]:
        """Each design's net replacement ratio in every scenario, as a share of the final salary.

            ratio = state_grant / salary + max(1 - salary_offset / salary, 0) × K

        `salary` is any yearly starting salary of 1 or more, whether or not the study was given it. K is the
        design's first year's pension over the final salary above the offset. A member who earns no more than
        the offset gets only the state grant, under every design:

        >>> designs(assumptions={"paths": 2}).ratios(12_000)["balanced"].tolist()
        [1.01, 1.01]
        """
        salary = read_number(salary, SALARY, "salary")
        ratios = self._run.outcomes.replacement_ratios(self._run.basis, salary)
        return dict(zip(DESIGNS, ratios, strict=True))

    def costs(self) -> dict[str, Floats]:
        """Each design's cost in every scenario, as a level share of the pay above the offset.

            cost = the price of the pension at retirement / what all that pay would have grown to

        The pay grows in the design's own portfolio, after its fees and capital charge. The cost is the same
        at any salary. A market-linked fund always costs what is paid in:

        >>> designs(assumptions={"paths": 2}).costs()["balanced"].round(6).tolist()
        [0.1, 0.1]
        """
        return dict(zip(DESIGNS, costs(self._run.outcomes), strict=True))


def designs(
    salaries: Iterable[float | str] | None = None,
    *,
    assumptions: GivenAssumptions = None,
    curve: GivenTable = None,
    scenarios: GivenTable = None,
    mortality: GivenMortality = None,
) -> DesignStudy:
    """What six benefit designs give a member, at what risk and at what cost.

    One career is run through monthly economic scenarios under each design: final salary, career average,
    balanced, smoothed, guaranteed and life staged. The measure is the net replacement ratio:

        ratio = (state grant + first year's pension) / final salary

    Pay up to `salary_offset` earns no pension, so a member who earns no more than that gets only the grant.

    Args:
        salaries: Up to 50 yearly starting salaries. By default they come from a Salaries sheet in the
            assumptions' workbook, or else are the paper's four.
        assumptions: A file, or a mapping of names to values. Rates are yearly fractions, so 10% is 0.1.
        curve: The starting yield curve, headed Term (in years) and Yield (zero-coupon, yearly effective).
        scenarios: A provider's monthly scenarios, in place of ours. They cannot be given with a curve.
        mortality: The life table that prices the pension.

    Each table is a file, a list of rows, a dict of columns or a DataFrame.

    Raises:
        InputError: With the problems that were found in the input.

    Reference:
        "Devil in the Detail" (2009), sections 3 and 5. The markets' volatilities, the starting curve and
        the bonus rule are ours. docs/other-jobs/designs.md gives the full reference and the whole method.

    With no change to the accrual rate allowed, 35 years at 0.75% give 26.25% of the pay above the offset of
    12,000. With the grant of 12,120, a salary of 150,000 is then replaced to 32.23% in every scenario:

    >>> study = designs([150_000], assumptions={"accrual_limit": 0, "paths": 2})
    >>> study.ratios(150_000)["final salary"].round(4).tolist()
    [0.3223, 0.3223]
    """
    # The report is imported here so that importing xlpension does not wait for it.
    from xlpension._designs.report import report_outputs

    run = run_job(Request(salaries, curve, scenarios, mortality), Sources.from_python(assumptions))
    return DesignStudy(run, report_outputs)
