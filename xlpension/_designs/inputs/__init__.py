"""From settled assumptions and the user's tables to a study of designs that is fit to run."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from xlpension._actuarial.life_table import LifeTable, Mortality
from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings, InputError
from xlpension._base.progress import stage
from xlpension._designs.inputs.markets import read_curve, read_scenarios
from xlpension._designs.model import career
from xlpension._designs.model.assumptions import CURVE_ASSUMPTIONS, DEFINITIONS, Assumptions
from xlpension._designs.model.curve import MONTHS, Curve, SmoothCurve
from xlpension._designs.model.outcomes import Outcomes
from xlpension._designs.model.scenarios import PricedScenarios, ScenarioGenerator, Scenarios
from xlpension._designs.model.short_rate import UnfittableCurve
from xlpension._designs.model.study import priced_at_long_yield, study
from xlpension._inputs.cells import Grid
from xlpension._inputs.cells.rules import above, in_table, reached
from xlpension._inputs.settings.models import Model, register
from xlpension._inputs.settings.settled import Settled

MODEL = register(Model("the study of designs", Assumptions, DEFINITIONS))
Basis = Settled[Assumptions]


@dataclass(frozen=True)
class Projection:
    """Checked input for a study.

    `payments` are the expected monthly payments of a pension that starts at 1 a year. `markets` is our
    generator, or else the user's own scenarios.
    """

    basis: Assumptions
    payments: Floats
    markets: ScenarioGenerator | Scenarios

    def run(self) -> Outcomes:
        """Every design's outcome in every scenario. Raises InputError if the figures overflow."""
        batches: Iterable[PricedScenarios]
        if isinstance(self.markets, Scenarios):
            batches = [priced_at_long_yield(self.markets, self.payments)]
        else:
            batches = self.markets.in_batches()
        with np.errstate(all="ignore"), stage("Projecting"):
            outcomes = study(self.basis, self.payments, batches)
        if not np.isfinite([outcomes.pension_ratios, outcomes.accumulated_pay]).all():
            raise InputError(
                "Some scenarios run past what can be worked out. Lower the volatilities, or check the rates."
            )
        return outcomes


def prepare(
    settled: Basis, mortality: Mortality, curve: Grid | None, scenarios: Grid | None, findings: Findings
) -> Projection:
    """Check the assumptions against each other, and read the user's curve or scenarios.

    It raises InputError with any problem that it finds, and with any that `findings` already holds.
    """
    basis = settled.values
    table = basis.table(mortality)
    findings.problems.extend(_age_problems(settled, table))
    findings.problems.extend(_conflicts(settled, curve, scenarios))
    findings.raise_problems()
    payments = career.pension_payments(basis, table)
    months = basis.years * MONTHS
    if scenarios:
        return Projection(basis, payments, read_scenarios(scenarios, months, findings))
    return Projection(basis, payments, _generator(settled, curve, months, payments))


def _generator(settled: Basis, curve: Grid | None, months: int, payments: Floats) -> ScenarioGenerator:
    """Our generator, fitted to the user's curve or else to the assumed one."""
    basis = settled.values
    starting_curve: Curve
    if curve:
        starting_curve = read_curve(curve)
        place = curve.title
    else:
        starting_curve = SmoothCurve(basis.short_yield, basis.long_yield, basis.curve_years)
        place = settled.place(*CURVE_ASSUMPTIONS, "level_volatility", "level_reversion")
    try:
        return ScenarioGenerator(basis, starting_curve, months, payments)
    except UnfittableCurve as fault:
        raise InputError(
            f"{place}: the curve cannot be fitted {fault.years:.1f} years out. Black-Karasinski rates are "
            "positive, so every forward rate must be above 0. Raise the yields there, or else lower the "
            "rates' volatilities."
        ) from None


def _age_problems(settled: Basis, table: LifeTable) -> Iterator[str]:
    """Retirement must follow entry, and the life table must run from retirement to the end of life."""
    entry_age = np.array(float(settled.values.entry_age))
    retirement_age = np.array(float(settled.values.retirement_age))
    end_of_life = retirement_age + np.inf
    rules = (
        above("retirement_age", retirement_age, "entry_age", entry_age),
        in_table("retirement_age", retirement_age, table),
        reached("mortality", end_of_life, table),
    )
    for rule in rules:
        if rule.broken:
            yield f"{settled.place(rule.field, 'entry_age')}: {rule.fault(0)}"


def _conflicts(settled: Basis, curve: Grid | None, scenarios: Grid | None) -> Iterator[str]:
    """A problem for each pair of inputs that cannot both hold."""
    basis = settled.values
    if basis.solvency_floor > basis.solvency_ceiling:
        place = settled.place("solvency_floor", "solvency_ceiling")
        yield f"{place}: the floor is above the ceiling. Check both."
    if round(basis.equity_share + basis.bond_share, 12) > 1:
        place = settled.place("equity_share", "bond_share")
        yield f"{place}: equities and bonds add to over 100%. Lower one."
    if curve and scenarios:
        yield (
            f"{curve.title}: a curve starts our own scenarios, and {scenarios.title} replaces those. Give "
            "only one of the two."
        )
