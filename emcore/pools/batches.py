"""Handing runs to other processes, in batches that take about the same time."""

import time
import traceback
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import closing
from functools import partial
from typing import Any

from emcore.checks import InputError
from emcore.pools.cluster import Cluster
from emcore.pools.processes import Processes
from emcore.pools.threads import one_blas_thread

_BATCH_SECONDS = 0.3  # long enough to be worth sending, and little to lose to a kill
_LARGEST_BATCH = 200
_NEWS = 0.2  # s


def spread(
    function: Callable[[Any], Any],
    item_of: Callable[[int], Any],
    runs: Iterable[int],
    workers: int | None = None,
    scheduler: Any = None,
) -> Generator[dict[int, Any], None, None]:
    """Yields each run's result or exception as they come, and an empty dict while none do.

    Runs whose worker died are tried once more alone, so that only the one to blame is given up.
    """
    task = partial(_run_batch, function)
    left, suspects = deque(runs), deque[int]()
    while left or suspects:
        count = len(left) + len(suspects)
        pool = Cluster(task, scheduler) if scheduler else Processes(task, workers, count)
        with closing(pool):
            yield from _until_a_death(pool, item_of, left, suspects)


def _until_a_death(
    pool: Cluster | Processes, item_of: Callable[[int], Any], left: deque[int], suspects: deque[int]
) -> Generator[dict[int, Any], None, None]:
    flying: dict[Future[Any], list[int]] = {}
    size, is_alone, has_died = 1, False, False

    def send(batch: list[int]) -> None:
        flying[pool.submit([item_of(run) for run in batch])] = batch

    while flying or ((left or suspects) and not has_died):
        room = 2 * pool.width
        if not flying and (is_alone := bool(suspects)):
            send([suspects.popleft()])
        while left and len(flying) < room and not (is_alone or has_died):
            send([left.popleft() for _ in range(min(size, len(left) // room + 1))])
        found: dict[int, Any] = {}
        for future in _done_of(flying):
            batch = flying.pop(future)
            try:
                results, seconds = pool.result(future)
            except BrokenExecutor:
                has_died = True
                if is_alone:
                    found[batch[0]] = InputError("the worker died, twice")
                else:
                    suspects.extend(batch)
                continue
            found.update(zip(batch, results, strict=True))
            size = max(1, min(int(_BATCH_SECONDS * len(batch) / seconds), _LARGEST_BATCH))
        yield found


def _done_of(futures: Iterable[Future[Any]]) -> list[Future[Any]]:
    """`wait` itself can miss one that was cancelled."""
    wait(futures, _NEWS, FIRST_COMPLETED)
    return [future for future in futures if future.done()]


def _run_batch(function: Callable[[Any], Any], items: list[Any]) -> tuple[list[Any], float]:
    with one_blas_thread():
        began = time.perf_counter()
        results = [attempt(function, item) for item in items]
        return results, time.perf_counter() - began + 1e-6


def attempt(function: Callable[[Any], Any], item: Any) -> Any:
    """The result, or the exception: one bad run must not end the others."""
    try:
        return function(item)
    except InputError as error:
        return error
    except Exception as error:
        error.add_note(traceback.format_exc())  # which would not travel otherwise
        return error
