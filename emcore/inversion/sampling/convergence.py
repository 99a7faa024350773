"""Whether independent chains agree: Vehtari et al. (2021), Bayesian Analysis 16, 667–718.

Each function takes one quantity's draws, as an array of (chains, draws).
"""

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft
from scipy.special import ndtri

from emcore.checks import Array

GREATEST_R_HAT = 1.01
LEAST_EFFECTIVE_SIZE = 400


def r_hat(draws: Array) -> float:
    """Rank-normalised split R-hat: the worse of that for the draws' level and for their spread."""
    halves = _split(draws)
    folded = np.abs(halves - np.median(halves))
    return max(_plain_r_hat(_normal_scores(halves)), _plain_r_hat(_normal_scores(folded)))


def effective_size(draws: Array) -> float:
    """The least of the effective sample sizes of the bulk, and of the 5 % and 95 % points."""
    halves = _split(draws)
    tails = [halves <= limit for limit in np.quantile(draws, [0.05, 0.95])]
    return min(plain_effective_size(each) for each in (_normal_scores(halves), *tails))


def _split(draws: Array) -> Array:
    """A chain that drifts shows as two halves that disagree."""
    half = draws.shape[1] // 2
    return np.concatenate([draws[:, :half], draws[:, -half:]])


def _normal_scores(draws: Array) -> Array:
    _, which, ties = np.unique(draws, return_inverse=True, return_counts=True)
    ranks = np.cumsum(ties) - (ties - 1) / 2
    return ndtri((ranks - 3 / 8) / (draws.size + 1 / 4))[which].reshape(draws.shape)


def _plain_r_hat(draws: Array) -> float:
    if not np.ptp(draws):  # such as a count of layers that is fixed
        return 1.0
    count = draws.shape[1]
    within, between = draws.var(axis=1, ddof=1).mean(), draws.mean(axis=1).var(ddof=1)
    return float(np.sqrt((count - 1) / count + between / within)) if within else np.inf


def plain_effective_size(draws: Array) -> float:
    """Correlations are summed in pairs, for as long as those are positive and falling."""
    draws = draws.astype(float)
    if not np.ptp(draws):
        return float(draws.size)
    count = draws.shape[1]
    spectrum = rfft(draws - draws.mean(axis=1, keepdims=True), next_fast_len(2 * count, real=True))
    covariance = irfft((np.abs(spectrum) ** 2).mean(axis=0))[:count] / count
    total = covariance[0] + draws.mean(axis=1).var(ddof=1)
    correlation = 1 - (covariance[0] * count / (count - 1) - covariance) / total
    correlation[0] = 1
    pairs = correlation[: count // 2 * 2].reshape(-1, 2).sum(axis=1)
    steps = 2 * np.maximum(np.minimum.accumulate(pairs), 0).sum() - 1
    return float(draws.size / max(steps, 1 / np.log10(draws.size)))
