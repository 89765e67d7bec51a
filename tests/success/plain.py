"""The simulation, a year and a payment at a time. It shares no code with the package."""

import math

import numpy as np

MEANS, VOLATILITIES = (0.0865, 0.0656, 0.0574), (0.1557, 0.0277, 0.0282)
CORRELATIONS = ((1, -0.04211, -0.040536), (-0.04211, 1, 0.967888), (-0.040536, 0.967888, 1))
COVARIANCES = np.array(CORRELATIONS) * np.outer(VOLATILITIES, VOLATILITIES)
CALM = {"stock_volatility": 0, "corporate_bond_volatility": 0, "government_bond_volatility": 0}


def weights(strategy, years=40):
    """The paper's 40 years, cut or stretched at the start."""
    late = [(1 - step / 10, 0, step / 10) for step in range(1, 11)]
    career = {
        "aggressive": [(1, 0, 0)] * 100,
        "moderate": [(0.8, 0.2, 0)] * 90 + [(0.4, 0.6, 0)] * 10,
        "conservative": [(0, 0, 1)] * 100,
        "lifecycle": [(1, 0, 0)] * 90 + late,
    }[strategy]
    return np.array(career[-years:], dtype=float)


def annuity(interest=0.05, years=20, parts=12, increase=0):
    return sum(
        (1 + increase) ** (k // parts) / parts / (1 + interest / parts) ** (k + 1)
        for k in range(years * parts)
    )


def target(replacement=0.7):
    return replacement * 24_000 * 1.04**40 * annuity()


def fund(rate, returns, salary=24_000, growth=0.04, opening=0, fee=0, load=0, rise=0, rises=99):
    balance = opening
    for year, earned in enumerate(returns):
        balance = (balance + rate * salary * (1 - load)) * np.maximum(1 + earned, 0) * (1 - fee)
        salary *= 1 + growth
        rate += rise * (year < rises)
    return balance


def seeded_returns(mixes, paths=100_000, seed=2019):
    """The random numbers that the manual describes."""
    sizes = [min(10_000, paths - start) for start in range(0, paths, 10_000)]
    draws = np.hstack(
        [
            np.random.default_rng([seed, batch]).standard_normal((len(mixes), size))
            for batch, size in enumerate(sizes)
        ]
    )
    return [mix @ MEANS + math.sqrt(mix @ COVARIANCES @ mix) * z for mix, z in zip(mixes, draws, strict=True)]


def exact_moments(rate, means, variances):
    """From the double sum over every pair of contributions."""
    paid = [rate * 24_000 * 1.04**year for year in range(len(means))]
    first = [1 + mean for mean in means]
    second = [mean**2 + variance for mean, variance in zip(first, variances, strict=True)]
    mean = sum(amount * math.prod(first[year:]) for year, amount in enumerate(paid))
    square = sum(
        a * b * math.prod(first[min(s, t) : max(s, t)]) * math.prod(second[max(s, t) :])
        for s, a in enumerate(paid)
        for t, b in enumerate(paid)
    )
    return mean, math.sqrt(square - mean**2)
