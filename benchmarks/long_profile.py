"""The time and peak memory of a 2-D inversion of 60 sites by 20 periods, with the defaults.

python benchmarks/long_profile.py [SITES [PERIODS]]
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import resource
import sys
import time

import numpy as np

import emcore
from emcore.steps import finish


def line(sites: int = 60, periods: int = 20) -> emcore.Data:
    """Sites 1 km apart, over a cover and a row of bodies, with 5 % noise."""
    y = 1000.0 * np.arange(sites)
    blocks = emcore.BlockSection(np.linspace(0, y[-1], 13), [0, 300, 1500, 4000, 10_000, 20_000])
    resistivity = np.full(blocks.shape, 300.0)
    resistivity[0] = 50
    resistivity[2, 2::4], resistivity[3, 4::5] = 5, 3000
    survey = emcore.MT2DSurvey(np.geomspace(1e-3, 1e3, periods), y, ["TE", "TM"])
    return emcore.synthetic(survey, blocks.with_resistivity(resistivity.ravel()), noise=0.05)


def peak_gigabytes() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9


if __name__ == "__main__":
    data, start = line(*map(int, sys.argv[1:])), time.process_time()

    def report(step: emcore.Iteration) -> None:
        seconds = time.process_time() - start
        print(f"Iteration {step.number}: rms {step.rms:.3f} at {seconds:.0f} s", flush=True)

    result = finish(emcore.occam_steps(data), report)
    print(
        f"{2 * data.values.size} data, {result.seen.size} blocks, {data.survey.workers} threads: "
        f"{result.status} at rms {result.rms:.3f} and roughness {result.roughness:.2f}, "
        f"in {time.process_time() - start:.0f} s of CPU and {peak_gigabytes():.2f} GB"
    )
