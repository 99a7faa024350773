"""How well distortion is recovered on Dublin Secret Model 1, whose folder is the argument.

Each site gets a random twist (±60°), shear (±30°) and anisotropy (±25°), then noise on each part as
a share of the period's largest element.
"""

import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from emcore import MTSite, tensor
from emcore.tensor.decomposition import wrap
from emcore.tensor.distortion import PERIODS

SAMPLES = 50


def distorted(path: Path, noise: float) -> tuple[MTSite, np.ndarray]:
    table = np.loadtxt(path)
    period, z = table[:, 0], (table[:, 1::2] + 1j * table[:, 2::2]).reshape(-1, 2, 2)
    site = replace(MTSite.from_modes(path.stem, period, z[:, 0, 1], z[:, 1, 0]), impedance=z)
    seed = int.from_bytes(path.stem.encode())
    angles = np.random.default_rng([seed, 1]).uniform(-1, 1, 3) * [60, 30, 25]
    return tensor.distort(site, angles, noise, seed), angles


def errors(path: Path, noise: float) -> np.ndarray:
    """Rows: the appraisal's errors, its spreads, and Groom-Bailey's on all periods and on one."""
    site, truth = distorted(path, noise)
    found, spread = np.transpose(list(tensor.appraise(site, SAMPLES).distortion.values()))
    bands = (0, np.inf), (0, site.period[0])
    others = [tensor.groom_bailey(site, band=band).angles_on()[0] for band in bands]
    return np.abs(
        [wrap(found - truth, PERIODS), spread, *(wrap(each - truth, PERIODS) for each in others)]
    )


def recovery(paths: list[Path]) -> None:
    print(f"| {len(paths)} sites | twist, shear, anisotropy |\n|---|---|")
    for noise in 0.01, 0.05:
        with ProcessPoolExecutor() as pool:
            error, spread, many, one = np.stack(
                list(pool.map(partial(errors, noise=noise), paths)), axis=1
            )
        for name, values in (
            ("median error (°)", np.median(error, axis=0)),
            ("truth within 1 MAD (%)", 100 * np.mean(error <= spread, axis=0)),
            ("truth within 3 MAD (%)", 100 * np.mean(error <= 3 * spread, axis=0)),
            ("Groom-Bailey, all periods (°)", np.median(many, axis=0)),
            ("Groom-Bailey, shortest period (°)", np.median(one, axis=0)),
        ):
            print(f"| {100 * noise:g} % noise: {name} | {', '.join(f'{v:.3g}' for v in values)} |")


def searches(paths: list[Path]) -> None:
    sites = [distorted(path, (0.01, 0.05)[i % 2])[0] for i, path in enumerate(paths[::4])]
    values, seconds = {}, {}
    for search in "quick", "genetic":
        tensor.appraise(sites[0], 3, search=search)
        began = time.process_time()
        values[search] = np.ravel([tensor.appraise(s, 8, search=search).objective for s in sites])
        seconds[search] = (time.process_time() - began) / values[search].size
    excess = values["quick"] - values["genetic"]
    print(
        f"\nOne sample: quick {1e3 * seconds['quick']:.1f} ms, "
        f"genetic {1e3 * seconds['genetic']:.0f} ms, "
        f"ratio {seconds['genetic'] / seconds['quick']:.0f}×.\nOf {excess.size} samples, the quick "
        f"objective is lower by over 0.01 in {np.sum(excess < -0.01)}, "
        f"and higher in {np.sum(excess > 0.01)}; "
        f"the mean difference is {excess.mean():.3f}."
    )
    began = time.perf_counter()
    tensor.appraise(sites[0], 200)
    print(f"200 samples of one site: {time.perf_counter() - began:.1f} s.")


if __name__ == "__main__":
    files = sorted(Path(sys.argv[1]).glob("*.asc")) if sys.argv[1:] else []
    if not files:
        sys.exit("Give the folder of DSM1's .asc files.")
    searches(files)
    print()
    recovery(files)
