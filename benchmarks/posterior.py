"""The sampler's speed and honesty. Arguments pick parts: speed, methods, ranks, verdicts, coverage.

Times are CPU seconds on one thread.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import sys
import time
from typing import Any

import numpy as np
from scipy import stats

import emcore
import plain_chain
from emcore import Data, LayeredEarth, Misfit, Survey
from emcore.checks import Array
from emcore.inversion.sampling import run, store
from emcore.inversion.sampling.convergence import plain_effective_size
from emcore.inversion.sampling.prior import Prior
from emcore.sweep.intervals import drawn_truth

COPROD_PRIOR: dict[str, Any] = {"layers": (2, 20), "depth": (1e3, 1e6), "resistivity": (1, 1e4)}
COPROD_DEPTHS = np.array([2, 5, 10, 20, 30, 50, 100, 200, 300, 500, 800]) * 1e3


def worst_size(draws: Array) -> float:
    """Of draws by chain, draw and depth. Both samplers are measured by this one formula."""
    return min(plain_effective_size(draws[..., i]) for i in range(draws.shape[-1]))


def timed(data: Any, **settings: Any) -> tuple[emcore.Posterior, float]:
    emcore.sample(data, **settings | {"max_steps": 1000, "workers": 1})  # compiles
    began = time.process_time()
    return emcore.sample(data, **settings, workers=1), time.process_time() - began


def by_chain(posterior: emcore.Posterior, depths: Array) -> Array:
    return np.log10(posterior.resistivity_at(depths)).reshape(posterior.chains, -1, len(depths))


def speed() -> None:
    """Each side is charged for all of its time, and drops the same share of its draws."""
    data = emcore.datasets.load("coprod")
    plain_chain.sample(data, COPROD_DEPTHS, steps=1000, seed=0)
    ours, theirs, our_time, their_time = [], [], 0.0, 0.0
    usual, run._FIRST_CHECK = run._FIRST_CHECK, 10**9  # stopping when converged would flatter us
    for seed in range(2):
        posterior, seconds = timed(data, **COPROD_PRIOR, seed=seed, max_steps=130_000)
        ours.extend(by_chain(posterior, COPROD_DEPTHS))
        our_time += seconds
        began = time.process_time()
        for chain in range(3):
            draws = plain_chain.sample(data, COPROD_DEPTHS, steps=3_000_000, seed=10 * seed + chain)
            theirs.append(draws[int(store._BURN_IN * len(draws)) :])
        their_time += time.process_time() - began
    run._FIRST_CHECK = usual
    mine, peer = worst_size(np.array(ours)) / our_time, worst_size(np.array(theirs)) / their_time
    print(f"COPROD, worst depth: {mine:.0f} a second; a plain chain {peer:.1f}; {mine / peer:.1f}×")
    seconds = [timed(data, **COPROD_PRIOR, seed=seed)[1] for seed in range(5)]
    print("seconds to converge:", np.round(sorted(seconds), 1))


def methods() -> None:
    land = LayeredEarth([100, 10, 300], [40, 60])
    marine = emcore.datasets.RESERVOIR.under_sea(1000)
    tem = emcore.TEMSurvey(np.geomspace(1e-5, 1e-2, 25), (100, 100))
    csem = emcore.CSEMSurvey(0.25, (0, 0, 950), [(x, 0, 1000) for x in range(500, 10_001, 500)])
    cases = {
        "DC": (emcore.datasets.load("schlumberger"), {}),
        "TEM": (emcore.synthetic(tem, land, 0.03, floor=1e-11, seed=3), {}),
        "CSEM": (emcore.synthetic(csem, marine, 0.05, floor=1e-15, seed=3), {"sea_depth": 1000}),
    }
    for name, (data, settings) in cases.items():
        posterior, seconds = timed(data, **settings, max_steps=20_000 if name != "DC" else None)
        size = worst_size(by_chain(posterior, np.geomspace(*posterior.prior.depth, 11)))
        print(f"{name}: {size / seconds:.1f} a second, in {seconds:.0f} s. {posterior.message}")


def _with_fixed_errors(survey: Survey, truth: LayeredEarth, noise: float, seed: int) -> Data:
    """Errors that followed the truth would give it away, and no sampler would be calibrated."""
    error = noise * np.abs(survey.predict(LayeredEarth([30])))
    draws = np.random.default_rng(seed).standard_normal((error.size, 2))
    scatter = draws @ [1, 1j] if survey.is_complex else draws[:, 0]
    return Data(survey, survey.predict(truth) + error * scatter, error)


def ranks() -> None:
    """The share of the draws that lie below a truth from the prior must be uniform."""
    prior, depths = Prior((1, 8), (10.0, 3000.0), (3.0, 300.0)), [20, 100, 500, 2000]
    settings: dict[str, Any] = {"form": "real-imag", "max_steps": 6000, **vars(prior)}
    settings["error_scale"] = False
    surveys = {
        "MT": emcore.MTSurvey(np.geomspace(1e-4, 10, 16)),
        "DC": emcore.DCSurvey(np.geomspace(3, 1e4, 16)),
    }
    for name, survey in surveys.items():
        found = []
        for seed in range(200):
            truth = drawn_truth(prior, seed)
            data = _with_fixed_errors(survey, truth, 0.05, seed)
            posterior = emcore.sample(data, seed=seed, **settings)
            true_rms = Misfit(data, "real-imag").rms(survey.predict(truth))
            jitter = np.random.default_rng(seed).random()  # a count has ties
            count = np.mean(posterior.layers < len(truth))
            count += jitter * posterior.layer_probability[len(truth)]
            below = posterior.resistivity_at(depths) < truth.resistivity_at(depths)
            found.append([*below.mean(axis=0), np.mean(posterior.rms < true_rms), count])
        held = np.mean(np.abs(np.subtract(found, 0.5)) < 0.45)
        p_values = stats.kstest(found, "uniform").pvalue.round(2)
        print(f"{name}: 90 % intervals hold {100 * held:.1f} %; KS p-values {p_values}", flush=True)


def verdicts() -> None:
    """A converged run's 5, 50 and 95 % points, as probabilities in a run that is far longer."""
    prior, depths = Prior((2, 6), (30.0, 3000.0), (3.0, 1000.0)), np.geomspace(20, 5000, 8)
    survey, levels = emcore.MTSurvey(np.geomspace(1e-4, 10, 16)), np.array([0.05, 0.5, 0.95])
    worst, usual = [], run._FIRST_CHECK
    for seed in range(30):
        data = emcore.synthetic(survey, drawn_truth(prior, seed), 0.05, seed=seed)
        posterior = emcore.sample(data, layers=(2, 12), max_steps=30_000)
        if not posterior.converged:
            continue
        run._FIRST_CHECK = 10**9
        longer = emcore.sample(data, layers=(2, 12), seed=1, max_steps=5 * posterior.steps)
        run._FIRST_CHECK = usual
        below = longer.resistivity_at(depths)[:, None] < posterior.quantiles(depths, levels)
        worst.append(np.abs(below.mean(axis=0) - levels[:, None]).max())
    print(
        f"{len(worst)} of 30 converged; the worst of their probabilities is off by "
        f"{np.median(worst):.3f} (median) and {max(worst):.3f} (greatest)"
    )


def coverage() -> None:
    results = emcore.sweep.coverage().run(workers=1)
    for name in "held", "bias", "width", "effective_size":
        print(name, results[name].mean("truth").to_pandas().round(3), sep="\n")
    error = results["held"].std("truth") / np.sqrt(results.sizes["truth"])
    print("standard error of held", error.to_pandas().round(3), sep="\n")


if __name__ == "__main__":
    for part in speed, methods, ranks, verdicts, coverage:
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()
