"""From settled assumptions and the user's tables to a study of designs that is fit to run."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from xlpension._actuarial.life_table import Mortality
from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings, InputError
from xlpension._base.progress import stage
from xlpension._designs.inputs.markets import read_curve, read_scenarios
from xlpension._designs.model import career, study
from xlpension._designs.model.assumptions import CURVE_ASSUMPTIONS, DEFINITIONS, Assumptions
from xlpension._designs.model.curve import MONTHS, Curve, SmoothCurve
from xlpension._designs.model.scenarios import ScenarioGenerator, Scenarios
from xlpension._designs.model.short_rate import UnfittableCurve
from xlpension._inputs.cells import Grid
from xlpension._inputs.cells.rules import above, in_table, reached
from xlpension._inputs.settings.models import Model, register
from xlpension._inputs.settings.settled import Settled

MODEL = register(Model("the study of designs", Assumptions, DEFINITIONS))
Basis = Settled[Assumptions]


@dataclass(frozen=True)
class Projection:
    basis: Assumptions
    payments: Floats
    markets: ScenarioGenerator | Scenarios

    def run(self) -> study.Outcomes:
        if isinstance(self.markets, Scenarios):
            parts: Iterable[study.Priced] = [study.with_own_yields(self.markets, self.payments)]
        else:
            parts = study.generated(self.markets)
        with np.errstate(all="ignore"), stage("Projecting"):
            outcomes = study.study(self.basis, self.payments, parts)
        if not np.isfinite([outcomes.funded, outcomes.saved]).all():
            raise InputError(
                "Some scenarios run past what can be worked out. Lower the volatilities, or check the rates."
            )
        return outcomes


def prepare(
    settled: Basis, mortality: Mortality, curve: Grid | None, scenarios: Grid | None, findings: Findings
) -> Projection:
    """Raises any problem found so far."""
    basis, table = settled.values, settled.values.table(mortality)
    entry, retirement = np.array(float(basis.entry_age)), np.array(float(basis.retirement_age))
    for rule in (
        above("retirement_age", retirement, "entry_age", entry),
        in_table("retirement_age", retirement, table),
        reached("mortality", retirement + np.inf, table),
    ):
        if rule.broken:
            findings.problems.append(f"{settled.place(rule.field, 'entry_age')}: {rule.fault(0)}")
    findings.problems.extend(_conflicts(settled, curve, scenarios))
    findings.raise_problems()
    payments, months = career.pension_payments(basis, table), basis.years * MONTHS
    if scenarios:
        return Projection(basis, payments, read_scenarios(scenarios, months, findings))
    starting: Curve = (
        read_curve(curve) if curve else SmoothCurve(basis.short_yield, basis.long_yield, basis.curve_years)
    )
    try:
        return Projection(basis, payments, ScenarioGenerator(basis, starting, months, payments))
    except UnfittableCurve as fault:
        place = (
            curve.title if curve else settled.place(*CURVE_ASSUMPTIONS, "level_volatility", "level_reversion")
        )
        raise InputError(
            f"{place}: the curve cannot be fitted {fault.years:.1f} years out. Black-Karasinski rates are "
            "positive, so every forward rate must be above 0. Raise the yields there, or else lower the "
            "rates' volatilities."
        ) from None


def _conflicts(settled: Basis, curve: Grid | None, scenarios: Grid | None) -> Iterable[str]:
    basis = settled.values
    if basis.solvency_floor > basis.solvency_ceiling:
        yield (
            f"{settled.place('solvency_floor', 'solvency_ceiling')}: the floor is above the ceiling. Check "
            "both."
        )
    if round(basis.equity_share + basis.bond_share, 12) > 1:
        yield (
            f"{settled.place('equity_share', 'bond_share')}: equities and bonds add to over 100%. Lower one."
        )
    if curve and scenarios:
        yield (
            f"{curve.title}: a curve starts our own scenarios, and {scenarios.title} replaces those. Give "
            "one."
        )
