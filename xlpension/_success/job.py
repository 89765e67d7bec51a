"""The simulation, from input to result."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace

from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings, InputError
from xlpension._base.plurals import counted
from xlpension._base.progress import stage
from xlpension._base.quantity import short_percent
from xlpension._inputs.cells import Grid
from xlpension._inputs.sources import SheetChoice, Sources
from xlpension._inputs.tables import GivenTable
from xlpension._runs.record import Record, labelled_lines
from xlpension._success.inputs import MODEL, Basis, settle_simulator
from xlpension._success.inputs.assets import ASSETS, asset_key
from xlpension._success.inputs.glide_path import GLIDE_PATH, named_weights, read_glide_path
from xlpension._success.inputs.history import ChosenColumns
from xlpension._success.model import career
from xlpension._success.model.assumptions import ASSET_ASSUMPTIONS, OWN, STRATEGIES, Assumptions
from xlpension._success.model.outcome import standard_error
from xlpension._success.model.paths import PERCENTILES, Simulator
from xlpension._success.model.study import CONFIDENCES, StrategyResult, Study, study

DEFAULTS = "those of Luković and Marinković (2019), with United States returns of 1950 to 2016."
LOW_BOND_VOLATILITY = 0.04
BOND_WARNING = (
    "Bond volatility is under 4%, as in the paper. Ten-year Treasury returns had 8.7% from 1950 to 2016, so "
    "this flatters any strategy that holds long bonds."
)


@dataclass(frozen=True)
class Request:
    """What the user gave beside the assumptions, before any of it is read or checked.

    `from_flags` makes messages name the command's flags, and not Python's keywords.
    """

    assets: GivenTable = None
    history: GivenTable = None
    glide_path: GivenTable = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    from_flags: bool = False


@dataclass(frozen=True)
class Run:
    """A finished simulation, from which every output is made."""

    study: Study
    record: Record

    @property
    def basis(self) -> Assumptions:
        return self.study.basis

    def summary(self) -> dict[str, object]:
        """The results for JSON, with the record of the run."""
        strategy = self.basis.strategy
        funds_by_percentile = zip(PERCENTILES, self.study.percentiles.T.tolist(), strict=True)
        return {
            "strategy": strategy,
            "contribution_rate": self.basis.contribution_rate,
            "target": self.study.target,
            "annuity": career.annuity(self.basis),
            "success": self.study.chance(strategy),
            "standard_error": self.study.chance_error(strategy),
            "required_contribution": self.study.required_contribution(strategy),
            "percentiles": {f"{share:.0%}": funds for share, funds in funds_by_percentile},
            "strategies": {name: self._strategy_summary(name) for name in self.study.results},
            **self.record.summary(),
        }

    def _strategy_summary(self, strategy: str) -> dict[str, object]:
        result = self.study.results[strategy]
        return {
            "required_contribution": self.study.required_contribution(strategy),
            "rates": self._rate_rows(result),
            "shortfall": self._shortfall_rows(result),
        }

    def _rate_rows(self, result: StrategyResult) -> list[dict[str, float]]:
        rows = []
        for position, rate in enumerate(self.study.rates):
            chances = {salary: float(by_rate[position]) for salary, by_rate in result.success.items()}
            chance = chances[self.basis.salary_basis]
            rows.append(
                {
                    "contribution_rate": rate,
                    "success": chance,
                    "standard_error": float(standard_error(chance, self.basis.paths)),
                    "success_final_salary": chances["final"],
                    "success_average_salary": chances["average"],
                    **asdict(result.statistics[position]),
                }
            )
        return rows

    def _shortfall_rows(self, result: StrategyResult) -> list[dict[str, float]]:
        rows = []
        for rate, risk in zip(self.study.risk_rates, result.tail_risk, strict=True):
            for position, confidence in enumerate(CONFIDENCES):
                rows.append(
                    {
                        "contribution_rate": rate,
                        "confidence": confidence,
                        "var": float(risk.value_at_risk[position]),
                        "etl": float(risk.expected_tail_loss[position]),
                    }
                )
        return rows

    def __str__(self) -> str:
        lines = {
            "Target": f"{self.study.target:,.0f}, the price of {describe_promise(self.basis)}",
            "Contribution": describe_contributions(self.basis),
        }
        for strategy in self.study.results:
            lines[strategy.capitalize()] = self._strategy_line(strategy)
        return f"{labelled_lines(lines)}\n\n{self.record.notice}"

    def _strategy_line(self, strategy: str) -> str:
        rate = self.study.required_contribution(strategy)
        needed = "over 100%" if rate is None else f"{rate:.2%}"
        return (
            f"{self.study.chance(strategy):6.1%} chance (standard error "
            f"{self.study.chance_error(strategy):.2%}); a chance of "
            f"{short_percent(self.basis.required_chance)} needs {needed}"
        )


def describe_promise(basis: Assumptions) -> str:
    """The promised pension in words, as in "70% of final salary for 20 years"."""
    share = short_percent(basis.replacement_rate)
    return f"{share} of {basis.salary_basis} salary for {counted(basis.payout_years, 'year')}"


def describe_contributions(basis: Assumptions) -> str:
    """What is paid in, in words, as in "10% of salary, rising to 15%, for 40 years"."""
    first_rate = short_percent(basis.contribution_rate)
    term = counted(basis.career_years, "year")
    total_rise = career.rate_rises(basis)[-1]
    if total_rise > 0:
        last_rate = short_percent(basis.contribution_rate + total_rise)
        return f"{first_rate} of salary, rising to {last_rate}, for {term}"
    return f"{first_rate} of salary for {term}"


def run_job(request: Request, sources: Sources) -> Run:
    """Read and check all the input, and then simulate. Raises InputError with the problems found."""
    settled = sources.settle(MODEL)
    findings = sources.findings
    with findings.gathering():
        columns = _chosen_columns(request)
        assets = sources.find(ASSETS, request.assets)
        history = _find_history(request, columns, sources)
        glide_path = sources.find(GLIDE_PATH, request.glide_path)
        simulator = settle_simulator(settled, assets, history, columns, findings)
        if glide_path and "strategy" not in settled.given:
            simulator = replace(simulator, basis=replace(simulator.basis, strategy=OWN))
        # Weights are judged against the career's length, which may be the very thing that was refused.
        weights = {} if findings.problems else _strategies(simulator, settled, glide_path, findings)
        if not career.is_payable(simulator.basis, simulator.basis.contribution_rate):
            raise InputError(
                f"{settled.place('contribution_rise')}: the contribution rate would pass 100% of salary. "
                "Lower it, or set contribution_rise_years."
            )
    findings.raise_problems()
    if _has_low_bond_volatility(simulator):
        findings.warnings.append(BOND_WARNING)

    unused: set[str] = set()
    if assets or history:
        unused.update(ASSET_ASSUMPTIONS)
    if simulator.basis.return_model != "history":
        unused.add("block_years")
    record = Record.of(replace(settled, values=simulator.basis), unused, DEFAULTS, sources)
    with stage("Simulating"):
        return Run(study(simulator, weights), record)


def _chosen_columns(request: Request) -> ChosenColumns:
    given = request.columns
    if not isinstance(given, Mapping) or not all(isinstance(text, str) for text in (*given, *given.values())):
        raise InputError('columns: give each asset\'s name with its heading, as in {"Stocks": "S&P 500"}.')
    example = '--column "Stocks=HEADING"' if request.from_flags else 'columns={"Stocks": "HEADING"}'
    return ChosenColumns(
        given, f"Choose each asset's column of returns, or that of the year, as in {example}."
    )


def _find_history(request: Request, columns: ChosenColumns, sources: Sources) -> Grid | None:
    """The history, if there is one. A sheet or a column may be chosen only when there is."""
    sheet_option = "--sheet" if request.from_flags else "sheet="
    column_option = "--column" if request.from_flags else "columns="
    history = sources.find(columns.kind, request.history, SheetChoice(request.sheet, sheet_option))
    if history is None and (request.sheet is not None or request.columns):
        option = column_option if request.columns else sheet_option
        raise InputError(
            f"{option} is for a history of returns, and there is none. Give one, or leave that out."
        )
    # Where assets' columns were chosen, the reader's own note names the sheet.
    if history and request.sheet is not None and not columns.asset_headings:
        sources.findings.notes.append(f"The history was read from {history.title}.")
    return history


def _strategies(
    simulator: Simulator, settled: Basis, glide_path: Grid | None, findings: Findings
) -> dict[str, Floats]:
    """The weights of each of the paper's strategies that the assets allow, and of the user's glide path."""
    basis = simulator.basis
    asset_names = simulator.market.assets.names
    weights = {}
    for strategy in STRATEGIES:
        try:
            weights[strategy] = named_weights(strategy, asset_names, basis.career_years)
        except InputError:
            if strategy == basis.strategy:
                raise
            findings.notes.append(f"The {strategy} strategy is left out, as its assets are not among yours.")
    if glide_path:
        weights[OWN] = read_glide_path(glide_path, asset_names, basis.career_years)
    elif basis.strategy == OWN:
        raise InputError(
            f"{settled.place('strategy')}: own needs a glide path. Give one, or name another strategy."
        )
    return weights


def _has_low_bond_volatility(simulator: Simulator) -> bool:
    """Whether any asset that is named as a bond has a volatility that is very low, but not 0."""
    assets = simulator.market.assets
    return any(
        "bond" in asset_key(name) and 0 < volatility < LOW_BOND_VOLATILITY
        for name, volatility in zip(assets.names, assets.volatilities, strict=True)
    )
