"""How often a posterior's intervals hold the truth, by data form and by noise.

Truths are drawn from the sampler's own prior. With the right likelihood, a 90 % interval then holds
the truth nine times in ten, so any shortfall is the form's.
"""

from collections.abc import Sequence
from os import PathLike
from typing import Any

import numpy as np

from emcore.data.observed import synthetic
from emcore.earth.layered import LayeredEarth
from emcore.forward.mt1d import MTSurvey
from emcore.inversion.sampling.prior import Prior
from emcore.sweep.grid import Sweep

PRIOR = Prior(layers=(1, 5), depth=(100.0, 1e4), resistivity=(1.0, 1000.0))
SURVEY = MTSurvey(np.geomspace(1e-3, 1e3, 24))
DEPTHS = np.geomspace(50, 2e4, 8)
_STEPS = 3000  # too few for each run to converge, but their mean needs far less


def coverage(
    forms: Sequence[str] = ("real-imag", "log", "amplitude", "rho"),
    noise: Sequence[float] = (0.02, 0.05, 0.1, 0.2, 0.5),
    truths: int = 100,
    journal: str | PathLike[str] | None = None,
) -> Sweep:
    """A sweep of posteriors for MT soundings. Every cell has the same truths and draws of noise.

    Each run gives `held`, the share of eight depths at which the 90 % interval holds the true
    resistivity; `bias`, the mean of log10(median / truth) there; `width`, the intervals' mean
    length in decades; and the run's `effective_size`.
    """
    grid: dict[str, Any] = {"truth": range(truths), "noise": noise, "form": forms}
    return Sweep(_run, grid, journal=journal, about=f"Coverage of 90 % intervals. Prior: {PRIOR}.")


def drawn_truth(prior: Prior, seed: int) -> LayeredEarth:
    (tops,), (resistivity,), (count,) = prior.draw(np.random.default_rng([seed, 7]), 1)
    return LayeredEarth(resistivity[:count], np.diff(tops[:count]))


def _run(point: dict[str, Any]) -> dict[str, float]:
    from emcore import sample  # slow to import, and other sweeps have no need of it

    seed = point["truth"]
    truth = drawn_truth(PRIOR, seed)
    posterior = sample(
        synthetic(SURVEY, truth, point["noise"], seed=seed),
        form=point["form"],
        layers=PRIOR.layers,
        depth=PRIOR.depth,
        resistivity=PRIOR.resistivity,
        seed=seed,
        max_steps=_STEPS,
    )
    quantiles = posterior.quantiles(DEPTHS, [0.05, 0.5, 0.95])
    low, median, high = np.log10(quantiles / truth.resistivity_at(DEPTHS))
    return {
        "held": np.mean((low <= 0) & (high >= 0)),
        "bias": median.mean(),
        "width": np.mean(high - low),
        "effective_size": posterior.effective_size,
    }
