"""The simulation, from input to result."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings, InputError
from xlpension._base.progress import stage
from xlpension._base.quantity import short_percent
from xlpension._inputs.cells import Grid
from xlpension._inputs.sources import SheetChoice, Sources
from xlpension._inputs.tables import GivenTable
from xlpension._runs.record import Record, labelled_lines
from xlpension._success.inputs import MODEL, Basis, settle_simulator
from xlpension._success.inputs.assets import ASSETS, asset_key
from xlpension._success.inputs.glide_path import GLIDE_PATH, named_weights, read_glide_path
from xlpension._success.inputs.history import Chosen
from xlpension._success.model import career
from xlpension._success.model.assumptions import ASSET_ASSUMPTIONS, OWN, STRATEGIES, Assumptions
from xlpension._success.model.outcome import standard_error
from xlpension._success.model.paths import PERCENTILES, Simulator
from xlpension._success.model.study import CONFIDENCES, Study, study

DEFAULTS = "those of Luković and Marinković (2019), with United States returns of 1950 to 2016."
LOW_BOND_VOLATILITY = 0.04
BOND_WARNING = (
    "Bond volatility is under 4%, as in the paper. Ten-year Treasury returns had 8.7% from 1950 to 2016, so "
    "this flatters any strategy that holds long bonds."
)


@dataclass(frozen=True)
class Run:
    study: Study
    record: Record

    @property
    def basis(self) -> Assumptions:
        return self.study.simulator.basis

    def summary(self) -> dict[str, object]:
        result, strategy = self.study, self.basis.strategy
        return {
            "strategy": strategy,
            "contribution_rate": self.basis.contribution_rate,
            "target": result.target,
            "annuity": career.annuity(self.basis),
            "success": result.chance(strategy),
            "standard_error": result.error(strategy),
            "required_contribution": result.contribution(strategy),
            "percentiles": {
                f"{share:.0%}": column
                for share, column in zip(PERCENTILES, result.percentiles.T.tolist(), strict=True)
            },
            "strategies": {name: self._strategy_summary(name) for name in result.results},
            **self.record.summary(),
        }

    def _strategy_summary(self, strategy: str) -> dict[str, object]:
        result, own = self.study.results[strategy], self.basis.salary_basis
        by_rate = [
            {
                "contribution_rate": rate,
                "success": float(result.success[own][at]),
                "standard_error": float(standard_error(result.success[own][at], self.basis.paths)),
                **{f"success_{name}_salary": float(each[at]) for name, each in result.success.items()},
                **asdict(result.statistics[at]),
            }
            for at, rate in enumerate(self.study.rates)
        ]
        shortfall = [
            {"contribution_rate": rate, "confidence": confidence, "var": float(var), "etl": float(etl)}
            for rate, risks in zip(self.study.risk_rates, result.tail_risk, strict=True)
            for confidence, var, etl in zip(CONFIDENCES, *risks, strict=True)
        ]
        return {
            "required_contribution": self.study.contribution(strategy),
            "rates": by_rate,
            "shortfall": shortfall,
        }

    def __str__(self) -> str:
        basis, result = self.basis, self.study
        lines = {
            "Target": f"{result.target:,.0f}, the price of {promise(basis)}",
            "Contribution": contributions(basis),
        }
        for name in result.results:
            needs = "over 100%" if (rate := result.contribution(name)) is None else f"{rate:.2%}"
            lines[name.capitalize()] = (
                f"{result.chance(name):6.1%} chance (standard error {result.error(name):.2%}); a chance of "
                f"{short_percent(basis.required_chance)} needs {needs}"
            )
        return f"{labelled_lines(lines)}\n\n{self.record.notice}"


def promise(basis: Assumptions) -> str:
    share = short_percent(basis.replacement_rate)
    return f"{share} of {basis.salary_basis} salary for {basis.payout_years} years"


def contributions(basis: Assumptions) -> str:
    rise = career.rises(basis)[-1]
    rising = f", rising to {short_percent(basis.contribution_rate + rise)}," if rise else ""
    return f"{short_percent(basis.contribution_rate)} of salary{rising} for {basis.career_years} years"


@dataclass(frozen=True)
class Request:
    assets: GivenTable = None
    history: GivenTable = None
    glide_path: GivenTable = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    from_flags: bool = False


def run_job(request: Request, sources: Sources) -> Run:
    settled, findings = sources.settle(MODEL), sources.findings
    with findings.gathering():
        columns = _chosen_columns(request)
        market = sources.find(ASSETS, request.assets), _find_history(request, columns, sources)
        own = sources.find(GLIDE_PATH, request.glide_path)
        simulator = settle_simulator(settled, *market, columns, findings)
        if own and "strategy" not in settled.given:
            simulator = replace(simulator, basis=replace(simulator.basis, strategy=OWN))
        # Weights are judged against the career's length, which may be the very thing that was refused.
        weights = {} if findings.problems else _strategies(simulator, settled, own, findings)
        if np.isnan(career.within_salary(simulator.basis, np.array(simulator.basis.contribution_rate))):
            raise InputError(
                f"{settled.place('contribution_rise')}: the contribution rate would pass 100% of salary. "
                "Lower it, or set contribution_rise_years."
            )
    findings.raise_problems()
    if _has_calm_bonds(simulator):
        findings.warnings.append(BOND_WARNING)
    unused = {*(ASSET_ASSUMPTIONS if any(market) else ())}
    unused |= {"block_years"} if simulator.basis.return_model != "history" else set()
    record = Record.of(replace(settled, values=simulator.basis), unused, DEFAULTS, sources)
    with stage("Simulating"):
        return Run(study(simulator, weights), record)


def _chosen_columns(request: Request) -> Chosen:
    given = request.columns
    if not isinstance(given, Mapping) or not all(isinstance(each, str) for each in (*given, *given.values())):
        raise InputError('columns: give each asset\'s name with its heading, as in {"Stocks": "S&P 500"}.')
    how = '--column "Stocks=HEADING"' if request.from_flags else 'columns={"Stocks": "HEADING"}'
    return Chosen(given, f"Choose each asset's column of returns, or that of the year, as in {how}.")


def _find_history(request: Request, columns: Chosen, sources: Sources) -> Grid | None:
    sheet, column = ("--sheet", "--column") if request.from_flags else ("sheet=", "columns=")
    history = sources.find(columns.kind, request.history, SheetChoice(request.sheet, sheet))
    if history is None and (request.sheet is not None or request.columns):
        raise InputError(
            f"{column if request.columns else sheet} is for a history of returns, and there is none. Give "
            "one, or leave that out."
        )
    if history and request.sheet is not None and not columns.assets:
        sources.findings.notes.append(f"The history was read from {history.title}.")
    return history


def _strategies(
    simulator: Simulator, settled: Basis, own: Grid | None, findings: Findings
) -> dict[str, Floats]:
    names, basis, weights = simulator.market.assets.names, simulator.basis, {}
    for strategy in STRATEGIES:
        try:
            weights[strategy] = named_weights(strategy, names, basis.career_years)
        except InputError:
            if strategy == basis.strategy:
                raise
            findings.notes.append(f"The {strategy} strategy is left out, as its assets are not among yours.")
    if own:
        weights[OWN] = read_glide_path(own, names, basis.career_years)
    elif basis.strategy == OWN:
        raise InputError(
            f"{settled.place('strategy')}: own needs a glide path. Give one, or name another strategy."
        )
    return weights


def _has_calm_bonds(simulator: Simulator) -> bool:
    assets = simulator.market.assets
    return any(
        "bond" in asset_key(name) and 0 < volatility < LOW_BOND_VOLATILITY
        for name, volatility in zip(assets.names, assets.volatilities, strict=True)
    )
