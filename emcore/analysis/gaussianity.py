"""The Kolmogorov-Smirnov test of whether residuals are Gaussian (Wheelock et al., section 4.2).

A `treatment` says what is done to the residuals before they are compared with N(0, 1):

- "raw": nothing, so bias, spread and shape are all tested;
- "centred": their mean is removed;
- "standardised": they are also scaled to unit variance, so that only shape is tested.

Fitting the mean or variance makes the statistic smaller, so the textbook significance levels
hold only for "raw". Those of the others are simulated.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import isotonic_regression
from scipy.special import ndtr, smirnov, smirnovi

from emcore.analysis.error_statistics import standardise, unit_noise
from emcore.checks import Array, InputError, check_choice, check_range, frozen

TREATMENTS = ("raw", "centred", "standardised")
LEAST_COUNT = 5
_NULL_DRAWS = 10_000
_NULL_COUNT = 200  # larger samples follow from this size by the statistic's scaling law


class KSTest(NamedTuple):
    """The outcome of `ks_test`."""

    statistic: float
    p_value: float  # the chance of a statistic this large from Gaussian residuals
    critical_value: float  # at 95 % confidence

    @property
    def rejected(self) -> bool:
        return self.statistic > self.critical_value


class KSTrend(NamedTuple):
    """A line fitted to the statistic against noise; `crossing` is NaN if there is none."""

    slope: float
    intercept: float
    crossing: float
    fitted: Array  # which noise levels it was fitted to


def ks_statistic(residuals: ArrayLike, treatment: str = "raw") -> Array:
    """The greatest distance of the residuals' distribution from N(0, 1), along the last axis."""
    ordered = np.sort(treated(residuals, treatment), axis=-1)
    count = ordered.shape[-1]
    midpoints = (np.arange(count) + 0.5) / count
    return np.abs(ndtr(ordered) - midpoints).max(axis=-1) + 0.5 / count


def treated(residuals: ArrayLike, treatment: str) -> Array:
    check_choice(treatment, "the treatment", TREATMENTS)
    values = np.atleast_1d(np.asarray(residuals, dtype=float))
    _check_count(values.shape[-1])
    if not np.isfinite(values).all():
        raise InputError("a KS test needs finite residuals")
    if treatment != "raw":
        values = values - values.mean(axis=-1, keepdims=True)
    if treatment == "standardised":
        spread = values.std(axis=-1, ddof=1, keepdims=True)
        if (spread < 1e-6).any():
            raise InputError("the residuals are all the same, so they have no shape to test")
        values = values / spread
    return values


def ks_critical_value(count: int, treatment: str = "raw", confidence: float = 0.95) -> float:
    """The statistic that Gaussian residuals, so treated, stay under with this probability."""
    check_choice(treatment, "the treatment", TREATMENTS)
    check_range(confidence, "the confidence", 0.8, 0.999)
    _check_count(count)
    return _critical_value(int(count), treatment, float(confidence))


@lru_cache(maxsize=256)
def _critical_value(count: int, treatment: str, confidence: float) -> float:
    if treatment == "raw":  # in the upper tail, the two sides' chances simply add
        return float(smirnovi(count, (1 - confidence) / 2))
    return float(np.quantile(_null_statistics(count, treatment), confidence))


def ks_test(residuals: ArrayLike, treatment: str = "raw") -> KSTest:
    """Test whether residuals are N(0, 1). It takes them as independent; a fit's only nearly are."""
    values = np.ravel(residuals)
    statistic = float(ks_statistic(values, treatment))
    null = _null_statistics(values.size, treatment)
    p_value = (1 + np.sum(null >= statistic)) / (1 + null.size)
    if treatment == "raw" and p_value < 0.2:
        p_value = 2 * smirnov(values.size, statistic)
    return KSTest(statistic, float(p_value), ks_critical_value(values.size, treatment))


def mean_ks_statistic(
    part: str,
    noise: float,
    count: int,
    *,
    treatment: str = "raw",
    errors_from: str = "true",
    repeats: int = 1,
    seed: int = 0,
    datum: str = "complex",
) -> float:
    """One point of Figure 10, averaged over `repeats`. Each noise level has its own draws."""
    check_range(repeats, "the number of repeats", 1, 1e4)
    check_range(noise, "the noise, as a fraction,", 0, 10)
    _check_count(count)
    draws = _draws(int(repeats), int(count), seed, round(1e6 * noise))
    residuals = standardise(part, noise, draws, errors_from, datum)
    return float(ks_statistic(residuals, treatment).mean())


def ks_trend(noise: ArrayLike, statistic: ArrayLike, level: float) -> KSTrend:
    """Where the statistic's linear trend rises through `level`.

    The statistic is flat until a departure from Gaussian outgrows sampling error, and bends again
    far beyond the level. So the line is fitted to the stretch in which it is within a factor of
    1.5 of the level, or to all of it if it never gets there.
    """
    noise = np.asarray(noise, dtype=float)
    statistic = np.asarray(statistic, dtype=float)
    if noise.ndim != 1 or noise.shape != statistic.shape or noise.size < 3:
        raise InputError("a trend needs a statistic at each of three or more noise levels")
    rising = isotonic_regression(statistic).x  # so that one unlucky draw does not pick the stretch
    fitted = np.ones(noise.size, dtype=bool)
    if crosses := rising[-1] > level:
        fitted = (rising > level / 1.5) & (rising < 1.5 * level)
        fitted |= np.abs(np.arange(noise.size) - np.argmax(rising > level)) <= 3
    slope, intercept = np.polyfit(noise[fitted], statistic[fitted], 1)
    crossing = max((level - intercept) / slope, 0) if crosses and slope > 0 else np.nan
    return KSTrend(
        float(slope), float(intercept), float(crossing) if crossing <= noise[-1] else np.nan, fitted
    )


def _check_count(count: int) -> None:
    if count < LEAST_COUNT:
        raise InputError(f"a KS test needs at least {LEAST_COUNT} residuals, and there are {count}")


@lru_cache(maxsize=2)
def _draws(repeats: int, count: int, seed: int, level: int) -> Array:
    return frozen(unit_noise((repeats, count), [seed, level]))


def _null_statistics(count: int, treatment: str) -> Array:
    """Statistics of Gaussian samples. √n·D + 1/(6√n) hardly depends on n once n is large."""
    size = min(count, _NULL_COUNT)
    scaled = np.sqrt(size) * _simulate_null(size, treatment) + 1 / (6 * np.sqrt(size))
    return (scaled - 1 / (6 * np.sqrt(count))) / np.sqrt(count)


@lru_cache(maxsize=256)
def _simulate_null(count: int, treatment: str) -> Array:
    samples = np.random.default_rng(count).standard_normal((_NULL_DRAWS, count))
    return frozen(ks_statistic(samples, treatment))
