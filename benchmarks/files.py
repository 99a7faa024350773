"""How reading grows with a file: a usual one, and ten times that. It needs no peer."""

import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

import emcore
from timing import best_times


def site(periods: int) -> emcore.MTSite:
    period = np.geomspace(1e-3, 1e3, periods)
    z = emcore.MTSurvey(period).predict(emcore.LayeredEarth([100, 10], [1000]))
    tensor = emcore.tensor.distort(emcore.MTSite.from_modes("S", period, z, -z), (9, 9, 9), 0.02)
    return replace(
        tensor, tipper=np.full((periods, 2), 0.1 + 0.1j), tipper_error=np.full((periods, 2), 0.02)
    )


FILES: dict[str, Callable[[int], str]] = {
    "EDI, 60 periods": lambda times: emcore.edi_text(site(60 * times)),
    "ModEM, 20 sites": lambda times: emcore.modem_text([site(30)] * 20 * times),
    "MARE2DEM, 20 sites": lambda times: emcore.mare2dem_text([site(30)] * 20 * times),
    "VES table, 40 rows": lambda times: "AB/2,rho\n" + "12.5,103.2\n" * 40 * times,
}


def peak_memory(job: Callable[[], object]) -> int:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


if __name__ == "__main__":
    print("| file | ms | time at ten times | memory at ten times |\n|---|--:|--:|--:|")
    for name, write in FILES.items():
        jobs = [partial(emcore.parse_sites, write(times).encode(), name) for times in (1, 10)]
        (usual, large), (little, much) = best_times(*jobs), map(peak_memory, jobs)
        print(f"| {name} | {1e3 * usual:.2g} | {large / usual:.1f}× | {much / little:.1f}× |")
