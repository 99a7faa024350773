"""Timing that holds up on a shared machine."""

import gc
import time
from collections.abc import Callable
from statistics import median
from typing import Any

Job = Callable[[], Any]


def cpu_times(*jobs: Job, rounds: int = 7, seconds: float = 0.1) -> list[float]:
    """The CPU seconds of one call of each job: the median of several batches.

    The jobs take turns, so that a busy spell slows all alike. A batch is timed whole, since a
    virtual machine's count of CPU time can stand still for a short call.
    """
    for job in jobs:  # compiling and importing are left out
        job()
    gc.freeze()  # SimPEG collects garbage at every evaluation, which would cost it 0.1 s each
    batches = [[batch_time(job, seconds) for job in jobs] for _ in range(rounds)]
    return [median(times) for times in zip(*batches, strict=True)]


def batch_time(job: Job, seconds: float) -> float:
    began = time.process_time()
    calls = 0
    while (spent := time.process_time() - began) < seconds:
        more = calls // 4 + 1  # reading the clock costs as much as the quickest jobs
        for _ in range(more):
            job()
        calls += more
    return spent / calls
