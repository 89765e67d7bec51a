"""From settled assumptions and the user's tables to a simulator that is fit to run."""

from dataclasses import replace
from math import isclose

from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import Grid
from xlpension._inputs.settings.models import Model, register
from xlpension._inputs.settings.settled import Settled
from xlpension._success.inputs.assets import check_correlations, read_assets
from xlpension._success.inputs.history import Chosen, read_history
from xlpension._success.model import career
from xlpension._success.model.assumptions import ASSET_ASSUMPTIONS, DEFINITIONS, Assumptions
from xlpension._success.model.markets import (
    Assets,
    LognormalMarket,
    NormalMarket,
    ResampledMarket,
    is_possible,
)
from xlpension._success.model.paths import Simulator

MODEL = register(Model("the simulation", Assumptions, DEFINITIONS))
Basis = Settled[Assumptions]
_FEW_YEARS = 30


def settle_simulator(
    settled: Basis, assets: Grid | None, history: Grid | None, columns: Chosen, findings: Findings
) -> Simulator:
    basis = settle_promise(settled)
    _refuse_rival_assets(settled, assets, history)
    if history:
        names, returns = read_history(history, columns, findings)
        chosen = Assets.of_history(names, returns)
        if len(returns) < _FEW_YEARS:
            findings.warnings.append(
                f"{history.title} has {len(returns)} years, few to stand for a career. The standard error "
                "does not allow for that."
            )
        if "return_model" not in settled.given or basis.return_model == "history":
            if basis.block_years > len(returns):
                raise InputError(
                    f"{settled.place('block_years')}: a block is longer than the history's {len(returns)} "
                    "years. Shorten it."
                )
            market = ResampledMarket(chosen, returns, basis.block_years)
            return Simulator(replace(basis, return_model="history"), market)
    elif basis.return_model == "history":
        raise InputError(
            f"{settled.place('return_model')}: there is no history to resample. Give a table of yearly "
            "returns, or use normal or lognormal."
        )
    elif assets:
        chosen = read_assets(assets)
    else:
        chosen = Assets.of_basis(basis)
        check_correlations(chosen.correlations, settled.place(*ASSET_ASSUMPTIONS[-3:]))
    if basis.return_model == "normal":
        return Simulator(basis, NormalMarket(chosen))
    if not is_possible(chosen.log_covariances):
        raise InputError(
            f"{settled.place('return_model')}: the correlation matrix is not valid for lognormal returns "
            "with these volatilities. Move the strongest correlations nearer to 0, or use normal."
        )
    return Simulator(basis, LognormalMarket(chosen))


def settle_promise(settled: Basis) -> Assumptions:
    """Of a replacement rate and an accrual rate, the one from the later source counts."""
    basis = settled.values
    accrual, replacement = (settled.depths.get(name, -1) for name in ("accrual_rate", "replacement_rate"))
    if replacement > accrual:
        return replace(basis, accrual_rate=None)
    promised = career.replacement_rate(basis)
    if accrual == replacement and not isclose(promised, basis.replacement_rate):
        raise InputError(
            f"{settled.place('accrual_rate')}: over {basis.career_years} years it promises {promised:.2%} of "
            f"salary, but replacement_rate is {basis.replacement_rate:.2%}. Give only one of the two."
        )
    return replace(basis, replacement_rate=promised)


def _refuse_rival_assets(settled: Basis, assets: Grid | None, history: Grid | None) -> None:
    sources = [grid.title for grid in (assets, history) if grid]
    sources += [settled.place(name) for name in ASSET_ASSUMPTIONS if name in settled.given][:1]
    if len(sources) > 1:
        raise InputError(f"{sources[0]}: the assets are also set by {sources[1]}. Give them in one way only.")
