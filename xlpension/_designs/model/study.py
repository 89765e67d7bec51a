"""Every design on every scenario."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.batches import batches
from xlpension._base.progress import advance
from xlpension._designs.model import accounts, career
from xlpension._designs.model.assumptions import Assumptions, Scheme
from xlpension._designs.model.curve import MONTHS
from xlpension._designs.model.defined_benefit import Valuation, promise, review_years
from xlpension._designs.model.scenarios import SERIES, ScenarioGenerator, Scenarios

DESIGNS = ("final salary", "career average", "balanced", "smoothed", "guaranteed", "life staged")
STATISTICS = ("median", "mean", "standard deviation", "lower", "upper", "shortfall chance")
INTERVAL = (0.05, 0.95)
_BATCH = 2500
Priced = tuple[Scenarios, Floats]


@dataclass(frozen=True)
class Outcomes:
    """The last axis of each is the scenarios.

    `funded` is K: each design's first pension over the final salary above the offset. `saved` is what all the
    pay above the offset would have grown to in each design's portfolio, after fees and charges, over the same
    salary. `returns` and `squares` are the means over the career of each series' yearly rate and its square.
    """

    funded: Floats
    saved: Floats
    last_accrual: Floats
    made_good: Floats
    annuity: Floats
    returns: Floats
    squares: Floats

    @property
    def guarantee_calls(self) -> int:
        """The scenarios in which the provider pays in, in any month."""
        return int(np.count_nonzero(self.made_good))

    def ratios(self, scheme: Scheme, salary: float) -> Floats:
        """The net replacement ratio. The grant and the offset move with salaries, so it is linear in K."""
        return scheme.state_grant / salary + max(1 - scheme.salary_offset / salary, 0) * self.funded

    def statistics(self, scheme: Scheme, salary: float) -> Floats:
        """A row for each design, with a column for each of STATISTICS."""
        ratios = self.ratios(scheme, salary)
        return np.column_stack([spread(ratios), np.mean(ratios < scheme.target_ratio, axis=1)])

    def markets(self) -> dict[str, tuple[float, float]]:
        """The mean and the standard deviation of each series' yearly rate."""
        means = self.returns.mean(axis=1)
        deviations = np.sqrt(np.maximum(self.squares.mean(axis=1) - means**2, 0))
        return dict(zip(SERIES, zip(means.tolist(), deviations.tolist(), strict=True), strict=True))


def spread(ratios: Floats) -> Floats:
    """For each row: the median, the mean, the standard deviation and the ends of the interval."""
    median, lower, upper = np.quantile(ratios, [0.5, *INTERVAL], axis=1)
    return np.column_stack(
        [median, ratios.mean(axis=1), (ratios - ratios[:, :1]).std(axis=1, ddof=1), lower, upper]
    )


def generated(generator: ScenarioGenerator) -> Iterator[Priced]:
    markets = generator.markets
    for paths, draw in batches(markets.paths, markets.seed, _BATCH):
        yield generator.generate(draw, paths.stop - paths.start)
        advance((paths.stop - paths.start) / markets.paths)


def with_own_yields(scenarios: Scenarios, payments: Floats) -> Priced:
    """A provider's scenarios have one yield and no curve, so that prices the pension."""
    return scenarios, career.price_at_one_yield(payments, scenarios.long_yield[-1])


def study(basis: Assumptions, payments: Floats, parts: Iterable[Priced]) -> Outcomes:
    results = [vars(_project(basis, payments, *part)).values() for part in parts]
    return Outcomes(*(np.concatenate(pieces, axis=-1) for pieces in zip(*results, strict=True)))


def _project(basis: Assumptions, payments: Floats, scenarios: Scenarios, annuity: Floats) -> Outcomes:
    salaries = career.salaries(basis, scenarios)
    contributions, growth = (
        basis.contribution_rate * salaries / MONTHS,
        accounts.balanced_growth(basis, scenarios),
    )
    funds = accounts.market_linked(contributions, growth)
    staged_growth = accounts.life_staged_growth(basis, scenarios, growth)
    staged = accounts.market_linked(contributions, staged_growth)
    smoothed, guaranteed = (
        accounts.smoothed(basis, contributions, growth, scenarios.inflation, each) for each in (False, True)
    )
    yields = {year: scenarios.long_yield[year * MONTHS - 1] for year in review_years(basis)}
    valuations = {
        year: Valuation(funds[year - 1], each, career.price_at_one_yield(payments, each))
        for year, each in yields.items()
    }
    final, average = (
        promise(basis, salaries, valuations, each) for each in (False, basis.revaluation == "fixed")
    )
    bought = np.array([funds[-1], smoothed.account, guaranteed.account, staged[-1]]) / annuity
    rates = np.array([scenarios.yearly(series) - 1 for series in SERIES])
    return Outcomes(
        funded=np.vstack([final.pension, average.pension, bought]) / salaries[-1],
        saved=_saved(basis, salaries, growth, staged_growth),
        last_accrual=np.array([final.accrual[-1], average.accrual[-1]]),
        made_good=guaranteed.made_good,
        annuity=annuity,
        returns=rates.mean(axis=1),
        squares=(rates**2).mean(axis=1),
    )


def _saved(scheme: Scheme, salaries: Floats, balanced: Floats, staged: Floats) -> Floats:
    """From the pay and not the contributions, since a promise has a cost even if nothing is paid in."""

    def grown(growth: Floats, charge: float = 0.0) -> Floats:
        return np.asarray(accounts.market_linked(pay, accounts.after_charge(growth, charge))[-1])

    pay = salaries / salaries[-1] / MONTHS
    charged = (grown(balanced, each) for each in (scheme.smoothing_charge, scheme.guarantee_charge))
    # Both promises are funded in the balanced portfolio.
    return np.array([*[grown(balanced)] * 3, *charged, grown(staged)])
