"""A table of numbers, each cell shaded by its own."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from bokeh.events import Tap
from bokeh.models import FixedTicker
from bokeh.palettes import Blues256

from dashboard.plots.along_line import not_typeset
from dashboard.plots.base import Axis, Plot, figures, put
from dashboard.plots.cursor import Cursor, Stop
from dashboard.plots.style import INK, VERMILION
from emcore.checks import Array

_MOST_LABELLED = 24, 12  # rows and columns, beyond which numbers would not fit


class HeatMap(Plot):
    def __init__(self, name: str, on_click: Callable[[int, int], object]) -> None:
        super().__init__(name, "", Axis("", step=1), Axis("", step=1, downward=True), zoom=False)
        self._cells = self.source("cells", "x", "y", "fill", "edge", "ink", "text", "tip")
        cells = self.figure.rect(
            "x",
            "y",
            0.96,
            0.9,
            source=self._cells,
            fill_color="fill",
            line_color="edge",
            line_width=2,
        )
        self.figure.text(
            "x",
            "y",
            "text",
            source=self._cells,
            anchor="center",
            text_color="ink",
            text_font_size="12px",
        )
        self.figure.grid.visible = False
        for axis in self.figure.axis:
            axis.ticker = FixedTicker()
        self.hover(cells, [("", "@tip")])
        self.on_pointer(Tap, lambda x, y: on_click(round(y), round(x)))
        self._on_click = on_click
        self._names: list[str] = []
        prompt = "The arrow keys choose a cell; Enter opens its run"
        self.cursor: Cursor = Cursor(self.figure, prompt, self._stops, size=34)

    def update(
        self,
        values: Array,
        remarks: Array,
        rows: list[str],
        columns: list[str],
        *,
        title: str,
        across: str,
        down: str,
    ) -> None:
        """A cell with a remark gets an orange edge. `across` and `down` name the axes."""
        self.figure.title.text = title
        self.figure.xaxis.axis_label = across
        self.figure.yaxis.axis_label = down
        _label_cells(self.x, self.figure.xaxis, columns)
        _label_cells(self.y, self.figure.yaxis, rows)
        shade = _shades(values.ravel())
        numbers = ["" if np.isnan(value) else figures(value) for value in values.flat]
        tips = [", ".join(filter(None, pair)) for pair in zip(numbers, remarks.flat, strict=True)]
        y, x = np.indices(values.shape).reshape(2, -1)
        put(
            self._cells,
            x=x.astype(float),
            y=y.astype(float),
            fill=[
                Blues256[round(235 - 200 * s)] if n else "#f0f2f5"
                for s, n in zip(shade, numbers, strict=True)
            ],
            edge=[VERMILION if remark else "white" for remark in remarks.flat],
            ink=["white" if s > 0.55 else INK for s in shade],
            text=tips if np.less_equal(values.shape, _MOST_LABELLED).all() else [""] * values.size,
            tip=tips,
        )
        self._names = [" · ".join(filter(None, pair)) for pair in product(rows, columns)]
        self.cursor.stride = len(columns)
        self.cursor.refresh()

    def _stops(self) -> list[Stop]:
        cells = self._cells.data
        stops = []
        for x, y, name, tip in zip(cells["x"], cells["y"], self._names, cells["tip"], strict=True):
            press = partial(self._on_click, round(y), round(x))
            stops.append(Stop(x, y, f"{name}: {tip or 'not run yet'}", press))
        return stops


def _label_cells(axis: Axis, drawn: Any, labels: list[str]) -> None:
    axis.fix(-0.5, len(labels) - 0.5, margin=0)
    drawn.ticker.ticks = list(range(0, len(labels), len(labels) // 30 + 1))
    drawn.major_label_overrides = {i: f" {not_typeset(label)}" for i, label in enumerate(labels)}


def _shades(values: Array) -> Array:
    """From 0 for the least value, and for none, to 1 for the greatest."""
    known = values[np.isfinite(values)]
    if not known.size:
        return np.zeros(values.size)
    return np.nan_to_num((values - known.min()) / (np.ptp(known) or 1))
