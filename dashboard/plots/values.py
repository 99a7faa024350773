"""A plain plot of values and their spread."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dashboard.plots.base import Axis, Plot, place, put_rows
from dashboard.plots.style import Line, Pen
from emcore.checks import Array


class Points(NamedTuple):
    pen: Pen
    x: Array
    y: Array
    bars: tuple[Array, Array] | None = None  # their low and high ends


class ValuePlot(Plot):
    """Lines, points with bars, and a mark on the x axis."""

    def __init__(self, name: str, title: str, x: Axis, y: Axis) -> None:
        super().__init__(name, title, x, y)
        self._mark = self.guide("height")
        self._points = self.source("points", "x", "y", "low", "high", "colour", "label")
        self.figure.segment("x", "low", "x", "high", source=self._points, color="colour")
        markers = self.figure.scatter("x", "y", source=self._points, color="colour", size=4.5)
        self.hover(markers, [("", "@label"), (x.label, "@x"), (y.label, "@y")])

    def update(
        self, lines: Sequence[Line], points: Sequence[Points] = (), mark: float = np.nan
    ) -> None:
        drawn = [*lines, *((each.pen, each.x, each.y) for each in points)]
        self.x.show(mark, *(x for _, x, _ in drawn))
        self.y.show(np.nan, *(y for _, _, y in drawn))
        place(self._mark, mark)
        self.draw_lines(lines)
        rows = []
        for pen, x, y, bars in points:
            low, high = bars or (y, y)
            for numbers in zip(x, y, low, high, strict=True):
                rows.append((*numbers, pen.colour, pen.label))
        put_rows(self._points, rows)
