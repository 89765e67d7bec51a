"""The simulation as a Python function, and its result."""

from collections.abc import Mapping

from xlpension._inputs.settings import GivenAssumptions
from xlpension._inputs.sources import Sources
from xlpension._inputs.tables import GivenTable
from xlpension._runs.result import Result
from xlpension._success.job import Request, Run, run_job


class Simulation(Result[Run]):
    """The result of `simulate`. Call that function to make one.

    The three properties are for the assumed strategy and contribution rate. `summary()` has every strategy.
    """

    @property
    def success(self) -> float:
        """The share of paths, from 0 to 1, on which the fund at retirement is at least the target."""
        return self._run.study.chance(self._run.basis.strategy)

    @property
    def standard_error(self) -> float:
        """The sampling error of `success`: √(success × (1 - success) / paths).

        It is 0 when every path succeeds or every path fails, and it says nothing of wrong assumptions.
        """
        return self._run.study.chance_error(self._run.basis.strategy)

    @property
    def required_contribution(self) -> float | None:
        """The least first-year contribution rate that gives `required_chance`, as a share of salary.

        It is None if that rate, after any rises, would pass the whole salary:

        >>> print(simulate({"career_years": 5, "paths": 100}).required_contribution)
        None
        """
        return self._run.study.required_contribution(self._run.basis.strategy)


def simulate(
    assumptions: GivenAssumptions = None,
    *,
    assets: GivenTable = None,
    history: GivenTable = None,
    glide_path: GivenTable = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> Simulation:
    """The chance that a defined-contribution fund buys a promised pension.

    One career is simulated on many paths of yearly returns r. With W the salary and c the contribution rate,
    the fund B starts at the opening balance, and a path succeeds if B ends at or above the target:

        B(t)   = (B(t-1) + c(t) W(t) (1 - contribution_fee)) × max(1 + r(t), 0) × (1 - fund_fee)
        target = replacement rate × final or average salary × annuity

    So a return below -100% wipes the fund out, and never leaves it in debt. Amounts are in the money of the
    day, before tax.

    Args:
        assumptions: A file, or a mapping of names to values. Rates are yearly fractions, so 15% is 0.15.
        assets: Your assets' mean returns, volatilities and correlations.
        history: Yearly returns to resample, in place of `assets`.
        glide_path: Your own strategy's weights by year.
        sheet: The name of the sheet that holds the history.
        columns: Each asset's heading in the history, as in {"Stocks": "S&P 500"}.

    Each table is a file, a list of rows, a dict of columns or a DataFrame.

    Raises:
        InputError: With the problems that were found in the input. Input that can be used but may be
            mistaken gives a UserWarning instead.

    Reference:
        S. Luković and S. Marinković, "Comparative analysis of retirement benefits in private pension funds
        and public pension system", 2019. docs/other-jobs/success.md gives the whole method.

    The paper's Table 4 has 74.1% for this case, from 1,000 paths:

    >>> round(simulate({"strategy": "aggressive", "contribution_rate": 0.15}).success, 2)
    0.75
    """
    # The report is imported here so that importing xlpension does not wait for it.
    from xlpension._success.report import report_outputs

    request = Request(assets, history, glide_path, sheet, {} if columns is None else columns)
    run = run_job(request, Sources.from_python(assumptions))
    return Simulation(run, report_outputs)
