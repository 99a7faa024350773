"""10,000 1-D inversions on one worker and on two. An argument gives another number."""

import sys
import time

import psutil

from dashboard.models import Scenario, scenario_sweep


def measure(runs: int, workers: int) -> float:
    scenario = Scenario()
    scenario.survey.methods = ["MT"]
    sweep = scenario_sweep(scenario, {"start": [10, 1000], "noise": [0.03, 0.1]}, repeats=runs // 4)
    own, began, sizes = psutil.Process(), time.perf_counter(), []
    for done in sweep.steps(workers):
        if done > runs / 10:
            sizes.append(
                [sum(p.memory_info().rss for p in each) / 2**20 for each in ([own], own.children())]
            )
    seconds, (here, there) = time.perf_counter() - began, zip(sizes[0], sizes[-1], strict=True)
    growth = "{:.0f} to {:.0f} MB here, and {:.0f} to {:.0f} MB in the workers".format(
        *here, *there
    )
    print(f"{workers}: {seconds:.1f} s. From a tenth of the way to the end, {growth}")
    return seconds


if __name__ == "__main__":
    one, two = (measure(int(sys.argv[1]) if sys.argv[1:] else 10_000, n) for n in (1, 2))
    print(f"Two workers are {one / two:.2f} times faster.")
