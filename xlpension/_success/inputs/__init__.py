"""From settled assumptions and the user's tables to a simulator that is fit to run."""

from dataclasses import replace
from math import isclose

from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import Grid
from xlpension._inputs.settings.models import Model, register
from xlpension._inputs.settings.settled import Settled
from xlpension._success.inputs.assets import check_correlations, read_assets
from xlpension._success.inputs.history import ChosenColumns, read_history
from xlpension._success.model import career
from xlpension._success.model.assumptions import (
    ASSET_ASSUMPTIONS,
    CORRELATION_ASSUMPTIONS,
    DEFINITIONS,
    Assumptions,
)
from xlpension._success.model.markets import (
    Assets,
    LognormalMarket,
    NormalMarket,
    ResampledMarket,
    is_positive_semidefinite,
)
from xlpension._success.model.paths import Simulator

MODEL = register(Model("the simulation", Assumptions, DEFINITIONS))
Basis = Settled[Assumptions]
# A history that is shorter than this gets a warning.
_ENOUGH_YEARS = 30
_NEVER_GIVEN = -1


def settle_simulator(
    settled: Basis, assets: Grid | None, history: Grid | None, columns: ChosenColumns, findings: Findings
) -> Simulator:
    """A simulator on the assets that the user gave: by a history, by a table or by the assumptions."""
    basis = settle_promise(settled)
    _refuse_rival_assets(settled, assets, history)
    if history:
        return _on_history(settled, basis, history, columns, findings)
    if basis.return_model == "history":
        raise InputError(
            f"{settled.place('return_model')}: there is no history to resample. Give a table of yearly "
            "returns, or use normal or lognormal."
        )
    if assets:
        return Simulator(basis, _modelled_market(settled, read_assets(assets)))
    assumed_assets = Assets.of_basis(basis)
    check_correlations(assumed_assets.correlations, settled.place(*CORRELATION_ASSUMPTIONS))
    return Simulator(basis, _modelled_market(settled, assumed_assets))


def _on_history(
    settled: Basis, basis: Assumptions, history: Grid, columns: ChosenColumns, findings: Findings
) -> Simulator:
    """Resample the history, unless the user chose normal or lognormal returns, which take its moments."""
    names, returns = read_history(history, columns, findings)
    assets = Assets.of_history(names, returns)
    if len(returns) < _ENOUGH_YEARS:
        findings.warnings.append(
            f"{history.title} has {len(returns)} years, few to stand for a career. The standard error "
            "does not allow for that."
        )
    if "return_model" in settled.given and basis.return_model != "history":
        return Simulator(basis, _modelled_market(settled, assets))
    if basis.block_years > len(returns):
        raise InputError(
            f"{settled.place('block_years')}: a block is longer than the history's {len(returns)} years. "
            "Shorten it."
        )
    market = ResampledMarket(assets, returns, basis.block_years)
    return Simulator(replace(basis, return_model="history"), market)


def _modelled_market(settled: Basis, assets: Assets) -> NormalMarket | LognormalMarket:
    if settled.values.return_model == "normal":
        return NormalMarket(assets)
    if not is_positive_semidefinite(assets.log_covariances):
        raise InputError(
            f"{settled.place('return_model')}: the correlation matrix is not valid for lognormal returns "
            "with these volatilities. Move the strongest correlations nearer to 0, or use normal."
        )
    return LognormalMarket(assets)


def settle_promise(settled: Basis) -> Assumptions:
    """The assumptions, with `replacement_rate` set to the pension that is promised.

    The promise may be given as a replacement rate or as an accrual rate. If both are given, the one from the
    later source counts, and within one source they must agree.
    """
    basis = settled.values
    # A later source has a greater depth.
    accrual_depth = settled.depths.get("accrual_rate", _NEVER_GIVEN)
    replacement_depth = settled.depths.get("replacement_rate", _NEVER_GIVEN)
    if replacement_depth > accrual_depth:
        return replace(basis, accrual_rate=None)
    promised = career.replacement_rate(basis)
    if accrual_depth == replacement_depth and not isclose(promised, basis.replacement_rate):
        raise InputError(
            f"{settled.place('accrual_rate')}: over {basis.career_years} years it promises {promised:.2%} of "
            f"salary, but replacement_rate is {basis.replacement_rate:.2%}. Give only one of the two."
        )
    return replace(basis, replacement_rate=promised)


def _refuse_rival_assets(settled: Basis, assets: Grid | None, history: Grid | None) -> None:
    """Refuse assets that are given in more than one way, since all but one would be ignored."""
    places = [grid.title for grid in (assets, history) if grid]
    if any(name in settled.given for name in ASSET_ASSUMPTIONS):
        places.append(settled.place(*ASSET_ASSUMPTIONS))
    if len(places) > 1:
        raise InputError(f"{places[0]}: the assets are also set by {places[1]}. Give them in one way only.")
