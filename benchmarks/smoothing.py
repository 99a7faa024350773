"""Which rows and smoothing recover a 2-D section best, and does the fading mark what is wrong?

python benchmarks/smoothing.py [SECTIONS]: about ten seconds of CPU for each random section.
"""

import sys
import time

import numpy as np

import emcore
from emcore.inversion.blocks import FINER_ROWS, HORIZONTAL_WEIGHT
from emcore.inversion.visibility import LEAST_EFFECT, strips

SITES = np.arange(10) * 1e4
PERIODS = np.geomspace(0.3, 1000, 6)
CHOICES = [(1, 1), (2, 1), (2, 3), (2, 10)]  # finer rows, and the horizontal weight
Y, DEPTH = np.meshgrid(np.linspace(0, 9e4, 91), np.arange(500, 9e4, 1000))


def random_section(seed: int) -> emcore.PolygonSection:
    """A cover, two bodies from flat to upright, and a small patch under a site."""
    random = np.random.default_rng(seed)

    def between(low: float, high: float) -> float:
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    def box(middle: float, width: float, top: float, height: float) -> list[tuple[float, float]]:
        left, right = middle - width / 2, middle + width / 2
        return [(left, top), (right, top), (right, top + height), (left, top + height)]

    host = between(100, 500)
    polygons = [(between(5, 50), box(0, 2e7, 0, between(500, 2000)))]
    for middle in random.uniform([1.5e4, 5.5e4], [3.5e4, 7.5e4]):
        contrast = between(10, 100) if random.random() < 0.75 else 0.1
        shape = between(6e3, 3e4), between(3e3, 1.5e4), between(4e3, 2.5e4)
        polygons.append((host / contrast, box(middle, *shape)))
    polygons.append((polygons[0][0] * between(0.3, 3), box(random.choice(SITES), 6e3, 0, 400)))
    return emcore.PolygonSection(host, polygons)


def errors(found: emcore.BlockSection, truth: emcore.Section) -> np.ndarray:
    return np.log10(found.resistivity_at(Y, DEPTH) / truth.resistivity_at(Y, DEPTH))


def rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def would_show(result: emcore.InversionResult, block: int) -> bool:
    """Whether a true tenfold change from this block down its strip, either way, is five errors."""
    earth, (misfit,) = result.earth, result.misfits
    row, column = np.unravel_index(block, earth.shape)
    change = strips(earth, SITES)[:, column]
    change[:row] = 0
    trials = earth.resistivity * 10 ** np.outer([1, -1], change)
    responses = misfit.data.survey.predict_many(earth, trials)
    moved = misfit.residuals(responses) - misfit.residuals(result.response[0])
    return bool(np.square(moved).sum(axis=1).max() > LEAST_EFFECT)


def dependence(data: emcore.Data) -> np.ndarray:
    """The share of a change of preferred model that each block follows (Oldenburg & Li 1999)."""
    low, high = (emcore.occam(data, preferred=value).earth.resistivity for value in (20, 2000))
    return np.log10(high / low) / 2


def main(count: int) -> None:
    found = {choice: [] for choice in CHOICES}
    shown, followed = {True: [], False: []}, {True: [], False: []}
    for seed in range(count):
        truth = random_section(seed)
        exact = emcore.MT2DSurvey(PERIODS, SITES, ["TE", "TM"], refinement=0.6).predict(truth)
        survey = emcore.MT2DSurvey(PERIODS, SITES, ["TE", "TM"])
        data = emcore.add_noise(survey, exact, 0.03, seed=seed)
        for rows, weight in CHOICES:
            start = time.process_time()
            result = emcore.occam(data, finer_rows=rows, horizontal_weight=weight)
            error = errors(result.earth, truth)
            row = rms(error[:30]), rms(error[30:]), result.rms, time.process_time() - start
            found[rows, weight].append(row)
            print(seed, rows, weight, np.round(row, 3), flush=True)
            if (rows, weight) == (FINER_ROWS, HORIZONTAL_WEIGHT):
                random, shares = np.random.default_rng(seed), dependence(data)
                for is_seen in True, False:
                    blocks = np.flatnonzero(result.seen == is_seen)
                    shown[is_seen] += [would_show(result, i) for i in random.choice(blocks, 15)]
                    followed[is_seen] += shares[blocks].tolist()
    print("rows cut into, weight: error to 30 km, and from 30 to 90 km (decades); rms; CPU (s)")
    for choice, rows in found.items():
        print(choice, np.round(np.mean(rows, axis=0), 3))
    for is_seen, name in (True, "Unfaded"), (False, "Faded"):
        shares = np.percentile(followed[is_seen], [10, 50, 90]).round(2)
        print(
            f"{name}: a true change shows at {sum(shown[is_seen])} of {len(shown[is_seen])} "
            f"blocks. They follow the preferred model by {shares} (percentiles 10, 50, 90)."
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 4)
