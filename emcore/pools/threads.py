"""This machine's cores, and who may use them: our threads, and not BLAS's."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, TypeVar

_T = TypeVar("_T")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_threads(
    function: Callable[[Any], _T], items: Iterable[Any], workers: int | None = None
) -> Iterator[_T]:
    """As `map`. The threads are shared, so `function` must not itself wait for as many."""
    count = workers or cores()
    return map(function, items) if count == 1 else _pool(count).map(function, items)


def one_blas_thread() -> AbstractContextManager[Any]:
    """Small matrices are far quicker so, and sums are made in the same order on any machine.

    It holds for the whole process, so it is for the thread that hands out the work.
    """
    return _blas().limit(limits=1)


@cache
def _pool(workers: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(workers, thread_name_prefix="emcore")


@cache
def _blas() -> Any:
    import scipy.linalg  # noqa: F401 (it brings a BLAS of its own, which must be loaded by now)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


if hasattr(os, "register_at_fork"):  # a forked process has none of its parent's threads
    os.register_at_fork(after_in_child=_pool.cache_clear)
