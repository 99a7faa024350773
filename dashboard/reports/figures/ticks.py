"""Ticks whose labels never touch: as many round numbers as the axis has room for."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator, NullFormatter

from dashboard.reports.figures.lettering import SIZE, width_of
from dashboard.reports.numbers import with_power
from emcore.checks import Array
from emcore.wording import significant

_GAP = 0.7 * SIZE  # points between two labels
_MOST = 10


def set_ticks(axis: Any) -> None:
    """After its scale is set, which would put Matplotlib's own back."""
    label = _log_label if axis.get_scale() == "log" else _linear_label
    axis.set_major_locator(_RoomyTicks())
    axis.set_major_formatter(FuncFormatter(lambda value, _: label(value)))
    axis.set_minor_formatter(NullFormatter())


class _RoomyTicks(Locator):
    def __call__(self) -> Any:
        axis: Any = self.axis
        low, high = sorted(axis.get_view_interval())
        choices = _log_choices if axis.get_scale() == "log" else _linear_choices
        tried = []
        for choice in choices(low, high):
            margin = 1e-9 * (high - low) if axis.get_scale() == "linear" else 1e-9 * choice
            within = choice[(choice >= low - margin) & (choice <= high + margin)]
            if 2 <= within.size <= _MOST and self._fit(within, low, high):
                return within
            if within.size:
                tried.append(within)
        for ends in (each[[0, -1]] for each in reversed(tried)):
            if self._fit(ends, low, high):
                return ends
        return tried[-1][:1] if tried else []

    def _fit(self, ticks: Array, low: float, high: float) -> bool:
        axis: Any = self.axis
        box, points_a_pixel = axis.axes.bbox, 72 / axis.axes.figure.dpi
        if axis.axis_name == "x":
            length = box.width
            sizes = np.array([width_of(axis.get_major_formatter()(tick)) for tick in ticks])
        else:
            length, sizes = box.height, np.full(ticks.size, 1.3 * SIZE)
        scaled = axis.get_transform().transform
        steps = np.diff(scaled(ticks)) / np.ptp(scaled([low, high])) * length * points_a_pixel
        return bool((steps >= (sizes[:-1] + sizes[1:]) / 2 + _GAP).all())


def _log_choices(low: float, high: float) -> Iterator[Array]:
    """From the best to the last resort."""
    powers = np.arange(np.floor(np.log10(low)), np.log10(high) + 1)
    span = np.log10(high / low)
    if span < 0.5:
        yield from _linear_choices(low, high)
    for digits, widest in ((1, 2, 3, 5, 7), 1), ((1, 2, 5), 2), ((1, 3), 2.5):
        if span < widest:
            yield np.outer(10**powers, digits).ravel()
    for stride in range(1, powers.size):
        for first in range(stride):
            yield 10 ** powers[powers % stride == first]
    if span < 2:
        yield from _linear_choices(low, high)


def _linear_choices(low: float, high: float) -> Iterator[Array]:
    for count in range(7, 0, -1):
        yield np.asarray(MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(low, high))


def _log_label(value: float) -> str:
    """As on screen."""
    return f"{value:g}" if 0.01 <= significant(value, 6) < 1e4 else with_power(value)


def _linear_label(value: float) -> str:
    return f"{round(value, 9):z.10g}".replace("-", "−")
