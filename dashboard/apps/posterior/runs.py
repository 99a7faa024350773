"""Runs of the sampler. They outlive the page's work, which can so be broken off and taken up."""

import time
from typing import Any

import emcore
from dashboard.apps.page.queue import QUEUE
from dashboard.plots.posterior_grid import PosteriorGrid
from emcore import Data

_LEAST_GAP = 1.0  # s between two drawings
_SAMPLING_OVER_DRAWING = 5  # in time
_KEPT = 3  # runs: a form, the exact form, and one to go back to


class Run:
    """`grid` is the posterior as it was last made ready to draw."""

    grid: PosteriorGrid | None
    _draw_at: float

    def __init__(self, datasets: list[Data], settings: dict[str, Any]) -> None:
        self._datasets = datasets
        self._settings = settings | {"workers": QUEUE.cores_a_job}
        self._start()

    def advance(self, is_watched: bool) -> bool:
        """Sample for a moment. True if there is then a new `grid`."""
        try:
            posterior = next(self._steps)
        except StopIteration as end:
            self.grid, self.is_done = PosteriorGrid(end.value), True
            return True
        except BaseException:
            self._start()  # that generator is dead, and the next try must not take it for done
            raise
        began = time.monotonic()
        if posterior is None or not is_watched or began < self._draw_at:
            return False
        self.grid = PosteriorGrid(posterior)
        now = time.monotonic()
        self._draw_at = now + max(_LEAST_GAP, _SAMPLING_OVER_DRAWING * (now - began))
        return True

    def _start(self) -> None:
        self._steps = emcore.sample_steps(self._datasets, **self._settings)
        self.grid = None
        self.is_done = False
        self._draw_at = 0.0


class Runs:
    """The last few."""

    def __init__(self) -> None:
        self._kept: list[tuple[object, Run]] = []

    def get(self, sources: object, datasets: list[Data], settings: dict[str, Any]) -> Run:
        """`sources` are all that the data come from."""
        key = sources, settings
        run = next((run for own, run in self._kept if own == key), None) or Run(datasets, settings)
        others = [pair for pair in self._kept if pair[1] is not run]
        self._kept = [(key, run), *others][:_KEPT]
        return run
