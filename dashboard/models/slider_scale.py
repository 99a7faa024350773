"""How a slider's positions stand for a number's values, on the pages and in notebooks alike."""

import math
from dataclasses import dataclass

import param

from emcore.wording import significant

_LOG_STEP = 0.05  # decades
_LEAST_LOG_RATIO = 50
_LINEAR_STEPS = 100


@dataclass(frozen=True)
class SliderScale:
    low: float
    high: float
    step: float  # between positions
    is_log: bool = False
    is_whole: bool = False

    @property
    def ends(self) -> tuple[float, float]:
        """The first position and the last."""
        return self.position(self.low), self.position(self.high)

    def within(self, value: float | None) -> float:
        """A value beyond the slider's range goes to its end."""
        return self.low if value is None else min(max(value, self.low), self.high)

    def position(self, value: float | None) -> float:
        within = self.within(value)
        return math.log10(within) if self.is_log else within

    def value(self, position: float) -> float:
        if self.is_whole:
            return int(position)
        return significant(10**position) if self.is_log else round(position, 9)


def slider_scale(parameter: param.Number) -> SliderScale | None:
    """Over its soft bounds, if it has both. A wide positive range with no step is logarithmic."""
    low, high = parameter.get_soft_bounds()
    if low is None or high is None:
        return None
    if isinstance(parameter, param.Integer):
        return SliderScale(low, high, step=1, is_whole=True)
    if not parameter.step and 0 < _LEAST_LOG_RATIO * low < high:
        return SliderScale(low, high, _LOG_STEP, is_log=True)
    return SliderScale(low, high, parameter.step or (high - low) / _LINEAR_STEPS)
