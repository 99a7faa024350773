"""The features of a misfit curve that help or hinder a descent."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from emcore.checks import Array

_FLAT_SLOPE = 0.02  # a change of 2 % in rms over a decade of the parameter ...
_FLAT_DECADES = 0.5  # ... kept up for this long
_ROUNDING = 1e-9
_NEGLIGIBLE_RMS = 1e-6  # exact data can give an rms of 0, which has no logarithm


class Descent(NamedTuple):
    """Where going downhill ends: the trial's index and value, and what stopped it."""

    trial: int
    value: float
    stop: Literal["minimum", "flat", "edge"]


@dataclass(frozen=True, eq=False)
class MisfitCurve:
    """The rms of `count` residuals, at rising trial `values` of one parameter.

    `asymptote` is its limit as the predictions vanish (Wheelock et al., equation 3), or NaN where
    there is none: the log form grows without bound, and phase takes no notice.
    """

    values: Array
    rms: Array
    count: int
    asymptote: float = np.nan

    @property
    def best(self) -> float:
        """The trial value of least misfit."""
        return float(self.values[self.rms.argmin()])

    @cached_property
    def minima(self) -> Array:
        """The indices of the local minima, the lowest among them, but not of the two ends."""
        steps = np.diff(self._height)
        moving = np.flatnonzero(np.abs(steps) > _ROUNDING)
        turns = (steps[moving[:-1]] < 0) & (steps[moving[1:]] > 0)
        return moving[:-1][turns] + 1

    @cached_property
    def flat(self) -> Array:
        """True at the trials in a stretch too level to show a descent its way."""
        decades = np.log10(self.values)
        level = np.abs(np.diff(self._height) / np.diff(decades)) < _FLAT_SLOPE
        flat = np.zeros(self.values.size, dtype=bool)
        for first, last in _runs(level):
            flat[first : last + 2] = decades[last + 1] - decades[first] >= _FLAT_DECADES
        return flat

    @property
    def flat_ranges(self) -> list[tuple[float, float]]:
        return ranges(self.values, self.flat)

    def nearest(self, value: float) -> int:
        """The index of the trial nearest to `value`."""
        return int(np.abs(np.log(self.values / value)).argmin())

    def descend(self, start: float) -> Descent:
        """Go downhill from `start` in small steps, until a minimum, a flat stretch or an end."""
        end = int(self._ends[self.nearest(start)])
        value = float(self.values[end])
        if self.flat[end]:
            return Descent(end, value, "flat")
        return Descent(end, value, "edge" if end in (0, self.values.size - 1) else "minimum")

    def basin(self, truth: float) -> tuple[float, float] | None:
        """The range of starts that end in the minimum at `truth`; None if there is none there."""
        bottom = self.descend(truth)
        if bottom.stop != "minimum":
            return None
        return ranges(self.values, self._ends == bottom.trial)[0]

    @cached_property
    def _height(self) -> Array:
        return np.log(np.maximum(self.rms, _NEGLIGIBLE_RMS))

    @cached_property
    def _ends(self) -> Array:
        """For each trial, the one at which a descent from it ends."""
        padded = np.r_[np.inf, self._height, np.inf]
        move = np.array([0, -1, 1])[np.argmin([padded[1:-1], padded[:-2], padded[2:]], axis=0)]
        ends = np.arange(self.values.size) + np.where(self.flat, 0, move)
        while (ends != ends[ends]).any():
            ends = ends[ends]
        return ends


def ranges(values: Array, chosen: Array) -> list[tuple[float, float]]:
    """The first and last value of each run of chosen ones."""
    return [(float(values[i]), float(values[j])) for i, j in _runs(chosen)]


def _runs(flags: Array) -> list[list[int]]:
    """The first and last index of each run of true values."""
    return (np.flatnonzero(np.diff(np.r_[False, flags, False])).reshape(-1, 2) - [0, 1]).tolist()
