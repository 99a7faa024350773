"""Simulated residuals of each part of the data, and KS tests of them."""

from collections.abc import Generator
from dataclasses import asdict, dataclass

import numpy as np

from dashboard.models.analysis import PARTS
from emcore import analysis
from emcore.analysis import KSTest, KSTrend
from emcore.checks import Array

NOISE_LEVELS = np.arange(1, 41) / 100
VALID_LEVEL = "95 %"
TEXTBOOK_LEVEL = "95 %, uncorrected"


@dataclass(frozen=True)
class Experiment:
    """All that the KS statistics depend on. They span every noise level and part."""

    count: int
    treatment: str
    repeats: int
    errors_from: str
    seed: int
    datum: str = "complex"


@dataclass(frozen=True)
class Gaussianity:
    experiment: Experiment
    noise: float
    statistics: dict[str, Array]  # of each chosen part, at `NOISE_LEVELS`
    levels: dict[str, float]  # the critical values, by their labels
    trends: dict[str, dict[str, KSTrend]]  # by level, then by part
    residuals: dict[str, Array]  # at `noise`; without noise there are none
    tests: dict[str, KSTest]  # of those


def parts_of(datum: str) -> list[str]:
    return [part for part in PARTS if datum == "complex" or part != "phase"]


def ks_statistics(experiment: Experiment) -> Generator[str, None, dict[str, Array]]:
    """The points of Wheelock et al. (2015), Figure 10."""
    settings = asdict(experiment)
    parts, rows = parts_of(experiment.datum), []
    for noise in NOISE_LEVELS:
        yield f"KS tests at {100 * noise:.0f} % noise"
        rows.append([analysis.mean_ks_statistic(part, noise, **settings) for part in parts])
    return dict(zip(parts, np.transpose(rows), strict=True))


def gaussianity(experiment: Experiment, statistics: dict[str, Array], noise: float) -> Gaussianity:
    """For the parts that `statistics` has."""
    count, treatment = experiment.count, experiment.treatment
    levels = {
        VALID_LEVEL: analysis.ks_critical_value(count, treatment, 0.95),
        "99 %": analysis.ks_critical_value(count, treatment, 0.99),
    }
    if treatment != "raw":
        levels[TEXTBOOK_LEVEL] = analysis.ks_critical_value(count)
    trends = {}
    for level in VALID_LEVEL, TEXTBOOK_LEVEL:
        if level in levels:
            trends[level] = {
                part: analysis.ks_trend(NOISE_LEVELS, values, levels[level])
                for part, values in statistics.items()
            }
    residuals = {}
    if noise > 1e-9:
        for part in statistics:
            residuals[part] = analysis.simulate_residuals(
                part,
                noise,
                count,
                errors_from=experiment.errors_from,
                seed=experiment.seed,
                datum=experiment.datum,
            )
    tests = {part: analysis.ks_test(values, treatment) for part, values in residuals.items()}
    return Gaussianity(experiment, noise, statistics, levels, trends, residuals, tests)
