"""The grid of runs, and what has come of them."""

import math
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from emcore.checks import InputError, check_range
from emcore.pools.batches import spread
from emcore.steps import finish
from emcore.sweep.journal import Journal

if TYPE_CHECKING:
    import xarray

Outcome = dict[str, Any]
MAX_RUNS = 1_000_000
_FORMAT = {"format": "emscope-sweep", "version": 1}


class Sweep:
    """`function(point)` for each point of `grid`, where a point maps each name to one value.

    An axis is a list of numbers or words; or a dict from such labels to values of any kind. The
    function returns a dict of numbers. If it raises, the run's `error` has the reason.
    With a `journal` file, finished runs outlast the process, and are not run again. `about` is
    text that describes the function: it is kept with the results, and a journal must match it.
    """

    def __init__(
        self,
        function: Callable[[dict[str, Any]], Mapping[str, float]],
        grid: Mapping[str, Sequence[Any] | Mapping[Any, Any]],
        *,
        journal: str | PathLike[str] | None = None,
        about: str = "",
    ) -> None:
        self.function, self.about = function, about
        self.labels = {name: np.asarray(list(axis)).tolist() for name, axis in grid.items()}
        self._values = [list(a.values() if isinstance(a, Mapping) else a) for a in grid.values()]
        self.shape = tuple(map(len, self._values))
        for name, labels in self.labels.items():
            if not labels or np.ndim(labels) > 1 or len(set(labels)) < len(labels):
                raise InputError(f"{name} needs one or more numbers or words, and each only once")
        check_range(len(grid), "the number of settings varied", 1, 16)
        check_range(len(self), "the number of runs", 1, MAX_RUNS)
        self._journal = Journal(Path(journal), [about, self.labels]) if journal else None
        self.outcomes: dict[int, Outcome] = self._journal.read() if self._journal else {}

    def __len__(self) -> int:
        return math.prod(self.shape)

    def point(self, run: int) -> dict[str, Any]:
        """Runs count along the last axis first."""
        indices = np.unravel_index(run, self.shape)
        return {n: own[i] for n, own, i in zip(self.labels, self._values, indices, strict=True)}

    def run(self, workers: int | None = None, scheduler: Any = None) -> "xarray.Dataset":
        """Do the runs that are left: on `workers` processes, by default one for each core; or on
        a `scheduler`, which is a Dask address or Client."""
        finish(self.steps(workers, scheduler))
        return self.dataset()

    def steps(
        self, workers: int | None = None, scheduler: Any = None
    ) -> Generator[int, None, None]:
        """`run`, yielding the number done several times a second. Closing it stops the workers."""
        if workers is not None:
            check_range(workers, "the number of workers", 1, 1024)
        left = [run for run in range(len(self)) if run not in self.outcomes]
        function = partial(_outcome, self.function)
        with closing(spread(function, self.point, left, workers, scheduler)) as batches:
            for found in batches:
                batch = {
                    run: _failure(each) if isinstance(each, Exception) else each
                    for run, each in found.items()
                }
                if self._journal and batch:
                    self._journal.add(batch)
                self.outcomes.update(batch)
                yield len(self.outcomes)

    def dataset(self) -> "xarray.Dataset":
        """A variable for each outcome, and `error`. A failed run has NaN, or false."""
        import xarray  # slow to import

        done = sorted(self.outcomes.copy().items())
        kinds = {name: value for _, outcome in done for name, value in outcome.items()}
        columns = {
            name: np.full(len(self), False if isinstance(value, bool) else np.nan)
            for name, value in kinds.items()
            if name != "error"
        }
        columns["error"] = np.full(len(self), "not run", dtype=object)
        for run, outcome in done:
            for name, value in ({"error": ""} | outcome).items():
                columns[name][run] = value
        if clash := columns.keys() & self.labels.keys():
            raise InputError(f"{min(clash)} names both a setting and an outcome")
        variables = {
            name: (list(self.labels), column.reshape(self.shape))
            for name, column in columns.items()
        }
        return xarray.Dataset(variables, self.labels, _FORMAT | {"about": self.about})


def _outcome(function: Callable[[Any], Mapping[str, float]], point: dict[str, Any]) -> Outcome:
    try:
        found = function(point).items()
        return {k: bool(v) if isinstance(v, bool | np.bool_) else float(v) for k, v in found}
    except Exception as error:  # as words, since not every exception can travel
        return _failure(error)


def _failure(error: Exception) -> Outcome:
    return {"error": str(error) if isinstance(error, InputError) else repr(error)}
