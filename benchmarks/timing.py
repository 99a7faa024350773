"""Timing that holds up on a shared machine."""

import gc
import time
from collections.abc import Callable
from typing import Any

Job = Callable[[], Any]


def best_times(*jobs: Job, rounds: int = 5, seconds: float = 0.3) -> list[float]:
    """The least time of each job. They take turns, so that a busy spell slows all alike.

    It is by the wall clock: a virtual machine's count of CPU time can stand still for a whole call.
    """
    best = [float("inf")] * len(jobs)
    for job in jobs:
        job()
    gc.freeze()  # SimPEG collects garbage at every evaluation, which would cost it 0.1 s each
    for _ in range(rounds):
        for i, job in enumerate(jobs):
            until = time.perf_counter() + seconds
            while (began := time.perf_counter()) < until:
                job()
                best[i] = min(best[i], time.perf_counter() - began)
    return best
