"""Lines of soundings: cost, the harm of a bad sounding, wrong verdicts, and real lines.

python benchmarks/line.py [growth] [bad] [verdicts] [real]

`real` needs EMSCOPE_FIELD_FILES, with the folders `lines` and `tem-files` beside it.
"""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import minimize

import emcore
from emcore.datasets.valley import buried_valley
from emcore.inversion import equations

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import random_earths
import real_lines

SURVEYS = {
    "VES": lambda: None,
    "MT": lambda: emcore.MTSurvey(np.geomspace(1e-5, 0.1, 20)),
    "TEM": lambda: emcore.TEMSurvey(np.geomspace(1e-5, 2e-3, 20), loop=(40, 40)),
}
GRID = {"layers": 30, "top": 0.5, "bottom": 200}


class Dense(equations.DenseEquations):
    """The solver of one sounding, given a whole line."""

    def __init__(self, linearised: Any, regulariser: Any) -> None:
        super().__init__(linearised._replace(jacobian=linearised.jacobian.toarray()), regulariser)


def timed(method: str, sites: int, model: str = "smooth", dense: bool = False) -> tuple:
    """In a process of its own, so that the peak of memory is its own."""
    line = buried_valley(SURVEYS[method](), sites)
    emcore.invert_line(line.soundings[:2], [0, 1], **GRID)  # loads the kernels
    if dense:
        equations.BandedEquations = Dense
    start = time.process_time()
    result = emcore.invert_line(*line[:3], model=model, **({} if model == "layers" else GRID))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10
    return time.process_time() - start, peak, result.status


def growth() -> None:
    cases = [("VES", sites) for sites in (100, 300, 1000)]
    cases += [
        ("VES", 50),
        ("VES", 50, "smooth", True),
        ("VES", 100, "blocky"),
        ("VES", 100, "layers"),
    ]
    cases += [("MT", 100), ("MT", 1000), ("TEM", 100)]
    for case in cases:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            seconds, peak, status = pool.submit(timed, *case).result()
        print(f"{case}: {seconds:.1f} s of CPU, {peak:.0f} MB, {status}", flush=True)


def random_line(seed: int, sites: int) -> tuple:
    """Three to five layers that change gently, with responses from the tests' own recursions."""
    random = np.random.default_rng(seed)
    is_mt = seed % 2
    count = random.integers(3, 6)
    shallow, deep = (2, 4.7) if is_mt else (0.2, 2.9)
    depths = np.sort(10 ** random.uniform(shallow, deep, count - 1))
    usual = np.r_[random.uniform(0, 3.5, count), np.log10(np.diff(depths, prepend=0))]
    values = 10 ** (usual + np.cumsum(random.normal(0, 0.03, (sites, usual.size)), axis=0))
    survey = emcore.MTSurvey(random_earths.PERIOD) if is_mt else emcore.DCSurvey(random_earths.AB2)
    forward = random_earths.impedance if is_mt else random_earths.schlumberger
    soundings, true_rms = [], []
    for i, row in enumerate(values):
        exact = forward(row[:count], row[count:])
        error = random_earths.NOISE[seed % 3] * abs(exact)
        soundings.append(random_earths.noisy(survey, exact, error, random, name=f"S{i}"))
        true_rms.append(emcore.Misfit(soundings[-1]).rms(exact))
    return soundings, np.sqrt(np.mean(np.square(true_rms))), forward, count


def logs(result: emcore.LineResult) -> np.ndarray:
    return np.log10([site.earth.resistivity for site in result.sites])


def bad(lines: int = 15) -> None:
    """The change in the two neighbours, in decades rms, from the line without the bad sounding."""
    random = np.random.default_rng(0)
    faults = {
        "none": lambda shape: 1.0,
        "level off by 2": lambda shape: 2.0,
        "jagged by 30 %": lambda shape: np.exp(random.normal(0, 0.3, shape)),
        "last third off by 3": lambda shape: np.where(np.arange(*shape) > shape[0] * 2 / 3, 3, 1),
    }
    others, grid = [0, 1, 2, 3, 5, 6, 7, 8], {"layers": 35, "top": 0.5, "bottom": 3000}
    changes, found = {}, dict.fromkeys(faults, 0)
    for seed in range(0, 2 * lines, 2):
        soundings = random_line(seed, 9)[0]
        without = logs(emcore.invert_line([soundings[i] for i in others], others, **grid))
        for name, gain in faults.items():
            line = list(soundings)
            line[4] = line[4].scaled(gain(line[4].values.shape))
            for untie in True, False:
                result = emcore.invert_line(line, range(9), untie_odd=untie, **grid)
                change = (logs(result)[others] - without)[3:5]
                changes.setdefault((name, untie), []).append(np.sqrt(np.mean(change**2)))
                found[name] += untie and bool(result.sites[4].remark)
    for name in faults:
        told = [
            f"{np.median(c):.3f}, at most {max(c):.3f}" for c in (changes[name, u] for u in (1, 0))
        ]
        print(f"{name}: named in {found[name]} of {lines}; {told[0]}; kept tied {told[1]}")


def smoother_by(result: emcore.LineResult) -> float:
    """The share of the roughness that SLSQP can still remove, at the same misfit."""
    sites = [site for site in result.sites if site.is_tied]
    gaps = np.diff([site.distance for site in sites])
    weights = (result.settings.lateral * np.median(gaps) / gaps)[:, None]
    misfits, earth = [emcore.Misfit(site.data) for site in sites], sites[0].earth
    start = np.log10([site.earth.resistivity for site in sites])

    def roughness(model: np.ndarray) -> tuple:
        grid = model.reshape(start.shape)
        down, across = np.diff(grid), np.diff(grid, axis=0)
        slope = np.diff(down, prepend=0, append=0)
        slope += np.diff(weights * across, axis=0, prepend=0, append=0)
        return (down**2).sum() + (weights * across**2).sum(), -2 * slope.ravel()

    def misfit(model: np.ndarray) -> tuple:
        total, slopes = 0, []
        for each, row in zip(misfits, model.reshape(start.shape), strict=True):
            own, survey = earth.with_resistivity(10 ** row.clip(-4, 9)), each.data.survey
            residuals = each.residuals(response := survey.predict(own))
            total += residuals @ residuals
            slopes.append(-2 * residuals @ each.jacobian(response, survey.jacobian(own)))
        return total, np.concatenate(slopes)

    allowed = misfit(start)[0]
    limit = {
        "type": "ineq",
        "fun": lambda m: allowed - misfit(m)[0],
        "jac": lambda m: -misfit(m)[1],
    }
    best = minimize(roughness, start.ravel(), jac=True, constraints=limit)
    return 1 - best.fun / roughness(start)[0] if misfit(best.x)[0] < 1.001 * allowed else 0.0


def verdicts(lines: int = 60) -> None:
    """Wrong: "converged" above rms 1.05 or with 2 % to spare; any other with a truth at rms 1."""
    kinds = "converged", "misfit", "optimised", "rough", "other", "missed", "untied"
    for model in "smooth", "blocky", "layers":
        counts = dict.fromkeys(kinds, 0)
        for seed in range(lines):
            soundings, true_rms, forward, layers = random_line(seed, 6)
            layers = layers if model == "layers" else None
            result = emcore.invert_line(soundings, range(6), model=model, layers=layers)
            squares = [
                emcore.Misfit(s.data).rms(forward(s.earth.resistivity, s.earth.thickness)) ** 2
                for s in result.sites
            ]
            counts["untied"] += sum(not site.is_tied for site in result.sites)
            if result.converged:
                counts["converged"] += 1
                counts["misfit"] += int(np.sqrt(np.mean(squares)) > 1.051)
                if model == "smooth" and len(result.sites[0].earth) <= 50:  # or SLSQP is too slow
                    counts["optimised"] += 1
                    counts["rough"] += int(smoother_by(result) > 0.02)
            else:
                counts["other"] += 1
                counts["missed"] += int(true_rms <= 1)
                print(f"  line {seed}, true rms {true_rms:.2f}: {result.message}")
        print(model, counts, flush=True)


def real() -> None:
    for name, line in real_lines.all_lines().items():
        start = time.process_time()
        result = emcore.invert_line(**line)
        rms = np.median([site.rms for site in result.sites])
        print(
            f"{name}: {time.process_time() - start:.1f} s, median rms {rms:.2f}. {result.message}"
        )
    line = real_lines.metzabok(published_gates=True, stations=range(3, 13))
    for lateral, target in (0, 1.9), (1, 1.9), (10, 1.9), (1, 1):  # 1.9 is the published models'
        result = emcore.invert_line(**line, lateral=lateral, target=target)
        print(f"Metzabok on the published gates, weight {lateral}: {result.message}")
        for site in result.sites:
            print("  ", site.station, real_lines.against_published(site))


if __name__ == "__main__":
    for study in sys.argv[1:] or ["growth", "bad", "verdicts", "real"]:
        {"growth": growth, "bad": bad, "verdicts": verdicts, "real": real}[study]()
