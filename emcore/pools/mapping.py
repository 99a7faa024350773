"""`map`, on threads or on a Dask cluster, with the same results on either."""

from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from functools import partial
from typing import Any, TypeVar

from emcore.pools.batches import attempt, spread
from emcore.pools.threads import on_threads, one_blas_thread
from emcore.steps import finish

_T = TypeVar("_T")


def mapped(
    function: Callable[[Any], _T],
    items: Iterable[Any],
    workers: int | None = None,
    scheduler: Any = None,
) -> Generator[_T, None, None]:
    """In order: from `workers` threads, by default one for each core; or from a `scheduler`, which
    is a Dask address or Client. Closing it drops the items that are not begun."""
    with closing(attempts(function, items, workers, scheduler)) as results:
        for result in results:
            if isinstance(result, Exception):
                raise result
            yield result


def attempts(
    function: Callable[[Any], _T],
    items: Iterable[Any],
    workers: int | None = None,
    scheduler: Any = None,
) -> Generator[_T | Exception, None, None]:
    """`mapped`, but an item that fails gives its exception, and the rest go on."""
    if not scheduler:
        with one_blas_thread():
            yield from on_threads(partial(attempt, function), items, workers)
        return
    listed, early = list(items), dict[int, Any]()
    runs = range(len(listed))
    with closing(spread(function, listed.__getitem__, runs, scheduler=scheduler)) as batches:
        for run in runs:
            while run not in early:
                early |= next(batches)
            yield early.pop(run)


def steps_of_each(
    work: Callable[[Any], Generator[Any, None, _T]], items: Iterable[Any], scheduler: Any = None
) -> Generator[Generator[Any, None, _T], None, None]:
    """`map` for slow work. A cluster does it ahead, and each item's steps then only yield None."""
    if not scheduler:
        yield from map(work, items)
        return
    with closing(attempts(lambda item: finish(work(item)), items, scheduler=scheduler)) as results:
        for result in results:
            yield _already_done(result)


def _already_done(result: Any) -> Generator[None, None, Any]:
    yield None
    if isinstance(result, Exception):
        raise result
    return result
